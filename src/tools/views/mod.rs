//! Other ways to see the focus. Each is worked out within a fixed amount of work.

mod inspector;

use self::inspector::{WORK, inspect, of_expanded};
use super::{Tool, Toolbox};
use crate::calculus::combinators::to_combinators;
use crate::calculus::graph::{Bounds, Graph, Steps};
use crate::calculus::{Budget, Limits};
use crate::editor::{
    Change, Completion, Editor, Effect, Outcome, Question, Refusal, Rows, Shape, SideView, Tone, Verb,
    commands, describe_focus, done, say,
};
use crate::lang::words::counted;
use crate::lang::{Context, Rule, Rules};
use crate::syntax::Diagnostic;
use crate::term::{Direction, Term};

const GRAPH: Bounds = Bounds { nodes: 50, work: 2 * WORK };

#[derive(Default)]
pub struct Views {
    /// For the view on screen. `None` if the focus is too large, or if it is drawn straight from the term.
    pub content: Option<Content>,
    /// The view and the editor's revision that the content is of.
    made_for: Option<(View, u64)>,
}

pub enum Content {
    Combinators(Term),
    Graph(Graph),
    /// Each with its heading.
    Facts(Vec<(&'static str, String)>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    Tree,
    Diagram,
    DeBruijn,
    Brackets,
    Combinators,
    Graph,
    Inspector,
}

impl View {
    pub const ALL: [Self; 7] = [
        Self::Tree,
        Self::Diagram,
        Self::DeBruijn,
        Self::Brackets,
        Self::Combinators,
        Self::Graph,
        Self::Inspector,
    ];

    pub fn shown_in(editor: &Editor) -> Option<Self> {
        Self::ALL.into_iter().find(|&view| editor.display.side_view == Some(view.into()))
    }
}

impl From<View> for SideView {
    fn from(view: View) -> Self {
        let (name, title, shape) = match view {
            View::Tree => ("tree", "Syntax tree", Shape::Picture),
            View::Diagram => ("diagram", "Tromp diagram", Shape::Picture),
            View::DeBruijn => ("de-bruijn", "De Bruijn indices", Shape::Text),
            View::Brackets => ("brackets", "All brackets", Shape::Text),
            View::Combinators => ("ski", "S, K and I", Shape::Text),
            View::Graph => ("graph", "Reduction graph", Shape::WideText),
            View::Inspector => ("inspector", "Inspector", Shape::Text),
        };
        Self { name, title, shape }
    }
}

commands! {
    impl Views;
    fn dispatch(verb, editor: &mut Editor, others: &Toolbox, text: Option<&str>);
    "Understand" before "next-pane" {
        NEXT_VIEW ["next-view"] ["m"] Nothing [Demo] "Next view: tree, diagram, …"
            => cycle_views(editor, &all_views(editor, others), Direction::Forward);
        PREVIOUS_VIEW ["previous-view"] ["M"] Nothing [Demo] "Previous view"
            => cycle_views(editor, &all_views(editor, others), Direction::Backward);
        VIEW ["view"] [] Choice [Demo] "Choose a view by name" => choose_view(editor, &all_views(editor, others), text);
        GRAPH ["graph"] ["G"] Text [Demo, Lambda, TakesAnyStep] "Pick a node of the reduction graph" => go_to_node(editor, text);
        INSPECT ["inspect"] ["F"] Nothing [Demo, Lambda] "Facts and type of the focus"
            => editor.display.toggle_side_view(View::Inspector.into());
    }
}

impl Tool for Views {
    fn rows(&self) -> &'static [Rows] {
        Self::ROWS
    }

    fn run(
        &mut self,
        editor: &mut Editor,
        others: &mut Toolbox,
        verb: Verb,
        text: Option<&str>,
    ) -> Option<Outcome> {
        Self::dispatch(verb, editor, others, text)
    }

    fn complete(&self, editor: &Editor, all: &Toolbox, verb: Verb, typed: &str) -> Option<Completion> {
        let views = all
            .0
            .iter()
            .flat_map(|tool| tool.side_views())
            .filter(|view| applies(editor, view))
            .map(|view| (view.name, view.title));
        let words = views.chain([("none", "")]).map(|(name, title)| (name.to_owned(), title.to_owned()));
        (verb == Self::VIEW).then(|| Completion::among(typed, 0, words))
    }

    fn refresh(&mut self, editor: &Editor) {
        let wanted = View::shown_in(editor).map(|view| (view, editor.revision));
        if std::mem::replace(&mut self.made_for, wanted) != wanted {
            self.content =
                wanted.zip(editor.workbook.context()).and_then(|((view, _), context)| match view {
                    View::Combinators => of_expanded(&context, to_combinators).map(Content::Combinators),
                    View::Graph => graph_of(&context).map(Content::Graph),
                    View::Inspector => Some(Content::Facts(inspect(editor, &context))),
                    View::Tree | View::Diagram | View::DeBruijn | View::Brackets => None,
                });
        }
    }

    fn side_views(&self) -> Vec<SideView> {
        View::ALL.map(SideView::from).into()
    }
}

/// This tool's, and then those of the others.
fn all_views(editor: &Editor, others: &Toolbox) -> Vec<SideView> {
    View::ALL
        .map(SideView::from)
        .into_iter()
        .chain(others.0.iter().flat_map(|tool| tool.side_views()))
        .filter(|view| applies(editor, view))
        .collect()
}

/// Only the tree is not about λ-terms.
fn applies(editor: &Editor, view: &SideView) -> bool {
    !editor.layout.is_generated || View::ALL[1..].iter().all(|&own| *view != own.into())
}

/// After the last view comes none.
fn cycle_views(editor: &mut Editor, views: &[SideView], direction: Direction) -> Outcome {
    let current =
        views.iter().position(|&view| editor.display.side_view == Some(view)).unwrap_or(views.len());
    let shift = if direction == Direction::Forward { 1 } else { views.len() };
    editor.display.side_view = views.get((current + shift) % (views.len() + 1)).copied();
    done()
}

fn choose_view(editor: &mut Editor, views: &[SideView], text: Option<&str>) -> Outcome {
    let Some(text) = text else { return Question::new(Views::VIEW, "View", "Tab or ↓ picks one").ask() };
    let view = views.iter().copied().find(|view| view.name == text.trim());
    if view.is_none() && !matches!(text.trim(), "" | "none") {
        let names: Vec<&str> = views.iter().map(|view| view.name).collect();
        return Err(
            Diagnostic::error(0..text.len(), format!("the views are {} and none", names.join(", "))).into()
        );
    }
    editor.display.side_view = view;
    done()
}

fn graph_of(context: &Context) -> Option<Graph> {
    let steps = Steps { scope: &context.definitions, with_eta: context.strategy.eta };
    Graph::explore(&context.zipper, steps, GRAPH, &mut Budget::new(Limits::default())).ok()?
}

/// With no number, the screen lets the user pick one. Each step on the way goes into the history.
pub fn go_to_node(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let context = editor.context()?;
    let graph = graph_of(&context).ok_or_else(|| Refusal::new("The term is too large for a graph."))?;
    let Some(text) = text else {
        editor.display.side_view = Some(View::Graph.into());
        return Ok(Effect::Pick(Views::GRAPH).into());
    };
    let target = text.trim().parse().ok().filter(|&target: &usize| target < graph.nodes.len());
    let target = target.ok_or_else(|| {
        Diagnostic::error(0..text.len(), format!("the nodes are 0 to {}", graph.nodes.len() - 1))
    })?;
    let (start, way) = (&graph.nodes[0].zipper, graph.way_to(target));
    let expansion = (!start.focus().is(context.zipper.focus())).then_some((Rule::Definition, None, start));
    let steps = way.iter().map(|&(step, zipper)| (step.contraction.into(), Some(step.redex), zipper));
    let mut old = &context.zipper;
    for (rule, redex, new) in expansion.into_iter().chain(steps) {
        editor
            .workbook
            .record(editor.workbook.active, Change::between(old, new.clone(), Rules::one(rule), redex));
        old = new;
    }
    say(Tone::Plain, format!("{} · {}", counted(way.len() as u64, "step"), describe_focus(editor)))
}
