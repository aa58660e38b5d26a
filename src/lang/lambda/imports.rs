//! `(import "base.lam")`: the definitions of other files, as part of a text's library.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::library::{Imported, Standard};
use crate::calculus::Library;
use crate::lang::Setting;
use crate::lang::doubts::Doubts;
use crate::syntax::encoding::{self, MOST_BYTES, ReadError};
use crate::syntax::{Diagnostic, Dialect, Directives, Document, Flavour, Origin, Severity};
use crate::term::Name;

const MOST_DEPTH: usize = 32;
const MOST_FILES: usize = 1_000;

/// The library of a text with these directives.
pub fn library_of(directives: &Directives, origin: &Origin) -> Result<Standard, Diagnostic> {
    let own = origin.path.as_deref().filter(|_| !directives.files.is_empty());
    let chain = own.and_then(|path| path.canonicalize().ok()).into_iter().collect();
    Importer { chain, done: FxHashMap::default(), bytes: 0 }.library_of(directives, origin)
}

/// A text, and the library that `import` makes of its directives.
pub fn read(
    text: &str,
    setting: &Setting,
    import: impl FnOnce(&Directives) -> Result<Standard, Diagnostic>,
) -> Result<(Document, Standard), Diagnostic> {
    let dialect = Dialect {
        flavour: Flavour::Pure,
        convention: setting.of_files,
        is_known: &|name| setting.knows(name),
    };
    let mut document = dialect.parse_file(text)?;
    let library = import(&document.directives)?;
    if document.split_words.iter().any(|&name| library.defines(name)) {
        document = Dialect { is_known: &|name| setting.knows(name) || library.defines(name), ..dialect }
            .parse_file(text)?;
    }
    check_names(&mut document, &library)?;
    let convention = document.directives.convention.as_ref().map_or(setting.of_files, |&(own, _)| own);
    let system = document.directives.system.as_ref().map(|&(own, _)| own).or(setting.scope.system());
    let scope = document.definitions.all().with_library(Some(Arc::new(library.clone()))).with_system(system);
    Doubts::new(text, Flavour::Pure, convention, scope, setting).add_to(&mut document)?;
    Ok((document, library))
}

/// Checks a text's own definitions against the names that its imports leave free.
fn check_names(document: &mut Document, library: &Standard) -> Result<(), Diagnostic> {
    let Imported { names, left_free } = &*library.imported;
    for (definition, spans) in document.definitions.iter().zip(&document.outline.definitions) {
        match (left_free.contains(&definition.name), names.contains_key(&definition.name)) {
            (true, true) => return Err(defined_twice(spans.name.clone(), definition.name)),
            (true, false) => {
                let message = format!("\"{}\" stays free in an imported definition", definition.name);
                document.warnings.push(
                    Diagnostic::warning(spans.name.clone(), message).with_help("define it in that file"),
                );
            }
            (false, _) => {}
        }
    }
    Ok(())
}

fn defined_twice(span: Range<usize>, name: Name) -> Diagnostic {
    Diagnostic::error(span, format!("\"{name}\" is defined twice, once in an imported file"))
        .with_help("a letrec name must be the only one of its spelling")
}

struct Importer {
    /// The files that are being read, each of which imports the next.
    chain: Vec<PathBuf>,
    /// What each file that has been read gives to one that imports it.
    done: FxHashMap<PathBuf, Arc<Imported>>,
    bytes: usize,
}

impl Importer {
    fn library_of(&mut self, directives: &Directives, origin: &Origin) -> Result<Standard, Diagnostic> {
        let mut all = Imported::default();
        for (path, span) in &directives.files {
            let file =
                self.import(path, origin).map_err(|error| Diagnostic { span: span.clone(), ..error })?;
            for (&name, meaning) in &file.names {
                let is_recursive = all.left_free.contains(&name) || file.left_free.contains(&name);
                let hidden = all.names.insert(name, meaning.clone());
                if is_recursive && hidden.is_some_and(|hidden| !Arc::ptr_eq(&hidden, meaning)) {
                    return Err(defined_twice(span.clone(), name));
                }
            }
            all.left_free.extend(&file.left_free);
        }
        Standard::of(directives, all)
    }

    fn import(&mut self, written: &Path, origin: &Origin) -> Result<Arc<Imported>, Diagnostic> {
        let unread = |error: ReadError| {
            let problem = Diagnostic::error(0..0, format!("can't import {}: {error}", written.display()));
            match error {
                ReadError::Io(_) => problem.with_help("the path is relative to the file that imports it"),
                _ => problem,
            }
        };
        let path = origin.locate_beside(written).map_err(unread)?;
        let real = path.canonicalize().map_err(|error| unread(error.into()))?;
        if let Some(done) = self.done.get(&real) {
            return Ok(done.clone());
        }
        self.admit(&real)?;
        let text = encoding::read_text(&path).map_err(unread)?;
        self.bytes += text.len();
        if self.bytes > MOST_BYTES {
            return Err(Diagnostic::limit(0..0, "the imported files pass the limit of 64 MiB together"));
        }
        self.chain.push(real.clone());
        let imported = self.read(&text, &Origin { path: Some(path.clone()), ..origin.clone() });
        self.chain.pop();
        let imported = Arc::new(imported.map_err(|error| placed_in(error, &path, &text))?);
        self.done.insert(real, imported.clone());
        Ok(imported)
    }

    fn admit(&self, file: &Path) -> Result<(), Diagnostic> {
        if let Some(start) = self.chain.iter().position(|other| other == file) {
            let circle = self.chain[start..].iter().map(PathBuf::as_path).chain([file]);
            let names: Vec<_> =
                circle.filter_map(Path::file_name).map(|name| name.to_string_lossy()).collect();
            return Err(Diagnostic::error(0..0, format!("the imports form a cycle: {}", names.join(" → ")))
                .with_help("move the definitions that both need to a file of their own"));
        }
        if self.chain.len() > MOST_DEPTH {
            return Err(Diagnostic::limit(0..0, "the imports pass the limit of 32 levels"));
        }
        if self.done.len() + self.chain.len() > MOST_FILES {
            return Err(Diagnostic::limit(0..0, "the imports pass the limit of 1,000 files"));
        }
        Ok(())
    }

    /// A file gives its own definitions, and all that it imports.
    fn read(&mut self, text: &str, origin: &Origin) -> Result<Imported, Diagnostic> {
        let (document, library) =
            read(text, &Setting::default(), |directives| self.library_of(directives, origin))?;
        let Imported { names, left_free } = &*library.imported;
        let mut imported = Imported { names: names.clone(), left_free: left_free.clone() };
        let home = document.definitions.all().with_library(Some(Arc::new(library)));
        for (index, definition) in document.definitions.iter().enumerate() {
            let visible = home.visible_in(index);
            let stays_free = |&name: &Name| visible.resolve(name).is_none() && !home.defines(name);
            imported.left_free.extend(definition.body.free_names().into_iter().filter(stays_free));
            imported.left_free.extend(definition.block.is_recursive().then_some(definition.name));
        }
        imported.add(&home);
        Ok(imported)
    }
}

/// An imported file's error, with that file's place in its message.
fn placed_in(error: Diagnostic, path: &Path, text: &str) -> Diagnostic {
    let (line, column) = error.position(text);
    let message = format!("in {}:{line}:{column}: {}", path.display(), error.message);
    // More lines of the importing text can't complete the imported one.
    let severity = if error.severity == Severity::Limit { Severity::Limit } else { Severity::Error };
    Diagnostic { message, severity, ..error }
}
