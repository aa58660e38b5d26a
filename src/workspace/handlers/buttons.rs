//! Pressing a button: its action runs in the background, and its result becomes a step.

use crate::calculus::{Budget, Failure, Halt};
use crate::workspace::explain::{Advisor, counted, undefined};
use crate::workspace::job::SMALL;
use crate::workspace::step::{Change, Rule, Rules};
use crate::workspace::{Action, Outcome, Pace, Question, Refusal, Site, Tone, Verb, Workspace};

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
        let (site, pane, label) = (self.site()?, self.work.active, name.to_owned());
        let conclude =
            move |workspace: &mut Self, (result, site): (Result<Change, Failure>, Site)| match result {
                Ok(change) => {
                    let report = report(&label, &change.rewrite.rules);
                    workspace.work.record(pane, change);
                    workspace.say(Tone::Plain, format!("{report} · {}", workspace.describe_focus()))
                }
                Err(Failure::Halted(Halt::Undefined(name))) => {
                    Err(Refusal::new(undefined(name, &site.definitions)))
                }
                Err(Failure::Halted(halt)) => Err(halt.into()),
                Err(Failure::NotApplicable(reason)) => Err(Refusal::new(
                    Advisor { layout: &workspace.layout, site: &site }.explain(&label, reason),
                )),
            };
        // Most presses take less time than starting a thread does.
        let is_small =
            site.zipper.whole_size() <= SMALL && self.work.definitions.list.len() <= SMALL as usize / 16;
        let at_once = |budget: &mut Budget| match apply(&action, &site, budget) {
            Err(Failure::Halted(Halt::Allowance)) => Err(Halt::Allowance),
            result => Ok(result),
        };
        match is_small.then(|| Budget::new(self.limits).attempt(SMALL.into(), at_once)) {
            Some(Ok(Some(result))) => conclude(self, (result, site)),
            _ => self.in_background(name, move |budget| (apply(&action, &site, budget), site), conclude),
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

fn apply(action: &Action, site: &Site, budget: &mut Budget) -> Result<Change, Failure> {
    let applied = action.apply(site, &mut Pace::Fastest, budget)?;
    Ok(Change::between(&site.zipper, applied.result.into_zipper(budget)?, applied.rules, applied.redex))
}

fn report(name: &str, rules: &Rules) -> String {
    match rules.used() {
        _ if rules.shared => format!("{}, with sharing", counted(rules.steps, "step")),
        [Rule::Definition] => name.to_owned(),
        [_] if rules.steps == 1 => format!("{rules}-step"),
        _ => counted(rules.steps, "step"),
    }
}
