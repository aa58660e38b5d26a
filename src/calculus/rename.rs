//! Renaming binders: to a chosen name, or out of the way of a term that is coming in.

use super::substitute::{fresh, rename_binders, substitute_sparingly};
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
    if binder_over(body, param, |inner| inner == name).is_some() {
        return Ok(Err(Capture::ByInnerBinder));
    }
    Ok(Ok(Term::lambda(name, substitute_sparingly(body, &Term::variable(name), param, budget)?)))
}

/// The first binder that `is_wanted` accepts among those that have a free `name` under them.
fn binder_over(body: &Term, name: Name, is_wanted: impl Fn(Name) -> bool) -> Option<Name> {
    let has_occurrence =
        |term: &Term| term.may_have_free(name) && term.as_lambda().is_none_or(|(inner, _)| inner != name);
    body.distinct_nodes(has_occurrence)
        .find_map(|term| Some(term.as_lambda()?.0).filter(|&inner| is_wanted(inner) && term.has_free(name)))
}

/// The first binder in a β-redex that would capture a variable of its argument.
pub fn capturer(redex: &Term) -> Option<Name> {
    let (param, body, argument) = redex.as_beta_redex()?;
    let incoming: NameSet = argument.free_names().into_iter().collect();
    binder_over(body, param, |inner| incoming.contains(&inner))
}

/// A β-redex with the binders renamed that its contraction would rename.
pub fn clear_the_way(redex: &Term, budget: &mut Budget) -> Result<Term, Halt> {
    let Some((param, body, argument)) = redex.as_beta_redex() else { return Ok(redex.clone()) };
    Ok(Term::apply(Term::lambda(param, rename_binders(body, argument, param, budget)?), argument.clone()))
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
            site.replace(site.focus().clone().or_lambda(renamed, body));
        }
        site.go_to(focus);
    }
}
