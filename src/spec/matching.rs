//! One equation against one term, in the plain way: this can stop after a single rewrite, and say why it
//! failed. Conditions run on the compiled rewriter.

use std::ops::Range;

use super::{Condition, Engine, Equation, Kind, NodeId, Symbol, Tree, Unknown, Variable, Width};
use crate::calculus::Budget;
use crate::syntax::nesting::with_stack_for;
use crate::term::{Form, Part, Production, Sort, Term};

/// What a variable stands for: one term, or a stretch of a list's elements.
#[derive(Clone)]
pub struct Value {
    term: Term,
    stretch: Option<Range<usize>>,
}

/// Why an equation doesn't apply, at the furthest point that it reached.
#[derive(Clone)]
pub enum Obstacle {
    /// This part of a pattern doesn't match that term.
    Shape(NodeId, Term),
    /// A repeated variable meets a second value.
    Repeated(Variable, Value),
    /// The sides of the condition at this position come to these terms. A pattern has none.
    Condition(usize, [Option<Term>; 2]),
}

pub type Bindings = Vec<(Variable, Value)>;

#[derive(Clone)]
enum Goal {
    Term(NodeId, Term),
    /// The elements of a list pattern from some position on, against those of a list.
    Elements(NodeId, usize, Term, usize),
    Condition(usize),
}

pub struct Matcher<'a> {
    engine: &'a Engine,
    equation: &'a Equation,
    budget: &'a mut Budget,
    /// The next one is last.
    goals: Vec<Goal>,
    bindings: Bindings,
    /// The binding condition that is being matched, with its value.
    binding: Option<Obstacle>,
    /// With how far it was: the conditions that had held, and the variables that were bound.
    furthest: Option<([usize; 2], Obstacle, Bindings)>,
    passed: usize,
}

impl Value {
    pub fn terms(&self) -> Vec<Term> {
        self.iter().cloned().collect()
    }

    fn iter(&self) -> impl Iterator<Item = &Term> {
        let elements = self.stretch.clone().map_or(&[][..], |stretch| &self.term.placed_children()[stretch]);
        elements.iter().map(|(element, _)| element).chain(self.stretch.is_none().then_some(&self.term))
    }

    /// A stretch is a list of its own.
    pub fn to_term(&self) -> Term {
        self.term
            .production()
            .filter(|_| self.stretch.is_some())
            .map_or_else(|| self.term.clone(), |list| Term::node(list, self.terms()))
    }
}

fn value_of(bindings: &Bindings, variable: Variable) -> Option<&Value> {
    bindings.iter().find(|(own, _)| *own == variable).map(|(_, value)| value)
}

/// A side of an equation, with its variables filled in.
pub fn instance(
    engine: &Engine,
    side: (&Tree, NodeId),
    bindings: &Bindings,
    budget: &mut Budget,
) -> Result<Term, Unknown> {
    // A long stretch of a list is copied, so the work is counted before that.
    budget.spend(
        bindings.iter().filter_map(|(_, value)| value.stretch.as_ref()).map(|own| own.len() as u64).sum(),
    )?;
    let terms =
        |variable: Variable| value_of(bindings, variable).expect("a flawed equation is left out").terms();
    Ok(engine.vocabulary.term(side, None, terms, budget)?)
}

pub fn is_bound(side: (&Tree, NodeId), bindings: &Bindings) -> bool {
    side.0.variables(side.1).all(|(_, variable)| value_of(bindings, variable).is_some())
}

impl<'a> Matcher<'a> {
    /// The values of the variables, or else the obstacle and the values so far.
    pub fn run(
        engine: &'a Engine,
        equation: &'a Equation,
        term: &Term,
        budget: &'a mut Budget,
    ) -> Result<Result<Bindings, (Obstacle, Bindings)>, Unknown> {
        let goals = (0..equation.conditions.len())
            .rev()
            .map(Goal::Condition)
            .chain([Goal::Term(equation.lhs, term.clone())])
            .collect();
        let mut matcher = Self {
            engine,
            equation,
            budget,
            goals,
            bindings: Vec::new(),
            binding: None,
            furthest: None,
            passed: 0,
        };
        Ok(match (matcher.solve()?, matcher.furthest) {
            (false, Some((_, obstacle, bindings))) => Err((obstacle, bindings)),
            _ => Ok(matcher.bindings),
        })
    }

    /// Meets all the goals. If it can't, it leaves them and the bindings as they were.
    fn solve(&mut self) -> Result<bool, Unknown> {
        let Some(goal) = self.goals.pop() else { return Ok(true) };
        self.budget.spend(1)?;
        let is_met = with_stack_for(1, || match goal.clone() {
            Goal::Term(pattern, term) => self.match_term(pattern, term),
            Goal::Elements(pattern, position, list, from) => {
                self.match_elements(pattern, position, list, from)
            }
            Goal::Condition(index) => self.condition(index),
        })?;
        self.goals.extend((!is_met).then_some(goal));
        Ok(is_met)
    }

    /// Solves these first, in this order.
    fn solve_with(&mut self, goals: impl DoubleEndedIterator<Item = Goal>) -> Result<bool, Unknown> {
        let earlier = self.goals.len();
        self.goals.extend(goals.rev());
        let is_met = self.solve()?;
        self.goals.truncate(earlier);
        Ok(is_met)
    }

    fn fail(&mut self, obstacle: impl FnOnce() -> Obstacle) -> Result<bool, Unknown> {
        let progress = [self.passed, self.bindings.len()];
        if self.furthest.as_ref().is_none_or(|(own, ..)| *own < progress) {
            self.furthest =
                Some((progress, self.binding.clone().unwrap_or_else(obstacle), self.bindings.clone()));
        }
        Ok(false)
    }

    fn bind(&mut self, variable: Variable, value: Value, rest: Option<Goal>) -> Result<bool, Unknown> {
        let earlier = self.bindings.len();
        match value_of(&self.bindings, variable) {
            Some(known) if !known.iter().eq(value.iter()) => {
                return self.fail(|| Obstacle::Repeated(variable, value));
            }
            Some(_) => self.budget.spend(value.term.size().into())?,
            None => self.bindings.push((variable, value)),
        }
        let is_met = self.solve_with(rest.into_iter())?;
        self.bindings.truncate(if is_met { usize::MAX } else { earlier });
        Ok(is_met)
    }

    fn match_term(&mut self, pattern: NodeId, term: Term) -> Result<bool, Unknown> {
        let (tree, Engine { specification, vocabulary, .. }) = (&*self.equation.tree, self.engine);
        let (parts, form) = (tree.children(pattern), term.production().map(Production::form));
        match (tree.symbol(pattern), form) {
            (Symbol::Variable(variable), _) => self.bind(variable, Value { term, stretch: None }, None),
            (Symbol::List, _) => self.match_elements(pattern, 0, term, 0),
            (Symbol::Char(wanted), Some(&Form::Char(own))) if wanted == own => self.solve(),
            (Symbol::Function(hole), None) if specification.signature[hole].kind == Kind::Hole => {
                self.solve()
            }
            (Symbol::Function(own), Some(Form::Token(_, text)))
                if vocabulary.function(&term) == Some(own) =>
            {
                let list = Part::List { element: Sort::char(), separator: None, may_be_empty: true };
                let characters =
                    text.as_str().chars().map(|own| Term::node(Production::of(Form::Char(own)), []));
                match tree.token_text(pattern) {
                    Some(wanted) if wanted == text.as_str() => self.solve(),
                    Some(_) => self.fail(|| Obstacle::Shape(pattern, term)),
                    None => self.match_elements(
                        parts[0],
                        0,
                        Term::node(Production::of(Form::List(list)), characters),
                        0,
                    ),
                }
            }
            (Symbol::Function(own), _) if vocabulary.function(&term) == Some(own) => {
                let pairs: Vec<Goal> = parts
                    .iter()
                    .zip(term.children())
                    .map(|(&part, child)| Goal::Term(part, child.clone()))
                    .collect();
                self.solve_with(pairs.into_iter())
            }
            _ => self.fail(|| Obstacle::Shape(pattern, term)),
        }
    }

    fn match_elements(
        &mut self,
        pattern: NodeId,
        position: usize,
        list: Term,
        from: usize,
    ) -> Result<bool, Unknown> {
        let (tree, length) = (&*self.equation.tree, list.placed_children().len());
        let width = |&node: &NodeId| {
            if let Symbol::Variable(own) = tree.symbol(node) { own.width } else { Width::One }
        };
        let patterns = &tree.children(pattern)[position..];
        let fewest = patterns.iter().filter(|own| width(own) != Width::Any).count();
        let is_open = |patterns: &[NodeId]| patterns.iter().any(|own| width(own) != Width::One);
        if from + fewest > length || from + fewest < length && !is_open(patterns) {
            return self.fail(|| Obstacle::Shape(pattern, list));
        }
        let Some((&first, later)) = patterns.split_first() else { return self.solve() };
        let rest = |from: usize| Goal::Elements(pattern, position + 1, list.clone(), from);
        match tree.symbol(first) {
            Symbol::Variable(variable) if variable.width != Width::One => {
                let least = usize::from(variable.width == Width::AtLeastOne);
                let last = length - (fewest - least);
                for end in if is_open(later) { from + least } else { last }..=last {
                    if self.bind(
                        variable,
                        Value { term: list.clone(), stretch: Some(from..end) },
                        Some(rest(end)),
                    )? {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
            _ => self.solve_with(
                [Goal::Term(first, list.placed_children()[from].0.clone()), rest(from + 1)].into_iter(),
            ),
        }
    }

    fn condition(&mut self, index: usize) -> Result<bool, Unknown> {
        let (tree, Condition { sides, is_equality }) =
            (&*self.equation.tree, self.equation.conditions[index]);
        let mut values = [None, None];
        for (side, value) in
            sides.into_iter().zip(&mut values).filter(|&(side, _)| is_bound((tree, side), &self.bindings))
        {
            let term = instance(self.engine, (tree, side), &self.bindings, self.budget)?;
            // A left side that is just a variable stands for the redex, which must not be rewritten here.
            *value = Some(
                if term.is_hole()
                    || tree.symbol(side) == tree.symbol(self.equation.lhs) && tree.function(side).is_none()
                {
                    term
                } else {
                    self.engine.normal_form(&term, None, self.budget)?
                },
            );
        }
        let outer = (std::mem::replace(&mut self.passed, index + 1), self.binding.take());
        let is_met = match values.clone() {
            [Some(left), Some(right)] if (left == right) == is_equality => self.solve(),
            [Some(value), None] | [None, Some(value)] => {
                let pattern = sides[usize::from(values[0].is_some())];
                self.binding = Some(Obstacle::Condition(index, values));
                self.match_term(pattern, value)
            }
            _ => self.fail(|| Obstacle::Condition(index, values)),
        };
        (self.passed, self.binding) = outer;
        is_met
    }
}
