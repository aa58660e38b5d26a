use serde_json::{Value, json};

use super::lamenv;

const WRONG: &str = "let id = \\x -> x\neval one :\n  id a\n  =b> a\neval two : id b";

#[test]
fn right_proofs_are_named_on_standard_output() {
    let output = lamenv(&["check", "-"], "eval a : x conf b : (\\x -> x) y");
    assert_eq!((output.code, output.out.as_str(), output.err.as_str()), (0, "OK a, b.\n", ""));
}

#[test]
fn each_report_starts_with_elsas_line() {
    let output = lamenv(&["check", "-"], WRONG);
    assert_eq!((output.code, output.out.as_str()), (1, ""));
    insta::assert_snapshot!(output.err);
}

#[test]
fn json_has_elsas_fields_and_no_hints_withholds_the_answer() {
    let errors = |arguments: &[&str]| serde_json::from_str::<Value>(&lamenv(arguments, WRONG).out).unwrap();
    assert!(errors(&["check", "--json", "-"])[0]["explanation"].as_str().unwrap().contains("=d>"));
    let expected = json!({
        "file": "<stdin>", "start": { "line": 4, "column": 3 }, "stop": { "line": 4, "column": 7 },
        "message": "one has an invalid reduction!", "explanation": "", "kind": "invalid",
    });
    assert_eq!(errors(&["check", "--json", "--no-hints", "-"])[0], expected);
    assert!(!lamenv(&["check", "--no-hints", "-"], WRONG).err.contains("=d>"));
}

#[test]
fn every_file_is_checked_and_the_gravest_fault_is_the_exit_code() {
    let undecided = "conf a : (\\x -> x x x) (\\x -> x x x) =~> \\x -> x";
    let check = |file, input| lamenv(&["check", "--max-steps", "99", "-", file], input);
    let output = check("examples/proofs.lc", undecided);
    assert!(
        output.code == 3 && output.err.contains("undecided") && output.err.contains("--max-steps"),
        "{}",
        output.err
    );
    assert!(output.out.starts_with("OK ") && output.out.ends_with(". (examples/proofs.lc)\n"));
    assert_eq!([check("examples/queens.lci", undecided).code, check("absent.lc", WRONG).code], [1, 2]);
}

#[test]
fn a_file_of_terms_exports_to_proofs_that_check() {
    let recursive = r"(letrec (last: \l. l (\h t. t h last))) last (\s. s a (\yes no. yes))";
    for (file, input, expected) in
        [("examples/starter.lam", "", "OK term_1, term_2, term_3.\n"), ("-", recursive, "OK term_1.\n")]
    {
        let proofs = lamenv(&["export", file, "--to", "elsa"], input);
        assert_eq!(lamenv(&["check", "-"], &proofs.out).out, expected, "{}{}", proofs.out, proofs.err);
    }
    let export = |input| lamenv(&["export", "-", "--to", "elsa"], input);
    assert_eq!(
        export(r"(\x y. x) y").out,
        "eval term_1 :\n  (\\x y -> x) y\n  =a> (\\x y' -> x) y\n  =b> \\y' -> y\n"
    );
    assert_eq!([export(r"(\x. x x) (\x. x x)").code, export("f ?").code], [3, 1]);
}
