//! Writes what a user does as a demo, which plays back to the same terms and foci.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::restating::indented;
use super::script::MOST_SLIDES;
use crate::syntax::encoding::reason;
use crate::workspace::definitions_pane::Position;
use crate::workspace::disk::{user_path, why_unwritten};
use crate::workspace::explain::counted;
use crate::workspace::history::StepId;
use crate::workspace::{Command, Effect, Layout, Outcome, PaneId, Question, Refusal, Tone, Verb, Workspace};

/// A larger term is not worth an `expect` line.
const MOST_EXPECTED_NODES: u32 = 2_000;

/// Each slide goes to the file at once, so a lost connection loses nothing.
pub struct Recorder {
    file: File,
    path: PathBuf,
    slides: usize,
    /// The layout that the demo will be played in.
    player: Layout,
    caption: Option<String>,
    /// The command in hand, and how things stood before it.
    pending: Option<(Command, Standing)>,
    /// For each history, by its pane's id, the last step that the played one won't have.
    floors: FxHashMap<Option<u32>, StepId>,
}

struct Standing {
    /// The active pane's id, and its step.
    step: (Option<u32>, StepId),
    definitions: (StepId, Position),
    panes: usize,
}

impl Workspace {
    pub fn is_recording(&self) -> bool {
        self.recorder.is_some()
    }

    /// Starts a recording, or ends the one that runs.
    pub(in crate::workspace) fn record(&mut self, typed: Option<&str>) -> Outcome {
        if self.recorder.is_some() {
            return self.end_recording();
        }
        if self.lesson.is_some() {
            return Err(Refusal::new("A demo can't be recorded while one is playing."));
        }
        let Some(typed) = typed.map(str::trim).filter(|typed| !typed.is_empty()) else {
            return Question::new(Verb::Record, "Record a demo to", "a new file, such as lesson.demo").ask();
        };
        let path = user_path(typed);
        let refusal = |error: io::Error| {
            Refusal::new(format!("Can't write {}: {}.", path.display(), why_unwritten(&error)))
        };
        let mut file = File::create_new(&path).map_err(refusal)?;
        let player = Layout::built_in("lecture").unwrap_or_default();
        file.write_all(self.opening(&player).as_bytes()).map_err(refusal)?;
        let panes = self.work.panes.iter().map(|pane| (Some(pane.id), pane.history.newest()));
        let floors = panes.chain([(None, self.work.definitions.history.newest())]).collect();
        self.race = None;
        self.recorder =
            Some(Recorder { file, path, slides: 1, player, caption: None, pending: None, floors });
        let [record, caption] = [Verb::Record, Verb::Caption].map(|verb| self.layout.shortcut(verb));
        self.say(
            Tone::Success,
            format!("Recording. {caption} writes the next slide's caption, and {record} ends it."),
        )
    }

    pub(in crate::workspace) fn caption(&mut self, text: Option<&str>) -> Outcome {
        let refusal = Refusal::new(format!(
            "A caption is for a recording: {} starts one.",
            self.layout.shortcut(Verb::Record)
        ));
        let recorder = self.recorder.as_mut().ok_or(refusal)?;
        let Some(text) = text else {
            return Question::new(Verb::Caption, "The next slide's caption", "").ask();
        };
        let earlier = recorder.caption.replace(text.to_owned());
        earlier.into_iter().for_each(|earlier| self.write_slide(Some(earlier), &[]));
        Ok(None)
    }

    pub(in crate::workspace) fn end_recording(&mut self) -> Outcome {
        let (caption, zipper) =
            (self.recorder.as_mut().and_then(|recorder| recorder.caption.take()), self.work.zipper());
        caption.into_iter().for_each(|caption| self.write_slide(Some(caption), &[]));
        let Some(mut recorder) = self.recorder.take() else { return Ok(None) };
        let term =
            zipper.filter(|zipper| zipper.whole_size() <= MOST_EXPECTED_NODES).map(|zipper| zipper.root());
        let ending = term.map(|term| format!("expect exactly {}\n", self.written(&term))).unwrap_or_default();
        let (path, slides) = (recorder.path.display(), counted(recorder.slides as u64, "slide"));
        recorder
            .file
            .write_all(ending.as_bytes())
            .map_err(|error| Refusal::new(format!("Can't write {path}: {}.", reason(&error))))?;
        self.say(Tone::Success, format!("Recorded {slides}. `lamenv demo {path}` plays them."))
    }

    fn standing(&self) -> Standing {
        let definitions = &self.work.definitions;
        let step = match self.work.active {
            PaneId::Term(index) => {
                (Some(self.work.panes[index].id), self.work.panes[index].history.current())
            }
            PaneId::Definitions => (None, definitions.history.current()),
        };
        Standing {
            step,
            definitions: (definitions.history.current(), definitions.cursor.position()),
            panes: self.work.panes.len(),
        }
    }

    pub(in crate::workspace) fn note_in_recording(&mut self, command: &Command) {
        // A harmless command may come while another's work is running.
        let standing = self
            .recorder
            .as_ref()
            .filter(|_| self.job.is_none() || *command == Verb::Stop.into())
            .map(|_| self.standing());
        if let (Some(recorder), Some(standing)) = (&mut self.recorder, standing) {
            recorder.pending = Some((command.clone(), standing));
        }
    }

    /// Writes the command in hand, now that it is done.
    pub(in crate::workspace) fn conclude_in_recording(&mut self, outcome: &Outcome) {
        let Some((command, before)) = self.recorder.as_mut().and_then(|recorder| recorder.pending.take())
        else {
            return;
        };
        let lines = match outcome {
            Ok(Some(Effect::Ask(question)))
                if question.verb != Verb::Input || command == Verb::Input.into() =>
            {
                return;
            }
            Err(_) => return,
            Ok(_) => self.lines_for(&command, &before),
        };
        if !lines.is_empty() {
            let caption = self.recorder.as_mut().and_then(|recorder| recorder.caption.take());
            self.write_slide(caption, &lines);
        }
    }

    fn write_slide(&mut self, caption: Option<String>, lines: &[String]) {
        let Some(recorder) = &mut self.recorder else { return };
        let gap = (recorder.slides < MOST_SLIDES).then(String::new);
        recorder.slides += usize::from(gap.is_some());
        let all =
            gap.into_iter().chain(caption.map(|caption| format!("> {caption}"))).chain(lines.iter().cloned());
        if let Err(error) =
            recorder.file.write_all(all.map(|line| indented(&line)).collect::<String>().as_bytes())
        {
            self.recorder = None;
            let _ = self.say(Tone::Refusal, format!("The recording has ended: {}.", reason(&error)));
        }
    }

    /// The command itself if it will do the same when it is played, and else what it led to.
    fn lines_for(&mut self, command: &Command, before: &Standing) -> Vec<String> {
        use Verb::*;
        let (now, Some(recorder)) = (self.standing(), &self.recorder) else { return Vec::new() };
        let floor = recorder.floors.get(&now.step.0).copied().unwrap_or_default();
        let is_exact = match command {
            Command::Press(button) => {
                let action = &self.layout.buttons[*button].action;
                let same = recorder.player.buttons.iter().find(|other| other.action == *action);
                return vec![same.map_or_else(
                    || format!(":do {action}"),
                    |button| format!(":{}", button.command_name()),
                )];
            }
            Command::Run(Undo | Rewind, _) => before.step.1 > floor || self.racing_panes().is_some(),
            // Which definition that goes to depends on where the focus was before the recording.
            Command::Run(Child | Next | Previous, _)
                if now.step.0.is_none() && before.definitions.1.is_none() =>
            {
                false
            }
            Command::Run(Redo, _) => now.step.1 > floor,
            Command::Run(Step | PreviousBranch | NextBranch, _) => floor == StepId::default(),
            Command::Run(
                Paste | SearchAgain | Back | Reopen | Counterexample | Import | NextWrong | Claim | Start
                | Cut | At,
                _,
            )
            | Command::Select(_) => false,
            Command::Run(Copy, _) => return Vec::new(),
            Command::Run(..) if !command.is_scriptable() => return Vec::new(),
            Command::Run(..) => true,
        };
        if is_exact {
            return vec![format!(":{}", self.layout.spell(command))];
        }
        let mut lines = Vec::new();
        let has_new_definitions = now.definitions.0 != before.definitions.0;
        lines.extend(self.restated_definitions().into_iter().filter(|_| has_new_definitions));
        let mut restated =
            vec![(None, self.work.definitions.history.newest()); usize::from(has_new_definitions)];
        if let PaneId::Term(index) = self.work.active {
            let (pane, is_new) = (&self.work.panes[index], now.panes > before.panes);
            if is_new || now.step.0 == before.step.0 && now.step.1 != before.step.1 {
                lines.extend(if is_new {
                    [format!(":pane {index}"), ":new-pane".to_owned()]
                } else {
                    [format!(":pane {}", index + 1), ":whole".to_owned()]
                });
                lines.push(format!(":replace {}", self.written(&pane.zipper.root())));
                lines.extend(is_new.then(|| format!(":strategy {}", pane.strategy.name())));
                lines.extend(pane.system.filter(|_| is_new).map(|system| format!(":system {system}")));
                restated.push((Some(pane.id), pane.history.newest()));
            }
        }
        lines.extend(self.restated_focus(has_new_definitions || now.definitions.1 != before.definitions.1));
        self.recorder.iter_mut().for_each(|recorder| recorder.floors.extend(restated.drain(..)));
        lines
    }
}
