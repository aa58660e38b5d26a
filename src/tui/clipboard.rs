//! Copying to the user's own clipboard, wherever that is. Nothing here waits.

use std::io::{self, Write};
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, Sender};
use std::{env, thread};

use crossterm::clipboard::CopyToClipboard;

/// GNU screen prints the rest of a longer sequence as text.
const GNU_SCREEN_BUFFER: usize = 760;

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
        if is_set("STY") || may_be_in_gnu_screen() && !is_set("TMUX") {
            // Over SSH the same TERM may mean tmux, which takes only the bare sequence.
            let is_bare_safe = !is_set("STY") && sequence.len() <= GNU_SCREEN_BUFFER;
            let passed = through_gnu_screen(&sequence);
            sequence = if is_bare_safe { sequence + &passed } else { passed };
        } else if is_set("TMUX") {
            sequence += &format!("\x1bPtmux;{}\x1b\\", sequence.replace('\x1b', "\x1b\x1b"));
        }
        let _ = self.helper.get_or_insert_with(start_helper).send(text);
        sequence
    }
}

/// Older versions of tmux give their terminal the same name.
pub fn may_be_in_gnu_screen() -> bool {
    is_set("STY") || env::var("TERM").is_ok_and(|term| term.starts_with("screen"))
}

/// GNU screen drops OSC 52, but passes on what short control strings hold.
fn through_gnu_screen(sequence: &str) -> String {
    // The usual ending of OSC would end the control string around it.
    let sequence = sequence.replace("\x1b\\", "\x07");
    sequence
        .as_bytes()
        .chunks(76)
        .map(|chunk| format!("\x1bP{}\x1b\\", String::from_utf8_lossy(chunk)))
        .collect()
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
