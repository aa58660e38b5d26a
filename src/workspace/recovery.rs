//! When unsaved work goes to the state folder, and how it comes back.

use std::io;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use super::explain::counted;
use super::handlers::Round;
use super::keeper::{Keeper, Keeping};
use super::slot::{Found, Slot, State, is_taken_over};
use super::stored::Snapshot;
use super::{
    Choice, Command, Draft, Effect, Message, OpenError, OpenFile, Outcome, PaneId, Refusal, Tone, Verb,
    Workspace,
};
use crate::lang::{Language, Program};
use crate::syntax::encoding::reason;

/// Changes are gathered for this long before they are written.
const DELAY: Duration = Duration::from_millis(400);

#[derive(Default)]
pub struct Recovery {
    pub folder: Option<PathBuf>,
    keeper: Option<Keeper>,
    due: Option<Instant>,
    keeping: Keeping,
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
}

pub fn has_unsaved_work(state_folder: &Path, file: &OpenFile) -> bool {
    Found::in_folder(state_folder, file, None).states.iter().any(State::is_unsaved)
}

/// A file that can't be read still opens if unsaved work on it waits.
pub fn open_or_stand_in(
    path: Option<&Path>,
    language: Language,
    state_folder: Option<&Path>,
) -> Result<(OpenFile, Program), OpenError> {
    OpenFile::open(path, language).or_else(|error| {
        let stand_in = path.and_then(|path| OpenFile::stand_in(path, language, &error));
        let is_wanted = |file: &OpenFile| state_folder.is_some_and(|folder| has_unsaved_work(folder, file));
        stand_in.filter(|(file, _)| is_wanted(file)).ok_or(error)
    })
}

impl Workspace {
    /// Brings back the newest unsaved work on the file, or offers to take it from the instance that has it.
    pub(super) fn resume(&mut self) -> Option<Effect> {
        let mut found = self.find_states();
        // A nameless text is told from another by its content. An empty one stands for any.
        let is_of_this_text = |state: &State| {
            self.file.path.is_some()
                || self.file.example.is_some()
                || self.file.text.is_empty()
                || self.file.text == state.snapshot.file.text
        };
        let is_outdated = |state: &State| {
            !is_of_this_text(state) || state.snapshot.file.fingerprint != self.file.fingerprint
        };
        let is_useless = |state: &mut State| !state.is_held() && !state.is_unsaved() && is_outdated(state);
        found.states.extract_if(.., is_useless).for_each(|mut state| state.slot.clear());
        let chosen = match found.states.iter().any(State::is_unsaved) {
            true => found.states.iter().position(|state| state.is_unsaved() && is_of_this_text(state)),
            false => found.states.iter().position(|state| !state.is_held()),
        };
        let (is_offered, fault) =
            (chosen.is_some_and(|index| found.states[index].is_held()), self.file.fault.take());
        let said = chosen
            .filter(|_| !is_offered)
            .map(|index| self.take_in(found.states.remove(index), fault.is_some()));
        if said.is_none() {
            self.keep_afresh();
        }
        self.judge_proofs(if said.is_some() { Round::Quick } else { Round::Opening });
        self.report_recovery(said, fault, &found);
        is_offered.then(|| offer_takeover(&self.file))
    }

    /// `:recover` goes to the unsaved work that has waited longest, and `:recover!` takes over another instance's.
    pub(super) fn recover(&mut self, verb: Verb) -> Outcome {
        let mut found = self.find_states();
        let unsaved = |is_held: bool| move |state: &State| state.is_unsaved() && state.is_held() == is_held;
        let (held, free) =
            (found.states.iter().position(unsaved(true)), found.states.iter().rposition(unsaved(false)));
        let index = match (verb, held, free) {
            (Verb::TakeOver, Some(index), _) | (_, _, Some(index)) => index,
            (_, Some(_), None) => return Ok(Some(offer_takeover(&self.file))),
            (_, None, None) => {
                return Err(Refusal::new(format!("No other unsaved work waits on {}.", self.file.name())));
            }
        };
        let mut state = found.states.remove(index);
        let was_held = state.is_held();
        if was_held {
            state = self.take_over(&state).map_err(|error| {
                Refusal::new(format!("The work can't be taken over: {}.", reason(&error)))
            })?;
        }
        self.set_work_aside()?;
        self.forget_panes();
        let mut said = self.take_in(state, false);
        if was_held {
            said.text = "Took the work over: the other lamenv writes nothing more.".to_owned();
        }
        drop(found);
        self.report_recovery(Some(said), None, &self.find_states());
        Ok(None)
    }

    /// The state is read again once it is ours, since its owner may have written a newer one meanwhile.
    fn take_over(&self, held: &State) -> io::Result<State> {
        let mut slot = Slot::new(held.slot.path.parent().unwrap_or(&held.slot.path), &self.file);
        slot.take_over(&held.slot).inspect_err(|_| slot.clear())?;
        let newest = Snapshot::from_json(&std::fs::read(&slot.path)?, &self.file);
        Ok(State { slot, snapshot: newest.unwrap_or_else(|_| held.snapshot.clone()) })
    }

    fn find_states(&self) -> Found {
        let own = self.recovery.keeper.as_ref().map(|keeper| keeper.path.as_path());
        let found = self.recovery.folder.as_deref().map(|folder| Found::in_folder(folder, &self.file, own));
        found.unwrap_or_default()
    }

    /// Starts a state of its own for a file that has just got its name.
    pub(super) fn keep_afresh(&mut self) {
        if let Some(folder) = &self.recovery.folder {
            self.start_keeper(Slot::new(folder, &self.file));
        }
    }

    fn start_keeper(&mut self, slot: Slot) {
        (self.recovery.keeper, self.recovery.keeping) = match Keeper::start(slot, self.waker.clone()) {
            Ok(keeper) => (Some(keeper), Keeping::Kept),
            Err(error) => (None, Keeping::Failing(reason(&error))),
        };
    }

    /// Makes a state the work in hand, and gives what to say of it.
    fn take_in(&mut self, State { slot, snapshot }: State, is_file_broken: bool) -> Message {
        Snapshot { file: self.file, work: self.work } = snapshot;
        self.start_keeper(slot);
        for pane in &mut self.work.panes {
            pane.title = self.layout.panes.get(pane.id as usize).and_then(|setting| setting.title.clone());
        }
        if !self.has_definitions_pane() {
            self.work.activate(PaneId::Term(self.work.recent));
        }
        if !self.work.is_unsaved() {
            let text = "Everything was saved. The panes' histories are back too.".to_owned();
            return Message { tone: Tone::Plain, text };
        }
        let discard = self.layout.shortcut(Verb::Discard);
        let text = if is_file_broken {
            "Recovered unsaved work, but the file has changed since, and doesn't open.".to_owned()
        } else if self.file.fingerprint != self.file.fingerprint_on_disk() {
            format!(
                "Recovered unsaved work, but the file has changed since. {discard} reads the file instead."
            )
        } else {
            format!("Recovered unsaved work. {discard} drops it and starts from the file.")
        };
        Message { tone: Tone::Warning, text }
    }

    /// Says what came back, what is wrong with the file, and what else the state folder holds.
    fn report_recovery(&mut self, said: Option<Message>, fault: Option<String>, others: &Found) {
        let [recover, take_over] = [Verb::Recover, Verb::TakeOver].map(|verb| self.layout.shortcut(verb));
        let waiting = others.states.iter().filter(|state| state.is_unsaved() && !state.is_held()).count();
        let held = || others.states.iter().filter(|state| state.is_held());
        let warnings = [
            fault,
            (waiting > 0).then(|| {
                let versions = counted(waiting as u64, "other version");
                format!("More unsaved work waits, in {versions}: {recover} goes there.")
            }),
            match held().any(State::is_unsaved) {
                true => {
                    Some(format!("Another lamenv has unsaved work on this file: {take_over} takes it over."))
                }
                false => held().next().map(|_| {
                    "Another lamenv is at work on this file. Each keeps its own changes.".to_owned()
                }),
            },
            others.set_aside.as_ref().map(|path| {
                format!("Earlier unsaved work was damaged, and is set aside as {}.", path.display())
            }),
            others
                .has_newer_version
                .then(|| "A newer lamenv left unsaved work on this file. It is left alone.".to_owned()),
        ];
        if warnings.iter().any(Option::is_some) {
            let all: Vec<String> =
                said.map(|said| said.text).into_iter().chain(warnings.into_iter().flatten()).collect();
            self.message = Some(Message { tone: Tone::Warning, text: all.join(" ") });
        } else if said.is_some() {
            self.message = said;
        }
    }

    pub fn keeping(&self) -> &Keeping {
        &self.recovery.keeping
    }

    /// Looks at the disk, since the keeper's news may be a moment old.
    pub(super) fn admit_writing(&mut self) -> Result<(), Refusal> {
        if self.recovery.keeper.as_ref().is_some_and(|keeper| is_taken_over(&keeper.path)) {
            self.recovery.keeping = Keeping::TakenOver;
            return Err(self.taken_over());
        }
        Ok(())
    }

    /// After a takeover the panes can still be looked at and copied from.
    pub(super) fn admit_after_takeover(&self, command: &Command) -> Result<(), Refusal> {
        let is_allowed = match command {
            Command::Run(verb, _) => {
                use Verb::*;
                verb.is_harmless()
                    || matches!(verb, CommandLine | Copy | Recover | TakeOver | DiscardQuit | KeepQuit)
            }
            Command::Press(_) | Command::Select(_) => false,
        };
        if is_allowed || self.recovery.keeping != Keeping::TakenOver {
            Ok(())
        } else {
            Err(self.taken_over())
        }
    }

    fn taken_over(&self) -> Refusal {
        let [quit, back] = [Verb::Quit, Verb::TakeOver].map(|verb| self.layout.shortcut(verb));
        Refusal::new(format!(
            "Another lamenv has taken over this work, so this one writes nothing more. {quit} quits, and {back} takes it back."
        ))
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
        let Some(keeping) = keeper.news() else { return };
        let warning = match &keeping {
            Keeping::Kept => None,
            Keeping::Failing(reason) => {
                Some(format!("Unsaved work can't be kept in the state folder: {reason}. Save often."))
            }
            Keeping::TakenOver => {
                (self.job, self.recorder) = (None, None);
                Some(self.taken_over().text)
            }
        };
        self.message = warning.map(|text| Message { tone: Tone::Warning, text }).or(self.message.take());
        self.recovery.keeping = keeping;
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
        keeper.finish().inspect_err(|error| {
            self.keep_afresh();
            self.recovery.keeping = Keeping::Failing(reason(error));
        })
    }

    /// Before other work takes the panes: what is unsaved stays in the state folder.
    pub(super) fn set_work_aside(&mut self) -> Result<(), Refusal> {
        if self.work.is_modified() {
            return self.keep_or_refuse();
        }
        self.forget_work();
        Ok(())
    }

    pub(super) fn keep_or_refuse(&mut self) -> Result<(), Refusal> {
        self.leave_work().map_err(|error| {
            Refusal::new(format!(
                "Unsaved work can't be kept: {}. Save it or discard it first.",
                reason(&error)
            ))
        })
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

fn offer_takeover(file: &OpenFile) -> Effect {
    Effect::Choose {
        question: format!(
            "Another lamenv has unsaved work on {}, perhaps on a line that is dead.",
            file.name()
        ),
        choices: vec![Choice { key: 'y', label: "take it over", command: Verb::TakeOver.into() }],
    }
}
