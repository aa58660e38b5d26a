//! One line of an explanation, and where two terms differ.

use std::cell::Cell;

use unicode_width::UnicodeWidthStr;

use crate::syntax::pretty::{self, Page};
use crate::syntax::{Excerpt, Notation};
use crate::term::{Direction, Side, Term, Zipper};

const USUAL_WIDTH: usize = 200;
/// What a node takes in print, as a rule.
const NODE_WIDTH: usize = 3;

#[derive(Clone)]
pub enum Note {
    Words(String),
    Term {
        label: &'static str,
        term: Term,
    },
    /// The focus is what the reader should look at.
    Marked {
        label: &'static str,
        place: Zipper,
    },
}

impl Note {
    pub fn words(text: impl Into<String>) -> Self {
        Self::Words(text.into())
    }

    /// For a table's cell, where nothing can be marked: each term stands in quotes, after its label.
    pub fn in_one_line(notes: &[Self]) -> String {
        let quoted = |label: &str, term: &Term| {
            format!(
                "{label} \"{}\"",
                pretty::abridged(term, Notation::Elsa, (USUAL_WIDTH / NODE_WIDTH) as u32)
            )
            .trim_start()
            .to_owned()
        };
        let run = |notes: &[Self]| {
            let parts = notes.iter().map(|note| match note {
                Self::Words(text) => text.clone(),
                Self::Term { label, term } => quoted(label, term),
                Self::Marked { label, place } => quoted(label, &place.root()),
            });
            parts.collect::<Vec<_>>().join(", ") + if matches!(notes[0], Self::Words(_)) { "" } else { "." }
        };
        let are_terms = |a: &Self, b: &Self| !matches!(a, Self::Words(_)) && !matches!(b, Self::Words(_));
        notes.chunk_by(are_terms).map(run).collect::<Vec<_>>().join(" ")
    }

    /// Its text, with a line of carets under what is marked.
    pub fn lines(&self) -> Vec<String> {
        self.lines_within(USUAL_WIDTH)
    }

    /// A term is cut to about this width.
    pub fn lines_within(&self, width: usize) -> Vec<String> {
        let (label, place) = match self {
            Self::Words(text) => return vec![text.clone()],
            Self::Term { label, term } => (label, Zipper::new(term.clone())),
            Self::Marked { label, place } => (label, place.clone()),
        };
        let page = Page::unbroken(Notation::Elsa);
        let mut text = format!("  {label:<11}");
        let mut carets = " ".repeat(text.len());
        for fragment in
            pretty::lay_out(&Excerpt::around(&place, (width / NODE_WIDTH).max(1) as u32, &[]), page)
                .iter()
                .flatten()
        {
            text += fragment.text;
            carets += &if fragment.is_in(place.extent()) { "^" } else { " " }.repeat(fragment.text.width());
        }
        match self {
            Self::Marked { .. } => vec![text, carets.trim_end().to_owned()],
            _ => vec![text],
        }
    }
}

/// Whether the names of bound variables count.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Names {
    Matter,
    DontMatter,
}

/// How many nodes agree, read from the start.
pub(super) fn agreement(left: &Term, right: &Term, names: Names) -> usize {
    match names {
        Names::Matter => left.labels().zip(right.labels()).take_while(|(a, b)| a == b).count(),
        Names::DontMatter => left.tokens().zip(right.tokens()).take_while(|(a, b)| a == b).count(),
    }
}

/// Both terms, each with its focus where they first differ.
pub(super) fn first_difference(left: &Term, right: &Term, names: Names) -> [Zipper; 2] {
    let agreed = agreement(left, right, names);
    let mut places = [left, right].map(|term| {
        let passed = Cell::new(0);
        let is_there = |_: &Term| passed.replace(passed.get() + 1) == agreed;
        Zipper::find_in(term.clone(), Direction::Forward, &|_| true, &is_there)
            .unwrap_or_else(|| Zipper::new(term.clone()))
    });
    // One application has more arguments than the other, which shows best on the whole of it.
    if places.iter().any(|place| place.focus().as_application().is_some()) {
        for place in &mut places {
            while place.side() == Some(Side::Function) && place.up() {}
        }
    }
    places
}
