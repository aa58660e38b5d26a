//! Literals and primitives: what the applied calculi add to the pure one.

use std::fmt;
use std::str::FromStr;
use std::sync::Arc;

use num_bigint::BigInt;
use serde::{Deserialize, Serialize};

use super::{Facts, Term};

/// An integer may have this many bits, about 1.2 million digits. One operation on a larger one would take seconds.
pub const MOST_BITS: u64 = 1 << 22;

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Constant {
    Integer(Arc<BigInt>),
    Float(Float),
    Boolean(bool),
    Primitive(Primitive),
}

/// A floating-point number by its bits, so that it is equal to itself.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Float(u64);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Primitive {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Less,
    LessOrEqual,
    Greater,
    GreaterOrEqual,
    Equal,
    Unequal,
    /// `And` and `Or` reduce their right side only if they must.
    And,
    Or,
    /// `Both` and `Either` take numbers, and always reduce both sides.
    Both,
    Either,
    Not,
    If,
    /// A pair. It is a value, and neither part is reduced.
    Cons,
    IsPair,
    Car,
    Cdr,
    Get,
    Put,
    Beep,
}

impl Primitive {
    pub fn arity(self) -> usize {
        match self {
            Self::Get => 0,
            Self::Not | Self::IsPair | Self::Car | Self::Cdr | Self::Put | Self::Beep => 1,
            Self::If => 3,
            _ => 2,
        }
    }

    /// Whether the argument at this position is reduced before the primitive is.
    pub fn is_strict_in(self, position: usize) -> bool {
        match self {
            Self::Cons => false,
            Self::If | Self::And | Self::Or => position == 0,
            _ => true,
        }
    }

    /// Whether it makes a δ-redex with these arguments.
    pub(super) fn accepts(self, arguments: &[&Term]) -> bool {
        use Constant::{Boolean, Float, Integer};
        let constant = |position: usize| arguments.get(position).and_then(|argument| argument.as_constant());
        match (self, constant(0), constant(1)) {
            (Self::Get, ..) => true,
            (Self::Cons, ..) => false,
            (Self::IsPair | Self::Beep, ..) => arguments[0].is_value(),
            (Self::Car | Self::Cdr, ..) => arguments[0].has(Facts::IS_PAIR),
            (Self::Put, first, _) => matches!(first, Some(Float(_))),
            (Self::Not | Self::If, first, _) => matches!(first, Some(Boolean(_) | Float(_))),
            (Self::And | Self::Or, first, _) => matches!(first, Some(Boolean(_))),
            (Self::Divide | Self::Remainder, Some(Float(_)), Some(Float(divisor))) => divisor.get() != 0.0,
            (Self::Equal | Self::Unequal, Some(Boolean(_)), Some(Boolean(_))) => true,
            (Self::Divide | Self::Remainder | Self::Both | Self::Either, Some(Integer(_)), _) => false,
            (_, Some(Integer(_)), Some(Integer(_))) | (_, Some(Float(_)), Some(Float(_))) => true,
            _ => false,
        }
    }

    pub fn sign(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
            Self::Less => "<",
            Self::LessOrEqual => "<=",
            Self::Greater => ">",
            Self::GreaterOrEqual => ">=",
            Self::Equal => "==",
            Self::Unequal => "<>",
            Self::And => "&&",
            Self::Or => "||",
            Self::Both => "&",
            Self::Either => "|",
            Self::Not => "not",
            Self::If => "if",
            Self::Cons => ":",
            Self::IsPair => "pair",
            Self::Car => "car",
            Self::Cdr => "cdr",
            Self::Get => "get",
            Self::Put => "put",
            Self::Beep => "beep",
        }
    }

    pub fn with_sign(sign: &str) -> Option<Self> {
        use Primitive::*;
        let all = [
            Add,
            Subtract,
            Multiply,
            Divide,
            Remainder,
            Less,
            LessOrEqual,
            Greater,
            GreaterOrEqual,
            Equal,
            Unequal,
            And,
            Or,
            Both,
            Either,
            Not,
            If,
            Cons,
            IsPair,
            Car,
            Cdr,
            Get,
            Put,
            Beep,
        ];
        all.into_iter().find(|primitive| primitive.sign() == sign).or((sign == "!=").then_some(Unequal))
    }

    pub fn applied_to(self, arguments: impl IntoIterator<Item = Term>) -> Term {
        arguments.into_iter().fold(Term::constant(Constant::Primitive(self)), Term::apply)
    }
}

impl Constant {
    pub(super) fn own_bytes(&self) -> usize {
        if let Self::Integer(integer) = self { 64 + integer.bits() as usize / 8 } else { 0 }
    }
}

impl Float {
    pub fn new(number: f64) -> Self {
        // Adding zero makes the negative zero the usual one.
        Self(if number.is_nan() { f64::NAN } else { number + 0.0 }.to_bits())
    }

    pub fn get(self) -> f64 {
        f64::from_bits(self.0)
    }
}

/// A whole number is printed without a fraction.
impl fmt::Display for Float {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.get() {
            f64::INFINITY => formatter.write_str("Infinity"),
            f64::NEG_INFINITY => formatter.write_str("-Infinity"),
            number => number.fmt(formatter),
        }
    }
}

impl FromStr for Float {
    type Err = std::num::ParseFloatError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        text.parse().map(Self::new)
    }
}

impl fmt::Display for Constant {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(integer) => integer.fmt(formatter),
            Self::Float(number) => number.fmt(formatter),
            Self::Boolean(truth) => truth.fmt(formatter),
            Self::Primitive(primitive) => formatter.write_str(primitive.sign()),
        }
    }
}

impl Term {
    /// Whether it is a lambda, a literal or a pair, or a primitive that waits for arguments.
    pub fn is_value(&self) -> bool {
        self.is_lambda() || self.has(Facts::IS_PAIR | Facts::IS_PARTIAL) || self.is_literal()
    }

    pub fn is_literal(&self) -> bool {
        self.as_constant().is_some_and(|constant| !matches!(constant, Constant::Primitive(_)))
    }

    /// A primitive with some or all of its arguments, but no more.
    pub fn as_primitive_call(&self) -> Option<(Primitive, Vec<&Self>)> {
        let is_call = self.has(Facts::IS_PARTIAL)
            || self.as_application().is_none_or(|(function, _)| function.has(Facts::IS_PARTIAL));
        let mut parts = is_call.then(|| self.spine())?;
        match parts.remove(0).as_constant()? {
            Constant::Primitive(primitive) => Some((*primitive, parts)),
            _ => None,
        }
    }

    /// Whether a weak strategy may reduce an argument of this function.
    pub fn looks_at_next_argument(&self) -> bool {
        let call = self.has(Facts::IS_PARTIAL).then(|| self.as_primitive_call()).flatten();
        call.is_none_or(|(primitive, arguments)| primitive.is_strict_in(arguments.len()))
    }
}
