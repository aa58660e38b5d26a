//! Innermost rewriting. `compile.rs` turns the equations into the instructions of `code.rs`, and
//! `quick.rs` and `run.rs` run those on the heap of `heap.rs`.

mod code;
mod compile;
mod equations;
mod heap;
mod lists;
mod quick;
mod run;
mod transfer;

use code::Program;
pub use compile::specificity;
use run::Machine;

use super::{Equation, NodeId, Signature, Tree};
use crate::calculus::{Budget, Halt};

pub struct Rewriter(Program);

/// One use of an equation.
pub struct Rewrite<'a> {
    pub equation: &'a Equation,
    /// It holds the two nodes below.
    pub tree: Tree,
    pub redex: NodeId,
    /// The right side with its variables filled in, before it is rewritten in its turn.
    pub reduct: NodeId,
    /// How many conditions are being tried, one inside the other.
    pub depth: usize,
}

pub type Observer<'a> = &'a mut dyn FnMut(Rewrite<'_>) -> Result<(), Halt>;

/// An equation, by its tag, that needs more than 65,535 registers.
#[derive(Debug)]
pub struct TooLarge(pub String);

impl Rewriter {
    pub fn new(signature: &Signature, equations: &[Equation]) -> Result<Self, TooLarge> {
        compile::program(signature, equations).map(Self)
    }

    /// `term` has no variable. Each rewrite is a step of the budget.
    pub fn normal_form(
        &self,
        term: &Tree,
        observer: Option<Observer<'_>>,
        budget: &mut Budget,
    ) -> Result<Tree, Halt> {
        Machine::new(&self.0, observer, budget).normal_form(term)
    }
}
