//! Holds the reading of a text to the memory limit. pest can't be stopped while it parses, and aborts the
//! process when memory runs out. So it gets one item at a time, and only as much text as could fit.

use std::hint::black_box;
use std::ops::Range;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use crate::syntax::{Comments, Diagnostic};
use crate::term::ledger;

/// What a word or sign may take while pest parses it, and then as a node.
const BYTES_PER_TOKEN: u64 = 256;
/// Under a smaller limit the library's own texts would not be read.
const LEAST: u64 = 16 << 20;

/// One for the process, like its memory. The command line sets it.
static LIMIT: AtomicU64 = AtomicU64::new(2 << 30);

pub fn limit_reading(bytes: Option<u64>) {
    LIMIT.store(bytes.map_or(u64::MAX, |bytes| bytes.max(LEAST)), Relaxed);
}

/// Refuses what would take this many bytes.
pub fn admit(bytes: u64, span: Range<usize>) -> Result<(), Diagnostic> {
    if bytes <= LIMIT.load(Relaxed) { Ok(()) } else { Err(refusal(span)) }
}

pub(super) fn refusal(span: Range<usize>) -> Diagnostic {
    Diagnostic::limit(
        span,
        format!("reading this passes the memory limit of {} MiB", LIMIT.load(Relaxed) >> 20),
    )
    .with_help("raise --max-memory, or split the text")
}

/// For a text that is parsed in one go.
pub fn admit_whole(text: &str, comments: Comments) -> Result<(), Diagnostic> {
    let reach = Meter::starting_at(text.len()).reach(text, 0, comments);
    if reach == text.len() { Ok(()) } else { Err(refusal(reach..reach)) }
}

/// A new stack is not counted, since only the part in use takes memory. But the system must grant it.
pub fn admit_stack(bytes: usize) -> Result<(), Diagnostic> {
    black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).map_err(|_| {
        let message = format!("this nesting takes {} MiB, which the system refuses", bytes >> 20);
        Diagnostic::limit(0..0, message).with_help("name an inner part, or allow more with ulimit -v")
    })
}

/// Estimates the memory that one text has taken so far.
pub struct Meter {
    opening_balance: i64,
    /// Besides the terms, which the ledger counts.
    bytes: u64,
}

impl Meter {
    pub fn starting_at(bytes: usize) -> Self {
        Self { opening_balance: ledger::balance(), bytes: bytes as u64 }
    }

    fn used(&self) -> u64 {
        self.bytes + (ledger::balance() - self.opening_balance).max(0) as u64
    }

    pub fn charge(&mut self, bytes: usize, offset: usize) -> Result<(), Diagnostic> {
        self.bytes += bytes as u64;
        admit(self.used(), offset..offset)
    }

    /// How far from `start` the text may be parsed in one go.
    pub fn reach(&self, text: &str, start: usize, comments: Comments) -> usize {
        let mut tokens = LIMIT.load(Relaxed).saturating_sub(self.used()) / BYTES_PER_TOKEN;
        let is_in_word = |next: char| next.is_alphanumeric() && next != 'λ' || next == '_';
        let mut rest = text[start..].trim_start();
        while (1..rest.len() as u64).contains(&tokens) {
            let word = rest.len() - rest.trim_start_matches(is_in_word).len();
            let length = comments.length_at(rest).unwrap_or(word.max(rest.ceil_char_boundary(1)));
            (rest, tokens) = (rest[length..].trim_start(), tokens - 1);
        }
        if tokens == 0 { text.len() - rest.len() } else { text.len() }
    }
}
