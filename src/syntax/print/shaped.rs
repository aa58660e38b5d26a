//! Printing for languages with a syntax of their own, such as infix operators.
//!
//! A language says what one node is made of: pieces of text, and its children. The rest is here.

use std::fmt;

use super::pieces::{Leaf, Node, Piece};
use crate::syntax::Notation;
use crate::term::{Name, NameMap, Passing, Primitive};

pub trait Shaper: Sync {
    fn name(&self) -> &'static str;

    /// The plain notation whose lambda and dot it has.
    fn lambdas(&self) -> Notation {
        Notation::Ascii
    }

    /// Adds the parts of the node `at`, in the order in which they are written.
    fn shape(&self, tree: &Tree<'_>, at: usize, context: Precedence, parts: &mut Parts);
}

impl fmt::Debug for dyn Shaper {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

impl PartialEq for dyn Shaper {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name() && std::ptr::addr_eq(self, other)
    }
}

impl Eq for dyn Shaper {}

/// The precedence of a position in the text: it decides what needs brackets there.
#[derive(Clone, Copy)]
pub struct Precedence {
    /// The loosest construct that needs no brackets. A higher level binds less tightly.
    pub level: u16,
    /// Whether a construct of exactly that level joins its parent's group, as `f a` does in `f a b`.
    pub is_continued: bool,
}

impl Precedence {
    pub const ANY: Self = Self::within(u16::MAX);

    pub const fn within(level: u16) -> Self {
        Self { level, is_continued: false }
    }

    pub const fn continuing(level: u16) -> Self {
        Self { level, is_continued: true }
    }
}

/// Nodes in prefix order, so that a node's first child is the next one.
pub struct Tree<'a> {
    nodes: &'a [Node],
    /// Where the nodes after each one's subterm start.
    ends: Vec<usize>,
    variables: NameMap<Vec<usize>>,
    has_hole: bool,
}

impl<'a> Tree<'a> {
    fn new(nodes: &'a [Node]) -> Self {
        let mut ends = vec![0; nodes.len()];
        for (at, node) in nodes.iter().enumerate().rev() {
            ends[at] = match node {
                Node::Leaf(_) => at + 1,
                Node::Lambda(..) => ends[at + 1],
                Node::Application(_) => ends[ends[at + 1]],
                Node::Production(_, count) => (0..*count).fold(at + 1, |child, _| ends[child]),
            };
        }
        let mut variables = NameMap::<Vec<usize>>::default();
        for (at, node) in nodes.iter().enumerate() {
            if let Node::Leaf(Leaf::Variable(name)) = node {
                variables.entry(*name).or_default().push(at);
            }
        }
        Self {
            nodes,
            ends,
            variables,
            has_hole: nodes.iter().any(|node| matches!(node, Node::Leaf(Leaf::Hole))),
        }
    }

    pub fn node(&self, at: usize) -> Node {
        self.nodes[at]
    }

    pub fn nodes(&self) -> &[Node] {
        self.nodes
    }

    /// An application's argument.
    pub fn second(&self, at: usize) -> usize {
        self.ends[at + 1]
    }

    pub fn has_hole(&self) -> bool {
        self.has_hole
    }

    /// Whether the name stands anywhere in the subterm.
    pub fn mentions(&self, at: usize, name: Name) -> bool {
        self.variables.get(&name).is_some_and(|places| {
            places
                .get(places.partition_point(|&place| place < at))
                .is_some_and(|&place| place < self.ends[at])
        })
    }

    /// A primitive with just its arguments: where it is, and where they are.
    pub fn call(&self, at: usize) -> Option<(Primitive, usize, Vec<usize>)> {
        let is_plain = |node: &&Node| matches!(node, Node::Application(Passing::Plain));
        let head = at + self.nodes[at..].iter().take(3).take_while(is_plain).count();
        match self.nodes[head] {
            Node::Leaf(Leaf::Primitive(primitive)) if primitive.arity() == head - at => {
                Some((primitive, head, (at..head).rev().map(|call| self.second(call)).collect()))
            }
            _ => None,
        }
    }

    /// A name, which is at `at + 2`, with two arguments.
    pub fn binary(&self, at: usize) -> Option<(Name, [usize; 2])> {
        match self.nodes[at..] {
            [
                Node::Application(Passing::Plain),
                Node::Application(Passing::Plain),
                Node::Leaf(Leaf::Variable(name)),
                ..,
            ] => Some((name, [at + 3, self.second(at)])),
            _ => None,
        }
    }
}

enum Part {
    Piece(Piece, usize),
    Child(usize, Precedence),
}

pub struct Parts(Vec<Part>);

impl Parts {
    /// Text that belongs to the node `at`.
    pub fn piece(&mut self, piece: Piece, at: usize) {
        self.0.push(Part::Piece(piece, at));
    }

    pub fn child(&mut self, at: usize, context: Precedence) {
        self.0.push(Part::Child(at, context));
    }

    /// Parts whose lines are indented together.
    pub fn group(&mut self, at: usize, has_brackets: bool, add: impl FnOnce(&mut Self)) {
        self.0.extend(has_brackets.then_some(Part::Piece(Piece::Open, at)));
        self.piece(Piece::Begin, at);
        add(self);
        self.piece(Piece::End, at);
        self.0.extend(has_brackets.then_some(Part::Piece(Piece::Close, at)));
    }

    /// A construct of this level: part of its parent's group if it continues that, and else a group of its own.
    pub fn chain(&mut self, at: usize, level: u16, context: Precedence, add: impl FnOnce(&mut Self)) {
        if context.is_continued && context.level == level {
            add(self)
        } else {
            self.group(at, level > context.level, add)
        }
    }
}

pub(super) fn write<T: Copy, E>(
    shaper: &dyn Shaper,
    nodes: impl Iterator<Item = (Node, T)>,
    mut emit: impl FnMut(Piece, T) -> Result<(), E>,
) -> Result<(), E> {
    let (nodes, tags): (Vec<Node>, Vec<T>) = nodes.unzip();
    let (tree, mut pending) = (Tree::new(&nodes), Parts(vec![Part::Child(0, Precedence::ANY)]));
    while let Some(part) = pending.0.pop() {
        match part {
            Part::Piece(piece, at) => emit(piece, tags[at])?,
            Part::Child(at, context) => {
                let earlier = pending.0.len();
                shaper.shape(&tree, at, context, &mut pending);
                pending.0[earlier..].reverse();
            }
        }
    }
    Ok(())
}
