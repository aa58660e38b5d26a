//! What works on an editor without being part of it. A tool owns its state and its commands, and
//! uses no other tool.

pub mod equations;
pub mod export;
pub mod lessons;
pub mod numerals;
pub mod proofs;
pub mod readings;
pub mod views;
pub mod watch;
pub mod why;

use std::any::Any;

use crate::editor::{Command, Completion, Editor, Outcome, Rows, SideView, Verb};

pub trait Tool: Any {
    fn rows(&self) -> &'static [Rows] {
        &[]
    }

    /// Carries out one of its own commands.
    fn run(
        &mut self,
        _: &mut Editor,
        _others: &mut Toolbox,
        _: Verb,
        _text: Option<&str>,
    ) -> Option<Outcome> {
        None
    }

    /// Completes the argument of one of its own commands, if the editor can't.
    fn complete(&self, _: &Editor, _all: &Toolbox, _: Verb, _typed: &str) -> Option<Completion> {
        None
    }

    /// Sees a command before it runs. If it gives an outcome, the command doesn't run.
    fn before(&mut self, _: &mut Editor, _: &Command) -> Option<Outcome> {
        None
    }

    /// Sees a command's outcome once all its work is done, and may add to that.
    fn after(&mut self, _: &mut Editor, _: &mut Outcome) {}

    /// Works out what the next frame shows of it, so that drawing need compute nothing.
    fn refresh(&mut self, _: &Editor) {}

    fn side_views(&self) -> Vec<SideView> {
        Vec::new()
    }

    /// A copy of it, if its state belongs with the panes and must go back when they do.
    fn copy(&self) -> Option<Box<dyn Tool>> {
        None
    }
}

/// One of each tool.
pub struct Toolbox(pub Vec<Box<dyn Tool>>);

impl Toolbox {
    pub fn get<T: Tool>(&self) -> &T {
        self.0.iter().find_map(|tool| (&**tool as &dyn Any).downcast_ref()).expect("every tool is registered")
    }

    pub fn get_mut<T: Tool>(&mut self) -> &mut T {
        self.0
            .iter_mut()
            .find_map(|tool| (&mut **tool as &mut dyn Any).downcast_mut())
            .expect("every tool is registered")
    }

    /// Lends out the tool that has this verb, with the others apart from it.
    pub fn run(&mut self, editor: &mut Editor, verb: Verb, text: Option<&str>) -> Option<Outcome> {
        let index =
            self.0.iter().position(|tool| tool.rows().iter().any(|rows| rows.verbs.contains(&verb)))?;
        let mut tool = self.0.remove(index);
        let outcome = tool.run(editor, self, verb, text);
        self.0.insert(index, tool);
        outcome
    }

    pub fn copies(&self) -> Self {
        Self(self.0.iter().filter_map(|tool| tool.copy()).collect())
    }

    /// Puts the tools back as they were when these copies were made.
    pub fn restore(&mut self, copies: &Self) {
        let kind = |tool: &dyn Tool| (tool as &dyn Any).type_id();
        for copy in copies.copies().0 {
            if let Some(tool) = self.0.iter_mut().find(|tool| kind(&***tool) == kind(&*copy)) {
                *tool = copy;
            }
        }
    }
}
