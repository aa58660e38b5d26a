//! Telling a file that is in another language from one with a mistake.

use super::{Language, Program};
use crate::syntax::{Convention, Diagnostic, Origin, Severity};

/// Only an error costs these further readings, but they should not make it slow.
const MOST_BYTES: usize = 1 << 20;

/// Reads a file whose language was taken from its name, and so may be the wrong one.
pub fn read_or_guess(language: &dyn Language, text: &str, origin: &Origin) -> Result<Program, Diagnostic> {
    language.read(text, origin).map_err(|error| match module_beside(origin) {
        Some(module) if language.generated().is_none() && error.severity != Severity::Limit => {
            error.with_help(format!("if the file holds terms of a module, name that: --module {module}"))
        }
        _ => with_guess(language, error, text),
    })
}

/// For a file whose name tells no language: the module in its folder, or a word for one if there are several.
fn module_beside(origin: &Origin) -> Option<String> {
    let path = origin.path.as_deref().filter(|own| own.is_file() && super::of_extension(own).is_none())?;
    let folder = path.parent().filter(|own| !own.as_os_str().is_empty()).unwrap_or(".".as_ref());
    let files = folder.read_dir().ok()?.flatten().map(|entry| path.with_file_name(entry.file_name()));
    let mut modules = files.filter(|own| own.extension().is_some_and(|own| own == "asfsdf" || own == "sdf"));
    let first = modules.next()?;
    Some(if modules.next().is_some() { "MODULE".to_owned() } else { first.display().to_string() })
}

/// The error, with the way out replaced if the whole text reads as something else.
pub(super) fn with_guess(language: &dyn Language, error: Diagnostic, text: &str) -> Diagnostic {
    let is_chosen = language.setting().is_some_and(|own| own.of_files != Convention::Names);
    if is_chosen || error.remedy.is_some() || error.severity == Severity::Limit || text.len() > MOST_BYTES {
        return error;
    }
    match super::all().into_iter().find(|other| other.name() != language.name() && other.is_evident_in(text))
    {
        Some(other) => error.with_help(format!("the file reads as {} (.{2}), not as {}: `lamenv --lang {0} FILE` opens it, and `lamenv run --lang {0}` runs it", other.name(), language.name(), other.extension() )),
        None if language.features().proofs && reads_further(&*super::usual(), text, &error) => {
            let (usual, own) = (super::usual().name(), language.name());
            error.with_help(format!("a .{} file is read as {own}; if this one holds plain definitions and terms, add --lang {usual}", language.extension()))
        }
        None if text.lines().any(|line| line.starts_with("> "))
            && text.lines().any(|line| line.starts_with([':', 't'])) =>
        {
            error.with_help("if the file is a demo, `lamenv demo FILE` plays it")
        }
        None => error,
    }
}

fn reads_further(other: &dyn Language, text: &str, error: &Diagnostic) -> bool {
    let line = |error: &Diagnostic| error.position(text).0;
    let has_proof = text.lines().any(|line| line.starts_with("eval ") || line.starts_with("conf "));
    !has_proof && other.read_alone(text, &Origin::default()).err().is_none_or(|own| line(&own) > line(error))
}
