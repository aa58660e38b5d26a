//! The command line: a file for each subcommand, and what they share.

mod check;
mod console;
mod eval;
mod evaluator;
mod export;
mod input;
mod interrupt;
mod lci;
mod limits;
mod numerals;
mod printing;
mod problem;
mod progress;
mod repl;
mod run;
mod screen;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use self::problem::Problem;

/// A full-screen structural editor for the λ-calculus
#[derive(Parser)]
#[command(
    version,
    args_conflicts_with_subcommands = true,
    after_help = "Examples:
  lamenv                         Try it on Church's and Wadsworth's numerals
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
    Export(export::Arguments),
}

pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    let result = match arguments.job {
        None => screen::run(arguments.screen),
        Some(Job::Eval(arguments)) => eval::run(&arguments),
        Some(Job::Check(arguments)) => check::run(&arguments),
        Some(Job::Run(arguments)) => run::run(&arguments),
        Some(Job::Repl(arguments)) => repl::run(&arguments),
        Some(Job::Numerals(arguments)) => numerals::run(&arguments),
        Some(Job::Export(arguments)) => export::run(&arguments),
    };
    result.map_or_else(Problem::report, |()| ExitCode::SUCCESS)
}
