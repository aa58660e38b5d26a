//! A program in a pseudo-terminal, and the screen that it draws. The benchmarks use this too.

use std::fs::File;
use std::io::{Read, Write};
use std::num::NonZeroU16;
use std::os::fd::BorrowedFd;
use std::path::Path;
use std::time::{Duration, Instant};

use portable_pty::{Child, CommandBuilder, MasterPty, PtySize, native_pty_system};
use rustix::event::{PollFd, PollFlags, Timespec, poll};

pub const LAMENV: &str = env!("CARGO_BIN_EXE_lamenv");
/// Only a failing test waits this long.
pub const PATIENCE: Duration = Duration::from_secs(30);

pub struct Pty {
    pub child: Box<dyn Child + Send + Sync>,
    /// `None` after a hang-up.
    pub line: Option<(Box<dyn MasterPty + Send>, File)>,
    pub bytes: Vec<u8>,
    parser: vt100::Parser,
    /// Bytes are parsed only when the screen is asked for, so that a benchmark doesn't time that.
    unparsed: Vec<u8>,
}

/// A command that sees nothing of the user's own settings or state.
pub fn command(folder: &Path, words: &[&str]) -> CommandBuilder {
    let mut command = CommandBuilder::from_argv(words.iter().map(Into::into).collect());
    command.cwd(folder);
    command.env_clear();
    command.env("PATH", std::env::var_os("PATH").unwrap());
    command.env("HOME", folder);
    command.env("TERM", "xterm-256color");
    command.env("LANG", "C.UTF-8");
    command
}

impl Pty {
    pub fn start(command: CommandBuilder, cols: u16, rows: u16) -> Self {
        let pair = native_pty_system().openpty(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        // SAFETY: the master is open for as long as this borrow lasts.
        let master = unsafe { BorrowedFd::borrow_raw(pair.master.as_raw_fd().unwrap()) };
        // portable-pty's own reader can't be polled, and its writer types an end of file when it is dropped.
        let file = File::from(master.try_clone_to_owned().unwrap());
        let [rows, cols] = [rows, cols].map(|length| NonZeroU16::new(length).unwrap());
        let child = pair.slave.spawn_command(command).unwrap();
        Self {
            child,
            line: Some((pair.master, file)),
            parser: vt100::Parser::new(rows, cols, 0),
            bytes: Vec::new(),
            unparsed: Vec::new(),
        }
    }

    pub fn send(&mut self, keys: &str) -> &mut Self {
        self.line.as_mut().unwrap().1.write_all(keys.as_bytes()).unwrap();
        self
    }

    /// Takes in what comes within this time. False if nothing does.
    pub fn read(&mut self, patience: Duration) -> bool {
        let Some((_, file)) = &mut self.line else { return false };
        let is_ready =
            poll(&mut [PollFd::new(file, PollFlags::IN)], Some(&Timespec::try_from(patience).unwrap()))
                == Ok(1);
        let mut buffer = [0; 1 << 14];
        let length = if is_ready { file.read(&mut buffer).unwrap_or(0) } else { 0 };
        self.bytes.extend(&buffer[..length]);
        self.unparsed.extend(&buffer[..length]);
        length > 0
    }

    pub fn screen(&mut self) -> &mut vt100::Screen {
        self.parser.process(&std::mem::take(&mut self.unparsed));
        self.parser.screen_mut()
    }

    #[track_caller]
    pub fn until(&mut self, what: &str, holds: impl Fn(&mut Self) -> bool) -> &mut Self {
        let started = Instant::now();
        while !holds(self) {
            assert!(started.elapsed() < PATIENCE, "waited in vain for {what}:\n{}", self.screen().contents());
            if !self.read(Duration::from_millis(10)) {
                std::thread::sleep(Duration::from_millis(1));
            }
        }
        self
    }

    #[track_caller]
    pub fn shows(&mut self, text: &str) -> &mut Self {
        self.until(text, |pty| pty.screen().contents().contains(text))
    }
}

impl Drop for Pty {
    fn drop(&mut self) {
        if let Ok(None) = self.child.try_wait() {
            let _ = self.child.kill();
            let _ = self.child.wait();
        }
    }
}
