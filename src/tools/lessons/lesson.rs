//! A lesson that is being played: its slides, and where the learner is.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::answers::{Answers, Sheet};
use super::condition::LIMITS;
use super::script::Exercise;
use super::task::Task;
use super::{Lessons, Progress};
use crate::calculus::Budget;
use crate::editor::commands::Memory;
use crate::editor::file::disk::user_path;
use crate::editor::workbook::Mark;
use crate::editor::{
    Command, Display, Editor, Effect, Key, Layout, Message, Outcome, PaneIndex, Question, Refusal, Reply,
    Report, Tone, Verb, Workbook, say,
};
use crate::syntax::encoding::reason;
use crate::term::Term;
use crate::tools::Toolbox;

pub struct Lesson {
    pub sheet: Sheet,
    pub slides: Vec<Slide>,
    pub position: usize,
    /// Whether the user has left the script, so that the arrows move the focus.
    pub has_keys: bool,
    /// The commands that led to what is on screen.
    pub pressed: Vec<Command>,
    /// Of the exercise on screen.
    pub is_solved: bool,
    pub hint: Option<String>,
    pub(super) hints_given: usize,
    /// What the learner had at each exercise on leaving it, and whether that solved it.
    pub(super) attempts: FxHashMap<usize, (Rc<Scene>, bool)>,
    pub progress: Progress,
    /// A demo keeps none.
    pub answers: Option<Answers>,
    /// The exercises whose kept answers are right. A wrong one never takes the place of such an answer.
    pub(super) right: FxHashSet<String>,
    /// What the exercise on screen held when it was shown or last judged.
    judged: Mark,
}

pub struct Slide {
    pub caption: Arc<str>,
    pub(super) commands: Vec<Command>,
    pub reports: Vec<Report>,
    pub exercise: Option<Exercise>,
    pub task: Option<Arc<Task>>,
    /// The term of the last `term` line.
    pub start: Term,
    /// How many definitions it takes for granted. Those that its commands add come after.
    pub given_definitions: usize,
    pub(super) scene: Rc<Scene>,
}

/// All that a slide shows.
pub(super) struct Scene {
    pub workbook: Workbook,
    pub display: Display,
    memory: Memory,
    tools: Toolbox,
    pub message: Option<Message>,
    stepped: Vec<PaneIndex>,
}

impl Scene {
    pub fn of(editor: &Editor, tools: &Toolbox, Reply { message, stepped, .. }: Reply) -> Self {
        let (workbook, memory) = (editor.workbook.clone(), editor.memory.clone());
        Self { workbook, display: editor.display, memory, tools: tools.copies(), message, stepped }
    }

    fn restore(&self, editor: &mut Editor, tools: &mut Toolbox) -> Reply {
        editor.replace_workbook(editor.file.clone(), self.workbook.clone());
        (editor.display, editor.memory) = (self.display, self.memory.clone());
        tools.restore(&self.tools);
        Reply { message: self.message.clone(), stepped: self.stepped.clone(), ..Reply::default() }
    }
}

impl Lesson {
    pub(super) fn new(sheet: Sheet, slides: Vec<Slide>) -> Self {
        let (pressed, progress) = (Vec::new(), Progress::default());
        Self {
            sheet,
            slides,
            answers: None,
            right: FxHashSet::default(),
            judged: Mark::default(),
            position: 0,
            has_keys: false,
            pressed,
            is_solved: false,
            hint: None,
            hints_given: 0,
            attempts: FxHashMap::default(),
            progress,
        }
    }

    pub fn slide(&self) -> &Slide {
        &self.slides[self.position]
    }

    /// How many exercises are solved, of how many.
    pub fn score(&self) -> (usize, usize) {
        let exercises = || self.slides.iter().filter_map(|slide| slide.exercise.as_ref());
        (
            exercises().filter(|exercise| self.progress.has(&self.sheet.title, &exercise.name)).count(),
            exercises().count(),
        )
    }

    /// Whether the slide's step is to be shown in motion.
    pub fn is_watched(&self) -> bool {
        !self.has_keys
            && self.pressed.last().and_then(Command::verb).is_some_and(|verb| verb.name() == "watch")
    }

    /// The keys that a presenter's clicker sends come before the layout's.
    pub fn verb_for(&self, key: Key) -> Option<Verb> {
        let is_exercise = self.slide().exercise.is_some();
        Some(match key {
            Key::Char(' ') | Key::PageDown | Key::Backspace | Key::PageUp | Key::Esc
                if self.has_keys && !is_exercise =>
            {
                Lessons::RESUME
            }
            Key::Char(' ') => Lessons::GO_ON,
            Key::PageDown => Lessons::SKIP,
            Key::Backspace | Key::PageUp => Lessons::GO_BACK,
            Key::Right if !self.has_keys => Lessons::GO_ON,
            Key::Left if !self.has_keys => Lessons::GO_BACK,
            _ => return None,
        })
    }

    pub fn bars(&self, command: &Command, layout: &Layout) -> bool {
        self.slide()
            .exercise
            .as_ref()
            .is_some_and(|exercise| !self.is_solved && exercise.bars(command, layout))
    }

    /// An exercise is as it was left, or as its answer was kept, unless it is to start `afresh`.
    pub(super) fn show_slide(
        &mut self,
        editor: &mut Editor,
        tools: &mut Toolbox,
        position: usize,
        afresh: bool,
    ) -> Reply {
        let is_first_visit = !self.attempts.contains_key(&position);
        let Slide { commands, exercise, task, scene, .. } = &self.slides[position];
        let has_keys = exercise.is_some();
        let (scene, is_solved) = self.attempts.remove(&position).unwrap_or_else(|| (scene.clone(), false));
        self.pressed = if has_keys { Vec::new() } else { commands.clone() };
        (self.position, self.has_keys, self.is_solved, self.hint, self.hints_given) =
            (position, has_keys, is_solved, None, 0);
        let mut reply = scene.restore(editor, tools);
        if let (Some(answers), Some(task), true) = (&mut self.answers, task, is_first_visit) {
            match answers.bring(task, editor, !afresh) {
                Ok(()) => self.is_solved = !afresh && self.right.contains(&task.name),
                Err(words) => reply = reply.warning(&words),
            }
        }
        self.judged = editor.workbook.mark();
        reply
    }

    /// Any command but the lesson's own takes the keys. Quitting asks only if something would be lost.
    pub(super) fn before(&mut self, editor: &mut Editor, command: &Command) -> Option<Outcome> {
        if self.bars(command, &editor.layout) {
            return Some(Err(Refusal::new(format!(
                "{} is barred in this exercise.",
                editor.layout.title_of(command)
            ))));
        }
        if let (Some(answers), Command::Run(verb, path)) = (&mut self.answers, command)
            && [Verb::SAVE, Verb::OVERWRITE, Verb::SAVE_QUIT, Verb::OVERWRITE_QUIT].contains(verb)
        {
            let task = self.slides[self.position].task.as_deref();
            return Some(save_answers(answers, task, editor, *verb, path.as_deref()));
        }
        let is_aside =
            |verb: Verb| verb == Verb::STOP || Lessons::ROWS.iter().any(|rows| rows.verbs.contains(&verb));
        if !command.verb().is_some_and(is_aside) {
            (self.has_keys, self.pressed) = (true, vec![command.clone()]);
        }
        let definitions = |workbook: &Workbook| workbook.definitions.history.current();
        let is_scripted = definitions(&self.slide().scene.workbook) == definitions(&editor.workbook);
        let is_kept = self.answers.as_ref().is_some_and(|own| !own.has_failed && self.slide().task.is_some());
        let has_failed = self.answers.as_ref().is_some_and(|own| own.has_failed);
        (*command == Verb::QUIT.into() && (is_kept || is_scripted && !has_failed))
            .then(|| editor.stop_job().map(|_| Effect::Quit.into()))
    }

    /// Gives what to say in place of the reply's own message.
    pub(super) fn judge_exercise(&mut self, editor: &Editor, reply: &Reply) -> Option<Message> {
        let task = self.slide().task.clone().filter(|_| !self.pressed.is_empty())?;
        let is_changed = std::mem::replace(&mut self.judged, editor.workbook.mark()) != self.judged
            || editor.workbook.has_travelled;
        if self.is_solved && (!is_changed || self.answers.is_none()) {
            return None;
        }
        let (verdict, mut failure) = (task.judge_screen(editor, &mut Budget::new(LIMITS)), None);
        if let Some(answers) = &mut self.answers
            && (verdict.is_ok() || is_changed && !self.right.contains(&task.name))
        {
            failure =
                answers.keep(&task, editor).err().map(|words| format!("Your answer is not kept. {words}"));
        }
        let text = match verdict {
            Ok(()) => {
                (self.is_solved, self.hint) = (true, None);
                self.right.insert(task.name.clone());
                let error = self.progress.add(&self.sheet.title, task.name.clone()).err();
                failure.or(error.map(|error| format!("Your progress can't be kept: {}.", reason(&error))))
            }
            Err(unmet) => {
                let has_left_start = self.slide().scene.workbook.mark() != self.judged;
                let way_back = if task.needs_steps {
                    format!(" ({} takes a step back.)", editor.layout.shortcut(Verb::UNDO))
                } else {
                    String::new()
                };
                let has_news = reply.message.as_ref().is_some_and(|said| said.tone != Tone::Plain);
                failure.or((unmet.is_feedback && has_left_start && !has_news && !self.is_solved)
                    .then(|| format!("Not yet. {}{way_back}", unmet.words)))
            }
        };
        Some(Message { tone: Tone::Warning, text: text? })
    }
}

/// Answers are kept all the time, so saving only gives them a file that can be handed in.
fn save_answers(
    answers: &mut Answers,
    task: Option<&Task>,
    editor: &Editor,
    verb: Verb,
    typed: Option<&str>,
) -> Outcome {
    let asking = editor.layout.table.unforced(verb);
    match typed.map(str::trim).filter(|typed| !typed.is_empty()).map(user_path) {
        None if answers.is_private => {
            return Question::new(asking, "Save all answers as", "a file name, such as answers.lam").ask();
        }
        Some(path) if path.exists() && path != answers.path && verb == asking => {
            return Err(Refusal::new(format!(
                "{} already exists. Choose another name, or use :save!",
                path.display()
            )));
        }
        Some(path) => answers.move_to(path).map_err(Refusal::new)?,
        None => {}
    }
    task.filter(|_| answers.has_failed)
        .map_or(Ok(()), |task| answers.keep(task, editor))
        .map_err(Refusal::new)?;
    match asking == Verb::SAVE_QUIT {
        true => Ok(Effect::Quit.into()),
        false => say(
            Tone::Success,
            format!("All answers are in {}, and new ones go there too.", answers.path.display()),
        ),
    }
}
