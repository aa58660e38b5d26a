//! What only `.lam` has: a library to import from, literals, and the numeral systems that those stand in.

pub mod conjecture;
mod imports;
pub mod laws;
mod library;
pub mod reading;
pub mod survey;
mod system;
#[cfg(test)]
mod tests;
pub mod verdict_text;

pub use library::{MODULES, Module, Standard, carried_over};
pub use system::{MOST_NODES, Operation, System};

use std::sync::Arc;

use super::proof::Line;
use super::{Content, Features, Language, Program, Role, SaveError, Written};
use crate::calculus::{Block, Budget, Definition, Library};
use crate::syntax::{Diagnostic, Directives, Document, Flavour, Origin, rewrite};
use crate::term::{Name, Term};

pub struct Lambda;

impl Language for Lambda {
    fn name(&self) -> &'static str {
        "lambda"
    }

    fn extension(&self) -> &'static str {
        "lam"
    }

    fn features(&self) -> Features {
        Features { library: true, derivations: true, ..Features::default() }
    }

    fn read(&self, text: &str, origin: &Origin) -> Result<Program, Diagnostic> {
        let mut document = Flavour::Pure.parse_file(text)?;
        let library = imports::library_of(&document.directives, origin)?;
        imports::check_names(&mut document, &library)?;
        program_of(document, library, origin)
    }

    fn read_alone(&self, text: &str, origin: &Origin) -> Result<Program, Diagnostic> {
        let mut document = Flavour::Pure.parse_file(text)?;
        document.directives.files.clear();
        let library = imports::library_of(&document.directives, origin)?;
        program_of(document, library, origin)
    }

    fn write(&self, content: &Content, original: &str, _: &mut Budget) -> Result<Written, SaveError> {
        let Content { definitions, notation, .. } = content;
        Ok(rewrite(
            (original, Flavour::Pure),
            content.opened.as_deref(),
            definitions,
            &content.terms(),
            *notation,
            |plain| plain,
        )?
        .into())
    }

    fn is_evident_in(&self, text: &str) -> bool {
        Flavour::Pure
            .parse_file(text)
            .is_ok_and(|read| !read.definitions.is_empty() || !read.terms.is_empty())
    }

    fn parse_term(&self, text: &str) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
        Flavour::Pure.parse_term(text)
    }

    fn parse_name(&self, text: &str, _: Role) -> Result<Name, &'static str> {
        Flavour::Pure.parse_name(text).ok_or("a name has letters, digits, _, primes and inner hyphens")
    }

    fn parse_definitions(
        &self,
        text: &str,
        loose: Block,
        first_block: u32,
    ) -> Result<Vec<Definition>, Diagnostic> {
        Ok(Flavour::Pure.parse_entries(text, loose, first_block)?.definitions.to_vec())
    }

    fn library(
        &self,
        directives: &Directives,
        origin: &Origin,
    ) -> Result<Option<Arc<dyn Library>>, Diagnostic> {
        Ok(Some(Arc::new(imports::library_of(directives, origin)?)))
    }
}

fn program_of(document: Document, library: Standard, origin: &Origin) -> Result<Program, Diagnostic> {
    let mut program = Program { library: Some(Arc::new(library)), ..Program::new(Lambda, document) };
    let mut systems = Vec::from_iter(program.document.directives.system.clone());
    for position in (0..program.document.terms.len()).filter(|_| !program.document.annotations.is_empty()) {
        let Some(annotation) = program.document.annotations.get(&position) else { continue };
        systems.extend(annotation.system.clone());
        let lines = annotation.steps.iter().map(|(text, spans)| Line::read(text, spans, origin));
        let lines: Vec<Line> = lines.collect::<Result<_, _>>()?;
        program.lines.extend((!lines.is_empty()).then_some((position, lines)));
    }
    // No error, since a system's definitions may be removed on screen, and what is saved must open.
    for (prefix, span) in systems {
        if let Err(error) = System::named(prefix.as_str(), &program.scope()) {
            let warning = Diagnostic { help: error.help, ..Diagnostic::warning(span, error.message) };
            program.document.warnings.push(warning);
        }
    }
    Ok(program)
}
