//! `lamenv export`: a file's derivations and pictures, in a format for other tools.

use std::path::PathBuf;
use std::sync::Arc;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};

use super::input::{Input, LanguageOption};
use super::output::print_text;
use super::problem::{Exit, Problem};
use super::{limits, progress};
use crate::calculus::expand::expand;
use crate::calculus::fixed_point::{without_letrec, y_combinator};
use crate::calculus::{Budget, Definitions, Progress};
use crate::lang::elsa::ExportError;
use crate::lang::{Context, Program};
use crate::term::{Name, Zipper};
use crate::tools::export::{Format, Item, export};

/// Write a file's derivations or pictures to standard output
///
/// A term's derivation is that of normal order, or of its language's strategy. An Elsa file's are its proofs.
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
    let program = input.program(&*arguments.language.of(Some(&arguments.file)), &arguments.file)?;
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

/// A term whose derivation doesn't end is `left_out`.
fn exported(
    input: &Input,
    mut program: Program,
    format: Format,
    budget: &Budget,
    left_out: &mut Vec<Problem>,
) -> Result<String, Problem> {
    let language = program.language.clone();
    match (format, language.features().derivations) {
        (Format::Elsa, true) => {
            let untied =
                without_letrec(&program.document.definitions, &y_combinator(), &mut budget.renewed());
            program.document.definitions = untied.map_err(limits::problem)?;
            // A name that stays free would be taken for its definition in the later steps.
            if language.features().library && program.document.definitions.early_uses().next().is_some() {
                let scope = program.scope();
                for term in &mut program.document.terms {
                    *term = expand(term, &scope, &mut budget.renewed()).map_err(limits::problem)?;
                }
                program.document.definitions = Definitions::default();
            }
        }
        (Format::Elsa, false) => return Err(Problem::new(Exit::WrongCall, ExportError::OtherLanguage)),
        _ => {}
    }
    let mut items = Vec::new();
    for (index, term) in program.document.terms.iter().enumerate() {
        let context = Context::new(Zipper::new(term.clone()), program.scope(), language.usual_strategy());
        if let Some((proof, _)) = program.proofs.get(index) {
            items.push(Item::of_proof(proof, context));
            continue;
        }
        let mut item = Item::new(Name::new(&format!("term_{}", index + 1)), context);
        item.title = Some(format!("Term {}", index + 1));
        let span = program.document.outline.terms[index].clone();
        match format.needs_steps().then(|| item.derive(&mut budget.renewed())) {
            Some(Err(halt)) => left_out.push(input.halted(span, halt)),
            _ => items.push(item),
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
