//! Renaming binders: to a chosen name, or out of the way of a term that is coming in.

use super::substitute::{fresh, substitute_sparingly};
use super::{Budget, Halt};
use crate::term::{Name, NameSet, Term, Zipper};

/// Why a binder can't have a name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Capture {
    /// The body has a free variable of that name, which the binder would take.
    OfFreeVariable,
    /// A lambda in the body has that name, and would take a renamed variable.
    ByInnerBinder,
}

/// `λparam. body` with `name` for its variable, and no other change.
pub fn rename(
    param: Name,
    body: &Term,
    name: Name,
    budget: &mut Budget,
) -> Result<Result<Term, Capture>, Halt> {
    if name != param && body.has_free(name) {
        return Ok(Err(Capture::OfFreeVariable));
    }
    let has_occurrence =
        |term: &Term| term.may_have_free(param) && term.as_lambda().is_none_or(|(inner, _)| inner != param);
    let captures =
        |term: &Term| term.as_lambda().is_some_and(|(inner, _)| inner == name) && term.has_free(param);
    if body.distinct_nodes(has_occurrence).any(captures) {
        return Ok(Err(Capture::ByInnerBinder));
    }
    Ok(Ok(Term::lambda(name, substitute_sparingly(body, &Term::variable(name), param, budget)?)))
}

/// Primes every lambda above the focus that binds one of the `incoming` names.
pub(super) fn avoid_capture(site: &mut Zipper, incoming: &NameSet, budget: &mut Budget) -> Result<(), Halt> {
    let focus = site.extent();
    loop {
        // Outermost first, since renaming one lambda may prime another inside it.
        let capturing = site.binders().filter(|(name, _)| incoming.contains(name)).last();
        let Some((_, lambda)) = capturing else { return Ok(()) };
        site.go_to(lambda);
        if let Some((param, body)) = site.focus().as_lambda() {
            let renamed = fresh(param, |name| incoming.contains(&name) || body.has_free(name));
            let body = substitute_sparingly(body, &Term::variable(renamed), param, budget)?;
            site.replace(Term::lambda(renamed, body));
        }
        site.go_to(focus);
    }
}
