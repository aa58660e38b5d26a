//! Writes terms back into the ALCE text that they came from.

use std::ops::Range;

use super::{COMMENTS, NOTATION, parse_file};
use crate::syntax::patch::Patch;
use crate::syntax::pretty::{self, Page};
use crate::syntax::{Diagnostic, Placed, print, unfaithful};
use crate::term::Term;

/// The new text. Terms that didn't change stay byte for byte, and no comment is dropped.
pub fn rewrite(text: &str, terms: &[Placed]) -> Result<String, Diagnostic> {
    let old = parse_file(text)?;
    let key = |term: &Term| print::to_string(term, NOTATION);
    let attempt = |text: &str, spans: &[Range<usize>], old: &[Term], end: &str| {
        let mut patch = Patch::new(text, COMMENTS);
        let line_end = patch.line_end();
        let text_of = |term: &Term, _| pretty::to_string(term, Page::of_file(NOTATION, 0, 2), line_end) + end;
        for index in patch.rewrite_terms(spans, old, terms, text_of) {
            patch.append(&text_of(&terms[index].term, None), index == 0);
        }
        let patched = patch.apply();
        let read = parse_file(&patched).map_err(|error| unfaithful(Some(error)))?;
        let is_faithful = read.terms.iter().map(key).eq(terms.iter().map(|placed| key(&placed.term)));
        if is_faithful { Ok(patched) } else { Err(unfaithful(None)) }
    };
    // A new term may come after one that has no ";" of its own.
    let mut ended = Patch::new(text, COMMENTS);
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
    attempt(text, &old.outline.terms, &old.terms, "")
        .or_else(|_| attempt(&ended, &with_ends()?, &old.terms, ";"))
}
