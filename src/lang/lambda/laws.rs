//! Testing an equation between terms on one case after another, the smallest first.

use std::ops::{ControlFlow, RangeInclusive};

use super::system::MOST_NODES;
use crate::calculus::{Budget, Halt, Scope};
use crate::machine::{Equality, NormalForm, compare, normal_form_within, normalises_to};
use crate::term::{Name, Term};

/// The machine's steps for one case, unless the user has set another limit.
pub const CASE_STEPS: u64 = 10_000_000;

/// What each variable stands for.
pub type Case = Vec<(Name, u64)>;

#[derive(Clone)]
pub enum Verdict {
    /// The law holds in this many cases. Some may need η.
    Holds {
        cases: u64,
        needs_eta: bool,
    },
    Fails(Counterexample),
    /// A case met a limit; or, if none is given, neither side has a normal form.
    Undecided {
        case: Case,
        limit: Option<Halt>,
    },
}

#[derive(Clone)]
pub struct Counterexample {
    pub case: Case,
    /// The terms, with numerals for the variables.
    pub sides: Vec<Side>,
}

#[derive(Clone)]
pub struct Side {
    pub term: Term,
    pub value: Value,
}

#[derive(Clone)]
pub enum Value {
    Normal(Term),
    Endless,
    /// No normal form of up to [`MOST_NODES`].
    Large,
    Unknown(Halt),
}

impl Verdict {
    pub fn counterexample(&self) -> Option<&Counterexample> {
        if let Self::Fails(counterexample) = self { Some(counterexample) } else { None }
    }
}

impl Side {
    /// Normalises a term. This fails only if the work is stopped.
    pub fn of(term: Term, scope: &Scope, budget: &Budget) -> Result<Self, Halt> {
        let budget = &mut for_one_case(budget);
        let value = match normal_form_within(&term, scope, MOST_NODES, budget) {
            Ok(Some(form)) => Value::Normal(form.to_term(budget)?),
            Ok(None) => Value::Large,
            Err(Halt::Endless(_)) => Value::Endless,
            Err(Halt::Stopped) => return Err(Halt::Stopped),
            Err(halt) => Value::Unknown(halt),
        };
        Ok(Self { term, value })
    }
}

fn for_one_case(budget: &Budget) -> Budget {
    budget.renewed().or_within_steps(CASE_STEPS)
}

/// `sides` gives the two terms of a case, or nothing for a case that is left out.
pub fn test(
    ranges: &[(Name, RangeInclusive<u64>)],
    scope: &Scope,
    budget: &mut Budget,
    mut sides: impl FnMut(&[u64], &mut Budget) -> Result<Option<[Term; 2]>, Halt>,
) -> Result<Verdict, Halt> {
    let (mut cases, mut needs_eta) = (0, false);
    let mut try_case = |numbers: &[u64]| {
        let case = || ranges.iter().map(|&(name, _)| name).zip(numbers.iter().copied()).collect();
        let judged = budget.poll(0).and_then(|()| sides(numbers, budget)).and_then(|terms| {
            terms.map(|terms| judge(&terms, scope, budget).map(|equality| (equality, terms))).transpose()
        });
        ControlFlow::Break(match judged {
            Ok(None) => return ControlFlow::Continue(()),
            Ok(Some((
                equality @ (Equality::Alpha | Equality::Definitions | Equality::Beta | Equality::BetaEta),
                _,
            ))) => {
                (cases, needs_eta) = (cases + 1, needs_eta || equality == Equality::BetaEta);
                return ControlFlow::Continue(());
            }
            Ok(Some((Equality::Unknown, _))) => Ok(Verdict::Undecided { case: case(), limit: None }),
            Ok(Some((_, terms))) => {
                let sides =
                    terms.into_iter().map(|term| Side::of(term, scope, budget)).collect::<Result<_, _>>();
                sides.map(|sides| Verdict::Fails(Counterexample { case: case(), sides }))
            }
            Err(halt @ (Halt::Stopped | Halt::Undefined(_) | Halt::Impure)) => Err(halt),
            Err(halt) => Ok(Verdict::Undecided { case: case(), limit: Some(halt) }),
        })
    };
    let ranges: Vec<_> = ranges.iter().map(|(_, range)| range.clone()).collect();
    let [least, most] =
        [RangeInclusive::start, RangeInclusive::end].map(|end| ranges.iter().map(end).sum::<u64>());
    let ended = (least..=most).try_for_each(|sum| with_sum(&ranges, sum, &mut Vec::new(), &mut try_case));
    ended.break_value().unwrap_or(Ok(Verdict::Holds { cases, needs_eta }))
}

/// Visits every choice from the ranges that adds up to `sum`. It recurses once for each variable.
fn with_sum<B>(
    ranges: &[RangeInclusive<u64>],
    sum: u64,
    chosen: &mut Vec<u64>,
    visit: &mut impl FnMut(&[u64]) -> ControlFlow<B>,
) -> ControlFlow<B> {
    let Some((first, rest)) = ranges.split_first() else { return visit(chosen) };
    let [least, most] =
        [RangeInclusive::start, RangeInclusive::end].map(|end| rest.iter().map(end).sum::<u64>());
    for number in sum.saturating_sub(most).max(*first.start())..=(sum - least).min(*first.end()) {
        chosen.push(number);
        with_sum(rest, sum - number, chosen, visit)?;
        chosen.pop();
    }
    ControlFlow::Continue(())
}

fn judge([left, right]: &[Term; 2], scope: &Scope, budget: &Budget) -> Result<Equality, Halt> {
    let small = |term| normal_form_within(term, scope, MOST_NODES, &mut for_one_case(budget)).ok().flatten();
    let forms = [small(left), small(right)];
    if let [Some(left), Some(right)] = &forms
        && left.tokens().eq(right.tokens())
    {
        return Ok(Equality::Beta);
    }
    compare(left, right, scope, &mut for_one_case(budget)).or_else(|halt| {
        // A side that grows for ever may still be seen to differ from the other's normal form.
        match &forms {
            [Some(form), None] => differs(right, form, scope, budget).ok_or(halt),
            [None, Some(form)] => differs(left, form, scope, budget).ok_or(halt),
            _ => Err(halt),
        }
    })
}

fn differs(term: &Term, form: &NormalForm, scope: &Scope, budget: &Budget) -> Option<Equality> {
    let budget = &mut for_one_case(budget);
    let is_same = normalises_to(term, scope, &form.to_term(budget).ok()?, budget).ok()?;
    (!is_same).then_some(Equality::DifferentNormalForms)
}
