//! Applies the equations of `substitute.rs` to a whole term, with a stack on the heap in place of recursion.

use std::mem;

use super::journal::{Equation, Tag, way_to_fresh};
use super::substitute::{Rhs, Substitution};
use super::{Budget, Halt};
use crate::term::{Name, Term};

/// What to do with the result for the current subterm.
enum Pending {
    /// The result is this lambda's body, under this binder.
    Lambda(Term, Name),
    /// The result is this application's function; the argument comes next.
    Function(Term),
    /// The result is this application's argument, and here is the finished function.
    Argument(Term, Term),
    /// The result is `E1[V''/V']` of [s6]; go on with the substitution that was set aside.
    Resume(Box<Substitution>),
}

/// With `JOURNAL`, every subterm is visited and each equation is noted. Without, that code is compiled away.
pub(super) fn run<const JOURNAL: bool>(
    term: &Term,
    mut current: Substitution,
    budget: &mut Budget,
) -> Result<Term, Halt> {
    let mut pending = Vec::with_capacity(32);
    let mut term = term.clone();
    loop {
        budget.spend(1)?;
        let mut result = if !JOURNAL && current.leaves_alone(&term) {
            term
        } else {
            let (tag, rhs) = current.equation_for(&term);
            if JOURNAL {
                note(tag, &rhs, &term, &current, budget);
            }
            match rhs {
                Rhs::Value => current.value.clone(),
                Rhs::Unchanged => term,
                Rhs::InBothParts { function } => {
                    let function = function.clone();
                    pending.push(Pending::Function(mem::replace(&mut term, function)));
                    continue;
                }
                Rhs::InBody { param, body } => {
                    let body = body.clone();
                    pending.push(Pending::Lambda(mem::replace(&mut term, body), param));
                    continue;
                }
                Rhs::InRenamedBody { param, fresh, body } => {
                    let body = body.clone();
                    let renaming = Substitution::new(Term::variable(fresh), param, current.renaming);
                    pending.push(Pending::Lambda(mem::replace(&mut term, body), fresh));
                    pending.push(Pending::Resume(Box::new(mem::replace(&mut current, renaming))));
                    continue;
                }
            }
        };
        term = loop {
            match pending.pop() {
                None => return Ok(result),
                Some(Pending::Lambda(old, param)) => {
                    budget.spend(1)?;
                    result = old.or_lambda(param, result);
                }
                Some(Pending::Function(old)) => {
                    let argument = old.as_application().expect("only [s3] waits for a function").1.clone();
                    pending.push(Pending::Argument(old, result));
                    break argument;
                }
                Some(Pending::Argument(old, function)) => {
                    budget.spend(1)?;
                    result = old.or_application(function, result);
                }
                Some(Pending::Resume(outer)) => {
                    current = *outer;
                    break result;
                }
            }
        };
    }
}

fn note(tag: Tag, rhs: &Rhs<'_>, term: &Term, substitution: &Substitution, budget: &mut Budget) {
    let equation = Equation::of(tag, term).with(&substitution.value, substitution.name);
    let Rhs::InRenamedBody { param, fresh, body } = *rhs else { return budget.note(|| equation) };
    budget.note(|| equation.naming(fresh));
    let both = Term::apply(substitution.value.clone(), body.clone());
    way_to_fresh(param, &both, fresh).for_each(|equation| budget.note(|| equation));
}
