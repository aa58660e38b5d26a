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

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use built_in::{DEMOS, TUTOR};
pub use progress::Progress;
pub use recorder::Recorder;
pub use script::Script;

use self::script::Exercise;
use super::handlers::{Memory, Race};
use super::{
    Command, Key, Message, Outcome, PaneId, Question, Refusal, Report, Tone, Verb, View, Work, Workspace,
};
use crate::syntax::encoding::reason;
use crate::syntax::{Diagnostic, Notation};
use crate::term::Term;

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
    attempts: FxHashMap<usize, (Scene, bool)>,
    pub progress: Progress,
}

pub struct Slide {
    pub caption: Arc<str>,
    commands: Vec<Command>,
    pub reports: Vec<Report>,
    pub exercise: Option<Exercise>,
    /// The term of the last `term` line.
    pub start: Term,
    scene: Scene,
}

/// All that a slide shows.
#[derive(Clone)]
struct Scene {
    work: Work,
    notation: Notation,
    view: Option<View>,
    race: Option<Race>,
    message: Option<Message>,
    stepped: Vec<PaneId>,
    memory: Memory,
}

impl Slide {
    pub fn definition_count(&self) -> usize {
        self.scene.work.definitions.list.len()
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
        !self.has_keys && self.pressed.last() == Some(&Verb::Watch.into())
    }

    /// The keys that a presenter's clicker sends come before the layout's.
    pub(super) fn verb_for(&self, key: Key) -> Option<Verb> {
        let is_exercise = self.slide().exercise.is_some();
        Some(match key {
            Key::Char(' ') | Key::PageDown | Key::Backspace | Key::PageUp | Key::Esc
                if self.has_keys && !is_exercise =>
            {
                Verb::Resume
            }
            Key::Char(' ') => Verb::GoOn,
            Key::PageDown => Verb::Skip,
            Key::Backspace | Key::PageUp => Verb::GoBack,
            Key::Right if !self.has_keys => Verb::GoOn,
            Key::Left if !self.has_keys => Verb::GoBack,
            _ => return None,
        })
    }
}

impl Workspace {
    fn lesson(&mut self) -> Result<&mut Lesson, Refusal> {
        self.lesson.as_mut().ok_or_else(|| Refusal::new("That is for `lamenv demo` and `lamenv tutor`."))
    }

    /// Whether a lesson has just the one pane, which then needs no number.
    pub fn is_lone_slide(&self) -> bool {
        self.lesson.is_some() && self.work.panes.len() == 1
    }

    fn show_slide(&mut self, position: usize) {
        let Some(lesson) = &mut self.lesson else { return };
        let Slide { commands, exercise, scene, .. } = &lesson.slides[position];
        let has_keys = exercise.is_some();
        let (scene, is_solved) = lesson.attempts.remove(&position).unwrap_or_else(|| (scene.clone(), false));
        lesson.pressed = if has_keys { Vec::new() } else { commands.clone() };
        (lesson.position, lesson.has_keys, lesson.is_solved, lesson.hint, lesson.hints_given) =
            (position, has_keys, is_solved, None, 0);
        self.restore(scene);
    }

    /// Goes to the slide after the last exercise of those that are solved from the start on.
    pub fn take_up(&mut self, progress: Progress) {
        let Some(lesson) = &mut self.lesson else { return };
        let exercises = lesson
            .slides
            .iter()
            .enumerate()
            .filter_map(|(position, slide)| Some((position, slide.exercise.as_ref()?)));
        let solved = exercises.take_while(|(_, exercise)| progress.has(&lesson.title, &exercise.name)).last();
        let position = solved.map_or(0, |(position, _)| (position + 1).min(lesson.slides.len() - 1));
        lesson.progress = progress;
        self.show_slide(position);
        if position > 0 {
            let _ = self.say(
                Tone::Success,
                "Welcome back: this is where you were. Backspace goes to earlier slides.",
            );
        }
    }

    pub(super) fn turn(&mut self, verb: Verb, number: Option<&str>) -> Outcome {
        let [hint, quit] = [Verb::Hint, Verb::Quit].map(|verb| self.layout.shortcut(verb));
        let lesson = self.lesson()?;
        let (position, count) = (lesson.position, lesson.slides.len());
        let target = match (verb, number) {
            (Verb::GoOn, _) if lesson.slide().exercise.is_some() && !lesson.is_solved => {
                return self.say(
                    Tone::Warning,
                    format!("Not solved yet. {hint} gives a hint, and PageDown skips the exercise."),
                );
            }
            (Verb::GoOn | Verb::Skip, _) if position + 1 == count => {
                return self.say(Tone::Plain, format!("That was the last slide. {quit} quits."));
            }
            (Verb::GoOn | Verb::Skip, _) => position + 1,
            (Verb::GoBack, _) => position.saturating_sub(1),
            (Verb::Slide, None) => return Question::new(verb, "Go to slide", format!("1 to {count}")).ask(),
            (Verb::Slide, Some(text)) => {
                let target = text.trim().parse::<usize>().ok().filter(|number| (1..=count).contains(number));
                target
                    .ok_or_else(|| Diagnostic::error(0..text.len(), format!("the slides are 1 to {count}")))?
                    - 1
            }
            _ => position,
        };
        let scene = self.scene();
        if let Some(lesson) =
            self.lesson.as_mut().filter(|lesson| verb != Verb::Resume && lesson.slide().exercise.is_some())
        {
            lesson.attempts.insert(position, (scene, lesson.is_solved));
        }
        self.show_slide(target);
        // Only a step forward is shown in motion.
        self.stepped.retain(|_| target == position + 1);
        Ok(None)
    }

    /// Whether there are definitions on screen that the user made during the lesson and has not saved.
    pub(super) fn has_own_definitions(&self) -> bool {
        let scripted =
            self.lesson.as_ref().map(|lesson| lesson.slide().scene.work.definitions.history.current());
        self.work.is_modified() && scripted != Some(self.work.definitions.history.current())
    }

    /// After the last hint comes the solution.
    pub(super) fn give_hint(&mut self) -> Outcome {
        let (layout, lesson) = (&self.layout, self.lesson.as_mut());
        let Some((exercise, lesson)) =
            lesson.and_then(|lesson| Some((lesson.slide().exercise.clone()?, lesson)))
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
        Ok(None)
    }

    /// Any command but the lesson's own takes the keys.
    pub(super) fn note_in_lesson(&mut self, command: &Command) {
        let is_own =
            matches!(command, Command::Run(verb, _) if verb.entry().group == Verb::GoOn.entry().group);
        let is_aside = matches!(
            command,
            Command::Run(
                Verb::Help | Verb::Stop | Verb::Redraw | Verb::Suspend | Verb::Theme | Verb::CommandLine,
                _
            )
        );
        if let Some(lesson) = self.lesson.as_mut().filter(|_| !is_own && !is_aside) {
            (lesson.has_keys, lesson.pressed) = (true, vec![command.clone()]);
        }
    }

    pub(super) fn judge_exercise(&mut self) {
        let Some(lesson) =
            self.lesson.as_ref().filter(|lesson| !lesson.is_solved && !lesson.pressed.is_empty())
        else {
            return;
        };
        let Slide { exercise: Some(exercise), scene, .. } = lesson.slide() else { return };
        let is_changed = scene.work.mark() != self.work.mark();
        let verdict = exercise.goals.iter().try_for_each(|(goal, _)| goal.judge(self));
        let name = exercise.name.clone();
        match (verdict, &mut self.lesson) {
            (Ok(()), Some(lesson)) => {
                (lesson.is_solved, lesson.hint) = (true, None);
                if let Err(error) = lesson.progress.add(&lesson.title, name) {
                    let _ =
                        self.say(Tone::Warning, format!("Your progress can't be kept: {}.", reason(&error)));
                }
            }
            (Err(unmet), _)
                if unmet.is_feedback
                    && is_changed
                    && self.message.as_ref().is_none_or(|said| said.tone == Tone::Plain) =>
            {
                let _ = self.say(Tone::Warning, format!("Not yet. {}", unmet.words));
            }
            _ => {}
        }
    }
}
