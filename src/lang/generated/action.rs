//! An action that is a term of a module, such as `swap(focus)`: the paper's way to make a button (Figure 12).

use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, PoisonError};

use super::loaded::Loaded;
use super::rewriting::{is_lit, stuck};
use super::{LIMITS, Location, Module, bridge, loaded, shared_module};
use crate::calculus::{Budget, Definition, Failure, NotApplicable, Scope};
use crate::lang::{self, Applied, Call, Context, Function, Language, Pace, Role, Rule, Rules};
use crate::machine::Normalised;
use crate::spec::explain::stuck_call;
use crate::spec::parser::ParseError;
use crate::spec::{Tree, Unknown, Variable};
use crate::syntax::{Access, Diagnostic, Origin, pretty};
use crate::term::{NameSet, Sort, Term};

const FOCUS: &str = "focus";
const DEFINITIONS: [&str; 2] = ["definitions", "definitions.focus"];
/// These would end the text between a step's braces, or start a comment there.
const ESCAPES: [(&str, &str); 6] =
    [("\\", "\\5C"), (";", "\\3B"), ("}", "\\7D"), ("\n", "\\0A"), ("%", "\\25"), ("--", "-\\2D")];
/// Of a term in a message.
const SHOWN_NODES: u32 = 40;

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ModuleAction {
    pub location: Location,
    pub text: String,
}

/// An action with its module at hand.
pub(super) struct Bound {
    pub module: Arc<Module>,
    action: ModuleAction,
    /// The module of the pane's terms, unless those are λ-terms.
    home: Option<Arc<Module>>,
    loaded: Arc<Loaded>,
}

/// Why an action gives no new focus.
enum Miss {
    Unchanged,
    Unknown(Unknown),
    Words(String),
    /// A term of the module, and what to say before and after it.
    About(&'static str, Term, &'static str),
}

impl<T: Into<Unknown>> From<T> for Miss {
    fn from(unknown: T) -> Self {
        Self::Unknown(unknown.into())
    }
}

fn folder_of(origin: &Origin) -> PathBuf {
    let own = origin.path.as_deref().map(|path| path.canonicalize().unwrap_or(path.to_owned()));
    match (own.as_deref().and_then(Path::parent), &origin.access) {
        (Some(folder), _) => folder.to_owned(),
        (None, Access::Within(folder)) => folder.clone(),
        (None, _) => PathBuf::new(),
    }
}

/// The way from a folder to a file. Both are absolute.
fn relative(file: &Path, folder: &Path) -> PathBuf {
    let shared = file.components().zip(folder.components()).take_while(|(a, b)| a == b).count();
    folder
        .components()
        .skip(shared)
        .map(|_| Component::ParentDir)
        .chain(file.components().skip(shared))
        .collect()
}

impl Location {
    /// The module that a text at `origin` calls so: a file beside it, or else a built-in one. The file may be missing.
    pub fn named_in(name: &str, origin: &Origin) -> Result<Self, Diagnostic> {
        let path = folder_of(origin).join(name);
        let beside = Self::of(&path)
            .filter(|own| matches!(own, Self::File(_)) && !matches!(origin.access, Access::Nowhere));
        let location =
            (name.is_empty().then(|| Self::Text(String::new())).or(beside).or_else(|| Self::built_in(name)))
                .unwrap_or_else(|| Self::File(path.with_added_extension("asfsdf")));
        if let (Self::File(path), Access::Within(_) | Access::Nowhere) = (&location, &origin.access) {
            let inside = path.strip_prefix(folder_of(origin)).unwrap_or(path);
            origin.locate_beside(inside).map_err(|error| {
                Diagnostic::error(0..name.len(), format!("can't read the module {name}: {error}"))
            })?;
        }
        Ok(loaded::absolute(location))
    }
}

impl ModuleAction {
    /// `TERM with MODULE`; `None` if the text has another form.
    pub fn parse(text: &str, origin: &Origin) -> Option<Result<Self, Diagnostic>> {
        let plain = |text: &str| {
            ESCAPES.iter().rfold(text.trim().to_owned(), |text, (sign, escape)| text.replace(escape, sign))
        };
        let (term, name) = text
            .rsplit_once(" with \"")
            .and_then(|(term, name)| Some((term, name.trim_end().strip_suffix('"')?)))
            .or_else(|| {
                text.trim_end()
                    .rsplit_once(" with ")
                    .filter(|(_, name)| !name.contains([' ', '(', ')']) && *name != FOCUS)
            })?;
        let location = Location::named_in(&plain(name), origin)
            .map_err(|error| Diagnostic { span: term.len()..text.len(), ..error });
        Some(location.map(|location| Self { location, text: plain(term) }))
    }

    /// As [`Self::parse`] reads it at `origin`. With none, the path is absolute.
    pub fn text_in(&self, origin: Option<&Origin>) -> String {
        let escaped = |text: &str| {
            ESCAPES.iter().fold(text.to_owned(), |text, (sign, escape)| text.replace(sign, escape))
        };
        let folder = origin.map(|own| folder_of(own).join(".")).and_then(|own| own.canonicalize().ok());
        let name = match &self.location {
            Location::File(path) => {
                folder.map_or(path.clone(), |folder| relative(path, &folder)).display().to_string()
            }
            Location::BuiltIn(name) => (*name).to_owned(),
            Location::Text(_) => String::new(),
        };
        format!("{} with \"{}\"", escaped(&self.text), escaped(&name))
    }

    pub fn uses_focused(&self) -> bool {
        self.text.contains(DEFINITIONS[1])
    }

    /// What its steps are called: its first word.
    pub fn label(&self) -> &str {
        let is_part = |own: char| own.is_alphanumeric() || "-_?".contains(own);
        let mut words = self.text.split(|own| !is_part(own));
        words.find(|word| !word.is_empty() && *word != FOCUS).unwrap_or("rewrite")
    }

    pub(super) fn bound(&self, language: &dyn Language) -> Result<Bound, Diagnostic> {
        let home = language.generated().map(|own| own.loaded.clone());
        let loaded = home
            .clone()
            .filter(|own| own.location == self.location)
            .unwrap_or_else(|| shared_module(&self.location));
        match loaded.complaint().filter(|_| loaded.has_never_loaded()) {
            Some(_) if loaded.texts[0].path.as_deref().is_some_and(|path| !path.exists()) => {
                Err(Diagnostic::error(0..0, format!("there is no module {}", loaded.texts[0].name)))
            }
            Some(complaint) => Err(Diagnostic::error(0..0, format!("in {complaint}"))),
            None => Ok(Bound {
                module: loaded.module.clone(),
                action: self.clone(),
                home: home.map(|own| own.module.clone()),
                loaded: loaded.clone(),
            }),
        }
    }

    pub fn resolve(&self, language: &dyn Language) -> Result<Arc<dyn Function>, Diagnostic> {
        Ok(Arc::new(self.bound(language)?))
    }

    /// Whether its module loads, and it is a term of that for some sort of focus. An error's span is in its text.
    pub fn check(&self, language: &dyn Language) -> Result<(), Diagnostic> {
        let module =
            self.bound(language).map_err(|error| Diagnostic { span: 0..self.text.len(), ..error })?.module;
        let sorts = module.engine.specification.syntax.sorts.iter().map(|&sort| (FOCUS, sort));
        let variables: Vec<_> = sorts.chain(DEFINITIONS.map(|word| (word, bridge::block_sort()))).collect();
        match module.engine.parse_open(&self.text, &variables, &mut Budget::new(LIMITS)) {
            Ok(_) | Err(ParseError::Ambiguous(_)) => Ok(()),
            Err(error) => Err(error.into_diagnostic(0..self.text.len())),
        }
    }
}

/// The definitions in force, after those that they and the focus take from the library.
fn in_force(scope: &Scope, context: &Context) -> Vec<Definition> {
    let own: Vec<Definition> = scope.indices().map(|index| scope.get(index).clone()).collect();
    let mut all = scope.taken_from_library(own.iter().map(|own| &own.body).chain([context.zipper.focus()]));
    all.extend(own);
    // A name that a lambda above the focus binds is no definition there.
    all.retain(|own| !context.zipper.binds(own.name));
    all
}

impl Bound {
    fn pattern(&self, focus: Sort) -> Result<Arc<Tree>, Diagnostic> {
        let (text, mut actions) =
            (&self.action.text, self.module.actions.lock().unwrap_or_else(PoisonError::into_inner));
        let parse = || {
            let variables =
                [&[(FOCUS, focus)][..], &DEFINITIONS.map(|word| (word, bridge::block_sort()))].concat();
            let parsed = self.module.engine.parse_open(text, &variables, &mut Budget::new(LIMITS));
            parsed.map(Arc::new).map_err(|error| error.into_diagnostic(0..text.len()))
        };
        actions.entry((text.clone(), focus)).or_insert_with(parse).clone()
    }

    /// The action's term, with the focus and the definitions filled in.
    pub fn call(&self, context: &Context, budget: &mut Budget) -> Result<Term, Failure> {
        self.try_call(context, budget).map_err(|miss| self.failure(miss))
    }

    fn try_call(&self, context: &Context, budget: &mut Budget) -> Result<Term, Miss> {
        let impure =
            || Miss::Words("A module's button needs plain λ-terms, with no constants or marks.".to_owned());
        let whole = match self.home {
            Some(_) => context.zipper.focus().clone(),
            None => bridge::to_module(context.zipper.focus(), budget)?.ok_or_else(impure)?,
        };
        let sort_of = |term: &Term| match self.home {
            Some(_) => term.production()?.sort(),
            None => term.production().and_then(|own| own.sort()).or(Some(bridge::expression_sort())),
        };
        let fits = |term: &Term| Some((term.clone(), self.pattern(sort_of(term)?).ok()?));
        let Some((focus, pattern)) = whole.through_injections().find_map(fits) else {
            let sort =
                sort_of(&whole).map_or("this focus".to_owned(), |sort| format!("a focus of sort {sort}"));
            return Err(Miss::Words(format!(
                "\"{}\" is no term of {} for {sort}.",
                self.action.text,
                self.action.location.name()
            )));
        };
        let mut values = vec![(FOCUS, focus)];
        for (word, scope) in DEFINITIONS.into_iter().zip([&context.definitions, &context.focused_definitions])
        {
            if pattern.variables(pattern.root()).any(|(_, own)| own.name.as_str() == word) {
                budget.spend(scope.indices().len() as u64)?;
                values.push((word, bridge::block_of(&in_force(scope, context), budget)?.ok_or_else(impure)?));
            }
        }
        let value = |variable: Variable| {
            values
                .iter()
                .filter(|(word, _)| *word == variable.name.as_str())
                .map(|(_, term)| term.clone())
                .collect()
        };
        Ok(self.module.engine.vocabulary.term((&pattern, pattern.root()), None, value, budget)?)
    }

    /// The new focus.
    fn result(&self, context: &Context, budget: &mut Budget) -> Result<Term, Miss> {
        let (engine, focus) = (&self.module.engine, context.zipper.focus());
        let result = engine.normal_form(&self.try_call(context, budget)?, None, budget)?;
        budget.spend(result.size().into())?;
        let is_stuck =
            || stuck_call(engine, &result).map(|call| Miss::About("No equation matches", call.clone(), ""));
        let new = match &self.home {
            None => bridge::to_lambda(&result, budget)?.ok_or_else(|| {
                is_stuck().unwrap_or(Miss::About("That gives", result.clone(), ", which is no λ-term"))
            })?,
            Some(home) => {
                is_stuck().filter(|_| stuck_call(engine, focus).is_none()).map_or(Ok(()), Err)?;
                let fitted = home
                    .engine
                    .fitted(&result, context.zipper.slot().as_ref())
                    .filter(|own| home.engine.vocabulary.covers(own));
                fitted.ok_or_else(|| {
                    Miss::About("That gives", result.clone(), ", which can't stand at the focus")
                })?
            }
        };
        if self.home.is_none() {
            check_names(&new, context)?;
        }
        if new.core() == focus.core() { Err(Miss::Unchanged) } else { Ok(new) }
    }

    fn failure(&self, miss: Miss) -> Failure {
        match miss {
            Miss::Unchanged => NotApplicable::Unchanged.into(),
            Miss::Unknown(unknown) => unknown.into(),
            Miss::Words(words) => stuck(&words),
            Miss::About(before, term, after) => stuck(&format!(
                "{before} {}{after}.{}",
                pretty::abridged(&term, self.module.engine.notation, SHOWN_NODES),
                self.loaded.complaint().map_or(String::new(), |complaint| format!(" {complaint}"))
            )),
        }
    }
}

/// Equations can build any token, and a file could not hold one that is no name.
fn check_names(term: &Term, context: &Context) -> Result<(), Miss> {
    let names = |term: &Term| -> NameSet {
        term.distinct_nodes(|_| true).filter_map(|node| node.label().name()).collect()
    };
    let (language, mut made) = (lang::usual(), names(term));
    made.retain(|name| {
        language.parse_name(name.stem(), Role::Any).is_err() && !context.definitions.defines(*name)
    });
    if !made.is_empty() {
        let scope = &context.definitions;
        let given = scope
            .indices()
            .map(|index| &scope.get(index).body)
            .chain([context.zipper.focus()])
            .flat_map(names);
        given.for_each(|old| made.retain(|name| name.stem() != old.stem()));
    }
    made.iter().next().map_or(Ok(()), |name| {
        Err(Miss::Words(format!("That makes the name \"{name}\", which a λ-term can't have.")))
    })
}

impl Function for Bound {
    fn applies(&self, context: &Context, _: &Scope) -> bool {
        is_lit(|budget| match self.result(context, budget) {
            Err(Miss::Unknown(unknown)) => Err(unknown),
            result => Ok(result.is_ok()),
        })
    }

    fn apply(&self, Call { context, pace, budget, .. }: Call<'_, '_>) -> Result<Applied, Failure> {
        let result =
            context.zipper.replaced(self.result(context, budget).map_err(|miss| self.failure(miss))?);
        budget.admit_result(&result)?;
        if let Pace::Stepwise(observe) = pace {
            observe(&result)?;
        }
        let mut rules = Rules::by_equations(self.action.label(), None, 1);
        rules.add_if(Rule::Definition, self.action.text.contains(DEFINITIONS[0]));
        Ok(Applied { result: Normalised::Stepped(result), rules, redex: None })
    }
}
