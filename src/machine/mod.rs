//! The fast normaliser: compile, evaluate with sharing, read back.
//!
//! It is a lazy push/enter machine with flat closures, which goes on under lambdas. `docs/machine.md` describes it.

mod code;
mod compile;
mod equality;
mod force;
mod heap;
pub mod io;
mod loops;
mod naming;
mod normal_form;
mod normalise;
mod read_back;
mod recursion;
mod run;
mod stack;
#[cfg(test)]
mod tests;
pub mod window;
mod word;

pub use equality::{
    Equality, compare, have_common_reduct, normal_form_if_any, normal_form_within, normalises_to, without_eta,
};
pub use normal_form::NormalForm;
pub use normalise::{EXACT_WORK, Normalised, Reduction};

use crate::calculus::{Budget, Halt, Scope};
use crate::term::Term;

/// The β-normal form of a term, whose free names mean what `scope` says.
pub fn normal_form(term: &Term, scope: &Scope, budget: &mut Budget) -> Result<NormalForm, Halt> {
    read_back::normal_form(compile::compile(term, scope, budget)?, Sizes::TUNED, &mut |_| Ok(()), budget)
}

/// How much the machine does between collections.
#[derive(Clone, Copy)]
struct Sizes {
    /// About the words that the nursery and the stack grow by between two minor collections.
    fuel: usize,
    /// The least growth of the old generation, in words, between two major collections.
    old_growth: usize,
}

impl Sizes {
    const TUNED: Self = Self { fuel: 1 << 18, old_growth: 1 << 19 };
    /// For thousands of short runs, where clearing the nursery would take longer than they do.
    const SMALL: Self = Self { fuel: 1 << 14, ..Self::TUNED };
}

/// Grows a vector, or says that the system has no more to give.
fn reserve<T>(vector: &mut Vec<T>, more: usize) -> Result<(), Halt> {
    vector.try_reserve(more).map_err(|_| Halt::OutOfMemory)
}
