//! Where a text comes from, which decides the other files that it may name.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::encoding::ReadError;

#[derive(Clone, Default)]
pub struct Origin {
    pub path: Option<PathBuf>,
    pub access: Access,
    pub sources: Sources,
}

/// The other files that reading a text has looked for, whether or not they could be read. Its clones are one.
#[derive(Clone, Default)]
pub struct Sources(Arc<Mutex<Vec<PathBuf>>>);

impl Sources {
    fn paths(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    pub fn to_vec(&self) -> Vec<PathBuf> {
        self.paths().clone()
    }
}

/// The files that a text may read.
#[derive(Clone, Default)]
pub enum Access {
    #[default]
    Anywhere,
    /// Those in and below this folder, which is canonical, unless they are hidden.
    Within(PathBuf),
    Nowhere,
}

impl Access {
    pub fn beside(file: &Path) -> Self {
        let folder = file.canonicalize().ok().and_then(|file| file.parent().map(Path::to_owned));
        folder.map_or(Self::Nowhere, Self::Within)
    }

    /// Whether the file, with its links followed, is in the folder, hidden or not.
    pub fn covers(&self, file: &Path) -> bool {
        match self {
            Self::Anywhere => true,
            Self::Within(folder) => file.canonicalize().is_ok_and(|file| file.starts_with(folder)),
            Self::Nowhere => false,
        }
    }
}

impl Origin {
    pub fn new(path: Option<PathBuf>, access: Access) -> Self {
        Self { path, access, sources: Sources::default() }
    }

    pub fn of(path: &Path) -> Self {
        Self::new(Some(path.to_owned()), Access::Anywhere)
    }

    /// A file that the text names is looked for in the current folder, and then beside the text.
    pub fn locate(&self, file: &Path) -> Result<PathBuf, ReadError> {
        let beside = self.path.as_deref().and_then(Path::parent).map(|folder| folder.join(file));
        self.choose(file, [file.to_owned()].into_iter().chain(beside).collect())
    }

    /// The same for a file that is looked for only beside the text, with links to the text followed.
    pub fn locate_beside(&self, file: &Path) -> Result<PathBuf, ReadError> {
        let own = self.path.as_deref().map(|path| match path.is_symlink() {
            true => path.canonicalize().unwrap_or(path.to_owned()),
            false => path.to_owned(),
        });
        let folder = match (own.as_deref().and_then(Path::parent), &self.access) {
            (Some(folder), _) => folder,
            (None, Access::Within(folder)) => folder,
            (None, _) => Path::new(""),
        };
        self.choose(file, vec![folder.join(file)])
    }

    fn choose(&self, file: &Path, candidates: Vec<PathBuf>) -> Result<PathBuf, ReadError> {
        self.sources.paths().extend(candidates.iter().cloned());
        let first = candidates[0].clone();
        let mut candidates = candidates.into_iter();
        let folder = match &self.access {
            Access::Anywhere => return Ok(candidates.find(|path| path.exists()).unwrap_or(first)),
            Access::Within(folder) => folder,
            Access::Nowhere => return Err(ReadError::OutOfBounds),
        };
        let is_allowed = |path: &PathBuf| {
            path.canonicalize().is_ok_and(|real| real.strip_prefix(folder).is_ok_and(is_in_plain_sight))
        };
        // The answer must not tell whether a file outside the folder exists.
        let is_absent = is_in_plain_sight(file) && folder.join(file).symlink_metadata().is_err();
        let refusal =
            if is_absent { io::Error::from(io::ErrorKind::NotFound).into() } else { ReadError::OutOfBounds };
        candidates.chain([folder.join(file)]).find(is_allowed).ok_or(refusal)
    }
}

/// Whether a path only goes down, and through nothing hidden.
fn is_in_plain_sight(path: &Path) -> bool {
    path.is_relative() && path.iter().all(|part| part == "." || !part.as_encoded_bytes().starts_with(b"."))
}
