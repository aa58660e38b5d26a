//! Undo across panes. A change to the definitions is undone from any pane if it was the last thing
//! done, and with it all that the same command did to the term panes.

use rustc_hash::FxHashSet;

use super::definitions_pane::Splice;
use super::history::Moment;
use super::{PaneId, PaneIndex, StepId, TermPane, Way, Workbook};
use crate::lang::{Rule, Rules};
use crate::term::Name;

impl Workbook {
    /// Gives all the steps that are new one moment.
    pub fn stamp(&mut self) {
        let moment = self.clock.next();
        let panes = self.panes.iter_mut().chain(&mut self.closed);
        if panes.fold(self.definitions.history.stamp(moment), |any, pane| pane.history.stamp(moment) | any) {
            self.clock = moment;
            self.undone.clear();
        }
    }

    /// Whose history the next undo or redo goes through. It notes that choice for the redo to come.
    pub fn pane_to_walk(&mut self, way: Way) -> PaneIndex {
        let PaneIndex::Term(index) = self.active else { return self.noting(PaneIndex::Definitions, way) };
        let (pane, definitions) = (&self.panes[index], &self.definitions.history);
        let is_about_definitions = self.is_live
            && match way {
                Way::Back => {
                    let [own, theirs] = [
                        pane.history.moment(pane.history.current()),
                        definitions.moment(definitions.current()),
                    ];
                    theirs > own || theirs == own && own > Some(Moment::default())
                }
                Way::Forward => {
                    self.undone.iter().rfind(|undone| undone.is_none_or(|id| id == pane.id)) == Some(&None)
                }
            };
        self.noting(if is_about_definitions { PaneIndex::Definitions } else { self.active }, way)
    }

    fn noting(&mut self, pane: PaneIndex, way: Way) -> PaneIndex {
        let (id, current) = match pane {
            PaneIndex::Term(index) => (Some(self.panes[index].id), self.panes[index].history.current()),
            PaneIndex::Definitions => (None, self.definitions.history.current()),
        };
        match (way, self.undone.iter().rposition(|undone| *undone == id)) {
            (Way::Back, _) if current != StepId::START => self.undone.push(id),
            (Way::Forward, Some(last)) => drop(self.undone.remove(last)),
            _ => {}
        }
        pane
    }

    /// It changes what literals mean, so it is a step of the definitions' history.
    pub fn choose_system(&mut self, index: usize, system: Option<Name>) {
        let (pane, focus) = (&mut self.panes[index], self.definitions.cursor.position());
        if pane.system != system {
            let change = Some((pane.id, [std::mem::replace(&mut pane.system, system), system]));
            let nothing = Splice::between(&[], &[], Rules::one(Rule::Edit), (focus, focus));
            self.definitions.history.record(Splice { system: change, ..nothing });
        }
    }

    /// Goes through the definitions' history. The term panes follow where one command changed both.
    pub fn travel_in_definitions(&mut self, target: StepId, fewest_panes: usize) {
        let history = &self.definitions.history;
        let passed: Vec<_> =
            history.passed(target).filter_map(|(way, id)| Some((way, history.moment(id)?))).collect();
        for (way, splice) in history.route(target) {
            if let Some((name, texts)) = &splice.source
                && let Some(edit) = self.source.edit_of(name)
            {
                edit.text = texts[usize::from(way == Way::Forward)].clone();
            }
            let Some((id, systems)) = splice.system else { continue };
            let panes = self.panes.iter_mut().chain(&mut self.closed).filter(|pane| pane.id == id);
            panes.for_each(|pane| pane.system = systems[usize::from(way == Way::Forward)]);
        }
        self.definitions.travel(target);
        let is_live = self.is_live;
        for (way, moment) in passed.into_iter().filter(|&(_, moment)| is_live && moment != Moment::default())
        {
            let is_linked = |pane: &mut TermPane| pane.state_across(moment, way).is_some();
            for pane in self.closed.extract_if(.., is_linked).collect::<Vec<_>>() {
                self.put_back(pane);
                let unused = self.panes.iter().rposition(TermPane::is_unused);
                self.rearrange(|panes| unused.into_iter().for_each(|index| drop(panes.remove(index))));
            }
            let mut moved = Vec::new();
            for pane in &mut self.panes {
                if let Some(state) = pane.state_across(moment, way) {
                    pane.travel(state);
                    moved.push(pane.id);
                }
            }
            self.close_vacated(&moved, fewest_panes);
        }
    }

    /// Puts a closed pane among the others, in the order of the file.
    pub fn put_back(&mut self, pane: TermPane) -> usize {
        let order = |pane: &TermPane| (pane.position.unwrap_or(usize::MAX), pane.id);
        let index =
            self.panes.iter().rposition(|other| order(other) < order(&pane)).map_or(0, |before| before + 1);
        self.rearrange(|panes| panes.insert(index, pane));
        index
    }

    /// Closes those of these panes whose terms the file has taken away. Empty ones make up the `fewest`.
    pub(super) fn close_vacated(&mut self, ids: &[PaneId], fewest: usize) {
        let (ids, mut fresh, mut closed) = (FxHashSet::from_iter(ids), self.new_pane(), Vec::new());
        self.rearrange(|panes| {
            let wanted = fewest.clamp(1, panes.len());
            closed.extend(panes.extract_if(.., |pane| ids.contains(&pane.id) && pane.is_vacated()));
            while panes.len() < wanted {
                panes.push(fresh.clone());
                fresh.id = PaneId(fresh.id.0.wrapping_add(1));
            }
        });
        // They go under the panes that the user closed, which `:reopen` brings back first.
        self.closed.splice(..0, closed);
    }

    /// Changes the list of panes. The active one stays active, or else the one that is now in its place.
    pub(super) fn rearrange(&mut self, change: impl FnOnce(&mut Vec<TermPane>)) {
        let id = self.panes[self.recent].id;
        change(&mut self.panes);
        self.recent = self.index_of(id).unwrap_or(self.recent.min(self.panes.len() - 1));
        self.slots = self.slots.min(self.panes.len());
        if self.active != PaneIndex::Definitions {
            self.active = PaneIndex::Term(self.recent);
        }
    }
}

impl TermPane {
    /// Whether it is after the step in which the file took its term away, or before the one that brought it.
    pub fn is_vacated(&self) -> bool {
        let first = || self.history.steps().next().map(|(_, first)| first);
        match self.history.step(self.history.current()) {
            Some(step) => step.rules.has(Rule::Removal),
            None => {
                first().is_some_and(|first| first.rules.has(Rule::Reload) && first.before.is_hole())
                    && self.zipper.whole_size() == 1
            }
        }
    }

    /// The state on the other side of the steps that were made at this moment, if they lie that way.
    fn state_across(&self, moment: Moment, way: Way) -> Option<StepId> {
        let (history, is_then) = (&self.history, |id: &StepId| self.history.moment(*id) == Some(moment));
        match way {
            Way::Back => {
                let way_back = history.walk(history.current(), way);
                let first = way_back.take_while(|&id| {
                    history.moment(id).is_some_and(|own| own >= moment || own == Moment::default())
                });
                history.parent(first.filter(is_then).last()?)
            }
            Way::Forward => history.newer_than(StepId::START).filter(is_then).last(),
        }
    }
}
