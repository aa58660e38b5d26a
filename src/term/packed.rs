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
/// [`Self::one_by_one`] unpacks each term for as long as it is used. As a slice, the list unpacks them all.
#[derive(Clone, Default)]
pub struct Terms {
    /// The first few terms; and after those, the ones that are not packed.
    whole: Vec<Term>,
    /// The terms after the first few, each in prefix order.
    nodes: Vec<Node>,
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
        if self.count <= FEW { self.whole.push(term) } else { self.pack(&term) }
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

    pub fn one_by_one(&self) -> impl ExactSizeIterator<Item = Term> {
        let mut nodes = self.nodes.iter();
        (0..self.count)
            .map(move |index| if index < FEW { self.whole[index].clone() } else { self.unpack(&mut nodes) })
    }

    /// The same with their positions, but a packed term is skipped unless it has a label that is `wanted`.
    pub fn one_by_one_with(
        &self,
        wanted: impl Fn(usize, Label<'_>) -> bool,
    ) -> impl Iterator<Item = (usize, Term)> {
        let mut nodes = self.nodes.iter();
        (0..self.count).filter_map(move |position| {
            if position < FEW {
                return Some((position, self.whole[position].clone()));
            }
            let (mut start, mut lacking, mut is_wanted) = (nodes.clone(), 1, false);
            while lacking > 0 {
                let label = match *nodes.next()? {
                    Node::Variable(name) => Some(Label::Variable(name)),
                    Node::Lambda(param, passing) => Some(Label::Lambda(param, passing)),
                    Node::Application(passing) => Some(Label::Application(passing)),
                    Node::Whole(_) => None,
                };
                lacking = lacking + label.map_or(0, Label::arity) - 1;
                is_wanted = is_wanted || label.is_none_or(|label| wanted(position, label));
            }
            is_wanted.then(|| (position, self.unpack(&mut start)))
        })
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
            self.unpacked.get_or_init(|| self.one_by_one().collect())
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
