//! Reducing to the end: step by step while that is cheap, and with the machine past that.

use super::{NormalForm, normal_form};
use crate::calculus::expand::{Unfoldings, expanded, in_context};
use crate::calculus::reduce::{Contraction, Observer, Step, Stepper};
use crate::calculus::{Budget, Halt, Order, Scope, Strategy};
use crate::term::Zipper;

/// How much work the stepper gets before the machine takes over: a few milliseconds' worth.
/// Only the stepper names binders exactly as the paper does.
pub const EXACT_WORK: u64 = 250_000;

/// Expand by the definitions in `scope`, then reduce the focus, unfolding `letrec` names on the way.
pub struct Reduction<'a> {
    pub site: &'a Zipper,
    pub scope: &'a Scope,
    pub strategy: Strategy,
}

pub enum Normalised {
    /// Exactly what repeated steps give.
    Stepped(Zipper),
    /// The machine's result, which is α-equal to what steps give.
    Shared(Zipper),
    /// The machine's result for a whole term, which may never need to become a [`crate::term::Term`].
    Unnamed(NormalForm),
}

impl Normalised {
    pub fn into_zipper(self, budget: &mut Budget) -> Result<Zipper, Halt> {
        match self {
            Self::Stepped(zipper) | Self::Shared(zipper) => Ok(zipper),
            Self::Unnamed(form) => Ok(Zipper::new(form.to_term(budget)?)),
        }
    }
}

impl Reduction<'_> {
    /// Takes every step, and shows each to `observe`.
    pub fn by_steps(&self, observe: &mut Observer<'_>, budget: &mut Budget) -> Result<Zipper, Halt> {
        let mut site = expanded(self.site, self.scope, budget)?;
        if !site.focus().is(self.site.focus()) {
            observe(Step { contraction: Contraction::Unfolding, redex: self.site.extent() }, &site)?;
        }
        let unfoldings = Unfoldings::mark(&mut site, self.scope, budget)?;
        Stepper::unfolding(site, self.strategy, unfoldings).run(observe, budget)
    }

    pub fn fastest(&self, budget: &mut Budget) -> Result<Normalised, Halt> {
        self.fastest_with(|budget| self.by_steps(&mut |_, _| Ok(()), budget), budget)
    }

    /// [`Self::fastest`] for a language that takes its steps in its own way.
    pub fn fastest_with(
        &self,
        by_steps: impl Fn(&mut Budget) -> Result<Zipper, Halt>,
        budget: &mut Budget,
    ) -> Result<Normalised, Halt> {
        // Other orders stop elsewhere, or not at all, so the machine can't stand in for them.
        if self.strategy.order != Order::Normal {
            return by_steps(budget).map(Normalised::Stepped);
        }
        match budget.attempt(EXACT_WORK, &by_steps)? {
            Some(zipper) => Ok(Normalised::Stepped(zipper)),
            None => match self.by_machine(budget) {
                Err(Halt::Impure) => by_steps(budget).map(Normalised::Stepped),
                result => result,
            },
        }
    }

    fn by_machine(&self, budget: &mut Budget) -> Result<Normalised, Halt> {
        if self.site.depth() == 0 && !self.strategy.eta {
            return normal_form(self.site.focus(), self.scope, budget).map(Normalised::Unnamed);
        }
        let beta_normal = in_context(self.site, self.scope, budget, |focus, budget| {
            normal_form(focus, self.scope, budget)?.to_term(budget)
        })?;
        // η-steps can wait until last, and make no new β-redex in a β-normal form.
        Stepper::new(beta_normal, self.strategy).run(&mut |_, _| Ok(()), budget).map(Normalised::Shared)
    }
}
