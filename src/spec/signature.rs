//! Sorts, the functions between them with their notation, and priorities.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::term::{Name, Part, Sort};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct FunctionId(pub u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Function {
    pub parts: Vec<Part>,
    pub sort: Sort,
    pub kind: Kind,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Kind {
    /// An injection is one too. It has a node, but no text.
    Plain,
    /// It groups, and leaves no node.
    Bracket,
    /// A lexical constructor. A token is this function of a list of characters.
    Token,
    /// The placeholder `<SORT>`. To equations it is a constant.
    Hole,
    /// Part of the notation of equations.
    Notation,
}

#[derive(Clone, Default)]
pub struct Signature {
    functions: Vec<Function>,
    /// A hidden function's key has the number of its module.
    ids: FxHashMap<(Function, Option<usize>), FunctionId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

/// Which function may not be a child of which.
#[derive(Clone, Default, PartialEq)]
pub struct Priorities {
    /// For each function, all those of a lower priority.
    lower: FxHashMap<FunctionId, FxHashSet<FunctionId>>,
    associated: FxHashMap<FunctionId, Vec<(FunctionId, Associativity)>>,
}

impl Sort {
    pub fn named(name: &str) -> Self {
        Self(Name::new(name))
    }

    pub fn char() -> Self {
        Self::named("CHAR")
    }

    pub fn layout() -> Self {
        Self::named("LAYOUT")
    }
}

impl Function {
    /// `id(CHAR*) -> ID`
    pub fn token(sort: Sort) -> Self {
        let characters = Part::List { element: Sort::char(), separator: None, may_be_empty: true };
        let name = Part::literal(&sort.0.as_str().to_lowercase());
        Self {
            parts: vec![name, Part::literal("("), characters, Part::literal(")")],
            sort,
            kind: Kind::Token,
        }
    }

    pub fn hole(sort: Sort) -> Self {
        Self { parts: vec![Part::literal(&format!("<{sort}>"))], sort, kind: Kind::Hole }
    }

    pub fn arguments(&self) -> impl Iterator<Item = &Part> {
        self.parts.iter().filter(|part| part.text().is_none())
    }

    pub fn arity(&self) -> usize {
        self.arguments().count()
    }

    /// The sort that it injects, if it is `A -> B`.
    pub fn injected(&self) -> Option<Sort> {
        if let ([Part::Sort(sort)], Kind::Plain) = (&self.parts[..], self.kind) { Some(*sort) } else { None }
    }

    /// Whether it is `A -> B` or `A* -> B`.
    pub fn is_injection(&self) -> bool {
        matches!((&self.parts[..], self.kind), ([Part::Sort(_) | Part::List { .. }], Kind::Plain))
    }
}

impl Signature {
    /// The same production is the same function, unless different modules hide it.
    pub fn declare(&mut self, function: Function, hidden_in: Option<usize>) -> FunctionId {
        *self.ids.entry((function, hidden_in)).or_insert_with_key(|(function, _)| {
            self.functions.push(function.clone());
            FunctionId(self.functions.len() as u32 - 1)
        })
    }

    pub fn exported(&self, function: &Function) -> Option<FunctionId> {
        self.ids.get(&(function.clone(), None)).copied()
    }

    /// Each function, with the number of its module if it is hidden.
    pub fn entries(&self) -> impl Iterator<Item = (FunctionId, &Function, Option<usize>)> {
        self.ids.iter().map(|((function, hidden_in), &id)| (id, function, *hidden_in))
    }

    pub fn functions(&self) -> &[Function] {
        &self.functions
    }
}

impl std::ops::Index<FunctionId> for Signature {
    type Output = Function;

    fn index(&self, id: FunctionId) -> &Function {
        &self.functions[id.0 as usize]
    }
}

impl Priorities {
    /// `ranks` has pairs of a higher and a lower function, and is closed transitively here.
    pub fn new(ranks: &[[FunctionId; 2]], associations: &[([FunctionId; 2], Associativity)]) -> Self {
        let (mut priorities, mut next) =
            (Self::default(), FxHashMap::<FunctionId, Vec<FunctionId>>::default());
        ranks.iter().for_each(|&[higher, lower]| next.entry(higher).or_default().push(lower));
        for (&higher, first) in &next {
            let (mut pending, mut lower) = (first.clone(), FxHashSet::default());
            while let Some(function) = pending.pop() {
                if function != higher && lower.insert(function) {
                    pending.extend(next.get(&function).into_iter().flatten());
                }
            }
            priorities.lower.insert(higher, lower);
        }
        for &([parent, child], side) in associations {
            priorities.associated.entry(parent).or_default().push((child, side));
        }
        priorities
    }

    pub fn outranks(&self, higher: FunctionId, lower: FunctionId) -> bool {
        self.lower.get(&higher).is_some_and(|all| all.contains(&lower))
    }

    /// The functions that argument number `index`, of `arity`, can have only in brackets.
    pub fn forbidden(
        &self,
        parent: FunctionId,
        index: usize,
        arity: usize,
    ) -> impl Iterator<Item = FunctionId> {
        let lower = self.lower.get(&parent).into_iter().flatten().copied();
        lower.chain(self.forbidden_by_association(parent, index, arity))
    }

    pub fn forbids(&self, parent: FunctionId, index: usize, arity: usize, child: FunctionId) -> bool {
        self.outranks(parent, child)
            || self.forbidden_by_association(parent, index, arity).any(|own| own == child)
    }

    fn forbidden_by_association(
        &self,
        parent: FunctionId,
        index: usize,
        arity: usize,
    ) -> impl Iterator<Item = FunctionId> {
        let is_at_fault = move |side: Associativity| {
            index == 0 && side != Associativity::Left || index + 1 == arity && side != Associativity::Right
        };
        let associated = self.associated.get(&parent).into_iter().flatten();
        associated.filter(move |&&(_, side)| is_at_fault(side)).map(|&(child, _)| child)
    }
}
