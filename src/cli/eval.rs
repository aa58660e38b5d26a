//! `lamenv eval`: the screen's buttons, without the screen.

use std::io::{self, IsTerminal};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use super::input::{self, Input, LanguageOption};
use super::printing::{Printer, Style};
use super::problem::{Exit, Problem, tell};
use super::{limits, progress};
use crate::calculus::{Budget, Definitions, Failure, Halt, Order, Progress, Strategy};
use crate::lang::Language;
use crate::machine::Normalised;
use crate::syntax::{Diagnostic, Document, suggestion};
use crate::term::{Term, Zipper};
use crate::workspace::{Action, Layout, Pace, Site, counted};

/// Rewrite each term, and print one result a line
///
/// With no --apply, definitions are expanded and the term is reduced to its normal form.
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "Examples:
  lamenv eval -e '(\\f x. f (f x)) (\\y. y)'
  lamenv eval church.lam -e 'plus two two' --count
  lamenv eval -e '(\\x. x) ((\\y. y) z)' --apply beta --at 1
  lamenv eval work.lam --trace --strategy call-by-value")]
pub struct Arguments {
    /// A file, or - for standard input. With -e it gives the definitions only
    file: Option<PathBuf>,
    /// A term to rewrite; may be given many times
    #[arg(short = 'e', long = "expression", value_name = "TERM", allow_hyphen_values = true)]
    terms: Vec<String>,
    /// Press these buttons in order: alpha, beta, eta, lm-step, lm-reduce, expand, evaluate
    #[arg(long, value_name = "BUTTONS", value_delimiter = ',')]
    apply: Vec<String>,
    /// Where the focus is: 0 goes into a body or function, 1 into an argument
    #[arg(long, value_name = "PATH", default_value = "", hide_default_value = true, value_parser = parse_path)]
    at: String,
    /// How to print terms
    #[arg(long, value_name = "NAME", value_enum, default_value_t)]
    notation: Style,
    /// Which redex comes next, and when to stop
    #[arg(long, value_name = "NAME", default_value = "normal", value_parser = order_parser())]
    strategy: Order,
    /// Also η-reduce
    #[arg(long)]
    eta: bool,
    /// Print the term, and the term after each step
    #[arg(long)]
    trace: bool,
    /// Print the number of steps on standard error
    #[arg(long)]
    count: bool,
    /// Take the buttons for --apply from this layout
    #[arg(long, value_name = "NAME|FILE")]
    layout: Option<String>,
    #[command(flatten)]
    language: LanguageOption,
    #[command(flatten)]
    limits: limits::Arguments,
}

fn order_parser() -> impl TypedValueParser<Value = Order> {
    PossibleValuesParser::new(Order::ALL.map(Order::name))
        .try_map(|name| name.parse().map(|strategy: Strategy| strategy.order))
}

fn parse_path(text: &str) -> Result<String, &'static str> {
    text.bytes()
        .all(|digit| b"01".contains(&digit))
        .then(|| text.to_owned())
        .ok_or("a path has only the digits 0 and 1")
}

/// A term, and where it was written.
struct Subject<'a> {
    term: Term,
    input: &'a Input,
    span: Range<usize>,
}

pub fn run(arguments: &Arguments) -> Result<(), Problem> {
    let actions = actions(arguments)?;
    let file = match (&arguments.file, arguments.terms.is_empty()) {
        (Some(path), _) => Some(Input::read(path)?),
        (None, true) if io::stdin().is_terminal() => {
            return Err(Problem::with_help(
                Exit::WrongCall,
                "there is nothing to evaluate",
                Some("give a FILE, or a term with -e"),
            ));
        }
        (None, true) => Some(Input::read(Path::new("-"))?),
        (None, false) => None,
    };
    let language = arguments.language.of(arguments.file.as_deref());
    let program = file.as_ref().map(|file| file.parse(|text| language.parse_file(text))).transpose()?;
    let document = program.unwrap_or_default().document;
    file.iter().for_each(|file| file.warn(&document.warnings));
    let typed: Vec<Input> =
        arguments.terms.iter().map(|text| Input { origin: "-e".to_owned(), text: text.clone() }).collect();
    let subjects = match &file {
        Some(file) if typed.is_empty() => subjects_of(file, &document)?,
        _ => typed.iter().map(|input| typed_subject(input, language)).collect::<Result<_, _>>()?,
    };

    let mut evaluator = Evaluator {
        arguments,
        actions,
        definitions: &document.definitions,
        printer: Printer::new(arguments.notation),
    };
    let mut ending = Ok(());
    for subject in &subjects {
        match evaluator.evaluate(subject) {
            // One term's limit says nothing about the next term.
            Err(problem) if problem.exit == Exit::Limit => {
                problem.report();
                ending = Err(Problem::silent(Exit::Limit));
            }
            other => other?,
        }
    }
    ending
}

fn actions(arguments: &Arguments) -> Result<Vec<Action>, Problem> {
    if arguments.apply.is_empty() && arguments.layout.is_none() {
        return Ok(vec![Action::evaluate()]);
    }
    let layout = input::layout(arguments.layout.as_deref(), Path::new(""))?;
    let pressed = |name: &String| {
        layout
            .button(name.trim())
            .map(|button| layout.buttons[button].action.clone())
            .ok_or_else(|| unknown_button(name, &layout))
    };
    if arguments.apply.is_empty() {
        Ok(vec![Action::evaluate()])
    } else {
        arguments.apply.iter().map(pressed).collect()
    }
}

fn unknown_button(name: &str, layout: &Layout) -> Problem {
    let names: Vec<String> = layout.buttons.iter().map(|button| button.command_name()).collect();
    let guess = suggestion(name, &names).map(|near| format!("did you mean {near}? ")).unwrap_or_default();
    let help = match &names[..] {
        [] => "this layout has none".to_owned(),
        _ => format!("{guess}the buttons are {}", names.join(", ")),
    };
    Problem::with_help(Exit::WrongCall, format!("there is no button \"{name}\""), Some(&help))
}

fn subjects_of<'a>(file: &'a Input, document: &Document) -> Result<Vec<Subject<'a>>, Problem> {
    match (&document.terms[..], &document.definitions[..]) {
        ([], []) => {
            let message = format!("{} {}, so there is nothing to evaluate", file.origin, file.lack("term"));
            return Err(Problem::new(Exit::WrongInput, message));
        }
        ([], _) => tell(&crate::syntax::printable(&format!(
            "{} has definitions but no term; give one with -e",
            file.origin
        ))),
        _ => {}
    }
    let terms = document.terms.iter().zip(&document.outline.terms);
    Ok(terms.map(|(term, span)| Subject { term: term.clone(), input: file, span: span.clone() }).collect())
}

fn typed_subject(input: &Input, language: Language) -> Result<Subject<'_>, Problem> {
    let (term, warnings) = input.parse(|text| language.parse_term(text))?;
    input.warn(&warnings);
    Ok(Subject { term, input, span: 0..input.text.len() })
}

struct Evaluator<'a> {
    arguments: &'a Arguments,
    actions: Vec<Action>,
    definitions: &'a Definitions,
    printer: Printer,
}

impl Evaluator<'_> {
    fn evaluate(&mut self, subject: &Subject<'_>) -> Result<(), Problem> {
        let Arguments { trace, count, ref at, .. } = *self.arguments;
        let mut zipper = Zipper::new(subject.term.clone());
        zipper.follow(at).map_err(|offset| bad_path(subject, &at[..offset], zipper.focus(), at))?;
        let progress = Arc::<Progress>::default();
        let mut budget = Budget::watched(self.arguments.limits.limits(), progress.clone());
        let result = match trace {
            true => self.trace(zipper, &mut budget)?,
            false if count => progress::showing(&progress, || {
                self.press(zipper, &mut Pace::Stepwise(&mut |_| Ok(())), &mut budget)
            }),
            false => progress::showing(&progress, || self.press(zipper, &mut Pace::Fastest, &mut budget)),
        };
        match result.map_err(|halt| subject.input.halted(subject.span.clone(), halt))? {
            _ if trace => {}
            Normalised::Unnamed(form) => self.printer.normal_form(&form)?,
            Normalised::Stepped(zipper) | Normalised::Shared(zipper) => self.printer.term(&zipper.root())?,
        }
        if count {
            tell(&counted(budget.steps(), "step").replace(',', ""));
        }
        Ok(())
    }

    fn trace(&mut self, zipper: Zipper, budget: &mut Budget) -> Result<Result<Normalised, Halt>, Problem> {
        let (mut printer, limits) = (Printer::new(self.arguments.notation), self.arguments.limits.limits());
        printer.term(&zipper.root())?;
        // Printing may take far longer than the steps, so it is held to the limits too.
        let (mut printing, mut printed) = (Budget::new(limits), Ok(()));
        let mut show = |zipper: &Zipper| {
            printing.admit_result(zipper.whole_size())?;
            printing.poll(0)?;
            printed = printer.term(&zipper.root());
            if printed.is_ok() { Ok(()) } else { Err(Halt::Stopped) }
        };
        let result = self.press(zipper, &mut Pace::Stepwise(&mut show), budget);
        printed.map(|()| result)
    }

    /// A button that doesn't apply leaves the term as it is.
    fn press(&self, zipper: Zipper, pace: &mut Pace<'_>, budget: &mut Budget) -> Result<Normalised, Halt> {
        let strategy = Strategy { order: self.arguments.strategy, eta: self.arguments.eta };
        self.actions.iter().try_fold(Normalised::Stepped(zipper), |result, action| {
            let (definitions, zipper) = (self.definitions.all(), result.into_zipper(budget)?);
            let site = Site { zipper, focused_definitions: definitions.clone(), definitions, strategy };
            match action.apply(&site, pace, budget) {
                Ok(applied) => Ok(applied.result),
                Err(Failure::NotApplicable(_)) => Ok(Normalised::Stepped(site.zipper)),
                Err(Failure::Halted(halt)) => Err(halt),
            }
        })
    }
}

fn bad_path(subject: &Subject<'_>, followed: &str, reached: &Term, path: &str) -> Problem {
    let place =
        if followed.is_empty() { "the whole term".to_owned() } else { format!("the subterm at {followed}") };
    let kind = if reached.is_lambda() {
        "a lambda, which has only a body, at 0"
    } else {
        "a variable, which has no parts"
    };
    let error = Diagnostic::error(subject.span.clone(), format!("this term has no subterm at {path}"))
        .with_help(format!("{place} is {kind}"));
    let mut problem = subject.input.problem(&error);
    problem.exit = Exit::WrongCall;
    problem
}
