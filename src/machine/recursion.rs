//! The ways in which λ-terms write recursion.

use crate::term::{Name, Passing, Term};

fn parts(term: &Term) -> Option<(&Term, &Term)> {
    term.as_application().filter(|_| term.passing() == Passing::Plain)
}

/// The `x` of `x x`.
pub fn as_self_application(term: &Term) -> Option<Name> {
    let (left, right) = parts(term)?;
    left.as_variable().filter(|&name| right.is_variable(name))
}

/// The `x` and `M` of `(λx. M) (λx. M)` or `(λx. x x) (λx. M)`, if `M` uses `x` only as `x x`.
/// Each `x x` then reduces to the whole term. `work` grows by the nodes that are looked at.
pub fn as_fixed_point<'a>(term: &'a Term, work: &mut u64) -> Option<(Name, &'a Term)> {
    let (first, second) = parts(term)?;
    let ((first_param, first_body), (param, body)) = (first.as_lambda()?, second.as_lambda()?);
    if as_self_application(first_body) != Some(first_param)
        && !(first.size() == second.size() && first.alpha_eq(second))
    {
        return None;
    }
    let mut pending = vec![body];
    while let Some(part) = pending.pop() {
        *work += 1;
        let hides = part.as_lambda().is_some_and(|(own, _)| own == param);
        if part.is_variable(param) {
            return None;
        } else if part.may_have_free(param) && !hides && as_self_application(part) != Some(param) {
            pending.extend(part.children());
        }
    }
    Some((param, body))
}

/// Whether it is `λf. (λx. f (x x)) (λx. f (x x))`, or that with `λx. x x` first.
pub fn is_y(term: &Term) -> bool {
    let fits = || {
        let (f, body) = term.as_lambda().filter(|_| term.size() <= 14)?;
        let (x, unrolled) = as_fixed_point(body, &mut 0)?;
        let (function, argument) = parts(unrolled)?;
        Some(f != x && function.is_variable(f) && as_self_application(argument) == Some(x))
    };
    fits() == Some(true)
}
