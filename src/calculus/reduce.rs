//! Module Reduce (Figure 9): `lm-step` and `lm-red`, for any strategy.

use super::convert::noted_eta;
use super::delta::delta;
use super::expand::Unfoldings;
use super::journal::{Equation, Tag};
use super::substitute::{Renaming, substitute_by};
use super::{Budget, Halt, Order, Strategy};
use crate::term::{Extent, Facts, Name, NameSet, Side, Term, Zipper, discard};

/// How a redex was contracted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Contraction {
    Beta,
    Eta,
    Delta,
    /// A recursive name became its definition. This doesn't count as a step.
    Unfolding,
}

#[derive(Clone, Copy, Debug)]
pub struct Step {
    pub contraction: Contraction,
    /// Where the redex was, in the whole term.
    pub redex: Extent,
}

/// A callback that sees each step, and the term with the step's result in focus.
pub type Observer<'a> = dyn FnMut(Step, &Zipper) -> Result<(), Halt> + 'a;

/// Reduces the focus of a term step by step. It stays at the place of the last
/// step, and climbs only as far as that step can have made a difference.
pub struct Stepper {
    zipper: Zipper,
    /// The depth of the subterm being reduced.
    floor: u32,
    strategy: Strategy,
    unfoldings: Unfoldings,
    renaming: Renaming,
    last_redex: Option<Term>,
    /// Whether its steps are those of `lm-red`.
    is_running: bool,
}

impl Stepper {
    pub fn new(site: Zipper, strategy: Strategy) -> Self {
        Self::unfolding(site, strategy, Unfoldings::default())
    }

    pub fn unfolding(site: Zipper, strategy: Strategy, unfoldings: Unfoldings) -> Self {
        Self {
            floor: site.depth(),
            zipper: site,
            strategy,
            unfoldings,
            renaming: Renaming::AsInThePaper,
            last_redex: None,
            is_running: false,
        }
    }

    pub fn renaming(self, renaming: Renaming) -> Self {
        Self { renaming, ..self }
    }

    /// The term so far, with the focus on the last step's result.
    pub fn zipper(&self) -> &Zipper {
        &self.zipper
    }

    /// `lm-step`; `None` if there is no step to take ([l5]).
    pub fn step(&mut self, budget: &mut Budget) -> Result<Option<Step>, Halt> {
        let is_found = self.find_redex(budget)?;
        if budget.keeps_journal() {
            self.note_way(is_found, budget);
        }
        if !is_found {
            return Ok(None);
        }
        let (redex, place) = (self.zipper.focus().clone(), self.zipper.extent());
        let (contraction, result) = if let Some((param, body, argument)) = redex.as_beta_redex() {
            budget.note(|| Equation::of(Tag::B1, &redex));
            (Contraction::Beta, substitute_by(self.renaming, body, argument, param, budget)?)
        } else if let Some(name) = redex.as_variable() {
            let body = budget.unnoted(|budget| self.unfoldings.unfold(name, &mut self.zipper, budget))?;
            budget.note(|| Equation::of(Tag::Unfold, &redex).giving(&body));
            (Contraction::Unfolding, body)
        } else if let Some(Ok(function)) = redex.is_lambda().then(|| noted_eta(&redex, budget)) {
            (Contraction::Eta, function)
        } else {
            match delta(&redex, budget) {
                Ok(result) => (Contraction::Delta, result),
                Err(failure) => return failure.into_halt().map_or(Ok(None), Err),
            }
        };
        self.zipper.replace(result);
        budget.spend(1)?;
        budget.count_steps(u64::from(contraction != Contraction::Unfolding))?;
        self.last_redex = Some(redex);
        Ok(Some(Step { contraction, redex: place }))
    }

    /// `lm-red`: steps until none is left ([l6], [l7]).
    pub fn run(mut self, observe: &mut Observer<'_>, budget: &mut Budget) -> Result<Zipper, Halt> {
        let mut cycles = CycleFinder::default();
        let mut effects = budget.effects();
        self.is_running = true;
        let mut take_all = || {
            while let Some(step) = self.step(budget)? {
                observe(step, &self.zipper)?;
                // A program that prints or reads for ever is doing its job.
                if std::mem::replace(&mut effects, budget.effects()) != effects {
                    cycles = CycleFinder::default();
                }
                if cycles.has_seen(&self.zipper, self.floor) {
                    return Err(Halt::Endless(self.strategy));
                }
            }
            Ok(())
        };
        match take_all() {
            Ok(()) | Err(Halt::Paused) => self.finish(budget),
            // The caller goes on with this budget, so the term is freed on this thread, whose ledger it reads.
            Err(Halt::Allowance) => Err(Halt::Allowance),
            Err(halt) => {
                discard(self.zipper.whole_size(), (self, cycles));
                Err(halt)
            }
        }
    }

    /// Unfolds names until it has taken a step that counts. False if none is left.
    pub fn convert(&mut self, budget: &mut Budget) -> Result<bool, Halt> {
        let mut cycles = CycleFinder::default();
        loop {
            match self.step(budget)?.map(|step| step.contraction) {
                Some(Contraction::Unfolding) if cycles.has_seen(&self.zipper, self.floor) => {
                    return Err(Halt::Endless(self.strategy));
                }
                Some(Contraction::Unfolding) => {}
                other => return Ok(other.is_some()),
            }
        }
    }

    /// Whether `is_wanted` accepts a term on the way, before that ends or comes back to itself.
    pub fn meets(
        mut self,
        is_wanted: &mut impl FnMut(&Zipper, &mut Budget) -> Result<bool, Halt>,
        budget: &mut Budget,
    ) -> Result<bool, Halt> {
        let mut cycles = CycleFinder::default();
        while !is_wanted(&self.zipper, budget)? {
            if self.step(budget)?.is_none() || cycles.has_seen(&self.zipper, self.floor) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The term so far, with the focus where it began.
    pub fn finish(mut self, budget: &mut Budget) -> Result<Zipper, Halt> {
        while self.climb(budget)? {}
        let plain = self.unfoldings.unmark(self.zipper.focus(), budget)?;
        self.zipper.replace(plain);
        Ok(self.zipper)
    }

    /// Notes the way from the top to the redex in focus, which the stepper itself need not walk.
    #[cold]
    fn note_way(&self, is_found: bool, budget: &mut Budget) {
        let mut way = self.zipper.clone();
        way.up_to(self.floor);
        if self.is_running {
            budget.note(|| Equation::of(if is_found { Tag::L6 } else { Tag::L7 }, way.focus()));
        } else if !is_found {
            budget.note(|| Equation::of(Tag::L5, way.focus()));
        }
        let redex = self.zipper.focus();
        if is_found && (self.strategy != Strategy::NORMAL || !redex.is_beta_redex()) {
            budget.note(|| Equation::of(Tag::Choice(self.strategy), way.focus()).giving(redex));
        } else if is_found {
            while way.depth() < self.zipper.depth() {
                let above = way.focus().clone();
                way.down_towards(self.zipper.extent());
                let tag = match way.side() {
                    Some(Side::Function) => Tag::L2,
                    Some(Side::Argument) => Tag::L3,
                    _ => Tag::L4,
                };
                budget.note(|| Equation::of(tag, &above));
            }
            budget.note(|| Equation::of(Tag::L1, redex));
        }
    }

    fn climb(&mut self, budget: &mut Budget) -> Result<bool, Halt> {
        budget.spend(1)?;
        Ok(self.zipper.depth() > self.floor && self.zipper.up())
    }

    fn find_redex(&mut self, budget: &mut Budget) -> Result<bool, Halt> {
        if let Some(redex) = self.last_redex.take() {
            self.climb_over_new_redexes(&redex, budget)?;
        }
        while !self.strategy.has_work(self.zipper.focus()) {
            if !self.climb(budget)? {
                let late = self.strategy.late_eta(self.zipper.focus(), self.zipper.extent().start);
                return Ok(late.is_some_and(|redex| self.zipper.go_to(redex)));
            }
        }
        while let Some(side) = self.strategy.way_down(self.zipper.focus()) {
            budget.spend(1)?;
            self.zipper.down(side);
        }
        Ok(true)
    }

    /// A step can turn an ancestor into a redex, which an outermost strategy takes first.
    fn climb_over_new_redexes(&mut self, redex: &Term, budget: &mut Budget) -> Result<(), Halt> {
        if self.strategy.order.is_innermost() {
            return Ok(());
        }
        let result = self.zipper.focus();
        // A primitive has its arguments at most three levels below it.
        let levels = match result.has(Facts::CONSTANT) && result.is_value() {
            true => 3,
            false => u32::from(result.is_lambda() && self.zipper.side() == Some(Side::Function)),
        };
        let depth = self.zipper.depth().saturating_sub(levels);
        if self.strategy.eta && self.strategy.order == Order::Normal {
            self.climb_over_new_eta_redexes(redex, budget)?;
        }
        while self.zipper.depth() > depth && self.climb(budget)? {}
        Ok(())
    }

    /// `λx. f x` arises at most two levels above the step, or above the place up to
    /// which the step erased a variable.
    fn climb_over_new_eta_redexes(&mut self, redex: &Term, budget: &mut Budget) -> Result<(), Halt> {
        let result = self.zipper.focus();
        let mut erased: Vec<Name> = redex.free_names();
        budget.spend(erased.len() as u64)?;
        match result.listed_free() {
            Some(kept) => erased.retain(|name| !kept.contains(name)),
            None => {
                let kept: NameSet = result.free_names().into_iter().collect();
                erased.retain(|name| !kept.contains(name));
            }
        }
        while !erased.is_empty() && self.climb(budget)? {
            let focus = self.zipper.focus();
            erased.retain(|&name| {
                !focus.has_free(name) && focus.as_lambda().is_none_or(|(param, _)| param != name)
            });
        }
        self.climb(budget)?;
        self.climb(budget)?;
        Ok(())
    }
}

/// Brent's method: each term is compared with one that is kept ever longer.
#[derive(Default)]
struct CycleFinder {
    kept: Option<Zipper>,
    steps: u64,
    /// Nodes compared so far. Comparing may cost only a share of stepping.
    compared: u64,
}

impl CycleFinder {
    fn has_seen(&mut self, zipper: &Zipper, floor: u32) -> bool {
        self.steps += 1;
        let size = u64::from(zipper.whole_size());
        let affordable = self.compared + size < 10_000 + 8 * self.steps;
        if let Some(kept) = &self.kept
            && affordable
            && kept.whole_size() == zipper.whole_size()
            && kept.extent() == zipper.extent()
        {
            self.compared += size;
            if kept.ancestor(floor).alpha_eq(&zipper.ancestor(floor)) {
                return true;
            }
        }
        if self.steps.is_power_of_two() {
            self.kept = Some(zipper.clone());
        }
        false
    }
}
