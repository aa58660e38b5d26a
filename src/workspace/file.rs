//! The user's file, as it was opened and as it was last seen on disk.

use std::fs::{self, Metadata};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::disk::{is_writable, resolve};
use super::examples::Example;
use super::explain::counted;
use super::{Layout, Message, Tone, Verb};
use crate::lang::{Dialect, Language, Program};
use crate::syntax::encoding::{self, Encoding, ReadError};
use crate::syntax::{Access, Diagnostic, Document, Origin};

#[derive(Clone)]
pub struct OpenFile {
    /// An example has none until it is saved.
    pub path: Option<PathBuf>,
    pub(super) access: Access,
    pub(super) example: Option<&'static Example>,
    pub dialect: Dialect,
    /// The text as it was opened. Every save patches this, so an undo restores its bytes too.
    pub(super) text: Arc<str>,
    pub(super) encoding: Encoding,
    /// Of the bytes that were last read or written; `None` while there is no such file.
    pub(super) fingerprint: Option<u64>,
    /// Why the file on disk can't be read, if this only stands in for it.
    pub(super) fault: Option<String>,
}

pub enum OpenError {
    Read(ReadError),
    Syntax { error: Diagnostic, text: Arc<str> },
}

impl OpenError {
    pub fn in_words(&self, path: &Path) -> String {
        match self {
            Self::Read(error) => format!("Can't read {}: {error}.", path.display()),
            Self::Syntax { error, text } => {
                let (line, column) = error.position(text);
                format!("{}:{line}:{column}: {}", path.display(), error.sentence())
            }
        }
    }
}

/// FNV-1a. Fingerprints are stored, so the function may never change.
pub(super) fn fingerprint(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}

impl OpenFile {
    /// With no path, the starter workspace. A file that doesn't exist opens as an empty one.
    pub fn open(path: Option<&Path>, language: Language) -> Result<(Self, Program), OpenError> {
        let (text, encoding, fingerprint) = match path.map(encoding::read_file) {
            None if language == Language::Lambda => return Self::of_example(Example::STARTER),
            None => Default::default(),
            Some(Err(ReadError::Io(error))) if error.kind() == ErrorKind::NotFound => Default::default(),
            Some(bytes) => {
                let bytes = bytes.map_err(OpenError::Read)?;
                let (text, encoding) = encoding::decode(&bytes).map_err(OpenError::Read)?;
                (text, encoding, Some(fingerprint(&bytes)))
            }
        };
        let (file, program) = Self::of_text(&text, path.map(Origin::of).unwrap_or_default(), language)
            .map_err(|error| match error {
                OpenError::Syntax { error, text } => {
                    OpenError::Syntax { error: encoding.with_doubt(error, &text), text }
                }
                other => other,
            })?;
        Ok((Self { encoding, fingerprint, ..file }, program))
    }

    pub(super) fn of_example(example: &'static Example) -> Result<(Self, Program), OpenError> {
        let (file, program) = Self::of_text(example.text, Origin::default(), example.language())?;
        Ok((Self { example: Some(example), ..file }, program))
    }

    pub fn of_text(text: &str, origin: Origin, language: Language) -> Result<(Self, Program), OpenError> {
        let program = language
            .parse_file(text, &origin)
            .map_err(|error| OpenError::Syntax { error, text: text.into() })?;
        let (Origin { path, access }, dialect) = (origin, program.dialect);
        Ok((
            Self {
                path,
                access,
                fault: None,
                example: None,
                dialect,
                text: text.into(),
                encoding: Encoding::Utf8,
                fingerprint: None,
            },
            program,
        ))
    }

    /// An empty file in the place of one that doesn't open, so that unsaved work on it can come back.
    pub(super) fn stand_in(path: &Path, language: Language, error: &OpenError) -> Option<(Self, Program)> {
        let (file, program) = Self::of_text("", Origin::of(path), language).ok()?;
        Some((Self { fault: Some(error.in_words(path)), ..file }, program))
    }

    pub fn origin(&self) -> Origin {
        Origin { path: self.path.clone(), access: self.access.clone() }
    }

    pub(super) fn fingerprint_on_disk(&self) -> Option<u64> {
        encoding::read_regular_file(self.path.as_deref()?).ok().map(|bytes| fingerprint(&bytes))
    }

    pub fn language(&self) -> Language {
        self.dialect.language()
    }

    pub fn name(&self) -> String {
        let name = self.path.as_deref().map(|path| path.file_name().unwrap_or(path.as_os_str()));
        let unsaved = self.example.map_or("untitled", |example| example.name.trim_end_matches(".lam"));
        name.map_or_else(|| unsaved.to_owned(), |name| name.to_string_lossy().into_owned())
    }

    pub(super) fn greeting(&self, document: &Document, layout: &Layout) -> Option<Message> {
        let key = |verb: Verb| layout.shortcut(verb);
        let (tone, text) = match (&self.path, self.fingerprint, &document.warnings[..]) {
            (None, ..) if self.language() == Language::Elsa && self.example.is_some() => return None,
            (None, ..) if self.language() != Language::Lambda && self.example.is_some() => {
                let [play, step, race] = [Verb::Play, Verb::Watch, Verb::Race].map(key);
                (
                    Tone::Success,
                    format!("{play} plays it, {step} shows one step, {race} compares two strategies."),
                )
            }
            (None, ..) if self.example.is_some() => {
                let [expand, step] = ["expand", "lm-step"].map(|name| {
                    layout.button(name).map(|button| layout.shortcut(super::Command::Press(button)))
                });
                (
                    Tone::Success,
                    format!(
                        "Try it: {} expands the names, then {} takes a step. Arrows move the focus.",
                        expand?, step?
                    ),
                )
            }
            (None, ..) if !self.text.is_empty() && document.warnings.is_empty() => return None,
            (_, None, []) => (
                Tone::Plain,
                format!("New file. {} writes a term, {} adds a definition.", key(Verb::Edit), key(Verb::Add)),
            ),
            (_, _, []) => return None,
            (_, _, [_, rest @ ..]) => {
                let more = if rest.is_empty() {
                    String::new()
                } else {
                    format!(" ({} more)", counted(rest.len() as u64, "warning"))
                };
                (Tone::Warning, document.warning_in_words(&self.text)? + &more)
            }
        };
        Some(Message { tone, text })
    }

    pub(super) fn is_at(&self, path: &Path) -> bool {
        self.path.as_deref().is_some_and(|own| resolve(own) == resolve(path))
    }

    /// What writing to `path` would destroy that the user hasn't seen or has protected.
    pub(super) fn obstacle(&self, path: &Path) -> Option<&'static str> {
        let metadata = fs::metadata(path).ok().filter(Metadata::is_file)?;
        if !self.is_at(path) {
            Some("already exists")
        } else if self.fingerprint.is_none() {
            Some("was made by someone else meanwhile")
        } else if self.fingerprint_on_disk() != self.fingerprint {
            Some("was changed by someone else")
        } else if metadata.permissions().readonly() {
            Some("is read-only")
        } else {
            (!is_writable(path)).then_some("is someone else's, and you may not write it")
        }
    }
}
