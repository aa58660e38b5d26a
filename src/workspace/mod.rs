//! Panes, history, commands, layouts and saving. It knows no terminal.
//!
//! A shell turns what the user does into a [`Command`], hands it to
//! [`Workspace::execute`], carries out the [`Effect`], and draws what it then finds here.

mod action;
mod action_text;
mod command;
mod complete;
mod console;
mod definitions_pane;
mod derivation;
mod describe;
mod disk;
mod examples;
mod explain;
pub mod export;
mod file;
mod handlers;
mod history;
mod job;
mod keeper;
mod key;
mod layout;
mod layout_file;
pub mod lesson;
mod outcome;
pub mod private;
mod proof;
mod readings;
mod recovery;
mod render;
mod slot;
mod step;
mod stored;
pub mod survey_text;
mod term_pane;
#[cfg(test)]
mod tests;
mod views;
mod why;
mod work;

use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

pub use action::{Action, Pace, Site};
pub use command::{Argument, Command, TABLE, Target, Verb};
pub use complete::{Completion, word_start};
pub use console::Exchange;
pub use definitions_pane::{Cursor, DefinitionsPane};
pub use derivation::{Row, Shown};
#[cfg(test)]
pub use examples::EXAMPLES;
pub use explain::{bytes, counted};
pub use file::{OpenError, OpenFile};
pub use history::StepId;
pub use job::{Job, Waker};
pub use keeper::Keeping;
pub use key::Key;
pub use layout::Layout;
pub use layout_file::{BUILT_IN, KeyTable, parse_toml};
pub use outcome::{Choice, Effect, Message, Outcome, Phrase, Question, Refusal, Report, Tone};
pub use proof::{Standing, Verdict};
pub use recovery::{has_unsaved_work, open_or_stand_in};
pub use term_pane::TermPane;
pub use views::View;
pub use work::{Draft, PaneId, Work};

use self::handlers::{Memory, Race, Round};
use self::lesson::{Lesson, Recorder};
use self::readings::Readings;
use self::recovery::Recovery;
use crate::calculus::Limits;
use crate::lang::{Language, Program};
use crate::syntax::Notation;

pub struct Workspace {
    pub layout: Layout,
    pub notation: Notation,
    pub work: Work,
    pub file: OpenFile,
    /// How many files were opened after the first.
    pub openings: u32,
    pub limits: Limits,
    pub is_zoomed: bool,
    pub shows_history: bool,
    /// It takes the derivation's place.
    pub view: Option<View>,
    /// It grows with each command, and each piece of work that ends.
    pub revision: u64,
    /// What the last command had to say.
    pub message: Option<Message>,
    /// The panes in which the last command took a step.
    pub stepped: Vec<PaneId>,
    pub race: Option<Race>,
    pub lesson: Option<Lesson>,
    recorder: Option<Recorder>,
    pub waker: Waker,
    job: Option<Job>,
    memory: Memory,
    recovery: Recovery,
    readings: Readings,
}

impl Workspace {
    /// Call [`Workspace::start`] next.
    pub fn new(layout: Layout, file: OpenFile, program: Program) -> Self {
        Self {
            message: file.greeting(&program.document, &layout),
            notation: file.dialect.notation(layout.notation),
            shows_history: !program.proofs.is_empty(),
            work: Work::new(program, &layout),
            layout,
            file,
            openings: 0,
            stepped: Vec::new(),
            race: None,
            lesson: None,
            recorder: None,
            is_zoomed: false,
            waker: Arc::new(|| ()),
            job: None,
            limits: Limits::default(),
            memory: Memory::default(),
            recovery: Recovery::default(),
            readings: Readings::default(),
            view: None,
            revision: 0,
        }
    }

    /// Brings back the unsaved work that is in the state folder, and checks any proofs.
    pub fn start(&mut self, state_folder: Option<PathBuf>) -> Option<Effect> {
        self.recovery = Recovery::in_folder(state_folder);
        self.resume()
    }

    /// Carries out a command. Long work goes on in the background: see [`Workspace::wait`].
    pub fn execute(&mut self, command: Command) -> Outcome {
        if !self.can_execute(&command) {
            return Err(Refusal::new("Something is still running."));
        }
        self.admit_after_takeover(&command).inspect_err(|refusal| {
            self.message = Some(Message { tone: Tone::Refusal, text: refusal.text.clone() })
        })?;
        self.message = None;
        self.stepped.clear();
        if !matches!(
            command,
            Command::Run(Verb::Help | Verb::History | Verb::Zoom | Verb::PageUp | Verb::PageDown, _)
        ) {
            self.work.clear_marks();
        }
        self.note_in_lesson(&command);
        self.note_in_recording(&command);
        let outcome = self.dispatch(command);
        self.settle(outcome)
    }

    /// A lesson has some keys of its own, but not while work runs that Esc should stop.
    pub fn command_for(&self, key: Key) -> Option<Command> {
        let own = self.lesson.as_ref().filter(|_| self.job.is_none()).and_then(|lesson| lesson.verb_for(key));
        own.map(Command::from).or_else(|| self.layout.command_for(key).cloned())
    }

    pub fn can_execute(&self, command: &Command) -> bool {
        self.job.is_none() || matches!(command, Command::Run(verb, _) if verb.is_harmless())
    }

    pub fn job(&self) -> Option<&Job> {
        self.job.as_ref()
    }

    /// The outcome of the running work, if that ends in time.
    pub fn wait(&mut self, patience: Duration) -> Option<Outcome> {
        let outcome = self.conclude(patience)?;
        Some(self.settle(outcome))
    }

    fn settle(&mut self, outcome: Outcome) -> Outcome {
        if let Err(refusal) = &outcome {
            self.message = Some(Message { tone: Tone::Refusal, text: refusal.text.clone() });
        }
        self.revision += 1;
        self.recovery.note_change();
        if self.job.is_none() {
            self.conclude_in_recording(&outcome);
            self.judge_exercise();
            self.judge_proofs(Round::Quick);
        }
        outcome
    }

    pub fn say(&mut self, tone: Tone, text: impl Into<String>) -> Outcome {
        self.message = Some(Message { tone, text: text.into() });
        Ok(None)
    }

    /// ALCE's console stands where other languages have their definitions.
    pub fn has_definitions_pane(&self) -> bool {
        self.layout.definitions.is_some() && self.file.language() != Language::Alce
    }

    /// Whether a button would do something at the focus.
    pub fn is_lit(&self, button: usize) -> bool {
        self.work.site().is_some_and(|site| self.layout.buttons[button].action.applies(&site))
    }
}
