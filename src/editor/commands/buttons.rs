//! Pressing a button: its action runs, in the background if it is long, and its result becomes a step.

use std::sync::Arc;

use super::input::ask_for_input;
use crate::calculus::{Budget, Failure, Halt};
use crate::editor::advice::Advisor;
use crate::editor::workbook::console::{Recorder, Recording};
use crate::editor::{
    Change, Editor, Effect, Exchange, Message, Outcome, PaneIndex, Question, Refusal, Reply, SMALL, Tone,
    Verb, describe_focus, say, stuck_focus,
};
use crate::lang::generated::{Location, ModuleAction};
use crate::lang::words::{counted, undefined};
use crate::lang::{Action, Context, Pace, Recipe, ResolvedAction, Rule, Rules};
use crate::syntax::Diagnostic;
use crate::term::{Float, discard};

/// A pane, and all that an action may use of it.
#[derive(Clone)]
pub struct Subject {
    pub pane: PaneIndex,
    pub context: Context,
    pub unread: Vec<Float>,
}

/// All that is needed to press a button again.
pub struct Press {
    pub name: String,
    pub action: Action,
    pub subject: Subject,
}

struct Attempt {
    subject: Subject,
    result: Result<Change, Failure>,
    recording: Recording,
}

pub fn press(editor: &mut Editor, button: usize) -> Outcome {
    let button = editor.layout.buttons[button].clone();
    act(editor, &button.name, button.action)
}

pub fn act_as_written(editor: &mut Editor, text: Option<&str>) -> Outcome {
    match text {
        Some(text) => act(editor, "The action", action_written(editor, text)?),
        None => Question::new(Verb::DO, "Action", "lm-red(expand(focus, definitions))").ask(),
    }
}

/// It may be a term of the language's own module, or of one that a button names.
fn action_written(editor: &Editor, text: &str) -> Result<Action, Diagnostic> {
    let language = &*editor.file.language;
    let checked =
        |action: Action| action.in_module().map_or(Ok(()), |own| own.check(language)).map(|()| action);
    let in_module = |location: &Location| {
        checked(ModuleAction { location: location.clone(), text: text.trim().to_owned() }.into())
    };
    let own = language.generated().map(|own| in_module(&own.loaded.location));
    let mut of_buttons = editor
        .layout
        .buttons
        .iter()
        .filter_map(|button| in_module(&button.action.in_module()?.location).ok());
    match Action::parse(text, &editor.file.origin()) {
        Ok(action) if action.in_module().is_some() || action.resolve(language).is_ok() => checked(action),
        other => {
            own.clone().and_then(Result::ok).or_else(|| of_buttons.next()).map_or(own.unwrap_or(other), Ok)
        }
    }
}

pub fn act(editor: &mut Editor, name: &str, action: Action) -> Outcome {
    act_in(editor, vec![editor.workbook.active], name, action)
}

pub fn act_in(editor: &mut Editor, panes: Vec<PaneIndex>, name: &str, action: Action) -> Outcome {
    editor.context()?;
    let subject = |pane| {
        let unread = if let PaneIndex::Term(index) = pane {
            editor.workbook.panes[index].unread().to_vec()
        } else {
            Vec::new()
        };
        Some(Subject { pane, context: editor.workbook.context_of(pane)?, unread })
    };
    let subjects: Vec<Subject> = panes.into_iter().filter_map(subject).collect();
    if let Some(subject) = subjects.iter().find(|subject| subject.pane == editor.workbook.active).cloned() {
        let earlier = editor.memory.last_press.replace(Arc::new(Press {
            name: name.to_owned(),
            action: action.clone(),
            subject,
        }));
        discard(earlier.as_ref().map_or(0, |press| press.subject.context.zipper.whole_size()), earlier);
    }
    let is_small = editor.workbook.definitions.list.len() <= SMALL as usize / 16
        && subjects.iter().all(|subject| subject.context.zipper.whole_size() <= SMALL);
    let (label, to_take) = (name.to_owned(), action.resolve(&*editor.file.language)?);
    let work = move |budget: &mut Budget| -> Vec<Attempt> {
        subjects.iter().map(|subject| attempt(&to_take, subject.clone(), budget)).collect()
    };
    // Most presses take less time than starting a thread does.
    let at_once = |budget: &mut Budget| {
        let is_too_long = |attempt: &Attempt| matches!(attempt.result, Err(Failure::Halted(Halt::Allowance)));
        Some(work(budget)).filter(|attempts| !attempts.iter().any(is_too_long)).ok_or(Halt::Allowance)
    };
    match is_small.then(|| Budget::new(editor.limits).attempt(SMALL.into(), at_once)) {
        Some(Ok(Some(attempts))) => take_attempts(editor, attempts, label, action),
        _ => editor
            .in_background(name, work, |editor, attempts| take_attempts(editor, attempts, label, action)),
    }
}

/// It is a refusal only if no pane could take a step.
fn take_attempts(editor: &mut Editor, attempts: Vec<Attempt>, label: String, action: Action) -> Outcome {
    let (mut said, mut refusal, mut waiting, mut reply) = (None, None, Vec::new(), Reply::default());
    for Attempt { subject: Subject { pane, context, .. }, result, recording } in attempts {
        waiting.extend(recording.needs_input.then_some(pane));
        match result {
            Ok(mut change) => {
                let pause = if recording.is_full { ", and a pause to show the console" } else { "" };
                said = Some(report(&label, &change.rewrite.rules) + pause);
                if recording.exchanges.iter().any(|exchange| matches!(exchange, Exchange::Beep(_))) {
                    reply.effect = Some(Effect::Bell);
                }
                change.rewrite.exchanges = recording.exchanges;
                let definitions = &editor.workbook.definitions;
                let only = definitions
                    .only()
                    .filter(|_| action.uses_focused())
                    .map(|index| definitions.list[index].name);
                change.rewrite.recipe =
                    Some(Arc::new(Recipe { strategy: context.strategy, only, ..Recipe::of(action.clone()) }));
                editor.workbook.record(pane, change);
                reply.stepped.push(pane);
            }
            Err(failure) => {
                let subject = if action == Action::of("advance", None) { "The strategy" } else { &label };
                refusal = refusal.or(Some(refusal_of(editor, failure, subject, &context)));
            }
        }
    }
    if !waiting.is_empty() {
        editor.memory.waiting = Some((waiting, label, action));
        return Ok(Reply { stepped: reply.stepped, ..ask_for_input()? });
    }
    let said = said.ok_or_else(|| refusal.unwrap_or_else(|| Refusal::new("There is no term here.")))?;
    reply.message = Some(match stuck_focus(editor) {
        Some(cause) => Message { tone: Tone::Refusal, text: format!("{said} · {cause}") },
        None => Message { tone: Tone::Plain, text: format!("{said} · {}", describe_focus(editor)) },
    });
    Ok(reply)
}

fn refusal_of(editor: &Editor, failure: Failure, label: &str, context: &Context) -> Refusal {
    match failure {
        Failure::Halted(Halt::Undefined(name)) => Refusal::new(undefined(name, &context.definitions)),
        Failure::Halted(halt) => halt.into(),
        Failure::NotApplicable(reason) => Refusal::new(
            stuck_focus(editor)
                .unwrap_or_else(|| Advisor { layout: &editor.layout, context }.explain(label, reason)),
        ),
    }
}

pub fn stop(editor: &mut Editor) -> Outcome {
    match editor.stop_job()? {
        Some(job) => {
            let steps = job.progress.steps();
            let after = if steps > 0 { format!(" after {}", counted(steps, "step")) } else { String::new() };
            say(Tone::Warning, format!("Stopped{after}. The term is as it was."))
        }
        None => {
            say(Tone::Plain, format!("Nothing is running. {} quits.", editor.layout.shortcut(Verb::QUIT)))
        }
    }
}

fn attempt(action: &ResolvedAction, subject: Subject, budget: &mut Budget) -> Attempt {
    let (recorder, context) = (Recorder::new(subject.unread.clone()), &subject.context);
    budget.connect(recorder.clone());
    let result = action.apply(context, &mut Pace::Fastest, budget).and_then(|applied| {
        Ok(Change::between(
            &context.zipper,
            applied.result.into_zipper(budget)?,
            applied.rules,
            applied.redex,
        ))
    });
    Attempt { subject, result, recording: recorder.finish() }
}

fn report(name: &str, rules: &Rules) -> String {
    match rules.used() {
        _ if rules.shared => format!("{}, with sharing", counted(rules.steps, "step")),
        [Rule::Equation, ..] if rules.steps > 1 => counted(rules.steps, "rewrite"),
        [Rule::Equation] if rules.fired.is_some_and(|fired| fired.equation.is_some()) => rules.to_string(),
        [Rule::Definition] | [Rule::Equation, ..] => name.to_owned(),
        [_] if rules.steps == 1 => format!("{rules}-step"),
        _ => counted(rules.steps, "step"),
    }
}
