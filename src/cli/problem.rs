//! What ends a run badly: its message for standard error, and its exit code.

use std::fmt::Display;
use std::io;
use std::process::ExitCode;

use super::output::tell_styled;
use crate::syntax::encoding::{ReadError, reason};
use crate::syntax::{Diagnostic, Lines, Severity, Styled};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// Nobody reads the output any more, which is no error.
    ClosedPipe,
    WrongInput,
    WrongCall,
    Limit,
    Signal(i32),
    Fault,
}

impl Exit {
    pub fn of_unreadable(error: &ReadError) -> Self {
        match error {
            ReadError::TooLarge | ReadError::TooMany => Self::Limit,
            ReadError::Binary | ReadError::Mixed(_) => Self::WrongInput,
            ReadError::Folder | ReadError::Irregular | ReadError::OutOfBounds | ReadError::Io(_) => {
                Self::WrongCall
            }
        }
    }

    /// The one to end with, of this and an earlier failure. A limit counts only if nothing else is wrong.
    pub fn graver(self, earlier: Option<Self>) -> Self {
        earlier.filter(|&earlier| earlier != Self::Limit).unwrap_or(self)
    }
}

#[derive(Debug)]
pub struct Problem {
    pub exit: Exit,
    text: Option<Styled>,
}

impl Problem {
    pub fn new(exit: Exit, message: impl Display) -> Self {
        Self::with_help(exit, message, None)
    }

    pub fn with_help(exit: Exit, message: impl Display, help: Option<&str>) -> Self {
        Self { exit, text: Some(Styled::message(Severity::Error, &message.to_string(), help)) }
    }

    /// For what has been told already, or needs no telling.
    pub fn silent(exit: Exit) -> Self {
        Self { exit, text: None }
    }

    pub fn in_text(error: &Diagnostic, origin: &str, lines: &Lines<'_>) -> Self {
        let exit = if error.severity == Severity::Limit { Exit::Limit } else { Exit::WrongInput };
        Self { exit, text: Some(error.render(origin, lines)) }
    }

    pub fn unreadable(origin: &str, error: &ReadError) -> Self {
        Self::new(Exit::of_unreadable(error), format!("can't read {origin}: {error}"))
    }

    pub fn unwritable(error: io::Error) -> Self {
        match error.kind() {
            io::ErrorKind::BrokenPipe => Self::silent(Exit::ClosedPipe),
            _ => Self::new(Exit::WrongCall, format!("can't write the output: {}", reason(&error))),
        }
    }

    pub fn plain_text(&self) -> String {
        self.text.iter().map(Styled::without_colours).collect()
    }

    pub fn report(self) -> ExitCode {
        self.text.iter().for_each(tell_styled);
        ExitCode::from(match self.exit {
            Exit::ClosedPipe => 0,
            Exit::WrongInput => 1,
            Exit::WrongCall => 2,
            Exit::Limit => 3,
            Exit::Fault => 101,
            Exit::Signal(signal) => 128 + signal as u8,
        })
    }
}

/// Runs each, and reports those that fail, since one term's fate says nothing about the next term.
pub fn each<T>(
    terms: impl IntoIterator<Item = T>,
    mut run: impl FnMut(T) -> Result<(), Problem>,
) -> Result<(), Problem> {
    let mut failure = None;
    for term in terms {
        match run(term) {
            Err(problem) if matches!(problem.exit, Exit::Limit | Exit::WrongInput) => {
                failure = Some(problem.exit.graver(failure));
                problem.report();
            }
            other => other?,
        }
    }
    failure.map_or(Ok(()), |exit| Err(Problem::silent(exit)))
}
