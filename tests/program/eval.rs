use std::io::Read;
use std::process::{Command, Stdio};

use super::{eval, lamenv};

const OMEGA: &str = r"(\x. x x) (\x. x x)";
const GROWS: &str = r"(\x. x x x) (\x. x x x)";

#[test]
fn each_term_of_a_file_gives_one_line() {
    assert_eq!(
        eval(&["examples/starter.lam"]),
        "λf x. f (f x)\nλy y y x. x\nλf x. f (f (f (f (f (f x)))))\n"
    );
    assert_eq!(lamenv(&["eval", "-"], "(let (a: b))\na; c").out, "b\nc\n");
}

#[test]
fn with_e_the_file_gives_only_definitions() {
    assert_eq!(
        eval(&["examples/starter.lam", "-e", "cI a", "-e", "zero", "--notation", "paper"]),
        "a\nlambda f x . x\n"
    );
}

#[test]
fn buttons_are_pressed_in_order_at_the_focus() {
    let term = r"(\x. x) ((\y. y) (\z. f z))";
    assert_eq!(eval(&["-e", term, "--apply", "beta,Eta", "--at", "1"]), "(λx. x) f\n");
    assert_eq!(eval(&["-e", term, "--apply", "eta,LM-Step,lmstep"]), "λz. f z\n");
    assert_eq!(eval(&["-e", "a", "--apply", "alpha,beta,eta,lm-step,LMReduce,expand"]), "a\n");
}

#[test]
fn a_trace_shows_each_term_and_the_count_is_on_standard_error() {
    let output = lamenv(
        &["eval", "-e", r"(\x y. x y) f", "--eta", "--strategy", "call-by-name", "--trace", "--count"],
        "",
    );
    assert_eq!((output.out.as_str(), output.err.as_str()), ("(λx y. x y) f\nλy. f y\nf\n", "2 steps\n"));
}

#[test]
fn a_syntax_error_has_a_place_and_a_caret() {
    let output = lamenv(&["eval", "-"], "a\nλx. (x y.)");
    assert_eq!((output.code, output.out.as_str()), (1, ""));
    insta::assert_snapshot!(output.err);
}

#[test]
fn each_kind_of_failure_has_its_exit_code_and_its_cause() {
    for (arguments, code, words) in [
        (&["eval", "-e", "x", "--notation", "blc"][..], 1, "\"x\" is free"),
        (&["eval", "-"], 1, "is empty"),
        (&["eval", "absent.lam"], 2, "no such file"),
        (&["eval", "src"], 2, "a folder"),
        (&["eval", "-e", "x", "--apply", "betta"], 2, "did you mean beta?"),
        (&["eval", "-e", "x y", "--at", "00"], 2, "no subterm at 00"),
        (&["evla", "-e", "x"], 2, "did you mean eval?"),
        (&["--layout", "papr"], 2, "did you mean paper?"),
        (&[], 2, "lamenv eval"),
        (&["eval", "-e", OMEGA], 3, "no normal form"),
        (&["eval", "-e", GROWS, "--max-steps", "10"], 3, "--max-steps"),
        (&["eval", "-e", GROWS, "--max-memory", "8M"], 3, "--max-memory"),
        (&["eval", "-e", GROWS, "--max-memory", "0", "--timeout", "0.01"], 3, "--timeout"),
    ] {
        let output = lamenv(arguments, "");
        assert_eq!((output.code, output.out.as_str()), (code, ""), "{arguments:?}: {}", output.err);
        assert!(output.err.contains(words) && !output.err.contains('\x1b'), "{arguments:?}: {}", output.err);
    }
}

#[test]
fn the_step_limit_allows_exactly_that_many() {
    let steps = |limit| lamenv(&["eval", "-e", r"(\x. x) ((\x. x) a)", "--max-steps", limit], "").code;
    assert_eq!(["1", "2", "0"].map(steps), [3, 0, 0]);
}

#[test]
fn one_terms_limit_does_not_stop_the_next() {
    let output = lamenv(&["eval", "-e", OMEGA, "-e", "a"], "");
    assert_eq!((output.code, output.out.as_str()), (3, "a\n"));
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let mut command = Command::new(env!("CARGO_BIN_EXE_lamenv"));
    let mut child = command
        .args(["eval", "--trace", "-e", GROWS])
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
}
