//! `lamenv run`: a program, as its own tool would run it.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::evaluator::Evaluator;
use super::input::{Input, LanguageOption};
use super::options::{Options, Use};
use super::problem::{Exit, Problem};
use super::runner::Runner;
use super::specification;
use super::{check, eval, interrupt};

use super::universal;

/// Run a program as its own tool would
///
/// Each result is printed, an ALCE program reads and writes the standard streams, and an Elsa file is checked.
/// A .rec file is in the format of the Rewrite Engines Competition.
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "Examples:
  lamenv run examples/queens.lci
  echo 'Sum 1..10' | lamenv run --lang lci -
  echo 3 20 30 10 | lamenv run examples/sort.alce --count
  echo hello | lamenv run examples/reverse.lam --io bytes
  lamenv run examples/melody.alce --wav melody.wav")]
pub struct Arguments {
    /// A file, or - for standard input
    file: PathBuf,

    /// Apply the term to the list of standard input, and write the list that it gives [default: bits for .blc, bytes for .blc8]
    #[arg(long, value_name = "UNIT", value_enum)]
    io: Option<universal::Mode>,
    #[command(flatten)]
    language: LanguageOption,
    #[command(flatten)]
    options: Options,
}

pub fn run(Arguments { file, io, language, options }: &Arguments) -> Result<(), Problem> {
    if specification::is_module(file) {
        let help = format!("`lamenv eval --module {} -e TERM` rewrites a term by it", file.display());
        return Err(Problem::with_help(Exit::WrongCall, "a module is no program", Some(&help)));
    }
    if let Some(mode) = io.or(universal::Mode::of_extension(file)) {
        return universal::run(file, mode, language, options);
    }
    let input = Input::read(file)?.under(options);
    if specification::is_competition_file(file) {
        return specification::run_competition_file(&input, options);
    }
    let language = language.of(Some(file))?;
    if language.features().proofs {
        options.admit(Use::Proofs, &*language)?;
        return check::check_one(&input, &*language, &options.limits);
    }
    if let Some(mut runner) = Runner::start(&*language, options)? {
        if input.is_blank() {
            return Err(Problem::new(
                Exit::WrongInput,
                format!("{} is empty, so there is nothing to run", input.origin),
            ));
        }
        if io::stdin().is_terminal() {
            interrupt::catch();
        }
        runner.run(input, Some(file))?;
        return runner.ending();
    }
    let program = input.program(&*language, file)?;
    let mut evaluator = Evaluator::new(options, program.language.clone(), program.scope())?;
    evaluator.yields_output = true;
    eval::require_terms(&input, &program.document)?;
    evaluator.evaluate_file(&program.document, &input)
}
