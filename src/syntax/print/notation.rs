//! The ways to write a term.

use serde::Deserialize;

use super::shaped::Shaper;

/// A notation in which variables keep their names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Notation {
    /// `lambda f x . f x`
    Paper,
    /// `λf x. f x`
    #[default]
    Unicode,
    /// `\f x. f x`
    Ascii,
    /// `\f x -> f x`
    Elsa,
    /// A language's own.
    #[serde(skip)]
    Shaped(&'static dyn Shaper),
}

impl Notation {
    pub const ALL: [Self; 4] = [Self::Unicode, Self::Ascii, Self::Paper, Self::Elsa];

    pub fn name(self) -> &'static str {
        match self {
            Self::Paper => "paper",
            Self::Unicode => "unicode",
            Self::Ascii => "ascii",
            Self::Elsa => "elsa",
            Self::Shaped(shaper) => shaper.name(),
        }
    }

    pub fn plain(self) -> Self {
        if let Self::Shaped(shaper) = self { shaper.lambdas() } else { self }
    }

    pub fn lambda(self) -> &'static str {
        match self {
            Self::Paper => "lambda ",
            Self::Unicode => "λ",
            Self::Ascii | Self::Elsa => "\\",
            Self::Shaped(shaper) => shaper.lambdas().lambda(),
        }
    }

    pub fn dot(self) -> &'static str {
        match self {
            Self::Paper => " .",
            Self::Unicode | Self::Ascii => ".",
            Self::Shaped(shaper) => shaper.lambdas().dot(),
            Self::Elsa => " ->",
        }
    }
}
