//! What a node knows of the redexes and holes below it ([h1] to [h3] of Figure 9), and its mark.

use serde::{Deserialize, Serialize};

use super::{Constant, Kind, Primitive, Term};

/// A mark on a lambda or an application: how its argument is passed, if not just as the strategy says.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Passing {
    #[default]
    Plain,
    ByValue,
    ByName,
    /// These two only say how an application was written: as a `let`, or with its argument first.
    Let,
    Piped,
}

impl Passing {
    const ALL: [Self; 5] = [Self::Plain, Self::ByValue, Self::ByName, Self::Let, Self::Piped];

    /// The mark, as far as it makes a difference to reduction.
    pub fn in_effect(self) -> Self {
        if matches!(self, Self::Let | Self::Piped) { Self::Plain } else { self }
    }
}

bitflags::bitflags! {
    #[derive(Clone, Copy, Debug, PartialEq, Eq)]
    pub struct Facts: u16 {
        /// A β- or δ-redex anywhere.
        const BETA = 1;
        /// A redex that is under no lambda, and in no argument that a primitive leaves alone.
        const WEAK = 1 << 1;
        /// A redex at the head, perhaps under lambdas.
        const HEAD = 1 << 2;
        /// A redex at the head and under no lambda.
        const WEAK_HEAD = 1 << 3;
        /// An η-redex anywhere.
        const ETA = 1 << 4;
        const HOLE = 1 << 5;
        const CONSTANT = 1 << 6;
        /// Where a weak strategy looks, something is applied to what it can't take.
        const STUCK = 1 << 7;

        // The facts below describe this node itself, not its subterms.
        const IS_ETA = 1 << 8;
        const IS_DELTA = 1 << 9;
        const IS_PAIR = 1 << 10;
        /// A primitive that waits for more arguments.
        const IS_PARTIAL = 1 << 11;
        const PASSING = 0b111 << 12;

        const REDEX = Self::BETA.bits() | Self::WEAK.bits() | Self::HEAD.bits() | Self::WEAK_HEAD.bits();
        const ANYWHERE = Self::BETA.bits() | Self::ETA.bits() | Self::HOLE.bits() | Self::CONSTANT.bits();
        const WEAKLY = Self::WEAK.bits() | Self::STUCK.bits();
    }
}

impl From<Passing> for Facts {
    fn from(passing: Passing) -> Self {
        Self::from_bits_retain((passing as u16) << Self::PASSING.bits().trailing_zeros())
    }
}

impl Facts {
    pub(super) fn passing(self) -> Passing {
        Passing::ALL[usize::from((self & Self::PASSING).bits() >> Self::PASSING.bits().trailing_zeros())]
    }

    #[inline]
    pub(super) fn of(kind: &Kind) -> Self {
        match kind {
            Kind::Variable(_) => Self::empty(), // [h3]
            Kind::Hole => Self::HOLE,
            Kind::Node(_, children) => {
                children.iter().fold(Self::CONSTANT, |facts, (child, _)| facts | child.facts() & Self::HOLE)
            }
            Kind::Constant(Constant::Primitive(primitive)) => Self::CONSTANT | Self::of_call(*primitive, &[]),
            Kind::Constant(_) => Self::CONSTANT,
            Kind::Lambda(param, body) => {
                let inherited = body.facts() & (Self::ANYWHERE | Self::HEAD); // [h2]
                let is_eta = body.as_application().is_some_and(|(function, argument)| {
                    argument.is_variable(*param) && !function.has_free(*param)
                });
                if is_eta { inherited | Self::ETA | Self::IS_ETA } else { inherited }
            }
            Kind::Application(function, argument) => {
                let inherited = (function.facts() | argument.facts()) & (Self::ANYWHERE | Self::WEAKLY);
                if inherited.contains(Self::CONSTANT)
                    && let Some(facts) = Self::with_constants(function, argument)
                {
                    facts | inherited & Self::ANYWHERE
                } else if function.is_lambda() || function.has(Self::WEAK_HEAD) {
                    inherited | Self::REDEX // [h1]
                } else {
                    inherited
                }
            }
        }
    }

    /// `None` if this application is like any in the pure calculus.
    fn with_constants(function: &Term, argument: &Term) -> Option<Self> {
        if function.has(Self::IS_PARTIAL) {
            let (primitive, mut arguments) = function.as_primitive_call()?;
            arguments.push(argument);
            return Some(Self::of_call(primitive, &arguments));
        }
        let weakly = argument.facts() & Self::WEAKLY;
        let needs_value = function.is_lambda() && function.passing() == Passing::ByValue;
        let is_stuck =
            function.is_literal() || function.has(Self::IS_PAIR) || needs_value && weakly == Self::STUCK;
        is_stuck.then_some(weakly | Self::STUCK)
    }

    fn of_call(primitive: Primitive, arguments: &[&Term]) -> Self {
        let strict = (0..).zip(arguments).filter(|&(position, _)| primitive.is_strict_in(position));
        let inner = strict.fold(Self::empty(), |facts, (_, argument)| facts | argument.facts());
        let inherited =
            inner & Self::WEAKLY | if inner.contains(Self::WEAK_HEAD) { Self::REDEX } else { Self::empty() };
        inherited
            | match primitive {
                _ if arguments.len() < primitive.arity() => Self::IS_PARTIAL,
                Primitive::Cons => Self::IS_PAIR,
                _ if primitive.accepts(arguments) => Self::REDEX | Self::IS_DELTA,
                _ if inner.contains(Self::WEAK) => Self::empty(),
                _ => Self::STUCK,
            }
    }
}
