//! What every language needs to turn pest's flat list of tokens into terms, with a stack of its own.

use std::ops::Range;

use pest::{Parser, RuleType, Token};
use rustc_hash::FxHashMap;

use super::{memory_check, nesting};
use crate::syntax::{Comments, Diagnostic, Source};
use crate::term::{Name, Term};

/// Builds a language's terms from the start and the end of each rule. Places are in the source's plain text.
pub trait Lower<Rule> {
    fn start(&mut self, rule: Rule, offset: usize) -> Result<(), Diagnostic>;
    fn end(&mut self, rule: Rule, span: Range<usize>) -> Result<(), Diagnostic>;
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
        memory_check::admit(source.plain(), comments, nesting::stack_bytes(levels))?;
        // Our grammars accept every text, so pest can only fail for want of stack.
        let pairs = nesting::with_stack_for(levels, || Grammar::parse(rule, source.plain()))
            .map_err(|_| nesting::too_deep(0))?;
        let mut starts = Vec::new();
        pairs.tokens().try_for_each(|token| match token {
            Token::Start { rule, pos } => {
                starts.push(pos.pos());
                lowering.start(rule, pos.pos())
            }
            Token::End { rule, pos } => {
                lowering.end(rule, starts.pop().expect("pest ends only rules that it started")..pos.pos())
            }
        })
    };
    run().map_err(|error| Diagnostic { span: source.locate(error.span.clone()), ..error })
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

/// One node for all the uses of a name.
#[derive(Default)]
pub struct Variables<'a>(FxHashMap<&'a str, Term>);

impl<'a> Variables<'a> {
    pub fn get(&mut self, text: &'a str) -> Term {
        self.0.entry(text).or_insert_with(|| Term::variable(Name::new(text))).clone()
    }
}
