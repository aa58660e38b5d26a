//! A pane's history as rows to show. Only the rows that are asked for are worked out.

use std::sync::Arc;

use super::definitions_pane::Splice;
use super::history::History;
use super::proof::{Standing, Verdict};
use crate::editor::{PaneIndex, StepId, TermPane, Way, Workbook};
use crate::lang::Rules;
use crate::lang::proof::Operator;
use crate::term::{Extent, Name, Term, Zipper};

/// Of a larger term, only the part that a step changed is shown.
const MOST_NODES: u32 = 2_000;
const MOST_PART_NODES: u32 = 20_000;

pub struct Row {
    pub id: StepId,
    pub number: usize,
    /// The rules that led here.
    pub rules: Option<Rules>,
    /// Which of how many branches this is.
    pub branch: (usize, usize),
    pub is_current: bool,
    pub is_outdated: bool,
    /// Whether it is a proof's last line, which the steps before it don't reach yet.
    pub is_goal: bool,
    pub shown: Shown,
    /// In a proof: what the step claims, and how it stands.
    pub claims: Vec<Operator>,
    pub standing: Option<Standing>,
    pub verdict: Option<Arc<Verdict>>,
}

pub enum Shown {
    /// The term, with the focus on the redex of the next step, if there is one.
    Whole { term: Zipper, has_redex: bool },
    /// What the next step rewrote, or for the last row what the last step made.
    Part { term: Term, is_redex: bool },
    /// The size of such a part, if even its start is slow to find.
    Size(u32),
    /// The definitions that the step made or removed.
    Names(Vec<Name>),
}

impl Workbook {
    /// A pane's derivation, up to `reach` rows either side of where it is now.
    pub fn derivation(&self, pane: PaneIndex, reach: usize) -> Vec<Row> {
        match pane {
            PaneIndex::Term(index) => term_rows(&self.panes[index], reach),
            PaneIndex::Definitions => {
                let history = &self.definitions.history;
                let row = |id| {
                    row(
                        history,
                        id,
                        |splice: &Splice| &splice.rules,
                        Shown::Names(history.step(id).map(names).unwrap_or_default()),
                    )
                };
                let mut rows: Vec<Row> =
                    history.walk(history.current(), Way::Back).take(reach + 1).map(row).collect();
                rows.reverse();
                rows.extend(history.walk(history.current(), Way::Forward).skip(1).take(reach).map(row));
                rows
            }
        }
    }
}

fn names(splice: &Splice) -> Vec<Name> {
    let changed = if splice.after.is_empty() { &splice.before } else { &splice.after };
    changed.iter().take(20).map(|definition| definition.name).collect()
}

fn row<T>(history: &History<T>, id: StepId, rules: impl Fn(&T) -> &Rules, shown: Shown) -> Row {
    let branches = history.branches(id);
    Row {
        id,
        number: history.depth(id),
        rules: history.step(id).map(rules).cloned(),
        branch: (branches.iter().take_while(|&&other| other != id).count() + 1, branches.len()),
        is_current: id == history.current(),
        is_outdated: false,
        is_goal: false,
        shown,
        claims: Vec::new(),
        standing: None,
        verdict: None,
    }
}

fn term_rows(pane: &TermPane, reach: usize) -> Vec<Row> {
    let history = &pane.history;
    let line = if pane.proof.is_some() { pane.line() } else { Vec::new() };
    let rows_towards = |way: Way| {
        let mut zipper = Some(pane.zipper.clone());
        let (mut previous, line) = (None, &line);
        history.walk(history.current(), way).take(reach + 1).map(move |id| {
            let taken = previous
                .replace(id)
                .and_then(|previous| history.step(if way == Way::Back { previous } else { id }));
            if let Some(rewrite) = taken {
                // A step at the top of a large term is as cheap as any step in a small one.
                zipper.take_if(|zipper| {
                    let is_whole = zipper.depth() == 0 && rewrite.parts(way).0.size() == zipper.whole_size();
                    zipper.whole_size() > MOST_NODES && !is_whole
                });
                zipper.iter_mut().for_each(|zipper| rewrite.take(way, zipper));
            }
            judged(pane, line, row(history, id, |rewrite| &rewrite.rules, shown(pane, id, zipper.as_ref())))
        })
    };
    let mut rows: Vec<Row> = rows_towards(Way::Back).collect();
    rows.reverse();
    rows.extend(rows_towards(Way::Forward).skip(1));
    rows
}

/// A step that was undone is no part of the proof's `line`, and has no verdict.
fn judged(pane: &TermPane, line: &[StepId], row: Row) -> Row {
    let row = Row { is_outdated: pane.is_outdated(row.id), ..row };
    let Some(step) = pane.history.step(row.id) else { return row };
    // The operator of a module's step says nothing, so its label is shown instead.
    let is_claimed = step.rules.fired.is_none() || pane.proof.is_some();
    if !pane.is_judged(row.id) {
        return Row { claims: Vec::from_iter(step.written.filter(|_| is_claimed)), ..row };
    }
    let verdict = pane.verdicts.get(&row.id).cloned();
    let found = verdict.as_ref().map_or_else(Vec::new, |verdict| verdict.operators.clone());
    let has_verdict = !row.is_outdated && (pane.proof.is_none() || line.binary_search(&row.id).is_ok());
    Row {
        claims: step.written.filter(|_| is_claimed).map_or(found, |written| vec![written]),
        standing: has_verdict.then(|| pane.standing_of(row.id)),
        verdict: verdict.filter(|_| has_verdict),
        is_goal: line.last() == Some(&row.id) && pane.is_short_of_goal(),
        ..row
    }
}

fn shown(pane: &TermPane, id: StepId, zipper: Option<&Zipper>) -> Shown {
    let next = pane.history.onward(id).and_then(|next| pane.history.step(next));
    match (zipper, next, pane.history.step(id)) {
        (Some(zipper), ..) if zipper.whole_size() <= MOST_NODES => {
            let mut term = zipper.clone();
            term.go_to(next.map_or(Extent { start: 0, size: term.whole_size() }, |next| next.redex));
            Shown::Whole { term, has_redex: next.is_some() }
        }
        (_, Some(next), _) => part(&next.before, true),
        (_, None, Some(last)) => part(&last.after, false),
        (_, None, None) => part(pane.zipper.focus(), false),
    }
}

fn part(term: &Term, is_redex: bool) -> Shown {
    if term.size() > MOST_PART_NODES {
        Shown::Size(term.size())
    } else {
        Shown::Part { term: term.clone(), is_redex }
    }
}
