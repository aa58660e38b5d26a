//! The operators that a program has declared.

use crate::term::{Name, NameMap};

/// A lower precedence binds tighter.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Fixity {
    pub precedence: u8,
    pub associativity: Associativity,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Associativity {
    Left,
    Right,
    None,
}

impl Associativity {
    pub const NAMED: [(&str, Self); 3] = [("yfx", Self::Left), ("xfy", Self::Right), ("xfx", Self::None)];
}

/// Also that of `~`, and of an operator that was never declared.
pub const APPLICATION: Fixity = Fixity { precedence: 100, associativity: Associativity::Left };

#[derive(Clone, Default)]
pub struct Operators(pub(super) NameMap<Fixity>);

impl Operators {
    pub fn fixity(&self, operator: Name) -> Fixity {
        self.0.get(&operator).copied().unwrap_or(APPLICATION)
    }
}
