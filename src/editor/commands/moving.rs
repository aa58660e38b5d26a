//! Moving the focus through the structure.

use super::Jump;
use super::travelling::travel;
use crate::editor::{Cursor, Editor, Outcome, PaneIndex, Question, Refusal, Target, Tone, Verb, done, say};
use crate::term::{Direction, Extent, Name, Zipper};

fn put_cursor(editor: &mut Editor, cursor: Cursor) -> Outcome {
    editor.workbook.definitions.focus_on(cursor);
    done()
}

/// One level's move, which costs the same in any term.
fn step_focus(editor: &mut Editor, step: impl FnOnce(&mut Zipper) -> bool) -> Outcome {
    if let Some(mut zipper) = editor.workbook.zipper()
        && step(&mut zipper)
    {
        editor.workbook.focus_on(editor.workbook.active, zipper);
    }
    done()
}

/// A move that may pass many levels.
fn move_far(editor: &mut Editor, place: Extent) -> Outcome {
    let (mut zipper, pane) = (editor.context()?.zipper, editor.workbook.active);
    editor.over_nodes(
        zipper.whole_size(),
        move |_| {
            zipper.go_to(place);
            zipper
        },
        move |editor, zipper| {
            editor.workbook.focus_on(pane, zipper);
            done()
        },
    )
}

pub fn go_up(editor: &mut Editor) -> Outcome {
    match editor.cursor() {
        Some(Cursor::On(_)) => put_cursor(editor, Cursor::All),
        Some(&Cursor::Inside(index, ref zipper)) if zipper.depth() == 0 => {
            put_cursor(editor, Cursor::On(index))
        }
        _ => step_focus(editor, Zipper::up),
    }
}

pub fn go_down(editor: &mut Editor) -> Outcome {
    match editor.cursor() {
        Some(Cursor::All) => {
            editor.workbook.definitions.go_to(Some((editor.workbook.definitions.recent, None)));
            done()
        }
        Some(Cursor::On(_)) => step_focus(editor, |_| true),
        _ => step_focus(editor, |zipper| {
            *zipper = zipper.clone().innermost();
            zipper.down_first()
        }),
    }
}

pub fn go_across(editor: &mut Editor, direction: Direction) -> Outcome {
    match editor.cursor() {
        Some(Cursor::All) => go_down(editor),
        Some(&Cursor::On(index)) => {
            let neighbour = if direction == Direction::Forward { index + 1 } else { index.saturating_sub(1) };
            editor.workbook.definitions.go_to(Some((neighbour, None)));
            done()
        }
        _ => step_focus(editor, |zipper| zipper.across(direction)),
    }
}

pub fn go_to_whole(editor: &mut Editor) -> Outcome {
    match editor.workbook.active {
        PaneIndex::Definitions => put_cursor(editor, Cursor::All),
        PaneIndex::Term(index) => {
            move_far(editor, Extent { start: 0, size: editor.workbook.panes[index].zipper.whole_size() })
        }
    }
}

pub fn go_along(editor: &mut Editor, path: Option<&str>) -> Outcome {
    let mut zipper = Zipper::new(editor.context()?.zipper.root());
    let Some(path) = path else {
        return Question::new(
            Verb::AT,
            "Path from the whole term",
            "0 goes into a body or function, 1 into an argument",
        )
        .ask();
    };
    zipper.follow(path.trim_end()).map_err(|offset| Refusal {
        text: "The path leads nowhere from here: 0 goes into a body or function, 1 into an argument."
            .to_owned(),
        span: Some(offset..path.len()),
    })?;
    editor.workbook.focus_on(editor.workbook.active, zipper);
    done()
}

/// By its number, or else by its name.
pub fn go_to_definition(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let Some(text) = text.map(str::trim) else {
        return Question::new(Verb::DEFINITION, "Go to definition", "its name or number").ask();
    };
    let list = &editor.workbook.definitions.list;
    let numbered = text
        .parse::<usize>()
        .ok()
        .and_then(|number| number.checked_sub(1))
        .filter(|&index| index < list.len());
    let index =
        numbered.or_else(|| list.all().resolve(Name::new(text))).filter(|_| editor.has_definitions_pane());
    select(
        editor,
        Target::Definition {
            index: index.ok_or_else(|| Refusal::new("There is no such definition."))?,
            place: None,
        },
    )
}

/// With a name it goes to that definition and narrows to it. With none it switches narrowing on or off.
pub fn narrow(editor: &mut Editor, name: Option<&str>) -> Outcome {
    if name.is_some() {
        let active = editor.workbook.active;
        drop(go_to_definition(editor, name)?);
        editor.workbook.activate(active);
    }
    let (pane, key) = (&mut editor.workbook.definitions, editor.layout.shortcut(Verb::NARROW));
    pane.narrows = name.is_some() || !pane.narrows;
    say(
        Tone::Plain,
        match (pane.narrows, pane.only()) {
            (true, Some(index)) => {
                format!("Only \"{}\" is in force. {key} brings all back.", pane.list[index].name)
            }
            (true, None) => {
                format!("When one definition is in focus, only that is in force. {key} ends this.")
            }
            (false, _) => "All definitions are in force, wherever the focus is.".to_owned(),
        },
    )
}

pub fn select(editor: &mut Editor, target: Target) -> Outcome {
    match target {
        Target::Pane(pane) => editor.workbook.activate(pane),
        Target::Subterm { pane, place } => {
            editor.workbook.activate(PaneIndex::Term(pane));
            return move_far(editor, place);
        }
        Target::Definition { index, place } => {
            editor.workbook.activate(PaneIndex::Definitions);
            editor.workbook.definitions.go_to(Some((index, place)));
        }
        Target::Line(line) => {
            editor.workbook.activate(PaneIndex::Definitions);
            editor.workbook.source.line = line;
        }
        Target::Step(step) => return travel(editor, step),
    }
    done()
}

pub fn go_to_binder(editor: &mut Editor) -> Outcome {
    let context = editor.context()?;
    let name = context.zipper.focus().as_variable().ok_or_else(|| {
        Refusal::new("Only a variable has a binder or a definition: move the focus to one.")
    })?;
    let jump = Jump {
        term: editor
            .cursor()
            .is_none()
            .then(|| (editor.workbook.panes[editor.workbook.recent].id, context.zipper.extent())),
        definitions: editor.workbook.definitions.cursor.position(),
    };
    if let Some(lambda) = context.zipper.binder_of(name) {
        editor.memory.jumps.push(jump);
        return move_far(editor, lambda);
    }
    let definition = context.definitions.resolve(name).filter(|_| editor.has_definitions_pane());
    let index = definition.ok_or_else(|| {
        Refusal::new(match context.definitions.defines(name) {
            true => format!("\"{name}\" is not defined in this file. Expand shows what it stands for."),
            false => format!("\"{name}\" is free here: no lambda binds it, and it has no definition."),
        })
    })?;
    editor.memory.jumps.push(jump);
    editor.workbook.activate(PaneIndex::Definitions);
    editor.workbook.definitions.go_to(Some((index, None)));
    say(
        Tone::Plain,
        format!("The definition of \"{name}\". {} goes back.", editor.layout.shortcut(Verb::BACK)),
    )
}

pub fn go_back(editor: &mut Editor) -> Outcome {
    let Some(Jump { term, definitions }) = editor.memory.jumps.pop() else {
        return Err(Refusal::new(format!(
            "There is nowhere to go back to. {} goes to a name's binder or definition.",
            editor.layout.shortcut(Verb::BINDER)
        )));
    };
    editor.workbook.definitions.go_to(definitions);
    let Some((id, place)) = term else { return select(editor, Target::Pane(PaneIndex::Definitions)) };
    let pane = editor.workbook.index_of(id).ok_or_else(|| Refusal::new("That pane has been closed."))?;
    select(editor, Target::Subterm { pane, place })
}

pub fn collapse(editor: &mut Editor) -> Outcome {
    let zipper = editor.context()?.zipper;
    let focus = zipper.extent();
    if zipper.focus().core().size() == 1 {
        return Err(Refusal::new("Only a term with parts can be collapsed."));
    }
    match (editor.workbook.active, editor.workbook.definitions.cursor.index()) {
        (PaneIndex::Term(index), _) => toggle_member(&mut editor.workbook.panes[index].collapsed, focus),
        (PaneIndex::Definitions, index) => {
            let index = index.expect("a term is in focus, so a definition is");
            toggle_member(&mut editor.workbook.definitions.collapsed, (index, focus))
        }
    }
    done()
}

fn toggle_member<T: PartialEq>(set: &mut Vec<T>, member: T) {
    match set.iter().position(|other| *other == member) {
        Some(position) => drop(set.swap_remove(position)),
        None => set.push(member),
    }
}
