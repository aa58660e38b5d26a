//! A numeral system's survey in words, a table and a chart.

use crate::calculus::Halt;
use crate::editor::{Phrase, Tone};
use crate::lang::lambda::laws::Verdict;
use crate::lang::lambda::survey::{Finding, Law, MOST_COUNTED, MOST_TESTED, Survey};
use crate::lang::lambda::verdict_text::{WIDTH, at, short, side_words};
use crate::lang::lambda::{MOST_NODES, Operation};
use crate::lang::words::thousands;
use crate::syntax::Notation;

const SHOWN_NUMERALS: usize = 4;
const CHART_HEIGHT: usize = 3;
const COLUMNS: usize = MOST_COUNTED as usize + 1;

/// What was measured, and its value for each n; `None` if the operation is missing.
type Series = (String, Option<Vec<u64>>);

/// `aside` is said after each broken law, by its position among them.
pub fn survey_lines(survey: &Survey, notation: Notation, aside: impl Fn(usize) -> String) -> Vec<Phrase> {
    let mut lines = Vec::new();
    let mut broken = 0..;
    for finding in &survey.findings {
        let (mark, tone, words) = finding_words(survey, finding);
        let mut line = vec![(format!("{mark} {:<32}", finding.law.statement()), tone), (words, Tone::Quiet)];
        let Some(Verdict::Fails(counterexample)) = &finding.verdict else {
            lines.push(line);
            continue;
        };
        line.push((broken.next().map(&aside).unwrap_or_default(), Tone::Heading));
        lines.push(line);
        for side in side_words(counterexample, &survey.system, notation) {
            let indented = textwrap::Options::new(WIDTH).initial_indent("    ").subsequent_indent("      ");
            lines.extend(
                textwrap::wrap(&side, indented).into_iter().map(|line| vec![(line.into(), Tone::Plain)]),
            );
        }
    }
    let numerals = survey.numerals.iter().take(SHOWN_NUMERALS).enumerate();
    let numerals = numerals
        .map(|(n, numeral)| vec![(format!("{n} = "), Tone::Quiet), (short(numeral, notation), Tone::Plain)]);
    let series = series(survey);
    [numerals.collect(), vec![Phrase::new()], lines, table(&series), chart(&series)].concat()
}

fn series(survey: &Survey) -> Vec<Series> {
    let sizes = survey.numerals.iter().take(COLUMNS).map(|numeral| numeral.size().into()).collect();
    let costs = survey.costs.iter().map(|(operation, counts)| (operation.name().to_owned(), counts.clone()));
    [("size".to_owned(), Some(sizes))].into_iter().chain(costs).collect()
}

fn table(series: &[Series]) -> Vec<Phrase> {
    let cell = |count: Option<&u64>| match count {
        Some(count @ ..10_000) => format!("{count:>5}"),
        Some(count) => format!("{:>4}k", count / 1_000),
        None => format!("{:>5}", "…"),
    };
    let heading = (0..=MOST_COUNTED).map(|n| cell(Some(&n))).collect::<String>();
    let calls = Operation::ALL
        .map(|operation| format!("steps of {}{}", operation.name(), " n".repeat(operation.arity())));
    let labels = ["size of n".to_owned()].into_iter().chain(calls);
    let rows = labels.zip(series).map(|(label, (_, counts))| {
        let cells = match counts {
            Some(counts) => ((0..COLUMNS).map(|n| cell(counts.get(n))).collect(), Tone::Plain),
            None => ("    missing".to_owned(), Tone::Quiet),
        };
        vec![(format!("{label:<19}"), Tone::Quiet), cells]
    });
    [vec![(format!("{:<19}{heading}", "n"), Tone::Heading)]].into_iter().chain(rows).collect()
}

/// A bar for each n, each series scaled to its own largest.
fn chart(series: &[Series]) -> Vec<Phrase> {
    const EIGHTHS: [char; 9] = [' ', '▁', '▂', '▃', '▄', '▅', '▆', '▇', '█'];
    let shown: Vec<(&String, &Vec<u64>)> =
        series.iter().filter_map(|(name, counts)| Some((name, counts.as_ref()?))).collect();
    let bars = |counts: &[u64], row: usize| -> String {
        let largest = counts.iter().copied().max().unwrap_or(0).max(1);
        let eighths = |count: &u64| (count * 8 * CHART_HEIGHT as u64).div_ceil(largest) as usize;
        counts.iter().map(|count| EIGHTHS[eighths(count).saturating_sub(8 * row).min(8)]).collect()
    };
    let line = |cells: Vec<String>, tone| {
        let cells: Vec<String> = cells.into_iter().map(|cell| format!("{cell:<COLUMNS$}")).collect();
        vec![(cells.join("  ").trim_end().to_owned(), tone)]
    };
    let rows = (0..CHART_HEIGHT)
        .rev()
        .map(|row| line(shown.iter().map(|(_, counts)| bars(counts, row)).collect(), Tone::Heading));
    rows.chain([line(shown.iter().map(|(name, _)| (*name).clone()).collect(), Tone::Quiet)]).collect()
}

fn finding_words(survey: &Survey, Finding { law, verdict }: &Finding) -> (char, Tone, String) {
    let (reach, most) = (survey.reach(), thousands(MOST_NODES as u64));
    match (verdict, law) {
        (None, Law::Of(operation)) => {
            ('-', Tone::Quiet, format!("{} is missing", survey.system.name_of(*operation)))
        }
        (Some(Verdict::Fails(counterexample)), _) => {
            ('✗', Tone::Refusal, format!("fails{}", at(&counterexample.case)))
        }
        (Some(Verdict::Holds { cases, needs_eta }), _) => {
            let range = match law {
                Law::Normal if reach < MOST_TESTED => format!("n ≤ {reach}; the next has over {most} nodes"),
                Law::Of(operation) if operation.arity() == 2 && *cases < (reach + 1).pow(2) => {
                    format!("m, n ≤ {reach}, results up to {most} nodes")
                }
                Law::Of(operation) if operation.arity() == 2 => format!("m, n ≤ {reach}"),
                _ => format!("n ≤ {reach}"),
            };
            ('✓', Tone::Success, if *needs_eta { range + ", with η" } else { range })
        }
        (Some(Verdict::Undecided { case, limit }), _) => {
            let why = match limit {
                Some(Halt::OutOfMemory) => format!("over {most} nodes"),
                Some(_) => "a limit was reached".to_owned(),
                None => "no normal form was found".to_owned(),
            };
            ('?', Tone::Warning, format!("undecided{}: {why}", at(case)))
        }
        (None, _) => ('-', Tone::Quiet, String::new()),
    }
}

pub fn tone_of(verdict: &Verdict) -> Tone {
    match verdict {
        Verdict::Holds { .. } => Tone::Success,
        Verdict::Fails(_) => Tone::Refusal,
        Verdict::Undecided { .. } => Tone::Warning,
    }
}
