//! Saving: the text is made, and then written, both in the background.

use super::files::quit_forgetting;
use crate::editor::file::disk::resolve;
use crate::syntax::Origin;
use std::io;
use std::path::{Path, PathBuf};

use super::recovering::admit_writing;
use crate::editor::file::disk::{user_path, why_unwritten, write_safely};
use crate::editor::file::fingerprint;
use crate::editor::file::render::{Rendered, render};
use crate::editor::{Choice, Command, Editor, Effect, Outcome, Question, Refusal, Reply, Tone, Verb};
use crate::lang;

pub fn save(editor: &mut Editor, verb: Verb, typed: Option<&str>) -> Outcome {
    let language = editor.file.language.clone();
    let path = match (typed.map(str::trim), &editor.file.path) {
        (Some(""), _) => return Err(Refusal::new("A file name is needed.")),
        (Some(typed), _) => user_path(typed),
        (None, Some(path)) if verb != Verb::SAVE_AS => path.clone(),
        (None, _) => {
            // The name is still to be typed, so nobody has agreed to overwrite it.
            let (asking, hint) = (
                editor.layout.table.unforced(verb),
                format!("a file name, such as work.{}", language.extension()),
            );
            return Question::new(asking, "Save as", hint).ask();
        }
    };
    let other = lang::of_path(&path);
    if other.name() != language.name() && !editor.file.is_at(&path) {
        return Err(Refusal::new(format!(
            "A file of that name would be read as {}, so end it in .{}. {} writes other formats.",
            other.name(),
            language.extension(),
            editor.layout.shortcut_named("export")
        )));
    }
    let folder_of = |path: &Path| resolve(path).parent().map(Path::to_owned);
    let is_moving =
        folder_of(&path) != folder_of(editor.file.path.as_deref().unwrap_or(Path::new("untitled")));
    let checks_imports = is_moving && !editor.file.sources.is_empty();
    let quits = [Verb::SAVE_QUIT, Verb::OVERWRITE_QUIT].contains(&verb);
    let forced = if quits { Verb::OVERWRITE_QUIT } else { Verb::OVERWRITE };
    let (file, workbook, notation) = (editor.file.clone(), editor.workbook.clone(), editor.display.notation);
    let (target, typed) = (path.clone(), typed.map(str::to_owned));
    editor.in_background(
        "Saving",
        move |budget| {
            let rendered = render(&file, &workbook, notation, budget).map(|mut rendered| {
                let error =
                    checks_imports.then(|| file.language.read(&rendered.text, &Origin::of(&target)).err());
                let warning =
                    error.flatten().map(|error| format!("There it won't open yet. {}", error.sentence()));
                rendered.warning = warning.or(rendered.warning);
                rendered
            });
            (rendered, file.obstacle(&target))
        },
        move |editor, (rendered, obstacle)| {
            let rendered = rendered?;
            admit_writing(editor)?;
            let Some(obstacle) = obstacle.filter(|_| verb != forced) else {
                return write(editor, path, rendered, quits);
            };
            let choices = vec![
                Choice { key: 'y', label: "overwrite it", command: Command::Run(forced, typed) },
                Choice { key: 'n', label: "save under another name", command: Verb::SAVE_AS.into() },
            ];
            Ok(Effect::Choose { question: format!("{} {obstacle}.", path.display()), choices }.into())
        },
    )
}

fn write(
    editor: &mut Editor,
    path: PathBuf,
    Rendered { bytes, text, held, encoding, warning }: Rendered,
    quits: bool,
) -> Outcome {
    let target = path.clone();
    editor.on_disk(
        "Saving",
        move || write_safely(&target, &bytes).map(|()| fingerprint(&bytes)),
        move |editor, written: io::Result<u64>| {
            let fingerprint = written.map_err(|error| {
                let (cause, save_as) = (why_unwritten(&error), editor.layout.shortcut(Verb::SAVE_AS));
                Refusal::new(format!(
                    "Can't save {}: {cause}. Your work is still here, and {save_as} can put it elsewhere.",
                    path.display()
                ))
            })?;
            let note = if encoding == editor.file.encoding {
                ""
            } else {
                " It is UTF-8 now: its old encoding lacks a character."
            };
            let saved = Reply::saying(Tone::Success, format!("Saved {}.{note}", path.display()));
            let saved = warning.iter().fold(saved, |saved, warning| saved.warning(warning));
            (editor.file.fingerprint, editor.file.encoding) = (Some(fingerprint), encoding);
            (editor.file.seen, editor.lag) = (Some(text), None);
            editor.workbook.note_written(held);
            let finish = move |editor: &mut Editor| {
                editor.recovery.saved = editor.snapshot();
                if quits { quit_forgetting(editor) } else { Ok(saved) }
            };
            if editor.file.is_at(&path) {
                return finish(editor);
            }
            // The state is filed under the old name, and removing it reports no failure.
            let parting = editor.recovery.part(None);
            editor.on_disk(
                "Saving",
                || drop(parting.finish()),
                move |editor, ()| {
                    (editor.file.path, editor.file.example) = (Some(path), None);
                    editor.keep_afresh();
                    finish(editor)
                },
            )
        },
    )
}
