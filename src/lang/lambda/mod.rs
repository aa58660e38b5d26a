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

use std::cell::LazyCell;
use std::sync::Arc;

use super::Setting;
use crate::syntax::patch::Patch;

use super::proof::Line;
use super::{Content, Features, Language, Program, Role, SaveError, Written};
use crate::calculus::{Block, Budget, Definition, Library};
use crate::syntax::{
    Comments, Convention, Diagnostic, Dialect, Directives, Document, Flavour, Origin, rewrite,
};
use crate::term::{Name, Term};

#[derive(Default)]
pub struct Lambda(Setting);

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

    fn setting(&self) -> Option<&Setting> {
        Some(&self.0)
    }

    fn with_setting(&self, setting: Setting) -> Option<Arc<dyn Language>> {
        Some(Arc::new(Self(setting)))
    }

    fn read(&self, text: &str, origin: &Origin) -> Result<Program, Diagnostic> {
        let (document, library) =
            imports::read(text, &self.0, |directives| imports::library_of(directives, origin))?;
        program_of(document, library, origin, &self.0)
    }

    fn read_alone(&self, text: &str, origin: &Origin) -> Result<Program, Diagnostic> {
        let without_files =
            |all: &Directives| imports::library_of(&Directives { files: Vec::new(), ..all.clone() }, origin);
        let (document, library) = imports::read(text, &self.0, without_files)?;
        program_of(document, library, origin, &self.0)
    }

    fn write(&self, content: &Content, original: &str, _: &mut Budget) -> Result<Written, SaveError> {
        let Content { definitions, notation, opened, origin, .. } = content;
        // Only a text with a name that could be taken apart needs its imports.
        let imported = LazyCell::new(|| {
            self.read(original, origin)
                .map(|program| program.scope().without_definitions())
                .unwrap_or_default()
        });
        let convention = self.0.of_files;
        let dialect = Dialect {
            flavour: Flavour::Pure,
            convention,
            is_known: &|name| self.0.knows(name) || imported.defines(name),
        };
        let mut text = rewrite(
            (original, dialect),
            opened.as_deref(),
            definitions,
            &content.terms(),
            *notation,
            |plain| plain,
        )?;
        // Whoever opens it next need not know the option.
        if convention != Convention::Names && dialect.parse_file(&text)?.directives.convention.is_none() {
            let line = format!("(read {convention}){}", Patch::new(&text, Comments::LAM).line_end());
            text.insert_str(text.len() - text.trim_start_matches('\u{feff}').len(), &line);
        }
        Ok(text.into())
    }

    fn is_evident_in(&self, text: &str) -> bool {
        Flavour::Pure
            .parse_file(text)
            .is_ok_and(|read| !read.definitions.is_empty() || !read.terms.is_empty())
    }

    fn parse_term(&self, text: &str) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
        self.0.parse_term(Flavour::Pure, text)
    }

    fn parse_name(&self, text: &str, role: Role) -> Result<Name, &'static str> {
        Flavour::Pure
            .parse_name(text, role != Role::Any)
            .ok_or("a name has letters, digits, _, primes and inner hyphens")
    }

    fn parse_definitions(
        &self,
        text: &str,
        loose: Block,
        first_block: u32,
    ) -> Result<(Vec<Definition>, Vec<Diagnostic>), Diagnostic> {
        self.0.parse_definitions(Flavour::Pure, text, loose, first_block)
    }

    fn library(
        &self,
        directives: &Directives,
        origin: &Origin,
    ) -> Result<Option<Arc<dyn Library>>, Diagnostic> {
        Ok(Some(Arc::new(imports::library_of(directives, origin)?)))
    }
}

fn program_of(
    document: Document,
    library: Standard,
    origin: &Origin,
    setting: &Setting,
) -> Result<Program, Diagnostic> {
    let mut program = Program {
        library: Some(Arc::new(library)),
        ..Program::new(Lambda(setting.of_file(&document)), document)
    };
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
