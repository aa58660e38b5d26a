//! Fold, the inverse of Expand: what is α-equal to a definition becomes its name.

use rustc_hash::FxHashMap;

use super::expand::expand_bodies;
use super::{Budget, Failure, Halt, NotApplicable, Scope};
use crate::term::{Direction, Facts, Name, Term, Zipper};

/// Folds the focus by the `wanted` definitions, whose bodies mean what they do in `visible`.
/// Larger subterms go first, and of equal definitions the earliest.
pub fn fold(site: &Zipper, wanted: &Scope, visible: &Scope, budget: &mut Budget) -> Result<Zipper, Failure> {
    let patterns = Patterns::new(wanted, visible, site.focus().size(), budget)?;
    let mut zipper = site.clone();
    'descend: loop {
        while !patterns.fold_focus(&mut zipper, budget)? && zipper.down_first() {}
        while zipper.depth() > site.depth() {
            if zipper.across(Direction::Forward) {
                continue 'descend;
            }
            // With its parts folded, the parent may now be a definition as it was written.
            zipper.up();
            patterns.fold_focus(&mut zipper, budget)?;
        }
        break;
    }
    if zipper.focus().is(site.focus()) { Err(NotApplicable::NothingToFold.into()) } else { Ok(zipper) }
}

/// Each definition's body, as written and fully expanded, filed by size.
#[derive(Default)]
pub struct Patterns(FxHashMap<u32, Vec<(Name, Term)>>);

impl Patterns {
    pub fn new(wanted: &Scope, visible: &Scope, largest: u32, budget: &mut Budget) -> Result<Self, Halt> {
        let mut by_size: FxHashMap<u32, Vec<(Name, Term)>> = FxHashMap::default();
        for (index, expanded) in visible.indices().zip(expand_bodies(visible, budget)?) {
            let definition = visible.get(index);
            if !wanted.indices().contains(&index)
                || visible.resolve(definition.name) != Some(index)
                || definition.body.size() > largest
            {
                continue;
            }
            let own = visible.visible_in(index);
            for body in [definition.body.clone(), expanded] {
                // An alias would swallow every use of its target, so it must be asked for alone.
                let is_alias = body.as_variable().is_some() && wanted.indices().len() > 1;
                let means_the_same =
                    body.free_names().into_iter().all(|name| own.resolve(name) == visible.resolve(name));
                if means_the_same && !is_alias && !body.has(Facts::HOLE) {
                    by_size.entry(body.size()).or_default().push((definition.name, body));
                }
            }
        }
        for name in wanted.library_names().into_iter().filter(|_| !wanted.has_recursive_library()) {
            let body = wanted.in_library(name).unwrap_or_else(Term::hole);
            by_size.entry(body.size()).or_default().push((name, body));
        }
        Ok(Self(by_size))
    }

    fn of_size(&self, size: u32) -> &[(Name, Term)] {
        self.0.get(&size).map_or(&[][..], Vec::as_slice)
    }

    /// The names that could stand for the focus.
    pub fn names_for(&self, zipper: &Zipper) -> impl Iterator<Item = Name> {
        let fits = |(name, body): &&(Name, Term)| {
            body.alpha_eq(zipper.focus())
                && !zipper.binds(*name)
                && !body.free_names().into_iter().any(|free| zipper.binds(free))
        };
        self.of_size(zipper.focus().size()).iter().filter(fits).map(|&(name, _)| name)
    }

    fn fold_focus(&self, zipper: &mut Zipper, budget: &mut Budget) -> Result<bool, Halt> {
        budget.spend(1 + self.of_size(zipper.focus().size()).len() as u64)?;
        let found = self.names_for(zipper).next();
        found.into_iter().for_each(|name| zipper.replace(Term::variable(name)));
        Ok(found.is_some())
    }
}
