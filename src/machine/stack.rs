//! The machine's stack: frames, each with the arguments of the value that it waits for.

use super::reserve;
use super::word::{ADDRESS_LIMIT, Address, Frame, is_link, link};
use crate::calculus::Halt;

pub struct Stack {
    /// There is always room for as many more as the machine has fuel.
    pub words: Vec<u32>,
    pub top: usize,
    /// Where the arguments of the top frame start. The first argument is the highest.
    pub base: usize,
    /// The lowest that `top` has been since the last collection. What lies below has no young address,
    /// so a minor collection costs the same however deep the stack is.
    pub low: usize,
}

impl Stack {
    pub fn new() -> Self {
        Self { words: Vec::new(), top: 0, base: 0, low: 0 }
    }

    pub fn make_room(&mut self, room: usize) -> Result<(), Halt> {
        let (wanted, length) = (self.top + room, self.words.len());
        if wanted > length {
            reserve(&mut self.words, if wanted < ADDRESS_LIMIT { wanted - length } else { usize::MAX })?;
            self.words.resize(wanted, 0);
        }
        Ok(())
    }

    #[inline(always)]
    pub fn arguments(&self) -> usize {
        self.top - self.base
    }

    #[inline(always)]
    pub fn frame(&self) -> Frame {
        Frame(self.words[self.base - 1])
    }

    #[inline(always)]
    pub fn push(&mut self, address: Address) {
        self.words[self.top] = address;
        self.top += 1;
    }

    #[inline(always)]
    pub fn pop(&mut self) -> Address {
        self.top -= 1;
        self.low = self.low.min(self.top);
        self.words[self.top]
    }

    #[inline(always)]
    pub fn push_frame(&mut self, frame: Frame) {
        self.push(link(self.base as u32));
        self.push(frame.0);
        self.base = self.top;
    }

    /// Removes the update frames, from `low` up, whose thunks have no new address. Nothing else refers to
    /// those, so nobody will ask for their values again.
    pub fn retain_updates(&mut self, new_address: impl Fn(Address) -> Option<Address>) {
        let (words, mut from, mut to, mut base) = (&mut self.words[..self.top], self.low, self.low, None);
        while let Some(&word) = words.get(from) {
            if !is_link(word) {
                (words[to], from, to) = (word, from + 1, to + 1);
                continue;
            }
            let (below, frame) = (*base.get_or_insert(link(word) as usize), Frame(words[from + 1]));
            if let Some(frame) =
                frame.as_update().map_or(Some(frame), |thunk| new_address(thunk).map(Frame::update))
            {
                (words[to], words[to + 1], to) = (link(below as u32), frame.0, to + 2);
                base = Some(to);
            }
            from += 2;
        }
        (self.top, self.base) = (to, base.unwrap_or(self.base));
    }

    /// It must have no argument left.
    #[inline(always)]
    pub fn pop_frame(&mut self) {
        self.top -= 1;
        self.base = link(self.pop()) as usize;
    }
}
