//! Moving through a pane's history.

use crate::term::Extent;
use crate::workspace::history::{History, StepId, Way};
use crate::workspace::{Outcome, PaneId, Question, Refusal, Tone, Verb, Workspace};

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

impl Workspace {
    pub(super) fn take_step(&mut self, way: Way) -> Outcome {
        self.seek(
            Goal::Adjacent(way),
            if way == Way::Back { "Nothing to undo in this pane." } else { "Nothing to redo in this pane." },
        )
    }

    pub(super) fn switch_branch(&mut self, way: Way) -> Outcome {
        self.seek(Goal::Branch(way), "There is no other branch. Undo, then do something else, to start one.")
    }

    pub(super) fn go_to_step(&mut self, text: Option<&str>) -> Outcome {
        let Some(text) = text else {
            (self.shows_history, self.view) = (true, None);
            return Question::new(Verb::Step, "Go to step", "its number; 0 is the start").ask();
        };
        self.seek(
            Goal::Numbered(text.trim().parse().unwrap_or(usize::MAX)),
            "The derivation has no step with that number.",
        )
    }

    fn seek(&mut self, goal: Goal, absent: &str) -> Outcome {
        let target = match self.work.active {
            PaneId::Term(index) => goal.find(&self.work.panes[index].history),
            PaneId::Definitions => goal.find(&self.work.definitions.history),
        };
        self.travel(target.ok_or_else(|| Refusal::new(absent))?)
    }

    pub(super) fn travel(&mut self, target: StepId) -> Outcome {
        let PaneId::Term(index) = self.work.active else {
            let old = self.work.definitions.list.clone();
            self.work.definitions.travel(target);
            return self.report_change_from(
                &old,
                format!("At step {}.", self.work.definitions.history.depth(target)),
            );
        };
        let pane = &self.work.panes[index];
        let (route, mut zipper) = (pane.history.route(target), pane.zipper.clone());
        let nodes = route.iter().fold(0, |nodes: u32, (way, step)| {
            nodes.saturating_add(step.parts(*way).1.size()).saturating_add(zipper.whole_size())
        });
        self.over_nodes(
            nodes,
            move |_| {
                route.iter().for_each(|(way, rewrite)| rewrite.take(*way, &mut zipper));
                route.last().into_iter().for_each(|(way, rewrite)| _ = zipper.go_to(rewrite.focus(*way)));
                (route, zipper)
            },
            move |workspace, (route, zipper)| {
                let pane = &mut workspace.work.panes[index];
                route.iter().for_each(|(way, rewrite)| pane.shift_collapsed(rewrite, *way));
                pane.marks = route
                    .last()
                    .map(|(way, rewrite)| Extent::of(rewrite.parts(*way).1, rewrite.start))
                    .into_iter()
                    .collect();
                pane.focus_on(zipper);
                pane.history.go_to(target);
                let step = pane.history.depth(target);
                workspace.say(Tone::Plain, format!("At step {step} · {}", workspace.describe_focus()))
            },
        )
    }
}
