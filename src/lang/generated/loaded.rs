//! A module as its texts are now, and the last version of it that had no mistake.

use std::ops::Range;
use std::path::PathBuf;
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use rustc_hash::FxHashMap;

use super::{LIMITS, Location};
use crate::calculus::Budget;
use crate::calculus::basis::fingerprint;
use crate::spec::rewriter::TooLarge;
use crate::spec::{Edits, Engine, Equation, Mistake, Source, Sources, Tree, module, plain_text};
use crate::syntax::{Diagnostic, encoding};
use crate::term::Sort;

/// Each action that has been parsed, by its text and the sort of its focus.
type Actions = FxHashMap<(String, Sort), Result<Arc<Tree>, Diagnostic>>;

/// A module that runs.
pub struct Module {
    pub engine: Engine,
    pub texts: Vec<Source>,
    /// Of those texts.
    pub fingerprint: u64,
    pub(super) actions: Mutex<Actions>,
}

pub struct Loaded {
    pub location: Location,
    pub edits: Edits,
    /// At least one. The first is the module's own.
    pub texts: Vec<Source>,
    /// The gravest one in those texts.
    pub mistake: Option<Mistake>,
    /// It is an empty one until the texts have once been right.
    pub module: Arc<Module>,
}

/// So that it stays the same module wherever it is named from.
pub fn absolute(location: Location) -> Location {
    let Location::File(path) = location else { return location };
    let folder =
        path.parent().filter(|own| !own.as_os_str().is_empty()).unwrap_or(".".as_ref()).canonicalize();
    Location::File(folder.ok().zip(path.file_name()).map_or(path.clone(), |(folder, name)| folder.join(name)))
}

impl Module {
    fn load(location: &Location, sources: &mut Sources) -> Option<Self> {
        let fail = |sources: &mut Sources, error: Diagnostic| {
            if sources.files.is_empty() {
                sources.add(location.name(), None, "");
            }
            sources.report(0, error);
        };
        let loaded = module::load(location, sources, &mut Budget::new(LIMITS));
        let specification = loaded
            .map_err(|error| fail(sources, Diagnostic::error(0..0, format!("it can't be read: {error}"))))
            .ok()??;
        let too_large =
            |TooLarge(tag)| Diagnostic::limit(0..0, format!("[{tag}] passes the limit of 65,535 subterms"));
        let engine = Engine::new(specification).map_err(|error| fail(sources, too_large(error))).ok()?;
        let hashes = sources.files.iter().map(|file| fingerprint(file.text.as_bytes()));
        let fingerprint = hashes.fold(0, |all: u64, own| all.rotate_left(1) ^ own);
        Some(Self { engine, texts: sources.files.clone(), fingerprint, actions: Mutex::default() })
    }

    /// What tells an equation from the others, also after lines have been added above it.
    pub fn hash_of(&self, Equation { place: (file, span), .. }: &Equation) -> u64 {
        fingerprint(self.texts[*file].text[span.clone()].as_bytes())
    }
}

impl Loaded {
    pub(super) fn new(location: Location, edits: Edits, last_good: Option<&Arc<Module>>) -> Self {
        let mut sources = Sources { edits: edits.clone(), may_be_new: true, ..Sources::default() };
        let empty = || {
            let module = Module::load(&Location::Text("module Empty".to_owned()), &mut Sources::default());
            Arc::new(module.expect("an empty module has no mistake"))
        };
        let module =
            Module::load(&location, &mut sources).map(Arc::new).or(last_good.cloned()).unwrap_or_else(empty);
        let mistake = sources.mistakes.into_iter().min_by_key(|mistake| mistake.is_tolerated);
        Self { location, edits, texts: sources.files, mistake, module }
    }

    /// Whether an older version of the module is in force.
    pub fn is_broken(&self) -> bool {
        self.mistake.as_ref().is_some_and(|mistake| !mistake.is_tolerated)
    }

    /// Whether it has had a mistake ever since it was opened, so that no version of it runs.
    pub fn has_never_loaded(&self) -> bool {
        self.mistake.is_some() && self.module.engine.specification.syntax.sorts.is_empty()
    }

    /// The mistake with its place.
    pub fn complaint(&self) -> Option<String> {
        let Mistake { file, diagnostic, .. } = self.mistake.as_ref()?;
        let (line, column) = diagnostic.position(&self.texts[*file].text);
        Some(format!("{}:{line}:{column}: {}", self.texts[*file].title(), diagnostic.sentence()))
    }

    /// The files to watch. A file that is missing, as an import may be, shows as a change of its folder.
    pub fn paths(&self) -> impl Iterator<Item = PathBuf> {
        let own = self.texts.iter().filter_map(|text| text.path.clone());
        let folder =
            self.texts[0].path.as_deref().and_then(|path| path.parent()).filter(|_| self.is_broken());
        own.chain(folder.map(PathBuf::from))
    }

    /// Whether reading it again might give something else.
    pub fn may_be_behind(&self) -> bool {
        let differs = |text: &Source| {
            text.path.as_deref().is_some_and(|path| {
                encoding::read_text(path).is_ok_and(|now| plain_text(&now) != *text.stored)
            })
        };
        self.is_broken() || self.texts.iter().any(differs)
    }

    /// The first text that is new, or is stored otherwise than it was.
    pub fn changed_since(&self, old: &Self) -> Option<&Source> {
        self.texts
            .iter()
            .find(|text| old.texts.iter().all(|own| (&own.name, &own.stored) != (&text.name, &text.stored)))
    }

    /// The text and the span of the equation with this hash.
    pub fn place_of(&self, equation: u64) -> Option<(usize, Range<usize>)> {
        let mut equations = self.module.engine.specification.equations.iter().filter(|_| !self.is_broken());
        equations.find(|own| self.module.hash_of(own) == equation).map(|own| own.place.clone())
    }
}

/// The modules that buttons and saved steps name. An action is plain data, and finds its module here.
fn shared() -> MutexGuard<'static, FxHashMap<Location, Arc<Loaded>>> {
    static SHARED: LazyLock<Mutex<FxHashMap<Location, Arc<Loaded>>>> = LazyLock::new(Mutex::default);
    SHARED.lock().unwrap_or_else(PoisonError::into_inner)
}

pub fn shared_module(location: &Location) -> Arc<Loaded> {
    let known = shared().get(location).cloned();
    known.unwrap_or_else(|| {
        let loaded = Arc::new(Loaded::new(location.clone(), Edits::new(), None));
        shared().entry(location.clone()).or_insert(loaded).clone()
    })
}

/// Reads a shared module again. Gives it, and the name of the file that has changed, if one has.
pub fn refresh_module(location: &Location) -> Option<(Arc<Loaded>, String)> {
    let old = Some(shared_module(location)).filter(|old| old.may_be_behind())?;
    let new = Arc::new(Loaded::new(location.clone(), Edits::new(), Some(&old.module)));
    let name = new.changed_since(&old)?.title().to_owned();
    shared().insert(location.clone(), new.clone());
    Some((new, name))
}
