//! A file of a module's terms. It has one term, or several with a line `%% ---` between them.

use std::ops::Range;

use super::Generated;
use crate::calculus::Budget;
use crate::lang::{Content, SaveError, Written};
use crate::spec::Unknown;
use crate::syntax::patch::Patch;
use crate::syntax::pretty::{self, Page};
use crate::syntax::{Comments, Diagnostic, Document, Lines, unfaithful};
use crate::term::{Form, Name, Production, Term};

const SEPARATOR: &str = "%% ---";

fn is_separator(line: &str) -> bool {
    line.trim().strip_prefix("%%").is_some_and(|rest| rest.trim_start().starts_with("---"))
}

/// Where each term is, without the comments and the blank lines around it.
pub fn passages(text: &str) -> Vec<Range<usize>> {
    let (mut spans, mut is_open) = (Vec::<Range<usize>>::new(), false);
    for (start, line) in Lines::of(text).iter() {
        let content = line.trim_start_matches('\u{feff}').trim_start();
        let span = start + line.len() - content.len()..start + line.trim_end().len();
        match spans.last_mut().filter(|_| is_open) {
            _ if is_separator(content) => is_open = false,
            _ if content.is_empty() || content.starts_with("%%") => {}
            Some(last) => last.end = span.end,
            None => {
                spans.push(span);
                is_open = true;
            }
        }
    }
    spans
}

fn is_text(term: &Term) -> bool {
    term.production().is_some_and(|own| matches!(own.form(), Form::Text(_)))
}

/// A term that doesn't parse is kept as its text.
pub fn read(language: &Generated, text: &str) -> Document {
    let mut document = Document::default();
    document.outline.terms = passages(text);
    for span in &document.outline.terms {
        let own = &text[span.clone()];
        document.terms.push(language.parse(own, None).unwrap_or_else(|error| {
            let warning = Diagnostic::warning(
                span.start + error.span.start..span.start + error.span.end,
                error.message,
            );
            document.warnings.push(warning.with_help("the term is kept as text"));
            Term::node(Production::of(Form::Text(Name::new(own))), [])
        }));
    }
    document
}

/// In lines, unless it takes the careful printer to read it back.
fn text_of(
    language: &Generated,
    term: &Term,
    line_end: &str,
    budget: &mut Budget,
) -> Result<String, SaveError> {
    if let Some(Form::Text(text)) = term.production().map(Production::form) {
        return Ok(text.to_string());
    }
    let text = pretty::to_string(term, Page::of_file(language.engine().notation, 0, 2), line_end);
    if language.parse(&text, None).is_ok_and(|read| read.core() == term.core()) {
        return Ok(text);
    }
    match language.engine().print(term, budget) {
        Err(Unknown::Halted(halt)) => Err(halt.into()),
        careful => Ok(careful.unwrap_or(text)),
    }
}

pub fn write(
    language: &Generated,
    content: &Content,
    original: &str,
    budget: &mut Budget,
) -> Result<Written, SaveError> {
    // The module may have changed since the text was opened, so it is read anew.
    let (old, mut patch) = (read(language, original), Patch::new(original, Comments::MODULE));
    let (spans, line_end) = (&old.outline.terms, patch.line_end());
    let (mut kept, mut waiting) = (Vec::<usize>::new(), Vec::new());
    for item in &content.items {
        let (term, passed) = (&item.derivation.start, kept.last().map_or(0, |last| last + 1));
        let Some(position) = item.position.filter(|own| (passed..spans.len()).contains(own)) else {
            let text = text_of(language, term, line_end, budget)?;
            match kept.last() {
                Some(&last) => {
                    patch.insert_line_after(spans[last].end, "", &format!("{SEPARATOR}{line_end}{text}"))
                }
                None => waiting.push(text),
            }
            continue;
        };
        for text in waiting.drain(..) {
            let start = spans[position].start;
            patch.overwrite(start..start, &format!("{text}{line_end}{SEPARATOR}{line_end}"));
        }
        if old.terms[position].core() != term.core() {
            patch.replace(spans[position].clone(), &text_of(language, term, line_end, budget)?);
        }
        kept.push(position);
    }
    let separators: Vec<Range<usize>> = (Lines::of(original).iter())
        .filter(|(_, line)| line.trim() == SEPARATOR)
        .map(|(start, line)| start..start + line.len())
        .collect();
    for position in (0..spans.len()).filter(|own| kept.binary_search(own).is_err()) {
        // The separator before it goes too, or for the first term that is left, the one after it.
        let is_first = kept.first().is_none_or(|&first| position < first);
        let next = separators.partition_point(|own| own.start < spans[position].start);
        let neighbours = position.checked_sub(1).map_or(0, |own| spans[own].end)
            ..spans.get(position + 1).map_or(original.len(), |own| own.start);
        let separator = separators
            .get(if is_first { next } else { next.wrapping_sub(1) })
            .filter(|own| neighbours.contains(&own.start));
        let mut gone = [Some(&spans[position]), separator].into_iter().flatten().collect::<Vec<_>>();
        gone.sort_by_key(|span| span.start);
        gone.into_iter().for_each(|span| {
            if Some(span) == separator { patch.take(span.clone()) } else { patch.delete(span.clone(), &[]) }
        });
    }
    for (index, text) in waiting.iter().enumerate() {
        patch.append(&if index > 0 { format!("{SEPARATOR}{line_end}{text}") } else { text.clone() }, false);
    }
    let text = patch.apply();
    let (new, terms) = (read(language, &text).terms, content.items.iter().map(|item| &item.derivation.start));
    if new.len() != content.items.len()
        || !new
            .iter()
            .zip(terms)
            .all(|(read, term)| is_text(read) || is_text(term) || read.core() == term.core())
    {
        let error = Diagnostic::error(0..0, "a term has no text that reads as that term");
        return Err(if new.len() > content.items.len() {
            unfaithful(None)
        } else {
            error.with_help("edit it, or close its pane")
        }
        .into());
    }
    let warning = new
        .iter()
        .position(is_text)
        .map(|position| format!("Term {} doesn't parse, and is kept as text.", position + 1));
    Ok(Written { text, warning })
}
