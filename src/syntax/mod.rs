//! Text to terms and back: decoding, parsing, printing, and messages about text.

mod changes;
mod diagnostic;
mod document;
pub mod encoding;
mod excerpt;
mod mistake;
pub mod nesting;
mod notation;
mod parse;
mod patch;
mod pieces;
pub mod pretty;
pub mod print;
mod rewrite;
mod source;
#[cfg(test)]
mod tests;

pub use diagnostic::{Diagnostic, Severity, printable, sentence, suggestion};
pub use document::{Document, early_use_warning};
pub use excerpt::{Excerpt, Place};
pub use notation::Notation;
pub use parse::{parse_entries, parse_file, parse_name, parse_term};
pub use rewrite::{blocks_to_string, rewrite};
pub use source::Source;
