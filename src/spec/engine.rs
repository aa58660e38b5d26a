//! A specification at work on the editor's terms: all rewrites at once, or one at a time.

use std::collections::VecDeque;

use rustc_hash::FxHashMap;

use super::matching::{Bindings, Matcher, instance};
use super::parser::{Atom, Extension, ParseError, Parser, Repeat, Syntax, notation_of};
use super::rewriter::{Rewriter, TooLarge, specificity};
use super::{Equation, FunctionId, Specification, Tree, Unknown, Vocabulary};
use crate::calculus::Budget;
use crate::syntax::Notation;
use crate::term::{Form, Part, Production, Side, Sort, Term, Zipper};

pub struct Engine {
    pub specification: Specification,
    pub vocabulary: Vocabulary,
    pub notation: Notation,
    pub rewriter: Rewriter,
    /// For each function, the positions of its equations in the order in which they are tried.
    candidates: Vec<Vec<usize>>,
}

/// An equation that applies to a term.
pub struct Firing<'a> {
    pub equation: &'a Equation,
    pub bindings: Bindings,
    pub reduct: Term,
}

impl Engine {
    pub fn new(specification: Specification) -> Result<Self, TooLarge> {
        let Specification { signature, equations, .. } = &specification;
        let (vocabulary, rewriter) = (Vocabulary::of(signature), Rewriter::new(signature, equations)?);
        let mut candidates = super::equation::by_function(signature, equations);
        candidates.iter_mut().for_each(|own| own.sort_by_cached_key(|&index| specificity(&equations[index])));
        Ok(Self {
            notation: notation_of(&specification, &vocabulary),
            specification,
            vocabulary,
            rewriter,
            candidates,
        })
    }

    pub fn parse(&self, text: &str, slot: Option<&Part>, budget: &mut Budget) -> Result<Term, ParseError> {
        let tree = self.specification.parser.parse(text, slot, &self.specification.signature, budget)?;
        Ok(self.vocabulary.closed_term(&tree, slot, budget)?)
    }

    /// A term of any sort, in which each of these words is a variable.
    pub fn parse_open(
        &self,
        text: &str,
        variables: &[(&str, Sort)],
        budget: &mut Budget,
    ) -> Result<Tree, ParseError> {
        let pattern = |&(word, sort): &(&str, Sort)| {
            (vec![(Atom::Literal(word.to_owned()), Repeat::Once)], Part::Sort(sort))
        };
        let syntax = Syntax {
            variables: variables.iter().map(pattern).collect(),
            ..self.specification.syntax.clone()
        };
        let extension = Extension { starts: syntax.sorts.clone(), functions: Vec::new(), tokens: Vec::new() };
        let mut signature = self.specification.signature.clone();
        let parser = Parser::new(&syntax, Some(extension), &mut signature)
            .map_err(|error| ParseError::Syntax(error.diagnostic))?;
        parser.parse(text, None, &signature, budget)
    }

    /// The term on one line, with all the brackets and spaces that it takes to read it back.
    pub fn print(&self, term: &Term, budget: &mut Budget) -> Result<String, Unknown> {
        let mut tree = Tree::default();
        self.vocabulary.add(term, None, &mut tree, budget)?;
        Ok(self.specification.printer().print(&tree, budget)?)
    }

    /// `slot` is where the term stands, if it is a list or a hole.
    pub fn normal_form(
        &self,
        term: &Term,
        slot: Option<&Part>,
        budget: &mut Budget,
    ) -> Result<Term, Unknown> {
        let mut tree = Tree::default();
        self.vocabulary.add(term, slot.and_then(Part::sort), &mut tree, budget)?;
        let result = self.rewriter.normal_form(&tree, None, budget)?;
        Ok(self.vocabulary.closed_term(&result, slot, budget)?)
    }

    /// The equations for the function at the top of the term, in the order in which they are tried.
    pub fn candidates(&self, term: &Term) -> impl Iterator<Item = &Equation> + use<'_> {
        let own =
            self.vocabulary.function(term).map_or(&[][..], |function| &self.candidates[function.0 as usize]);
        own.iter().map(|&index| &self.specification.equations[index])
    }

    pub fn has_equations(&self, function: FunctionId) -> bool {
        !self.candidates[function.0 as usize].is_empty()
    }

    /// Up to `most` equations that apply to the term itself. A default one counts only if no other does.
    pub fn firings(&self, term: &Term, most: usize, budget: &mut Budget) -> Result<Vec<Firing<'_>>, Unknown> {
        let mut firings: Vec<Firing<'_>> = Vec::new();
        for equation in self.candidates(term) {
            if firings.len() == most
                || equation.is_default && firings.iter().any(|own| !own.equation.is_default)
            {
                break;
            }
            if let Ok(bindings) = Matcher::run(self, equation, term, budget)? {
                let reduct = instance(self, (&equation.tree, equation.rhs), &bindings, budget)?;
                firings.push(Firing { equation, bindings, reduct });
            }
        }
        Ok(firings)
    }

    /// The leftmost innermost redex in the focus, and the equation for it.
    pub fn next_rewrite(
        &self,
        focus: &Zipper,
        budget: &mut Budget,
    ) -> Result<Option<(Zipper, Firing<'_>)>, Unknown> {
        // The way down, with how many children of each term have been entered.
        let mut path = vec![(focus.focus(), 0)];
        while let Some((term, entered)) = path.pop() {
            budget.spend(1)?;
            if let Some((child, _)) = term.placed_children().get(entered) {
                path.extend([(term, entered + 1), (child, 0)]);
            } else if let Some(firing) = self.firings(term, 1, budget)?.pop() {
                let mut redex = focus.clone();
                path.iter().for_each(|&(_, entered)| _ = redex.down(Side::Child(entered as u32 - 1)));
                return Ok(Some((redex, firing)));
            }
        }
        Ok(None)
    }

    /// For each sort that can stand where `outer` is wanted, the fewest injections that bring it there, outermost first.
    pub fn injections_into(&self, outer: Sort) -> FxHashMap<Sort, Vec<Production>> {
        let Specification { signature, syntax, .. } = &self.specification;
        let (mut ways, mut pending) = (FxHashMap::from_iter([(outer, Vec::new())]), VecDeque::from([outer]));
        while let Some(sort) = pending.pop_front() {
            for &id in syntax.functions.iter().filter(|&&id| signature[id].sort == sort) {
                if let Some(inner) = signature[id].injected().filter(|inner| !ways.contains_key(inner)) {
                    ways.insert(inner, [&ways[&sort][..], &[self.vocabulary.production(id)]].concat());
                    pending.push_back(inner);
                }
            }
        }
        ways
    }

    /// The term with the injections that it needs in this slot, if it can stand there.
    pub fn fitted(&self, term: &Term, slot: Option<&Part>) -> Option<Term> {
        let list = term.production().filter(|own| own.is_list());
        match slot {
            None => list.is_none().then(|| term.clone()),
            Some(slot) if term.fits(slot) => Some(term.clone()),
            Some(&Part::Sort(sort)) => {
                let (core, ways) = (term.core(), self.injections_into(sort));
                let inject = |inner: Term, &injection: &Production| Term::node(injection, [inner]);
                let way =
                    core.production().map_or(Some(&[][..]), |own| Some(&ways.get(&own.sort()?)?[..]))?;
                Some(way.iter().rfold(core.clone(), inject))
            }
            Some(slot) => {
                let elements = if list.is_some() { term.children().collect() } else { vec![term] };
                let is_allowed =
                    !elements.is_empty() || matches!(slot, Part::List { may_be_empty: true, .. });
                let element = Part::Sort(slot.sort().filter(|_| is_allowed)?);
                let elements = elements.into_iter().map(|own| self.fitted(own, Some(&element)));
                Some(Term::node(
                    Production::of(Form::List(slot.clone())),
                    elements.collect::<Option<Vec<_>>>()?,
                ))
            }
        }
    }

    /// The function with a hole for each argument, and one in each list.
    pub fn template(&self, function: FunctionId) -> Term {
        let hole = |part: &Part| self.fitted(&Term::hole(), Some(part)).expect("a hole fits anywhere");
        Term::node(
            self.vocabulary.production(function),
            self.specification.signature[function].arguments().map(hole),
        )
    }
}
