//! Whole processes that load modules and parse large terms. `docs/performance.md` has the method.
//!
//! `LAMENV_ARCHIVE` is the folder `archeology` of cwi-swat/meta-environment.

mod process;

use std::path::Path;
use std::{env, fs};

use process::{Cost, LAMENV, measure, median};
use tempfile::TempDir;

const SYNTAX: &str = r#"exports sorts E ID
lexical syntax [a-z][a-z0-9]* -> ID
context-free syntax
  ID -> E   E "+" E -> E {left}   E "*" E -> E {left}   E "^" E -> E {right}   "(" E ")" -> E {bracket}
  "[" {E ","}* "]" -> E   E "?" E -> E   "find!" E -> E
priorities "^" > "*" > "+"
variables "L" [0-9] -> {E ","}*   "E" [0-9] -> E
equations [1] find! [L1, E1, L2, E2, L3, E3, L4, E4, L5] = E1 when E1 + E2 = E3 * E4"#;

fn run(arguments: &[&str], input: &str, code: i32) -> Cost {
    let folder = TempDir::new().unwrap();
    let [from, to] = ["input", "output"].map(|name| folder.path().join(name));
    fs::write(&from, input).unwrap();
    let once = |_| {
        let (exit, cost) = measure("-s 8192", &[&[LAMENV], arguments].concat(), &from, &to);
        assert_eq!(exit, Some(code), "{arguments:?}");
        cost
    };
    median((0..if code == 0 { 5 } else { 1 }).map(once).collect())
}

fn main() {
    let seal = Path::new(&env::var("LAMENV_ARCHIVE").expect("set LAMENV_ARCHIVE")).join("seal");
    let modules = fs::read_dir(seal).unwrap().map(|entry| entry.unwrap().path().display().to_string());
    let modules = modules.filter(|path| path.ends_with(".sdf"));
    let slowest = modules.map(|path| run(&["check", &path], "", 0).seconds).fold(0.0, f64::max);
    println!("Lambda loads and runs in {:.3} s", run(&["eval", "--module", "Lambda"], "x", 0).seconds);
    println!("The slowest module of seal loads in {slowest:.3} s");

    let folder = TempDir::new().unwrap();
    let module = folder.path().join("Expressions.asfsdf").display().to_string();
    fs::write(&module, SYNTAX).unwrap();
    type Text = fn(usize) -> String;
    let texts: [(&str, &str, Text); 6] = [
        ("1 MB of sums", &module, |scale| format!("{}z", "x1 * (y + z2) + ".repeat(6_250 * scale))),
        ("1 MB of powers", &module, |scale| format!("{}z", "x1 ^ ".repeat(20_000 * scale))),
        ("A list of 100,000", &module, |scale| format!("[{}z]", "x1, ".repeat(10_000 * scale))),
        ("1 MB of λ, wide", "Lambda", |scale| "(lambda x . f x) yy ".repeat(5_000 * scale)),
        ("1 MB of λ, deep", "Lambda", |scale| {
            format!("{}x{}", "f (".repeat(25_000 * scale), ")".repeat(25_000 * scale))
        }),
        ("1 MB of binders", "Lambda", |scale| format!("{}x", "lambda x.".repeat(11_000 * scale))),
    ];
    for (name, module, text) in texts {
        let [one, ten] =
            [10, 100].map(|scale| run(&["eval", "--module", module, "--max-memory", "8G"], &text(scale), 0));
        let (time, memory) = (ten.seconds / one.seconds, ten.megabytes / one.megabytes);
        println!(
            "{name:<18} {:.2} s {:>4.0} MB; ten times it: {time:.1} and {memory:.1} times",
            one.seconds, one.megabytes
        );
    }
    let hopeless = [
        ("An ambiguous text", "x ? ".repeat(50_000) + "x"),
        ("A list match", format!("find! [{}x]", "x, ".repeat(5_000))),
    ];
    for (name, text) in hopeless {
        let cost = run(&["eval", "--module", &module, "--timeout", "2"], &text, 3);
        println!("{name} meets a limit after {:.1} s, in {:.0} MB", cost.seconds, cost.megabytes);
    }
}
