//! Where brackets, dots and spaces go. Every printer is built on this.
//!
//! Nodes come in prefix order, each with a tag of the caller's, and pieces of text
//! go out with the tag of the node that they belong to.

use crate::term::{Label, Name, Token};

#[derive(Clone, Copy)]
pub enum Node {
    /// With no name, it is a de Bruijn lambda.
    Lambda(Option<Name>),
    Application,
    Leaf(Leaf),
}

#[derive(Clone, Copy)]
pub enum Leaf {
    Variable(Name),
    Index(u32),
    Hole,
    /// Stands for what is not shown.
    Ellipsis,
}

impl From<Label> for Node {
    fn from(label: Label) -> Self {
        match label {
            Label::Lambda(param) => Self::Lambda(Some(param)),
            Label::Application => Self::Application,
            Label::Variable(name) => Self::Leaf(Leaf::Variable(name)),
            Label::Hole => Self::Leaf(Leaf::Hole),
        }
    }
}

impl From<Token> for Node {
    fn from(token: Token) -> Self {
        match token {
            Token::Lambda => Self::Lambda(None),
            Token::Application => Self::Application,
            Token::Bound(index) => Self::Leaf(Leaf::Index(index)),
            Token::Free(name) => Self::Leaf(Leaf::Variable(name)),
            Token::Hole => Self::Leaf(Leaf::Hole),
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
}

/// A space, by what follows it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Gap {
    Binder,
    Body,
    Argument,
    LastArgument,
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
    Argument(Gap, T),
    End(T),
    EndAndClose(T),
}

#[inline(always)]
pub fn write<T: Copy, E>(
    nodes: impl Iterator<Item = (Node, T)>,
    mut emit: impl FnMut(Piece, T) -> Result<(), E>,
) -> Result<(), E> {
    let mut pending = Vec::new();
    let mut slot = Slot::Whole;
    for (node, tag) in nodes {
        if let Slot::Body { lambda, named } = slot {
            if let (true, Node::Lambda(Some(param))) = (named, node) {
                emit(Piece::Gap(Gap::Binder), lambda)?;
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
            (Node::Leaf(_), _) | (Node::Application, Slot::Function) => {}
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
            Node::Lambda(param) => {
                emit(Piece::Lambda, tag)?;
                if let Some(param) = param {
                    emit(Piece::Binder(param), tag)?;
                }
                Slot::Body { lambda: tag, named: param.is_some() }
            }
            Node::Application => {
                let gap = if matches!(slot, Slot::Function) { Gap::Argument } else { Gap::LastArgument };
                pending.push(Then::Argument(gap, tag));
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
                        Then::Argument(gap, tag) => {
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
