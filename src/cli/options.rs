//! The options that `eval`, `run` and `repl` share.

use std::path::PathBuf;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::limits;
use super::printing::Style;
use super::problem::{Exit, Problem};
use crate::calculus::{Order, Strategy};
use crate::lang::Language;

#[derive(clap::Args)]
#[group(skip)]
pub struct Options {
    /// How to print terms
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    pub notation: Style,
    /// Which redex comes next, and when to stop [default: normal; δ by name; ALCE by value]
    #[arg(long, value_name = "NAME", value_parser = order_parser())]
    pub strategy: Option<Order>,
    /// Also η-reduce
    #[arg(long)]
    pub eta: bool,
    /// Print the term, and the term after each step
    #[arg(long)]
    pub trace: bool,
    /// Print the number of steps on standard error
    #[arg(long)]
    pub count: bool,
    /// Add what each result reads as, in a comment [default: on at a terminal]
    #[arg(long, overrides_with = "no_readings")]
    pub readings: bool,

    /// Leave that out, also at a terminal
    #[arg(long)]
    pub no_readings: bool,

    /// The numeral system that literals such as 3 are in [default: the file's, or else church]
    #[arg(long, value_name = "SYSTEM")]
    pub numerals: Option<String>,
    /// Write the notes of beep to this file, as sound
    #[arg(long, value_name = "FILE")]
    pub wav: Option<PathBuf>,
    #[command(flatten)]
    pub limits: limits::Arguments,
}

/// What is done with a text, as far as that decides which options are of use.
#[derive(Clone, Copy, PartialEq)]
pub enum Use {
    Terms,
    Commands,
    Proofs,
}

impl Options {
    /// Equations have one strategy and their own notation, so the options for λ-terms are refused.
    pub fn admit_for_rewriting(&self) -> Result<(), Problem> {
        self.admit_only(
            ("--numerals", self.numerals.is_some()),
            "equations have",
            "they take --trace, --count and the limits",
        )
    }

    pub fn admit_for_streams(&self) -> Result<(), Problem> {
        self.admit_only(
            ("--trace", self.trace),
            "a program that runs with --io has",
            "`lamenv eval` takes it",
        )
    }

    /// Refuses the options that shape a λ-term's result, and one more.
    fn admit_only(&self, also: (&str, bool), subject: &str, help: &str) -> Result<(), Problem> {
        let given = [
            ("--notation", !matches!(self.notation, Style::Unicode)),
            ("--strategy", self.strategy.is_some()),
            ("--eta", self.eta),
            ("--readings", self.readings),
            ("--wav", self.wav.is_some()),
            also,
        ];
        let Some((option, _)) = given.into_iter().find(|&(_, is_given)| is_given) else { return Ok(()) };
        Err(Problem::with_help(Exit::WrongCall, format!("{subject} no {option}"), Some(help)))
    }

    /// An option that would have no effect is refused.
    pub fn admit(&self, purpose: Use, language: &dyn Language) -> Result<(), Problem> {
        let (has_terms, reduces) = (purpose == Use::Terms, purpose != Use::Proofs);
        let idle = [
            ("--notation", !matches!(self.notation, Style::Unicode) && !has_terms),
            ("--strategy", self.strategy.is_some() && !has_terms),
            ("--readings", self.readings && (!has_terms || language.features().primitives)),
            ("--eta", self.eta && !reduces),
            ("--trace", self.trace && !reduces),
            ("--count", self.count && !reduces),
            ("--numerals", self.numerals.is_some() && !language.features().library),
            ("--wav", self.wav.is_some() && !language.features().console),
        ];
        let Some((option, _)) = idle.into_iter().find(|&(_, is_idle)| is_idle) else { return Ok(()) };
        let subject = match purpose {
            Use::Terms => format!("{} terms", language.name()),
            Use::Commands => format!("{} programs", language.name()),
            Use::Proofs => "proofs".to_owned(),
        };
        let help = match option {
            "--numerals" => "it is for the literals of .lam files",
            "--readings" if has_terms => "their numbers are printed as numbers",
            "--wav" => "it is for the notes of ALCE programs",
            _ => "`lamenv eval` takes it",
        };
        Err(Problem::with_help(Exit::WrongCall, format!("{subject} have no {option}"), Some(help)))
    }
}

fn order_parser() -> impl TypedValueParser<Value = Order> {
    PossibleValuesParser::new(Order::ALL.map(Order::name))
        .try_map(|name| name.parse().map(|strategy: Strategy| strategy.order))
}
