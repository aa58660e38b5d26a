//! What an exercise asks for, and whether an answer gives that. The tutor and the grader share it.

use std::sync::Arc;

use super::condition::{Condition, Situation, Unmet};
use super::script::Exercise;
use crate::calculus::{Budget, Definition, Definitions, Scope};
use crate::editor::workbook::question::Entry;
use crate::editor::workbook::renumber;
use crate::editor::{Editor, TermPane, Way};
use crate::lang::proof::{Checker, Judged, Line, Note, Operator, Relation, Taken};
use crate::lang::words::cause;
use crate::lang::{Context, Language};
use crate::machine::{Equality, compare};
use crate::syntax::{Notation, pretty};
use crate::term::{Facts, Name, NameSet, Term, Zipper};

pub struct Task {
    pub name: String,
    pub goals: Vec<Condition>,
    pub needs_steps: bool,
    /// The pane as the learner gets it.
    pub start: Context,
    /// The names that the answer is to define. `None` if the sheet doesn't tell.
    pub defines: Option<NameSet>,
    pub language: Arc<dyn Language>,
    /// The names that the goals and the question depend on.
    used: NameSet,
}

pub struct Answer {
    /// The learner's own.
    pub definitions: Vec<Definition>,
    pub entry: Entry,
    /// The path to the focus.
    pub focus: String,
}

fn wrong(words: String) -> Unmet {
    Unmet { words, is_feedback: true }
}

/// The definitions that `scope` lacks, or has with another body.
pub fn additions<'a>(definitions: &'a [Definition], scope: &Scope) -> impl Iterator<Item = &'a Definition> {
    let is_given = |new: &Definition| {
        scope
            .indices()
            .any(|index| scope.get(index).name == new.name && scope.get(index).body.alpha_eq(&new.body))
    };
    definitions.iter().filter(move |new| scope.resolve(new.name).is_none() || !is_given(new))
}

impl Task {
    pub fn new(exercise: &Exercise, editor: &Editor) -> Self {
        let (start, goals) = (
            editor.workbook.term_context(editor.workbook.recent),
            exercise.goals.iter().map(|(goal, _)| goal.clone()),
        );
        let goals: Vec<Condition> = goals.collect();
        let named: Vec<Term> = goals
            .iter()
            .flat_map(Condition::names)
            .chain(start.zipper.root().free_names())
            .map(Term::variable)
            .collect();
        let list = &editor.workbook.definitions.list;
        let indirect = list.used_by(named.iter()).into_iter().map(|index| list[index].name);
        let used = named.iter().filter_map(Term::as_variable).chain(indirect).collect();
        let is_told = !exercise.defines.is_empty() || !exercise.solution.is_empty();
        let defines = is_told.then(|| exercise.defines.iter().copied().collect());
        Self {
            name: exercise.name.clone(),
            goals,
            needs_steps: exercise.needs_steps,
            start,
            defines,
            language: editor.file.language.clone(),
            used,
        }
    }

    /// Whether an answer may give the name a meaning of its own.
    pub fn admits(&self, name: Name) -> bool {
        let (text, scope) = (name.as_str(), &self.start.definitions);
        let is_of_literals = text.starts_with(|c: char| c.is_ascii_digit())
            || ["-zero", "-succ"].iter().filter_map(|part| text.strip_suffix(part)).any(|prefix| {
                scope.system().is_some_and(|own| own.as_str() == prefix)
                    || self.used.contains(&Name::new(prefix))
            });
        match &self.defines {
            Some(names) if names.contains(&name) => true,
            _ if is_of_literals => false,
            _ if !self.used.contains(&name) => true,
            Some(_) => false,
            // A goal's short names are its variables.
            None => {
                !scope.defines(name)
                    && text.chars().count() > 2
                    && !crate::lang::lambda::MODULES
                        .iter()
                        .any(|own| own.prefix.is_some() && own.offers(name))
            }
        }
    }

    /// The sheet's definitions, with the learner's after them. One that is to be mended keeps its place.
    pub fn definitions_with(&self, own: &[Definition]) -> Result<Definitions, Unmet> {
        let given = &self.start.definitions;
        let (mut list, mut own): (Vec<Definition>, Vec<Definition>) =
            (given.indices().map(|index| given.get(index).clone()).collect(), own.to_vec());
        if let Some(Definition { name, .. }) = own.iter().find(|own| !self.admits(own.name)) {
            return Err(wrong(format!("An answer can't define \"{name}\", which the exercise uses.")));
        }
        if self.language.features().definitions.only_block().is_none() {
            renumber(
                &mut own,
                list.iter().map(|old| old.block.number().saturating_add(1)).max().unwrap_or(0),
            );
        }
        for new in own {
            let is_mended =
                |index: &usize| self.used.contains(&new.name) || list[*index].block.is_recursive();
            match given.resolve(new.name).filter(is_mended) {
                Some(index)
                    if new
                        .body
                        .free_names()
                        .iter()
                        .all(|&name| given.defines(name) || list.iter().all(|old| old.name != name)) =>
                {
                    list[index].body = new.body
                }
                _ => {
                    list.retain(|old| {
                        old.name != new.name || !old.block.is_recursive() && !new.block.is_recursive()
                    });
                    list.push(new);
                }
            }
        }
        Ok(Definitions::new(list))
    }

    /// What the pane and the definitions on screen come to.
    pub fn answer_in(&self, editor: &Editor, budget: &mut Budget) -> Result<Answer, Unmet> {
        let pane = &editor.workbook.panes[editor.workbook.recent];
        let checker = Checker::for_workbook(editor.workbook.term_context(editor.workbook.recent).definitions);
        let (question, lines) = match self.language.features().derivations {
            true if self.needs_steps => typed_steps(pane, &checker, budget),
            true => {
                let (question, steps) = pane.made(&pane.line_to(pane.history.current()));
                checker.lines_for(&question, &steps, budget).map(|lines| (question, lines))
            }
            false => Ok((pane.zipper.root(), Vec::new())),
        }
        .map_err(|halt| wrong(cause(halt)))?;
        Ok(Answer {
            definitions: additions(&editor.workbook.definitions.list, &self.start.definitions)
                .cloned()
                .collect(),
            entry: Entry { heading: None, question, system: pane.system, lines },
            focus: if self.goals.iter().any(|goal| matches!(goal, Condition::Focus(_))) {
                pane.zipper.path()
            } else {
                String::new()
            },
        })
    }

    /// Steps that buttons have taken need no checking, unless each must be a single one.
    pub fn judge_screen(&self, editor: &Editor, budget: &mut Budget) -> Result<(), Unmet> {
        if self.needs_steps {
            return self.judge(&self.answer_in(editor, budget)?, budget);
        }
        self.definitions_with(
            &additions(&editor.workbook.definitions.list, &self.start.definitions)
                .cloned()
                .collect::<Vec<_>>(),
        )?;
        self.judge_goals(&Situation::of(editor), budget)
    }

    pub fn judge(
        &self,
        Answer { definitions, entry, focus }: &Answer,
        budget: &mut Budget,
    ) -> Result<(), Unmet> {
        let given = &self.start.definitions;
        if entry.system.is_some_and(|own| Some(own) != given.system()) {
            return Err(wrong("An answer can't choose another numeral system.".to_owned()));
        }
        let scope = given.with_definitions(&self.definitions_with(definitions)?);
        let mut zipper = Zipper::new(self.last_term(entry, &scope, budget)?);
        zipper
            .follow(focus)
            .map_err(|_| wrong("The term has no subterm where the focus is said to be.".to_owned()))?;
        let context = Context::new(zipper, scope, self.start.strategy);
        let notation = self.language.notation(Notation::Unicode);
        self.judge_goals(
            &Situation { term: context.clone(), context, language: &*self.language, notation },
            budget,
        )
    }

    fn judge_goals(&self, situation: &Situation<'_>, budget: &mut Budget) -> Result<(), Unmet> {
        self.goals.iter().try_for_each(|goal| goal.judge(situation, budget))?;
        // Any variable is in normal form, so such a goal is about the term that was given.
        let (start, Context { zipper, definitions, .. }) = (self.start.zipper.root(), &situation.term);
        let is_new = |name: &Name| definitions.defines(*name) && !self.start.definitions.defines(*name);
        let is_allowed = |name: &Name| self.defines.as_ref().is_some_and(|names| names.contains(name));
        let hiding = zipper.root().free_names().into_iter().find(|name| is_new(name) && !is_allowed(name));
        if let Some(name) = hiding.filter(|_| self.goals.iter().any(Condition::is_vague)) {
            return Err(wrong(format!("The term hides behind \"{name}\". Expand that name.")));
        }
        if !self.goals.iter().all(Condition::is_vague)
            || start.has(Facts::HOLE | Facts::CONSTANT)
            || start.production().is_some()
        {
            return Ok(());
        }
        match compare(&zipper.root(), &start, definitions, budget) {
            Ok(Equality::DifferentNormalForms) => {
                Err(wrong("The term is not equal to the one that was given.".to_owned()))
            }
            _ => Ok(()),
        }
    }

    /// The term that the steps lead to, if they are all right.
    fn last_term(
        &self,
        Entry { question, lines, .. }: &Entry,
        scope: &Scope,
        budget: &mut Budget,
    ) -> Result<Term, Unmet> {
        let (checker, mut term, start) =
            (Checker::for_workbook(scope.clone()), question.clone(), self.start.zipper.root());
        if self.needs_steps && !question.alpha_eq(&start) {
            return Err(wrong(format!(
                "The steps must start from {}.",
                pretty::abridged(&start, Notation::Unicode, 60)
            )));
        }
        for (number, line) in (1..).zip(lines) {
            let undecided = |halt| wrong(format!("Step {number} is undecided. {}", cause(halt)));
            let next = match checker.judge_line(&term, line, &*self.language, budget).map_err(undecided)? {
                Judged::Right(next) => next,
                Judged::Wrong(_) if self.needs_steps && is_reached(&checker, &term, line, budget) => {
                    return Err(not_single(number));
                }
                Judged::Wrong(notes) => {
                    return Err(wrong(format!("Step {number} is wrong. {}", Note::in_one_line(&notes))));
                }
            };
            if self.needs_steps
                && !(is_single(line.operator)
                    && checker.holds(&term, line.operator, &next, budget).map_err(undecided)?)
            {
                return Err(not_single(number));
            }
            term = next;
        }
        Ok(term)
    }
}

fn not_single(number: usize) -> Unmet {
    wrong(format!("Step {number} is more than one step, and each must be shown."))
}

/// Whether the line's term lies some β-steps on, but no single step of any kind.
fn is_reached(checker: &Checker, from: &Term, line: &Line, budget: &mut Budget) -> bool {
    let Some(to) = line.term.as_ref().filter(|to| !to.alpha_eq(from)) else { return false };
    let mut holds = |relation: Relation| checker.holds(from, relation.forward(), to, budget) == Ok(true);
    ![Relation::Beta, Relation::Eta, Relation::Definition].into_iter().any(&mut holds)
        && holds(Relation::AnySteps)
}

fn is_single(operator: Operator) -> bool {
    !matches!(
        operator.relation,
        Relation::AnySteps | Relation::NormalSteps | Relation::ApplicativeSteps | Relation::NormalForm
    )
}

/// The pane's whole way as steps, in which an edit is a step that the learner claims. A term with a hole is only a draft.
fn typed_steps(
    pane: &TermPane,
    checker: &Checker,
    budget: &mut Budget,
) -> Result<(Term, Vec<Line>), crate::calculus::Halt> {
    let mut way: Vec<_> = pane.history.walk(pane.history.current(), Way::Back).collect();
    way.reverse();
    let derivation = pane.derivation(&way);
    let (mut from, mut lines) = (&derivation.start, Vec::new());
    for (_, to) in derivation.steps.iter().filter(|(_, term)| !term.has(Facts::HOLE)) {
        let steps = checker.justify(std::mem::replace(&mut from, to), Taken::Typed, to, budget)?;
        lines.extend(steps.into_iter().map(|step| Line {
            operator: step.operator,
            computation: None,
            term: Some(step.term),
        }));
    }
    Ok((derivation.start.clone(), lines))
}
