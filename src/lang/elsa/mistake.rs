//! Syntax errors in Elsa, in a user's words.

use super::parse::Rule;
use crate::syntax::Diagnostic;
use crate::syntax::mistake::{Found, unclosed};

/// The error that a `missing_*` rule at `offset` stands for; `None` for any other rule.
pub(super) fn explain(rule: Rule, text: &str, offset: usize, bracket: Option<usize>) -> Option<Diagnostic> {
    let (expected, help) = match rule {
        Rule::missing_term => ("a term", "a term is a name, \\x -> M, or an application M N"),
        Rule::missing_close => ("\")\"", "close the bracket"),
        Rule::missing_arrow => ("\"->\" after the lambda's variables", "write \\x y -> M"),
        Rule::missing_name => ("a name", "a name starts with a letter, and is not let, eval or conf"),
        Rule::missing_colon => ("\":\" after the proof's name", "write eval name : term"),
        Rule::missing_equals => ("\"=\" after the name", "write let name = term"),
        Rule::missing_end => ("let, eval, conf or a step", "write let name = term, or eval name : term"),
        _ => return None,
    };
    let (found, rest) = (Found::at(text, offset), &text[offset..]);
    let starts_line = ["", "let", "eval", "conf", "=", "<"].contains(&found.word);
    Some(match bracket {
        _ if rest.starts_with("{-") => {
            Diagnostic::error(offset..offset + 2, "this comment is never closed").with_help("add a \"-}\"")
        }
        Some(at) if rule == Rule::missing_close && starts_line => unclosed(text, at),
        None if rule == Rule::missing_end && found.word == ")" => found.closes_nothing(),
        _ if rest.starts_with(|c: char| c.is_ascii_digit() || c == '_') => {
            found.instead_of(expected).with_help("in Elsa a name starts with a letter")
        }
        _ if found.word == "-" => found.instead_of(expected).with_help("in Elsa a name has no hyphen"),
        _ => found.instead_of(expected).with_help(help),
    })
}
