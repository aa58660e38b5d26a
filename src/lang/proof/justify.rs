//! The Elsa steps for something that was done with a button, or typed.

use super::judge::contract;
use super::operator::Relation;
use super::{Checker, Operator, Step};
use crate::calculus::expand::may_expand;
use crate::calculus::rename::clear_the_way;
use crate::calculus::{Budget, Halt, Scope, Strategy};
use crate::machine::Reduction;
use crate::term::{Extent, Facts, Term, Zipper};

/// The work that may go into finding which claim a typed term makes.
const GUESS_WORK: u64 = 1_000_000;
/// A longer reduction is not spelled out.
const MOST_SPELLED: u64 = 1_000;

/// How a term came to follow the one before it.
#[derive(Clone, Copy, Debug)]
pub enum Taken {
    Written(Operator),
    Typed,
    /// By a button at this focus, in so many conversions. Expanding or folding counts as one.
    Pressed {
        focus: Extent,
        conversions: u64,
    },
}

fn step(relation: Relation, term: &Term) -> Step {
    Step { operator: relation.forward(), term: term.clone() }
}

impl Checker {
    /// None at all if the term is the same. The steps are right unless they were written or typed.
    pub fn justify(
        &self,
        from: &Term,
        taken: Taken,
        to: &Term,
        budget: &mut Budget,
    ) -> Result<Vec<Step>, Halt> {
        match taken {
            Taken::Written(operator) => Ok(vec![Step { operator, term: to.clone() }]),
            Taken::Typed if from == to => Ok(Vec::new()),
            Taken::Typed => Ok(vec![Step { operator: self.likeliest(from, to, budget)?, term: to.clone() }]),
            Taken::Pressed { focus, conversions } => {
                let way = retrace(from, focus, conversions, to, &self.scope, budget)?;
                self.justify_way(from, &way, budget)
            }
        }
    }

    pub fn justify_way(&self, from: &Term, way: &[Term], budget: &mut Budget) -> Result<Vec<Step>, Halt> {
        let mut steps = Vec::new();
        for (from, to) in [from].into_iter().chain(way).zip(way) {
            match self.one_conversion(from, to, budget)? {
                Some(found) => steps.extend(found),
                None if self.is_normal(to, budget)? => steps.push(step(Relation::NormalForm, to)),
                None => steps.push(step(Relation::AnySteps, to)),
            }
        }
        Ok(steps)
    }

    /// The first claim that is true of a typed term, or else a β-step, which has most to say of its mistake.
    fn likeliest(&self, from: &Term, to: &Term, budget: &mut Budget) -> Result<Operator, Halt> {
        use Relation::*;
        let forward = [Alpha, Beta, Definition, Eta, NormalForm, AnySteps].map(Relation::forward);
        for operator in forward.into_iter().chain([Beta, Eta].map(Relation::backward)) {
            // A guess that meets a limit must not keep the proof from being saved.
            match budget.renewed().attempt(GUESS_WORK, |budget| self.holds(from, operator, to, budget)) {
                Ok(Some(true)) => return Ok(operator),
                Err(Halt::Stopped) => return Err(Halt::Stopped),
                _ => {}
            }
        }
        Ok(Beta.forward())
    }

    fn one_conversion(&self, from: &Term, to: &Term, budget: &mut Budget) -> Result<Option<Vec<Step>>, Halt> {
        if from != to && from.alpha_eq(to) {
            return Ok(Some(vec![step(Relation::Alpha, to)]));
        }
        if let Some(steps) = self.one_beta(from, to, budget)? {
            return Ok(Some(steps));
        }
        let [source, target] = [self.expanded(from, budget)?, self.expanded(to, budget)?];
        if source.alpha_eq(&target) {
            let steps = match source == target {
                true => vec![step(Relation::Definition, to)],
                false => vec![
                    step(Relation::Definition, &source),
                    step(Relation::Alpha, &target),
                    step(Relation::Definition, to),
                ],
            };
            return Ok(Some(without_idle(from, steps)));
        }
        self.one_eta(from, to, [&source, &target], budget)
    }

    /// An η-step either way, and the renaming that it needs. Elsa takes it with definitions expanded.
    fn one_eta(
        &self,
        from: &Term,
        to: &Term,
        [source, target]: [&Term; 2],
        budget: &mut Budget,
    ) -> Result<Option<Vec<Step>>, Halt> {
        let mut reduct_like = |longer: &Term, shorter: &Term| {
            let reducts = self.redexes(Relation::Eta, longer, budget)?.map(|redex| contract(redex, budget));
            reducts
                .map(|reduct| Ok(reduct?.term))
                .find(|term| term.as_ref().map_or(true, |term| term.alpha_eq(shorter)))
                .transpose()
        };
        let backward = Step { operator: Relation::Eta.backward(), term: to.clone() };
        let steps = match (reduct_like(source, target)?, reduct_like(target, source)?) {
            (Some(reduct), _) if reduct == *target => vec![step(Relation::Eta, to)],
            (_, Some(reduct)) if reduct == *source => vec![backward],
            (Some(reduct), _) => vec![
                step(Relation::Eta, &reduct),
                step(Relation::Alpha, target),
                step(Relation::Definition, to),
            ],
            (_, Some(reduct)) => {
                vec![step(Relation::Definition, source), step(Relation::Alpha, &reduct), backward]
            }
            (None, None) => return Ok(None),
        };
        Ok(Some(without_idle(from, steps)))
    }

    /// A β-step, after the renaming that it needs.
    fn one_beta(&self, from: &Term, to: &Term, budget: &mut Budget) -> Result<Option<Vec<Step>>, Halt> {
        // Several redexes may give the term up to α, and one of them the very term.
        let mut nearest = None;
        for redex in self.redexes(Relation::Beta, from, budget)? {
            let reduct = contract(redex, budget)?;
            if !reduct.captures() && reduct.term == *to {
                return Ok(Some(vec![step(Relation::Beta, to)]));
            }
            nearest = nearest.or_else(|| reduct.term.alpha_eq(to).then_some(reduct.redex));
        }
        let Some(redex) = nearest else { return Ok(None) };
        let reduct = contract(redex.replaced(clear_the_way(redex.focus(), budget)?), budget)?;
        let mut steps = without_idle(from, vec![step(Relation::Alpha, &reduct.redex.root())]);
        steps.push(step(Relation::Beta, &reduct.term));
        steps.extend(without_idle(&reduct.term, vec![step(Relation::Alpha, to)]));
        Ok(Some(steps))
    }
}

/// Leaves out the steps that change nothing.
fn without_idle(from: &Term, mut steps: Vec<Step>) -> Vec<Step> {
    let mut previous = from.clone();
    steps.retain(|step| std::mem::replace(&mut previous, step.term.clone()) != step.term);
    steps
}

/// The terms that a button passed on its way, ending in `to`.
///
/// Elsa checks a leap to a normal form quickly, but may search for ever for any other. So
/// those are taken again, by whichever strategy gets there in as many steps.
pub fn retrace(
    from: &Term,
    focus: Extent,
    conversions: u64,
    to: &Term,
    scope: &Scope,
    budget: &mut Budget,
) -> Result<Vec<Term>, Halt> {
    let is_normal = !to.has(Facts::BETA) && !may_expand(&Zipper::new(to.clone()), scope);
    let mut site = Zipper::new(from.clone());
    if conversions <= 1 || !site.go_to(focus) {
        return Ok(vec![to.clone()]);
    }
    for scope in [&Scope::default(), scope] {
        for strategy in Strategy::all() {
            let mut way = Vec::new();
            let mut observe = |_, zipper: &Zipper| {
                way.push(zipper.clone());
                let allowed = conversions.min(MOST_SPELLED);
                if way.len() as u64 > allowed { Err(Halt::Steps(allowed)) } else { Ok(()) }
            };
            match (Reduction { site: &site, scope, strategy }).by_steps(&mut observe, budget) {
                Ok(_)
                    if way.last().is_none_or(|last| last.whole_size() != to.size() || last.root() != *to) => {
                }
                Ok(_) if is_normal && !strategy.eta => return Ok(vec![to.clone()]),
                Ok(_) => return Ok(way.iter().map(Zipper::root).collect()),
                Err(Halt::Steps(_) | Halt::Endless(_)) => {}
                Err(halt) => return Err(halt),
            }
        }
    }
    Ok(vec![to.clone()])
}
