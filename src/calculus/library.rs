//! Names that mean something without being among the user's definitions: a prelude's, and literals.

use super::Scope;
use crate::term::{Name, Term};

/// A source of definitions. The user's own hide those of the same name.
pub trait Library: Send + Sync {
    /// Whether the name can't be a variable, so that it is an error to reach it undefined.
    fn claims(&self, name: Name) -> bool;

    /// Whether the library defines the name. This is quick.
    fn defines(&self, name: Name) -> bool;

    fn meaning(&self, name: Name, scope: &Scope) -> Option<Term>;

    /// The names to offer as completions.
    fn names(&self) -> Vec<Name>;

    /// Whether meanings use the library's names, and so are unfolded late, as `letrec` names are.
    fn is_recursive(&self) -> bool;

    /// Whether the name stays free in some meaning. If the library defines it too, it is recursive.
    fn leaves_free(&self, _name: Name) -> bool {
        false
    }

    /// The prefix of the numeral system that literals stand in, unless a scope has chosen another.
    fn system(&self) -> Option<Name> {
        None
    }
}

/// `function` applied to `start` as often as these decimal digits say. Both must be names other than `f`.
/// Past `most_written_out` the term grows with the number of digits only.
pub fn iterated(digits: &str, function: &Term, start: Term, most_written_out: u16) -> Term {
    if let Some(times) = digits.parse().ok().filter(|&times| times <= most_written_out) {
        return repeated(function, times, start);
    }
    // From the last digit on, `f` applies the function as often as that digit's place is worth.
    let [f, x] = ["f", "x"].map(Name::new);
    let place = Term::variable(f);
    let tenfold = Term::lambda(x, repeated(&place, 10, Term::variable(x)));
    let higher = |rest: Term, digit: u8| {
        Term::lambda(f, repeated(&place, u16::from(digit - b'0'), Term::apply(rest, tenfold.clone())))
    };
    Term::apply(digits.bytes().fold(Term::lambda(f, start), higher), function.clone())
}

fn repeated(function: &Term, times: u16, start: Term) -> Term {
    (0..times).fold(start, |inner, _| Term::apply(function.clone(), inner))
}
