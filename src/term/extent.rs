//! Places in a term, as numbers that compare in constant time.

use serde::{Deserialize, Serialize};

use super::{Kind, Term};

/// Which child of its parent a subterm is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Body,
    Function,
    Argument,
}

/// The run of nodes that a subterm covers, when nodes are numbered as they are
/// read: a lambda before its body, an application between its two parts.
/// No two subterms of a term have the same extent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "(u32, u32)", into = "(u32, u32)")]
pub struct Extent {
    pub start: u32,
    pub size: u32,
}

impl Extent {
    pub fn of(term: &Term, start: u32) -> Self {
        Self { start, size: term.size() }
    }

    pub fn end(self) -> u32 {
        self.start.saturating_add(self.size)
    }

    pub fn contains(self, inner: Self) -> bool {
        self.start <= inner.start && inner.end() <= self.end()
    }

    pub fn resized(self, size: u32) -> Self {
        Self { size, ..self }
    }

    /// Where this subterm is once `replaced` has become a term of `size` nodes, if it is still there.
    pub fn after_replacing(self, replaced: Self, size: u32) -> Option<Self> {
        if replaced.contains(self) {
            None
        } else if self.contains(replaced) {
            Some(self.resized(self.size - replaced.size + size))
        } else if self.start >= replaced.end() {
            Some(Self { start: self.start - replaced.size + size, ..self })
        } else {
            Some(self)
        }
    }
}

impl From<(u32, u32)> for Extent {
    fn from((start, size): (u32, u32)) -> Self {
        Self { start, size }
    }
}

impl From<Extent> for (u32, u32) {
    fn from(extent: Extent) -> Self {
        (extent.start, extent.size)
    }
}

impl Term {
    /// The child on that side, and how far into this term it starts.
    pub fn child(&self, side: Side) -> Option<(&Self, u32)> {
        match (self.kind(), side) {
            (Kind::Lambda(_, body), Side::Body) => Some((body, 1)),
            (Kind::Application(function, _), Side::Function) => Some((function, 0)),
            (Kind::Application(function, argument), Side::Argument) => {
                Some((argument, function.size().saturating_add(1)))
            }
            _ => None,
        }
    }

    /// The side on which the node numbered `offset` lies, counting from this term's start.
    pub(super) fn side_towards(&self, offset: u32) -> Side {
        match self.kind() {
            Kind::Application(function, _) if offset < function.size() => Side::Function,
            Kind::Application(..) => Side::Argument,
            _ => Side::Body,
        }
    }

    /// The subterm at `target`, given that this term starts at `start`.
    pub fn subterm(&self, mut start: u32, target: Extent) -> Option<&Self> {
        let mut term = self;
        while Extent::of(term, start) != target {
            let (child, offset) = term.child(term.side_towards(target.start.checked_sub(start)?))?;
            (term, start) = (child, start.saturating_add(offset));
        }
        Some(term)
    }

    /// The largest subterms that differ from those of `old`, up to `most` of them.
    pub fn differences(&self, old: &Self, start: u32, most: usize) -> Vec<Extent> {
        let mut found = Vec::new();
        let mut pending = vec![(self, old, start)];
        while let Some((new, old, start)) = pending.pop().filter(|_| found.len() < most) {
            if new.is(old) {
                continue;
            }
            if new.label() != old.label() {
                found.push(Extent::of(new, start));
                continue;
            }
            for side in [Side::Argument, Side::Function, Side::Body] {
                if let (Some((new, offset)), Some((old, _))) = (new.child(side), old.child(side)) {
                    pending.push((new, old, start.saturating_add(offset)));
                }
            }
        }
        found
    }
}
