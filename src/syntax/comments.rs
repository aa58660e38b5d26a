//! How a language writes its comments.

use super::diagnostic::{first_line, last_line};

#[derive(Clone, Copy)]
pub struct Comments {
    /// The marks that start a line comment.
    pub line: &'static [&'static str],
    /// The marks that open and close a block comment.
    pub blocks: &'static [[&'static str; 2]],
}

impl Comments {
    pub const LAM: Self = Self { line: &["%%", "--", "#", "//"], blocks: &[["/*", "*/"], ["{-", "-}"]] };
    /// What is left of those once their spellings are folded.
    pub const FOLDED: Self = Self { line: &["%%", "--"], blocks: &[] };

    pub const MODULE: Self = Self { line: &["%%"], blocks: &[] };

    /// The length of the comment that the text starts with.
    #[inline]
    pub fn length_at(self, text: &str) -> Option<usize> {
        if !text.starts_with(|first: char| first.is_ascii_punctuation()) {
            return None;
        }
        if self.line.iter().any(|mark| text.starts_with(mark)) {
            return Some(first_line(text).len());
        }
        let [open, close] = self.blocks.iter().find(|[open, _]| text.starts_with(open))?;
        let inside = &text[open.len()..];
        Some(inside.find(close).map_or(text.len(), |length| open.len() + length + close.len()))
    }

    pub fn all_in(self, mut text: &str) -> impl Iterator<Item = &str> {
        std::iter::from_fn(move || {
            let (start, length) =
                text.char_indices().find_map(|(at, _)| Some((at, self.length_at(&text[at..])?)))?;
            let comment;
            (comment, text) = text[start..].split_at(length);
            Some(comment)
        })
    }

    /// Whether the text, after any space, starts a comment that ends with its line.
    pub fn starts(self, text: &str) -> bool {
        self.line.iter().any(|mark| text.trim_start().starts_with(mark))
    }

    /// Whether what is added to the text would be inside a comment.
    pub fn ends(self, text: &str) -> bool {
        self.all_in(last_line(text)).any(|comment| self.starts(comment))
    }
}
