//! The command line: a file for each subcommand, and what they share.

mod check;
mod completions;
mod console;
mod demo;
mod eval;
mod evaluator;
mod export;
mod grade;
mod hang_up;
mod input;
mod interrupt;
mod limits;
mod man;
mod numerals;
mod options;
mod output;
mod printing;
mod problem;
mod progress;
mod repl;
mod run;
mod runner;
mod screen;
mod second_core;
mod specification;
mod tutor;
mod universal;

use std::process::ExitCode;

use clap::{ArgMatches, CommandFactory, FromArgMatches, Parser, Subcommand};

use self::problem::{Exit, Problem};
use crate::syntax::suggestion;

/// A full-screen structural editor for the λ-calculus
#[derive(Parser)]
#[command(
    version,
    args_conflicts_with_subcommands = true,
    after_help = "Examples:
  lamenv                         Try it on Church's and Wadsworth's numerals
  lamenv tutor                   Learn the keys and the calculus
  lamenv work.lam                Open a file; press ? for the keys
  lamenv eval -e '(\\x. x x) y'   Reduce a term without the screen
  lamenv check homework.lc       Check Elsa proofs"
)]
struct Arguments {
    #[command(subcommand)]
    job: Option<Job>,
    #[command(flatten)]
    screen: screen::Arguments,
}

#[derive(Subcommand)]
enum Job {
    Eval(eval::Arguments),
    Check(check::Arguments),
    Run(run::Arguments),
    Repl(repl::Arguments),
    Numerals(numerals::Arguments),
    Demo(demo::Arguments),
    Tutor(tutor::Arguments),
    Grade(grade::Arguments),
    Export(export::Arguments),
    Completions(completions::Arguments),
    Man(man::Arguments),
}

pub fn main() -> ExitCode {
    let parse = |mut matches: ArgMatches| {
        limits::limit_reading(&matches);
        Arguments::from_arg_matches_mut(&mut matches)
    };
    let arguments = match Arguments::command()
        .try_get_matches()
        .and_then(parse)
        .map_err(|error| (mistyped_job().filter(|_| error.use_stderr()), error))
    {
        Ok(arguments) => arguments,
        Err((Some(problem), _)) => return problem.report(),
        Err((None, error)) => output::exit_with_usage::<Arguments>(error),
    };
    // The screen has work to keep, so it watches its terminal itself.
    if !matches!(arguments.job, None | Some(Job::Demo(_) | Job::Tutor(_))) {
        hang_up::end_with_output();
    }
    let result = match arguments.job {
        None => screen::run(arguments.screen),
        Some(Job::Eval(arguments)) => eval::run(&arguments),
        Some(Job::Check(arguments)) => check::run(&arguments),
        Some(Job::Run(arguments)) => run::run(&arguments),
        Some(Job::Repl(arguments)) => repl::run(&arguments),
        Some(Job::Numerals(arguments)) => numerals::run(&arguments),
        Some(Job::Demo(arguments)) => demo::run(&arguments),
        Some(Job::Tutor(arguments)) => tutor::run(&arguments),
        Some(Job::Grade(arguments)) => grade::run(&arguments),
        Some(Job::Export(arguments)) => export::run(&arguments),
        Some(Job::Completions(arguments)) => completions::run(&arguments),
        Some(Job::Man(arguments)) => man::run(&arguments),
    };
    result.map_or_else(Problem::report, |()| ExitCode::SUCCESS)
}

/// A mistyped subcommand is taken for a file, and then the rest of the call makes no sense.
fn mistyped_job() -> Option<Problem> {
    let (word, program) = (std::env::args_os().nth(1)?.into_string().ok()?, Arguments::command());
    if let Some(file) = std::env::args_os().nth(2).filter(|_| specification::is_module(word.as_ref()))
        && !file.as_encoded_bytes().starts_with(b"-")
    {
        let help = format!("write `lamenv --module {word} {}`", file.display());
        return Some(Problem::with_help(Exit::WrongCall, "only one file can be opened", Some(&help)));
    }
    let near = suggestion(&word, program.get_subcommands().map(clap::Command::get_name))
        .filter(|&near| near != word)?;
    Some(Problem::with_help(
        Exit::WrongCall,
        format!("there is no command \"{word}\""),
        Some(&format!("did you mean {near}?")),
    ))
}
