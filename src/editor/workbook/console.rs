//! A pane's console. Effects are parts of its steps, so that undo takes them back.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use serde::{Deserialize, Serialize};

use crate::calculus::Halt;
use crate::calculus::console::{Console, Note};
use crate::editor::{TermPane, Way};
use crate::term::Float;

/// A reduction pauses after this many, so that an endless program has something to show.
const MOST_EXCHANGES: usize = 1_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Exchange {
    Got(Float),
    Put(Float),
    Beep(Note),
}

/// Stands in for the console during one step. Its clones are one.
#[derive(Clone)]
pub struct Recorder(Arc<Mutex<Recording>>);

#[derive(Default)]
pub struct Recording {
    unread: std::vec::IntoIter<Float>,
    pub exchanges: Vec<Exchange>,
    pub needs_input: bool,
    pub is_full: bool,
}

impl Recorder {
    pub fn new(unread: Vec<Float>) -> Self {
        Self(Arc::new(Mutex::new(Recording { unread: unread.into_iter(), ..Recording::default() })))
    }

    pub fn finish(self) -> Recording {
        std::mem::take(&mut self.recording())
    }

    fn recording(&self) -> MutexGuard<'_, Recording> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn record(&self, exchange: Exchange) -> Result<(), Halt> {
        let mut recording = self.recording();
        recording.is_full = recording.exchanges.len() >= MOST_EXCHANGES;
        if recording.is_full {
            return Err(Halt::Paused);
        }
        recording.exchanges.push(exchange);
        Ok(())
    }
}

impl Console for Recorder {
    fn get(&mut self) -> Result<Float, Halt> {
        let number = self.recording().unread.next();
        self.recording().needs_input = number.is_none();
        number.ok_or(Halt::Paused).and_then(|number| self.record(Exchange::Got(number)).map(|()| number))
    }

    fn put(&mut self, number: Float) -> Result<(), Halt> {
        self.record(Exchange::Put(number))
    }

    fn beep(&mut self, note: Note) -> Result<(), Halt> {
        self.record(Exchange::Beep(note))
    }
}

impl TermPane {
    /// What has happened on the way to the current step, the latest first.
    pub fn exchanges(&self) -> impl Iterator<Item = Exchange> {
        let steps =
            self.history.walk(self.history.current(), Way::Back).filter_map(|id| self.history.step(id));
        steps.flat_map(|step| step.exchanges.iter().rev().copied())
    }

    /// The input that no `get` has taken yet.
    pub fn unread(&self) -> &[Float] {
        let taken = self
            .exchanges()
            .filter(|exchange| matches!(exchange, Exchange::Got(_)))
            .take(self.input.len())
            .count();
        &self.input[taken..]
    }
}
