//! The machine's words: the header of an object on the heap, and a frame of the stack.

use crate::term::Level;

/// The position of an object's header in the heap.
pub type Address = u32;

pub const ADDRESS_LIMIT: usize = 1 << 30;
/// Code positions, counts and levels all fit below a header's tag.
pub const PAYLOAD_LIMIT: u32 = 1 << 28;

/// An object's first word. Its other words are all addresses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Header(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    /// The payload is a block that takes arguments. The values that it has captured follow.
    Function = 8,
    /// A function that is known to have a normal form.
    SealedFunction,
    /// The payload is a count. A function follows, and that many arguments, the last one first: too few to call it.
    Partial,
    SealedPartial,
    /// As a function, but the block takes no argument and has not run yet.
    Thunk,
    /// A thunk that is being evaluated.
    Running,
    /// The payload is its level.
    Variable,
    /// A variable or another such object follows, and then one argument.
    Applied,
}

impl Header {
    const MOVED: u32 = 1 << 30;

    #[inline(always)]
    pub const fn new(tag: Tag, payload: u32) -> Self {
        Self((tag as u32) << 28 | payload)
    }

    /// That of a thunk whose value is the object at this address.
    #[inline(always)]
    pub fn indirect(value: Address) -> Self {
        Self(value)
    }

    #[inline(always)]
    pub fn as_indirect(self) -> Option<Address> {
        (self.0 < Self::MOVED).then_some(self.0)
    }

    /// During a major collection: the object is at this address of the new heap.
    #[inline(always)]
    pub fn moved(to: Address) -> Self {
        Self(Self::MOVED | to)
    }

    #[inline(always)]
    pub fn as_moved(self) -> Option<Address> {
        (self.0 >> 30 == 1).then_some(self.0 ^ Self::MOVED)
    }

    #[inline(always)]
    pub fn is(self, tag: Tag) -> bool {
        self.0 >> 28 == tag as u32
    }

    /// Sealed or not.
    #[inline(always)]
    pub fn is_function(self) -> bool {
        self.0 >> 29 == Tag::Function as u32 >> 1
    }

    #[inline(always)]
    pub fn is_partial(self) -> bool {
        self.0 >> 29 == Tag::Partial as u32 >> 1
    }

    pub fn sealed(self) -> Self {
        if self.is_function() || self.is_partial() { Self(self.0 | 1 << 28) } else { self }
    }

    pub fn is_sealed(self) -> bool {
        self.is(Tag::SealedFunction) || self.is(Tag::SealedPartial)
    }

    #[inline(always)]
    pub fn payload(self) -> u32 {
        self.0 & (PAYLOAD_LIMIT - 1)
    }

    /// How many addresses follow it. A block's first word says how many it captures.
    #[inline(always)]
    pub fn fields(self, code: &[u32]) -> usize {
        if self.is_function() || self.is(Tag::Thunk) {
            code[self.payload() as usize] as usize
        } else if self.is_partial() {
            1 + self.payload() as usize
        } else {
            2 * usize::from(self.is(Tag::Applied))
        }
    }
}

/// What waits for a value. On the stack it lies on a [`link`] to the frame below, and under the value's arguments.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Frame(pub u32);

/// The bit of a stack's word that holds no address.
const PLAIN: u32 = 1 << 31;
const UPDATE: u32 = 1 << 30;

impl Frame {
    /// The value is that of this thunk.
    #[inline(always)]
    pub fn update(thunk: Address) -> Self {
        Self(UPDATE | thunk)
    }

    /// The value is part of the result, under this many variables.
    #[inline(always)]
    pub fn read_back(depth: Level) -> Self {
        Self(PLAIN | depth.0)
    }

    #[inline(always)]
    pub fn as_update(self) -> Option<Address> {
        (self.0 < PLAIN).then_some(self.0 ^ UPDATE)
    }

    #[inline(always)]
    pub fn as_read_back(self) -> Option<Level> {
        (self.0 >= PLAIN).then_some(Level(self.0 ^ PLAIN))
    }
}

/// Turns the position of a frame's arguments into a word of the stack, and back.
#[inline(always)]
pub fn link(word: u32) -> u32 {
    word ^ PLAIN
}

/// For a word of the stack that is not a frame.
#[inline(always)]
pub fn is_link(word: u32) -> bool {
    word >= PLAIN
}

/// A word of the stack with its address, if it has one, passed through `relocate`.
#[inline(always)]
pub fn relocated(word: u32, relocate: impl FnOnce(Address) -> Address) -> u32 {
    if word < PLAIN { word & UPDATE | relocate(word & (UPDATE - 1)) } else { word }
}
