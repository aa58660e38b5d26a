//! `lamenv export`: a file's derivations, in a format for other tools.

use std::io::{self, Write};
use std::path::PathBuf;
use std::sync::Arc;

use super::input::{Input, LanguageOption};
use super::problem::{Exit, Problem};
use super::{limits, progress};
use crate::calculus::fixed_point::{without_letrec, y_combinator};
use crate::calculus::reduce::Step;
use crate::calculus::{Budget, Definitions, Halt, Progress, Strategy};
use crate::lang::elsa::{self, Derivation, ExportError, Proof, Taken};
use crate::lang::{Dialect, Program};
use crate::machine::Reduction;
use crate::term::{Name, Term, Zipper};

/// Write a file's derivations to standard output
///
/// A term's derivation is that of normal order. An Elsa file's are its proofs.
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "Example:
  lamenv export work.lam --to elsa > work.lc")]
pub struct Arguments {
    /// A file, or - for standard input
    file: PathBuf,
    /// What to write
    #[arg(long, value_name = "FORMAT", value_enum)]
    to: Format,
    #[command(flatten)]
    language: LanguageOption,
    #[command(flatten)]
    limits: limits::Arguments,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Proofs for lamenv check, and for Elsa
    Elsa,
}

pub fn run(arguments: &Arguments) -> Result<(), Problem> {
    let input = Input::read(&arguments.file)?;
    let program = input.program(arguments.language.of(Some(&arguments.file)), &arguments.file)?;
    if program.document.terms.is_empty() {
        let message = format!("{} {}, so there is nothing to export", input.origin, input.lack("term"));
        return Err(Problem::new(Exit::WrongInput, message));
    }
    let progress = Arc::<Progress>::default();
    let budget = Budget::watched(arguments.limits.limits(), progress.clone());
    let text = progress::showing(&progress, || match arguments.to {
        Format::Elsa => as_elsa(&input, &program, &budget),
    })?;
    io::stdout().write_all(text.as_bytes()).map_err(Problem::unwritable)
}

fn as_elsa(
    input: &Input,
    Program { document, proofs, dialect, .. }: &Program,
    budget: &Budget,
) -> Result<String, Problem> {
    if !matches!(dialect, Dialect::Lambda | Dialect::Elsa) {
        return Err(Problem::new(Exit::WrongCall, ExportError::OtherLanguage));
    }
    let definitions = without_letrec(&document.definitions, &y_combinator(), &mut budget.renewed())
        .map_err(limits::problem)?;
    let derivations = if proofs.is_empty() {
        let derive = |(number, (term, span)): (usize, (&Term, &std::ops::Range<usize>))| {
            normal_order(Name::new(&format!("term_{number}")), term, &definitions, &mut budget.renewed())
                .map_err(|halt| input.halted(span.clone(), halt))
        };
        (1..).zip(document.terms.iter().zip(&document.outline.terms)).map(derive).collect::<Result<_, _>>()?
    } else {
        proofs.iter().map(as_written).collect::<Vec<_>>()
    };
    elsa::export(&definitions, &derivations, &mut budget.renewed()).map_err(|error| match error {
        ExportError::Halted(halt) => limits::problem(halt),
        error => Problem::new(Exit::WrongInput, error),
    })
}

fn as_written(proof: &Proof) -> Derivation {
    let steps = proof.steps.iter().map(|step| (Taken::Written(step.operator), step.term.clone()));
    Derivation { name: proof.heading.name, start: proof.start.clone(), steps: steps.collect() }
}

fn normal_order(
    name: Name,
    term: &Term,
    definitions: &Definitions,
    budget: &mut Budget,
) -> Result<Derivation, Halt> {
    let (mut steps, mut nodes, limit) = (Vec::new(), 0_u32, budget.renewed());
    let mut keep = |step: Step, zipper: &Zipper| {
        nodes = nodes.saturating_add(zipper.whole_size());
        limit.admit_result(nodes)?;
        steps.push((Taken::Pressed { focus: step.redex, conversions: 1 }, zipper.root()));
        Ok(())
    };
    let site = Zipper::new(term.clone());
    Reduction { site: &site, scope: &definitions.all(), strategy: Strategy::NORMAL }
        .by_steps(&mut keep, budget)?;
    Ok(Derivation { name, start: term.clone(), steps })
}
