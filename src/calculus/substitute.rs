//! Module Substitute (Figure 7): `E1[E/V]`, which never captures a variable.
//!
//! The equations are here. `substitute_stack.rs` applies them to a whole term without recursion.

use super::journal::Tag;
use super::substitute_stack::run;
use super::{Budget, Halt};
use crate::term::{Kind, Name, NameFilter, NameSet, Term};

/// `[E/V]`
pub(super) struct Substitution {
    /// `E`
    pub value: Term,
    /// `V`
    pub name: Name,
    pub renaming: Renaming,
    /// Whether `V` stays where it is, so that only binders change.
    only_renames: bool,
    /// The binders that [s6] renames even in a subterm where `V` is not free.
    clashing_binders: NameFilter,
    /// The free variables of `E`, when it has too many to list them itself.
    free_in_value: Option<NameSet>,
}

/// The right side of an equation. The substitutions in it are still to be done.
pub(super) enum Rhs<'a> {
    Value,
    Unchanged,
    InBothParts { function: &'a Term },
    InBody { param: Name, body: &'a Term },
    InRenamedBody { param: Name, fresh: Name, body: &'a Term },
}

impl Substitution {
    /// The equation whose left side matches `term[E/V]`.
    #[inline(always)]
    pub fn equation_for<'a>(&mut self, term: &'a Term) -> (Tag, Rhs<'a>) {
        match *term.kind() {
            // [s1] V[E/V] = E
            Kind::Variable(name) if name == self.name && !self.only_renames => (Tag::S1, Rhs::Value),
            // [s2] V'[E/V] = V'
            Kind::Variable(_) | Kind::Constant(_) | Kind::Hole | Kind::Node(..) => (Tag::S2, Rhs::Unchanged),
            // [s3] (E1 E2)[E/V] = (E1[E/V]) (E2[E/V])
            Kind::Application(ref function, _) => (Tag::S3, Rhs::InBothParts { function }),
            // [s4] (λV. E1)[E/V] = λV. E1
            Kind::Lambda(param, _) if param == self.name => (Tag::S4, Rhs::Unchanged),
            // [s5] (λV'. E1)[E/V] = λV'. E1[E/V], if V' is not free in E
            Kind::Lambda(param, ref body) if !self.must_rename(param, body) => {
                (Tag::S5, Rhs::InBody { param, body })
            }
            // [s6] (λV'. E1)[E/V] = λV''. E1[V''/V'][E/V], with V'' fresh
            Kind::Lambda(param, ref body) => {
                (Tag::S6, Rhs::InRenamedBody { param, fresh: self.fresh_for(param, body), body })
            }
        }
    }

    pub fn new(value: Term, name: Name, renaming: Renaming) -> Self {
        let clashing_binders = match renaming {
            Renaming::AsInThePaper => value.free_filter(),
            Renaming::OnCapture | Renaming::ToLetters => NameFilter::default(),
        };
        Self { value, name, renaming, only_renames: false, clashing_binders, free_in_value: None }
    }

    /// Whether the equations are sure to change nothing in `term`. It takes constant time.
    #[inline]
    pub fn leaves_alone(&self, term: &Term) -> bool {
        !term.may_have_free(self.name) && !term.binders().may_meet(self.clashing_binders)
    }

    #[inline]
    fn must_rename(&mut self, param: Name, body: &Term) -> bool {
        let in_value = match self.value.listed_free() {
            Some(names) => names.contains(&param),
            None => {
                let free = || self.value.free_names().into_iter().collect();
                self.free_in_value.get_or_insert_with(free).contains(&param)
            }
        };
        in_value && (self.renaming == Renaming::AsInThePaper || body.has_free(self.name))
    }

    /// The fresh name also avoids `V`. As the paper prints [s6], it could be `V`, and would then be replaced.
    fn fresh_for(&self, param: Name, body: &Term) -> Name {
        let taken = |name| name == self.name || self.value.has_free(name) || body.has_free(name);
        if self.renaming == Renaming::ToLetters { first_letters(taken) } else { fresh(param, taken) }
    }
}

/// Which binders are renamed, and to what.
#[derive(Clone, Copy, PartialEq)]
pub enum Renaming {
    AsInThePaper,
    OnCapture,
    /// On capture, and as lci does it: not with a prime but with other letters.
    ToLetters,
}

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

/// Renames the binders that [`substitute`] would rename, and leaves `name` where it is.
pub(super) fn rename_binders(
    term: &Term,
    value: &Term,
    name: Name,
    budget: &mut Budget,
) -> Result<Term, Halt> {
    let substitution = Substitution::new(value.clone(), name, Renaming::AsInThePaper);
    run::<false>(term, Substitution { only_renames: true, ..substitution }, budget)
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
    names.find(|&name| !taken(name)).expect("the names never run out")
}
