//! One instance's file in the state folder, and the thread that writes it.
//!
//! An instance holds a lock for as long as it lives. A state whose lock is free has
//! lost its owner, and the next instance on the same file takes it over.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread::{self, JoinHandle};
use std::time::{SystemTime, UNIX_EPOCH};

use super::file::{fingerprint, resolve};
use super::stored::{Snapshot, Unreadable};
use super::{OpenFile, Waker};
use crate::term::give_way;

pub struct Slot {
    path: PathBuf,
    /// Taken at the first write, so that just looking at a file leaves nothing behind.
    lock: Option<File>,
}

#[derive(Default)]
pub struct Found {
    pub snapshot: Option<Snapshot>,
    pub set_aside: Option<PathBuf>,
    pub is_newer: bool,
    /// Whether another instance has unsaved work on the same file.
    pub is_shared: bool,
}

/// What the names of a file's states start with.
fn prefix(open: &OpenFile) -> String {
    let Some(file) = open.path.as_deref().map(resolve) else { return open.name().replace('.', "-") + "." };
    let stem = file.file_stem().unwrap_or_default().to_string_lossy();
    let stem: String = stem.chars().filter(char::is_ascii_alphanumeric).take(40).collect();
    format!("{stem}-{:016x}.", fingerprint(file.as_os_str().as_encoded_bytes()))
}

impl Slot {
    pub fn new(folder: &Path, file: &OpenFile) -> Self {
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default().as_nanos();
        Self { path: folder.join(format!("{}{now:x}-{}.json", prefix(file), std::process::id())), lock: None }
    }

    /// Takes over the newest state of this file that has no owner, or else makes a new slot.
    pub fn find(folder: &Path, file: &OpenFile) -> (Self, Found) {
        let prefix = prefix(file);
        let is_state = |name: &str| name.starts_with(&prefix) && name.ends_with(".json");
        let entries = fs::read_dir(folder).into_iter().flatten().flatten();
        let mut states: Vec<_> =
            entries.filter(|entry| entry.file_name().to_str().is_some_and(is_state)).collect();
        states.sort_by_cached_key(|entry| entry.metadata().and_then(|metadata| metadata.modified()).ok());
        let mut found = Found::default();
        for entry in states.iter().rev() {
            let mut slot = Self { path: entry.path(), lock: None };
            if let Err(error) = slot.lock() {
                found.is_shared |= error.kind() == io::ErrorKind::WouldBlock;
                continue;
            }
            match fs::read(&slot.path).map(|bytes| Snapshot::from_json(&bytes)) {
                // It is left for a run with the same --lang.
                Ok(Ok(snapshot)) if snapshot.file.language() != file.language() => {}
                Ok(Ok(snapshot)) => return (slot, Found { snapshot: Some(snapshot), ..found }),
                Ok(Err(Unreadable::Newer)) => found.is_newer = true,
                Ok(Err(Unreadable::Damaged)) => found.set_aside = slot.set_aside().or(found.set_aside),
                Err(_) => {}
            }
        }
        (Self::new(folder, file), found)
    }

    fn lock(&mut self) -> io::Result<()> {
        if self.lock.is_none() {
            let lock = File::create(self.path.with_extension("lock"))?;
            // Some network file systems have no locks, and keeping the work matters more. So only this error counts.
            #[cfg(unix)]
            if let Err(error @ rustix::io::Errno::WOULDBLOCK) =
                rustix::fs::flock(&lock, rustix::fs::FlockOperation::NonBlockingLockExclusive)
            {
                return Err(error.into());
            }
            self.lock = Some(lock);
        }
        Ok(())
    }

    fn set_aside(&mut self) -> Option<PathBuf> {
        let aside = self.path.with_extension("damaged");
        fs::rename(&self.path, &aside).ok()?;
        self.clear();
        Some(aside)
    }

    fn clear(&mut self) {
        if self.lock.take().is_some() {
            for extension in ["json", "new", "lock"] {
                let _ = fs::remove_file(self.path.with_extension(extension));
            }
        }
    }

    fn write(&mut self, snapshot: &Snapshot) -> io::Result<()> {
        let mut folder = fs::DirBuilder::new();
        #[cfg(unix)]
        std::os::unix::fs::DirBuilderExt::mode(&mut folder, 0o700);
        folder.recursive(true).create(self.path.parent().unwrap_or(&self.path))?;
        self.lock()?;
        let new = self.path.with_extension("new");
        fs::write(&new, snapshot.to_json()?)?;
        fs::rename(new, &self.path)
    }
}

pub struct Keeper {
    requests: Sender<Request>,
    failures: Receiver<io::Error>,
    thread: JoinHandle<io::Result<()>>,
}

struct Request {
    /// `None` asks for the state to be removed.
    snapshot: Option<Snapshot>,
    /// Is dropped when the request has been met.
    _done: Sender<()>,
}

/// Lets its holder wait for a write.
pub struct Receipt(Receiver<()>);

impl Receipt {
    pub fn wait(self) {
        let _ = self.0.recv();
    }
}

impl Keeper {
    pub fn start(mut slot: Slot, wake: Waker) -> io::Result<Self> {
        let (requests, inbox) = mpsc::channel::<Request>();
        let (report, failures) = mpsc::channel();
        let thread = thread::Builder::new().spawn(move || {
            give_way();
            let mut result = Ok(());
            while let Ok(first) = inbox.recv() {
                let latest = inbox.try_iter().last().unwrap_or(first);
                let written =
                    latest.snapshot.as_ref().map(|snapshot| slot.write(snapshot)).unwrap_or_else(|| {
                        slot.clear();
                        Ok(())
                    });
                // One report for each spell of failures.
                if let (Ok(()), Err(error)) = (&result, &written)
                    && report.send(io::Error::new(error.kind(), error.to_string())).is_ok()
                {
                    wake();
                }
                result = written;
            }
            result
        })?;
        Ok(Self { requests, failures, thread })
    }

    pub fn keep(&self, snapshot: Option<Snapshot>) -> Receipt {
        let (done, receipt) = mpsc::channel();
        // If the thread has died, `finish` says so.
        let _ = self.requests.send(Request { snapshot, _done: done });
        Receipt(receipt)
    }

    pub fn failure(&self) -> Option<io::Error> {
        self.failures.try_recv().ok()
    }

    /// Waits for the last request, and gives up the lock.
    pub fn finish(self) -> io::Result<()> {
        drop(self.requests);
        self.thread.join().unwrap_or_else(|_| Err(io::Error::other("a fault in lamenv")))
    }
}
