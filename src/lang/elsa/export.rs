//! Derivations from any file, as a text that Elsa accepts too.

use super::rewrite::{definition_text, proof_text};
use super::{Claim, Heading, Proof, Step, parse_name};
use crate::calculus::expand::expand;
use crate::calculus::substitute::fresh;
use crate::calculus::{Budget, Definition, Definitions, Halt};
use crate::lang::proof::{Checker, Derivation, Taken, retrace};
use crate::term::{Facts, Label, Name, NameMap, NameSet, Term};

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum ExportError {
    #[error("a term has a hole, which Elsa can't read")]
    Hole,
    #[error("\"{0}\" is recursive, which no definition of Elsa's can be")]
    Recursive(Name),
    #[error(
        "Elsa would not accept step {1} of {0}: it knows only α, β, η and definitions, and no module's rule"
    )]
    Unjustified(Name, usize),
    #[error("step {0} no longer holds, since a definition has changed: go back, and take it again")]
    Outdated(usize),
    #[error("Elsa has only the pure calculus, so only .lam and .lc files can be exported to it")]
    OtherLanguage,
    #[error("a term is too large for a graph")]
    TooLarge,
    #[error("a limit was reached")]
    Halted(Halt),
}

impl From<Halt> for ExportError {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

pub fn export(
    definitions: &Definitions,
    derivations: &[(Name, &Derivation)],
    budget: &mut Budget,
) -> Result<String, ExportError> {
    let terms = || derivations.iter().flat_map(|(_, derivation)| derivation.terms());
    budget.admit_terms(terms(), 1)?;
    let used = definitions.used_by(terms());
    let bodies = || used.iter().map(|&index| &definitions[index]);
    if let Some(recursive) = bodies().find(|definition| definition.block.is_recursive()) {
        return Err(ExportError::Recursive(recursive.name));
    }
    if terms().chain(bodies().map(|definition| &definition.body)).any(|term| term.has(Facts::HOLE)) {
        return Err(ExportError::Hole);
    }
    // Elsa's definitions are closed, and each has a name of its own. Others must be written out.
    let is_kept = used.iter().all(|&index| {
        let (Definition { name, body, .. }, visible) = (&definitions[index], definitions.visible_in(index));
        let is_closed = body.free_names().into_iter().all(|name| visible.resolve(name).is_some());
        is_closed && definitions.all().resolve(*name) == Some(index)
    });
    let kept = Definitions::new(bodies().filter(|_| is_kept).cloned().collect());
    let exporter = Exporter { source: definitions, checker: Checker::new(&kept, budget)?, is_kept };
    let proofs = derivations.iter().map(|&(name, derivation)| exporter.proof(name, derivation, budget));
    let note =
        "-- The definitions are written out: Elsa's must be closed, and each have a name of its own.\n";
    Ok(if is_kept { "" } else { note }.to_owned() + &text(&kept, &proofs.collect::<Result<Vec<_>, _>>()?))
}

struct Exporter<'a> {
    source: &'a Definitions,
    checker: Checker,
    is_kept: bool,
}

impl Exporter<'_> {
    fn as_exported(&self, term: &Term, budget: &mut Budget) -> Result<Term, Halt> {
        let term = if self.is_kept { term.clone() } else { expand(term, &self.source.all(), budget)? };
        budget.admit_term(&term).map(|()| term)
    }

    fn proof(&self, name: Name, derivation: &Derivation, budget: &mut Budget) -> Result<Proof, ExportError> {
        let heading = Heading { claim: Claim::Conf, name };
        let mut proof =
            Proof { heading, start: self.as_exported(&derivation.start, budget)?, steps: Vec::new() };
        for (number, (from, (taken, to))) in (1..).zip(derivation.terms().zip(&derivation.steps)) {
            let steps = self.steps(proof.last(), from, *taken, to, budget)?;
            if !self.checker.all_hold(proof.last(), &steps, budget)? {
                return Err(ExportError::Unjustified(name, number));
            }
            proof.steps.extend(steps);
        }
        if self.checker.is_normal(proof.last(), budget)? {
            proof.heading.claim = Claim::Eval;
        }
        Ok(proof)
    }

    /// `last` is `from` as it was exported.
    fn steps(
        &self,
        last: &Term,
        from: &Term,
        taken: Taken,
        to: &Term,
        budget: &mut Budget,
    ) -> Result<Vec<Step>, Halt> {
        let Taken::Pressed { focus, conversions } = taken else {
            return self.checker.justify(last, taken, &self.as_exported(to, budget)?, budget);
        };
        let way = retrace(from, focus, conversions, to, &self.source.all(), budget)?;
        let way = way.iter().map(|term| self.as_exported(term, budget)).collect::<Result<Vec<_>, _>>()?;
        self.checker.justify_way(last, &way, budget)
    }
}

fn text(definitions: &[Definition], proofs: &[Proof]) -> String {
    let terms =
        definitions.iter().map(|definition| &definition.body).chain(proofs.iter().flat_map(Proof::terms));
    let names = terms.flat_map(Term::labels).filter_map(Label::name);
    let declared = definitions.iter().map(|definition| definition.name);
    let legal = legal_names(declared.chain(proofs.iter().map(|proof| proof.heading.name)).chain(names));
    let name = |name: Name| legal.get(&name).copied().unwrap_or(name);
    let term = |term: &Term| if legal.is_empty() { term.clone() } else { term.with_names(name) };

    let definitions = definitions.iter().map(|old| {
        definition_text(&Definition { name: name(old.name), body: term(&old.body), ..*old }, "\n") + "\n"
    });
    let proofs = proofs.iter().map(|Proof { heading, start, steps }| {
        let steps = steps.iter().map(|step| Step { term: term(&step.term), ..*step }).collect();
        let heading = Heading { name: name(heading.name), ..*heading };
        proof_text(&Proof { heading, start: term(start), steps }, "\n") + "\n"
    });
    let parts = [definitions.collect::<String>()].into_iter().filter(|part| !part.is_empty()).chain(proofs);
    parts.collect::<Vec<_>>().join("\n")
}

/// A new name, unlike any other, for each that Elsa can't read.
fn legal_names(names: impl Iterator<Item = Name>) -> NameMap<Name> {
    let mut taken = NameSet::default();
    let distinct: Vec<Name> = names.filter(|&name| taken.insert(name)).collect();
    let is_legal = |name: Name| parse_name(name.as_str()) == Some(name);
    let mut legal = NameMap::default();
    for name in distinct.into_iter().filter(|&name| !is_legal(name)) {
        let keeps =
            |character: char| parse_name(&format!("x{character}")).is_some() && !character.is_whitespace();
        let rest: String = name.as_str().chars().map(|old| if keeps(old) { old } else { '_' }).collect();
        let stem = Some(Name::new(&rest))
            .filter(|&name| is_legal(name))
            .unwrap_or_else(|| Name::new(&format!("n{rest}")));
        let new = fresh(stem, |name| taken.contains(&name));
        taken.insert(new);
        legal.insert(name, new);
    }
    legal
}
