//! lci: aliases, operators, numbers and lists over the pure calculus. `docs/lci.md` describes it.

mod aliases;
mod display;
mod evaluate;
mod group;
mod interpreter;
mod names;
mod operators;
mod order;
mod parse;
mod screen;
mod system;
#[cfg(test)]
mod tests;
mod written;

use std::sync::LazyLock;
use std::time::Duration;

use interpreter::Interpreter;
use operators::Operators;

use super::{Content, DefinitionStyle, Features, Hints, Language, Program, Role, SaveError, Written};
use crate::calculus::{Block, Budget, Definition, Definitions, Halt};
use crate::syntax::{Comments, Diagnostic, Notation, Origin};
use crate::term::{Name, Term};

pub struct Lci {
    /// Those that the file has declared.
    operators: &'static Operators,
}

impl Default for Lci {
    fn default() -> Self {
        static NONE: LazyLock<Operators> = LazyLock::new(Operators::default);
        Self { operators: &NONE }
    }
}

impl Language for Lci {
    fn name(&self) -> &'static str {
        "lci"
    }

    fn features(&self) -> Features {
        Features { definitions: DefinitionStyle::Recursive, ..Features::default() }
    }

    fn hints(&self) -> Hints {
        Hints { definition: "Name = term", prompt: system::HELP, ..Hints::USUAL }
    }

    fn read(&self, text: &str, origin: &Origin) -> Result<Program, Diagnostic> {
        screen::parse_file(text, origin)
    }

    fn write(&self, content: &Content, original: &str, _: &mut Budget) -> Result<Written, SaveError> {
        let Content { definitions, origin, .. } = content;
        let text = screen::rewrite((original, origin), definitions, &content.terms(), self.operators)?;
        Ok(Written { warning: self.read(&text, origin)?.document.warning_in_words(&text), text })
    }

    fn is_evident_in(&self, text: &str) -> bool {
        let has_query = text.lines().any(|line| line.starts_with("? "));
        parse::parse_commands(text)
            .is_ok_and(|commands| has_query || commands.iter().any(|command| command.alias.is_some()))
    }

    fn parse_term(&self, text: &str) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
        Ok((screen::parse_term(text, self.operators)?, Vec::new()))
    }

    fn parse_name(&self, text: &str, role: Role) -> Result<Name, &'static str> {
        let fits = |&name: &Name| role == Role::Any || names::is_variable(name) == (role == Role::Binder);
        parse::parse_name(text)
            .filter(fits)
            .ok_or("a variable starts with a small letter, and an alias with a capital")
    }

    fn parse_definitions(
        &self,
        text: &str,
        _: Block,
        _: u32,
    ) -> Result<(Vec<Definition>, Vec<Diagnostic>), Diagnostic> {
        Ok((screen::parse_entries(text, self.operators)?, Vec::new()))
    }

    fn definitions_text(&self, definitions: &[Definition], _: Notation) -> String {
        let lines =
            definitions.iter().map(|definition| screen::definition_text(definition, self.operators, "\n"));
        lines.collect::<Vec<_>>().join("\n")
    }

    fn notation(&self, _: Notation) -> Notation {
        Notation::Shaped(self.operators)
    }

    fn comments(&self) -> Comments {
        parse::COMMENTS
    }

    fn without_recursion(
        &self,
        definitions: &Definitions,
        budget: &mut Budget,
    ) -> Result<Vec<Definition>, Halt> {
        Ok(aliases::without_recursion(definitions, budget)?.0)
    }

    fn interpreter(&self, time: Option<Duration>) -> Option<Box<dyn super::interpreter::Interpreter>> {
        let mut interpreter = Interpreter::with_prelude();
        interpreter.time_limit = time;
        Some(Box::new(interpreter))
    }
}
