//! Saving: the text is made, and then written, both in the background.

use super::files::quit_forgetting;
use crate::editor::file::disk::resolve;
use crate::syntax::Origin;
use std::io;
use std::path::{Path, PathBuf};

use super::recovering::admit_writing;
use crate::editor::file::disk::is_writable;
use crate::editor::file::disk::{user_path, why_unwritten, write_safely};
use crate::editor::file::fingerprint;
use crate::editor::file::render::{Rendered, render};
use crate::editor::say;
use crate::editor::workbook::source_pane::Edit;
use crate::editor::{Choice, Command, Editor, Effect, Outcome, Question, Refusal, Reply, Tone, Verb};
use crate::lang;
use crate::spec::plain_text;
use crate::syntax::patch::Patch;
use crate::syntax::{Comments, Convention, encoding};

pub fn save(editor: &mut Editor, verb: Verb, typed: Option<&str>) -> Outcome {
    if editor.workbook.source.unsaved().next().is_some() {
        return save_sources(editor, verb, typed);
    }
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
    let other = lang::of_path_beside(&path, &language);
    if other.name() != language.name() && !editor.file.is_at(&path) {
        return Err(Refusal::new(format!(
            "A file of that name would be read as {}, so end it in .{}. {} writes other formats.",
            other.name(),
            language.extension(),
            editor.layout.shortcut_named("export")
        )));
    }
    if other.setting().is_some_and(|own| own.of_files == Convention::Blc) {
        return Err(Refusal::new(format!(
            "Such a file holds only bits. {} saves the work as a .lam file.",
            editor.layout.shortcut(Verb::SAVE_AS)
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
            let rendered = render(
                &file,
                Origin::new(Some(target.clone()), file.access.clone()),
                &workbook,
                notation,
                budget,
            )
            .map(|mut rendered| {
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

/// The module's edited texts go to their own files first. Terms that have no file yet wait for the next save.
fn save_sources(editor: &mut Editor, verb: Verb, typed: Option<&str>) -> Outcome {
    admit_writing(editor)?;
    let texts = editor.file.language.generated().map(|own| own.loaded.texts.clone()).unwrap_or_default();
    let file_of = |edit: &Edit| {
        let path = texts
            .iter()
            .find(|own| own.name == edit.name)
            .map_or(Some(PathBuf::from(&edit.name)), |own| own.path.clone());
        Ok((path.ok_or_else(|| Refusal::new("This module has no file to be saved in."))?, edit.clone()))
    };
    let files: Vec<(PathBuf, Edit)> =
        editor.workbook.source.unsaved().map(file_of).collect::<Result<_, Refusal>>()?;
    let (is_forced, typed) =
        (typed.is_none() && editor.layout.table.unforced(verb) != verb, typed.map(str::to_owned));
    let write_all = move || {
        files
            .iter()
            .map(|(path, edit)| write_source(path, edit, is_forced))
            .collect::<Result<Vec<_>, Refusal>>()
    };
    editor.on_disk("Saving", write_all, move |editor, names| {
        let names = names?.join(", ");
        editor.workbook.source.edits.iter_mut().for_each(|edit| edit.seen = edit.text.clone());
        editor.workbook.note_sources_saved();
        let (said, quits) =
            (format!("Saved {names}."), [Verb::SAVE_QUIT, Verb::OVERWRITE_QUIT].contains(&verb));
        let has_no_file = editor.file.path.is_none() && typed.is_none() && verb != Verb::SAVE_AS;
        let has_terms_file = editor.file.fingerprint.is_some() && typed.is_none() && verb != Verb::SAVE_AS;
        match (has_no_file, editor.workbook.is_modified(), quits) {
            (false, false, false) if has_terms_file => say(Tone::Success, said),
            (true, false, true) => quit_forgetting(editor),
            (true, false, false) => say(Tone::Success, said),
            (true, true, false) => say(
                Tone::Success,
                format!("{said} {} saves the terms too.", editor.layout.shortcut(Verb::SAVE)),
            ),
            _ => Ok(Reply::saying(Tone::Success, said).and(save(editor, verb, typed.as_deref())?)),
        }
    })
}

/// In the file's own encoding and line ends. Gives the file's name.
fn write_source(path: &Path, edit: &Edit, is_forced: bool) -> Result<String, Refusal> {
    let name = path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned();
    let old = encoding::read_regular_file(path).ok().and_then(|bytes| encoding::decode(&bytes).ok());
    let is_protected = path.metadata().is_ok_and(|own| own.permissions().readonly() || !is_writable(path));
    if !is_forced && (is_protected || old.as_ref().is_some_and(|(text, _)| plain_text(text) != *edit.seen)) {
        let cause = if is_protected { "is read-only" } else { "was changed by someone else" };
        return Err(Refusal::new(format!("Not saved: {name} {cause}. :save! overwrites it.")));
    }
    let text = old.as_ref().map_or(edit.text.to_string(), |(old, _)| {
        edit.text.replace('\n', Patch::new(old, Comments::MODULE).line_end())
    });
    let bytes = old.and_then(|(_, encoding)| encoding.encode(&text)).unwrap_or_else(|| text.into_bytes());
    write_safely(path, &bytes)
        .map_err(|error| Refusal::new(format!("Can't save {name}: {}.", why_unwritten(&error))))?;
    Ok(name)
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
