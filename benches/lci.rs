//! Whole processes on lci programs, beside lci itself. `docs/performance.md` has the method.
//!
//! `LAMENV_LCI` is the peer's binary, with its `.lcirc` and its `queens.lci` beside it.
//! Without the peer, only the programs that need neither are timed.

use std::path::Path;
use std::process::Command;
use std::time::Instant;
use std::{env, fs};

use tempfile::TempDir;

const LAMENV: &str = env!("CARGO_BIN_EXE_lamenv");

/// The median time in seconds, and the last result.
fn time(words: &[&str], folder: &Path, program: &str, runs: usize) -> (f64, String) {
    let scratch = TempDir::new().unwrap();
    let file = scratch.path().join("program.lci");
    fs::write(&file, program).unwrap();
    let run = |_| {
        let started = Instant::now();
        let output =
            Command::new(words[0]).args(&words[1..]).arg(&file).current_dir(folder).output().unwrap();
        assert!(output.status.success(), "{words:?} failed on {program}");
        let text = String::from_utf8(output.stdout).unwrap();
        (
            started.elapsed().as_secs_f64(),
            text.lines().rfind(|line| !line.starts_with('(')).unwrap().to_owned(),
        )
    };
    let mut results: Vec<(f64, String)> = (0..runs).map(run).collect();
    results.sort_by(|a, b| a.0.total_cmp(&b.0));
    results.swap_remove(runs / 2)
}

fn main() {
    // An empty folder, so that lamenv reads no .lcirc.
    let empty = TempDir::new().unwrap();
    let ours = |program: &str| time(&[LAMENV, "run"], empty.path(), program, 7);
    for (program, expected) in [("Sum 1..100", "5050"), ("2**16", "65536")] {
        let (seconds, result) = ours(program);
        assert_eq!(result, expected);
        println!("{program:<12} {seconds:>7.3} s");
    }
    let Ok(peer) = env::var("LAMENV_LCI") else { return };
    let folder = Path::new(&peer).parent().unwrap();
    let queens = |size: u8| format!("Consult '{}'; Queens {size}", folder.join("queens.lci").display());
    let ((own, result), (other, expected)) = (ours(&queens(6)), time(&[&peer], folder, &queens(6), 3));
    assert_eq!(result, expected);
    println!("Queens 6     {own:>7.3} s   lci {other:.2} s, which is {:.0} times as long", other / own);
    let (seconds, result) = ours(&queens(8));
    assert_eq!(result.matches('[').count(), 1 + 92);
    println!("Queens 8     {seconds:>7.3} s");
}
