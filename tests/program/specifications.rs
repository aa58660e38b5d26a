//! `eval --module`, `check` on modules, and `run` on competition files.

use std::fs;
use std::path::{Path, PathBuf};

use tempfile::TempDir;

use super::{Output, command, eval, lamenv};

/// Runs the rows of the shared table for which `folder` gives the modules, and counts them.
pub fn check_rows(folder: impl Fn(&str) -> Option<PathBuf>) -> usize {
    let solid = |text: &str| text.split_whitespace().collect::<String>();
    let mut count = 0;
    for row in fs::read_to_string("../shared/cases/asf-sdf.tsv").unwrap().lines() {
        let [name, module, term, result] = row.split('\t').collect::<Vec<_>>()[..] else { panic!("{row}") };
        let Some(folder) = folder(name) else { continue };
        let module = folder.join(module).display().to_string();
        assert_eq!(solid(&eval(&["--module", &module, "-e", term])), solid(result), "{row}");
        count += 1;
    }
    count
}

fn copy_files(from: &Path, to: &Path) {
    for path in fs::read_dir(from).unwrap().map(|entry| entry.unwrap().path()) {
        match path.is_dir() {
            true => copy_files(&path, to),
            false => fs::write(to.join(path.file_name().unwrap()), fs::read(&path).unwrap()).unwrap(),
        }
    }
}

#[test]
#[ignore = "needs LAMENV_ARCHIVE, the folder archeology of cwi-swat/meta-environment"]
fn the_archives_modules_give_their_results() {
    let archive = PathBuf::from(std::env::var("LAMENV_ARCHIVE").expect("set LAMENV_ARCHIVE"));
    let scratch = TempDir::new().unwrap();
    let together = |names: &str| {
        let folder = scratch.path().join(names);
        if names != "paper" && fs::create_dir(&folder).is_ok() {
            names.rsplit('+').for_each(|name| copy_files(&archive.join(name), &folder));
        }
        (names != "paper").then_some(folder)
    };
    assert_eq!(check_rows(together), 65);
}

fn among(files: &[(&str, &[u8])], arguments: &[&str]) -> Output {
    let folder = TempDir::new().unwrap();
    files.iter().for_each(|(name, bytes)| fs::write(folder.path().join(name), bytes).unwrap());
    Output::of(command(arguments, "").current_dir(folder.path()))
}

const SYNTAX: &str = "%% Größe\nimports Booleans\nexports\n  context-free syntax\n    \"¬\" BOOL -> BOOL\n";
const EQUATIONS: &str = "equations\n[1] ¬ true = false %% the other way\n[2] ¬ false = true\n";

#[test]
fn a_module_is_one_file_or_a_pair_in_any_usual_encoding() {
    let utf16 = |text: &str| format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    let encodings: [fn(&str) -> Vec<u8>; 6] = [
        |text| text.into(),
        |text| text.replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| format!("\u{feff}{text}").into(),
        |text| text.chars().map(|character| character as u8).collect(),
        utf16,
    ];
    for encode in encodings {
        let [syntax, equations, both] = [SYNTAX, EQUATIONS, &format!("{SYNTAX}{EQUATIONS}")].map(encode);
        let files = [("Pair.sdf", &syntax[..]), ("Pair.asf", &equations), ("One.asfsdf", &both)];
        for name in ["Pair", "Pair.sdf", "Pair.asf", "One", "One.asfsdf"] {
            let output = among(&files, &["eval", "--module", name, "-e", "¬ ¬ (true or false)"]);
            assert_eq!((&output.out[..], &output.err[..]), ("true\n", ""), "{name}");
        }
    }
}

#[test]
fn a_file_beside_the_module_comes_before_a_built_in_one() {
    let own = b"exports sorts BOOL context-free syntax yes -> BOOL";
    let files = [("Top.asfsdf", &b"imports Booleans"[..]), ("Booleans.sdf", own)];
    assert_eq!(among(&files, &["eval", "--module", "Top", "-e", "yes"]).out, "yes\n");
}

#[test]
fn check_names_the_file_the_place_and_the_way_out() {
    let files = [("A.asfsdf", &b"module A\nimports B"[..]), ("B.asfsdf", b"module B\nimports A Boolens")];
    let output = among(&files, &["check", "A.asfsdf"]);
    assert_eq!((output.code, &output.out[..]), (1, ""));
    for words in ["cycle: A → B → A", "B.asfsdf:2:9", "no module Boolens", "did you mean Booleans?"] {
        assert!(output.err.contains(words), "{}", output.err);
    }
    assert!(among(&files, &["check", "--json", "A.asfsdf"]).out.contains(r#""file":"B.asfsdf""#));
}

#[test]
fn an_equation_that_cannot_run_fails_check_and_is_a_warning_in_eval() {
    let files = [("M.asfsdf", &b"imports Booleans\nequations\n[x] true = p"[..])];
    assert_eq!(among(&files, &["check", "M.asfsdf"]).code, 1);
    let output = among(&files, &["eval", "--module", "M", "-e", "true"]);
    assert_eq!((output.code, &output.out[..]), (0, "true\n"));
    assert!(output.err.starts_with("warning: nothing binds the variable p in [x]"), "{}", output.err);
}

#[test]
fn exit_codes_tell_a_wrong_term_from_a_wrong_call_and_a_limit() {
    let code = |more: &[&str]| lamenv(&[&["eval", "--module"], more].concat(), "").code;
    assert_eq!(code(&["Lambda", "-e", "lambda ."]), 1);
    assert_eq!(code(&["Lamda", "-e", "x"]), 2);
    assert_eq!(code(&["Lambda", "-e", "x", "--eta"]), 2);
    let endless = "lm-red((lambda x . x x) (lambda x . x x))";
    assert_eq!(code(&["Lambda", "-e", endless, "--max-steps", "5000"]), 3);
    assert_eq!(code(&["Lambda", "-e", endless, "--timeout", "0.1"]), 3);
    assert_eq!(lamenv(&["eval", "--module", "Lambda"], "eta(lambda x .\n f x)\n").out, "f\n");
}

#[test]
fn a_law_gives_a_smallest_counterexample() {
    let test = |law: &str| lamenv(&["check", "--module", "Booleans", "--test", law], "");
    assert_eq!(test("p and p = p").out, "It holds so far: 2 cases.\n");
    let output = test("p or p = true");
    assert_eq!(output.out, "It fails at p = false: the left side gives false, and the right side true.\n");
    assert_eq!([output.code, test("p = true when p != p").code, test("p = ").code], [1, 3, 1]);
}

const NATURALS: &[u8] = b"REC-SPEC Nat
SORTS Nat Bool
CONS d0 : -> Nat  s : Nat -> Nat  true : -> Bool  false : -> Bool
OPNS le : Nat Nat -> Bool  max : Nat Nat -> Nat
VARS M N : Nat
RULES
  le(d0, N) -> true
  le(s(M), d0) -> false
  le(s(M), s(N)) -> le(M, N)
  max(M, N) -> N if le(M, N) = true
  max(M, N) -> M if le(M, N) <> true and-if M <> N # the other case
EVAL
END-SPEC";

#[test]
fn a_competition_file_prints_each_normal_form() {
    let run = |rest: &str| {
        let text = format!("REC-SPEC Main : Nat\nEVAL\n{rest}\nEND-SPEC\n");
        among(&[("nat.rec", NATURALS), ("main.rec", text.as_bytes())], &["run", "main.rec"])
    };
    assert_eq!(run("max(s(d0), d0)\nle(d0, d0)").out, "s(d0)\ntrue\n");
    for (rest, words) in [
        ("META\nprint 1\nEND-META", "a META block is not supported"),
        ("max(d0)", "max is not declared for the arguments (Nat)"),
        ("s(N)", "N is a variable"),
        ("s(d0", "expected \",\" or \")\""),
    ] {
        let output = run(rest);
        assert!(output.code == 1 && output.err.contains(words), "{}", output.err);
    }
}

#[test]
fn a_layouts_button_runs_a_modules_equations() {
    let swapped =
        |term: &str| lamenv(&["eval", "--layout", "examples/swap.toml", "--apply", "swap", "-e", term], "");
    assert_eq!(swapped("true 名_1").out, "名_1 true\n");
    let stuck = swapped("x");
    assert_eq!(
        (&stuck.out[..], &stuck.err[..]),
        ("x\n", "No equation matches swap(x). The term stays as it is.\n")
    );
    let endless = [
        "eval",
        "--layout",
        "generated",
        "--apply",
        "lm-reduce",
        "--max-steps",
        "9999",
        "-e",
        "(\\x. x x) (\\x. x x)",
    ];
    assert_eq!(lamenv(&endless, "").code, 3);
}

#[test]
fn a_workbooks_step_names_its_module() {
    let check = |result: &str, module: &str| {
        let text = format!("f a\n  =*> {{swap(focus) with \"{module}\"}} {result}\n");
        among(
            &[("work.lam", text.as_bytes()), ("Swap.asfsdf", include_bytes!("../../examples/Swap.asfsdf"))],
            &["check", "work.lam"],
        )
    };
    assert_eq!([check("a f", "Swap").code, check("f f", "Swap.asfsdf").code], [0, 1]);
    assert!(check("a f", "Gone").err.contains("There is no module"));
}

#[test]
fn a_file_may_hold_several_terms() {
    assert_eq!(eval(&["--module", "Sigma", "examples/sigma.term"]).lines().next(), Some("\\ 1"));
}
