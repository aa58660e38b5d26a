//! What the tests of several layers share: seeded random terms, and a reference to judge them by.

pub mod reference;

use proptest::prelude::*;
use proptest::strategy::ValueTree;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::calculus::{Budget, Definitions, Limits};
use crate::syntax::{Notation, parse_file, parse_term, print};
use crate::term::{Name, Term, Zipper};

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1992), failure_persistence: None, ..Config::default() }
}

pub fn samples<T>(strategy: impl Strategy<Value = T>, count: usize) -> Vec<T> {
    let mut runner = TestRunner::new(seeded(0));
    (0..count).map(|_| strategy.new_tree(&mut runner).unwrap().current()).collect()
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
