//! Adding the definitions of a file, or of a part of the library.

use std::path::Path;

use super::defining::set_definitions;
use super::files::read;
use crate::calculus::{Block, Budget, Definition, Definitions, Halt, Scope};
use crate::editor::file::disk::user_path;
use crate::editor::workbook::renumber;
use crate::editor::{Editor, Outcome, Question, Refusal, Verb};
use crate::lang;
use crate::lang::lambda::Module;
use crate::lang::words::counted;
use crate::lang::{Language, carried_over};

pub fn import(editor: &mut Editor, typed: Option<&str>) -> Outcome {
    let Some(typed) = typed.map(str::trim) else {
        return Question::new(Verb::IMPORT, "Import definitions from", "a part of the library, or a file")
            .ask();
    };
    if let Some(module) = Module::named(typed) {
        if !editor.features().library {
            return Err(Refusal::new("The library is for .lam files."));
        }
        let in_one_block = |old: &Definition| Definition { block: Block::Let(0), ..old.clone() };
        return add_first(
            editor,
            typed,
            &Definitions::new(module.definitions().iter().map(in_one_block).collect()),
        );
    }
    let (path, language, own) =
        (user_path(typed), editor.file.language.clone(), editor.workbook.definitions.all());
    editor.in_background(
        "Importing",
        move |budget| definitions_in(&path, &*language, &own, budget),
        |editor, read| read.and_then(|(source, definitions)| add_first(editor, &source, &definitions)),
    )
}

/// Imports go first, so that the user's own definitions can use them and keep their names.
fn add_first(editor: &mut Editor, source: &str, definitions: &Definitions) -> Outcome {
    let pane = &editor.workbook.definitions;
    let own = pane.list.all();
    let is_there =
        |new: &Definition| own.resolve(new.name).is_some_and(|index| own.get(index).body.alpha_eq(&new.body));
    if definitions.iter().all(is_there) {
        return Err(Refusal::new(format!("{source} has no definition that isn't here already.")));
    }
    // One that is here already is still needed if an imported one uses it.
    let is_needed = |new: &&Definition| {
        !is_there(new) || definitions.all().users(new.name).next().is_some() && !new.block.is_recursive()
    };
    let mut list: Vec<Definition> = definitions.iter().filter(is_needed).cloned().collect();
    renumber(&mut list, pane.new_block_number());
    let hidden = list.iter().find(|new| own.resolve(new.name).is_some() && !is_there(new));
    let note = hidden.map(|new| format!(" Your own \"{}\" stays in force.", new.name)).unwrap_or_default();
    let report = format!("Imported {} from {source}.{note}", counted(list.len() as u64, "definition"));
    let focus = pane.cursor.position().map(|(index, place)| (index + list.len(), place));
    list.extend(pane.list.iter().cloned());
    set_definitions(editor, list, focus, report)
}

/// What to call the source, and its definitions, with those that they take from the library.
fn definitions_in(
    path: &Path,
    own: &dyn Language,
    to: &Scope,
    budget: &mut Budget,
) -> Result<(String, Definitions), Refusal> {
    let (file, program) = read(path, &*lang::of_path(path), None)?;
    if file.fingerprint.is_none() {
        return Err(Refusal::new(format!("There is no file {}.", path.display())));
    }
    if file.language.name() != own.name() {
        let (name, other) = (file.name(), file.language.name());
        return Err(Refusal::new(format!("{name} is in {other}, and this file is in {}.", own.name())));
    }
    let from = program.scope();
    let carried =
        |old: &Definition| Ok(Definition { body: carried_over(&old.body, &from, to, budget)?, ..*old });
    let definitions: Vec<Definition> =
        program.document.definitions.iter().map(carried).collect::<Result<_, Halt>>()?;
    let named = from.library_names();
    let mut taken = from.taken_from_library(definitions.iter().map(|definition| &definition.body));
    taken.retain(|taken| own.features().library && named.contains(&taken.name));
    Ok((file.name(), Definitions::new([taken, definitions].concat())))
}
