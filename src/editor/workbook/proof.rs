//! A pane that holds a proof: which of its steps are the proof, and the verdict on each.
//!
//! The file's steps are the pane's first history, or those that were saved last. The proof is the
//! way to the current step, and then on through the file's steps, so that walking through those
//! changes nothing.

use std::iter;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::editor::{Change, PaneId, StepId, TermPane, Way};
use crate::lang::proof::{Derivation, Heading, Note, Operator, Proof, Step, Taken};
use crate::lang::{Rule, Rules};
use crate::term::{Extent, Side, Term, Zipper};

/// In a larger term, the place of a written step is not looked for.
const MOST_COMPARED_NODES: u32 = 2_000;

#[derive(Clone)]
pub struct ProofState {
    pub heading: Heading,
    pub verdicts: FxHashMap<StepId, Arc<Verdict>>,
    /// Whether the proof may end where it does, once that is known.
    pub is_finished: Option<bool>,
    /// The state of the definitions and the proof's last step when it was last sent to be judged.
    pub judged: Option<(StepId, StepId)>,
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
        Self { heading, verdicts: FxHashMap::default(), is_finished: None, judged: None, saved: None }
    }

    pub fn standing(&self, step: StepId) -> Standing {
        self.verdicts.get(&step).map_or(Standing::Undecided, |verdict| verdict.standing)
    }
}

impl TermPane {
    pub fn of_proof(id: PaneId, Proof { heading, start, steps }: Proof) -> Self {
        let mut pane = Self { proof: Some(ProofState::new(heading)), ..Self::new(id, start) };
        steps.into_iter().for_each(|step| pane.record_written(step));
        pane
    }

    fn record_written(&mut self, Step { operator, term }: Step) {
        let old = Zipper::new(self.zipper.root());
        let mut change = Change::between(&old, Zipper::new(term), Rules::default(), None);
        change.rewrite.redex = place_of_step(old, operator, change.zipper.focus());
        change.rewrite.written = Some(operator);
        self.record(change);
        self.marks.clear();
    }

    /// The file's steps that follow this one.
    fn written_after(&self, step: StepId) -> Vec<StepId> {
        let saved = self.proof.as_ref().and_then(|proof| proof.saved);
        let mut way: Vec<StepId> =
            saved.iter().flat_map(|&saved| self.history.walk(saved, Way::Back)).collect();
        if let Some(position) = way.iter().position(|&id| id == step) {
            way.truncate(position);
            way.reverse();
            return way;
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

    /// The states of the derivation that the pane stands for. An edit breaks any but a proof's.
    pub fn line(&self) -> Vec<StepId> {
        let (mut line, breaking) = (Vec::new(), if self.proof.is_some() { Rule::Start } else { Rule::Edit });
        for id in self.history.walk(self.end(), Way::Back) {
            line.push(id);
            if self.history.step(id).is_some_and(|step| step.rules.has(breaking)) {
                break;
            }
        }
        line.reverse();
        line
    }

    fn zipper_at(&self, step: StepId) -> Zipper {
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
                Some(operator) => Taken::Written(operator),
                None if rewrite.rules.has(Rule::Edit) => Taken::Typed,
                None => Taken::Pressed { focus: rewrite.focus_before, conversions },
            };
            (taken, zipper.root())
        });
        Derivation { start, steps: steps.collect() }
    }

    fn written_steps_after(&self, step: StepId) -> Vec<Step> {
        let line: Vec<StepId> = [step].into_iter().chain(self.written_after(step)).collect();
        let steps = self.derivation(&line).steps.into_iter().zip(&line[1..]);
        let written = |((taken, term), id)| {
            let operator =
                match (taken, &self.proof.as_ref()?.verdicts.get(id).map(|verdict| &verdict.operators[..])) {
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
        later.into_iter().for_each(|step| self.record_written(step));
        self.history.go_to(step);
        (self.zipper, self.marks) = (zipper, marks);
    }

    /// Editing a wrong step mends it, and any other change is a new step. One that reaches
    /// a term that is written further on joins the file's steps there.
    pub fn record_in_proof(&mut self, change: Change) {
        let current = self.history.current();
        let is_wrong = self.proof.as_ref().is_some_and(|proof| proof.standing(current) == Standing::Wrong);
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
        later.drain(
            ..later.iter().position(|step| step.term == reached).map_or(later.len(), |joint| joint + 1),
        );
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

    /// Writes a step anew with another operator.
    pub fn claim(&mut self, step: StepId, operator: Operator) {
        let (term, later) = (self.zipper_at(step).root(), self.written_steps_after(step));
        self.go_to_step(self.history.parent(step).expect("the first term has no operator to change"));
        self.followed_by(later, |pane| pane.record_written(Step { operator, term }));
    }

    /// The written step after the current one, if there is one.
    pub fn next_written(&self) -> Option<StepId> {
        self.written_after(self.history.current()).first().copied()
    }

    pub fn first_wrong_step(&self) -> Option<StepId> {
        let proof = self.proof.as_ref()?;
        self.line().into_iter().skip(1).find(|&step| proof.standing(step) == Standing::Wrong)
    }

    /// Of the whole proof, if the pane holds one.
    pub fn standing(&self) -> Option<Standing> {
        let proof = self.proof.as_ref()?;
        let ending = match proof.is_finished {
            Some(true) => Standing::Right,
            Some(false) => Standing::Unfinished,
            None => Standing::Undecided,
        };
        self.line().into_iter().skip(1).map(|step| proof.standing(step)).chain([ending]).max()
    }
}

/// The smallest subterm that holds all that a step changes; for a β-step, the redex around that.
fn place_of_step(mut old: Zipper, operator: Operator, mut new: &Term) -> Extent {
    while old.whole_size() <= MOST_COMPARED_NODES && old.focus().label() == new.label() {
        let children = |side| Some((side, old.focus().child(side)?.0, new.child(side)?.0));
        let sides = [Side::Body, Side::Function, Side::Argument].into_iter().filter_map(children);
        let [(side, _, child)] = sides.filter(|(_, old, new)| old != new).collect::<Vec<_>>()[..] else {
            break;
        };
        new = child;
        old.down(side);
    }
    while operator.relation.is_one_beta() && !operator.is_backward && !old.focus().is_beta_redex() && old.up()
    {
    }
    old.extent()
}
