use std::fs;

use tempfile::TempDir;

use super::{Output, lamenv};

fn in_folder(files: &[(&str, &str)], input: &str) -> Output {
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("home")).unwrap();
    files.iter().for_each(|(name, text)| fs::write(folder.path().join(name), text).unwrap());
    let mut command = super::command(&["run", files[0].0], input);
    Output::of(command.current_dir(folder.path()).env("HOME", folder.path().join("home")))
}

#[test]
fn results_go_to_standard_output_and_counts_to_standard_error() {
    let output = lamenv(&["run", "examples/queens.lci"], "");
    assert_eq!((output.code, output.out.as_str()), (0, "[[3, I, 4, 2], [2, 4, I, 3]]\n92\n"));
    assert!(output.err.lines().nth(1).unwrap().contains("shared steps"));
    assert!(lamenv(&["run", "--lang", "lci", "-"], r"(\x.x) I a").err.starts_with("(2 reductions, "));
}

#[test]
fn startup_files_come_first_and_a_cycle_of_files_is_an_error() {
    let files = [
        ("a.lci", "A+B; Consult 'b.lci'; 4"),
        ("b.lci", "Consult 'a.lci'"),
        ("home/.lcirc", "A = 2; B = 9"),
        (".lcirc", "B = 3"),
    ];
    let output = in_folder(&files, "");
    assert_eq!((output.code, output.out.as_str()), (1, "5\n4\n"));
    assert!(
        output.err.contains("cycle: a.lci, b.lci, a.lci") && output.err.contains("b.lci:1:1"),
        "{}",
        output.err
    );
}

#[test]
fn each_kind_of_failure_has_its_exit_code() {
    let code = |text| in_folder(&[("a.lci", text)], "").code;
    assert_eq!(
        ["2; Quit; Absent", "Absent", "(", "Consult 'absent'", "Loop", "Loop; Absent"].map(code),
        [0, 1, 1, 2, 3, 1]
    );
}

#[test]
fn tracing_offers_step_continue_and_abort() {
    let output = in_folder(&[("a.lci", "Set trace on; I (I (I a)); I b; I c")], "s\ncontinue\na\n");
    let shown: Vec<&str> = output.err.lines().filter(|line| line.starts_with('I')).collect();
    assert_eq!((output.out.as_str(), &shown[..]), ("a\nc\n", &["I (I (I a))", "I (I a)", "I b", "I c"][..]));
    assert_eq!(in_folder(&[("a.lci", "Set showexec on; I (I a)")], "").out, "I (I a)\nI a\na\n");
}

#[test]
fn the_prompt_reads_a_pipe_in_every_language() {
    for (language, input, expected) in [
        (
            "lambda",
            "k = \\x y.\n x\nk a (\nb)\n(let (k: c))\nk\nletrec r: \\x. x r\nr (\\y. d)\n:quit\ne",
            "a\nc\nd\n",
        ),
        ("elsa", "let id = \\x -> x\neval a : id b\n =*> b\nconf c : d\n\nid e", "OK a.\nOK c.\ne\n"),
        ("lci", "A = [2,\n3]\nSum A; 4\nlet x = 2\nin x\nQuit\n5", "5\n4\n2\n"),
    ] {
        let output = lamenv(&["repl", "--lang", language], input);
        assert_eq!((output.code, output.out.as_str()), (0, expected), "{}", output.err);
    }
    let output = lamenv(&["repl"], "a )\n:lod\nb");
    assert_eq!((output.code, output.out.as_str()), (1, "b\n"));
    assert!(
        output.err.contains("closes nothing") && output.err.contains("did you mean :load?"),
        "{}",
        output.err
    );
}

#[test]
fn the_prompt_takes_long_entries_and_forgets_only_what_is_replaced_or_refused() {
    let block: String = (0..500).map(|n| format!(" (d{n}: \\x. x) -- (\n")).collect();
    assert_eq!(lamenv(&["repl"], &format!("(let\n{block})\ne = d499\ne a")).out, "a\n");
    let entries = "k = a\nj = k\nk = b\nj k\nletrec k = c\nk\nk = d\nk";
    assert_eq!(lamenv(&["repl"], entries).out, "a b\nc\nd\n");
    let steps = " =a> i\n".repeat(500);
    let entries = format!("let i = \\x -> x\nlet j = y\nlet i = z\nconf c : i\n{steps}\ni j");
    let output = lamenv(&["repl", "--lang", "elsa"], &entries);
    assert_eq!((output.out.as_str(), output.code), ("OK c.\nj\n", 1));
}

#[test]
fn an_option_that_would_do_nothing_is_refused() {
    for (language, option, value) in [
        ("lci", "--notation", "blc"),
        ("delta", "--numerals", "w"),
        ("lambda", "--wav", "a.wav"),
        ("elsa", "--strategy", "head"),
    ] {
        let output = lamenv(&["run", "-", "--lang", language, option, value], "a");
        assert!(output.code == 2 && output.err.contains(&format!("have no {option}")), "{}", output.err);
    }
}

#[test]
fn likely_slips_at_the_prompt_and_in_delta_get_a_warning() {
    for (language, input, warning) in [
        ("lambda", "f = \\x. f x", "for recursion, use letrec"),
        ("lambda", "a = b\nb = c", "\"b\" stays free in \"a\""),
        ("delta", "fact = \\n. n\nfcat 5", "did you mean fact?"),
        ("delta", "let x = x in 1", "this let is recursive"),
    ] {
        let output = lamenv(&["repl", "--lang", language], input);
        assert!(output.code == 0 && output.err.contains(warning), "{}", output.err);
    }
    assert_eq!(lamenv(&["repl"], "a = \\x. x\na = a a\na").err, "");
}

#[test]
fn export_goes_on_after_a_term_that_never_ends() {
    let output = lamenv(&["export", "-", "--to", "markdown"], "(\\x. x x) (\\x. x x)\n(\\x. x) b");
    assert!(output.code == 3 && output.out.starts_with("## Term 2\n"), "{}", output.out);
    assert_eq!(lamenv(&["export", "-", "--to", "markdown", "--lang", "alce"], "put 1").code, 1);
}

#[test]
fn a_result_that_holds_itself_is_known_to_be_endless() {
    let eval = |term| lamenv(&["eval", "-", "-e", term, "--max-memory", "50M"], "(import fixed-points)");
    for term in ["Y", "Y f", r"Y (\r. f a (g r) b)"] {
        assert!(eval(term).err.contains("no normal form"), "{term}");
    }
    assert_eq!(eval(r"(\r. g r r) (Y (\r. f ((\x. a) r)))").out, "g (f a) (f a)\n");
}

#[test]
fn a_pipe_goes_on_in_indented_lines_as_a_file_does() {
    assert_eq!(lamenv(&["repl"], "k = \\x y. x\nk a\n  b\nc").out, "a\nc\n");
}

#[test]
fn a_name_that_stays_free_does_so_in_every_export() {
    let export = |format| lamenv(&["export", "-", "--to", format], "(let (a: b) (b: \\x. x)) b a c").out;
    assert!(export("elsa").ends_with("=b> b c\n"), "{}", export("elsa"));
    assert!(export("dot").contains(r#""b c\l", peripheries=2"#), "{}", export("dot"));
}

#[test]
fn not_is_a_prefix_operator_wherever_it_stands() {
    let terms = "not not true; not 1 <= 2; true && not 1 == 2; (\\f x. f x) not true; not true && false";
    assert_eq!(lamenv(&["eval", "--lang", "delta"], terms).out, "true\nfalse\ntrue\nfalse\nfalse\n");
}
