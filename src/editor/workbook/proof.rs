//! A pane that holds a proof: which of its steps are the proof, and the verdict on each.
//!
//! The file's steps are the pane's first history, or those that were saved last. The proof is the
//! way to the current step, and then on through the file's steps, so that walking through those
//! changes nothing.

use std::iter;

use crate::editor::{Change, StepId, TermPane, Way};
use crate::lang::proof::{Heading, Note, Operator, Step, Taken};
use crate::lang::{Rule, Rules};
use crate::term::{Term, Zipper};

#[derive(Clone)]
pub struct ProofState {
    pub heading: Heading,
    /// Whether the proof may end where it does, once that is known.
    pub is_finished: Option<bool>,
    /// The last step at the last save.
    pub saved: Option<StepId>,
}

pub struct Verdict {
    pub standing: Standing,
    /// How the step is written in the file.
    pub operators: Vec<Operator>,
    pub notes: Vec<Note>,
}

/// From best to worst.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Standing {
    Right,
    Undecided,
    /// Only of a whole proof.
    Unfinished,
    Wrong,
}

impl ProofState {
    pub fn new(heading: Heading) -> Self {
        Self { heading, is_finished: None, saved: None }
    }
}

impl TermPane {
    pub fn standing_of(&self, step: StepId) -> Standing {
        self.verdicts.get(&step).map_or(Standing::Undecided, |verdict| verdict.standing)
    }

    /// Whether the step gets a verdict. A button's step needs none outside a proof.
    pub fn is_judged(&self, id: StepId) -> bool {
        self.history.step(id).is_some_and(|step| match self.proof {
            Some(_) => !self.starts_question(id),
            None => step.written.is_some() && !step.is_computed,
        })
    }

    /// The file's steps that follow this one.
    fn written_after(&self, step: StepId) -> Vec<StepId> {
        let saved = self.proof.as_ref().and_then(|proof| proof.saved);
        let mut line = saved.map_or_else(Vec::new, |saved| self.line_to(saved));
        if let Some(position) = line.iter().position(|&id| id == step) {
            return line.split_off(position + 1);
        }
        let is_written = |&id: &StepId| self.history.step(id).is_some_and(|step| step.written.is_some());
        let next =
            move |&id: &StepId| self.history.branches(self.history.onward(id)?).into_iter().find(is_written);
        iter::successors(Some(step), next).skip(1).collect()
    }

    /// The last step that a save would write.
    pub fn end(&self) -> StepId {
        let current = self.history.current();
        self.proof.as_ref().and_then(|_| self.written_after(current).pop()).unwrap_or(current)
    }

    fn written_steps_after(&self, step: StepId) -> Vec<Step> {
        let line: Vec<StepId> = [step].into_iter().chain(self.written_after(step)).collect();
        let steps = self.derivation(&line).steps.into_iter().zip(&line[1..]);
        let written = |((taken, term), id)| {
            let operator = match (taken, &self.verdicts.get(id).map(|verdict| &verdict.operators[..])) {
                (Taken::Written(operator), _) | (_, &Some(&[operator])) => operator,
                (_, Some([])) => return None,
                _ => Operator::ANY_STEPS,
            };
            Some(Step { operator, term })
        };
        steps.filter_map(written).collect()
    }

    /// The file's later steps go on from the step that `take` records.
    fn followed_by(&mut self, later: Vec<Step>, take: impl FnOnce(&mut Self)) {
        take(self);
        let (step, zipper, marks) = (self.history.current(), self.zipper.clone(), self.marks.clone());
        later.into_iter().for_each(|step| self.record_written(step, None));
        self.history.go_to(step);
        (self.zipper, self.marks) = (zipper, marks);
    }

    /// Editing a wrong step mends it, and any other change is a new step. One that reaches
    /// a term that is written further on joins the file's steps there. Any other leaves only the
    /// last of those, which is the goal.
    pub fn record_in_proof(&mut self, change: Change) {
        let current = self.history.current();
        let is_wrong = self.standing_of(current) == Standing::Wrong;
        if let Some(parent) =
            self.history.parent(current).filter(|_| is_wrong && change.rewrite.rules.has(Rule::Edit))
        {
            let later = self.written_steps_after(current);
            self.go_to_step(parent);
            let mended = Change::between(&self.zipper, change.zipper, change.rewrite.rules, None);
            return self.followed_by(later, |pane| pane.record(mended));
        }
        let fork = self.history.walk(current, Way::Back).find(|&id| !self.written_after(id).is_empty());
        let mut later = fork.map_or_else(Vec::new, |fork| self.written_steps_after(fork));
        let reached = change.zipper.root();
        match later.iter().position(|step| step.term == reached) {
            Some(joint) => drop(later.drain(..=joint)),
            None => later = Vec::from_iter(self.written_steps_after(current).pop()),
        }
        self.followed_by(later, |pane| pane.record(change));
    }

    /// The file's steps go on from another first term.
    pub fn restart(&mut self, term: Term) {
        let first = self.line()[0];
        let later = self.written_steps_after(first);
        self.go_to_step(first);
        let change = Change::between(&self.zipper, Zipper::new(term), Rules::one(Rule::Start), None);
        self.followed_by(later, |pane| pane.record(change));
    }

    /// Makes the current term the question. A proof keeps the written steps that follow it.
    pub fn adopt(&mut self) {
        let (rule, later) = match self.proof {
            Some(_) => (Rule::Start, self.written_steps_after(self.history.current())),
            None => (Rule::Edit, Vec::new()),
        };
        let change = Change::between(&self.zipper, self.zipper.clone(), Rules::one(rule), None);
        self.followed_by(later, |pane| pane.record(change));
    }

    /// Writes a step anew with another operator.
    pub fn claim(&mut self, step: StepId, operator: Operator) {
        let (term, later) = (self.zipper_at(step).root(), self.written_steps_after(step));
        self.go_to_step(self.history.parent(step).expect("the first term has no operator to change"));
        self.followed_by(later, |pane| pane.record_written(Step { operator, term }, None));
    }

    /// The written step after the current one, if there is one.
    pub fn next_written(&self) -> Option<StepId> {
        self.written_after(self.history.current()).first().copied()
    }

    pub fn first_wrong_step(&self) -> Option<StepId> {
        let line = (!self.verdicts.is_empty()).then(|| self.line())?;
        line.into_iter().skip(1).find(|&step| self.standing_of(step) == Standing::Wrong)
    }

    /// Whether all that is wrong with a proof is that its last term doesn't follow yet.
    pub fn is_short_of_goal(&self) -> bool {
        let is_written = self.history.step(self.end()).is_some_and(|step| step.written.is_some());
        self.proof.is_some() && is_written && self.first_wrong_step() == Some(self.end())
    }

    /// Of the whole derivation, if any of its steps gets a verdict.
    pub fn standing(&self) -> Option<Standing> {
        let ending = self.proof.as_ref().map(|proof| match proof.is_finished {
            Some(true) => Standing::Right,
            Some(false) => Standing::Unfinished,
            None => Standing::Undecided,
        });
        let judged = self.line().into_iter().skip(1).filter(|&step| self.is_judged(step));
        judged.map(|step| self.standing_of(step)).chain(ending).max()
    }
}
