//! All that a user would miss if it were lost: the panes, with their foci and histories.

use serde::{Deserialize, Serialize};

use super::action::Site;
use super::definitions_pane::DefinitionsPane;
use super::history::StepId;
use super::step::Change;
use super::{Cursor, Layout, TermPane};
use crate::calculus::Strategy;
use crate::lang::{Language, Program};
use crate::term::{Term, Zipper};

#[derive(Clone)]
pub struct Work {
    pub definitions: DefinitionsPane,
    /// At least one.
    pub panes: Vec<TermPane>,
    pub closed: Vec<TermPane>,
    pub active: PaneId,
    /// The term pane that is or was last active.
    pub recent: usize,
    /// How many term panes are on screen together, if there is room.
    pub slots: usize,
    /// For new panes, and for the definitions.
    pub usual_strategy: Strategy,
    pub saved: Mark,
    pub draft: Option<Draft>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PaneId {
    Definitions,
    Term(usize),
}

/// Identifies a content: how far each pane that would be saved is in its history.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Mark {
    definitions: StepId,
    panes: Vec<(u32, StepId)>,
}

/// Text that is being typed in the field.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Draft {
    pub command: String,
    pub title: String,
    pub text: String,
}

impl Work {
    pub(super) fn new(Program { dialect, document, proofs, library }: Program, layout: &Layout) -> Self {
        let mut panes: Vec<TermPane> = match proofs.is_empty() {
            true => (0..).zip(document.terms).map(|(id, term)| TermPane::new(id, term)).collect(),
            false => (0..).zip(proofs).map(|(id, proof)| TermPane::of_proof(id, proof)).collect(),
        };
        let (language, mut settings) = (dialect.language(), layout.panes.iter());
        // An ALCE program is one large term.
        let slots = if language == Language::Alce { 1 } else { layout.panes.len() };
        panes.extend((panes.len()..slots).map(|id| TermPane::new(id as u32, Term::hole())));
        for pane in &mut panes {
            let setting = settings.next().cloned().unwrap_or_default();
            let strategy = setting.strategy.and_then(|strategy| language.meaning_of(strategy).ok());
            (pane.title, pane.strategy) = (setting.title, strategy.unwrap_or(language.usual_strategy()));
        }
        let mut work = Self {
            definitions: DefinitionsPane { library, ..DefinitionsPane::new(document.definitions) },
            panes,
            closed: Vec::new(),
            active: PaneId::Term(0),
            recent: 0,
            slots,
            usual_strategy: language.usual_strategy(),
            saved: Mark::default(),
            draft: None,
        };
        work.saved = work.mark();
        work
    }

    pub fn filled_panes(&self) -> impl Iterator<Item = &TermPane> {
        self.panes.iter().filter(|pane| !pane.is_empty())
    }

    fn pane_marks(&self) -> impl Iterator<Item = (u32, StepId)> {
        self.filled_panes().map(|pane| (pane.id, pane.end()))
    }

    pub(super) fn mark(&self) -> Mark {
        Mark { definitions: self.definitions.history.current(), panes: self.pane_marks().collect() }
    }

    /// Notes that this content is what the file holds.
    pub(super) fn note_saved(&mut self, mark: Mark) {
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
    pub(super) fn is_worth_keeping(&self) -> bool {
        let has_own_step = |pane: &TermPane| pane.history.steps().any(|(_, step)| step.written.is_none());
        let has_history = !self.definitions.history.is_empty() || self.panes.iter().any(has_own_step);
        has_history || self.is_unsaved()
    }

    pub(super) fn activate(&mut self, pane: PaneId) {
        self.active = pane;
        if let PaneId::Term(index) = pane {
            self.recent = index;
        }
    }

    pub(super) fn clear_marks(&mut self) {
        self.definitions.marks = Default::default();
        self.panes.iter_mut().for_each(|pane| pane.marks.clear());
    }

    pub(super) fn new_pane(&self) -> TermPane {
        let ids = self
            .panes
            .iter()
            .chain(&self.closed)
            .map(|pane| pane.id)
            .chain(self.saved.panes.iter().map(|&(id, _)| id));
        let id = ids.max().map_or(0, |id| id.wrapping_add(1));
        TermPane { strategy: self.usual_strategy, ..TermPane::new(id, Term::hole()) }
    }

    /// The active pane's term. There is none when the focus is on all definitions.
    pub fn zipper(&self) -> Option<Zipper> {
        self.site().map(|site| site.zipper)
    }

    pub fn site(&self) -> Option<Site> {
        self.site_of(self.active)
    }

    pub(super) fn site_of(&self, pane: PaneId) -> Option<Site> {
        match pane {
            PaneId::Term(index) => Some(self.term_site(index)),
            PaneId::Definitions => self.definitions.body().map(|(index, zipper)| {
                Site::new(zipper, self.definitions.visible_in(index), self.usual_strategy)
            }),
        }
    }

    pub(super) fn term_site(&self, index: usize) -> Site {
        let TermPane { zipper, strategy, system, .. } = &self.panes[index];
        let [definitions, focused_definitions] =
            [self.definitions.all(), self.definitions.in_force()].map(|scope| scope.with_system(*system));
        Site { zipper: zipper.clone(), definitions, focused_definitions, strategy: *strategy }
    }

    /// The definition that the variable in focus stands for.
    pub fn definition_named_in_focus(&self) -> Option<usize> {
        let Site { zipper, definitions, .. } = self.site()?;
        definitions
            .resolve(zipper.focus().as_variable()?)
            .filter(|&index| !zipper.binds(definitions.get(index).name))
    }

    /// Moves a pane's focus within its term.
    pub(super) fn focus_on(&mut self, pane: PaneId, zipper: Zipper) {
        match (pane, self.definitions.cursor.index()) {
            (PaneId::Term(index), _) => self.panes[index].focus_on(zipper),
            (PaneId::Definitions, Some(index)) => self.definitions.focus_on(Cursor::Inside(index, zipper)),
            (PaneId::Definitions, None) => {}
        }
    }

    /// Makes a change to a pane's term a step of its history.
    pub(super) fn record(&mut self, pane: PaneId, change: Change) {
        match pane {
            PaneId::Term(index) if self.panes[index].proof.is_some() => {
                self.panes[index].record_in_proof(change)
            }
            PaneId::Term(index) => self.panes[index].record(change),
            PaneId::Definitions => self.definitions.record_in_body(change),
        }
    }
}
