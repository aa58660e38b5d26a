//! Which steps a change of definitions has outdated.
//!
//! Each step that used definitions has a [`Basis`]: a hash of what its names meant. A step is
//! *outdated* while its names mean something else, and so is every later step under that question.
//! Nothing is erased, so undoing the change makes the old steps good again.

use rustc_hash::{FxHashMap, FxHashSet};

use super::proof::Standing;
use super::{StepId, TermPane, Workbook};
use crate::calculus::basis::{Bases, Basis};
use crate::lang::generated::shared_module;
use crate::term::Name;

#[derive(Clone, Default)]
pub struct Liveness {
    pub bases: FxHashMap<StepId, Basis>,
    pub(super) outdated: FxHashSet<StepId>,
    /// The written steps that were wrong before the definitions changed. Taking them again would hide that.
    pub(super) mistakes: FxHashSet<StepId>,
    /// Set when taking the derivation again ended early.
    pub stop: Option<Stop>,
    /// Whether there may be steps to take again, or to compute.
    pub(super) is_due: bool,
    /// The workbook's edition and the pane's system that `outdated` holds for.
    edition: Option<(u64, Option<Name>)>,
    /// The newest step that has been looked at.
    newest: StepId,
}

/// Where a derivation stopped, and the old one that it is still to follow.
#[derive(Clone, Copy, serde::Serialize, serde::Deserialize)]
pub struct Stop {
    pub at: StepId,
    /// The old derivation's step that was current, and its last.
    pub wanted: StepId,
    pub end: StepId,
}

impl TermPane {
    pub fn is_outdated(&self, step: StepId) -> bool {
        self.liveness.outdated.contains(&step)
    }

    /// The first outdated step of the derivation.
    pub fn first_outdated_step(&self) -> Option<StepId> {
        let line = (!self.liveness.outdated.is_empty()).then(|| self.line())?;
        line.into_iter().find(|&step| self.is_outdated(step))
    }

    /// Whether the derivation had more steps, which can't be taken now.
    pub fn has_stopped(&self) -> bool {
        let current = self.history.current();
        self.liveness.stop.is_some_and(|stop| stop.at == current)
            || self.unreached.as_ref().is_some_and(|(last, _)| *last == current)
    }

    /// Forgets what is known of the steps, so that all are looked at again.
    pub(super) fn reconsider(&mut self) {
        self.liveness.outdated.clear();
        self.liveness.newest = StepId::START;
    }

    /// Gives the new steps their basis, and finds which of them are outdated. `grammar` is a hash of the language's module.
    pub(super) fn look_at_new_steps(&mut self, bases: &mut Bases, grammar: u64) {
        for id in self.history.newer_than(std::mem::replace(&mut self.liveness.newest, self.history.newest()))
        {
            let (step, parent) = self.history.step(id).zip(self.history.parent(id)).expect("it is no start");
            // A proof's own steps are claims, which are judged anew.
            let is_claim = self.proof.is_some() && step.written.is_some();
            // A module that doesn't load can't say that its steps are wrong, so they stay.
            let module = step.module().map(shared_module);
            let is_unknown = module.as_ref().is_some_and(|own| own.has_never_loaded());
            let has_changed = step.uses_definitions() && !is_claim && !is_unknown && {
                let equations = module.map_or(0, |own| own.module.fingerprint);
                let now = bases.of([&step.before, &step.after]).and(grammar).and(equations);
                *self.liveness.bases.entry(id).or_insert(now) != now
            };
            if has_changed || !self.starts_question(id) && self.is_outdated(parent) {
                self.liveness.outdated.insert(id);
            }
        }
    }
}

impl Workbook {
    /// Stamps the steps that a command has made, and brings `outdated` up to date.
    pub fn take_stock(&mut self) {
        self.stamp();
        let scope = self.definitions.all();
        let versions = self.modules.iter().map(|own| shared_module(own).module.fingerprint);
        let equations = versions.fold(self.grammar, u64::wrapping_add);
        if !self.scope.is(&scope) || self.equations != equations {
            (self.scope, self.equations, self.edition) = (scope.clone(), equations, self.edition + 1);
        }
        let mut all_bases: FxHashMap<Option<Name>, Bases> = FxHashMap::default();
        for pane in &mut self.panes {
            let edition = Some((self.edition, pane.system));
            if std::mem::replace(&mut pane.liveness.edition, edition) != edition {
                let verdicts =
                    pane.verdicts.drain().filter(|(_, verdict)| verdict.standing == Standing::Wrong);
                pane.liveness.mistakes = verdicts.map(|(step, _)| step).collect();
                (pane.judged, pane.liveness.is_due) = (None, true);
                pane.reconsider();
            }
            if pane.liveness.newest != pane.history.newest() {
                let steps =
                    pane.history.newer_than(pane.liveness.newest).filter_map(|id| pane.history.step(id));
                self.modules.extend(steps.filter_map(|step| step.module().cloned()));
                let new_bases = || Bases::new(scope.clone().with_system(pane.system));
                pane.look_at_new_steps(all_bases.entry(pane.system).or_insert_with(new_bases), self.grammar);
            }
        }
    }
}
