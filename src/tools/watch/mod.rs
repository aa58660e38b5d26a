//! Reductions to watch: a step at a time, and two strategies side by side.

use super::{Tool, Toolbox};
use crate::calculus::{Budget, Halt, Order, Strategy};
use crate::editor::commands::buttons::act_in;
use crate::editor::commands::panes::strategy_named;
use crate::editor::commands::travelling::take_step;
use crate::editor::workbook::console::Recorder;
use crate::editor::{
    Completion, Display, Editor, Message, Opened, Outcome, PaneId, PaneIndex, Refusal, Reply, Rows, StepId,
    TermPane, Tone, Verb, Way, commands, complete, done,
};
use crate::lang::words::counted;
use crate::lang::{Action, Context, Pace, ResolvedAction};
use crate::term::Zipper;

/// The work that goes into counting a strategy's steps to the end: a fraction of a second's worth.
const COUNTING_WORK: u64 = 4_000_000;

#[derive(Clone, Default)]
pub struct Watch {
    race: Option<Race>,
}

/// Two panes that started from one term. They are the editor's pair for as long as the race lasts.
#[derive(Clone)]
struct Race {
    ids: [PaneId; 2],
    /// How many steps each takes in all, in words, by these strategies and definitions.
    totals: [(String, Strategy); 2],
    definitions: StepId,
}

commands! {
    impl Watch;
    fn dispatch(verb, editor: &mut Editor, text: Option<&str>);
    "Watch" before "input" {
        WATCH ["watch"] ["w"] Nothing [Demo, Presses("advance")] "Show one step in motion" => watch(editor);
        REWIND ["rewind"] ["W"] Nothing [Demo] "Go one step back" => rewind(editor);
        RACE ["race"] ["V"] Choice [Demo, Lambda] "Two strategies side by side" => start_race(editor, text);
    }
}

impl Tool for Watch {
    fn rows(&self) -> &'static [Rows] {
        Self::ROWS
    }

    fn run(
        &mut self,
        editor: &mut Editor,
        _: &mut Toolbox,
        verb: Verb,
        text: Option<&str>,
    ) -> Option<Outcome> {
        Self::dispatch(verb, editor, text)
    }

    fn complete(&self, editor: &Editor, _: &Toolbox, verb: Verb, typed: &str) -> Option<Completion> {
        (verb == Self::RACE).then(|| complete(editor, Verb::STRATEGY, typed))
    }

    fn after(&mut self, editor: &mut Editor, outcome: &mut Outcome) {
        let Ok(reply) = outcome else { return };
        self.race = reply.take_parcel().or(self.race.take());
        let is_program =
            editor.file.example.is_some() && !editor.features().derivations && !editor.layout.is_generated;
        if reply.opened == Some(Opened::File) && is_program {
            let play = editor.layout.shortcut_named("play");
            let [step, race] = [Self::WATCH, Self::RACE].map(|verb| editor.layout.shortcut(verb));
            let text = format!("{play} plays it, {step} shows one step, {race} compares two strategies.");
            reply.message.get_or_insert(Message { tone: Tone::Success, text });
        }
    }

    fn copy(&self) -> Option<Box<dyn Tool>> {
        Some(Box::new(self.clone()))
    }
}

impl Watch {
    /// How far a pane of the race is. Its total holds until the term, the strategy or a definition is changed.
    pub fn race_count(&self, editor: &Editor, pane: &TermPane) -> Option<String> {
        let race = self.race.as_ref().filter(|race| editor.display.pair == Some(race.ids))?;
        let (total, strategy) = &race.totals[race.ids.iter().position(|&id| id == pane.id)?];
        let holds = (race.definitions, *strategy)
            == (editor.workbook.definitions.history.current(), pane.strategy)
            && pane.line()[0] == StepId::START;
        Some(format!(
            "{} so far{}",
            pane.conversions(),
            if holds { format!(" · {total}") } else { String::new() }
        ))
    }
}

pub fn watch(editor: &mut Editor) -> Outcome {
    act_in(editor, editor.panes_in_step(), "Step", Action::of("advance", None))
}

/// In a race, a pane that finished early waits until the other is back there.
pub fn rewind(editor: &mut Editor) -> Outcome {
    let Some(both) = editor.paired_panes() else { return take_step(editor, Way::Back) };
    let depth = |pane: &TermPane| pane.history.depth(pane.history.current());
    let furthest =
        both.iter().map(|&index| depth(&editor.workbook.panes[index])).max().filter(|&depth| depth > 0);
    let furthest = furthest.ok_or_else(|| Refusal::new("The race is at its start."))?;
    for index in both {
        let pane = &mut editor.workbook.panes[index];
        if let Some(parent) = pane.history.parent(pane.history.current()).filter(|_| depth(pane) == furthest)
        {
            pane.go_to_step(parent);
        }
    }
    done()
}

pub fn start_race(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let (context, language) = (editor.context()?, editor.file.language.clone());
    if context.zipper.focus().is_hole() {
        return Err(Refusal::new("A race needs a term in focus."));
    }
    let usual = if language.features().primitives {
        [Order::CallByName, Order::CallByValue]
    } else {
        [Order::Normal, Order::Applicative]
    };
    let strategies = match text.into_iter().flat_map(str::split_whitespace).collect::<Vec<_>>()[..] {
        [] => usual.map(|order| Strategy { order, eta: false }),
        [left, right] => [strategy_named(editor, left)?, strategy_named(editor, right)?],
        _ => return Err(Refusal::new("Give two strategies, or none.")),
    };
    let strategies = strategies.map(|strategy| language.meaning_of(strategy).unwrap_or(strategy));
    let (term, input) =
        (context.zipper.focus().clone(), editor.workbook.panes[editor.workbook.recent].unread().to_vec());
    let contexts =
        strategies.map(|strategy| Context { zipper: Zipper::new(term.clone()), strategy, ..context.clone() });
    let evaluate = Action::evaluate().resolve(&*language)?;
    let (unread, system) = (input.clone(), editor.workbook.panes[editor.workbook.recent].system);
    editor.in_background(
        "Counting",
        move |budget| {
            contexts.map(|context| {
                let mut budget = budget.renewed();
                budget.connect(Recorder::new(unread.clone()));
                (total(&evaluate, &context, &mut budget), context.strategy)
            })
        },
        move |editor, totals| {
            let ids = strategies.map(|strategy| {
                let id = editor.workbook.new_pane().id;
                editor.workbook.add_pane(TermPane {
                    strategy,
                    system,
                    input: input.clone(),
                    ..TermPane::new(id, term.clone())
                });
                id
            });
            editor.workbook.activate(PaneIndex::Term(editor.workbook.recent - 1));
            editor.display =
                Display { pair: Some(ids), shows_history: false, side_view: None, ..editor.display };
            let play = editor.layout.shortcut_named("play");
            let [step, back] = [Watch::WATCH, Watch::REWIND].map(|verb| editor.layout.shortcut(verb));
            let race = Race { ids, totals, definitions: editor.workbook.definitions.history.current() };
            Ok(Reply::saying(
                Tone::Plain,
                format!("{play} plays both, {step} takes one step, {back} goes back."),
            )
            .with_parcel(race))
        },
    )
}

fn total(evaluate: &ResolvedAction, context: &Context, budget: &mut Budget) -> String {
    let mut is_finished = false;
    let counted_all = budget.attempt(COUNTING_WORK, |budget| {
        let applied = evaluate.apply(context, &mut Pace::Stepwise(&mut |_| Ok(())), budget);
        let end = match applied {
            Ok(applied) => applied.result.into_zipper(budget)?,
            Err(failure) => failure.into_halt().map_or(Ok(context.zipper.clone()), Err)?,
        };
        is_finished = !context.strategy.can_step(end.focus());
        Ok(())
    });
    match counted_all {
        Ok(Some(())) if is_finished => format!("{} in all", counted(budget.steps(), "step")),
        Ok(Some(())) => format!("{} or more", counted(budget.steps(), "step")),
        Err(Halt::Endless(_)) => "never ends".to_owned(),
        _ => "no end in sight".to_owned(),
    }
}
