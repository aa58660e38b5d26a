//! The pane that shows the module which defines the language. Its edits are steps of the definitions' history.

use std::ops::Range;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::Workbook;
use super::definitions_pane::Splice;
use crate::lang::{Rule, Rules};
use crate::spec::{Edits, Source};

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct SourcePane {
    pub is_shown: bool,
    /// Which of the module's texts is shown, and the line in focus.
    pub text: usize,
    pub line: usize,
    /// The texts that have ever been edited here.
    pub edits: Vec<Edit>,
    /// The equation that took the current step: its hash, its text and its lines.
    #[serde(skip)]
    pub fired: Option<(u64, usize, Range<usize>)>,
}

#[derive(Clone, Serialize, Deserialize)]
pub struct Edit {
    /// That of its [`Source`].
    pub name: String,
    pub text: Arc<str>,
    /// What the file had when it was last read or written.
    pub seen: Arc<str>,
}

/// A step that changes one text: its name, and what it is before and after.
pub type Retyping = (String, [Arc<str>; 2]);

impl SourcePane {
    pub fn texts(&self) -> Edits {
        self.edits.iter().map(|edit| (edit.name.clone(), edit.text.clone())).collect()
    }

    pub fn unsaved(&self) -> impl Iterator<Item = &Edit> {
        self.edits.iter().filter(|edit| edit.text != edit.seen)
    }

    pub fn edit_of(&mut self, name: &str) -> Option<&mut Edit> {
        self.edits.iter_mut().find(|edit| edit.name == name)
    }
}

impl Workbook {
    pub fn retype(&mut self, source: &Source, text: Arc<str>, rule: Rule) {
        let Source { name, stored, .. } = source.clone();
        if self.source.edit_of(&name).is_none() {
            self.source.edits.push(Edit { name: name.clone(), text: stored.clone(), seen: stored });
        }
        let old = std::mem::replace(
            &mut self.source.edit_of(&name).expect("it was added above").text,
            text.clone(),
        );
        if old != text {
            let nothing = Splice::between(&[], &[], Rules::one(rule), (None, None));
            self.definitions.history.record(Splice { source: Some((name, [old, text])), ..nothing });
        }
    }

    /// Notes that the history is at a state that the disk has, if it is.
    pub fn note_sources_saved(&mut self) {
        self.saved.definitions =
            self.source.unsaved().next().is_none().then_some(self.definitions.history.current());
    }
}
