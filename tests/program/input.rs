//! Files as people save them, in every language and format.

use std::fs;

use tempfile::TempDir;

use super::{Output, command, lamenv};

/// A name, a clean text, and the command that reads it.
const SAMPLES: [(&str, &str, &[&str]); 7] = [
    ("a.lam", "(let (é1: \\x. x))\n(\\f' y. f'\n  y) é1\n", &["eval"]),
    ("a.delta", "(let (é1: \\x. x))\n(\\f' -> f'\n  2) é1\n", &["run"]),
    ("a.lc", "let i1 = \\x' -> x'\neval e :\n  i1 a\n  =~> a\n", &["check"]),
    ("a.lci", "# é\nI1 = \\x.x;\nI1\n  a\n", &["run"]),
    ("a.alce", "let f \\x. + x 1\n@ f\n  2\n", &["run"]),
    ("a.demo", "> é\nterm (\\x'. x')\n  a1\n\n:beta\nexpect a1\n", &["demo", "--transcript"]),
    (
        "a.toml",
        "# é\n[[button]]\nname = \"B\"\naction = \"beta(focus)\"\n",
        &["eval", "-e", "(\\x. x) a", "--apply", "B", "--layout"],
    ),
];

fn variants(text: &str, is_toml: bool) -> Vec<Vec<u8>> {
    let wide = |bytes: fn(u16) -> [u8; 2]| format!("\u{feff}{text}").encode_utf16().flat_map(bytes).collect();
    let pasted = text.replace('\\', "𝜆").replace("->", "→").replace('\'', "′").replace('é', "e\u{301}");
    let retyped = [
        format!("\u{feff}{text}"),
        text.replace('\n', "\r\n"),
        text.replace('\n', "\r"),
        text.replace("  ", "\t"),
        text.trim_end().to_owned(),
        text.replace(' ', "\u{a0}").replace('\n', "\u{200b}\n"),
        if is_toml { text.replace("= \"", "= “").replace('"', "”") } else { pasted.replace('1', "₁") },
    ];
    let latin = text.chars().map(|c| c as u8).collect();
    retyped
        .map(String::into_bytes)
        .into_iter()
        .chain([wide(u16::to_le_bytes), wide(u16::to_be_bytes), latin])
        .collect()
}

#[test]
fn every_way_to_save_a_file_gives_the_same_result() {
    let folder = TempDir::new().unwrap();
    for (name, text, call) in SAMPLES {
        let run = |name: &str, bytes: &[u8]| {
            let path = folder.path().join(name);
            fs::write(&path, bytes).unwrap();
            let output = lamenv(&[call, &[path.to_str().unwrap()]].concat(), "");
            assert_eq!(output.code, 0, "{name}: {:?}\n{}", String::from_utf8_lossy(bytes), output.err);
            output.out.replace("e\u{301}", "é")
        };
        let clean = run(name, text.as_bytes());
        for bytes in variants(text, name.ends_with("toml")) {
            assert_eq!(
                run(&name.to_uppercase().replace("A.", "a."), &bytes),
                clean,
                "{:?}",
                String::from_utf8_lossy(&bytes)
            );
        }
    }
}

#[test]
fn every_way_to_save_a_file_can_be_piped_to_the_prompt() {
    for bytes in variants("é1 = \\x y'. x\né1 a\n  b\né1 c d\n:quit\ne\n", false) {
        let shown = String::from_utf8_lossy(&bytes).into_owned();
        let output = Output::of(command(&["repl"], "").write_stdin(bytes));
        assert_eq!((output.code, output.out.as_str()), (0, "a\nc\n"), "{shown:?}\n{}", output.err);
    }
}

#[test]
fn a_file_that_is_no_program_gets_its_cause() {
    let folder = TempDir::new().unwrap();
    for (name, _, call) in SAMPLES {
        let path = folder.path().join(name);
        let told = || {
            let output = lamenv(&[call, &[path.to_str().unwrap()]].concat(), "");
            output.err
        };
        fs::create_dir(&path).unwrap();
        assert!(told().contains("folder"), "{name}: {}", told());
        fs::remove_dir(&path).unwrap();
        for (bytes, cause) in [(&b""[..], "empty"), (b"\x7fELF\x02\x01\0\0\0\0\0\0\x03\0>\0\x01", "binary")] {
            fs::write(&path, bytes).unwrap();
            assert!(told().contains(cause), "{name}: {}", told());
        }
    }
}

#[test]
fn a_lambda_in_an_old_encoding_is_read_and_a_wrong_guess_is_named() {
    let output = |bytes: &[u8]| super::Output::of(super::command(&["eval", "-"], "").write_stdin(bytes));
    assert_eq!(output(b"(\xebx. x) a").out, "a\n");
    assert_eq!(output(b"(\xa6\xcbx. x) a").out, "a\n");
    assert!(output(b"(\xa4x. x) a").err.contains("not UTF-8"));
}

#[test]
fn a_file_in_another_language_is_told_as_that() {
    let files = [
        ("lambda", "starter.lam"),
        ("elsa", "proofs.lc"),
        ("lci", "queens.lci"),
        ("alce", "sort.alce"),
        ("delta", "sort.delta"),
    ];
    for (own, name) in files {
        for (other, _) in files.into_iter().filter(|&(other, _)| other != own) {
            let output = lamenv(&["run", &format!("examples/{name}"), "--lang", other], "");
            assert!(
                output.code == 1 && output.err.contains(&format!("--lang {own}")),
                "{name} as {other}: {}",
                output.err
            );
        }
    }
    assert!(lamenv(&["run", "demos/eta.demo"], "").err.contains("lamenv demo"));
}

#[test]
fn each_language_refuses_what_is_past_a_limit() {
    let deep = format!("{}a{}", "(".repeat(100_001), ")".repeat(100_001));
    for (language, opening) in
        [("lambda", ""), ("delta", ""), ("elsa", "eval e : "), ("lci", ""), ("alce", "")]
    {
        let code = |text: &str| lamenv(&["run", "-", "--lang", language], &format!("{opening}{text}")).code;
        assert_eq!([code(&deep), code(&"(".repeat(60))], [3, 1], "{language}");
    }
    assert_eq!(
        ["lambda", "lci"].map(|language| lamenv(&["run", "-", "--lang", language], &"7".repeat(10_001)).code),
        [3, 3]
    );
}

#[cfg(target_os = "linux")]
fn under_a_cap(arguments: &[&str], input: String) -> super::Output {
    let mut shell = assert_cmd::Command::new("sh");
    shell.args(["-c", "ulimit -v 200000; exec \"$0\" \"$@\"", env!("CARGO_BIN_EXE_lamenv")]);
    super::Output::of(shell.args(arguments).write_stdin(input))
}

#[cfg(target_os = "linux")]
#[test]
fn under_a_cap_on_memory_a_growing_term_is_refused() {
    let output = under_a_cap(&["eval", "-", "--count"], r"(\x. x x x) (\x. x x x)".to_owned());
    assert!(output.code == 3 && output.err.contains("97 MiB"), "{}", output.err);
}

#[cfg(target_os = "linux")]
#[test]
fn under_a_cap_on_memory_a_text_that_cannot_fit_is_refused() {
    let (long, deep) = ("a ".repeat(1_000_000), format!("{}a{}", "(".repeat(99_000), ")".repeat(99_000)));
    let run = |language, text| under_a_cap(&["run", "-", "--lang", language], text);
    for (output, cause) in
        [(run("lambda", deep), "the system refuses"), (run("lci", long.clone()), "limit of 97 MiB")]
    {
        assert!(output.code == 3 && output.err.contains(cause), "{}", output.err);
    }
    assert_eq!(run("lambda", format!("b -- {long}")).out, "b\n");
}

#[test]
fn reading_is_held_to_the_memory_limit() {
    let run = |language, text: &str| lamenv(&["run", "-", "--lang", language, "--max-memory", "16M"], text);
    let long = "a ".repeat(100_000);
    for (language, text) in [
        ("lambda", format!("a\n{long}")),
        ("lambda", "\r\n".repeat(1_000_000)),
        ("delta", format!("b = a\n({long})")),
        ("elsa", format!("eval e : {long}")),
        ("lci", long.clone()),
        ("alce", "a;".repeat(500_000)),
    ] {
        let output = run(language, &text);
        assert!(
            output.code == 3 && output.err.contains("reading this passes the memory limit of 16 MiB"),
            "{language}"
        );
    }
}

#[test]
fn many_terms_are_read_and_printed_in_order() {
    let terms = |term: fn(usize) -> String| (0..3000).map(term).collect::<String>();
    let text = terms(|n| format!("{} a{n}\n", ["(\\x. x)", "id", "let i = id in i"][n % 3]));
    let output = lamenv(&["eval", "-", "--max-memory", "16M"], &format!("{text}id = \\x. x"));
    assert_eq!((output.code, output.out), (0, terms(|n| format!("a{n}\n"))));
    let output = lamenv(&["eval", "-"], &format!("{text})"));
    assert_eq!((output.code, &*output.out), (1, ""));
}

#[test]
fn among_many_terms_each_failure_and_message_comes_once_and_in_order() {
    let is_endless = |n: &usize| n % 301 == 300;
    let term =
        |n| if is_endless(&n) { "(\\x. x x) (\\x. x x)\n".to_owned() } else { format!("(\\x. x) a{n}\n") };
    let text: String = (0..1500).map(term).collect();
    let results: String = (0..1500).filter(|n| !is_endless(n)).map(|n| format!("a{n}\n")).collect();
    let output = lamenv(&["eval", "-"], &text);
    assert_eq!((output.code, &output.out), (3, &results));
    let places: Vec<&str> =
        output.err.lines().filter_map(|line| Some(line.split_once("<stdin>:")?.1)).collect();
    assert_eq!(places, ["301:1", "602:1", "903:1", "1204:1"]);
    let output = lamenv(&["eval", "-", "--count"], &text);
    assert_eq!((output.out, output.err.matches("1 step\n").count()), (results, 1496));
}

#[test]
fn among_many_terms_a_large_one_has_the_usual_limits() {
    let text = format!("{}{}", "a\n".repeat(300), r"(\n. n n (\y. y) b) (\f x. f (f (f (f (f (f (f x)))))))");
    let large = "(\\n. n (n (n (n (n (n f))))) x) (\\f x. f (f (f (f (f (f (f (f (f (f x))))))))))";
    let output = lamenv(&["eval", "-"], &format!("{text}\n{large}\n{}", "c\n".repeat(900)));
    let lines: Vec<&str> = output.out.lines().collect();
    assert_eq!((output.code, lines.len(), lines[300], lines[302]), (0, 1202, "b", "c"));
    assert_eq!(lines[301].matches('f').count(), 1_000_000);
}

#[test]
fn a_modules_terms_are_told_how_to_open() {
    for arguments in
        [&["eval", "examples/while.term"][..], &["examples/Sorting.asfsdf", "examples/while.term"]]
    {
        assert!(lamenv(arguments, "").err.contains("--module "), "{arguments:?}");
    }
}
