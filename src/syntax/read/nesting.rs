//! pest recurses once for each level of nesting, so the levels are counted first.

use std::ops::Range;

use super::tokens::PlainLine;
use crate::syntax::{Diagnostic, Flavour};

pub const MOST_LEVELS: usize = 100_000;
/// Bytes of stack for each level, with plenty to spare. Only the part that is used takes memory.
const STACK_PER_LEVEL: usize = if cfg!(debug_assertions) { 16 << 10 } else { 2 << 10 };
const STACK_BESIDES: usize = 256 << 10;

pub(super) fn stack_bytes(levels: usize) -> usize {
    STACK_BESIDES + levels * STACK_PER_LEVEL
}

/// Runs a parser on a stack that is deep enough for this many levels.
pub fn with_stack_for<T>(levels: usize, parse: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(stack_bytes(levels), stack_bytes(levels), parse)
}

/// A numeral takes some nodes for each digit, even before it is computed.
pub fn admit_numeral(text: &str, span: Range<usize>) -> Result<(), Diagnostic> {
    const MOST_DIGITS: usize = 10_000;
    if text.len() <= MOST_DIGITS || !text.bytes().all(|byte| byte.is_ascii_digit()) {
        return Ok(());
    }
    Err(Diagnostic::limit(span, "this number passes the limit of 10,000 digits"))
}

pub fn too_deep(offset: usize) -> Diagnostic {
    Diagnostic::limit(offset..offset + 1, "the nesting passes the limit of 100,000 levels")
        .with_help("name an inner part in a definition")
}

/// How deep brackets, `let … in` and `if … else` nest in `.lam` text.
pub(super) fn levels(text: &str, flavour: Flavour) -> Result<usize, Diagnostic> {
    let (bytes, is_pure) = (text.as_bytes(), flavour == Flavour::Pure);
    let is_word = |byte: &u8| byte.is_ascii_alphanumeric() || b"_'".contains(byte);
    // The depth outside each open bracket, which also closes the `let`s inside it.
    let mut outside = Vec::new();
    let (mut depth, mut deepest, mut at) = (0_usize, 0, 0);
    while at < bytes.len() {
        let rest = &bytes[at..];
        if rest[0] == b'\n'
            && is_pure
            && let Some(line) = PlainLine::at(&rest[1..]).filter(|line| depth + line.levels <= MOST_LEVELS)
        {
            (deepest, at) = (deepest.max(depth + line.levels), at + 1 + line.length);
            continue;
        }
        let length = match rest {
            [b'%', b'%', ..] | [b'-', b'-', ..] => {
                rest.iter().position(|&byte| byte == b'\n').unwrap_or(rest.len())
            }
            _ => rest.iter().take_while(|byte| is_word(byte)).count().max(1),
        };
        let is_hyphenated =
            is_pure && (at > 0 && bytes[at - 1] == b'-' || matches!(rest.get(length), Some(b'-')));
        match &rest[..length] {
            b"(" | b"[" => {
                outside.push(depth);
                depth += 1;
            }
            b")" | b"]" => depth = outside.pop().unwrap_or(0),
            b"if" | b"else" if is_pure => {}
            b"let" | b"if" if !is_hyphenated => depth += 1,
            b"in" | b"else" if !is_hyphenated => {
                depth = depth.saturating_sub(1).max(outside.last().map_or(0, |depth| depth + 1))
            }
            _ => {}
        }
        if depth > MOST_LEVELS {
            return Err(too_deep(at));
        }
        deepest = deepest.max(depth);
        at += length;
    }
    Ok(deepest)
}

/// How deep brackets nest. `skipped` measures a comment or a quotation, if one starts there.
pub fn brackets(text: &str, skipped: impl Fn(&str) -> Option<usize>) -> Result<usize, Diagnostic> {
    let (mut depth, mut deepest, mut at) = (0_usize, 0, 0);
    while let Some(next) = text[at..].chars().next() {
        match next {
            '(' | '[' => depth += 1,
            ')' | ']' => depth = depth.saturating_sub(1),
            _ => {}
        }
        if depth > MOST_LEVELS {
            return Err(too_deep(at));
        }
        deepest = deepest.max(depth);
        at += skipped(&text[at..]).unwrap_or(next.len_utf8());
    }
    Ok(deepest)
}
