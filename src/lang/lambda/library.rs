//! The files of `library/`, and what a text's imported names and literals mean.

use std::sync::{Arc, OnceLock};

use super::System;
use crate::calculus::expand::expand;
use crate::calculus::substitute::substitute_sparingly;
use crate::calculus::{Budget, Definitions, Halt, Library, Limits, Scope};
use crate::syntax::{Diagnostic, Directives, Flavour, suggestion};
use crate::term::{Name, NameMap, NameSet, Term};

pub struct Module {
    pub name: &'static str,
    /// That of its numeral system, if it is one.
    pub prefix: Option<&'static str>,
    pub summary: &'static str,
    text: &'static str,
    definitions: OnceLock<Definitions>,
}

macro_rules! modules {
    ($($name:literal $prefix:expr, $summary:literal)*) => {
        pub static MODULES: [Module; [$($name),*].len()] = [$(Module {
            name: $name,
            prefix: $prefix,
            summary: $summary,
            text: include_str!(concat!("../../../library/", $name, ".lam")),
            definitions: OnceLock::new(),
        },)*];
    };
}

modules! {
    "combinators"  None,               "I, K, S, B, C, W, omega, Omega"
    "booleans"     None,               "true, false, if, not, and, or, xor"
    "pairs"        None,               "pair, first, second, swap"
    "lists"        None,               "nil, cons, is-nil, head, tail, fold, map, filter, append, reverse"
    "fixed-points" None,               "Y, Z, Theta"
    "church"       Some("church"),     "Numerals that iterate"
    "scott"        Some("scott"),      "Numerals that tell their predecessor"
    "parigot"      Some("parigot"),    "Numerals that do both"
    "barendregt"   Some("barendregt"), "Numerals as nested pairs"
    "wadsworth"    Some("w"),          "Numerals that ignore their arguments"
    "binary"       Some("binary"),     "Numerals as lists of bits"
}

impl Module {
    pub fn named(name: &str) -> Option<&'static Self> {
        MODULES.iter().find(|module| module.name == name)
    }

    /// Whether the module is where the name comes from. It is quick for a name that it lacks.
    pub fn offers(&self, name: Name) -> bool {
        self.text.contains(&format!("({name}:")) && self.definitions().all().resolve(name).is_some()
    }

    /// Its own, after those of other modules that they use.
    pub fn definitions(&self) -> &Definitions {
        self.definitions.get_or_init(|| {
            let own = Flavour::Pure.parse_file(self.text).expect("the tests read the whole library");
            let imported = own.directives.imports.iter().filter_map(|(name, _)| Self::named(name.as_str()));
            let all = imported.flat_map(|module| module.definitions().iter()).chain(own.definitions.iter());
            let all = Definitions::new(all.cloned().collect());
            let first_own = all.len() - own.definitions.len();
            let used = all.used_by(own.definitions.iter().map(|definition| &definition.body));
            let kept = (0..all.len()).filter(|index| *index >= first_own || used.contains(index));
            Definitions::new(kept.map(|index| all[index].clone()).collect())
        })
    }
}

/// The library of one `.lam` text.
#[derive(Clone)]
pub struct Standard {
    pub(super) imported: Arc<Imported>,
    /// That of literals. They have none while a system's own definitions are expanded.
    system: Option<Name>,
}

#[derive(Default)]
pub(super) struct Imported {
    pub names: NameMap<Arc<Meaning>>,
    /// The names that stay free in those meanings.
    pub left_free: NameSet,
}

/// An imported name's body, with nothing but `letrec` names left to expand. It is worked out when it is first used.
pub(super) struct Meaning {
    /// The scope at the end of the text that defines the name.
    home: Scope,
    body: OnceLock<Option<Term>>,
}

impl Imported {
    /// Adds every name that the scope's own definitions give.
    pub fn add(&mut self, home: &Scope) {
        for index in home.indices() {
            let meaning = Meaning { home: home.clone(), body: OnceLock::new() };
            self.names.insert(home.get(index).name, Arc::new(meaning));
        }
    }
}

impl Meaning {
    fn of(&self, name: Name) -> Option<Term> {
        let expanded = || expand(&Term::variable(name), &self.home, &mut Budget::new(Limits::default())).ok();
        self.body.get_or_init(expanded).clone()
    }
}

impl Standard {
    /// `files` has what the directives' files define, which hides the modules' names.
    pub(super) fn of(directives: &Directives, files: Imported) -> Result<Self, Diagnostic> {
        let module = |(name, span): &(Name, std::ops::Range<usize>)| {
            Module::named(name.as_str()).ok_or_else(|| {
                let names = MODULES.each_ref().map(|module| module.name);
                let help = suggestion(name.as_str(), names).map_or_else(
                    || format!("it has {}", names.join(", ")),
                    |near| format!("did you mean {near}?"),
                );
                Diagnostic::error(span.clone(), format!("the library has no \"{name}\"")).with_help(help)
            })
        };
        let mut modules: Vec<&Module> = directives.imports.iter().map(module).collect::<Result<_, _>>()?;
        modules.sort_by_key(|module| module.name);
        modules.dedup_by_key(|module| module.name);
        let system = directives.system.as_ref().map_or_else(|| Name::new("church"), |&(prefix, _)| prefix);
        let mut imported = Imported { left_free: files.left_free, ..Self::of_modules(modules) };
        imported.names.extend(files.names);
        Ok(Self { imported: Arc::new(imported), system: Some(system) })
    }

    fn of_modules<'a>(modules: impl IntoIterator<Item = &'a Module>) -> Imported {
        let mut imported = Imported::default();
        modules.into_iter().for_each(|module| imported.add(&module.definitions().all()));
        imported
    }

    /// These modules, under all that `scope` has from its own library.
    pub(super) fn importing<'a>(
        modules: impl IntoIterator<Item = &'a Module>,
        system: Name,
        scope: &Scope,
    ) -> Arc<dyn Library> {
        let (mut imported, home) = (Self::of_modules(modules), scope.without_definitions());
        for name in scope.library_names() {
            imported.names.insert(name, Arc::new(Meaning { home: home.clone(), body: OnceLock::new() }));
            imported.left_free.extend(scope.library_leaves_free(name).then_some(name));
        }
        Arc::new(Self { imported: Arc::new(imported), system: Some(system) })
    }

    fn is_literal(&self, name: Name) -> bool {
        self.system.is_some() && is_digits(name)
    }
}

fn is_digits(name: Name) -> bool {
    name.as_str().bytes().all(|byte| byte.is_ascii_digit())
}

/// The term as it must be written in `to` to mean what it does in `from`: in another system, with its literals opened.
pub fn carried_over(term: &Term, from: &Scope, to: &Scope, budget: &mut Budget) -> Result<Term, Halt> {
    let is_literal =
        |&name: &Name| from.system() != to.system() && is_digits(name) && from.leaves_to_library(name);
    term.free_names().into_iter().filter(is_literal).try_fold(term.clone(), |term, name| {
        substitute_sparingly(&term, &expand(&Term::variable(name), from, budget)?, name, budget)
    })
}

impl Library for Standard {
    fn claims(&self, name: Name) -> bool {
        self.imported.names.contains_key(&name) || self.is_literal(name)
    }

    fn defines(&self, name: Name) -> bool {
        self.claims(name)
    }

    fn meaning(&self, name: Name, scope: &Scope) -> Option<Term> {
        self.imported.names.get(&name).and_then(|meaning| meaning.of(name)).or_else(|| {
            let prefix = scope.system().filter(|_| self.defines(name))?;
            let without_literals =
                scope.widened().with_library(Some(Arc::new(Self { system: None, ..self.clone() })));
            System::named(prefix.as_str(), &without_literals).ok()?.literal(name.as_str())
        })
    }

    fn names(&self) -> Vec<Name> {
        let mut names: Vec<Name> = self.imported.names.keys().copied().collect();
        names.sort_by_key(|name| name.as_str());
        names
    }

    fn is_recursive(&self) -> bool {
        false
    }

    fn leaves_free(&self, name: Name) -> bool {
        self.imported.left_free.contains(&name)
    }

    fn system(&self) -> Option<Name> {
        self.system
    }
}
