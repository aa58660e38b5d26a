//! Derivations, imports and layouts that extend others, on the command line.

use std::fs;

use tempfile::TempDir;

use super::{Output, command, eval, lamenv};

/// Runs lamenv in a folder that holds these files.
fn among(files: &[(&str, &str)], arguments: &[&str], input: &str) -> Output {
    let folder = TempDir::new().unwrap();
    for (name, text) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }
    Output::of(command(arguments, input).current_dir(folder.path()))
}

fn check(text: &str) -> Output {
    among(&[("a.lam", text)], &["check", "a.lam"], "")
}

#[test]
fn eval_works_on_the_questions_and_export_writes_the_steps() {
    assert_eq!(eval(&["examples/workbook.lam"]), "g (g a)\ng (g (g (g a)))\n");
    assert_eq!(lamenv(&["eval", "-"], "2 =b> wrong\n(in w) 2").out, "λf x. f (f x)\nλy y y x. x\n");
    let proof = lamenv(&["export", "examples/workbook.lam", "--to", "elsa"], "").out;
    assert!(proof.contains("  twice twice g a\n  =~> g (g (g (g a)))"), "{proof}");
    assert_eq!(lamenv(&["check", "-"], &proof).code, 0);
    let output = lamenv(&["export", "-", "--to", "markdown"], "(\\x. x) a =b> b\n(\\x. x) c =b> c");
    assert!(
        output.code == 1 && output.out.contains("Term 2") && !output.out.contains("Term 1"),
        "{}",
        output.out
    );
}

#[test]
fn check_judges_each_kind_of_step() {
    let definitions = "(import church)\ni = \\x. x\nletrec r = \\x. x r\n";
    for (steps, is_right) in [
        (r"(\x y. x) y =b> \z. y", true),
        (r"(\x y. x) y =b> \y. y", false),
        (r"i a =b> a", false),
        (r"i (i ?) =d> (\y. y) (i ?) =b> i ? =~> ?", true),
        (r"r =d> \a. a (\b. b r) =d> r", true),
        (r"r =d> \a. a a", false),
        (r"\i. i =d> \i x. x", false),
        (r"r i =*> i r =*> r", true),
        (r"r (\a b. b) =~> i", true),
        (r"r (\a b. b) =*> \a b. a", false),
        (r"church-succ 1 =~> 2 =e> 2", false),
        (r"\x. f x =e> f <e= \y. f y", true),
        (r"f (i a) =*> {lm-red(expand(focus, definitions)); at 1} f a", true),
        (r"f (i a) =*> {lm-red(expand(focus, definitions)); at 1} f b", false),
        (r"f (i a) =b> {beta(focus); at 11}", false),
        (r"(in w) 1 =d> \y y x. x", true),
    ] {
        let output = check(&format!("{definitions}{steps}"));
        assert_eq!(output.code, i32::from(!is_right), "{steps}\n{}", output.err);
    }
    let output = check("(\\x. x x) a\n  =b> a");
    assert!(
        output.err.starts_with("a.lam:2:3-6: term 1 has an invalid reduction!") && output.err.contains("a a")
    );
}

#[test]
fn a_mistake_in_a_step_is_named() {
    for (text, words) in [
        ("a =x> a", "unknown step =x>"),
        ("a =b>", "expected a term"),
        ("a =b> {beta(focus)\n", "expected a \"}\""),
        ("a =b> {bta(focus)}", "mean beta?"),
        ("a =b> {beta(focus); twice}", "20 times"),
    ] {
        let output = check(text);
        assert!(output.code == 1 && output.err.contains(words), "{text}\n{}", output.err);
    }
}

#[test]
fn an_import_is_relative_to_its_file_and_keeps_its_own_meaning() {
    let files = [
        (
            "lib/core.lam",
            "(import church booleans)\nk = \\x y. x\nletrec down = \\n. church-is-zero n done (down (church-pred n))",
        ),
        ("lib/base.lam", "(import \"core.lam\") (numerals w)\nfirst = k 1\nignored"),
        (
            "main.lam",
            "(import \"lib/base.lam\" \"lib/core.lam\")\nk = own\nfirst k\nk\ndown 3\n\\done. down 0",
        ),
    ];
    let results = "λy y x. x\nown\ndone\nλdone'. done\n";
    for call in [&["eval", "main.lam"][..], &["run", "main.lam"], &["eval", "main.lam", "--count"]] {
        assert_eq!(among(&files, call, "").out, results);
    }
    assert_eq!(among(&files, &["repl"], "(import \"lib/base.lam\")\nk a b\ndown 2").out, "a\ndone\n");
    assert!(among(&files, &["export", "main.lam", "--to", "markdown"], "").out.contains("\ndown = λn."));
}

#[test]
fn a_bad_import_gets_a_clear_error() {
    let chain: Vec<_> =
        (0..40).map(|n| (format!("d{n}.lam"), format!("(import \"d{}.lam\")", n + 1))).collect();
    let mut files = vec![
        ("b.lam", "(import \"a.lam\")"),
        ("bad.lam", "\nx = ("),
        ("r.lam", "letrec r = r"),
        ("dir/x", ""),
    ];
    files.extend(chain.iter().map(|(name, text)| (&name[..], &text[..])));
    for (text, code, words) in [
        ("(import \"b.lam\")", 1, "cycle: a.lam → b.lam → a.lam"),
        ("(import \"absent.lam\")", 1, "can't import absent.lam: no such file"),
        ("(import \"dir\")", 1, "it is a folder"),
        ("(import \"/dev/zero\")", 1, "not a regular file"),
        ("(import \"bad.lam\")", 1, "bad.lam:2:"),
        ("(import \"r.lam\")\nr = a", 1, "\"r\" is defined twice"),
        ("(import \"d0.lam\")", 3, "32 levels"),
        ("(import \"open", 1, "closing quote"),
    ] {
        let output = among(&[&files[..], &[("a.lam", text)]].concat(), &["eval", "a.lam", "-e", "x"], "");
        assert!(output.code == code && output.err.contains(words), "{text}\n{}", output.err);
    }
}

#[test]
fn a_demo_imports_only_from_its_own_folder() {
    let play = |path: &str| {
        let demo = format!("(import \"{path}\")\n\nterm a\n:expand\nexpect exactly b\n");
        let files = [("in/a.demo", &demo[..]), ("in/own.lam", "a = b"), ("secret.lam", "a = b")];
        among(&files, &["demo", "in/a.demo", "--transcript"], "").code
    };
    assert_eq!([play("own.lam"), play("../secret.lam")], [0, 1]);
}

#[test]
fn a_layout_extends_another() {
    let files = [
        ("own/base.toml", include_str!("../samples/layout-2.toml")),
        ("own/mine.toml", "extends = \"base.toml\""),
        ("loop.toml", "extends = \"loop.toml\""),
    ];
    let press = |layout, buttons| {
        among(&files, &["eval", "--layout", layout, "--apply", buttons, "-e", r"(\x. x) ((\y z. y z) a)"], "")
    };
    assert_eq!(
        [press("own/mine.toml", "beta,eta").out, press("own/mine.toml", "head").out],
        ["a\n", "λz. a z\n"]
    );
    assert!(press("loop.toml", "beta").err.contains("cycle"));
}

#[test]
fn a_demo_of_version_2_has_live_steps_and_one_of_version_1_does_not() {
    let demo = include_str!("../samples/demo-2.demo");
    let play = |text: &str| lamenv(&["demo", "-", "--transcript"], text);
    assert_eq!(play(demo).code, 0, "{}", play(demo).err);
    let old = demo.replace("version 2", "version 1");
    assert_eq!(
        play(&format!("{}expect exactly g a\n", old.split("expect exactly h").next().unwrap())).code,
        0
    );
}

#[test]
fn a_law_can_use_what_a_file_imports() {
    let folder = tempfile::TempDir::new().unwrap();
    let base = "twice = \\f x. f (f x)\nt-zero = \\x. x\nt-succ = \\n x. n\n";
    std::fs::write(folder.path().join("base.lam"), base).unwrap();
    std::fs::write(folder.path().join("work.lam"), "(import \"base.lam\")\nme = twice\n").unwrap();
    for law in ["me f x = f (f x)", "twice t-succ n a b = n for n in 0..3 as t"] {
        let output =
            lamenv(&["numerals", folder.path().join("work.lam").to_str().unwrap(), "--test", law], "");
        assert!(output.out.starts_with("It holds"), "{}{}", output.out, output.err);
    }
}

#[test]
fn an_export_leaves_out_only_what_would_be_wrong() {
    let proofs = "eval bad :\n  a\n  =b> zzz\neval good :\n  (\\x -> x) b\n  =b> b\n";
    let output = lamenv(&["export", "-", "--lang", "elsa", "--to", "markdown"], proofs);
    assert!(output.code == 1 && output.out.contains("good") && !output.out.contains("zzz"), "{}", output.out);
    let recursive = "letrec f = \\n. n f\n\nf a\n  =d> (\\n. n f) a\n\n(\\x. x) b\n";
    let output = lamenv(&["export", "-", "--to", "elsa"], recursive);
    assert!(output.err.contains("Elsa has no letrec") && output.out.contains("term_2"), "{}", output.err);
}
