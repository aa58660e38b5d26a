//! A line on standard error that shows long work going on, if that is a terminal.

use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::thread::{self, Thread};
use std::time::{Duration, Instant};

use super::output;
use crate::calculus::Progress;
use crate::lang::words::counted;

const QUIET: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(200);

struct Watched {
    progress: Arc<Progress>,
    started: Instant,
    is_shown: bool,
}

static WATCHED: Mutex<Option<Watched>> = Mutex::new(None);

/// One thread for all work: to start one costs more than most terms do.
static WATCHER: LazyLock<Option<Thread>> = LazyLock::new(|| {
    let watcher = output::is_stderr_terminal().then(|| thread::Builder::new().spawn(watch))?;
    watcher.ok().map(|watcher| watcher.thread().clone())
});

/// The line is gone again when this returns.
pub fn showing<T>(progress: &Arc<Progress>, work: impl FnOnce() -> T) -> T {
    let Some(watcher) = &*WATCHER else { return work() };
    *watched() = Some(Watched { progress: progress.clone(), started: Instant::now(), is_shown: false });
    watcher.unpark();
    let result = work();
    if watched().take().is_some_and(|watched| watched.is_shown) {
        output::replace_line("");
    }
    result
}

fn watch() {
    loop {
        thread::sleep(TICK);
        let mut current = watched();
        match &mut *current {
            Some(Watched { started, .. }) if started.elapsed() < QUIET => {}
            Some(Watched { progress, started, is_shown }) => {
                let (steps, seconds) = (counted(progress.steps(), "step"), started.elapsed().as_secs());
                output::replace_line(&format!("Reducing: {steps}, {seconds} s. Ctrl-C stops it."));
                *is_shown = true;
            }
            None => {
                drop(current);
                thread::park();
            }
        }
    }
}

fn watched() -> MutexGuard<'static, Option<Watched>> {
    WATCHED.lock().unwrap_or_else(PoisonError::into_inner)
}
