//! An expression pane: a term with a focus, and its derivation.

use std::sync::Arc;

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
    /// All that was typed for `get`, whether it has been read or not.
    pub input: Vec<Float>,
}

impl TermPane {
    pub fn new(id: PaneId, term: Term) -> Self {
        Self {
            id,
            title: None,
            zipper: Zipper::new(term),
            history: History::default(),
            strategy: Strategy::NORMAL,
            system: None,
            collapsed: Vec::new(),
            marks: Vec::new(),
            proof: None,
            input: Vec::new(),
        }
    }

    /// An empty pane holds a lone hole, and isn't saved.
    pub fn is_empty(&self) -> bool {
        self.proof.is_none() && self.zipper.whole_size() == 1 && self.zipper.focus().is_hole()
    }

    /// Moves the focus, and opens what would hide it.
    pub fn focus_on(&mut self, zipper: Zipper) {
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
