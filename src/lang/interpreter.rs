//! A language whose programs are commands that run in order, as `run` and `repl` see it.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use crate::calculus::{Budget, Halt};
use crate::syntax::encoding::ReadError;
use crate::syntax::{Diagnostic, LineStarts, Lines, Origin};
use crate::term::Name;

/// It yields what each command leaves to do, and evaluates and prints nothing itself.
pub trait Interpreter: Iterator<Item = Result<Event, Box<Mistake>>> {
    /// Those to run before any program.
    fn startup_files(&self) -> Vec<PathBuf>;

    /// The text's commands come next. With a syntax error, none does.
    fn enter(&mut self, text: Text) -> Result<(), Box<Mistake>>;

    /// Makes every later evaluation print its steps.
    fn show_steps(&mut self);

    /// Whether more lines may complete the text.
    fn is_unfinished(&self, text: &str) -> bool;

    /// What a prompt completes.
    fn words(&self) -> Vec<&'static str>;

    /// The text and place of the term that was handed out last.
    fn place(&self) -> Option<(Arc<Text>, Range<usize>)>;

    /// For a name that the last evaluation reached, and that has no definition.
    fn undefined(&self, name: Name) -> Option<Mistake>;

    /// A program that holds the last term, and what that needs.
    fn last_as_program(&self) -> Option<String>;
}

pub struct Text {
    /// What messages call it.
    pub name: String,
    pub text: String,
    pub origin: Origin,
    starts: LineStarts,
}

impl Text {
    pub fn new(name: String, text: String, origin: Origin) -> Self {
        Self { name, text, origin, starts: LineStarts::default() }
    }

    pub fn lines(&self) -> Lines<'_> {
        self.starts.lines(&self.text)
    }
}

pub struct Mistake {
    pub text: Arc<Text>,
    pub error: Diagnostic,
    /// Why a file that it names can't be read, if that is the mistake.
    pub cause: Option<ReadError>,
}

pub enum Event {
    Evaluate(Box<dyn Evaluation>),
    Output(String),
    Notice(String),
    Quit,
}

pub trait Evaluation {
    /// Whether the program wants the user asked before each step.
    fn asks(&self) -> bool;

    fn shows_steps(&self) -> bool;

    fn value(&self, budget: &mut Budget) -> Result<Value, Halt>;

    fn trace(&self, budget: &mut Budget) -> Result<Box<dyn Trace>, Halt>;
}

pub struct Value {
    pub text: String,
    /// Whether the machine's steps were counted, which share work.
    pub is_shared: bool,
}

/// An evaluation that is taken a step at a time.
pub trait Trace {
    /// False if the term is in normal form.
    fn step(&mut self, budget: &mut Budget) -> Result<bool, Halt>;

    fn text(&self, budget: &Budget) -> Result<String, Halt>;
}
