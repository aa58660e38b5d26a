//! `lamenv export`: a file's derivations and pictures, in a format for other tools.

use std::path::PathBuf;
use std::sync::Arc;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::input::{Input, LanguageOption};
use super::output::print_text;
use super::problem::{Exit, Problem};
use super::{limits, progress};
use crate::calculus::Failure;
use crate::calculus::expand::expand;
use crate::calculus::fixed_point::{without_letrec, y_combinator};
use crate::calculus::{Budget, Definitions, Progress};
use crate::editor::workbook::question::Entry;
use crate::editor::{PaneId, TermPane};
use crate::lang::elsa::ExportError;
use crate::lang::proof::{Fault, Report, STEP_TIME, check_proofs};
use crate::lang::{Context, Program};
use crate::syntax::Diagnostic;
use crate::term::{Name, Zipper};
use crate::tools::export::{Format, Item, export};
use rustc_hash::FxHashMap;

/// With a short derivation, and its text.
const BYTES_PER_TERM: usize = 1000;

/// Write a file's derivations or pictures to standard output
///
/// A term's derivation is the one that is written under it, or else that of its language's strategy.
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "Examples:
  lamenv export work.lam --to elsa > work.lc
  lamenv export work.lam --to latex > work.tex
  lamenv export work.lam --to dot | dot -Tpdf > graph.pdf")]
pub struct Arguments {
    /// A file, or - for standard input
    file: PathBuf,
    /// What to write
    #[arg(long, value_name = "FORMAT", value_parser = format_parser())]
    to: Format,
    #[command(flatten)]
    language: LanguageOption,
    #[command(flatten)]
    limits: limits::Arguments,
}

fn format_parser() -> impl TypedValueParser<Value = Format> {
    PossibleValuesParser::new(
        Format::ALL.map(|format| PossibleValue::new(format.name()).help(format.describe("the derivation"))),
    )
    .try_map(|name| Format::ALL.into_iter().find(|format| format.name() == name).ok_or("no such format"))
}

pub fn run(arguments: &Arguments) -> Result<(), Problem> {
    let input = Input::read(&arguments.file)?;
    let program = input.program(&*arguments.language.of(Some(&arguments.file))?, &arguments.file)?;
    input.parse(|_| program.document.admit_all(BYTES_PER_TERM))?;
    if program.document.terms.is_empty() {
        let message = format!("{} {}, so there is nothing to export", input.origin, input.lack("term"));
        return Err(Problem::new(Exit::WrongInput, message));
    }
    let progress = Arc::<Progress>::default();
    let budget = Budget::watched(arguments.limits.limits(), progress.clone());
    let mut left_out = Vec::new();
    let text =
        progress::showing(&progress, || exported(&input, program, arguments.to, &budget, &mut left_out));
    let failure = left_out.into_iter().fold(None, |failure, problem| {
        let exit = problem.exit.graver(failure);
        problem.report();
        Some(exit)
    });
    print_text(&text?)?;
    failure.map_or(Ok(()), |exit| Err(Problem::silent(exit)))
}

/// Refuses a derivation that has a wrong or undecided step.
fn admit(input: &Input, report: Option<Report>) -> Result<(), Problem> {
    match report {
        Some(Report { fault: Fault::Undecided(_, halt), span, .. }) => Err(input.halted(span, halt)),
        Some(Report { fault: Fault::Invalid(_), span, .. }) => {
            let error = Diagnostic::error(span, "this step is wrong, so its term is left out");
            Err(input.problem(&error.with_help("`lamenv check` says why")))
        }
        _ => Ok(()),
    }
}

/// A term's written steps, unless one of them is wrong or undecided.
fn worked_pane(
    input: &Input,
    program: &Program,
    (position, entry): (usize, Entry),
    budget: &Budget,
) -> Result<TermPane, Problem> {
    admit(input, program.check_lines(position, &budget.renewed().within(STEP_TIME)))?;
    let mut pane = TermPane::of_entry(PaneId(0), position, entry);
    match pane.reach_on(&program.scope_of(position), &*program.language, &mut budget.renewed()) {
        Err(Failure::Halted(halt)) => {
            Err(input.halted(program.document.outline.terms[position].clone(), halt))
        }
        Err(Failure::NotApplicable(_)) => unreachable!("the check has taken these steps"),
        Ok(()) => Ok(pane),
    }
}

/// A term whose derivation is wrong or doesn't end is `left_out`.
fn exported(
    input: &Input,
    mut program: Program,
    format: Format,
    budget: &Budget,
    left_out: &mut Vec<Problem>,
) -> Result<String, Problem> {
    let language = program.language.clone();
    let entries = Entry::all_in(&program).enumerate();
    let entries =
        entries.filter(|(position, _)| format.needs_steps() && program.lines.contains_key(position));
    let mut worked: FxHashMap<usize, _> = entries
        .map(|(position, entry)| (position, worked_pane(input, &program, (position, entry), budget)))
        .collect();
    let has_letrec = program.document.definitions.iter().any(|own| own.block.is_recursive());
    match (format, language.features().derivations) {
        (Format::Elsa, true) => {
            let untied =
                without_letrec(&program.document.definitions, &y_combinator(), &mut budget.renewed());
            program.document.definitions = untied.map_err(limits::problem)?;
            // A name that stays free would be taken for its definition in the later steps.
            if language.features().library && program.document.definitions.early_uses().next().is_some() {
                let scope = program.scope();
                let expanded =
                    program.document.terms.iter().map(|term| expand(term, &scope, &mut budget.renewed()));
                program.document.terms = expanded.collect::<Result<_, _>>().map_err(limits::problem)?;
                program.document.definitions = Definitions::default();
            }
        }
        (Format::Elsa, false) => return Err(Problem::new(Exit::WrongCall, ExportError::OtherLanguage)),
        _ => {}
    }
    // The Elsa export judges proofs itself, and a picture has no steps.
    let judged = if matches!(format, Format::Latex | Format::Markdown) { &program.proofs[..] } else { &[] };
    let reports = (!judged.is_empty())
        .then(|| check_proofs(judged, &program.document.definitions, &budget.renewed().within(STEP_TIME)));
    let by_name = |report: Report| match report.fault {
        Fault::Invalid(name) | Fault::Undecided(name, _) => Some((name, report)),
        _ => None,
    };
    let mut reports: FxHashMap<Name, Report> = reports.into_iter().flatten().filter_map(by_name).collect();
    let mut items = Vec::new();
    for (index, term) in program.document.terms.iter().enumerate() {
        let context =
            Context::new(Zipper::new(term.clone()), program.scope_of(index), language.usual_strategy());
        if let Some((proof, _)) = program.proofs.get(index) {
            match admit(input, reports.remove(&proof.heading.name)) {
                Ok(()) => items.push(Item::of_proof(proof, context)),
                Err(problem) => left_out.push(problem),
            }
            continue;
        }
        let (name, span) =
            (Name::new(&format!("term_{}", index + 1)), program.document.outline.terms[index].clone());
        let halted = |halt| input.halted(span.clone(), halt);
        let item = match worked.remove(&index) {
            Some(pane) => pane.and_then(|pane| {
                let item = || Item::of_pane(name, context.clone(), &pane, &pane.line());
                let is_refused = format == Format::Elsa
                    && has_letrec
                    && export(format, vec![item()], &*language, &mut budget.renewed()).is_err();
                let error = Diagnostic::error(
                    span.clone(),
                    "Elsa has no letrec, so it would not accept these steps, and the term is left out",
                );
                if is_refused {
                    Err(input
                        .problem(&error.with_help("use :fixed-point on screen, and take the steps again")))
                } else {
                    Ok(item())
                }
            }),
            None => {
                let mut item = Item::new(name, context);
                let derived = if format.needs_steps() { item.derive(&mut budget.renewed()) } else { Ok(()) };
                derived.map(|()| item).map_err(halted)
            }
        };
        match item.and_then(|item| item.carried_to(&program.scope(), &mut budget.renewed()).map_err(halted)) {
            Ok(mut item) => {
                item.title = Some(format!("Term {}", index + 1));
                items.push(item);
            }
            Err(problem) => left_out.push(problem),
        }
    }
    if items.is_empty() {
        return Ok(String::new());
    }
    export(format, items, &*language, &mut budget.renewed()).map_err(|error| match error {
        ExportError::Halted(halt) => limits::problem(halt),
        ExportError::TooLarge => Problem::new(Exit::Limit, error),
        error => Problem::new(Exit::WrongInput, error),
    })
}
