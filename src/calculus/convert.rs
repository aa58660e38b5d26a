//! Module Convert (Figure 8): α-, β- and η-conversion of a term as a whole.

use super::journal::{Equation, Tag, way_to_fresh};
use super::substitute::{fresh, substitute};
use super::{Budget, Failure, NotApplicable};
use crate::term::{Facts, Name, Term};

/// α-conversion: the binder gets the first primed name that its body doesn't use.
pub fn alpha(term: &Term, budget: &mut Budget) -> Result<Term, Failure> {
    let Some((param, body)) = term.as_lambda() else {
        budget.note(|| Equation::of(Tag::A2, term));
        return Err(NotApplicable::NoLambda.into());
    };
    let renamed = fresh(param, |name| body.has_free(name));
    budget.note(|| Equation::of(Tag::A1, term).naming(renamed));
    way_to_fresh(param, body, renamed).for_each(|equation| budget.note(|| equation));
    if renamed == param {
        return Err(NotApplicable::Unused(param).into());
    }
    Ok(term.clone().or_lambda(renamed, substitute(body, &Term::variable(renamed), param, budget)?))
}

/// β-conversion: `(λx. body) argument` is `body` with `argument` for `x`.
pub fn beta(term: &Term, budget: &mut Budget) -> Result<Term, Failure> {
    budget.note(|| Equation::of(if term.is_beta_redex() { Tag::B1 } else { Tag::B2 }, term));
    let (param, body, argument) = term.as_beta_redex().ok_or(NotApplicable::NoRedex)?; // [b2]
    Ok(substitute(body, argument, param, budget)?) // [b1]
}

/// η-conversion: `λx. f x` is `f`, unless `f` needs `x`.
pub fn eta(term: &Term) -> Result<Term, NotApplicable> {
    let (param, body) = term.as_lambda().ok_or(NotApplicable::NoLambda)?; // [e2]
    let (function, argument) = body.as_application().ok_or(NotApplicable::BodyIsNoApplication)?;
    if !argument.is_variable(param) {
        return Err(NotApplicable::LastArgumentIsNot(param));
    }
    if !term.has(Facts::IS_ETA) {
        return Err(NotApplicable::StillUsed(param));
    }
    Ok(function.clone()) // [e1]
}

/// [`eta`], noted in the journal.
pub fn noted_eta(term: &Term, budget: &mut Budget) -> Result<Term, NotApplicable> {
    let result = eta(term);
    budget.note(|| Equation::of(if result.is_ok() { Tag::E1 } else { Tag::E2 }, term));
    result
}

/// η-conversion from right to left: `f` is `λx. f x`.
pub fn eta_expand(term: &Term) -> Term {
    let param = fresh(Name::new("x"), |name| term.has_free(name));
    Term::lambda(param, Term::apply(term.clone(), Term::variable(param)))
}
