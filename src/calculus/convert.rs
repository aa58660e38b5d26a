//! Module Convert (Figure 8): α-, β- and η-conversion of a term as a whole.

use super::substitute::{fresh, substitute};
use super::{Budget, Failure, NotApplicable};
use crate::term::{Facts, Name, Term};

/// α-conversion: the binder gets the first primed name that its body doesn't use.
pub fn alpha(term: &Term, budget: &mut Budget) -> Result<Term, Failure> {
    let (param, body) = term.as_lambda().ok_or(NotApplicable::NoLambda)?; // [a2]
    let renamed = fresh(param, |name| body.has_free(name));
    if renamed == param {
        return Err(NotApplicable::Unused(param).into());
    }
    Ok(term.clone().or_lambda(renamed, substitute(body, &Term::variable(renamed), param, budget)?)) // [a1]
}

/// β-conversion: `(λx. body) argument` is `body` with `argument` for `x`.
pub fn beta(term: &Term, budget: &mut Budget) -> Result<Term, Failure> {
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

/// η-conversion from right to left: `f` is `λx. f x`.
pub fn eta_expand(term: &Term) -> Term {
    let param = fresh(Name::new("x"), |name| term.has_free(name));
    Term::lambda(param, Term::apply(term.clone(), Term::variable(param)))
}
