//! Results on standard output, one a line, in the notation that was asked for.

use std::io::{BufWriter, Write};

use super::output::Stdout;
use super::problem::{Exit, Problem};
use crate::lang::Language;
use crate::machine::NormalForm;
use crate::syntax::{Notation, print};
use crate::term::{Facts, Label, Name, Term, Token};

use crate::calculus::combinators::to_combinators;
use crate::calculus::{Budget, Halt};

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub enum Style {
    /// λf x. f x
    #[default]
    Unicode,
    /// \f x. f x
    Ascii,
    /// lambda f x . f x
    Paper,
    /// \f x -> f x
    Elsa,
    /// λ λ 1 0
    DeBruijn,
    /// Binary λ-calculus, for closed terms
    Blc,
    /// S (K S) K
    Ski,
}

pub struct Printer {
    style: Style,
    pub notation: Notation,
    /// What follows the term on its line.
    pub comment: String,
}

impl Printer {
    pub fn new(style: Style, language: &dyn Language) -> Self {
        let plain = match style {
            Style::Ascii => Notation::Ascii,
            Style::Paper => Notation::Paper,
            Style::Elsa => Notation::Elsa,
            _ => Notation::Unicode,
        };
        // The plain notations have no way to write a primitive.
        let notation = if language.features().primitives { language.notation(plain) } else { plain };
        Self { style, notation, comment: String::new() }
    }

    /// Whether it can print a normal form without making a term of it.
    pub fn streams(&self) -> bool {
        !matches!(self.style, Style::Ski)
    }

    /// The term as it is to be printed.
    pub fn translated(&self, term: Term, budget: &mut Budget) -> Result<Term, Halt> {
        if self.streams() { Ok(term) } else { to_combinators(&term, budget) }
    }

    pub fn term(&mut self, term: &Term) -> Result<(), Problem> {
        self.check_closed(|| {
            term.free_names()
                .first()
                .map(|&name| Some(name))
                .or(term.has(Facts::HOLE | Facts::CONSTANT).then_some(None))
        })?;
        self.line(term.size(), || term.labels(), || term.tokens())
    }

    pub fn normal_form(&mut self, form: &NormalForm) -> Result<(), Problem> {
        self.check_closed(|| form.first_free())?;
        self.line(form.size(), || form.labels(), || form.tokens())
    }

    /// `first_free` finds a free variable, or a hole, which has no name.
    fn check_closed(&self, first_free: impl FnOnce() -> Option<Option<Name>>) -> Result<(), Problem> {
        let Some(free) = matches!(self.style, Style::Blc).then(first_free).flatten() else { return Ok(()) };
        let cause = free.map_or_else(
            || "this one has a hole or a constant".to_owned(),
            |name| format!("\"{name}\" is free in this one"),
        );
        Err(Problem::with_help(
            Exit::WrongInput,
            format!("blc is for closed terms, and {cause}"),
            Some("use --notation de-bruijn"),
        ))
    }

    fn line<'a, L, T>(
        &mut self,
        nodes: u32,
        labels: impl FnOnce() -> L,
        tokens: impl FnOnce() -> T,
    ) -> Result<(), Problem>
    where
        L: Iterator<Item = Label<'a>>,
        T: Iterator<Item = Token<'a>>,
    {
        // A large buffer would take longer to make than a small term takes to print.
        let (notation, out) =
            (self.notation, &mut BufWriter::with_capacity(64 * nodes.min(1 << 10) as usize, Stdout));
        let written = match self.style {
            Style::DeBruijn => print::write_de_bruijn(out, tokens()),
            Style::Blc => print::write_blc(out, tokens()),
            _ => print::write_named(out, labels(), notation),
        };
        written
            .and_then(|()| writeln!(out, "{}", self.comment))
            .and_then(|()| out.flush())
            .map_err(Problem::unwritable)
    }
}
