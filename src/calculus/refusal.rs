//! Why a rule gave no result.

use super::Halt;
use crate::term::Name;

/// The paper's `otherwise` equations, each with its reason.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NotApplicable {
    NoLambda,
    NoRedex,
    NoDeltaRedex,
    BodyIsNoApplication,
    LastArgumentIsNot(Name),
    StillUsed(Name),
    /// α picks the first name that the body doesn't use, and that is the binder's own.
    Unused(Name),
    /// The strategy has no step left.
    Finished,
    NoDefinedName,
    NothingToFold,
    /// A module's action gives the focus back.
    Unchanged,
    /// A module's equations get no result, for the reason in this sentence.
    Stuck(Name),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Failure {
    NotApplicable(NotApplicable),
    Halted(Halt),
}

impl Failure {
    pub fn into_halt(self) -> Option<Halt> {
        if let Self::Halted(halt) = self { Some(halt) } else { None }
    }
}

impl From<NotApplicable> for Failure {
    fn from(reason: NotApplicable) -> Self {
        Self::NotApplicable(reason)
    }
}

impl From<Halt> for Failure {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}
