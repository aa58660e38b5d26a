//! All that a user would miss if it were lost: the panes, with their foci and histories.

pub mod console;
pub mod definitions_pane;
pub mod derivation;
pub mod history;
pub mod liveness;
pub mod merge;
mod merge_definitions;
mod moments;
pub mod proof;
pub mod question;
mod remark;
pub mod retake;
pub mod source_pane;
pub mod step;
mod term_pane;

use crate::calculus::Scope;
use crate::term::Name;
pub use console::Exchange;
pub use definitions_pane::{Cursor, DefinitionsPane};
use history::Moment;
pub use history::{StepId, Way};
pub use liveness::Liveness;
pub use merge_definitions::{keep_blocks, renumber};
use question::Entry;
pub use remark::Remark;
use rustc_hash::{FxHashMap, FxHashSet};
pub use source_pane::SourcePane;
pub use step::Change;
pub use term_pane::TermPane;

use serde::{Deserialize, Serialize};

use super::Layout;
use crate::calculus::Strategy;
use crate::lang::generated::Location;
use crate::lang::{Context, DefinitionStyle, Language, Program};
use crate::term::{Term, Zipper};

#[derive(Clone)]
pub struct Workbook {
    pub definitions: DefinitionsPane,
    /// In the place of the definitions, if a module defines the language.
    pub source: SourcePane,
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
    /// Whether the file holds the steps under each question too.
    pub saves_steps: bool,
    /// Whether derivations follow their definitions, and undo goes across panes. A demo of version 1 has neither.
    pub is_live: bool,
    pub saved: Mark,
    /// The pane of each term that the file has on disk.
    pub held: Vec<PaneId>,
    pub draft: Option<Draft>,
    /// Whether the user has gone through a history, and so may be elsewhere than the file would open.
    pub has_travelled: bool,
    /// The latest moment of any step.
    pub clock: Moment,
    /// The panes in which undo was pressed since then, in order. `None` is Definitions.
    undone: Vec<Option<PaneId>>,
    /// The definitions as they were after the last command, and how often those have changed.
    scope: Scope,
    edition: u64,
    /// A hash of the module that defines the language, and the same with the `modules` added.
    pub grammar: u64,
    equations: u64,
    /// Those whose terms have taken steps.
    pub modules: FxHashSet<Location>,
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
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Mark {
    /// `None` if no state of the history has these definitions.
    pub definitions: Option<StepId>,
    pub panes: Vec<PaneMark>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PaneMark {
    pub id: PaneId,
    pub step: StepId,
    pub system: Option<Name>,
}

/// Text that is being typed in the field.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Draft {
    pub command: String,
    pub title: String,
    pub text: String,
}

impl Workbook {
    pub fn new(program: Program, layout: &Layout) -> Self {
        let entries = Entry::all_in(&program).enumerate();
        let mut panes: Vec<TermPane> = entries
            .map(|(position, entry)| TermPane::of_entry(PaneId(position as u32), position, entry))
            .collect();
        let (Program { language, document, library, .. }, held) =
            (program, panes.iter().map(|pane| pane.id).collect());
        let mut settings = layout.panes.iter();
        // With no definitions, a program is one large term.
        let slots =
            if language.features().definitions == DefinitionStyle::None && language.generated().is_none() {
                1
            } else {
                layout.panes.len()
            };
        panes.extend((panes.len()..slots).map(|id| TermPane::new(PaneId(id as u32), Term::hole())));
        for pane in &mut panes {
            let setting = settings.next().cloned().unwrap_or_default();
            let strategy = setting.strategy.and_then(|strategy| language.meaning_of(strategy).ok());
            (pane.title, pane.strategy) = (setting.title, strategy.unwrap_or(language.usual_strategy()));
        }
        let definitions = DefinitionsPane {
            library,
            narrows: layout.narrows,
            ..DefinitionsPane::new(document.definitions)
        };
        let mut workbook = Self { slots, held, ..Self::of_panes(definitions, panes, &*language) };
        workbook.source.is_shown = language.generated().is_some();
        workbook.saved = workbook.mark();
        workbook
    }

    /// With the first term pane active, and nothing saved.
    pub fn of_panes(definitions: DefinitionsPane, panes: Vec<TermPane>, language: &dyn Language) -> Self {
        Self {
            definitions,
            slots: panes.len(),
            panes,
            closed: Vec::new(),
            active: PaneIndex::Term(0),
            recent: 0,
            usual_strategy: language.usual_strategy(),
            saves_steps: language.features().derivations,
            is_live: true,
            saved: Mark::default(),
            held: Vec::new(),
            draft: None,
            has_travelled: false,
            clock: Moment::default(),
            undone: Vec::new(),
            scope: Scope::default(),
            edition: 0,
            source: SourcePane::default(),
            grammar: language.generated().map_or(0, |own| own.loaded.module.fingerprint),
            equations: 0,
            modules: FxHashSet::default(),
        }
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

    pub fn mark_of(&self, pane: &TermPane) -> PaneMark {
        let step = if self.saves_steps { pane.end() } else { pane.question_of(pane.history.current()) };
        PaneMark { id: pane.id, step, system: pane.system }
    }

    fn pane_marks(&self) -> impl Iterator<Item = PaneMark> {
        self.filled_panes().map(|pane| self.mark_of(pane))
    }

    pub fn mark(&self) -> Mark {
        Mark { definitions: Some(self.definitions.history.current()), panes: self.pane_marks().collect() }
    }

    /// Notes that this content is what the file holds.
    pub fn note_saved(&mut self, mark: Mark) {
        let ends: FxHashMap<PaneId, StepId> = mark.panes.iter().map(|own| (own.id, own.step)).collect();
        for pane in &mut self.panes {
            let Some(proof) = &mut pane.proof else { continue };
            proof.saved = ends.get(&pane.id).copied().filter(|&end| pane.history.contains(end));
        }
        self.saved = mark;
    }

    /// Notes that the workbook has been written, with the terms of these panes in this order.
    pub fn note_written(&mut self, held: Vec<PaneId>) {
        self.note_saved(self.mark());
        self.held = held;
        let all_remarks =
            self.panes.iter_mut().map(|pane| &mut pane.remarks).chain([&mut self.definitions.remarks]);
        all_remarks.flatten().for_each(|remark| remark.is_saved = true);
    }

    pub fn is_modified(&self) -> bool {
        let in_definitions = self.definitions.remarks_in_force().map(|(remark, _)| remark);
        let mut remarks = self.filled_panes().flat_map(TermPane::remarks_in_force).chain(in_definitions);
        self.saved.definitions != Some(self.definitions.history.current())
            || !self.pane_marks().eq(self.saved.panes.iter().copied())
            || remarks.any(|remark| !remark.is_saved)
    }

    pub fn is_unsaved(&self) -> bool {
        self.is_modified() || self.draft.is_some()
    }

    /// Whether there is anything that the file doesn't hold.
    pub fn is_worth_keeping(&self) -> bool {
        let has_own_step = |pane: &TermPane| {
            pane.zipper.depth() > 0 || pane.history.steps().any(|(_, step)| step.written.is_none())
        };
        let has_history = !self.definitions.history.is_empty() || self.panes.iter().any(has_own_step);
        has_history || self.has_travelled || self.is_unsaved()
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
            .chain(self.saved.panes.iter().map(|mark| mark.id))
            .chain(self.held.iter().copied());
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
