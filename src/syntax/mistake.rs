//! Syntax errors, in a user's words.

use std::ops::Range;

use super::Diagnostic;
use super::parse::Rule;

/// The error that a `missing_*` rule at `offset` stands for; `None` for any other rule.
/// `bracket` finds where the innermost open bracket stands.
pub(super) fn explain(
    rule: Rule,
    text: &str,
    offset: usize,
    bracket: impl FnOnce() -> Option<usize>,
) -> Option<Diagnostic> {
    let (expected, help) = match rule {
        Rule::missing_term => ("a term", "a term is a name, λx. M, an application M N, or ? for a hole"),
        Rule::missing_close => ("\")\"", "close the bracket"),
        Rule::missing_parameter => ("a variable after the lambda", "write λx. M"),
        Rule::missing_dot => ("\".\" after the lambda's variables", "write λx y. M"),
        Rule::missing_name => ("the name to define", "write (name: term), or let name = term in term"),
        Rule::missing_colon => ("\":\" after the name", "write name: term"),
        Rule::missing_equals => ("\"=\" after the name", "write let a = M in N, or define with (let (a: M))"),
        Rule::missing_in => ("\"in\" or \";\"", "write let a = M; b = N in term"),
        Rule::missing_definition => {
            ("another (name: term), or \")\" to end the definitions", "check the brackets above")
        }
        Rule::missing_end => ("", ""),
        _ => return None,
    };
    let (span, bracket) = (word_at(text, offset), bracket());
    let found = &text[span.clone()];
    let is_closing = matches!(rule, Rule::missing_close | Rule::missing_definition);
    Some(match bracket {
        Some(at) if is_closing && matches!(found, "" | ";") => {
            Diagnostic::error(at..at + 1, "this bracket is never closed").with_help("add a \")\"")
        }
        _ if found.is_empty() => {
            let end = text.trim_end().len();
            Diagnostic::error(end..end, format!("expected {expected}, but the text ends")).with_help(help)
        }
        _ if matches!(rule, Rule::missing_end | Rule::missing_close) || !is_ours(found) => {
            stray(found, span, bracket)
        }
        _ => {
            let error = Diagnostic::error(span, format!("expected {expected}, found {}", quoted(found)));
            error.with_help(if is_keyword(found) {
                "that word is reserved; choose another name"
            } else {
                help
            })
        }
    })
}

fn stray(found: &str, span: Range<usize>, bracket: Option<usize>) -> Diagnostic {
    let (message, help) = match found {
        ")" => ("this bracket closes nothing".to_owned(), "remove it, or add a \"(\" before it"),
        "(" => ("definitions can't stand inside a term".to_owned(), "a \")\" may be missing before this"),
        _ => (
            format!("unexpected {}", quoted(found)),
            match found {
                ":" if bracket.is_some() => "if a definition starts here, a \")\" is missing before it",
                ":" | "=" | "letrec" => {
                    "definitions are written (let (name: term) …) or (letrec (name: term) …)"
                }
                "." | "->" => "a lambda is written λx. M, \\x. M or lambda x . M",
                "in" => "\"in\" belongs to a let, and can't be a name",
                "%" | "#" | "/" => "a comment starts with %% or --",
                "'" | "-" => "a name can't start with a prime or a hyphen, nor end with a hyphen",
                _ => "terms are made of names, lambdas and round brackets",
            },
        ),
    };
    Diagnostic::error(span, message).with_help(help)
}

fn word_at(text: &str, offset: usize) -> Range<usize> {
    let rest = &text[offset..];
    let word =
        rest.char_indices().take(40).take_while(|&(_, c)| c.is_alphanumeric() && c != 'λ' || c == '_').last();
    let last = word.or_else(|| rest.char_indices().nth(usize::from(rest.starts_with("->"))));
    offset..offset + last.map_or(0, |(at, c)| at + c.len_utf8())
}

fn is_keyword(word: &str) -> bool {
    matches!(word, "lambda" | "let" | "letrec" | "in")
}

fn is_ours(word: &str) -> bool {
    word == "->" || word.starts_with(|c: char| c.is_alphanumeric() || "_().:;=?\\".contains(c))
}

/// A word or sign as it can be shown in a message.
pub fn quoted(found: &str) -> String {
    match found.chars().next() {
        Some(c) if c.is_control() => format!("control character U+{:04X}", u32::from(c)),
        _ => format!("\"{found}\""),
    }
}
