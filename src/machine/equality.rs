//! Whether two terms are equal, and by which rules.

use rustc_hash::FxHashSet;

use super::compile::compile;
use super::normal_form::Packed;
use super::{NormalForm, Sizes, normal_form, read_back};
use crate::calculus::expand::{Unfoldings, expand};
use crate::calculus::reduce::Stepper;
use crate::calculus::{Budget, Halt, Order, Scope, Strategy};
use crate::term::{Term, Token, Zipper};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Equality {
    Alpha,
    /// α-equal once the definitions are expanded.
    Definitions,
    Beta,
    BetaEta,
    DifferentNormalForms,
    /// One has a normal form, and the other provably has none.
    OnlyOneEnds,
    /// Neither has a normal form, and no common reduct turned up.
    Unknown,
}

/// The work that goes into each term's reducts before normal forms are tried.
const REDUCT_WORK: u64 = 200_000;

pub fn compare(left: &Term, right: &Term, scope: &Scope, budget: &mut Budget) -> Result<Equality, Halt> {
    if left.alpha_eq(right) {
        return Ok(Equality::Alpha);
    }
    let expanded = [expand(left, scope, budget)?, expand(right, scope, budget)?];
    if budget.admit_nodes(expanded[0].size()).is_ok() && expanded[0].alpha_eq(&expanded[1]) {
        return Ok(Equality::Definitions);
    }
    // This also decides some terms that have no normal form, such as `Y f` and `f (Y f)`.
    if have_common_reduct([left, right], scope, REDUCT_WORK, budget)? {
        return Ok(Equality::Beta);
    }
    Ok(match (normal_form_if_any(left, scope, budget)?, normal_form_if_any(right, scope, budget)?) {
        (Some(left), Some(right)) if left.tokens().eq(right.tokens()) => Equality::Beta,
        (Some(left), Some(right)) if without_eta(&left, budget)?.alpha_eq(&without_eta(&right, budget)?) => {
            Equality::BetaEta
        }
        (Some(_), Some(_)) => Equality::DifferentNormalForms,
        (None, None) => Equality::Unknown,
        _ => Equality::OnlyOneEnds,
    })
}

/// Whether the two terms' normal-order reductions meet, within so much work for each.
pub fn have_common_reduct(
    terms: [&Term; 2],
    scope: &Scope,
    work: u64,
    budget: &mut Budget,
) -> Result<bool, Halt> {
    let [first, second] = terms.map(|term| reducts(expand(term, scope, budget)?, scope, work, budget));
    let (first, second) = (first?, second?);
    let passed: FxHashSet<Vec<Token<'_>>> = first.iter().map(|term| term.tokens().collect()).collect();
    Ok(second.iter().any(|term| passed.contains(&term.tokens().collect::<Vec<_>>())))
}

/// The first terms of the normal-order reduction.
fn reducts(term: Term, scope: &Scope, work: u64, budget: &mut Budget) -> Result<Vec<Term>, Halt> {
    let mut found = Vec::new();
    budget.attempt(work, |budget| {
        let mut site = Zipper::new(term);
        let unfoldings = Unfoldings::mark(&mut site, scope, budget)?;
        let mut keep = |zipper: &Zipper, budget: &mut Budget| {
            budget.spend(zipper.whole_size().into())?;
            found.push(zipper.root());
            Ok(false)
        };
        Stepper::unfolding(site, Strategy::NORMAL, unfoldings).meets(&mut keep, budget)
    })?;
    Ok(found)
}

/// Whether `target` is the term's normal form, up to α. It stops soon after they first differ.
pub fn normalises_to(term: &Term, scope: &Scope, target: &Term, budget: &mut Budget) -> Result<bool, Halt> {
    let program = compile(term, scope, budget)?;
    let (free, mut expected) = (program.0.free.clone(), target.tokens());
    let (mut compared, mut differs) = (0, false);
    let mut watch = |nodes: &[Packed]| {
        differs = nodes[compared..].iter().any(|node| Some(node.token(&free)) != expected.next());
        compared = nodes.len();
        if differs { Err(Halt::Stopped) } else { Ok(()) }
    };
    match read_back::normal_form(program, Sizes::TUNED, &mut watch, budget) {
        Ok(form) => Ok(watch(&form.nodes).is_ok()),
        Err(halt) if differs || matches!(halt, Halt::Endless(_)) => Ok(false),
        Err(halt) => Err(halt),
    }
}

/// The normal form, unless it turns out to have more than this many nodes.
pub fn normal_form_within(
    term: &Term,
    scope: &Scope,
    most_nodes: usize,
    budget: &mut Budget,
) -> Result<Option<NormalForm>, Halt> {
    let mut is_too_large = false;
    let mut watch = |nodes: &[Packed]| {
        is_too_large = nodes.len() > most_nodes;
        if is_too_large { Err(Halt::Stopped) } else { Ok(()) }
    };
    match read_back::normal_form(compile(term, scope, budget)?, Sizes::SMALL, &mut watch, budget) {
        Err(_) if is_too_large => Ok(None),
        result => result.map(|form| Some(form).filter(|form| form.nodes.len() <= most_nodes)),
    }
}

/// The normal form, or `None` if the term provably has none.
pub fn normal_form_if_any(
    term: &Term,
    scope: &Scope,
    budget: &mut Budget,
) -> Result<Option<NormalForm>, Halt> {
    match normal_form(term, scope, budget) {
        Err(Halt::Endless(_)) => Ok(None),
        result => result.map(Some),
    }
}

pub fn without_eta(form: &NormalForm, budget: &mut Budget) -> Result<Term, Halt> {
    let stepper =
        Stepper::new(Zipper::new(form.to_term(budget)?), Strategy { order: Order::Normal, eta: true });
    Ok(stepper.run(&mut |_, _| Ok(()), budget)?.root())
}
