//! The public interface. Whatever is here is promised for every later release, so there is little.

use std::fmt;
use std::str::FromStr;

use crate::calculus::reduce::Stepper;
use crate::calculus::{Budget, Halt, Limits, Scope, Strategy};
use crate::machine::Reduction;
use crate::syntax::{Flavour, Notation, print};
use crate::term::{self, Zipper};

/// A λ-term, with its writer's names. Cloning is cheap, and `==` compares names too.
///
/// It is parsed from any of the `.lam` notations, and displayed in the `unicode` one.
///
/// ```
/// let term: lamenv::Term = "lambda f x . f x".parse()?;
/// assert_eq!(term.to_string(), "λf x. f x");
/// # Ok::<(), lamenv::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq)]
pub struct Term(term::Term);

/// Why there is no term.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// The text is no term.
    #[error("{line}:{column}: {message}")]
    #[non_exhaustive]
    Syntax {
        /// From 1.
        line: usize,
        /// From 1, in characters.
        column: usize,
        /// What is wrong, in a user's words.
        message: String,
    },
    /// The reduction came back to where it was before.
    #[error("the term has no normal form")]
    NoNormalForm,
    /// The reduction took too many steps, or more than 2 GiB.
    #[error("no result within the limits")]
    Limit,
}

fn halted(halt: Halt) -> Error {
    if matches!(halt, Halt::Endless(_)) { Error::NoNormalForm } else { Error::Limit }
}

impl Term {
    /// Contracts the leftmost-outermost β-redex; `None` if the term is in normal form.
    ///
    /// ```
    /// let term: lamenv::Term = r"(\x y. x) y".parse()?;
    /// assert_eq!(term.step()?, Some(r"\y'. y".parse()?));
    /// # Ok::<(), lamenv::Error>(())
    /// ```
    pub fn step(&self) -> Result<Option<Self>, Error> {
        let mut budget = Budget::new(Limits::default());
        let mut stepper = Stepper::new(Zipper::new(self.0.clone()), Strategy::NORMAL);
        let step = stepper.step(&mut budget).map_err(halted)?;
        step.map(|_| Self::admitted(stepper.zipper(), &budget)).transpose()
    }

    /// The β-normal form, if it is reached within `max_steps`. Long reductions share work,
    /// and may then take fewer steps than [`Term::step`] would.
    ///
    /// ```
    /// let omega: lamenv::Term = r"(\x. x x) (\x. x x)".parse()?;
    /// assert_eq!(omega.normalise(1_000), Err(lamenv::Error::NoNormalForm));
    /// # Ok::<(), lamenv::Error>(())
    /// ```
    pub fn normalise(&self, max_steps: u64) -> Result<Self, Error> {
        let mut budget = Budget::new(Limits { steps: Some(max_steps), ..Limits::default() });
        let reduction = Reduction {
            site: &Zipper::new(self.0.clone()),
            scope: &Scope::default(),
            strategy: Strategy::NORMAL,
        };
        let zipper = reduction
            .fastest(&mut budget)
            .and_then(|result| result.into_zipper(&mut budget))
            .map_err(halted)?;
        Self::admitted(&zipper, &budget)
    }

    /// Whether the terms differ at most in the names of their bound variables.
    ///
    /// ```
    /// let identity: lamenv::Term = r"\x. x".parse()?;
    /// assert!(identity.alpha_eq(&r"\y. y".parse()?));
    /// # Ok::<(), lamenv::Error>(())
    /// ```
    pub fn alpha_eq(&self, other: &Self) -> bool {
        self.0.alpha_eq(&other.0)
    }

    fn admitted(zipper: &Zipper, budget: &Budget) -> Result<Self, Error> {
        budget.admit_result(zipper).map(|()| Self(zipper.root())).map_err(halted)
    }
}

impl FromStr for Term {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        Flavour::Pure.parse_term(text).map(|(term, _)| Self(term)).map_err(|error| {
            let (line, column) = error.position(text);
            Error::Syntax { line, column, message: error.message }
        })
    }
}

impl fmt::Display for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.pad(&print::to_string(&self.0, Notation::Unicode))
    }
}

impl fmt::Debug for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}
