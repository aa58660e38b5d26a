//! An expression pane: a term with a focus, and its derivation.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::proof::Verdict;
use super::{Liveness, Remark, StepId};
use crate::lang::proof::Line;

use super::history::History;
use super::proof::ProofState;
use super::step::Rewrite;
use crate::calculus::Strategy;
use crate::editor::{Change, PaneId, Way};
use crate::lang::Rule;
use crate::term::{Extent, Float, Name, Term, Zipper, discard};

#[derive(Clone)]
pub struct TermPane {
    pub id: PaneId,
    /// Which term of the opened text it continues.
    pub position: Option<usize>,
    pub title: Option<Arc<str>>,
    pub zipper: Zipper,
    pub history: History<Rewrite>,
    pub strategy: Strategy,
    /// The numeral system of its literals, if not the file's.
    pub system: Option<Name>,
    pub collapsed: Vec<Extent>,
    /// What the last step changed.
    pub marks: Vec<Extent>,
    pub proof: Option<ProofState>,
    /// Of a proof's steps, and of a workbook's written ones.
    pub verdicts: FxHashMap<StepId, Arc<Verdict>>,
    /// The derivation's last step when it was last sent to be judged.
    pub judged: Option<StepId>,
    pub liveness: Liveness,
    /// The file's lines after this step, the first of which is still to be computed.
    pub unreached: Option<(StepId, Vec<Line>)>,
    pub remarks: Vec<Remark>,
    /// All that was typed for `get`, whether it has been read or not.
    pub input: Vec<Float>,
}

impl TermPane {
    pub fn new(id: PaneId, term: Term) -> Self {
        Self {
            id,
            position: None,
            title: None,
            zipper: Zipper::new(term),
            history: History::default(),
            strategy: Strategy::NORMAL,
            system: None,
            collapsed: Vec::new(),
            marks: Vec::new(),
            proof: None,
            verdicts: FxHashMap::default(),
            judged: None,
            liveness: Liveness::default(),
            unreached: None,
            remarks: Vec::new(),
            input: Vec::new(),
        }
    }

    /// An empty pane holds a lone hole, and isn't saved.
    pub fn is_empty(&self) -> bool {
        let is_hole = self.zipper.whole_size() == 1 && self.zipper.focus().is_hole();
        let is_question = || self.starts_question(self.history.current());
        is_hole && self.proof.is_none() && self.unreached.is_none() && is_question()
    }

    /// Whether it has never had a term.
    pub fn is_unused(&self) -> bool {
        self.is_empty() && self.history.is_empty()
    }

    /// Goes through the history, and leaves the focus where the last step on the way had it.
    pub fn travel(&mut self, target: StepId) {
        let (route, mut zipper) = (self.history.route(target), self.zipper.clone());
        for (way, rewrite) in &route {
            rewrite.take(*way, &mut zipper);
            self.shift_collapsed(rewrite, *way);
        }
        route.last().into_iter().for_each(|(way, rewrite)| _ = zipper.go_to(rewrite.focus(*way)));
        self.focus_on(zipper);
        self.history.go_to(target);
    }

    /// Moves the focus, and opens what would hide it.
    pub fn focus_on(&mut self, zipper: Zipper) {
        let zipper = zipper.outermost();
        let focus = zipper.extent();
        self.collapsed.retain(|hidden| *hidden == focus || !hidden.contains(focus));
        let old = std::mem::replace(&mut self.zipper, zipper);
        if old.depth().abs_diff(self.zipper.depth()) > 1 || old.whole_size() != self.zipper.whole_size() {
            discard(old.whole_size(), old);
        }
    }

    pub fn record(&mut self, Change { rewrite, zipper, marks }: Change) {
        self.shift_collapsed(&rewrite, Way::Forward);
        self.focus_on(zipper);
        self.history.record(rewrite);
        self.marks = marks;
    }

    /// The term before the last step with its redex in focus, and after it with the result; if that was one contraction.
    pub fn last_contraction(&self) -> Option<[Zipper; 2]> {
        let step = self.history.step(self.history.current())?;
        let (mut before, mut after) = (self.zipper.clone(), self.zipper.clone());
        step.take(Way::Back, &mut before);
        let is_there = before.go_to(step.redex)
            && after.go_to(
                step.redex.resized((step.redex.size + after.whole_size()).checked_sub(before.whole_size())?),
            );
        let is_one = match step.rules.used() {
            [Rule::Beta | Rule::Delta] => step.rules.steps == 1,
            [Rule::Eta] => step.rules.steps == 1 && after.whole_size() < before.whole_size(),
            [Rule::Definition] => before.focus().as_variable().is_some(),
            _ => false,
        };
        (is_there && is_one).then_some([before, after])
    }

    /// How many conversions led to the current term.
    pub fn conversions(&self) -> u64 {
        let steps =
            self.history.walk(self.history.current(), Way::Back).filter_map(|id| self.history.step(id));
        steps.map(|step| step.rules.steps).sum()
    }

    /// Keeps the collapsed subterms that a step leaves alone.
    pub fn shift_collapsed(&mut self, rewrite: &Rewrite, way: Way) {
        let (from, to) = rewrite.parts(way);
        let shifted = |hidden: &Extent| hidden.after_replacing(Extent::of(from, rewrite.start), to.size());
        self.collapsed = self.collapsed.iter().filter_map(shifted).collect();
    }
}
