//! Taking a derivation again under new definitions: the same buttons, at the same places.

use std::sync::Arc;

use super::liveness::Stop;
use super::step::Rewrite;
use super::{Change, StepId, TermPane, Way};
use crate::calculus::basis::Bases;
use crate::calculus::expand::may_expand;
use crate::calculus::{Budget, Failure, NotApplicable, Scope, Strategy};
use crate::lang::proof::{Checker, Operator, Relation, Step};
use crate::lang::{Action, Computation, Language, Reached, Recipe, Rule, Using};
use crate::term::{Facts, Term, Zipper};

/// The work that goes into seeing whether a written step still holds.
const CHECK_WORK: u64 = 1_000_000;

pub struct Retaker<'a> {
    pub scope: Scope,
    pub language: &'a dyn Language,
}

/// An old step, with the terms that it led from and to.
struct OldStep<'a> {
    id: StepId,
    rewrite: &'a Rewrite,
    from: Zipper,
    to: Term,
}

impl TermPane {
    /// The step to come back to, and the last one to take: those that were undone are taken too.
    fn intent(&self) -> (StepId, StepId) {
        let current = self.history.current();
        if let Some(Stop { wanted, end, .. }) = self.liveness.stop.filter(|stop| stop.at == current) {
            return (wanted, end);
        }
        let undone =
            self.history.walk(current, Way::Forward).skip(1).take_while(|&id| !self.starts_question(id));
        (current, if self.proof.is_some() { self.end() } else { undone.last().unwrap_or(current) })
    }

    /// Whether [`Retaker::retake`] has something to do. It is true once for each change.
    pub fn take_due(&mut self) -> bool {
        std::mem::take(&mut self.liveness.is_due)
            && (self.has_stopped() || !self.liveness.outdated.is_empty() && self.is_outdated(self.intent().1))
    }

    pub fn make_due(&mut self) {
        self.liveness.is_due = true;
    }
}

impl Retaker<'_> {
    /// The error is why it stopped short of the step that was current. The pane is sound either way.
    pub fn retake(&self, pane: &mut TermPane, budget: &mut Budget) -> Result<(), Failure> {
        let (old, (wanted, end)) = (pane.clone(), pane.intent());
        let (line, mut bases) = (old.line_to(end), Bases::new(self.scope.clone()));
        let first = line.iter().position(|&id| old.is_outdated(id)).unwrap_or(line.len());
        let mut zipper = old.zipper_at(line[first - 1]);
        pane.travel(line[first - 1]);
        let (mut back_at, mut result) =
            (Some(wanted).filter(|wanted| line[..first].contains(wanted)), Ok(()));
        for &id in &line[first..] {
            let rewrite = old.history.step(id).expect("only a line's first state may be the start");
            let from = zipper.clone();
            rewrite.take(Way::Forward, &mut zipper);
            result = self.take_again(pane, &OldStep { id, rewrite, from, to: zipper.root() }, budget);
            if result.is_err() {
                break;
            }
            pane.history
                .stamp(old.history.moment(id).expect("steps are stamped before they are taken again"));
            // The step is good under these definitions, whatever it was taken under before.
            pane.liveness.bases.remove(&pane.history.current());
            back_at = back_at.or((id == wanted).then_some(pane.history.current()));
        }
        if pane.proof.is_some() && result.is_err() {
            keep_goal(pane, &old, end);
        }
        let stop = Stop { at: pane.history.current(), wanted, end };
        pane.liveness.stop = back_at.is_none().then_some(stop);
        if let Some(step) = back_at {
            pane.travel(step);
            if step == old.history.current() {
                (pane.zipper, pane.collapsed) = (old.zipper, old.collapsed);
            }
            result = pane.reach_on(&self.scope, self.language, budget);
        }
        pane.history.stamp(Default::default());
        pane.marks.clear();
        pane.reconsider();
        pane.look_at_new_steps(
            &mut bases,
            self.language.generated().map_or(0, |own| own.loaded.module.fingerprint),
        );
        result
    }

    fn take_again(&self, pane: &mut TermPane, old: &OldStep<'_>, budget: &mut Budget) -> Result<(), Failure> {
        let (rewrite, is_in_place) =
            (old.rewrite, pane.history.parent(old.id) == Some(pane.history.current()));
        let is_claim = pane.proof.is_some() && (rewrite.written.is_some() || rewrite.rules.has(Rule::Edit));
        if is_in_place
            && (is_claim || !rewrite.uses_definitions() || pane.liveness.mistakes.contains(&old.id))
        {
            pane.travel(old.id);
            return Ok(());
        }
        let whole = Zipper::new(pane.zipper.root());
        let operator = rewrite.written.filter(|_| rewrite.recipe.is_none());
        if is_claim || operator.is_some_and(|operator| self.holds(whole.focus(), operator, &old.to, budget)) {
            match (existing_child(pane, rewrite, &old.to), operator) {
                (Some(child), _) => pane.travel(child),
                (None, Some(operator)) => pane.record_written(Step { operator, term: old.to.clone() }, None),
                (None, None) => pane.replace_question(old.to.clone(), Rule::Edit),
            }
            return Ok(());
        }
        let Some(computation) = self.computation_of(old)? else { return Ok(()) };
        let start = computation.start_in(&whole).ok_or(NotApplicable::NoRedex)?;
        let Reached { zipper, rules, redex } =
            computation.recipe.take(&start, &self.scope, self.language, budget)?;
        let mut change = Change::between(&start, zipper, rules, redex);
        change.rewrite.recipe = Some(computation.recipe);
        match existing_child(pane, &change.rewrite, &change.zipper.root()) {
            Some(child) => pane.travel(child),
            None => pane.record(change),
        }
        Ok(())
    }

    fn holds(&self, from: &Term, operator: Operator, to: &Term, budget: &mut Budget) -> bool {
        let checker = Checker::for_workbook(self.scope.clone());
        budget.attempt(CHECK_WORK, |budget| checker.holds(from, operator, to, budget)) == Ok(Some(true))
    }

    /// For a step that has no recipe, the button that is likeliest to have made it. A renaming is left out.
    fn computation_of(
        &self,
        OldStep { rewrite, from, to, .. }: &OldStep<'_>,
    ) -> Result<Option<Computation>, Failure> {
        let (mut place, whole) = (from.clone(), from.root());
        if let Some(recipe) = rewrite.recipe.clone() {
            place.go_to(rewrite.focus_before);
            return Ok(Some(Computation { recipe, path: place.path() }));
        }
        place.go_to(rewrite.redex);
        let has_names = may_expand(&Zipper::new(to.clone()), &self.scope);
        let is_next =
            || Strategy::NORMAL.find_redex(&whole).is_some_and(|next| next.extent() == place.extent());
        let (here, everywhere, all) = (place.path(), String::new(), Some(Using::All));
        let Operator { relation, is_backward, .. } =
            rewrite.written.unwrap_or(Operator::for_rules(&rewrite.rules));
        let (action, path) = match relation {
            Relation::Alpha => return Ok(None),
            Relation::Eta if to.size() > whole.size() => (Action::of("eta-expand", None), here),
            _ if is_backward => return Err(NotApplicable::NoRedex.into()),
            Relation::Eta => (Action::of("eta", None), here),
            Relation::Definition if to.size() < whole.size() => (Action::of("fold", all), here),
            Relation::Definition if !has_names => (Action::of("expand", all), everywhere),
            Relation::Definition if place.focus().as_variable().is_some() => {
                (Action::of("advance", None), here)
            }
            Relation::Definition => (Action::of("expand", all), here),
            _ if relation.is_one_beta() && is_next() => (Action::of("lm-step", None), everywhere),
            _ if relation.is_one_beta() => (Action::of("beta", None), here),
            _ if to.has(Facts::BETA) => (Action::of("lm-red", None), here),
            _ if has_names => (Action::of("lm-red", None), everywhere),
            _ => (Action::evaluate(), everywhere),
        };
        Ok(Some(Computation { recipe: Arc::new(Recipe::of(action)), path }))
    }
}

/// A step from the current state that leads to this term in the same way, so that no branch is made twice.
fn existing_child(pane: &TermPane, like: &Rewrite, term: &Term) -> Option<StepId> {
    pane.history.children(pane.history.current()).into_iter().find(|&id| {
        let step = pane.history.step(id).expect("a child is no start");
        let is_alike = step.recipe.is_none() || like.recipe.is_none() || step.recipe == like.recipe;
        let reached = (is_alike && !pane.starts_question(id)).then(|| pane.zipper_at(id).root());
        reached.is_some_and(
            |reached| if step.written.is_some() { reached.alpha_eq(term) } else { reached == *term },
        )
    })
}

/// A proof that stops early still has its last line to reach.
fn keep_goal(pane: &mut TermPane, old: &TermPane, end: StepId) {
    if let Some(operator) = old.history.step(end).and_then(|step| step.written) {
        let current = pane.history.current();
        pane.record_written(Step { operator, term: old.zipper_at(end).root() }, None);
        pane.history.stamp(Default::default());
        pane.proof.iter_mut().for_each(|proof| proof.saved = Some(pane.history.current()));
        pane.travel(current);
    }
}
