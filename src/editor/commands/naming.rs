//! Giving names: to a binder, to a definition and its uses, and to the focus.

use super::defining::{let_block_after, set_definitions};
use super::editing::change_in;
use crate::calculus::rename::{Capture, rename};
use crate::calculus::{Budget, Definition, Definitions, Scope};
use crate::editor::{Change, Cursor, Editor, Outcome, Question, Refusal, TermPane, Verb, done};
use crate::lang::words::counted;
use crate::lang::{DefinitionStyle, Role, Rule, Rules};
use crate::term::{Name, Term};

pub fn rename_in_focus(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let context = editor.context()?;
    let focus = context.zipper.focus();
    let (old, lambda, definition) = match (editor.cursor(), focus.as_lambda(), focus.as_variable()) {
        (Some(&Cursor::On(index)), ..) => (editor.workbook.definitions.list[index].name, None, Some(index)),
        (_, Some((param, _)), _) => (param, Some(context.zipper.extent()), None),
        (_, _, Some(name)) => (name, context.zipper.binder_of(name), context.definitions.resolve(name)),
        _ => {
            return Err(Refusal::new("Rename needs a lambda, a bound variable or a definition in focus."));
        }
    };
    let role = if lambda.is_some() { Role::Binder } else { Role::Definition };
    if lambda.is_none() && definition.is_none() && context.definitions.defines(old) {
        return Err(Refusal::new(format!("\"{old}\" is not defined in this file, so it keeps its name.")));
    }
    match (text.map(|text| editor.file.language.name_in(text, role)).transpose()?, lambda, definition) {
        (_, None, None) => Err(Refusal::new(format!(
            "\"{old}\" is free, so it has no binder to rename. {} replaces it.",
            editor.layout.shortcut(Verb::REPLACE)
        ))),
        (None, ..) => Question::new(Verb::RENAME, format!("Rename {old} to"), "a name").ask(),
        (Some(new), ..) if new == old => done(),
        (Some(new), Some(lambda), _) => {
            change_in(editor, (editor.workbook.active, context.zipper), Rule::Alpha, move |zipper, budget| {
                let place = zipper.extent();
                zipper.go_to(lambda);
                let body = zipper.focus().children().next().cloned().unwrap_or_else(Term::hole);
                let renamed = rename(old, &body, new, budget)?
                    .map_err(|capture| refusal(capture, old, new, "the body"))?;
                zipper.replace(renamed.passed(zipper.focus().passing()));
                zipper.go_to(place);
                Ok(())
            })
        }
        (Some(new), None, Some(index)) => rename_definition(editor, index, new),
    }
}

fn rename_definition(editor: &mut Editor, index: usize, new: Name) -> Outcome {
    let list = editor.workbook.definitions.list.clone();
    if editor.workbook.definitions.all().defines(new) {
        return Err(Refusal::new(format!("\"{new}\" already means something here. Choose another name.")));
    }
    let renaming = Renaming { index, old: list[index].name, new };
    let uses_it = |pane: &TermPane| {
        pane.proof.is_some() && pane.derivation(&pane.line()).terms().any(|term| term.has_free(renaming.old))
    };
    if editor.workbook.panes.iter().any(uses_it) {
        return Err(Refusal::new(format!(
            "\"{}\" can't be renamed here, since a proof's written steps use it.",
            renaming.old
        )));
    }
    let panes = editor.workbook.panes.clone();
    editor.in_background(
        "Rename",
        move |budget| {
            Ok((renaming.in_definitions(&list, budget)?, renaming.in_panes(panes, &list.all(), budget)?))
        },
        move |editor, renamed: Result<_, Refusal>| {
            let (list, changes) = renamed?;
            let others = match changes.len() as u64 {
                0 => String::new(),
                count => format!(", also in {}", counted(count, "other pane")),
            };
            let report = format!("Renamed \"{}\" to \"{new}\"{others}.", renaming.old);
            changes.into_iter().for_each(|(index, pane)| editor.workbook.panes[index] = pane);
            set_definitions(editor, list, editor.workbook.definitions.cursor.position(), report)
        },
    )
}

/// The new definition goes last, or just before the one that the focus is in.
pub fn define(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let zipper = editor.context()?.zipper;
    if let Some(name) = zipper.focus().free_names().into_iter().find(|&name| zipper.binds(name)) {
        return Err(Refusal::new(format!(
            "The focus uses \"{name}\", which a lambda above it binds. Move up to that lambda first."
        )));
    }
    let Some(text) = text else {
        return Question::new(Verb::DEFINE, "Name the focus", "a new name").ask();
    };
    let (name, old, pane) = (
        editor.file.language.name_in(text, Role::Definition)?,
        &editor.workbook.definitions.list,
        editor.workbook.active,
    );
    let is_used =
        old.all().users(name).any(|user| old[user].body.has_free(name)) || zipper.focus().has_free(name);
    if editor.workbook.definitions.all().defines(name) || zipper.binds(name) || is_used {
        return Err(Refusal::new(format!("\"{name}\" already means something here. Choose another name.")));
    }
    let (mut list, body, named) =
        (old.to_vec(), zipper.focus().clone(), zipper.replaced(Term::variable(name)));
    let report = format!("Defined \"{name}\".");
    let Some(index) = editor.cursor().and_then(Cursor::index) else {
        // Such a file is run from the top, so a definition must come before the terms that use it.
        let at = if editor.features().definitions == DefinitionStyle::Recursive { 0 } else { list.len() };
        list.insert(at, Definition { name, body, block: let_block_after(editor, at) });
        let focus = editor.workbook.definitions.cursor.position();
        let reply = set_definitions(
            editor,
            list,
            focus.map(|(index, place)| (index + usize::from(at <= index), place)),
            report,
        )?;
        // In a question this is an edit, so that the question uses the name whatever that comes to mean.
        let own = &editor.workbook.panes[editor.workbook.recent];
        let is_question =
            own.proof.is_none() && own.question_of(own.history.current()) == own.history.current();
        let rule = if is_question { Rule::Edit } else { Rule::Definition };
        editor.workbook.record(pane, Change::between(&zipper, named, Rules::one(rule), None));
        return Ok(reply);
    };
    list[index].body = named.root();
    list.insert(index, Definition { name, body, block: list[index].block });
    set_definitions(editor, list, Some((index + 1, Some(named.extent()))), report)
}

fn refusal(capture: Capture, old: Name, new: Name, place: &str) -> Refusal {
    Refusal::new(match capture {
        Capture::OfFreeVariable => {
            format!("That would capture the \"{new}\" that is free in {place}. Choose another name.")
        }
        Capture::ByInnerBinder => {
            format!("A λ{new} in {place} would capture a use of \"{old}\". Choose another name.")
        }
    })
}

#[derive(Clone, Copy)]
struct Renaming {
    index: usize,
    old: Name,
    new: Name,
}

impl Renaming {
    /// A definition binds its name as a lambda does, so the same check for capture serves.
    fn in_term(self, term: &Term, scope: &Scope, place: &str, budget: &mut Budget) -> Result<Term, Refusal> {
        if scope.resolve(self.old) != Some(self.index) {
            return Ok(term.clone());
        }
        let lambda = rename(self.old, term, self.new, budget)?
            .map_err(|capture| refusal(capture, self.old, self.new, place))?;
        Ok(lambda.children().next().unwrap_or(term).clone())
    }

    fn in_definitions(self, old: &Definitions, budget: &mut Budget) -> Result<Vec<Definition>, Refusal> {
        let mut list = old.to_vec();
        for (index, definition) in list.iter_mut().enumerate() {
            let scope = if old[self.index].block.is_recursive() { old.all() } else { old.visible_in(index) };
            definition.body =
                self.in_term(&definition.body, &scope, &format!("\"{}\"", definition.name), budget)?;
        }
        list[self.index].name = self.new;
        Ok(list)
    }

    /// The panes that use the name, each with its whole derivation written anew.
    fn in_panes(
        self,
        panes: Vec<TermPane>,
        scope: &Scope,
        budget: &mut Budget,
    ) -> Result<Vec<(usize, TermPane)>, Refusal> {
        let mut changed = Vec::new();
        for (index, mut pane) in panes.into_iter().enumerate() {
            let (line, place) = (pane.line(), format!("pane {}", index + 1));
            let old = pane.derivation(&line);
            let new = old.terms().map(|term| self.in_term(term, scope, &place, budget));
            let new: Vec<Term> = new.collect::<Result<_, _>>()?;
            if old.terms().zip(&new).any(|(old, new)| !old.is(new)) {
                pane.respell(&line, new, |name| if name == self.old { self.new } else { name });
                changed.push((index, pane));
            }
        }
        Ok(changed)
    }
}
