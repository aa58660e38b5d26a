//! Elsa proofs on screen: keeping their verdicts up to date, and mending their steps.

use std::sync::Arc;

use crate::calculus::{Budget, Definitions, Halt};
use crate::lang::Language;
use crate::lang::elsa::{Checker, Note, STEP_TIME, Taken, definition_fault};
use crate::syntax::Diagnostic;
use crate::term::Term;
use crate::workspace::explain::{cause, counted};
use crate::workspace::history::StepId;
use crate::workspace::proof::{Standing, Verdict};
use crate::workspace::step::{Change, Rule, Rules};
use crate::workspace::{Outcome, PaneId, Question, Refusal, TermPane, Tone, Verb, Workspace};

/// Most steps need less work than this. They are judged first, so that a slow one delays no other.
const QUICK_WORK: u64 = 500_000;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::workspace) enum Round {
    /// Quick, and then to the first wrong step.
    Opening,
    Quick,
    Patient,
}

/// What a round found out about a proof.
struct Findings {
    verdicts: Vec<(StepId, Verdict)>,
    is_finished: Option<bool>,
    has_slow_step: bool,
}

impl Workspace {
    /// Starts to judge the proofs that have changed, or whose definitions have.
    pub(in crate::workspace) fn judge_proofs(&mut self, round: Round) {
        let definitions = self.work.definitions.history.current();
        let mut stale = Vec::new();
        for (index, pane) in self.work.panes.iter_mut().enumerate() {
            let now = (definitions, pane.end());
            let Some(proof) = pane.proof.as_mut().filter(|proof| proof.judged != Some(now)) else { continue };
            if proof.judged.replace(now).is_some_and(|(earlier, _)| earlier != definitions) {
                proof.verdicts.clear();
            }
            proof.is_finished = None;
            stale.push(index);
        }
        self.judge(stale, round);
    }

    fn judge(&mut self, indices: Vec<usize>, round: Round) {
        if indices.is_empty() {
            return;
        }
        let panes: Vec<TermPane> = indices.iter().map(|&index| self.work.panes[index].clone()).collect();
        let definitions = self.work.definitions.list.clone();
        let work = move |budget: &mut Budget| judge_all(&panes, &definitions, round, budget);
        // If it can't run, the steps stay undecided.
        let _ = self.in_background("Checking", work, move |workspace, all_findings| {
            let mut slow = Vec::new();
            for (index, findings) in indices.into_iter().zip(all_findings) {
                let Some(proof) = &mut workspace.work.panes[index].proof else { continue };
                proof
                    .verdicts
                    .extend(findings.verdicts.into_iter().map(|(step, verdict)| (step, Arc::new(verdict))));
                proof.is_finished = findings.is_finished;
                slow.extend(findings.has_slow_step.then_some(index));
            }
            if round == Round::Opening {
                workspace.present_proofs();
            }
            workspace.judge(slow, Round::Patient);
            Ok(None)
        });
    }

    fn present_proofs(&mut self) {
        self.work.panes.iter_mut().for_each(go_to_trouble);
        let standings: Vec<Standing> = self.work.panes.iter().filter_map(TermPane::standing).collect();
        let troubled = standings.iter().filter(|&&standing| standing > Standing::Undecided).count();
        let (tone, text) = match self.troubled_pane(0) {
            Some(index) => {
                self.work.activate(PaneId::Term(index));
                let more =
                    format!(" {} goes to the next of {troubled}.", self.layout.shortcut(Verb::NextWrong));
                (Tone::Warning, self.trouble(index) + if troubled > 1 { &more } else { "" })
            }
            None if standings.contains(&Standing::Undecided) => return,
            None => (Tone::Success, format!("OK: {}.", counted(standings.len() as u64, "proof"))),
        };
        if self.message.is_none() {
            let _ = self.say(tone, text);
        }
    }

    fn troubled_pane(&self, from: usize) -> Option<usize> {
        let count = self.work.panes.len();
        (from..from + count).map(|index| index % count).find(|&index| {
            self.work.panes[index].standing().is_some_and(|standing| standing > Standing::Undecided)
        })
    }

    fn trouble(&self, index: usize) -> String {
        let pane = &self.work.panes[index];
        match pane.first_wrong_step() {
            Some(step) => format!("Step {} is wrong. A button replaces it.", pane.history.depth(step)),
            None => "This proof is unfinished. Go on with the buttons.".to_owned(),
        }
    }

    pub(super) fn go_to_next_wrong(&mut self) -> Outcome {
        if let Some((index, fault, advice)) = definition_fault(&self.work.definitions.list, 0)
            .filter(|_| self.file.language() == Language::Elsa)
        {
            if self.has_definitions_pane() {
                self.work.definitions.go_to(Some((index, None)));
                self.work.activate(PaneId::Definitions);
            }
            return self.say(Tone::Warning, format!("{fault}. {advice}"));
        }
        let Some(index) = self.troubled_pane(self.work.recent + 1) else {
            return self.say(Tone::Success, "No proof is wrong or unfinished.");
        };
        go_to_trouble(&mut self.work.panes[index]);
        self.work.activate(PaneId::Term(index));
        self.say(Tone::Warning, self.trouble(index))
    }

    fn proof_pane(&mut self) -> Result<&mut TermPane, Refusal> {
        match self.work.active {
            PaneId::Term(index) if self.work.panes[index].proof.is_some() => Ok(&mut self.work.panes[index]),
            _ => Err(Refusal::new("That needs a pane with a proof from an Elsa file.")),
        }
    }

    /// For the next step if that is wrong, and else for the current one.
    pub(super) fn claim(&mut self, text: Option<&str>) -> Outcome {
        let pane = self.proof_pane()?;
        let is_wrong =
            |&step: &StepId| pane.proof.iter().any(|proof| proof.standing(step) == Standing::Wrong);
        let current = Some(pane.history.current()).filter(|&step| step != pane.line()[0]);
        let step = current.filter(is_wrong).or(pane.next_written().filter(is_wrong)).or(current);
        let step =
            step.ok_or_else(|| Refusal::new("The proof starts here. Go to one of its steps first."))?;
        let Some(text) = text else {
            return Question::new(Verb::Claim, format!("Step {} is", pane.history.depth(step)), "=b>").ask();
        };
        let operator =
            text.trim().parse().map_err(|known| Diagnostic::error(0..text.len(), format!("{known}")))?;
        pane.claim(step, operator);
        Ok(None)
    }

    pub(super) fn restart_proof(&mut self, text: Option<&str>) -> Outcome {
        self.proof_pane()?;
        let Some(text) = text else {
            return Question::new(Verb::Start, "The proof's first term", "a term").ask();
        };
        let term = self.file.dialect.parse_term(text)?.0;
        self.proof_pane()?.restart(term);
        Ok(None)
    }

    /// It takes a step that changes nothing, so that it can be undone like any other.
    pub(super) fn cut_proof(&mut self) -> Outcome {
        let pane = self.proof_pane()?;
        if pane.next_written().is_none() {
            return Err(Refusal::new("The proof ends here already."));
        }
        pane.record(Change::between(&pane.zipper, pane.zipper.clone(), Rules::one(Rule::Edit), None));
        self.say(
            Tone::Plain,
            format!("The proof ends here. {} brings the rest back.", self.layout.shortcut(Verb::Undo)),
        )
    }
}

/// To the last right term, from which a student carries on.
fn go_to_trouble(pane: &mut TermPane) {
    let Some(wrong) = pane.first_wrong_step() else { return pane.go_to_step(pane.end()) };
    pane.go_to_step(wrong);
    pane.go_to_step(pane.history.parent(wrong).unwrap_or_default());
}

fn judge_all(
    panes: &[TermPane],
    definitions: &Definitions,
    round: Round,
    budget: &mut Budget,
) -> Vec<Findings> {
    let Ok(checker) = Checker::new(definitions, budget) else { return Vec::new() };
    panes.iter().filter_map(|pane| judge_proof(pane, &checker, round, budget)).collect()
}

fn judge_proof(pane: &TermPane, checker: &Checker, round: Round, budget: &mut Budget) -> Option<Findings> {
    let (proof, line) = (pane.proof.as_ref()?, pane.line());
    let derivation = pane.derivation(proof.heading.name, &line);
    let is_finished = checker.is_finished(proof.heading.claim, derivation.terms().last()?, budget).ok();
    let mut findings = Findings { verdicts: Vec::new(), is_finished, has_slow_step: false };
    for ((from, (taken, to)), &step) in derivation.terms().zip(&derivation.steps).zip(&line[1..]) {
        if proof.verdicts.contains_key(&step) {
            continue;
        }
        let (work, budget) = (
            if round == Round::Patient { u64::MAX } else { QUICK_WORK },
            &mut budget.renewed().within(STEP_TIME),
        );
        let verdict = match budget.attempt(work, |budget| judge_step(checker, from, *taken, to, budget)) {
            Ok(None) => {
                findings.has_slow_step = true;
                continue;
            }
            Ok(Some(Verdict { standing: Standing::Wrong, operators, .. })) => {
                let notes = checker.explain(from, *operators.first()?, to, &mut budget.renewed());
                Verdict { standing: Standing::Wrong, operators, notes }
            }
            Ok(Some(verdict)) => verdict,
            Err(Halt::Stopped) => return None,
            Err(halt) => {
                let notes = vec![Note::Words(format!("It may be right or wrong. {}", cause(halt)))];
                Verdict { standing: Standing::Undecided, operators: Vec::new(), notes }
            }
        };
        findings.verdicts.push((step, verdict));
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
    let standing = if checker.all_hold(from, &steps, budget)? { Standing::Right } else { Standing::Wrong };
    Ok(Verdict { standing, operators: steps.iter().map(|step| step.operator).collect(), notes: Vec::new() })
}
