//! Derivations and pictures, as text for other tools. Screen and command line share it.

mod command;
mod dot;
mod latex;
mod markdown;
mod svg;
#[cfg(test)]
mod tests;

use std::path::Path;

use super::{Tool, Toolbox};
use crate::calculus::Scope;
use crate::calculus::expand::expanded;
use crate::calculus::graph::{Bounds, Graph, Steps};
use crate::calculus::reduce::Step;
use crate::calculus::{Budget, Definitions, Halt};
use crate::editor::{Completion, Editor, Outcome, Rows, StepId, TermPane, Verb, commands, complete_path};
use crate::lang::carried_over;
use crate::lang::elsa::{self, ExportError};
use crate::lang::proof::{Derivation, Operator, Proof, Taken};
use crate::lang::{Context, Language, Rule, Rules};
use crate::machine::{Equality, Reduction, compare};
use crate::syntax::Notation;
use crate::term::{Extent, Name, Term, Zipper};

const GRAPH: Bounds = Bounds { nodes: 100, work: 20_000_000 };
const CHECK_WORK: u64 = 1_000_000;
/// A picture takes this many times the memory of its term.
const PICTURE_FACTOR: u32 = 8;

pub struct Export;

commands! {
    impl Export;
    fn dispatch(verb, editor: &mut Editor, text: Option<&str>);
    "Files" before "discard" {
        EXPORT ["export"] [] File [TakesWords] "Export as Elsa, LaTeX, Markdown, dot or SVG"
            => command::export_pane(editor, verb, text);
        EXPORT_OVER ["export!"] [] File [Forces("export")] "Export even over a file that exists"
            => command::export_pane(editor, verb, text);
    }
}

impl Tool for Export {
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

    fn complete(&self, editor: &Editor, _: &Toolbox, verb: Verb, typed: &str) -> Option<Completion> {
        let formats = Format::ALL
            .into_iter()
            .filter(|format| format.serves(&*editor.file.language))
            .map(|format| (format.name().to_owned(), format!("Copy {}", format.describe("the derivation"))));
        [Self::EXPORT, Self::EXPORT_OVER].contains(&verb).then(|| complete_path(typed, formats))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Format {
    Elsa,
    Latex,
    Markdown,
    Dot,
    Svg,
}

impl Format {
    pub const ALL: [Self; 5] = [Self::Elsa, Self::Latex, Self::Markdown, Self::Dot, Self::Svg];

    pub fn name(self) -> &'static str {
        ["elsa", "latex", "markdown", "dot", "svg"][self as usize]
    }

    pub fn extension(self) -> &'static str {
        ["lc", "tex", "md", "dot", "svg"][self as usize]
    }

    /// What it makes, given words for the steps.
    pub fn describe(self, steps: &str) -> String {
        match self {
            Self::Elsa => format!("{steps} as an Elsa proof"),
            Self::Latex => format!("{steps} as a LaTeX document"),
            Self::Markdown => format!("{steps} as Markdown"),
            Self::Dot => "the reduction graph for Graphviz".to_owned(),
            Self::Svg => "the Tromp diagram as SVG".to_owned(),
        }
    }

    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_lowercase();
        Self::ALL
            .into_iter()
            .find(|format| format.extension() == extension)
            .or((extension == "gv").then_some(Self::Dot))
    }

    /// Whether it can show this language's terms at all.
    pub fn serves(self, language: &dyn Language) -> bool {
        language.generated().is_none() || matches!(self, Self::Latex | Self::Markdown)
    }

    pub fn needs_steps(self) -> bool {
        !matches!(self, Self::Dot | Self::Svg)
    }
}

/// One term: its steps for a derivation, and its focus for a picture.
pub struct Item {
    pub context: Context,
    pub title: Option<String>,
    name: Name,
    derivation: Derivation,
    /// For each step, what justifies it, and what it rewrote if that is known.
    labels: Vec<(Label, Option<Extent>)>,
}

enum Label {
    /// As a proof has it.
    Claimed(Operator),
    Used(Rules),
}

/// A term of a derivation, with the step that led to it and the redex of the next.
struct Row<'a> {
    label: Option<&'a Label>,
    term: &'a Term,
    redex: Option<Extent>,
}

impl Item {
    /// With no steps yet.
    pub fn new(name: Name, context: Context) -> Self {
        Self {
            name,
            derivation: Derivation::new(context.zipper.root()),
            context,
            title: None,
            labels: Vec::new(),
        }
    }

    pub fn of_proof(proof: &Proof, context: Context) -> Self {
        let mut item = Self::new(proof.heading.name, context);
        item.derivation = proof.into();
        item.labels = proof.steps.iter().map(|step| (Label::Claimed(step.operator), None)).collect();
        item
    }

    pub fn of_pane(name: Name, context: Context, pane: &TermPane, line: &[StepId]) -> Self {
        let steps = line.iter().skip(1).filter_map(|&id| pane.history.step(id));
        let labels = steps.map(|step| match step.written.filter(|_| step.rules.fired.is_none()) {
            Some(operator) => (Label::Claimed(operator), None),
            None => (Label::Used(step.rules.clone()), Some(step.redex).filter(|_| step.rules.steps == 1)),
        });
        Self { context, title: None, name, derivation: pane.derivation(line), labels: labels.collect() }
    }

    /// Takes all the strategy's steps.
    pub fn derive(&mut self, budget: &mut Budget) -> Result<(), Halt> {
        let (mut nodes, limit) = (0_u32, budget.renewed());
        let mut keep = |step: Step, zipper: &Zipper| {
            nodes = nodes.saturating_add(zipper.whole_size());
            limit.admit_nodes(nodes)?;
            self.derivation.steps.push((Taken::Pressed { focus: step.redex, conversions: 1 }, zipper.root()));
            let rule = Rule::from(step.contraction);
            self.labels
                .push((Label::Used(Rules::one(rule)), Some(step.redex).filter(|_| rule != Rule::Definition)));
            Ok(())
        };
        let Context { zipper, definitions, strategy, .. } = &self.context;
        Reduction { site: zipper, scope: definitions, strategy: *strategy }
            .by_steps(&mut keep, budget)
            .map(drop)
    }

    /// The same in a scope with another numeral system: its literals are written out.
    pub fn carried_to(mut self, scope: &Scope, budget: &mut Budget) -> Result<Self, Halt> {
        let own = std::mem::replace(&mut self.context.definitions, scope.clone());
        if own.system() != scope.system() {
            let Derivation { start, steps } = &mut self.derivation;
            for term in [start].into_iter().chain(steps.iter_mut().map(|(_, term)| term)) {
                *term = carried_over(term, &own, scope, budget)?;
            }
            self.context.zipper = Zipper::new(self.derivation.start.clone());
            self.labels.iter_mut().for_each(|(_, redex)| *redex = None);
        }
        Ok(self)
    }

    /// The first step that a change of definitions has made false, as far as that is quickly seen.
    pub fn outdated_step(&self, budget: &mut Budget) -> Option<usize> {
        let steps = self.derivation.terms().zip(self.derivation.terms().skip(1)).zip(&self.labels);
        let mut with_definitions = (1..).zip(steps).filter(
            |(_, (_, (label, _)))| matches!(label, Label::Used(rules) if rules.has(Rule::Definition) && rules.fired.is_none()),
        );
        let is_false = |(_, ((from, to), _)): &(usize, ((&Term, &Term), _))| {
            let equality =
                budget.attempt(CHECK_WORK, |budget| compare(from, to, &self.context.definitions, budget));
            matches!(equality, Ok(Some(Equality::DifferentNormalForms | Equality::OnlyOneEnds)))
        };
        with_definitions.find(is_false).map(|(number, _)| number)
    }

    /// What a document calls it. A proof has a name of its own.
    fn title(&self) -> &str {
        self.title.as_deref().unwrap_or(self.name.as_str())
    }

    fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.derivation.terms().enumerate().map(|(index, term)| Row {
            label: index.checked_sub(1).map(|step| &self.labels[step].0),
            term,
            redex: self.labels.get(index).and_then(|&(_, redex)| redex),
        })
    }

    fn expanded(&self, budget: &mut Budget) -> Result<Term, Halt> {
        let term = expanded(&self.context.zipper, &self.context.definitions, budget)?.focus().clone();
        budget.admit_terms([&term], PICTURE_FACTOR).map(|()| term)
    }

    fn graph(&self, budget: &mut Budget) -> Result<Graph, ExportError> {
        let steps = Steps { scope: &self.context.definitions, with_eta: self.context.strategy.eta };
        Graph::explore(&self.context.zipper, steps, GRAPH, budget)?.ok_or(ExportError::TooLarge)
    }
}

/// The items have one scope.
pub fn export(
    format: Format,
    items: Vec<Item>,
    language: &dyn Language,
    budget: &mut Budget,
) -> Result<String, ExportError> {
    let notation = match language.notation(Notation::Unicode) {
        own @ Notation::Shaped(_) => own,
        _ => Notation::Unicode,
    };
    let terms: Vec<&Term> = items.iter().flat_map(|item| item.derivation.terms()).collect();
    let used = match items.first().filter(|_| format.needs_steps()) {
        Some(item) => item.context.definitions.written_out(&terms),
        None => Definitions::default(),
    };
    let written = terms.iter().copied().chain(used.iter().map(|definition| &definition.body));
    budget.admit_terms(written.clone(), 1)?;
    if format == Format::Latex {
        let long_names =
            written.map(|term| term.spelled_bytes(latex::USUAL_NAME)).fold(0, u64::saturating_add);
        budget.poll(long_names.saturating_mul(latex::LONGEST_ESCAPE).try_into().unwrap_or(usize::MAX / 2))?;
    }
    Ok(match format {
        Format::Elsa if !language.features().derivations => {
            return Err(ExportError::OtherLanguage);
        }
        Format::Elsa => elsa::export(
            &used,
            &items.iter().map(|item| (item.name, &item.derivation)).collect::<Vec<_>>(),
            budget,
        )?,
        Format::Latex => latex::document(&used, &items, notation),
        Format::Markdown => markdown::document(&used, &items, notation),
        Format::Dot => dot::document(
            &items.iter().map(|item| item.graph(budget)).collect::<Result<Vec<_>, _>>()?,
            notation,
        ),
        Format::Svg => svg::document(
            &items.iter().map(|item| item.expanded(budget)).collect::<Result<Vec<_>, _>>()?,
            notation,
        ),
    })
}
