//! Where brackets, dots and spaces go. Every printer is built on this.
//!
//! Nodes come in prefix order, each with a tag of the caller's, and pieces of text
//! go out with the tag of the node that they belong to.

use super::pretty::Role;
use super::shaped;
use crate::syntax::Notation;
use crate::term::{Constant, Index, Label, Name, Passing, Primitive, Production, Token};

#[derive(Clone, Copy)]
pub enum Node {
    /// With no name, it is a de Bruijn lambda.
    Lambda(Option<Name>, Passing),
    Application(Passing),
    Leaf(Leaf),
    /// A module's node, with the number of children that follow. Only that module's notation can write it.
    Production(Production, u32),
}

#[derive(Clone, Copy)]
pub enum Leaf {
    Variable(Name),
    Index(Index),
    /// A constant, held as its text.
    Literal(Name),
    Primitive(Primitive),
    Hole,
    /// Stands for what is not shown.
    Ellipsis,
}

impl Leaf {
    /// Marks a number, so that it is not taken for a de Bruijn index.
    pub(super) fn beside_indices(self) -> Self {
        match self {
            Self::Variable(name) | Self::Literal(name)
                if name.as_str().bytes().all(|byte| byte.is_ascii_digit()) =>
            {
                Self::Literal(Name::new(&format!("#{name}")))
            }
            other => other,
        }
    }

    pub(super) fn text(self) -> &'static str {
        match self {
            Self::Variable(name) | Self::Literal(name) => name.as_str(),
            Self::Index(index) => Name::new(&index.0.to_string()).as_str(),
            Self::Primitive(primitive) => primitive.sign(),
            Self::Hole => "?",
            Self::Ellipsis => "…",
        }
    }

    pub(super) fn role(self) -> Role {
        match self {
            Self::Variable(name) => Role::Variable(name),
            // An index gets the colour of a bound name.
            Self::Index(_) => Role::Binder,
            Self::Literal(_) | Self::Primitive(_) => Role::Constant,
            Self::Hole => Role::Hole,
            Self::Ellipsis => Role::Ellipsis,
        }
    }
}

impl From<&Constant> for Leaf {
    fn from(constant: &Constant) -> Self {
        match constant {
            Constant::Primitive(primitive) => Self::Primitive(*primitive),
            literal => Self::Literal(Name::new(&literal.to_string())),
        }
    }
}

impl From<Label<'_>> for Node {
    fn from(label: Label<'_>) -> Self {
        match label {
            Label::Lambda(param, passing) => Self::Lambda(Some(param), passing),
            Label::Application(passing) => Self::Application(passing),
            Label::Variable(name) => Self::Leaf(Leaf::Variable(name)),
            Label::Constant(constant) => Self::Leaf(constant.into()),
            Label::Hole => Self::Leaf(Leaf::Hole),
            Label::Node(production, count) => Self::Production(production, count),
        }
    }
}

impl From<Token<'_>> for Node {
    fn from(token: Token<'_>) -> Self {
        match token {
            Token::Lambda(passing) => Self::Lambda(None, passing),
            Token::Application(passing) => Self::Application(passing),
            Token::Bound(index) => Self::Leaf(Leaf::Index(index)),
            Token::Free(name) => Self::Leaf(Leaf::Variable(name).beside_indices()),
            Token::Constant(constant) => Self::Leaf(Leaf::from(constant).beside_indices()),
            Token::Hole => Self::Leaf(Leaf::Hole),
            Token::Node(production, count) => Self::Production(production, count),
        }
    }
}

#[derive(Clone, Copy)]
pub enum Piece {
    /// A run of binders with its body, or a function with its arguments, begins or ends.
    Begin,
    End,
    /// Brackets carry the tag of the term inside them.
    Open,
    Close,
    Lambda,
    Binder(Name),
    Dot,
    Leaf(Leaf),
    Gap(Gap),
    Sign(&'static str),
    /// A name that is written otherwise than it is spelled, as an operator is.
    Spelled(Name, &'static str),
    /// A word of a module's own syntax.
    Word(&'static str, Role),
    /// A part with no text, which a screen shows as a dot so that it can be seen in focus.
    Nothing,
}

/// A space, by what follows it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    Binder,
    Body,
    Argument,
    LastArgument,
    /// A new line, under the start of its group or a little further in.
    Line,
    IndentedLine,
}

#[derive(Clone, Copy)]
enum Slot<T> {
    Whole,
    Function,
    Argument,
    Body { lambda: T, named: bool },
}

/// What follows the subterm that is being written.
enum Then<T> {
    Argument(Gap, Passing, T),
    End(T),
    EndAndClose(T),
}

#[inline(always)]
pub fn write<T: Copy, E>(
    notation: Notation,
    nodes: impl Iterator<Item = (Node, T)>,
    emit: impl FnMut(Piece, T) -> Result<(), E>,
) -> Result<(), E> {
    match notation {
        Notation::Shaped(shaper) => shaped::write(shaper, nodes, emit),
        _ => write_plain(nodes, emit),
    }
}

#[inline(always)]
fn write_plain<T: Copy, E>(
    nodes: impl Iterator<Item = (Node, T)>,
    mut emit: impl FnMut(Piece, T) -> Result<(), E>,
) -> Result<(), E> {
    let mut pending = Vec::new();
    let mut slot = Slot::Whole;
    for (node, tag) in nodes {
        if let Slot::Body { lambda, named } = slot {
            if let (true, Node::Lambda(Some(param), passing)) = (named, node) {
                emit(Piece::Gap(Gap::Binder), lambda)?;
                binder_mark(passing).map_or(Ok(()), |mark| emit(mark, tag))?;
                emit(Piece::Binder(param), tag)?;
                slot = Slot::Body { lambda: tag, named };
                continue;
            }
            if named {
                emit(Piece::Dot, lambda)?;
            }
            emit(Piece::Gap(Gap::Body), lambda)?;
        }
        match (node, slot) {
            (Node::Leaf(_), _) | (Node::Application(_), Slot::Function) => {}
            (_, Slot::Function | Slot::Argument) => {
                emit(Piece::Open, tag)?;
                emit(Piece::Begin, tag)?;
                pending.push(Then::EndAndClose(tag));
            }
            (_, Slot::Whole | Slot::Body { .. }) => {
                emit(Piece::Begin, tag)?;
                pending.push(Then::End(tag));
            }
        }
        slot = match node {
            Node::Production(..) => unreachable!("a module's term is written in its own notation"),
            Node::Lambda(param, passing) => {
                emit(Piece::Lambda, tag)?;
                binder_mark(passing).map_or(Ok(()), |mark| emit(mark, tag))?;
                if let Some(param) = param {
                    emit(Piece::Binder(param), tag)?;
                }
                Slot::Body { lambda: tag, named: param.is_some() }
            }
            Node::Application(passing) => {
                let gap = if matches!(slot, Slot::Function) { Gap::Argument } else { Gap::LastArgument };
                pending.push(Then::Argument(gap, passing, tag));
                Slot::Function
            }
            Node::Leaf(leaf) => {
                emit(Piece::Leaf(leaf), tag)?;
                while let Some(then) = pending.pop() {
                    match then {
                        Then::End(tag) => emit(Piece::End, tag)?,
                        Then::EndAndClose(tag) => {
                            emit(Piece::End, tag)?;
                            emit(Piece::Close, tag)?;
                        }
                        Then::Argument(gap, passing, tag) => {
                            if passing == Passing::ByValue {
                                emit(Piece::Sign(" ~"), tag)?;
                            }
                            emit(Piece::Gap(gap), tag)?;
                            break;
                        }
                    }
                }
                Slot::Argument
            }
        };
    }
    Ok(())
}

pub fn binder_mark(passing: Passing) -> Option<Piece> {
    match passing {
        Passing::ByValue => Some(Piece::Sign("!")),
        Passing::ByName => Some(Piece::Sign("$")),
        _ => None,
    }
}
