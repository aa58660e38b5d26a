//! The δ-rules: what a primitive makes of its arguments. `term/constant.rs` says when one applies.

use std::cmp::Ordering;

use num_bigint::BigInt;

use super::console::Note;
use super::journal::{Equation, Tag};
use super::{Budget, Failure, Halt, NotApplicable};
use crate::term::{Constant, Facts, Float, MOST_BITS, Primitive, Side, Term, Zipper};

/// δ-conversion of a term as a whole. An effect happens here, once.
pub fn delta(term: &Term, budget: &mut Budget) -> Result<Term, Failure> {
    contract(term, budget).inspect(|result| budget.note(|| Equation::of(Tag::Delta, term).giving(result)))
}

fn contract(term: &Term, budget: &mut Budget) -> Result<Term, Failure> {
    use Primitive::*;
    let call = term.as_primitive_call().filter(|_| term.has(Facts::IS_DELTA));
    let (primitive, arguments) = call.ok_or(NotApplicable::NoDeltaRedex)?;
    let constants: Vec<&Constant> = arguments.iter().map_while(|argument| argument.as_constant()).collect();
    let part = |position: usize| arguments[position].clone();
    Ok(match (primitive, &constants[..]) {
        (If, [condition, ..]) => part(if is_true(condition) { 1 } else { 2 }),
        (And, [left, ..]) => part(usize::from(is_true(left))),
        (Or, [left, ..]) => part(usize::from(!is_true(left))),
        (Not, [operand]) => truth(!is_true(operand), operand),
        (IsPair, _) => number(f64::from(arguments[0].has(Facts::IS_PAIR))),
        (Car | Cdr, _) => arguments[0].spine()[if primitive == Car { 1 } else { 2 }].clone(),
        (Get, _) => Term::constant(Constant::Float(budget.on_console(|console| console.get())?)),
        (Put, [Constant::Float(number)]) => {
            budget.on_console(|console| console.put(*number)).map(|()| part(0))?
        }
        (Beep, [Constant::Float(number)]) => {
            budget.on_console(|console| console.beep(Note(*number))).map(|()| part(0))?
        }
        // An argument that is not a number plays no note.
        (Beep, _) => part(0),
        (_, [left, right]) => binary(primitive, left, right, budget)?,
        _ => return Err(NotApplicable::NoDeltaRedex.into()),
    })
}

fn is_true(constant: &Constant) -> bool {
    matches!(constant, Constant::Boolean(true))
        || matches!(constant, Constant::Float(number) if number.get() != 0.0)
}

fn number(value: f64) -> Term {
    Term::constant(Constant::Float(Float::new(value)))
}

/// Where numbers are floating-point, they are the truth values too.
fn truth(holds: bool, operand: &Constant) -> Term {
    match operand {
        Constant::Float(_) => number(f64::from(holds)),
        _ => Term::constant(Constant::Boolean(holds)),
    }
}

fn binary(
    primitive: Primitive,
    left: &Constant,
    right: &Constant,
    budget: &mut Budget,
) -> Result<Term, Failure> {
    use Constant::{Boolean, Float, Integer};
    use Primitive::*;
    let order = match (primitive, left, right) {
        (Add | Subtract | Multiply, Integer(a), Integer(b)) => {
            return Ok(arithmetic(primitive, a, b, budget)?);
        }
        (Add, Float(a), Float(b)) => return Ok(number(a.get() + b.get())),
        (Subtract, Float(a), Float(b)) => return Ok(number(a.get() - b.get())),
        (Multiply, Float(a), Float(b)) => return Ok(number(a.get() * b.get())),
        (Divide, Float(a), Float(b)) => return Ok(number(a.get() / b.get())),
        (Remainder, Float(a), Float(b)) => return Ok(number(a.get() % b.get())),
        (Both, ..) => return Ok(truth(is_true(left) && is_true(right), left)),
        (Either, ..) => return Ok(truth(is_true(left) || is_true(right), left)),
        (_, Integer(a), Integer(b)) => a.partial_cmp(b),
        (_, Float(a), Float(b)) => a.get().partial_cmp(&b.get()),
        (_, Boolean(a), Boolean(b)) => a.partial_cmp(b),
        _ => return Err(NotApplicable::NoDeltaRedex.into()),
    };
    let holds = match primitive {
        Less => order.is_some_and(Ordering::is_lt),
        LessOrEqual => order.is_some_and(Ordering::is_le),
        Greater => order.is_some_and(Ordering::is_gt),
        GreaterOrEqual => order.is_some_and(Ordering::is_ge),
        Equal => order.is_some_and(Ordering::is_eq),
        _ => order.is_none_or(Ordering::is_ne),
    };
    Ok(truth(holds, left))
}

fn arithmetic(primitive: Primitive, a: &BigInt, b: &BigInt, budget: &mut Budget) -> Result<Term, Halt> {
    budget.spend((a.bits() + b.bits()) / 256)?;
    let result = match primitive {
        Primitive::Add => a + b,
        Primitive::Subtract => a - b,
        _ if a.bits() + b.bits() > MOST_BITS + 1 => return Err(Halt::HugeInteger),
        _ => a * b,
    };
    if result.bits() > MOST_BITS {
        Err(Halt::HugeInteger)
    } else {
        Ok(Term::constant(Constant::Integer(result.into())))
    }
}

/// The term with its focus on the first application that is stuck although none of its parts is.
pub fn find_stuck(term: &Term) -> Option<Zipper> {
    let mut zipper = term.has(Facts::STUCK).then(|| Zipper::new(term.clone()))?;
    while let Some((function, argument)) = zipper.focus().as_application() {
        match () {
            () if function.has(Facts::STUCK) => zipper.down(Side::Function),
            () if argument.has(Facts::STUCK) && function.looks_at_next_argument() => {
                zipper.down(Side::Argument)
            }
            () => break,
        };
    }
    Some(zipper)
}
