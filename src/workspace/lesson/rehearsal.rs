//! Runs a whole script before it is shown. So every mistake is known at the start, and going back is exact.

use std::time::Duration;

use super::condition::Condition;
use super::script::{Cue, Exercise, Paragraph, Placed, Script};
use super::{Lesson, Scene, Slide};
use crate::calculus::Limits;
use crate::syntax::Diagnostic;
use crate::term::Term;
use crate::workspace::{Command, Effect, Layout, Outcome, PaneId, TermPane, Verb, Workspace};

/// A demo must not keep a class waiting.
const COMMAND_TIME: Duration = Duration::from_secs(10);

impl Workspace {
    /// A workspace at the script's first slide, and the script's mistakes. Each is left out of the slides.
    pub fn rehearse(script: Script, layout: Layout, bytes: Option<u64>) -> (Self, Vec<Diagnostic>) {
        Self::rehearse_within(script, layout, Limits { time: Some(COMMAND_TIME), steps: None, bytes })
    }

    pub fn rehearse_within(script: Script, layout: Layout, limits: Limits) -> (Self, Vec<Diagnostic>) {
        let Script { title, file, program, paragraphs } = script;
        let mut workspace = Self::new(layout, file, program);
        workspace.limits = limits;
        workspace.resume();
        workspace.finish(Ok(None)).ok();
        workspace.message = None;
        let (mut slides, mut mistakes) = (Vec::<Slide>::new(), Vec::new());
        let mut start = workspace.work.term_site(0).zipper.root();
        for Paragraph { caption, cues, exercise } in paragraphs {
            (workspace.message, workspace.stepped) = (None, Vec::new());
            let caption = (!caption.is_empty())
                .then(|| caption.into())
                .or_else(|| Some(slides.last()?.caption.clone()));
            let mut slide = Slide {
                caption: caption.unwrap_or_default(),
                commands: Vec::new(),
                reports: Vec::new(),
                exercise,
                start: start.clone(),
                scene: workspace.scene(),
            };
            workspace.take_cues(cues, &mut slide, &mut mistakes);
            (start, slide.scene) = (slide.start.clone(), workspace.scene());
            mistakes.extend(slide.exercise.as_ref().and_then(|exercise| workspace.solve(exercise).err()));
            slides.push(slide);
        }
        (workspace.limits.time, workspace.lesson) = (None, Some(Lesson::new(title, slides)));
        workspace.show_slide(0);
        (workspace, mistakes)
    }

    fn take_cues(&mut self, cues: Vec<Placed<Cue>>, slide: &mut Slide, mistakes: &mut Vec<Diagnostic>) {
        let mut refused = None;
        for (cue, span) in cues {
            if matches!(cue, Cue::Expect(Condition::Refusal)) && refused.take().is_some() {
                continue;
            }
            mistakes.extend(refused.take());
            match cue {
                Cue::Term(term) => {
                    self.start_over(term.clone());
                    (slide.start, slide.commands) = (term, Vec::new());
                }
                Cue::Command(command) => {
                    match self.play(&command) {
                        Ok(Some(Effect::Show(reports))) => slide.reports = reports,
                        Ok(_) => {}
                        Err(refusal) => {
                            let help = format!(
                                "{} If that is the point, add a line \"expect refusal\"",
                                refusal.text
                            );
                            refused =
                                Some(Diagnostic::error(span, "this command is refused").with_help(help));
                        }
                    }
                    slide.commands.push(command);
                }
                Cue::Expect(condition) => {
                    mistakes.extend(condition.judge(self).err().map(|unmet| {
                        Diagnostic::error(span, "this is not what happens").with_help(unmet.words)
                    }))
                }
            }
        }
        mistakes.extend(refused);
    }

    /// Later slides go on from the solution.
    fn solve(&mut self, exercise: &Exercise) -> Result<(), Diagnostic> {
        if exercise.goals.iter().all(|(goal, _)| goal.judge(self).is_ok()) {
            return Err(Diagnostic::error(exercise.span.clone(), "this exercise is solved before it starts"));
        }
        for (command, span) in &exercise.solution {
            self.play(command).map_err(|refusal| {
                Diagnostic::error(span.clone(), "this command is refused").with_help(refusal.text)
            })?;
        }
        exercise.goals.iter().filter(|_| !exercise.solution.is_empty()).try_for_each(|(goal, span)| {
            goal.judge(self).map_err(|unmet| {
                Diagnostic::error(span.clone(), "the solution doesn't reach this goal").with_help(unmet.words)
            })
        })
    }

    /// A question gets the answer that Enter would give.
    fn play(&mut self, command: &Command) -> Outcome {
        let outcome = self.execute(command.clone());
        match self.finish(outcome) {
            Ok(Some(Effect::Ask(question))) if question.verb != Verb::Input => {
                let outcome = self.execute(Command::Run(question.verb, Some(question.text)));
                self.finish(outcome)
            }
            outcome => outcome,
        }
    }

    fn finish(&mut self, mut outcome: Outcome) -> Outcome {
        while self.job.is_some() {
            outcome = self.wait(COMMAND_TIME).unwrap_or(outcome);
        }
        outcome
    }

    /// The pane gets a new term, and forgets the rest.
    fn start_over(&mut self, term: Term) {
        let index = self.work.recent;
        self.work.panes[index] =
            TermPane { strategy: self.work.usual_strategy, ..TermPane::new(self.work.panes[index].id, term) };
        self.work.activate(PaneId::Term(index));
        (self.race, self.message, self.memory.last_press, self.stepped) = (None, None, None, Vec::new());
    }

    pub(super) fn scene(&self) -> Scene {
        Scene {
            work: self.work.clone(),
            notation: self.notation,
            view: self.view,
            race: self.race.clone(),
            message: self.message.clone(),
            stepped: self.stepped.clone(),
            memory: self.memory.clone(),
        }
    }

    pub(super) fn restore(&mut self, scene: Scene) {
        Scene {
            work: self.work,
            notation: self.notation,
            view: self.view,
            race: self.race,
            message: self.message,
            stepped: self.stepped,
            memory: self.memory,
        } = scene;
        self.openings += 1;
    }
}
