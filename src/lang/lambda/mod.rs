//! What only `.lam` has: a library to import from, literals, and the numeral systems that those stand in.

pub mod conjecture;
pub mod laws;
mod library;
pub mod reading;
pub mod survey;
mod system;
#[cfg(test)]
mod tests;

pub use library::{MODULES, Module, Standard, carried_over};
pub use system::{MOST_NODES, Operation, System};

use super::{Dialect, Program};
use crate::syntax::{Diagnostic, Flavour};

pub fn parse_file(text: &str) -> Result<Program, Diagnostic> {
    let document = Flavour::Pure.parse_file(text)?;
    let library = Some(Standard::of(&document.directives)?);
    let mut program = Program { dialect: Dialect::Lambda, document, library, proofs: Vec::new() };
    // No error, since the system's definitions may be removed on screen, and what is saved must open.
    if let Some((prefix, span)) = program.document.directives.system.clone()
        && let Err(error) = System::named(prefix.as_str(), &program.scope())
    {
        program
            .document
            .warnings
            .push(Diagnostic { help: error.help, ..Diagnostic::warning(span, error.message) });
    }
    Ok(program)
}
