//! A term as a program would write it: with its operators, numbers and lists.

use super::names::{KNOWN, unlisted, unquoted};
use super::operators::{APPLICATION, Associativity, Fixity, Operators};
use crate::syntax::pieces::{Gap, Leaf, Node, Piece};
use crate::syntax::shaped::{Parts, Precedence, Shaper, Tree};
use crate::term::{Name, Passing};

/// Tighter operators are written without spaces, which shows that they bind before application does.
const FIRST_SPACED: u8 = 60;
const LAMBDA_LEVEL: u16 = 300;

/// Level 0 is left for what binds tighter than any operator.
fn level(fixity: Fixity) -> u16 {
    u16::from(fixity.precedence) + 1
}

impl Shaper for Operators {
    fn name(&self) -> &'static str {
        "lci"
    }

    fn shape(&self, tree: &Tree<'_>, at: usize, context: Precedence, parts: &mut Parts) {
        match (tree.node(at), tree.binary(at)) {
            (Node::Leaf(Leaf::Variable(name)), _) if name == KNOWN.list_cell => {
                parts.piece(Piece::Spelled(name, unlisted(name).as_str()), at)
            }
            (Node::Production(..), _) => unreachable!("a module's term has a notation of its own"),
            (Node::Leaf(leaf), _) => parts.piece(Piece::Leaf(leaf), at),
            (Node::Lambda(param, _), _) => parts.chain(at, LAMBDA_LEVEL, context, |parts| {
                parts.piece(Piece::Lambda, at);
                param.into_iter().for_each(|param| parts.piece(Piece::Binder(param), at));
                parts.piece(Piece::Dot, at);
                parts.child(at + 1, Precedence::continuing(LAMBDA_LEVEL));
            }),
            (_, Some((name, _))) if name == KNOWN.list_cell && list(tree, at, parts) => {}
            (_, Some((name, operands))) if self.infix(name).is_some() => {
                infix(tree, at, (name, self.fixity(unlisted(name))), operands, context, parts)
            }
            (Node::Application(passing), _) => {
                let level = level(APPLICATION);
                parts.chain(at, level, context, |parts| {
                    parts.child(at + 1, Precedence::continuing(level));
                    if passing == Passing::ByValue {
                        parts.piece(Piece::Sign(" ~"), at);
                    }
                    parts.piece(
                        Piece::Gap(if context.is_continued { Gap::Argument } else { Gap::LastArgument }),
                        at,
                    );
                    parts.child(tree.second(at), Precedence::within(level - 1));
                })
            }
        }
    }
}

impl Operators {
    fn infix(&self, name: Name) -> Option<Fixity> {
        let text = unquoted(unlisted(name));
        let is_sign = text.bytes().all(|byte| b"+-=!@$%^&*/:<>.|~?".contains(&byte)) || text == ",";
        let is_reserved = ["=", "~=", ".", "->", "?", "~"].contains(&text);
        self.0.get(&unlisted(name)).copied().filter(|_| is_sign && !is_reserved)
    }
}

fn infix(
    tree: &Tree<'_>,
    at: usize,
    (name, fixity): (Name, Fixity),
    [left, right]: [usize; 2],
    context: Precedence,
    parts: &mut Parts,
) {
    let (level, sign) = (level(fixity), Piece::Spelled(name, unquoted(unlisted(name))));
    let side = |own: Associativity| match fixity.associativity == own {
        true => Precedence::continuing(level),
        false => Precedence::within(level - 1),
    };
    if name == KNOWN.comma {
        return parts.group(at, true, |parts| {
            parts.child(left, side(Associativity::Left));
            parts.piece(sign, at + 2);
            parts.piece(Piece::Gap(Gap::LastArgument), at);
            parts.child(right, Precedence::ANY);
        });
    }
    // Next to a hole, an operator would read as another one.
    let is_spaced = fixity.precedence >= FIRST_SPACED && unlisted(name) != KNOWN.colon || tree.has_hole();
    // Operators of one precedence may differ in how they associate, so only one and the same is chained.
    let is_same = |operand: usize| tree.binary(operand).is_some_and(|(other, _)| other == name);
    let context_for = |operand: usize, own: Associativity| match side(own) {
        context if is_same(operand) || own == Associativity::Left => context,
        _ => Precedence::within(level - 1),
    };
    parts.chain(at, level, context, |parts| {
        parts.child(left, context_for(left, Associativity::Left));
        is_spaced.then(|| parts.piece(Piece::Gap(Gap::Argument), at + 1));
        parts.piece(sign, at + 2);
        is_spaced.then(|| parts.piece(Piece::Sign(" "), at));
        parts.child(right, context_for(right, Associativity::Right));
    })
}

/// Writes `[a, b]`, unless the cells end in something else. Each bracket and comma is one of its names.
fn list(tree: &Tree<'_>, at: usize, parts: &mut Parts) -> bool {
    let (mut cells, mut rest) = (Vec::new(), at);
    while let Some((_, [element, tail])) = tree.binary(rest).filter(|&(name, _)| name == KNOWN.list_cell) {
        cells.push((rest, element));
        rest = tail;
    }
    let end = match tree.node(rest) {
        Node::Leaf(Leaf::Variable(name)) if name == KNOWN.list_end => Piece::Spelled(name, "]"),
        Node::Leaf(Leaf::Ellipsis) => Piece::Leaf(Leaf::Ellipsis),
        _ => return false,
    };
    parts.group(at, false, |parts| {
        for (cell, element) in cells {
            parts.piece(Piece::Spelled(KNOWN.list_cell, if cell == at { "[" } else { "," }), cell + 2);
            (cell != at).then(|| parts.piece(Piece::Gap(Gap::Argument), cell + 1));
            parts.child(element, Precedence::ANY);
        }
        parts.piece(end, rest);
    });
    true
}
