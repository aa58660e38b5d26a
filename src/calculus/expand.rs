//! Module Let (Figure 10): replacing names by their definitions.

use std::collections::BTreeSet;
use std::ops::Range;

use rustc_hash::FxHashSet;

use super::expand_at_once::expand_at_once;
use super::journal::{Equation, Tag};
use super::rename::avoid_capture;
use super::substitute::{substitute, substitute_sparingly};
use super::{Budget, Failure, Halt, NotApplicable, Scope};
use crate::term::{Facts, Name, NameMap, NameSet, Term, Zipper};

/// With more definitions than this, `expand_at_once` is tried first.
const FEW_DEFINITIONS: usize = 64;

/// `expand(term, scope)`. A recursive library's names unfold once, as `letrec` names do.
pub fn expand(term: &Term, scope: &Scope, budget: &mut Budget) -> Result<Term, Halt> {
    let from_library = |term: &Term| {
        let mut names = term.free_names();
        names.retain(|&name| scope.leaves_to_library(name) && scope.defines(name));
        // Recursive names go first, so that one which another's body brings in is not unfolded again.
        names.sort_by_key(|&name| if scope.library_reserves(name) { (0, name.as_str()) } else { (1, "") });
        names
    };
    let late = if scope.has_recursive_library() { from_library(term) } else { Vec::new() };
    let mut term = expand_definitions(&hide(term, &late, budget)?, scope, budget)?;
    let places: Vec<(Name, Name)> = match scope.has_recursive_library() {
        true => late.into_iter().map(|name| (name, name.placeholder())).collect(),
        false => from_library(&term).into_iter().map(|name| (name, name)).collect(),
    };
    for (name, place) in places {
        term = expand_one(
            &term,
            place,
            &scope.in_library(name).unwrap_or_else(|| Term::variable(name)),
            budget,
        )?;
    }
    Ok(term)
}

/// Each definition's body, expanded by those before it, up to α. A chain of them costs only its length.
pub(super) fn expand_bodies(scope: &Scope, budget: &mut Budget) -> Result<Vec<Term>, Halt> {
    let mut bodies: Vec<Term> = Vec::new();
    for index in scope.indices() {
        let (body, earlier) = (&scope.get(index).body, scope.before(index));
        let (names, used): (Vec<Name>, Vec<usize>) =
            body.free_names().into_iter().filter_map(|name| Some((name, earlier.resolve(name)?))).unzip();
        let mut body = hide(body, &names, budget)?;
        for (name, used) in names.into_iter().zip(used) {
            body = substitute_sparingly(
                &body,
                &bodies[used - scope.indices().start],
                name.placeholder(),
                budget,
            )?;
        }
        bodies.push(body);
    }
    Ok(bodies)
}

fn expand_one(term: &Term, name: Name, body: &Term, budget: &mut Budget) -> Result<Term, Halt> {
    budget.note(|| Equation::of(Tag::Expand, term).with(body, name));
    substitute(term, body, name, budget) // [e1]
}

/// One substitution for each definition, the last one first.
fn expand_definitions(term: &Term, scope: &Scope, budget: &mut Budget) -> Result<Term, Halt> {
    if scope.indices().len() > FEW_DEFINITIONS
        && !budget.keeps_journal()
        && let Some(expanded) = expand_at_once(term, scope, budget)?
    {
        return Ok(expanded);
    }
    let mut relevant = Relevant::default();
    relevant.add_for(term, scope, budget)?;
    let mut term = term.clone();
    while let Some(index) = relevant.pending.pop_last() {
        let (group, earlier) = (scope.group(index), scope.before(index));
        relevant.pending.split_off(&group.start);
        for member in group.clone().map(|index| scope.get(index)) {
            if term.may_have_free(member.name) {
                relevant.add_for(&member.body, &earlier, budget)?;
            }
        }
        term = expand_group(&term, scope, group, budget)?; // [e2]
    }
    Ok(term) // [e0]
}

/// The definitions whose substitution can change the term, so that thousands of others cost nothing.
#[derive(Default)]
struct Relevant {
    pending: BTreeSet<usize>,
    binder_stems: FxHashSet<&'static str>,
}

impl Relevant {
    fn add_for(&mut self, term: &Term, scope: &Scope, budget: &mut Budget) -> Result<(), Halt> {
        self.pending.extend(term.free_names().into_iter().filter_map(|name| scope.resolve(name)));
        // By [s6], even an unused definition renames a binder that is free in it.
        for node in term.distinct_nodes(|_| !scope.indices().is_empty()) {
            budget.spend(1)?;
            if let Some((param, _)) = node.as_lambda()
                && self.binder_stems.insert(param.stem())
            {
                self.pending.extend(scope.users(param));
            }
        }
        Ok(())
    }
}

fn expand_group(term: &Term, scope: &Scope, group: Range<usize>, budget: &mut Budget) -> Result<Term, Halt> {
    if group.len() == 1 {
        let definition = scope.get(group.start);
        return expand_one(term, definition.name, &definition.body, budget);
    }
    // Mutually recursive names unfold together, so that each unfolds once.
    let mut used = term.free_names();
    used.retain(|&name| scope.resolve_recursive(name).is_some_and(|index| group.contains(&index)));
    let mut term = hide(term, &used, budget)?;
    for member in group.rev().map(|index| scope.get(index)).filter(|member| used.contains(&member.name)) {
        term = expand_one(&term, member.name.placeholder(), &member.body, budget)?;
    }
    Ok(term)
}

/// Whether Expand has anything to do at the focus. It doesn't walk the term, and
/// says yes for one that has too many free variables to list.
pub fn may_expand(site: &Zipper, scope: &Scope) -> bool {
    site.focus().listed_free().is_none_or(|names| uses_definition(names, site, scope))
}

fn uses_definition(names: &[Name], site: &Zipper, scope: &Scope) -> bool {
    names.iter().any(|&name| scope.defines(name) && !site.binds(name))
}

/// Expands the focus, minding the lambdas above it.
pub fn expand_focus(site: &Zipper, scope: &Scope, budget: &mut Budget) -> Result<Zipper, Failure> {
    if !uses_definition(&site.focus().free_names(), site, scope) {
        return Err(NotApplicable::NoDefinedName.into());
    }
    Ok(in_context(site, scope, budget, |focus, budget| expand(focus, scope, budget))?)
}

/// Like [`expand_focus`], but having nothing to expand is no failure.
pub fn expanded(site: &Zipper, scope: &Scope, budget: &mut Budget) -> Result<Zipper, Halt> {
    expand_focus(site, scope, budget)
        .or_else(|failure| failure.into_halt().map_or_else(|| Ok(site.clone()), Err))
}

/// Rewrites the focus by a function that uses definitions but can't see the lambdas
/// above it. Names that those bind are hidden from it, and a lambda that would
/// capture a definition's free variable is renamed.
pub fn in_context(
    site: &Zipper,
    scope: &Scope,
    budget: &mut Budget,
    mut rewrite: impl FnMut(&Term, &mut Budget) -> Result<Term, Halt>,
) -> Result<Zipper, Halt> {
    let mut site = site.clone();
    loop {
        let bound: NameSet = site.binders().map(|(name, _)| name).collect();
        let is_known = |name: &Name| {
            scope.defines(*name) || scope.users(*name).next().is_some() || scope.library_leaves_free(*name)
        };
        let mut hidden = site.focus().free_names();
        hidden.retain(|name| bound.contains(name) && is_known(name));
        let mut result = rewrite(&hide(site.focus(), &hidden, budget)?, budget)?;
        let incoming: NameSet = result.free_names().into_iter().filter(is_known).collect();
        if incoming.is_disjoint(&bound) {
            for name in hidden {
                result = substitute_sparingly(&result, &Term::variable(name), name.placeholder(), budget)?;
            }
            return Ok(site.replaced(result));
        }
        avoid_capture(&mut site, &incoming, budget)?;
    }
}

fn hide(term: &Term, names: &[Name], budget: &mut Budget) -> Result<Term, Halt> {
    replace_each(term, names, |name| Term::variable(name.placeholder()), budget)
}

fn replace_each(
    term: &Term,
    names: &[Name],
    by: fn(Name) -> Term,
    budget: &mut Budget,
) -> Result<Term, Halt> {
    names.iter().try_fold(term.clone(), |term, &name| substitute_sparingly(&term, &by(name), name, budget))
}

/// The `letrec` names that a reduction unfolds when it reaches them.
#[derive(Default)]
pub struct Unfoldings {
    scope: Scope,
    /// Whether `let` names are among them.
    takes_all: bool,
    /// Bodies that are expanded and marked already.
    bodies: NameMap<Term>,
}

impl Unfoldings {
    /// Marks the recursive names in the focus as redexes.
    pub fn mark(site: &mut Zipper, scope: &Scope, budget: &mut Budget) -> Result<Self, Halt> {
        Self { scope: scope.clone(), ..Self::default() }.mark_in(site, budget)
    }

    /// Marks every defined name in the focus as a redex.
    pub fn mark_all(site: &mut Zipper, scope: &Scope, budget: &mut Budget) -> Result<Self, Halt> {
        Self { scope: scope.clone(), takes_all: true, ..Self::default() }.mark_in(site, budget)
    }

    fn mark_in(self, site: &mut Zipper, budget: &mut Budget) -> Result<Self, Halt> {
        let mut names = self.recursive_names(site.focus());
        names.retain(|&name| !site.binds(name));
        site.replace(replace_each(site.focus(), &names, Term::unfoldable, budget)?);
        Ok(self)
    }

    /// Makes plain variables again of the names that a weak strategy never reached.
    pub(super) fn unmark(&self, term: &Term, budget: &mut Budget) -> Result<Term, Halt> {
        if self.scope.is_empty() || !term.has(Facts::BETA) {
            return Ok(term.clone());
        }
        replace_each(term, &self.recursive_names(term), Term::variable, budget)
    }

    fn recursive_names(&self, term: &Term) -> Vec<Name> {
        let mut names = term.free_names();
        let is_late = |index: usize| self.takes_all || self.scope.get(index).block.is_recursive();
        names.retain(|&name| {
            self.scope.resolve(name).map_or_else(|| self.scope.leaves_to_library(name), is_late)
        });
        names
    }

    /// Whether a body's names can stay names, to be unfolded in their turn.
    fn means_the_same_here(&self, index: usize) -> bool {
        let (own, names) = (self.scope.visible_in(index), self.scope.get(index).body.free_names());
        self.takes_all && names.into_iter().all(|name| own.resolve(name) == self.scope.resolve(name))
    }

    /// The body of the name in focus. Lambdas above that would capture it are renamed.
    pub(super) fn unfold(
        &mut self,
        name: Name,
        site: &mut Zipper,
        budget: &mut Budget,
    ) -> Result<Term, Halt> {
        let body = match self.bodies.get(&name) {
            Some(body) => body.clone(),
            None => {
                let body = match self.scope.resolve(name) {
                    Some(index) if self.means_the_same_here(index) => self.scope.get(index).body.clone(),
                    Some(index) => expand(&self.scope.get(index).body, &self.scope.before(index), budget)?,
                    None => self.scope.in_library(name).ok_or(Halt::Undefined(name))?,
                };
                let body = replace_each(&body, &self.recursive_names(&body), Term::unfoldable, budget)?;
                self.bodies.insert(name, body.clone());
                body
            }
        };
        let incoming = body.free_names();
        if incoming.iter().any(|&name| site.binds(name)) {
            avoid_capture(site, &incoming.into_iter().collect(), budget)?;
        }
        Ok(body)
    }
}
