//! The texts that a command reads: programs, layouts and the user's configuration.

use std::io;
use std::path::{Path, PathBuf};

use etcetera::BaseStrategy;
use etcetera::base_strategy::Xdg;

use super::problem::{Exit, Problem};
use crate::syntax::encoding::{self, ReadError};
use crate::syntax::{Diagnostic, suggestion};
use crate::workspace::{BUILT_IN, Layout};

/// A text, and what messages call it.
pub struct Input {
    pub origin: String,
    pub text: String,
}

impl Input {
    /// `-` is standard input.
    pub fn read(path: &Path) -> Result<Self, Problem> {
        let (origin, bytes) = match path.to_str() {
            Some("-") => ("<stdin>".to_owned(), encoding::read_all(io::stdin().lock())),
            _ => (path.display().to_string(), encoding::read_file(path)),
        };
        let decoded: Result<_, ReadError> = bytes.and_then(|bytes| encoding::decode(&bytes));
        let (text, _) = decoded.map_err(|error| Problem::unreadable(&origin, &error))?;
        Ok(Self { origin, text })
    }

    pub fn problem(&self, error: &Diagnostic) -> Problem {
        Problem::in_text(error, &self.origin, &self.text)
    }

    pub fn parse<T>(&self, parser: impl FnOnce(&str) -> Result<T, Diagnostic>) -> Result<T, Problem> {
        parser(&self.text).map_err(|error| self.problem(&error))
    }
}

pub fn config_folder() -> Option<PathBuf> {
    Some(Xdg::new().ok()?.config_dir().join("lamenv"))
}

pub fn state_folder() -> Option<PathBuf> {
    Some(Xdg::new().ok()?.state_dir()?.join("lamenv"))
}

/// A built-in layout, a file, or `NAME.toml` among the user's own. A relative path starts at `base`.
pub fn layout(name: Option<&str>, base: &Path) -> Result<Layout, Problem> {
    let Some(name) = name else { return Ok(Layout::default()) };
    if let Some(layout) = Layout::built_in(name) {
        return Ok(layout);
    }
    let (path, own) =
        (base.join(name), config_folder().map(|folder| folder.join("layouts").join(format!("{name}.toml"))));
    match own.filter(|own| !path.is_file() && own.is_file()) {
        Some(own) => Input::read(&own)?.parse(Layout::parse),
        None if path.exists() || name.contains(['.', '/']) => Input::read(&path)?.parse(Layout::parse),
        None => {
            let names = BUILT_IN.map(|(name, _)| name);
            let help = suggestion(name, names).map_or_else(
                || format!("the built-in layouts are {}; or give a file", names.join(" and ")),
                |near| format!("did you mean {near}?"),
            );
            Err(Problem::with_help(Exit::WrongCall, format!("there is no layout \"{name}\""), Some(&help)))
        }
    }
}
