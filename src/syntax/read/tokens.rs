//! The words and signs of `.lam` text, for the passes that come before the grammar.

use std::ops::Range;

use unicode_normalization::char::is_combining_mark;

use crate::syntax::Comments;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A name, a number or a keyword.
    Word,
    Blank,
    LineEnd,
    Comment,
    /// A quoted path, or a step's operator with its recipe. Nothing inside it is folded.
    Verbatim,
    Sign(char),
}

#[derive(Clone)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn span(&self) -> Range<usize> {
        self.start..self.end()
    }

    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn is_name(&self) -> bool {
        self.kind == Kind::Word && !is_keyword(self.text)
    }

    pub fn is_lambda(&self) -> bool {
        matches!(self.text, "\\" | "λ" | "lambda")
    }

    pub fn is_gap(&self) -> bool {
        matches!(self.kind, Kind::Blank | Kind::LineEnd | Kind::Comment)
    }
}

pub(super) fn is_keyword(word: &str) -> bool {
    matches!(word, "lambda" | "let" | "letrec" | "in")
}

#[derive(Clone)]
pub(super) struct Tokens<'a> {
    text: &'a str,
    /// Where the next token starts.
    pub at: usize,
}

impl<'a> Tokens<'a> {
    pub fn of(text: &'a str) -> Self {
        Self { text, at: 0 }
    }

    pub fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    /// Passes over the line that comes next, if it is a [`PlainLine`].
    pub fn skip_plain_line(&mut self) {
        self.at += PlainLine::at(self.rest().as_bytes()).map_or(0, |line| line.length);
    }

    pub fn starts_line(&self, token: &Token<'_>) -> bool {
        self.text[..token.start].ends_with('\n')
    }

    /// Those that are still to come, without space and comments.
    pub fn ahead(&self) -> impl Iterator<Item = Token<'a>> + Clone + use<'a> {
        self.clone().filter(|token| !token.is_gap())
    }
}

impl<'a> Iterator for Tokens<'a> {
    type Item = Token<'a>;

    #[inline]
    fn next(&mut self) -> Option<Token<'a>> {
        let rest = self.rest();
        let (kind, length) = match rest.chars().next()? {
            ' ' | '\t' => (Kind::Blank, blanks(rest)),
            '\n' => (Kind::LineEnd, 1),
            '%' | '-' | '#' | '/' | '{' if let Some(length) = Comments::LAM.length_at(rest) => {
                (Kind::Comment, length)
            }
            '"' | '“' => (Kind::Verbatim, through(rest, &['"', '”'])),
            '=' | '<' if let Some(length) = step_head(rest) => (Kind::Verbatim, length),
            first if is_letter(first) => (Kind::Word, word(rest)),
            sign => (Kind::Sign(sign), sign.len_utf8()),
        };
        self.at += length;
        Some(Token { kind, text: &rest[..length], start: self.at - length })
    }
}

pub(super) fn blanks(text: &str) -> usize {
    text.bytes().take_while(|byte| b" \t".contains(byte)).count()
}

/// Up to and with the first closing sign after the first character, or else to the end of the line.
fn through(text: &str, closers: &[char]) -> usize {
    match text.char_indices().skip(1).find(|(_, c)| *c == '\n' || closers.contains(c)) {
        Some((at, '\n')) => at,
        Some((at, closer)) => at + closer.len_utf8(),
        None => text.len(),
    }
}

/// `=b>` or `<b=`, and any `{recipe}` after it.
fn step_head(text: &str) -> Option<usize> {
    let kind =
        text.bytes().skip(1).take_while(|byte| byte.is_ascii_alphabetic() || b"*~:".contains(byte)).count();
    let rest = text[1 + kind..]
        .strip_prefix(if text.starts_with('=') { '>' } else { '=' })
        .filter(|_| (1..=8).contains(&kind))?;
    let recipe = &rest[blanks(rest)..];
    Some(if recipe.starts_with('{') { text.len() - recipe.len() + through(recipe, &['}']) } else { 2 + kind })
}

fn is_letter(c: char) -> bool {
    c.is_alphanumeric() && c != 'λ' || c == '_'
}

/// As the grammar's `name` has it.
fn word(text: &str) -> usize {
    let plain = text.bytes().take_while(u8::is_ascii_alphanumeric).count();
    if matches!(text.as_bytes().get(plain), None | Some(b' ' | b'\n' | b'.' | b')')) {
        return plain;
    }
    let is_greek = |c: char| matches!(c, '\u{370}'..='\u{3ff}' | '\u{1f00}'..='\u{1fff}');
    let ends = |&(at, c): &(usize, char)| match c {
        '\'' => false,
        '-' => !text[at + 1..].starts_with(is_letter),
        'λ' => !(text[..at].ends_with(is_greek) && text[at..].trim_start_matches('λ').starts_with(is_greek)),
        _ => !is_letter(c) && !is_combining_mark(c),
    };
    text.char_indices().find(ends).map_or(text.len(), |(at, _)| at)
}

/// Where a word first stands in a part of a text, or else that whole part.
pub fn word_in(text: &str, part: Range<usize>, word: &str) -> Range<usize> {
    let found = Tokens::of(&text[part.clone()]).find(|token| token.text == word);
    found.map_or(part.clone(), |token| part.start + token.start..part.start + token.end())
}

/// A line that has only ASCII names, whole lambdas and matching round brackets. No pass changes it, so each skips it.
pub(super) struct PlainLine {
    /// Without its line end.
    pub length: usize,
    /// How deep its brackets nest.
    pub levels: usize,
}

impl PlainLine {
    pub fn at(text: &[u8]) -> Option<Self> {
        let (mut at, mut depth, mut levels, mut lacks_dot) = (0, 0_usize, 0, false);
        loop {
            let is_dull =
                |byte: &&u8| (byte.is_ascii_alphanumeric() | (**byte == b' ')) & !matches!(byte, b'l' | b'i');
            at += text[at..].iter().take_while(is_dull).count();
            match text[at..] {
                [] | [b'\n', ..] => return (depth == 0 && !lacks_dot).then_some(Self { length: at, levels }),
                // These may be keywords.
                [b'l', b'e', b't', ..] | [b'l', b'a', b'm', b'b', ..] => return None,
                [b'i', b'n', ..] if !text.get(at + 2).is_some_and(u8::is_ascii_alphanumeric) => return None,
                [b'l' | b'i' | b'_' | b'\'', ..] => {}
                [b'-', b'a'..=b'z', ..] => {}
                [b'.', ..] => lacks_dot = false,
                _ if lacks_dot => return None,
                [b'(', ..] => (depth, levels) = (depth + 1, levels.max(depth + 1)),
                [b')', ..] => depth = depth.checked_sub(1)?,
                [b'\\', b'a'..=b'z', ..] => lacks_dot = true,
                // These two bytes are λ.
                [0xce, 0xbb, b'a'..=b'z', ..] => (at, lacks_dot) = (at + 1, true),
                _ => return None,
            }
            at += 1;
        }
    }
}
