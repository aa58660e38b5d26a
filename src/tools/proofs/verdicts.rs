//! Judging a pane's steps, off the thread that draws.

use super::Round;
use crate::calculus::{Budget, Definitions, Halt, Scope};
use crate::editor::workbook::proof::{Standing, Verdict};
use crate::editor::{StepId, TermPane};
use crate::lang::Language;
use crate::lang::proof::{Checker, Judged, Made, Note, STEP_TIME, Taken};
use crate::lang::words::cause;
use crate::term::Term;

/// Most steps need less work than this. They are judged first, so that a slow one delays no other.
const QUICK_WORK: u64 = 500_000;

/// What a round found out about a pane.
#[derive(Default)]
pub struct Findings {
    pub verdicts: Vec<(StepId, Verdict)>,
    pub is_finished: Option<bool>,
    pub has_slow_step: bool,
}

impl Findings {
    /// `None` if the work was stopped.
    fn add(
        &mut self,
        (step, round): (StepId, Round),
        budget: &Budget,
        judge: impl FnOnce(&mut Budget) -> Result<Verdict, Halt>,
    ) -> Option<()> {
        let work = if round == Round::Patient { u64::MAX } else { QUICK_WORK };
        match budget.renewed().within(STEP_TIME).attempt(work, judge) {
            Ok(None) => self.has_slow_step = true,
            Ok(Some(verdict)) => self.verdicts.push((step, verdict)),
            Err(Halt::Stopped) => return None,
            Err(halt) => {
                let notes = vec![Note::Words(format!("It may be right or wrong. {}", cause(halt)))];
                self.verdicts
                    .push((step, Verdict { standing: Standing::Undecided, operators: Vec::new(), notes }));
            }
        }
        Some(())
    }
}

pub fn judge_all(
    panes: &[TermPane],
    definitions: &Definitions,
    round: Round,
    budget: &mut Budget,
) -> Vec<Findings> {
    let Ok(checker) = Checker::new(definitions, budget) else { return Vec::new() };
    panes.iter().map_while(|pane| judge_proof(pane, &checker, round, budget)).collect()
}

fn judge_proof(pane: &TermPane, checker: &Checker, round: Round, budget: &mut Budget) -> Option<Findings> {
    let (proof, line) = (pane.proof.as_ref()?, pane.line());
    let derivation = pane.derivation(&line);
    let is_finished = checker.is_finished(proof.heading.claim, derivation.last(), budget).ok();
    let mut findings = Findings { is_finished, ..Findings::default() };
    for ((from, (taken, to)), &step) in derivation.terms().zip(&derivation.steps).zip(&line[1..]) {
        if !pane.verdicts.contains_key(&step) {
            findings.add((step, round), budget, |budget| judge_step(checker, from, *taken, to, budget))?;
        }
    }
    Some(findings)
}

fn judge_step(
    checker: &Checker,
    from: &Term,
    taken: Taken,
    to: &Term,
    budget: &mut Budget,
) -> Result<Verdict, Halt> {
    let steps = checker.justify(from, taken, to, budget)?;
    let operators: Vec<_> = steps.iter().map(|step| step.operator).collect();
    Ok(match checker.all_hold(from, &steps, budget)? {
        true => Verdict { standing: Standing::Right, operators, notes: Vec::new() },
        false => {
            let notes = checker.explain(from, operators[0], to, &mut budget.renewed());
            Verdict { standing: Standing::Wrong, operators, notes }
        }
    })
}

/// The written steps of a workbook's derivation that have no verdict.
pub fn unjudged_lines(pane: &TermPane) -> impl Iterator<Item = StepId> {
    let is_wanted = |&step: &StepId| pane.is_judged(step) && !pane.verdicts.contains_key(&step);
    pane.line().into_iter().filter(is_wanted)
}

pub fn judge_lines(
    pane: &TermPane,
    scope: &Scope,
    language: &dyn Language,
    round: Round,
    budget: &Budget,
) -> Option<Findings> {
    let (states, checker) = (pane.line(), Checker::for_workbook(scope.clone().with_system(pane.system)));
    let ((question, steps), mut findings) = (pane.made(&states), Findings::default());
    let mut from = &question;
    for (made, &step) in steps.iter().zip(&states[1..]) {
        if let Made::Written(line, None) = made
            && !pane.verdicts.contains_key(&step)
        {
            findings.add((step, round), budget, |budget| {
                let (standing, notes) = match checker.judge_line(from, line, language, budget)? {
                    Judged::Right(_) => (Standing::Right, Vec::new()),
                    Judged::Wrong(notes) => (Standing::Wrong, notes),
                };
                Ok(Verdict { standing, operators: Vec::new(), notes })
            })?;
        }
        from = made.term().unwrap_or(from);
    }
    Some(findings)
}
