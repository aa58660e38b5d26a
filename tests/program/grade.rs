//! `lamenv grade`, on files that students wrote in their own editors.

use std::fs;

use tempfile::TempDir;

use super::{Output, command};

const SHEET: &str = "version 2\n(let (true: \\x y. x) (false: \\x y. y))\n
exercise Not\nterm not true\ngoal law not true = false\ngoal law flip false = true\ndefines flip\n
exercise =1+1\nterm (\\x. x) ((\\y. y) a)\nsteps\ngoal a\n
exercise Normal\nterm (\\x y. x) a b\ngoal normal\n";

const RIGHT: &str = "%% exercise: Not\nflip = \\p. p false true\n
%% exercise: =1+1\n(\\x. x) ((\\y. y) a)\n  =b> (\\y. y) a\n  =b> a\n\n# Exercise:  normal\na\n";

fn graded(sheet: (&str, &str), files: &[(&str, &str)], options: &[&str]) -> Output {
    let folder = TempDir::new().unwrap();
    fs::create_dir(folder.path().join("in")).unwrap();
    fs::write(folder.path().join("secret.lam"), "flip = \\p. p (\\x y. y) (\\x y. x)").unwrap();
    [sheet]
        .iter()
        .chain(files)
        .for_each(|(name, text)| fs::write(folder.path().join("in").join(name), text).unwrap());
    let names: Vec<&str> = files.iter().map(|(name, _)| *name).collect();
    Output::of(
        command(&[&["grade", sheet.0], options, &["--"], &names].concat(), "")
            .current_dir(folder.path().join("in")),
    )
}

#[test]
fn each_failure_has_its_reason_and_no_file_stops_the_others() {
    assert_eq!(graded(("s.demo", SHEET), &[("a.lam", RIGHT)], &[]).out, "a.lam   3/3  ✓ ✓ ✓\n");
    let changed = |old: &str, new: &str| RIGHT.replace(old, new);
    let cases = [
        (changed("\\p. p false true", "\\p. if p false true"), "2/3", "\"if\" is used, but is not defined"),
        (changed("false true", "true false"), "2/3", "flip false gives λx y. y"),
        (changed("=b> (\\y. y) a", "=b> b"), "2/3", "Step 1 is wrong"),
        (changed("=b> (\\y. y) a\n  =b>", "=~>"), "2/3", "Step 1 is more than one step"),
        (changed("=b> (\\y. y) a\n  =b>", "=b> {lm-red(focus)}"), "2/3", "Step 1 is more than one step"),
        (changed("(\\x. x) ((\\y. y) a)\n  =b> ", ""), "2/3", "must start from"),
        (changed("normal\na", "normal\nb"), "2/3", "not equal to the one that was given"),
        (changed("normal\na", "normal\nown = (\\x y. x) a b\nown"), "2/3", "once its names are expanded"),
        (changed("=b> (\\y. y) a\n  =b>", "=b>"), "2/3", "Step 1 is more than one step"),
        (changed("flip = \\p. p false true", "true = false\nflip = \\p. p"), "2/3", "can't define \"true\""),
        (
            changed("flip = \\p. p false true", "(import \"../secret.lam\")"),
            "2/3",
            "only the files of its own folder",
        ),
        (changed("false true", "false (true"), "2/3", "Not: Line 2: This bracket is never closed"),
        (changed("p false true", "(\\x. x x x) (\\x. x x x)"), "2/3", "Not: It"),
        (changed("normal\n", "Nromal\n"), "2/3", "no exercise \"Nromal\""),
        (String::new(), "0/3", "The file is empty"),
        ("x ".repeat(2 << 20), "0/3", "larger than the limit"),
        ("\0\0\0\x01".to_owned(), "0/3", "binary file"),
    ];
    let names: Vec<String> = (0..cases.len()).map(|number| format!("{number:02}.lam")).collect();
    let files: Vec<(&str, &str)> =
        names.iter().zip(&cases).map(|(name, (text, ..))| (&**name, &**text)).collect();
    let output = graded(("s.demo", SHEET), &files, &[]);
    let rows: Vec<&str> = output.out.split(".lam  ").skip(1).collect();
    assert_eq!((output.code, rows.len()), (1, cases.len()));
    for (row, (_, score, reason)) in rows.iter().zip(&cases) {
        assert!(row.contains(score) && row.contains(reason), "{reason}: {row}");
    }
}

#[test]
fn the_tables_are_for_programs_and_names_stay_text() {
    let files = [("=cmd|x.lam", RIGHT), ("007", "%% exercise: Normal\na")];
    assert_eq!(
        graded(("s.demo", SHEET), &files, &["--csv"]).out,
        "file,passed,total,Not,'=1+1,Normal,reasons\n'=cmd|x.lam,3,3,pass,pass,pass,\n\
         '007,1,3,missing,missing,pass,Not: There is no answer. | =1+1: There is no answer.\n"
    );
    let json: serde_json::Value =
        serde_json::from_str(&graded(("s.demo", SHEET), &files, &["--json"]).out).unwrap();
    assert_eq!((&json[1]["passed"], &json[1]["exercises"][0]["verdict"]), (&1.into(), &"missing".into()));
}

#[test]
fn an_elsa_template_keeps_its_questions_goals_and_definitions() {
    let template = "let YES = \\x y -> x\nlet NO = \\x y -> y\nlet FLIP = TODO\n\neval flip :\n  FLIP YES\n  =~> NO\n\neval first :\n  YES a b\n  =d> a\n";
    let right = template.replace("TODO", "\\p -> p NO YES").replace("=d> a", "=*> a");
    for (text, score, reason) in [
        (right.clone(), "2/2", ""),
        (right.replace("=*> a", "=d> a"), "1/2", "first: Line 11: The step is wrong."),
        (right.replace("YES a b", "a"), "1/2", "The question is not the template's"),
        (right.replace("=~> NO", "=d> FLIP YES"), "1/2", "The goal is not the template's"),
        (right.replace("eval first", "conf first"), "1/2", "The claim is not"),
        (right.replace("eval first", "eval other"), "1/2", "first: There is no answer"),
        (right.replace("y -> y", "y -> x"), "0/2", "The definition of NO is not the template's"),
        (right.replace("let FLIP", "let b = YES\nlet FLIP"), "0/2", "can't define \"b\""),
        (template.replace("=d> a", "=*> a"), "1/2", "flip: Line 3: FLIP has an unbound variable TODO"),
        (
            right.replace("let FLIP", "let NO = YES\nlet NO = \\x y -> y\nlet FLIP"),
            "0/2",
            "already been declared",
        ),
    ] {
        let output = graded(("t.lc", template), &[("a.lc", &text)], &[]);
        assert!(output.out.contains(score) && output.out.contains(reason), "{reason}: {}", output.out);
        assert_eq!(output.code, i32::from(score != "2/2"));
    }
}
