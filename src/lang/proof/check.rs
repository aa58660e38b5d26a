//! The verdict on a file's proofs, with Elsa's words and places for what is wrong.

use std::fmt;
use std::ops::Range;

use super::{Checker, Note, Proof, ProofSpan};
use crate::calculus::{Budget, Definitions, Halt};
use crate::term::Name;

pub struct Report {
    pub fault: Fault,
    pub span: Range<usize>,
    pub notes: Vec<Note>,
}

/// Each has the name of its definition or proof.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Fault {
    Invalid(Name),
    Unfinished(Name),
    Undecided(Name, Halt),
    Unbound(Name, Name),
    DefinedTwice(Name),
    ProvedTwice(Name),
}

impl fmt::Display for Fault {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Invalid(name) => write!(formatter, "{name} has an invalid reduction!"),
            Self::Unfinished(name) => write!(formatter, "{name} can be further reduced!"),
            Self::Undecided(name, _) => write!(formatter, "{name} has an undecided reduction!"),
            Self::Unbound(name, variable) => write!(formatter, "{name} has an unbound variable {variable}"),
            Self::DefinedTwice(name) => write!(formatter, "Definition {name} has already been declared"),
            Self::ProvedTwice(name) => write!(formatter, "Evaluation {name} has already been declared"),
        }
    }
}

/// Everything that is wrong, one report for each proof at most. Each step has `budget`'s limits anew.
pub fn check_proofs(
    proofs: &[(Proof, ProofSpan)],
    definitions: &Definitions,
    budget: &Budget,
) -> Vec<Report> {
    let checker = Checker::new(definitions, &mut budget.renewed());
    proofs
        .iter()
        .filter_map(|(proof, spans)| match &checker {
            Ok(checker) => check_proof(checker, proof, spans, budget),
            Err(halt) => Some(undecided(proof, *halt, spans.name.clone())),
        })
        .collect()
}

fn undecided(proof: &Proof, halt: Halt, span: Range<usize>) -> Report {
    Report { fault: Fault::Undecided(proof.heading.name, halt), span, notes: Vec::new() }
}

/// The first wrong step or an unfinished end; or else the first undecided step.
fn check_proof(checker: &Checker, proof: &Proof, spans: &ProofSpan, budget: &Budget) -> Option<Report> {
    let (name, mut open) = (proof.heading.name, None);
    for ((from, step), span) in proof.terms().zip(&proof.steps).zip(&spans.steps) {
        let span = span.operator.clone();
        match checker.holds(from, step.operator, &step.term, &mut budget.renewed()) {
            Ok(true) => {}
            Ok(false) => {
                let notes = checker.explain(from, step.operator, &step.term, &mut budget.renewed());
                return Some(Report { fault: Fault::Invalid(name), span, notes });
            }
            Err(halt) => open = open.or(Some(undecided(proof, halt, span))),
        }
    }
    let (span, budget) = (spans.last_names.clone(), &mut budget.renewed());
    match checker.is_finished(proof.heading.claim, proof.last(), budget) {
        Ok(true) => open,
        Ok(false) => Some(Report {
            fault: Fault::Unfinished(name),
            span,
            notes: checker.explain_unfinished(proof.last(), budget),
        }),
        Err(halt) => open.or(Some(undecided(proof, halt, span))),
    }
}
