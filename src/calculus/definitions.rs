//! The list of definitions (`LET` of Figure 10), and what a name means where.

use std::collections::BTreeSet;
use std::ops::{Deref, Range};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Library;
use crate::term::{Name, NameMap, NameSet, Term};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Definition {
    pub name: Name,
    pub body: Term,
    pub block: Block,
}

/// The `(let …)` or `(letrec …)` that a definition stands in. Neighbours with the
/// same number stand in the same one.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Block {
    Let(u32),
    Letrec(u32),
}

impl Block {
    pub fn is_recursive(self) -> bool {
        matches!(self, Self::Letrec(_))
    }

    pub fn number(self) -> u32 {
        let (Self::Let(number) | Self::Letrec(number)) = self;
        number
    }

    pub fn numbered(self, number: u32) -> Self {
        if self.is_recursive() { Self::Letrec(number) } else { Self::Let(number) }
    }

    pub fn keyword(self) -> &'static str {
        if self.is_recursive() { "letrec" } else { "let" }
    }
}

/// Definitions in order, indexed by name. Cloning shares them.
#[derive(Clone, Default)]
pub struct Definitions(Arc<Indexed>);

#[derive(Clone, Default)]
struct Indexed {
    list: Vec<Definition>,
    positions: NameMap<Vec<usize>>,
    /// For each name without its primes, the definitions in which it is free.
    users: FxHashMap<&'static str, Vec<usize>>,
    /// For each definition, its `letrec` block, or just itself.
    groups: Vec<Range<usize>>,
}

impl Definitions {
    pub fn new(list: Vec<Definition>) -> Self {
        let mut definitions = Self::default();
        definitions.append(list);
        definitions
    }

    /// Costs only as much as the new ones, unless a clone shares the old. They join no earlier `letrec`.
    pub fn append(&mut self, list: Vec<Definition>) {
        let indexed = Arc::make_mut(&mut self.0);
        for group in list.chunk_by(|a, b| a.block.is_recursive() && a.block == b.block) {
            let range = indexed.groups.len()..indexed.groups.len() + group.len();
            for (index, definition) in range.clone().zip(group) {
                indexed.groups.push(range.clone());
                indexed.positions.entry(definition.name).or_default().push(index);
                for name in definition.body.free_names() {
                    indexed.users.entry(name.stem()).or_default().push(index);
                }
            }
        }
        indexed.list.extend(list);
    }

    /// The definitions that are expanded together with this one.
    pub fn group(&self, index: usize) -> Range<usize> {
        self.0.groups[index].clone()
    }

    fn scope(&self, range: Range<usize>) -> Scope {
        Scope { definitions: self.clone(), range, library: None, system: None }
    }

    pub fn all(&self) -> Scope {
        self.scope(0..self.len())
    }

    pub fn only(&self, index: usize) -> Scope {
        self.scope(index..index + 1)
    }

    /// The definitions that this one's body can use.
    pub fn visible_in(&self, index: usize) -> Scope {
        self.all().visible_in(index)
    }

    /// The indices of the definitions that these terms use, directly or not.
    pub fn used_by<'a>(&self, terms: impl Iterator<Item = &'a Term>) -> BTreeSet<usize> {
        let all = self.all();
        let mut pending: Vec<usize> =
            terms.flat_map(Term::free_names).filter_map(|name| all.resolve(name)).collect();
        let mut used = BTreeSet::new();
        while let Some(index) = pending.pop() {
            if used.insert(index) {
                let visible = self.visible_in(index);
                pending.extend(
                    self[index].body.free_names().into_iter().filter_map(|name| visible.resolve(name)),
                );
            }
        }
        used
    }

    /// A `letrec` name must mean one thing wherever it is unfolded. This finds one
    /// that doesn't, as the positions of its first and second definition.
    pub fn ambiguous_letrec(&self) -> Option<(usize, usize)> {
        self.0
            .positions
            .values()
            .filter(|positions| positions.iter().any(|&index| self[index].block.is_recursive()))
            .filter_map(|positions| Some((*positions.first()?, *positions.get(1)?)))
            .min()
    }

    /// Names that stay free because they are used before or inside their own `let`
    /// definition, each with the definition that uses it.
    pub fn early_uses(&self) -> impl Iterator<Item = (usize, Name)> {
        let all = self.all();
        (0..self.len()).flat_map(move |index| {
            let visible = self.visible_in(index);
            let mut names = self[index].body.free_names();
            names.retain(|&name| {
                visible.resolve(name).is_none()
                    && all.resolve(name).is_some_and(|later| !self[later].block.is_recursive())
            });
            names.sort_by_key(|name| name.as_str());
            names.into_iter().map(move |name| (index, name))
        })
    }
}

impl Deref for Definitions {
    type Target = [Definition];

    fn deref(&self) -> &[Definition] {
        &self.0.list
    }
}

/// The run of definitions that is in force.
#[derive(Clone, Default)]
pub struct Scope {
    definitions: Definitions,
    range: Range<usize>,
    library: Option<Arc<dyn Library>>,
    system: Option<Name>,
}

impl Scope {
    pub fn with_library(self, library: Option<Arc<dyn Library>>) -> Self {
        Self { library, ..self }
    }

    /// This scope, with its literals in the numeral system of this prefix.
    pub fn with_system(self, system: Option<Name>) -> Self {
        Self { system, ..self }
    }

    pub fn system(&self) -> Option<Name> {
        self.system.or_else(|| self.library.as_ref()?.system())
    }

    /// This scope, with all the definitions that it was cut from.
    pub fn widened(&self) -> Self {
        Self { range: 0..self.definitions.len(), ..self.clone() }
    }

    /// Other definitions, with this scope's library and numeral system.
    pub fn with_definitions(&self, definitions: &Definitions) -> Self {
        Self { library: self.library.clone(), system: self.system, ..definitions.all() }
    }

    /// Just its library.
    pub fn without_definitions(&self) -> Self {
        Self { library: self.library.clone(), ..Self::default() }
    }

    /// Just the latest definition of the name, with no library.
    pub fn only(&self, name: Name) -> Option<Self> {
        Some(self.definitions.only(self.resolve(name)?).with_system(self.system))
    }

    /// Whether both are one scope in memory, and so certainly equal.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.definitions.0, &other.definitions.0)
            && (&self.range, self.system) == (&other.range, other.system)
            && self.library.as_ref().map(|own| Arc::as_ptr(own).addr())
                == other.library.as_ref().map(|own| Arc::as_ptr(own).addr())
    }

    pub(super) fn has_recursive_library(&self) -> bool {
        self.library.as_ref().is_some_and(|library| library.is_recursive())
    }

    pub fn library_leaves_free(&self, name: Name) -> bool {
        self.library.as_ref().is_some_and(|library| library.leaves_free(name))
    }

    /// Whether the name is a `letrec` name of the library's, which nothing else may define.
    pub fn library_reserves(&self, name: Name) -> bool {
        self.library.as_ref().is_some_and(|library| library.leaves_free(name) && library.defines(name))
    }

    /// The library's names that no definition hides.
    pub fn library_names(&self) -> Vec<Name> {
        let mut names = self.library.as_ref().map_or_else(Vec::new, |library| library.names());
        names.retain(|&name| self.resolve(name).is_none());
        names
    }

    /// A definition for each name that these terms leave to the library.
    pub fn taken_from_library<'a>(&self, terms: impl Iterator<Item = &'a Term>) -> Vec<Definition> {
        let mut names: Vec<Name> =
            terms.flat_map(Term::free_names).filter(|&name| self.leaves_to_library(name)).collect();
        let (mut seen, mut taken) = (NameSet::default(), Vec::new());
        while let Some(name) = names.pop() {
            let Some(body) = seen.insert(name).then(|| self.in_library(name)).flatten() else { continue };
            names.extend(body.free_names().into_iter().filter(|&used| self.library_reserves(used)));
            let block =
                if self.library_reserves(name) { Block::Letrec(u32::MAX) } else { Block::Let(u32::MAX) };
            taken.push(Definition { name, body, block });
        }
        taken.sort_by_cached_key(|taken| (!taken.block.is_recursive(), taken.name.as_str()));
        taken
    }

    /// The definitions that these terms use, the library's among them.
    pub fn written_out(&self, terms: &[&Term]) -> Definitions {
        let used = self.definitions.used_by(terms.iter().copied());
        let own = used.iter().map(|&index| self.get(index));
        let taken = self
            .taken_from_library(terms.iter().copied().chain(own.clone().map(|definition| &definition.body)));
        Definitions::new(taken.into_iter().chain(own.cloned()).collect())
    }

    pub fn is_empty(&self) -> bool {
        self.range.is_empty() && self.library.is_none()
    }

    pub fn defines(&self, name: Name) -> bool {
        self.resolve(name).is_some() || self.library.as_ref().is_some_and(|library| library.defines(name))
    }

    /// Whether the name is looked up in the library, which may have no definition for it.
    pub fn leaves_to_library(&self, name: Name) -> bool {
        self.library.as_ref().is_some_and(|library| library.claims(name)) && self.resolve(name).is_none()
    }

    pub fn in_library(&self, name: Name) -> Option<Term> {
        self.library.as_ref()?.meaning(name, self)
    }

    /// The defined names, in the order of their spelling.
    pub fn names(&self) -> Vec<Name> {
        let mut names = self.library_names();
        names.extend(self.indices().map(|index| self.get(index).name));
        names.sort_by_cached_key(|name| name.as_str());
        names.dedup();
        names
    }

    pub fn get(&self, index: usize) -> &Definition {
        &self.definitions[index]
    }

    pub fn indices(&self) -> Range<usize> {
        self.range.clone()
    }

    /// The latest definition of the name.
    pub fn resolve(&self, name: Name) -> Option<usize> {
        let positions = self.definitions.0.positions.get(&name)?;
        let earlier = &positions[..positions.partition_point(|&index| index < self.range.end)];
        earlier.last().copied().filter(|&index| index >= self.range.start)
    }

    pub fn resolve_recursive(&self, name: Name) -> Option<usize> {
        self.resolve(name).filter(|&index| self.get(index).block.is_recursive())
    }

    pub(super) fn group(&self, index: usize) -> Range<usize> {
        let group = self.definitions.group(index);
        group.start.max(self.range.start)..group.end.min(self.range.end)
    }

    /// The part of this scope that comes before a definition's group.
    pub fn before(&self, index: usize) -> Self {
        self.definitions.scope(self.range.start..self.group(index).start)
    }

    /// The part of this scope that a definition's body can use.
    pub fn visible_in(&self, index: usize) -> Self {
        if self.get(index).block.is_recursive() {
            self.definitions.scope(self.range.start..self.group(index).end)
        } else {
            self.before(index)
        }
    }

    /// The definitions in which this name is free, give or take primes.
    pub fn users(&self, name: Name) -> impl Iterator<Item = usize> {
        let users = self.definitions.0.users.get(name.stem());
        users.into_iter().flatten().copied().filter(|index| self.range.contains(index))
    }
}
