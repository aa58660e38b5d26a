//! Text to terms (`read`), terms to text (`print`), and patching a file (`save`).
//! The files beside those folders serve all three.

mod comments;
mod diagnostic;
pub mod encoding;
mod origin;
pub mod print;
mod printable;
mod read;
mod save;
#[cfg(test)]
mod tests;

pub use comments::Comments;
pub use diagnostic::{Diagnostic, LineStarts, Lines, Remedy, Severity, sentence, suggestion};
pub use origin::{Access, Origin};
pub use print::{ALL_BRACKETS, Excerpt, Notation, Place, diagram, pieces, pretty, shaped, tree};
pub use printable::{Styled, may_be_unprintable, printable, printable_lines, xml_text};
pub use read::{
    BlockSpan, Convention, DefinitionSpan, Dialect, Directives, Document, Flavour, Source, StepSpans,
    StepText, early_use_warning, letters, padded_plain, upright, word_in,
};
pub use read::{applied, bits, lowering, memory, mistake, nesting};
pub use save::{Moved, Placed, blocks_to_string, patch, rewrite, unfaithful};
