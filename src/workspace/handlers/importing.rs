//! Adding the definitions of a file, or of a part of the library.

use super::defining::renumber;
use crate::calculus::{Block, Budget, Definition, Definitions, Halt};
use crate::lang::Language;
use crate::lang::lambda::{Module, carried_over};
use crate::workspace::explain::counted;
use crate::workspace::{Outcome, Question, Refusal, Verb, Workspace};

impl Workspace {
    /// Imports go first, so that the user's own definitions can use them and keep their names.
    pub(super) fn import(&mut self, typed: Option<&str>) -> Outcome {
        let Some(typed) = typed.map(str::trim) else {
            return Question::new(
                Verb::Import,
                "Import definitions from",
                "a part of the library, or a file",
            )
            .ask();
        };
        let (source, definitions) = self.definitions_in(typed)?;
        let pane = &self.work.definitions;
        let own = pane.list.all();
        let is_there = |new: &Definition| {
            own.resolve(new.name).is_some_and(|index| own.get(index).body.alpha_eq(&new.body))
        };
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
        let note =
            hidden.map(|new| format!(" Your own \"{}\" stays in force.", new.name)).unwrap_or_default();
        let report = format!("Imported {} from {source}.{note}", counted(list.len() as u64, "definition"));
        let focus = pane.cursor.position().map(|(index, place)| (index + list.len(), place));
        list.extend(pane.list.iter().cloned());
        self.set_definitions(list, focus, report)
    }

    /// What to call the source, and its definitions, with those that they take from the library.
    fn definitions_in(&self, typed: &str) -> Result<(String, Definitions), Refusal> {
        let own = self.file.language();
        if let Some(module) = Module::named(typed).filter(|_| own == Language::Lambda) {
            let in_one_block = |old: &Definition| Definition { block: Block::Let(0), ..old.clone() };
            return Ok((
                typed.to_owned(),
                Definitions::new(module.definitions().iter().map(in_one_block).collect()),
            ));
        }
        if Module::named(typed).is_some() {
            return Err(Refusal::new("The library is for .lam files."));
        }
        let (file, program) = self.read_existing(typed)?;
        if file.language() != own {
            let other = file.language().name();
            return Err(Refusal::new(format!(
                "{} is in {other}, and this file is in {}.",
                file.name(),
                own.name()
            )));
        }
        let (from, to, mut budget) = (program.scope(), self.work.definitions.all(), Budget::new(self.limits));
        let carried = |old: &Definition| {
            Ok(Definition { body: carried_over(&old.body, &from, &to, &mut budget)?, ..*old })
        };
        let definitions: Vec<Definition> =
            program.document.definitions.iter().map(carried).collect::<Result<_, Halt>>()?;
        let named = from.library_names();
        let mut taken = from.taken_from_library(definitions.iter().map(|definition| &definition.body));
        taken.retain(|taken| own == Language::Lambda && named.contains(&taken.name));
        Ok((file.name(), Definitions::new([taken, definitions].concat())))
    }
}
