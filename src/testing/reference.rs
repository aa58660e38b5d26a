//! The λ-calculus as a textbook has it: de Bruijn indices and plain recursion.
//! It shares no code with the product, and trusts nothing that a node caches.

use crate::calculus::{Order, Strategy};
use crate::term::{Kind, Name, Term};

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Plain {
    Bound(usize),
    Free(String),
    Lambda(Box<Plain>),
    Apply(Box<Plain>, Box<Plain>),
}

use Plain::{Apply, Bound, Free, Lambda};

pub fn plain(term: &Term) -> Plain {
    fn go(term: &Term, binders: &mut Vec<Name>) -> Plain {
        match term.kind() {
            Kind::Variable(name) => binders
                .iter()
                .rev()
                .position(|binder| binder == name)
                .map_or_else(|| Free(name.to_string()), Bound),
            Kind::Constant(constant) => Free(constant.to_string()),
            Kind::Hole | Kind::Node(..) => Free("?".to_owned()),
            Kind::Application(function, argument) => apply(go(function, binders), go(argument, binders)),
            Kind::Lambda(param, body) => {
                binders.push(*param);
                let body = go(body, binders);
                binders.pop();
                Lambda(Box::new(body))
            }
        }
    }
    go(term, &mut Vec::new())
}

fn apply(function: Plain, argument: Plain) -> Plain {
    Apply(Box::new(function), Box::new(argument))
}

impl Plain {
    fn map_leaves(&self, depth: usize, leaf: &mut impl FnMut(&Self, usize) -> Self) -> Self {
        match self {
            Lambda(body) => Lambda(Box::new(body.map_leaves(depth + 1, leaf))),
            Apply(function, argument) => {
                apply(function.map_leaves(depth, leaf), argument.map_leaves(depth, leaf))
            }
            _ => leaf(self, depth),
        }
    }

    fn has_leaf(&self, test: impl Fn(&Self, usize) -> bool) -> bool {
        let mut found = false;
        self.map_leaves(0, &mut |leaf, depth| {
            found |= test(leaf, depth);
            leaf.clone()
        });
        found
    }

    pub fn has_free(&self, name: &str) -> bool {
        self.has_leaf(|leaf, _| *leaf == Free(name.to_owned()))
    }

    pub fn size(&self) -> usize {
        match self {
            Lambda(body) => 1 + body.size(),
            Apply(function, argument) => 1 + function.size() + argument.size(),
            _ => 1,
        }
    }

    pub fn substitute(&self, name: &str, value: &Self) -> Self {
        self.map_leaves(0, &mut |leaf, _| {
            if *leaf == Free(name.to_owned()) { value.clone() } else { leaf.clone() }
        })
    }

    fn shifted(&self, by: usize) -> Self {
        self.map_leaves(0, &mut |leaf, depth| match leaf {
            Bound(index) if *index >= depth => Bound(index + by),
            _ => leaf.clone(),
        })
    }

    fn instantiated(&self, argument: &Self) -> Self {
        self.map_leaves(0, &mut |leaf, depth| match leaf {
            Bound(index) if *index == depth => argument.shifted(depth),
            Bound(index) if *index > depth => Bound(index - 1),
            _ => leaf.clone(),
        })
    }

    fn beta(&self) -> Option<Self> {
        let Apply(function, argument) = self else { return None };
        let Lambda(body) = &**function else { return None };
        Some(body.instantiated(argument))
    }

    fn eta(&self) -> Option<Self> {
        let Lambda(body) = self else { return None };
        let Apply(function, argument) = &**body else { return None };
        let is_used = function.has_leaf(|leaf, depth| *leaf == Bound(depth));
        (**argument == Bound(0) && !is_used).then(|| function.instantiated(argument))
    }

    /// The first place that `contract` accepts, looking into the parts that `order` reaches.
    fn first(
        &self,
        order: Order,
        innermost: bool,
        contract: &impl Fn(&Self) -> Option<Self>,
    ) -> Option<Self> {
        let into_bodies = !matches!(order, Order::CallByName | Order::CallByValue);
        let into_arguments = !matches!(order, Order::CallByName | Order::Head);
        let inside = || match self {
            Lambda(body) if into_bodies => Some(Lambda(Box::new(body.first(order, innermost, contract)?))),
            Apply(function, argument) => match function.first(order, innermost, contract) {
                Some(function) => Some(apply(function, (**argument).clone())),
                None if into_arguments => {
                    Some(apply((**function).clone(), argument.first(order, innermost, contract)?))
                }
                None => None,
            },
            _ => None,
        };
        if innermost { inside().or_else(|| contract(self)) } else { contract(self).or_else(inside) }
    }

    /// Strong strategies take η-redexes as they meet them; the others once no β-step is left.
    pub fn step(&self, Strategy { order, eta }: Strategy) -> Option<Self> {
        let innermost = matches!(order, Order::Applicative | Order::CallByValue);
        if eta && matches!(order, Order::Normal | Order::Applicative) {
            return self.first(order, innermost, &|term| term.beta().or_else(|| term.eta()));
        }
        self.first(order, innermost, &Self::beta)
            .or_else(|| self.first(order, false, &Self::eta).filter(|_| eta))
    }

    /// `None` if it takes many steps or grows large.
    pub fn normal_form(&self) -> Option<Self> {
        let mut term = self.clone();
        for _ in 0..300 {
            match term.step(Strategy::NORMAL) {
                Some(next) if next.size() < 2_000 => term = next,
                Some(_) => return None,
                None => return Some(term),
            }
        }
        None
    }
}
