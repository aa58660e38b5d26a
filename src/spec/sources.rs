//! The texts that a specification was read from, and what is wrong in them.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use crate::syntax::encoding::{self, MOST_BYTES, ReadError};
use crate::syntax::{Diagnostic, Severity};

const MOST_FILES: usize = 1_000;

#[derive(Default)]
pub struct Sources {
    pub files: Vec<Source>,
    pub mistakes: Vec<Mistake>,
}

pub struct Source {
    /// What messages call it.
    pub name: String,
    pub path: Option<PathBuf>,
    pub text: Arc<str>,
}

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

impl Sources {
    pub fn add(&mut self, name: String, path: Option<PathBuf>, text: &str) -> usize {
        self.files.push(Source { name, path, text: plain_text(text).into() });
        self.files.len() - 1
    }

    pub fn read(&mut self, path: &Path) -> Result<usize, ReadError> {
        let text = encoding::read_text(path)?;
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
