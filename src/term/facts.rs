//! What a node knows of the redexes and holes below it ([h1] to [h3] of Figure 9).

use serde::{Deserialize, Serialize};

use super::Kind;

/// A mark on a lambda or an application, which overrules the strategy on when its argument is reduced.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Passing {
    #[default]
    Plain,
    ByValue,
    ByName,
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Facts: u16 {
        /// A β-redex anywhere.
        const BETA = 1;
        /// A β-redex that is under no lambda.
        const WEAK = 1 << 1;
        /// A β-redex at the head, perhaps under lambdas.
        const HEAD = 1 << 2;
        /// A β-redex at the head and under no lambda.
        const WEAK_HEAD = 1 << 3;
        /// An η-redex anywhere.
        const ETA = 1 << 4;
        /// This very node is an η-redex.
        const IS_ETA = 1 << 5;
        const HOLE = 1 << 6;
        /// This very node's [`Passing`].
        const BY_VALUE = 1 << 7;
        const BY_NAME = 1 << 8;

        const REDEX = Self::BETA.bits() | Self::WEAK.bits() | Self::HEAD.bits() | Self::WEAK_HEAD.bits();
        const ANYWHERE = Self::BETA.bits() | Self::ETA.bits() | Self::HOLE.bits();
    }
}

impl From<Passing> for Facts {
    fn from(passing: Passing) -> Self {
        match passing {
            Passing::Plain => Self::empty(),
            Passing::ByValue => Self::BY_VALUE,
            Passing::ByName => Self::BY_NAME,
        }
    }
}

impl Facts {
    pub(super) fn passing(self) -> Passing {
        match self {
            _ if self.contains(Self::BY_VALUE) => Passing::ByValue,
            _ if self.contains(Self::BY_NAME) => Passing::ByName,
            _ => Passing::Plain,
        }
    }

    pub(super) fn of(kind: &Kind) -> Self {
        match kind {
            Kind::Variable(_) => Self::empty(), // [h3]
            Kind::Hole => Self::HOLE,
            Kind::Lambda(param, body) => {
                let inherited = body.facts() & (Self::ANYWHERE | Self::HEAD); // [h2]
                let is_eta = body.as_application().is_some_and(|(function, argument)| {
                    argument.is_variable(*param) && !function.has_free(*param)
                });
                if is_eta { inherited | Self::ETA | Self::IS_ETA } else { inherited }
            }
            Kind::Application(function, argument) => {
                let inherited = (function.facts() | argument.facts()) & (Self::ANYWHERE | Self::WEAK);
                if function.is_lambda() || function.has(Self::WEAK_HEAD) {
                    inherited | Self::REDEX // [h1]
                } else {
                    inherited
                }
            }
        }
    }
}
