//! Comments that were typed on screen. A term has no place for them, so they wait here for a save.

use serde::{Deserialize, Serialize};

use super::{DefinitionsPane, StepId, TermPane, Way};
use crate::term::Name;

#[derive(Clone, Serialize, Deserialize)]
pub struct Remark {
    /// The state that the text led to. The remark is undone with that.
    pub step: StepId,
    /// All that was typed, so that each comment can be put beside the same words.
    pub text: String,
    /// The definitions that the text has, if it is no term.
    pub names: Vec<String>,
    pub is_saved: bool,
}

impl TermPane {
    pub fn remarks_in_force(&self) -> impl Iterator<Item = &Remark> {
        let is_passed =
            |remark: &&Remark| self.history.walk(self.end(), Way::Back).any(|id| id == remark.step);
        self.remarks.iter().filter(is_passed)
    }
}

impl DefinitionsPane {
    /// Each with the names that its definitions have now.
    pub fn remarks_in_force(&self) -> impl Iterator<Item = (&Remark, Vec<Name>)> {
        self.remarks.iter().filter_map(|remark| {
            let mut names: Vec<Name> = remark.names.iter().map(|name| Name::new(name)).collect();
            for (way, splice) in self.history.route_from(remark.step, self.history.current()) {
                (way == Way::Forward).then_some(())?;
                let pairs = splice
                    .before
                    .iter()
                    .zip(&splice.after)
                    .filter(|_| splice.before.len() == splice.after.len());
                for (old, new) in pairs.filter(|(old, _)| splice.after.iter().all(|new| new.name != old.name))
                {
                    names.iter_mut().filter(|name| **name == old.name).for_each(|name| *name = new.name);
                }
            }
            Some((remark, names))
        })
    }
}
