//! Proofs that one term converts to another, a step at a time, and the judge of their steps.

mod check;
mod explain;
pub(super) mod judge;
mod justify;
mod line;
mod note;
pub(super) mod operator;
pub(super) mod reach;
mod unfold;

use std::ops::Range;

use serde::{Deserialize, Serialize};

pub use check::{Fault, Report, check_proofs};
pub use judge::{Checker, STEP_TIME};
pub use justify::Taken;
pub(super) use justify::retrace;
pub use line::{Judged, Line, Made};
pub use note::Note;
pub use operator::{Operator, Relation};

use crate::term::{Name, Term};

/// Terms that follow one another, each with how it was reached. A [`Checker`] makes a proof of that.
#[derive(Clone)]
pub struct Derivation {
    pub start: Term,
    pub steps: Vec<(Taken, Term)>,
}

impl Derivation {
    pub fn new(start: Term) -> Self {
        Self { start, steps: Vec::new() }
    }

    pub fn terms(&self) -> impl Iterator<Item = &Term> + Clone {
        [&self.start].into_iter().chain(self.steps.iter().map(|(_, term)| term))
    }

    pub fn last(&self) -> &Term {
        self.steps.last().map_or(&self.start, |(_, term)| term)
    }
}

impl From<&Proof> for Derivation {
    fn from(proof: &Proof) -> Self {
        let steps = proof.steps.iter().map(|step| (Taken::Written(step.operator), step.term.clone()));
        Self { start: proof.start.clone(), steps: steps.collect() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Proof {
    pub heading: Heading,
    pub start: Term,
    pub steps: Vec<Step>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Heading {
    pub claim: Claim,
    pub name: Name,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Claim {
    /// The steps are right, and end in a normal form.
    Eval,
    /// The steps are right.
    Conf,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub operator: Operator,
    pub term: Term,
}

impl Proof {
    pub fn terms(&self) -> impl Iterator<Item = &Term> {
        [&self.start].into_iter().chain(self.steps.iter().map(|step| &step.term))
    }

    pub fn last(&self) -> &Term {
        self.steps.last().map_or(&self.start, |step| &step.term)
    }
}

/// Where the parts of a proof stand in its text.
#[derive(Clone, Default)]
pub struct ProofSpan {
    pub whole: Range<usize>,
    pub name: Range<usize>,
    pub start: Range<usize>,
    pub steps: Vec<StepSpan>,
    /// The last term as Elsa reports it: from its first name to its last.
    pub last_names: Range<usize>,
}

#[derive(Clone)]
pub struct StepSpan {
    pub whole: Range<usize>,
    /// With the space after it, as Elsa reports it.
    pub operator: Range<usize>,
}
