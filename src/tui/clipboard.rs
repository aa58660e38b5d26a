//! Copying to the user's own clipboard, wherever that is. Nothing here waits.

use std::env;
use std::io::{self, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Sender};
use std::thread;

use crossterm::clipboard::CopyToClipboard;

#[derive(Default)]
pub struct Clipboard {
    helper: Option<Sender<String>>,
}

fn is_set(variable: &str) -> bool {
    env::var_os(variable).is_some_and(|value| !value.is_empty())
}

impl Clipboard {
    /// Starts what needs another program, and gives what to write to the terminal: OSC 52.
    pub fn copy(&mut self, text: String) -> String {
        let mut sequence = String::new();
        let _ = crossterm::Command::write_ansi(&CopyToClipboard::to_clipboard_from(&text), &mut sequence);
        if is_set("TMUX") {
            sequence += &format!("\x1bPtmux;{}\x1b\\", sequence.replace('\x1b', "\x1b\x1b"));
        }
        let _ = self.helper.get_or_insert_with(start_helper).send(text);
        sequence
    }
}

fn start_helper() -> Sender<String> {
    let is_remote = ["SSH_CONNECTION", "SSH_CLIENT", "SSH_TTY"].into_iter().any(is_set);
    let is_desktop = !is_remote && (cfg!(any(windows, target_os = "macos")) || is_set("DISPLAY"));
    let (sender, texts) = mpsc::channel::<String>();
    let _ = thread::Builder::new().spawn(move || {
        // On X11 the text lasts only as long as this does.
        let mut desktop = None;
        for text in texts {
            if is_set("TMUX") {
                let _ = give_to_tmux(&text);
            }
            if is_desktop && desktop.is_none() {
                desktop = arboard::Clipboard::new().ok();
            }
            if let Some(desktop) = &mut desktop {
                let _ = desktop.set_text(text);
            }
        }
    });
    sender
}

/// By default tmux ignores a program's OSC 52, but sends its own when it is asked to.
fn give_to_tmux(text: &str) -> io::Result<()> {
    let mut command = Command::new("tmux");
    let mut tmux = command
        .args(["load-buffer", "-w", "-"])
        .stdin(Stdio::piped())
        .stdout(Stdio::null())
        .stderr(Stdio::null())
        .spawn()?;
    let written = tmux.stdin.take().map_or(Ok(()), |mut input| input.write_all(text.as_bytes()));
    tmux.wait().and(written)
}
