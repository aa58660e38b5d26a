//! Names that mean something without being among the user's definitions: a prelude's, and literals.

use super::Scope;
use crate::term::{Name, Term};

/// Its names are unfolded late, as `letrec` names are, and the user's own definitions come first.
pub trait Library: Send + Sync {
    /// Whether the name can't be a variable, so that it is an error to reach it undefined.
    fn claims(&self, name: Name) -> bool;

    /// Whether it has a meaning. This is quick.
    fn defines(&self, name: Name) -> bool;

    fn meaning(&self, name: Name, scope: &Scope) -> Option<Term>;

    /// Those that are worth offering to someone who types.
    fn names(&self) -> Vec<Name>;
}
