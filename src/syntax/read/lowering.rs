//! What every language needs to turn pest's flat list of tokens into terms, with a stack of its own.

use std::hash::BuildHasher;
use std::ops::Range;

use pest::{Parser, RuleType, Token};
use rustc_hash::FxBuildHasher;

use super::memory::{self, Meter};
use super::nesting;
use crate::syntax::{Comments, Diagnostic, Source};
use crate::term::{Name, Term};

/// How far past the end of an item pest may look, to see that it has ended.
const LOOKAHEAD: usize = 4096;
/// What is kept of each start or end of a rule besides the terms: spans, names and lists.
const BYTES_PER_EVENT: usize = 20;
/// The same where the item is just a term.
const BYTES_PER_PLAIN_EVENT: usize = 8;
const VARIABLE_SLOTS: usize = 256;

/// The start or the end of a rule, with its place.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Event<Rule> {
    Start(Rule, usize),
    End(Rule, usize),
}

/// Builds a language's terms from the start and the end of each rule. Places are in the source's plain text.
pub trait Lower<Rule> {
    /// An empty rule after one item of a file. The rest of the text is then parsed as a file again.
    const MORE: Rule;

    fn start(&mut self, rule: Rule, offset: usize) -> Result<(), Diagnostic>;
    fn end(&mut self, rule: Rule, span: Range<usize>) -> Result<(), Diagnostic>;

    /// Adds the events that the grammar would give from `start` on, if there is a quicker way to find them.
    fn shortcut(_: Rule, _text: &str, _start: usize, _: &mut Vec<Event<Rule>>) -> Option<()> {
        None
    }
}

/// `levels` counts how deep the grammar recurses on a text.
pub fn lower<Grammar: Parser<Rule>, Rule: RuleType>(
    rule: Rule,
    source: &Source<'_>,
    comments: Comments,
    levels: impl FnOnce(&str) -> Result<usize, Diagnostic>,
    lowering: &mut impl Lower<Rule>,
) -> Result<(), Diagnostic> {
    let run = || {
        let levels = levels(source.plain())?;
        memory::admit_stack(nesting::stack_bytes(levels))?;
        nesting::with_stack_for(levels, || lower_items::<Grammar, _, _>(rule, source, comments, lowering))
    };
    run().map_err(|error| Diagnostic { span: source.locate(error.span.clone()), ..error })
}

fn lower_items<Grammar: Parser<Rule>, Rule: RuleType, Lowering: Lower<Rule>>(
    rule: Rule,
    source: &Source<'_>,
    comments: Comments,
    lowering: &mut Lowering,
) -> Result<(), Diagnostic> {
    let (text, mut meter) = (source.plain(), Meter::starting_at(source.bytes()));
    let (mut events, mut starts, mut reach, mut next) = (Vec::new(), Vec::new(), 0, Some(0));
    while let Some(start) = next.take() {
        let mut take = |event: Event<Rule>| match event {
            Event::Start(rule, offset) | Event::End(rule, offset) if rule == Lowering::MORE => {
                next = Some(offset);
                Ok(())
            }
            Event::Start(rule, offset) => {
                starts.push(offset);
                lowering.start(rule, offset)
            }
            Event::End(rule, offset) => {
                lowering.end(rule, starts.pop().expect("only a rule that has started ends")..offset)
            }
        };
        events.clear();
        if Lowering::shortcut(rule, text, start, &mut events).is_some() {
            meter.charge(events.len() * BYTES_PER_PLAIN_EVENT, start)?;
            events.iter().copied().try_for_each(take)?;
            continue;
        }
        let parse = |reach: usize| {
            let part = &text[start..text.ceil_char_boundary(reach + LOOKAHEAD)];
            // Our grammars accept every text, so pest can only fail for want of stack.
            let tokens = Grammar::parse(rule, part).map_err(|_| nesting::too_deep(start))?.tokens();
            let events = tokens.map(|token| match token {
                Token::Start { rule, pos } => Event::Start(rule, start + pos.pos()),
                Token::End { rule, pos } => Event::End(rule, start + pos.pos()),
            });
            let is_within = matches!(events.clone().next_back(), Some(Event::End(_, end)) if end <= reach);
            Ok::<_, Diagnostic>(is_within.then_some(events))
        };
        // Finding the reach takes a pass over the text, so the last one serves as long as it can.
        let mut parsed = if start < reach { parse(reach)? } else { None };
        if parsed.is_none() {
            reach = meter.reach(text, start, comments);
            parsed = parse(reach)?;
        }
        let Some(mut parsed) = parsed else { return Err(memory::refusal(start..start)) };
        meter.charge(parsed.len() * BYTES_PER_EVENT, start)?;
        parsed.try_for_each(&mut take)?;
    }
    Ok(())
}

/// A term that is being read: the application so far, and the openers before it, each with
/// the application that came before it. An opener's scope runs to the end of the term.
pub struct OpenTerm<Opener = Name> {
    openers: Vec<(Option<Term>, Opener)>,
    application: Option<Term>,
    /// Whether that is more than one atom.
    has_argument: bool,
}

impl<Opener> Default for OpenTerm<Opener> {
    fn default() -> Self {
        Self { openers: Vec::new(), application: None, has_argument: false }
    }
}

impl<Opener> OpenTerm<Opener> {
    pub fn add(&mut self, argument: Term) {
        self.has_argument = self.application.is_some();
        self.application = Some(applied(self.application.take(), argument));
    }

    /// Takes back what was added last, so that something else can be added in its place.
    pub fn take_atom(&mut self) -> Option<Term> {
        let all = self.application.take()?;
        let Some((function, argument)) = all.as_application().filter(|_| self.has_argument) else {
            return Some(all);
        };
        self.application = Some(function.clone());
        Some(argument.clone())
    }

    pub fn open(&mut self, opener: Opener) {
        self.openers.push((self.application.take(), opener));
    }

    /// Whether what comes next is an argument.
    pub fn has_function(&self) -> bool {
        self.application.is_some()
    }

    /// `wrap` puts an opener around its body.
    pub fn close(mut self, wrap: impl FnMut(Opener, Term) -> Term) -> Term {
        self.close_while(|_| true, wrap)
    }

    /// Takes out what was read last, as far back as its openers `end_here`.
    pub fn close_while(
        &mut self,
        end_here: impl Fn(&Opener) -> bool,
        mut wrap: impl FnMut(Opener, Term) -> Term,
    ) -> Term {
        let mut term = self.application.take().unwrap_or_else(Term::hole);
        while let Some((before, opener)) = self.openers.pop_if(|(_, opener)| end_here(opener)) {
            term = applied(before, wrap(opener, term));
        }
        term
    }
}

fn applied(function: Option<Term>, argument: Term) -> Term {
    match function {
        Some(function) => Term::apply(function, argument),
        None => argument,
    }
}

/// One node for the nearby uses of a name. Each name has one slot, which it shares with others.
pub struct Variables<'a>(Vec<Option<(&'a str, Term)>>);

impl Default for Variables<'_> {
    fn default() -> Self {
        Self(vec![None; VARIABLE_SLOTS])
    }
}

impl<'a> Variables<'a> {
    pub fn get(&mut self, text: &'a str) -> Term {
        let slot = &mut self.0[FxBuildHasher.hash_one(text) as usize % VARIABLE_SLOTS];
        slot.take_if(|(known, _)| *known != text);
        slot.get_or_insert_with(|| (text, Term::variable(Name::new(text)))).1.clone()
    }
}
