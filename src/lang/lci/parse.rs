//! From lci text to commands, whose terms are still flat.

use std::mem;
use std::ops::Range;

use pest::Parser;

use super::names;
use crate::syntax::lowering::{self, Lower};
use crate::syntax::mistake::{Found, unclosed};
use crate::syntax::{Comments, Diagnostic, Source, nesting};
use crate::term::{Name, Passing};

#[derive(pest_derive::Parser)]
#[grammar = "lang/lci/grammar.pest"]
struct Grammar;

pub const COMMENTS: Comments = Comments { line: &["#"], blocks: &[] };

/// A term, or an alias's definition. Spans are of the text as it was written.
pub struct Command {
    pub alias: Option<(Name, Range<usize>)>,
    pub(super) items: Vec<(Item, Range<usize>)>,
    pub(super) term: Range<usize>,
    /// The command with its `?`, and with its `;` if that follows at once.
    pub(super) whole: Range<usize>,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Item {
    Name(Name),
    Hole,
    Lambda(Name),
    Let(Name, Passing),
    In,
    Operator(Name),
    ByValue,
    Comma,
    Open(Bracket),
    Close,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Bracket {
    Round,
    Square,
}

pub fn parse_commands(text: &str) -> Result<Vec<Command>, Diagnostic> {
    parse(Rule::file, text)
}

pub(super) fn parse_query(text: &str) -> Result<Vec<Command>, Diagnostic> {
    parse(Rule::one_term, text)
}

pub fn parse_name(text: &str) -> Option<Name> {
    let source = Source::new(text.trim());
    let rule = Grammar::parse(Rule::one_name, source.plain()).ok()?.next()?.as_rule();
    Some(if rule == Rule::alias { alias(source.plain()) } else { Name::new(source.plain()) })
}

fn alias(text: &str) -> Name {
    names::alias(text.trim_matches('\''))
}

fn parse(rule: Rule, text: &str) -> Result<Vec<Command>, Diagnostic> {
    let source = Source::within_limit(text)?;
    let mut lowering =
        Lowering { source: &source, commands: Vec::new(), items: Vec::new(), open: Vec::new(), bound: None };
    let levels =
        |text: &str| nesting::brackets(text, |rest| COMMENTS.length_at(rest).or_else(|| quotation(rest)));
    lowering::lower::<Grammar, _>(rule, &source, COMMENTS, levels, &mut lowering)?;
    Ok(lowering.commands)
}

/// The length of a quoted alias that holds a closing bracket or a `#`, which must not count as those.
fn quotation(text: &str) -> Option<usize> {
    let (inside, _) = text.strip_prefix('\'')?.split_once(['\'', '\n'])?;
    (inside.contains([')', ']', '#']) && !inside.contains(['(', '['])).then_some(inside.len() + 1)
}

struct Lowering<'a> {
    source: &'a Source<'a>,
    commands: Vec<Command>,
    items: Vec<(Item, Range<usize>)>,
    /// Each bracket that is open, and each `let` that waits for its `in`.
    open: Vec<(Rule, usize)>,
    bound: Option<(Name, Passing)>,
}

impl Lowering<'_> {
    fn push(&mut self, item: Item, span: Range<usize>) {
        self.items.push((item, self.source.locate(span)));
    }

    fn expect_no_let(&self, offset: usize) -> Result<(), Diagnostic> {
        match self.open.last() {
            Some((Rule::binding, _)) => {
                let (text, rest) = (self.source.plain(), self.source.plain()[offset..].trim_start());
                Err(Found::at(text, text.len() - rest.len())
                    .instead_of("\"in\"")
                    .with_help("write let x = M in N"))
            }
            _ => Ok(()),
        }
    }

    fn end_command(&mut self, rule: Rule, span: Range<usize>) {
        let mut items = mem::take(&mut self.items);
        let alias = match (rule == Rule::definition).then(|| items.remove(0)) {
            Some((Item::Name(name), span)) => Some((name, span)),
            _ => None,
        };
        let whole = self.source.locate(span);
        let term = items.first().map_or(whole.start, |(_, first)| first.start)..whole.end;
        self.commands.push(Command { alias, items, term, whole });
    }

    fn mistake(&self, rule: Rule, offset: usize) -> Option<Diagnostic> {
        let (expected, help) = match rule {
            Rule::missing_term => ("a term", "a term is a name, a number, \\x.M, M N, M+N or [M, N]"),
            Rule::missing_close => ("\")\"", "close the bracket"),
            Rule::missing_list_close => ("\",\" or \"]\"", "write [M, N]"),
            Rule::missing_parameter => ("a variable", "a variable starts with a small letter"),
            Rule::missing_dot => ("\".\" after the lambda's variable", "write \\x.M"),
            Rule::missing_equals => ("\"=\" or \"~=\"", "write let x = M in N"),
            Rule::missing_semicolon => {
                ("\";\"", "commands are Alias = term, or a term, with \";\" between them")
            }
            Rule::missing_end => {
                ("a command", "commands are Alias = term, or a term, with \";\" between them")
            }
            _ => return None,
        };
        let found = Found::at(self.source.plain(), offset);
        let bracket = self.open.iter().rfind(|(rule, _)| *rule != Rule::binding).map(|&(_, at)| at);
        let is_closing = matches!(rule, Rule::missing_close | Rule::missing_list_close);
        Some(match (found.word, bracket) {
            ("" | ";", Some(at)) if is_closing => unclosed(self.source.plain(), at),
            (")" | "]", None) if rule != Rule::missing_term => found.closes_nothing(),
            ("=", None) => found
                .instead_of(expected)
                .with_help("an alias starts with a capital, and a \";\" ends the command before it"),
            _ => found.instead_of(expected).with_help(help),
        })
    }
}

impl Lower<Rule> for Lowering<'_> {
    const MORE: Rule = Rule::more;

    fn start(&mut self, rule: Rule, offset: usize) -> Result<(), Diagnostic> {
        let bracket = match rule {
            Rule::group => Bracket::Round,
            Rule::list => Bracket::Square,
            _ => return self.mistake(rule, offset).map_or(Ok(()), Err),
        };
        self.open.push((rule, offset));
        self.push(Item::Open(bracket), offset..offset + 1);
        Ok(())
    }

    fn end(&mut self, rule: Rule, span: Range<usize>) -> Result<(), Diagnostic> {
        let text = &self.source.plain()[span.clone()];
        nesting::admit_numeral(text, span.clone())?;
        match rule {
            Rule::variable => self.push(Item::Name(Name::new(text)), span),
            Rule::alias => self.push(Item::Name(alias(text)), span),
            Rule::number => self.push(Item::Name(names::number(text)), span),
            Rule::hole => self.push(Item::Hole, span),
            Rule::parameter => {
                let lambda = self.source.plain()[..span.start].trim_end().trim_end_matches(['\\', 'λ']).len();
                self.push(Item::Lambda(Name::new(text)), lambda..span.end)
            }
            Rule::operator if text == "~" => self.push(Item::ByValue, span),
            Rule::operator => self.push(Item::Operator(names::alias(text)), span),
            Rule::comma => self.push(Item::Comma, span),
            Rule::bound => self.bound = Some((Name::new(text), Passing::Plain)),
            Rule::strictly => self.bound = self.bound.map(|(name, _)| (name, Passing::ByValue)),
            Rule::binding => {
                self.open.push((rule, span.start));
                self.bound
                    .into_iter()
                    .for_each(|(name, passing)| self.push(Item::Let(name, passing), span.clone()));
            }
            Rule::in_word => match self.open.pop_if(|(rule, _)| *rule == Rule::binding) {
                Some(_) => self.push(Item::In, span),
                None => {
                    return Err(Diagnostic::error(span, "this \"in\" belongs to no let")
                        .with_help("write let x = M in N"));
                }
            },
            Rule::group | Rule::list => {
                self.expect_no_let(span.end - 1)?;
                self.open.pop();
                self.push(Item::Close, span.end - 1..span.end);
            }
            Rule::definition | Rule::query => {
                self.expect_no_let(span.end)?;
                self.end_command(rule, span);
            }
            Rule::command => {
                let rest = &self.source.plain()[span.end..];
                let after = rest.trim_start_matches([' ', '\t']).strip_prefix(';').unwrap_or(rest);
                let whole = self.source.locate(span.start..span.end + rest.len() - after.len());
                self.commands.last_mut().into_iter().for_each(|command| command.whole = whole.clone());
            }
            _ => {}
        }
        Ok(())
    }
}
