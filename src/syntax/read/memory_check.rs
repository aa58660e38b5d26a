//! pest aborts the process when memory runs out, so the system is asked first whether it has enough.

use std::hint::black_box;

use crate::syntax::{Comments, Diagnostic};

/// Words and signs take from 110 to 370 bytes each while they are read. The low end is assumed,
/// so that a text that would fit is not refused.
const BYTES_PER_TOKEN: usize = 110;

/// Whether there is memory to parse this text on a stack of this size.
pub fn admit(text: &str, comments: Comments, stack: usize) -> Result<(), Diagnostic> {
    let in_comments: usize = comments.all_in(text).map(tokens).sum();
    let bytes =
        tokens(text).saturating_sub(in_comments).saturating_mul(BYTES_PER_TOKEN).saturating_add(stack);
    // Reserving touches no page, so it costs nothing.
    black_box(&mut Vec::<u8>::new()).try_reserve_exact(bytes).map_err(|_| {
        let message = format!("reading this takes at least {} MiB, which the system refuses", bytes >> 20);
        Diagnostic::limit(0..0, message).with_help("split the file, or allow more with ulimit -v")
    })
}

fn tokens(text: &str) -> usize {
    let is_in_word = |byte: u8| byte.is_ascii_alphanumeric() || !byte.is_ascii() || b"_'-".contains(&byte);
    let before = [b' '].into_iter().chain(text.bytes());
    let starts =
        |&(before, byte): &(u8, u8)| !(byte.is_ascii_whitespace() || is_in_word(before) && is_in_word(byte));
    before.zip(text.bytes()).filter(starts).count()
}
