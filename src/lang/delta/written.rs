//! A term with δ's infix operators and `if`.

use crate::syntax::Notation;
use crate::syntax::applied::level;
use crate::syntax::pieces::{Gap, Leaf, Node, Piece};
use crate::syntax::shaped::{Parts, Precedence, Shaper, Tree};
use crate::term::Primitive;

const APPLICATION: u16 = 10;
/// A lambda and an `if` run as far to the right as they can.
const OPEN_ENDED: u16 = 100;

struct Delta(Notation);

static NOTATIONS: [Delta; 4] =
    [Delta(Notation::Unicode), Delta(Notation::Ascii), Delta(Notation::Paper), Delta(Notation::Elsa)];

/// δ, with this notation's lambdas.
pub fn notation(plain: Notation) -> Notation {
    NOTATIONS.iter().find(|delta| delta.0 == plain).map_or(plain, |delta| Notation::Shaped(delta))
}

impl Shaper for Delta {
    fn name(&self) -> &'static str {
        "delta"
    }

    fn lambdas(&self) -> Notation {
        self.0
    }

    fn shape(&self, tree: &Tree<'_>, at: usize, context: Precedence, parts: &mut Parts) {
        match (tree.node(at), tree.call(at)) {
            (_, Some((primitive, head, arguments)))
                if primitive == Primitive::If || level(primitive).is_some() =>
            {
                call(at, (primitive, head), &arguments, context, parts)
            }
            (Node::Production(..), _) => unreachable!("a module's term has a notation of its own"),
            (Node::Leaf(leaf), _) => {
                let has_brackets = match leaf {
                    Leaf::Primitive(_) => true,
                    Leaf::Literal(text) => text.as_str().starts_with('-') && context.level < u16::MAX,
                    _ => false,
                };
                parts.group(at, has_brackets, |parts| parts.piece(written(leaf), at))
            }
            (Node::Lambda(..), _) => parts.group(at, context.level < OPEN_ENDED, |parts| {
                parts.piece(Piece::Lambda, at);
                let mut body = at;
                while let Node::Lambda(Some(param), _) = tree.node(body) {
                    (body > at).then(|| parts.piece(Piece::Gap(Gap::Binder), body - 1));
                    parts.piece(Piece::Binder(param), body);
                    body += 1;
                }
                parts.piece(Piece::Dot, body - 1);
                parts.piece(Piece::Gap(Gap::Body), body - 1);
                parts.child(body, Precedence::ANY);
            }),
            (Node::Application(_), _) => parts.chain(at, APPLICATION, context, |parts| {
                parts.child(at + 1, Precedence::continuing(APPLICATION));
                let is_inner = context.is_continued && context.level == APPLICATION;
                parts.piece(Piece::Gap(if is_inner { Gap::Argument } else { Gap::LastArgument }), at);
                parts.child(tree.second(at), Precedence::within(APPLICATION - 1));
            }),
        }
    }
}

fn written(leaf: Leaf) -> Piece {
    if matches!(leaf, Leaf::Primitive(Primitive::Unequal)) { Piece::Sign("!=") } else { Piece::Leaf(leaf) }
}

/// The applications around the primitive at `head` are the nodes from `at` up to it, outermost first.
fn call(
    at: usize,
    (primitive, head): (Primitive, usize),
    arguments: &[usize],
    context: Precedence,
    parts: &mut Parts,
) {
    let (sign, level) = (written(Leaf::Primitive(primitive)), level(primitive).unwrap_or(OPEN_ENDED));
    match *arguments {
        [condition, yes, no] => parts.group(at, context.level < level, |parts| {
            parts.piece(sign, head);
            parts.piece(Piece::Sign(" "), at + 2);
            parts.child(condition, Precedence::ANY);
            for (word, branch, node) in [("then ", yes, at + 1), ("else ", no, at)] {
                parts.piece(Piece::Gap(Gap::Argument), node);
                parts.piece(Piece::Sign(word), node);
                parts.child(branch, Precedence::ANY);
            }
        }),
        [left, right] => parts.chain(at, level, context, |parts| {
            parts.child(left, Precedence::continuing(level));
            parts.piece(Piece::Gap(Gap::Argument), at + 1);
            parts.piece(sign, head);
            parts.piece(Piece::Sign(" "), at);
            parts.child(right, Precedence::within(level - 1));
        }),
        _ => parts.group(at, context.level < level, |parts| {
            parts.piece(sign, head);
            parts.piece(Piece::Sign(" "), at);
            arguments.iter().for_each(|&operand| parts.child(operand, Precedence::within(APPLICATION - 1)));
        }),
    }
}
