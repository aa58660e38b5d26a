//! The user's file, as it was opened and as it was last seen on disk.

pub mod disk;
pub mod render;
pub mod watcher;

use super::commands::reading::advised;

pub use crate::calculus::basis::fingerprint;

use std::fs::{self, Metadata};
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use self::disk::{is_writable, resolve};
use super::{Command, Layout, Message, Tone, Verb};
use crate::lang::words::counted;
use crate::lang::{Example, Language, Program, read_or_guess};
use crate::syntax::encoding::{self, Encoding, ReadError};
use crate::syntax::{Access, Diagnostic, Document, Origin};

#[derive(Clone)]
pub struct OpenFile {
    /// An example has none until it is saved.
    pub path: Option<PathBuf>,
    pub access: Access,
    pub example: Option<&'static Example>,
    pub language: Arc<dyn Language>,
    /// The text as it was opened. Every save patches this, so an undo restores its bytes too.
    pub text: Arc<str>,
    /// That text as it was read, if this instance has read it.
    pub document: Option<Arc<Document>>,
    /// The text that was last read or written, with which a change on disk is compared.
    pub seen: Option<Arc<str>>,
    /// The other files that the text names, each with its fingerprint.
    pub sources: Vec<(PathBuf, Option<u64>)>,
    pub encoding: Encoding,
    /// Of the bytes that were last read or written; `None` while there is no such file.
    pub fingerprint: Option<u64>,
    pub warning: Option<Warning>,
    /// Why the file on disk can't be read, if this only stands in for it.
    pub fault: Option<String>,
}

/// The first warning about a file's text.
#[derive(Clone, PartialEq)]
pub struct Warning {
    pub first: Diagnostic,
    line: usize,
    others: usize,
}

impl Warning {
    fn about(document: &Document, text: &str) -> Option<Self> {
        let first = Diagnostic { span: 0..0, ..document.warnings.first()?.clone() };
        Some(Self { first, line: document.warnings[0].position(text).0, others: document.warnings.len() - 1 })
    }

    pub fn in_words(&self, layout: &Layout) -> String {
        let more = if self.others > 0 {
            format!(" ({} more)", counted(self.others as u64, "warning"))
        } else {
            String::new()
        };
        format!("Line {}: {}{more}", self.line, advised(&self.first, layout))
    }
}

/// With its history, and the copies that saving and recovery make.
const BYTES_PER_PANE: usize = 2000;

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

pub fn fingerprint_at(path: &Path) -> Option<u64> {
    encoding::read_regular_file(path).ok().map(|bytes| fingerprint(&bytes))
}

/// A text with less than full access is a demo's, whose files are not followed.
fn sources_of(origin: &Origin) -> Vec<(PathBuf, Option<u64>)> {
    let mut paths =
        if matches!(origin.access, Access::Anywhere) { origin.sources.to_vec() } else { Vec::new() };
    paths.sort();
    paths.dedup();
    paths.into_iter().map(|path| (path.clone(), fingerprint_at(&path))).collect()
}

impl OpenFile {
    /// With no path, the starter workspace. A file that doesn't exist opens as an empty one.
    pub fn open(path: Option<&Path>, language: &dyn Language) -> Result<(Self, Program), OpenError> {
        Self::open_from(Origin::new(path.map(Path::to_owned), Access::Anywhere), language)
    }

    pub fn open_from(origin: Origin, language: &dyn Language) -> Result<(Self, Program), OpenError> {
        let (text, encoding, fingerprint) = match origin.path.as_deref().map(encoding::read_file) {
            None if language.name() == Example::STARTER.language().name() => {
                return Self::of_example(Example::STARTER);
            }
            None => Default::default(),
            Some(Err(ReadError::Io(error))) if error.kind() == ErrorKind::NotFound => Default::default(),
            Some(bytes) => {
                let bytes = bytes.map_err(OpenError::Read)?;
                let (text, encoding) =
                    encoding::decode_file(&bytes, origin.path.as_deref().unwrap_or(Path::new("")))
                        .map_err(OpenError::Read)?;
                (text, encoding, Some(fingerprint(&bytes)))
            }
        };
        let (file, program) = Self::of_text(&text, origin, language).map_err(|error| OpenError::Syntax {
            error: encoding.with_doubt(error, &text),
            text: text.as_str().into(),
        })?;
        Ok((Self { encoding, fingerprint, ..file }, program))
    }

    pub fn of_example(example: &'static Example) -> Result<(Self, Program), OpenError> {
        let (file, program) = Self::of_text(example.text, Origin::default(), &*example.language())
            .map_err(|error| OpenError::Syntax { error, text: example.text.into() })?;
        Ok((Self { example: Some(example), ..file }, program))
    }

    pub fn of_text(
        text: &str,
        origin: Origin,
        language: &dyn Language,
    ) -> Result<(Self, Program), Diagnostic> {
        let program = read_or_guess(language, text, &origin)?;
        program.document.admit_all(BYTES_PER_PANE)?;
        let warning = Warning::about(&program.document, text);
        let text: Arc<str> = text.into();
        let file = Self {
            document: Some(Arc::new(program.document.clone())),
            seen: Some(text.clone()),
            sources: sources_of(&origin),
            path: origin.path,
            access: origin.access,
            example: None,
            language: program.language.clone(),
            text,
            encoding: Encoding::Utf8,
            fingerprint: None,
            warning,
            fault: None,
        };
        Ok((file, program))
    }

    /// An empty file in the place of one that doesn't open, so that unsaved work on it can come back.
    pub fn stand_in(path: &Path, language: &dyn Language, error: &OpenError) -> Option<(Self, Program)> {
        let (file, program) = Self::of_text("", Origin::of(path), language).ok()?;
        Some((Self { fault: Some(error.in_words(path)), ..file }, program))
    }

    pub fn origin(&self) -> Origin {
        Origin::new(self.path.clone(), self.access.clone())
    }

    pub fn fingerprint_on_disk(&self) -> Option<u64> {
        fingerprint_at(self.path.as_deref()?)
    }

    pub fn name(&self) -> String {
        let name = self.path.as_deref().map(|path| path.file_name().unwrap_or(path.as_os_str()));
        let unsaved = self.example.map_or("untitled", |example| example.name.trim_end_matches(".lam"));
        name.map_or_else(|| unsaved.to_owned(), |name| name.to_string_lossy().into_owned())
    }

    pub fn greeting(&self, layout: &Layout) -> Option<Message> {
        let button = |name: &str| layout.button(name).map(|button| layout.shortcut(Command::Press(button)));
        let (tone, text) = match (self.example, &self.warning) {
            _ if self.language.generated().is_some_and(|own| own.loaded.texts[0].text.is_empty()) => {
                (Tone::Plain, format!("New module. {} writes its text.", layout.shortcut(Verb::SOURCE)))
            }
            _ if let Some(complaint) = self.language.generated().and_then(|own| own.loaded.complaint()) => {
                (Tone::Warning, complaint)
            }
            (_, None) if self.language.generated().is_some() => {
                let ([edit, fill], step) =
                    ([Verb::EDIT, Verb::FILL].map(|verb| layout.shortcut(verb)), button("step")?);
                (
                    Tone::Plain,
                    format!(
                        "{edit} types a term, {fill} offers productions, {step} rewrites. 0 goes to the module."
                    ),
                )
            }
            (Some(Example { layout: Some(_), summary, .. }), _) => (Tone::Success, format!("{summary}.")),
            (Some(_), _)
                if let Some(step) = layout.step_key().filter(|_| self.language.features().library) =>
            {
                (
                    Tone::Success,
                    format!(
                        "Try it: {step} takes a step. Arrows move the focus. New to λ? Run lamenv tutor."
                    ),
                )
            }
            (Some(_), _) if self.language.features().library => {
                let (expand, step) = (button("expand")?, button("lm-step")?);
                (
                    Tone::Success,
                    format!(
                        "Try it: {expand} expands the names, then {step} takes a step. Arrows move the focus."
                    ),
                )
            }
            (None, Some(warning)) => (Tone::Warning, warning.in_words(layout)),
            (None, None) if self.fingerprint.is_none() && self.text.is_empty() => {
                let [edit, add] = [Verb::EDIT, Verb::ADD].map(|verb| layout.shortcut(verb));
                (Tone::Plain, format!("New file. {edit} writes a term, {add} adds a definition."))
            }
            _ => return None,
        };
        Some(Message { tone, text })
    }

    pub fn is_at(&self, path: &Path) -> bool {
        self.path.as_deref().is_some_and(|own| resolve(own) == resolve(path))
    }

    /// What writing to `path` would destroy that the user hasn't seen or has protected.
    pub fn obstacle(&self, path: &Path) -> Option<&'static str> {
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
