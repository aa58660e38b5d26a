//! Text to terms and back: decoding, parsing, printing, and messages about text.

pub mod applied;
mod bracketed;
mod changes;
mod comments;
mod diagnostic;
pub mod diagram;
mod document;
pub mod encoding;
mod excerpt;
pub mod lowering;
pub mod mistake;
pub mod nesting;
mod notation;
mod origin;
mod parse;
pub mod patch;
mod patch_list;
pub mod pieces;
pub mod pretty;
pub mod print;
mod printable;
mod respell;
mod rewrite;
mod room;
pub mod shaped;
mod source;
#[cfg(test)]
mod tests;
pub mod tree;

pub use applied::Flavour;
pub use bracketed::ALL_BRACKETS;
pub use comments::Comments;
pub use diagnostic::{Diagnostic, Lines, Severity, sentence, suggestion};
pub use document::{DefinitionSpan, Directives, Document, early_use_warning};
pub use excerpt::{Excerpt, Place};
pub use notation::Notation;
pub use origin::{Access, Origin};
pub use patch_list::{Moved, Placed};
pub use printable::{Styled, may_be_unprintable, printable, printable_lines, xml_text};
pub use rewrite::{blocks_to_string, rewrite, unfaithful};
pub use source::{Source, padded_plain};
