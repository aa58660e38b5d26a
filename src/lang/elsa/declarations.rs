//! What Elsa demands of a file's definitions and names.

use std::ops::Range;

use super::Script;
use crate::calculus::{Definition, Definitions};
use crate::lang::proof::{Fault, Note, Report};
use crate::syntax::Document;
use crate::term::{NameSet, Token};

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
