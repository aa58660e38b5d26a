//! What a command leaves for the shell to do or to say.

use std::any::Any;
use std::ops::Range;

use super::{Command, PaneIndex, Verb};
use crate::calculus::Halt;
use crate::lang::words::cause;
use crate::syntax::Diagnostic;

/// In base64 this is 100,000 bytes, and terminals drop or print a longer OSC 52.
pub const MOST_COPIED_BYTES: usize = 74_994;

pub type Outcome = Result<Reply, Refusal>;

/// All that a command gives back, besides its changes to the panes.
#[derive(Default)]
#[must_use]
pub struct Reply {
    pub message: Option<Message>,
    pub effect: Option<Effect>,
    /// The panes in which a button took a step.
    pub stepped: Vec<PaneIndex>,
    pub opened: Option<Opened>,
    /// What background work has made for the tool that started it.
    pub parcel: Option<Box<dyn Any + Send>>,
}

/// Where panes come from that have just taken the place of others.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Opened {
    File,
    State,
}

pub fn done() -> Outcome {
    Ok(Reply::default())
}

pub fn say(tone: Tone, text: impl Into<String>) -> Outcome {
    Ok(Reply::saying(tone, text))
}

impl Reply {
    pub fn saying(tone: Tone, text: impl Into<String>) -> Self {
        Self { message: Some(Message { tone, text: text.into() }), ..Self::default() }
    }

    /// With what later work adds to it. A later message takes the place of an earlier one.
    pub fn then(self, later: Self) -> Self {
        Self {
            message: later.message.or(self.message),
            effect: later.effect.or(self.effect),
            stepped: [self.stepped, later.stepped].concat(),
            opened: later.opened.or(self.opened),
            parcel: later.parcel.or(self.parcel),
        }
    }

    /// The same, but both messages are kept.
    pub fn and(mut self, mut later: Self) -> Self {
        if let (Some(first), Some(second)) =
            (self.message.take_if(|_| later.message.is_some()), &mut later.message)
        {
            second.text = format!("{} {}", first.text, second.text);
            second.tone = if second.tone == Tone::Plain { first.tone } else { second.tone };
        }
        self.then(later)
    }

    /// Adds a warning after whatever it says.
    pub fn warning(self, text: &str) -> Self {
        let text = self.message.map_or_else(|| text.to_owned(), |said| format!("{} {text}", said.text));
        Self { message: Some(Message { tone: Tone::Warning, text }), ..self }
    }

    pub fn with_parcel(self, parcel: impl Any + Send) -> Self {
        Self { parcel: Some(Box::new(parcel)), ..self }
    }

    pub fn take_parcel<T: Any>(&mut self) -> Option<T> {
        self.parcel.take_if(|parcel| parcel.is::<T>())?.downcast().ok().map(|parcel| *parcel)
    }
}

impl From<Effect> for Reply {
    fn from(effect: Effect) -> Self {
        Self { effect: Some(effect), ..Self::default() }
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Effect {
    Ask(Question),
    Choose {
        question: String,
        choices: Vec<Choice>,
    },
    /// Put this on the system's clipboard.
    Copy(String),
    /// Let the user pick a row of the side view, whose number is then this verb's argument.
    Pick(Verb),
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

    pub fn ask(self) -> Outcome {
        Ok(Effect::Ask(self).into())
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

impl From<Halt> for Refusal {
    fn from(halt: Halt) -> Self {
        Self::new(format!("{} The term is as it was.", cause(halt)))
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
