//! The languages. Each is a front end on the one core: a grammar, a lowering, and what only it has.

pub mod elsa;

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::calculus::{Block, Definition};
use crate::syntax::{self, Diagnostic, Document, Notation};
use crate::term::{Name, Term};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Language {
    #[default]
    Lambda,
    Elsa,
}

/// What a file of any language holds.
#[derive(Default)]
pub struct Program {
    pub document: Document,
    /// In Elsa, the proof that starts from each term.
    pub proofs: Vec<elsa::Proof>,
}

impl Language {
    pub const ALL: [Self; 2] = [Self::Lambda, Self::Elsa];

    pub fn name(self) -> &'static str {
        match self {
            Self::Lambda => "lambda",
            Self::Elsa => "elsa",
        }
    }

    pub fn extension(self) -> &'static str {
        match self {
            Self::Lambda => "lam",
            Self::Elsa => "lc",
        }
    }

    /// By its extension; any other file is in the default language.
    pub fn of(path: &Path) -> Self {
        let fits = |language: &Self| {
            path.extension().is_some_and(|own| own.eq_ignore_ascii_case(language.extension()))
        };
        Self::ALL.into_iter().find(fits).unwrap_or_default()
    }

    /// How its terms are shown, if that isn't up to the layout.
    pub fn notation(self) -> Option<Notation> {
        match self {
            Self::Lambda => None,
            Self::Elsa => Some(Notation::Elsa),
        }
    }

    pub fn parse_file(self, text: &str) -> Result<Program, Diagnostic> {
        match self {
            Self::Lambda => Ok(Program { document: syntax::parse_file(text)?, ..Program::default() }),
            Self::Elsa => {
                let script = elsa::parse_file(text)?;
                let fault = elsa::declaration_fault(&script);
                let mut document = script.document;
                document
                    .warnings
                    .extend(fault.map(|report| Diagnostic::warning(report.span, report.fault.to_string())));
                Ok(Program { document, proofs: script.proofs })
            }
        }
    }

    /// A single term, and the warnings about it.
    pub fn parse_term(self, text: &str) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
        match self {
            Self::Lambda => syntax::parse_term(text),
            Self::Elsa => Ok((elsa::parse_term(text)?, Vec::new())),
        }
    }

    /// Definitions as they are typed on screen. Those outside any block go into `loose`,
    /// and blocks are numbered from `first_block`.
    pub fn parse_entries(
        self,
        text: &str,
        loose: Block,
        first_block: u32,
    ) -> Result<Vec<Definition>, Diagnostic> {
        let in_loose = |definition| Definition { block: loose, ..definition };
        match self {
            Self::Lambda => Ok(syntax::parse_entries(text, loose, first_block)?.definitions.to_vec()),
            Self::Elsa => Ok(elsa::parse_entries(text)?.into_iter().map(in_loose).collect()),
        }
    }

    /// What [`Language::parse_entries`] reads as these definitions.
    pub fn entries_text(self, definitions: &[Definition], notation: Notation) -> String {
        let lines = |text_of: fn(&Definition, &str) -> String| {
            definitions.iter().map(|definition| text_of(definition, "\n")).collect::<Vec<_>>().join("\n")
        };
        match self {
            Self::Lambda => syntax::blocks_to_string(definitions, notation),
            Self::Elsa => lines(elsa::definition_text),
        }
    }

    pub fn parse_name(self, text: &str) -> Result<Name, Diagnostic> {
        let (name, rule) = match self {
            Self::Lambda => {
                (syntax::parse_name(text), "a name has letters, digits, _, primes and inner hyphens")
            }
            Self::Elsa => {
                (elsa::parse_name(text), "a name is a letter, and then letters, digits, _, # and primes")
            }
        };
        name.ok_or_else(|| {
            let problem = match text.trim() {
                "" => "a name is needed".to_owned(),
                text => format!("\"{text}\" can't be a name"),
            };
            Diagnostic::error(0..text.len(), problem).with_help(rule)
        })
    }
}
