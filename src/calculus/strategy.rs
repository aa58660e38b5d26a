//! Reduction strategies: which redex comes next.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::term::{Extent, Facts, Kind, Passing, Side, Term, Zipper};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Order {
    /// Leftmost-outermost: the paper's. It finds a normal form if there is one.
    #[default]
    Normal,
    /// Leftmost-innermost.
    Applicative,
    /// The head redex, and never under a lambda.
    CallByName,
    /// Function, argument, then the call; never under a lambda.
    CallByValue,
    /// The head redex, also under lambdas.
    Head,
    /// Call-by-name as the applied calculi have it: it goes on into the arguments of what is no lambda.
    WeakNormal,
}

impl Order {
    pub const ALL: [Self; 5] =
        [Self::Normal, Self::Applicative, Self::CallByName, Self::CallByValue, Self::Head];

    pub fn name(self) -> &'static str {
        match self {
            Self::Normal => "normal",
            Self::Applicative => "applicative",
            Self::CallByName | Self::WeakNormal => "call-by-name",
            Self::CallByValue => "call-by-value",
            Self::Head => "head",
        }
    }

    /// Whether a call waits for its function and argument.
    pub(super) fn is_innermost(self) -> bool {
        matches!(self, Self::Applicative | Self::CallByValue)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Strategy {
    pub order: Order,
    pub eta: bool,
}

impl Strategy {
    pub const NORMAL: Self = Self { order: Order::Normal, eta: false };

    pub fn all() -> impl Iterator<Item = Self> {
        [false, true].into_iter().flat_map(|eta| Order::ALL.map(|order| Self { order, eta }))
    }

    /// As it is typed: `head`, `head-eta`.
    pub fn name(self) -> String {
        format!("{}{}", self.order.name(), if self.eta { "-eta" } else { "" })
    }

    /// Whether the term's cached facts show a redex for this strategy. Strategies that
    /// stop early take η last, and search for it: see [`Strategy::late_eta`].
    pub(super) fn has_work(self, term: &Term) -> bool {
        term.has(match self.order {
            Order::Normal | Order::Applicative if self.eta => Facts::BETA | Facts::ETA,
            Order::Normal | Order::Applicative => Facts::BETA,
            Order::CallByName => Facts::WEAK_HEAD,
            Order::CallByValue | Order::WeakNormal => Facts::WEAK,
            Order::Head => Facts::HEAD,
        })
    }

    /// In a term that has work: the child to go into, or `None` if this is the redex.
    pub(super) fn way_down(self, term: &Term) -> Option<Side> {
        match term.kind() {
            Kind::Application(function, argument) => self.way_into(term, function, argument),
            Kind::Lambda(..) if self.eta && self.order == Order::Normal && term.has(Facts::IS_ETA) => None,
            Kind::Lambda(_, body) if self.has_work(body) => Some(Side::Body), // [l4]
            _ => None,
        }
    }

    fn way_into(self, call: &Term, function: &Term, argument: &Term) -> Option<Side> {
        let is_innermost = match (call.passing(), function.passing()) {
            (Passing::ByValue, _) | (_, Passing::ByValue)
                if function.is_lambda() && self.has_work(argument) =>
            {
                return Some(Side::Argument);
            }
            (_, Passing::ByName) => false,
            _ => self.order.is_innermost(),
        };
        let is_strong = matches!(self.order, Order::Normal | Order::Applicative);
        if function.is_lambda() && !is_innermost
            || call.has(Facts::IS_DELTA) && self.order != Order::Applicative
        {
            None // [l1]
        } else if self.has_work(function) {
            Some(Side::Function) // [l2]
        } else {
            (self.has_work(argument) && (is_strong || function.looks_at_next_argument()))
                .then_some(Side::Argument) // [l3]
        }
    }

    /// The leftmost η-redex among the lambdas that a weak or head strategy reaches.
    pub(super) fn late_eta(self, term: &Term, start: u32) -> Option<Extent> {
        let sides: &[Side] = match self.order {
            _ if !self.eta => return None,
            Order::Normal | Order::Applicative => return None,
            Order::CallByName => &[],
            Order::CallByValue | Order::WeakNormal => &[Side::Argument, Side::Function],
            Order::Head => &[Side::Body],
        };
        let mut pending = vec![(term, start)];
        while let Some((term, start)) = pending.pop() {
            if term.has(Facts::IS_ETA) {
                return Some(Extent::of(term, start));
            }
            let children = sides.iter().filter_map(|&side| term.child(side));
            pending.extend(
                children
                    .filter(|(child, _)| child.has(Facts::ETA))
                    .map(|(child, offset)| (child, start.saturating_add(offset))),
            );
        }
        None
    }

    pub fn can_step(self, term: &Term) -> bool {
        self.has_work(term) || self.late_eta(term, 0).is_some()
    }

    /// The redex that comes next in a term at `start`, unless it is more than `reach` levels down.
    pub fn next_redex(self, mut term: &Term, mut start: u32, reach: usize) -> Option<Extent> {
        if !self.has_work(term) {
            return self.late_eta(term, start);
        }
        for _ in 0..reach {
            match self.way_down(term).and_then(|side| term.child(side)) {
                Some((child, offset)) => (term, start) = (child, start.saturating_add(offset)),
                None => return Some(Extent::of(term, start)),
            }
        }
        None
    }

    pub fn find_redex(self, term: &Term) -> Option<Zipper> {
        let mut zipper = Zipper::new(term.clone());
        zipper.go_to(self.next_redex(term, 0, usize::MAX)?).then_some(zipper)
    }

    /// The name of the normal form at which this strategy stops.
    pub fn goal(self) -> &'static str {
        match self.order {
            Order::Normal | Order::Applicative if self.eta => "βη-normal form",
            Order::Normal | Order::Applicative => "normal form",
            Order::CallByName => "weak head normal form",
            Order::CallByValue | Order::WeakNormal => "weak normal form",
            Order::Head => "head normal form",
        }
    }
}

impl fmt::Display for Strategy {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}{}", self.order.name(), if self.eta { " + η" } else { "" })
    }
}

#[derive(Debug, thiserror::Error)]
#[error("the strategies are normal, applicative, call-by-name, call-by-value and head; add -eta for η")]
pub struct UnknownStrategy;

impl FromStr for Strategy {
    type Err = UnknownStrategy;

    fn from_str(text: &str) -> Result<Self, UnknownStrategy> {
        let name = text.trim().to_lowercase().replace('+', " ").replace('η', "eta");
        let name = name.split_whitespace().collect::<Vec<_>>().join("-");
        Self::all().find(|strategy| strategy.name() == name).ok_or(UnknownStrategy)
    }
}
