//! The machine's result: four bytes a node, in prefix order. It can be printed as it is.

use super::naming::Namer;
use crate::calculus::{Budget, Halt};
use crate::term::{Index, Label, Level, Name, Passing, Term, Token};

#[derive(Clone, Copy)]
pub(super) struct Packed(u32);

pub(super) enum Unpacked {
    Application,
    /// Its position among the parameters.
    Lambda(u32),
    Bound(Index),
    Free(Level),
}

impl Packed {
    pub const APPLICATION: Self = Self(0);

    pub fn lambda(position: u32) -> Self {
        Self(position << 2 | 1)
    }

    pub fn bound(index: Index) -> Self {
        Self(index.0 << 2 | 2)
    }

    pub fn free(level: Level) -> Self {
        Self(level.0 << 2 | 3)
    }

    /// `free` are the program's free variables, by level.
    #[inline(always)]
    pub fn token(self, free: &[Option<Name>]) -> Token<'static> {
        match self.unpack() {
            Unpacked::Application => Token::Application(Passing::Plain),
            Unpacked::Lambda(_) => Token::Lambda(Passing::Plain),
            Unpacked::Bound(index) => Token::Bound(index),
            Unpacked::Free(level) => free[level.position()].map_or(Token::Hole, Token::Free),
        }
    }

    #[inline(always)]
    pub fn unpack(self) -> Unpacked {
        match self.0 & 3 {
            0 => Unpacked::Application,
            1 => Unpacked::Lambda(self.0 >> 2),
            2 => Unpacked::Bound(Index(self.0 >> 2)),
            _ => Unpacked::Free(Level(self.0 >> 2)),
        }
    }
}

pub struct NormalForm {
    pub(super) nodes: Vec<Packed>,
    /// The user's name for each lambda of the program.
    pub(super) params: Vec<Name>,
    /// `None` is a hole.
    pub(super) free: Vec<Option<Name>>,
}

impl NormalForm {
    pub fn size(&self) -> u32 {
        self.nodes.len() as u32
    }

    pub fn tokens(&self) -> impl Iterator<Item = Token<'static>> {
        self.nodes.iter().map(|node| node.token(&self.free))
    }

    /// The first free variable in the result. A hole counts as one, and has no name.
    pub fn first_free(&self) -> Option<Option<Name>> {
        self.free.first()?;
        self.nodes.iter().find_map(|node| match node.unpack() {
            Unpacked::Free(level) => Some(self.free[level.position()]),
            _ => None,
        })
    }

    /// The nodes with the user's names, primed only where a variable would be captured.
    pub fn labels(&self) -> impl Iterator<Item = Label<'static>> {
        Namer::new(self)
    }

    pub fn to_term(&self, budget: &mut Budget) -> Result<Term, Halt> {
        budget.admit_nodes(self.size())?;
        let term = Term::from_labels(self.labels(), || budget.spend(1))?;
        budget.admit_term(&term).map(|()| term)
    }
}
