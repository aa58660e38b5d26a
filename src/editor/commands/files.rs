//! Opening another file, and quitting.

use std::path::Path;

use super::following::read_again;
use super::recovering::{admit_writing, leave_panes, resume};
use crate::calculus::Budget;
use crate::editor::file::disk::user_path;
use crate::editor::recovery::slot::Found;
use crate::editor::{
    Choice, Editor, Effect, OpenError, OpenFile, Opened, Outcome, Question, Refusal, Reply, Tone, Verb,
    Workbook,
};
use crate::lang;
use crate::lang::generated::{Generated, Location, is_module};
use crate::lang::{EXAMPLES, Language, Program};
use crate::syntax::encoding::ReadError;

/// A file that can't be read still opens if unsaved work on it waits in the state folder.
pub fn open_or_stand_in(
    path: Option<&Path>,
    language: &dyn Language,
    state_folder: Option<&Path>,
) -> Result<(OpenFile, Program), OpenError> {
    OpenFile::open(path, language).or_else(|error| {
        let stand_in = path.and_then(|path| OpenFile::stand_in(path, language, &error));
        stand_in
            .filter(|(file, _)| Found::in_folder(state_folder, file, None).has_unsaved_work())
            .ok_or(error)
    })
}

pub fn read(
    path: &Path,
    language: &dyn Language,
    state_folder: Option<&Path>,
) -> Result<(OpenFile, Program), Refusal> {
    let opened = match path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir()) {
        true => Err(OpenError::Read(ReadError::Irregular)),
        false => open_or_stand_in(Some(path), language, state_folder),
    };
    opened.map_err(|error| Refusal::new(error.in_words(path)))
}

pub fn open(editor: &mut Editor, typed: Option<&str>) -> Outcome {
    let Some(typed) = typed.map(str::trim).filter(|typed| !typed.is_empty()) else {
        return Question::new(Verb::OPEN, "Open", "a file").ask();
    };
    let (path, folder) = (user_path(typed), editor.recovery.folder.clone());
    if editor.file.is_at(&path) && editor.workbook.is_modified() {
        let discard = editor.layout.shortcut(Verb::RELOAD);
        return Err(Refusal::new(format!(
            "That file is open. {discard} reads it again, without your changes."
        )));
    }
    let language = lang::of_path_beside(&path, &editor.file.language);
    editor.in_background(
        "Opening",
        move |_| match Location::of(&path).filter(|_| is_module(&path)) {
            Some(location) => OpenFile::open(None, &Generated::open(location))
                .map_err(|error| Refusal::new(error.in_words(&path))),
            None => read(&path, &*language, folder.as_deref()),
        },
        |editor, opened| switch_to(editor, opened?),
    )
}

pub fn open_example(editor: &mut Editor, name: Option<&str>) -> Outcome {
    let Some(name) = name.map(str::trim) else {
        return Question::new(Verb::EXAMPLE, "Example", "Tab or ↓ picks one").ask();
    };
    let example = EXAMPLES.iter().find(|example| example.name == name);
    let example = example.ok_or_else(|| Refusal::new("There is no such example. Tab or ↓ picks one."))?;
    switch_to(
        editor,
        OpenFile::of_example(example).map_err(|error| Refusal::new(error.in_words(Path::new(name))))?,
    )
}

fn switch_to(editor: &mut Editor, (file, program): (OpenFile, Program)) -> Outcome {
    let left = editor.workbook.is_modified().then(|| editor.file.name());
    let (folder, layout) = (editor.recovery.folder.clone(), editor.layout.clone());
    let prepare =
        move || (Found::in_folder(folder.as_deref(), &file, None), Workbook::new(program, &layout), file);
    leave_panes(editor, prepare, move |editor, (found, workbook, file)| {
        editor.replace_workbook(file, workbook);
        Ok(left.iter().fold(resume(editor, found), |reply, left| {
            reply
                .warning(&format!("Unsaved work on {left} is kept, and comes back when you open that again."))
        }))
    })
}

pub fn ask_to_discard(editor: &mut Editor) -> Outcome {
    if !editor.workbook.is_worth_keeping() {
        return discard(editor);
    }
    let choices = vec![
        Choice { key: 'y', label: "discard", command: Verb::DISCARD_UNASKED.into() },
        Choice { key: 'r', label: "reload, which can be undone", command: Verb::RELOAD.into() },
    ];
    Ok(Effect::Choose { question: "Discard unsaved work and all histories for good?".to_owned(), choices }
        .into())
}

pub fn discard(editor: &mut Editor) -> Outcome {
    let old = editor.file.clone();
    let read = move |_: &mut Budget| {
        let path = old.path.clone().unwrap_or_else(|| old.name().into());
        read_again(&old, old.origin()).map_err(|error| Refusal::new(error.in_words(&path)))
    };
    editor.in_background("Opening", read, |editor, opened| {
        let (file, program) = opened?;
        editor.replace_workbook(file, Workbook::new(program, &editor.layout));
        leave_panes(
            editor,
            || (),
            |editor, ()| {
                editor.keep_afresh();
                let said = Reply::saying(Tone::Plain, format!("Read {} afresh.", editor.file.name()));
                Ok(Reply { opened: Some(Opened::File), ..said })
            },
        )
    })
}

pub fn quit(editor: &mut Editor) -> Outcome {
    editor.stop_job()?;
    if admit_writing(editor).is_err() || !editor.workbook.is_modified() {
        return quit_forgetting(editor);
    }
    let mut choices = vec![
        Choice { key: 'y', label: "save", command: Verb::SAVE_QUIT.into() },
        Choice { key: 'n', label: "discard", command: Verb::DISCARD_QUIT.into() },
        Choice { key: 'k', label: "keep for later", command: Verb::KEEP_QUIT.into() },
    ];
    choices.pop_if(|_| editor.recovery.folder.is_none());
    Ok(Effect::Choose { question: "There is unsaved work.".to_owned(), choices }.into())
}

pub fn quit_keeping(editor: &mut Editor) -> Outcome {
    leave_panes(editor, || (), |_, ()| Ok(Effect::Quit.into()))
}

/// The state goes back to how it was when all was last saved, so that the histories up to there stay.
pub fn quit_forgetting(editor: &mut Editor) -> Outcome {
    editor.workbook.draft = None;
    let saved = match editor.workbook.is_modified() {
        // If the file has changed since, the next lamenv takes that in.
        true => editor.recovery.saved.take(),
        false => editor.snapshot(),
    };
    let parting = editor.recovery.part(saved.filter(|saved| saved.file.fingerprint.is_some()));
    // A failure loses nothing that the user wanted saved, and there is no screen left to tell it on.
    editor.on_disk("Quitting", || drop(parting.finish()), |_, ()| Ok(Effect::Quit.into()))
}
