//! The thread that writes one instance's state, and notices when another takes it over.

use std::io;
use std::path::PathBuf;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use super::slot::{Slot, is_taken_over};
use super::stored::Snapshot;
use crate::editor::Waker;
use crate::syntax::encoding::reason;
use crate::term::lower_priority;

/// How often it looks for a takeover.
const WATCH: Duration = Duration::from_millis(250);

pub struct Keeper {
    /// That of the state.
    pub path: PathBuf,
    requests: Sender<Request>,
    news: Receiver<Keeping>,
    thread: JoinHandle<io::Result<()>>,
}

/// Whether unsaved work would survive the end of this process.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Keeping {
    #[default]
    Kept,
    /// With the reason.
    Failing(String),
    TakenOver,
}

struct Request {
    /// `None` asks for the state to be removed.
    snapshot: Option<Snapshot>,
    /// Is dropped when the request has been met.
    _done: Sender<()>,
}

/// Lets its holder wait for a write.
pub struct Receipt(Receiver<()>);

impl Receipt {
    pub fn wait(self) {
        let _ = self.0.recv();
    }
}

impl Keeper {
    pub fn start(slot: Slot, wake: Waker) -> io::Result<Self> {
        let ((requests, inbox), (sender, news)) = (mpsc::channel(), mpsc::channel());
        let path = slot.path.clone();
        let report = move |keeping: Keeping| {
            if sender.send(keeping).is_ok() {
                wake();
            }
        };
        let thread = thread::Builder::new().spawn(move || serve(slot, &inbox, report))?;
        Ok(Self { path, requests, news, thread })
    }

    pub fn keep(&self, snapshot: Option<Snapshot>) -> Receipt {
        let (done, receipt) = mpsc::channel();
        // If the thread has died, `finish` says so.
        let _ = self.requests.send(Request { snapshot, _done: done });
        Receipt(receipt)
    }

    /// How the keeping goes, if that has changed.
    pub fn news(&self) -> Option<Keeping> {
        self.news.try_iter().last()
    }

    /// Waits for the last request, and gives up the lock.
    pub fn finish(self) -> io::Result<()> {
        drop(self.requests);
        self.thread.join().unwrap_or_else(|_| Err(io::Error::other("a fault in lamenv")))
    }
}

/// Meets requests until there can be no more, and gives the result of the last write.
fn serve(mut slot: Slot, inbox: &Receiver<Request>, report: impl Fn(Keeping)) -> io::Result<()> {
    lower_priority();
    let (mut result, mut reported) = (Ok(()), None);
    loop {
        let request = match inbox.recv_timeout(if slot.is_locked() { WATCH } else { Duration::MAX }) {
            Ok(first) => Some(inbox.try_iter().last().unwrap_or(first)),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => break,
        };
        match request.as_ref().filter(|_| !is_taken_over(&slot.path)).map(|request| &request.snapshot) {
            Some(Some(snapshot)) => result = slot.write(snapshot),
            Some(None) => {
                slot.clear();
                result = Ok(());
            }
            None => {}
        }
        let keeping = match &result {
            _ if is_taken_over(&slot.path) => Keeping::TakenOver,
            Ok(()) => Keeping::Kept,
            Err(error) => Keeping::Failing(reason(error)),
        };
        if reported.as_ref() != Some(&keeping) {
            reported = Some(keeping.clone());
            report(keeping);
        }
    }
    if is_taken_over(&slot.path) {
        slot.clear();
        return Ok(());
    }
    result
}
