//! Keeping unsaved work in the state folder. `commands/recovering.rs` brings it back.

mod keeper;
pub mod private;
pub mod slot;
pub mod stored;

use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use self::keeper::Keeper;
use self::slot::Slot;
use self::stored::Snapshot;
use super::commands::taken_over;
use super::{Draft, Editor, Message, Tone, Waker};
use crate::syntax::encoding::reason;

pub use keeper::Keeping;

/// Changes are gathered for this long before they are written.
const DELAY: Duration = Duration::from_millis(400);

#[derive(Default)]
pub struct Recovery {
    pub folder: Option<PathBuf>,
    pub keeping: Keeping,
    /// When the changes are to be written.
    pub due: Option<Instant>,
    /// The panes as they were when all was last saved.
    pub saved: Option<Snapshot>,
    keeper: Option<Keeper>,
}

/// A keeper's last request. Finishing it waits for the disk, so that is done in the background.
pub struct Parting {
    keeper: Option<Keeper>,
    snapshot: Option<Snapshot>,
}

impl Parting {
    pub fn finish(self) -> io::Result<()> {
        match (self.keeper, self.snapshot) {
            (Some(keeper), snapshot) => {
                keeper.keep(snapshot);
                keeper.finish()
            }
            (None, Some(snapshot)) if snapshot.workbook.is_modified() => {
                Err(io::Error::other("there is no state folder"))
            }
            (None, _) => Ok(()),
        }
    }
}

impl Recovery {
    pub fn in_folder(folder: Option<PathBuf>) -> Self {
        let keeping = match folder {
            Some(_) => Keeping::Kept,
            None => Keeping::Failing("there is no home folder".to_owned()),
        };
        Self { folder, keeping, ..Self::default() }
    }

    pub fn note_change(&mut self) {
        if self.keeper.is_some() {
            self.due.get_or_insert_with(|| Instant::now() + DELAY);
        }
    }

    /// That of this instance's own state.
    pub fn path(&self) -> Option<&Path> {
        self.keeper.as_ref().map(|keeper| keeper.path.as_path())
    }

    pub fn keep_in(&mut self, slot: Slot, waker: Waker) {
        (self.keeper, self.keeping) = match Keeper::start(slot, waker) {
            Ok(keeper) => (Some(keeper), Keeping::Kept),
            Err(error) => (None, Keeping::Failing(reason(&error))),
        };
    }

    /// Ends the keeping. The snapshot is left for the next instance; with none, the state is removed.
    pub fn part(&mut self, snapshot: Option<Snapshot>) -> Parting {
        self.due = None;
        Parting { keeper: self.keeper.take(), snapshot }
    }
}

impl Editor {
    /// `None` if there is nothing that the file doesn't hold.
    pub fn snapshot(&self) -> Option<Snapshot> {
        self.workbook
            .is_worth_keeping()
            .then(|| Snapshot { file: self.file.clone(), workbook: self.workbook.clone() })
    }

    /// Starts a new state for the panes.
    pub fn keep_afresh(&mut self) {
        if let Some(folder) = &self.recovery.folder {
            self.recovery.keep_in(Slot::new(folder, &self.file), self.waker.clone());
        }
    }

    pub fn set_draft(&mut self, draft: Option<Draft>) {
        if self.workbook.draft != draft {
            self.workbook.draft = draft;
            self.recovery.note_change();
        }
    }

    /// Gives a warning if the keeping has just begun to fail.
    pub fn keep_if_due(&mut self) -> Option<Message> {
        let keeper = self.recovery.keeper.as_ref()?;
        if self.recovery.due.take_if(|due| *due <= Instant::now()).is_some() {
            keeper.keep(self.snapshot());
        }
        self.recovery.keeping = keeper.news()?;
        let text = match &self.recovery.keeping {
            Keeping::Kept => return None,
            Keeping::Failing(reason) => {
                format!("Unsaved work can't be kept in the state folder: {reason}. Save often.")
            }
            Keeping::TakenOver => taken_over(&self.layout).text,
        };
        Some(Message { tone: Tone::Warning, text })
    }

    /// Writes the state and waits for that, as before the process is stopped.
    pub fn keep_now(&mut self) {
        if let Some(keeper) = &self.recovery.keeper {
            keeper.keep(self.snapshot()).wait();
        }
    }

    /// Writes the state, after any save that is under way, and leaves it for the next instance.
    pub fn leave_work(&mut self) -> io::Result<()> {
        while self.stop_job().is_err() {
            drop(self.conclude(Duration::MAX));
        }
        let snapshot = self.snapshot();
        self.recovery.part(snapshot).finish()
    }
}
