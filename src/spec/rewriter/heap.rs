//! Terms as runs of 32-bit words, with a copying collector.
//!
//! | Cell | Words |
//! | --- | --- |
//! | A function applied | Its number, and then its arguments |
//! | A character | `CHAR` plus its code |
//! | A list | `LIST`, an array, and the start and length of its stretch of that |
//! | An array | `ARRAY` plus its length, and then its elements |
//!
//! A part of a list shares the array, so taking a list apart costs nothing for each element.

use crate::calculus::{Budget, Halt};

/// Where a cell starts. One with the top bit set is a number, which the collector leaves alone.
pub type Value = u32;
/// A cell's first word.
pub type Header = u32;

pub const CHAR: Header = 0x4000_0000;
pub const LIST: Header = 0x7FFF_FFFF;
pub const ARRAY: Header = 0x8000_0000;
/// During a collection: the cell has moved to the address in the other bits.
pub const MOVED: Header = 0xC000_0000;
pub const NUMBER: Value = 0x8000_0000;
pub const LIST_WORDS: usize = 4;

/// Words. This much fits a processor's cache.
const SMALLEST: usize = 1 << 16;

pub struct Heap {
    /// Its length is how far it may be filled.
    pub words: Vec<u32>,
    pub free: usize,
    /// The cells before this address are constants, and never move.
    fixed: usize,
    spare: Vec<u32>,
}

impl Heap {
    pub fn new(constants: &[u32]) -> Self {
        // A short rewrite should not pay for a large heap.
        let words = constants.iter().copied().chain([0; 1 << 10]).collect();
        Self { words, free: constants.len(), fixed: constants.len(), spare: constants.to_vec() }
    }

    #[inline(always)]
    pub fn has_room(&self, words: usize) -> bool {
        self.free + words <= self.words.len()
    }

    #[inline(always)]
    pub fn add<const N: usize>(&mut self, cell: [u32; N]) -> Value {
        self.words[self.free..self.free + N].copy_from_slice(&cell);
        self.free += N;
        (self.free - N) as Value
    }

    pub fn add_cell(&mut self, header: Header, rest: impl Iterator<Item = Value>) -> Value {
        let cell = self.add([header]);
        rest.for_each(|word| _ = self.add([word]));
        cell
    }

    #[inline(always)]
    pub fn header(&self, value: Value) -> Header {
        self.words[value as usize]
    }

    /// A list's array, and the start and the length of its stretch.
    #[inline]
    pub fn stretch(&self, list: Value) -> [u32; 3] {
        [1, 2, 3].map(|offset| self.words[list as usize + offset])
    }

    /// Where a function's arguments are, or a list's elements.
    #[inline]
    pub fn children(&self, value: Value, arities: &[u32]) -> std::ops::Range<usize> {
        let (start, count) = match self.header(value) {
            LIST => {
                let [array, start, length] = self.stretch(value);
                (array + 1 + start, length)
            }
            header => (value + 1, arities.get(header as usize).copied().unwrap_or(0)),
        };
        start as usize..(start + count) as usize
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.words[..]) + size_of_val(&self.spare[..])
    }

    /// Keeps what the roots lead to, and makes room for `needed` words. `other_bytes` are in use besides.
    pub fn collect(
        &mut self,
        roots: &mut [Value],
        needed: usize,
        arities: &[u32],
        other_bytes: usize,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let mut new = std::mem::take(&mut self.spare);
        new.truncate(self.fixed);
        new.try_reserve(self.free - self.fixed).map_err(|_| Halt::OutOfMemory)?;
        roots.iter_mut().for_each(|root| *root = self.moved(*root, &mut new, arities));
        let mut scanned = self.fixed;
        while let Some(&header) = new.get(scanned) {
            let (pointers, size) = if header == LIST {
                (1, LIST_WORDS)
            } else {
                (size(header, arities) - 1, size(header, arities))
            };
            for field in scanned + 1..=scanned + pointers {
                new[field] = self.moved(new[field], &mut new, arities);
            }
            scanned += size;
        }
        // The next collection comes after as much new work as this one was, twice over, if the limit allows.
        let (kept, work) = (new.len() + needed, new.len() - self.fixed + roots.len());
        let mut sizes =
            [2 * work, work / 2].into_iter().map(|room| kept + room.max(SMALLEST.min(4 * self.words.len())));
        let mut admit = |words: usize| {
            budget.admit_count(words).and_then(|()| budget.poll(2 * words * size_of::<u32>() + other_bytes))
        };
        let least = sizes.next_back().expect("there are two");
        let length =
            sizes.find(|&words| admit(words).is_ok()).map_or_else(|| admit(least).map(|()| least), Ok)?;
        self.free = new.len();
        new.try_reserve_exact(length - new.len()).map_err(|_| Halt::OutOfMemory)?;
        new.resize(length, 0);
        self.spare = std::mem::replace(&mut self.words, new);
        Ok(())
    }

    #[inline(always)]
    fn moved(&mut self, value: Value, new: &mut Vec<u32>, arities: &[u32]) -> Value {
        let old = value as usize;
        if old < self.fixed || value >= NUMBER {
            return value;
        }
        let header = self.words[old];
        if header >= MOVED {
            return header - MOVED;
        }
        let address = new.len() as Value;
        match self.words[old..old + size(header, arities)] {
            [header, only] => new.extend([header, only]),
            [header, first, second] => new.extend([header, first, second]),
            ref cell => new.extend_from_slice(cell),
        }
        self.words[old] = MOVED + address;
        address
    }

    /// `pending` is room to work in.
    pub fn are_equal(
        &self,
        pair: [Value; 2],
        arities: &[u32],
        pending: &mut Vec<[Value; 2]>,
        budget: &mut Budget,
    ) -> Result<bool, Halt> {
        pending.clear();
        let mut next = Some(pair);
        while let Some([left, right]) = next.take().or_else(|| pending.pop()) {
            if left == right {
                continue;
            }
            if self.header(left) != self.header(right) {
                return Ok(false);
            }
            let [left, right] = [left, right].map(|value| &self.words[self.children(value, arities)]);
            if left.len() != right.len() {
                return Ok(false);
            }
            budget.spend(1)?;
            let mut pairs = left.iter().zip(right).map(|(&left, &right)| [left, right]);
            next = pairs.next();
            pending.extend(pairs.rev());
        }
        Ok(true)
    }
}

#[inline(always)]
fn size(header: Header, arities: &[u32]) -> usize {
    match arities.get(header as usize) {
        Some(&arity) => 1 + arity as usize,
        None if header == LIST => LIST_WORDS,
        None if header >= ARRAY => 1 + (header - ARRAY) as usize,
        None => 1,
    }
}
