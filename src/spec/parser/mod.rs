//! The parser and the printer that a module's syntax gives.
//!
//! `scanner.rs` offers the tokens at each place, `earley.rs` builds the forest of all parses by
//! the rules of `grammar.rs`, `filters.rs` chooses among them, and `extract.rs` makes the tree.

mod brackets;
mod dead_ends;
mod earley;
mod extract;
mod filters;
mod grammar;
mod lookahead;
mod messages;
mod print;
mod scanner;
mod shaper;

use std::ops::Range;

use rustc_hash::FxHashMap;

use grammar::{Grammar, Spelling};
pub use print::Printer;
use scanner::Scanner;
pub use scanner::{Atom, BAR, Pattern, PatternError, Repeat};
pub use shaper::notation_of;

use super::{FunctionId, Part, Priorities, Signature, Sort, Tree};
use crate::calculus::{Budget, Halt, Limits};
use crate::syntax::Diagnostic;

/// All that one module sees.
#[derive(Clone)]
pub struct Syntax {
    pub sorts: Vec<Sort>,
    pub functions: Vec<FunctionId>,
    pub priorities: Priorities,
    pub lexical: FxHashMap<Sort, Vec<Pattern>>,
    /// The lexical sorts that yield tokens.
    pub token_sorts: Vec<Sort>,
    pub variables: Vec<(Pattern, Part)>,
}

/// What makes a parser of terms one of equations. With it come variables and lexical constructors.
pub struct Extension {
    /// What a whole text may be.
    pub starts: Vec<Sort>,
    pub functions: Vec<FunctionId>,
    /// More lexical sorts, each with a regular expression.
    pub tokens: Vec<(Sort, &'static str)>,
}

pub struct Parser {
    grammar: Grammar,
    scanner: Scanner,
    priorities: Priorities,
}

/// What is to be parsed: a text from `start` on, as a term for `slot`, or of any sort.
#[derive(Clone, Copy)]
pub struct Passage<'a> {
    pub text: &'a str,
    pub start: usize,
    pub slot: Option<&'a Part>,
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

impl ParseError {
    /// The first mistake. `whole` is the text's place.
    pub fn into_diagnostic(self, whole: Range<usize>) -> Diagnostic {
        match self {
            Self::Syntax(error) => error,
            Self::Ambiguous(mut errors) => errors.swap_remove(0),
            Self::Halted(halt) => {
                let limit =
                    if matches!(halt, Halt::Memory(_) | Halt::OutOfMemory) { "memory" } else { "time" };
                Diagnostic::limit(whole, format!("this can't be parsed within the {limit} limit"))
                    .with_help("it may be very ambiguous; add brackets or priorities")
            }
        }
    }
}

impl Parser {
    pub fn new(
        syntax: &Syntax,
        extension: Option<Extension>,
        signature: &mut Signature,
    ) -> Result<Self, PatternError> {
        let grammar = Grammar::new(syntax, extension.as_ref(), signature);
        let scanner = Scanner::new(&grammar.terminals, syntax)?;
        Ok(Self { grammar, scanner, priorities: syntax.priorities.clone() })
    }

    /// A term for this slot, or of any sort.
    pub fn parse(
        &self,
        text: &str,
        slot: Option<&Part>,
        signature: &Signature,
        budget: &mut Budget,
    ) -> Result<Tree, ParseError> {
        Ok(self.parse_in(Passage { text, start: 0, slot }, signature, budget)?.tree)
    }

    pub fn parse_in(
        &self,
        passage: Passage<'_>,
        signature: &Signature,
        budget: &mut Budget,
    ) -> Result<Parsed, ParseError> {
        match earley::parse(self, passage, None, budget)? {
            Ok(forest) => extract::tree_of(&forest, self, passage.text, signature, budget),
            Err(stuck) => {
                Err(ParseError::Syntax(messages::syntax_error(self, passage, stuck.offset, budget)?))
            }
        }
    }

    /// Those of the texts that are a token of this sort, and no keyword.
    pub fn tokens_among(
        &self,
        texts: impl Iterator<Item = String>,
        sort: Sort,
    ) -> impl Iterator<Item = String> {
        let is_wanted = move |token: &scanner::Token| {
            self.grammar.terminals[token.terminal.index()].spelling == Spelling::Sort(sort)
        };
        let (mut scan, mut tokens) = (self.scanner.scan(), Vec::new());
        texts.filter(move |text| {
            let start = scan.tokens_at(text.as_bytes(), 0, &mut tokens, &mut Budget::new(Limits::default()));
            start == Ok(0) && tokens.iter().any(|token| token.end == text.len() && is_wanted(token))
        })
    }
}
