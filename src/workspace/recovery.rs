//! When unsaved work goes to the state folder, and how it comes back.

use std::io;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use super::keeper::{Found, Keeper, Slot};
use super::stored::Snapshot;
use super::{Draft, Message, OpenFile, Tone, Verb, Workspace};
use crate::syntax::encoding::reason;

/// Changes are gathered for this long before they are written.
const DELAY: Duration = Duration::from_millis(400);

#[derive(Default)]
pub struct Recovery {
    folder: Option<PathBuf>,
    keeper: Option<Keeper>,
    due: Option<Instant>,
}

impl Recovery {
    pub fn in_folder(folder: Option<PathBuf>) -> Self {
        Self { folder, ..Self::default() }
    }

    pub fn note_change(&mut self) {
        if self.keeper.is_some() {
            self.due.get_or_insert_with(|| Instant::now() + DELAY);
        }
    }
}

impl Workspace {
    /// Whether there was work to bring back.
    pub(super) fn recover(&mut self) -> bool {
        let Some(folder) = &self.recovery.folder else { return false };
        let (slot, found) = Slot::find(folder, &self.file);
        self.start_keeper(slot);
        let has_work = found.snapshot.is_some();
        let Some((tone, text)) = self.take_in(found) else { return false };
        self.message = Some(Message { tone, text });
        has_work
    }

    /// Starts a state of its own for a file that has just got its name.
    pub(super) fn keep_afresh(&mut self) {
        if let Some(folder) = &self.recovery.folder {
            self.start_keeper(Slot::new(folder, &self.file));
        }
    }

    fn start_keeper(&mut self, slot: Slot) {
        self.recovery.keeper = Keeper::start(slot, self.waker.clone()).ok();
    }

    fn take_in(&mut self, found: Found) -> Option<(Tone, String)> {
        let Some(Snapshot { file, mut work }) = found.snapshot else {
            let text = match found {
                Found { set_aside: Some(path), .. } => {
                    format!("Earlier unsaved work was damaged, and is set aside as {}.", path.display())
                }
                Found { is_newer: true, .. } => {
                    "A newer lamenv left unsaved work on this file. It is left alone.".to_owned()
                }
                Found { is_shared: true, .. } => {
                    "Another lamenv is at work on this file. Each keeps its own changes.".to_owned()
                }
                _ => return None,
            };
            return Some((Tone::Warning, text));
        };
        let (is_stale, is_unsaved) =
            (file.fingerprint != self.file.fingerprint, work.is_modified() || work.draft.is_some());
        if is_stale && !is_unsaved {
            self.recovery.note_change();
            return None;
        }
        for pane in &mut work.panes {
            pane.title = self.layout.panes.get(pane.id as usize).and_then(|setting| setting.title.clone());
        }
        if !self.has_definitions_pane() {
            work.activate(super::PaneId::Term(work.recent));
        }
        work.definitions.library = self.work.definitions.library.take();
        (self.file, self.work) = (
            OpenFile {
                path: self.file.path.take(),
                example: self.file.example,
                dialect: self.file.dialect,
                ..file
            },
            work,
        );
        let discard = self.layout.shortcut(Verb::Discard);
        Some(match (is_unsaved, is_stale) {
            (true, true) => (
                Tone::Warning,
                format!(
                    "Recovered unsaved work, but the file has changed since. {discard} reads the file instead."
                ),
            ),
            (true, false) => (
                Tone::Warning,
                format!("Recovered unsaved work. {discard} drops it and starts from the file."),
            ),
            (false, _) => {
                (Tone::Plain, "Everything was saved. The panes' histories are back too.".to_owned())
            }
        })
    }

    pub fn set_draft(&mut self, draft: Option<Draft>) {
        if self.work.draft != draft {
            self.work.draft = draft;
            self.recovery.note_change();
        }
    }

    /// When [`Workspace::keep_if_due`] next has something to do.
    pub fn next_keeping(&self) -> Option<Instant> {
        self.recovery.due
    }

    pub fn keep_if_due(&mut self) {
        let Some(keeper) = &self.recovery.keeper else { return };
        if self.recovery.due.take_if(|due| *due <= Instant::now()).is_some() {
            keeper.keep(self.snapshot());
        }
        if let Some(error) = keeper.failure() {
            let text =
                format!("Unsaved work can't be kept in the state folder: {}. Save often.", reason(&error));
            self.message = Some(Message { tone: Tone::Warning, text });
        }
    }

    /// Writes the state and waits for that, as before the process is stopped.
    pub fn keep_now(&mut self) {
        if let Some(keeper) = &self.recovery.keeper {
            keeper.keep(self.snapshot()).wait();
        }
    }

    fn snapshot(&self) -> Option<Snapshot> {
        self.work.is_worth_keeping().then(|| Snapshot { file: self.file.clone(), work: self.work.clone() })
    }

    /// Writes the state now, and leaves it for the next instance.
    pub fn leave_work(&mut self) -> io::Result<()> {
        self.recovery.due = None;
        let Some(keeper) = self.recovery.keeper.take() else {
            return if self.work.is_modified() {
                Err(io::Error::other("there is no state folder"))
            } else {
                Ok(())
            };
        };
        keeper.keep(self.snapshot());
        keeper.finish().inspect_err(|_| self.keep_afresh())
    }

    /// Removes the state: the work was saved, or isn't wanted.
    pub(super) fn forget_work(&mut self) {
        self.recovery.due = None;
        if let Some(keeper) = self.recovery.keeper.take() {
            keeper.keep(None);
            let _ = keeper.finish();
        }
    }
}
