//! The term itself (Figure 6): a shared, immutable node that summarises its subtree.

use std::sync::{Arc, Weak};
use std::{fmt, iter, mem};

use rustc_hash::FxHashSet;

use super::free::FreeNames;
use super::production::{Children, Production};
use super::{Constant, Facts, Name, NameFilter, Passing, ledger, spelling};

/// What a node costs, with its reference counts and the allocator's header.
pub const NODE_BYTES: usize = size_of::<Node>() + 3 * size_of::<usize>();

/// A λ-term. Cloning shares it; `==` compares names too.
#[derive(Clone)]
pub struct Term(Arc<Node>);

/// A reference to a term that keeps none of its parts alive.
pub(super) struct WeakTerm(Weak<Node>);

impl WeakTerm {
    pub(super) fn upgrade(&self) -> Option<Term> {
        self.0.upgrade().map(Term)
    }
}

#[derive(Debug)]
pub enum Kind {
    Variable(Name),
    Lambda(Name, Term),
    Application(Term, Term),
    Constant(Constant),
    /// In a language that a module defines. The calculus and the machine never meet one.
    Node(Production, Children),
    /// A part that is still to be written: the paper's unexpanded nonterminal.
    Hole,
}

struct Node {
    kind: Kind,
    free: FreeNames,
    size: u32,
    facts: Facts,
    binders: NameFilter,
}

impl Term {
    pub fn variable(name: Name) -> Self {
        Self::new(Kind::Variable(name))
    }

    pub fn lambda(param: Name, body: Self) -> Self {
        Self::new(Kind::Lambda(param, body))
    }

    pub fn apply(function: Self, argument: Self) -> Self {
        Self::new(Kind::Application(function, argument))
    }

    pub fn constant(constant: Constant) -> Self {
        ledger::allocated(constant.own_bytes());
        spelling::note(spelling::of_constant(&constant));
        Self::new(Kind::Constant(constant))
    }

    pub fn node(production: Production, children: impl IntoIterator<Item = Self>) -> Self {
        // The node's own number comes before its children, or after the first if its text starts with that.
        let (mut offset, own) = (0_u32, usize::from(production.starts_with_child()));
        let place = |(index, child): (usize, Self)| {
            let start = offset.saturating_add(u32::from(index == own));
            offset = start.saturating_add(child.size());
            (child, start)
        };
        let children: Children = children.into_iter().enumerate().map(place).collect();
        ledger::allocated(size_of_val(&*children));
        Self::new(Kind::Node(production, children))
    }

    pub fn hole() -> Self {
        Self::new(Kind::Hole)
    }

    /// A variable that counts as a redex: a recursive name, to be unfolded when a
    /// strategy reaches it. It exists only while a reduction runs.
    pub fn unfoldable(name: Name) -> Self {
        Self::with_facts(Kind::Variable(name), Facts::REDEX)
    }

    /// The same lambda or application with this mark.
    pub fn passed(self, passing: Passing) -> Self {
        let kind = match self.kind() {
            _ if passing == self.passing() => return self,
            Kind::Lambda(param, body) => Kind::Lambda(*param, body.clone()),
            Kind::Application(function, argument) => Kind::Application(function.clone(), argument.clone()),
            _ => return self,
        };
        Self::marked(kind, passing)
    }

    pub fn passing(&self) -> Passing {
        self.0.facts.passing()
    }

    /// A lambda of these parts, with this one's mark; this very node, if they are its own.
    pub fn or_lambda(self, param: Name, body: Self) -> Self {
        match self.as_lambda() {
            Some((own_param, own_body)) if own_param == param && own_body.is(&body) => self,
            _ => Self::marked(Kind::Lambda(param, body), self.passing()),
        }
    }

    /// An application of these parts, with this one's mark; this very node, if they are its own.
    pub fn or_application(self, function: Self, argument: Self) -> Self {
        match self.as_application() {
            Some((own_function, own_argument))
                if own_function.is(&function) && own_argument.is(&argument) =>
            {
                self
            }
            _ => Self::marked(Kind::Application(function, argument), self.passing()),
        }
    }

    #[inline(always)]
    fn new(kind: Kind) -> Self {
        Self::marked(kind, Passing::Plain)
    }

    #[inline(always)]
    pub(super) fn marked(kind: Kind, passing: Passing) -> Self {
        let facts = Facts::of(&kind) | passing.into();
        Self::with_facts(kind, facts)
    }

    #[inline(always)]
    fn with_facts(kind: Kind, facts: Facts) -> Self {
        let (below, binders) = match &kind {
            Kind::Variable(_) | Kind::Constant(_) | Kind::Hole => (0, NameFilter::default()),
            Kind::Node(_, children) => (
                children.iter().map(|(child, _)| child.size()).fold(0, u32::saturating_add),
                NameFilter::default(),
            ),
            Kind::Lambda(param, body) => (body.size(), body.binders() | NameFilter::of(*param)),
            Kind::Application(function, argument) => {
                (function.size().saturating_add(argument.size()), function.binders() | argument.binders())
            }
        };
        let free = FreeNames::of(&kind);
        ledger::allocated(NODE_BYTES + free.own_bytes());
        Self(Arc::new(Node { kind, free, size: below.saturating_add(1), facts, binders }))
    }

    pub fn kind(&self) -> &Kind {
        &self.0.kind
    }

    /// The number of nodes as printed, however many are shared. It saturates.
    pub fn size(&self) -> u32 {
        self.0.size
    }

    pub fn facts(&self) -> Facts {
        self.0.facts
    }

    /// Whether any of these facts holds.
    pub fn has(&self, facts: Facts) -> bool {
        self.0.facts.intersects(facts)
    }

    /// The names that lambdas in this term may bind.
    pub fn binders(&self) -> NameFilter {
        self.0.binders
    }

    pub(super) fn free(&self) -> &FreeNames {
        &self.0.free
    }

    pub fn as_variable(&self) -> Option<Name> {
        match self.kind() {
            Kind::Variable(name) => Some(*name),
            _ => None,
        }
    }

    pub fn as_constant(&self) -> Option<&Constant> {
        match self.kind() {
            Kind::Constant(constant) => Some(constant),
            _ => None,
        }
    }

    pub fn as_lambda(&self) -> Option<(Name, &Self)> {
        match self.kind() {
            Kind::Lambda(param, body) => Some((*param, body)),
            _ => None,
        }
    }

    pub fn as_application(&self) -> Option<(&Self, &Self)> {
        match self.kind() {
            Kind::Application(function, argument) => Some((function, argument)),
            _ => None,
        }
    }

    pub fn is_variable(&self, name: Name) -> bool {
        self.as_variable() == Some(name)
    }

    pub fn is_lambda(&self) -> bool {
        matches!(self.kind(), Kind::Lambda(..))
    }

    pub fn is_hole(&self) -> bool {
        matches!(self.kind(), Kind::Hole)
    }

    /// The parts of `(λparam. body) argument`.
    pub fn as_beta_redex(&self) -> Option<(Name, &Self, &Self)> {
        let (function, argument) = self.as_application()?;
        function.as_lambda().map(|(param, body)| (param, body, argument))
    }

    /// Whether the term is `(λx. body) argument`: [i1] and [i2].
    pub fn is_beta_redex(&self) -> bool {
        self.as_beta_redex().is_some()
    }

    /// The head, then the arguments.
    pub fn spine(&self) -> Vec<&Self> {
        let functions = iter::successors(Some(self), |term| Some(term.as_application()?.0));
        let mut parts: Vec<&Self> =
            functions.map(|term| term.as_application().map_or(term, |(_, argument)| argument)).collect();
        parts.reverse();
        parts
    }

    pub fn children(&self) -> impl DoubleEndedIterator<Item = &Self> {
        let (first, second) = match self.kind() {
            Kind::Variable(_) | Kind::Constant(_) | Kind::Hole | Kind::Node(..) => (None, None),
            Kind::Lambda(_, body) => (Some(body), None),
            Kind::Application(function, argument) => (Some(function), Some(argument)),
        };
        first.into_iter().chain(second).chain(self.placed_children().iter().map(|(child, _)| child))
    }

    /// The children of a [`Kind::Node`], each with how far into the node it starts.
    pub fn placed_children(&self) -> &[(Self, u32)] {
        if let Kind::Node(_, children) = self.kind() { children } else { &[] }
    }

    /// Whether both are one node in memory, and so certainly equal.
    pub fn is(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }

    /// Identifies the node for as long as it lives.
    pub fn address(&self) -> usize {
        Arc::as_ptr(&self.0).addr()
    }

    pub(super) fn downgrade(&self) -> WeakTerm {
        WeakTerm(Arc::downgrade(&self.0))
    }

    pub fn is_shared(&self) -> bool {
        Arc::strong_count(&self.0) > 1
    }

    /// Every node once, however often it is shared, looking inside those that `enter` accepts.
    pub fn distinct_nodes(&self, enter: impl Fn(&Self) -> bool) -> impl Iterator<Item = &Self> {
        let mut seen = FxHashSet::default();
        let mut pending = vec![self];
        iter::from_fn(move || {
            let term = pending.pop()?;
            if enter(term) {
                let is_new = |child: &&Self| !child.is_shared() || seen.insert(child.address());
                pending.extend(term.children().rev().filter(is_new));
            }
            Some(term)
        })
    }
}

impl PartialEq for Term {
    fn eq(&self, other: &Self) -> bool {
        let mut pending = vec![(self, other)];
        while let Some((left, right)) = pending.pop() {
            if !left.is(right) {
                if left.size() != right.size() || left.label() != right.label() {
                    return false;
                }
                pending.extend(left.children().zip(right.children()));
            }
        }
        true
    }
}

impl Eq for Term {}

/// A term of this size is shallow enough for the compiler's own recursion.
const SHALLOW: u32 = 256;

impl fmt::Debug for Term {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.size() {
            ..=SHALLOW => self.kind().fmt(formatter),
            size => write!(formatter, "<{size} nodes>"),
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        ledger::freed(NODE_BYTES + self.free.own_bytes());
        match &self.kind {
            Kind::Constant(constant) => ledger::freed(constant.own_bytes()),
            Kind::Node(_, children) => ledger::freed(size_of_val(&**children)),
            _ => {}
        }
        if self.size <= SHALLOW {
            return;
        }
        let emptied = |kind: &mut Kind| {
            let taken = mem::replace(kind, Kind::Hole);
            if let Kind::Node(_, children) = &taken {
                ledger::freed(size_of_val(&**children));
            }
            taken
        };
        let orphaned = |child: Term| {
            let mut node = (child.size() > SHALLOW).then(|| Arc::into_inner(child.0))??;
            node.size = 0;
            Some(emptied(&mut node.kind))
        };
        let mut later = Vec::new();
        let mut next = Some(mem::replace(&mut self.kind, Kind::Hole));
        while let Some(kind) = next.or_else(|| later.pop()) {
            next = match kind {
                Kind::Variable(_) | Kind::Constant(_) | Kind::Hole => None,
                Kind::Lambda(_, body) => orphaned(body),
                Kind::Node(_, children) => {
                    later.extend(children.into_iter().filter_map(|(child, _)| orphaned(child)));
                    None
                }
                Kind::Application(function, argument) => match (orphaned(function), orphaned(argument)) {
                    (Some(first), Some(second)) => {
                        later.push(second);
                        Some(first)
                    }
                    (first, second) => first.or(second),
                },
            };
        }
    }
}
