//! A by-value argument must have a normal form. So it is read back like a result, but not written.
//!
//! A lambda that has been read once is sealed, and is passed over from then on. Without that, a
//! function that passes a list's tail by value would take quadratic time.

use super::cell::{Address, Cell, Head, PAYLOAD_LIMIT, StackFrame, Tag};
use super::run::Machine;
use crate::term::Level;

// A read-back frame with one of these depths, which no result reaches, is a task for the cell on top of it.
/// Read the cell back without writing.
pub const SILENT: Level = Level(PAYLOAD_LIMIT as u32 - 3);
/// Seal the cell, which has been read to the end.
const SEAL: Level = SILENT.next();
/// Go on with the code and environment that the cell holds.
const RESUME: Level = SEAL.next();

/// What the machine does next.
pub enum Next {
    Enter(Address),
    Resume,
    /// Take the next cell from the work list.
    Again,
}

impl Machine {
    fn queue(&mut self, cell: Address, task: Level) {
        self.stack.push(StackFrame::read_back(task));
        self.stack.push(StackFrame::argument(cell));
    }

    /// At a `Force` instruction: reading the top argument comes before the code that follows.
    pub fn start_forcing(&mut self) {
        let argument = self.stack.peek().as_argument().unwrap_or(self.heap.nil);
        let rest = Cell { head: Head::new(Tag::Thunk, self.position + 1), tail: self.environment };
        let rest = self.heap.allocate(rest);
        self.queue(rest, RESUME);
        self.queue(argument, SILENT);
    }

    /// Does the task, which is on top of the stack, with the cell that lay on it.
    pub fn do_silent_task(&mut self, task: Level, mut address: Address) -> Next {
        self.stack.top -= 1;
        while self.heap.cells[address as usize].head.is(Tag::Alias) {
            address = self.heap.cells[address as usize].tail;
        }
        let cell = &mut self.heap.cells[address as usize];
        match task {
            RESUME => {
                (self.position, self.environment) = (cell.head.payload(), cell.tail);
                return Next::Resume;
            }
            SEAL if cell.head.is(Tag::Lambda) => cell.head = Head::new(Tag::Sealed, cell.head.payload()),
            SILENT if !cell.head.is(Tag::Sealed) => {
                self.queue(address, SEAL);
                self.stack.push(StackFrame::read_back(SILENT));
                return Next::Enter(address);
            }
            _ => {}
        }
        Next::Again
    }
}
