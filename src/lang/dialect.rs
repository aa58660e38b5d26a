//! A language as one file speaks it: how to read and write the parts that are typed on screen.

use super::{Language, alce, delta, elsa, lci};
use crate::calculus::{Block, Definition};
use crate::syntax::{self, Comments, Diagnostic, Flavour, Notation};
use crate::term::{Name, Term};

#[derive(Clone, Copy, Default)]
pub enum Dialect {
    #[default]
    Lambda,
    Elsa,
    Lci(&'static lci::Operators),
    Alce,
    Delta,
}

impl Dialect {
    pub fn language(self) -> Language {
        match self {
            Self::Lambda => Language::Lambda,
            Self::Elsa => Language::Elsa,
            Self::Lci(_) => Language::Lci,
            Self::Alce => Language::Alce,
            Self::Delta => Language::Delta,
        }
    }

    /// Its own way to write a term, with the lambdas of `plain` if it has a choice.
    pub fn notation(self, plain: Notation) -> Notation {
        match self {
            Self::Lambda => plain,
            Self::Elsa => Notation::Elsa,
            Self::Lci(operators) => Notation::Shaped(operators),
            Self::Alce => alce::NOTATION,
            Self::Delta => delta::notation(plain),
        }
    }

    fn flavour(self) -> Flavour {
        if matches!(self, Self::Delta) { Flavour::Applied } else { Flavour::Pure }
    }

    pub fn comments(self) -> Comments {
        match self {
            Self::Lambda | Self::Delta => Comments::LAM,
            Self::Elsa => elsa::COMMENTS,
            Self::Lci(_) => lci::COMMENTS,
            Self::Alce => alce::COMMENTS,
        }
    }

    /// The one block that all its definitions stand in, if it has no others.
    pub fn only_block(self) -> Option<Block> {
        match self {
            Self::Lambda | Self::Delta | Self::Alce => None,
            Self::Elsa => Some(Block::Let(0)),
            Self::Lci(_) => Some(Block::Letrec(0)),
        }
    }

    /// What stands between a definition's name and its body.
    pub fn defining_sign(self) -> &'static str {
        if self.only_block().is_some() { " = " } else { ": " }
    }

    /// A single term, and the warnings about it.
    pub fn parse_term(self, text: &str) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
        match self {
            Self::Lambda | Self::Delta => self.flavour().parse_term(text),
            Self::Alce => alce::parse_term(text),
            Self::Elsa => Ok((elsa::parse_term(text)?, Vec::new())),
            Self::Lci(operators) => Ok((lci::parse_term(text, operators)?, Vec::new())),
        }
    }

    /// Definitions outside any block go into `loose`, and blocks are numbered from `first_block`.
    pub fn parse_entries(
        self,
        text: &str,
        loose: Block,
        first_block: u32,
    ) -> Result<Vec<Definition>, Diagnostic> {
        match self {
            Self::Lambda | Self::Delta => {
                Ok(self.flavour().parse_entries(text, loose, first_block)?.definitions.to_vec())
            }
            Self::Alce => Err(Diagnostic::error(0..0, "ALCE has no definitions")),
            Self::Elsa => elsa::parse_entries(text),
            Self::Lci(operators) => lci::parse_entries(text, operators),
        }
    }

    /// What [`Dialect::parse_entries`] reads as these definitions.
    pub fn entries_text(self, definitions: &[Definition], notation: Notation) -> String {
        let lines = |text_of: &dyn Fn(&Definition) -> String| {
            definitions.iter().map(text_of).collect::<Vec<_>>().join("\n")
        };
        match self {
            Self::Lambda | Self::Delta | Self::Alce => {
                syntax::blocks_to_string(definitions, self.notation(notation))
            }
            Self::Elsa => lines(&|definition| elsa::definition_text(definition, "\n")),
            Self::Lci(operators) => lines(&|definition| lci::definition_text(definition, operators, "\n")),
        }
    }

    pub fn parse_name(self, text: &str, role: Role) -> Result<Name, Diagnostic> {
        let (name, rule) = match (self, role) {
            (Self::Lambda, _) => {
                (Flavour::Pure.parse_name(text), "a name has letters, digits, _, primes and inner hyphens")
            }
            (Self::Delta, _) => {
                (Flavour::Applied.parse_name(text), "a name has letters, digits, _ and primes")
            }
            (Self::Alce, _) => {
                (alce::parse_name(text), "a name has small letters, and is no word of the language")
            }
            (Self::Elsa, _) => {
                (elsa::parse_name(text), "a name is a letter, and then letters, digits, _, # and primes")
            }
            (Self::Lci(_), _) => {
                let fits =
                    |&name: &Name| role == Role::Any || lci::is_variable(name) == (role == Role::Binder);
                (
                    lci::parse_name(text).filter(fits),
                    "a variable starts with a small letter, and an alias with a capital",
                )
            }
        };
        name.ok_or_else(|| {
            let problem = match text.trim() {
                "" => "a name is needed".to_owned(),
                text => format!("\"{text}\" can't be a name here"),
            };
            Diagnostic::error(0..text.len(), problem).with_help(rule)
        })
    }
}

/// What a name is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Binder,
    Definition,
    Any,
}
