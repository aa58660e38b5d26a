use std::time::Duration;

use super::{load, normal_form};
use crate::calculus::{Budget, Halt, Limits};
use crate::spec::generator::{Generator, Random};
use crate::spec::parser::ParseError;
use crate::spec::{Part, Sort, Specification, Tree};
use crate::testing::{budget, seeded};

pub const ARITHMETIC: &str = r#"exports sorts E N
lexical syntax [0-9]+ -> N
context-free syntax
  N -> E   "(" E ")" -> E {bracket}   "-" E -> E   E "!" -> E
  E "+" E -> E {left}   E "-" E -> E {left}   E "*" E -> E {assoc}   E "^" E -> E {right}
  E "<" E -> E {non-assoc}   if E then E -> E   if E then E else E -> E   "[" {E ","}* "]" -> E
priorities "!" > "^" > "-" E -> E > "*" > {left: E "+" E -> E, E "-" E -> E} > "<""#;

/// Lists with no separator, juxtaposition, empty text and a chain of injections.
const BARE: &str = r#"exports sorts T S O ID
lexical syntax [a-z]+ -> ID
context-free syntax
  ID -> T   T T -> T   "(" T ")" -> T {bracket}   T -> S   "{" S+ O "}" -> T   "(" S ")" -> S {bracket}
  -> O   ":" S -> O"#;

/// The reading with all its brackets, or the error.
fn reading(module: &Specification, text: &str) -> String {
    match module.parser.parse(text, None, &module.signature, &mut budget()) {
        Ok(tree) => module.printer().with_all_brackets(&tree, false, &mut budget()).unwrap(),
        Err(error) => error.into_diagnostic(0..0).message,
    }
}

#[test]
fn priorities_and_associativity_choose_the_reading() {
    let module = load(ARITHMETIC);
    for (text, expected) in [
        ("1 + 2 * 3", "1 + (2 * 3)"),
        ("1-2+3-4", "((1 - 2) + 3) - 4"),
        ("1 ^ 2 ^ 3 !", "1 ^ (2 ^ (3 !))"),
        ("(1 + 2) * 3", "(1 + 2) * 3"),
        ("[ ]", "[]"),
        ("1 < 2 < 3", "expected \"!\", \"*\", \"+\", \"-\", \"^\" or the end, found \"<\""),
        (
            "if 1 then if 2 then 3 else 4",
            "this is ambiguous: it reads as if 1 then (if 2 then 3 else 4) or as if 1 then (if 2 then 3) else 4",
        ),
    ] {
        assert_eq!(reading(&module, text), expected);
    }
}

#[test]
fn the_papers_grammar_reads_as_the_paper_does() {
    let module = load("imports Lambda");
    assert_eq!(reading(&module, "lambda x . a b c"), "lambda x . ((a b) c)");
    assert_eq!(reading(&module, "lambdax . x"), "lambda x . x");
    assert_eq!(reading(&module, "lambda p . p"), "lambda p . p");
    assert!(reading(&module, "f lambda x . x").starts_with("expected"));
    assert!(reading(&module, "lambda true . x").starts_with("expected"));
    for text in ["a b [c/b]", "lambda x . x [a/x]", "[a] U [b] - a"] {
        assert!(reading(&module, text).starts_with("this is ambiguous"), "{text}");
    }
}

#[test]
fn tokens_need_no_space_and_overloading_takes_the_narrowest_function() {
    let module = load(
        r#"exports sorts POS NEG INT context-free syntax
        "0" -> POS  "S" POS -> POS  "-" POS -> NEG  POS -> INT  NEG -> INT  "-" INT -> INT  kind(INT) -> INT
        priorities "-" POS -> NEG > "-" INT -> INT
        variables N -> NEG equations [1] kind(N) = 0"#,
    );
    assert_eq!(normal_form(&module, "kind(-SSS0)"), "0");
}

#[test]
fn a_bar_is_not_read_as_equals_signs_between_empty_terms() {
    let module = load(
        r#"imports Booleans exports sorts L O context-free syntax
        "[" BOOL "]" -> L  -> L  -> O  f(BOOL) -> L  g(BOOL) -> BOOL
        equations [1] f(true) = [true]  [2] f(true) = [p] ===== g(false) = p"#,
    );
    assert_eq!(normal_form(&module, "g(false)"), "true");
}

#[test]
fn printing_and_parsing_gives_the_same_term() {
    for (text, sort) in [(ARITHMETIC, "E"), (BARE, "S"), ("imports Lambda", "L-EXP")] {
        let (module, sort, mut random) = (load(text), Sort::named(sort), Random(7));
        let mut generator = Generator::new(&module, module.syntax.functions.clone());
        let (shape, printer) = (generator.shape_of([&Part::Sort(sort)]), module.printer());
        let mut tried = 0;
        for size in (2..16).cycle().take(seeded(600).cases as usize) {
            let (count, mut tree) = (generator.count(shape, size), Tree::default());
            if count == 0 {
                continue;
            }
            generator.make(shape, size, random.below(count), &mut tree);
            let printed = printer.print(&tree, &mut budget()).unwrap();
            let read =
                module.parser.parse(&printed, Some(&Part::Sort(sort)), &module.signature, &mut budget());
            // The paper's grammar has no bracket for sets, so some of those have no text.
            if read.is_err() && printed.contains(['U', '-']) && sort == Sort::named("L-EXP") {
                continue;
            }
            assert!(
                read.as_ref().is_ok_and(|read| read.is_same(read.root(), &tree, tree.root())),
                "{printed}: {read:?}"
            );
            tried += 1;
        }
        assert!(tried > 30, "{text}");
    }
}

#[test]
fn the_printer_adds_no_bracket_that_could_go() {
    let module = load(ARITHMETIC);
    for text in ["1 + 2 * 3 - (4 - 5)", "(1 ^ 2) ^ 3 ^ 4", "(1 < 2) < 3", "[1 + 2, - 3]", "(if 1 then 2) + 3"]
    {
        assert_eq!(normal_form(&module, &format!("(({text}))")), text);
    }
}

#[test]
fn deep_and_long_terms_cost_no_stack() {
    let module = load(ARITHMETIC);
    for text in
        [format!("{}1{}", "[".repeat(20_000), "]".repeat(20_000)), format!("[{}1]", "1, ".repeat(20_000))]
    {
        assert!(normal_form(&module, &text) == text);
    }
}

#[test]
fn a_long_chain_to_the_right_takes_linear_work() {
    let (module, text) = (load(ARITHMETIC), format!("{}1", "1 ^ ".repeat(5_000)));
    let parse = |budget: &mut Budget| Ok(module.parser.parse(&text, None, &module.signature, budget).is_ok());
    assert_eq!(budget().attempt(1_000_000, parse), Ok(Some(true)));
}

#[test]
fn a_hopelessly_ambiguous_text_meets_a_limit() {
    let (module, limits) =
        (load(BARE), Limits { bytes: Some(4 << 20), time: Some(Duration::from_secs(60)), steps: None });
    let parsed = module.parser.parse(&"a ".repeat(5_000), None, &module.signature, &mut Budget::new(limits));
    assert!(matches!(parsed, Err(ParseError::Halted(Halt::Memory(_)))));
}

#[test]
fn a_cycle_of_injections_ends() {
    let module = load("exports sorts A B context-free syntax a -> A  A -> B  B -> A  f(B) -> A");
    let lists = load("exports sorts A B context-free syntax a -> A  A -> B  B -> A  A* -> B  f(B) -> A");
    assert!(reading(&lists, "f(a)").ends_with("⟨⟨a⟩:A, as a list⟩:B or as ⟨⟨a⟩:A⟩:B"));
    assert_eq!(normal_form(&module, "f(a)"), "f(a)");
}
