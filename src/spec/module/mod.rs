//! Modules: reading them, following their imports, and checking them.

mod equations;
mod imports;
mod refusals;
mod text;
mod visible;

pub use equations::{Form, notation};
pub use imports::Location;
pub use refusals::KEYWORDS;
use visible::Visibility;

use super::parser::{Parser, PatternError};
use super::{Signature, Sources, Specification};
use crate::calculus::Budget;
use crate::syntax::Diagnostic;
use crate::syntax::encoding::ReadError;

macro_rules! built_in {
    ($($name:literal)*) => {
        /// The files of `specs/`, by name.
        pub const BUILT_IN: &[(&str, &str)] = &[$(($name, include_str!(concat!("../../../specs/", $name, ".asfsdf")))),*];
    };
}

built_in! { "Layout" "Booleans" "Identifiers" "IdSets" "Lambda-syntax" "Substitute" "Convert" "Reduce" "Let" "Lambda" "Strategies" "Typed" "Numbers" "DeBruijn" "Sigma" "While" }

/// The specification, unless a mistake keeps it from running. `sources` gets the texts and all their mistakes.
pub fn load(
    location: &Location,
    sources: &mut Sources,
    budget: &mut Budget,
) -> Result<Option<Specification>, ReadError> {
    let modules = imports::read_all(location, sources)?;
    if !sources.is_sound() {
        return Ok(None);
    }
    let (mut signature, mut equations) = (Signature::default(), Vec::new());
    let visibility = Visibility::new(&modules, &mut signature, sources);
    let report = |index: usize, error: PatternError, sources: &mut Sources| {
        let (file, span) = visibility.place_of_rule(index, error.sort);
        sources.report(file, Diagnostic { span, ..error.diagnostic });
    };
    for (index, module) in modules.iter().enumerate() {
        for (file, span) in module.equations.iter().cloned() {
            let syntax = visibility.syntax(index);
            let (notation, extension) = equations::notation(&syntax, Form::Section, &mut signature);
            match Parser::new(&syntax, Some(extension), &mut signature) {
                Ok(parser) => {
                    let reader = equations::Reader { signature: &signature, parser: &parser, notation, file };
                    equations.extend(reader.read(span, sources, budget));
                }
                Err(error) => {
                    report(index, error, sources);
                    return Ok(None);
                }
            }
        }
    }
    let top = modules.len() - 1;
    let syntax = visibility.syntax(top);
    let parser = Parser::new(&syntax, None, &mut signature).map_err(|error| report(top, error, sources));
    let name = modules[top].name.clone();
    Ok(parser.ok().filter(|_| sources.is_sound()).map(|parser| Specification {
        name,
        signature,
        equations,
        syntax,
        parser,
    }))
}
