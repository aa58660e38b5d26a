//! Bringing unsaved work back from the state folder.

use std::io;
use std::path::Path;

use crate::calculus::Budget;
use crate::editor::recovery::slot::{Found, State, is_taken_over};
use crate::editor::recovery::stored::Snapshot;
use crate::editor::{
    Choice, Editor, Effect, Keeping, Layout, OpenFile, Opened, Outcome, PaneIndex, Refusal, Reply, Tone, Verb,
};
use crate::lang::words::counted;
use crate::syntax::encoding::reason;

/// Brings back the newest unsaved work on the file, or offers to take it from the instance that has it.
pub fn resume(editor: &mut Editor, mut found: Found) -> Reply {
    let file = &editor.file;
    // A nameless text is told from another by its content. An empty one stands for any.
    let is_of_this_text = |state: &State| {
        file.path.is_some()
            || file.example.is_some()
            || file.text.is_empty()
            || file.text == state.snapshot.file.text
    };
    let is_outdated = |state: &State| {
        let OpenFile { fingerprint, seen, .. } = &state.snapshot.file;
        let can_follow = seen.is_some() && file.fingerprint.is_some();
        !is_of_this_text(state) || *fingerprint != file.fingerprint && !can_follow
    };
    let is_useless = |state: &mut State| !state.is_held() && !state.is_unsaved() && is_outdated(state);
    found.states.extract_if(.., is_useless).for_each(|mut state| state.slot.clear());
    let chosen = match found.states.iter().any(State::is_unsaved) {
        true => found.states.iter().position(|state| state.is_unsaved() && is_of_this_text(state)),
        false => found.states.iter().position(|state| !state.is_held()),
    };
    // Of the states that hold only histories, the newest is enough.
    let is_spare = |state: &mut State| !state.is_held() && !state.is_unsaved();
    let later = chosen.map_or(found.states.len(), |index| index + 1);
    found.states.extract_if(later.., is_spare).for_each(|mut state| state.slot.clear());
    let (on_disk, fault) = (file.fingerprint, editor.file.fault.take());
    let reply = match chosen.filter(|&index| !found.states[index].is_held()) {
        Some(index) => {
            take_in(editor, found.states.remove(index));
            let said = match &fault {
                Some(_) => Reply::saying(
                    Tone::Warning,
                    "Recovered unsaved work, but the file has changed since, and doesn't open.",
                ),
                None => recovered(editor, on_disk),
            };
            Reply { opened: Some(Opened::State), ..said }
        }
        None => {
            editor.keep_afresh();
            let is_quiet = fault.is_none() && found.states.is_empty();
            let message = editor.file.greeting(&editor.layout).filter(|_| is_quiet);
            Reply {
                message,
                effect: chosen.map(|_| offer(&editor.file)),
                opened: Some(Opened::File),
                ..Reply::default()
            }
        }
    };
    // Following the file tells its fault, but a draft puts that off.
    fault
        .filter(|_| reply.opened == Some(Opened::File) || editor.workbook.draft.is_some())
        .into_iter()
        .chain(other_work(&editor.layout, &found))
        .fold(reply, |reply, text| reply.warning(&text))
}

/// `:recover` goes to the unsaved work that has waited longest, and `:recover!` takes over another instance's.
pub fn recover(editor: &mut Editor, verb: Verb) -> Outcome {
    let (folder, file) = (editor.recovery.folder.clone(), editor.file.clone());
    let own = editor.recovery.path().map(Path::to_owned);
    let find = move |_: &mut Budget| Found::in_folder(folder.as_deref(), &file, own.as_deref());
    editor.in_background("Looking", find, move |editor, mut found| {
        let unsaved = |is_held: bool| move |state: &State| state.is_unsaved() && state.is_held() == is_held;
        match (found.states.iter().position(unsaved(true)), found.states.iter().rposition(unsaved(false))) {
            (Some(index), _) if verb == Verb::TAKE_OVER => go_to_state(editor, found.states.remove(index)),
            (_, Some(index)) => go_to_state(editor, found.states.remove(index)),
            (Some(_), None) => Ok(offer(&editor.file).into()),
            (None, None) => {
                Err(Refusal::new(format!("No other unsaved work waits on {}.", editor.file.name())))
            }
        }
    })
}

fn go_to_state(editor: &mut Editor, state: State) -> Outcome {
    let (folder, file, was_held) = (editor.recovery.folder.clone(), editor.file.clone(), state.is_held());
    let take = move || -> io::Result<_> {
        let state = if was_held { state.taken_over()? } else { state };
        let others = Found::in_folder(folder.as_deref(), &file, Some(&state.slot.path));
        Ok((state, others, file.fingerprint_on_disk()))
    };
    leave_panes(editor, take, move |editor, taken| {
        let (state, others, on_disk) = taken.map_err(|error| {
            editor.keep_afresh();
            Refusal::new(format!("The work can't be taken over: {}.", reason(&error)))
        })?;
        take_in(editor, state);
        let said = match was_held {
            true => Reply::saying(Tone::Warning, "Took the work over: the other lamenv writes nothing more."),
            false => recovered(editor, on_disk),
        };
        let reply = Reply { opened: Some(Opened::State), ..said };
        Ok(other_work(&editor.layout, &others).fold(reply, |reply, text| reply.warning(&text)))
    })
}

/// Leaves any unsaved work in the state folder, and then does `work` and `then`, which put other panes there.
pub fn leave_panes<T: Send + 'static>(
    editor: &mut Editor,
    work: impl FnOnce() -> T + Send + 'static,
    then: impl FnOnce(&mut Editor, T) -> Outcome + Send + 'static,
) -> Outcome {
    let snapshot =
        editor.snapshot().filter(|_| editor.workbook.is_modified() || editor.file.fingerprint.is_some());
    let is_needed = editor.workbook.is_modified();
    let parting = editor.recovery.part(snapshot);
    editor.on_disk(
        "Keeping the work",
        // Histories that can't be kept are no reason to hold the user here.
        move || {
            parting.finish().or_else(|error| if is_needed { Err(error) } else { Ok(()) }).map(|()| work())
        },
        |editor, result| match result {
            Ok(result) => then(editor, result),
            Err(error) => {
                editor.keep_afresh();
                editor.recovery.keeping = Keeping::Failing(reason(&error));
                Err(Refusal::new(format!(
                    "Unsaved work can't be kept: {}. Save it or discard it first.",
                    reason(&error)
                )))
            }
        },
    )
}

fn take_in(editor: &mut Editor, State { slot, snapshot: Snapshot { file, mut workbook } }: State) {
    for pane in &mut workbook.panes {
        pane.title = editor.layout.panes.get(pane.id.0 as usize).and_then(|setting| setting.title.clone());
    }
    if !editor.has_definitions_pane() {
        workbook.activate(PaneIndex::Term(workbook.recent));
    }
    workbook.definitions.narrows = editor.layout.narrows;
    editor.replace_workbook(file, workbook);
    editor.recovery.saved = editor.snapshot().filter(|_| !editor.workbook.is_unsaved());
    // The file may have changed since the state was written.
    editor.watcher.raise();
    editor.recovery.keep_in(slot, editor.waker.clone());
}

/// `on_disk` is the fingerprint that the file has now.
fn recovered(editor: &Editor, on_disk: Option<u64>) -> Reply {
    let discard = editor.layout.shortcut(Verb::DISCARD);
    if !editor.workbook.is_unsaved() {
        Reply::saying(Tone::Plain, "Everything was saved. The panes' histories are back too.")
    } else if editor.file.fingerprint != on_disk {
        Reply::saying(Tone::Warning, "Recovered unsaved work, but the file has changed since.")
    } else {
        Reply::saying(
            Tone::Warning,
            format!("Recovered unsaved work. {discard} drops it and starts from the file."),
        )
    }
}

/// Sentences on what else the state folder holds.
fn other_work(layout: &Layout, others: &Found) -> impl Iterator<Item = String> + use<> {
    let [recover, take_over] = [Verb::RECOVER, Verb::TAKE_OVER].map(|verb| layout.shortcut(verb));
    let waiting = others.states.iter().filter(|state| state.is_unsaved() && !state.is_held()).count();
    let held = || others.states.iter().filter(|state| state.is_held());
    let sentences = [
        (waiting > 0).then(|| {
            format!(
                "More unsaved work waits, in {}: {recover} goes there.",
                counted(waiting as u64, "other version")
            )
        }),
        match held().any(State::is_unsaved) {
            true => Some(format!("Another lamenv has unsaved work on this file: {take_over} takes it over.")),
            false => held()
                .next()
                .map(|_| "Another lamenv is at work on this file. Each keeps its own changes.".to_owned()),
        },
        others
            .set_aside
            .as_ref()
            .map(|path| format!("Earlier unsaved work was damaged, and is set aside as {}.", path.display())),
        others
            .has_newer_version
            .then(|| "A newer lamenv left unsaved work on this file. It is left alone.".to_owned()),
    ];
    sentences.into_iter().flatten()
}

fn offer(file: &OpenFile) -> Effect {
    Effect::Choose {
        question: format!(
            "Another lamenv has unsaved work on {}, perhaps on a line that is dead.",
            file.name()
        ),
        choices: vec![Choice { key: 'y', label: "take it over", command: Verb::TAKE_OVER.into() }],
    }
}

/// Refuses after a takeover. It looks at the disk, since the keeper's news may be a moment old.
pub fn admit_writing(editor: &mut Editor) -> Result<(), Refusal> {
    if editor.recovery.path().is_some_and(is_taken_over) {
        editor.recovery.keeping = Keeping::TakenOver;
        return Err(taken_over(&editor.layout));
    }
    Ok(())
}

pub fn taken_over(layout: &Layout) -> Refusal {
    let [quit, back] = [Verb::QUIT, Verb::TAKE_OVER].map(|verb| layout.shortcut(verb));
    Refusal::new(format!(
        "Another lamenv has taken over this work, so this one writes nothing more. {quit} quits, and {back} takes it back."
    ))
}
