//! The user's file: reading it, and replacing it so that it is never half written.

use std::fs::{self, Metadata};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::examples::Example;
use super::explain::counted;
use super::{Layout, Message, Tone, Verb};
use crate::lang::{Dialect, Language, Program};
use crate::syntax::encoding::{self, Encoding, ReadError};
use crate::syntax::{Diagnostic, Document};

#[derive(Clone)]
pub struct OpenFile {
    /// An example has none until it is saved.
    pub path: Option<PathBuf>,
    pub(super) example: Option<&'static Example>,
    pub dialect: Dialect,
    /// The text as it was opened. Every save patches this, so an undo restores its bytes too.
    pub(super) text: Arc<str>,
    pub(super) encoding: Encoding,
    /// Of the bytes that were last read or written; `None` while there is no such file.
    pub(super) fingerprint: Option<u64>,
}

pub enum OpenError {
    Read(ReadError),
    Syntax { error: Diagnostic, text: Arc<str> },
}

/// FNV-1a. Fingerprints are stored, so the function may never change.
pub(super) fn fingerprint(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}

/// A path as it is typed, where `~` is the home folder.
pub(super) fn user_path(typed: &str) -> PathBuf {
    match (Path::new(typed).strip_prefix("~"), etcetera::home_dir()) {
        (Ok(rest), Ok(home)) => home.join(rest),
        _ => PathBuf::from(typed),
    }
}

/// The file that a path means in the end, even if that is yet to be made.
pub(super) fn resolve(path: &Path) -> PathBuf {
    const MOST_LINKS: usize = 40;
    let follow = |path: &PathBuf| Some(path.parent()?.join(fs::read_link(path).ok()?));
    let start = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let target = std::iter::successors(Some(start), follow).take(MOST_LINKS).last().unwrap_or_default();
    let canonical = || Some(target.parent()?.canonicalize().ok()?.join(target.file_name()?));
    canonical().unwrap_or(target)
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
        let (file, program) = Self::of_text(&text, path, language).map_err(|error| match error {
            OpenError::Syntax { error, text } => {
                OpenError::Syntax { error: encoding.with_doubt(error, &text), text }
            }
            other => other,
        })?;
        Ok((Self { encoding, fingerprint, ..file }, program))
    }

    pub(super) fn of_example(example: &'static Example) -> Result<(Self, Program), OpenError> {
        let (file, program) = Self::of_text(example.text, None, example.language())?;
        Ok((Self { example: Some(example), ..file }, program))
    }

    pub fn of_text(
        text: &str,
        path: Option<&Path>,
        language: Language,
    ) -> Result<(Self, Program), OpenError> {
        let program = language
            .parse_file(text, path)
            .map_err(|error| OpenError::Syntax { error, text: text.into() })?;
        let (path, dialect) = (path.map(Path::to_owned), program.dialect);
        Ok((
            Self {
                path,
                example: None,
                dialect,
                text: text.into(),
                encoding: Encoding::Utf8,
                fingerprint: None,
            },
            program,
        ))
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
            (_, None, _) => (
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
        } else if encoding::read_file(path).ok().map(|bytes| fingerprint(&bytes)) != self.fingerprint {
            Some("was changed by someone else")
        } else {
            metadata.permissions().readonly().then_some("is read-only")
        }
    }
}

/// Writes a new file beside the old one, and then puts it in its place.
pub(super) fn write_atomically(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let target = resolve(path);
    let old = match fs::metadata(&target) {
        Ok(old) if !old.is_file() => return Err(io::Error::other("it is not a regular file")),
        Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
        old => old.ok(),
    };
    let mut builder = tempfile::Builder::new();
    builder.prefix(".lamenv-");
    #[cfg(unix)]
    if old.is_none() {
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
    }
    // tempfile's own errors name the temporary file, which means nothing to a user.
    let mut new =
        builder.tempfile_in(target.parent().unwrap_or(Path::new("."))).map_err(|error| error.kind())?;
    new.as_file_mut().write_all(bytes)?;
    if let Some(old) = old {
        #[cfg(unix)]
        {
            use std::os::unix::fs::{MetadataExt, fchown};
            // Only root may give a file away, but anyone may keep its group.
            let _ = fchown(new.as_file(), Some(old.uid()), Some(old.gid()))
                .or_else(|_| fchown(new.as_file(), None, Some(old.gid())));
        }
        new.as_file().set_permissions(old.permissions())?;
    }
    new.as_file().sync_all()?;
    new.persist(&target)?;
    Ok(())
}

pub(super) fn why_unwritten(error: &io::Error) -> String {
    if error.kind() == ErrorKind::NotFound {
        "its folder doesn't exist".to_owned()
    } else {
        encoding::reason(error)
    }
}
