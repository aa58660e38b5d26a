//! A term in ALCE's prefix notation. It needs no brackets, but compound parts get them, to be easier to read.

use crate::syntax::Notation;
use crate::syntax::pieces::{Gap, Leaf, Node, Piece, binder_mark};
use crate::syntax::shaped::{Parts, Precedence, Shaper, Tree};
use crate::term::{Name, Passing, Primitive};

struct Alce;

pub static NOTATION: Notation = Notation::Shaped(&Alce);

/// The forms whose last part is the rest of the program. They go on at the same indentation.
const SEQUENCE: u16 = 100;
const FORM: u16 = 10;
const PART: Precedence = Precedence::within(0);

impl Shaper for Alce {
    fn name(&self) -> &'static str {
        "alce"
    }

    fn shape(&self, tree: &Tree<'_>, at: usize, context: Precedence, parts: &mut Parts) {
        match (tree.node(at), tree.call(at)) {
            (_, Some((primitive, head, arguments))) => {
                parts.group(at, context.level < FORM && !arguments.is_empty(), |parts| {
                    parts.piece(Piece::Leaf(Leaf::Primitive(primitive)), head);
                    for (position, &argument) in arguments.iter().enumerate() {
                        // The first part stays beside the word.
                        parts.piece(
                            if position == 0 { Piece::Sign(" ") } else { Piece::Gap(Gap::Argument) },
                            head - 1 - position,
                        );
                        parts.child(argument, PART);
                    }
                })
            }
            (Node::Production(..), _) => unreachable!("a module's term has a notation of its own"),
            (Node::Leaf(leaf), _) => {
                let is_negative = matches!(leaf, Leaf::Literal(text) if text.as_str().starts_with('-'));
                let has_brackets =
                    is_negative || matches!(leaf, Leaf::Primitive(primitive) if primitive != Primitive::Get);
                parts.group(at, has_brackets, |parts| parts.piece(Piece::Leaf(leaf), at))
            }
            (Node::Lambda(param, passing), _) => parts.chain(at, SEQUENCE, context, |parts| {
                parts.piece(binder_mark(passing).unwrap_or(Piece::Lambda), at);
                param.into_iter().for_each(|param| parts.piece(Piece::Binder(param), at));
                parts.piece(Piece::Dot, at);
                if !matches!(tree.node(at + 1), Node::Lambda(..)) {
                    parts.piece(Piece::Gap(Gap::Argument), at);
                }
                parts.child(at + 1, Precedence::continuing(SEQUENCE));
            }),
            (Node::Application(passing), _) => application(tree, at, passing, context, parts),
        }
    }
}

fn application(tree: &Tree<'_>, at: usize, passing: Passing, context: Precedence, parts: &mut Parts) {
    let (function, argument) = (at + 1, tree.second(at));
    let mut sequence = |word: &'static str, name: Option<Name>, rest: usize| {
        parts.chain(at, SEQUENCE, context, |parts| {
            parts.piece(Piece::Sign(word), at);
            if let Some(name) = name {
                parts.piece(Piece::Binder(name), function);
                parts.piece(Piece::Sign(" "), at);
            }
            parts.child(argument, PART);
            parts.piece(Piece::Gap(Gap::Argument), at);
            parts.child(rest, Precedence::continuing(SEQUENCE));
        })
    };
    match (passing, tree.node(function)) {
        (Passing::Let, Node::Lambda(Some(name), Passing::Plain)) => {
            sequence("let ", Some(name), function + 1)
        }
        (Passing::Let, Node::Lambda(Some(name), Passing::ByValue)) if !tree.mentions(function, name) => {
            sequence("do ", None, function + 1)
        }
        (Passing::Piped, _) => sequence("=> ", None, function),
        _ => parts.chain(at, FORM, context, |parts| {
            let is_chained = matches!(tree.node(function), Node::Application(Passing::Plain))
                && tree.call(function).is_none();
            parts.piece(Piece::Sign(if is_chained { "@" } else { "@ " }), at);
            parts.child(function, if is_chained { Precedence::continuing(FORM) } else { PART });
            parts.piece(Piece::Gap(Gap::Argument), at);
            parts.child(argument, PART);
        }),
    }
}
