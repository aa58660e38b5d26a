//! A press of a λ button, in the paper's equations. The press runs again, with a journal.

use super::Row;
use crate::calculus::journal::{Equation, Tag};
use crate::calculus::{Budget, Failure, Limits};
use crate::editor::Tone;
use crate::editor::commands::buttons::{Press, Subject};
use crate::editor::workbook::console::Recorder;
use crate::lang::words::counted;
use crate::lang::{Language, Pace};
use crate::syntax::{Notation, pretty};
use crate::term::{Kind, Name, Term};

const WORK: u64 = 200_000;
/// Of a larger term the start is shown: of what a variable stands for, and of the result.
const VALUE_NODES: u32 = 14;
const RESULT_NODES: u32 = 40;

/// The rows with so many levels open, and whether any is still closed.
pub fn explain(
    press: &Press,
    language: &dyn Language,
    notation: Notation,
    levels: usize,
) -> (Vec<Row>, bool) {
    let (result, equations) = journal_of(press, language);
    let (mut rows, mut has_closed_level) = (Vec::new(), false);
    let placed: Vec<(&Equation, usize)> = equations.iter().zip(depths(&equations)).collect();
    // The way to the redex is closed at first, as the substitution is.
    let closed_as = |&(equation, depth): &(&Equation, usize)| match is_on_the_way(equation.tag) {
        true => (levels == 0).then_some(Closed::Way),
        false => (depth > levels).then_some(Closed::Parts),
    };
    for run in placed.chunk_by(|a, b| closed_as(a).is_some() && closed_as(a) == closed_as(b)) {
        let (equation, depth) = run[0];
        has_closed_level |= closed_as(&run[0]).is_some();
        let quiet = |text: String| Row { depth, label: "▸".to_owned(), text, tone: Tone::Quiet };
        match closed_as(&run[0]) {
            Some(Closed::Way) => rows.push(quiet(format!("The way to the redex: {}", labels(run)))),
            Some(Closed::Parts) => rows.push(quiet(format!(
                "Worked out by {}: {}",
                counted(run.len() as u64, "equation"),
                labels(run)
            ))),
            None => rows.extend(rows_of(equation, depth, notation)),
        }
    }
    let (text, tone) =
        match (result.map(|term| pretty::abridged(&term, notation, RESULT_NODES)), rows.is_empty()) {
            (Some(result), true) => {
                (format!("{} used none of the paper's equations, and gave {result}", press.name), Tone::Quiet)
            }
            (Some(result), false) => (format!("So {} gave {result}", press.name), Tone::Success),
            (None, _) => (format!("{} went on, but the rest is too long to show.", press.name), Tone::Quiet),
        };
    rows.push(Row { depth: 0, label: String::new(), text, tone });
    (rows, has_closed_level)
}

#[derive(Clone, Copy, PartialEq)]
enum Closed {
    Way,
    Parts,
}

/// The new focus, unless the work was cut short, and the equations in the order in which they were applied.
fn journal_of(press: &Press, language: &dyn Language) -> (Option<Term>, Vec<Equation>) {
    let (Subject { context, unread, .. }, Ok(action)) = (&press.subject, press.action.resolve(language))
    else {
        return (None, Vec::new());
    };
    let (result, equations) = Budget::new(Limits::default()).journalled(|budget| {
        budget.connect(Recorder::new(unread.clone()));
        budget.attempt(WORK, |budget| {
            budget.spend(context.zipper.reach())?;
            let result = match action.apply(context, &mut Pace::Stepwise(&mut |_| Ok(())), budget) {
                Ok(applied) => applied.result.into_zipper(budget)?,
                Err(Failure::NotApplicable(_)) => context.zipper.clone(),
                Err(Failure::Halted(halt)) => return Err(halt),
            };
            budget.poll(0).map(|()| result.focus().clone())
        })
    });
    (result.ok().flatten(), equations)
}

fn is_on_the_way(tag: Tag) -> bool {
    matches!(tag, Tag::L1 | Tag::L2 | Tag::L3 | Tag::L4 | Tag::L6 | Tag::Choice(_))
}

/// How many equations each one serves. Those on the way to a redex follow one another, and don't count.
fn depths(equations: &[Equation]) -> impl Iterator<Item = usize> {
    // For each equation above the one in hand, how many of its premises are still to come.
    let mut awaited: Vec<usize> = Vec::new();
    equations.iter().map(move |equation| {
        while awaited.pop_if(|count| *count == 0).is_some() {}
        let depth = awaited.len();
        if !is_on_the_way(equation.tag) {
            awaited.last_mut().into_iter().for_each(|count| *count -= 1);
            awaited.push(equation.tag.premises());
        }
        depth
    })
}

fn labels(run: &[(&Equation, usize)]) -> String {
    const MOST: usize = 8;
    let shown = run.iter().take(MOST).map(|(equation, _)| label(equation.tag));
    shown.chain((run.len() > MOST).then(|| "…".to_owned())).collect::<Vec<_>>().join(" ")
}

fn label(tag: Tag) -> String {
    match tag {
        Tag::Expand => "[e1]".to_owned(),
        Tag::Choice(strategy) => format!("[{strategy}]"),
        Tag::Delta => "[δ]".to_owned(),
        Tag::Unfold => "[def]".to_owned(),
        _ => format!("[{tag:?}]").to_lowercase(),
    }
}

/// As Figures 7 to 10 have it, with its conditions in words.
fn statement(tag: Tag) -> &'static str {
    use Tag::*;
    match tag {
        S1 => "V[E/V] = E",
        S2 => "V'[E/V] = V', as V' is not V",
        S3 => "(E1 E2)[E/V] = (E1[E/V]) (E2[E/V])",
        S4 => "(λV. E1)[E/V] = λV. E1",
        S5 => "(λV'. E1)[E/V] = λV'. (E1[E/V]), as V' is not free in E",
        S6 => "(λV'. E1)[E/V] = λV''. (E1[V''/V'][E/V]), as V' is free in E",
        G1 => "fresh-var(V, E) = fresh-var(prime(V), E), as V is taken",
        G2 => "fresh-var(V, E) = V",
        A1 => "alpha(λV. E) = λV'. (E[V'/V]), with V' = fresh-var(V, E)",
        A2 => "alpha(E) = E, as E is no lambda",
        B1 => "beta((λV. E1) E2) = E1[E2/V]",
        B2 => "beta(E) = E, as E is no redex",
        E1 => "eta(λV. E V) = E, as V is not free in E",
        E2 => "eta(E) = E, as E is no η-redex",
        L1 => "lm-step(E1 E2) = beta(E1 E2), as that is a redex",
        L2 => "lm-step(E1 E2) = lm-step(E1) E2, as E1 has a redex",
        L3 => "lm-step(E1 E2) = E1 lm-step(E2), as E1 has none",
        L4 => "lm-step(λV. E) = λV. lm-step(E)",
        L5 => "lm-step(E) = E, as E has no redex",
        L6 => "lm-red(E) = lm-red(lm-step(E)), as E has a redex",
        L7 => "lm-red(E) = E, as E has no redex",
        Expand => "expand(E, (let (V: E'))) = E[E'/V]",
        Choice(_) => "In E, the strategy takes the redex R",
        Delta => "The primitive call E has the value R",
        Unfold => "The name E is defined as R",
    }
}

/// The equation, and what its variables stand for.
fn rows_of(equation: &Equation, depth: usize, notation: Notation) -> [Row; 2] {
    let (label, plain) = (label(equation.tag), notation.plain());
    let values = bindings(equation)
        .into_iter()
        .map(|(variable, value)| format!("{variable} = {}", pretty::abridged(&value, notation, VALUE_NODES)));
    let text =
        statement(equation.tag).replace('λ', plain.lambda()).replace(". ", &format!("{} ", plain.dot()));
    let under = " ".repeat(label.chars().count());
    [
        Row { depth, label, text, tone: Tone::Plain },
        Row { depth, label: under, text: values.collect::<Vec<_>>().join("  ·  "), tone: Tone::Heading },
    ]
}

fn bindings(Equation { tag, subject, replacement, name, result }: &Equation) -> Vec<(&'static str, Term)> {
    use Kind::{Application, Lambda};
    use Tag::*;
    let variable = |name: &Name| Term::variable(*name);
    let mut all = match (tag, subject.kind()) {
        (S1, _) => Vec::new(),
        (S2, _) => vec![("V'", subject.clone())],
        (S3 | L1 | L2 | L3, Application(function, argument)) => {
            vec![("E1", function.clone()), ("E2", argument.clone())]
        }
        (S4, Lambda(_, body)) => vec![("E1", body.clone())],
        (S5 | S6, Lambda(param, body)) => vec![("V'", variable(param)), ("E1", body.clone())],
        (A1 | L4, Lambda(param, body)) => vec![("V", variable(param)), ("E", body.clone())],
        (E1, Lambda(param, body)) if let Some((function, _)) = body.as_application() => {
            vec![("V", variable(param)), ("E", function.clone())]
        }
        (B1, _) if let Some((param, body, argument)) = subject.as_beta_redex() => {
            vec![("V", variable(&param)), ("E1", body.clone()), ("E2", argument.clone())]
        }
        _ => vec![("E", subject.clone())],
    };
    all.extend(replacement.iter().flat_map(|(value, name)| {
        [("V", variable(name)), (if *tag == Expand { "E'" } else { "E" }, value.clone())]
    }));
    all.extend(name.iter().map(|name| {
        (
            match tag {
                S6 => "V''",
                A1 => "V'",
                _ => "V",
            },
            variable(name),
        )
    }));
    all.extend(result.iter().map(|result| ("R", result.clone())));
    all
}
