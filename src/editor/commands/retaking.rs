//! After the definitions have changed: takes the outdated derivations again, in the background.

use rustc_hash::FxHashMap;

use crate::calculus::{Budget, Failure, Halt, NotApplicable};
use crate::editor::workbook::retake::Retaker;
use crate::editor::{Editor, Message, Outcome, Reply, TermPane, Tone, Verb, done};
use crate::lang::proof::STEP_TIME;
use crate::lang::words::{cause, counted};

/// Most derivations need less work than this. They come first, so that a slow one delays no other.
const QUICK_WORK: u64 = 2_000_000;

/// A pane after the attempt, and why its derivation stopped early, if it did.
type Retaken = (usize, TermPane, Result<(), Failure>);

pub fn retake_due(editor: &mut Editor) -> Outcome {
    let is_live = editor.workbook.is_live;
    let due = editor.workbook.panes.iter_mut().enumerate().filter_map(|(index, pane)| {
        (pane.take_due() && (is_live || pane.unreached.is_some())).then_some(index)
    });
    let due = due.collect();
    retake(editor, due, QUICK_WORK)
}

fn retake(editor: &mut Editor, indices: Vec<usize>, work: u64) -> Outcome {
    if indices.is_empty() {
        return done();
    }
    let panes: Vec<_> =
        indices.into_iter().map(|index| (index, editor.workbook.panes[index].clone())).collect();
    let (scope, language) = (editor.workbook.definitions.all(), editor.file.language.clone());
    let take_all = move |budget: &mut Budget| -> Vec<Retaken> {
        let take = |(index, mut pane): (usize, TermPane)| {
            let retaker = Retaker { scope: scope.clone().with_system(pane.system), language: &*language };
            // A new definition may make a reduction endless. A file's own step is known to end.
            let mut budget =
                if pane.unreached.is_some() { budget.renewed() } else { budget.renewed().within(STEP_TIME) };
            let mut result = Ok(());
            let attempt = budget.attempt(work, |budget| {
                result = retaker.retake(&mut pane, budget);
                Ok(())
            });
            (index, pane, attempt.map_err(Failure::from).and(result))
        };
        panes.into_iter().map(take).collect()
    };
    editor.in_background("Taking steps", take_all, take_in)
}

fn take_in(editor: &mut Editor, all: Vec<Retaken>) -> Outcome {
    let saved = editor.workbook.saved.panes.iter().enumerate().map(|(place, mark)| (mark.id, place));
    let places: FxHashMap<_, _> = saved.collect();
    let (mut slow, mut changed, mut stop) = (Vec::new(), Vec::new(), None);
    for (index, pane, result) in all {
        if matches!(result, Err(Failure::Halted(Halt::Allowance))) {
            slow.push(index);
            continue;
        }
        let old = std::mem::replace(&mut editor.workbook.panes[index], pane);
        let (pane, was_outdated) = (&editor.workbook.panes[index], old.is_outdated(old.end()));
        if old.unreached.is_some() && !was_outdated {
            // The file has these steps, so computing them changes nothing.
            let mark = places.get(&pane.id).map(|&place| &mut editor.workbook.saved.panes[place]);
            mark.filter(|mark| mark.step == old.end()).into_iter().for_each(|mark| mark.step = pane.end());
        } else if pane.history.current() != old.history.current() {
            changed.push(index + 1);
        }
        stop = stop.or(result.err().map(|failure| (index, failure)));
    }
    let message = match (stop, &changed[..]) {
        (Some((index, failure)), _) => Some(stopped(editor, index, failure)),
        (None, []) => None,
        (None, [number]) => {
            Some(Message { tone: Tone::Plain, text: format!("Pane {number} took its steps again.") })
        }
        (None, all) => Some(Message {
            tone: Tone::Plain,
            text: format!("{} took their steps again.", counted(all.len() as u64, "pane")),
        }),
    };
    Ok(Reply { message, ..Reply::default() }.and(retake(editor, slow, u64::MAX)?))
}

fn stopped(editor: &Editor, index: usize, failure: Failure) -> Message {
    let pane = &editor.workbook.panes[index];
    let reason = match failure {
        Failure::Halted(halt) => format!(". {}", cause(halt)),
        Failure::NotApplicable(NotApplicable::Stuck(cause)) => format!(". {cause}"),
        Failure::NotApplicable(_) => ": the next one no longer applies.".to_owned(),
    };
    let (current, key) = (pane.history.current(), |verb: Verb| editor.layout.shortcut(verb));
    let old = match (pane.liveness.stop, pane.history.onward(current)) {
        (None, _) => String::new(),
        (Some(_), Some(next)) if pane.is_outdated(next) => {
            format!(" {} shows the old steps.", key(Verb::REDO))
        }
        (Some(_), _) => format!(" {} shows the old steps.", key(Verb::NEXT_BRANCH)),
    };
    let text = format!("Pane {} stops at step {}{reason}{old}", index + 1, pane.history.depth(current));
    Message { tone: Tone::Warning, text }
}
