//! Choosing a view, and going to a node of the reduction graph.

use crate::syntax::Diagnostic;
use crate::term::Direction;
use crate::workspace::explain::counted;
use crate::workspace::step::{Change, Rule, Rules};
use crate::workspace::{Effect, Outcome, Question, Refusal, Tone, Verb, View, Workspace};

impl Workspace {
    /// After the last view comes none.
    pub(super) fn cycle_views(&mut self, direction: Direction) -> Outcome {
        let all: Vec<Option<View>> = [None].into_iter().chain(View::ALL.map(Some)).collect();
        let shift = if direction == Direction::Forward { 1 } else { all.len() - 1 };
        self.view = all[(self.view.map_or(0, |view| view as usize + 1) + shift) % all.len()];
        Ok(None)
    }

    pub(super) fn choose_view(&mut self, text: Option<&str>) -> Outcome {
        let Some(text) = text else { return Question::new(Verb::View, "View", "Tab or ↓ picks one").ask() };
        self.view = match View::ALL.into_iter().find(|view| view.name() == text.trim()) {
            None if !matches!(text.trim(), "" | "none") => {
                let names = View::ALL.map(View::name).join(", ");
                return Err(
                    Diagnostic::error(0..text.len(), format!("the views are {names} and none")).into()
                );
            }
            view => view,
        };
        Ok(None)
    }

    pub(super) fn toggle_view(&mut self, view: View) -> Outcome {
        self.view = Some(view).filter(|&view| self.view != Some(view));
        Ok(None)
    }

    /// The derivation and the views share a place.
    pub(super) fn toggle_history(&mut self) -> Outcome {
        self.shows_history = self.view.take().is_some() || !self.shows_history;
        Ok(None)
    }

    /// With no number, the screen lets the user pick one. Each step on the way goes into the history.
    pub(super) fn go_to_node(&mut self, text: Option<&str>) -> Outcome {
        let site = self.site()?;
        let graph = site.graph().ok_or_else(|| Refusal::new("The term is too large for a graph."))?;
        let Some(text) = text else {
            self.view = Some(View::Graph);
            return Ok(Some(Effect::Screen(Verb::Graph, None)));
        };
        let target = text.trim().parse().ok().filter(|&target: &usize| target < graph.nodes.len());
        let target = target.ok_or_else(|| {
            Diagnostic::error(0..text.len(), format!("the nodes are 0 to {}", graph.nodes.len() - 1))
        })?;
        let (start, way) = (&graph.nodes[0].zipper, graph.way_to(target));
        let expansion = (!start.focus().is(site.zipper.focus())).then_some((Rule::Definition, None, start));
        let steps = way.iter().map(|&(step, zipper)| (step.contraction.into(), Some(step.redex), zipper));
        let mut old = &site.zipper;
        for (rule, redex, new) in expansion.into_iter().chain(steps) {
            self.work.record(self.work.active, Change::between(old, new.clone(), Rules::one(rule), redex));
            old = new;
        }
        self.say(Tone::Plain, format!("{} · {}", counted(way.len() as u64, "step"), self.describe_focus()))
    }
}
