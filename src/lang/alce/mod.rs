//! ALCE: a calculus in prefix notation, with numbers, pairs and effects. `docs/alce.md` describes it.

mod parse;
#[cfg(test)]
mod tests;
mod written;

use std::ops::Range;

pub use self::parse::{parse_file, parse_name};
pub use self::written::NOTATION;
use crate::syntax::patch::Patch;
use crate::syntax::pretty::{self, Page};
use crate::syntax::{Diagnostic, print, unfaithful};
use crate::term::Term;

pub fn parse_term(text: &str) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
    let mut document = parse_file(text)?;
    match &document.outline.terms[..] {
        [] => Err(Diagnostic::error(0..text.len(), "a term is needed")),
        [_] => Ok((document.terms.remove(0), document.warnings)),
        [_, second, ..] => Err(Diagnostic::error(second.clone(), "there is room for only one term here")),
    }
}

/// The new text. Terms that didn't change stay byte for byte, and no comment is dropped.
pub fn rewrite(text: &str, terms: &[Term]) -> Result<String, Diagnostic> {
    let old = parse_file(text)?;
    let keys = |terms: &[Term]| terms.iter().map(|term| print::to_string(term, NOTATION)).collect::<Vec<_>>();
    let attempt = |text: &str, spans: &[Range<usize>], old: &[Term]| {
        let mut patch = Patch::new(text, parse::COMMENTS);
        let (line_end, end) = (
            patch.line_end(),
            if terms.len() > old.len().max(1) || spans.is_empty() && terms.len() > 1 { ";" } else { "" },
        );
        let text_of =
            |index: usize| pretty::to_string(&terms[index], Page::of_file(NOTATION, 0, 2), line_end) + end;
        for index in patch.rewrite_list(spans, &keys(old), &keys(terms), "", text_of) {
            patch.append(&text_of(index), index == 0);
        }
        let patched = patch.apply();
        let read = parse_file(&patched).map_err(|error| unfaithful(Some(error)))?;
        if keys(&read.terms) == keys(terms) { Ok(patched) } else { Err(unfaithful(None)) }
    };
    // A new term may come after one that has no ";" of its own.
    let mut ended = Patch::new(text, parse::COMMENTS);
    old.outline
        .terms
        .iter()
        .filter(|span| !text[span.end..].starts_with(';'))
        .for_each(|span| ended.replace(span.end..span.end, ";"));
    let ended = ended.apply();
    let with_ends = || {
        parse_file(&ended)
            .map(|old| old.outline.terms.into_iter().map(|span| span.start..span.end + 1).collect::<Vec<_>>())
    };
    attempt(text, &old.outline.terms, &old.terms).or_else(|_| attempt(&ended, &with_ends()?, &old.terms))
}
