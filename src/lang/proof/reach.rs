//! Whether one term reduces to another in any number of β-steps, up to α.
//!
//! By the standardisation theorem, if it does at all, it does by head steps until the
//! outermost shape fits, and then by the same inside each part. Only a target with a redex
//! at its head leaves a choice of where to stop. Any attempt may run for ever, so attempts
//! take turns, with ever larger allowances.

use std::collections::VecDeque;
use std::iter;

use rustc_hash::FxHashMap;

use crate::calculus::reduce::Stepper;
use crate::calculus::substitute::{fresh, substitute_sparingly};
use crate::calculus::{Budget, Halt, Order, Scope, Strategy};
use crate::machine::{normal_form_if_any, normalises_to};
use crate::syntax::nesting::with_stack_for;
use crate::term::{Facts, Name, Term, Zipper};

const WEAK_HEAD: Strategy = Strategy { order: Order::CallByName, eta: false };
const FIRST_TURN: u64 = 256;
const GROWTH: u64 = 4;
/// What a turn gets besides for each node of its target: enough for a plain descent.
const WORK_PER_NODE: u64 = 64;

fn turns() -> impl Iterator<Item = u64> {
    iter::successors(Some(FIRST_TURN), |work| Some(work.saturating_mul(GROWTH)))
}

/// With a strategy, the target must lie on that strategy's own way.
pub fn reaches(
    from: &Term,
    strategy: Option<Strategy>,
    to: &Term,
    budget: &mut Budget,
) -> Result<bool, Halt> {
    let mut search = Search::default();
    match strategy {
        // Normal order finds a normal form if anything does.
        None | Some(Strategy::NORMAL) if !to.has(Facts::BETA) => search.reaches(from, to, budget),
        None => race(|budget| search.reaches(from, to, budget), |budget| part_ways(from, to, budget), budget),
        Some(strategy) => race(
            |budget| passes(from, strategy, to, budget),
            |budget| Ok(!reaches(from, None, to, budget)?),
            budget,
        ),
    }
}

/// `decide` has the answer if it ends. `refute` may show sooner that the answer is no.
fn race(
    mut decide: impl FnMut(&mut Budget) -> Result<bool, Halt>,
    mut refute: impl FnMut(&mut Budget) -> Result<bool, Halt>,
    budget: &mut Budget,
) -> Result<bool, Halt> {
    for work in turns().map(|work| work.saturating_mul(64)) {
        if let Some(answer) = budget.attempt(work, &mut decide)? {
            return Ok(answer);
        }
        match budget.attempt(work, &mut refute) {
            Ok(None) => {}
            Ok(Some(true)) => return Ok(false),
            Ok(Some(false)) | Err(Halt::Memory(_) | Halt::OutOfMemory) => break,
            Err(halt) => return Err(halt),
        }
    }
    decide(budget)
}

/// Whether the terms provably differ in their normal forms, or in having one.
fn part_ways(left: &Term, right: &Term, budget: &mut Budget) -> Result<bool, Halt> {
    let scope = Scope::default();
    match normal_form_if_any(right, &scope, budget)? {
        Some(form) => Ok(!normalises_to(left, &scope, &form.to_term(budget)?, budget)?),
        None => Ok(normal_form_if_any(left, &scope, budget)?.is_some()),
    }
}

fn passes(from: &Term, strategy: Strategy, to: &Term, budget: &mut Budget) -> Result<bool, Halt> {
    let mut is_target = |zipper: &Zipper, budget: &mut Budget| {
        Ok(zipper.whole_size() == to.size() && is_alpha_equal(&zipper.root(), to, budget)?)
    };
    Stepper::new(Zipper::new(from.clone()), strategy).meets(&mut is_target, budget)
}

fn is_alpha_equal(left: &Term, right: &Term, budget: &mut Budget) -> Result<bool, Halt> {
    let is_walked = left.size() == right.size() && !left.is(right);
    budget.spend(if is_walked { u64::from(left.size()) / 4 } else { 1 })?;
    Ok(left.alpha_eq(right))
}

#[derive(Default)]
struct Search {
    /// Answers by the terms' addresses, so that a new turn goes on where the last one stopped.
    known: FxHashMap<[usize; 2], (bool, [Term; 2])>,
}

impl Search {
    fn reaches(&mut self, from: &Term, to: &Term, budget: &mut Budget) -> Result<bool, Halt> {
        let key = [from.address(), to.address()];
        if let Some(&(answer, _)) = self.known.get(&key) {
            return Ok(answer);
        }
        let answer = with_stack_for(1, || self.decide(from, to, budget))?;
        self.known.insert(key, (answer, [from.clone(), to.clone()]));
        Ok(answer)
    }

    fn decide(&mut self, from: &Term, to: &Term, budget: &mut Budget) -> Result<bool, Halt> {
        if is_alpha_equal(from, to, budget)? {
            return Ok(true);
        }
        let gains_variable = to.listed_free().into_iter().flatten().any(|&name| !from.may_have_free(name));
        if !from.has(Facts::BETA) || gains_variable {
            return Ok(false);
        }
        if !to.has(Facts::BETA) {
            return normalises_to(from, &Scope::default(), to, budget);
        }
        if to.has(Facts::WEAK_HEAD) {
            return self.stops_at_redex(from, to, budget);
        }
        let head_normal =
            match Stepper::new(Zipper::new(from.clone()), WEAK_HEAD).run(&mut |_, _| Ok(()), budget) {
                Err(Halt::Endless(_)) => return Ok(false),
                result => result?.root(),
            };
        match (head_normal.as_lambda(), to.as_lambda()) {
            (Some((param, body)), Some((other, other_body))) => {
                let common = fresh(other, |name| head_normal.has_free(name) || to.has_free(name));
                let body = rebound(body, param, common, budget)?;
                self.reaches(&body, &rebound(other_body, other, common, budget)?, budget)
            }
            (None, None) => self.parts_reach(&head_normal, to, budget),
            _ => Ok(false),
        }
    }

    /// Tries each term on the way of head steps that has as many arguments as the target.
    fn stops_at_redex(&mut self, from: &Term, to: &Term, budget: &mut Budget) -> Result<bool, Halt> {
        let length = to.spine().len();
        for work in turns() {
            let mut candidates = Vec::new();
            let mut gather = |zipper: &Zipper, budget: &mut Budget| {
                if (zipper.depth() as usize) < length {
                    budget.spend(zipper.depth().into())?;
                    candidates.push(zipper.root());
                }
                Ok(false)
            };
            let stepper = Stepper::new(Zipper::new(from.clone()), WEAK_HEAD);
            let mut is_open = budget.attempt(work, |budget| stepper.meets(&mut gather, budget))?.is_none();
            for candidate in candidates.iter().filter(|candidate| candidate.has(Facts::WEAK_HEAD)) {
                match budget.attempt(turn_for(to, work), |budget| self.parts_reach(candidate, to, budget))? {
                    Some(true) => return Ok(true),
                    Some(false) => {}
                    None => is_open = true,
                }
            }
            if !is_open {
                break;
            }
        }
        Ok(false)
    }

    /// Whether the head and each argument reduce to the target's.
    fn parts_reach(&mut self, from: &Term, to: &Term, budget: &mut Budget) -> Result<bool, Halt> {
        let (parts, targets) = (from.spine(), to.spine());
        budget.spend((parts.len() + targets.len()) as u64)?;
        if parts.len() != targets.len() {
            return Ok(false);
        }
        let mut open: VecDeque<_> = parts.into_iter().zip(targets).map(|pair| (pair, FIRST_TURN)).collect();
        while let Some(((part, target), work)) = open.pop_front() {
            if open.is_empty() {
                return self.reaches(part, target, budget);
            }
            match budget.attempt(turn_for(target, work), |budget| self.reaches(part, target, budget))? {
                Some(true) => {}
                Some(false) => return Ok(false),
                None => open.push_back(((part, target), work.saturating_mul(GROWTH))),
            }
        }
        Ok(true)
    }
}

fn turn_for(target: &Term, work: u64) -> u64 {
    work.saturating_add(WORK_PER_NODE * u64::from(target.size()))
}

fn rebound(body: &Term, param: Name, name: Name, budget: &mut Budget) -> Result<Term, Halt> {
    if param == name {
        Ok(body.clone())
    } else {
        substitute_sparingly(body, &Term::variable(name), param, budget)
    }
}
