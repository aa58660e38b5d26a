//! Reductions to watch: a step at a time, with input, and two strategies side by side.

use crate::calculus::console::parse_input;
use crate::calculus::{Budget, Halt, Order, Strategy};
use crate::syntax::{Diagnostic, mistake::quoted, sentence};
use crate::term::Zipper;
use crate::workspace::action::Function;
use crate::workspace::console::Recorder;
use crate::workspace::explain::counted;
use crate::workspace::history::{StepId, Way};
use crate::workspace::{
    Action, Outcome, Pace, PaneId, Question, Refusal, Site, TermPane, Tone, Verb, Workspace,
};

/// The work that goes into counting a strategy's steps to the end: a fraction of a second's worth.
const COUNTING_WORK: u64 = 4_000_000;

/// Two panes that started from one term, and go on together.
#[derive(Clone)]
pub struct Race {
    pub ids: [u32; 2],
    /// How many steps each takes in all, in words, by these strategies and definitions.
    totals: [(String, Strategy); 2],
    definitions: StepId,
}

impl Workspace {
    /// The race's panes, if the active one is among them.
    pub fn racing_panes(&self) -> Option<[usize; 2]> {
        let [left, right] =
            self.race.as_ref()?.ids.map(|id| self.work.panes.iter().position(|pane| pane.id == id));
        Some([left?, right?]).filter(|both| both.iter().any(|&index| self.work.active == PaneId::Term(index)))
    }

    /// How far a pane of the race is. Its total holds until the term, the strategy or a definition is changed.
    pub fn race_count(&self, pane: &TermPane) -> Option<String> {
        let race = self.race.as_ref()?;
        let (total, strategy) = &race.totals[race.ids.iter().position(|&id| id == pane.id)?];
        let holds = (race.definitions, *strategy) == (self.work.definitions.history.current(), pane.strategy)
            && pane.line()[0] == StepId::default();
        Some(format!(
            "{} so far{}",
            pane.conversions(),
            if holds { format!(" · {total}") } else { String::new() }
        ))
    }

    fn watched_panes(&self) -> Vec<PaneId> {
        self.racing_panes().map_or(vec![self.work.active], |both| both.map(PaneId::Term).to_vec())
    }

    pub(super) fn watch(&mut self) -> Outcome {
        self.act_in(self.watched_panes(), "Step", Action(vec![Function::Advance]))
    }

    /// In a race, a pane that finished early waits until the other is back there.
    pub(super) fn rewind(&mut self) -> Outcome {
        let Some(both) = self.racing_panes() else { return self.take_step(Way::Back) };
        let depth = |pane: &TermPane| pane.history.depth(pane.history.current());
        let furthest =
            both.iter().map(|&index| depth(&self.work.panes[index])).max().filter(|&depth| depth > 0);
        let furthest = furthest.ok_or_else(|| Refusal::new("The race is at its start."))?;
        for index in both {
            let pane = &mut self.work.panes[index];
            if let Some(parent) =
                pane.history.parent(pane.history.current()).filter(|_| depth(pane) == furthest)
            {
                pane.go_to_step(parent);
            }
        }
        Ok(None)
    }

    /// Then whatever was waiting for it goes on.
    pub(super) fn give_input(&mut self, text: Option<&str>) -> Outcome {
        let Some(text) = text else {
            return Question::new(Verb::Input, "Input", "numbers, with spaces between them").ask();
        };
        let number = |word: &str| {
            let start = word.as_ptr().addr() - text.as_ptr().addr();
            parse_input(word).ok_or_else(|| {
                Diagnostic::error(start..start + word.len(), format!("{} is no number", quoted(word)))
            })
        };
        let numbers = text.split_whitespace().map(number).collect::<Result<Vec<_>, _>>()?;
        for pane in self.watched_panes() {
            if let PaneId::Term(index) = pane {
                self.work.panes[index].input.extend(&numbers);
            }
        }
        self.memory.waiting.take().map_or(Ok(None), |(panes, name, action)| self.act_in(panes, &name, action))
    }

    pub(super) fn start_race(&mut self, text: Option<&str>) -> Outcome {
        let (site, language) = (self.site()?, self.file.language());
        if site.zipper.focus().is_hole() {
            return Err(Refusal::new("A race needs a term in focus."));
        }
        let usual = if language.is_applied() {
            [Order::CallByName, Order::CallByValue]
        } else {
            [Order::Normal, Order::Applicative]
        };
        let strategies = match text.unwrap_or_default().split_whitespace().collect::<Vec<_>>()[..] {
            [] => usual.map(|order| Strategy { order, eta: false }),
            [left, right] => [self.strategy_named(left)?, self.strategy_named(right)?],
            _ => return Err(Refusal::new("Give two strategies, or none.")),
        };
        let strategies = strategies.map(|strategy| language.meaning_of(strategy).unwrap_or(strategy));
        let (term, input) =
            (site.zipper.focus().clone(), self.work.panes[self.work.recent].unread().to_vec());
        let sites =
            strategies.map(|strategy| Site { zipper: Zipper::new(term.clone()), strategy, ..site.clone() });
        let (unread, system) = (input.clone(), self.work.panes[self.work.recent].system);
        self.in_background(
            "Counting",
            move |budget| {
                sites.map(|site| {
                    let mut budget = budget.renewed();
                    budget.connect(Recorder::new(unread.clone()));
                    (total(&site, &mut budget), site.strategy)
                })
            },
            move |workspace, totals| {
                let mut ids = [0; 2];
                for (id, strategy) in ids.iter_mut().zip(strategies) {
                    *id = workspace.work.new_pane().id;
                    workspace.add_pane(TermPane {
                        strategy,
                        system,
                        input: input.clone(),
                        ..TermPane::new(*id, term.clone())
                    })?;
                }
                workspace.work.activate(PaneId::Term(workspace.work.recent - 1));
                workspace.race =
                    Some(Race { ids, totals, definitions: workspace.work.definitions.history.current() });
                (workspace.shows_history, workspace.view) = (false, None);
                let [play, step, back] =
                    [Verb::Play, Verb::Watch, Verb::Rewind].map(|verb| workspace.layout.shortcut(verb));
                workspace
                    .say(Tone::Plain, format!("{play} plays both, {step} takes one step, {back} goes back."))
            },
        )
    }

    pub(super) fn strategy_named(&self, name: &str) -> Result<Strategy, Refusal> {
        let refusal = |cause: &str| Refusal { text: sentence(cause), span: Some(0..name.len()) };
        let strategy = name.parse().map_err(|error| refusal(&format!("{error}")))?;
        self.file.language().meaning_of(strategy).map_err(refusal)
    }
}

fn total(site: &Site, budget: &mut Budget) -> String {
    let mut is_finished = false;
    let counted_all = budget.attempt(COUNTING_WORK, |budget| {
        let applied = Action::evaluate().apply(site, &mut Pace::Stepwise(&mut |_| Ok(())), budget);
        let end = match applied {
            Ok(applied) => applied.result.into_zipper(budget)?,
            Err(failure) => failure.into_halt().map_or(Ok(site.zipper.clone()), Err)?,
        };
        is_finished = !site.strategy.can_step(end.focus());
        Ok(())
    });
    match counted_all {
        Ok(Some(())) if is_finished => format!("{} in all", counted(budget.steps(), "step")),
        Ok(Some(())) => format!("{} or more", counted(budget.steps(), "step")),
        Err(Halt::Endless(_)) => "never ends".to_owned(),
        _ => "no end in sight".to_owned(),
    }
}
