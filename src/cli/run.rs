//! `lamenv run`: a program, as its own tool would run it.

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use super::evaluator::Evaluator;
use super::input::{Input, LanguageOption};
use super::lci::Runner;
use super::options::{Options, Use};
use super::problem::{Exit, Problem};
use super::{check, eval, interrupt};
use crate::lang::Language;

/// Run a program as its own tool would
///
/// Each result is printed, an ALCE program reads and writes the standard streams, and an Elsa file is checked.
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "Examples:
  lamenv run examples/queens.lci
  echo 'Sum 1..10' | lamenv run --lang lci -
  echo 3 20 30 10 | lamenv run examples/sort.alce --count
  lamenv run examples/melody.alce --wav melody.wav")]
pub struct Arguments {
    /// A file, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    language: LanguageOption,
    #[command(flatten)]
    options: Options,
}

pub fn run(Arguments { file, language, options }: &Arguments) -> Result<(), Problem> {
    let input = Input::read(file)?;
    match language.of(Some(file)) {
        Language::Elsa => options.admit(Use::Proofs).and_then(|()| check::check_one(&input, &options.limits)),
        Language::Lci if input.is_blank() => Err(Problem::new(
            Exit::WrongInput,
            format!("{} is empty, so there is nothing to run", input.origin),
        )),
        Language::Lci => {
            if io::stdin().is_terminal() {
                interrupt::catch();
            }
            let mut runner = Runner::start(options)?;
            runner.run(input, Some(file))?;
            runner.ending()
        }
        language => {
            let program = input.program(language, file)?;
            let mut evaluator = Evaluator::new(options, program.dialect, program.scope())?;
            evaluator.yields_output = true;
            evaluator.evaluate_all(&eval::subjects_of(&input, &program.document)?)
        }
    }
}
