//! Pressing a button: its action runs, in the background if it is long, and its result becomes a step.

use crate::calculus::{Budget, Failure, Halt};
use crate::term::{Float, discard};
use crate::workspace::action::Function;
use crate::workspace::console::{Exchange, Recorder, Recording};
use crate::workspace::explain::{Advisor, counted, undefined};
use crate::workspace::job::SMALL;
use crate::workspace::step::{Change, Rule, Rules};
use crate::workspace::why::Press;
use crate::workspace::{
    Action, Effect, Outcome, Pace, PaneId, Question, Refusal, Site, Tone, Verb, Workspace,
};

/// A pane, and all that an action may use of it.
#[derive(Clone)]
struct Subject {
    pane: PaneId,
    site: Site,
    unread: Vec<Float>,
}

struct Attempt {
    subject: Subject,
    result: Result<Change, Failure>,
    recording: Recording,
}

impl Workspace {
    pub(super) fn press(&mut self, button: usize) -> Outcome {
        let button = self.layout.buttons[button].clone();
        self.act(&button.name, button.action)
    }

    pub(super) fn act_as_written(&mut self, text: Option<&str>) -> Outcome {
        match text {
            Some(text) => self.act("The action", text.parse()?),
            None => Question::new(Verb::Do, "Action", "lm-red(expand(focus, definitions))").ask(),
        }
    }

    pub(super) fn act(&mut self, name: &str, action: Action) -> Outcome {
        self.act_in(vec![self.work.active], name, action)
    }

    pub(super) fn act_in(&mut self, panes: Vec<PaneId>, name: &str, action: Action) -> Outcome {
        self.site()?;
        let subject = |pane| {
            let unread = if let PaneId::Term(index) = pane {
                self.work.panes[index].unread().to_vec()
            } else {
                Vec::new()
            };
            Some(Subject { pane, site: self.work.site_of(pane)?, unread })
        };
        let subjects: Vec<Subject> = panes.into_iter().filter_map(subject).collect();
        if let Some(Subject { site, unread, .. }) =
            subjects.iter().find(|subject| subject.pane == self.work.active).cloned()
        {
            let earlier = self.memory.last_press.replace(Press {
                pane: self.work.active,
                name: name.to_owned(),
                action: action.clone(),
                site,
                unread,
            });
            discard(earlier.as_ref().map_or(0, |press| press.site.zipper.whole_size()), earlier);
        }
        let is_small = self.work.definitions.list.len() <= SMALL as usize / 16
            && subjects.iter().all(|subject| subject.site.zipper.whole_size() <= SMALL);
        let (label, to_take) = (name.to_owned(), action.clone());
        let work = move |budget: &mut Budget| -> Vec<Attempt> {
            subjects.iter().map(|subject| attempt(&to_take, subject.clone(), budget)).collect()
        };
        // Most presses take less time than starting a thread does.
        let at_once = |budget: &mut Budget| {
            let is_too_long =
                |attempt: &Attempt| matches!(attempt.result, Err(Failure::Halted(Halt::Allowance)));
            Some(work(budget)).filter(|attempts| !attempts.iter().any(is_too_long)).ok_or(Halt::Allowance)
        };
        match is_small.then(|| Budget::new(self.limits).attempt(SMALL.into(), at_once)) {
            Some(Ok(Some(attempts))) => self.take_attempts(attempts, label, action),
            _ => self.in_background(name, work, |workspace, attempts| {
                workspace.take_attempts(attempts, label, action)
            }),
        }
    }

    /// It is a refusal only if no pane could take a step.
    fn take_attempts(&mut self, attempts: Vec<Attempt>, label: String, action: Action) -> Outcome {
        let (mut said, mut refusal, mut waiting, mut has_beeped) = (None, None, Vec::new(), false);
        for Attempt { subject: Subject { pane, site, .. }, result, recording } in attempts {
            waiting.extend(recording.needs_input.then_some(pane));
            match result {
                Ok(mut change) => {
                    let pause = if recording.is_full { ", and a pause to show the console" } else { "" };
                    said = Some(report(&label, &change.rewrite.rules) + pause);
                    has_beeped |=
                        recording.exchanges.iter().any(|exchange| matches!(exchange, Exchange::Beep(_)));
                    change.rewrite.exchanges = recording.exchanges;
                    self.work.record(pane, change);
                    self.stepped.push(pane);
                }
                Err(failure) => {
                    let subject = if action.0 == [Function::Advance] { "The strategy" } else { &label };
                    refusal = refusal.or(Some(self.refusal_of(failure, subject, &site)));
                }
            }
        }
        if !waiting.is_empty() {
            self.memory.waiting = Some((waiting, label, action));
            return self.give_input(None);
        }
        let said = said.ok_or_else(|| refusal.unwrap_or_else(|| Refusal::new("There is no term here.")))?;
        match self.stuck_focus() {
            Some(cause) => self.say(Tone::Refusal, format!("{said} · {cause}"))?,
            None => self.say(Tone::Plain, format!("{said} · {}", self.describe_focus()))?,
        };
        Ok(has_beeped.then_some(Effect::Bell))
    }

    fn refusal_of(&self, failure: Failure, label: &str, site: &Site) -> Refusal {
        match failure {
            Failure::Halted(Halt::Undefined(name)) => Refusal::new(undefined(name, &site.definitions)),
            Failure::Halted(halt) => halt.into(),
            Failure::NotApplicable(reason) => Refusal::new(
                self.stuck_focus()
                    .unwrap_or_else(|| Advisor { layout: &self.layout, site }.explain(label, reason)),
            ),
        }
    }

    pub(super) fn stop(&mut self) -> Outcome {
        match self.job.take() {
            Some(job) => {
                let steps = Some(job.progress.steps()).filter(|&steps| steps > 0);
                let after =
                    steps.map(|steps| format!(" after {}", counted(steps, "step"))).unwrap_or_default();
                self.say(Tone::Warning, format!("Stopped{after}. The term is as it was."))
            }
            None => self
                .say(Tone::Plain, format!("Nothing is running. {} quits.", self.layout.shortcut(Verb::Quit))),
        }
    }
}

fn attempt(action: &Action, subject: Subject, budget: &mut Budget) -> Attempt {
    let (recorder, site) = (Recorder::new(subject.unread.clone()), &subject.site);
    budget.connect(recorder.clone());
    let result = action.apply(site, &mut Pace::Fastest, budget).and_then(|applied| {
        Ok(Change::between(&site.zipper, applied.result.into_zipper(budget)?, applied.rules, applied.redex))
    });
    Attempt { subject, result, recording: recorder.finish() }
}

fn report(name: &str, rules: &Rules) -> String {
    match rules.used() {
        _ if rules.shared => format!("{}, with sharing", counted(rules.steps, "step")),
        [Rule::Definition] => name.to_owned(),
        [_] if rules.steps == 1 => format!("{rules}-step"),
        _ => counted(rules.steps, "step"),
    }
}
