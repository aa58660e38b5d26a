//! Following the file: what another program has saved there comes into the panes.

use std::path::{Path, PathBuf};

use super::source;
use crate::calculus::Budget;
use crate::editor::file::{OpenError, OpenFile, fingerprint_at};
use crate::editor::workbook::merge::{Merged, Version, Winner};
use crate::editor::{
    Choice, Command, Editor, Effect, Keeping, Outcome, Refusal, Reply, Tone, Verb, Workbook, done, say,
};
use crate::lang::Program;
use crate::lang::generated::{Location, refresh_module, shared_module};
use crate::lang::words::counted;
use crate::syntax::encoding::ReadError;
use crate::syntax::{Access, Notation, Origin};
use rustc_hash::FxHashSet;

/// How many names a message lists.
const MOST_NAMES: usize = 3;

/// Why the panes are behind the file.
#[derive(Clone, PartialEq, Eq)]
pub enum Lag {
    /// It doesn't open. This has the error, and the files that might mend it.
    Broken(String, Vec<PathBuf>),
    Conflict,
}

enum News {
    Nothing,
    Gone,
    Broken(String, Vec<PathBuf>),
    Read(Box<(OpenFile, Workbook, Merged)>),
}

impl Editor {
    /// Tells the watcher which files the panes depend on.
    pub fn watch_files(&self) {
        let mut paths = Vec::from_iter(self.file.path.clone());
        paths.extend(self.file.sources.iter().map(|(path, _)| path.clone()));
        if let Some(Lag::Broken(_, more)) = &self.lag {
            paths.extend(more.iter().cloned());
        }
        paths.extend(self.file.language.generated().into_iter().flat_map(|own| own.loaded.paths()));
        self.modules().iter().for_each(|own| paths.extend(shared_module(own).paths()));
        self.watcher.watch(paths);
    }

    /// Whether the panes' own module has a mistake, or one that a button or a step names.
    pub fn has_broken_module(&self) -> bool {
        self.file.language.generated().is_some_and(|own| own.loaded.is_broken())
            || self.modules().iter().any(|own| shared_module(own).is_broken())
    }

    /// Those that buttons and steps name.
    fn modules(&self) -> FxHashSet<Location> {
        let of_buttons =
            self.layout.buttons.iter().filter_map(|button| Some(&button.action.in_module()?.location));
        of_buttons
            .chain(&self.workbook.modules)
            .filter(|own| matches!(own, Location::File(_)))
            .cloned()
            .collect()
    }

    /// True once for each change. A demo's text is no file's, and work that has been taken over stays as it is.
    pub fn has_news_of_file(&self) -> bool {
        matches!(self.file.access, Access::Anywhere)
            && self.recovery.keeping != Keeping::TakenOver
            && self.watcher.take_news()
    }
}

pub fn merge(editor: &mut Editor, winner: Option<&str>) -> Outcome {
    match winner.map(str::trim) {
        None => follow(editor, None),
        Some("mine") => follow(editor, Some(Winner::Mine)),
        Some("theirs") => follow(editor, Some(Winner::Theirs)),
        Some(_) => Err(Refusal::new("Say mine or theirs, or nothing.")),
    }
}

/// First the modules, since the file is read by them. With no winner, it asks if anything was edited in both places.
pub fn follow(editor: &mut Editor, winner: Option<Winner>) -> Outcome {
    let (modules, language, edits) =
        (editor.modules(), editor.file.language.generated().cloned(), editor.workbook.source.edits.clone());
    if modules.is_empty() && language.is_none() {
        return follow_file(editor, winner, Reply::default());
    }
    let look = move |_: &mut Budget| {
        let changed: Vec<_> = modules.iter().filter_map(refresh_module).collect();
        (
            changed,
            language.and_then(|own| source::language_on_disk(&own, &edits, winner == Some(Winner::File))),
        )
    };
    editor.in_background("Reading the modules", look, move |editor, (changed, language)| {
        let of_buttons =
            changed.first().map_or_else(Reply::default, |(loaded, name)| match loaded.complaint() {
                Some(complaint) if loaded.is_broken() => {
                    Reply::saying(Tone::Refusal, format!("{complaint} The last good module stays in force."))
                }
                _ => Reply::saying(Tone::Plain, format!("{name} has changed.")),
            });
        let said = language.map_or_else(done, |language| source::take_in(editor, language))?;
        let said = if said.message.is_some() { said } else { of_buttons };
        follow_file(editor, winner, said)
    })
}

/// `earlier` is what there is to say of the modules.
fn follow_file(editor: &mut Editor, winner: Option<Winner>, earlier: Reply) -> Outcome {
    let (file, workbook, fewest) = (editor.file.clone(), editor.workbook.clone(), editor.layout.panes.len());
    let look = move |_: &mut Budget| news_of(&file, workbook, winner, fewest);
    editor.in_background("Reading the file", look, move |editor, news| {
        let (name, lag) = (editor.file.name(), editor.lag.take());
        let outcome = match news {
            News::Nothing if lag.is_some() => say(Tone::Plain, format!("{name} is as it was.")),
            News::Nothing => done(),
            News::Gone if winner.is_some() => Err(Refusal::new(format!("There is no file {name} to read."))),
            News::Gone => say(
                Tone::Warning,
                format!("{name} is gone. {} writes it again.", editor.layout.shortcut(Verb::SAVE)),
            ),
            News::Broken(error, paths) => {
                editor.lag = Some(Lag::Broken(error.clone(), paths));
                match winner {
                    None if lag == editor.lag => done(),
                    _ => say(Tone::Refusal, format!("{error} The panes stay as they are.")),
                }
            }
            News::Read(read) => take_in(editor, *read, winner),
        };
        outcome.map(|reply| earlier.and(reply))
    })
}

fn news_of(file: &OpenFile, mut workbook: Workbook, winner: Option<Winner>, fewest: usize) -> News {
    let on_disk = file.fingerprint_on_disk();
    let is_unchanged = |(path, known): &(PathBuf, Option<u64>)| fingerprint_at(path) == *known;
    if winner != Some(Winner::File) && on_disk == file.fingerprint && file.sources.iter().all(is_unchanged) {
        return News::Nothing;
    }
    let origin = file.origin();
    let (new, program) = match read_again(file, origin.clone()) {
        Ok((new, _)) if new.fingerprint.is_none() && file.fingerprint.is_some() => return News::Gone,
        Ok(read) => read,
        Err(error) => return News::Broken(error.in_words(Path::new(&file.name())), origin.sources.to_vec()),
    };
    let base = file.seen.as_deref().and_then(|seen| file.language.read_alone(seen, &file.origin()).ok());
    let base = match (base, winner) {
        (Some(base), _) => Version::of(&base),
        (None, Some(Winner::File)) => Version::default(),
        (None, _) => {
            return News::Broken(
                format!("{} has changed, and can only be reloaded whole.", file.name()),
                Vec::new(),
            );
        }
    };
    workbook.definitions.library = program.library.clone();
    // If only an imported file has changed, the opened text stays the one that saves patch.
    if winner != Some(Winner::File) && new.fingerprint == file.fingerprint {
        let file = OpenFile { sources: new.sources, language: new.language, ..file.clone() };
        return News::Read(Box::new((file, workbook, Merged::default())));
    }
    let merged = workbook.merge(&base, Version::of(&program), winner.unwrap_or(Winner::Theirs), fewest);
    News::Read(Box::new((new, workbook, merged)))
}

pub fn read_again(file: &OpenFile, origin: Origin) -> Result<(OpenFile, Program), OpenError> {
    match &file.path {
        Some(path) if path.metadata().is_ok_and(|metadata| !metadata.is_file() && !metadata.is_dir()) => {
            Err(OpenError::Read(ReadError::Irregular))
        }
        Some(_) => OpenFile::open_from(origin, &*file.language),
        None => match OpenFile::of_text(&file.text, origin, &*file.language) {
            Ok((new, program)) => Ok((OpenFile { example: file.example, ..new }, program)),
            Err(error) => Err(OpenError::Syntax { error, text: file.text.clone() }),
        },
    }
}

fn take_in(
    editor: &mut Editor,
    (file, workbook, merged): (OpenFile, Workbook, Merged),
    winner: Option<Winner>,
) -> Outcome {
    let (names, panes) = &merged.conflicts;
    let panes = panes
        .iter()
        .filter_map(|&id| editor.workbook.index_of(id))
        .map(|index| format!("pane {}", index + 1));
    let conflicts = listed(names.iter().map(|name| format!("\"{name}\"")).chain(panes).collect());
    if let (Some(conflicts), None) = (&conflicts, winner) {
        editor.lag = Some(Lag::Conflict);
        let choice = |key, label, side: &str| Choice {
            key,
            label,
            command: Command::Run(Verb::MERGE, Some(side.to_owned())),
        };
        let choices = vec![choice('m', "keep mine", "mine"), choice('t', "take theirs", "theirs")];
        let question = format!("Edited both here and in {}: {conflicts}. Neither is lost.", file.name());
        return Ok(Effect::Choose { question, choices }.into());
    }
    let import =
        file.sources.iter().find(|source| !editor.file.sources.contains(source)).map(|(path, _)| path);
    let import =
        import.and_then(|path| path.file_name()).filter(|_| file.fingerprint == editor.file.fingerprint);
    let terms = (merged.terms > 0).then(|| counted(merged.terms as u64, "term"));
    let changes = listed(merged.definitions.iter().map(|name| format!("\"{name}\"")).collect());
    let (name, undo) = (file.name(), editor.layout.shortcut(Verb::UNDO));
    let text = match (listed(changes.into_iter().chain(terms).collect()), import, winner) {
        (_, _, Some(Winner::Mine)) if conflicts.is_some() => match names.is_empty() {
            true => format!("Kept yours, and what {name} has too."),
            false => format!("Kept yours. {undo} shows what {name} has."),
        },
        (Some(changes), _, Some(_)) => format!("Read {changes} from {name}. {undo} brings yours back."),
        (Some(changes), _, None) => format!("{name} has changed: {changes}."),
        (None, Some(import), _) => format!("{} has changed.", import.to_string_lossy()),
        (None, None, _) => format!("Read {name} again: the panes are the same."),
    };
    let warning = file.warning.clone().filter(|_| file.warning != editor.file.warning);
    // The file may declare other operators now.
    if matches!(editor.display.notation, Notation::Shaped(_)) {
        editor.display.notation = file.language.notation(editor.display.notation.plain());
    }
    (editor.file, editor.workbook) = (file, workbook);
    editor.memory.forget_panes();
    if !editor.workbook.is_unsaved() {
        editor.recovery.saved = editor.snapshot();
    }
    Ok(warning.iter().fold(Reply::saying(Tone::Plain, text), |reply, warning| {
        reply.warning(&warning.in_words(&editor.layout))
    }))
}

/// `a, b and c`
fn listed(mut items: Vec<String>) -> Option<String> {
    if items.len() > MOST_NAMES + 1 {
        let more = items.split_off(MOST_NAMES).len();
        items.push(format!("{more} more"));
    }
    let last = items.pop()?;
    Some(if items.is_empty() { last } else { format!("{} and {last}", items.join(", ")) })
}
