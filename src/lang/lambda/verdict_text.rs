//! A law's verdict, in words.

use super::conjecture::Conjecture;
use super::laws::{Case, Counterexample, Side, Value, Verdict};
use super::reading::Reader;
use super::{MOST_NODES, System};
use crate::calculus::{Budget, Limits};
use crate::lang::words::{cause, counted};
use crate::syntax::{Notation, pretty};
use crate::term::{Term, Zipper};

/// What fits inside a box on a screen of 80 columns.
pub const WIDTH: usize = 76;

/// The term, or as much of it as fits a line.
pub fn short(term: &Term, notation: Notation) -> String {
    let text = pretty::abridged(term, notation, WIDTH as u32);
    text.char_indices().nth(WIDTH - 5).map_or(text.clone(), |(end, _)| format!("{}…", &text[..end]))
}

/// ` at m = 1, n = 2`
pub fn at(case: &Case) -> String {
    let parts: Vec<String> = case.iter().map(|(name, number)| format!("{name} = {number}")).collect();
    if parts.is_empty() { String::new() } else { format!(" at {}", parts.join(", ")) }
}

/// What each side comes to.
pub fn side_words(counterexample: &Counterexample, system: &System, notation: Notation) -> Vec<String> {
    let size = |side: &Side| if let Value::Normal(term) = &side.value { term.size() } else { 0 };
    let largest = counterexample.sides.iter().map(size).max().unwrap_or(0);
    let reader = Reader::for_terms_up_to(largest, system.scope.clone().with_system(Some(system.prefix)));
    let readings = |value: &Value| match value {
        // A value that is too large to read is shown without a reading.
        Value::Normal(term) => {
            reader.read(&Zipper::new(term.clone()), &mut Budget::new(Limits::default())).unwrap_or_default()
        }
        _ => Vec::new(),
    };
    // False is zero in many systems, so it takes the other side to tell which is meant.
    let is_truth = |reading: &String| reading == "true" || reading == "false";
    let are_truths = counterexample.sides.iter().all(|side| readings(&side.value).iter().any(is_truth));
    let words = |(Side { term, value }, side): (&Side, &str)| {
        let written = short(&system.with_numbers(term), notation);
        let reading = readings(value).into_iter().find(|reading| !are_truths || is_truth(reading));
        let reading = reading
            .filter(|reading| *reading != written)
            .map(|reading| format!(", {reading}"))
            .unwrap_or_default();
        match value {
            Value::Normal(value) if value == term => format!("the {side} side is {written}{reading}"),
            Value::Normal(value) => format!("{written} gives {}{reading}", short(value, notation)),
            Value::Endless => format!("{written} has no normal form"),
            Value::Large => format!("{written} grows past {}", counted(MOST_NODES as u64, "node")),
            Value::Unknown(_) => format!("{written} has no normal form within the limit"),
        }
    };
    counterexample.sides.iter().zip(["left", "right"]).map(words).collect()
}

/// One or two sentences.
pub fn verdict_words(conjecture: &Conjecture, verdict: &Verdict, notation: Notation) -> String {
    match verdict {
        Verdict::Holds { cases, needs_eta } => {
            let rules = if *needs_eta { "βη" } else { "β" };
            match conjecture.ranges.is_empty() {
                true => format!("It holds: the terms are equal by {rules}."),
                false => format!(
                    "It holds so far, by {rules}: {} in {}.",
                    counted(*cases, "case"),
                    conjecture.system.prefix
                ),
            }
        }
        Verdict::Fails(counterexample) => {
            let sides = side_words(counterexample, &conjecture.system, notation).join("; ");
            format!("It fails{}: {sides}.", at(&counterexample.case))
        }
        Verdict::Undecided { case, limit } => {
            let why = limit.map_or_else(
                || "Neither side has a normal form, and no common reduct was found.".to_owned(),
                cause,
            );
            format!("It is undecided{}. {why}", at(case))
        }
    }
}
