//! The threads that listen: to the keyboard, to signals, and for the terminal's end.

use std::sync::mpsc::Sender;
use std::{io, thread};

use crossterm::event::{self, KeyCode, KeyEvent, KeyEventKind, KeyModifiers, MouseButton, MouseEventKind};
use ratatui::layout::Position;

use super::app::Input;
use crate::editor::Key;

pub enum Event {
    Input(Input),
    Resized,
    /// Background work has news.
    Woken,
    /// The terminal has taken all that was written.
    Drained,
    /// SIGTSTP has come.
    StopAsked,
    /// The process goes on after a stop, and the terminal may be in any state.
    Continued,
    /// The terminal is gone, or this signal asks for the end.
    Ended(i32),
}

pub const HANG_UP: i32 = 1;
const WHEEL_LINES: isize = 3;

pub fn listen(events: &Sender<Event>) -> io::Result<()> {
    #[cfg(unix)]
    unix::listen(events)?;
    let events = events.clone();
    thread::Builder::new().spawn(move || {
        while let Ok(event) = event::read() {
            if translate(event).into_iter().try_for_each(|event| events.send(event)).is_err() {
                return;
            }
        }
        let _ = events.send(Event::Ended(HANG_UP));
    })?;
    Ok(())
}

fn translate(event: event::Event) -> Vec<Event> {
    let inputs = match event {
        event::Event::Resize(..) => return vec![Event::Resized],
        event::Event::Paste(text) => vec![Input::Paste(text)],
        event::Event::Key(key) if key.kind != KeyEventKind::Release => keys(key).map(Input::Key).collect(),
        event::Event::Mouse(mouse) => {
            let position = Position::new(mouse.column, mouse.row);
            match mouse.kind {
                MouseEventKind::Down(MouseButton::Left) => vec![Input::Click(position)],
                MouseEventKind::ScrollUp => vec![Input::Wheel(position, -WHEEL_LINES)],
                MouseEventKind::ScrollDown => vec![Input::Wheel(position, WHEEL_LINES)],
                _ => Vec::new(),
            }
        }
        _ => Vec::new(),
    };
    inputs.into_iter().map(Event::Input).collect()
}

/// Over a slow line, Esc and the next key arrive together and look like Alt with that key.
fn keys(event: KeyEvent) -> impl Iterator<Item = Key> {
    let key = match event.code {
        KeyCode::Char(letter) if event.modifiers.contains(KeyModifiers::CONTROL) => {
            Some(Key::Ctrl(letter.to_ascii_lowercase()))
        }
        KeyCode::Char(character) => Some(Key::Char(character)),
        KeyCode::F(number) => Some(Key::Function(number)),
        KeyCode::Up => Some(Key::Up),
        KeyCode::Down => Some(Key::Down),
        KeyCode::Left => Some(Key::Left),
        KeyCode::Right => Some(Key::Right),
        KeyCode::Enter => Some(Key::Enter),
        KeyCode::Tab => Some(Key::Tab),
        KeyCode::BackTab => Some(Key::BackTab),
        KeyCode::Esc => Some(Key::Esc),
        KeyCode::Backspace => Some(Key::Backspace),
        KeyCode::Delete => Some(Key::Delete),
        KeyCode::Home => Some(Key::Home),
        KeyCode::End => Some(Key::End),
        KeyCode::PageUp => Some(Key::PageUp),
        KeyCode::PageDown => Some(Key::PageDown),
        _ => None,
    };
    let follows_escape = event.modifiers.contains(KeyModifiers::ALT)
        && matches!(key, Some(Key::Char(_) | Key::Ctrl(_) | Key::Enter | Key::Tab));
    follows_escape.then_some(Key::Esc).into_iter().chain(key)
}

#[cfg(unix)]
mod unix {
    use signal_hook::consts::{SIGCONT, SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGXFSZ};
    use signal_hook::iterator::Signals;

    use super::{Event, HANG_UP, Sender, io, thread};

    pub fn listen(events: &Sender<Event>) -> io::Result<()> {
        let mut signals = Signals::new([SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGTSTP, SIGCONT, SIGXFSZ])?;
        let (for_signals, for_watchdog) = (events.clone(), events.clone());
        thread::Builder::new().spawn(move || {
            // SIGXFSZ is caught only so that the write fails, as on a full disk, and doesn't kill.
            let mut caught = signals.forever().filter(|&signal| signal != SIGXFSZ);
            caught.try_for_each(|signal| {
                for_signals.send(match signal {
                    SIGTSTP => Event::StopAsked,
                    SIGCONT => Event::Continued,
                    _ => Event::Ended(signal),
                })
            })
        })?;
        // crossterm reads a dead terminal for ever, and SIGHUP may not come.
        #[allow(clippy::disallowed_methods)]
        super::on_hang_up(io::stdout(), move || _ = for_watchdog.send(Event::Ended(HANG_UP)))
    }
}

/// Calls `then`, on a thread of its own, once this terminal is gone.
#[cfg(unix)]
pub fn on_hang_up(
    terminal: impl std::os::fd::AsFd + Send + 'static,
    then: impl FnOnce() + Send + 'static,
) -> io::Result<()> {
    use rustix::event::{PollFd, PollFlags, poll};
    thread::Builder::new().spawn(move || {
        // Asking for no event still reports a hang-up.
        let mut watched = [PollFd::new(&terminal, PollFlags::empty())];
        while poll(&mut watched, None) == Err(rustix::io::Errno::INTR) {}
        if watched[0].revents().intersects(PollFlags::HUP | PollFlags::ERR) {
            then();
        }
    })?;
    Ok(())
}
