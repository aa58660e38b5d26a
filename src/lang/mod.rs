//! The languages. Each is a front end on the one core: a grammar, a lowering, and what only it has.

pub mod alce;
mod delta;
mod dialect;
pub mod elsa;
mod guess;
pub mod lambda;
pub mod lci;
pub mod stuck;

use std::path::Path;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use self::dialect::{Dialect, Role};
use crate::calculus::{Library, Order, Scope, Strategy};
use crate::syntax::{Diagnostic, Document, Flavour, Origin};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Language {
    #[default]
    Lambda,
    Elsa,
    Lci,
    Alce,
    Delta,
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
    pub const ALL: [Self; 5] = [Self::Lambda, Self::Elsa, Self::Lci, Self::Alce, Self::Delta];

    pub fn name(self) -> &'static str {
        match self {
            Self::Lambda => "lambda",
            Self::Elsa => "elsa",
            Self::Lci => "lci",
            Self::Alce => "alce",
            Self::Delta => "delta",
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

    /// Whether it has literals and primitives.
    pub fn is_applied(self) -> bool {
        matches!(self, Self::Alce | Self::Delta)
    }

    pub fn usual_strategy(self) -> Strategy {
        let order = match self {
            Self::Alce => Order::CallByValue,
            Self::Delta => Order::WeakNormal,
            _ => Order::Normal,
        };
        Strategy { order, eta: false }
    }

    /// What a strategy's name means here, or why it can't be used.
    pub fn meaning_of(self, strategy: Strategy) -> Result<Strategy, &'static str> {
        let order = if self.is_applied() && strategy.order == Order::CallByName {
            Order::WeakNormal
        } else {
            strategy.order
        };
        if self == Self::Alce && (strategy.eta || !matches!(order, Order::WeakNormal | Order::CallByValue)) {
            return Err("ALCE has effects, so its strategies are only call-by-value and call-by-name");
        }
        Ok(Strategy { order, ..strategy })
    }

    pub fn parse_file(self, text: &str, origin: &Origin) -> Result<Program, Diagnostic> {
        self.read(text, origin).map_err(|error| self.with_guess(error, text))
    }

    /// The same for a text that is known to be in this language.
    pub fn read(self, text: &str, origin: &Origin) -> Result<Program, Diagnostic> {
        let plain = |dialect, document: Result<_, _>| {
            document.map(|document| Program { dialect, document, ..Program::default() })
        };
        match self {
            Self::Lambda => lambda::parse_file(text),
            Self::Delta => plain(Dialect::Delta, Flavour::Applied.parse_file(text)),
            Self::Alce => plain(Dialect::Alce, alce::parse_file(text)),
            Self::Elsa => {
                let script = elsa::parse_file(text)?;
                let fault = elsa::declaration_fault(&script);
                let mut document = script.document;
                document.warnings.extend(fault.map(|report| {
                    Diagnostic::warning(report.span, format!("Elsa refuses this file: {}", report.fault))
                }));
                Ok(Program { dialect: Dialect::Elsa, document, library: None, proofs: script.proofs })
            }
            Self::Lci => lci::parse_file(text, origin),
        }
    }
}
