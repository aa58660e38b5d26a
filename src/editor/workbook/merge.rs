//! Bringing a file's new content into the workbook. *Base* is the file as it was last read or
//! written, *theirs* the file as it is now, and *mine* the workbook.

use std::collections::VecDeque;

use rustc_hash::{FxHashMap, FxHashSet};

use super::merge_definitions::merged;
use super::question::Entry;
use super::{PaneId, PaneMark, StepId, TermPane, Workbook};
use crate::calculus::Definitions;
use crate::lang::{Program, Rule};
use crate::term::{Name, Term};

/// What to do with an item that was edited in both places.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Winner {
    Mine,
    Theirs,
    /// Theirs wins everywhere, also where only mine was edited.
    File,
}

/// What a file holds.
#[derive(Default)]
pub struct Version {
    pub definitions: Definitions,
    pub entries: Vec<Entry>,
}

/// What a merge did.
#[derive(Default)]
pub struct Merged {
    pub definitions: Vec<Name>,
    pub terms: usize,
    /// The definitions and the panes that were edited in both places.
    pub conflicts: (Vec<Name>, Vec<PaneId>),
}

impl Version {
    pub fn of(program: &Program) -> Self {
        Self { definitions: program.document.definitions.clone(), entries: Entry::all_in(program).collect() }
    }
}

/// For each new entry, the old one that it continues: one with its name or question, or else the next in line.
fn aligned(old: &[Entry], new: &[Entry]) -> Vec<Option<usize>> {
    let key =
        |entry: &Entry| entry.heading.map(|heading| heading.name).ok_or_else(|| entry.question.alpha_hash());
    let mut free: FxHashMap<_, VecDeque<usize>> = FxHashMap::default();
    old.iter()
        .enumerate()
        .for_each(|(position, entry)| free.entry(key(entry)).or_default().push_back(position));
    let mut origins: Vec<Option<usize>> =
        new.iter().map(|entry| free.get_mut(&key(entry))?.pop_front()).collect();
    let (mut free, mut next): (FxHashSet<usize>, usize) = (free.into_values().flatten().collect(), 0);
    for origin in &mut origins {
        *origin = origin.or_else(|| free.take(&next));
        next = origin.map_or(next, |origin| origin + 1);
    }
    origins
}

/// Whether the user has taken steps that the file lacks. Steps that were only taken again don't count.
fn has_new_steps(pane: &TermPane, saved: Option<&PaneMark>) -> bool {
    let moment = |step: StepId| pane.history.moment(step).unwrap_or_default();
    saved.is_some_and(|saved| moment(pane.end()) > moment(saved.step))
}

impl Workbook {
    /// All that it changes is one step to undo. Panes beyond the `fewest` are closed when their terms go.
    pub fn merge(&mut self, base: &Version, theirs: Version, winner: Winner, fewest: usize) -> Merged {
        let (is_clean, mut outcome) =
            (self.saved.definitions == Some(self.definitions.history.current()), Merged::default());
        let mine = self.definitions.list.clone();
        let merge = |winner| {
            merged(
                [&base.definitions, &mine, &theirs.definitions],
                if is_clean { Winner::File } else { winner },
            )
        };
        let (list, conflicts) = merge(if winner == Winner::Mine { Winner::Theirs } else { winner });
        let changed = self.merge_entries(&base.entries, theirs.entries, winner, &mut outcome);
        outcome.definitions = self.definitions.reload(list, !changed.is_empty());
        let is_as_in_file =
            self.definitions.list[..] == theirs.definitions[..] && self.source.unsaved().next().is_none();
        self.saved.definitions = is_as_in_file.then_some(self.definitions.history.current());
        self.stamp();
        // Mine comes back as a step of its own, so that an undo shows theirs.
        if winner == Winner::Mine && !conflicts.is_empty() {
            self.definitions.reload(merge(Winner::Mine).0, false);
        }
        self.close_vacated(&changed, fewest);
        let all_remarks =
            self.panes.iter_mut().map(|pane| &mut pane.remarks).chain([&mut self.definitions.remarks]);
        all_remarks.for_each(|remarks| remarks.retain(|remark| !remark.is_saved && winner != Winner::File));
        (outcome.terms, outcome.conflicts.0) = (changed.len(), conflicts);
        outcome
    }

    /// Gives the panes that it changed.
    fn merge_entries(
        &mut self,
        base: &[Entry],
        theirs: Vec<Entry>,
        winner: Winner,
        outcome: &mut Merged,
    ) -> Vec<PaneId> {
        let saved: FxHashMap<PaneId, PaneMark> =
            self.saved.panes.iter().map(|mark| (mark.id, *mark)).collect();
        let indices: FxHashMap<PaneId, usize> =
            self.panes.iter().enumerate().map(|(index, pane)| (pane.id, index)).collect();
        let (held, origins) = (std::mem::take(&mut self.held), aligned(base, &theirs));
        let base_of: FxHashMap<PaneId, &Entry> = held.iter().copied().zip(base).collect();
        let is_edited = |pane: &TermPane, now: PaneMark| {
            let is_same_question = |entry: &&Entry| pane.proof.is_none() && entry.question == pane.question();
            saved.get(&pane.id) != Some(&now) && !base_of.get(&pane.id).is_some_and(is_same_question)
        };
        self.panes.iter_mut().chain(&mut self.closed).for_each(|pane| pane.position = None);
        let (mut changed, mut marks, mut fresh, old_count) =
            (Vec::new(), Vec::new(), self.new_pane(), self.panes.len());
        for (position, (entry, origin)) in theirs.into_iter().zip(origins).enumerate() {
            let id = origin.and_then(|origin| held.get(origin)).copied();
            let mut index = id.and_then(|id| indices.get(&id)).copied();
            let is_as_saved =
                |index: usize| saved.get(&self.panes[index].id) == Some(&self.mark_of(&self.panes[index]));
            if let Some(id) = id
                && base_of.get(&id) == Some(&&entry)
                && (winner != Winner::File || index.is_some_and(is_as_saved))
            {
                let pane = match index {
                    Some(index) => Some(&mut self.panes[index]),
                    None => self.closed.iter_mut().find(|pane| pane.id == id),
                };
                pane.into_iter().for_each(|pane| pane.position = Some(position));
                marks.extend(saved.get(&id));
                self.held.push(id);
                continue;
            }
            if let Some(pane) = index.map(|index| &self.panes[index]).filter(|pane| !pane.is_empty())
                && (is_edited(pane, self.mark_of(pane))
                    && (pane.proof.is_some() || pane.question() != entry.question)
                    || self.saves_steps
                        && has_new_steps(pane, saved.get(&pane.id))
                        && base_of.get(&pane.id).is_some_and(|base| {
                            pane.question() != entry.question
                                || base.question == entry.question && base.lines != entry.lines
                        }))
            {
                outcome.conflicts.1.push(pane.id);
                // Theirs gets a pane of its own, unless the two would have one name.
                match (winner, pane.proof.is_some()) {
                    (Winner::Mine, true) => {
                        let pane = &mut self.panes[index.expect("it is open")];
                        let mine = pane.end();
                        pane.reload(entry);
                        pane.position = Some(position);
                        marks.push(PaneMark { id: pane.id, step: pane.end(), system: None });
                        pane.travel(mine);
                        self.held.push(pane.id);
                        continue;
                    }
                    (Winner::Mine, false) => index = None,
                    _ => {}
                }
            }
            let index = index.unwrap_or_else(|| {
                self.panes.push(fresh.clone());
                fresh.id = PaneId(fresh.id.0.wrapping_add(1));
                self.panes.len() - 1
            });
            let pane = &mut self.panes[index];
            pane.reload(entry);
            pane.make_due();
            pane.position = Some(position);
            changed.push(pane.id);
            self.held.push(pane.id);
            marks.extend(
                Some(&self.panes[index]).filter(|pane| !pane.is_empty()).map(|pane| self.mark_of(pane)),
            );
        }
        for index in 0..old_count {
            let pane = &self.panes[index];
            let has_work = || {
                is_edited(pane, self.mark_of(pane))
                    || self.saves_steps && has_new_steps(pane, saved.get(&pane.id))
                    || outcome.conflicts.1.contains(&pane.id)
            };
            let is_gone = winner == Winner::File || base_of.contains_key(&pane.id) && !has_work();
            if pane.position.is_none() && !pane.is_empty() && is_gone {
                changed.push(pane.id);
                self.panes[index].unreached = None;
                self.panes[index].replace_question(Term::hole(), Rule::Removal);
            }
        }
        self.saved.panes = marks;
        self.put_in_file_order(self.panes.len() - old_count);
        changed
    }

    /// A pane that the file lacks stays after the one before it. Unused panes make way for the `added` ones.
    fn put_in_file_order(&mut self, mut added: usize) {
        let is_unused = |pane: &TermPane| pane.position.is_none() && pane.is_unused();
        self.rearrange(|panes| {
            panes.retain(|pane| {
                let goes = added > 0 && is_unused(pane);
                added -= usize::from(goes);
                !goes
            });
            let mut previous = None;
            let mut keyed: Vec<_> = (panes.drain(..))
                .map(|pane| {
                    previous = pane.position.or(previous);
                    ((is_unused(&pane), previous), pane)
                })
                .collect();
            keyed.sort_by_key(|&(key, _)| key);
            panes.extend(keyed.into_iter().map(|(_, pane)| pane));
        });
    }
}
