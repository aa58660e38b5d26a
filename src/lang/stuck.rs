//! Words for a term that can take no step and is no value.

use crate::calculus::delta::find_stuck;
use crate::syntax::{Notation, pretty};
use crate::term::{Constant, Primitive, Term};

const SHOWN_NODES: u32 = 30;

/// The subterm that is stuck, and what was expected of it. `number` and `truth` are the language's words for those.
pub fn explain(term: &Term, [number, truth]: [&str; 2], notation: Notation) -> Option<String> {
    let stuck = find_stuck(term)?.focus().clone();
    let shown = |term: &Term| pretty::abridged(term, notation, SHOWN_NODES);
    let Some((primitive, arguments)) = stuck.as_primitive_call() else {
        return Some(format!(
            "\"{}\" is stuck: expected a function, found {}",
            shown(&stuck),
            shown(stuck.as_application()?.0)
        ));
    };
    let is_number =
        |term: &Term| matches!(term.as_constant(), Some(Constant::Integer(_) | Constant::Float(_)));
    let is_boolean = |term: &Term| matches!(term.as_constant(), Some(Constant::Boolean(_)));
    let (left, right) = (*arguments.first()?, *arguments.last()?);
    let (expected, culprit) = match primitive {
        Primitive::Divide | Primitive::Remainder if is_number(left) && is_number(right) => {
            return Some(format!("\"{}\" is stuck: division by zero", shown(&stuck)));
        }
        Primitive::Car | Primitive::Cdr => ("a pair", left),
        Primitive::IsPair | Primitive::Beep => ("a value", left),
        Primitive::If | Primitive::Not | Primitive::And | Primitive::Or => (truth, left),
        Primitive::Equal | Primitive::Unequal if is_boolean(left) => ("true or false", right),
        _ => (number, if is_number(left) { right } else { left }),
    };
    let found = match culprit.spine()[0].as_variable() {
        Some(name) => format!("but \"{name}\" is not defined"),
        None => format!("found {}", shown(culprit)),
    };
    Some(format!("\"{}\" is stuck: expected {expected}, {found}", shown(&stuck)))
}
