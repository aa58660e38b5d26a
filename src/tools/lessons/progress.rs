//! Which exercises are solved, kept as `tutor.json` in the state folder.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::{fs, io};

use serde::{Deserialize, Serialize};

use crate::editor::file::disk::write_safely;
use crate::editor::recovery::private;
use crate::editor::recovery::stored::is_newer;

const VERSION: u32 = 1;

#[derive(Default)]
pub struct Progress {
    /// With none, it lasts for this run only.
    path: Option<PathBuf>,
    /// The exercises' names, by the script's title.
    solved: BTreeMap<String, BTreeSet<String>>,
}

#[derive(Serialize, Deserialize)]
struct Stored {
    version: u32,
    #[serde(default)]
    solved: BTreeMap<String, BTreeSet<String>>,
}

impl Progress {
    /// A file from a newer lamenv is left alone, and so is one that can't be read. A damaged one counts as empty.
    pub fn in_folder(folder: &Path) -> Self {
        let path = folder.join("tutor.json");
        let solved = match fs::read(&path) {
            Ok(bytes) if is_newer(&bytes, VERSION) => return Self::default(),
            Ok(bytes) => {
                serde_json::from_slice(&bytes).map_or(BTreeMap::new(), |stored: Stored| stored.solved)
            }
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => return Self::default(),
            Err(_) => BTreeMap::new(),
        };
        Self { path: Some(path), solved }
    }

    pub fn has(&self, title: &str, name: &str) -> bool {
        self.solved.get(title).is_some_and(|names| names.contains(name))
    }

    /// Takes in what is known from elsewhere, without writing it.
    pub fn note(&mut self, title: &str, names: impl Iterator<Item = String>) {
        self.solved.entry(title.to_owned()).or_default().extend(names);
    }

    pub fn add(&mut self, title: &str, name: String) -> io::Result<()> {
        if self.has(title, &name) {
            return Ok(());
        }
        self.change(title, |names| _ = names.insert(name))
    }

    pub fn forget(&mut self, title: &str) -> io::Result<()> {
        self.change(title, BTreeSet::clear)
    }

    fn change(&mut self, title: &str, change: impl FnOnce(&mut BTreeSet<String>)) -> io::Result<()> {
        // Another instance may have added to the file.
        let stored = self.path.as_deref().and_then(Path::parent).map(Self::in_folder).unwrap_or_default();
        for (title, names) in stored.solved {
            self.solved.entry(title).or_default().extend(names);
        }
        change(self.solved.entry(title.to_owned()).or_default());
        let Some(path) = stored.path else { return Ok(()) };
        private::make_folder_for(&path)?;
        // The new file gets the permissions of this one.
        private::open(&path)?;
        write_safely(&path, &serde_json::to_vec(&Stored { version: VERSION, solved: self.solved.clone() })?)
    }
}
