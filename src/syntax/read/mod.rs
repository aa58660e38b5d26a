//! Text to terms: the `.lam` parser, and the parts that every language's parser uses.
//!
//! `.lam` text passes through `source`, `spellings` and `omissions`, which fold other people's
//! notations into ours, then through the grammar, and `parse` lowers that to terms.

pub mod applied;
pub mod bits;
mod dialect;
pub(super) mod document;
pub mod lowering;
pub mod memory;
pub mod mistake;
pub mod nesting;
mod omissions;
mod parse;
mod shortcut;
mod source;
mod spellings;
#[cfg(test)]
mod tests;
mod tokens;
mod variables;

pub use applied::Flavour;
pub use dialect::{Convention, Dialect};
pub use document::{BlockSpan, DefinitionSpan, Directives, Document, StepSpans, StepText, early_use_warning};
pub use source::{Source, padded_plain, upright};
pub use tokens::word_in;
pub use variables::letters;
