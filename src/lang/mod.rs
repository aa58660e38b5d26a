//! The languages. Each is a folder that implements [`Language`], and a line in [`all`].

mod action;
mod action_text;
mod alce;
mod delta;
mod doubts;
pub mod elsa;
mod examples;
mod functions;
pub mod generated;
mod guess;
pub mod interpreter;
pub mod lambda;
mod language;
mod lci;
pub mod manual;
pub mod proof;
mod recipe;
pub mod remarks;
mod rules;
mod setting;
mod stuck;
pub mod words;

use std::path::Path;
use std::sync::Arc;

use crate::syntax::Convention;

pub use action::{Action, Applied, Call, Context, Function, Pace, Parameter, ResolvedAction, Using};
pub use examples::{EXAMPLES, Example};
pub use functions::function_names;
pub use guess::read_or_guess;
pub use lambda::carried_over;
pub use language::{
    Content, DefinitionStyle, Features, Hints, Item, Language, Program, Role, SaveError, Written,
};
pub use recipe::{Computation, Reached, Recipe};
pub use rules::{Rule, Rules};
pub use setting::{Setting, adjusted};

pub fn all() -> Vec<Arc<dyn Language>> {
    vec![
        Arc::new(lambda::Lambda::default()),
        Arc::new(elsa::Elsa),
        Arc::new(lci::Lci::default()),
        Arc::new(alce::Alce),
        Arc::new(delta::Delta::default()),
    ]
}

/// The language of a file with no known extension.
pub fn usual() -> Arc<dyn Language> {
    Arc::new(lambda::Lambda::default())
}

pub fn names() -> Vec<&'static str> {
    all().iter().map(|language| language.name()).collect()
}

pub fn named(name: &str) -> Option<Arc<dyn Language>> {
    all().into_iter().find(|language| language.name() == name)
}

pub fn of_path(path: &Path) -> Arc<dyn Language> {
    of_extension(path).unwrap_or_else(usual)
}

/// The language of a file that is opened or saved while `current` is open. A module's terms may have any extension.
pub fn of_path_beside(path: &Path, current: &Arc<dyn Language>) -> Arc<dyn Language> {
    of_extension(path).or_else(|| current.generated().map(|_| current.clone())).unwrap_or_else(usual)
}

fn of_extension(path: &Path) -> Option<Arc<dyn Language>> {
    let fits = |language: &Arc<dyn Language>| {
        path.extension().is_some_and(|own| own.eq_ignore_ascii_case(language.extension()))
    };
    let has_bits = ["blc", "blc8"]
        .iter()
        .any(|own| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(own)));
    all()
        .into_iter()
        .find(fits)
        .or_else(|| has_bits.then(|| adjusted(&usual(), |setting| setting.of_files = Convention::Blc)))
}
