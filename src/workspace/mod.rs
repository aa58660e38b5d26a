//! An editor and its tools, and the dispatch of a command to one of them. It knows no terminal.
//!
//! A shell turns what the user does into a [`Command`], hands it to [`Workspace::execute`], carries
//! out the [`Reply`], and draws what it then finds here.

use std::path::PathBuf;
use std::time::Duration;

use crate::calculus::Limits;
use crate::editor::commands::following::follow;
use crate::editor::commands::retaking::retake_due;
use crate::editor::commands::{resume, taken_over};
use crate::editor::recovery::slot::Found;
use crate::editor::{
    Command, Completion, Editor, Keeping, Key, Layout, OpenFile, Outcome, Recovery, Refusal, Reply, Table,
    Trait, Verb, commands, complete, done,
};
use crate::lang::Program;
use crate::syntax::Diagnostic;
use crate::tools::Toolbox;
use crate::tools::equations::Equations;
use crate::tools::export::Export;
use crate::tools::lessons::{self, Lessons, Performer, Progress, Script};
use crate::tools::numerals::Numerals;
use crate::tools::proofs::Proofs;
use crate::tools::readings::Readings;
use crate::tools::views::Views;
use crate::tools::watch::Watch;
use crate::tools::why::Why;

use crate::tools::lessons::Lesson;

fn all_tools() -> Toolbox {
    Toolbox(vec![
        Box::new(Watch::default()),
        Box::new(Views::default()),
        Box::new(Why::default()),
        Box::new(Equations),
        Box::new(Numerals::default()),
        Box::new(Readings::default()),
        Box::new(Lessons::default()),
        Box::new(Export),
        // It comes last, since it may start work of its own after a command.
        Box::new(Proofs),
    ])
}

pub struct Workspace {
    pub editor: Editor,
    pub tools: Toolbox,
    /// The reply of a command whose derivations are still being taken again.
    held_back: Option<Reply>,
}

impl Workspace {
    /// The commands of the editor and of all tools.
    pub fn table() -> Table {
        all_tools().0.iter().fold(Table::default().with(Verb::ROWS), |table, tool| table.with(tool.rows()))
    }

    /// Call [`Workspace::start`] next.
    pub fn new(layout: Layout, file: OpenFile, program: Program) -> Self {
        Self { editor: Editor::new(layout, file, program), tools: all_tools(), held_back: None }
    }

    /// Brings back the unsaved work that is in the state folder.
    pub fn start(&mut self, state_folder: Option<PathBuf>) -> Outcome {
        let found = Found::in_folder(state_folder.as_deref(), &self.editor.file, None);
        self.editor.recovery = Recovery::in_folder(state_folder);
        let reply = resume(&mut self.editor, found);
        self.settle(Ok(reply))
    }

    /// One that has rehearsed a script, and the script's mistakes. Call [`Workspace::start_lesson`] next.
    pub fn of_lesson(script: Script, layout: Layout, limits: Limits) -> (Self, Vec<Diagnostic>) {
        let Script { title, version, file, program, paragraphs } = script;
        // A script of version 1 was written for a lamenv that always narrowed, and whose derivations stood still.
        let mut workspace = Self::new(Layout { narrows: version <= 1, ..layout }, file, program);
        workspace.editor.workbook.is_live = version > 1;
        workspace.editor.limits = limits;
        let started = workspace.start(None);
        drop(workspace.finish(started));
        let (lesson, mistakes) = lessons::rehearse(title, paragraphs, &mut workspace);
        workspace.editor.limits.time = None;
        // A lesson has no unsaved work to warn of.
        workspace.editor.recovery = Recovery::default();
        workspace.tools.get_mut::<Lessons>().lesson = Some(lesson);
        workspace.tools.get_mut::<Readings>().is_narrowed = true;
        (workspace, mistakes)
    }

    /// Only for one that [`Workspace::of_lesson`] has made.
    pub fn lesson(&mut self) -> &mut Lesson {
        self.tools.get_mut::<Lessons>().lesson.as_mut().expect("it has rehearsed a script")
    }

    pub fn into_lesson(mut self) -> Lesson {
        self.tools.get_mut::<Lessons>().lesson.take().expect("it has rehearsed a script")
    }

    pub fn start_lesson(&mut self, progress: Progress) -> Outcome {
        let mut lessons = std::mem::take(self.tools.get_mut::<Lessons>());
        let outcome = lessons.take_up(&mut self.editor, &mut self.tools, progress);
        *self.tools.get_mut() = lessons;
        self.settle(outcome)
    }

    /// A lesson has some keys of its own, but not while work runs that Esc should stop.
    pub fn command_for(&self, key: Key) -> Option<Command> {
        let lesson = self.tools.get::<Lessons>().lesson.as_ref().filter(|_| self.editor.job().is_none());
        lesson
            .and_then(|lesson| lesson.verb_for(key))
            .map(Command::from)
            .or_else(|| self.editor.layout.command_for(key).cloned())
    }

    pub fn can_execute(&self, command: &Command) -> bool {
        self.editor.job().is_none() || command.has(Trait::Harmless)
    }

    /// Carries out a command. Long work goes on in the background: see [`Workspace::wait`].
    pub fn execute(&mut self, command: &Command) -> Outcome {
        if !self.can_execute(command) {
            return Err(Refusal::new("Something is still running."));
        }
        let Self { editor, tools, .. } = self;
        if editor.recovery.keeping == Keeping::TakenOver
            && !command.has(Trait::Harmless)
            && !command.has(Trait::AfterTakeover)
        {
            return Err(taken_over(&editor.layout));
        }
        if let Some(verb) = command.verb().filter(|&verb| !editor.layout.offers(verb)) {
            return Err(editor.layout.lack_of(verb).into());
        }
        if !command.has(Trait::KeepsMarks) {
            editor.workbook.clear_marks();
        }
        let outcome = (tools.0.iter_mut().find_map(|tool| tool.before(editor, command)))
            .or_else(|| commands::execute(editor, command))
            .or_else(|| {
                if let Command::Run(verb, text) = command {
                    tools.run(editor, *verb, text.as_deref())
                } else {
                    None
                }
            });
        self.settle(outcome.unwrap_or_else(|| Err(Refusal::new("That needs the screen."))))
    }

    /// The outcome of the running work, if that ends in time.
    pub fn wait(&mut self, patience: Duration) -> Option<Outcome> {
        let outcome = self.editor.conclude(patience)?;
        Some(self.settle(outcome))
    }

    /// The outcome once all work has ended.
    fn finish(&mut self, mut outcome: Outcome) -> Outcome {
        while self.editor.job().is_some() {
            if let Some(later) = self.wait(Duration::MAX) {
                outcome = outcome.and_then(|earlier| Ok(earlier.then(later?)));
            }
        }
        outcome
    }

    /// What follows every command, once its work is done: derivations catch up, and the tools have their say.
    fn settle(&mut self, outcome: Outcome) -> Outcome {
        self.editor.revision += 1;
        self.editor.recovery.note_change();
        if self.editor.job().is_some() {
            return outcome;
        }
        let mut outcome = outcome.map(|reply| self.held_back.take().unwrap_or_default().and(reply));
        // A state may be behind its file. But a draft's field opens first, and is about the panes as they were.
        let has_opened = outcome.as_ref().is_ok_and(|reply| reply.opened.is_some());
        if has_opened && self.editor.workbook.draft.is_none() && self.editor.has_news_of_file() {
            outcome = outcome.and_then(|reply| Ok(reply.and(follow(&mut self.editor, None)?)));
        }
        if self.editor.job().is_none() {
            self.editor.follow_source();
            self.editor.workbook.take_stock();
            self.editor.watch_files();
            outcome = outcome.and_then(|reply| Ok(reply.and(retake_due(&mut self.editor)?)));
        }
        if self.editor.job().is_some() {
            self.held_back = outcome.ok();
            return done();
        }
        self.tools.0.iter_mut().for_each(|tool| tool.after(&mut self.editor, &mut outcome));
        outcome
    }

    /// Takes in what has changed on disk, if anything may have and no work is running.
    pub fn follow_file(&mut self) -> Option<Outcome> {
        let is_due = self.editor.job().is_none() && self.editor.has_news_of_file();
        let outcome = is_due.then(|| follow(&mut self.editor, None))?;
        Some(self.settle(outcome))
    }

    /// Call it before drawing.
    pub fn refresh(&mut self) {
        if self.editor.job().is_none() {
            self.editor.follow_source();
        }
        self.editor.light_buttons();
        self.tools.0.iter_mut().for_each(|tool| tool.refresh(&self.editor));
    }

    pub fn complete(&self, verb: Verb, typed: &str) -> Completion {
        let own = self.tools.0.iter().find_map(|tool| tool.complete(&self.editor, &self.tools, verb, typed));
        own.unwrap_or_else(|| complete(&self.editor, verb, typed))
    }
}

impl Performer for Workspace {
    fn perform(&mut self, command: &Command) -> Outcome {
        let outcome = self.execute(command);
        self.finish(outcome)
    }

    fn parts(&mut self) -> (&mut Editor, &Toolbox) {
        (&mut self.editor, &self.tools)
    }
}
