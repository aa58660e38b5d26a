//! The instructions that equations are compiled to.
//!
//! Each function that has equations is a procedure. Its arguments, which are in normal form, are in
//! its first registers. It tries the left sides, and returns the normal form of the first right side
//! that it gets to; or else the function applied to its arguments.

use rustc_hash::FxHashMap;

use super::heap::{Header, Value};
use crate::spec::{Equation, FunctionId, Variable};

/// A position in the frame of a procedure.
pub type Register = u16;
/// A position in [`Program::code`].
pub type Address = u32;

#[derive(Clone, Copy)]
pub enum Instruction {
    /// If `from` has this head, its arguments go to the registers from `to` on.
    Test {
        from: Register,
        to: Register,
        arity: u16,
        head: Header,
        otherwise: Address,
    },
    /// The same for `count` heads from `first` on, by [`Program::cases`]. The case after those is for any other.
    Switch {
        from: Register,
        to: Register,
        count: u16,
        first: Header,
        cases: u32,
    },
    /// Goes on if two terms are equal, or with `is_equal` false, if they differ.
    Compare {
        left: Register,
        right: Register,
        is_equal: bool,
        otherwise: Address,
    },
    /// Goes on if a list is empty, or with `is_empty` false, if it is not.
    TestEmpty {
        from: Register,
        is_empty: bool,
        otherwise: Address,
    },
    /// A list's first element goes to `to`, and the list of the others to the register after.
    TakeFirst {
        from: Register,
        to: Register,
        otherwise: Address,
    },
    /// Cuts a list before its last `kept` elements, into `to` and the register after.
    CutEnd {
        from: Register,
        to: Register,
        kept: u16,
        otherwise: Address,
    },
    /// The next `CutNext` with this `to` tries `length` elements first.
    StartCuts {
        to: Register,
        length: u16,
    },
    /// Cuts a list one element later than last time, if that leaves `kept`. The third register from `to` counts.
    CutNext {
        from: Register,
        to: Register,
        kept: u16,
        otherwise: Address,
    },

    Constant {
        to: Register,
        value: Value,
    },
    Build1 {
        to: Register,
        head: Header,
        arguments: [Register; 1],
    },
    Build2 {
        to: Register,
        head: Header,
        arguments: [Register; 2],
    },
    Build {
        to: Register,
        head: Header,
        arguments: Operands,
    },
    /// The operands are pairs: a register, and 1 if that holds a list to splice in.
    BuildList {
        to: Register,
        parts: Operands,
    },
    /// The callee's frame starts at `to`, where its result is left.
    Call {
        to: Register,
        entry: Address,
        arguments: Few,
    },
    TailCall {
        entry: Address,
        arguments: Few,
    },
    /// Copies the arguments of a call that has more than a [`Few`], to the registers from `to` on.
    Pass {
        to: Register,
        arguments: Operands,
    },
    Return(Register),
    /// These three are `Return` of what the instruction before it would make.
    ReturnConstant(Value),
    Return1 {
        free: Register,
        head: Header,
        arguments: [Register; 1],
    },
    Return2 {
        free: Register,
        head: Header,
        arguments: [Register; 2],
    },
    /// No equation applies. That is no rewrite, so it has to be counted as work by itself.
    Stuck,
}

/// A call always copies three registers, which is quicker than asking how many it has.
pub type Few = [Register; 3];

#[derive(Clone, Copy)]
pub struct Step {
    pub instruction: Instruction,
    /// Whether it starts a right side, and so counts as a rewrite. [`Program::firings`] then has which.
    pub fires: bool,
}

/// Where a list of registers is in [`Program::operands`]. The list starts with its length.
#[derive(Clone, Copy)]
pub struct Operands(pub [u16; 2]);

#[derive(Clone, Copy)]
pub struct Case {
    pub target: Address,
    pub arity: u32,
}

/// What an observer is told of a rewrite.
pub struct Firing {
    pub equation: usize,
    pub function: FunctionId,
    pub variables: Vec<(Variable, Register)>,
}

#[derive(Default)]
pub struct Program {
    pub code: Vec<Step>,
    pub cases: Vec<Case>,
    pub operands: Vec<Register>,
    pub firings: FxHashMap<Address, Firing>,
    pub equations: Vec<Equation>,
    /// For each function, its procedure if it has equations.
    pub entries: Vec<Option<Address>>,
    pub arities: Vec<u32>,
    /// The start of every heap: the terms that right sides have ready-made.
    pub constants: Vec<u32>,
    /// For each instruction, whether it is part of a condition.
    pub is_in_condition: Vec<bool>,
    /// The most registers that any procedure has, or that a call writes.
    pub frame_size: usize,
}

impl Program {
    pub fn add_operands(&mut self, registers: &[Register]) -> Operands {
        let start = self.operands.len() as u32;
        self.operands.push(registers.len() as Register);
        self.operands.extend(registers);
        Operands([start as u16, (start >> 16) as u16])
    }

    pub fn operands(&self, Operands([low, high]): Operands) -> &[Register] {
        let start = usize::from(high) << 16 | usize::from(low);
        &self.operands[start + 1..][..self.operands[start].into()]
    }
}
