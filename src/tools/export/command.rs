//! Writing the active pane's derivation, or a picture of its focus, for another tool.

use super::{Export, Format, Item, export};
use crate::editor::commands::admit_writing;
use crate::editor::file::disk::{user_path, why_unwritten, write_safely};
use crate::editor::{
    Choice, Command, Editor, Effect, MOST_COPIED_BYTES, Outcome, PaneIndex, Question, Refusal, Reply, Tone,
    Verb, say,
};
use crate::lang::elsa::ExportError;
use crate::lang::words::{cause, counted};
use crate::syntax::sentence;
use crate::term::Name;

/// A format's name copies the text, and a file's name writes it.
pub fn export_pane(editor: &mut Editor, verb: Verb, typed: Option<&str>) -> Outcome {
    let PaneIndex::Term(index) = editor.workbook.active else {
        return Err(Refusal::new("Only a term pane has something to export."));
    };
    let Some(typed) = typed.map(str::trim) else {
        return Question::new(verb, "Export to", "a file such as steps.tex, or a format to copy it").ask();
    };
    let named = Format::ALL.into_iter().find(|format| format.name() == typed);
    let path = named.is_none().then(|| user_path(typed));
    let format = named.or_else(|| Format::of(path.as_deref()?)).ok_or_else(|| {
        let extensions = Format::ALL.map(|format| format!(".{}", format.extension())).join(", ");
        Refusal::new(format!("Give a file that ends in one of {extensions}, or a format's name to copy it."))
    })?;
    if !format.serves(&*editor.file.language) {
        return Err(Refusal::new("A module's terms can be exported as LaTeX or Markdown."));
    }
    match &path {
        Some(path) if editor.file.is_at(path) => {
            return Err(Refusal::new("That is the open file. Choose another."));
        }
        Some(path) if path.exists() && verb == Export::EXPORT => {
            let command = Command::Run(Export::EXPORT_OVER, Some(typed.to_owned()));
            let choices = vec![Choice { key: 'y', label: "overwrite it", command }];
            return Ok(
                Effect::Choose { question: format!("{} already exists.", path.display()), choices }.into()
            );
        }
        _ => {}
    }
    let (pane, context, language) =
        (editor.workbook.panes[index].clone(), editor.context()?, editor.file.language.clone());
    let name = pane
        .proof
        .as_ref()
        .map_or_else(|| Name::new(&format!("pane_{}", index + 1)), |proof| proof.heading.name);
    let mut line = pane.line();
    // An Elsa file may have a goal that is not reached yet. In a document it would look proved.
    let lacks_goal = format != Format::Elsa && pane.is_short_of_goal();
    line.truncate(line.len() - usize::from(lacks_goal));
    let is_wrong =
        pane.first_wrong_step().filter(|_| pane.proof.is_none() || format != Format::Elsa && !lacks_goal);
    match (
        pane.first_outdated_step().filter(|_| format.needs_steps()),
        is_wrong.filter(|_| format.needs_steps()),
    ) {
        (Some(step), _) => return Err(unexported(editor, &ExportError::Outdated(pane.history.depth(step)))),
        (_, Some(step)) => {
            return Err(Refusal::new(format!(
                "Step {} is wrong. Go back, and take it again.",
                pane.history.depth(step)
            )));
        }
        (None, None) => {}
    }
    let since = if line[0] == Default::default() { "" } else { " since the last edit" };
    let since = if lacks_goal { ", without the goal," } else { since };
    let steps = format!("{}{since}", counted(line.len() as u64 - 1, "step"));
    let what = format.describe(&steps);
    editor.in_background(
        "Export",
        move |budget| {
            let mut item = Item::of_pane(name, context, &pane, &line);
            item.title = pane.proof.is_none().then(|| "Derivation".to_owned());
            match format.needs_steps().then(|| item.outdated_step(budget)).flatten() {
                Some(step) => Err(ExportError::Outdated(step + pane.history.depth(line[0]))),
                None => export(format, vec![item], &*language, budget),
            }
        },
        move |editor, text| {
            let text = text.map_err(|error| unexported(editor, &error))?;
            let Some(path) = path else {
                if text.len() > MOST_COPIED_BYTES {
                    return Err(Refusal::new(
                        "That is too much for the system's clipboard. Export it to a file.",
                    ));
                }
                return Ok(Reply {
                    effect: Some(Effect::Copy(text)),
                    ..Reply::saying(Tone::Success, format!("Copied {what}."))
                });
            };
            admit_writing(editor)?;
            let target = path.clone();
            editor.on_disk(
                "Export",
                move || write_safely(&target, text.as_bytes()),
                move |_, written| match written {
                    Ok(()) => say(Tone::Success, format!("Wrote {what} to {}.", path.display())),
                    Err(error) => Err(Refusal::new(format!(
                        "Can't write {}: {}.",
                        path.display(),
                        why_unwritten(&error)
                    ))),
                },
            )
        },
    )
}

fn unexported(editor: &Editor, error: &ExportError) -> Refusal {
    Refusal::new(match error {
        ExportError::Halted(halt) => cause(*halt),
        ExportError::Recursive(_) => {
            let command = editor.layout.shortcut(Verb::FIXED_POINT);
            format!("{} Use {command}, and then take the steps.", sentence(&error.to_string()))
        }
        _ => sentence(&error.to_string()),
    })
}
