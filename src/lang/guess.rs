//! Telling a file that is in another language from one with a mistake.

use super::{Language, alce, elsa, lci};
use crate::syntax::{Diagnostic, Flavour, Severity};
use crate::term::Facts;

/// Only an error costs these further readings, but they should not make it slow.
const MOST_BYTES: usize = 1 << 20;

impl Language {
    /// The error, with the way out replaced if the whole text reads as something else.
    pub fn with_guess(self, error: Diagnostic, text: &str) -> Diagnostic {
        if error.severity == Severity::Limit || text.len() > MOST_BYTES {
            return error;
        }
        match Self::ALL.into_iter().find(|&other| other != self && other.is_evident_in(text)) {
            Some(other) => error.with_help(format!(
                "the file reads as {} (.{2}), not as {}: `lamenv run --lang {0}` runs it",
                other.name(),
                self.name(),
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

    /// Whether the text is right in this language, and has something that is typical of it.
    fn is_evident_in(self, text: &str) -> bool {
        match self {
            Self::Lambda => Flavour::Pure
                .parse_file(text)
                .is_ok_and(|read| !read.definitions.is_empty() || !read.terms.is_empty()),
            Self::Elsa => elsa::parse_file(text)
                .is_ok_and(|read| !read.proofs.is_empty() || !read.document.definitions.is_empty()),
            Self::Lci => {
                let has_query = text.lines().any(|line| line.starts_with("? "));
                lci::parse_commands(text)
                    .is_ok_and(|commands| has_query || commands.iter().any(|command| command.alias.is_some()))
            }
            Self::Alce => text.contains(['@', '!', '$', '+', '*', ':']) && alce::parse_file(text).is_ok(),
            Self::Delta if text.contains("(numerals ") || text.contains("(import ") => false,
            Self::Delta => Flavour::Applied.parse_file(text).is_ok_and(|read| {
                read.definitions
                    .iter()
                    .map(|definition| &definition.body)
                    .chain(&read.terms)
                    .any(|term| term.has(Facts::CONSTANT))
            }),
        }
    }
}
