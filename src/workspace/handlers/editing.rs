//! Editing the focus: as text, by structure, and through the register.

use super::Clip;
use crate::calculus::substitute::fresh;
use crate::calculus::{Budget, Definition};
use crate::lang::{Language, Role};
use crate::syntax::pretty::{self, Page};
use crate::syntax::print;
use crate::term::{Name, Side, Term, Zipper};
use crate::workspace::explain::counted;
use crate::workspace::outcome::MOST_COPIED_BYTES;
use crate::workspace::step::{Change, Rule, Rules};
use crate::workspace::{Cursor, Effect, Outcome, PaneId, Question, Refusal, Tone, Verb, Workspace};

/// More than this is too much for a text field.
const MOST_TEXT_NODES: u32 = 20_000;
const MOST_TEXT_BYTES: u64 = 2 << 20;

fn fits_as_text<'a>(terms: impl Iterator<Item = &'a Term> + Clone) -> bool {
    terms.clone().map(Term::size).fold(0, u32::saturating_add) <= MOST_TEXT_NODES
        && terms.map(|term| term.spelled_bytes(0)).sum::<u64>() <= MOST_TEXT_BYTES
}

impl Workspace {
    /// Makes a step of what `edit` does to a pane's term.
    pub(super) fn change_in(
        &mut self,
        (pane, old): (PaneId, Zipper),
        rule: Rule,
        edit: impl FnOnce(&mut Zipper, &mut Budget) -> Result<(), Refusal> + Send + 'static,
    ) -> Outcome {
        self.over_nodes(
            old.whole_size(),
            move |budget| {
                let mut new = old.clone();
                edit(&mut new, budget)?;
                budget.admit_result(&new)?;
                let change = Change::between(&old, new, Rules::one(rule), None);
                Ok((change.rewrite.before != change.rewrite.after).then_some(change))
            },
            move |workspace, change: Result<Option<Change>, Refusal>| {
                change?.into_iter().for_each(|change| workspace.work.record(pane, change));
                Ok(None)
            },
        )
    }

    fn change_focus(&mut self, edit: impl FnOnce(&mut Zipper) + Send + 'static) -> Outcome {
        self.change_in((self.work.active, self.site()?.zipper), Rule::Edit, |zipper, _| {
            edit(zipper);
            Ok(())
        })
    }

    pub(super) fn replace_focus(&mut self, term: Term) -> Outcome {
        self.change_focus(|zipper| zipper.replace(term))
    }

    /// The definitions in focus, unless the focus is on a term.
    pub(super) fn selected_definitions(&self) -> Option<std::ops::Range<usize>> {
        self.cursor()
            .filter(|cursor| !matches!(cursor, Cursor::Inside(..)))
            .map(|_| self.work.definitions.in_force().indices())
    }

    pub(super) fn edit(&mut self, verb: Verb, text: Option<&str>) -> Outcome {
        match (text, self.selected_definitions()) {
            (None, _) => self.ask_for_text(verb),
            (Some(text), Some(selected)) => self.replace_definitions(selected, text),
            (Some(text), None) => {
                let (term, warnings) = self.file.dialect.parse_term(text)?;
                self.replace_focus(term)?;
                self.warn_of_comments(text)?;
                let as_file = text
                    .contains('\n')
                    .then(|| self.file.language().read(text, &self.file.origin()).ok())
                    .flatten();
                if as_file.is_some_and(|program| program.document.terms.len() > 1) {
                    self.say(
                        Tone::Warning,
                        "The lines were read as one term. In a file they would be several.",
                    )?;
                }
                warnings.first().map_or(Ok(None), |warning| self.say(Tone::Warning, warning.sentence()))
            }
        }
    }

    pub(super) fn warn_of_comments(&mut self, typed: &str) -> Outcome {
        if self.file.dialect.comments().all_in(typed).next().is_none() {
            return Ok(None);
        }
        let said = self.message.take().map(|message| message.text + " ").unwrap_or_default();
        self.say(Tone::Warning, said + "Comments that are typed here are not kept. The file's own are.")
    }

    fn ask_for_text(&mut self, verb: Verb) -> Outcome {
        let entry = self.entry_hint();
        let example = if self.file.language() == Language::Alce {
            "a term, such as @ \\x. + x 1 2"
        } else {
            "a term, such as (\\x. x x) y"
        };
        let (what, hint) = match self.cursor() {
            Some(Cursor::All) if self.work.definitions.list.is_empty() => return self.add_definitions(None),
            Some(Cursor::All) => ("all definitions", entry),
            Some(Cursor::On(_)) => ("the definition", entry),
            _ => ("the focus", example),
        };
        if verb == Verb::Replace {
            return Question::new(verb, format!("Replace {what}"), hint).ask();
        }
        let text = match self.clip()? {
            Clip::Term(term) if term.is_hole() => String::new(),
            clip => self.text_of(&clip).ok_or_else(|| {
                let replace = self.layout.shortcut(Verb::Replace);
                Refusal::new(format!("The focus is too large to edit as text. Move it to a part, or press {replace} to replace it."))
            })?,
        };
        Question::new(verb, format!("Edit {what}"), hint).starting_with(text).ask()
    }

    fn clip(&self) -> Result<Clip, Refusal> {
        Ok(match self.selected_definitions() {
            Some(selected) => Clip::Definitions(self.work.definitions.list[selected].to_vec()),
            None => Clip::Term(self.site()?.zipper.focus().clone()),
        })
    }

    fn text_of(&self, clip: &Clip) -> Option<String> {
        let notation = self.file.dialect.notation(self.notation.plain());
        match clip {
            Clip::Term(term) => fits_as_text([term].into_iter()).then(|| print::to_string(term, notation)),
            Clip::Definitions(all) if !fits_as_text(all.iter().map(|definition| &definition.body)) => None,
            Clip::Definitions(all) => Some(match (&all[..], self.cursor()) {
                ([Definition { name, body, .. }], Some(Cursor::On(_)))
                    if self.file.dialect.only_block().is_none() =>
                {
                    let page = Page {
                        notation,
                        width: 72,
                        first_column: name.as_str().len() + 2,
                        indent: 2,
                        cuts_words: false,
                    };
                    format!("{name}: {}", pretty::to_string(body, page, "\n"))
                }
                _ => self.file.dialect.entries_text(all, notation),
            }),
        }
    }

    pub(super) fn copy(&mut self) -> Outcome {
        let clip = self.clip()?;
        let what = match &clip {
            Clip::Term(term) => counted(term.size().into(), "node"),
            Clip::Definitions(all) => counted(all.len() as u64, "definition"),
        };
        let (text, paste) = (
            self.text_of(&clip).filter(|text| text.len() <= MOST_COPIED_BYTES),
            self.layout.shortcut(Verb::Paste),
        );
        self.memory.register = Some(clip);
        let limit = if text.is_some() { "" } else { " That is too much for the system's clipboard." };
        self.say(Tone::Plain, format!("Copied {what}: {paste} pastes.{limit}"))?;
        Ok(text.map(Effect::Copy))
    }

    pub(super) fn paste(&mut self) -> Outcome {
        match (self.memory.register.clone(), self.selected_definitions()) {
            (None, _) => Err(Refusal::new(format!(
                "Nothing has been copied: {} copies the focus.",
                self.layout.shortcut(Verb::Copy)
            ))),
            (Some(Clip::Term(term)), _) => self.replace_focus(term),
            (Some(Clip::Definitions(all)), Some(_)) => self.insert_definitions(all),
            (Some(Clip::Definitions(all)), None) => match &all[..] {
                [only] => self.replace_focus(only.body.clone()),
                _ => Err(Refusal::new("Definitions can be pasted only in the Definitions pane.")),
            },
        }
    }

    pub(super) fn make_variable(&mut self, text: Option<&str>) -> Outcome {
        self.site()?;
        match text {
            Some(text) => self.replace_focus(Term::variable(self.file.dialect.parse_name(text, Role::Any)?)),
            None => Question::new(Verb::Variable, "Variable", "a name").ask(),
        }
    }

    /// Over a hole the focus goes on to the body, which is still to be written.
    pub(super) fn wrap_in_lambda(&mut self, text: Option<&str>) -> Outcome {
        let zipper = self.site()?.zipper;
        let unused = fresh(Name::new("x"), |name| zipper.binds(name) || zipper.focus().has_free(name));
        let Some(text) = text else {
            return Question::new(Verb::Lambda, "The lambda's variables", unused.as_str()).ask();
        };
        let mut params = text
            .trim_end()
            .trim_end_matches('.')
            .split_whitespace()
            .map(|text| self.file.dialect.parse_name(text, Role::Binder))
            .collect::<Result<Vec<_>, _>>()?;
        if params.is_empty() {
            params.push(unused);
        }
        self.change_focus(move |zipper| {
            let body = zipper.focus().clone();
            zipper.replace(params.iter().rfold(body.clone(), |body, &param| Term::lambda(param, body)));
            while body.is_hole() && zipper.down(Side::Body) {}
        })
    }

    /// The focus goes to the first hole that is new or was in focus.
    pub(super) fn wrap_in_application(&mut self, hole: Side) -> Outcome {
        self.change_focus(move |zipper| {
            let old = zipper.focus().clone();
            let first = if old.is_hole() { Side::Function } else { hole };
            zipper.replace(if hole == Side::Argument {
                Term::apply(old, Term::hole())
            } else {
                Term::apply(Term::hole(), old)
            });
            zipper.down(first);
        })
    }

    pub(super) fn delete(&mut self) -> Outcome {
        match self.cursor() {
            Some(&Cursor::On(index)) => self.remove_definition(index),
            Some(Cursor::All) if !self.work.definitions.list.is_empty() => {
                let report = format!(
                    "Removed all definitions. {} brings them back.",
                    self.layout.shortcut(Verb::Undo)
                );
                self.set_definitions(Vec::new(), None, report)
            }
            _ => self.replace_focus(Term::hole()),
        }
    }

    pub(super) fn raise(&mut self) -> Outcome {
        if self.site()?.zipper.depth() == 0 {
            return Err(Refusal::new("The focus is the whole term, so there is no parent to raise it over."));
        }
        self.change_focus(|zipper| {
            let raised = zipper.focus().clone();
            zipper.up();
            zipper.replace(raised);
        })
    }
}
