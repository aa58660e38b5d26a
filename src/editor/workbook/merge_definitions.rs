//! The three-way merge of two lists of definitions, and keeping their blocks' numbers in step with a text's.

use rustc_hash::FxHashMap;

use super::merge::Winner;
use crate::calculus::{Block, Definition, Definitions};
use crate::term::{Name, NameMap};

/// A name, and how many earlier definitions have it too.
type Key = (Name, usize);

struct Keyed<'a> {
    order: Vec<Key>,
    by_key: FxHashMap<Key, &'a Definition>,
}

impl<'a> Keyed<'a> {
    fn new(list: &'a [Definition]) -> Self {
        let mut counts = NameMap::<usize>::default();
        let key = |definition: &Definition| {
            let count = counts.entry(definition.name).or_default();
            (definition.name, std::mem::replace(count, *count + 1))
        };
        let order: Vec<Key> = list.iter().map(key).collect();
        Self { by_key: order.iter().copied().zip(list).collect(), order }
    }

    fn get(&self, key: &Key) -> Option<&'a Definition> {
        self.by_key.get(key).copied()
    }

    fn shared_with(&self, other: &Self) -> impl Iterator<Item = &Key> {
        self.order.iter().filter(|key| other.by_key.contains_key(key))
    }
}

fn is_same(a: Option<&Definition>, b: Option<&Definition>) -> bool {
    a.map(|a| (&a.body, a.block.is_recursive())) == b.map(|b| (&b.body, b.block.is_recursive()))
}

/// Gives the list, with its blocks numbered as in theirs, and the names that were edited in both.
pub fn merged(lists: [&Definitions; 3], winner: Winner) -> (Definitions, Vec<Name>) {
    let [base, mine, theirs] = lists.map(|list| Keyed::new(list));
    let mut conflicts = Vec::new();
    let mut choose = |key: &Key| {
        let (old, own, other) = (base.get(key), mine.get(key), theirs.get(key));
        match winner {
            // An equal body stays the very same term, so that the screen keeps what it knows of it.
            _ if is_same(own, other) => own,
            Winner::File => other,
            _ if is_same(old, own) => other,
            _ if is_same(old, other) => own,
            _ => {
                conflicts.push(key.0);
                if winner == Winner::Mine { own } else { other }
            }
        }
    };
    let have_i_moved = winner != Winner::File && !mine.shared_with(&base).eq(base.shared_with(&mine));
    let (frame, other) = if have_i_moved { (&mine, &theirs) } else { (&theirs, &mine) };
    // What only the other list has goes after the definition that it follows there.
    let (mut followers, mut anchor) = (FxHashMap::<Option<Key>, Vec<Key>>::default(), None);
    for key in &other.order {
        match frame.get(key) {
            Some(_) => anchor = Some(*key),
            None => followers.entry(anchor).or_default().push(*key),
        }
    }
    let after = |anchor: Option<Key>| followers.get(&anchor).into_iter().flatten();
    let keys =
        after(None).chain(frame.order.iter().flat_map(|key| [key].into_iter().chain(after(Some(*key)))));
    let (mut list, mut previous) = (Vec::<Definition>::new(), None::<Key>);
    let mut spare_numbers = (0..=u32::MAX).rev();
    for key in keys {
        let Some(chosen) = choose(key) else { continue };
        let is_of_kind = |block: &Block| block.is_recursive() == chosen.block.is_recursive();
        let block_in_other = |key: &Key| other.get(key).map(|definition| definition.block);
        let joins = |_: &Block| {
            !chosen.block.is_recursive() || previous.as_ref().and_then(block_in_other) == block_in_other(key)
        };
        let block = (frame.get(key).map(|own| own.block).filter(is_of_kind))
            .or(list.last().map(|last| last.block).filter(is_of_kind).filter(joins))
            .or_else(|| spare_numbers.next().map(|number| chosen.block.numbered(number)));
        list.push(Definition {
            block: block.expect("there are fewer definitions than numbers"),
            ..chosen.clone()
        });
        previous = Some(*key);
    }
    let first_new = lists[2].iter().map(|own| own.block.number().saturating_add(1)).max().unwrap_or(0);
    if list.iter().map(|own| own.block).ne(lists[2].iter().map(|own| own.block)) {
        renumber(&mut list, first_new);
        keep_blocks(lists[2], &mut list, first_new);
    }
    let list = Definitions::new(list);
    // Each side's list is sound, but together they may define a letrec name twice.
    match list.ambiguous_letrec() {
        Some((first, _)) => {
            (lists[if winner == Winner::Mine { 1 } else { 2 }].clone(), vec![list[first].name])
        }
        None => (list, conflicts),
    }
}

pub fn renumber(definitions: &mut [Definition], first: u32) {
    for (number, block) in (first..=u32::MAX).zip(definitions.chunk_by_mut(|a, b| a.block == b.block)) {
        block.iter_mut().for_each(|definition| definition.block = definition.block.numbered(number));
    }
}

/// Gives retyped blocks their old numbers, so that saving finds them again in the file.
pub fn keep_blocks(old: &[Definition], new: &mut [Definition], first_new: u32) {
    let mut old_blocks = old.chunk_by(|a, b| a.block == b.block);
    for members in
        new.chunk_by_mut(|a, b| a.block == b.block).filter(|members| members[0].block.number() >= first_new)
    {
        let mut later = old_blocks.clone();
        let is_same = |old: &&[Definition]| {
            old[0].block.is_recursive() == members[0].block.is_recursive()
                && members.iter().any(|new| old.iter().any(|old| old.name == new.name))
        };
        if let Some(old) = later.find(is_same) {
            members.iter_mut().for_each(|definition| definition.block = old[0].block);
            old_blocks = later;
        }
    }
}
