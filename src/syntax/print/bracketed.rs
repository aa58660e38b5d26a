//! A notation that leaves out nothing: each lambda and each application has its own brackets.

use super::pieces::{Gap, Node, Piece, binder_mark};
use super::shaped::{Parts, Precedence, Shaper, Tree};
use crate::syntax::Notation;

pub const ALL_BRACKETS: Notation = Notation::Shaped(&Bracketed);

struct Bracketed;

impl Shaper for Bracketed {
    fn name(&self) -> &'static str {
        "brackets"
    }

    fn lambdas(&self) -> Notation {
        Notation::Unicode
    }

    fn shape(&self, tree: &Tree<'_>, at: usize, _: Precedence, parts: &mut Parts) {
        match tree.node(at) {
            Node::Production(..) => unreachable!("a module's term has a notation of its own"),
            Node::Leaf(leaf) => parts.piece(Piece::Leaf(leaf), at),
            Node::Lambda(param, passing) => parts.group(at, true, |parts| {
                let opening =
                    [Some(Piece::Lambda), binder_mark(passing), param.map(Piece::Binder), Some(Piece::Dot)];
                opening.into_iter().flatten().for_each(|piece| parts.piece(piece, at));
                parts.piece(Piece::Gap(Gap::Body), at);
                parts.child(at + 1, Precedence::ANY);
            }),
            Node::Application(_) => parts.group(at, true, |parts| {
                parts.child(at + 1, Precedence::ANY);
                parts.piece(Piece::Gap(Gap::LastArgument), at);
                parts.child(tree.second(at), Precedence::ANY);
            }),
        }
    }
}
