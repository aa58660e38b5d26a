//! All that a user would miss if it were lost: the panes, with their foci and histories.

pub mod console;
pub mod definitions_pane;
pub mod derivation;
pub mod history;
pub mod proof;
pub mod step;
mod term_pane;

pub use console::Exchange;
pub use definitions_pane::{Cursor, DefinitionsPane};
pub use history::{StepId, Way};
pub use step::Change;
pub use term_pane::TermPane;

use serde::{Deserialize, Serialize};

use super::Layout;
use crate::calculus::Strategy;
use crate::lang::{Context, DefinitionStyle, Program};
use crate::term::{Term, Zipper};

#[derive(Clone)]
pub struct Workbook {
    pub definitions: DefinitionsPane,
    /// At least one.
    pub panes: Vec<TermPane>,
    pub closed: Vec<TermPane>,
    pub active: PaneIndex,
    /// The term pane that is or was last active.
    pub recent: usize,
    /// How many term panes are on screen together, if there is room.
    pub slots: usize,
    /// For new panes, and for the definitions.
    pub usual_strategy: Strategy,
    pub saved: Mark,
    pub draft: Option<Draft>,
}

/// Stays with a term pane when others are added or closed. Those of a file count up from 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct PaneId(pub u32);

/// Where a pane is on screen.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PaneIndex {
    Definitions,
    Term(usize),
}

/// Identifies a content: how far each pane that would be saved is in its history.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mark {
    definitions: StepId,
    panes: Vec<(PaneId, StepId)>,
}

/// Text that is being typed in the field.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Draft {
    pub command: String,
    pub title: String,
    pub text: String,
}

impl Workbook {
    pub fn new(Program { language, document, proofs, library, .. }: Program, layout: &Layout) -> Self {
        let mut panes: Vec<TermPane> = match proofs.is_empty() {
            true => (0..).map(PaneId).zip(document.terms).map(|(id, term)| TermPane::new(id, term)).collect(),
            false => {
                (0..).map(PaneId).zip(proofs).map(|(id, (proof, _))| TermPane::of_proof(id, proof)).collect()
            }
        };
        let mut settings = layout.panes.iter();
        // With no definitions, a program is one large term.
        let slots =
            if language.features().definitions == DefinitionStyle::None { 1 } else { layout.panes.len() };
        panes.extend((panes.len()..slots).map(|id| TermPane::new(PaneId(id as u32), Term::hole())));
        for pane in &mut panes {
            let setting = settings.next().cloned().unwrap_or_default();
            let strategy = setting.strategy.and_then(|strategy| language.meaning_of(strategy).ok());
            (pane.title, pane.strategy) = (setting.title, strategy.unwrap_or(language.usual_strategy()));
        }
        let mut workbook = Self {
            definitions: DefinitionsPane { library, ..DefinitionsPane::new(document.definitions) },
            panes,
            closed: Vec::new(),
            active: PaneIndex::Term(0),
            recent: 0,
            slots,
            usual_strategy: language.usual_strategy(),
            saved: Mark::default(),
            draft: None,
        };
        workbook.saved = workbook.mark();
        workbook
    }

    pub fn index_of(&self, id: PaneId) -> Option<usize> {
        self.panes.iter().position(|pane| pane.id == id)
    }

    /// Adds a pane after the one that was last active, and goes there.
    pub fn add_pane(&mut self, pane: TermPane) {
        self.insert_pane(self.recent + 1, pane);
    }

    pub fn insert_pane(&mut self, index: usize, pane: TermPane) {
        self.panes.insert(index, pane);
        self.slots += 1;
        self.activate(PaneIndex::Term(index));
    }

    pub fn filled_panes(&self) -> impl Iterator<Item = &TermPane> {
        self.panes.iter().filter(|pane| !pane.is_empty())
    }

    fn pane_marks(&self) -> impl Iterator<Item = (PaneId, StepId)> {
        self.filled_panes().map(|pane| (pane.id, pane.end()))
    }

    pub fn mark(&self) -> Mark {
        Mark { definitions: self.definitions.history.current(), panes: self.pane_marks().collect() }
    }

    /// Notes that this content is what the file holds.
    pub fn note_saved(&mut self, mark: Mark) {
        for pane in &mut self.panes {
            let Some(proof) = &mut pane.proof else { continue };
            let end = mark.panes.iter().find(|&&(id, end)| id == pane.id && pane.history.contains(end));
            proof.saved = end.map(|&(_, end)| end);
        }
        self.saved = mark;
    }

    pub fn is_modified(&self) -> bool {
        self.saved.definitions != self.definitions.history.current()
            || !self.pane_marks().eq(self.saved.panes.iter().copied())
    }

    pub fn is_unsaved(&self) -> bool {
        self.is_modified() || self.draft.is_some()
    }

    /// Whether there is anything that the file doesn't hold.
    pub fn is_worth_keeping(&self) -> bool {
        let has_own_step = |pane: &TermPane| pane.history.steps().any(|(_, step)| step.written.is_none());
        let has_history = !self.definitions.history.is_empty() || self.panes.iter().any(has_own_step);
        has_history || self.is_unsaved()
    }

    pub fn activate(&mut self, pane: PaneIndex) {
        self.active = pane;
        if let PaneIndex::Term(index) = pane {
            self.recent = index;
        }
    }

    pub fn clear_marks(&mut self) {
        self.definitions.marks = Default::default();
        self.panes.iter_mut().for_each(|pane| pane.marks.clear());
    }

    pub fn new_pane(&self) -> TermPane {
        let ids = self
            .panes
            .iter()
            .chain(&self.closed)
            .map(|pane| pane.id)
            .chain(self.saved.panes.iter().map(|&(id, _)| id));
        let id = ids.max().map_or(0, |PaneId(id)| id.wrapping_add(1));
        TermPane { strategy: self.usual_strategy, ..TermPane::new(PaneId(id), Term::hole()) }
    }

    /// The active pane's term. There is none when the focus is on all definitions.
    pub fn zipper(&self) -> Option<Zipper> {
        self.context().map(|context| context.zipper)
    }

    pub fn context(&self) -> Option<Context> {
        self.context_of(self.active)
    }

    pub fn context_of(&self, pane: PaneIndex) -> Option<Context> {
        match pane {
            PaneIndex::Term(index) => Some(self.term_context(index)),
            PaneIndex::Definitions => self.definitions.body().map(|(index, zipper)| {
                Context::new(zipper, self.definitions.visible_in(index), self.usual_strategy)
            }),
        }
    }

    pub fn term_context(&self, index: usize) -> Context {
        let TermPane { zipper, strategy, system, .. } = &self.panes[index];
        let [definitions, focused_definitions] =
            [self.definitions.all(), self.definitions.in_force()].map(|scope| scope.with_system(*system));
        Context { zipper: zipper.clone(), definitions, focused_definitions, strategy: *strategy }
    }

    /// The definition that the variable in focus stands for.
    pub fn definition_named_in_focus(&self) -> Option<usize> {
        let Context { zipper, definitions, .. } = self.context()?;
        definitions
            .resolve(zipper.focus().as_variable()?)
            .filter(|&index| !zipper.binds(definitions.get(index).name))
    }

    /// Moves a pane's focus within its term.
    pub fn focus_on(&mut self, pane: PaneIndex, zipper: Zipper) {
        match (pane, self.definitions.cursor.index()) {
            (PaneIndex::Term(index), _) => self.panes[index].focus_on(zipper),
            (PaneIndex::Definitions, Some(index)) => self.definitions.focus_on(Cursor::Inside(index, zipper)),
            (PaneIndex::Definitions, None) => {}
        }
    }

    /// Makes a change to a pane's term a step of its history.
    pub fn record(&mut self, pane: PaneIndex, change: Change) {
        match pane {
            PaneIndex::Term(index) if self.panes[index].proof.is_some() => {
                self.panes[index].record_in_proof(change)
            }
            PaneIndex::Term(index) => self.panes[index].record(change),
            PaneIndex::Definitions => self.definitions.record_in_body(change),
        }
    }
}
