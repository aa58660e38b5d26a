//! Text to terms: the `.lam` parser, and the parts that every language's parser uses.

pub mod applied;
pub(super) mod document;
pub mod lowering;
mod memory_check;
pub mod mistake;
pub mod nesting;
mod parse;
mod source;

pub use applied::Flavour;
pub use document::{DefinitionSpan, Directives, Document, StepSpans, StepText, early_use_warning};
pub use source::{Source, padded_plain};
