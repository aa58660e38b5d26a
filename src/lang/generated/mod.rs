//! The language that a user's ASF+SDF module defines, and such a module's equations as buttons.

mod action;
mod bridge;
mod file;
mod loaded;
mod rewriting;
mod why;

use std::path::Path;
use std::sync::{Arc, LazyLock};

pub use action::ModuleAction;
pub use file::passages;
pub use loaded::{Loaded, Module, refresh_module, shared_module};
pub use why::{Explanation, explain};

use super::{
    Content, DefinitionStyle, Features, Function, Hints, Language, Program, Role, SaveError, Written,
};
use crate::calculus::{Block, Budget, Definition, Limits};
pub use crate::spec::module::Location;
use crate::spec::{Edits, Engine, Kind, plain_text};
use crate::syntax::{Comments, Diagnostic, Notation, Origin, print};
use crate::term::{Name, Part, Term};

/// Any text that is typed parses in far less, unless it is hopelessly ambiguous.
const LIMITS: Limits =
    Limits { steps: None, time: Some(std::time::Duration::from_secs(5)), bytes: Some(1 << 30) };
const NO_DEFINITIONS: &str = "A module's terms have no definitions. Add an equation to the module instead.";

#[derive(Clone)]
pub struct Generated {
    pub loaded: Arc<Loaded>,
}

/// What a hole can become.
pub struct Template {
    pub text: String,
    pub term: Term,
}

/// Whether the file is a module, and not a file of terms.
pub fn is_module(path: &Path) -> bool {
    path.extension()
        .is_some_and(|own| ["asfsdf", "sdf", "asf"].iter().any(|other| own.eq_ignore_ascii_case(other)))
}

impl Generated {
    /// It opens even if the module has a mistake, so that the mistake can be mended.
    pub fn open(location: Location) -> Self {
        Self { loaded: Arc::new(Loaded::new(loaded::absolute(location), Edits::new(), None)) }
    }

    /// That of a module with no text yet.
    pub fn blank() -> Arc<dyn Language> {
        static BLANK: LazyLock<Generated> = LazyLock::new(|| Generated::open(Location::Text(String::new())));
        Arc::new(BLANK.clone())
    }

    /// The module as it is now on disk, with these edits. If that has a mistake, the last good one stays in force.
    pub fn reloaded(&self, edits: Edits) -> Self {
        Self { loaded: Arc::new(Loaded::new(self.loaded.location.clone(), edits, Some(&self.loaded.module))) }
    }

    /// The same with another text for its main file.
    pub fn rewritten(&self, text: &str) -> Self {
        self.reloaded(vec![(self.loaded.texts[0].name.clone(), text.into())])
    }

    pub fn engine(&self) -> &Engine {
        &self.loaded.module.engine
    }

    /// A term for this slot, or of any sort.
    pub fn parse(&self, text: &str, slot: Option<&Part>) -> Result<Term, Diagnostic> {
        let plain = plain_text(text);
        let parsed = self.engine().parse(&plain, slot, &mut Budget::new(LIMITS));
        parsed.map_err(|error| error.into_diagnostic(0..text.len())).map_err(|error| {
            match plain.len() == text.len() {
                true => error,
                false => Diagnostic { span: 0..text.len(), ..error },
            }
        })
    }

    /// What its text means now, if the term has nodes that the module lacks and that text parses.
    pub fn reread(&self, term: &Term, written_in: Notation) -> Option<Term> {
        (!self.engine().vocabulary.covers(term))
            .then(|| self.parse(&print::to_string(term, written_in), None).ok())?
    }

    /// The productions that can stand in this slot, or anywhere, in the order of the module and then of its imports.
    pub fn templates(&self, slot: Option<&Part>) -> Vec<Template> {
        let (engine, element) = (self.engine(), slot.and_then(Part::sort).map(Part::Sort));
        let (signature, ways) = (
            &engine.specification.signature,
            slot.and_then(Part::sort).map(|sort| engine.injections_into(sort)),
        );
        let mut functions = engine.specification.syntax.functions.clone();
        functions.retain(|&id| {
            let own = &signature[id];
            own.kind == Kind::Plain
                && own.injected().is_none()
                && ways.as_ref().is_none_or(|ways| ways.contains_key(&own.sort))
        });
        // What terms are made of comes before what is computed from them.
        functions.sort_by_key(|&id| engine.has_equations(id));
        let template = |id| {
            let term = engine.fitted(&engine.template(id), element.as_ref())?;
            Some(Template {
                text: Some(print::to_string(&term, engine.notation))
                    .filter(|text| !text.is_empty())
                    .unwrap_or("·".into()),
                term,
            })
        };
        functions.into_iter().filter_map(template).collect()
    }
}

impl Language for Generated {
    fn name(&self) -> &'static str {
        Name::new(&format!("module {}", self.loaded.location.name())).as_str()
    }

    fn extension(&self) -> &'static str {
        "term"
    }

    fn features(&self) -> Features {
        Features { definitions: DefinitionStyle::None, primitives: true, ..Features::default() }
    }

    fn hints(&self) -> Hints {
        Hints { term: "a term in the module's syntax", definition: NO_DEFINITIONS, ..Hints::USUAL }
    }

    fn generated(&self) -> Option<&Generated> {
        Some(self)
    }

    fn read(&self, text: &str, _: &Origin) -> Result<Program, Diagnostic> {
        Ok(Program::new(self.clone(), file::read(self, text)))
    }

    fn write(&self, content: &Content, original: &str, budget: &mut Budget) -> Result<Written, SaveError> {
        file::write(self, content, original, budget)
    }

    fn is_evident_in(&self, _: &str) -> bool {
        false
    }

    fn parse_term(&self, text: &str) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
        Ok((self.parse(text, None)?, Vec::new()))
    }

    fn parse_name(&self, _: &str, _: Role) -> Result<Name, &'static str> {
        Err("a module's terms have tokens, and no names")
    }

    fn parse_definitions(
        &self,
        text: &str,
        _: Block,
        _: u32,
    ) -> Result<(Vec<Definition>, Vec<Diagnostic>), Diagnostic> {
        Err(Diagnostic::error(0..text.len(), NO_DEFINITIONS))
    }

    fn notation(&self, _: Notation) -> Notation {
        self.engine().notation
    }

    fn comments(&self) -> Comments {
        Comments::MODULE
    }

    fn function(&self, name: &str) -> Option<Arc<dyn Function>> {
        Some(Arc::new(rewriting::Rewriting {
            module: self.loaded.module.clone(),
            reach: rewriting::Reach::named(name)?,
        }))
    }
}
