//! `lamenv eval`: the screen's buttons, without the screen.

use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::evaluator::{Evaluator, Subject};
use super::input::{self, Input, LanguageOption};
use super::options::Options;
use super::output::tell;
use super::problem::{Exit, Problem, each};
use super::specification;
use crate::editor::Layout;
use crate::lang::{Action, Language};
use crate::syntax::{Document, suggestion};

use crate::lang;
use crate::syntax::Origin;
use crate::term::Name;

/// Rewrite each term, and print one result a line
///
/// With no --apply, definitions are expanded and the term is reduced to its normal form.
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "Examples:
  lamenv eval -e '(\\f x. f (f x)) (\\y. y)'
  lamenv eval church.lam -e 'plus two two' --count
  lamenv eval -e '(\\x. x) ((\\y. y) z)' --apply beta --at 1
  lamenv eval work.lam --trace --strategy call-by-value
  lamenv eval --module Lambda -e 'beta((lambda x . x x) y)'")]
pub struct Arguments {
    /// A file, or - for standard input. With -e it gives the definitions only
    file: Option<PathBuf>,
    /// A term to rewrite; may be given many times
    #[arg(short = 'e', long = "expression", value_name = "TERM", allow_hyphen_values = true)]
    terms: Vec<String>,
    /// Press these buttons in order: alpha, beta, eta, delta, lm-step, lm-reduce, expand, evaluate
    #[arg(long, value_name = "BUTTONS", value_delimiter = ',')]
    apply: Vec<String>,
    /// Where the focus is: 0 goes into a body or function, 1 into an argument
    #[arg(long, value_name = "PATH", default_value = "", hide_default_value = true, value_parser = parse_path)]
    at: String,
    /// Take the buttons for --apply from this layout
    #[arg(long, value_name = "NAME|FILE")]
    layout: Option<String>,
    /// Parse and rewrite each term by this ASF+SDF module: a file, or a built-in one such as Lambda
    #[arg(long, value_name = "MODULE", conflicts_with_all = ["apply", "at", "layout", "language", "convention"])]
    module: Option<PathBuf>,
    #[command(flatten)]
    language: LanguageOption,
    #[command(flatten)]
    options: Options,
}

fn parse_path(text: &str) -> Result<String, &'static str> {
    text.bytes()
        .all(|digit| b"01".contains(&digit))
        .then(|| text.to_owned())
        .ok_or("a path has only the digits 0 and 1")
}

pub fn run(arguments: &Arguments) -> Result<(), Problem> {
    let actions = actions(arguments)?;
    if let Some(path) = arguments.file.as_deref().filter(|path| specification::is_module(path)) {
        let help = format!("write `lamenv eval --module {} -e TERM`", path.display());
        return Err(Problem::with_help(Exit::WrongCall, "a module is no file of terms", Some(&help)));
    }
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
    let mut file = file.map(|input| input.under(&arguments.options));
    let mut typed: Vec<Input> =
        arguments.terms.iter().map(|text| Input::new("-e", text).under(&arguments.options)).collect();
    if let Some(module) = &arguments.module {
        return specification::evaluate(module, file.into_iter().chain(typed).collect(), &arguments.options);
    }
    let language = arguments.language.of(arguments.file.as_deref())?;
    if file.is_none() && matches!(&typed[..], [only] if is_whole_file(&only.text, &*language)) {
        file = typed.pop();
    }
    let program = match (&file, &arguments.file) {
        (Some(file), path) => file.program(&*language, path.as_deref().unwrap_or(Path::new("-")))?,
        (None, _) => Input::default().program(&*language, Path::new("-"))?,
    };
    let evaluator = || {
        let mut evaluator = Evaluator::new(&arguments.options, program.language.clone(), program.scope())?;
        evaluator.at = &arguments.at;
        evaluator.press_instead(&actions).map(|()| evaluator)
    };
    if let Some(file) = file.as_ref().filter(|_| typed.is_empty()) {
        require_terms(file, &program.document)?;
        return evaluator()?.evaluate_file(&program.document, file);
    }
    let system = arguments.options.numerals.as_deref().map(Name::new);
    let language =
        lang::adjusted(&program.language, |setting| setting.scope = program.scope().with_system(system));
    let subjects: Vec<Subject<'_>> =
        typed.iter().map(|input| typed_subject(input, &*language)).collect::<Result<_, _>>()?;
    let evaluator = evaluator()?;
    each(&subjects, |subject| evaluator.evaluate(subject))
}

/// Whether a text for `-e` has a term, and also what only a file can have.
fn is_whole_file(text: &str, language: &dyn Language) -> bool {
    let has_more = |Document { definitions, directives, terms, .. }: &Document| {
        !(terms.is_empty() || definitions.is_empty() && directives.is_empty())
    };
    language.setting().is_some()
        && language.read_alone(text, &Origin::default()).is_ok_and(|program| has_more(&program.document))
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

/// A file with definitions only gets a hint, and one with nothing an error.
pub fn require_terms(file: &Input, document: &Document) -> Result<(), Problem> {
    match (document.terms.len(), &document.definitions[..]) {
        (0, []) => {
            let message = format!("{} {}, so there is nothing to evaluate", file.origin, file.lack("term"));
            return Err(Problem::new(Exit::WrongInput, message));
        }
        (0, _) => tell(&format!("{} has definitions but no term; give one with -e", file.origin)),
        _ => {}
    }
    Ok(())
}

fn typed_subject<'a>(input: &'a Input, language: &dyn Language) -> Result<Subject<'a>, Problem> {
    let (term, warnings) = input.parse(|text| language.parse_term(text))?;
    input.warn(&warnings);
    Ok(Subject { term, system: None, input, span: 0..input.text.len() })
}
