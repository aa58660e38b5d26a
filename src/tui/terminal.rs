//! The terminal, while it is ours. Dropping this gives it back as it was.
//!
//! A thread of its own writes whatever would block. So a stalled line can't keep work from being
//! saved, and on a slow one the frames in between are never sent.

use std::fs::File;
use std::io::{self, Write};
use std::sync::mpsc::{self, Sender};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::thread;
use std::time::Duration;

use crossterm::terminal::{self, disable_raw_mode, enable_raw_mode};
use ratatui::layout::Rect;

use super::events::{Event, HANG_UP};
use super::output::{Frame, difference};

/// The other screen, no cursor, bracketed paste; and no wrapping, in case a width is misjudged.
const ENTER: &str = "\x1b[?1049h\x1b[?25l\x1b[?2004h\x1b[?7l";
const LEAVE: &str = "\x1b[m\x1b[?7h\x1b[?2004l\x1b[?25h\x1b[?1049l";
/// Buttons and the wheel only: reports of movement would fill a slow line.
const MOUSE_ON: &str = "\x1b[?1000h\x1b[?1006h";
const MOUSE_OFF: &str = "\x1b[?1006l\x1b[?1000l";
const PATIENCE: Duration = Duration::from_millis(400);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Stop {
    /// As Ctrl-Z does: with the other processes that the shell started for this command.
    Job,
    /// As `kill -TSTP` does.
    Process,
}

pub struct Terminal {
    output: Sender<Vec<u8>>,
    /// A way in that never blocks, so that what the terminal takes at once needs no other thread.
    direct: Option<File>,
    /// How many texts are still to be written.
    backlog: Arc<(Mutex<usize>, Condvar)>,
    shown: Option<Frame>,
    is_entered: bool,
}

impl Terminal {
    #[allow(clippy::disallowed_methods)]
    pub fn open(events: Sender<Event>) -> io::Result<Self> {
        let (output, texts) = mpsc::channel::<Vec<u8>>();
        let backlog = Arc::<(Mutex<usize>, Condvar)>::default();
        let shared = backlog.clone();
        thread::Builder::new().spawn(move || {
            for text in texts {
                let written = io::stdout().write_all(&text).and_then(|()| io::stdout().flush());
                *shared.0.lock().unwrap_or_else(PoisonError::into_inner) -= 1;
                shared.1.notify_all();
                let _ = events.send(if written.is_ok() { Event::Drained } else { Event::Ended(HANG_UP) });
            }
        })?;
        Ok(Self { output, direct: open_direct(), backlog, shown: None, is_entered: false })
    }

    /// Takes the terminal, whatever state it is in.
    pub fn enter(&mut self, captures_mouse: bool) -> io::Result<()> {
        // crossterm believes that raw mode is still on after a stop, though the shell has ended it.
        disable_raw_mode()?;
        enable_raw_mode()?;
        self.write(format!("{ENTER}{}", if captures_mouse { MOUSE_ON } else { MOUSE_OFF }));
        (self.is_entered, self.shown) = (true, None);
        Ok(())
    }

    fn leave(&mut self) {
        if std::mem::take(&mut self.is_entered) {
            self.write(format!("{MOUSE_OFF}{LEAVE}"));
            let backlog = self.backlog.0.lock().unwrap_or_else(PoisonError::into_inner);
            drop(self.backlog.1.wait_timeout_while(backlog, PATIENCE, |count| *count > 0));
            let _ = disable_raw_mode();
        }
    }

    /// Gives the terminal back and stops. Returns when the process goes on, and at once if nobody could make it.
    pub fn suspend(&mut self, stop: Stop) {
        self.leave();
        // SIGTSTP is caught, so it takes SIGSTOP to stop.
        #[cfg(unix)]
        {
            use rustix::process::{
                Signal, getpgrp, getpid, getsid, kill_current_process_group, kill_process,
            };
            // Only a shell with job control puts a program in another group than the session's first.
            let has_shell = getsid(None).is_ok_and(|session| session != getpgrp());
            let _ = match stop {
                Stop::Job if has_shell => kill_current_process_group(Signal::STOP),
                Stop::Job => Ok(()),
                Stop::Process => kill_process(getpid(), Signal::STOP),
            };
        }
    }

    pub fn area(&self) -> Rect {
        let (width, height) =
            terminal::size().ok().filter(|&(width, height)| width > 0 && height > 0).unwrap_or((80, 24));
        Rect::new(0, 0, width.min(1000), height.min(500))
    }

    /// After a resize the screen may hold anything.
    pub fn forget_frame(&mut self) {
        self.shown = None;
    }

    pub fn is_busy(&self) -> bool {
        *self.backlog.0.lock().unwrap_or_else(PoisonError::into_inner) > 0
    }

    /// Gives the number of bytes that it takes.
    pub fn show(&mut self, frame: Frame) -> usize {
        let text = difference(self.shown.as_ref(), &frame);
        let bytes = text.len();
        self.write(text);
        self.shown = Some(frame);
        bytes
    }

    pub fn write(&self, text: String) {
        let direct = self.direct.as_ref().filter(|_| !self.is_busy());
        let written = direct.and_then(|mut terminal| terminal.write(text.as_bytes()).ok()).unwrap_or(0);
        if written < text.len() {
            *self.backlog.0.lock().unwrap_or_else(PoisonError::into_inner) += 1;
            let _ = self.output.send(text.as_bytes()[written..].to_vec());
        }
    }
}

/// Only on Linux is this a new opening of the terminal, whose flags the shell won't inherit.
fn open_direct() -> Option<File> {
    #[cfg(target_os = "linux")]
    {
        use rustix::fs::{Mode, OFlags, open};
        let flags = OFlags::WRONLY | OFlags::NONBLOCK | OFlags::NOCTTY | OFlags::CLOEXEC;
        open("/proc/self/fd/1", flags, Mode::empty()).ok().map(File::from)
    }
    #[cfg(not(target_os = "linux"))]
    None
}

impl Drop for Terminal {
    fn drop(&mut self) {
        self.leave();
    }
}
