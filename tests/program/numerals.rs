use super::{eval, lamenv};

#[test]
fn a_broken_law_gives_its_counterexample_and_exit_1() {
    let file = r"(let (t-zero: \x. x) (t-succ: \n x. n x x) (t-pred: \n. t-zero))";
    let output = lamenv(&["numerals", "-"], file);
    assert_eq!(output.code, 1);
    insta::assert_snapshot!(output.out);

    let json: serde_json::Value =
        serde_json::from_str(&lamenv(&["numerals", "-", "--json"], file).out).unwrap();
    let (laws, steps) = (&json[0]["laws"], &json[0]["steps"]);
    assert_eq!(
        (&laws[2]["verdict"], &laws[2]["at"]["n"], &laws[3]["verdict"]),
        (&"fails".into(), &1.into(), &"missing".into())
    );
    assert_eq!((&steps["succ"][0], &steps["add"]), (&2.into(), &serde_json::Value::Null));
}

#[test]
fn a_tested_law_has_an_exit_code_for_each_verdict() {
    let code = |law| lamenv(&["numerals", "--test", law, "--max-steps", "1000"], "").code;
    assert_eq!(["S K K = I", "K = I", r"(\x. x x x) (\x. x x x) = I", "K ="].map(code), [0, 1, 3, 1]);
    assert_eq!(lamenv(&["numerals", "--system", "nobody"], "").code, 2);
}

#[test]
fn literals_and_imports_work_in_every_command() {
    assert_eq!(eval(&["-e", "1", "--numerals", "w"]), "λy y x. x\n");
    assert_eq!(
        lamenv(&["repl"], "(import church)\nchurch-pred 2\n(numerals w)\n0").out,
        "λf x. f x\nλy x. x\n"
    );
    let proof = lamenv(&["export", "-", "--to", "elsa"], "(import church)\nchurch-add 1 2").out;
    assert_eq!(lamenv(&["check", "-"], &proof).out, "OK term_1.\n");
}
