//! Text as it was written, beside the plain form that parsers read.
//!
//! Slides, PDFs, terminals and web pages bring look-alikes of our characters, and wrapping. They are
//! made plain here, once for every language, and places in the plain text lead back to the original.

use std::borrow::Cow;
use std::ops::Range;

use unicode_normalization::UnicodeNormalization;
use unicode_normalization::char::is_combining_mark;

use super::memory;
use crate::syntax::Diagnostic;

pub struct Source<'a> {
    written: &'a str,
    plain: Cow<'a, str>,
    /// What each folding has changed, in the order of the foldings.
    layers: Vec<Vec<Shift>>,
}

/// One change: where a part stood before a folding, and where what it became stands after it.
struct Shift {
    before: Range<usize>,
    after: Range<usize>,
}

/// A part of a text, and what is to be read in its place.
pub(super) type Fold = (Range<usize>, Cow<'static, str>);

impl<'a> Source<'a> {
    pub fn new(written: &'a str) -> Self {
        let source = Self { written, plain: written.into(), layers: Vec::new() }.folded(characters(written));
        let fences = code_fences(&source.plain);
        source.folded(fences)
    }

    /// For a text that may be large. Any character that could start a fold is charged for one.
    pub fn within_limit(written: &'a str) -> Result<Self, Diagnostic> {
        let may_fold = |byte: &u8| {
            matches!(
                byte,
                b'\r' | 0x0c | 0x1b | b'#' | b'$' | b'/' | b':' | b'{' | b'}' | b'~' | b'&' | b'\\' | 0xc0..
            )
        };
        let folds = written.bytes().filter(may_fold).count();
        memory::admit((2 * written.len() + folds * size_of::<(Fold, Shift)>()) as u64, 0..0)?;
        Ok(Self::new(written))
    }

    /// The memory that it takes, with the written text.
    pub(super) fn bytes(&self) -> usize {
        let shifts: usize = self.layers.iter().map(|shifts| size_of_val(&shifts[..])).sum();
        self.written.len() + shifts + if shifts > 0 { self.plain.len() } else { 0 }
    }

    /// The folds are in the order of the plain text, and don't overlap.
    pub(super) fn folded(mut self, folds: Vec<Fold>) -> Self {
        if folds.is_empty() {
            return self;
        }
        let (mut plain, mut shifts, mut copied) = (String::with_capacity(self.plain.len()), Vec::new(), 0);
        for (before, text) in folds {
            plain.extend([&self.plain[copied..before.start], &text]);
            copied = before.end;
            shifts.push(Shift { before, after: plain.len() - text.len()..plain.len() });
        }
        self.plain = (plain + &self.plain[copied..]).into();
        self.layers.push(shifts);
        self
    }

    pub fn written(&self) -> &'a str {
        self.written
    }

    pub fn plain(&self) -> &str {
        &self.plain
    }

    /// Where a part of the plain text stands in the written one, without what was dropped at its ends.
    pub fn locate(&self, span: Range<usize>) -> Range<usize> {
        let start = self.trace(span.start, Lean::Right);
        start..self.trace(span.end, Lean::Left).max(start)
    }

    /// The same, with what was dropped at its ends, such as a definition's `let`.
    pub(super) fn locate_whole(&self, span: Range<usize>) -> Range<usize> {
        self.trace(span.start, Lean::Left)..self.trace(span.end, Lean::Right)
    }

    fn trace(&self, offset: usize, lean: Lean) -> usize {
        self.layers.iter().rev().fold(offset, |offset, shifts| {
            let is_passed = |Shift { after, .. }: &Shift| {
                after.end <= offset && (lean == Lean::Right || after.start < offset)
            };
            let passed = shifts.partition_point(is_passed);
            match (shifts[..passed].last(), shifts.get(passed)) {
                (_, Some(inside)) if inside.after.start < offset => {
                    if lean == Lean::Left {
                        inside.before.end
                    } else {
                        inside.before.start
                    }
                }
                (Some(last), _) => last.before.end + offset - last.after.end,
                (None, _) => offset,
            }
        })
    }
}

/// To which side of dropped text a place goes.
#[derive(Clone, Copy, PartialEq)]
enum Lean {
    Left,
    Right,
}

fn characters(text: &str) -> Vec<Fold> {
    let (mut folds, mut at) = (Vec::new(), 0);
    while let Some(skipped) =
        text[at..].bytes().position(|byte| !byte.is_ascii() || b"\r\x0c\x1b".contains(&byte))
    {
        at += skipped;
        let rest = &text[at..];
        let first = rest.chars().next().expect("a byte is there");
        let (mut start, mut length) = (at, first.len_utf8());
        let plain = match replacement(first) {
            _ if let Some(code) = colour_code(rest) => {
                length = code;
                Some("".into())
            }
            Some(plain) => {
                length += usize::from(rest.starts_with("\r\n"));
                Some(plain.into())
            }
            None => {
                length += rest[length..]
                    .chars()
                    .take_while(|&next| is_combining_mark(next))
                    .map(char::len_utf8)
                    .sum::<usize>();
                let is_free = folds.last().is_none_or(|(last, _): &Fold| last.end < at);
                start -= usize::from(
                    is_combining_mark(first)
                        && at > 0
                        && is_free
                        && text.as_bytes()[at - 1].is_ascii_alphabetic(),
                );
                let cluster = &text[start..at + length];
                Some(Cow::Owned(upright(cluster).nfc().collect())).filter(|plain| plain != cluster)
            }
        };
        at += length;
        folds.extend(plain.map(|plain| (start..at, plain)));
    }
    folds
}

/// With mathematical italics as the letters that they stand for. Bold and script letters stay, since books keep those apart.
pub fn upright(text: &str) -> Cow<'_, str> {
    let is_italic = |c: char| matches!(c, '𝐴'..='𝑧' | 'ℎ' | '𝛢'..='𝜔' | '𝘈'..='𝘻');
    if !text.contains(is_italic) {
        return text.into();
    }
    text.chars().map(|c| if is_italic(c) { c.nfkc().next().unwrap_or(c) } else { c }).collect()
}

/// The length of the terminal's code for a colour, or for clearing a line, that the text starts with.
fn colour_code(text: &str) -> Option<usize> {
    let rest =
        text.strip_prefix("\x1b[")?.trim_start_matches(|c: char| c.is_ascii_digit() || ";:".contains(c));
    rest.starts_with(['m', 'K']).then(|| text.len() - rest.len() + 1)
}

/// The lines with which Markdown opens and closes a block of code.
fn code_fences(text: &str) -> Vec<Fold> {
    let is_fence = |line: &str| {
        let info = line.trim().strip_prefix("```").map(|rest| rest.trim_start_matches(['`', ' ']));
        info.is_some_and(|info| info.chars().all(|c| c.is_alphanumeric() || "-+_".contains(c)))
    };
    let lines = text.split('\n').take_while({
        let has_fence = text.contains("```");
        move |_| has_fence
    });
    let spans = lines.scan(0, |next, line| {
        Some(std::mem::replace(next, *next + line.len() + 1)).map(|start| start..start + line.len())
    });
    spans.filter(|span| is_fence(&text[span.clone()])).map(|span| (span, "".into())).collect()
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
