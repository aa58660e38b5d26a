//! What `get`, `put` and `beep` talk to.

use serde::{Deserialize, Serialize};

use super::Halt;
use crate::term::Float;

pub trait Console: Send {
    fn get(&mut self) -> Result<Float, Halt>;
    fn put(&mut self, number: Float) -> Result<(), Halt>;
    fn beep(&mut self, note: Note) -> Result<(), Halt>;
}

/// A MIDI note: 60 is the middle C.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Note(pub Float);

impl Note {
    pub fn hertz(self) -> f64 {
        440.0 * ((self.0.get() - 69.0) / 12.0).exp2()
    }
}

/// `C4 (60)`, or the number alone if it is no key's.
impl std::fmt::Display for Note {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        const NAMES: [&str; 12] = ["C", "C#", "D", "D#", "E", "F", "F#", "G", "G#", "A", "A#", "B"];
        match (0..128_u8).find(|&key| f64::from(key) == self.0.get()) {
            Some(key) => {
                write!(formatter, "{}{} ({key})", NAMES[usize::from(key % 12)], i16::from(key / 12) - 1)
            }
            None => self.0.fmt(formatter),
        }
    }
}

/// A number as a user types it for `get`.
pub fn parse_input(word: &str) -> Option<Float> {
    word.parse().ok().filter(|number: &Float| number.get().is_finite())
}
