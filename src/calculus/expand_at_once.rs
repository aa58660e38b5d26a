//! A short cut for Expand. Figure 10 substitutes into the whole term once for each definition, which
//! takes quadratic time on a long chain of them. If no binder can be renamed, the order makes no
//! difference, and each definition can be expanded just once, the first one first.

use std::collections::BTreeMap;

use super::{Budget, Halt, Scope};
use crate::term::{Kind, Name, Term};

/// `None` if a binder has the name of a definition or of a definition's free variable.
pub(super) fn expand_at_once(term: &Term, scope: &Scope, budget: &mut Budget) -> Result<Option<Term>, Halt> {
    let mut expanded: BTreeMap<usize, Term> = BTreeMap::new();
    let mut pending = vec![(term, scope.clone())];
    while let Some((term, visible)) = pending.pop() {
        for node in term.distinct_nodes(|_| true) {
            budget.spend(1)?;
            match node.kind() {
                Kind::Lambda(param, _)
                    if scope.resolve(*param).is_some() || scope.users(*param).next().is_some() =>
                {
                    return Ok(None);
                }
                Kind::Variable(name) => {
                    let index = visible
                        .resolve(*name)
                        .filter(|&index| expanded.insert(index, scope.get(index).body.clone()).is_none());
                    pending.extend(index.map(|index| (&scope.get(index).body, scope.before(index))));
                }
                _ => {}
            }
        }
    }
    for index in expanded.keys().copied().collect::<Vec<_>>() {
        let earlier = scope.before(index);
        let body =
            replace_names(&scope.get(index).body, |name| expanded.get(&earlier.resolve(name)?), budget)?;
        expanded.insert(index, body);
    }
    replace_names(term, |name| expanded.get(&scope.resolve(name)?), budget).map(Some)
}

/// Replaces variables all at once, with no regard for binders.
pub(super) fn replace_names<'a>(
    term: &Term,
    value: impl Fn(Name) -> Option<&'a Term>,
    budget: &mut Budget,
) -> Result<Term, Halt> {
    let (mut tasks, mut done) = (vec![(term, false)], Vec::new());
    while let Some((term, has_parts)) = tasks.pop() {
        budget.spend(1)?;
        let mut part = || done.pop().unwrap_or_else(Term::hole);
        let result = match term.kind() {
            Kind::Variable(name) => value(*name).unwrap_or(term).clone(),
            Kind::Lambda(param, _) if has_parts => term.clone().or_lambda(*param, part()),
            Kind::Application(..) if has_parts => term.clone().or_application(part(), part()),
            _ if term.listed_free().is_some_and(|names| names.iter().all(|&name| value(name).is_none())) => {
                term.clone()
            }
            _ => {
                tasks.extend([(term, true)].into_iter().chain(term.children().map(|child| (child, false))));
                continue;
            }
        };
        done.push(result);
    }
    Ok(done.pop().unwrap_or_else(Term::hole))
}
