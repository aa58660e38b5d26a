//! The last button press as a chain of the paper's equations. The press runs again, with a journal.

use super::{Tool, Toolbox};
use crate::calculus::journal::{Equation, Tag};
use crate::calculus::{Budget, Failure, Limits};
use crate::editor::commands::buttons::{Press, Subject};
use crate::editor::workbook::console::Recorder;
use crate::editor::{Command, done};
use crate::editor::{Editor, Outcome, Rows, Shape, SideView, Verb, commands};
use crate::lang::generated::{Explanation, explain};
use crate::lang::{Language, Pace};
use crate::syntax::{Notation, pretty};
use crate::term::{Kind, Name, Term};

const WORK: u64 = 200_000;
/// Of a larger term, the start is shown.
const SHOWN_NODES: u32 = 60;

#[derive(Default)]
pub struct Why {
    /// That of the last press in the active pane, while the view is open.
    pub chain: Option<Chain>,
    /// In its place, if a module's equations have a part in that press or in the focus.
    pub explanation: Option<Explanation>,
    /// How many levels of conditions that shows.
    levels: usize,
    /// The editor's revision that they are of.
    made_for: Option<u64>,
}

commands! {
    impl Why;
    fn dispatch(verb, tool: &mut Self, editor: &mut Editor);
    "Understand" before "next-pane" {
        WHY ["why"] ["Y"] Nothing [Demo] "Why? The equations" => tool.open_further(editor);
    }
}

impl Why {
    pub const VIEW: SideView =
        SideView { name: "why", title: "Why: the last button's equations", shape: Shape::WideText };

    /// While a level is closed, the key opens that. After the last it closes the view.
    fn open_further(&mut self, editor: &mut Editor) -> Outcome {
        self.refresh(editor);
        let has_more = self.explanation.as_ref().is_some_and(|own| own.has_closed_level);
        self.levels = if has_more { self.levels + 1 } else { 0 };
        if has_more { done() } else { editor.display.toggle_side_view(Self::VIEW) }
    }
}

impl Tool for Why {
    fn rows(&self) -> &'static [Rows] {
        Self::ROWS
    }

    fn run(&mut self, editor: &mut Editor, _: &mut Toolbox, verb: Verb, _: Option<&str>) -> Option<Outcome> {
        Self::dispatch(verb, self, editor)
    }

    fn before(&mut self, editor: &mut Editor, command: &Command) -> Option<Outcome> {
        let closes =
            command.verb() == Some(Verb::STOP) && editor.job().is_none() && self.explanation.is_some();
        closes.then(|| editor.display.toggle_side_view(Self::VIEW))
    }

    fn refresh(&mut self, editor: &Editor) {
        if editor.display.side_view != Some(Self::VIEW) {
            return *self = Self::default();
        }
        if self.made_for.replace(editor.revision) != Some(editor.revision) {
            let press = editor
                .memory
                .last_press
                .as_deref()
                .filter(|press| press.subject.pane == editor.workbook.active);
            let (language, focus) = (&*editor.file.language, editor.workbook.zipper());
            self.explanation = explain(
                press.map(|own| (&own.action, &own.subject.context)),
                focus.as_ref(),
                language,
                self.levels,
            );
            self.chain = press
                .filter(|_| self.explanation.is_none())
                .and_then(|press| chain_of(press, language, editor.display.notation));
        }
    }

    fn side_views(&self) -> Vec<SideView> {
        vec![Self::VIEW]
    }
}

pub struct Chain {
    pub button: String,
    pub lines: Vec<Line>,
    /// `None` if the chain is cut short.
    pub result: Option<String>,
}

pub struct Line {
    /// How many equations it serves.
    pub depth: usize,
    pub label: String,
    /// The left side, and the right one with its sign.
    pub sides: [String; 2],
}

fn chain_of(press: &Press, language: &dyn Language, notation: Notation) -> Option<Chain> {
    let (Subject { context, unread, .. }, action) = (&press.subject, press.action.resolve(language).ok()?);
    let (result, equations) = Budget::new(Limits::default()).journalled(|budget| {
        budget.connect(Recorder::new(unread.clone()));
        budget.attempt(WORK, |budget| {
            budget.spend(context.zipper.reach())?;
            match action.apply(context, &mut Pace::Stepwise(&mut |_| Ok(())), budget) {
                Ok(applied) => applied.result.into_zipper(budget),
                Err(Failure::NotApplicable(_)) => Ok(context.zipper.clone()),
                Err(Failure::Halted(halt)) => Err(halt),
            }
            .and_then(|result| budget.poll(0).map(|()| result))
        })
    });
    let writer = Writer(notation);
    // For each equation above the one in hand, how many of its premises are still to come.
    let mut awaited: Vec<usize> = Vec::new();
    let line = |equation: &Equation| {
        while awaited.pop_if(|count| *count == 0).is_some() {}
        let depth = awaited.len();
        awaited.last_mut().into_iter().for_each(|count| *count -= 1);
        awaited.push(equation.tag.premises());
        Line { depth, label: label(equation.tag), sides: writer.equation(equation) }
    };
    let lines = equations.iter().map(line).collect();
    Some(Chain {
        button: press.name.clone(),
        lines,
        result: result.ok().flatten().map(|zipper| writer.term(zipper.focus())),
    })
}

fn label(tag: Tag) -> String {
    match tag {
        Tag::Expand => "[e1]".to_owned(),
        Tag::Choice(strategy) => format!("[{strategy}]"),
        Tag::Delta => "[δ]".to_owned(),
        Tag::Unfold => "[def]".to_owned(),
        _ => format!("[{tag:?}]").to_lowercase(),
    }
}

struct Writer(Notation);

impl Writer {
    fn term(&self, term: &Term) -> String {
        pretty::abridged(term, self.0, SHOWN_NODES)
    }

    fn operand(&self, term: &Term) -> String {
        if term.size() == 1 { self.term(term) } else { format!("({})", self.term(term)) }
    }

    fn function(&self, term: &Term) -> String {
        if term.is_lambda() { self.operand(term) } else { self.term(term) }
    }

    /// `[value/name]`
    fn replacing(&self, value: &Term, name: Name) -> String {
        format!("[{}/{name}]", self.term(value))
    }

    fn equation(&self, Equation { tag, subject, replacement, name, result }: &Equation) -> [String; 2] {
        use Kind::{Application, Lambda};
        use Tag::*;
        let plain = self.0.plain();
        let lambda = |param: Name, body: String| format!("{}{param}{} {body}", plain.lambda(), plain.dot());
        let (whole, result) =
            (self.term(subject), result.as_ref().map(|term| self.term(term)).unwrap_or_default());
        let by = replacement.as_ref().map(|(value, name)| self.replacing(value, *name)).unwrap_or_default();
        let with = |part: &Term| self.operand(part) + &by;
        let renamed = |param: Name, body: &Term, new: Name| {
            self.operand(body) + &self.replacing(&Term::variable(new), param)
        };
        let (left, right) = match (tag, subject.kind(), *name, replacement) {
            (S1, .., Some((value, _))) => (with(subject), self.term(value)),
            (S3, Application(function, argument), ..) => {
                (with(subject), format!("({}) ({})", with(function), with(argument)))
            }
            (S5, Lambda(param, body), ..) => (with(subject), lambda(*param, with(body))),
            (S6, Lambda(param, body), Some(new), _) => {
                (with(subject), lambda(new, renamed(*param, body, new) + &by))
            }
            (S1 | S2 | S3 | S4 | S5 | S6, ..) => (with(subject), whole),
            (G1, _, Some(tried), _) => {
                let why =
                    if subject.has_free(tried) { "" } else { ", since that is the variable being replaced" };
                (
                    format!("fresh-var({tried}, {whole})"),
                    format!("fresh-var({}, {whole}){why}", tried.prime()),
                )
            }
            (G1 | G2, ..) => {
                let found = name.map(Name::as_str).unwrap_or_default();
                (format!("fresh-var({found}, {whole})"), found.to_owned())
            }
            (A1, Lambda(param, body), Some(new), _) => {
                (format!("alpha({whole})"), lambda(new, renamed(*param, body, new)))
            }
            (A1 | A2, ..) => (format!("alpha({whole})"), whole),
            (B1 | B2, ..) => {
                let contracted = subject
                    .as_beta_redex()
                    .map(|(param, body, argument)| self.operand(body) + &self.replacing(argument, param));
                (format!("beta({whole})"), contracted.unwrap_or(whole))
            }
            (E1, Lambda(_, body), ..) => (
                format!("eta({whole})"),
                body.children().take(1).map(|function| self.term(function)).collect(),
            ),
            (E1 | E2, ..) => (format!("eta({whole})"), whole),
            (L1, ..) => (format!("lm-step({whole})"), format!("beta({whole})")),
            (L2, Application(function, argument), ..) => (
                format!("lm-step({whole})"),
                format!("lm-step({}) {}", self.term(function), self.operand(argument)),
            ),
            (L3, Application(function, argument), ..) => (
                format!("lm-step({whole})"),
                format!("{} lm-step({})", self.function(function), self.term(argument)),
            ),
            (L4, Lambda(param, body), ..) => {
                (format!("lm-step({whole})"), lambda(*param, format!("lm-step({})", self.term(body))))
            }
            (L2 | L3 | L4 | L5, ..) => {
                let way = if subject.size() > 1 { ", as no variable in it changes" } else { "" };
                (format!("lm-step({whole})"), whole + way)
            }
            (L6, ..) => (format!("lm-red({whole})"), format!("lm-red(lm-step({whole}))")),
            (L7, ..) => (format!("lm-red({whole})"), whole),
            (Expand, .., Some((body, name))) => {
                (format!("expand({whole}, (let ({name}: {})))", self.term(body)), with(subject))
            }
            (Choice(_), ..) => return [format!("in {whole},"), format!("the next redex is {result}")],
            (Expand | Delta | Unfold, ..) => (whole, result),
        };
        [left, format!("= {right}")]
    }
}
