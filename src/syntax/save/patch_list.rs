//! Edits that turn a text's list of items into another, each item on lines of its own.

use std::hash::Hash;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::changes::{Change, changes, changes_upwards, in_both};
use super::patch::Patch;
use crate::calculus::Definition;
use crate::syntax::StepText;
use crate::syntax::{Document, Notation, print};
use crate::term::{Name, Term};

/// A term to save, and which of the file's terms it came from. A position past the last means a new term.
#[derive(Clone)]
pub struct Placed {
    pub origin: usize,
    pub term: Term,
    pub system: Option<Name>,
    pub steps: Vec<StepText>,
}

#[cfg(test)]
impl Placed {
    pub fn new(origin: usize, term: Term) -> Self {
        Self { origin, term, system: None, steps: Vec::new() }
    }
}

/// What is written for an item that moves.
#[derive(Clone, Copy, PartialEq)]
pub enum Moved {
    OwnText,
    /// The item is printed anew, since its old text would mean something else in the new place.
    NewText,
}

impl Patch<'_> {
    /// Items are the same if their keys are, and one that moves takes its text and comments along.
    /// If there is no old item to put them next to, the new ones are left to the caller.
    pub fn rewrite_list<K: Eq + Hash>(
        &mut self,
        spans: &[Range<usize>],
        old: &[K],
        new: &[K],
        indent: &str,
        text_of: impl Fn(usize) -> String,
    ) -> Range<usize> {
        self.change_list(
            changes(old, new, in_both(old, new)),
            spans,
            [old, new],
            (indent, Moved::OwnText),
            |_| None,
            text_of,
        )
    }

    /// Each term stays in its place, among the comments and commands around it, whatever it has become.
    /// `text_of` is told where the old text is, if there is one. New terms may be left to the caller, as above.
    pub fn rewrite_terms(
        &mut self,
        spans: &[Range<usize>],
        old: &[Term],
        new: &[Placed],
        text_of: impl Fn(&Term, Option<usize>) -> String,
    ) -> Range<usize> {
        let update = |patch: &mut Self, placed: &Placed| {
            if placed.term != old[placed.origin] {
                patch.replace(spans[placed.origin].clone(), &text_of(&placed.term, Some(placed.origin)));
            }
        };
        self.rewrite_placed(spans, new, update, |placed| text_of(&placed.term, None))
    }

    /// The same where `update` patches each item that stays, and `text_of` writes each new one.
    pub fn rewrite_placed(
        &mut self,
        spans: &[Range<usize>],
        new: &[Placed],
        update: impl Fn(&mut Self, &Placed),
        text_of: impl Fn(&Placed) -> String,
    ) -> Range<usize> {
        let mut passed = 0;
        let mut origin = |(index, placed): (usize, &Placed)| {
            if !(passed..spans.len()).contains(&placed.origin) {
                return spans.len() + index;
            }
            passed = placed.origin + 1;
            update(self, placed);
            placed.origin
        };
        let origins: Vec<usize> = new.iter().enumerate().map(&mut origin).collect();
        let positions: Vec<usize> = (0..spans.len()).collect();
        self.rewrite_list(spans, &positions, &origins, "", |index| text_of(&new[index]))
    }

    fn change_list<K: Eq + Hash>(
        &mut self,
        changes: Vec<Change>,
        spans: &[Range<usize>],
        [old, new]: [&[K]; 2],
        (indent, as_moved): (&str, Moved),
        name_of: impl Fn(&K) -> Option<Name>,
        text_of: impl Fn(usize) -> String,
    ) -> Range<usize> {
        let Some(first) = spans.first() else { return 0..new.len() };
        let mut going: FxHashMap<&K, usize> = changes
            .iter()
            .filter_map(
                |change| if let Change::Delete(index) = *change { Some((&old[index], index)) } else { None },
            )
            .collect();
        let stays = in_both(old, new);
        let mut edited: FxHashMap<Name, usize> = going
            .iter()
            .filter(|(key, _)| !stays(key))
            .filter_map(|(key, &index)| Some((name_of(key)?, index)))
            .collect();
        let mut moved = FxHashSet::default();
        for change in &changes {
            let Change::Insert { after, new: index } = *change else { continue };
            let text = match going.remove(&new[index]).filter(|_| as_moved == Moved::OwnText) {
                Some(origin) => {
                    let span = self.with_comments(spans[origin].clone());
                    moved.insert(origin);
                    self.take(span.clone());
                    self.text(span).to_owned()
                }
                // One that was edited too is printed anew, under its comments.
                None => match name_of(&new[index])
                    .and_then(|name| edited.remove(&name))
                    .filter(|_| as_moved == Moved::OwnText)
                {
                    Some(origin) => {
                        let span = self.with_comments(spans[origin].clone());
                        moved.insert(origin);
                        self.take(span.clone());
                        self.comments_in(span) + &text_of(index)
                    }
                    None => text_of(index),
                },
            };
            match after.checked_sub(1) {
                Some(previous) => self.insert_line_after(spans[previous].end, indent, &text),
                None => self.insert_line_before(first.start, indent, &text),
            }
        }
        for change in changes {
            match change {
                Change::Replace { old, new } => self.replace(spans[old].clone(), &text_of(new)),
                Change::Delete(old) if !moved.contains(&old) => self.delete(spans[old].clone(), &[]),
                _ => {}
            }
        }
        0..0
    }

    /// For a language whose definitions stand in no blocks. The first ones go before `top`, or else last.
    pub fn rewrite_definitions(
        &mut self,
        old: &Document,
        new: &[Definition],
        top: Option<usize>,
        moved: Moved,
        text_of: impl Fn(&Definition) -> String,
    ) {
        let keys = |list: &[Definition]| -> Vec<_> {
            list.iter()
                .map(|definition| (definition.name, print::to_string(&definition.body, Notation::Ascii)))
                .collect()
        };
        let spans: Vec<_> = old.outline.definitions.iter().map(|spans| spans.whole.clone()).collect();
        let (was, is) = (keys(&old.definitions), keys(new));
        let left = self.change_list(
            changes_upwards(&was, &is),
            &spans,
            [&was, &is],
            ("", moved),
            |key| Some(key.0),
            |index| text_of(&new[index]),
        );
        let text = new[left].iter().map(&text_of).collect::<Vec<_>>().join(self.line_end());
        match top {
            _ if text.is_empty() => {}
            Some(top) => self.insert_paragraph_before(self.with_comments(top..top).start, &text),
            None => self.append(&text, true),
        }
    }
}
