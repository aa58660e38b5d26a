//! Text as it was written, beside the plain form that parsers read.
//!
//! Slides and PDFs bring look-alikes of our characters. They are made plain here,
//! once for every language, and places in the plain text lead back to the original.

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

pub struct Source<'a> {
    written: &'a str,
    plain: Cow<'a, str>,
    /// Pairs of offsets, plain and written, just after each change.
    shifts: Vec<(usize, usize)>,
}

impl<'a> Source<'a> {
    pub fn new(written: &'a str) -> Self {
        let is_plain = |c: char| replacement(c).is_none() && !is_combining_mark(c);
        if written.chars().all(is_plain) {
            return Self { written, plain: written.into(), shifts: Vec::new() };
        }
        let (mut plain, mut shifts) = (String::with_capacity(written.len()), Vec::new());
        let mut characters = written.char_indices().peekable();
        while let Some((start, c)) = characters.next() {
            characters.next_if(|&(_, next)| c == '\r' && next == '\n');
            let before = plain.len();
            match replacement(c) {
                Some(text) => plain.push_str(text),
                None => {
                    while characters.next_if(|&(_, next)| is_combining_mark(next)).is_some() {}
                    let end = characters.peek().map_or(written.len(), |&(next, _)| next);
                    if c.is_ascii() && end == start + 1 {
                        plain.push(c)
                    } else {
                        plain.extend(written[start..end].nfc())
                    }
                }
            }
            let end = characters.peek().map_or(written.len(), |&(next, _)| next);
            if plain[before..] != written[start..end] {
                shifts.push((plain.len(), end));
            }
        }
        Self { written, plain: plain.into(), shifts }
    }

    pub fn written(&self) -> &'a str {
        self.written
    }

    pub fn plain(&self) -> &str {
        &self.plain
    }

    /// Where a part of the plain text stands in the written one.
    pub fn locate(&self, span: Range<usize>) -> Range<usize> {
        let written = |offset: usize| {
            let passed = &self.shifts[..self.shifts.partition_point(|&(plain, _)| plain <= offset)];
            let mut offset = passed.last().map_or(offset, |&(plain, written)| written + offset - plain);
            while !self.written.is_char_boundary(offset) && offset > 0 {
                offset -= 1;
            }
            offset
        };
        written(span.start)..written(span.end)
    }
}

/// For TOML, whose parser's places are kept for later: odd spaces, line ends and quotes
/// become plain ones, with spaces to keep every offset as it is.
pub fn padded_plain(written: &str) -> String {
    let plain = |(at, c): (usize, char)| match (c, replacement(c)) {
        ('“', _) => "  \"".to_owned(),
        ('”', _) => "\"  ".to_owned(),
        ('\r', _) if written[at..].starts_with("\r\n") => c.to_string(),
        (_, Some(space @ ("" | " " | "\n"))) => format!("{space:0$}", c.len_utf8()),
        _ => c.to_string(),
    };
    written.char_indices().map(plain).collect()
}

fn replacement(c: char) -> Option<&'static str> {
    const DIGITS: &str = "0123456789";
    Some(match c {
        '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => "\n",
        '\u{c}' => " ",
        _ if c.is_ascii() => return None,
        _ if c.is_whitespace() => " ",
        '\u{ad}' | '\u{200b}'..='\u{200f}' | '\u{2060}' | '\u{feff}' => "",
        '𝛌' | '𝜆' | '𝝀' | '𝝺' | '𝞴' => "λ",
        '→' | '⟶' | '↦' => "->",
        '′' | '’' | 'ʹ' | 'ʼ' => "'",
        '″' => "''",
        '‴' => "'''",
        '‐' | '‑' | '−' => "-",
        '₀'..='₉' => {
            let digit = c as usize - '₀' as usize;
            &DIGITS[digit..=digit]
        }
        _ => return None,
    })
}
