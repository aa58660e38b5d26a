//! What justifies a step.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::calculus::reduce::Contraction;
use crate::term::Name;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Rule {
    Alpha,
    Beta,
    Eta,
    Delta,
    Definition,
    /// One or more of a module's equations.
    Equation,
    Edit,
    /// A proof gets another first term.
    Start,
    /// The file was read again.
    Reload,
    /// The file was read again, and no longer has the term.
    Removal,
}

impl From<Contraction> for Rule {
    fn from(contraction: Contraction) -> Self {
        match contraction {
            Contraction::Beta => Self::Beta,
            Contraction::Eta => Self::Eta,
            Contraction::Delta => Self::Delta,
            Contraction::Unfolding => Self::Definition,
        }
    }
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rules {
    used: Vec<Rule>,
    /// How many conversions it stands for.
    pub steps: u64,
    /// Whether the machine took them, with sharing.
    pub shared: bool,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub fired: Option<Fired>,
}

/// Which of a module's equations took a step.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Fired {
    /// The equation's tag in its brackets, or a word for several.
    pub label: Name,
    /// A hash of the equation's text, if it was just one.
    pub equation: Option<u64>,
}

impl Rules {
    pub fn one(rule: Rule) -> Self {
        let is_conversion = matches!(rule, Rule::Alpha | Rule::Beta | Rule::Eta | Rule::Delta);
        Self { used: vec![rule], steps: u64::from(is_conversion), shared: false, fired: None }
    }

    pub fn by_equations(label: &str, equation: Option<u64>, steps: u64) -> Self {
        Self { steps, fired: Some(Fired { label: Name::new(label), equation }), ..Self::one(Rule::Equation) }
    }

    pub fn is_empty(&self) -> bool {
        self.used.is_empty()
    }

    pub fn used(&self) -> &[Rule] {
        &self.used
    }

    pub fn has(&self, rule: Rule) -> bool {
        self.used.contains(&rule)
    }

    /// Whether the step's term doesn't follow from the one before it, and so is a new question.
    pub fn start_anew(&self) -> bool {
        self.used.iter().any(|rule| matches!(rule, Rule::Edit | Rule::Start | Rule::Reload | Rule::Removal))
    }

    pub fn add_if(&mut self, rule: Rule, condition: bool) {
        if condition && !self.has(rule) {
            self.used.push(rule);
        }
    }

    pub fn then(mut self, next: Self) -> Self {
        next.used.iter().for_each(|&rule| self.add_if(rule, true));
        Self {
            steps: self.steps + next.steps,
            shared: self.shared || next.shared,
            fired: next.fired.or(self.fired),
            ..self
        }
    }
}

/// `β`, `def`, or `def β*` for a whole reduction.
impl fmt::Display for Rules {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let signs = self.used.iter().map(|rule| match rule {
            Rule::Alpha => "α",
            Rule::Beta => "β",
            Rule::Eta => "η",
            Rule::Delta => "δ",
            Rule::Definition if self.fired.is_some() => "",
            Rule::Definition => "def ",
            Rule::Equation => self.fired.map_or("", |fired| fired.label.as_str()),
            Rule::Edit => "edit ",
            Rule::Start => "start",
            Rule::Reload => "file",
            Rule::Removal => "gone",
        });
        let star = if self.steps > 1 { "*" } else { "" };
        formatter.pad(&format!("{}{star}", signs.collect::<String>().trim_end()))
    }
}
