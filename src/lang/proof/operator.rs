//! What a step claims: `=b>`, `=n*:h>`, `<e=` and the rest.

use std::fmt;
use std::str::FromStr;
use std::sync::LazyLock;

use serde::{Deserialize, Serialize};

use crate::calculus::{Order, Strategy};
use crate::lang::{Rule, Rules};
use crate::term::Facts;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Operator {
    pub relation: Relation,
    /// What the later term must be in. Only a forward step has one.
    pub form: Option<Form>,
    pub is_backward: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Alpha,
    Beta,
    Eta,
    Definition,
    NormalStep,
    ApplicativeStep,
    AnySteps,
    NormalSteps,
    ApplicativeSteps,
    NormalForm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Form {
    Strong,
    Weak,
    Head,
}

impl Relation {
    const ALL: [Self; 10] = [
        Self::Alpha,
        Self::Beta,
        Self::Eta,
        Self::Definition,
        Self::AnySteps,
        Self::NormalForm,
        Self::NormalStep,
        Self::ApplicativeStep,
        Self::NormalSteps,
        Self::ApplicativeSteps,
    ];

    /// Its sign between `=` and `>`, and its meaning.
    fn spelling(self) -> (&'static str, &'static str) {
        match self {
            Self::Alpha => ("a", "a renaming"),
            Self::Beta => ("b", "one β-step"),
            Self::Eta => ("e", "one η-step"),
            Self::Definition => ("d", "definitions expanded or folded"),
            Self::NormalStep => ("n", "one β-step in normal order"),
            Self::ApplicativeStep => ("p", "one β-step in applicative order"),
            Self::AnySteps => ("*", "any number of β-steps"),
            Self::NormalSteps => ("n*", "β-steps in normal order"),
            Self::ApplicativeSteps => ("p*", "β-steps in applicative order"),
            Self::NormalForm => ("~", "the normal form"),
        }
    }

    pub fn meaning(self) -> &'static str {
        self.spelling().1
    }

    /// The strategy that picks its redexes, if it is not free to choose.
    pub fn strategy(self) -> Option<Strategy> {
        match self {
            Self::NormalStep | Self::NormalSteps => Some(Strategy::NORMAL),
            Self::ApplicativeStep | Self::ApplicativeSteps => {
                Some(Strategy { order: Order::Applicative, eta: false })
            }
            _ => None,
        }
    }

    pub fn is_one_beta(self) -> bool {
        matches!(self, Self::Beta | Self::NormalStep | Self::ApplicativeStep)
    }

    pub const fn forward(self) -> Operator {
        Operator { relation: self, form: None, is_backward: false }
    }

    pub const fn backward(self) -> Operator {
        Operator { relation: self, form: None, is_backward: true }
    }

    fn runs_backward(self) -> bool {
        !matches!(self, Self::Alpha | Self::Definition | Self::NormalForm)
    }
}

impl Form {
    /// The redexes that a term in this form doesn't have.
    pub fn excluded(self) -> Facts {
        match self {
            Self::Strong => Facts::BETA,
            Self::Weak => Facts::WEAK,
            Self::Head => Facts::HEAD,
        }
    }

    /// The strategy that stops at this form.
    pub fn strategy(self) -> Strategy {
        let order = match self {
            Self::Strong => Order::Normal,
            Self::Weak => Order::CallByValue,
            Self::Head => Order::Head,
        };
        Strategy { order, eta: false }
    }
}

impl Operator {
    pub const ANY_STEPS: Self = Self { relation: Relation::AnySteps, form: None, is_backward: false };

    /// The operator of a single conversion, and for anything else `=*>`.
    pub fn for_rules(rules: &Rules) -> Self {
        match (rules.used(), rules.steps) {
            ([Rule::Alpha], _) => Relation::Alpha.forward(),
            ([Rule::Definition], _) => Relation::Definition.forward(),
            ([Rule::Beta], 1) => Relation::Beta.forward(),
            ([Rule::Eta], 1) => Relation::Eta.forward(),
            _ => Self::ANY_STEPS,
        }
    }

    pub fn all() -> impl Iterator<Item = Self> {
        let forward = Relation::ALL.map(Relation::forward);
        let backward = Relation::ALL.into_iter().filter(|relation| relation.runs_backward());
        let checked = [Form::Strong, Form::Weak, Form::Head]
            .into_iter()
            .flat_map(move |form| forward.map(|plain| Self { form: Some(form), ..plain }));
        forward.into_iter().chain(backward.map(Relation::backward)).chain(checked)
    }

    pub fn meaning(self) -> String {
        let backwards = if self.is_backward { ", backwards" } else { "" };
        let goal = self.form.map(|form| format!(", to {}", form.strategy().goal())).unwrap_or_default();
        format!("{}{backwards}{goal}", self.relation.meaning())
    }
}

impl fmt::Display for Operator {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let check = match self.form {
            None => "",
            Some(Form::Strong) => ":s",
            Some(Form::Weak) => ":w",
            Some(Form::Head) => ":h",
        };
        let (start, end) = if self.is_backward { ('<', '=') } else { ('=', '>') };
        write!(formatter, "{start}{}{check}{end}", self.relation.spelling().0)
    }
}

#[derive(Debug, thiserror::Error)]
#[error(
    "the steps are =a> =b> =e> =d> =*> =~> =n> =p> =n*> =p*>, with checks such as =b:h>, and <b= <e= <n= <p= <*= <n*= <p*="
)]
pub struct UnknownOperator;

impl FromStr for Operator {
    type Err = UnknownOperator;

    fn from_str(text: &str) -> Result<Self, UnknownOperator> {
        static SPELLED: LazyLock<Vec<(String, Operator)>> =
            LazyLock::new(|| Operator::all().map(|operator| (operator.to_string(), operator)).collect());
        SPELLED.iter().find(|(own, _)| own == text).map(|&(_, operator)| operator).ok_or(UnknownOperator)
    }
}

impl TryFrom<String> for Operator {
    type Error = UnknownOperator;

    fn try_from(text: String) -> Result<Self, UnknownOperator> {
        text.parse()
    }
}

impl From<Operator> for String {
    fn from(operator: Operator) -> Self {
        operator.to_string()
    }
}
