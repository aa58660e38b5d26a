//! The panes as the file's new bytes, which are sure to open again.

use std::sync::Arc;

use crate::calculus::Budget;
use crate::editor::PaneId;
use crate::editor::{OpenFile, Refusal, TermPane, Workbook};
use crate::lang::proof::Checker;
use crate::lang::proof::Derivation;
use crate::lang::remarks::{Subject, with_remarks};
use crate::lang::{Content, Item, SaveError, Written};
use crate::syntax::encoding::{Encoding, MOST_BYTES};
use crate::syntax::{Notation, Origin, Severity};

pub struct Rendered {
    pub bytes: Vec<u8>,
    pub text: Arc<str>,
    /// The pane of each term in the text.
    pub held: Vec<PaneId>,
    pub encoding: Encoding,
    /// Why the file may not do what the screen does.
    pub warning: Option<String>,
}

pub fn render(
    file: &OpenFile,
    destination: Origin,
    workbook: &Workbook,
    notation: Notation,
    budget: &mut Budget,
) -> Result<Rendered, SaveError> {
    let features = file.language.features();
    let mut panes: Vec<&TermPane> = workbook.filled_panes().collect();
    // The file's own proofs keep their order, and new ones come after them.
    if features.proofs {
        panes.sort_by_key(|pane| pane.position.filter(|_| pane.proof.is_some()).unwrap_or(usize::MAX));
    }
    let mut items = Vec::new();
    for pane in &panes {
        let (derivation, lines) = match (features.proofs, features.derivations) {
            (true, _) => (pane.derivation(&pane.line()), Vec::new()),
            (false, true) => {
                let (question, steps) = pane.made(&pane.line());
                let checker = Checker::for_workbook(workbook.definitions.all().with_system(pane.system));
                let lines = checker.lines_for(&question, &steps, budget)?;
                (Derivation::new(question), lines)
            }
            (false, false) => (Derivation::new(pane.question()), Vec::new()),
        };
        let (heading, system) = (pane.proof.as_ref().map(|proof| proof.heading), pane.system);
        items.push(Item { position: pane.position, heading, derivation, lines, system });
    }
    let content = Content {
        definitions: workbook.definitions.list.clone(),
        items,
        notation: if file.encoding.encode("λ").is_none() { Notation::Ascii } else { notation.plain() },
        origin: file.origin(),
        destination,
        opened: file.document.clone(),
    };
    let bodies = content.definitions.iter().map(|definition| &definition.body);
    let steps = content.items.iter().flat_map(|item| &item.lines).filter_map(|line| line.term.as_ref());
    SaveError::admit(
        bodies.chain(content.items.iter().flat_map(|item| item.derivation.terms())).chain(steps),
    )?;
    let Written { text, warning } = file.language.write(&content, &file.text, budget)?;
    let of_terms = panes.iter().enumerate().flat_map(|(position, pane)| {
        pane.remarks_in_force().map(move |remark| (Subject::Term(position), &*remark.text))
    });
    let of_definitions =
        workbook.definitions.remarks_in_force().map(|(own, names)| (Subject::Definitions(names), &*own.text));
    let remarks: Vec<_> = of_terms.chain(of_definitions).collect();
    let text = with_remarks(text, &remarks, &*file.language, &content.destination);
    let is_stale = |pane: &TermPane| workbook.saves_steps && pane.first_outdated_step().is_some();
    let warning = warning.or(workbook.panes.iter().position(is_stale).map(|index| {
        format!("Pane {} has outdated steps, which `lamenv check` will call wrong.", index + 1)
    }));
    let (bytes, encoding) = file
        .encoding
        .encode(&text)
        .map_or_else(|| (text.clone().into_bytes(), Encoding::Utf8), |bytes| (bytes, file.encoding));
    if bytes.len() > MOST_BYTES {
        Err(SaveError::TooLarge)
    } else {
        Ok(Rendered {
            bytes,
            text: text.into(),
            held: panes.iter().map(|pane| pane.id).collect(),
            encoding,
            warning,
        })
    }
}

impl From<SaveError> for Refusal {
    fn from(error: SaveError) -> Self {
        let cause = match error {
            SaveError::TooLarge => "a term is too large for the limit of 64 MiB".to_owned(),
            SaveError::Text(error) if error.severity == Severity::Limit => error.message,
            SaveError::Text(error) => return Self::new(format!("Not saved. {}", error.sentence())),
            SaveError::Halted(halt) => return halt.into(),
        };
        Self::new(format!(
            "Not saved: {cause}, so the file would not open again. Undo the step that made it, or close its pane."
        ))
    }
}
