//! A long list of terms in little memory.

use std::ops::Deref;
use std::sync::OnceLock;

use super::{Kind, Label, NODE_BYTES, Name, Passing, Term};

/// A list this short is not worth packing.
const FEW: usize = 1024;
/// A larger term stays whole, since it may share its parts. So the functions here may recurse.
const SMALL: u32 = 64;

/// The terms of a file. A packed node takes 8 bytes, and a node of a [`Term`] about ten times that.
///
/// [`Self::term_at`] unpacks one term for as long as it is used. As a slice, the list unpacks them all.
#[derive(Clone, Default)]
pub struct Terms {
    /// The first few terms; and after those, the ones that are not packed.
    whole: Vec<Term>,
    /// The terms after the first few, each in prefix order.
    nodes: Vec<Node>,
    /// Where each of those ends among the nodes.
    ends: Vec<u32>,
    count: usize,
    unpacked: OnceLock<Vec<Term>>,
}

#[derive(Clone, Copy)]
enum Node {
    Variable(Name),
    Lambda(Name, Passing),
    Application(Passing),
    /// With its position in [`Terms::whole`].
    Whole(u32),
}

impl Terms {
    pub fn push(&mut self, term: Term) {
        self.unpacked.take();
        self.count += 1;
        if self.count <= FEW {
            return self.whole.push(term);
        }
        self.pack(&term);
        self.ends.push(self.nodes.len() as u32);
    }

    pub fn len(&self) -> usize {
        self.count
    }

    pub fn is_empty(&self) -> bool {
        self.count == 0
    }

    /// What it takes as a slice, besides the terms that are whole.
    pub fn unpacked_bytes(&self) -> usize {
        self.nodes.len() * NODE_BYTES
    }

    pub fn term_at(&self, position: usize) -> Term {
        match self.nodes_at(position) {
            Some(nodes) => self.unpack(&mut nodes.iter()),
            None => self.whole[position].clone(),
        }
    }

    /// Each term with its position, but a packed one is skipped unless it has a label that is `wanted`.
    pub fn one_by_one_with(
        &self,
        wanted: impl Fn(usize, Label<'_>) -> bool,
    ) -> impl Iterator<Item = (usize, Term)> {
        let is_wanted = move |&position: &usize| {
            self.nodes_at(position).is_none_or(|nodes| {
                nodes.iter().any(|node| match *node {
                    Node::Variable(name) => wanted(position, Label::Variable(name)),
                    Node::Lambda(param, passing) => wanted(position, Label::Lambda(param, passing)),
                    Node::Application(passing) => wanted(position, Label::Application(passing)),
                    Node::Whole(_) => true,
                })
            })
        };
        (0..self.count).filter(is_wanted).map(|position| (position, self.term_at(position)))
    }

    /// `None` for the first few terms.
    fn nodes_at(&self, position: usize) -> Option<&[Node]> {
        let index = position.checked_sub(FEW)?;
        let start = index.checked_sub(1).map_or(0, |previous| self.ends[previous]);
        Some(&self.nodes[start as usize..self.ends[index] as usize])
    }

    fn pack(&mut self, term: &Term) {
        let node = match *term.kind() {
            Kind::Variable(name) => Node::Variable(name),
            Kind::Lambda(param, _) if term.size() <= SMALL => Node::Lambda(param, term.passing()),
            Kind::Application(..) if term.size() <= SMALL => Node::Application(term.passing()),
            _ => {
                self.nodes.push(Node::Whole(self.whole.len() as u32));
                return self.whole.push(term.clone());
            }
        };
        self.nodes.push(node);
        term.children().for_each(|child| self.pack(child));
    }

    fn unpack(&self, nodes: &mut std::slice::Iter<'_, Node>) -> Term {
        match *nodes.next().expect("terms are packed whole") {
            Node::Variable(name) => Term::variable(name),
            Node::Lambda(param, passing) => Term::marked(Kind::Lambda(param, self.unpack(nodes)), passing),
            Node::Application(passing) => {
                Term::marked(Kind::Application(self.unpack(nodes), self.unpack(nodes)), passing)
            }
            Node::Whole(index) => self.whole[index as usize].clone(),
        }
    }
}

impl Deref for Terms {
    type Target = [Term];

    fn deref(&self) -> &[Term] {
        if self.count <= FEW {
            &self.whole
        } else {
            self.unpacked.get_or_init(|| (0..self.count).map(|position| self.term_at(position)).collect())
        }
    }
}

impl FromIterator<Term> for Terms {
    fn from_iter<I: IntoIterator<Item = Term>>(terms: I) -> Self {
        let mut list = Self::default();
        terms.into_iter().for_each(|term| list.push(term));
        list
    }
}
