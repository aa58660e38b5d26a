//! What differs between a text's definitions and the new ones: what stays, changes, moves, comes or goes.

use std::hash::Hash;
use std::ops::Range;
use std::time::{Duration, Instant};

use rustc_hash::{FxHashMap, FxHashSet};
use similar::{Algorithm, DiffOp, DiffTag, capture_diff_slices_deadline};

use crate::calculus::Definition;
use crate::syntax::read::document::BlockSpan;
use crate::syntax::{Document, Notation, print};
use crate::term::{Name, NameMap};

/// What becomes of an old item, or where a new one goes.
pub enum Change {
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

/// A test for whether an item is in both lists.
pub fn in_both<'a, K: Eq + Hash>(old: &'a [K], new: &'a [K]) -> impl Fn(&K) -> bool {
    let [was_there, is_there] = [old, new].map(|keys| keys.iter().collect::<FxHashSet<_>>());
    move |key| was_there.contains(key) && is_there.contains(key)
}

/// The changes from one list to another. An item that `moves` is never replaced in its place.
pub fn changes<K: Eq + Hash>(old: &[K], new: &[K], moves: impl Fn(&K) -> bool) -> Vec<Change> {
    let deadline = Instant::now() + Duration::from_secs(1);
    let operations = capture_diff_slices_deadline(Algorithm::Myers, old, new, Some(deadline));
    let differing = operations.iter().map(DiffOp::as_tag_tuple).filter(|(tag, ..)| *tag != DiffTag::Equal);
    changes_in(differing.map(|(_, gone, come)| (gone, come)), [old, new], moves)
}

/// Like [`changes`], but an item only ever moves up. So a definition stays before all that it was before.
pub fn changes_upwards<K: Eq + Hash>(old: &[K], new: &[K]) -> Vec<Change> {
    let mut positions: FxHashMap<&K, Vec<usize>> = FxHashMap::default();
    old.iter().enumerate().for_each(|(position, key)| positions.entry(key).or_default().push(position));
    let (mut gaps, mut kept) = (Vec::new(), (old.len(), new.len()));
    for (index, key) in new.iter().enumerate().rev() {
        let Some(positions) = positions.get(key) else { continue };
        if let Some(&position) = positions[..positions.partition_point(|&own| own < kept.0)].last() {
            gaps.push((position + 1..kept.0, index + 1..kept.1));
            kept = (position, index);
        }
    }
    gaps.push((0..kept.0, 0..kept.1));
    changes_in(gaps.into_iter().rev(), [old, new], in_both(old, new))
}

/// Each gap is a run of old items, and the new ones that come instead.
fn changes_in<K>(
    gaps: impl Iterator<Item = (Range<usize>, Range<usize>)>,
    [old, new]: [&[K]; 2],
    moves: impl Fn(&K) -> bool,
) -> Vec<Change> {
    let mut changes = Vec::new();
    for (mut gone, mut come) in gaps {
        while !gone.is_empty() && !come.is_empty() && !moves(&old[gone.start]) && !moves(&new[come.start]) {
            changes.push(Change::Replace { old: gone.start, new: come.start });
            (gone.start, come.start) = (gone.start + 1, come.start + 1);
        }
        changes.extend(come.map(|new| Change::Insert { after: gone.start, new }));
        changes.extend(gone.map(Change::Delete));
    }
    changes
}

pub enum BlockChange<'a> {
    /// The changes count from the block's first member, which in the new list is `first_new`.
    Keep {
        span: &'a BlockSpan,
        first_new: usize,
        changes: Vec<Change>,
    },
    Delete(&'a BlockSpan),
    Insert {
        members: Range<usize>,
        after: Option<&'a BlockSpan>,
    },
}

#[derive(Default)]
pub struct Plan<'a> {
    pub blocks: Vec<BlockChange<'a>>,
    /// For each definition that has moved: its new position, and its old one.
    pub origins: FxHashMap<usize, usize>,
    pub moved: FxHashSet<usize>,
}

type Key = (Name, String);

impl<'a> Plan<'a> {
    pub fn new(old: &'a Document, new: &[Definition]) -> Self {
        let key =
            |definition: &Definition| (definition.name, print::to_string(&definition.body, Notation::Ascii));
        let [old_keys, new_keys] =
            [&old.definitions[..], new].map(|list| list.iter().map(key).collect::<Vec<Key>>());
        let survives = in_both(&old_keys, &new_keys);

        let mut plan = Self::default();
        let filled: Vec<&BlockSpan> =
            old.outline.blocks.iter().filter(|span| !span.members.is_empty()).collect();
        let (mut passed, mut start) = (0, 0);
        for members in new.chunk_by(|a, b| a.block == b.block) {
            let (block, members) = (members[0].block, start..start + members.len());
            start = members.end;
            // Without brackets, a `letrec` has room for one definition only.
            let has_room = |span: &BlockSpan| !span.is_plain || !block.is_recursive() || members.len() == 1;
            let Some(skipped) =
                filled[passed..].iter().position(|span| span.block == block && has_room(span))
            else {
                plan.blocks.push(BlockChange::Insert { members, after: filled[..passed].last().copied() });
                continue;
            };
            plan.blocks.extend(filled[passed..passed + skipped].iter().map(|span| BlockChange::Delete(span)));
            let span = filled[passed + skipped];
            let changes = changes(&old_keys[span.members.clone()], &new_keys[members.clone()], &survives);
            plan.blocks.push(BlockChange::Keep { span, first_new: members.start, changes });
            passed += skipped + 1;
        }
        plan.blocks.extend(filled[passed..].iter().map(|span| BlockChange::Delete(span)));
        plan.find_moves(&old_keys, &new_keys);
        plan
    }

    /// Pairs each inserted definition with an equal one that is deleted, or else with one of its name.
    fn find_moves(&mut self, old_keys: &[Key], new_keys: &[Key]) {
        let (mut going, mut coming) = (Vec::new(), Vec::new());
        for block in &self.blocks {
            match block {
                BlockChange::Delete(span) => going.extend(span.members.clone()),
                BlockChange::Insert { members, .. } => coming.extend(members.clone()),
                BlockChange::Keep { span, first_new, changes } => {
                    changes.iter().for_each(|change| match change {
                        Change::Delete(old) => going.push(span.members.start + old),
                        Change::Insert { new, .. } => coming.push(first_new + new),
                        Change::Replace { .. } => {}
                    })
                }
            }
        }
        let mut going: FxHashMap<&Key, usize> = going.into_iter().map(|old| (&old_keys[old], old)).collect();
        self.origins = coming.iter().filter_map(|&new| Some((new, going.remove(&new_keys[new])?))).collect();
        let mut edited: Vec<usize> = going.into_values().collect();
        edited.sort_unstable();
        let mut edited: NameMap<usize> = edited.into_iter().map(|old| (old_keys[old].0, old)).collect();
        coming.retain(|new| !self.origins.contains_key(new));
        self.origins
            .extend(coming.into_iter().filter_map(|new| Some((new, edited.remove(&new_keys[new].0)?))));
        self.moved = self.origins.values().copied().collect();
    }
}
