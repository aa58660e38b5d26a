//! Editing a module's terms by their structure: productions for holes, and the elements of lists.

use super::editing::change_in;
use crate::editor::{Completion, Editor, Outcome, Question, Refusal, Verb};
use crate::lang::generated::{Generated, Template};
use crate::lang::words::counted;
use crate::lang::{Language, Rule};
use crate::term::{Direction, Facts, Form, Part, Production, Side, Term, Zipper};

fn generated(editor: &Editor) -> Result<Generated, Refusal> {
    editor
        .file
        .language
        .generated()
        .cloned()
        .ok_or_else(|| Refusal::new("That is for the terms of a module."))
}

/// Gives a new focus the injections that its slot needs, or refuses it. A λ-term fits anywhere.
pub fn fit(zipper: &mut Zipper, language: &dyn Language) -> Result<(), Refusal> {
    let (Some(language), slot) = (language.generated(), zipper.slot()) else { return Ok(()) };
    let Some(fitted) = language.engine().fitted(zipper.focus(), slot.as_ref()) else {
        let wanted =
            slot.map_or("a pane needs one term".to_owned(), |slot| format!("only {slot} can stand here"));
        return Err(Refusal::new(format!("That is {}, and {wanted}.", kind_of(zipper.focus()))));
    };
    zipper.replace(fitted);
    Ok(())
}

fn kind_of(term: &Term) -> String {
    match term.core().production().map(Production::form) {
        Some(Form::Function { sort, .. } | Form::Token(sort, _)) => sort.to_string(),
        Some(Form::List(list)) => list.to_string(),
        _ => "text".to_owned(),
    }
}

fn holes_in(focus: &Zipper) -> impl Iterator<Item = Zipper> {
    let next =
        |zipper: &Zipper| zipper.find_next(Direction::Forward, &|term| term.has(Facts::HOLE), &Term::is_hole);
    let whole = focus.extent();
    std::iter::successors(next(focus), next).take_while(move |hole| whole.contains(hole.extent()))
}

pub fn templates(editor: &Editor, typed: &str) -> Completion {
    let all = editor
        .file
        .language
        .generated()
        .zip(editor.workbook.zipper())
        .map(|(own, zipper)| own.templates(zipper.slot().as_ref()));
    Completion::among(
        typed,
        0,
        all.into_iter().flatten().map(|Template { text, term }| (text, kind_of(&term))),
    )
}

/// What was in focus goes into the first hole that it fits, and the focus to the first hole that is left.
pub fn fill(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let (language, old) = (generated(editor)?, editor.context()?.zipper);
    let slot = old.slot();
    let Some(text) = text else {
        let title = slot.map_or("A term of any sort".to_owned(), |slot| format!("A term of sort {slot}"));
        return Question::new(Verb::FILL, title, "↓ picks a production; or type the term").ask();
    };
    let template = language.templates(slot.as_ref()).into_iter().find(|own| own.text == text.trim());
    let term = template.map_or_else(|| language.parse(text, slot.as_ref()), |own| Ok(own.term))?;
    change_in(editor, (editor.workbook.active, old), Rule::Edit, move |zipper, _| {
        let (wrapped, depth) = (zipper.focus().clone(), zipper.depth());
        zipper.replace(term);
        fit(zipper, &language)?;
        let filled =
            |hole: Zipper| Some(hole.replaced(language.engine().fitted(&wrapped, hole.slot().as_ref())?));
        let filled = holes_in(zipper).filter(|_| !wrapped.is_hole()).find_map(filled);
        if let Some(filled) = filled {
            *zipper = filled;
            zipper.up_to(depth);
        }
        let first = holes_in(zipper).next();
        first.into_iter().for_each(|hole| *zipper = hole);
        Ok(())
    })
}

/// Changes the list that is in focus, or the nearest one around the focus. `edit` gets the position of
/// the element that has the focus, if one has, and gives the position to go to.
fn edit_list(
    editor: &mut Editor,
    edit: impl FnOnce(&mut Vec<Term>, Option<usize>) -> Result<usize, Refusal> + Send + 'static,
) -> Outcome {
    change_in(editor, (editor.workbook.active, editor.context()?.zipper), Rule::Edit, move |zipper, _| {
        let (mut list, mut position) = (zipper.clone().innermost(), None);
        let is_list = |term: &Term| term.production().is_some_and(Production::is_list);
        while !is_list(list.focus()) {
            position = list.side().map(Side::position);
            if !list.up() {
                // With no list around it, a term stands for its own first list.
                (list, position) = (zipper.clone().innermost(), None);
                let side = list
                    .focus()
                    .sides()
                    .find(|&side| list.focus().child(side).is_some_and(|(child, _)| is_list(child)));
                list.down(side.ok_or_else(|| Refusal::new("There is no list here."))?);
            }
        }
        let (production, mut elements) =
            (list.focus().production().expect("it is a list"), list.focus().children().cloned().collect());
        let position = edit(&mut elements, position)?;
        if elements.is_empty()
            && matches!(production.form(), Form::List(Part::List { may_be_empty: false, .. }))
        {
            elements.push(Term::hole());
        }
        let last = elements.len().saturating_sub(1);
        list.replace(Term::node(production, elements));
        list.down(Side::Child(position.min(last) as u32));
        *zipper = list;
        Ok(())
    })
}

pub fn add_element(editor: &mut Editor, direction: Direction) -> Outcome {
    edit_list(editor, move |elements, position| {
        let at = match direction {
            Direction::Forward => position.map_or(elements.len(), |own| own + 1),
            Direction::Backward => position.unwrap_or(0),
        };
        elements.insert(at, Term::hole());
        Ok(at)
    })
}

pub fn shift_element(editor: &mut Editor, direction: Direction) -> Outcome {
    edit_list(editor, move |elements, position| {
        let own = position.ok_or_else(|| Refusal::new("That needs an element of the list in focus."))?;
        let other = Side::Child(own as u32)
            .beside(direction)
            .map(Side::position)
            .filter(|&other| other < elements.len());
        other.inspect(|&other| elements.swap(own, other)).ok_or_else(|| Refusal::new("It can't go further."))
    })
}

/// Removes the element in focus from its list, or all elements of the list in focus. `None` for any other focus.
pub fn delete_elements(editor: &mut Editor) -> Option<Outcome> {
    let zipper = editor.workbook.zipper()?;
    let lists = [zipper.parent_production(), zipper.focus().production()];
    lists.into_iter().flatten().any(Production::is_list).then(|| {
        edit_list(editor, |elements, position| {
            elements.drain(position.map_or(0..elements.len(), |own| own..own + 1));
            Ok(position.unwrap_or(0))
        })
    })
}

/// What the status line says of the focus.
pub fn describe(editor: &Editor, zipper: &Zipper) -> String {
    let (focus, slot) = (zipper.focus().core(), zipper.slot());
    let [edit, fill, add] =
        [Verb::EDIT, Verb::FILL, Verb::ADD_AFTER].map(|verb| editor.layout.shortcut(verb));
    let kind = match zipper.focus().production().and_then(Production::sort).map(|sort| sort.to_string()) {
        Some(outer) if outer != kind_of(focus) && !focus.is_hole() => {
            format!("{} as {outer}", kind_of(focus))
        }
        _ => kind_of(focus),
    };
    let element = zipper.side().filter(|_| zipper.parent_production().is_some_and(Production::is_list));
    match (focus.production().map(Production::form), element) {
        (None, _) => {
            let sort = slot.map(|slot| format!(" of sort {slot}")).unwrap_or_default();
            format!("Hole{sort} · {fill} offers productions · {edit} types a term")
        }
        (Some(Form::Text(_)), _) => format!("Text that doesn't parse · {edit} edits it"),
        (Some(Form::List(_)), _) => {
            format!("{kind} · {} · {add} adds one", counted(focus.placed_children().len() as u64, "element"))
        }
        (_, Some(side)) => format!("{kind} · element {} · {add} adds one", side.position() + 1),
        (_, None) => format!("{kind} · {}", counted(focus.size().into(), "node")),
    }
}
