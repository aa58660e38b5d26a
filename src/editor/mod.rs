//! Panes, focus, history, commands, layouts, files and recovery.
//!
//! It knows a language only through [`Language`], and no tool and no terminal at all.

mod advice;
mod command;
pub mod commands;
mod complete;
mod describe;
pub mod file;
mod job;
mod key;
pub mod layout;
mod outcome;
pub mod recovery;
#[cfg(test)]
mod tests;
pub mod workbook;

pub(crate) use command::commands;
pub use command::{Argument, Command, Entry, Rows, Table, Target, Trait, Verb};
pub use commands::following::Lag;
pub use complete::{Candidate, Completion, complete, complete_path, word_start};
pub use describe::{describe_focus, stuck_focus};
use file::watcher::Watcher;
pub use file::{OpenError, OpenFile};
pub use job::{Job, SMALL, Waker};
pub use key::Key;
pub use layout::Layout;
pub use outcome::{
    Choice, Effect, MOST_COPIED_BYTES, Message, Opened, Outcome, Phrase, Question, Refusal, Reply, Report,
    Tone, done, say,
};
pub use recovery::{Keeping, Recovery};
pub use workbook::{
    Change, Cursor, DefinitionsPane, Draft, Exchange, PaneId, PaneIndex, StepId, TermPane, Way, Workbook,
};

use std::sync::Arc;

use self::commands::Memory;
use crate::calculus::Limits;
use crate::lang::{Context, DefinitionStyle, Features, Program, ResolvedAction};
use crate::syntax::Notation;

pub struct Editor {
    /// The user's, as it serves the open file.
    pub layout: Layout,
    chosen_layout: Layout,
    pub file: OpenFile,
    pub workbook: Workbook,
    pub display: Display,
    pub memory: Memory,
    pub recovery: Recovery,
    pub watcher: Watcher,
    pub lag: Option<Lag>,
    pub limits: Limits,
    /// It grows with each command, and each piece of work that ends.
    pub revision: u64,
    /// It grows whenever other panes take the place of these.
    pub openings: u32,
    pub waker: Waker,
    job: Option<Job>,
    /// Which buttons would do something, and the revision that this holds for.
    lit: (Vec<bool>, Option<u64>),
}

/// How the workbook is shown.
#[derive(Clone, Copy, Default)]
pub struct Display {
    pub notation: Notation,
    pub is_zoomed: bool,
    pub shows_history: bool,
    /// What a tool shows in the derivation's place.
    pub side_view: Option<SideView>,
    /// Two panes that stand side by side, and get the same input.
    pub pair: Option<[PaneId; 2]>,
}

impl Display {
    pub fn toggle_side_view(&mut self, view: SideView) -> Outcome {
        self.side_view = Some(view).filter(|&view| self.side_view != Some(view));
        done()
    }
}

/// Another way to see the focus.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SideView {
    /// As it is typed.
    pub name: &'static str,
    pub title: &'static str,
    pub shape: Shape,
}

/// The room that a view needs.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    Text,
    WideText,
    /// It follows the focus, and has no lines to scroll.
    Picture,
}

impl Editor {
    pub fn new(layout: Layout, file: OpenFile, program: Program) -> Self {
        Self {
            display: Display { notation: file.language.notation(layout.notation), ..Display::default() },
            workbook: Workbook::new(program, &layout),
            layout: layout.for_file(&file),
            chosen_layout: layout,
            lit: Default::default(),
            file,
            memory: Memory::default(),
            recovery: Recovery::default(),
            watcher: Watcher::default(),
            lag: None,
            limits: Limits::default(),
            revision: 0,
            openings: 0,
            waker: Arc::new(|| ()),
            job: None,
        }
    }

    /// Shows other panes, and drops what refers to the old ones.
    pub fn replace_workbook(&mut self, file: OpenFile, workbook: Workbook) {
        // What was copied may have names that the other language can't read.
        if file.language.name() != self.file.language.name() {
            self.display.notation = file.language.notation(self.layout.notation);
            self.memory = Memory::default();
        }
        self.display.side_view.take_if(|_| file.language.generated().is_some());
        if file.language.generated().is_some() {
            self.display.notation = file.language.notation(self.layout.notation);
        }
        self.layout = self.chosen_layout.for_file(&file);
        self.memory.forget_panes();
        (self.file, self.workbook, self.display.pair) = (file, workbook, None);
        (self.lag, self.recovery.saved) = (None, None);
        self.openings += 1;
    }

    pub fn features(&self) -> Features {
        self.file.language.features()
    }

    pub fn has_definitions_pane(&self) -> bool {
        self.layout.definitions.is_some() && self.features().definitions != DefinitionStyle::None
            || self.file.language.generated().is_some()
    }

    /// The Definitions pane's cursor, if that pane is active.
    pub fn cursor(&self) -> Option<&Cursor> {
        (self.workbook.active == PaneIndex::Definitions && self.file.language.generated().is_none())
            .then_some(&self.workbook.definitions.cursor)
    }

    /// The term under the focus, for a command that needs one.
    pub fn context(&self) -> Result<Context, Refusal> {
        self.workbook.context().ok_or_else(|| {
            let (key, way_out) = match self.workbook.definitions.list.is_empty() {
                _ if self.file.language.generated().is_some() => (Verb::NEXT_PANE, "go to a term"),
                true => (Verb::ADD, "add a definition"),
                false => (Verb::CHILD, "go to one definition"),
            };
            Refusal::new(format!(
                "That needs a term in focus: press {} to {way_out}.",
                self.layout.shortcut(key)
            ))
        })
    }

    /// The positions of the pair's panes, if the active one is among them.
    pub fn paired_panes(&self) -> Option<[usize; 2]> {
        let [left, right] = self.display.pair?.map(|id| self.workbook.index_of(id));
        Some([left?, right?])
            .filter(|both| both.iter().any(|&index| self.workbook.active == PaneIndex::Term(index)))
    }

    /// The active pane, with the other of its pair.
    pub fn panes_in_step(&self) -> Vec<PaneIndex> {
        self.paired_panes().map_or(vec![self.workbook.active], |both| both.map(PaneIndex::Term).to_vec())
    }

    /// Works out which buttons would do something at the focus.
    pub fn light_buttons(&mut self) {
        if self.lit.1.replace(self.revision) != Some(self.revision) {
            let (language, context) = (&*self.file.language, self.workbook.context());
            let applies =
                |action: ResolvedAction| context.as_ref().is_some_and(|context| action.applies(context));
            self.lit.0 = self
                .layout
                .buttons
                .iter()
                .map(|button| button.action.resolve(language).is_ok_and(applies))
                .collect();
        }
    }

    pub fn is_lit(&self, button: usize) -> bool {
        self.lit.0.get(button) == Some(&true)
    }
}
