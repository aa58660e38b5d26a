//! Editing the focus: as text, by structure, and through the register.

use super::Clip;
use super::defining::{
    add_definitions, insert_definitions, remove_definition, replace_definitions, set_definitions,
};
use super::structure;
use crate::calculus::substitute::fresh;
use crate::calculus::{Budget, Definition};
use crate::editor::workbook::Remark;
use crate::editor::{
    Change, Cursor, Editor, Effect, MOST_COPIED_BYTES, Outcome, PaneIndex, Question, Refusal, Reply, Tone,
    Verb, Workbook, done, say,
};
use crate::lang::words::counted;
use crate::lang::{Hints, Role, Rule, Rules};
use crate::syntax::pretty::{self, Page};
use crate::syntax::print;
use crate::term::{Name, Side, Term, Zipper};

use super::reading::advised;
use crate::editor::Command;

/// More than this is too much for a text field.
const MOST_TEXT_NODES: u32 = 20_000;
const MOST_TEXT_BYTES: u64 = 2 << 20;

fn fits_as_text<'a>(terms: impl Iterator<Item = &'a Term> + Clone) -> bool {
    terms.clone().map(Term::size).fold(0, u32::saturating_add) <= MOST_TEXT_NODES
        && terms.map(|term| term.spelled_bytes(0)).sum::<u64>() <= MOST_TEXT_BYTES
}

/// Makes a step of what `edit` does to a pane's term.
pub fn change_in(
    editor: &mut Editor,
    (pane, old): (PaneIndex, Zipper),
    rule: Rule,
    edit: impl FnOnce(&mut Zipper, &mut Budget) -> Result<(), Refusal> + Send + 'static,
) -> Outcome {
    change_then(editor, (pane, old), rule, edit, |_| ())
}

fn change_then(
    editor: &mut Editor,
    (pane, old): (PaneIndex, Zipper),
    rule: Rule,
    edit: impl FnOnce(&mut Zipper, &mut Budget) -> Result<(), Refusal> + Send + 'static,
    then: impl FnOnce(&mut Editor) + Send + 'static,
) -> Outcome {
    let language = editor.file.language.clone();
    editor.over_nodes(
        old.whole_size(),
        move |budget| {
            let mut new = old.clone();
            edit(&mut new, budget)?;
            structure::fit(&mut new, &*language)?;
            budget.admit_result(&new)?;
            let change = Change::between(&old, new, Rules::one(rule), None);
            Ok((change.rewrite.before != change.rewrite.after).then_some(change))
        },
        move |editor, change: Result<Option<Change>, Refusal>| {
            change?.into_iter().for_each(|change| editor.workbook.record(pane, change));
            then(editor);
            done()
        },
    )
}

fn change_focus(editor: &mut Editor, edit: impl FnOnce(&mut Zipper) + Send + 'static) -> Outcome {
    change_in(editor, (editor.workbook.active, editor.context()?.zipper), Rule::Edit, |zipper, _| {
        edit(zipper);
        Ok(())
    })
}

pub fn replace_focus(editor: &mut Editor, term: Term) -> Outcome {
    change_focus(editor, |zipper| zipper.replace(term))
}

/// The definitions in focus, unless the focus is on a term.
pub fn selected_definitions(editor: &Editor) -> Option<std::ops::Range<usize>> {
    match *editor.cursor()? {
        Cursor::All => Some(0..editor.workbook.definitions.list.len()),
        Cursor::On(index) => Some(index..index + 1),
        Cursor::Inside(..) => None,
    }
}

pub fn edit(editor: &mut Editor, verb: Verb, text: Option<&str>) -> Outcome {
    match (text, selected_definitions(editor)) {
        (None, _) => ask_for_text(editor, verb),
        (Some(text), Some(selected)) => replace_definitions(editor, selected, verb, text),
        (Some(text), None) => {
            let (term, warnings) = match editor.file.language.generated() {
                Some(language) => {
                    (language.parse(text, editor.context()?.zipper.slot().as_ref())?, Vec::new())
                }
                None => {
                    let old = editor.context()?.zipper.focus().clone();
                    let kept = old
                        .labels()
                        .take_while(|_| verb == Verb::EDIT)
                        .take(MOST_TEXT_NODES as usize)
                        .filter_map(|label| label.name());
                    editor
                        .typing_language(kept.collect())
                        .parse_term(text)
                        .map_err(|error| editor.refusal_of(error))?
                }
            };
            let language = editor.file.language.clone();
            let as_file =
                text.contains('\n').then(|| language.read(text, &editor.file.origin()).ok()).flatten();
            let (pane, old, typed) = (editor.workbook.active, editor.context()?.zipper, text.to_owned());
            let edit = |zipper: &mut Zipper, _: &mut Budget| {
                zipper.replace(term);
                Ok(())
            };
            let (before, doubts) = (editor.workbook.mark(), warnings.clone());
            let reply = change_then(editor, (pane, old), Rule::Edit, edit, move |editor| {
                editor.note_doubts(Command::Run(verb, Some(typed.clone())), before, &doubts);
                let name = editor
                    .cursor()
                    .and_then(Cursor::index)
                    .map(|index| editor.workbook.definitions.list[index].name);
                note_comments(editor, pane, &typed, name.iter().map(ToString::to_string).collect())
            })?;
            Ok(match warnings.first() {
                Some(warning) => reply.warning(&advised(warning, &editor.layout)),
                None if as_file.is_some_and(|program| program.document.terms.len() > 1) => {
                    reply.warning("The lines were read as one term. In a file they would be several.")
                }
                None => reply,
            })
        }
    }
}

/// Keeps the comments of a text that the pane has just taken in, for the next save.
pub fn note_comments(editor: &mut Editor, pane: PaneIndex, typed: &str, names: Vec<String>) {
    let Workbook { panes, definitions, .. } = &mut editor.workbook;
    let (step, remarks) = match pane {
        PaneIndex::Term(index) => (panes[index].history.current(), &mut panes[index].remarks),
        PaneIndex::Definitions => (definitions.history.current(), &mut definitions.remarks),
    };
    if editor.file.language.comments().all_in(typed).next().is_some() {
        remarks.push(Remark { step, text: typed.to_owned(), names, is_saved: false });
    }
}

/// The steps so far stay in the history, but no longer in the file.
pub fn adopt(editor: &mut Editor) -> Outcome {
    let PaneIndex::Term(index) = editor.workbook.active else {
        return Err(Refusal::new("Only a term pane has a question."));
    };
    let pane = &mut editor.workbook.panes[index];
    if pane.question_of(pane.history.current()) == pane.history.current() {
        return Err(Refusal::new("This term is the question already."));
    }
    pane.adopt();
    say(
        Tone::Plain,
        format!("This term is the question now. {} takes that back.", editor.layout.shortcut(Verb::UNDO)),
    )
}

fn ask_for_text(editor: &mut Editor, verb: Verb) -> Outcome {
    let Hints { term: example, definition: entry, .. } = editor.file.language.hints();
    let (what, hint) = match editor.cursor() {
        Some(Cursor::All) if editor.workbook.definitions.list.is_empty() => {
            return add_definitions(editor, None);
        }
        Some(Cursor::All) => ("all definitions", entry),
        Some(Cursor::On(_)) => ("the definition", entry),
        _ => ("the focus", example),
    };
    if verb == Verb::REPLACE {
        return Question::new(verb, format!("Replace {what}"), hint).ask();
    }
    let text = match clip(editor)? {
        Clip::Term(term) if term.is_hole() => String::new(),
        clip => text_of(editor, &clip).ok_or_else(|| {
            let replace = editor.layout.shortcut(Verb::REPLACE);
            Refusal::new(format!(
                "The focus is too large to edit as text. Move it to a part, or press {replace} to replace it."
            ))
        })?,
    };
    Question::new(verb, format!("Edit {what}"), hint).starting_with(text).ask()
}

fn clip(editor: &Editor) -> Result<Clip, Refusal> {
    Ok(match selected_definitions(editor) {
        Some(selected) => Clip::Definitions(editor.workbook.definitions.list[selected].to_vec()),
        None => Clip::Term(editor.context()?.zipper.focus().clone()),
    })
}

fn text_of(editor: &Editor, clip: &Clip) -> Option<String> {
    let notation = editor.file.language.notation(editor.display.notation.plain());
    match clip {
        Clip::Term(term) => {
            fits_as_text([term].into_iter()).then(|| match editor.file.language.generated() {
                Some(_) => pretty::to_string(term, Page { width: 72, ..Page::of_file(notation, 0, 2) }, "\n"),
                None => print::to_string(term, notation),
            })
        }
        Clip::Definitions(all) if !fits_as_text(all.iter().map(|definition| &definition.body)) => None,
        Clip::Definitions(all) => Some(match (&all[..], editor.cursor()) {
            ([Definition { name, body, .. }], Some(Cursor::On(_)))
                if editor.file.language.features().definitions.only_block().is_none() =>
            {
                let page = Page {
                    notation,
                    width: 72,
                    first_column: name.as_str().len() + 2,
                    indent: 2,
                    cuts_words: false,
                };
                format!("{name}: {}", pretty::to_string(body, page, "\n"))
            }
            _ => editor.file.language.definitions_text(all, notation),
        }),
    }
}

pub fn copy(editor: &mut Editor) -> Outcome {
    let clip = clip(editor)?;
    let what = match &clip {
        Clip::Term(term) => counted(term.size().into(), "node"),
        Clip::Definitions(all) => counted(all.len() as u64, "definition"),
    };
    let (text, paste) = (
        text_of(editor, &clip).filter(|text| text.len() <= MOST_COPIED_BYTES),
        editor.layout.shortcut(Verb::PASTE),
    );
    editor.memory.register = Some(clip);
    let limit = if text.is_some() { "" } else { " That is too much for the system's clipboard." };
    Ok(Reply {
        effect: text.map(Effect::Copy),
        ..Reply::saying(Tone::Plain, format!("Copied {what}: {paste} pastes.{limit}"))
    })
}

pub fn paste(editor: &mut Editor) -> Outcome {
    match (editor.memory.register.clone(), selected_definitions(editor)) {
        (None, _) => Err(Refusal::new(format!(
            "Nothing has been copied: {} copies the focus.",
            editor.layout.shortcut(Verb::COPY)
        ))),
        (Some(Clip::Term(term)), _) => replace_focus(editor, term),
        (Some(Clip::Definitions(all)), Some(_)) => insert_definitions(editor, all),
        (Some(Clip::Definitions(all)), None) => match &all[..] {
            [only] => replace_focus(editor, only.body.clone()),
            _ => Err(Refusal::new("Definitions can be pasted only in the Definitions pane.")),
        },
    }
}

pub fn make_variable(editor: &mut Editor, text: Option<&str>) -> Outcome {
    editor.context()?;
    match text {
        Some(text) => replace_focus(editor, Term::variable(editor.file.language.name_in(text, Role::Any)?)),
        None => Question::new(Verb::VARIABLE, "Variable", "a name").ask(),
    }
}

/// Over a hole the focus goes on to the body, which is still to be written.
pub fn wrap_in_lambda(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let zipper = editor.context()?.zipper;
    let unused = fresh(Name::new("x"), |name| zipper.binds(name) || zipper.focus().has_free(name));
    let Some(text) = text else {
        return Question::new(Verb::LAMBDA, "The lambda's variables", unused.as_str()).ask();
    };
    let mut params = text
        .trim_end()
        .trim_end_matches('.')
        .split_whitespace()
        .map(|text| editor.file.language.name_in(text, Role::Binder))
        .collect::<Result<Vec<_>, _>>()?;
    if params.is_empty() {
        params.push(unused);
    }
    change_focus(editor, move |zipper| {
        let body = zipper.focus().clone();
        zipper.replace(params.iter().rfold(body.clone(), |body, &param| Term::lambda(param, body)));
        while body.is_hole() && zipper.down(Side::Body) {}
    })
}

/// The focus goes to the first hole that is new or was in focus.
pub fn wrap_in_application(editor: &mut Editor, hole: Side) -> Outcome {
    change_focus(editor, move |zipper| {
        let old = zipper.focus().clone();
        let first = if old.is_hole() { Side::Function } else { hole };
        zipper.replace(if hole == Side::Argument {
            Term::apply(old, Term::hole())
        } else {
            Term::apply(Term::hole(), old)
        });
        zipper.down(first);
    })
}

pub fn delete(editor: &mut Editor) -> Outcome {
    match editor.cursor() {
        Some(&Cursor::On(index)) => remove_definition(editor, index),
        Some(Cursor::All) if !editor.workbook.definitions.list.is_empty() => {
            let report =
                format!("Removed all definitions. {} brings them back.", editor.layout.shortcut(Verb::UNDO));
            set_definitions(editor, Vec::new(), None, report)
        }
        _ => structure::delete_elements(editor).unwrap_or_else(|| replace_focus(editor, Term::hole())),
    }
}

pub fn raise(editor: &mut Editor) -> Outcome {
    if editor.context()?.zipper.depth() == 0 {
        return Err(Refusal::new("The focus is the whole term, so there is no parent to raise it over."));
    }
    change_focus(editor, |zipper| {
        let raised = zipper.focus().clone();
        zipper.up();
        *zipper = zipper.clone().outermost();
        zipper.replace(raised);
    })
}
