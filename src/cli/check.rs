//! `lamenv check`: judges Elsa proofs.

use std::io::{self, Write};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use serde::Serialize;

use super::input::Input;
use super::problem::{Exit, Problem, tell};
use super::{limits, progress};
use crate::calculus::{Budget, Limits, Progress};
use crate::lang::elsa::{self, Fault, Note, Report, STEP_TIME};
use crate::syntax::{Diagnostic, Lines, Severity, printable, sentence};

/// Check Elsa proofs
///
/// Prints "OK a, b." if all of a file's proofs are right, and otherwise says what is wrong and why.
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "A proof step has 10 s unless --timeout says otherwise.

Examples:
  lamenv check homework.lc
  lamenv check --no-hints --json submissions/*.lc")]
pub struct Arguments {
    /// Files in Elsa's language, or - for standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Print the errors as one JSON array on standard output
    #[arg(long)]
    json: bool,
    /// Say only which step is wrong, and not what would be right
    #[arg(long)]
    no_hints: bool,
    #[command(flatten)]
    limits: limits::Arguments,
}

/// An error as `--json` gives it. Elsa's own has `start`, `stop` and `message`.
#[derive(Serialize)]
struct Error {
    file: String,
    start: Position,
    stop: Position,
    message: String,
    explanation: String,
    kind: Kind,
}

#[derive(Clone, Copy, Serialize)]
struct Position {
    line: usize,
    column: usize,
}

/// From the least grave to the gravest, which decides the exit code.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "kebab-case")]
enum Kind {
    Undecided,
    Invalid,
    Unfinished,
    Declaration,
    Syntax,
    Unreadable,
}

pub fn run(arguments: &Arguments) -> Result<(), Problem> {
    let mut errors = Vec::new();
    for path in &arguments.files {
        match Input::read(path) {
            Ok(input) => {
                errors.extend(Checking { arguments, lines: Lines::of(&input.text), input: &input }.run()?)
            }
            Err(problem) => {
                errors.push(unreadable(path.display().to_string(), &problem));
                problem.report();
            }
        }
    }
    if arguments.json {
        print(&serde_json::to_string(&errors).unwrap_or_default())?;
    }
    match errors.iter().map(|error| error.kind).max() {
        None => Ok(()),
        Some(Kind::Undecided) => Err(Problem::silent(Exit::Limit)),
        Some(Kind::Unreadable) => Err(Problem::silent(Exit::WrongCall)),
        Some(_) => Err(Problem::silent(Exit::WrongInput)),
    }
}

/// The verdict is in the exit code too, so a closed pipe must not end the checking.
fn print(line: &str) -> Result<(), Problem> {
    match writeln!(io::stdout(), "{line}").map_err(Problem::unwritable) {
        Err(problem) if problem.exit != Exit::ClosedPipe => Err(problem),
        _ => Ok(()),
    }
}

fn unreadable(file: String, problem: &Problem) -> Error {
    let kind = match problem.exit {
        Exit::Limit => Kind::Undecided,
        Exit::WrongInput => Kind::Syntax,
        _ => Kind::Unreadable,
    };
    let start = Position { line: 1, column: 1 };
    Error { file, start, stop: start, message: problem.plain_text(), explanation: String::new(), kind }
}

struct Checking<'a> {
    arguments: &'a Arguments,
    input: &'a Input,
    lines: Lines<'a>,
}

impl Checking<'_> {
    fn run(&self) -> Result<Vec<Error>, Problem> {
        let script = match elsa::parse_file(&self.input.text) {
            Ok(script) => script,
            Err(Diagnostic { severity, message, span, help }) => {
                let kind = if severity == Severity::Limit { Kind::Undecided } else { Kind::Syntax };
                return Ok(vec![self.error(
                    kind,
                    span,
                    message,
                    help.as_deref().map(sentence).into_iter().collect(),
                )]);
            }
        };
        let limits =
            Limits { time: self.arguments.limits.time_or(Some(STEP_TIME)), ..self.arguments.limits.limits() };
        let progress = Arc::<Progress>::default();
        let reports =
            progress::showing(&progress, || elsa::check(&script, &Budget::watched(limits, progress.clone())));
        if reports.is_empty() && !self.arguments.json {
            let names: Vec<&str> = script.proofs.iter().map(|proof| proof.heading.name.as_str()).collect();
            let origin = printable(&self.input.origin);
            let file = if self.arguments.files.len() > 1 { format!(" ({origin})") } else { String::new() };
            print(&format!("OK {}.{file}", names.join(", ")))?;
            if names.is_empty() {
                tell(&format!("{origin} {}, so there was nothing to check", self.input.lack("proof")));
            }
        }
        Ok(reports.into_iter().map(|report| self.reported(report)).collect())
    }

    fn reported(&self, Report { fault, span, notes }: Report) -> Error {
        let (kind, notes) = match fault {
            Fault::Invalid(_) => (Kind::Invalid, notes),
            Fault::Unfinished(_) => (Kind::Unfinished, notes),
            Fault::Undecided(_, halt) => {
                let (cause, help) = limits::explain(halt);
                (
                    Kind::Undecided,
                    vec![Note::Words(format!("It may be right or wrong: {cause}. {}", sentence(help)))],
                )
            }
            _ => (Kind::Declaration, notes),
        };
        let is_withheld = self.arguments.no_hints && matches!(kind, Kind::Invalid | Kind::Unfinished);
        let explanation = if is_withheld { Vec::new() } else { notes.iter().flat_map(Note::lines).collect() };
        self.error(kind, span, fault.to_string(), explanation)
    }

    /// Tells the error, unless it is for JSON.
    fn error(&self, kind: Kind, span: Range<usize>, message: String, explanation: Vec<String>) -> Error {
        let [start, stop] = [span.start, span.end].map(|offset| {
            let (line, column) = self.lines.position(offset);
            Position { line, column }
        });
        if !self.arguments.json {
            let place = match start.line == stop.line {
                true => format!("{}:{}-{}", start.line, start.column, stop.column),
                false => format!("({}:{})-({}:{})", start.line, start.column, stop.line, stop.column),
            };
            let first_line = printable(&format!("{}:{place}: {message}", self.input.origin)).into_owned();
            let notes: String = explanation.iter().map(|line| format!("  {}\n", printable(line))).collect();
            tell(&format!("{first_line}\n{}\n{notes}", self.lines.quote(span)));
        }
        Error {
            file: self.input.origin.clone(),
            start,
            stop,
            message,
            explanation: explanation.join("\n"),
            kind,
        }
    }
}
