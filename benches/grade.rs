//! `lamenv grade` on a class's files. `docs/performance.md` has the method.

mod process;

use std::fs;

use process::{Cost, LAMENV, measure, median};
use tempfile::TempDir;

const FILES: usize = 300;

/// Each has its lines in the sheet, a right answer and a wrong one.
const EXERCISES: [[&str; 3]; 5] = [
    [
        "term ?\ngoal law it m n = church-add m n for m n in 0..5",
        r"\m n f x. m f (n f x)",
        r"\m n f. m (n f)",
    ],
    [
        "term ?\ngoal law it (church-succ n) = n for n in 0..8",
        r"\n f x. n (\g h. h (g f)) (\u. x) (\u. u)",
        r"\n. n",
    ],
    [
        "term (\\x y. x) a b\nsteps\ngoal a",
        "(\\x y. x) a b\n  =b> (\\y. a) b\n  =b> a",
        "(\\x y. x) a b\n  =b> b",
    ],
    [
        "term church-mul 3 4\ngoal normal",
        "church-mul 3 4\n  =~> \\f x. f (f (f (f (f (f (f (f (f (f (f (f x)))))))))))",
        "11",
    ],
    ["term ?\ngoal type (a -> b) -> a -> b", r"\f x. f x", r"\x. x x"],
];

fn main() {
    let folder = TempDir::new().unwrap();
    let write = |name: &str, text: String| {
        fs::write(folder.path().join(name), text).unwrap();
        folder.path().join(name).to_str().unwrap().to_owned()
    };
    let exercises = || EXERCISES.iter().cycle().take(10).enumerate();
    let sheet: String =
        exercises().map(|(number, [lines, ..])| format!("\nexercise E{number}\n{lines}\n")).collect();
    let mut words = vec![write("sheet.demo", format!("version 2\n(import church)\n{sheet}"))];
    // A fifth of the answers are wrong, and every thirtieth file has one that never ends.
    let answer = |file: usize, (number, [_, right, wrong]): (usize, &[&str; 3])| {
        let text = match (file % 30, number) {
            (0, 1) => r"\n. (\x. x x x) (\x. x x x)",
            _ if (file + number).is_multiple_of(5) => wrong,
            _ => right,
        };
        format!("%% exercise: E{number}\n{text}\n\n")
    };
    words.extend(
        (0..FILES)
            .map(|file| write(&format!("{file}.lam"), exercises().map(|own| answer(file, own)).collect())),
    );
    let call: Vec<&str> = [LAMENV, "grade"].into_iter().chain(words.iter().map(String::as_str)).collect();
    let output = folder.path().join("output");
    let Cost { seconds, megabytes } =
        median((0..3).map(|_| measure("-s 8192", &call, words[0].as_ref(), &output).1).collect());
    let passed = fs::read_to_string(output).unwrap().matches('✓').count();
    assert_eq!(passed, FILES * 8 - FILES / 30);
    println!("{FILES} files of 10 exercises: {seconds:.2} s, {megabytes:.0} MB");
}
