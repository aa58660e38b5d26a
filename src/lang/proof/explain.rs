//! Why a step is wrong, and what would be right.

use super::judge::{Reduct, contract};
use super::note::{Names, agreement, first_difference};
use super::operator::{Form, Relation};
use super::{Checker, Note, Operator};
use crate::calculus::rename::{capturer, clear_the_way};
use crate::calculus::{Budget, Halt};
use crate::machine::{have_common_reduct, normal_form_if_any};
use crate::term::{Facts, Name, Term};

/// The work that may go into each guess at what the writer meant: some milliseconds' worth.
const GUESS_WORK: u64 = 200_000;
const MOST_LISTED: usize = 5;
const COUNTS: [&str; 4] = ["two", "three", "four", "five"];

type Notes = Result<Vec<Note>, Halt>;

impl Checker {
    /// For a step that doesn't hold.
    pub fn explain(&self, from: &Term, operator: Operator, to: &Term, budget: &mut Budget) -> Vec<Note> {
        if self.is_exact() && (from.has(Facts::HOLE) || to.has(Facts::HOLE)) {
            return vec![Note::words("A term has a hole, \"?\", that is still to be filled.")];
        }
        let (from, to) = if operator.is_backward { (to, from) } else { (from, to) };
        let step = WrongStep { checker: self, from, operator, to };
        let mut guess = |how: fn(&WrongStep<'_>, &mut Budget) -> Notes| {
            budget
                .attempt(GUESS_WORK, |budget| how(&step, budget))
                .ok()
                .flatten()
                .filter(|notes| !notes.is_empty())
        };
        // These say it all, and what else the step could reach would only mislead.
        if let Some(notes) = guess(|step, budget| step.misses_form(budget)) {
            return notes;
        }
        let other_step = guess(|step, budget| step.is_another_step(budget));
        if let Some(notes) =
            other_step.is_none().then(|| guess(|step, budget| step.captures(budget))).flatten()
        {
            return notes;
        }
        let cause = other_step
            .or_else(|| guess(|step, budget| step.renames(budget)))
            .or_else(|| guess(|step, budget| step.needs_definitions(budget)))
            .or_else(|| guess(|step, budget| step.is_several_steps(budget)));
        let alternatives = guess(|step, budget| step.alternatives(budget));
        let notes: Vec<Note> = cause.into_iter().chain(alternatives).flatten().collect();
        if notes.is_empty() {
            vec![Note::words(format!("{operator} claims {}, which is not so here.", operator.meaning()))]
        } else {
            notes
        }
    }

    /// For the last term of an `eval` that is not finished.
    pub fn explain_unfinished(&self, term: &Term, budget: &mut Budget) -> Vec<Note> {
        if term.has(Facts::HOLE) {
            return vec![Note::words("The term has a hole, \"?\", that is still to be filled.")];
        }
        // The verdict stands without its explanation, if finding that meets a limit.
        self.redex_left(term, Form::Strong, budget).unwrap_or_default()
    }

    fn redex_left(&self, term: &Term, form: Form, budget: &mut Budget) -> Notes {
        let is_hidden = !term.has(form.excluded());
        let shown = if is_hidden { self.expanded(term, budget)? } else { term.clone() };
        let Some(place) = form.strategy().find_redex(&shown) else { return Ok(Vec::new()) };
        let opening = if is_hidden { "With its definitions expanded, the" } else { "The" };
        let renaming = capturer(place.focus()).map(|name| Note::words(rename_first(name)));
        let words =
            Note::words(format!("{opening} term is not in {}: this redex is left.", form.strategy().goal()));
        Ok([words, Note::Marked { label: "", place }].into_iter().chain(renaming).collect())
    }
}

fn rename_first(name: Name) -> String {
    format!("Rename \"{name}\" first, with =a>, or it is captured.")
}

/// A wrong step, read in the direction in which it reduces.
struct WrongStep<'a> {
    checker: &'a Checker,
    from: &'a Term,
    operator: Operator,
    to: &'a Term,
}

impl WrongStep<'_> {
    fn is(&self, operator: Operator, budget: &mut Budget) -> Result<bool, Halt> {
        self.checker.holds(self.from, operator, self.to, budget)
    }

    /// How a step in the direction of the reduction is written in this place.
    fn as_written(&self, operator: Operator) -> Operator {
        let is_symmetric = matches!(operator.relation, Relation::Alpha | Relation::Definition);
        Operator {
            is_backward: operator.is_backward != self.operator.is_backward && !is_symmetric,
            ..operator
        }
    }

    fn reducts(&self, budget: &mut Budget) -> Result<Vec<Reduct>, Halt> {
        let redexes = self.checker.redexes(self.operator.relation, self.from, budget)?;
        redexes.map(|redex| contract(redex, budget)).collect()
    }

    fn is_single(&self) -> bool {
        self.operator.relation.is_one_beta() || self.operator.relation == Relation::Eta
    }

    fn misses_form(&self, budget: &mut Budget) -> Notes {
        let form = if self.operator.relation == Relation::NormalForm {
            Some(Form::Strong)
        } else {
            self.operator.form
        };
        form.map_or(Ok(Vec::new()), |form| self.checker.redex_left(self.to, form, budget))
    }

    fn is_another_step(&self, budget: &mut Budget) -> Notes {
        if self.from == self.to && self.is_single() {
            return Ok(vec![Note::words("The term hasn't changed, and a step must contract a redex.")]);
        }
        let forward =
            [Relation::Alpha, Relation::Definition, Relation::Beta, Relation::Eta].map(Relation::forward);
        for operator in forward.into_iter().chain([Relation::Beta, Relation::Eta].map(Relation::backward)) {
            if self.is(operator, budget)? {
                let written = self.as_written(operator);
                let order =
                    self.operator.relation.strategy().filter(|_| operator == Relation::Beta.forward());
                let but = order.map(|order| format!(", but not the one that {order} order takes"));
                let words =
                    format!("This is a {written} step: {}{}.", written.meaning(), but.unwrap_or_default());
                return Ok(vec![Note::words(words)]);
            }
        }
        Ok(Vec::new())
    }

    /// The writer contracted a redex that needs a renaming, and renamed in the same step or not at all.
    fn captures(&self, budget: &mut Budget) -> Notes {
        if !self.operator.relation.is_one_beta() {
            return Ok(Vec::new());
        }
        let target = self.checker.as_compared(self.operator, self.to, budget)?;
        let reducts = self.reducts(budget)?;
        let meant = reducts.iter().max_by_key(|reduct| likeness(&reduct.term, &target));
        let Some((name, redex)) =
            meant.and_then(|meant| Some((capturer(meant.redex.focus())?, &meant.redex)))
        else {
            return Ok(Vec::new());
        };
        let renamed = redex.replaced(clear_the_way(redex.focus(), budget)?).root();
        Ok(vec![Note::words(rename_first(name)), Note::Term { label: "=a>", term: renamed }])
    }

    fn renames(&self, budget: &mut Budget) -> Notes {
        let target = self.checker.as_compared(self.operator, self.to, budget)?;
        let results = match self.operator.relation {
            Relation::Definition => vec![self.checker.expanded(self.from, budget)?],
            _ if self.is_single() => self.reducts(budget)?.into_iter().map(|reduct| reduct.term).collect(),
            _ => Vec::new(),
        };
        let words = "This also renames a bound variable, which takes an =a> step of its own.";
        Ok(results
            .iter()
            .find(|result| result.alpha_eq(&target))
            .map(|_| Note::words(words))
            .into_iter()
            .collect())
    }

    fn needs_definitions(&self, budget: &mut Budget) -> Notes {
        if !matches!(self.operator.relation, Relation::Alpha | Relation::Beta) {
            return Ok(Vec::new());
        }
        let [from, to] = [self.checker.expanded(self.from, budget)?, self.checker.expanded(self.to, budget)?];
        let is_right = match self.operator.relation {
            Relation::Alpha => from.alpha_eq(&to),
            _ => self.beta_steps(from, &to, 1, budget)?.is_some(),
        };
        let words = format!(
            "{} doesn't expand or fold definitions: that takes a =d> step of its own.",
            self.operator
        );
        Ok(is_right.then(|| Note::words(words)).into_iter().collect())
    }

    fn is_several_steps(&self, budget: &mut Budget) -> Notes {
        let any = Relation::AnySteps.forward();
        if !self.is(any, budget)? {
            let is_reversed = !self.is_single() && self.is(Relation::AnySteps.backward(), budget)?;
            let words =
                format!("This goes the other way: write {}.", self.as_written(Relation::AnySteps.backward()));
            return Ok(is_reversed.then(|| Note::words(words)).into_iter().collect());
        }
        let any = self.as_written(any);
        if let Some(order) = self.operator.relation.strategy().filter(|_| !self.is_single()) {
            return Ok(vec![Note::words(format!("{any} reaches this term, but {order} order doesn't."))]);
        }
        let [from, to] = [self.checker.expanded(self.from, budget)?, self.checker.expanded(self.to, budget)?];
        let steps =
            budget.attempt(GUESS_WORK / 2, |budget| self.beta_steps(from, &to, COUNTS.len() + 1, budget))?;
        Ok(vec![Note::words(match steps.flatten() {
            Some(1) => match self.operator.relation.strategy() {
                Some(order) => format!("This is one β-step, but not the one that {order} order takes."),
                None => {
                    format!("This takes a β-step, which {} doesn't. Write that, or use {any}.", self.operator)
                }
            },
            Some(steps) => format!("This is {} β-steps: write each, or use {any}.", COUNTS[steps - 2]),
            None => format!("This takes several steps: write each, or use {any}."),
        })])
    }

    fn meets(&self, budget: &mut Budget) -> Notes {
        let words = "No steps lead from the one term to the other, but both reduce to a third. Write =*> to that, and then <*=.";
        let meet = !self.is(Relation::AnySteps.forward(), budget)?
            && have_common_reduct([self.from, self.to], &self.checker.scope, GUESS_WORK / 16, budget)?;
        Ok(meet.then(|| Note::words(words)).into_iter().collect())
    }

    /// The fewest β-steps from one term to the other, if they are at most `most`.
    fn beta_steps(
        &self,
        from: Term,
        to: &Term,
        most: usize,
        budget: &mut Budget,
    ) -> Result<Option<usize>, Halt> {
        let mut terms = vec![from];
        for steps in 1..=most {
            for term in std::mem::take(&mut terms) {
                for redex in self.checker.redexes(Relation::Beta, &term, budget)? {
                    let reduct = contract(redex, budget)?.term;
                    if reduct.alpha_eq(to) {
                        return Ok(Some(steps));
                    }
                    terms.push(reduct);
                }
            }
        }
        Ok(None)
    }

    /// What such a step does give, and where the written term departs from the nearest of those.
    fn alternatives(&self, budget: &mut Budget) -> Notes {
        let Operator { relation, form, .. } = self.operator;
        let target = self.checker.as_compared(self.operator, self.to, budget)?;
        let names =
            if form.is_none() && relation != Relation::Alpha { Names::Matter } else { Names::DontMatter };
        match relation {
            Relation::Alpha => Ok(self.departure("the term before", self.from, &target, names)),
            Relation::Definition => {
                let from = self.checker.expanded(self.from, budget)?;
                Ok(self.departure("the term before", &from, &target, names))
            }
            _ if self.is_single() => self.single_steps(&target, names, budget),
            _ => self.normal_forms(&target, budget),
        }
    }

    fn single_steps(&self, target: &Term, names: Names, budget: &mut Budget) -> Notes {
        let operator = self.operator.relation.forward();
        let (blocked, reducts): (Vec<_>, Vec<_>) = self
            .reducts(budget)?
            .into_iter()
            .partition(|reduct| self.checker.is_exact() && reduct.captures());
        let subject = if self.operator.is_backward { "this step's own term" } else { "the term before" };
        let terms =
            reducts.iter().map(|reduct| self.checker.as_compared(self.operator, &reduct.term, budget));
        let terms = terms.collect::<Result<Vec<Term>, Halt>>()?;
        let Some(nearest) = terms.iter().rev().max_by_key(|term| likeness(term, target)) else {
            let kind = if operator.relation == Relation::Eta { "η" } else { "β" };
            let words = format!("There is no {kind}-redex in {subject}, as it is written.");
            return Ok(blocked.is_empty().then(|| Note::words(words)).into_iter().collect());
        };
        let mut notes = self.departure("the nearest right one", nearest, target, names);
        let more = if reducts.len() > MOST_LISTED { ", among others" } else { "" };
        notes.push(Note::words(format!("From {subject}, one {operator} step reaches{more}:")));
        notes.extend(
            reducts.into_iter().take(MOST_LISTED).map(|reduct| Note::Term { label: "", term: reduct.term }),
        );
        Ok(notes)
    }

    fn normal_forms(&self, target: &Term, budget: &mut Budget) -> Notes {
        let scope = self.checker.scope.clone();
        let own = budget.attempt(GUESS_WORK / 2, |budget| normal_form_if_any(self.from, &scope, budget))?;
        let own = match own {
            Some(Some(own)) => own,
            Some(None) if !target.has(Facts::BETA) => {
                return Ok(vec![Note::words(
                    "The term that is reduced has no normal form: it comes back to itself.",
                )]);
            }
            _ => return self.meets(budget),
        };
        let own = own.to_term(budget)?;
        if !target.has(Facts::BETA) {
            return Ok(self.departure("the normal form", &own, target, Names::DontMatter));
        }
        let other =
            normal_form_if_any(target, &scope, budget)?.map(|form| form.to_term(budget)).transpose()?;
        Ok(match other {
            None => vec![Note::words("One of the terms has a normal form, and the other has none.")],
            Some(other) if other.alpha_eq(&own) && !self.is(Relation::AnySteps.forward(), budget)? => vec![
                Note::words("Both terms have this normal form, but no steps lead from the one to the other."),
                Note::Term { label: "", term: own },
            ],
            Some(other) if other.alpha_eq(&own) => Vec::new(),
            Some(other) => {
                let [first, second] = first_difference(&own, &other, Names::DontMatter);
                vec![
                    Note::words("The terms have different normal forms."),
                    Note::Marked { label: "from", place: first },
                    Note::Marked { label: "to", place: second },
                ]
            }
        })
    }

    fn departure(&self, what: &str, right: &Term, written: &Term, names: Names) -> Vec<Note> {
        if agreement(right, written, names) == written.size() as usize {
            return Vec::new();
        }
        let opening = if written == self.to { "The" } else { "With its definitions expanded, the" };
        let [right, written] = first_difference(right, written, names);
        vec![
            Note::words(format!("{opening} term first differs from {what} here:")),
            Note::Marked { label: "written", place: written },
            Note::Marked { label: "right", place: right },
        ]
    }
}

/// How alike two terms are: the nodes that agree at the start and at the end, whatever they are called.
fn likeness(term: &Term, target: &Term) -> (usize, usize) {
    let shape = |term: &Term| -> Vec<usize> {
        let nodes = term.labels().take(2 * target.size() as usize);
        nodes.map(|label| label.arity()).collect()
    };
    let (own, other) = (shape(term), shape(target));
    let start = own.iter().zip(&other).take_while(|(a, b)| a == b).count();
    let end = own[start..].iter().rev().zip(other[start..].iter().rev()).take_while(|(a, b)| a == b).count();
    (start + end, agreement(term, target, Names::Matter))
}
