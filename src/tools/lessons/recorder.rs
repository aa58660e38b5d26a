//! Writes what a user does as a demo, which plays back to the same terms and foci.

use std::fs::File;
use std::io::{self, Write};
use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::Lessons;
use super::restating::{indented, opening, restated_definitions, restated_focus, written};
use super::script::MOST_SLIDES;
use crate::editor::file::disk::{user_path, why_unwritten};
use crate::editor::workbook::definitions_pane::Position;
use crate::editor::{
    Command, Editor, Effect, Keeping, Layout, Message, Outcome, PaneId, PaneIndex, Question, Refusal, Reply,
    StepId, Tone, Trait, Verb, say,
};
use crate::lang::words::counted;
use crate::syntax::encoding::reason;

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
    pending: Option<(Command, Bearings)>,
    /// For each history, by its pane's id, the last step that the played one won't have.
    floors: FxHashMap<Option<PaneId>, StepId>,
}

/// Where the histories and the focus are.
struct Bearings {
    /// The active pane's id, and its step.
    step: (Option<PaneId>, StepId),
    definitions: (StepId, Position),
    /// Each term pane's step.
    panes: Vec<StepId>,
}

impl Lessons {
    pub fn is_recording(&self) -> bool {
        self.recorder.is_some()
    }

    /// Starts a recording, or ends the one that runs.
    pub(super) fn record(&mut self, editor: &mut Editor, typed: Option<&str>) -> Outcome {
        if let Some(recorder) = self.recorder.take() {
            return recorder.end(editor);
        }
        if self.lesson.is_some() {
            return Err(Refusal::new("A demo can't be recorded while one is playing."));
        }
        let Some(typed) = typed.map(str::trim).filter(|typed| !typed.is_empty()) else {
            return Question::new(Self::RECORD, "Record a demo to", "a new file, such as lesson.demo").ask();
        };
        let (path, player) =
            (user_path(typed), Layout::for_lessons(editor.layout.table).for_language(&*editor.file.language));
        let refusal = |error: io::Error| {
            Refusal::new(format!("Can't write {}: {}.", path.display(), why_unwritten(&error)))
        };
        let mut file = File::create_new(&path).map_err(refusal)?;
        file.write_all(opening(editor, &player).as_bytes()).map_err(refusal)?;
        let panes = editor.workbook.panes.iter().map(|pane| (Some(pane.id), pane.history.newest()));
        let floors = panes.chain([(None, editor.workbook.definitions.history.newest())]).collect();
        editor.display.pair = None;
        self.recorder =
            Some(Recorder { file, path, slides: 1, player, caption: None, pending: None, floors });
        let [record, caption] = [Self::RECORD, Self::CAPTION].map(|verb| editor.layout.shortcut(verb));
        say(
            Tone::Success,
            format!("Recording. {caption} writes the next slide's caption, and {record} ends it."),
        )
    }

    pub(super) fn caption(&mut self, editor: &Editor, text: Option<&str>) -> Outcome {
        let refusal = Refusal::new(format!(
            "A caption is for a recording: {} starts one.",
            editor.layout.shortcut(Self::RECORD)
        ));
        let recorder = self.recorder.as_mut().ok_or(refusal)?;
        let Some(text) = text else {
            return Question::new(Self::CAPTION, "The next slide's caption", "").ask();
        };
        let written = if recorder.caption.is_some() { recorder.write_slide(&[]) } else { Ok(()) };
        recorder.caption = Some(text.to_owned());
        Ok(Reply { message: self.end_on_failure(written), ..Reply::default() })
    }

    /// Quitting ends the recording, and is refused if that fails.
    pub(super) fn before_in_recording(&mut self, editor: &Editor, command: &Command) -> Option<Outcome> {
        self.recorder.take_if(|_| editor.recovery.keeping == Keeping::TakenOver);
        if *command == Verb::QUIT.into() {
            return self.recorder.take()?.end(editor).err().map(Err);
        }
        // A harmless command may come while another's work is running.
        if editor.job().is_none() || *command == Verb::STOP.into() {
            self.recorder.as_mut()?.pending = Some((command.clone(), Bearings::of(editor)));
        }
        None
    }

    /// Writes the command in hand, now that it is done.
    pub(super) fn after_in_recording(&mut self, editor: &Editor, outcome: &Outcome) -> Option<Message> {
        let recorder = self.recorder.as_mut()?;
        let (command, before) = recorder.pending.take()?;
        // A reduction that stops for input has run, but any other command that asks has not.
        if let Some(Effect::Ask(question)) = &outcome.as_ref().ok()?.effect
            && (question.verb != Verb::INPUT || command == Verb::INPUT.into())
        {
            return None;
        }
        let lines = Some(recorder.lines_for(editor, &command, &before)).filter(|lines| !lines.is_empty())?;
        let written = recorder.write_slide(&lines);
        self.end_on_failure(written)
    }

    fn end_on_failure(&mut self, written: io::Result<()>) -> Option<Message> {
        let error = written.err()?;
        self.recorder = None;
        Some(Message { tone: Tone::Refusal, text: format!("The recording has ended: {}.", reason(&error)) })
    }
}

impl Bearings {
    fn of(Editor { workbook, .. }: &Editor) -> Self {
        let definitions = &workbook.definitions;
        let step = match workbook.active {
            PaneIndex::Term(index) => {
                (Some(workbook.panes[index].id), workbook.panes[index].history.current())
            }
            PaneIndex::Definitions => (None, definitions.history.current()),
        };
        Self {
            step,
            definitions: (definitions.history.current(), definitions.cursor.position()),
            panes: workbook.panes.iter().map(|pane| pane.history.current()).collect(),
        }
    }
}

impl Recorder {
    fn end(mut self, editor: &Editor) -> Outcome {
        let zipper = editor.workbook.zipper().filter(|zipper| zipper.whole_size() <= MOST_EXPECTED_NODES);
        let ending: String = zipper
            .iter()
            .map(|zipper| format!("expect exactly {}\n", written(editor, &zipper.root())))
            .collect();
        let captioned = if self.caption.is_some() { self.write_slide(&[]) } else { Ok(()) };
        let (path, slides) = (self.path.display(), counted(self.slides as u64, "slide"));
        match captioned.and_then(|()| self.file.write_all(ending.as_bytes())) {
            Ok(()) => say(Tone::Success, format!("Recorded {slides}. `lamenv demo {path}` plays them.")),
            Err(error) => Err(Refusal::new(format!("Can't write {path}: {}.", reason(&error)))),
        }
    }

    fn write_slide(&mut self, lines: &[String]) -> io::Result<()> {
        let gap = (self.slides < MOST_SLIDES).then(String::new);
        self.slides += usize::from(gap.is_some());
        let caption = self.caption.take().map(|caption| format!("> {caption}"));
        let all = gap.into_iter().chain(caption).chain(lines.iter().cloned());
        self.file.write_all(all.map(|line| indented(&line)).collect::<String>().as_bytes())
    }

    /// Whether the command will do the same when it is played.
    fn is_repeatable(&self, editor: &Editor, command: &Command, before: &Bearings, now: &Bearings) -> bool {
        let is_any = |names: &[&str]| command.verb().is_some_and(|verb| names.contains(&verb.name()));
        let floor = self.floors.get(&now.step.0).copied().unwrap_or(StepId::START);
        let is_new = |step: StepId| self.floors.get(&None).is_none_or(|&floor| step > floor);
        if now.definitions.0 != before.definitions.0 && is_any(&["undo", "redo"]) {
            is_new(now.definitions.0.max(before.definitions.0))
        } else if is_any(&["undo", "rewind"]) {
            before.step.1 > floor || editor.paired_panes().is_some()
        } else if is_any(&["redo"]) {
            now.step.1 > floor
        } else if is_any(&["step", "previous-branch", "next-branch"]) {
            floor == StepId::START
        } else if is_any(&["child", "next", "previous"]) {
            // From all definitions, these go to one that depends on where the focus was before the recording.
            now.step.0.is_some() || before.definitions.1.is_some()
        } else {
            command.verb().is_some() && !command.has(Trait::Unrepeatable)
        }
    }

    /// The command itself if it is repeatable, and else what it led to.
    fn lines_for(&mut self, editor: &Editor, command: &Command, before: &Bearings) -> Vec<String> {
        let now = Bearings::of(editor);
        match command {
            Command::Press(button) => {
                let action = &editor.layout.buttons[*button].action;
                let same = self.player.buttons.iter().find(|other| other.action == *action);
                return vec![same.map_or_else(
                    || format!(":do {action}"),
                    |button| format!(":{}", button.command_name()),
                )];
            }
            Command::Run(verb, _) if *verb == Verb::COPY || !command.has(Trait::Demo) => return Vec::new(),
            _ if self.is_repeatable(editor, command, before, &now) => {
                let line = format!(":{}", editor.layout.spell(command));
                return [line].into_iter().chain(self.restated_followers(editor, before, &now)).collect();
            }
            _ => {}
        }
        let mut lines = Vec::new();
        let has_new_definitions = now.definitions.0 != before.definitions.0;
        lines.extend(restated_definitions(editor).into_iter().filter(|_| has_new_definitions));
        let mut restated =
            vec![(None, editor.workbook.definitions.history.newest()); usize::from(has_new_definitions)];
        if let PaneIndex::Term(index) = editor.workbook.active {
            let (pane, is_new) = (&editor.workbook.panes[index], now.panes.len() > before.panes.len());
            if is_new || now.step.0 == before.step.0 && now.step.1 != before.step.1 {
                lines.extend(if is_new {
                    [format!(":pane {index}"), ":new-pane".to_owned()]
                } else {
                    [format!(":pane {}", index + 1), ":whole".to_owned()]
                });
                lines.push(format!(":replace {}", written(editor, &pane.zipper.root())));
                lines.extend(is_new.then(|| format!(":strategy {}", pane.strategy.name())));
                lines.extend(pane.system.filter(|_| is_new).map(|system| format!(":system {system}")));
                restated.push((Some(pane.id), pane.history.newest()));
            }
        }
        lines
            .extend(restated_focus(editor, has_new_definitions || now.definitions.1 != before.definitions.1));
        self.floors.extend(restated);
        lines.extend(self.restated_followers(editor, before, &now));
        lines
    }

    /// A played pane lacks the steps from before the recording, so it can't follow a change of definitions by itself.
    fn restated_followers(&mut self, editor: &Editor, before: &Bearings, now: &Bearings) -> Vec<String> {
        let mut lines = Vec::new();
        let panes =
            editor.workbook.panes.iter().enumerate().filter(|_| now.definitions.0 != before.definitions.0);
        for (index, pane) in panes.filter(|&(index, _)| before.panes.get(index) != now.panes.get(index)) {
            if let Some(floor) = self.floors.get_mut(&Some(pane.id)).filter(|floor| **floor != StepId::START)
            {
                *floor = pane.history.newest();
                let term = written(editor, &pane.zipper.root());
                lines.extend([
                    format!(":pane {}", index + 1),
                    ":whole".to_owned(),
                    format!(":replace {term}"),
                ]);
            }
        }
        if !lines.is_empty() {
            lines.extend(restated_focus(editor, false));
        }
        lines
    }
}
