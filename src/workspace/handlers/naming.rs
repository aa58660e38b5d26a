//! Giving names: to a binder, to a definition and its uses, and to the focus.

use crate::calculus::rename::{Capture, rename};
use crate::calculus::{Budget, Definition, Definitions, Scope};
use crate::lang::{Language, Role};
use crate::term::{Name, Term, Zipper};
use crate::workspace::explain::counted;
use crate::workspace::step::{Change, Rule, Rules};
use crate::workspace::{Cursor, Outcome, PaneId, Question, Refusal, TermPane, Verb, Workspace};

impl Workspace {
    pub(super) fn rename(&mut self, text: Option<&str>) -> Outcome {
        let site = self.site()?;
        let focus = site.zipper.focus();
        let (old, lambda, definition) = match (self.cursor(), focus.as_lambda(), focus.as_variable()) {
            (Some(&Cursor::On(index)), ..) => (self.work.definitions.list[index].name, None, Some(index)),
            (_, Some((param, _)), _) => (param, Some(site.zipper.extent()), None),
            (_, _, Some(name)) => (name, site.zipper.binder_of(name), site.definitions.resolve(name)),
            _ => {
                return Err(Refusal::new(
                    "Rename needs a lambda, a bound variable or a definition in focus.",
                ));
            }
        };
        let role = if lambda.is_some() { Role::Binder } else { Role::Definition };
        if lambda.is_none() && definition.is_none() && site.definitions.defines(old) {
            return Err(Refusal::new(format!(
                "\"{old}\" is not defined in this file, so it keeps its name."
            )));
        }
        match (text.map(|text| self.file.dialect.parse_name(text, role)).transpose()?, lambda, definition) {
            (_, None, None) => Err(Refusal::new(format!(
                "\"{old}\" is free, so it has no binder to rename. {} replaces it.",
                self.layout.shortcut(Verb::Replace)
            ))),
            (None, ..) => Question::new(Verb::Rename, format!("Rename {old} to"), "a name").ask(),
            (Some(new), ..) if new == old => Ok(None),
            (Some(new), Some(lambda), _) => {
                self.change_in((self.work.active, site.zipper), Rule::Alpha, move |zipper, budget| {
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
            (Some(new), None, Some(index)) => self.rename_definition(index, new),
        }
    }

    fn rename_definition(&mut self, index: usize, new: Name) -> Outcome {
        let list = self.work.definitions.list.clone();
        if self.work.definitions.all().defines(new) {
            return Err(Refusal::new(format!(
                "\"{new}\" already means something here. Choose another name."
            )));
        }
        let renaming = Renaming { index, old: list[index].name, new };
        let uses_it = |pane: &TermPane| {
            pane.proof.is_some()
                && pane.derivation(new, &pane.line()).terms().any(|term| term.has_free(renaming.old))
        };
        if self.work.panes.iter().any(uses_it) {
            return Err(Refusal::new(format!(
                "\"{}\" can't be renamed here, since a proof's written steps use it.",
                renaming.old
            )));
        }
        let zippers: Vec<Zipper> = self.work.panes.iter().map(|pane| pane.zipper.clone()).collect();
        self.in_background(
            "Rename",
            move |budget| {
                Ok((
                    renaming.in_definitions(&list, budget)?,
                    renaming.in_panes(&zippers, &list.all(), budget)?,
                ))
            },
            move |workspace, renamed: Result<_, Refusal>| {
                let (list, changes) = renamed?;
                let others = match changes.len() as u64 {
                    0 => String::new(),
                    count => format!(", also in {}", counted(count, "other pane")),
                };
                let report = format!("Renamed \"{}\" to \"{new}\"{others}.", renaming.old);
                changes.into_iter().for_each(|(pane, change)| workspace.work.record(pane, change));
                workspace.set_definitions(list, workspace.work.definitions.cursor.position(), report)
            },
        )
    }

    /// The new definition goes last, or just before the one that the focus is in.
    pub(super) fn define(&mut self, text: Option<&str>) -> Outcome {
        let zipper = self.site()?.zipper;
        if let Some(name) = zipper.focus().free_names().into_iter().find(|&name| zipper.binds(name)) {
            return Err(Refusal::new(format!(
                "The focus uses \"{name}\", which a lambda above it binds. Move up to that lambda first."
            )));
        }
        let Some(text) = text else {
            return Question::new(Verb::Define, "Name the focus", "a new name").ask();
        };
        let (name, old, pane) = (
            self.file.dialect.parse_name(text, Role::Definition)?,
            &self.work.definitions.list,
            self.work.active,
        );
        let is_used =
            old.all().users(name).any(|user| old[user].body.has_free(name)) || zipper.focus().has_free(name);
        if self.work.definitions.all().defines(name) || zipper.binds(name) || is_used {
            return Err(Refusal::new(format!(
                "\"{name}\" already means something here. Choose another name."
            )));
        }
        let (mut list, body, named) =
            (old.to_vec(), zipper.focus().clone(), zipper.replaced(Term::variable(name)));
        let report = format!("Defined \"{name}\".");
        let Some(index) = self.cursor().and_then(Cursor::index) else {
            // An lci program must have an alias before the terms that use it.
            let at = if self.file.language() == Language::Lci { 0 } else { list.len() };
            list.insert(at, Definition { name, body, block: self.let_block_after(at) });
            let focus = self.work.definitions.cursor.position();
            self.set_definitions(
                list,
                focus.map(|(index, place)| (index + usize::from(at <= index), place)),
                report,
            )?;
            self.work.record(pane, Change::between(&zipper, named, Rules::one(Rule::Definition), None));
            return Ok(None);
        };
        list[index].body = named.root();
        list.insert(index, Definition { name, body, block: list[index].block });
        self.set_definitions(list, Some((index + 1, Some(named.extent()))), report)
    }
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

    fn in_panes(
        self,
        zippers: &[Zipper],
        scope: &Scope,
        budget: &mut Budget,
    ) -> Result<Vec<(PaneId, Change)>, Refusal> {
        let mut changes = Vec::new();
        for (index, old) in zippers.iter().enumerate() {
            let root = old.root();
            let mut new = Zipper::new(self.in_term(&root, scope, &format!("pane {}", index + 1), budget)?);
            if !new.focus().is(&root) {
                new.go_to(old.extent());
                changes.push((PaneId::Term(index), Change::between(old, new, Rules::one(Rule::Edit), None)));
            }
        }
        Ok(changes)
    }
}
