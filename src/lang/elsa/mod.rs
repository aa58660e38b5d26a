//! Elsa: proofs that one term reduces to another. `docs/elsa.md` describes the language.

mod check;
mod explain;
mod export;
mod judge;
mod justify;
mod mistake;
mod note;
mod operator;
mod parse;
mod proof;
mod reach;
mod rewrite;
#[cfg(test)]
mod tests;

pub use check::{Fault, Report, check, check_proofs, declaration_fault, definition_fault};
pub use export::{Derivation, ExportError, export};
pub use judge::{Checker, STEP_TIME};
pub use justify::Taken;
pub use note::Note;
pub use operator::Operator;
pub use parse::{COMMENTS, parse_entries, parse_file, parse_name, parse_term};
pub use proof::{Claim, Heading, Proof, Script, Step};
pub use rewrite::{definition_text, proof_text, rewrite};
