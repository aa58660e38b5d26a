//! Telling a file that is in another language from one with a mistake.

use super::{Language, Program};
use crate::syntax::{Diagnostic, Origin, Severity};

/// Only an error costs these further readings, but they should not make it slow.
const MOST_BYTES: usize = 1 << 20;

/// Reads a file whose language was taken from its name, and so may be the wrong one.
pub fn read_or_guess(language: &dyn Language, text: &str, origin: &Origin) -> Result<Program, Diagnostic> {
    language.read(text, origin).map_err(|error| with_guess(language, error, text))
}

/// The error, with the way out replaced if the whole text reads as something else.
pub(super) fn with_guess(language: &dyn Language, error: Diagnostic, text: &str) -> Diagnostic {
    if error.severity == Severity::Limit || text.len() > MOST_BYTES {
        return error;
    }
    match super::all().into_iter().find(|other| other.name() != language.name() && other.is_evident_in(text))
    {
        Some(other) => error.with_help(format!(
            "the file reads as {} (.{2}), not as {}: `lamenv run --lang {0}` runs it",
            other.name(),
            language.name(),
            other.extension()
        )),
        None if text.lines().any(|line| line.starts_with("> "))
            && text.lines().any(|line| line.starts_with([':', 't'])) =>
        {
            error.with_help("if the file is a demo, `lamenv demo FILE` plays it")
        }
        None => error,
    }
}
