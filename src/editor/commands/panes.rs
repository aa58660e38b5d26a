//! Going between panes, making and closing them, and what takes two of them.

use crate::calculus::expand::expand;
use crate::calculus::{Halt, Strategy};
use crate::editor::{
    Change, Editor, Outcome, PaneIndex, Question, Refusal, TermPane, Tone, Verb, Way, done, say,
};
use crate::lang::{Context, Rule, Rules, carried_over};
use crate::machine::{Equality, compare};
use crate::syntax::{Diagnostic, Notation, sentence};
use crate::term::{Direction, Facts, Zipper};

pub fn cycle_panes(editor: &mut Editor, direction: Direction) -> Outcome {
    let last = editor.workbook.panes.len() - 1;
    let around = |other_end| {
        if editor.has_definitions_pane() { PaneIndex::Definitions } else { PaneIndex::Term(other_end) }
    };
    editor.workbook.activate(match (editor.workbook.active, direction) {
        (PaneIndex::Definitions, Direction::Forward) => PaneIndex::Term(0),
        (PaneIndex::Definitions, Direction::Backward) => PaneIndex::Term(last),
        (PaneIndex::Term(index), Direction::Forward) => {
            if index < last {
                PaneIndex::Term(index + 1)
            } else {
                around(0)
            }
        }
        (PaneIndex::Term(index), Direction::Backward) => {
            index.checked_sub(1).map_or(around(last), PaneIndex::Term)
        }
    });
    done()
}

fn numbered_pane(editor: &Editor, text: &str) -> Result<usize, Refusal> {
    let count = editor.workbook.panes.len();
    let index = text
        .trim()
        .parse::<usize>()
        .ok()
        .and_then(|number| number.checked_sub(1))
        .filter(|&index| index < count);
    index.ok_or_else(|| {
        let panes = if count == 1 {
            "there is only pane 1".to_owned()
        } else {
            format!("the panes are 1 to {count}")
        };
        Diagnostic::error(0..text.len(), panes)
            .with_help(format!("press {} to add one", editor.layout.shortcut(Verb::NEW_PANE)))
            .into()
    })
}

pub fn go_to_pane(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let pane = match text.map(str::trim) {
        None => return Question::new(Verb::PANE, "Go to pane", "its number; 0 is Definitions").ask(),
        Some("0") if editor.has_definitions_pane() => PaneIndex::Definitions,
        Some(text) => PaneIndex::Term(numbered_pane(editor, text)?),
    };
    editor.workbook.activate(pane);
    done()
}

pub fn add_empty_pane(editor: &mut Editor) -> Outcome {
    editor.workbook.add_pane(editor.workbook.new_pane());
    done()
}

fn active_term_pane(editor: &Editor, otherwise: &str) -> Result<usize, Refusal> {
    match editor.workbook.active {
        PaneIndex::Term(index) => Ok(index),
        PaneIndex::Definitions => Err(Refusal::new(otherwise)),
    }
}

pub fn close_pane(editor: &mut Editor) -> Outcome {
    let index = active_term_pane(editor, "The Definitions pane stays.")?;
    if editor.workbook.panes.len() == 1 {
        return Err(Refusal::new(format!(
            "The last pane stays. {} empties the focus.",
            editor.layout.shortcut(Verb::DELETE)
        )));
    }
    let pane = editor.workbook.panes.remove(index);
    editor.workbook.slots =
        (editor.workbook.slots - 1).max(editor.layout.panes.len()).min(editor.workbook.panes.len());
    editor.workbook.activate(PaneIndex::Term(index.min(editor.workbook.panes.len() - 1)));
    if pane.is_unused() {
        return done();
    }
    editor.workbook.closed.push(pane);
    say(Tone::Plain, format!("Closed. {} brings it back.", editor.layout.shortcut(Verb::REOPEN)))
}

pub fn reopen_pane(editor: &mut Editor) -> Outcome {
    let mut pane = editor.workbook.closed.pop().ok_or_else(|| Refusal::new("No pane has been closed."))?;
    if pane.is_vacated() {
        let (history, current) = (&pane.history, pane.history.current());
        pane.travel(
            history.parent(current).or(history.walk(current, Way::Forward).last()).unwrap_or(current),
        );
    }
    let index = editor.workbook.put_back(pane);
    editor.workbook.slots += 1;
    editor.workbook.activate(PaneIndex::Term(index));
    done()
}

/// The focus becomes the other pane's whole term, as a step that can be undone there.
pub fn send(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let Context { zipper, definitions: from, .. } = editor.context()?;
    super::structure::fit(&mut Zipper::new(zipper.focus().clone()), &*editor.file.language)?;
    let system = editor.workbook.panes[editor.workbook.recent].system.filter(|_| editor.cursor().is_none());
    let is_free = |(index, pane): &(usize, &TermPane)| {
        pane.is_empty() && editor.workbook.active != PaneIndex::Term(*index)
    };
    let free = editor.workbook.panes.iter().enumerate().find(is_free).map(|(index, _)| index);
    let index = match (text.map(str::trim), free) {
        (None, _) => {
            let default = free.map_or_else(|| "a new one".to_owned(), |index| (index + 1).to_string());
            return Question::new(Verb::SEND, "Send the focus to pane", default).ask();
        }
        (Some(""), Some(index)) => index,
        (Some(""), None) => {
            editor.workbook.add_pane(editor.workbook.new_pane());
            editor.workbook.recent
        }
        (Some(text), _) => numbered_pane(editor, text)?,
    };
    // A pane that has had a term keeps its numeral system, which its history is in.
    let pane = &mut editor.workbook.panes[index];
    if pane.is_unused() {
        pane.system = system;
    }
    let Context { zipper: old, definitions: to, .. } = editor.workbook.term_context(index);
    editor.over_nodes(
        old.whole_size().max(zipper.focus().size()),
        move |budget| {
            let term = carried_over(zipper.focus(), &from, &to, budget)?;
            Ok(Change::between(&old, Zipper::new(term), Rules::one(Rule::Edit), None))
        },
        move |editor, change: Result<_, Halt>| {
            editor.workbook.record(PaneIndex::Term(index), change?);
            editor.workbook.activate(PaneIndex::Term(index));
            say(Tone::Plain, format!("Sent to pane {}.", index + 1))
        },
    )
}

/// Takes one number, to compare with the active pane, or two.
pub fn compare_panes(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let (own, count) = (editor.workbook.recent, editor.workbook.panes.len());
    let next =
        (1..count).map(|shift| (own + shift) % count).find(|&index| !editor.workbook.panes[index].is_empty());
    let numbers: Option<Vec<&str>> = text.map(|text| text.split_whitespace().collect());
    let [left, right] = match (numbers.as_deref(), next) {
        (None | Some([]), None) => return Err(Refusal::new("There is no other term to compare with.")),
        (None, Some(next)) => {
            return Question::new(
                Verb::COMPARE,
                format!("Compare pane {} with pane", own + 1),
                (next + 1).to_string(),
            )
            .ask();
        }
        (Some([]), Some(next)) => [own, next],
        (Some([other]), _) => [own, numbered_pane(editor, other)?],
        (Some([left, right]), _) => [numbered_pane(editor, left)?, numbered_pane(editor, right)?],
        _ => return Err(Refusal::new("Give one or two pane numbers.")),
    };
    let (panes, scope) =
        ([left, right].map(|index| &editor.workbook.panes[index]), editor.workbook.definitions.all());
    let sides = panes.map(|pane| (pane.zipper.clone(), scope.clone().with_system(pane.system)));
    editor.in_background(
        "Compare",
        move |budget| {
            // A pane with a numeral system of its own opens its literals first.
            let [first, second] = sides.map(|(zipper, own)| {
                if own.system() == scope.system() {
                    Ok(zipper.root())
                } else {
                    expand(&zipper.root(), &own, budget)
                }
            });
            let has_hole = [&first, &second].into_iter().flatten().any(|term| term.has(Facts::HOLE));
            (!has_hole).then(|| compare(&first?, &second?, &scope, budget))
        },
        move |_, equality| {
            let (tone, verdict) = match equality
                .ok_or_else(|| Refusal::new("A term with holes can't be compared: fill them first."))?
            {
                Ok(Equality::Alpha) => (Tone::Success, "are equal by α"),
                Ok(Equality::Definitions) => (Tone::Success, "are equal by α, once definitions are expanded"),
                Ok(Equality::Beta) => (Tone::Success, "are equal by β, but not by α"),
                Ok(Equality::BetaEta) => (Tone::Success, "are equal by βη, but not by β"),
                Ok(Equality::DifferentNormalForms) => {
                    (Tone::Warning, "are not equal: their βη-normal forms differ")
                }
                Ok(Equality::OnlyOneEnds) => (Tone::Warning, "are not equal: only one has a normal form"),
                Ok(Equality::Unknown) => (
                    Tone::Warning,
                    "are undecided: neither has a normal form, and no common reduct was found",
                ),
                Err(halt @ (Halt::Undefined(_) | Halt::Impure | Halt::Console)) => {
                    return Err(halt.into());
                }
                Err(_) => {
                    (Tone::Warning, "are undecided: a normal form was not found within the memory limit")
                }
            };
            say(tone, format!("Panes {} and {} {verdict}.", left + 1, right + 1))
        },
    )
}

pub fn choose_strategy(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let index = active_term_pane(editor, "Only a term pane has a strategy of its own.")?;
    let Some(text) = text else {
        return Question::new(Verb::STRATEGY, "Strategy", editor.workbook.panes[index].strategy.name()).ask();
    };
    if !text.trim().is_empty() {
        editor.workbook.panes[index].strategy = strategy_named(editor, text)?;
    }
    let pane = &editor.workbook.panes[index];
    let report = format!("Strategy: {}. It reduces to {}.", pane.strategy, pane.strategy.goal());
    say(Tone::Plain, report)
}

pub fn choose_notation(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let Some(text) = text else { return Question::new(Verb::NOTATION, "Notation", "").ask() };
    let own = editor.file.language.notation(editor.layout.notation);
    let notation = Notation::ALL.into_iter().chain([own]).find(|notation| notation.name() == text.trim());
    let notation = notation.map(|plain| {
        if editor.file.language.features().primitives { editor.file.language.notation(plain) } else { plain }
    });
    editor.display.notation = notation.ok_or_else(|| {
        let [others @ .., last] = Notation::ALL.map(Notation::name);
        Diagnostic::error(0..text.len(), format!("the notations are {} and {last}", others.join(", ")))
    })?;
    done()
}

pub fn strategy_named(editor: &Editor, name: &str) -> Result<Strategy, Refusal> {
    let refusal = |cause: &str| Refusal { text: sentence(cause), span: Some(0..name.len()) };
    let strategy = name.parse().map_err(|error| refusal(&format!("{error}")))?;
    editor.file.language.meaning_of(strategy).map_err(refusal)
}
