//! The machine's two words: what a heap cell holds, and what a stack frame is.

use crate::term::Level;

/// The position of a cell in the heap.
pub type Address = u32;

/// Addresses, code positions and levels all fit below a word's tag.
pub const PAYLOAD_LIMIT: usize = 1 << 29;
const PAYLOAD: u32 = PAYLOAD_LIMIT as u32 - 1;

/// Eight bytes. The tail is always an address, so the collector needs only the head's tag.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Cell {
    pub head: Head,
    pub tail: Address,
}

impl Cell {
    /// A link of an environment, or of a neutral term's arguments.
    pub fn link(item: Address, next: Address) -> Self {
        Self { head: Head(item), tail: next }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Head(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    /// The payload is an item's address; the tail is the next link.
    Link,
    /// The payload is a lambda's code; the tail is its environment.
    Lambda,
    /// The payload is code that has not run yet; the tail is its environment.
    Thunk,
    /// The payload is a variable's level; the tail lists its arguments, last first.
    Neutral,
    /// The tail is a thunk that has the same value.
    Alias,
    /// A thunk that is being evaluated.
    Running,
    /// A lambda that is known to have a normal form.
    Sealed,
    /// During a collection: the tail is the cell's new address.
    Moved,
}

impl Head {
    pub const fn new(tag: Tag, payload: u32) -> Self {
        Self((tag as u32) << 29 | payload)
    }

    #[inline(always)]
    pub fn neutral(variable: Level) -> Self {
        Self::new(Tag::Neutral, variable.0)
    }

    #[inline(always)]
    pub fn is(self, tag: Tag) -> bool {
        self.0 >> 29 == tag as u32
    }

    #[inline(always)]
    pub fn payload(self) -> u32 {
        self.0 & PAYLOAD
    }

    /// A link's payload, which needs no masking.
    #[inline(always)]
    pub fn item(self) -> Address {
        self.0
    }

    pub fn bits(self) -> u32 {
        self.0
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct StackFrame(u32);

impl StackFrame {
    const UPDATE: u32 = 1 << 30;
    const READ_BACK: u32 = 1 << 31;

    /// Lies under the frames at hand; the rest have been spilled.
    pub const FLOOR: Self = Self(u32::MAX);

    pub fn argument(address: Address) -> Self {
        Self(address)
    }

    /// The value that reaches this frame is written into the thunk.
    pub fn update(thunk: Address) -> Self {
        Self(Self::UPDATE | thunk)
    }

    /// The value that reaches this frame is part of the result, under this many variables.
    pub fn read_back(depth: Level) -> Self {
        Self(Self::READ_BACK | depth.0)
    }

    #[inline(always)]
    pub fn as_argument(self) -> Option<Address> {
        (self.0 < Self::UPDATE).then_some(self.0)
    }

    #[inline(always)]
    pub fn as_update(self) -> Option<Address> {
        (self.0 >> 30 == 1).then_some(self.0 & PAYLOAD)
    }

    #[inline(always)]
    pub fn as_read_back(self) -> Option<Level> {
        (self.0 >> 30 == 2).then_some(Level(self.0 & PAYLOAD))
    }

    /// The same frame with its address, if it has one, passed through `relocate`.
    #[inline(always)]
    pub fn relocated(self, relocate: impl FnOnce(Address) -> Address) -> Self {
        if self.0 < Self::READ_BACK { Self(self.0 & Self::UPDATE | relocate(self.0 & PAYLOAD)) } else { self }
    }

    pub fn bits(self) -> u32 {
        self.0
    }
}
