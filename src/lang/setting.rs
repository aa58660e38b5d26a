//! What the reading of a `.lam` or δ text depends on, besides the text.

use std::sync::Arc;

use super::Language;
use super::doubts::Doubts;
use crate::calculus::{Block, Definition, Scope};
use crate::syntax::{Convention, Diagnostic, Dialect, Document, Flavour};
use crate::term::{Name, NameSet, Term};

#[derive(Clone, Default)]
pub struct Setting {
    /// For a file that has no `(read …)`.
    pub of_files: Convention,
    pub of_typing: Convention,
    /// The definitions around a text that is typed.
    pub scope: Scope,
    /// Other names that it may use: those that are bound around it, and those that it had before an edit.
    pub names: NameSet,
    /// Whether a typed term is part of a definition.
    pub is_in_definition: bool,
}

/// The language in another setting, if it has any.
pub fn adjusted(language: &Arc<dyn Language>, change: impl FnOnce(&mut Setting)) -> Arc<dyn Language> {
    let changed = language.setting().cloned().and_then(|mut setting| {
        change(&mut setting);
        language.with_setting(setting)
    });
    changed.unwrap_or_else(|| language.clone())
}

impl Setting {
    pub fn read_as(&mut self, convention: Convention) {
        (self.of_files, self.of_typing) = (convention, convention);
    }

    pub(super) fn knows(&self, name: Name) -> bool {
        self.names.contains(&name) || self.scope.defines(name)
    }

    /// That of a file which was read in this one.
    pub(super) fn of_file(&self, document: &Document) -> Self {
        let of_typing = document.directives.convention.as_ref().map_or(self.of_typing, |&(own, _)| own);
        Self { of_files: self.of_files, of_typing, ..Self::default() }
    }

    pub(super) fn parse_term(
        &self,
        flavour: Flavour,
        text: &str,
    ) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
        let document = self.parse_typed(flavour, text, |dialect| dialect.parse_term(text))?;
        Ok((document.terms[0].clone(), document.warnings))
    }

    pub(super) fn parse_definitions(
        &self,
        flavour: Flavour,
        text: &str,
        loose: Block,
        first_block: u32,
    ) -> Result<(Vec<Definition>, Vec<Diagnostic>), Diagnostic> {
        let document =
            self.parse_typed(flavour, text, |dialect| dialect.parse_entries(text, loose, first_block))?;
        Ok((document.definitions.to_vec(), document.warnings))
    }

    fn parse_typed(
        &self,
        flavour: Flavour,
        text: &str,
        parse: impl FnOnce(Dialect<'_>) -> Result<Document, Diagnostic>,
    ) -> Result<Document, Diagnostic> {
        let mut document =
            parse(Dialect { flavour, convention: self.of_typing, is_known: &|name| self.knows(name) })?;
        Doubts::new(text, flavour, self.of_typing, document.definitions.all(), self).add_to(&mut document)?;
        Ok(document)
    }
}
