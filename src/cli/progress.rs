//! A line on standard error that shows long work going on, if that is a terminal.

use std::io::{self, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use crate::calculus::Progress;
use crate::workspace::counted;

const QUIET: Duration = Duration::from_millis(500);
const TICK: Duration = Duration::from_millis(200);

/// The line is gone again when this returns.
pub fn showing<T>(progress: &Progress, work: impl FnOnce() -> T) -> T {
    if !io::stderr().is_terminal() {
        return work();
    }
    let (working, ended) = mpsc::channel::<()>();
    let started = Instant::now();
    thread::scope(|scope| {
        let _ = thread::Builder::new().spawn_scoped(scope, move || {
            let mut pause = QUIET;
            while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                let (steps, seconds) = (counted(progress.steps(), "step"), started.elapsed().as_secs());
                let _ = write!(io::stderr(), "\rReducing: {steps}, {seconds} s. Ctrl-C stops it.\x1b[K");
                pause = TICK;
            }
            if pause == TICK {
                let _ = write!(io::stderr(), "\r\x1b[K");
            }
        });
        let _working = working;
        work()
    })
}
