//! The languages. Each is a front end on the one core: a grammar, a lowering, and what only it has.

mod dialect;
pub mod elsa;
pub mod lci;

use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use self::dialect::{Dialect, Role};
use crate::calculus::{Library, Scope};
use crate::syntax::{self, Diagnostic, Document};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Language {
    #[default]
    Lambda,
    Elsa,
    Lci,
}

/// What a file of any language holds.
#[derive(Default)]
pub struct Program {
    pub dialect: Dialect,
    pub document: Document,
    pub library: Option<Arc<dyn Library>>,
    /// In Elsa, the proof that starts from each term.
    pub proofs: Vec<elsa::Proof>,
}

impl Program {
    pub fn scope(&self) -> Scope {
        self.document.definitions.all().with_library(self.library.clone())
    }
}

impl Language {
    pub const ALL: [Self; 3] = [Self::Lambda, Self::Elsa, Self::Lci];

    pub fn name(self) -> &'static str {
        match self {
            Self::Lambda => "lambda",
            Self::Elsa => "elsa",
            Self::Lci => "lci",
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Lambda => "lam",
            Self::Elsa => "lc",
            other => other.name(),
        }
    }

    /// By its extension; any other file is in the default language.
    pub fn of(path: &Path) -> Self {
        let fits = |language: &Self| {
            path.extension().is_some_and(|own| own.eq_ignore_ascii_case(language.extension()))
        };
        Self::ALL.into_iter().find(fits).unwrap_or_default()
    }

    /// The path is where a text looks for the files that it names.
    pub fn parse_file(self, text: &str, path: Option<&Path>) -> Result<Program, Diagnostic> {
        match self {
            Self::Lambda => Ok(Program { document: syntax::parse_file(text)?, ..Program::default() }),
            Self::Elsa => {
                let script = elsa::parse_file(text)?;
                let fault = elsa::declaration_fault(&script);
                let mut document = script.document;
                document
                    .warnings
                    .extend(fault.map(|report| Diagnostic::warning(report.span, report.fault.to_string())));
                Ok(Program { dialect: Dialect::Elsa, document, library: None, proofs: script.proofs })
            }
            Self::Lci => lci::parse_file(text, path),
        }
    }
}
