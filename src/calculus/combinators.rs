//! The translation to S, K and I, by bracket abstraction with the η rule.

use super::substitute::fresh;
use super::{Budget, Halt};
use crate::term::{Label, Name, Term};

const LETTERS: [&str; 3] = ["S", "K", "I"];

/// A term with no lambda that is βη-equal to this one. A free variable called S, K or I gains a prime.
pub fn to_combinators(term: &Term, budget: &mut Budget) -> Result<Term, Halt> {
    budget.spend(term.size().into())?;
    let letters = LETTERS.map(Name::new);
    let combinators = letters.map(|name| Term::variable(name.placeholder()));
    let mut done: Vec<Term> = Vec::new();
    for label in term.labels().collect::<Vec<_>>().into_iter().rev() {
        let mut child = || done.pop().unwrap_or_else(Term::hole);
        let translated = match label {
            Label::Lambda(param, _) => abstracted(param, &child(), &combinators, budget)?,
            Label::Application(_) => Term::apply(child(), child()),
            Label::Variable(name) => Term::variable(name),
            Label::Constant(constant) => Term::constant(constant.clone()),
            Label::Hole | Label::Node(..) => Term::hole(),
        };
        done.push(translated);
    }
    let spelled = |name: Name| match letters.iter().find(|letter| letter.placeholder() == name) {
        Some(&letter) => letter,
        None if letters.contains(&name) => fresh(name, |name| term.has_free(name)),
        None => name,
    };
    let translated = done.pop().unwrap_or_else(Term::hole);
    budget.spend(translated.size().into())?;
    Ok(translated.with_names(spelled))
}

/// `[param] body`, for a body with no lambda.
fn abstracted(param: Name, body: &Term, [s, k, i]: &[Term; 3], budget: &mut Budget) -> Result<Term, Halt> {
    // `None` joins the last two results by S.
    let (mut tasks, mut done) = (vec![Some(body)], Vec::<Term>::new());
    while let Some(task) = tasks.pop() {
        budget.spend(1)?;
        let result = match (task, task.and_then(Term::as_application)) {
            (None, _) => done.drain(done.len() - 2..).fold(s.clone(), Term::apply),
            (Some(term), _) if !term.has_free(param) => Term::apply(k.clone(), term.clone()),
            (Some(_), None) => i.clone(),
            (_, Some((function, argument))) if argument.is_variable(param) && !function.has_free(param) => {
                function.clone()
            }
            (_, Some((function, argument))) => {
                tasks.extend([None, Some(argument), Some(function)]);
                continue;
            }
        };
        done.push(result);
    }
    Ok(done.pop().unwrap_or_else(Term::hole))
}
