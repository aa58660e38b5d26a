//! A pane's question and the derivation under it, as they come from a file and go back to it.
//!
//! The *question* is the term that was last typed, edited or adopted on the way to the current step.

use std::sync::Arc;

use super::proof::ProofState;
use super::step::Rewrite;
use super::{Change, PaneId, StepId, TermPane, Way};
use crate::calculus::{Budget, Failure, NotApplicable, Scope};
use crate::lang::proof::{Derivation, Heading, Line, Made, Operator, Step, Taken};
use crate::lang::{Computation, Language, Program, Reached, Recipe, Rule, Rules};
use crate::term::{Extent, Name, Side, Term, Zipper};

/// In a larger term, the place of a written step is not looked for.
const MOST_COMPARED_NODES: u32 = 2_000;

/// One term of a file, with all that is written around it.
#[derive(Clone, PartialEq)]
pub struct Entry {
    pub heading: Option<Heading>,
    pub question: Term,
    pub system: Option<Name>,
    pub lines: Vec<Line>,
}

impl Entry {
    pub fn all_in(program: &Program) -> impl Iterator<Item = Self> {
        program.document.terms.iter().enumerate().map(|(position, question)| {
            let proof = program.proofs.get(position).map(|(proof, _)| proof);
            let line = |step: &Step| Line {
                operator: step.operator,
                computation: None,
                term: Some(step.term.clone()),
            };
            let steps = proof.into_iter().flat_map(|proof| &proof.steps).map(line);
            Self {
                heading: proof.map(|proof| proof.heading),
                question: question.clone(),
                system: program.document.system_of(position),
                lines: steps.chain(program.lines.get(&position).into_iter().flatten().cloned()).collect(),
            }
        })
    }
}

impl TermPane {
    pub fn of_entry(id: PaneId, position: usize, entry: Entry) -> Self {
        let mut pane = Self { position: Some(position), ..Self::new(id, entry.question.clone()) };
        pane.take_up(entry);
        pane.history.stamp(Default::default());
        pane
    }

    /// Puts a file's entry in the place of the question, as steps that can be undone.
    pub fn reload(&mut self, entry: Entry) {
        self.replace_question(entry.question.clone(), Rule::Reload);
        self.take_up(entry);
    }

    pub fn replace_question(&mut self, term: Term, rule: Rule) {
        self.record(Change::between(&self.zipper, Zipper::new(term), Rules::one(rule), None));
    }

    /// Records a line of states again with these terms, which differ only in the spelling of names.
    pub fn respell(&mut self, line: &[StepId], terms: Vec<Term>, respell: impl Fn(Name) -> Name) {
        let (focus, collapsed) = (self.zipper.extent(), self.collapsed.clone());
        for (position, (&id, term)) in line.iter().zip(terms).enumerate() {
            let mut change = Change::between(&self.zipper, Zipper::new(term), Rules::one(Rule::Edit), None);
            if let Some(old) = self.history.step(id).filter(|_| position > 0) {
                let Rewrite { start, before, after, .. } = change.rewrite;
                let renamed = |own: &Arc<Recipe>| {
                    Arc::new(Recipe { only: own.only.map(&respell), ..Recipe::clone(own) })
                };
                change.rewrite =
                    Rewrite { start, before, after, recipe: old.recipe.as_ref().map(renamed), ..old.clone() };
            }
            self.record(change);
        }
        self.unreached
            .iter_mut()
            .filter(|(last, _)| line.last() == Some(last))
            .for_each(|(last, _)| *last = self.history.current());
        self.zipper.go_to(focus);
        self.collapsed = collapsed;
    }

    fn take_up(&mut self, Entry { heading, system, lines, .. }: Entry) {
        (self.proof, self.system) = (heading.map(ProofState::new), system);
        self.record_lines(lines);
    }

    /// Records a file's lines, as far as they have their terms. The rest are left `unreached`.
    fn record_lines(&mut self, mut lines: Vec<Line>) {
        let rest = lines.split_off(lines.iter().position(|line| line.term.is_none()).unwrap_or(lines.len()));
        for Line { operator, computation, term } in lines {
            let term = term.expect("the lines with no term are in the rest");
            self.record_written(Step { operator, term }, computation);
        }
        self.unreached = (!rest.is_empty()).then(|| (self.history.current(), rest));
    }

    pub(super) fn record_written(&mut self, Step { operator, term }: Step, computation: Option<Computation>) {
        let old = Zipper::new(self.zipper.root());
        let mut change = Change::between(&old, Zipper::new(term), Rules::default(), None);
        // A path that leads nowhere makes the step wrong, and it is judged by its operator alone.
        if let Some((start, computation)) = computation.and_then(|own| Some((own.start_in(&old)?, own))) {
            if let Some(action) = computation.recipe.action.in_module() {
                change.rewrite.rules = Rules::by_equations(action.label(), None, 1);
            }
            (change.rewrite.focus_before, change.rewrite.recipe) = (start.extent(), Some(computation.recipe));
        }
        change.rewrite.redex = place_of_step(old, operator, change.zipper.focus());
        change.rewrite.written = Some(operator);
        self.record(change);
        self.marks.clear();
    }

    /// Computes the `unreached` lines, if the pane is where they go on.
    pub fn reach_on(
        &mut self,
        scope: &Scope,
        language: &dyn Language,
        budget: &mut Budget,
    ) -> Result<(), Failure> {
        while let Some((_, lines)) =
            self.unreached.as_ref().filter(|(last, _)| *last == self.history.current())
        {
            let Line { operator, computation, .. } = &lines[0];
            let computation = computation.as_ref().expect("a line with no term has a computation");
            let start = computation.start_in(&self.zipper).ok_or(NotApplicable::NoRedex)?;
            let Reached { zipper, rules, redex } =
                computation.recipe.take(&start, scope, language, budget)?;
            let (mut change, rest) = (Change::between(&start, zipper, rules, redex), lines[1..].to_vec());
            let step = &mut change.rewrite;
            (step.written, step.recipe, step.is_computed) =
                (Some(*operator), Some(computation.recipe.clone()), true);
            self.record(change);
            self.marks.clear();
            self.record_lines(rest);
        }
        Ok(())
    }

    /// The state of the question that this step is under.
    pub fn question_of(&self, step: StepId) -> StepId {
        let starts = |id: &StepId| self.starts_question(*id);
        self.history.walk(step, Way::Back).find(starts).expect("the start is a question")
    }

    /// An edit in a proof is a step of that proof.
    pub(super) fn starts_question(&self, id: StepId) -> bool {
        self.history.step(id).is_none_or(|step| {
            step.rules.start_anew() && (self.proof.is_none() || !step.rules.has(Rule::Edit))
        })
    }

    pub fn question(&self) -> Term {
        self.zipper_at(self.question_of(self.history.current())).root()
    }

    /// The states of the derivation that the pane stands for, from its question on.
    pub fn line(&self) -> Vec<StepId> {
        self.line_to(self.end())
    }

    pub fn line_to(&self, end: StepId) -> Vec<StepId> {
        let length = self.history.depth(end) - self.history.depth(self.question_of(end)) + 1;
        let mut line: Vec<StepId> = self.history.walk(end, Way::Back).take(length).collect();
        line.reverse();
        line
    }

    pub(super) fn zipper_at(&self, step: StepId) -> Zipper {
        let mut zipper = self.zipper.clone();
        self.history.route(step).iter().for_each(|(way, rewrite)| rewrite.take(*way, &mut zipper));
        zipper
    }

    pub fn go_to_step(&mut self, step: StepId) {
        self.zipper = Zipper::new(self.zipper_at(step).root());
        self.collapsed.clear();
        self.history.go_to(step);
    }

    /// The terms at these states, each of which follows the one before it.
    pub fn derivation(&self, line: &[StepId]) -> Derivation {
        let mut zipper = self.zipper_at(line[0]);
        let start = zipper.root();
        let steps = line.iter().skip(1).filter_map(|&id| self.history.step(id)).map(|rewrite| {
            rewrite.take(Way::Forward, &mut zipper);
            let conversions = rewrite.rules.steps + u64::from(rewrite.rules.has(Rule::Definition));
            let taken = match rewrite.written {
                // A workbook's operators allow renaming, and a proof's don't, so those are found anew.
                Some(operator) if self.proof.is_some() || operator.is_backward => Taken::Written(operator),
                None if rewrite.rules.has(Rule::Edit) => Taken::Typed,
                _ => Taken::Pressed { focus: rewrite.focus_before, conversions },
            };
            (taken, zipper.root())
        });
        Derivation { start, steps: steps.collect() }
    }

    /// The first term of a line of states, and how each later one was made.
    pub fn made(&self, line: &[StepId]) -> (Term, Vec<Made>) {
        let mut zipper = self.zipper_at(line[0]);
        let question = zipper.root();
        let steps = line.iter().skip(1).filter_map(|&id| self.history.step(id)).map(|step| {
            let computation = step.recipe.clone().map(|recipe| {
                zipper.go_to(step.focus_before);
                Computation { recipe, path: zipper.path() }
            });
            step.take(Way::Forward, &mut zipper);
            let term = zipper.root();
            match step.written {
                Some(operator) if step.is_computed => {
                    Made::Written(Line { operator, computation, term: None }, Some(term))
                }
                Some(operator) => Made::Written(Line { operator, computation, term: Some(term) }, None),
                None => Made::Pressed { rules: step.rules.clone(), computation, term },
            }
        });
        let unreached = self.unreached.iter().filter(|(last, _)| line.last() == Some(last));
        let rest = unreached.flat_map(|(_, lines)| lines).map(|line| Made::Written(line.clone(), None));
        (question, steps.chain(rest).collect())
    }
}

/// The smallest subterm that holds all that a step changes; for a β-step, the redex around that.
fn place_of_step(mut old: Zipper, operator: Operator, mut new: &Term) -> Extent {
    while old.whole_size() <= MOST_COMPARED_NODES && old.focus().label() == new.label() {
        let children = |side| Some((side, old.focus().child(side)?.0, new.child(side)?.0));
        let sides = [Side::Body, Side::Function, Side::Argument].into_iter().filter_map(children);
        let mut differing = sides.filter(|(_, old, new)| old != new);
        let (Some((side, _, child)), None) = (differing.next(), differing.next()) else { break };
        new = child;
        old.down(side);
    }
    while operator.relation.is_one_beta() && !operator.is_backward && !old.focus().is_beta_redex() && old.up()
    {
    }
    old.extent()
}
