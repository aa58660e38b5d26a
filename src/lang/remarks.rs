//! Puts the comments of typed texts into a file's new text, in any language.

use std::ops::Range;

use super::{Language, Program};
use crate::syntax::Origin;
use crate::syntax::patch::Patch;
use crate::term::Name;

/// What a text was typed for.
pub enum Subject {
    /// The term at this position of the file.
    Term(usize),
    Definitions(Vec<Name>),
}

/// Each comment goes beside the words that it was typed beside. If the text would then read
/// differently, they all go above their items, or in the last resort at the end.
pub fn with_remarks(
    text: String,
    remarks: &[(Subject, &str)],
    language: &dyn Language,
    origin: &Origin,
) -> String {
    remarks.iter().fold(text, |text, (subject, typed)| {
        let comments = language.comments();
        let before = language.read(&text, origin).ok();
        let span = before.as_ref().and_then(|program| span_of(subject, program));
        // A definition that is gone takes its typed comments along.
        if before.is_some() && span.is_none() {
            return text;
        }
        let patched = |edit: &dyn Fn(&mut Patch<'_>)| {
            let mut patch = Patch::new(&text, comments);
            edit(&mut patch);
            patch.apply()
        };
        let lines = |patch: &Patch<'_>| comments.all_in(typed).collect::<Vec<_>>().join(patch.line_end());
        let is_faithful = |new: &String| {
            let after = language.read(new, origin).ok();
            after.zip(before.as_ref()).is_some_and(|(after, before)| reads_the_same(&after, before))
        };
        let beside = span.clone().map(|span| patched(&|patch| patch.weave_in(span.clone(), typed)));
        let above = || {
            Some(patched(&|patch| {
                patch.insert_line_before(span.as_ref().map_or(0, |span| span.start), "", &lines(patch))
            }))
        };
        (beside.filter(is_faithful).or_else(|| above().filter(is_faithful)))
            .unwrap_or_else(|| patched(&|patch| patch.append(&lines(patch), true)))
    })
}

fn span_of(subject: &Subject, program: &Program) -> Option<Range<usize>> {
    let (outline, scope) = (&program.document.outline, program.document.definitions.all());
    match subject {
        Subject::Term(position) => outline.terms.get(*position).cloned(),
        Subject::Definitions(names) => {
            let spans = names
                .iter()
                .filter_map(|&name| scope.resolve(name))
                .map(|index| outline.definitions[index].whole.clone());
            spans.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end))
        }
    }
}

fn reads_the_same(a: &Program, b: &Program) -> bool {
    (&a.document.terms[..], &a.document.definitions[..], &a.lines)
        == (&b.document.terms[..], &b.document.definitions[..], &b.lines)
        && a.proofs.iter().map(|(proof, _)| proof).eq(b.proofs.iter().map(|(proof, _)| proof))
}
