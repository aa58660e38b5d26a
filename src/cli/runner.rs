//! An interpreter at work: its results, its errors, and tracing.

use std::io::{self, IsTerminal, Read};
use std::path::Path;
use std::time::Instant;

use crossterm::terminal::{disable_raw_mode, enable_raw_mode};

use super::input::Input;
use super::options::{Options, Use};
use super::output::{print_line, prompt, tell};
use super::problem::{Exit, Problem};
use super::{interrupt, limits, progress};
use crate::calculus::{Budget, Halt, Limits};
use crate::lang::Language;
use crate::lang::interpreter::{Evaluation, Event, Interpreter, Mistake, Text, Value};
use crate::lang::words::counted;
use crate::machine::EXACT_WORK;
use crate::syntax::Origin;

pub struct Runner {
    pub interpreter: Box<dyn Interpreter>,
    limits: Limits,
    /// The gravest failure so far. The commands after one still run.
    failure: Option<Exit>,
    pub has_quit: bool,
}

/// Why there is no value to print.
enum Stop {
    Halted(Halt),
    Aborted,
    Unwritable(Problem),
}

impl From<Halt> for Stop {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

enum Answer {
    Step,
    Continue,
    Abort,
}

impl Runner {
    /// Runs the startup files. `None` if the language has no commands.
    pub fn start(language: &dyn Language, options: &Options) -> Result<Option<Self>, Problem> {
        let limits = options.limits.limits();
        let Some(interpreter) = language.interpreter(limits.time) else { return Ok(None) };
        options.admit(Use::Commands, language)?;
        let mut runner = Self { interpreter, limits, failure: None, has_quit: false };
        for path in runner.interpreter.startup_files() {
            runner.run(Input::read(&path)?, Some(&path))?;
        }
        if options.trace {
            runner.interpreter.show_steps();
        }
        Ok(Some(runner))
    }

    /// An error ends it only if the output can't be written.
    pub fn run(&mut self, Input { origin, text, .. }: Input, path: Option<&Path>) -> Result<(), Problem> {
        let text = Text::new(origin, text, path.map(Origin::of).unwrap_or_default());
        if let Err(mistake) = self.interpreter.enter(text) {
            self.fail(problem(&mistake));
        }
        while let Some(event) = self.interpreter.next() {
            match event {
                Ok(Event::Evaluate(evaluation)) => self.evaluate(&*evaluation)?,
                Ok(Event::Output(text)) => print_line(&text)?,
                Ok(Event::Notice(text)) => tell(&text),
                Ok(Event::Quit) => self.has_quit = true,
                Err(mistake) => self.fail(problem(&mistake)),
            }
        }
        Ok(())
    }

    pub fn ending(&self) -> Result<(), Problem> {
        self.failure.map_or(Ok(()), |exit| Err(Problem::silent(exit)))
    }

    fn fail(&mut self, problem: Problem) {
        self.failure = Some(problem.exit.graver(self.failure));
        problem.report();
    }

    fn evaluate(&mut self, evaluation: &dyn Evaluation) -> Result<(), Problem> {
        let (started, mut steps) = (Instant::now(), 0);
        match self.value(evaluation, &mut steps) {
            Ok(Value { text, is_shared }) => {
                print_line(&text)?;
                let count = counted(steps, if is_shared { "shared step" } else { "reduction" });
                tell(&format!("({count}, {:.2} s)", started.elapsed().as_secs_f64()));
            }
            Err(Stop::Unwritable(problem)) => return Err(problem),
            Err(Stop::Aborted) => {}
            Err(Stop::Halted(halt)) => {
                let undefined =
                    if let Halt::Undefined(name) = halt { self.interpreter.undefined(name) } else { None };
                let halted = || {
                    Some(self.interpreter.place()?).map(|(text, span)| Mistake {
                        text,
                        error: limits::diagnostic(span, halt),
                        cause: None,
                    })
                };
                undefined.or_else(halted).into_iter().for_each(|mistake| self.fail(problem(&mistake)));
            }
        }
        Ok(())
    }

    fn value(&self, evaluation: &dyn Evaluation, steps: &mut u64) -> Result<Value, Stop> {
        let mut from_start = evaluation.asks() || evaluation.shows_steps();
        let mut is_asking = evaluation.asks();
        loop {
            if (from_start || is_asking)
                && let Some(value) = self.trace(evaluation, is_asking, from_start, steps)?
            {
                return Ok(value);
            }
            let progress = interrupt::progress();
            let mut budget = Budget::watched(self.limits, progress.clone());
            match progress::showing(&progress, || evaluation.value(&mut budget)) {
                Err(Halt::Stopped) => (from_start, is_asking) = (false, true),
                result => {
                    *steps = budget.steps();
                    return Ok(result?);
                }
            }
        }
    }

    /// `None` if the user has seen enough, and wants the value.
    fn trace(
        &self,
        evaluation: &dyn Evaluation,
        mut is_asking: bool,
        from_start: bool,
        steps: &mut u64,
    ) -> Result<Option<Value>, Stop> {
        let budget = &mut Budget::watched(
            Limits { time: self.limits.time.filter(|_| !is_asking), ..self.limits },
            interrupt::progress(),
        );
        let mut trace = evaluation.trace(budget)?;
        *steps = 0;
        if !from_start {
            // The machine's state is no term, so tracing starts where stepping left off.
            budget.attempt(EXACT_WORK, |budget| {
                while trace.step(budget)? {
                    *steps += 1;
                }
                Ok(())
            })?;
            tell(&format!(
                "\nTracing from reduction {steps}. The work after that was shared, and has no terms to show."
            ));
        }
        loop {
            let text = trace.text(budget)?;
            if is_asking {
                match ask(&text) {
                    Answer::Step => {}
                    Answer::Continue if evaluation.shows_steps() => is_asking = false,
                    Answer::Continue => return Ok(None),
                    Answer::Abort => return Err(Stop::Aborted),
                }
            }
            match budget.poll(0).and_then(|()| trace.step(budget)) {
                Ok(true) => *steps += 1,
                Ok(false) => return Ok(Some(Value { text: trace.text(budget)?, is_shared: false })),
                Err(Halt::Stopped) => {
                    interrupt::forget();
                    is_asking = true;
                    continue;
                }
                Err(halt) => return Err(halt.into()),
            }
            if !is_asking {
                print_line(&text).map_err(Stop::Unwritable)?;
            }
        }
    }
}

fn problem(Mistake { text, error, cause }: &Mistake) -> Problem {
    let mut problem = Problem::in_text(error, &text.name, &text.lines());
    problem.exit = cause.as_ref().map_or(problem.exit, Exit::of_unreadable);
    problem
}

/// At a terminal one key answers. From a pipe, a line's first letter does, and its end means continue.
fn ask(term: &str) -> Answer {
    let is_terminal = io::stdin().is_terminal();
    tell(term);
    let _ = is_terminal.then(enable_raw_mode);
    prompt("  (s)tep, (c)ontinue or (a)bort? ");
    let next_key = || match is_terminal {
        true => io::stdin().lock().bytes().next()?.ok(),
        false => Some(io::stdin().lines().next()?.ok()?.trim().bytes().next().unwrap_or(b's')),
    };
    let answer = std::iter::from_fn(next_key).find_map(|key| match key.to_ascii_lowercase() {
        b's' | b' ' | b'\r' => Some((Answer::Step, "step")),
        b'c' => Some((Answer::Continue, "continue")),
        b'a' | b'q' | b'\x03' | b'\x04' => Some((Answer::Abort, "abort")),
        _ => None,
    });
    let _ = is_terminal.then(disable_raw_mode);
    let (answer, word) = answer.unwrap_or((Answer::Continue, "continue"));
    tell(word);
    answer
}
