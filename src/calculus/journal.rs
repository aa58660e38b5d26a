//! The paper's equations, noted by the code that applies them, in the order in which it does.

use super::Strategy;
use crate::term::{Name, Term};

/// Which equation. Those up to `L7` are the paper's labels in Figures 7 to 9.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tag {
    S1,
    S2,
    S3,
    S4,
    S5,
    S6,
    G1,
    G2,
    A1,
    A2,
    B1,
    B2,
    E1,
    E2,
    L1,
    L2,
    L3,
    L4,
    L5,
    L6,
    L7,
    /// [e1] of Figure 10.
    Expand,
    /// What the paper lacks: another strategy's choice of a redex, a δ-rule, and a name unfolded late.
    Choice(Strategy),
    Delta,
    Unfold,
}

impl Tag {
    /// How many of the equations that follow it work out a part of its right side.
    pub fn premises(self) -> usize {
        use Tag::*;
        match self {
            S6 => 3,
            S3 | A1 => 2,
            S5 | G1 | B1 | L1 | L2 | L3 | L4 | L6 | Expand | Choice(_) => 1,
            S1 | S2 | S4 | G2 | A2 | B2 | E1 | E2 | L5 | L7 | Delta | Unfold => 0,
        }
    }
}

/// An equation, and what its variables stood for.
#[derive(Clone, Debug)]
pub struct Equation {
    pub tag: Tag,
    pub subject: Term,
    /// `E` and `V` of a substitution or a definition.
    pub replacement: Option<(Term, Name)>,
    /// A fresh name, or one that is tried for that.
    pub name: Option<Name>,
    /// For a rule that the paper lacks.
    pub result: Option<Term>,
}

impl Equation {
    pub fn of(tag: Tag, subject: &Term) -> Self {
        Self { tag, subject: subject.clone(), replacement: None, name: None, result: None }
    }

    pub fn with(self, value: &Term, name: Name) -> Self {
        Self { replacement: Some((value.clone(), name)), ..self }
    }

    pub fn naming(self, name: Name) -> Self {
        Self { name: Some(name), ..self }
    }

    pub fn giving(self, result: &Term) -> Self {
        Self { result: Some(result.clone()), ..self }
    }
}

/// How `fresh-var(name, term)` came to be `found`.
pub(super) fn way_to_fresh(name: Name, term: &Term, found: Name) -> impl Iterator<Item = Equation> {
    let tried = std::iter::successors(Some(name), move |&name| (name != found).then(|| name.prime()));
    tried.map(move |name| Equation::of(if name == found { Tag::G2 } else { Tag::G1 }, term).naming(name))
}
