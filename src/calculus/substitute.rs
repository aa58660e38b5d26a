//! Module Substitute (Figure 7): `E1[E/V]`, which never captures a variable.

use super::journal::{Equation, Tag, way_to_fresh};
use super::{Budget, Halt};
use crate::term::{Kind, Name, NameFilter, NameSet, Term};

/// `term[value/name]`, with the paper's names: a binder that is free in `value`
/// is renamed even where `name` doesn't occur under it.
pub fn substitute(term: &Term, value: &Term, name: Name, budget: &mut Budget) -> Result<Term, Halt> {
    substitute_by(Renaming::AsInThePaper, term, value, name, budget)
}

/// `term[value/name]`, renaming only those binders that would capture.
pub fn substitute_sparingly(
    term: &Term,
    value: &Term,
    name: Name,
    budget: &mut Budget,
) -> Result<Term, Halt> {
    substitute_by(Renaming::OnCapture, term, value, name, budget)
}

/// The renamings of [`substitute`], with `name` left where it is.
pub(super) fn rehearse(term: &Term, value: &Term, name: Name, budget: &mut Budget) -> Result<Term, Halt> {
    let substitution = Substitution::new(value.clone(), name, Renaming::AsInThePaper);
    run::<false>(term, Substitution { is_rehearsal: true, ..substitution }, budget)
}

/// `fresh-var`: the first of `name`, `name'`, `name''`, … that is not taken.
pub fn fresh(mut name: Name, taken: impl Fn(Name) -> bool) -> Name {
    while taken(name) {
        name = name.prime(); // [g1]
    }
    name // [g2]
}

/// The first of `a` to `z`, `aa`, `ab`, … that is not taken, nor is a keyword.
pub fn first_letters(taken: impl Fn(Name) -> bool) -> Name {
    let spelled = |number: usize| {
        let places = std::iter::successors(Some(number), |number| (number / 26).checked_sub(1));
        let letters: Vec<char> = places.map(|number| char::from(b'a' + (number % 26) as u8)).collect();
        letters.into_iter().rev().collect::<String>()
    };
    let mut names =
        (0..).map(spelled).filter(|text| text != "in" && text != "let").map(|text| Name::new(&text));
    names.find(|&name| !taken(name)).unwrap_or_else(|| Name::new("a"))
}

/// Which binders are renamed, and to what.
#[derive(Clone, Copy, PartialEq)]
pub enum Renaming {
    AsInThePaper,
    OnCapture,
    /// On capture, and as lci does it: not with a prime but with other letters.
    ToLetters,
}

pub(super) fn substitute_by(
    renaming: Renaming,
    term: &Term,
    value: &Term,
    name: Name,
    budget: &mut Budget,
) -> Result<Term, Halt> {
    let substitution = Substitution::new(value.clone(), name, renaming);
    match budget.keeps_journal() && renaming == Renaming::AsInThePaper {
        true => run::<true>(term, substitution, budget),
        false => run::<false>(term, substitution, budget),
    }
}

struct Substitution {
    value: Term,
    name: Name,
    renaming: Renaming,
    is_rehearsal: bool,
    /// The binders that are renamed even in a subterm where `name` is not free.
    provoking: NameFilter,
    /// The value's free variables, when it has too many to list them itself.
    unlisted: Option<NameSet>,
}

impl Substitution {
    fn new(value: Term, name: Name, renaming: Renaming) -> Self {
        let provoking = match renaming {
            Renaming::AsInThePaper => value.free_filter(),
            Renaming::OnCapture | Renaming::ToLetters => NameFilter::default(),
        };
        Self { value, name, renaming, is_rehearsal: false, provoking, unlisted: None }
    }

    fn leaves_alone(&self, term: &Term) -> bool {
        !term.may_have_free(self.name) && !term.binders().may_meet(self.provoking)
    }

    fn must_rename(&mut self, param: Name, body: &Term) -> bool {
        let in_value = match self.value.listed_free() {
            Some(names) => names.contains(&param),
            None => {
                let free = || self.value.free_names().into_iter().collect();
                self.unlisted.get_or_insert_with(free).contains(&param)
            }
        };
        in_value && (self.renaming == Renaming::AsInThePaper || body.has_free(self.name))
    }

    /// As printed, [s6] lets the fresh name be V itself, which is then replaced.
    fn fresh_for(&self, param: Name, body: &Term) -> Name {
        let taken = |name| name == self.name || self.value.has_free(name) || body.has_free(name);
        if self.renaming == Renaming::ToLetters { first_letters(taken) } else { fresh(param, taken) }
    }

    fn equation(&self, tag: Tag, term: &Term) -> Equation {
        Equation::of(tag, term).with(&self.value, self.name)
    }
}

/// What to do with the result of the subterm in hand.
enum Pending {
    /// It is this lambda's body, under this binder.
    Lambda(Term, Name),
    /// It is this application's function; the argument comes next.
    Function(Term),
    /// It is this application's argument, and here is the finished function.
    Argument(Term, Term),
    /// It is `E1[V''/V']` of [s6]; go on with the substitution that was set aside.
    Resume(Box<Substitution>),
}

/// With `NOTES` it takes no short cut, and notes each equation. Without, the notes are compiled away.
fn run<const NOTES: bool>(term: &Term, mut current: Substitution, budget: &mut Budget) -> Result<Term, Halt> {
    let mut pending = Vec::with_capacity(32);
    let mut term = term.clone();
    let by = |tag: Tag, term: &Term, substitution: &Substitution, budget: &mut Budget| {
        if NOTES {
            budget.note(|| substitution.equation(tag, term));
        }
    };
    loop {
        budget.spend(1)?;
        let mut result = match term.kind() {
            _ if !NOTES && current.leaves_alone(&term) => term,
            Kind::Variable(name) if *name == current.name && !current.is_rehearsal => {
                by(Tag::S1, &term, &current, budget);
                current.value.clone()
            }
            Kind::Variable(_) | Kind::Constant(_) | Kind::Hole => {
                by(Tag::S2, &term, &current, budget);
                term
            }
            Kind::Application(function, _) => {
                by(Tag::S3, &term, &current, budget);
                let function = function.clone();
                pending.push(Pending::Function(term));
                term = function;
                continue;
            }
            Kind::Lambda(param, _) if *param == current.name => {
                by(Tag::S4, &term, &current, budget);
                term
            }
            Kind::Lambda(param, body) => {
                let (param, body) = (*param, body.clone());
                if current.must_rename(param, &body) {
                    let renamed = current.fresh_for(param, &body);
                    if NOTES {
                        budget.note(|| current.equation(Tag::S6, &term).naming(renamed));
                        let both = Term::apply(current.value.clone(), body.clone());
                        way_to_fresh(param, &both, renamed).for_each(|equation| budget.note(|| equation));
                    }
                    let renaming = Substitution::new(Term::variable(renamed), param, current.renaming);
                    pending.push(Pending::Lambda(term, renamed));
                    pending.push(Pending::Resume(Box::new(std::mem::replace(&mut current, renaming))));
                } else {
                    by(Tag::S5, &term, &current, budget);
                    pending.push(Pending::Lambda(term, param));
                }
                term = body;
                continue;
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
                    let argument = old.children().next_back().unwrap_or(&old).clone();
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
