//! John Tromp's diagrams: a lambda is a bar, a variable a wire down from its bar, an application a link.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::pieces::Node;
use super::pretty::Role;
use crate::syntax::{Excerpt, Place};
use crate::term::Name;

/// Each leaf has a column, so columns are indices into `wires`.
#[derive(Default)]
pub struct Diagram {
    pub bars: Vec<Bar>,
    pub wires: Vec<Wire>,
    pub links: Vec<Link>,
    pub height: usize,
}

pub struct Bar {
    pub row: usize,
    pub columns: Range<usize>,
    pub param: Option<Name>,
    pub place: Place,
}

pub struct Wire {
    /// The wire runs from its bar or its label, to the link that it ends in or to the bottom.
    pub top: usize,
    pub bottom: usize,
    /// A leaf that no bar binds is written out.
    pub label: Option<(&'static str, Role)>,
    pub place: Place,
}

/// An application. It joins the first wires of a function and its argument.
pub struct Link {
    pub row: usize,
    pub function: usize,
    pub argument: usize,
    pub place: Place,
}

/// A finished subterm: its first wire, and the first row below all its parts.
#[derive(Clone, Copy)]
struct Foot {
    wire: usize,
    row: usize,
}

enum Open {
    Lambda(usize),
    Application(Place, Option<Foot>),
}

impl Diagram {
    pub fn of(excerpt: &Excerpt) -> Self {
        let (mut diagram, mut open) = (Self::default(), Vec::new());
        let (mut depth, mut rows) = (0, FxHashMap::default());
        for &(node, place) in &excerpt.nodes {
            let column = diagram.wires.len();
            match node {
                Node::Application(_) => open.push(Open::Application(place, None)),
                Node::Lambda(param, _) => {
                    open.push(Open::Lambda(diagram.bars.len()));
                    diagram.bars.push(Bar { row: depth, columns: column..column, param, place });
                    rows.insert(place.extent.start, depth);
                    depth += 1;
                }
                Node::Production(..) => unreachable!("a module's term has a notation of its own"),
                Node::Leaf(leaf) => {
                    let bar = place.binder.and_then(|lambda| rows.get(&lambda).copied());
                    let label = bar.is_none().then(|| (leaf.text(), leaf.role()));
                    diagram.wires.push(Wire { top: bar.unwrap_or(depth), bottom: 0, label, place });
                    let foot = Foot { wire: column, row: depth + usize::from(bar.is_none()) };
                    depth -= diagram.close(foot, &mut open);
                }
            }
        }
        diagram
    }

    /// Finishes the subterms that end with this leaf, and says how many of them are lambdas.
    fn close(&mut self, mut foot: Foot, open: &mut Vec<Open>) -> usize {
        let mut lambdas = 0;
        while let Some(parent) = open.pop() {
            match parent {
                Open::Lambda(bar) => {
                    self.bars[bar].columns.end = self.wires.len();
                    lambdas += 1;
                }
                Open::Application(place, None) => {
                    open.push(Open::Application(place, Some(foot)));
                    return lambdas;
                }
                Open::Application(place, Some(function)) => {
                    let row = function.row.max(foot.row);
                    self.links.push(Link { row, function: function.wire, argument: foot.wire, place });
                    self.wires[foot.wire].bottom = row;
                    foot = Foot { wire: function.wire, row: row + 1 };
                }
            }
        }
        (self.wires[foot.wire].bottom, self.height) = (foot.row, foot.row + 1);
        lambdas
    }

    /// Where each column starts, and then the last one ends, if a wire takes `pitch` or what its label needs.
    pub fn offsets(&self, pitch: usize, label_width: impl Fn(&str) -> usize) -> Vec<usize> {
        let widths =
            self.wires.iter().map(|wire| wire.label.map_or(pitch, |(text, _)| label_width(text).max(pitch)));
        let ends = widths.scan(0, |end, width| {
            *end += width;
            Some(*end)
        });
        [0].into_iter().chain(ends).collect()
    }
}
