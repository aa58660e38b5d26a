//! Modules are given as texts here. `tests/program/specifications.rs` has files and the command line.

mod extensions;
mod lambda;
mod modules;
mod parsing;
mod rewriting;
mod stepping;

use super::module::{self, Location};
use super::rewriter::Rewriter;
use super::{Sources, Specification};
use crate::calculus::{Budget, Halt};
use crate::testing::budget;

/// Each mistake's text, message and help.
fn read(text: &str) -> (Option<Specification>, Vec<String>) {
    let mut sources = Sources::default();
    let loaded = module::load(&Location::Text(text.to_owned()), &mut sources, &mut budget()).unwrap();
    let words = |super::Mistake { file, diagnostic, .. }: &super::Mistake| {
        let place = &sources.files[*file].text[diagnostic.span.clone()];
        format!("{place} | {} | {}", diagnostic.message, diagnostic.help.clone().unwrap_or_default())
    };
    (loaded, sources.mistakes.iter().map(words).collect())
}

#[track_caller]
pub fn load(text: &str) -> Specification {
    let (loaded, mistakes) = read(text);
    assert_eq!(mistakes, [""; 0]);
    loaded.unwrap()
}

#[track_caller]
fn rewritten(module: &Specification, term: &str, budget: &mut Budget) -> Result<String, Halt> {
    let term = module.parser.parse(term, None, &module.signature, budget).unwrap();
    let result =
        Rewriter::new(&module.signature, &module.equations).unwrap().normal_form(&term, None, budget)?;
    module.printer().print(&result, budget)
}

#[track_caller]
pub fn normal_form(module: &Specification, term: &str) -> String {
    rewritten(module, term, &mut budget()).unwrap()
}
