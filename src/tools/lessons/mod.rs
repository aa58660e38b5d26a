//! Demos and exercises: slides to go through, on which the keys can be taken at any time.

mod answer_file;
mod answers;
mod built_in;
mod condition;
pub mod grading;
mod handout;
mod lesson;
mod progress;
mod recorder;
mod rehearsal;
mod restating;
mod script;
mod task;
#[cfg(test)]
mod tests;
mod transcript;

pub use answers::Answers;
pub use built_in::{DEMOS, TUTOR};
pub use handout::handout;
pub use lesson::Lesson;
pub use progress::Progress;
pub use rehearsal::{COMMAND_TIME, Performer, rehearse};
pub use script::Script;
pub use transcript::transcript;

use std::rc::Rc;

use self::lesson::{Scene, Slide};
use self::recorder::Recorder;
use super::{Tool, Toolbox};
use crate::editor::{
    Command, Editor, Layout, Outcome, Question, Refusal, Reply, Rows, Tone, Trait, Verb, commands, done, say,
};
use crate::syntax::Diagnostic;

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
        GO_ON ["go-on"] [] Nothing [InLesson] "Next slide, as Space does in a demo"
            => tool.turn(editor, others, verb, text);
        SKIP ["skip"] [] Nothing [InLesson] "Next slide, even if an exercise is unsolved"
            => tool.turn(editor, others, verb, text);
        GO_BACK ["go-back"] [] Nothing [InLesson] "Previous slide" => tool.turn(editor, others, verb, text);
        SLIDE ["slide"] [] Text [InLesson] "Go to a slide by its number" => tool.turn(editor, others, verb, text);
        RESUME ["resume"] [] Nothing [InLesson] "Put the slide back as the script has it"
            => tool.turn(editor, others, verb, text);
        HINT ["hint"] ["*"] Nothing [InLesson] "A hint for the exercise" => tool.give_hint(&editor.layout);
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

impl Lessons {
    fn playing(&mut self) -> Result<&mut Lesson, Refusal> {
        self.lesson.as_mut().ok_or_else(|| Refusal::new("That is for `lamenv demo` and `lamenv tutor`."))
    }

    /// Goes to the slide after the last exercise of those that are solved from the start on, or to the next
    /// exercise if that has been begun.
    pub fn take_up(&mut self, editor: &mut Editor, tools: &mut Toolbox, mut progress: Progress) -> Outcome {
        let lesson = self.playing()?;
        lesson.right = lesson.answers.iter().flat_map(Answers::solved).collect();
        progress.note(&lesson.sheet.title, lesson.right.iter().cloned());
        let exercises = lesson
            .slides
            .iter()
            .enumerate()
            .filter_map(|(position, slide)| Some((position, slide.exercise.as_ref()?)));
        let solved = exercises
            .clone()
            .take_while(|(_, exercise)| progress.has(&lesson.sheet.title, &exercise.name))
            .last();
        let next = solved.map_or(0, |(position, _)| position + 1);
        let begun = exercises
            .clone()
            .find(|&(position, _)| position >= next)
            .filter(|(_, exercise)| lesson.answers.as_ref().is_some_and(|own| own.has(&exercise.name)));
        let position = begun.map_or(next.min(lesson.slides.len() - 1), |(position, _)| position);
        lesson.progress = progress;
        let shown = Reply { stepped: Vec::new(), ..lesson.show_slide(editor, tools, position, false) };
        if position == 0 || shown.message.as_ref().is_some_and(|own| own.tone == Tone::Warning) {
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
        let mut reply = lesson.show_slide(editor, tools, target, verb == Self::RESUME);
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
