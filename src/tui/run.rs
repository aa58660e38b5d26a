//! The loop that connects the app to a terminal. When nothing happens, it sleeps.

use std::io;
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc::{self, Receiver};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::app::Request;
use super::clipboard::Clipboard;
use super::events::{self, Event};
use super::terminal::{Stop, Terminal};
use super::{App, Settings};
use crate::editor::Outcome;
use crate::workspace::Workspace;

/// How often progress is redrawn.
const TICK: Duration = Duration::from_millis(100);
/// A flood of input is drawn at least this often.
const BURST: Duration = Duration::from_millis(30);

pub enum Ending {
    Quit,
    Signal(i32),
    /// A panic, with its report, and whether the work could be kept.
    Fault {
        report: String,
        kept: io::Result<()>,
    },
}

pub fn run(
    mut workspace: Workspace,
    settings: Settings,
    start: impl FnOnce(&mut Workspace) -> Outcome,
) -> io::Result<Ending> {
    let (sender, events) = mpsc::channel();
    let wake = sender.clone();
    workspace.editor.waker = Arc::new(move || drop(wake.send(Event::Woken)));
    workspace.editor.watcher.start(workspace.editor.waker.clone());
    let mut app = App::new(workspace, settings, start);

    // A report that is printed now would vanish with the other screen.
    let report = Arc::new(Mutex::new(String::new()));
    let (noted, usual_hook) = (report.clone(), panic::take_hook());
    panic::set_hook(Box::new(move |panic| {
        *noted.lock().unwrap_or_else(PoisonError::into_inner) = panic.to_string()
    }));
    let ended = panic::catch_unwind(AssertUnwindSafe(|| {
        let mut terminal = Terminal::open(sender.clone())?;
        terminal.enter(app.settings.captures_mouse)?;
        events::listen(&sender)?;
        Ok(Session { app: &mut app, terminal, events, clipboard: Clipboard::default(), is_stale: true }.run())
    }));
    panic::set_hook(usual_hook);

    let kept = if matches!(ended, Ok(Ok(Ending::Quit))) { Ok(()) } else { app.workspace.editor.leave_work() };
    // Freeing millions of nodes would only delay the exit.
    std::mem::forget(app);
    ended.unwrap_or_else(|_| {
        Ok(Ending::Fault { report: report.lock().unwrap_or_else(PoisonError::into_inner).clone(), kept })
    })
}

struct Session<'a> {
    app: &'a mut App,
    terminal: Terminal,
    events: Receiver<Event>,
    clipboard: Clipboard,
    /// Whether the screen is behind the app.
    is_stale: bool,
}

impl Session<'_> {
    fn run(mut self) -> Ending {
        loop {
            let now = Instant::now();
            if self.app.next_frame().is_some_and(|due| due <= now) && !self.terminal.is_busy() {
                self.app.tick(now);
                self.is_stale = true;
                if let Some(ending) = self.meet_requests() {
                    return ending;
                }
            }
            let said = self.app.message.clone();
            self.is_stale |= self.app.refresh() || self.app.message != said;
            if self.is_stale && !self.terminal.is_busy() {
                let bytes = self.terminal.show(self.app.draw(self.terminal.area()));
                self.app.player.note_frame(bytes);
                self.is_stale = false;
            }
            let mut next = self.wait();
            let burst = Instant::now();
            while let Some(event) = next {
                if let Some(ending) = self.take(event) {
                    return ending;
                }
                next = (burst.elapsed() < BURST).then(|| self.events.try_recv().ok()).flatten();
            }
        }
    }

    /// The next event; `None` if it is only time to keep the work, or for an animation to go on.
    fn wait(&self) -> Option<Event> {
        let frame = self.app.next_frame().filter(|_| !self.terminal.is_busy());
        match (
            self.app.workspace.editor.job(),
            self.app.workspace.editor.recovery.due.into_iter().chain(frame).min(),
        ) {
            (Some(_), _) => Some(self.events.recv_timeout(TICK).unwrap_or(Event::Woken)),
            (None, Some(due)) => self.events.recv_timeout(due.saturating_duration_since(Instant::now())).ok(),
            (None, None) => self.events.recv().ok(),
        }
    }

    fn take(&mut self, event: Event) -> Option<Ending> {
        self.app.player.set_time(Instant::now());
        match event {
            Event::Drained => return None,
            Event::Ended(signal) => return Some(Ending::Signal(signal)),
            Event::Input(input) => self.app.receive(input),
            Event::Woken => drop(self.app.catch_up(Duration::ZERO)),
            Event::Resized => self.terminal.forget_frame(),
            Event::StopAsked => self.app.requests.push(Request::Suspend(Stop::Process)),
            Event::Continued => self.app.requests.push(Request::Reset),
        }
        self.is_stale = true;
        self.meet_requests()
    }

    /// A hang-up may come with SIGCONT, and then the terminal can't be taken again.
    fn meet_requests(&mut self) -> Option<Ending> {
        let mut is_usable = true;
        for request in std::mem::take(&mut self.app.requests) {
            match request {
                Request::Quit => return Some(Ending::Quit),
                Request::Copy(text) => self.terminal.write(self.clipboard.copy(text)),
                Request::Bell => self.terminal.write("\x07".to_owned()),
                Request::Reset => is_usable = self.terminal.enter(self.app.settings.captures_mouse).is_ok(),
                Request::Suspend(stop) => {
                    self.app.workspace.editor.keep_now();
                    self.terminal.suspend(stop);
                    is_usable = self.terminal.enter(self.app.settings.captures_mouse).is_ok();
                }
            }
        }
        (!is_usable).then_some(Ending::Signal(events::HANG_UP))
    }
}
