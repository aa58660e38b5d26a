//! Ctrl-C, where it should stop a reduction and not the program.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};
use std::time::Duration;

use crate::calculus::Progress;

static PRESSED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// From now on Ctrl-C stops the work in hand. If that doesn't listen, a second one ends the program.
pub fn catch() {
    #[cfg(unix)]
    {
        use signal_hook::consts::SIGINT;
        let _ = signal_hook::flag::register_conditional_default(SIGINT, PRESSED.clone())
            .and_then(|_| signal_hook::flag::register(SIGINT, PRESSED.clone()));
    }
}

/// For a new piece of work. An earlier Ctrl-C is forgotten.
pub fn progress() -> Arc<Progress> {
    forget();
    Arc::new(Progress::stopped_by(PRESSED.clone()))
}

pub fn forget() {
    PRESSED.store(false, Relaxed);
}

/// Waits until standard input has something to read. False if Ctrl-C comes first.
pub fn await_input() -> bool {
    while !PRESSED.load(Relaxed) && has_input_within(Duration::from_millis(50)) == Some(false) {}
    !PRESSED.load(Relaxed)
}

/// `None` where the system can't tell.
pub fn has_input_within(patience: Duration) -> Option<bool> {
    #[cfg(unix)]
    {
        use rustix::event::{PollFd, PollFlags, poll};
        let stdin = std::io::stdin();
        poll(&mut [PollFd::new(&stdin, PollFlags::IN)], Some(&patience.try_into().ok()?))
            .ok()
            .map(|ready| ready > 0)
    }
    #[cfg(not(unix))]
    {
        let _ = patience;
        None
    }
}
