use super::conjecture::Conjecture;
use super::laws::Verdict;
use super::reading::Reader;
use super::survey::{Law, Survey};
use super::*;
use crate::calculus::Strategy;
use crate::calculus::expand::expand;
use crate::machine::Reduction;
use crate::term::{Term, Zipper};
use crate::testing::{budget, church, show, term};

/// A system that the library lacks: n is `λx. x x … x`, with n + 1 of them.
const OWN: &str = r"(let (t-zero: \x. x) (t-succ: \n x. n x x))";

fn parse_file(text: &str) -> Result<Program, Diagnostic> {
    Lambda::default().read(text, &Origin::default())
}

fn value(file: &str, text: &str) -> Term {
    let (scope, site) = (parse_file(file).unwrap().scope(), Zipper::new(term(text)));
    let result = Reduction { site: &site, scope: &scope, strategy: Strategy::NORMAL }.fastest(&mut budget());
    result.unwrap().into_zipper(&mut budget()).unwrap().root()
}

fn read(file: &str, term: Term) -> String {
    Reader::new(parse_file(file).unwrap().scope())
        .read(&Zipper::new(term), &mut budget())
        .unwrap()
        .join(" · ")
}

fn survey(file: &str) -> Survey {
    Survey::of(System::all_in(&parse_file(file).unwrap().scope()).remove(0), &mut budget()).unwrap()
}

fn summary(verdict: Option<&Verdict>) -> String {
    let at = |case: &[(_, u64)]| case.iter().map(|(name, n)| format!(" {name}={n}")).collect::<String>();
    match verdict {
        None => "missing".to_owned(),
        Some(Verdict::Holds { cases, needs_eta }) => {
            format!("holds {cases}{}", if *needs_eta { " η" } else { "" })
        }
        Some(Verdict::Fails(counterexample)) => format!("fails{}", at(&counterexample.case)),
        Some(Verdict::Undecided { case, .. }) => format!("undecided{}", at(case)),
    }
}

fn finding(survey: &Survey, law: Law) -> String {
    summary(survey.findings.iter().find(|finding| finding.law == law).unwrap().verdict.as_ref())
}

#[test]
fn every_file_of_the_library_is_a_closed_module() {
    assert_eq!(std::fs::read_dir("library").unwrap().count(), MODULES.len());
    for module in &MODULES {
        let program =
            parse_file(&std::fs::read_to_string(format!("library/{}.lam", module.name)).unwrap()).unwrap();
        assert!(program.document.warnings.is_empty() && !module.definitions().is_empty(), "{}", module.name);
        for definition in program.document.definitions.iter() {
            let body =
                expand(&Term::variable(definition.name), &module.definitions().all(), &mut budget()).unwrap();
            assert_eq!(body.free_names(), [], "{}", definition.name);
            assert!(
                module.prefix.is_some()
                    || module.summary.split(", ").any(|name| name == definition.name.as_str())
            );
        }
    }
}

#[test]
fn the_library_does_what_its_names_say() {
    let file = "(import combinators booleans pairs lists fixed-points church)\n(let (abc: cons a (cons b (cons c nil))))";
    for (text, expected) in [
        ("S K K x", "x"),
        ("B f g x", "f (g x)"),
        ("C (W f) x y", "f y y x"),
        ("xor true (and true (or false true))", "false"),
        ("if (not false) a b", "a"),
        ("second (swap (pair a b))", "a"),
        ("first (pair a b)", "a"),
        ("head (tail abc)", "b"),
        ("tail (tail abc)", "cons c nil"),
        ("reverse (map f abc)", "cons (f c) (cons (f b) (cons (f a) nil))"),
        ("fold g z (append abc abc)", "g a (g b (g c (g a (g b (g c z)))))"),
        ("filter church-is-zero (cons 1 (cons 0 nil))", "cons 0 nil"),
        ("pair (is-nil nil) (is-nil abc)", "pair true false"),
        ("pair (Y (K a)) (pair (Z (K b)) (Theta (K c)))", "pair a (pair b c)"),
    ] {
        assert!(
            value(file, text).alpha_eq(&value(file, expected)),
            "{text} gave {}",
            show(&value(file, text))
        );
    }
}

#[test]
fn a_literal_is_in_the_files_system_unless_something_else_has_its_name() {
    for (file, text, expected) in [
        ("", "2", "λf x. f (f x)"),
        ("(numerals scott)", "1", "λz s. s (λz s. z)"),
        ("(numerals wadsworth)", "2", "λy y y x. x"),
        (&format!("(numerals t) {OWN}"), "2", "λx. x x x"),
        (&format!("(let (early: 1)) {OWN} (numerals t)"), "early", "λx. x x"),
        ("(let (2: a))", "2", "a"),
        ("", r"\2. 2", "λ2. 2"),
        ("(import booleans) (let (true: mine))", "not true", "mine (λx y. y) (λx y. x)"),
    ] {
        assert_eq!(show(&value(file, text)), expected, "{file} {text}");
    }
    assert!(value("", "123456").alpha_eq(&church(123_456)));
}

#[test]
fn expand_opens_literals_and_imports_also_inside_definitions() {
    let scope = parse_file("(import booleans) (let (d: true 1))").unwrap().scope();
    assert_eq!(show(&expand(&term("d"), &scope, &mut budget()).unwrap()), "(λx y. x) (λf x. f x)");
}

#[test]
fn a_wrong_directive_has_its_place() {
    let error = parse_file("a\n(import lists chruch)").err().unwrap();
    assert_eq!(
        (error.span.clone(), error.sentence().as_str()),
        (16..22, "The library has no \"chruch\". Did you mean church?")
    );
    assert!(parse_file("(numerals w) (numerals scott)").is_err());
    let warnings = parse_file("(numerals mine)").unwrap().document.warnings;
    assert_eq!(
        warnings[0].sentence(),
        "There is no numeral system \"mine\". Define mine-zero and mine-succ."
    );
}

#[test]
fn a_term_has_every_reading_that_fits() {
    for (file, text, expected) in [
        ("", r"\g y. g (g (g y))", "3 in church"),
        ("", r"\a b c d. d", "2 in w"),
        ("", r"\a b. a", "0 in scott · true"),
        (
            r"(let (nothing: \p q. q))",
            r"\a b. b",
            "0 in church · 0 in parigot · 0 in w · false · [] · nothing",
        ),
        ("(numerals w)", r"\a b. b", "0 in w · 0 in church · 0 in parigot · false · []"),
        (OWN, r"\a. a a a a", "3 in t"),
        ("", r"\c n. c 1 (c (\x y. x) (c a n))", "[1, true, a]"),
        ("", r"\s. s 1 (\s. s 2 (\x y. y))", "[1, 2]"),
        ("", r"\n c. c a (\n c. n)", "[a]"),
        ("", r"\s. s a b", "(a, b)"),
        ("(import combinators)", r"\a b c. a c (b c)", "S"),
        (r"(let (i: \x. x) (twice: i i))", r"(\a. a) (\b. b)", "twice"),
        ("", r"(\x. x) 2", ""),
        ("", r"\f x. f (f y)", ""),
    ] {
        assert_eq!(read(file, term(text)), expected, "{text}");
    }
}

#[test]
fn large_numerals_are_read_too() {
    assert_eq!(read("", church(54_321)), "54321 in church");
    assert_eq!(read("", value("(import binary) (numerals binary)", "binary-mul 100 123")), "12300 in binary");
    assert_eq!(read(OWN, value(&format!("{OWN} (numerals t)"), "999")), "999 in t");
}

#[test]
fn the_built_in_systems_keep_the_laws_that_they_have_operations_for() {
    for system in System::built_in() {
        let survey = Survey::of(system, &mut budget()).unwrap();
        let found: Vec<String> =
            survey.findings.iter().map(|finding| summary(finding.verdict.as_ref())).collect();
        let expected = match survey.system.prefix.as_str() {
            "w" => "holds 21,holds 21,holds 21,missing,missing,missing",
            "parigot" => "holds 11,holds 11,holds 11,holds 11,holds 66,holds 48",
            _ => "holds 21,holds 21,holds 21,holds 21,holds 441,holds 441",
        };
        assert_eq!(found.join(","), expected, "{}", survey.system.prefix);
    }
}

#[test]
fn each_broken_law_gives_its_smallest_counterexample() {
    let church =
        |more: &str| survey(&format!(r"(import church) (let (p-zero: 0) (p-succ: church-succ) {more})"));
    for (survey, law, expected) in [
        (church(r"(p-pred: \n. n)"), Law::Of(Operation::Pred), "fails n=0"),
        (
            church(r"(p-pred: \n. church-is-zero (3 church-pred n) (church-pred n) n)"),
            Law::Of(Operation::Pred),
            "fails n=3",
        ),
        (church(r"(p-pred: \n. (\x. x x) (\x. x x))"), Law::Of(Operation::Pred), "fails n=0"),
        (church(r"(p-is-zero: \n. church-is-zero (church-pred n))"), Law::Of(Operation::IsZero), "fails n=1"),
        (church(r"(p-add: \m n. n)"), Law::Of(Operation::Add), "fails m=1 n=0"),
        (church("(p-mul: church-add)"), Law::Of(Operation::Mul), "fails m=0 n=1"),
        (church(r"(p-add: \m n f x y. m f (n f x) y)"), Law::Of(Operation::Add), "holds 441 η"),
        (survey(r"(import booleans) (let (b-zero: true) (b-succ: not))"), Law::Distinct, "fails m=0 n=2"),
        (survey(r"(let (e-zero: \x. x) (e-succ: \n x y. n x y))"), Law::Distinct, "fails m=0 n=1"),
        (survey(r"(let (o-zero: \x. x x) (o-succ: \n. n n))"), Law::Normal, "fails n=1"),
        (survey(r"(import fixed-points) (let (y-zero: Y) (y-succ: \n. n))"), Law::Normal, "fails n=0"),
        (survey(r"(let (g-zero: (\x. x x x) (\x. x x x)) (g-succ: \n. n))"), Law::Normal, "undecided n=0"),
    ] {
        assert_eq!(finding(&survey, law), expected, "{}", law.statement());
    }
}

#[test]
fn steps_are_counted_in_normal_order_from_normal_forms() {
    let survey = survey(OWN);
    assert_eq!(survey.costs[0].1.as_ref().unwrap()[..3], [2, 2, 2]);
    assert_eq!(survey.numerals.iter().take(3).map(Term::size).collect::<Vec<_>>(), [2, 4, 6]);
}

#[test]
fn a_conjecture_holds_fails_or_is_undecided() {
    let scope = parse_file(OWN).unwrap().scope();
    for (text, expected) in [
        ("w-pred (w-succ n) = n for n in 0..50", "holds 51"),
        ("w-succ (w-pred n) = n for n in 1 .. 5", "holds 5"),
        ("w-succ (w-pred n) = w-pred n for n in 2..5", "fails n=2"),
        ("scott-pred 3 = 2", "holds 1"),
        ("t-succ n I = I for n in 0..9", "holds 10"),
        ("n I = I for n in 0..9 as t", "holds 10"),
        ("church-mul m n = church-add m n for m, n in 2..4", "fails m=2 n=3"),
        ("m (n f) = n (m f) for m in 0..2 and n in 0..3", "holds 12"),
        (r"let i = \x. x in i = 1", "holds 1 η"),
        ("Y f = f (Y f)", "holds 1"),
        ("Y f = x", "fails"),
        ("Omega = Omega x", "undecided"),
        (r"church-is-zero n I ((\x. x x x) (\x. x x x)) = I for n in 0..3", "undecided n=1"),
    ] {
        let conjecture = Conjecture::parse(text, &Lambda::default(), &scope).unwrap();
        let mut budget = crate::calculus::Budget::new(crate::calculus::Limits {
            steps: Some(100_000),
            time: None,
            bytes: Some(64 << 20),
        });
        assert_eq!(summary(Some(&conjecture.test(&mut budget).unwrap())), expected, "{text}");
    }
    for (text, words) in [
        ("a", "no equation"),
        ("a = (b", "never closed"),
        ("a = b for n in 2..1", "Write 1..2"),
        ("a = b for n in 2", "a range"),
        ("w-prde 1 = 0", "w-pred?"),
    ] {
        let error = Conjecture::parse(text, &Lambda::default(), &scope).err().unwrap();
        assert!(
            error.sentence().contains(words) && text.get(error.span.clone()).is_some(),
            "{text}: {}",
            error.sentence()
        );
    }
}
