//! Actions as layouts write them: `lm-red(expand(focus, definitions))`.

use std::fmt;
use std::ops::Range;
use std::str::FromStr;

use super::action::{Action, Function, Using};
use crate::calculus::Strategy;
use crate::syntax::{Diagnostic, suggestion};

impl Function {
    /// Every function, those that use definitions with `definitions`.
    pub fn all() -> impl Iterator<Item = Self> {
        let own = Strategy::all().map(Some);
        let reductions = [None].into_iter().chain(own).flat_map(|own| [Self::Step(own), Self::Reduce(own)]);
        [
            Self::Alpha,
            Self::Beta,
            Self::Eta,
            Self::Delta,
            Self::EtaExpand,
            Self::Advance,
            Self::Expand(Using::All),
            Self::Fold(Using::All),
        ]
        .into_iter()
        .chain(reductions)
    }

    pub fn name(self) -> String {
        let prefix = |own: Option<Strategy>| own.map_or_else(|| "lm".to_owned(), Strategy::name);
        match self {
            Self::Alpha => "alpha".to_owned(),
            Self::Beta => "beta".to_owned(),
            Self::Eta => "eta".to_owned(),
            Self::Delta => "delta".to_owned(),
            Self::Advance => "advance".to_owned(),
            Self::EtaExpand => "eta-expand".to_owned(),
            Self::Step(own) => prefix(own) + "-step",
            Self::Reduce(own) => prefix(own) + "-red",
            Self::Expand(_) => "expand".to_owned(),
            Self::Fold(_) => "fold".to_owned(),
        }
    }
}

impl fmt::Display for Action {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().rev().try_for_each(|function| write!(formatter, "{}(", function.name()))?;
        formatter.write_str("focus")?;
        self.0.iter().try_for_each(|function| {
            formatter.write_str(match function {
                Function::Expand(Using::All) | Function::Fold(Using::All) => ", definitions)",
                Function::Expand(_) | Function::Fold(_) => ", definitions.focus)",
                _ => ")",
            })
        })
    }
}

impl FromStr for Action {
    type Err = Diagnostic;

    fn from_str(text: &str) -> Result<Self, Diagnostic> {
        let mut words = Words { text, span: 0..0 };
        let mut outer = Vec::new();
        while words.next() != "focus" || outer.is_empty() {
            outer.push(words.function()?);
            words.expect("(")?;
        }
        let mut functions = Vec::new();
        for function in outer.into_iter().rev() {
            functions.push(match function {
                Function::Expand(_) => Function::Expand(words.definitions()?),
                Function::Fold(_) => Function::Fold(words.definitions()?),
                other => other,
            });
            words.expect(")")?;
        }
        if words.next().is_empty() {
            Ok(Self(functions))
        } else {
            Err(words.expected("the end of the action"))
        }
    }
}

struct Words<'a> {
    text: &'a str,
    /// The word that was read last.
    span: Range<usize>,
}

impl<'a> Words<'a> {
    fn next(&mut self) -> &'a str {
        let rest = self.text[self.span.end..].trim_start();
        let word = rest.find(|c: char| !c.is_alphanumeric() && !"-_.".contains(c)).unwrap_or(rest.len());
        let start = self.text.len() - rest.len();
        self.span = start..start + word.max(rest.chars().next().map_or(0, char::len_utf8));
        self.current()
    }

    fn current(&self) -> &'a str {
        &self.text[self.span.clone()]
    }

    fn expected(&self, what: &str) -> Diagnostic {
        let message = match self.current() {
            "" => format!("expected {what}, but the action ends"),
            found => format!("expected {what}, found \"{found}\""),
        };
        Diagnostic::error(self.span.clone(), message)
            .with_help("an action looks like lm-red(expand(focus, definitions))")
    }

    fn expect(&mut self, sign: &str) -> Result<(), Diagnostic> {
        if self.next() == sign { Ok(()) } else { Err(self.expected(&format!("\"{sign}\""))) }
    }

    fn function(&self) -> Result<Function, Diagnostic> {
        let name = self.current();
        if name == "focus" || !name.starts_with(char::is_alphabetic) {
            return Err(self.expected("a function"));
        }
        Function::all().find(|function| function.name() == name).ok_or_else(|| {
            let help = match suggestion(name, Function::all().map(Function::name).chain(["focus".to_owned()]))
            {
                Some(near) => format!("did you mean {near}?"),
                None => "the functions are alpha, beta, eta, delta, eta-expand, advance, lm-step, lm-red, expand, fold, \
                         and a strategy's own, such as head-step and call-by-value-red"
                    .to_owned(),
            };
            Diagnostic::error(self.span.clone(), format!("unknown function \"{name}\"")).with_help(help)
        })
    }

    fn definitions(&mut self) -> Result<Using, Diagnostic> {
        if self.next() != "," {
            return Err(self.expected("\", definitions\" or \", definitions.focus\""));
        }
        match self.next() {
            "definitions" => Ok(Using::All),
            "definitions.focus" => Ok(Using::Focused),
            _ => Err(self.expected("definitions or definitions.focus")),
        }
    }
}
