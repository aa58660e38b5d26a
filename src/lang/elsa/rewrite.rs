//! Writes definitions and proofs back into the Elsa text that they came from.
//! Whatever didn't change stays byte for byte, and no comment is dropped.

use super::parse::COMMENTS;
use super::proof::ProofSpan;
use super::{Claim, Proof, Step, parse_file};
use crate::calculus::Definition;
use crate::syntax::patch::Patch;
use crate::syntax::pretty::{self, Page};
use crate::syntax::{Diagnostic, Moved, Notation, print, unfaithful};
use crate::term::Term;

/// Each proof comes with the position of the text's own that it continues, if there is one.
pub fn rewrite(
    text: &str,
    definitions: &[Definition],
    proofs: &[(Option<usize>, Proof)],
) -> Result<String, Diagnostic> {
    let old = parse_file(text)?;
    let mut patch = Patch::new(text, COMMENTS);
    let line_end = patch.line_end();
    let top = old.spans.first().map(|spans| spans.whole.start);
    patch.rewrite_definitions(&old.document, definitions, top, Moved::OwnText, |definition| {
        definition_text(definition, line_end)
    });

    let mut continued: Vec<Option<&Proof>> = vec![None; old.proofs.len()];
    let mut added = Vec::new();
    for (origin, proof) in proofs {
        match origin.and_then(|origin| continued.get_mut(origin)) {
            Some(place) => *place = Some(proof),
            None => added.push(proof),
        }
    }
    for ((was, spans), proof) in old.proofs.iter().zip(&old.spans).zip(&continued) {
        match proof {
            Some(proof) if proof.heading == was.heading => {
                if proof.start != was.start {
                    let column = patch.column_at(spans.start.start);
                    patch.replace(spans.start.clone(), &term_text(&proof.start, column, 4, line_end));
                }
                rewrite_steps(&mut patch, &was.steps, spans, &proof.steps)
            }
            Some(proof) => patch.replace(spans.whole.clone(), &proof_text(proof, line_end)),
            None => patch.delete(spans.whole.clone(), &[]),
        }
    }
    added.iter().for_each(|proof| patch.append(&proof_text(proof, line_end), true));

    let patched = patch.apply();
    let read = parse_file(&patched).map_err(|error| unfaithful(Some(error)))?;
    let meaning = |definition: &Definition| (definition.name, definition.body.clone());
    let is_faithful = read.proofs.iter().eq(continued.into_iter().flatten().chain(added))
        && read.document.definitions.iter().map(meaning).eq(definitions.iter().map(meaning));
    if is_faithful { Ok(patched) } else { Err(unfaithful(None)) }
}

fn rewrite_steps(patch: &mut Patch<'_>, old: &[Step], spans: &ProofSpan, new: &[Step]) {
    let keys = |steps: &[Step]| -> Vec<_> {
        steps.iter().map(|step| (step.operator, print::to_string(&step.term, Notation::Elsa))).collect()
    };
    let places: Vec<_> = spans.steps.iter().map(|step| step.whole.clone()).collect();
    let indent = places.first().map_or_else(|| "  ".to_owned(), |first| patch.indent_at(first.start));
    let line_end = patch.line_end();
    let text_of = |index: usize| step_text(&new[index], indent.len(), line_end);
    for index in patch.rewrite_list(&places, &keys(old), &keys(new), &indent, text_of) {
        patch.insert_line_after(spans.start.end, &indent, &text_of(index));
    }
}

fn term_text(term: &Term, first_column: usize, indent: usize, line_end: &str) -> String {
    pretty::to_string(term, Page::of_file(Notation::Elsa, first_column, indent), line_end)
}

pub fn definition_text(Definition { name, body, .. }: &Definition, line_end: &str) -> String {
    let opening = format!("let {name} = ");
    format!("{opening}{}", term_text(body, opening.len(), 2, line_end))
}

fn step_text(Step { operator, term }: &Step, indent: usize, line_end: &str) -> String {
    let column = indent + operator.to_string().len() + 1;
    format!("{operator} {}", term_text(term, column, column + 2, line_end))
}

pub fn proof_text(Proof { heading, start, steps }: &Proof, line_end: &str) -> String {
    let keyword = if heading.claim == Claim::Eval { "eval" } else { "conf" };
    let opening = format!("{keyword} {} :{line_end}  {}", heading.name, term_text(start, 2, 4, line_end));
    steps.iter().fold(opening, |text, step| text + line_end + "  " + &step_text(step, 2, line_end))
}
