//! Ends a run whose terminal is gone. SIGHUP may be ignored, or never come, and then nobody is
//! left to press Ctrl-C.

use std::time::Duration;

/// If the results go to a terminal, the run ends with that.
pub fn end_with_output() {
    #[cfg(unix)]
    #[allow(clippy::disallowed_methods)]
    end_after(std::io::stdout(), Duration::ZERO);
}

/// For a run that has no time limit because someone watches it: it gets this long once nobody does.
pub fn limit_unwatched(time: Duration) {
    static WATCHING: std::sync::Once = std::sync::Once::new();
    #[cfg(unix)]
    #[allow(clippy::disallowed_methods)]
    WATCHING.call_once(|| end_after(std::io::stderr(), time));
}

#[cfg(unix)]
fn end_after(stream: impl std::io::IsTerminal + std::os::fd::AsFd + Send + 'static, time: Duration) {
    use crate::tui::{HANG_UP, on_hang_up};
    if stream.is_terminal() {
        // With no thread to spare, the run still has SIGHUP.
        let _ = on_hang_up(stream, move || {
            std::thread::sleep(time);
            std::process::exit(128 + HANG_UP)
        });
    }
}
