//! The parser and the printer that a module's syntax gives.
//!
//! `scanner.rs` offers the tokens at each place, `earley.rs` builds the forest of all parses by
//! the rules of `grammar.rs`, `filters.rs` chooses among them, and `extract.rs` makes the tree.

mod brackets;
mod earley;
mod extract;
mod filters;
mod grammar;
mod lookahead;
mod messages;
mod print;
mod scanner;

use std::ops::Range;

use rustc_hash::FxHashMap;

use grammar::Grammar;
pub use print::Printer;
use scanner::Scanner;
pub use scanner::{Atom, Pattern, PatternError, Repeat};

use super::{FunctionId, Part, Priorities, Signature, Sort, Tree};
use crate::calculus::{Budget, Halt};
use crate::syntax::Diagnostic;

/// All that one module sees.
pub struct Syntax<'a> {
    pub sorts: Vec<Sort>,
    pub functions: Vec<FunctionId>,
    pub priorities: Priorities,
    pub lexical: FxHashMap<Sort, Vec<&'a Pattern>>,
    /// The lexical sorts that yield tokens.
    pub token_sorts: Vec<Sort>,
    pub variables: Vec<&'a (Pattern, Part)>,
}

/// What makes a parser of terms one of equations. With it come variables and lexical constructors.
pub struct Extension {
    pub start: Sort,
    pub functions: Vec<FunctionId>,
    /// More lexical sorts, each with a regular expression.
    pub tokens: Vec<(Sort, &'static str)>,
}

pub struct Parser {
    grammar: Grammar,
    scanner: Scanner,
    priorities: Priorities,
}

pub struct Parsed {
    pub tree: Tree,
    /// Of each node.
    pub spans: Vec<Range<usize>>,
}

#[derive(Debug)]
pub enum ParseError {
    Syntax(Diagnostic),
    /// One for each part of the text that has several readings.
    Ambiguous(Vec<Diagnostic>),
    Halted(Halt),
}

impl From<Halt> for ParseError {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

impl Parser {
    pub fn new(
        syntax: Syntax<'_>,
        extension: Option<Extension>,
        signature: &mut Signature,
    ) -> Result<Self, PatternError> {
        let grammar = Grammar::new(&syntax, extension.as_ref(), signature);
        let scanner = Scanner::new(&grammar.terminals, &syntax)?;
        Ok(Self { grammar, scanner, priorities: syntax.priorities })
    }

    /// A term of any sort.
    pub fn parse(&self, text: &str, signature: &Signature, budget: &mut Budget) -> Result<Tree, ParseError> {
        Ok(self.parse_in(text, 0..text.len(), signature, budget)?.tree)
    }

    pub fn parse_in(
        &self,
        text: &str,
        span: Range<usize>,
        signature: &Signature,
        budget: &mut Budget,
    ) -> Result<Parsed, ParseError> {
        let text = &text[..span.end];
        match earley::parse(self, text, span.start, None, budget)? {
            Ok(forest) => extract::tree_of(&forest, self, text, signature, budget),
            Err(stuck) => {
                Err(ParseError::Syntax(messages::syntax_error(self, text, span.start, stuck.offset, budget)?))
            }
        }
    }
}
