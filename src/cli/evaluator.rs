//! Rewrites one term and prints the result: what `eval`, `run` and `repl` share.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::Arc;

use super::console::{self, Streams};
use super::input::{self, Input};
use super::options::{Options, Use};
use super::output::{self, tell};
use super::printing::Printer;
use super::problem::{Exit, Problem, each};
use super::{interrupt, limits, progress, second_core};
use crate::calculus::{Budget, Failure, Halt, Limits, NotApplicable, Scope, Strategy};
use crate::lang::lambda::reading::Reader;
use crate::lang::words::counted;
use crate::lang::{Action, Context, Language, Pace, ResolvedAction};
use crate::machine::Normalised;
use crate::syntax::{Diagnostic, Document, pretty};
use crate::term::{Name, Term, Zipper};

/// A larger result is printed without a term being made of it, and so has no reading.
const MOST_READ_NODES: u32 = 1 << 22;

/// Writing each result by itself costs as much as finding a small one.
const MANY_TERMS: usize = 1000;

/// A term, and where it was written.
#[derive(Clone)]
pub struct Subject<'a> {
    pub term: Term,
    /// The numeral system that is written before it.
    pub system: Option<Name>,
    pub input: &'a Input,
    pub span: Range<usize>,
}

impl<'a> Subject<'a> {
    pub fn at(position: usize, document: &Document, input: &'a Input) -> Self {
        Self {
            term: document.terms.term_at(position),
            system: document.system_of(position),
            input,
            span: document.outline.terms[position].clone(),
        }
    }
}

pub struct Evaluator<'a> {
    options: &'a Options,
    language: Arc<dyn Language>,
    strategy: Strategy,
    limits: Limits,
    console: Streams,
    scope: Scope,
    system: Option<Name>,
    actions: Vec<ResolvedAction>,
    /// Whether the actions are to take the term all the way to its value.
    is_evaluating: bool,
    has_readings: bool,
    /// One that works ahead on the second core shows no progress, and leaves Ctrl-C to the first.
    is_ahead: bool,
    /// The last one that was needed.
    reader: RefCell<Option<Reader>>,
    /// The path to the focus.
    pub at: &'a str,
    /// Whether a result stays off standard output once the program has printed there.
    pub yields_output: bool,
}

impl<'a> Evaluator<'a> {
    /// One that expands and reduces the whole term.
    pub fn new(options: &'a Options, language: Arc<dyn Language>, scope: Scope) -> Result<Self, Problem> {
        options.admit(Use::Terms, &*language)?;
        let asked =
            Strategy { order: options.strategy.unwrap_or(language.usual_strategy().order), eta: options.eta };
        let strategy = language.meaning_of(asked).map_err(|cause| Problem::new(Exit::WrongCall, cause))?;
        let system = options
            .numerals
            .as_ref()
            .map(|name| input::system(name, &scope))
            .transpose()?
            .map(|system| system.prefix);
        let console = Streams::open(options.wav.as_deref())?;
        let has_readings = options.readings
            || output::is_stdout_terminal() && !options.no_readings && !language.features().primitives;
        let mut evaluator = Self {
            options,
            language,
            strategy,
            limits: options.limits.limits(),
            console,
            scope,
            system,
            actions: Vec::new(),
            is_evaluating: true,
            has_readings,
            is_ahead: false,
            reader: RefCell::default(),
            at: "",
            yields_output: false,
        };
        evaluator.press_instead(&[Action::evaluate()]).map(|()| evaluator)
    }

    pub fn press_instead(&mut self, actions: &[Action]) -> Result<(), Problem> {
        let resolved = actions.iter().map(|action| action.resolve(&*self.language));
        self.actions = resolved
            .collect::<Result<_, _>>()
            .map_err(|error| Problem::new(Exit::WrongCall, error.message))?;
        self.is_evaluating = actions == [Action::evaluate()];
        Ok(())
    }

    pub fn use_scope(&mut self, scope: Scope) {
        (self.scope, *self.reader.get_mut()) = (scope, None);
    }

    fn printer(&self) -> Printer {
        Printer::new(self.options.notation, &*self.language)
    }

    pub fn evaluate_file(&self, document: &Document, input: &Input) -> Result<(), Problem> {
        let count = document.terms.len();
        let evaluate = |position: usize| self.evaluate(&Subject::at(position, document, input));
        if count <= MANY_TERMS || self.language.features().console {
            return each(0..count, evaluate);
        }
        // The second core has tighter limits, and would silently miss a slow reading. And the address
        // space that its thread reserves could pass a cap from `ulimit`.
        if self.has_readings || limits::is_memory_capped() {
            return output::in_batches(|| each(0..count, evaluate));
        }
        let ahead = self.working_ahead();
        let evaluate_ahead = move |position: usize| ahead.evaluate(&Subject::at(position, document, input));
        output::in_batches(|| second_core::each_with_help(count, evaluate, evaluate_ahead))
    }

    fn working_ahead(&self) -> Self {
        Self {
            language: self.language.clone(),
            limits: second_core::tightened(self.limits),
            console: Streams::default(),
            scope: self.scope.clone(),
            actions: self.actions.clone(),
            is_ahead: true,
            reader: RefCell::default(),
            ..*self
        }
    }

    pub fn evaluate(&self, subject: &Subject<'_>) -> Result<(), Problem> {
        let (&Options { trace, count, .. }, at) = (self.options, self.at);
        let mut zipper = Zipper::new(subject.term.clone());
        zipper.follow(at).map_err(|offset| bad_path(subject, &at[..offset], zipper.focus(), at))?;
        let scope = &self.scope.clone().with_system(self.system.or(subject.system));
        let progress = if self.is_ahead { Arc::default() } else { interrupt::progress() };
        let mut budget = Budget::watched(self.limits, progress.clone());
        budget.connect(self.console.clone());
        let mut press = |zipper| match count {
            true => self.press(zipper, scope, &mut Pace::Stepwise(&mut |_| Ok(())), &mut budget),
            false => self.press(zipper, scope, &mut Pace::Fastest, &mut budget),
        };
        let result = match self.language.features().console || self.is_ahead {
            _ if trace => self.trace(zipper, scope, &mut budget)?,
            // A line of progress would get in the way of the program's own input and output.
            true => press(zipper),
            false => progress::showing(&progress, || press(zipper)),
        };
        let wrong = |cause: String| subject.input.problem(&Diagnostic::error(subject.span.clone(), cause));
        let result = result.map_err(|halt| match self.console.failure() {
            Some(console::Failure::Input(cause)) => wrong(cause),
            Some(console::Failure::Other(problem)) => problem,
            None => subject.input.halted(subject.span.clone(), halt),
        })?;
        let (mut printer, mut printing) = (self.printer(), budget.renewed());
        let halted = |halt: Halt| subject.input.halted(subject.span.clone(), halt);
        let result = match result {
            Normalised::Unnamed(ref form)
                if !printer.streams() || self.has_readings && form.size() <= MOST_READ_NODES =>
            {
                Normalised::Shared(result.into_zipper(&mut printing).map_err(halted)?)
            }
            result => result,
        };
        match result {
            Normalised::Unnamed(form) => printer.normal_form(&form)?,
            Normalised::Stepped(zipper) | Normalised::Shared(zipper) => {
                let notation = printer.notation;
                let is_final = zipper.depth() == 0 && self.is_evaluating;
                is_final
                    .then(|| self.language.why_stuck(zipper.focus(), notation))
                    .flatten()
                    .map_or(Ok(()), |cause| Err(wrong(cause)))?;
                if is_final && let Some(doubt) = self.language.doubt(zipper.focus(), &self.scope) {
                    subject.input.warn(&[Diagnostic { span: subject.span.clone(), ..doubt }]);
                }
                match self.console.has_put() && self.yields_output {
                    _ if trace => {}
                    true => tell(&format!("= {}", pretty::abridged(zipper.focus(), notation, 1_000))),
                    false => {
                        printer.comment = self.comment_on(&zipper.root(), scope, &mut printing);
                        printer.term(&printer.translated(zipper.root(), &mut printing).map_err(halted)?)?
                    }
                }
            }
        }
        if count {
            tell(&counted(budget.steps(), "step").replace(',', ""));
        }
        Ok(())
    }

    /// What the result reads as. A limit only ends the looking.
    fn comment_on(&self, result: &Term, scope: &Scope, budget: &mut Budget) -> String {
        if !self.has_readings || result.size() > MOST_READ_NODES {
            return String::new();
        }
        let mut reader = self.reader.borrow_mut();
        reader.take_if(|reader| !reader.scope.is(scope));
        match reader
            .get_or_insert_with(|| Reader::new(scope.clone()))
            .read(&Zipper::new(result.clone()), budget)
        {
            Ok(readings) if !readings.is_empty() => {
                format!(" {} {}", self.language.comments().line[0], readings.join(", "))
            }
            _ => String::new(),
        }
    }

    fn trace(
        &self,
        zipper: Zipper,
        scope: &Scope,
        budget: &mut Budget,
    ) -> Result<Result<Normalised, Halt>, Problem> {
        let mut printer = self.printer();
        // Printing may take far longer than the steps, so it is held to the limits too.
        let (mut printing, mut printed) = (budget.renewed(), Ok(()));
        let mut show = |zipper: &Zipper| {
            printing.admit_result(zipper)?;
            printing.poll(0)?;
            printer.comment = self.comment_on(&zipper.root(), scope, &mut printing);
            printed = printer.term(&printer.translated(zipper.root(), &mut printing)?);
            if printed.is_ok() { Ok(()) } else { Err(Halt::Stopped) }
        };
        let result =
            show(&zipper).and_then(|()| self.press(zipper, scope, &mut Pace::Stepwise(&mut show), budget));
        printed.map(|()| result)
    }

    /// A button that doesn't apply leaves the term as it is.
    fn press(
        &self,
        zipper: Zipper,
        scope: &Scope,
        pace: &mut Pace<'_>,
        budget: &mut Budget,
    ) -> Result<Normalised, Halt> {
        let strategy = self.strategy;
        self.actions.iter().try_fold(Normalised::Stepped(zipper), |result, action| {
            let context = Context::new(result.into_zipper(budget)?, scope.clone(), strategy);
            match action.apply(&context, pace, budget) {
                Ok(applied) => Ok(applied.result),
                Err(Failure::NotApplicable(NotApplicable::Stuck(cause))) => {
                    tell(&format!("{cause} The term stays as it is."));
                    Ok(Normalised::Stepped(context.zipper))
                }
                Err(Failure::NotApplicable(_)) => Ok(Normalised::Stepped(context.zipper)),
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
