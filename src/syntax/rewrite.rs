//! Writes definitions and terms back into the text that they came from.
//! Whatever didn't change stays byte for byte, and no comment is dropped.

use std::ops::Range;
use std::time::{Duration, Instant};

use rustc_hash::{FxHashMap, FxHashSet};
use similar::{Algorithm, DiffTag, capture_diff_slices_deadline};

use super::document::BlockSpan;
use super::patch::Patch;
use super::pretty::{self, Page};
use super::{Diagnostic, Document, Notation, parse_file, print};
use crate::calculus::Definition;
use crate::term::{Name, Term};

/// The new text. It is an error if that can't be read back, as when a term is too deep.
/// New terms follow the text's own notation, or else `notation`.
pub fn rewrite(
    text: &str,
    definitions: &[Definition],
    terms: &[Term],
    notation: Notation,
) -> Result<String, Diagnostic> {
    let old = parse_file(text)?;
    let notation = notation_of(text, &old).unwrap_or(notation);
    let patched = Rewriter::new(text, &old, definitions, notation).run(terms);
    if check(&patched, definitions, terms).is_ok() {
        return Ok(patched);
    }
    // Odd indentation can join what should stay apart. Then only the comments are kept.
    let comments = Patch::new(text).comments_in(0..text.len());
    let fresh = Rewriter::new(&comments, &Document::default(), definitions, notation).run(terms);
    check(&fresh, definitions, terms).map(|()| fresh)
}

/// Definitions in their blocks, as a new file would have them.
pub fn blocks_to_string(definitions: &[Definition], notation: Notation) -> String {
    Rewriter::new("", &Document::default(), definitions, notation).run(&[]).trim_end().to_owned()
}

fn check(text: &str, definitions: &[Definition], terms: &[Term]) -> Result<(), Diagnostic> {
    fn meaning(definition: &Definition) -> (Name, &Term, bool) {
        (definition.name, &definition.body, definition.block.is_recursive())
    }
    let read = parse_file(text)?;
    if read.terms == terms && read.definitions.iter().map(meaning).eq(definitions.iter().map(meaning)) {
        Ok(())
    } else {
        Err(Diagnostic::error(0..0, "the text would not read back as it is on screen"))
    }
}

fn notation_of(text: &str, document: &Document) -> Option<Notation> {
    let outline = &document.outline;
    let bodies = outline.definitions.iter().map(|spans| &spans.body).chain(&outline.terms);
    bodies.map(|span| &text[span.clone()]).find_map(|term| {
        let signs = [
            ("lambda ", Notation::Paper),
            ("λ", Notation::Unicode),
            ("->", Notation::Elsa),
            ("\\", Notation::Ascii),
        ];
        signs.into_iter().find(|(sign, _)| term.contains(sign)).map(|(_, notation)| notation)
    })
}

type Key = (Name, String);

fn key(definition: &Definition) -> Key {
    (definition.name, print::to_string(&definition.body, Notation::Ascii))
}

/// What becomes of an old item, or where a new one goes.
enum Change {
    Replace {
        old: usize,
        new: usize,
    },
    Delete(usize),
    /// After this many old items.
    Insert {
        after: usize,
        new: usize,
    },
}

/// The changes from one list to another. An item that `moves` is never replaced in its place.
fn changes<K: Eq + std::hash::Hash>(old: &[K], new: &[K], moves: impl Fn(&K) -> bool) -> Vec<Change> {
    let deadline = Instant::now() + Duration::from_secs(1);
    let mut changes = Vec::new();
    for operation in capture_diff_slices_deadline(Algorithm::Myers, old, new, Some(deadline)) {
        let (tag, mut gone, mut come) = operation.as_tag_tuple();
        if tag == DiffTag::Equal {
            continue;
        }
        while !gone.is_empty() && !come.is_empty() && !moves(&old[gone.start]) && !moves(&new[come.start]) {
            changes.push(Change::Replace { old: gone.start, new: come.start });
            (gone.start, come.start) = (gone.start + 1, come.start + 1);
        }
        changes.extend(come.map(|new| Change::Insert { after: gone.start, new }));
        changes.extend(gone.map(Change::Delete));
    }
    changes
}

struct Rewriter<'a> {
    patch: Patch<'a>,
    old: &'a Document,
    new: &'a [Definition],
    old_keys: Vec<Key>,
    new_keys: Vec<Key>,
    /// The old definitions that are still there, though perhaps elsewhere.
    survivors: FxHashMap<Key, usize>,
    notation: Notation,
}

impl<'a> Rewriter<'a> {
    fn new(text: &'a str, old: &'a Document, new: &'a [Definition], notation: Notation) -> Self {
        let (old_keys, new_keys): (Vec<Key>, Vec<Key>) =
            (old.definitions.iter().map(key).collect(), new.iter().map(key).collect());
        let wanted: FxHashSet<&Key> = new_keys.iter().collect();
        let survivors = old_keys.iter().cloned().zip(0..).filter(|(key, _)| wanted.contains(key)).collect();
        Self { patch: Patch::new(text), old, new, old_keys, new_keys, survivors, notation }
    }

    fn run(mut self, terms: &[Term]) -> String {
        self.rewrite_blocks();
        self.rewrite_terms(terms);
        self.patch.apply()
    }

    fn rewrite_blocks(&mut self) {
        let outline = &self.old.outline;
        let first_item =
            outline.blocks.first().map(|span| &span.whole).into_iter().chain(outline.terms.first());
        let top = first_item.map(|span| span.start).min();
        let mut remaining = &outline.blocks[..];
        let mut previous: Option<&BlockSpan> = None;
        let mut start = 0;
        for members in self.new.chunk_by(|a, b| a.block == b.block) {
            let (block, members) = (members[0].block, start..start + members.len());
            start = members.end;
            let position = remaining.iter().position(|span| span.block == block && !span.members.is_empty());
            if let Some(position) = position {
                remaining[..position].iter().for_each(|span| self.delete_block(span));
                self.rewrite_members(&remaining[position], members);
                (previous, remaining) = (Some(&remaining[position]), &remaining[position + 1..]);
                continue;
            }
            let text = self.block_text(members);
            match (previous, top) {
                (Some(span), _) => self.patch.insert_paragraph_after(span.whole.end, &text),
                (None, Some(top)) => self.patch.insert_paragraph_before(top, &text),
                (None, None) => self.patch.append(&text, true),
            }
        }
        remaining.iter().for_each(|span| self.delete_block(span));
    }

    fn delete_block(&mut self, span: &BlockSpan) {
        if !span.members.is_empty() {
            self.patch.delete(span.whole.clone());
        }
    }

    fn rewrite_members(&mut self, block: &BlockSpan, members: Range<usize>) {
        let spans = &self.old.outline.definitions[block.members.clone()];
        let (old_keys, new_keys) = (&self.old_keys[block.members.clone()], &self.new_keys[members.clone()]);
        let indent = self.patch.indent_at(spans[spans.len() - 1].whole.start);
        for change in changes(old_keys, new_keys, |key| self.survivors.contains_key(key)) {
            match change {
                Change::Replace { old, new } => {
                    let (definition, spans) = (&self.new[members.start + new], &spans[old]);
                    if old_keys[old].0 != definition.name {
                        self.patch.replace(spans.name.clone(), definition.name.as_str());
                    }
                    if old_keys[old].1 != new_keys[new].1 {
                        let text = self.term_text(
                            &definition.body,
                            self.patch.column_at(spans.body.start),
                            indent.len() + 3,
                        );
                        self.patch.replace(spans.body.clone(), &text);
                    }
                }
                Change::Delete(old) if self.survivors.contains_key(&old_keys[old]) => {
                    self.patch.take_with_comments(spans[old].whole.clone());
                }
                Change::Delete(old) => self.patch.delete(spans[old].whole.clone()),
                Change::Insert { after, new } => {
                    let text = self.member_text(members.start + new, &indent, true);
                    match after.checked_sub(1) {
                        Some(previous) => {
                            self.patch.insert_line_after(spans[previous].whole.end, &indent, &text)
                        }
                        None => self.patch.insert_line_before(spans[0].whole.start, &indent, &text),
                    }
                }
            }
        }
    }

    fn block_text(&self, members: Range<usize>) -> String {
        let opening = format!("({} ", self.new[members.start].block.keyword());
        let indent = " ".repeat(opening.len());
        let members: Vec<String> = members.map(|index| self.member_text(index, &indent, false)).collect();
        format!("{opening}{})", members.join(&format!("{}{indent}", self.patch.line_end())))
    }

    fn member_text(&self, index: usize, indent: &str, with_comments: bool) -> String {
        let Definition { name, body, .. } = &self.new[index];
        let Some(&old) = self.survivors.get(&self.new_keys[index]) else {
            let column = indent.len() + name.as_str().len() + 3;
            return format!("({name}: {})", self.term_text(body, column, indent.len() + 3));
        };
        let span = self.old.outline.definitions[old].whole.clone();
        self.patch.text(if with_comments { self.patch.with_comments(span) } else { span }).to_owned()
    }

    fn rewrite_terms(&mut self, terms: &[Term]) {
        let keys = |terms: &[Term]| {
            terms.iter().map(|term| print::to_string(term, Notation::Ascii)).collect::<Vec<_>>()
        };
        let spans = &self.old.outline.terms;
        for change in changes(&keys(&self.old.terms), &keys(terms), |_| false) {
            match change {
                Change::Replace { old, new } => {
                    self.patch.replace(spans[old].clone(), &self.term_text(&terms[new], 0, 2))
                }
                Change::Delete(old) => self.patch.delete(spans[old].clone()),
                Change::Insert { after, new } => {
                    let text = self.term_text(&terms[new], 0, 2);
                    match (after.checked_sub(1), spans.first()) {
                        (Some(previous), _) => self.patch.insert_line_after(spans[previous].end, "", &text),
                        (None, Some(first)) => self.patch.insert_line_before(first.start, "", &text),
                        (None, None) => self.patch.append(&text, new == 0),
                    }
                }
            }
        }
    }

    fn term_text(&self, term: &Term, first_column: usize, indent: usize) -> String {
        let page = Page { notation: self.notation, width: 100, first_column, indent, cuts_words: false };
        pretty::to_string(term, page, self.patch.line_end())
    }
}
