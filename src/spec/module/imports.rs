//! Finds and reads a module and all that it imports.

use std::ops::Range;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use super::text::{self, ModuleText};
use super::{BUILT_IN, refusals};
use crate::spec::Sources;
use crate::syntax::encoding::ReadError;
use crate::syntax::{Diagnostic, Severity, suggestion};

const MOST_MODULES: usize = 1_000;
const MOST_DEPTH: usize = 100;

pub struct Module {
    pub name: String,
    pub text: ModuleText,
    /// The file of its declarations.
    pub file: usize,
    /// Where its equations are: each a file and a span.
    pub equations: Vec<(usize, Range<usize>)>,
    /// The positions of all the modules that it imports, directly or not, in ascending order.
    pub imported: Vec<usize>,
}

/// Where a module's text is.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum Location {
    /// An `.asfsdf` or an `.sdf` file.
    File(PathBuf),
    BuiltIn(&'static str),
    /// A text with no file, which can import only its own modules and the built-in ones.
    Text(String),
}

impl Location {
    /// `name` is a path, with or without its extension, or the name of a built-in module.
    pub fn of(name: &Path) -> Option<Self> {
        let with =
            |extension: &str| PathBuf::from_iter([[name.as_os_str(), extension.as_ref()].join(".".as_ref())]);
        let paths =
            match name.extension().and_then(|extension| extension.to_str()).map(str::to_lowercase).as_deref()
            {
                Some("asf") => vec![name.with_extension("sdf")],
                Some("asfsdf" | "sdf") => return Some(Self::File(name.to_owned())),
                _ => vec![with("asfsdf"), with("sdf")],
            };
        paths
            .into_iter()
            .find(|path| path.exists())
            .map(Self::File)
            .or_else(|| Self::built_in(name.to_str()?))
    }

    pub fn built_in(name: &str) -> Option<Self> {
        BUILT_IN.iter().find(|(own, _)| *own == name).map(|(own, _)| Self::BuiltIn(own))
    }

    pub fn name(&self) -> String {
        match self {
            Self::File(path) => path.file_stem().unwrap_or(path.as_os_str()).to_string_lossy().into_owned(),
            Self::BuiltIn(name) => (*name).to_owned(),
            Self::Text(_) => "Main".to_owned(),
        }
    }
}

/// Gives the modules, each after those that it imports. If a text has a mistake, `sources` has that.
pub fn read_all(top: &Location, sources: &mut Sources) -> Result<Vec<Module>, ReadError> {
    let mut reader = Reader {
        sources,
        waiting: FxHashMap::default(),
        done: FxHashMap::default(),
        chain: Vec::new(),
        modules: Vec::new(),
    };
    if let Some(name) = reader.open(top)? {
        reader.visit(top, name);
    }
    Ok(reader.modules)
}

struct Reader<'a> {
    sources: &'a mut Sources,
    /// For each text that has been opened, its main module, and the modules that have not been visited.
    waiting: FxHashMap<Location, (Option<String>, Vec<Module>)>,
    done: FxHashMap<(Location, String), usize>,
    /// The modules that are being visited, each of which imports the next.
    chain: Vec<(Location, String)>,
    modules: Vec<Module>,
}

impl Reader<'_> {
    /// Reads a text, once. Gives the name of its main module, unless it has a mistake.
    fn open(&mut self, location: &Location) -> Result<Option<String>, ReadError> {
        if let Some((main, _)) = self.waiting.get(location) {
            return Ok(main.clone());
        }
        let file = match location {
            Location::File(path) => self.sources.read(path)?,
            Location::Text(text) => self.sources.add("<module>".to_owned(), None, text),
            Location::BuiltIn(name) => {
                let (_, text) = BUILT_IN.iter().find(|(own, _)| own == name).expect("it was found there");
                self.sources.add(format!("<built-in {name}>"), None, text)
            }
        };
        let module = |text: ModuleText| Module {
            name: text.name.as_ref().map_or_else(|| location.name(), |(name, _)| name.clone()),
            equations: text.equations.iter().map(|span| (file, span.clone())).collect(),
            text,
            file,
            imported: Vec::new(),
        };
        let mut modules: Vec<Module> = self.texts_in(file).into_iter().map(module).collect();
        let is_imported =
            |name: &str| modules.iter().flat_map(|own| &own.text.imports).any(|(own, _)| own == name);
        let main = (modules.iter().position(|module| module.name == location.name()))
            .or_else(|| modules.iter().rposition(|module| !is_imported(&module.name)))
            .or(modules.len().checked_sub(1));
        if let (Location::File(path), Some(main)) = (location, main) {
            modules[main].equations.extend(self.equations_beside(path)?);
        }
        let main = main.map(|main| modules[main].name.clone());
        self.waiting.insert(location.clone(), (main.clone(), modules));
        Ok(main)
    }

    fn texts_in(&mut self, file: usize) -> Vec<ModuleText> {
        let empty =
            || Diagnostic::error(0..0, "this file has no module").with_help("start with \"module Name\"");
        let texts = text::read(&self.sources.files[file].text).and_then(|texts| {
            let names: Vec<_> = texts.iter().take(MOST_MODULES + 1).flat_map(|text| &text.name).collect();
            let twice = names
                .iter()
                .enumerate()
                .find(|&(index, (name, _))| names[..index].iter().any(|(own, _)| own == name));
            match twice {
                Some((_, (name, span))) => {
                    Err(Diagnostic::error(span.clone(), format!("there is already a module {name}")))
                }
                None if texts.len() > MOST_MODULES => {
                    Err(Diagnostic::limit(0..0, "the file passes the limit of 1,000 modules"))
                }
                None if texts.is_empty() => Err(empty()),
                None => Ok(texts),
            }
        });
        texts.map_err(|error| self.sources.report(file, error)).unwrap_or_else(|()| Vec::new())
    }

    /// Those of `M.asf`, if `path` is `M.sdf`. The word `equations` may be left out there.
    fn equations_beside(&mut self, path: &Path) -> Result<Option<(usize, Range<usize>)>, ReadError> {
        let other = path.with_extension("asf");
        if path.extension().is_none_or(|extension| extension != "sdf") || !other.exists() {
            return Ok(None);
        }
        let file = self.sources.read(&other)?;
        let whole = &self.sources.files[file].text;
        let headed = text::read(whole).ok().and_then(|texts| texts.into_iter().next()?.equations);
        Ok(Some((file, headed.unwrap_or(0..whole.len()))))
    }

    fn visit(&mut self, location: &Location, name: String) -> usize {
        let (_, waiting) =
            self.waiting.get_mut(location).expect("a text is opened before its modules are visited");
        let mut module =
            waiting.remove(waiting.iter().position(|own| own.name == name).expect("it is visited once"));
        self.chain.push((location.clone(), name));
        for (name, span) in &module.text.imports {
            match self.import(location, name, span.clone()) {
                Ok(Some(index)) => {
                    module.imported.extend(self.modules[index].imported.iter().copied().chain([index]))
                }
                Ok(None) => {}
                Err(error) => self.sources.report(module.file, error),
            }
            module.imported.sort_unstable();
            module.imported.dedup();
        }
        self.done.insert(self.chain.pop().expect("it was pushed above"), self.modules.len());
        self.modules.push(module);
        self.modules.len() - 1
    }

    /// `None` if that module's own text has a mistake.
    fn import(
        &mut self,
        from: &Location,
        name: &str,
        span: Range<usize>,
    ) -> Result<Option<usize>, Diagnostic> {
        if name == "Lisp" {
            return Err(refusals::lisp(span));
        }
        let here = (from.clone(), name.to_owned());
        let is_here = self.done.contains_key(&here)
            || self.chain.contains(&here)
            || self.waiting[from].1.iter().any(|own| own.name == name);
        let key = if is_here {
            here
        } else {
            let location = locate(from, name).ok_or_else(|| missing(from, name, span.clone()))?;
            let unread = |error: ReadError| {
                let severity = if matches!(error, ReadError::TooLarge | ReadError::TooMany) {
                    Severity::Limit
                } else {
                    Severity::Error
                };
                Diagnostic {
                    severity,
                    ..Diagnostic::error(span.clone(), format!("can't read the module {name}: {error}"))
                }
            };
            let Some(main) = self.open(&location).map_err(unread)? else { return Ok(None) };
            (location, main)
        };
        if let Some(start) = self.chain.iter().position(|other| *other == key) {
            let names: Vec<&str> =
                self.chain[start..].iter().chain([&key]).map(|(_, name)| &name[..]).collect();
            return Err(Diagnostic::error(span, format!("the imports form a cycle: {}", names.join(" → ")))
                .with_help("move what both need to a module of its own"));
        }
        if self.chain.len() > MOST_DEPTH || self.modules.len() > MOST_MODULES {
            return Err(Diagnostic::limit(
                span,
                "the imports pass the limit of 1,000 modules, or of 100 levels",
            ));
        }
        Ok(Some(self.done.get(&key).copied().unwrap_or_else(|| self.visit(&key.0, key.1))))
    }
}

fn locate(from: &Location, name: &str) -> Option<Location> {
    let Location::File(importer) = from else { return Location::built_in(name) };
    let mut paths =
        ["asfsdf", "sdf"].into_iter().map(|extension| importer.with_file_name(format!("{name}.{extension}")));
    paths.find(|path| path.exists()).map(Location::File).or_else(|| Location::built_in(name))
}

fn missing(from: &Location, name: &str, span: Range<usize>) -> Diagnostic {
    let folder =
        if let Location::File(path) = from { std::fs::read_dir(path.with_file_name(".")).ok() } else { None };
    let paths = folder.into_iter().flatten().flatten().map(|entry| entry.path());
    let beside = paths.filter(|path| path.extension().is_some_and(|own| own == "sdf" || own == "asfsdf"));
    let known = beside
        .map(|path| Location::File(path).name())
        .chain(BUILT_IN.iter().map(|(name, _)| (*name).to_owned()));
    let help = suggestion(name, known).map_or_else(
        || format!("put {name}.asfsdf, or {name}.sdf and {name}.asf, beside this file"),
        |near| format!("did you mean {near}?"),
    );
    Diagnostic::error(span, format!("there is no module {name}")).with_help(help)
}
