//! Writes the terms of a `.lam` text, each with its numeral system and the steps under it.

use super::Placed;
use super::patch::Patch;
use super::respell::respelled;
use crate::syntax::pretty::{self, Page};
use crate::syntax::{Dialect, Document, Notation, StepText};
use crate::term::{Name, Term};

const INDENT: &str = "  ";

pub struct Questions<'a> {
    pub old: &'a Document,
    pub dialect: Dialect<'a>,
    pub notation: Notation,
    pub line_end: &'static str,
}

fn system_text(system: Option<Name>) -> String {
    system.map_or_else(String::new, |prefix| format!("(in {prefix}) "))
}

impl Questions<'_> {
    pub fn rewrite(&self, patch: &mut Patch<'_>, new: &[Placed]) {
        let spans: Vec<_> = (0..self.old.terms.len()).map(|position| self.old.whole_span(position)).collect();
        let update = |patch: &mut Patch<'_>, placed: &Placed| self.update(patch, placed);
        for index in patch.rewrite_placed(&spans, new, update, |placed| self.text_of(placed)) {
            let is_apart = index == 0 || new[index - 1..=index].iter().any(|near| !near.steps.is_empty());
            patch.append(&self.text_of(&new[index]), is_apart);
        }
    }

    fn update(&self, patch: &mut Patch<'_>, Placed { origin, term, system, steps }: &Placed) {
        let (span, old_term) = (self.old.outline.terms[*origin].clone(), &self.old.terms[*origin]);
        if *system != self.old.system_of(*origin) {
            patch.replace(self.old.whole_span(*origin).start..span.start, &system_text(*system));
        }
        if term != old_term {
            let text = respelled(patch.text(span.clone()), old_term, term, self.dialect);
            patch.replace(span.clone(), &text.unwrap_or_else(|| self.term_text(term, 0, INDENT.len())));
        }
        let old = self.old.steps_of(*origin);
        let kept = old.iter().zip(steps).take_while(|((old, _), new)| old == *new).count();
        let indent = old.first().map_or(INDENT.to_owned(), |(_, first)| patch.indent_at(first.whole.start));
        let end = old[..kept].last().map_or(span.end, |(_, last)| last.whole.end);
        for step in &steps[kept..] {
            patch.insert_line_after(end, &indent, &self.step_text(step, indent.len()));
        }
        if let Some(((_, first), (_, last))) = old.get(kept).zip(old.last()) {
            patch.delete(first.whole.start..last.whole.end, &[]);
        }
    }

    fn text_of(&self, Placed { term, system, steps, .. }: &Placed) -> String {
        let opening = system_text(*system);
        let question = self.term_text(term, opening.len(), INDENT.len());
        steps.iter().fold(opening + &question, |text, step| {
            text + self.line_end + INDENT + &self.step_text(step, INDENT.len())
        })
    }

    fn step_text(&self, StepText { operator, recipe, term }: &StepText, indent: usize) -> String {
        let opening = recipe.iter().fold(operator.to_string(), |text, recipe| format!("{text} {{{recipe}}}"));
        let Some(term) = term else { return opening };
        let term = self.term_text(term, indent + opening.len() + 1, indent + operator.as_str().len() + 3);
        format!("{opening} {term}")
    }

    fn term_text(&self, term: &Term, first_column: usize, indent: usize) -> String {
        pretty::to_string(term, Page::of_file(self.notation, first_column, indent), self.line_end)
    }
}
