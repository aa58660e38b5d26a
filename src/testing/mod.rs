//! What the tests of several layers share: seeded random terms, and a reference to judge them by.

pub mod reference;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::calculus::reduce::Stepper;
use crate::calculus::{self, Budget, Definition, Definitions, Limits, Order};
use crate::syntax::{self, Diagnostic, Document, Flavour, Notation, Placed, print};
use crate::term::{Constant, Name, Primitive, Term, Zipper};

/// A tenth of `cases`, or all of them if `LAMENV_LONG_TESTS` is set, as it is in `.ci/run`.
pub fn seeded(cases: u32) -> Config {
    let cases = if std::env::var_os("LAMENV_LONG_TESTS").is_some() { cases } else { cases.div_ceil(10) };
    Config { cases, rng_seed: RngSeed::Fixed(1992), failure_persistence: None, ..Config::default() }
}

pub fn samples<T>(strategy: impl Strategy<Value = T>, count: usize) -> Vec<T> {
    let mut runner = TestRunner::new(seeded(0));
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
}

pub fn parse_file(text: &str) -> Result<Document, Diagnostic> {
    Flavour::Pure.parse_file(text)
}

pub fn parse_term(text: &str) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
    Flavour::Pure.parse_term(text)
}

pub fn rewrite(
    text: &str,
    definitions: &[Definition],
    terms: &[Placed],
    notation: Notation,
) -> Result<String, Diagnostic> {
    syntax::rewrite((text, Flavour::Pure.dialect()), None, definitions, terms, notation, |plain| plain)
}

/// Each in the place of the text's term that has its position.
pub fn placed(terms: &[Term]) -> Vec<Placed> {
    terms.iter().cloned().enumerate().map(|(origin, term)| Placed::new(origin, term)).collect()
}

pub fn term(text: &str) -> Term {
    parse_term(text).unwrap().0
}

pub fn definitions(text: &str) -> Definitions {
    parse_file(text).unwrap().definitions
}

pub fn at(text: &str, path: &str) -> Zipper {
    let mut zipper = Zipper::new(term(text));
    zipper.follow(path).unwrap();
    zipper
}

pub fn show(term: &Term) -> String {
    print::to_string(term, Notation::Unicode)
}

pub fn budget() -> Budget {
    Budget::new(Limits::default())
}

/// Few names, some primed, so that captures and clashes are common.
pub fn any_name() -> impl Strategy<Value = Name> {
    prop::sample::select(vec!["x", "y", "z", "x'", "y'", "x''", "f"]).prop_map(Name::new)
}

pub fn any_term() -> impl Strategy<Value = Term> {
    any_name().prop_map(Term::variable).prop_recursive(7, 48, 2, |inner| {
        prop_oneof![
            3 => (any_name(), inner.clone()).prop_map(|(param, body)| Term::lambda(param, body)),
            3 => (inner.clone(), inner.clone()).prop_map(|(function, argument)| Term::apply(function, argument)),
            2 => (any_name(), inner.clone(), inner.clone())
                .prop_map(|(param, body, argument)| Term::apply(Term::lambda(param, body), argument)),
            1 => (any_name(), inner).prop_map(|(param, body)| Term::lambda(param, Term::apply(body, Term::variable(param)))),
        ]
    })
}

/// A term with these constants, and these primitives with or without all their arguments.
pub fn any_applied_term(literals: Vec<Constant>, primitives: Vec<Primitive>) -> impl Strategy<Value = Term> {
    let names = prop::sample::select(vec!["x", "y", "x'"]).prop_map(Name::new);
    let leaf = prop_oneof![
        6 => prop::sample::select(literals).prop_map(Term::constant),
        3 => names.clone().prop_map(Term::variable),
        1 => prop::sample::select(primitives.clone()).prop_map(|primitive| primitive.applied_to([])),
    ];
    leaf.prop_recursive(5, 40, 3, move |inner| {
        let lambda = (names.clone(), inner.clone()).prop_map(|(param, body)| Term::lambda(param, body));
        let call = (prop::sample::select(primitives.clone()), prop::collection::vec(inner.clone(), 3))
            .prop_map(|(primitive, parts)| primitive.applied_to(parts.into_iter().take(primitive.arity())));
        prop_oneof![
            5 => call,
            1 => lambda.clone(),
            2 => (lambda, inner.clone()).prop_map(|(function, argument)| Term::apply(function, argument)),
            1 => (inner.clone(), inner).prop_map(|(function, argument)| Term::apply(function, argument)),
        ]
    })
}

/// The term after one step from its root, if there is one.
pub fn stepped(term: &Term, order: Order) -> Option<Term> {
    let mut stepper = Stepper::new(Zipper::new(term.clone()), calculus::Strategy { order, eta: false });
    stepper.step(&mut budget()).unwrap().map(|_| stepper.zipper().root())
}

/// A stepper that stays where it is must take the steps of one that starts again from the root.
pub fn assert_resumes_rightly(term: &Term, order: Order) {
    let mut stepper = Stepper::new(Zipper::new(term.clone()), calculus::Strategy { order, eta: false });
    for _ in 0..20 {
        let expected = stepped(&stepper.zipper().root(), order);
        let taken = stepper.step(&mut budget()).unwrap().map(|_| stepper.zipper().root());
        assert_eq!(taken, expected, "{order:?} from {}", show(term));
    }
}

/// A term with its focus anywhere.
pub fn any_zipper() -> impl Strategy<Value = Zipper> {
    (any_term(), "[01]{0,6}").prop_map(|(term, path)| {
        let mut zipper = Zipper::new(term);
        path.chars().for_each(|digit| _ = zipper.follow(&digit.to_string()));
        zipper
    })
}

/// `λf x. f (f (… x))`
pub fn church(number: u32) -> Term {
    let [f, x] = ["f", "x"].map(Name::new);
    let function = Term::variable(f);
    Term::lambda(
        f,
        Term::lambda(x, (0..number).fold(Term::variable(x), |inner, _| Term::apply(function.clone(), inner))),
    )
}

impl std::fmt::Debug for Zipper {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(formatter, "{} in {}", show(self.focus()), show(&self.root()))
    }
}
