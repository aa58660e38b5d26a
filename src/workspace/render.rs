//! The panes as the file's new bytes, which are sure to open again.

use super::{OpenFile, Refusal, TermPane};
use crate::calculus::substitute::fresh;
use crate::calculus::{Budget, Definitions, Halt};
use crate::lang::elsa::{self, Checker, Claim, Heading, Proof};
use crate::lang::{Dialect, alce, lci};
use crate::syntax::encoding::{Encoding, MOST_BYTES};
use crate::syntax::{Flavour, Notation, Placed, Severity, rewrite};
use crate::term::{Name, Term};

pub(super) struct Rendered {
    pub bytes: Vec<u8>,
    pub encoding: Encoding,
    /// Why the file may not do what the screen does.
    pub warning: Option<String>,
}

fn refuse(cause: &str) -> Refusal {
    Refusal::new(format!(
        "Not saved: {cause}, so the file would not open again. Undo the step that made it, or close its pane."
    ))
}

fn too_large() -> Refusal {
    refuse("a term is too large for the limit of 64 MiB")
}

fn admit<'a>(definitions: &'a Definitions, terms: impl Iterator<Item = &'a Term>) -> Result<(), Refusal> {
    let all = definitions.iter().map(|definition| &definition.body).chain(terms);
    let bytes = all.map(|term| term.spelled_bytes(1).saturating_add(term.size().into()));
    if bytes.fold(0, u64::saturating_add) > MOST_BYTES as u64 { Err(too_large()) } else { Ok(()) }
}

pub(super) fn render(
    file: &OpenFile,
    definitions: &Definitions,
    panes: &[TermPane],
    notation: Notation,
    budget: &mut Budget,
) -> Result<Rendered, Refusal> {
    // A pane that came from the file has its term's position as its id.
    let terms: Vec<Placed> =
        panes.iter().map(|pane| Placed { origin: pane.id as usize, term: pane.zipper.root() }).collect();
    admit(definitions, terms.iter().map(|placed| &placed.term))?;
    let notation = if file.encoding == Encoding::Windows1252 { Notation::Ascii } else { notation };
    let in_flavour = |flavour| {
        rewrite((&file.text, flavour), definitions, &terms, notation, |plain| file.dialect.notation(plain))
    };
    let text = match file.dialect {
        Dialect::Lci(operators) => lci::rewrite((&file.text, &file.origin()), definitions, &terms, operators),
        Dialect::Lambda => in_flavour(Flavour::Pure),
        Dialect::Delta => in_flavour(Flavour::Applied),
        Dialect::Alce => alce::rewrite(&file.text, &terms),
        Dialect::Elsa => {
            let proofs = proofs(definitions, panes, budget)?;
            admit(definitions, proofs.iter().flat_map(|(_, proof)| proof.terms()))?;
            elsa::rewrite(&file.text, definitions, &proofs)
        }
    };
    let text = text.map_err(|error| match error.severity {
        Severity::Limit => refuse(&error.message),
        _ => Refusal::new(format!("Not saved. {}", error.sentence())),
    })?;
    let warning = matches!(file.dialect, Dialect::Lci(_))
        .then(|| lci::parse_file(&text, &file.origin()).ok()?.document.warning_in_words(&text))
        .flatten();
    let (bytes, encoding) = file
        .encoding
        .encode(&text)
        .map_or_else(|| (text.into_bytes(), Encoding::Utf8), |bytes| (bytes, file.encoding));
    if bytes.len() > MOST_BYTES { Err(too_large()) } else { Ok(Rendered { bytes, encoding, warning }) }
}

/// A pane that didn't come from the file becomes a new proof.
fn proofs(
    definitions: &Definitions,
    panes: &[TermPane],
    budget: &mut Budget,
) -> Result<Vec<(Option<usize>, Proof)>, Halt> {
    let checker = Checker::new(definitions, budget)?;
    let is_taken =
        |name| panes.iter().filter_map(|pane| pane.proof.as_ref()).any(|proof| proof.heading.name == name);
    let mut proofs = Vec::new();
    for pane in panes {
        let own = pane.proof.as_ref().map(|proof| proof.heading);
        let name = own.map_or_else(
            || fresh(Name::new(&format!("proof_{}", u64::from(pane.id) + 1)), is_taken),
            |own| own.name,
        );
        let (derivation, mut steps) = (pane.derivation(name, &pane.line()), Vec::new());
        for (from, (taken, to)) in derivation.terms().zip(&derivation.steps) {
            steps.extend(checker.justify(from, *taken, to, budget)?);
        }
        let claim = if checker.is_normal(&pane.zipper.root(), budget)? { Claim::Eval } else { Claim::Conf };
        let proof = Proof { heading: own.unwrap_or(Heading { claim, name }), start: derivation.start, steps };
        proofs.push((own.map(|_| pane.id as usize), proof));
    }
    Ok(proofs)
}

#[cfg(any(test, fuzzing))]
impl super::Workspace {
    /// Why a save would be refused for want of a text that reads back, if it would.
    pub fn unsavable(&self) -> Option<String> {
        let panes: Vec<TermPane> = self.work.filled_panes().cloned().collect();
        let rendered = render(
            &self.file,
            &self.work.definitions.list,
            &panes,
            self.notation.plain(),
            &mut Budget::new(self.limits),
        );
        rendered.err().map(|refusal| refusal.text).filter(|text| text.contains("read back"))
    }
}
