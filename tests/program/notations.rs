//! `--read`, `--readings`, and programs with input and output.

use std::fs;
use std::io::{Read, Write};
use std::path::PathBuf;
use std::process::{Command, Stdio};

use tempfile::TempDir;

use super::{Output, command, eval, lamenv};

fn run(name: &str, program: &[u8], options: &[&str], input: &str) -> Output {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join(name);
    fs::write(&path, program).unwrap();
    lamenv(&[&["run", path.to_str().unwrap()], options].concat(), input)
}

#[test]
fn results_say_what_they_read_as_when_asked() {
    assert_eq!(
        eval(&["-e", "2 2", "--notation", "de-bruijn", "--readings"]),
        "λ λ 1 (1 (1 (1 0))) %% 4 in church\n"
    );
    assert_eq!(
        eval(&["-e", "λf x y. f (f x) y", "--readings"]),
        "λf x y. f (f x) y %% 2 in church up to η\n"
    );
    assert!(eval(&["-e", "λf. f", "--readings"]).contains("1 in church up to η"));
    assert_eq!(eval(&["-e", "λf g x. f (g x)", "-e", "1", "--notation", "ski"]), "S (K S) K\nI\n");
}

#[test]
fn the_prompt_and_an_option_take_what_a_file_does() {
    assert_eq!(eval(&["-e", "(import combinators) K a b"]), "a\n");
    let typed =
        lamenv(&["repl"], ":read letters\nSWAP xy := yx # flips\nSWAP ab\n(read de-bruijn)\n(λ 0) c\n");
    assert_eq!((&*typed.out, &*typed.err), ("b a\nc\n", ""));
    assert_eq!(lamenv(&["eval", "--lang", "lci", "--read", "letters", "-e", "x"], "").code, 2);
    assert!(run("a.lc", b"# mine\nid = \\x. x\nid a\n", &[], "").err.contains("lamenv --lang lambda FILE"));
}

#[test]
fn a_program_gets_the_rest_of_its_file_and_then_standard_input() {
    assert_eq!(run("cat.blc", b"0010 11\n", &[], "010").out, "11010");
    assert_eq!(run("cat.blc8", b" Hello, ", &[], "λ\u{1b}").out, "Hello, λ\u{1b}");
    assert_eq!(run("cat.blc", b"0010", &["--io", "bytes"], "text").out, "text");
    assert_eq!(run("cat", b"\x20\x01", &["--io", "bytes"], "a").out, "\x01a");
    let long: String = ('a'..='z').cycle().take(20_000).collect();
    assert_eq!(
        lamenv(&["run", "examples/reverse.lam", "--io", "bytes"], &long).out,
        long.chars().rev().collect::<String>()
    );
}

#[test]
fn what_is_no_program_is_told_why() {
    for (program, unit, code, words) in [
        ("λi. f i", "bits", 1, "\"f\" is free"),
        ("λi x y z. z", "bits", 1, "no list"),
        ("λi s. s (λx. x) i", "bits", 1, "no bit"),
        ("λi s. s (λx y. x) i", "bytes", 1, "no byte"),
        ("λi. i; λi. i", "bits", 1, "has 2"),
        ("λi. (λx. x x) (λx. x x)", "bits", 3, "normal form"),
    ] {
        let output = run("a.lam", program.as_bytes(), &["--io", unit], "");
        assert!(output.code == code && output.err.contains(words), "{program}: {}", output.err);
    }
}

#[test]
fn output_comes_as_input_arrives_and_memory_stays_bounded() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("flip.lam");
    fs::write(&path, "let flip = λl. l (λh t _ s. s (λx y. h y x) (flip t)) (λx y. y) in flip").unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_lamenv"));
    command.arg("run").arg(&path).args(["--io", "bits", "--max-memory", "12M"]);
    let mut child = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
    let (mut input, mut output) = (child.stdin.take().unwrap(), child.stdout.take().unwrap());
    // Held on to, this many bits would take twice the limit.
    for _ in 0..100 {
        let mut flipped = [0; 10_000];
        input.write_all(&b"01".repeat(5_000)).unwrap();
        output.read_exact(&mut flipped).unwrap();
        assert_eq!(flipped[..], b"10".repeat(5_000));
    }
    drop(input);
    assert!(child.wait().unwrap().success());
}

fn corpus(variable: &str) -> impl Fn(&str) -> String {
    let folder = PathBuf::from(std::env::var(variable).expect(variable));
    move |name| folder.join(name).display().to_string()
}

#[test]
#[ignore = "needs a copy of tromp/AIT in LAMENV_AIT"]
fn tromps_programs_run() {
    let file = corpus("LAMENV_AIT");
    let primes: String =
        (0..1024).map(|n| if n > 1 && (2..n).all(|d| n % d != 0) { '1' } else { '0' }).collect();
    assert_eq!(lamenv(&["run", &file("primes1k.blc")], "").out, primes);
    let endless = lamenv(
        &["run", &file("characteristic_sequences/primes.lam"), "--io", "bits", "--max-steps", "1000000"],
        "",
    );
    assert!(endless.out.len() > 100 && primes.starts_with(&endless.out[..100]));
    assert_eq!(lamenv(&["run", &file("hilbert"), "--io", "bytes"], "1").out, " _ \n| |\n");
    assert_eq!(lamenv(&["run", &file("bf.blc8")], "++++++++[>++++++++<-]>+.+.]").out, "AB");
}

#[test]
#[ignore = "needs a copy of woodrush/lambdalisp in LAMENV_LAMBDALISP"]
fn lambdalisp_gives_its_own_tests_output() {
    let file = corpus("LAMENV_LAMBDALISP");
    for name in ["counter", "malloc", "object-oriented"] {
        let [program, expected] = [format!("examples/{name}.lisp"), format!("test/{name}.lisp.out")]
            .map(|own| fs::read_to_string(file(&own)).unwrap());
        assert_eq!(
            Output::of(&mut command(&["run", &file("bin/lambdalisp.blc"), "--io", "bytes"], &program)).out,
            expected
        );
    }
}
