//! Moving through a pane's history.

use super::defining::report_change_from;
use crate::editor::workbook::history::History;
use crate::editor::{
    Editor, Outcome, PaneIndex, Question, Refusal, StepId, Tone, Verb, Way, describe_focus, done, say,
};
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

pub fn take_step(editor: &mut Editor, way: Way) -> Outcome {
    seek(
        editor,
        Goal::Adjacent(way),
        if way == Way::Back { "Nothing to undo in this pane." } else { "Nothing to redo in this pane." },
    )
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
    let PaneIndex::Term(index) = editor.workbook.active else {
        let old = editor.workbook.definitions.list.clone();
        editor.workbook.definitions.travel(target);
        return report_change_from(
            editor,
            &old,
            format!("At step {}.", editor.workbook.definitions.history.depth(target)),
        );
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
            say(Tone::Plain, format!("At step {step} · {}", describe_focus(editor)))
        },
    )
}
