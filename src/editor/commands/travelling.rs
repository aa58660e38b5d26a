//! Moving through a pane's history.

use super::defining::report_change_from;
use crate::editor::workbook::history::History;
use crate::editor::{
    Editor, Outcome, PaneIndex, Question, Refusal, StepId, Tone, Verb, Way, describe_focus, done, say,
};
use crate::lang::Rule;
use crate::term::Extent;

/// A state of a history, by how it lies from the current one.
#[derive(Clone, Copy)]
enum Goal {
    Adjacent(Way),
    Branch(Way),
    Numbered(usize),
}

impl Goal {
    fn find<T>(self, history: &History<T>) -> Option<StepId> {
        match self {
            Self::Adjacent(way) => history.walk(history.current(), way).nth(1),
            Self::Branch(way) => history.other_branch(way),
            Self::Numbered(number) => history.numbered(number),
        }
    }
}

/// Undo or redo: in the active pane, or in the definitions if those were changed last.
pub fn take_step(editor: &mut Editor, way: Way) -> Outcome {
    let absent =
        if way == Way::Back { "Nothing to undo in this pane." } else { "Nothing to redo in this pane." };
    if editor.workbook.pane_to_walk(way) == editor.workbook.active {
        return seek(editor, Goal::Adjacent(way), absent);
    }
    let history = &editor.workbook.definitions.history;
    let target = Goal::Adjacent(way).find(history).ok_or_else(|| Refusal::new(absent))?;
    let splice =
        history.step(if way == Way::Back { history.current() } else { target }).expect("it is no start");
    let what = match splice.parts(way).1.first().or(splice.parts(way).0.first()) {
        _ if splice.source.is_some() => "the change to the module".to_owned(),
        _ if splice.system.is_some() => "the choice of numerals".to_owned(),
        _ if splice.rules.has(Rule::Reload) => "reading the file again".to_owned(),
        Some(first) if splice.after.len().max(splice.before.len()) == 1 => {
            format!("the change to \"{}\"", first.name)
        }
        _ => "the change to the definitions".to_owned(),
    };
    travel_in_definitions(
        editor,
        target,
        format!("{} {what}.", if way == Way::Back { "Undid" } else { "Redid" }),
    )
}

fn travel_in_definitions(editor: &mut Editor, target: StepId, report: String) -> Outcome {
    let old = editor.workbook.definitions.list.clone();
    editor.workbook.travel_in_definitions(target, editor.layout.panes.len());
    report_change_from(editor, &old, report)
}

pub fn switch_branch(editor: &mut Editor, way: Way) -> Outcome {
    seek(editor, Goal::Branch(way), "There is no other branch. Undo, then do something else, to start one.")
}

pub fn go_to_step(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let Some(text) = text else {
        (editor.display.shows_history, editor.display.side_view) = (true, None);
        return Question::new(Verb::STEP, "Go to step", "its number; 0 is the start").ask();
    };
    seek(
        editor,
        Goal::Numbered(text.trim().parse().unwrap_or(usize::MAX)),
        "The derivation has no step with that number.",
    )
}

/// The derivation and the side views share a place.
pub fn toggle_history(editor: &mut Editor) -> Outcome {
    editor.display.shows_history = editor.display.side_view.take().is_some() || !editor.display.shows_history;
    done()
}

fn seek(editor: &mut Editor, goal: Goal, absent: &str) -> Outcome {
    let target = match editor.workbook.active {
        PaneIndex::Term(index) => goal.find(&editor.workbook.panes[index].history),
        PaneIndex::Definitions => goal.find(&editor.workbook.definitions.history),
    };
    travel(editor, target.ok_or_else(|| Refusal::new(absent))?)
}

pub fn travel(editor: &mut Editor, target: StepId) -> Outcome {
    editor.workbook.has_travelled = true;
    let PaneIndex::Term(index) = editor.workbook.active else {
        let report =
            format!("The definitions are at step {}.", editor.workbook.definitions.history.depth(target));
        return travel_in_definitions(editor, target, report);
    };
    let pane = &editor.workbook.panes[index];
    let (route, mut zipper) = (pane.history.route(target), pane.zipper.clone());
    let nodes = route.iter().fold(0, |nodes: u32, (way, step)| {
        nodes.saturating_add(step.parts(*way).1.size()).saturating_add(zipper.whole_size())
    });
    editor.over_nodes(
        nodes,
        move |_| {
            route.iter().for_each(|(way, rewrite)| rewrite.take(*way, &mut zipper));
            route.last().into_iter().for_each(|(way, rewrite)| _ = zipper.go_to(rewrite.focus(*way)));
            (route, zipper)
        },
        move |editor, (route, zipper)| {
            let pane = &mut editor.workbook.panes[index];
            route.iter().for_each(|(way, rewrite)| pane.shift_collapsed(rewrite, *way));
            pane.marks = route
                .last()
                .map(|(way, rewrite)| Extent::of(rewrite.parts(*way).1, rewrite.start))
                .into_iter()
                .collect();
            pane.focus_on(zipper);
            pane.history.go_to(target);
            let step = pane.history.depth(target);
            if pane.is_outdated(target) {
                let other = editor.layout.shortcut(Verb::NEXT_BRANCH);
                let text = format!(
                    "Step {step} is outdated: its definitions have changed. {other} goes to another branch."
                );
                return say(Tone::Warning, text);
            }
            say(Tone::Plain, format!("At step {step} · {}", describe_focus(editor)))
        },
    )
}
