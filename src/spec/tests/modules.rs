use super::{load, normal_form, read};
use crate::spec::module::BUILT_IN;

#[test]
fn each_built_in_module_is_right() {
    for (name, _) in BUILT_IN {
        assert_eq!(read(&format!("imports {name}")).1, [""; 0], "{name}");
    }
}

#[test]
fn a_mistake_has_its_place_its_cause_and_a_way_out() {
    let syntax = |more: &str| format!("imports Booleans exports context-free syntax {more}");
    for (text, expected) in [
        ("imports Boolean".to_owned(), "Boolean | there is no module Boolean | did you mean Booleans?"),
        (syntax("not(BOL) -> BOOL"), "BOL | unknown sort BOL | did you mean BOOL?"),
        (syntax("not(BOOL) -> bool"), "a sort follows the arrow"),
        (syntax("\"[\" BOOL \"]\" -> BOOL {lft}"), "lft | unknown attribute"),
        (syntax("equations [1] true and = true"), "= | expected \"(\", a variable, \"false\" or \"true\""),
        (
            syntax("BOOL \"+\" BOOL -> BOOL equations [1] p + p + p = p"),
            "reads as (p + p) + p or as p + (p + p)",
        ),
        (syntax("equations\n[1] true = (false\n[2] false = true"), "( | this bracket is never closed"),
        (syntax("equations [1] true = p"), "p | nothing binds the variable p in [1]"),
        (syntax("equations [1] true = false when p != true"), "!= binds nothing"),
        (syntax("priorities \"xor\" > or"), "\"xor\" | this priority names no production"),
        ("exports sorts A lexical syntax \"a\" A -> A".to_owned(), "A is defined by itself"),
        ("module A imports A".to_owned(), "A | the imports form a cycle: A → A"),
        ("module A module A".to_owned(), "there is already a module A"),
        (String::new(), "this file has no module"),
        ("imports Lisp".to_owned(), "Lisp escapes are not supported"),
        ("parameter P".to_owned(), "parameters are not supported"),
        ("imports Booleans renamed by BOOL => B".to_owned(), "renaming is not supported"),
        ("imports basic/Booleans".to_owned(), "SDF2"),
        ("exports sorts A\ncontext-free start-symbols A".to_owned(), "SDF2"),
        ("exports sorts A lexical syntax [a]+ -> A\nlexical restrictions A -/- [a]".to_owned(), "SDF2"),
        (syntax("if -> BOOL {reject}"), "{reject} belongs to the later SDF2"),
        (syntax("f(BOOL) -> BOOL {traversal(trafo)}"), "traversal functions"),
    ] {
        let mistakes = read(&text).1;
        assert!(mistakes.first().is_some_and(|first| first.contains(expected)), "{text}: {mistakes:?}");
    }
}

#[test]
fn several_wrong_equations_are_all_told() {
    assert_eq!(read("imports Booleans equations\n[1] true or = p\n[2] p = p\n[3] or = p").1.len(), 2);
}

#[test]
fn hidden_functions_of_different_modules_are_different() {
    let part = |name: &str, value: &str| {
        format!(
            "module {name} imports Booleans exports context-free syntax \"{name}\" -> BOOL
             hiddens context-free syntax secret -> BOOL equations [1] {name} = secret [2] secret = {value}\n"
        )
    };
    let module = load(&format!("{}{}module Main imports A B", part("A", "true"), part("B", "false")));
    assert_eq!([normal_form(&module, "A"), normal_form(&module, "B")], ["true", "false"]);
    assert!(module.parser.parse("secret", None, &module.signature, &mut super::budget()).is_err());
}

#[test]
fn the_old_editors_placeholders_are_skipped() {
    let module = load(
        "imports Booleans <Id> exports sorts <Id+> lexical syntax <LexicalFunction+> equations <CondEquation+>",
    );
    assert_eq!(normal_form(&module, "<BOOL> or false"), "<BOOL>");
}
