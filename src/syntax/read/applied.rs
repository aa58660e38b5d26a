//! What δ adds to `.lam` text: literals, operators and `if`.

use std::ops::Range;

use num_bigint::BigInt;

use crate::syntax::Diagnostic;
use crate::term::{Constant, MOST_BITS, Primitive, Term};

/// Whether a `.lam` text is read as δ.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flavour {
    Pure,
    Applied,
}

/// How loosely a primitive binds, if it is written as an operator. Those with two sides group to the left.
pub fn level(primitive: Primitive) -> Option<u16> {
    use Primitive::*;
    Some(match primitive {
        Multiply => 20,
        Add | Subtract => 30,
        Less | LessOrEqual | Greater | GreaterOrEqual | Equal | Unequal => 40,
        Not => 50,
        And => 60,
        Or => 70,
        _ => return None,
    })
}

pub(super) fn integer(digits: &str, span: Range<usize>) -> Result<Term, Diagnostic> {
    // A digit has more than three bits, and the long way to find out takes quadratic time.
    let integer = (digits.len() as u64 <= MOST_BITS / 3).then(|| digits.parse::<BigInt>().ok()).flatten();
    let too_long = || Diagnostic::limit(span, "this integer passes the limit of 2^22 bits");
    let integer = integer.filter(|integer| integer.bits() <= MOST_BITS).ok_or_else(too_long)?;
    Ok(Term::constant(Constant::Integer(integer.into())))
}

pub(super) fn negated(term: Term) -> Term {
    let integer = |integer: BigInt| Term::constant(Constant::Integer(integer.into()));
    match term.as_constant() {
        Some(Constant::Integer(value)) => integer(-&**value),
        _ => Primitive::Subtract.applied_to([integer(BigInt::ZERO), term]),
    }
}
