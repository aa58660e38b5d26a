//! Syntax errors, in a user's words.

use std::ops::Range;

use super::tokens::is_keyword;
use crate::syntax::diagnostic::{first_line, last_line};
use crate::term::Name;

use super::parse::Rule;
use crate::syntax::{Diagnostic, Severity};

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
        Rule::missing_replaced => ("the variable to replace", "write M[N/x]"),
        Rule::missing_colon => ("\":\" after the name", "write name: term"),
        Rule::missing_equals => ("\"=\" after the name", "write let a = M in N, or define with (let (a: M))"),
        Rule::missing_in => ("\"in\" or \";\"", "write let a = M; b = N in term"),
        Rule::missing_definition => {
            ("another (name: term), or \")\" to end the definitions", "check the brackets above")
        }
        Rule::missing_then => ("\"then\"", "write if c then a else b"),
        Rule::missing_else => ("\"else\"", "write if c then a else b"),
        Rule::missing_end => ("", ""),
        Rule::missing_brace | Rule::missing_quote => {
            let sign = if rule == Rule::missing_brace { "a \"}\"" } else { "the closing quote" };
            return Some(Diagnostic::error(offset..offset, format!("expected {sign} before the line ends")));
        }
        _ => return None,
    };
    let (found, bracket) = (Found::at(text, offset), bracket());
    if let Some(error) = foreign(rule, text, &found) {
        return Some(error);
    }
    let is_closing = matches!(rule, Rule::missing_close | Rule::missing_definition);
    Some(match bracket {
        Some(at) if is_closing && matches!(found.word, "" | ";" | ")" | "]") => unclosed(text, at),
        _ if found.word.is_empty() => found.instead_of(expected).with_help(help),
        _ if matches!(rule, Rule::missing_end | Rule::missing_close)
            || !is_ours(found.word)
            || rule == Rule::missing_term && found.word == "(" =>
        {
            stray(text, found, bracket)
        }
        _ if is_keyword(found.word) => {
            found.instead_of(expected).with_help("that word is reserved; choose another name")
        }
        _ => found.instead_of(expected).with_help(help),
    })
}

/// The error for what is plainly another tool's notation, if this is such.
fn foreign(rule: Rule, text: &str, found: &Found<'_>) -> Option<Diagnostic> {
    let (before, rest) = (last_line(&text[..found.span.start]), first_line(&text[found.span.start..]));
    let is_operator = |c: char| "+-*/<>=!&|^~@%".contains(c);
    let head =
        rest.split([' ', '\t']).find(|word| !word.is_empty()).unwrap_or("").trim_matches(['(', ')', ':']);
    let (span, message, help) = match rule {
        _ if let Some(at) = semicolon_comment(before) => {
            return Some(no_comment(found.span.start - before.len() + at));
        }
        _ if before.trim().is_empty()
            && rest.strip_prefix(':').is_some_and(|own| own.starts_with(char::is_alphabetic)) =>
        {
            (
                found.span.start..found.span.end + head.len(),
                format!("\":{head}\" is a command, and has no place among terms"),
                "remove the line; a term alone is evaluated, and (import \"file\") reads another file",
            )
        }
        _ if matches!(before.trim(), "" | "(" | "let" | "let (")
            && !head.is_empty()
            && head.chars().all(is_operator)
            && rest[head.len()..].contains(['=', ':']) =>
        {
            (
                found.span.start..found.span.start + head.len(),
                format!("the operator \"{head}\" can't be a name"),
                "use a word, such as plus",
            )
        }
        Rule::missing_parameter if found.word == "(" && before.trim_end().ends_with("lambda") => (
            found.span.clone(),
            "this is Lisp's (lambda (x) M)".to_owned(),
            "write λx. M, and name = term for a define",
        ),
        Rule::missing_dot if found.word == ":" => (
            found.span.clone(),
            "a lambda has no colon here".to_owned(),
            "write λx. M, with a dot and no type",
        ),
        _ if rest.starts_with("::") => (
            found.span.clone(),
            "a definition has no type here".to_owned(),
            "remove the line; lamenv infers types",
        ),
        _ if rest.starts_with("=>") => (
            found.span.start..found.span.start + 2,
            "\"=>\" makes no function here".to_owned(),
            "a lambda is written λx. M, \\x. M or \\x -> M",
        ),
        _ => return None,
    };
    Some(Diagnostic::error(span, message).with_help(help))
}

/// Where the start of a line has a `;` that is placed as Lisp places a comment.
pub fn semicolon_comment(line: &str) -> Option<usize> {
    let is_comment = |&at: &usize| {
        line[..at].trim().is_empty() || line[..at].ends_with(' ') && line[at + 1..].starts_with([' ', ';'])
    };
    line.find(';').filter(is_comment).filter(|&at| !line[at..].trim_start_matches([';', ' ']).is_empty())
}

pub fn no_comment(semicolon: usize) -> Diagnostic {
    Diagnostic::error(semicolon..semicolon + 1, "\";\" starts no comment here: it ends a term")
        .with_help("a comment starts with %%, --, # or //")
}

/// What is wrong with `word` as the next argument on the left of a definition.
pub(super) fn in_arguments(
    (name, name_span): (Name, Range<usize>),
    earlier: &[Name],
    word: &str,
    span: Range<usize>,
) -> Option<Diagnostic> {
    const DEFINERS: [&str; 10] =
        ["def", "define", "defn", "defun", "val", "fun", "fn", "function", "macro", "alias"];
    if DEFINERS.contains(&name.as_str()) && earlier.is_empty() && word.chars().count() > 1
        || name.as_str() == "def"
    {
        return Some(other_keyword(name_span, name, word));
    }
    let is_pattern =
        word.bytes().all(|byte| byte.is_ascii_digit()) || word != "_" && earlier.contains(&Name::new(word));
    let error = || {
        Diagnostic::error(span, format!("this would define \"{name}\", but \"{word}\" is no new variable"))
    };
    is_pattern.then(|| error().with_help("a definition has no patterns, and an equation is no term"))
}

pub fn other_keyword(span: Range<usize>, keyword: Name, defined: &str) -> Diagnostic {
    Diagnostic::error(span, format!("\"{keyword}\" is another tool's keyword"))
        .with_help(format!("write {defined} = term"))
}

fn stray(text: &str, found: Found<'_>, bracket: Option<usize>) -> Diagnostic {
    let help = match found.word {
        ")" | "]" => return found.closes_nothing(),
        "(" => {
            return Diagnostic::error(found.span.clone(), "definitions can't stand inside a term").with_help(
                if found.span.start == 0 {
                    "they belong in the Definitions pane, or in a file"
                } else {
                    "a \")\" may be missing before this"
                },
            );
        }
        ":" if bracket.is_some() => "if a definition starts here, a \")\" is missing before it",
        ":" | "=" | "letrec" => {
            "definitions are written name = term, (let (name: term) …) or (letrec (name: term) …)"
        }
        "." if text[..found.span.start].ends_with(|c: char| c.is_ascii_digit())
            && text[found.span.end..].starts_with(|c: char| c.is_ascii_digit()) =>
        {
            "numbers are whole"
        }
        "." | "->" => "a lambda is written λx. M, \\x. M or lambda x . M",
        "in" => "\"in\" belongs to a let, and can't be a name",
        "then" | "else" => "write if c then a else b",
        "+" | "*" | "<" | ">" => {
            "an operator stands between two terms, and only in δ: a .delta file, or --lang delta"
        }
        "%" | "/" => "there is no such operator, and a comment starts with %%, --, # or //",
        "'" | "-" => "a name can't start with a prime or a hyphen, nor end with a hyphen",
        _ => "terms are made of names, lambdas and brackets",
    };
    Diagnostic::error(found.span, format!("unexpected {}", quoted(found.word))).with_help(help)
}

pub fn unclosed(text: &str, bracket: usize) -> Diagnostic {
    let help = if text[bracket..].starts_with('[') { "add a \"]\"" } else { "add a \")\"" };
    Diagnostic::error(bracket..bracket + 1, "this bracket is never closed").with_help(help).unfinished()
}

/// The word or sign that stands where something else should. It is empty at the end of the text.
pub struct Found<'a> {
    pub word: &'a str,
    pub span: Range<usize>,
}

impl<'a> Found<'a> {
    pub fn at(text: &'a str, offset: usize) -> Self {
        let (span, end) = (word_at(text, offset), text.trim_end().len());
        Self { word: &text[span.clone()], span: if span.is_empty() { end..end } else { span } }
    }

    pub fn instead_of(self, expected: &str) -> Diagnostic {
        let found = if self.word.is_empty() {
            "but the text ends".to_owned()
        } else {
            format!("found {}", quoted(self.word))
        };
        let severity = if self.word.is_empty() { Severity::Unfinished } else { Severity::Error };
        Diagnostic { severity, ..Diagnostic::error(self.span, format!("expected {expected}, {found}")) }
    }

    pub fn closes_nothing(self) -> Diagnostic {
        Diagnostic::error(self.span, "this bracket closes nothing")
            .with_help("remove it, or open one before it")
    }
}

fn word_at(text: &str, offset: usize) -> Range<usize> {
    let rest = &text[offset..];
    let word =
        rest.char_indices().take(40).take_while(|&(_, c)| c.is_alphanumeric() && c != 'λ' || c == '_').last();
    let last = word.or_else(|| rest.char_indices().nth(usize::from(rest.starts_with("->"))));
    offset..offset + last.map_or(0, |(at, c)| at + c.len_utf8())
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
