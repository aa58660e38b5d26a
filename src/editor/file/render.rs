//! The panes as the file's new bytes, which are sure to open again.

use crate::calculus::Budget;
use crate::editor::{OpenFile, Refusal, TermPane, Workbook};
use crate::lang::proof::Derivation;
use crate::lang::{Content, Item, SaveError, Written};
use crate::syntax::encoding::{Encoding, MOST_BYTES};
use crate::syntax::{Notation, Severity};

pub struct Rendered {
    pub bytes: Vec<u8>,
    pub encoding: Encoding,
    /// Why the file may not do what the screen does.
    pub warning: Option<String>,
}

pub fn render(
    file: &OpenFile,
    workbook: &Workbook,
    notation: Notation,
    budget: &mut Budget,
) -> Result<Rendered, SaveError> {
    let item = |pane: &TermPane| Item {
        position: pane.id.0 as usize,
        heading: pane.proof.as_ref().map(|proof| proof.heading),
        derivation: match file.language.features().proofs {
            true => pane.derivation(&pane.line()),
            false => Derivation::new(pane.zipper.root()),
        },
    };
    let content = Content {
        definitions: workbook.definitions.list.clone(),
        items: workbook.filled_panes().map(item).collect(),
        notation: if file.encoding == Encoding::Windows1252 { Notation::Ascii } else { notation.plain() },
        origin: file.origin(),
    };
    let bodies = content.definitions.iter().map(|definition| &definition.body);
    SaveError::admit(bodies.chain(content.items.iter().flat_map(|item| item.derivation.terms())))?;
    let Written { text, warning } = file.language.write(&content, &file.text, budget)?;
    let (bytes, encoding) = file
        .encoding
        .encode(&text)
        .map_or_else(|| (text.into_bytes(), Encoding::Utf8), |bytes| (bytes, file.encoding));
    if bytes.len() > MOST_BYTES {
        Err(SaveError::TooLarge)
    } else {
        Ok(Rendered { bytes, encoding, warning })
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
