//! Notices when files change on disk. It polls, which also works on network file systems.

use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::thread;
use std::time::{Duration, SystemTime};

use crate::editor::Waker;

/// A change is reported once it has been still for this long, so that a half-written file is not read.
const PERIOD: Duration = Duration::from_millis(200);

#[derive(Default)]
pub struct Watcher(Arc<Shared>);

#[derive(Default)]
struct Shared {
    paths: Mutex<Vec<PathBuf>>,
    has_news: AtomicBool,
}

/// What changes when a file is written or replaced.
#[derive(PartialEq)]
struct Stamp {
    length: u64,
    modified: Option<SystemTime>,
    created: Option<SystemTime>,
}

impl Watcher {
    /// Until this is called, there is news only from [`Watcher::raise`].
    pub fn start(&self, wake: Waker) {
        let shared = Arc::downgrade(&self.0);
        // With no thread, saving still asks before it overwrites a change.
        let _ = thread::Builder::new().spawn(move || poll(&shared, &wake));
    }

    pub fn watch(&self, paths: Vec<PathBuf>) {
        *self.0.paths() = paths;
    }

    pub fn raise(&self) {
        self.0.has_news.store(true, Ordering::Relaxed);
    }

    pub fn take_news(&self) -> bool {
        self.0.has_news.swap(false, Ordering::Relaxed)
    }
}

impl Shared {
    fn paths(&self) -> MutexGuard<'_, Vec<PathBuf>> {
        self.paths.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn stamp(path: &Path) -> Option<Stamp> {
    let metadata = path.metadata().ok()?;
    Some(Stamp {
        length: metadata.len(),
        modified: metadata.modified().ok(),
        created: metadata.created().ok(),
    })
}

fn poll(shared: &Weak<Shared>, wake: &Waker) {
    let (mut last, mut is_moving) = (Vec::new(), false);
    while let Some(shared) = shared.upgrade() {
        let paths = shared.paths().clone();
        let now: Vec<Option<Stamp>> = paths.iter().map(|path| stamp(path)).collect();
        if std::mem::replace(&mut is_moving, now != last) && !is_moving {
            shared.has_news.store(true, Ordering::Relaxed);
            wake();
        }
        last = now;
        thread::sleep(PERIOD);
    }
}
