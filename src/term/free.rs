//! Free variables ([f1] to [f3] of Figure 7), cached in every node.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Kind, Name, NameFilter, NameSet, Term};

const INLINE: usize = 5;
/// Larger sets aren't cached: a spine of n different names would cost n².
const LISTED: usize = 64;

#[derive(Clone)]
pub(super) enum FreeNames {
    Inline(u8, [Name; INLINE]),
    Shared(Arc<[Name]>),
    /// This node or one below it has too many free variables to list, so a query walks the children.
    Unlisted,
}

impl FreeNames {
    #[inline(always)]
    pub(super) fn of(kind: &Kind) -> Self {
        match kind {
            Kind::Variable(name) => Self::from_sorted(&[*name]), // [f1]
            Kind::Application(function, argument) => function.free().union(argument.free()), // [f2]
            Kind::Lambda(param, body) => body.free().without(*param), // [f3]
            Kind::Constant(_) | Kind::Hole | Kind::Node(..) => Self::from_sorted(&[]),
        }
    }

    #[inline(always)]
    fn from_sorted(names: &[Name]) -> Self {
        if names.len() <= INLINE {
            let padded = std::array::from_fn(|i| names.get(i).copied().unwrap_or(Name::PADDING));
            Self::Inline(names.len() as u8, padded)
        } else if names.len() <= LISTED {
            Self::Shared(names.into())
        } else {
            Self::Unlisted
        }
    }

    fn listed(&self) -> Option<&[Name]> {
        match self {
            Self::Inline(length, names) => Some(&names[..usize::from(*length)]),
            Self::Shared(names) => Some(names),
            Self::Unlisted => None,
        }
    }

    fn union(&self, other: &Self) -> Self {
        let (Some(left), Some(right)) = (self.listed(), other.listed()) else {
            return Self::Unlisted;
        };
        let (larger, most, rest) =
            if left.len() < right.len() { (other, right, left) } else { (self, left, right) };
        let mut missing = rest.iter().filter(|name| !most.contains(name)).peekable();
        if missing.peek().is_none() {
            return larger.clone();
        }
        let names = most.iter().chain(missing);
        // Most sets are small, and clearing room for a large one would take longer than the work.
        match most.len() + rest.len() {
            ..=INLINE => Self::sorting::<INLINE>(names),
            _ => Self::sorting::<{ 2 * LISTED }>(names),
        }
    }

    #[inline(always)]
    fn sorting<'a, const ROOM: usize>(names: impl Iterator<Item = &'a Name>) -> Self {
        let (mut sorted, mut length) = ([Name::PADDING; ROOM], 0);
        for &name in names {
            sorted[length] = name;
            length += 1;
        }
        sorted[..length].sort_unstable();
        Self::from_sorted(&sorted[..length])
    }

    fn without(&self, bound: Name) -> Self {
        let Some(names) = self.listed() else { return Self::Unlisted };
        let Some(position) = names.iter().position(|&name| name == bound) else {
            return self.clone();
        };
        if let Self::Inline(length, all) = self {
            let kept = |index: usize| all.get(index + usize::from(index >= position)).copied();
            return Self::Inline(
                length - 1,
                std::array::from_fn(|index| kept(index).unwrap_or(Name::PADDING)),
            );
        }
        let mut rest = [Name::PADDING; LISTED];
        rest[..position].copy_from_slice(&names[..position]);
        rest[position..names.len() - 1].copy_from_slice(&names[position + 1..]);
        Self::from_sorted(&rest[..names.len() - 1])
    }

    /// The heap bytes that only this node holds.
    pub(super) fn own_bytes(&self) -> usize {
        match self {
            Self::Shared(names) if Arc::strong_count(names) == 1 => 32 + size_of_val(&**names),
            _ => 0,
        }
    }
}

impl Term {
    /// The free variables, if they are few enough to be known without a walk.
    pub fn listed_free(&self) -> Option<&[Name]> {
        self.free().listed()
    }

    /// Like [`Term::has_free`] in constant time, but it may say yes wrongly.
    pub fn may_have_free(&self, name: Name) -> bool {
        self.listed_free().is_none_or(|names| names.contains(&name))
    }

    pub fn has_free(&self, name: Name) -> bool {
        match self.listed_free() {
            Some(names) => names.contains(&name),
            None => self
                .distinct_nodes(|term| {
                    term.listed_free().is_none() && term.as_lambda().is_none_or(|(param, _)| param != name)
                })
                .any(|term| term.listed_free().is_some_and(|names| names.contains(&name))),
        }
    }

    pub fn free_filter(&self) -> NameFilter {
        self.listed_free().map_or(NameFilter::EVERY_NAME, |names| {
            names.iter().fold(NameFilter::default(), |filter, &name| filter | NameFilter::of(name))
        })
    }

    /// All free variables, each once.
    pub fn free_names(&self) -> Vec<Name> {
        enum Task<'a> {
            Visit(&'a Term),
            Leave { binder: Name, shadowed: bool, outer_scope: usize },
        }
        if let Some(names) = self.listed_free() {
            return names.to_vec();
        }
        let (mut free, mut bound) = (NameSet::default(), NameSet::default());
        // A shared node is visited again only if the names bound above it differ.
        let mut seen = FxHashSet::default();
        let (mut scope, mut scopes) = (0, 0);
        let mut tasks = vec![Task::Visit(self)];
        while let Some(task) = tasks.pop() {
            match task {
                Task::Leave { binder, shadowed, outer_scope } => {
                    if !shadowed {
                        bound.remove(&binder);
                    }
                    scope = outer_scope;
                }
                Task::Visit(term) => {
                    if let Some(names) = term.listed_free() {
                        free.extend(names.iter().filter(|name| !bound.contains(name)));
                    } else if !term.is_shared() || seen.insert((term.address(), scope)) {
                        if let Some((binder, _)) = term.as_lambda() {
                            let shadowed = !bound.insert(binder);
                            tasks.push(Task::Leave { binder, shadowed, outer_scope: scope });
                            if !shadowed {
                                scopes += 1;
                                scope = scopes;
                            }
                        }
                        tasks.extend(term.children().map(Task::Visit));
                    }
                }
            }
        }
        free.into_iter().collect()
    }
}
