//! Reads the commonest item of a file, a term on one line, about ten times as fast as pest does.
//!
//! It knows only ASCII names, lambdas and round brackets, and leaves all else to the grammar, mistakes too.
//! A property test holds the two together.

use super::lowering::Event::{self, End, Start};
use super::parse::Rule;
use super::tokens::{blanks, is_keyword};

/// A longer term is left to the grammar, whose memory is watched.
const MOST_EVENTS: usize = 1 << 14;

/// Adds the events of [`Rule::file`] from `start` on. `None` if the item there is not such a term.
pub(super) fn plain_term(text: &str, start: usize, events: &mut Vec<Event<Rule>>) -> Option<()> {
    let mut reader = Reader { text, at: after_separator(text, start), events };
    reader.events.push(Start(Rule::top_term, reader.at));
    // `end` is that of the last atom, if the term could end there.
    let (mut depth, mut end) = (0_usize, None);
    while reader.events.len() < MOST_EVENTS {
        let at = reader.at;
        if reader.take("(") {
            reader.events.extend([Start(Rule::group, at), Start(Rule::term, reader.at)]);
            (depth, end) = (depth + 1, None);
        } else if reader.take(")") {
            reader.events.extend([End(Rule::term, end?), End(Rule::group, at + 1)]);
            (depth, end) = (depth.checked_sub(1)?, Some(at + 1));
        } else if reader.take("\\") || reader.take("λ") {
            reader.name(Rule::parameter)?;
            while !reader.take(".") && !reader.take("->") {
                reader.name(Rule::parameter).filter(|_| reader.events.len() < MOST_EVENTS)?;
            }
            end = None;
        } else if let Some(own) = reader.name(Rule::variable) {
            end = Some(own);
        } else {
            let next = after_separator(text, at);
            // An indented line goes on with the term, and `=b>` starts a step under it.
            let is_apart = next > at && (text[at..].starts_with(';') || text[..next].ends_with('\n'));
            let has_ended = next == text.len() || is_apart && !text[next..].starts_with(['=', '<']);
            let end = end.filter(|_| depth == 0 && has_ended)?;
            events.extend([End(Rule::top_term, end), Start(Rule::more, next), End(Rule::more, next)]);
            return Some(());
        }
    }
    None
}

fn after_separator(text: &str, mut at: usize) -> usize {
    loop {
        at += match text.as_bytes()[at..] {
            [b' ' | b'\t' | b'\n' | b';', ..] => 1,
            [b'%', b'%', ..] | [b'-', b'-', ..] => text[at..].find('\n').unwrap_or(text.len() - at),
            _ => return at,
        }
    }
}

/// It skips the blanks after whatever it reads.
struct Reader<'a> {
    text: &'a str,
    at: usize,
    events: &'a mut Vec<Event<Rule>>,
}

impl Reader<'_> {
    fn advance(&mut self, length: usize) {
        self.at += length + blanks(&self.text[self.at + length..]);
    }

    #[inline(always)]
    fn take(&mut self, sign: &str) -> bool {
        self.text[self.at..].starts_with(sign).then(|| self.advance(sign.len())).is_some()
    }

    /// Gives where the name ends.
    fn name(&mut self, rule: Rule) -> Option<usize> {
        let (start, rest) = (self.at, &self.text.as_bytes()[self.at..]);
        let is_letter =
            |at: usize| rest.get(at).is_some_and(|&byte| byte.is_ascii_alphanumeric() || byte == b'_');
        let is_inner = |at: usize| at > 0 && (rest[at] == b'\'' || rest[at] == b'-' && is_letter(at + 1));
        let length = (0..rest.len()).take_while(|&at| is_letter(at) || is_inner(at)).count();
        let word = &self.text[start..start + length];
        if word.is_empty() || is_keyword(word) || matches!(word, "import" | "numerals" | "read") {
            return None;
        }
        self.events.extend([Start(rule, start), End(rule, start + length)]);
        self.advance(length);
        Some(start + length)
    }
}

#[cfg(test)]
mod tests {
    use pest::{Parser, Token};
    use proptest::prelude::*;
    use proptest::strategy::ValueTree;

    use super::*;
    use crate::syntax::read::parse::Grammar;

    const COMMON: [&str; 12] =
        ["x", "f ", " a'", "(y)", "( x y ) ", "\\x.", "λ x y -> z", "\n", " ", "a-1", ";", "\t"];
    const RARE: [&str; 20] = [
        "(",
        ")",
        "\\",
        ".",
        "-",
        "'",
        "?",
        "é",
        "in",
        "let",
        "lambda",
        "=",
        ":",
        "=b>",
        "<b=",
        "%% c",
        "--",
        "(read blc)",
        "(import a)",
        "[x]",
    ];

    #[test]
    fn it_gives_what_the_grammar_gives() {
        let piece = prop_oneof![6 => prop::sample::select(&COMMON[..]), 1 => prop::sample::select(&RARE[..])];
        let (mut runner, mut taken) = (proptest::test_runner::TestRunner::deterministic(), 0);
        for _ in 0..20_000 {
            let text =
                prop::collection::vec(piece.clone(), 1..8).new_tree(&mut runner).unwrap().current().concat();
            let mut events = Vec::new();
            let Some(()) = plain_term(&text, 0, &mut events) else { continue };
            let expected = Grammar::parse(Rule::file, &text).unwrap().tokens().map(|token| match token {
                Token::Start { rule, pos } => Start(rule, pos.pos()),
                Token::End { rule, pos } => End(rule, pos.pos()),
            });
            assert_eq!(events, expected.collect::<Vec<_>>(), "{text:?}");
            taken += 1;
        }
        assert!(taken > 5_000, "{taken}");
    }
}
