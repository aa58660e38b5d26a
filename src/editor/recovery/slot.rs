//! One instance's files in the state folder.
//!
//! `NAME.json` is the state, and `NAME.new` the next one while it is written. The owner holds a lock
//! on `NAME.lock` for as long as it lives, so a state whose lock is free has lost its owner. To take
//! a state from an owner that still lives, another instance writes into the lock file, which is
//! otherwise empty. That needs no answer, so it works on a stopped process too.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::{SystemTime, UNIX_EPOCH};

use super::private;
use super::stored::{Snapshot, Unreadable};
use crate::editor::OpenFile;
use crate::editor::file::disk::{resolve, sync_folder_of};
use crate::editor::file::fingerprint;

pub struct Slot {
    pub path: PathBuf,
    /// Taken at the first write, so that just looking at a file leaves nothing behind.
    lock: Option<File>,
}

/// What the state folder has for one file.
#[derive(Default)]
pub struct Found {
    /// The newest first.
    pub states: Vec<State>,
    pub set_aside: Option<PathBuf>,
    pub has_newer_version: bool,
}

pub struct State {
    pub slot: Slot,
    pub snapshot: Snapshot,
}

impl State {
    /// Whether its owner still lives. If not, the lock is now ours.
    pub fn is_held(&self) -> bool {
        !self.slot.is_locked()
    }

    /// Takes it from its owner. It is read again, since the owner may have written a newer one meanwhile.
    pub fn taken_over(self) -> io::Result<Self> {
        let mut slot = Slot::new(self.slot.path.parent().unwrap_or(&self.slot.path), &self.snapshot.file);
        slot.take_over(&self.slot).inspect_err(|_| slot.clear())?;
        let newest = Snapshot::from_json(&fs::read(&slot.path)?, &self.snapshot.file);
        Ok(Self { slot, snapshot: newest.unwrap_or(self.snapshot) })
    }

    pub fn is_unsaved(&self) -> bool {
        self.snapshot.workbook.is_unsaved()
    }
}

/// What the names of a file's states start with.
fn prefix(open: &OpenFile) -> String {
    let Some(file) = open.path.as_deref().map(resolve) else { return open.name().replace('.', "-") + "." };
    let stem = file.file_stem().map(|stem| stem.to_string_lossy());
    let stem: String =
        stem.iter().flat_map(|stem| stem.chars()).filter(char::is_ascii_alphanumeric).take(40).collect();
    format!("{stem}-{:016x}.", fingerprint(file.as_os_str().as_encoded_bytes()))
}

/// Whether another instance has taken the state at this path.
pub fn is_taken_over(state: &Path) -> bool {
    state.with_extension("lock").metadata().is_ok_and(|lock| lock.len() > 0)
}

impl Found {
    /// All the states of this file but the `own` one.
    pub fn in_folder(folder: Option<&Path>, file: &OpenFile, own: Option<&Path>) -> Self {
        let prefix = prefix(file);
        let entries = folder.into_iter().flat_map(fs::read_dir).flatten().flatten();
        let mut paths: Vec<PathBuf> = entries
            .filter(|entry| entry.file_name().to_str().is_some_and(|name| name.starts_with(&prefix)))
            .map(|entry| entry.path())
            .collect();
        paths.sort_by_cached_key(|path| path.metadata().and_then(|metadata| metadata.modified()).ok());
        let mut found = Self::default();
        for path in paths.into_iter().rev() {
            let mut slot = Slot { path: path.with_extension("json"), lock: None };
            if Some(&*slot.path) == own {
                continue;
            }
            if path == slot.path {
                found.look_at(slot, file);
            } else if is_taken_over(&slot.path) && !slot.path.exists() && slot.lock().is_ok() {
                // Its owner died before it learned of the takeover.
                slot.clear();
            }
        }
        found
    }

    pub fn has_unsaved_work(&self) -> bool {
        self.states.iter().any(State::is_unsaved)
    }

    fn look_at(&mut self, mut slot: Slot, file: &OpenFile) {
        if slot.lock().is_err_and(|error| error.kind() != io::ErrorKind::WouldBlock) {
            return;
        }
        match fs::read(&slot.path).map(|bytes| Snapshot::from_json(&bytes, file)) {
            Ok(Ok(snapshot)) => self.states.push(State { slot, snapshot }),
            Ok(Err(Unreadable::Newer)) => self.has_newer_version = true,
            Ok(Err(Unreadable::Damaged)) if slot.is_locked() => {
                self.set_aside = slot.set_aside().or(self.set_aside.take())
            }
            // One in another language is left for a run with the same --lang.
            Ok(Err(Unreadable::OtherLanguage | Unreadable::Damaged)) | Err(_) => {}
        }
    }
}

impl Slot {
    pub fn new(folder: &Path, file: &OpenFile) -> Self {
        let now = SystemTime::now().duration_since(UNIX_EPOCH).map_or(0, |time| time.as_nanos());
        Self { path: folder.join(format!("{}{now:x}-{}.json", prefix(file), std::process::id())), lock: None }
    }

    pub fn is_locked(&self) -> bool {
        self.lock.is_some()
    }

    fn lock(&mut self) -> io::Result<()> {
        let path = self.path.with_extension("lock");
        if self.lock.is_none() || !path.exists() {
            let lock = private::open(&path)?;
            // Some network file systems have no locks, and keeping the work matters more.
            if let Err(fs::TryLockError::WouldBlock) = lock.try_lock() {
                return Err(io::ErrorKind::WouldBlock.into());
            }
            self.lock = Some(lock);
        }
        Ok(())
    }

    /// Moves the state of an owner that still lives into this slot.
    fn take_over(&mut self, other: &Self) -> io::Result<()> {
        self.lock()?;
        let mut lock = File::options().write(true).open(other.path.with_extension("lock"))?;
        lock.write_all(b"taken over\n")?;
        // The owner may be stopped just before its rename, which must then fail.
        let _ = fs::remove_file(other.path.with_extension("new"));
        fs::rename(&other.path, &self.path).inspect_err(|_| _ = lock.set_len(0))
    }

    fn set_aside(&mut self) -> Option<PathBuf> {
        let aside = self.path.with_extension("damaged");
        fs::rename(&self.path, &aside).ok()?;
        self.clear();
        Some(aside)
    }

    pub fn clear(&mut self) {
        if self.is_locked() {
            for extension in ["json", "new", "lock"] {
                let _ = fs::remove_file(self.path.with_extension(extension));
            }
            self.lock = None;
        }
    }

    /// Writes nothing once the state is taken over.
    pub fn write(&mut self, snapshot: &Snapshot) -> io::Result<()> {
        private::make_folder_for(&self.path)?;
        self.lock()?;
        let new = self.path.with_extension("new");
        let mut file = private::open(&new)?;
        file.set_len(0)?;
        file.write_all(&snapshot.to_json()?)?;
        file.sync_all()?;
        if is_taken_over(&self.path) {
            return fs::remove_file(new);
        }
        fs::rename(new, &self.path)?;
        sync_folder_of(&self.path)
    }
}
