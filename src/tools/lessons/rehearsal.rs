//! Runs a whole script before it is shown. So every mistake is known at the start, and going back is exact.

use std::rc::Rc;
use std::time::Duration;

use super::condition::Condition;
use super::script::{Cue, Exercise, Paragraph, Placed};
use super::{Lesson, Scene, Slide};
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
    let mut start = performer.parts().0.workbook.term_context(0).zipper.root();
    for Paragraph { caption, cues, exercise } in paragraphs {
        let caption = match slides.last() {
            Some(previous) if caption.is_empty() => previous.caption.clone(),
            _ => caption.into(),
        };
        let Performance { commands, reports, term, reply } = take_cues(performer, cues, &mut mistakes);
        start = term.unwrap_or(start);
        let (editor, tools) = performer.parts();
        let scene = Rc::new(Scene::of(editor, tools, reply));
        mistakes.extend(exercise.as_ref().and_then(|exercise| solve(performer, exercise).err()));
        slides.push(Slide { caption, commands, reports, exercise, start: start.clone(), scene });
    }
    (Lesson::new(title, slides), mistakes)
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
                let unmet = condition.judge(performer.parts().0).err();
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

/// Later slides go on from the solution.
fn solve(performer: &mut impl Performer, exercise: &Exercise) -> Result<(), Diagnostic> {
    if exercise.goals.iter().all(|(goal, _)| goal.judge(performer.parts().0).is_ok()) {
        return Err(Diagnostic::error(exercise.span.clone(), "this exercise is solved before it starts"));
    }
    for (command, span) in &exercise.solution {
        if let Err(refusal) = play(performer, command) {
            return Err(Diagnostic::error(span.clone(), "this command is refused").with_help(refusal.text));
        }
    }
    exercise.goals.iter().filter(|_| !exercise.solution.is_empty()).try_for_each(|(goal, span)| {
        goal.judge(performer.parts().0).map_err(|unmet| {
            Diagnostic::error(span.clone(), "the solution doesn't reach this goal").with_help(unmet.words)
        })
    })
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
