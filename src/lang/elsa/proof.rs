//! What an Elsa text holds, and where each part stands in it.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Operator;
use crate::syntax::Document;
use crate::term::{Name, Term};

#[derive(Default)]
pub struct Script {
    /// The definitions, and the term that each proof starts from.
    pub document: Document,
    pub proofs: Vec<Proof>,
    pub(super) spans: Vec<ProofSpan>,
    /// For each definition, where its variables stand, in reading order.
    pub(super) variables: Vec<Vec<Range<usize>>>,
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

#[derive(Default)]
pub(super) struct ProofSpan {
    pub whole: Range<usize>,
    pub name: Range<usize>,
    pub start: Range<usize>,
    pub steps: Vec<StepSpan>,
    /// The last term as Elsa reports it: from its first name to its last.
    pub last_names: Range<usize>,
}

pub(super) struct StepSpan {
    pub whole: Range<usize>,
    /// With the space after it, as Elsa reports it.
    pub operator: Range<usize>,
}
