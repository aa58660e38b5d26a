//! Edits that turn a text's list of items into another, each item on lines of its own.

use std::hash::Hash;
use std::ops::Range;

use rustc_hash::{FxHashMap, FxHashSet};

use super::changes::{Change, changes};
use super::patch::Patch;
use super::{Document, Notation, print};
use crate::calculus::Definition;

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
        let Some(first) = spans.first() else { return 0..new.len() };
        let [was_there, is_there] = [old, new].map(|keys| keys.iter().collect::<FxHashSet<_>>());
        let changes = changes(old, new, |key| was_there.contains(key) && is_there.contains(key));
        let mut going: FxHashMap<&K, usize> = changes
            .iter()
            .filter_map(
                |change| if let Change::Delete(index) = *change { Some((&old[index], index)) } else { None },
            )
            .collect();
        let mut moved = FxHashSet::default();
        for change in &changes {
            let Change::Insert { after, new: index } = *change else { continue };
            let text = match going.remove(&new[index]) {
                Some(origin) => {
                    let span = self.with_comments(spans[origin].clone());
                    moved.insert(origin);
                    self.take(span.clone());
                    self.text(span).to_owned()
                }
                None => text_of(index),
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
        text_of: impl Fn(&Definition) -> String,
    ) {
        let keys = |list: &[Definition]| -> Vec<_> {
            list.iter()
                .map(|definition| (definition.name, print::to_string(&definition.body, Notation::Ascii)))
                .collect()
        };
        let spans: Vec<_> = old.outline.definitions.iter().map(|spans| spans.whole.clone()).collect();
        let left =
            self.rewrite_list(&spans, &keys(&old.definitions), &keys(new), "", |index| text_of(&new[index]));
        let text = new[left].iter().map(&text_of).collect::<Vec<_>>().join(self.line_end());
        match top {
            _ if text.is_empty() => {}
            Some(top) => self.insert_paragraph_before(self.with_comments(top..top).start, &text),
            None => self.append(&text, true),
        }
    }
}
