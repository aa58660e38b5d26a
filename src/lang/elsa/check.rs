//! A whole file's verdict, with Elsa's words and places for what is wrong.

use std::fmt;
use std::ops::Range;

use super::proof::ProofSpan;
use super::{Checker, Note, Proof, Script};
use crate::calculus::{Budget, Definition, Definitions, Halt};
use crate::syntax::Document;
use crate::term::{Name, NameSet, Token};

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
pub fn check(script: &Script, budget: &Budget) -> Vec<Report> {
    declaration_fault(script)
        .map_or_else(|| check_proofs(script, &script.document.definitions, budget), |report| vec![report])
}

/// The same for the proofs alone, under these definitions.
pub fn check_proofs(script: &Script, definitions: &Definitions, budget: &Budget) -> Vec<Report> {
    let checker = Checker::new(definitions, &mut budget.renewed());
    let proofs = script.proofs.iter().zip(&script.spans);
    proofs
        .filter_map(|(proof, spans)| match &checker {
            Ok(checker) => check_proof(checker, proof, spans, budget),
            Err(halt) => Some(undecided(proof, *halt, spans.name.clone())),
        })
        .collect()
}

const RENAME: &str = "Give one of the two another name.";

/// The first definition that leaves the proofs without a meaning: its position, its fault and the way out.
/// Those before `from` are known to be sound.
pub fn definition_fault(definitions: &Definitions, from: usize) -> Option<(usize, Fault, &'static str)> {
    definitions.iter().enumerate().skip(from).find_map(|(index, Definition { name, body, .. })| {
        let earlier = definitions.visible_in(index);
        if earlier.resolve(*name).is_some() {
            return Some((index, Fault::DefinedTwice(*name), RENAME));
        }
        let variable = body.tokens().find_map(|token| match token {
            Token::Free(variable) if earlier.resolve(variable).is_none() => Some(variable),
            _ => None,
        })?;
        let advice = match definitions.all().resolve(variable) {
            _ if variable == *name => {
                "A definition can't use itself; recursion needs a fixed-point combinator."
            }
            Some(_) => "A definition can use only those that come before it.",
            None => "A definition must bind each of its variables with a lambda.",
        };
        Some((index, Fault::Unbound(*name, variable), advice))
    })
}

/// The same with its place, or else a proof's name that is used twice.
pub fn declaration_fault(script: &Script) -> Option<Report> {
    let report = |fault, span: &Range<usize>, advice| Report {
        fault,
        span: span.clone(),
        notes: vec![Note::words(advice)],
    };
    let Document { definitions, outline, .. } = &script.document;
    if let Some((index, fault, advice)) = definition_fault(definitions, 0) {
        let variables = definitions[index]
            .body
            .tokens()
            .filter(|token| matches!(token, Token::Bound(_) | Token::Free(_)));
        let is_at_fault =
            |token: Token<'_>| matches!(fault, Fault::Unbound(_, name) if token == Token::Free(name));
        let variable = variables.zip(&script.variables[index]).find(|&(token, _)| is_at_fault(token));
        return Some(report(
            fault,
            variable.map_or(&outline.definitions[index].name, |(_, span)| span),
            advice,
        ));
    }
    let mut known = NameSet::default();
    let (proof, spans) =
        script.proofs.iter().zip(&script.spans).find(|(proof, _)| !known.insert(proof.heading.name))?;
    Some(report(Fault::ProvedTwice(proof.heading.name), &spans.name, RENAME))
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
