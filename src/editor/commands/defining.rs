//! Changing the list of definitions.

use std::ops::Range;

use rustc_hash::FxHashSet;

use super::editing::note_comments;
use crate::calculus::{Block, Definition, Definitions};
use crate::editor::workbook::definitions_pane::Position;
use crate::editor::workbook::{keep_blocks, renumber};
use crate::editor::{Editor, Outcome, PaneIndex, Question, Refusal, SMALL, Tone, Verb, say};
use crate::lang::words::counted;
use crate::lang::{DefinitionStyle, Rule, Rules};
use crate::syntax::early_use_warning;
use crate::term::{Direction, NameSet, Term};

use super::reading::advised;
use crate::editor::Command;

/// How many users of a lost name a warning lists.
const MOST_USERS: usize = 5;

/// Makes a step of a new list, and says `report`, unless there is something to warn of.
pub fn set_definitions(
    editor: &mut Editor,
    list: Vec<Definition>,
    focus: Position,
    report: String,
) -> Outcome {
    expect_definitions(editor)?;
    if let Some(block) = editor.file.language.features().definitions.only_block() {
        let list = list.into_iter().map(|definition| Definition { block, ..definition }).collect();
        return set_flat_definitions(editor, Definitions::new(list), focus, report);
    }
    let list = Definitions::new(list);
    if let Some((_, second)) = list.ambiguous_letrec() {
        let name = list[second].name;
        return Err(Refusal::new(format!(
            "\"{name}\" would be defined twice. A letrec name must be the only one of its spelling."
        )));
    }
    let scope = editor.workbook.definitions.all();
    if let Some(Definition { name, .. }) = list.iter().find(|new| scope.library_reserves(new.name)) {
        return Err(Refusal::new(format!(
            "\"{name}\" is a letrec name of an imported file. Choose another name."
        )));
    }
    let old = &editor.workbook.definitions.list;
    let known: FxHashSet<_> = old.early_uses().map(|(index, used)| (old[index].name, used)).collect();
    let early =
        list.early_uses().map(|(index, used)| (list[index].name, used)).find(|early| !known.contains(early));
    let old = old.clone();
    editor.workbook.definitions.record(list, Rules::one(Rule::Edit), focus);
    match early {
        Some((user, used)) => {
            let warning = early_use_warning(0..0, user, used).sentence();
            say(
                Tone::Warning,
                format!("{warning} {} switches a definition over.", editor.layout.shortcut(Verb::LETREC)),
            )
        }
        None => report_change_from(editor, &old, report),
    }
}

/// It warns if a name that is still in use has lost its definition.
pub fn report_change_from(editor: &mut Editor, old: &Definitions, report: String) -> Outcome {
    let (list, scope) = (&editor.workbook.definitions.list, editor.workbook.definitions.all());
    let gone: NameSet = old.iter().map(|old| old.name).filter(|&name| !scope.defines(name)).collect();
    let used_in = |term: &Term| term.free_names().into_iter().find(|name| gone.contains(name));
    let bodies = list.iter().filter_map(|user| Some((used_in(&user.body)?, format!("\"{}\"", user.name))));
    let panes = (1..).zip(&editor.workbook.panes).filter(|(_, pane)| pane.zipper.whole_size() <= SMALL);
    let terms =
        panes.filter_map(|(number, pane)| Some((used_in(&pane.zipper.root())?, format!("pane {number}"))));
    let uses = (!gone.is_empty()).then(|| bodies.chain(terms).take(MOST_USERS + 1).collect::<Vec<_>>());
    let Some(uses @ [(name, _), ..]) = uses.as_deref() else { return say(Tone::Plain, report) };
    let users = uses.iter().take(MOST_USERS).filter(|(used, _)| used == name).map(|(_, user)| user.as_str());
    let users: Vec<&str> = users.chain((uses.len() > MOST_USERS).then_some("…")).collect();
    say(
        Tone::Warning,
        format!("{report} Now \"{name}\" is not defined, but is used in {}.", users.join(", ")),
    )
}

fn set_flat_definitions(editor: &mut Editor, list: Definitions, focus: Position, report: String) -> Outcome {
    let fault = editor.file.language.forbidden_definition(&list, 0);
    let old = editor.workbook.definitions.list.clone();
    editor.workbook.definitions.record(list, Rules::one(Rule::Edit), focus);
    match fault {
        Some((_, fault, advice)) => say(Tone::Warning, format!("{fault}. {advice}")),
        None => report_change_from(editor, &old, report),
    }
}

pub fn remove_recursion(editor: &mut Editor) -> Outcome {
    let (old, language) = (editor.workbook.definitions.list.clone(), editor.file.language.clone());
    editor.in_background(
        "FixedPoint",
        move |budget| language.without_recursion(&old, budget),
        |editor, list| match list? {
            list if list[..] == editor.workbook.definitions.list[..] => {
                Err(Refusal::new("No definition is recursive."))
            }
            list => set_definitions(editor, list, None, "Recursion now goes through Y.".to_owned()),
        },
    )
}

/// The block for a new `let` definition after the first `count`.
pub fn let_block_after(editor: &Editor, count: usize) -> Block {
    let pane = &editor.workbook.definitions;
    let previous = pane.list[..count].last().map(|definition| definition.block);
    previous.filter(|block| !block.is_recursive()).unwrap_or(Block::Let(pane.new_block_number()))
}

/// Where new definitions go: after the one in focus and into its block, or else last.
fn insertion(editor: &Editor) -> (usize, Block) {
    let list = &editor.workbook.definitions.list;
    match editor.cursor().and_then(|cursor| cursor.index()) {
        Some(index) => (index + 1, list[index].block),
        None => (list.len(), let_block_after(editor, list.len())),
    }
}

fn splice_definitions(editor: &mut Editor, range: Range<usize>, new: Vec<Definition>, verb: &str) -> Outcome {
    let pane = &editor.workbook.definitions;
    let focus = match (editor.cursor(), pane.cursor.position()) {
        (Some(_), Some(_)) => Some((range.start, None)),
        (_, position) => position,
    };
    let report = match &new[..] {
        [only] if range.is_empty() && pane.list.all().resolve(only.name).is_some() => {
            format!("{verb} \"{}\" again: what follows uses the later definition.", only.name)
        }
        [only] => format!("{verb} \"{}\".", only.name),
        _ => format!("{verb} {}.", counted(new.len() as u64, "definition")),
    };
    let mut list = pane.list.to_vec();
    list.splice(range, new);
    set_definitions(editor, list, focus, report)
}

fn splice_text(editor: &mut Editor, range: Range<usize>, block: Block, text: &str, verb: Verb) -> Outcome {
    let first_block = editor.workbook.definitions.new_block_number().saturating_add(1);
    let old = editor.workbook.definitions.list[range.clone()].iter().filter(|_| verb == Verb::EDIT);
    let kept = old.flat_map(|definition| definition.body.labels()).filter_map(|label| label.name()).collect();
    let parsed = editor.typing_language(kept).parse_definitions(text, block, first_block);
    let (mut new, warnings) = parsed.map_err(|error| editor.refusal_of(error))?;
    if new.is_empty() {
        return Err(Refusal {
            text: format!("Write a definition as {}.", editor.file.language.hints().definition),
            span: Some(0..text.len()),
        });
    }
    keep_blocks(&editor.workbook.definitions.list[range.clone()], &mut new, first_block);
    let names = new.iter().map(|definition| definition.name.to_string()).collect();
    let before = editor.workbook.mark();
    let reply = splice_definitions(editor, range, new, if verb == Verb::ADD { "Defined" } else { "Wrote" })?;
    note_comments(editor, PaneIndex::Definitions, text, names);
    editor.note_doubts(Command::Run(verb, Some(text.to_owned())), before, &warnings);
    let has_warned = reply.message.as_ref().is_some_and(|message| message.tone == Tone::Warning);
    Ok(match warnings.first().filter(|_| !has_warned) {
        Some(warning) => reply.warning(&advised(warning, &editor.layout)),
        None => reply,
    })
}

fn expect_definitions(editor: &Editor) -> Result<(), Refusal> {
    match editor.features().definitions {
        DefinitionStyle::None => Err(Refusal::new(editor.file.language.hints().definition)),
        _ => Ok(()),
    }
}

pub fn add_definitions(editor: &mut Editor, text: Option<&str>) -> Outcome {
    expect_definitions(editor)?;
    let Some(text) = text else {
        return Question::new(Verb::ADD, "New definition", editor.file.language.hints().definition).ask();
    };
    let (at, block) = insertion(editor);
    splice_text(editor, at..at, block, text, Verb::ADD)
}

pub fn replace_definitions(editor: &mut Editor, range: Range<usize>, verb: Verb, text: &str) -> Outcome {
    let block = match &editor.workbook.definitions.list[range.clone()] {
        [only] => only.block,
        _ => let_block_after(editor, 0),
    };
    splice_text(editor, range, block, text, verb)
}

pub fn insert_definitions(editor: &mut Editor, mut new: Vec<Definition>) -> Outcome {
    let (at, block) = insertion(editor);
    renumber(&mut new, editor.workbook.definitions.new_block_number().saturating_add(1));
    if let [only] = &mut new[..]
        && only.block.is_recursive() == block.is_recursive()
    {
        only.block = block;
    }
    splice_definitions(editor, at..at, new, "Defined")
}

pub fn remove_definition(editor: &mut Editor, index: usize) -> Outcome {
    let mut list = editor.workbook.definitions.list.to_vec();
    let report = format!(
        "Removed \"{}\". {} brings it back.",
        list.remove(index).name,
        editor.layout.shortcut(Verb::UNDO)
    );
    set_definitions(editor, list, Some((index, None)), report)
}

fn definition_in_focus(editor: &Editor) -> Result<(usize, Position), Refusal> {
    let position = editor.cursor().and_then(|cursor| cursor.position());
    let (index, _) = position
        .ok_or_else(|| Refusal::new("That needs one definition in focus, in the Definitions pane."))?;
    Ok((index, position))
}

/// A definition passes a `letrec` block as a whole, and keeps its own kind.
pub fn move_definition(editor: &mut Editor, direction: Direction) -> Outcome {
    let (index, position) = definition_in_focus(editor)?;
    let pane = &editor.workbook.definitions;
    let neighbour = if direction == Direction::Forward { Some(index + 1) } else { index.checked_sub(1) };
    let neighbour = neighbour
        .filter(|&neighbour| neighbour < pane.list.len())
        .ok_or_else(|| Refusal::new("It can't go further."))?;
    let mut list = pane.list.to_vec();
    let (other, mut moved) = (list[neighbour].block, list.remove(index));
    let target = if moved.block == other || !moved.block.is_recursive() && !other.is_recursive() {
        moved.block = other;
        neighbour
    } else {
        moved.block = moved.block.numbered(pane.new_block_number());
        let passed = pane.list.group(neighbour);
        if direction == Direction::Forward { passed.end - 1 } else { passed.start }
    };
    let report = format!("Moved \"{}\".", moved.name);
    list.insert(target, moved);
    set_definitions(editor, list, position.map(|(_, place)| (target, place)), report)
}

/// It joins a neighbouring block of its new kind, which is how definitions become mutually recursive.
pub fn toggle_letrec(editor: &mut Editor) -> Outcome {
    if editor.file.language.features().definitions.only_block().is_some() {
        return Err(Refusal::new(format!(
            "In {} there is only one kind of definition.",
            editor.file.language.name()
        )));
    }
    let (index, position) = definition_in_focus(editor)?;
    let mut list = editor.workbook.definitions.list.to_vec();
    let (was_recursive, number) =
        (list[index].block.is_recursive(), editor.workbook.definitions.new_block_number());
    let neighbours =
        [index.checked_sub(1), Some(index + 1)].into_iter().filter_map(|index| Some(list.get(index?)?.block));
    let own = if was_recursive { Block::Let(number) } else { Block::Letrec(number) };
    list[index].block =
        neighbours.into_iter().find(|block| block.is_recursive() != was_recursive).unwrap_or(own);
    let report = format!("\"{}\" is now a {} definition.", list[index].name, own.keyword());
    set_definitions(editor, list, position, report)
}
