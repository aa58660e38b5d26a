//! Ctrl-C, where it should stop a reduction and not the program.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};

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
    #[cfg(unix)]
    {
        use rustix::event::{PollFd, PollFlags, Timespec, poll};
        let (stdin, patience) = (std::io::stdin(), Timespec { tv_sec: 0, tv_nsec: 50_000_000 });
        while !PRESSED.load(Relaxed)
            && poll(&mut [PollFd::new(&stdin, PollFlags::IN)], Some(&patience)) == Ok(0)
        {}
    }
    !PRESSED.load(Relaxed)
}
