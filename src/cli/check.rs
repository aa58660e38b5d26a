//! `lamenv check`: judges Elsa proofs, and the steps of workbooks.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use serde::Serialize;

use super::input::Input;
use super::output::{print_line, tell_styled};
use super::problem::{Exit, Problem};
use super::specification;
use super::{interrupt, limits, progress};
use crate::calculus::{Budget, Definitions, Limits};
use crate::lang;
use crate::lang::proof::{Fault, Note, Report, STEP_TIME, check_proofs};
use crate::lang::words::counted;
use crate::lang::{Language, Program, read_or_guess};
use crate::spec::{Mistake, Sources, Specification};
use crate::syntax::{Diagnostic, Lines, Origin, Severity, Styled, sentence};

/// Check Elsa proofs, the steps in a .lam file, or an ASF+SDF module
///
/// Prints "OK a, b." if all of a file's proofs are right, and otherwise says what is wrong and why.
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "A proof step has 10 s unless --timeout says otherwise.

Examples:
  lamenv check homework.lc
  lamenv check work.lam
  lamenv check Stack.asfsdf
  lamenv check --module Lambda --test 'eta(beta(E)) = beta(eta(E))'
  lamenv check --no-hints --json submissions/*.lc")]
pub struct Arguments {
    /// Elsa files, .lam files or modules, or - for standard input
    #[arg(required_unless_present = "module", value_name = "FILE")]
    files: Vec<PathBuf>,
    /// Check this ASF+SDF module: a file, with or without its extension, or a built-in one
    #[arg(long, value_name = "MODULE")]
    module: Option<PathBuf>,
    /// Try this law of the module on generated terms: 'LEFT = RIGHT', perhaps with 'when CONDITIONS'
    #[arg(long = "test", value_name = "LAW", requires = "module", conflicts_with_all = ["files", "json"])]
    laws: Vec<String>,
    #[command(flatten)]
    style: Style,
    #[command(flatten)]
    limits: limits::Arguments,
}

#[derive(Clone, Copy, Default, clap::Args)]
#[group(skip)]
struct Style {
    /// Print the errors as one JSON array on standard output
    #[arg(long)]
    json: bool,
    /// Say only which step is wrong, and not what would be right
    #[arg(long)]
    no_hints: bool,
    #[arg(skip)]
    names_file: bool,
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

impl Position {
    fn of(lines: &Lines<'_>, span: Range<usize>) -> [Self; 2] {
        [span.start, span.end]
            .map(|offset| lines.position(offset))
            .map(|(line, column)| Self { line, column })
    }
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
    if let (Some(module), [_, ..]) = (&arguments.module, &arguments.laws[..]) {
        return specification::test_laws(module, &arguments.laws, arguments.limits.limits_for_cases());
    }
    let (style, mut errors) =
        (Style { names_file: arguments.files.len() > 1, ..arguments.style }, Vec::new());
    let files = arguments.files.iter().map(|path| (path, specification::is_module(path)));
    for (path, is_module) in arguments.module.iter().map(|path| (path, true)).chain(files) {
        let checked = match is_module {
            true => {
                specification::load(path, arguments.limits.limits()).map(|loaded| check_module(loaded, style))
            }
            false => Input::read(path).map(|input| {
                Checking::new(&input, style, &arguments.limits).run(&*language_of(path, &input.text))
            }),
        };
        match checked {
            Ok(found) => errors.extend(found?),
            Err(problem) => {
                errors.push(unreadable(path.display().to_string(), &problem));
                problem.report();
            }
        }
    }
    if style.json {
        print(&serde_json::to_string(&errors).expect("it has only text and numbers"))?;
    }
    ending(&errors)
}

fn check_module(
    (specification, sources): (Option<Specification>, Sources),
    style: Style,
) -> Result<Vec<Error>, Problem> {
    let is_right = !style.json && specification::report(&sources, true).is_ok();
    if let Some(Specification { name, equations, .. }) = specification.filter(|_| is_right) {
        print(&format!("OK {name}, with {}.", counted(equations.len() as u64, "equation")))?;
    }
    let error = |Mistake { file, diagnostic, .. }: Mistake| {
        let (source, Diagnostic { severity, message, span, help, .. }) = (&sources.files[file], diagnostic);
        let [start, stop] = Position::of(&Lines::of(&source.text), span);
        let kind = if severity == Severity::Limit { Kind::Undecided } else { Kind::Syntax };
        let explanation = help.as_deref().map_or_else(String::new, sentence);
        (severity != Severity::Warning).then(|| Error {
            file: source.name.clone(),
            start,
            stop,
            message,
            explanation,
            kind,
        })
    };
    Ok(sources.mistakes.into_iter().filter_map(error).collect())
}

pub fn check_one(input: &Input, language: &dyn Language, limits: &limits::Arguments) -> Result<(), Problem> {
    ending(&Checking::new(input, Style::default(), limits).run(language)?)
}

/// Checks the input's proofs under other definitions than its own.
pub fn check_under(
    input: &Input,
    program: &Program,
    definitions: &Definitions,
    limits: &limits::Arguments,
) -> Result<(), Problem> {
    ending(
        &Checking::new(input, Style::default(), limits)
            .judge(program, |budget| check_proofs(&program.proofs, definitions, budget))?,
    )
}

/// The language that the file's name gives. Another whose files have steps is taken if only that fits the text.
fn language_of(path: &Path, text: &str) -> Arc<dyn Language> {
    let mut candidates = lang::all();
    candidates.retain(|language| language.features().derivations);
    let extension = path.extension().map(|extension| extension.to_ascii_lowercase());
    let is_named =
        |language: &Arc<dyn Language>| extension.as_ref().is_some_and(|own| own == language.extension());
    candidates.sort_by_key(|language| (!is_named(language), !language.features().proofs));
    let may_differ = !is_named(&candidates[0]) || !candidates[0].features().proofs;
    let has_steps = |language: &&Arc<dyn Language>| {
        let program = language.read(text, &Origin::of(path));
        program.is_ok_and(|program| !program.proofs.is_empty() || !program.lines.is_empty())
    };
    let other = candidates[1..].iter().filter(|_| may_differ).find(has_steps);
    other.unwrap_or(&candidates[0]).clone()
}

fn ending(errors: &[Error]) -> Result<(), Problem> {
    match errors.iter().map(|error| error.kind).max() {
        None => Ok(()),
        Some(Kind::Undecided) => Err(Problem::silent(Exit::Limit)),
        Some(Kind::Unreadable) => Err(Problem::silent(Exit::WrongCall)),
        Some(_) => Err(Problem::silent(Exit::WrongInput)),
    }
}

/// The verdict is in the exit code too, so a closed pipe must not end the checking.
fn print(line: &str) -> Result<(), Problem> {
    match print_line(line) {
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
    style: Style,
    limits: Limits,
    input: &'a Input,
    lines: Lines<'a>,
}

impl<'a> Checking<'a> {
    fn new(input: &'a Input, style: Style, limits: &limits::Arguments) -> Self {
        let limits = Limits { time: limits.time_or(Some(STEP_TIME)), ..limits.limits() };
        Self { style, limits, input, lines: Lines::of(&input.text) }
    }

    fn run(&self, language: &dyn Language) -> Result<Vec<Error>, Problem> {
        let mut program = match read_or_guess(
            language,
            &self.input.text,
            &self.input.path.as_deref().map_or_else(Origin::default, Origin::of),
        )
        .and_then(|program| program.document.admit_all(0).map(|()| program))
        {
            Ok(program) => program,
            Err(Diagnostic { severity, message, span, help, .. }) => {
                let kind = if severity == Severity::Limit { Kind::Undecided } else { Kind::Syntax };
                return Ok(vec![self.error(
                    kind,
                    span,
                    message,
                    help.as_deref().map(sentence).into_iter().collect(),
                )]);
            }
        };
        if !self.style.json && !program.language.features().proofs {
            self.input.warn(&program.document.warnings);
        }
        let fault = program.fault.take();
        self.judge(&program, |budget| {
            fault.map_or_else(
                || match program.language.features().proofs {
                    true => check_proofs(&program.proofs, &program.document.definitions, budget),
                    false => (0..program.document.terms.len())
                        .filter_map(|position| program.check_lines(position, budget))
                        .collect(),
                },
                |fault| vec![fault],
            )
        })
    }

    fn judge(
        &self,
        program: &Program,
        check: impl FnOnce(&Budget) -> Vec<Report>,
    ) -> Result<Vec<Error>, Problem> {
        let progress = interrupt::progress();
        let reports = progress::showing(&progress, || check(&Budget::watched(self.limits, progress.clone())));
        let has_steps =
            |position: &usize| *position < program.proofs.len() || program.lines.contains_key(position);
        let checked = (0..program.document.terms.len()).filter(has_steps);
        let names: Vec<&str> = checked.map(|position| program.name_of(position).as_str()).collect();
        if reports.is_empty() && !self.style.json {
            let origin = &self.input.origin;
            let file = if self.style.names_file { format!(" ({origin})") } else { String::new() };
            let has_nothing = names.is_empty() && !program.language.features().proofs;
            let checked =
                if has_nothing { "but there are no steps to check".to_owned() } else { names.join(", ") };
            print(&format!("OK{} {checked}.{file}", if has_nothing { "," } else { "" }))?;
        }
        if names.is_empty() {
            let (wanted, help) = match program.language.features().proofs {
                true => ("proof", "a proof starts with eval NAME :"),
                false => ("step", "a step stands under its term, and starts with an operator such as =b>"),
            };
            let message =
                format!("{} {}, so there was nothing to check", self.input.origin, self.input.lack(wanted));
            tell_styled(&Styled::message(Severity::Warning, &message, Some(help)));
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
        let is_withheld = self.style.no_hints && matches!(kind, Kind::Invalid | Kind::Unfinished);
        let explanation = if is_withheld { Vec::new() } else { notes.iter().flat_map(Note::lines).collect() };
        self.error(kind, span, fault.to_string(), explanation)
    }

    /// Tells the error, unless it is for JSON.
    fn error(&self, kind: Kind, span: Range<usize>, message: String, explanation: Vec<String>) -> Error {
        let [start, stop] = Position::of(&self.lines, span.clone());
        if !self.style.json {
            let place = match start.line == stop.line {
                true => format!("{}:{}-{}", start.line, start.column, stop.column),
                false => format!("({}:{})-({}:{})", start.line, start.column, stop.line, stop.column),
            };
            let first_line = Styled::plain(&format!("{}:{place}: {message}\n", self.input.origin));
            let notes: String = explanation.iter().map(|line| format!("  {}\n", line)).collect();
            tell_styled(
                &first_line.then(&self.lines.quote(span)).then(&Styled::plain(&format!("\n{notes}"))),
            );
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
