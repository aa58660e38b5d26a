//! The instructions that take lists apart and put them together. Their operands are places on the stack.

use super::code::Register;
use super::heap::{ARRAY, LIST, LIST_WORDS, NUMBER};
use super::run::Machine;
use crate::calculus::Halt;

impl Machine<'_, '_> {
    pub fn length(&self, list: usize) -> u32 {
        self.heap.stretch(self.stack[list])[2]
    }

    /// False if the list is empty.
    pub fn take_first(&mut self, from: usize, to: usize) -> Result<bool, Halt> {
        self.make_room(LIST_WORDS, to)?;
        let [array, start, length] = self.heap.stretch(self.stack[from]);
        if length > 0 {
            self.stack[to] = self.heap.words[(array + 1 + start) as usize];
            self.stack[to + 1] = self.heap.add([LIST, array, start + 1, length - 1]);
        }
        Ok(length > 0)
    }

    pub fn cut_end(&mut self, from: usize, to: usize, kept: u16) -> Result<bool, Halt> {
        self.length(from)
            .checked_sub(kept.into())
            .map_or(Ok(false), |front| self.cut(from, to, front).map(|()| true))
    }

    pub fn start_cuts(&mut self, to: usize, length: u16) {
        self.stack[to + 2] = NUMBER + u32::from(length);
    }

    pub fn cut_next(&mut self, from: usize, to: usize, kept: u16) -> Result<bool, Halt> {
        let front = self.stack[to + 2] - NUMBER;
        if front + u32::from(kept) > self.length(from) {
            return Ok(false);
        }
        self.tick()?;
        self.cut(from, to, front)?;
        self.stack[to + 2] = NUMBER + front + 1;
        Ok(true)
    }

    fn cut(&mut self, from: usize, to: usize, front: u32) -> Result<(), Halt> {
        self.make_room(2 * LIST_WORDS, to)?;
        let [array, start, length] = self.heap.stretch(self.stack[from]);
        self.stack[to] = self.heap.add([LIST, array, start, front]);
        self.stack[to + 1] = self.heap.add([LIST, array, start + front, length - front]);
        Ok(())
    }

    /// `parts` are pairs: a register of the frame at `base`, and 1 if its elements are to be spliced in.
    pub fn build_list(&mut self, parts: &[Register], base: usize, to: usize) -> Result<(), Halt> {
        let parts = parts.chunks(2).map(|pair| (base + usize::from(pair[0]), pair[1] == 1));
        let length: usize =
            parts.clone().map(|(place, is_list)| if is_list { self.length(place) as usize } else { 1 }).sum();
        self.budget.spend(length as u64 / 16)?;
        self.make_room(1 + length + LIST_WORDS, to)?;
        let array = self.heap.add([ARRAY + length as u32]);
        for (place, is_list) in parts {
            if is_list {
                let elements = self.heap.children(self.stack[place], &[]);
                self.heap.words.copy_within(elements.clone(), self.heap.free);
                self.heap.free += elements.len();
            } else {
                self.heap.add([self.stack[place]]);
            }
        }
        self.stack[to] = self.heap.add([LIST, array, 0, length as u32]);
        Ok(())
    }
}
