//! What a command leaves for the shell to do or to say.

use std::ops::Range;

use super::{Command, Verb};
use crate::syntax::Diagnostic;

/// In base64 this is 100,000 bytes, and terminals drop or print a longer OSC 52.
pub const MOST_COPIED_BYTES: usize = 74_994;

pub type Outcome = Result<Option<Effect>, Refusal>;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    Ask(Question),
    Choose {
        question: String,
        choices: Vec<Choice>,
    },
    /// Put this on the system's clipboard.
    Copy(String),
    /// A command that only a screen can carry out.
    Screen(Verb, Option<String>),
    Show(Vec<Report>),
    Bell,
    Quit,
}

/// Asks for a verb's argument in the text field.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Question {
    pub verb: Verb,
    pub title: String,
    /// What the field starts with, and what it shows while it is empty.
    pub text: String,
    pub hint: String,
}

impl Question {
    pub fn new(verb: Verb, title: impl Into<String>, hint: impl Into<String>) -> Self {
        Self { verb, title: title.into(), text: String::new(), hint: hint.into() }
    }

    pub fn starting_with(self, text: String) -> Self {
        Self { text, ..self }
    }

    pub(super) fn ask(self) -> Outcome {
        Ok(Some(Effect::Ask(self)))
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Choice {
    pub key: char,
    pub label: &'static str,
    pub command: Command,
}

/// Why a command changed nothing, and what would work.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Refusal {
    pub text: String,
    /// The part of the command's argument that is at fault.
    pub span: Option<Range<usize>>,
}

impl Refusal {
    pub fn new(text: impl Into<String>) -> Self {
        Self { text: text.into(), span: None }
    }
}

impl From<Diagnostic> for Refusal {
    fn from(error: Diagnostic) -> Self {
        Self { text: error.sentence(), span: Some(error.span) }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Message {
    pub tone: Tone,
    pub text: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tone {
    Plain,
    Success,
    Warning,
    Refusal,
    Heading,
    Quiet,
}

/// A line of text, in parts.
pub type Phrase = Vec<(String, Tone)>;

/// A page of lines that keep their shape, and the keys that act on it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    pub title: String,
    pub lines: Vec<Phrase>,
    pub choices: Vec<Choice>,
}
