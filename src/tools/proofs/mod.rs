//! Proofs on screen: keeping their verdicts up to date, and mending their steps.

mod verdicts;

use std::sync::Arc;

use verdicts::{judge_all, judge_lines, unjudged_lines};

use super::{Tool, Toolbox};
use crate::calculus::Budget;
use crate::editor::workbook::proof::Standing;
use crate::editor::{
    Change, Completion, Editor, Message, Opened, Outcome, PaneIndex, Question, Refusal, Reply, Rows, StepId,
    TermPane, Tone, Verb, commands, done, say,
};
use crate::lang::proof::Operator;
use crate::lang::words::counted;
use crate::lang::{Rule, Rules};
use crate::syntax::Diagnostic;

pub struct Proofs;

commands! {
    impl Proofs;
    fn dispatch(verb, editor: &mut Editor, text: Option<&str>);
    "Proofs" before "next-pane" {
        NEXT_WRONG ["next-wrong"] ["!"] Nothing [InProof, Demo, Unrepeatable, Lambda] "To the next wrong proof"
            => go_to_next_wrong(editor);
        CLAIM ["claim"] ["C"] Choice [InProof, Demo, Unrepeatable, Lambda] "Give a step another operator"
            => claim(editor, text);
        START ["start"] [] Term [InProof, Demo, Unrepeatable, Lambda] "Give the proof another first term"
            => restart_proof(editor, text);
        CUT ["cut"] [] Nothing [InProof, Demo, Unrepeatable, Lambda] "End the proof at this step" => cut_proof(editor);
    }
}

impl Tool for Proofs {
    fn rows(&self) -> &'static [Rows] {
        Self::ROWS
    }

    fn run(
        &mut self,
        editor: &mut Editor,
        _: &mut Toolbox,
        verb: Verb,
        text: Option<&str>,
    ) -> Option<Outcome> {
        Self::dispatch(verb, editor, text)
    }

    fn complete(&self, _: &Editor, _: &Toolbox, verb: Verb, typed: &str) -> Option<Completion> {
        let operators = Operator::all().map(|operator| (operator.to_string(), operator.meaning()));
        (verb == Self::CLAIM).then(|| Completion::among(typed, 0, operators))
    }

    fn after(&mut self, editor: &mut Editor, outcome: &mut Outcome) {
        let round = match outcome {
            Ok(Reply { opened: Some(Opened::File), message, .. }) => {
                Round::Opening { may_speak: message.is_none() }
            }
            _ => Round::Quick,
        };
        if let Ok(Reply { opened: Some(_), .. }) = outcome {
            editor.display.shows_history |= editor.workbook.panes.iter().any(|pane| pane.proof.is_some());
        }
        // If it can't run, the steps stay undecided.
        if let (Ok(judged), Ok(reply)) = (judge_proofs(editor, round), outcome) {
            *reply = std::mem::take(reply).then(judged);
        }
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Round {
    /// Quick, and then to the first wrong step. It says how the proofs stand, unless there is other news.
    Opening {
        may_speak: bool,
    },
    Quick,
    Patient,
}

/// Starts to judge the proofs that have changed, or whose definitions have.
fn judge_proofs(editor: &mut Editor, round: Round) -> Outcome {
    let mut stale = Vec::new();
    for (index, pane) in editor.workbook.panes.iter_mut().enumerate() {
        let end = pane.end();
        if pane.judged.replace(end) == Some(end) {
            continue;
        }
        pane.proof.iter_mut().for_each(|proof| proof.is_finished = None);
        if pane.proof.is_some() || unjudged_lines(pane).next().is_some() {
            stale.push(index);
        }
    }
    judge(editor, stale, round)
}

fn judge(editor: &mut Editor, indices: Vec<usize>, round: Round) -> Outcome {
    if indices.is_empty() {
        return done();
    }
    let panes: Vec<TermPane> = indices.iter().map(|&index| editor.workbook.panes[index].clone()).collect();
    let (definitions, scope) = (editor.workbook.definitions.list.clone(), editor.workbook.definitions.all());
    let language = editor.file.language.clone();
    let work = move |budget: &mut Budget| match language.features().proofs {
        true => judge_all(&panes, &definitions, round, budget),
        false => {
            panes.iter().map_while(|pane| judge_lines(pane, &scope, &*language, round, budget)).collect()
        }
    };
    editor.in_background("Checking", work, move |editor, all_findings| {
        let mut slow = Vec::new();
        for (index, findings) in indices.into_iter().zip(all_findings) {
            let pane = &mut editor.workbook.panes[index];
            pane.verdicts
                .extend(findings.verdicts.into_iter().map(|(step, verdict)| (step, Arc::new(verdict))));
            pane.proof.iter_mut().for_each(|proof| proof.is_finished = findings.is_finished);
            slow.extend(findings.has_slow_step.then_some(index));
        }
        let message = match round {
            Round::Opening { may_speak } => present_proofs(editor).filter(|_| may_speak),
            Round::Quick | Round::Patient => None,
        };
        Ok(Reply { message, ..Reply::default() }.then(judge(editor, slow, Round::Patient)?))
    })
}

fn present_proofs(editor: &mut Editor) -> Option<Message> {
    if !editor.features().proofs {
        let index = troubled_pane(editor, 0)?;
        let (pane, key) = (&editor.workbook.panes[index], editor.layout.shortcut(Proofs::NEXT_WRONG));
        let step = pane.history.depth(pane.first_wrong_step()?);
        let text = format!("Step {step} of pane {} is wrong. {key} goes there.", index + 1);
        return Some(Message { tone: Tone::Warning, text });
    }
    editor.workbook.panes.iter_mut().for_each(go_to_trouble);
    let standings: Vec<Standing> = editor.workbook.panes.iter().filter_map(TermPane::standing).collect();
    let troubled = standings.iter().filter(|&&standing| standing > Standing::Undecided).count();
    let (tone, text) = match troubled_pane(editor, 0) {
        Some(index) => {
            editor.workbook.activate(PaneIndex::Term(index));
            let more =
                format!(" {} goes to the next of {troubled}.", editor.layout.shortcut(Proofs::NEXT_WRONG));
            (Tone::Warning, trouble(editor, index) + if troubled > 1 { &more } else { "" })
        }
        None if standings.contains(&Standing::Undecided) => return None,
        None => (Tone::Success, format!("OK: {}.", counted(standings.len() as u64, "proof"))),
    };
    Some(Message { tone, text })
}

fn troubled_pane(editor: &Editor, from: usize) -> Option<usize> {
    let count = editor.workbook.panes.len();
    (from..from + count).map(|index| index % count).find(|&index| {
        editor.workbook.panes[index].standing().is_some_and(|standing| standing > Standing::Undecided)
    })
}

fn trouble(editor: &Editor, index: usize) -> String {
    let pane = &editor.workbook.panes[index];
    match pane.first_wrong_step() {
        Some(_) if pane.is_short_of_goal() => {
            let cut = editor.layout.shortcut(Proofs::CUT);
            format!("The goal is not reached yet. Go on with the buttons, or remove it with {cut}.")
        }
        Some(step) if pane.proof.is_none() => {
            let undo = editor.layout.shortcut(Verb::UNDO);
            format!("Step {} is wrong. {undo} goes back to the last right term.", pane.history.depth(step))
        }
        Some(step) => format!("Step {} is wrong. A button replaces it.", pane.history.depth(step)),
        None => "This proof is unfinished. Go on with the buttons.".to_owned(),
    }
}

pub fn go_to_next_wrong(editor: &mut Editor) -> Outcome {
    if let Some((index, fault, advice)) =
        editor.file.language.forbidden_definition(&editor.workbook.definitions.list, 0)
    {
        if editor.has_definitions_pane() {
            editor.workbook.definitions.go_to(Some((index, None)));
            editor.workbook.activate(PaneIndex::Definitions);
        }
        return say(Tone::Warning, format!("{fault}. {advice}"));
    }
    let Some(index) = troubled_pane(editor, editor.workbook.recent + 1) else {
        return say(
            Tone::Success,
            if editor.features().proofs { "No proof is wrong or unfinished." } else { "No step is wrong." },
        );
    };
    go_to_trouble(&mut editor.workbook.panes[index]);
    (editor.display.shows_history, editor.display.side_view) = (true, None);
    editor.workbook.activate(PaneIndex::Term(index));
    say(Tone::Warning, trouble(editor, index))
}

fn proof_pane(editor: &mut Editor) -> Result<&mut TermPane, Refusal> {
    match editor.workbook.active {
        PaneIndex::Term(index) if editor.workbook.panes[index].proof.is_some() => {
            Ok(&mut editor.workbook.panes[index])
        }
        _ => Err(Refusal::new("That needs a pane with a proof from an Elsa file.")),
    }
}

/// For the next step if that is wrong, and else for the current one.
pub fn claim(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let pane = proof_pane(editor)?;
    let is_wrong = |&step: &StepId| pane.standing_of(step) == Standing::Wrong;
    let current = Some(pane.history.current()).filter(|&step| step != pane.line()[0]);
    let step = current.filter(is_wrong).or(pane.next_written().filter(is_wrong)).or(current);
    let step = step.ok_or_else(|| Refusal::new("The proof starts here. Go to one of its steps first."))?;
    let Some(text) = text else {
        return Question::new(Proofs::CLAIM, format!("Step {} is", pane.history.depth(step)), "=b>").ask();
    };
    let operator =
        text.trim().parse().map_err(|known| Diagnostic::error(0..text.len(), format!("{known}")))?;
    pane.claim(step, operator);
    done()
}

pub fn restart_proof(editor: &mut Editor, text: Option<&str>) -> Outcome {
    proof_pane(editor)?;
    let Some(text) = text else {
        return Question::new(Proofs::START, "The proof's first term", "a term").ask();
    };
    let term = editor.typing_language(Default::default()).parse_term(text)?.0;
    proof_pane(editor)?.restart(term);
    done()
}

/// It takes a step that changes nothing, so that it can be undone like any other.
pub fn cut_proof(editor: &mut Editor) -> Outcome {
    let pane = proof_pane(editor)?;
    if pane.next_written().is_none() {
        return Err(Refusal::new("The proof ends here already."));
    }
    pane.record(Change::between(&pane.zipper, pane.zipper.clone(), Rules::one(Rule::Edit), None));
    say(
        Tone::Plain,
        format!("The proof ends here. {} brings the rest back.", editor.layout.shortcut(Verb::UNDO)),
    )
}

/// To the first wrong step; in a proof, to the last right term, from which a student carries on.
fn go_to_trouble(pane: &mut TermPane) {
    let Some(wrong) = pane.first_wrong_step() else { return pane.go_to_step(pane.end()) };
    pane.go_to_step(wrong);
    if pane.proof.is_some() {
        pane.go_to_step(pane.history.parent(wrong).expect("the first term is no step"));
    }
}
