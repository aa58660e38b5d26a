//! The machine's code: a *block* of words for each lambda and each argument.
//!
//! A block has no branch. It finds the values that it has captured in its first registers, and its arguments
//! in the next. It makes some closures, each in one more register, pushes some arguments, and enters its head.

use super::word::Header;
use crate::term::Name;

/// Where a block finds an address: in a register, or among the constants. Those count down from −1.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Operand(pub i32);

impl Operand {
    pub fn constant(index: usize) -> Self {
        Self(-1 - index as i32)
    }

    pub fn as_constant(self) -> Option<usize> {
        (self.0 < 0).then(|| (-1 - self.0) as usize)
    }
}

/// A block's first words. After them come its closures, each as a header, a count and that many operands;
/// and then the operands of its arguments, the last one first.
pub mod field {
    pub const CAPTURED: usize = 0;
    pub const ARITY: usize = 1;
    /// The β-steps that it stands for.
    pub const STEPS: usize = 2;
    /// No fewer than the words that it takes from the nursery and the stack together.
    pub const FUEL: usize = 3;
    pub const CLOSURES: usize = 4;
    pub const ARGUMENTS: usize = 5;
    pub const HEAD: usize = 6;
    /// The position of its first parameter in [`super::Program::params`].
    pub const PARAMS: usize = 7;
    pub const COUNT: usize = 8;
}

#[derive(Default)]
pub struct Program {
    pub code: Vec<u32>,
    /// Objects that have captured nothing, and never move.
    pub constants: Vec<Header>,
    pub params: Vec<Name>,
    /// The variables and holes that the program doesn't bind, by level.
    pub free: Vec<Option<Name>>,
    /// The constants that stop the evaluator. They look like variables.
    pub traps: Vec<(Operand, Trap)>,
    /// The most that any block needs.
    pub registers: usize,
    pub most_fuel: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trap {
    /// Its first argument must have a normal form. Then its second is entered.
    Force,
    /// It stands for the list of the input that has not been read yet.
    Input,
    Undefined(Name),
}
