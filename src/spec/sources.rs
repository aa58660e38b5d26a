//! The texts that a specification was read from, and what is wrong in them.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::syntax::encoding::{self, MOST_BYTES, ReadError};
use crate::syntax::{Diagnostic, Severity};

const MOST_FILES: usize = 1_000;

/// Texts, each with the name of its source.
pub type Edits = Vec<(String, Arc<str>)>;

#[derive(Default)]
pub struct Sources {
    pub files: Vec<Source>,
    pub mistakes: Vec<Mistake>,
    /// Texts to read in the place of those with these names.
    pub edits: Edits,
    /// Whether a file that doesn't exist is an empty one.
    pub may_be_new: bool,
}

#[derive(Clone)]
pub struct Source {
    /// What messages call it.
    pub name: String,
    pub path: Option<PathBuf>,
    pub text: Arc<str>,
    /// The text as it is there, before any edit.
    pub stored: Arc<str>,
}

#[derive(Clone)]
pub struct Mistake {
    /// Its position in [`Sources::files`].
    pub file: usize,
    pub diagnostic: Diagnostic,
    /// Whether the specification runs all the same. `lamenv check` still fails for it, unless it is a warning.
    pub is_tolerated: bool,
}

/// The text with plain line ends and spaces. Lines and columns stay as they were.
pub fn plain_text(text: &str) -> String {
    let plain = |character: char| match character {
        '\r' | '\u{85}' | '\u{2028}' | '\u{2029}' => '\n',
        '\u{c}' | '\u{200b}' | '\u{2060}' | '\u{feff}' => ' ',
        _ if character.is_whitespace() && !character.is_ascii() => ' ',
        _ => character,
    };
    text.trim_start_matches('\u{feff}').replace("\r\n", "\n").chars().map(plain).collect()
}

impl Source {
    /// Its name without the folder.
    pub fn title(&self) -> &str {
        self.path.as_deref().and_then(Path::file_name).and_then(|name| name.to_str()).unwrap_or(&self.name)
    }
}

impl Sources {
    pub fn add(&mut self, name: String, path: Option<PathBuf>, text: &str) -> usize {
        let stored: Arc<str> = plain_text(text).into();
        let edit = self.edits.iter().find(|(own, _)| *own == name).map(|(_, text)| plain_text(text).into());
        self.files.push(Source { name, path, text: edit.unwrap_or_else(|| stored.clone()), stored });
        self.files.len() - 1
    }

    pub fn read(&mut self, path: &Path) -> Result<usize, ReadError> {
        let text = match encoding::read_text(path) {
            Err(ReadError::Io(error)) if self.may_be_new && error.kind() == ErrorKind::NotFound => {
                String::new()
            }
            read => read?,
        };
        let bytes = self.files.iter().map(|file| file.text.len()).sum::<usize>() + text.len();
        if bytes > MOST_BYTES || self.files.len() >= MOST_FILES {
            return Err(ReadError::TooMany);
        }
        Ok(self.add(path.display().to_string(), Some(path.to_owned()), &text))
    }

    pub fn report(&mut self, file: usize, diagnostic: Diagnostic) {
        let is_tolerated = diagnostic.severity == Severity::Warning;
        self.mistakes.push(Mistake { file, diagnostic, is_tolerated });
    }

    pub fn tolerate(&mut self, file: usize, diagnostic: Diagnostic) {
        self.mistakes.push(Mistake { file, diagnostic, is_tolerated: true });
    }

    pub fn is_sound(&self) -> bool {
        self.mistakes.iter().all(|mistake| mistake.is_tolerated)
    }
}
