//! A by-value argument must have a normal form. So it is read back like a result, but not written.
//!
//! A lambda that has been read once is sealed, and is passed over from then on. Without that, a
//! function that passes a list's tail by value would take quadratic time.

use super::run::Machine;
use super::word::{Address, Frame, PAYLOAD_LIMIT};
use crate::term::Level;

// A read-back frame with one of these depths, which no result reaches, is a task for the objects on top of it.
/// Read them back without writing.
pub const SILENT: Level = Level(PAYLOAD_LIMIT - 4);
/// Seal it: it has been read to the end.
const SEAL: Level = SILENT.next();
/// Enter it, with the frame below.
const RESUME: Level = SEAL.next();
/// The level of every trap.
pub const TRAP: Level = RESUME.next();

impl Machine {
    fn queue(&mut self, task: Level, address: Address) {
        self.stack.push_frame(Frame::read_back(task));
        self.stack.push(address);
        self.fuel -= 3;
    }

    /// Reading the first argument comes before entering the second.
    pub fn start_forcing(&mut self) {
        let (argument, rest) = (self.stack.pop(), self.stack.pop());
        self.queue(RESUME, rest);
        self.queue(SILENT, argument);
    }

    /// Does the top frame's task with an object that lay on it. Gives what is to be entered next, if anything.
    pub fn do_silent_task(&mut self, task: Level, address: Address) -> Option<Address> {
        if self.stack.arguments() == 0 {
            self.stack.pop_frame();
        }
        let object = self.heap.resolve(address);
        let header = self.heap.header(object);
        match task {
            RESUME => return Some(object),
            SEAL => self.heap.words[object as usize] = header.sealed().0,
            _ if header.is_sealed() => {}
            _ => {
                self.queue(SEAL, object);
                self.stack.push_frame(Frame::read_back(SILENT));
                self.fuel -= 2;
                return Some(object);
            }
        }
        None
    }
}
