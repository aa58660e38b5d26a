//! Why a term was rewritten as it was, and why it goes no further, as lines of text.

use super::engine::Firing;
use super::generator::constructors;
use super::matching::{Bindings, Matcher, Obstacle, instance, is_bound};
use super::{Engine, Equation, NodeId, Source, Unknown};
use crate::calculus::Budget;
use crate::syntax::pretty;
use crate::term::{Term, Zipper};

/// Of one reduction.
const MOST_REWRITES: usize = 12;
const MOST_LINES: usize = 400;
/// Of a larger term, the start is shown.
const SHOWN_NODES: u32 = 60;

pub struct Line {
    pub depth: usize,
    pub label: String,
    pub text: String,
}

pub struct Explainer<'a> {
    engine: &'a Engine,
    sources: &'a [Source],
    pub lines: Vec<Line>,
    /// Whether some condition has rewrites that are not shown.
    pub has_closed_level: bool,
}

/// The leftmost innermost call in a normal form: a function that should have been rewritten away.
pub fn stuck_call<'t>(engine: &Engine, term: &'t Term) -> Option<&'t Term> {
    let constructors = constructors(&engine.specification);
    let is_call = |term: &&Term| {
        let function = engine
            .vocabulary
            .function(term)
            .filter(|_| !term.is_injection() && term.production().is_some_and(|own| !own.parts().is_empty()));
        function.is_some_and(|own| engine.has_equations(own) && !constructors.contains(&own))
    };
    std::iter::successors(term.distinct_nodes(|_| true).find(is_call), |call| {
        call.distinct_nodes(|_| true).skip(1).find(is_call)
    })
    .last()
}

impl<'a> Explainer<'a> {
    pub fn new(engine: &'a Engine, sources: &'a [Source]) -> Self {
        Self { engine, sources, lines: Vec::new(), has_closed_level: false }
    }

    fn add(&mut self, depth: usize, label: &str, text: String) {
        self.lines.push(Line { depth, label: label.to_owned(), text });
    }

    fn shown(&self, term: &Term) -> String {
        Some(pretty::abridged(term, self.engine.notation, SHOWN_NODES))
            .filter(|text| !text.trim().is_empty())
            .unwrap_or_else(|| "nothing".to_owned())
    }

    fn pattern(&self, equation: &Equation, node: NodeId, budget: &mut Budget) -> Result<String, Unknown> {
        let pattern = equation.tree.subtree(node);
        Ok(self.engine.specification.printer().abridged(&pattern, pattern.root(), budget)?)
    }

    /// The equation as it is written, on one line.
    fn add_equation(&mut self, equation: &Equation, depth: usize) {
        let (file, span) = equation.place.clone();
        let written = self.sources[file].text[span].split_once(']').map_or("", |(_, rest)| rest);
        let words =
            written.lines().flat_map(|line| line.split("%%").next().unwrap_or(line).split_whitespace());
        let words: Vec<&str> = words
            .map(|word| if word.len() > 3 && word.bytes().all(|own| own == b'=') { "===>" } else { word })
            .collect();
        self.add(depth, &format!("[{}]", equation.tag), words.join(" "));
    }

    fn add_bindings(&mut self, bindings: &Bindings, depth: usize) {
        for (index, (variable, value)) in bindings.iter().enumerate() {
            let text = format!("{} is {}", variable.name, self.shown(&value.to_term()));
            self.add(depth, if index == 0 { "where" } else { "     " }, text);
        }
    }

    /// The first rewrites of a term, with `levels` of conditions opened under each.
    pub fn reduction(
        &mut self,
        term: &Term,
        depth: usize,
        levels: usize,
        budget: &mut Budget,
    ) -> Result<(), Unknown> {
        let (engine, mut term) = (self.engine, term.clone());
        for count in 0.. {
            let Some((redex, firing)) = engine.next_rewrite(&Zipper::new(term), budget)? else { break };
            if count == MOST_REWRITES || self.lines.len() > MOST_LINES {
                self.add(depth, "…", "and more rewrites".to_owned());
                break;
            }
            self.firing(&firing, depth, levels, budget)?;
            term = redex.replaced(firing.reduct).root();
        }
        Ok(())
    }

    pub fn firing(
        &mut self,
        Firing { equation, bindings, reduct }: &Firing<'_>,
        depth: usize,
        levels: usize,
        budget: &mut Budget,
    ) -> Result<(), Unknown> {
        self.add_equation(equation, depth);
        self.add_bindings(bindings, depth + 1);
        for index in 0..equation.conditions.len() {
            self.condition((equation, index), bindings, "since", (depth + 1, levels), budget)?;
        }
        self.add(depth + 1, "gives", self.shown(reduct));
        Ok(())
    }

    fn condition(
        &mut self,
        (equation, index): (&Equation, usize),
        bindings: &Bindings,
        label: &str,
        (depth, levels): (usize, usize),
        budget: &mut Budget,
    ) -> Result<(), Unknown> {
        let (condition, mut texts, mut terms) = (equation.conditions[index], Vec::new(), Vec::new());
        for side in condition.sides.map(|side| (&*equation.tree, side)) {
            let term = is_bound(side, bindings)
                .then(|| instance(self.engine, side, bindings, budget))
                .transpose()?;
            texts.push(
                term.as_ref()
                    .map_or_else(|| self.pattern(equation, side.1, budget), |term| Ok(self.shown(term)))?,
            );
            if let Some(term) = term
                && self.engine.next_rewrite(&Zipper::new(term.clone()), budget)?.is_some()
            {
                terms.push(term);
            }
        }
        let is_closed = levels == 0 && !terms.is_empty();
        self.has_closed_level |= is_closed;
        let sign = if condition.is_equality { " = " } else { " != " };
        self.add(depth, label, texts.join(sign) + if is_closed { "  ▸" } else { "" });
        terms
            .iter()
            .filter(|_| !is_closed)
            .try_for_each(|term| self.reduction(term, depth + 1, levels - 1, budget))
    }

    /// Why each equation for the function at the top of the term fails.
    pub fn refusals(&mut self, term: &Term, levels: usize, budget: &mut Budget) -> Result<(), Unknown> {
        let engine = self.engine;
        self.add(0, "", format!("No equation applies to {}:", self.shown(term)));
        for equation in engine.candidates(term).take(MOST_LINES / 4) {
            let Err((obstacle, bindings)) = Matcher::run(engine, equation, term, budget)? else { continue };
            self.add_equation(equation, 0);
            let text = match obstacle {
                Obstacle::Shape(pattern, term) => {
                    let wanted =
                        Some(self.pattern(equation, pattern, budget)?).filter(|text| !text.is_empty());
                    format!(
                        "{} doesn't match {}",
                        self.shown(&term),
                        wanted.as_deref().unwrap_or("an empty list")
                    )
                }
                Obstacle::Repeated(variable, value) => {
                    self.add_bindings(&bindings, 1);
                    format!("{} can't also be {}", variable.name, self.shown(&value.to_term()))
                }
                Obstacle::Condition(index, values) => {
                    self.add_bindings(&bindings, 1);
                    self.condition((equation, index), &bindings, "needs", (1, levels), budget)?;
                    match values.map(|value| value.map(|own| self.shown(&own))) {
                        [Some(left), Some(right)] if left == right => format!("both sides give {left}"),
                        [Some(left), Some(right)] => format!("that gives {left} and {right}"),
                        [left, right] => {
                            format!("{} doesn't match that pattern", left.or(right).unwrap_or_default())
                        }
                    }
                }
            };
            self.add(1, "but  ", text);
        }
        Ok(())
    }
}
