//! The machine's stack: a small array for the top frames (those *at hand*), and a vector for the rest.
//!
//! Frames spill just after a collection, so spilled frames point only to old
//! cells, and a minor collection costs the same however deep the stack is.

use super::cell::StackFrame;
use super::reserve;
use crate::calculus::Halt;

/// A power of two, so that masking an index proves it in bounds.
pub const CAPACITY: usize = 1 << 14;
/// The stack is full when this few slots are left; no step of the machine pushes more.
pub const FULL: usize = CAPACITY - 16;

pub struct Stack {
    /// `at_hand[0]` is always [`StackFrame::FLOOR`].
    pub at_hand: Box<[StackFrame; CAPACITY]>,
    pub top: usize,
    pub spilled: Vec<StackFrame>,
    slice: usize,
}

impl Stack {
    pub fn new(slice: usize) -> Self {
        Self { at_hand: Box::new([StackFrame::FLOOR; CAPACITY]), top: 0, spilled: Vec::new(), slice }
    }

    #[inline(always)]
    pub fn peek(&self) -> StackFrame {
        self.at_hand[self.top % CAPACITY]
    }

    #[inline(always)]
    pub fn push(&mut self, frame: StackFrame) {
        self.top += 1;
        self.at_hand[self.top % CAPACITY] = frame;
    }

    pub fn frames_at_hand(&mut self) -> &mut [StackFrame] {
        &mut self.at_hand[1..=self.top]
    }

    pub fn spill(&mut self) -> Result<(), Halt> {
        if self.top > 2 * self.slice {
            let count = self.top - self.slice;
            reserve(&mut self.spilled, count)?;
            self.spilled.extend_from_slice(&self.at_hand[1..=count]);
            self.at_hand.copy_within(count + 1..=self.top, 1);
            self.top -= count;
        }
        Ok(())
    }

    /// Brings spilled frames back, when none is at hand. False if there are none.
    pub fn refill(&mut self) -> bool {
        let rest = self.spilled.len().saturating_sub(self.slice);
        self.top = self.spilled.len() - rest;
        self.at_hand[1..=self.top].copy_from_slice(&self.spilled[rest..]);
        self.spilled.truncate(rest);
        self.top > 0
    }
}
