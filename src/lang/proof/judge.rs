//! Whether a step is right.

use std::iter;
use std::time::Duration;

use super::operator::Relation;
use super::unfold::is_same_unfolded;
use super::{Claim, Operator, Step, reach};
use crate::calculus::Scope;
use crate::calculus::convert::eta;
use crate::calculus::expand::expand;
use crate::calculus::rename::capturer;
use crate::calculus::substitute::substitute_sparingly;
use crate::calculus::{Budget, Definitions, Halt};
use crate::machine::normalises_to;
use crate::machine::{Equality, compare};
use crate::term::{Direction, Facts, NameMap, Term, Zipper};

/// How long a step may take, unless the user says otherwise.
pub const STEP_TIME: Duration = Duration::from_secs(10);

/// Judges steps under a file's definitions.
#[derive(Default)]
pub struct Checker {
    pub(super) scope: Scope,
    rigour: Rigour,
}

#[derive(Default)]
enum Rigour {
    /// Elsa's: renaming is a step of its own. This has each name's body, with no defined name left in it.
    Exact(NameMap<Term>),
    /// A workbook's: terms are compared up to α, and may have holes and recursive names.
    #[default]
    UpToAlpha,
}

/// One way to take a step: its redex in focus, and the whole term that comes of it.
pub struct Reduct {
    pub redex: Zipper,
    pub term: Term,
}

impl Reduct {
    /// Whether a binder had to be renamed, which no β-step of Elsa's may do.
    pub fn captures(&self) -> bool {
        capturer(self.redex.focus()).is_some()
    }
}

impl Checker {
    pub fn new(definitions: &Definitions, budget: &mut Budget) -> Result<Self, Halt> {
        let mut meanings = NameMap::default();
        for definition in definitions.iter() {
            meanings.insert(definition.name, expand_closed(&definition.body, &meanings, budget)?);
        }
        Ok(Self { scope: definitions.all(), rigour: Rigour::Exact(meanings) })
    }

    pub fn for_workbook(scope: Scope) -> Self {
        Self { scope, rigour: Rigour::UpToAlpha }
    }

    pub(super) fn is_exact(&self) -> bool {
        matches!(self.rigour, Rigour::Exact(_))
    }

    /// The result may be too large to walk.
    pub fn expand(&self, term: &Term, budget: &mut Budget) -> Result<Term, Halt> {
        match &self.rigour {
            Rigour::Exact(meanings) => expand_closed(term, meanings, budget),
            Rigour::UpToAlpha => expand(term, &self.scope, budget),
        }
    }

    pub(super) fn expanded(&self, term: &Term, budget: &mut Budget) -> Result<Term, Halt> {
        let expanded = self.expand(term, budget)?;
        budget.admit_term(&expanded).map(|()| expanded)
    }

    pub fn is_normal(&self, term: &Term, budget: &mut Budget) -> Result<bool, Halt> {
        Ok(!self.expand(term, budget)?.has(Facts::BETA | Facts::HOLE))
    }

    /// Whether a proof may end in this term.
    pub fn is_finished(&self, claim: Claim, last: &Term, budget: &mut Budget) -> Result<bool, Halt> {
        match claim {
            Claim::Eval => self.is_normal(last, budget),
            Claim::Conf => Ok(!last.has(Facts::HOLE)),
        }
    }

    pub fn holds(
        &self,
        from: &Term,
        operator: Operator,
        to: &Term,
        budget: &mut Budget,
    ) -> Result<bool, Halt> {
        let excluded = operator.form.map_or(Facts::empty(), |form| form.excluded());
        let is_excluded = match self.is_exact() {
            true => from.has(Facts::HOLE) || self.expand(to, budget)?.has(excluded | Facts::HOLE),
            false => operator.form.is_some() && self.expand(to, budget)?.has(excluded),
        };
        if is_excluded {
            return Ok(false);
        }
        if operator.is_backward {
            self.relates(to, operator, from, budget)
        } else {
            self.relates(from, operator, to, budget)
        }
    }

    pub fn all_hold(&self, start: &Term, steps: &[Step], budget: &mut Budget) -> Result<bool, Halt> {
        for (from, step) in [start].into_iter().chain(steps.iter().map(|step| &step.term)).zip(steps) {
            if !self.holds(from, step.operator, &step.term, budget)? {
                return Ok(false);
            }
        }
        Ok(true)
    }

    /// The relation alone, from left to right.
    pub(super) fn relates(
        &self,
        from: &Term,
        operator: Operator,
        to: &Term,
        budget: &mut Budget,
    ) -> Result<bool, Halt> {
        let relation = operator.relation;
        if relation == Relation::Alpha {
            return Ok(from.alpha_eq(to));
        }
        if relation == Relation::Definition && !self.is_exact() {
            return is_same_unfolded([from, to], &self.scope, budget);
        }
        let target = self.as_compared(operator, to, budget)?;
        match relation {
            Relation::NormalForm => {
                Ok(!target.has(Facts::BETA) && normalises_to(from, &self.scope, &target, budget)?)
            }
            Relation::AnySteps | Relation::NormalSteps | Relation::ApplicativeSteps => {
                let source = self.expanded(from, budget)?;
                // The search for a way knows no recursion, so there it is enough that the terms are β-equal.
                if !self.is_exact() && source.free_names().into_iter().any(|name| self.scope.defines(name)) {
                    return self.are_beta_equal(from, to, budget);
                }
                reach::reaches(&source, relation.strategy(), &target, budget)
            }
            Relation::Definition => self.is_same(operator, &self.expanded(from, budget)?, &target, budget),
            _ => {
                for redex in self.redexes(relation, from, budget)? {
                    let reduct = contract(redex, budget)?;
                    if self.is_same(operator, &reduct.term, &target, budget)?
                        && !(self.is_exact() && reduct.captures())
                    {
                        return Ok(true);
                    }
                }
                Ok(false)
            }
        }
    }

    fn are_beta_equal(&self, from: &Term, to: &Term, budget: &mut Budget) -> Result<bool, Halt> {
        Ok(matches!(
            compare(from, to, &self.scope, budget)?,
            Equality::Alpha | Equality::Definitions | Equality::Beta
        ))
    }

    /// Only a plain `=a>` or `=b>` takes defined names as they stand.
    pub(super) fn as_compared(
        &self,
        operator: Operator,
        term: &Term,
        budget: &mut Budget,
    ) -> Result<Term, Halt> {
        match (operator.relation, operator.form) {
            (Relation::Alpha, _) | (Relation::Beta, None) => Ok(term.clone()),
            _ => self.expanded(term, budget),
        }
    }

    /// A single step must give the very names that were written, unless it has a check.
    fn is_same(
        &self,
        operator: Operator,
        term: &Term,
        target: &Term,
        budget: &mut Budget,
    ) -> Result<bool, Halt> {
        match (self.is_exact(), operator.relation, operator.form) {
            (true, _, None) => return Ok(term == target),
            (false, Relation::Beta, None) => return Ok(term.alpha_eq(target)),
            (false, ..) => return is_same_unfolded([term, target], &self.scope, budget),
            (true, _, Some(_)) => {}
        }
        let term = self.expand(term, budget)?;
        budget.spend(if term.size() == target.size() { term.size().into() } else { 1 })?;
        Ok(term.alpha_eq(target))
    }

    /// The redexes that one step of this kind may contract, in reading order.
    pub fn redexes(
        &self,
        relation: Relation,
        from: &Term,
        budget: &mut Budget,
    ) -> Result<impl Iterator<Item = Zipper> + use<>, Halt> {
        let from = if relation == Relation::Beta { from.clone() } else { self.expanded(from, budget)? };
        let is_eta = relation == Relation::Eta;
        let promising = move |term: &Term| term.has(if is_eta { Facts::ETA } else { Facts::BETA });
        let wanted = move |term: &Term| if is_eta { term.has(Facts::IS_ETA) } else { term.is_beta_redex() };
        let first = match relation.strategy() {
            Some(strategy) => strategy.find_redex(&from),
            None => Zipper::find_in(from, Direction::Forward, &promising, &wanted),
        };
        Ok(iter::successors(first, move |redex| {
            redex.find_next(Direction::Forward, &promising, &wanted).filter(|_| relation.strategy().is_none())
        }))
    }
}

/// The meanings are closed, so no binder is renamed.
fn expand_closed(term: &Term, meanings: &NameMap<Term>, budget: &mut Budget) -> Result<Term, Halt> {
    let mut used = term.free_names().into_iter().filter_map(|name| Some((name, meanings.get(&name)?)));
    used.try_fold(term.clone(), |term, (name, meaning)| substitute_sparingly(&term, meaning, name, budget))
}

/// Contracts a β- or η-redex. It renames only a binder that would capture.
pub fn contract(redex: Zipper, budget: &mut Budget) -> Result<Reduct, Halt> {
    let result = match redex.focus().as_beta_redex() {
        Some((param, body, argument)) => substitute_sparingly(body, argument, param, budget)?,
        None => eta(redex.focus()).unwrap_or_else(|_| redex.focus().clone()),
    };
    budget.spend(redex.depth().into())?;
    Ok(Reduct { term: redex.replaced(result).root(), redex })
}
