//! Runs a whole script before it is shown. So every mistake is known at the start, and going back is exact.

use std::ops::Range;
use std::rc::Rc;
use std::sync::Arc;
use std::time::Duration;

use super::answers::Sheet;
use super::condition::{Condition, LIMITS, Situation};
use super::script::{Cue, Exercise, Paragraph, Placed};
use super::task::{Task, additions};
use super::{Lesson, Scene, Slide};
use crate::calculus::Budget;
use crate::editor::{Command, Editor, Effect, Outcome, PaneIndex, Reply, Report, TermPane, Tone, Verb};
use crate::syntax::Diagnostic;
use crate::term::Term;
use crate::tools::Toolbox;

/// A demo must not keep a class waiting.
pub const COMMAND_TIME: Duration = Duration::from_secs(10);

/// What a script is rehearsed on: an editor with all its tools.
pub trait Performer {
    /// Carries out a command, and waits for all its work.
    fn perform(&mut self, command: &Command) -> Outcome;

    fn parts(&mut self) -> (&mut Editor, &Toolbox);
}

/// Also gives the script's mistakes. Each is left out of the slides.
pub fn rehearse(
    title: String,
    paragraphs: Vec<Paragraph>,
    performer: &mut impl Performer,
) -> (Lesson, Vec<Diagnostic>) {
    let (mut slides, mut mistakes) = (Vec::<Slide>::new(), Vec::new());
    let given = performer.parts().0.workbook.definitions.all();
    let mut start = performer.parts().0.workbook.term_context(0).zipper.root();
    for Paragraph { caption, cues, exercise } in paragraphs {
        let caption = match slides.last() {
            Some(previous) if caption.is_empty() => previous.caption.clone(),
            _ => caption.into(),
        };
        let earlier = performer.parts().0.workbook.definitions.list.len();
        let Performance { commands, reports, term, reply } = take_cues(performer, cues, &mut mistakes);
        start = term.unwrap_or(start);
        let (editor, tools) = performer.parts();
        let is_defining =
            commands.iter().any(|own| [Some(Verb::ADD), Some(Verb::DEFINE)].contains(&own.verb()));
        let given_definitions = if is_defining { earlier } else { editor.workbook.definitions.list.len() };
        let scene = Rc::new(Scene::of(editor, tools, reply));
        let task = exercise.as_ref().map(|exercise| {
            let mut task = Task::new(exercise, performer.parts().0);
            mistakes.extend(solve(performer, exercise, &mut task).err());
            Arc::new(task)
        });
        slides.push(Slide {
            caption,
            commands,
            reports,
            exercise,
            task,
            start: start.clone(),
            given_definitions,
            scene,
        });
    }
    let file = &performer.parts().0.file;
    let directives = file.document.as_ref().map(|own| own.directives.clone()).unwrap_or_default();
    let tasks = slides.iter().filter_map(|slide| slide.task.clone()).collect();
    (
        Lesson::new(Sheet { title, language: file.language.clone(), given, directives, tasks }, slides),
        mistakes,
    )
}

/// What a paragraph's cues came to.
#[derive(Default)]
struct Performance {
    /// That of the last `term` line, and the commands since.
    term: Option<Term>,
    commands: Vec<Command>,
    reports: Vec<Report>,
    /// The last command's.
    reply: Reply,
}

fn take_cues(
    performer: &mut impl Performer,
    cues: Vec<Placed<Cue>>,
    mistakes: &mut Vec<Diagnostic>,
) -> Performance {
    let (mut performance, mut refused) = (Performance::default(), None);
    for (cue, span) in cues {
        if matches!(cue, Cue::Expect(Condition::Refusal)) && refused.take().is_some() {
            continue;
        }
        mistakes.extend(refused.take());
        match cue {
            Cue::Term(term) => {
                start_over(performer.parts().0, term.clone());
                performance =
                    Performance { term: Some(term), reports: performance.reports, ..Performance::default() };
            }
            Cue::Command(command) => {
                performance.reply = play(performer, &command).unwrap_or_else(|refusal| {
                    let help =
                        format!("{} If that is the point, add a line \"expect refusal\"", refusal.text);
                    refused = Some(Diagnostic::error(span, "this command is refused").with_help(help));
                    Reply::saying(Tone::Refusal, refusal.text)
                });
                if let Some(Effect::Show(reports)) = performance.reply.effect.take() {
                    performance.reports = reports;
                }
                performance.commands.push(command);
            }
            Cue::Expect(condition) => {
                let unmet =
                    condition.judge(&Situation::of(performer.parts().0), &mut Budget::new(LIMITS)).err();
                mistakes.extend(
                    unmet.map(|unmet| {
                        Diagnostic::error(span, "this is not what happens").with_help(unmet.words)
                    }),
                );
            }
        }
    }
    mistakes.extend(refused);
    performance
}

/// Later slides go on from the solution. What that defines, an answer may define too.
fn solve(performer: &mut impl Performer, exercise: &Exercise, task: &mut Task) -> Result<(), Diagnostic> {
    let judge =
        |goal: &Condition, editor: &Editor| goal.judge(&Situation::of(editor), &mut Budget::new(LIMITS));
    if exercise.goals.iter().all(|(goal, _)| judge(goal, performer.parts().0).is_ok()) {
        let error = Diagnostic::error(exercise.span.clone(), "this exercise is solved before it starts");
        return Err(error.with_help("its goals hold of the term that it gives; change the one or the other"));
    }
    for (command, span) in &exercise.solution {
        if exercise.bars(command, &performer.parts().0.layout) {
            return Err(Diagnostic::error(span.clone(), "the exercise bars this command"));
        }
        if let Err(refusal) = play(performer, command) {
            return Err(Diagnostic::error(span.clone(), "this command is refused").with_help(refusal.text));
        }
    }
    let editor = &*performer.parts().0;
    let defined = additions(&editor.workbook.definitions.list, &task.start.definitions).map(|own| own.name);
    task.defines.iter_mut().zip([defined]).for_each(|(names, defined)| names.extend(defined));
    let unreached = |span: &Range<usize>, words: String| {
        Diagnostic::error(span.clone(), "the solution doesn't reach this goal").with_help(words)
    };
    if exercise.solution.is_empty() {
        return Ok(());
    }
    exercise
        .goals
        .iter()
        .try_for_each(|(goal, span)| judge(goal, editor).map_err(|unmet| unreached(span, unmet.words)))?;
    let steps = if task.needs_steps { task.judge_screen(editor, &mut Budget::new(LIMITS)) } else { Ok(()) };
    steps.map_err(|unmet| unreached(&exercise.span, unmet.words))
}

/// A question gets the answer that Enter would give.
fn play(performer: &mut impl Performer, command: &Command) -> Outcome {
    match performer.perform(command)? {
        Reply { effect: Some(Effect::Ask(question)), .. } if question.verb != Verb::INPUT => {
            performer.perform(&Command::Run(question.verb, Some(question.text)))
        }
        reply => Ok(reply),
    }
}

/// The pane gets a new term, and forgets the rest.
fn start_over(editor: &mut Editor, term: Term) {
    let (index, workbook) = (editor.workbook.recent, &mut editor.workbook);
    workbook.panes[index] =
        TermPane { strategy: workbook.usual_strategy, ..TermPane::new(workbook.panes[index].id, term) };
    workbook.activate(PaneIndex::Term(index));
    (editor.display.pair, editor.memory.last_press) = (None, None);
}
