//! Places in a term, as numbers that compare in constant time.

use serde::{Deserialize, Serialize};

use super::{Direction, Kind, Term};

/// Which child of its parent a subterm is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Body,
    Function,
    Argument,
    /// Of a [`Kind::Node`], by its position.
    Child(u32),
}

/// The run of nodes that a subterm covers, when nodes are numbered as they are
/// read: a lambda before its body, an application between its two parts, and a module's node at its first sign.
/// No two subterms of a term have the same extent.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(from = "(u32, u32)", into = "(u32, u32)")]
pub struct Extent {
    pub start: u32,
    pub size: u32,
}

impl Side {
    /// That of the next or the previous child, if a parent can have one there.
    pub fn beside(self, direction: Direction) -> Option<Self> {
        match (self, direction) {
            (Self::Function, Direction::Forward) => Some(Self::Argument),
            (Self::Argument, Direction::Backward) => Some(Self::Function),
            (Self::Child(index), Direction::Forward) => Some(Self::Child(index + 1)),
            (Self::Child(index), Direction::Backward) => index.checked_sub(1).map(Self::Child),
            _ => None,
        }
    }

    pub fn position(self) -> usize {
        match self {
            Self::Body | Self::Function => 0,
            Self::Argument => 1,
            Self::Child(index) => index as usize,
        }
    }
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
            (Kind::Node(_, children), Side::Child(index)) => {
                children.get(index as usize).map(|(child, offset)| (child, *offset))
            }
            _ => None,
        }
    }

    /// The sides on which it has children, in the order of the text.
    pub fn sides(&self) -> impl DoubleEndedIterator<Item = Side> + use<> {
        let own: &[Side] = match self.kind() {
            Kind::Lambda(..) => &[Side::Body],
            Kind::Application(..) => &[Side::Function, Side::Argument],
            Kind::Variable(_) | Kind::Constant(_) | Kind::Hole | Kind::Node(..) => &[],
        };
        own.iter().copied().chain((0..self.placed_children().len() as u32).map(Side::Child))
    }

    /// The side on which the node numbered `offset` lies, counting from this term's start.
    pub(super) fn side_towards(&self, offset: u32) -> Side {
        match self.kind() {
            Kind::Application(function, _) if offset < function.size() => Side::Function,
            Kind::Application(..) => Side::Argument,
            Kind::Node(_, children) => {
                Side::Child(children.partition_point(|&(_, start)| start <= offset).saturating_sub(1) as u32)
            }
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
            for side in new.sides().rev() {
                if let (Some((new, offset)), Some((old, _))) = (new.child(side), old.child(side)) {
                    pending.push((new, old, start.saturating_add(offset)));
                }
            }
        }
        found
    }
}
