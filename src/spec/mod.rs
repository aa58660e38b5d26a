//! ASF+SDF. A user's modules (`module/`) give a parser and a printer (`parser/`) and a rewriter (`rewriter/`).
//! `docs/specifications.md` describes the language.

mod engine;
mod equation;
pub mod explain;
mod generator;
pub mod law;
mod matching;
pub mod module;
pub mod parser;
pub mod rec;
pub mod rewriter;
mod signature;
mod sources;
#[cfg(test)]
mod tests;
mod tree;
mod vocabulary;

pub use crate::term::{Part, Sort};
pub use engine::{Engine, Firing};
pub use equation::{Condition, Equation};
pub use signature::{Associativity, Function, FunctionId, Kind, Priorities, Signature};
pub use sources::{Edits, Mistake, Source, Sources, plain_text};
pub use tree::{NodeId, Symbol, Tree, Variable, Width};
pub use vocabulary::{Unknown, Vocabulary};

use parser::{Parser, Printer, Syntax};

/// A module with all that it imports.
pub struct Specification {
    pub name: String,
    pub signature: Signature,
    pub equations: Vec<Equation>,
    pub syntax: Syntax,
    /// Of the terms that may be typed in the module.
    pub parser: Parser,
}

impl Specification {
    pub fn printer(&self) -> Printer<'_> {
        Printer::new(&self.signature, Some(&self.parser))
    }
}
