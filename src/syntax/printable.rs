//! Text that can't command a terminal.

use std::borrow::Cow;

use annotate_snippets::{Group, Renderer};

fn is_unsafe(character: char) -> bool {
    character.is_control() || matches!(character, '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// The text on one line, with each character that could command a terminal replaced by one that can't.
pub fn printable(text: &str) -> Cow<'_, str> {
    replace_unsafe(text, &[])
}

/// Like [`printable`], but line ends and tabs stay.
pub fn printable_lines(text: &str) -> Cow<'_, str> {
    replace_unsafe(text, &['\n', '\t'])
}

fn replace_unsafe<'a>(text: &'a str, kept: &[char]) -> Cow<'a, str> {
    let is_replaced = |character: char| is_unsafe(character) && !kept.contains(&character);
    if !text.contains(is_replaced) {
        return text.into();
    }
    let replace = |character: char| match character {
        _ if !is_replaced(character) => character,
        '\t' | '\n' | '\r' => ' ',
        _ => char::REPLACEMENT_CHARACTER,
    };
    text.chars().map(replace).collect()
}

/// False if [`printable_lines`] would change nothing in this UTF-8. It is quick, for results of many megabytes.
pub fn may_be_unprintable(bytes: &[u8]) -> bool {
    let may_start_unsafe = |byte: u8| (byte < b' ') & (byte != b'\n') | matches!(byte, 0x7f | 0xc2 | 0xe2);
    // With no early exit, the compiler takes many bytes at a time.
    bytes.iter().fold(false, |found, &byte| found | may_start_unsafe(byte))
}

/// The text as it can stand between XML's tags.
pub fn xml_text(text: &str) -> String {
    printable(text)
        .replace('&', "&amp;")
        .replace('<', "&lt;")
        .replace('>', "&gt;")
        .replace(['\u{fffe}', '\u{ffff}'], "?")
}

/// Text whose only escape sequences are our own colours.
#[derive(Clone, Debug, Default)]
pub struct Styled(String);

impl Styled {
    pub fn plain(text: &str) -> Self {
        Self(printable_lines(text).into_owned())
    }

    /// Every part of the report must be printable already.
    pub(super) fn report(report: Group<'_>) -> Self {
        Self(Renderer::styled().term_width(100).render(&[report]))
    }

    pub fn then(self, next: &Self) -> Self {
        Self(self.0 + &next.0)
    }

    pub fn as_ansi(&self) -> &str {
        &self.0
    }

    pub fn without_colours(&self) -> String {
        anstream::adapter::strip_str(&self.0).to_string()
    }
}
