//! The rewriter's hot loop: the instructions that match, build and call. It never allocates or fails.

use std::hint::black_box;

use super::code::{Instruction, Register};
use super::heap::Value;
use super::run::Machine;
use crate::machine::window::{Window, copy};

#[derive(Clone, Copy)]
pub struct Place {
    /// The position of the next instruction.
    pub next: usize,
    /// Where the frame starts.
    pub base: usize,
}

impl Machine<'_, '_> {
    /// Gives the instruction that it can't carry out, or `None` once the first procedure has returned.
    /// The stack must have room for the frame at `base`.
    #[allow(unsafe_code)]
    pub fn run_quickly(&mut self, Place { mut next, mut base }: Place) -> Option<Place> {
        use Instruction::*;
        let (code, cases) = (&self.program.code[..], &self.program.cases[..]);
        let (heap_end, returns_end) = (self.heap.words.len(), self.returns.len());
        let last_base = self.stack.len() - self.program.frame_size;
        // SAFETY: no register is past the frame's size, for which each call finds room. A register holds the address
        // of a cell, whose arguments are read only once its header has told how many. The loop tests the other two ends.
        let (mut heap, mut stack, mut returns) = unsafe {
            (
                Window::new(&mut self.heap.words, 0),
                Window::new(&mut self.stack, 0),
                Window::new(&mut self.returns, 0),
            )
        };
        let (mut free, mut depth, mut fuel) = (self.heap.free, self.depth, self.fuel);

        let stopped = 'run: loop {
            let (step, at) = (&code[next], move |register: Register| base + usize::from(register));
            let Some(left) = fuel.checked_sub(step.fires.into()) else { break Some(Place { next, base }) };
            let has_room = free + 3 <= heap_end;
            let mut build = |heap: &mut Window<'_>, cell: &[u32]| {
                cell.iter().enumerate().for_each(|(index, &word)| heap.set(free + index, word));
                free += cell.len();
                (free - cell.len()) as Value
            };
            let result = 'procedure: {
                next = match step.instruction {
                    Test { from, to, arity, head, otherwise } => {
                        let cell = stack.get(at(from)) as usize;
                        if heap.get(cell) == head {
                            unpack(&heap, cell, arity.into(), &mut stack, at(to));
                            next + 1
                        } else {
                            otherwise as usize
                        }
                    }
                    Switch { from, to, count, first, cases: table } => {
                        let cell = stack.get(at(from)) as usize;
                        let mut take = |index: u32| {
                            let case = cases[(table + index) as usize];
                            unpack(&heap, cell, case.arity as usize, &mut stack, at(to));
                            case.target as usize
                        };
                        // The processor guesses a branch and goes on, but waits for an index into the table. So the
                        // last head, often the recursive one, has a branch. `black_box` keeps the two arms apart.
                        match heap.get(cell).wrapping_sub(first) {
                            index if index == u32::from(count) - 1 => take(black_box(u32::from(count)) - 1),
                            index => take(index.min(count.into())),
                        }
                    }
                    Constant { to, value } => {
                        stack.set(at(to), value);
                        next + 1
                    }
                    Build1 { to, head, arguments: [first] } if has_room => {
                        stack.set(at(to), build(&mut heap, &[head, stack.get(at(first))]));
                        next + 1
                    }
                    Build2 { to, head, arguments: [first, second] } if has_room => {
                        stack.set(
                            at(to),
                            build(&mut heap, &[head, stack.get(at(first)), stack.get(at(second))]),
                        );
                        next + 1
                    }
                    Call { to, entry, arguments } if at(to) <= last_base && depth < returns_end => {
                        pass(&mut stack, arguments.map(at), at(to));
                        returns.set(depth, next as u32 + 1);
                        returns.set(depth + 1, base as u32);
                        (depth, base) = (depth + 2, at(to));
                        entry as usize
                    }
                    TailCall { entry, arguments } => {
                        pass(&mut stack, arguments.map(at), base);
                        entry as usize
                    }
                    Return(register) => break 'procedure Some(stack.get(at(register))),
                    ReturnConstant(value) => break 'procedure Some(value),
                    Return1 { head, arguments: [first], .. } if has_room => {
                        break 'procedure Some(build(&mut heap, &[head, stack.get(at(first))]));
                    }
                    Return2 { head, arguments: [first, second], .. } if has_room => {
                        break 'procedure Some(build(
                            &mut heap,
                            &[head, stack.get(at(first)), stack.get(at(second))],
                        ));
                    }
                    _ => break 'run Some(Place { next, base }),
                };
                None
            };
            fuel = left;
            if let Some(result) = result {
                stack.set(base, result);
                let Some(below) = depth.checked_sub(2) else { break None };
                (depth, next, base) = (below, returns.get(below) as usize, returns.get(below + 1) as usize);
            }
        };
        (self.heap.free, self.depth, self.fuel) = (free, depth, fuel);
        stopped
    }
}

/// Copies a cell's first `arity` arguments to the stack.
#[inline(always)]
fn unpack(heap: &Window<'_>, cell: usize, arity: usize, stack: &mut Window<'_>, to: usize) {
    copy(arity, |index| heap.get(cell + 1 + index), |index, word| stack.set(to + index, word));
}

/// The places may overlap, so all are read before any is written.
#[inline(always)]
fn pass(stack: &mut Window<'_>, from: [usize; 3], to: usize) {
    let values = from.map(|place| stack.get(place));
    values.into_iter().enumerate().for_each(|(index, value)| stack.set(to + index, value));
}
