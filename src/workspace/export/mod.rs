//! Derivations and pictures, as text for other tools. Screen and command line share it.

mod dot;
mod latex;
mod markdown;
mod svg;
#[cfg(test)]
mod tests;

use std::path::Path;

use super::history::StepId;
use super::step::{Rule, Rules};
use super::{Site, TermPane};
use crate::calculus::expand::expanded;
use crate::calculus::graph::{Bounds, Graph};
use crate::calculus::reduce::Step;
use crate::calculus::{Budget, Definitions, Halt};
use crate::lang::Dialect;
use crate::lang::elsa::{self, Derivation, ExportError, Proof, Taken};
use crate::machine::{Equality, Reduction, compare};
use crate::syntax::Notation;
use crate::term::{Extent, Name, Term, Zipper};

const GRAPH: Bounds = Bounds { nodes: 100, work: 20_000_000 };
const CHECK_WORK: u64 = 1_000_000;
/// A picture takes this many times the memory of its term.
const PICTURE_FACTOR: u32 = 8;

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

    pub fn summary(self) -> &'static str {
        match self {
            Self::Elsa => "the derivation as an Elsa proof",
            Self::Latex => "the derivation as a LaTeX document",
            Self::Markdown => "the derivation as Markdown",
            Self::Dot => "the reduction graph for Graphviz",
            Self::Svg => "the Tromp diagram as SVG",
        }
    }

    pub fn of(path: &Path) -> Option<Self> {
        let extension = path.extension()?.to_str()?.to_lowercase();
        Self::ALL
            .into_iter()
            .find(|format| format.extension() == extension)
            .or((extension == "gv").then_some(Self::Dot))
    }

    pub fn needs_steps(self) -> bool {
        !matches!(self, Self::Dot | Self::Svg)
    }
}

/// One term: its steps for a derivation, and its focus for a picture.
pub struct Item {
    pub site: Site,
    pub title: Option<String>,
    derivation: Derivation,
    /// For each step, what to call it, and what it rewrote if that is known.
    labels: Vec<(String, Option<Extent>)>,
}

/// A term of a derivation, with the step that led to it and the redex of the next.
struct Row<'a> {
    label: Option<&'a str>,
    term: &'a Term,
    redex: Option<Extent>,
}

impl Item {
    /// With no steps yet.
    pub fn new(name: Name, site: Site) -> Self {
        Self {
            derivation: Derivation { name, start: site.zipper.root(), steps: Vec::new() },
            site,
            title: None,
            labels: Vec::new(),
        }
    }

    pub fn of_proof(proof: &Proof, site: Site) -> Self {
        let mut item = Self::new(proof.heading.name, site);
        item.derivation.steps =
            proof.steps.iter().map(|step| (Taken::Written(step.operator), step.term.clone())).collect();
        item.labels = proof.steps.iter().map(|step| (step.operator.to_string(), None)).collect();
        item
    }

    pub(super) fn of_pane(name: Name, site: Site, pane: &TermPane, line: &[StepId]) -> Self {
        let steps = line.iter().skip(1).filter_map(|&id| pane.history.step(id));
        let labels = steps.map(|step| match step.written {
            Some(operator) => (operator.to_string(), None),
            None => (step.rules.to_string(), Some(step.redex).filter(|_| step.rules.steps == 1)),
        });
        Self { site, title: None, derivation: pane.derivation(name, line), labels: labels.collect() }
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
                .push((Rules::one(rule).to_string(), Some(step.redex).filter(|_| rule != Rule::Definition)));
            Ok(())
        };
        let Site { zipper, definitions, strategy, .. } = &self.site;
        Reduction { site: zipper, scope: definitions, strategy: *strategy }
            .by_steps(&mut keep, budget)
            .map(drop)
    }

    /// The first step that a change of definitions has made false, as far as that is quickly seen.
    pub(super) fn outdated_step(&self, budget: &mut Budget) -> Option<usize> {
        let steps = self.derivation.terms().zip(self.derivation.terms().skip(1)).zip(&self.labels);
        let mut with_definitions = (1..).zip(steps).filter(|(_, (_, (label, _)))| label.contains("def"));
        let is_false = |(_, ((from, to), _)): &(usize, ((&Term, &Term), _))| {
            let equality =
                budget.attempt(CHECK_WORK, |budget| compare(from, to, &self.site.definitions, budget));
            matches!(equality, Ok(Some(Equality::DifferentNormalForms | Equality::OnlyOneEnds)))
        };
        with_definitions.find(is_false).map(|(number, _)| number)
    }

    /// What a document calls it. A proof has a name of its own.
    fn title(&self) -> &str {
        self.title.as_deref().unwrap_or(self.derivation.name.as_str())
    }

    fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.derivation.terms().enumerate().map(|(index, term)| Row {
            label: index.checked_sub(1).map(|step| self.labels[step].0.as_str()),
            term,
            redex: self.labels.get(index).and_then(|&(_, redex)| redex),
        })
    }

    fn expanded(&self, budget: &mut Budget) -> Result<Term, Halt> {
        let term = expanded(&self.site.zipper, &self.site.definitions, budget)?.focus().clone();
        budget.admit_terms([&term], PICTURE_FACTOR).map(|()| term)
    }

    fn graph(&self, budget: &mut Budget) -> Result<Graph, ExportError> {
        self.site.graph_within(GRAPH, budget)?.ok_or(ExportError::TooLarge)
    }
}

/// The items have one scope.
pub fn export(
    format: Format,
    items: Vec<Item>,
    dialect: Dialect,
    budget: &mut Budget,
) -> Result<String, ExportError> {
    let notation = if matches!(dialect, Dialect::Elsa) {
        Notation::Unicode
    } else {
        dialect.notation(Notation::Unicode)
    };
    let terms: Vec<&Term> = items.iter().flat_map(|item| item.derivation.terms()).collect();
    let used = match items.first().filter(|_| format.needs_steps()) {
        Some(item) => item.site.definitions.written_out(&terms),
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
        Format::Elsa if !matches!(dialect, Dialect::Lambda | Dialect::Elsa) => {
            return Err(ExportError::OtherLanguage);
        }
        Format::Elsa => {
            elsa::export(&used, &items.into_iter().map(|item| item.derivation).collect::<Vec<_>>(), budget)?
        }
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
