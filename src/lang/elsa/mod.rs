//! Elsa: proofs that one term reduces to another. `docs/elsa.md` describes the language.

mod declarations;
mod export;
mod mistake;
mod parse;
mod proof;
mod rewrite;
#[cfg(test)]
mod tests;

pub use export::{ExportError, export};
use parse::{parse_file, parse_name};
use proof::Script;

use super::proof::{Checker, Claim, Fault, Heading, Operator, Proof, Step};
use super::{Content, DefinitionStyle, Features, Hints, Item, Language, Program, Role, SaveError, Written};
use crate::calculus::substitute::fresh;
use crate::calculus::{Block, Budget, Definition, Definitions, Halt};
use crate::syntax::{Comments, Diagnostic, Notation, Origin};
use crate::term::{Name, NameSet, Term};

pub struct Elsa;

impl Language for Elsa {
    fn name(&self) -> &'static str {
        "elsa"
    }

    fn extension(&self) -> &'static str {
        "lc"
    }

    fn features(&self) -> Features {
        Features {
            definitions: DefinitionStyle::Ordered,
            derivations: true,
            proofs: true,
            ..Features::default()
        }
    }

    fn hints(&self) -> Hints {
        let prompt = "A term is reduced to its normal form.\n
  let name = term          Define a name
  eval name : term steps   Check a proof, which ends at an empty line";
        Hints { definition: "name = term", prompt, openers: &["let ", "eval ", "conf "], ..Hints::USUAL }
    }

    fn read(&self, text: &str, _: &Origin) -> Result<Program, Diagnostic> {
        let script = parse_file(text)?;
        let fault = declarations::declaration_fault(&script);
        let Script { mut document, proofs, spans, .. } = script;
        document.warnings.extend(fault.as_ref().map(|report| {
            Diagnostic::warning(report.span.clone(), format!("Elsa refuses this file: {}", report.fault))
        }));
        Ok(Program { proofs: proofs.into_iter().zip(spans).collect(), fault, ..Program::new(Self, document) })
    }

    fn write(&self, content: &Content, original: &str, budget: &mut Budget) -> Result<Written, SaveError> {
        let checker = Checker::new(&content.definitions, budget)?;
        let taken: NameSet = content.items.iter().filter_map(|item| Some(item.heading?.name)).collect();
        let mut proofs = Vec::new();
        for (index, item) in content.items.iter().enumerate() {
            proofs
                .push((item.heading.and(item.position), proof_of((index, item), &taken, &checker, budget)?));
        }
        SaveError::admit(proofs.iter().flat_map(|(_, proof)| proof.terms()))?;
        Ok(rewrite::rewrite(original, &content.definitions, &proofs)?.into())
    }

    fn is_evident_in(&self, text: &str) -> bool {
        parse_file(text).is_ok_and(|read| !read.proofs.is_empty() || !read.document.definitions.is_empty())
    }

    fn parse_term(&self, text: &str) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
        Ok((parse::parse_term(text)?, Vec::new()))
    }

    fn parse_name(&self, text: &str, _: Role) -> Result<Name, &'static str> {
        parse_name(text).ok_or("a name is a letter, and then letters, digits, _, # and primes")
    }

    fn parse_definitions(
        &self,
        text: &str,
        _: Block,
        _: u32,
    ) -> Result<(Vec<Definition>, Vec<Diagnostic>), Diagnostic> {
        Ok((parse::parse_entries(text)?, Vec::new()))
    }

    fn definitions_text(&self, definitions: &[Definition], _: Notation) -> String {
        definitions
            .iter()
            .map(|definition| rewrite::definition_text(definition, "\n"))
            .collect::<Vec<_>>()
            .join("\n")
    }

    fn notation(&self, _: Notation) -> Notation {
        Notation::Elsa
    }

    fn comments(&self) -> Comments {
        parse::COMMENTS
    }

    fn forbidden_definition(
        &self,
        definitions: &Definitions,
        from: usize,
    ) -> Option<(usize, Fault, &'static str)> {
        declarations::definition_fault(definitions, from)
    }
}

/// An item that didn't come from the file gets a name, and claims a normal form if it ends in one.
fn proof_of(
    (position, item): (usize, &Item),
    taken: &NameSet,
    checker: &Checker,
    budget: &mut Budget,
) -> Result<Proof, Halt> {
    let Item { heading, derivation, .. } = item;
    let mut steps = Vec::new();
    for (from, (taken, to)) in derivation.terms().zip(&derivation.steps) {
        steps.extend(checker.justify(from, *taken, to, budget)?);
    }
    let heading = match *heading {
        Some(heading) => heading,
        None => Heading {
            claim: if checker.is_normal(derivation.last(), budget)? { Claim::Eval } else { Claim::Conf },
            name: fresh(Name::new(&format!("proof_{}", position + 1)), |name| taken.contains(&name)),
        },
    };
    Ok(Proof { heading, start: derivation.start.clone(), steps })
}
