//! Interned identifiers (the paper's Figure 3).

use std::fmt;
use std::hash::BuildHasher;
use std::ops::BitOr;
use std::sync::{LazyLock, Mutex, OnceLock, PoisonError};

use hashbrown::HashTable;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

pub type NameSet = FxHashSet<Name>;
pub type NameMap<T> = FxHashMap<Name, T>;

/// An identifier. Its order is arbitrary: sort by [`Name::as_str`] for people.
#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Name(u32);

/// The low bits of a name hash its text, so that filters, and with them
/// counted work, don't depend on the order in which names were first seen.
const HASH_BITS: u32 = 4;
const HASH_MASK: u32 = (1 << HASH_BITS) - 1;

struct Entry {
    text: &'static str,
    primed: OnceLock<Name>,
}

/// Each name with the hash of its text, so that the table is small and grows without reading any text.
static BY_TEXT: Mutex<HashTable<(Name, u32)>> = Mutex::new(HashTable::new());
/// It only grows, and is read without a lock, so threads that print don't slow each other.
static ENTRIES: LazyLock<boxcar::Vec<Entry>> = LazyLock::new(boxcar::Vec::new);

impl Name {
    /// Fills the unused slots of inline sets; it is never read.
    pub(super) const PADDING: Self = Self(u32::MAX);

    pub fn new(text: &str) -> Self {
        // Most names are one letter, and those are found without the lock.
        static LETTERS: [OnceLock<Name>; 128] = [const { OnceLock::new() }; 128];
        match *text.as_bytes() {
            [letter] => *LETTERS[usize::from(letter)].get_or_init(|| Self::intern(text)),
            _ => Self::intern(text),
        }
    }

    fn intern(text: &str) -> Self {
        // The table looks at both the low and the high bits of a 64-bit hash, so ours is repeated in each half.
        let (hash, widened) =
            (FxBuildHasher.hash_one(text) as u32, |hash: u32| u64::from(hash) * 0x1_0000_0001);
        let is_same = |&(name, own): &(Self, u32)| own == hash && name.as_str() == text;
        let add = || {
            super::spelling::note(text.len());
            let index = ENTRIES.push(Entry { text: Box::leak(text.into()), primed: OnceLock::new() });
            (Self((index as u32) << HASH_BITS | hash & HASH_MASK), hash)
        };
        let mut by_text = BY_TEXT.lock().unwrap_or_else(PoisonError::into_inner);
        by_text.entry(widened(hash), is_same, |&(_, own)| widened(own)).or_insert_with(add).get().0
    }

    pub fn as_str(self) -> &'static str {
        self.entry().text
    }

    /// `prime(x)` is `x'`.
    pub fn prime(self) -> Self {
        *self.entry().primed.get_or_init(|| Self::new(&format!("{self}'")))
    }

    /// The name without its final primes.
    pub fn stem(self) -> &'static str {
        self.as_str().trim_end_matches('\'')
    }

    /// A stand-in for this name that no text can spell.
    pub fn placeholder(self) -> Self {
        Self::new(&format!("({self})"))
    }

    fn entry(self) -> &'static Entry {
        &ENTRIES[(self.0 >> HASH_BITS) as usize]
    }
}

impl fmt::Display for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.as_str())
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, formatter)
    }
}

/// A Bloom filter of names: it can only prove that two sets are disjoint.
#[derive(Clone, Copy, Default)]
pub struct NameFilter(u16);

impl NameFilter {
    pub const EVERY_NAME: Self = Self(u16::MAX);

    pub fn of(name: Name) -> Self {
        Self(1 << (name.0 & HASH_MASK))
    }

    pub fn may_meet(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for NameFilter {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl serde::Serialize for Name {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.as_str())
    }
}

impl<'de> serde::Deserialize<'de> for Name {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        String::deserialize(deserializer).map(|text| Self::new(&text))
    }
}
