//! Demos and exercises: slides to go through, on which the keys can be taken at any time.

mod built_in;
mod condition;
mod progress;
mod recorder;
mod rehearsal;
mod restating;
mod script;
#[cfg(test)]
mod tests;
mod transcript;

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use self::recorder::Recorder;
use self::script::Exercise;
use super::{Tool, Toolbox};
use crate::editor::commands::Memory;
use crate::editor::{
    Command, Display, Editor, Effect, Key, Layout, Message, Outcome, PaneIndex, Question, Refusal, Reply,
    Report, Rows, Tone, Trait, Verb, Workbook, commands, done, say,
};
use crate::syntax::Diagnostic;
use crate::syntax::encoding::reason;
use crate::term::Term;

pub use built_in::{DEMOS, TUTOR};
pub use progress::Progress;
pub use rehearsal::{COMMAND_TIME, Performer, rehearse};
pub use script::Script;
pub use transcript::transcript;

/// A lesson is played, or one is recorded, or neither.
#[derive(Default)]
pub struct Lessons {
    pub lesson: Option<Lesson>,
    recorder: Option<Recorder>,
}

commands! {
    impl Lessons;
    fn dispatch(verb, tool: &mut Self, editor: &mut Editor, others: &mut Toolbox, text: Option<&str>);
    "Lessons" before "next-pane" {
        GO_ON ["go-on"] [] Nothing [] "Next slide, as Space does in a demo"
            => tool.turn(editor, others, verb, text);
        SKIP ["skip"] [] Nothing [] "Next slide, even if an exercise is unsolved"
            => tool.turn(editor, others, verb, text);
        GO_BACK ["go-back"] [] Nothing [] "Previous slide" => tool.turn(editor, others, verb, text);
        SLIDE ["slide"] [] Text [] "Go to a slide by its number" => tool.turn(editor, others, verb, text);
        RESUME ["resume"] [] Nothing [] "Put the slide back as the script has it"
            => tool.turn(editor, others, verb, text);
        HINT ["hint"] ["*"] Nothing [] "A hint for the exercise" => tool.give_hint(&editor.layout);
        RECORD ["record"] ["Q"] File [] "Record a demo, or end the recording" => tool.record(editor, text);
        CAPTION ["caption"] ["\""] Text [] "Caption the next slide of a recording"
            => tool.caption(editor, text);
    }
}

impl Tool for Lessons {
    fn rows(&self) -> &'static [Rows] {
        Self::ROWS
    }

    fn run(
        &mut self,
        editor: &mut Editor,
        others: &mut Toolbox,
        verb: Verb,
        text: Option<&str>,
    ) -> Option<Outcome> {
        Self::dispatch(verb, self, editor, others, text)
    }

    fn before(&mut self, editor: &mut Editor, command: &Command) -> Option<Outcome> {
        if command.has(Trait::LeavesFile) && (self.lesson.is_some() || self.is_recording()) {
            return Some(Err(Refusal::new("A demo stays with its file, while it is played or recorded.")));
        }
        match &mut self.lesson {
            Some(lesson) => lesson.before(editor, command),
            None => self.before_in_recording(editor, command),
        }
    }

    fn after(&mut self, editor: &mut Editor, outcome: &mut Outcome) {
        let news = match &mut self.lesson {
            Some(lesson) => outcome.as_ref().ok().and_then(|reply| lesson.judge_exercise(editor, reply)),
            None => self.after_in_recording(editor, outcome),
        };
        if let (Some(news), Ok(reply)) = (news, outcome) {
            reply.message = Some(news);
        }
    }
}

pub struct Lesson {
    pub title: String,
    pub slides: Vec<Slide>,
    pub position: usize,
    /// Whether the user has left the script, so that the arrows move the focus.
    pub has_keys: bool,
    /// The commands that led to what is on screen.
    pub pressed: Vec<Command>,
    /// Of the exercise on screen.
    pub is_solved: bool,
    pub hint: Option<String>,
    hints_given: usize,
    /// What the learner had at each exercise on leaving it, and whether that solved it.
    attempts: FxHashMap<usize, (Rc<Scene>, bool)>,
    pub progress: Progress,
}

pub struct Slide {
    pub caption: Arc<str>,
    commands: Vec<Command>,
    pub reports: Vec<Report>,
    pub exercise: Option<Exercise>,
    /// The term of the last `term` line.
    pub start: Term,
    scene: Rc<Scene>,
}

/// All that a slide shows.
struct Scene {
    workbook: Workbook,
    display: Display,
    memory: Memory,
    tools: Toolbox,
    message: Option<Message>,
    stepped: Vec<PaneIndex>,
}

impl Scene {
    fn of(editor: &Editor, tools: &Toolbox, Reply { message, stepped, .. }: Reply) -> Self {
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

impl Slide {
    pub fn definition_count(&self) -> usize {
        self.scene.workbook.definitions.list.len()
    }
}

impl Lesson {
    fn new(title: String, slides: Vec<Slide>) -> Self {
        let (pressed, progress) = (Vec::new(), Progress::default());
        Self {
            title,
            slides,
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
            exercises().filter(|exercise| self.progress.has(&self.title, &exercise.name)).count(),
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

    fn show_slide(&mut self, editor: &mut Editor, tools: &mut Toolbox, position: usize) -> Reply {
        let Slide { commands, exercise, scene, .. } = &self.slides[position];
        let has_keys = exercise.is_some();
        let (scene, is_solved) = self.attempts.remove(&position).unwrap_or_else(|| (scene.clone(), false));
        self.pressed = if has_keys { Vec::new() } else { commands.clone() };
        (self.position, self.has_keys, self.is_solved, self.hint, self.hints_given) =
            (position, has_keys, is_solved, None, 0);
        scene.restore(editor, tools)
    }

    /// Any command but the lesson's own takes the keys. Quitting asks only if the user has made definitions.
    fn before(&mut self, editor: &mut Editor, command: &Command) -> Option<Outcome> {
        let is_aside =
            |verb: Verb| verb == Verb::STOP || Lessons::ROWS.iter().any(|rows| rows.verbs.contains(&verb));
        if !command.verb().is_some_and(is_aside) {
            (self.has_keys, self.pressed) = (true, vec![command.clone()]);
        }
        let definitions = |workbook: &Workbook| workbook.definitions.history.current();
        let is_scripted = definitions(&self.slide().scene.workbook) == definitions(&editor.workbook);
        (*command == Verb::QUIT.into() && is_scripted).then(|| editor.stop_job().map(|_| Effect::Quit.into()))
    }

    /// Gives what to say in place of the reply's own message.
    fn judge_exercise(&mut self, editor: &Editor, reply: &Reply) -> Option<Message> {
        let Slide { exercise, scene, .. } = &self.slides[self.position];
        let exercise = exercise.as_ref().filter(|_| !self.is_solved && !self.pressed.is_empty())?;
        let text = match exercise.goals.iter().try_for_each(|(goal, _)| goal.judge(editor)) {
            Ok(()) => {
                (self.is_solved, self.hint) = (true, None);
                let error = self.progress.add(&self.title, exercise.name.clone()).err()?;
                format!("Your progress can't be kept: {}.", reason(&error))
            }
            Err(unmet) => {
                let is_changed = scene.workbook.mark() != editor.workbook.mark();
                let has_news = reply.message.as_ref().is_some_and(|said| said.tone != Tone::Plain);
                (unmet.is_feedback && is_changed && !has_news).then(|| format!("Not yet. {}", unmet.words))?
            }
        };
        Some(Message { tone: Tone::Warning, text })
    }
}

impl Lessons {
    fn playing(&mut self) -> Result<&mut Lesson, Refusal> {
        self.lesson.as_mut().ok_or_else(|| Refusal::new("That is for `lamenv demo` and `lamenv tutor`."))
    }

    /// Goes to the slide after the last exercise of those that are solved from the start on.
    pub fn take_up(&mut self, editor: &mut Editor, tools: &mut Toolbox, progress: Progress) -> Outcome {
        let lesson = self.playing()?;
        let exercises = lesson
            .slides
            .iter()
            .enumerate()
            .filter_map(|(position, slide)| Some((position, slide.exercise.as_ref()?)));
        let solved = exercises.take_while(|(_, exercise)| progress.has(&lesson.title, &exercise.name)).last();
        let position = solved.map_or(0, |(position, _)| (position + 1).min(lesson.slides.len() - 1));
        lesson.progress = progress;
        let shown = Reply { stepped: Vec::new(), ..lesson.show_slide(editor, tools, position) };
        if position == 0 {
            Ok(shown)
        } else {
            say(Tone::Success, "Welcome back: this is where you were. Backspace goes to earlier slides.")
        }
    }

    fn turn(
        &mut self,
        editor: &mut Editor,
        tools: &mut Toolbox,
        verb: Verb,
        number: Option<&str>,
    ) -> Outcome {
        let [hint, quit] = [Self::HINT, Verb::QUIT].map(|verb| editor.layout.shortcut(verb));
        let lesson = self.playing()?;
        let (position, count, is_exercise) =
            (lesson.position, lesson.slides.len(), lesson.slide().exercise.is_some());
        let target = if verb == Self::GO_ON && is_exercise && !lesson.is_solved {
            return say(
                Tone::Warning,
                format!("Not solved yet. {hint} gives a hint, and PageDown skips the exercise."),
            );
        } else if verb == Self::GO_ON || verb == Self::SKIP {
            position + 1
        } else if verb == Self::GO_BACK {
            position.saturating_sub(1)
        } else if verb == Self::SLIDE {
            let Some(text) = number else {
                return Question::new(verb, "Go to slide", format!("1 to {count}")).ask();
            };
            let number = text.trim().parse::<usize>().ok().filter(|number| (1..=count).contains(number));
            number.ok_or_else(|| Diagnostic::error(0..text.len(), format!("the slides are 1 to {count}")))?
                - 1
        } else {
            position
        };
        if target == count {
            return say(Tone::Plain, format!("That was the last slide. {quit} quits."));
        }
        if is_exercise && verb != Self::RESUME {
            lesson
                .attempts
                .insert(position, (Rc::new(Scene::of(editor, tools, Reply::default())), lesson.is_solved));
        }
        let mut reply = lesson.show_slide(editor, tools, target);
        // Only a step forward is shown in motion.
        reply.stepped.retain(|_| target == position + 1);
        Ok(reply)
    }

    /// After the last hint comes the solution.
    fn give_hint(&mut self, layout: &Layout) -> Outcome {
        let Some((exercise, lesson)) =
            self.lesson.as_mut().and_then(|lesson| Some((lesson.slide().exercise.clone()?, lesson)))
        else {
            return Err(Refusal::new("There is no exercise here to give a hint for."));
        };
        let steps: Vec<String> =
            exercise.solution.iter().map(|(command, _)| layout.keystrokes(command)).collect();
        let solution = (!steps.is_empty())
            .then(|| format!("One way from the start (:resume goes there): {}", steps.join(", then ")));
        let all: Vec<String> =
            exercise.hints.iter().map(|hint| format!("Hint: {hint}")).chain(solution).collect();
        let hint = all
            .get(lesson.hints_given % all.len().max(1))
            .ok_or_else(|| Refusal::new("This exercise has no hint."))?;
        (lesson.hint, lesson.hints_given) = (Some(hint.clone()), lesson.hints_given + 1);
        done()
    }
}
