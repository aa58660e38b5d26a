//! What a numeral system is like: its numerals, the cost of its operations, and whether it keeps the laws.

use super::laws::{Counterexample, Side, Value, Verdict, test};
use super::{Operation, System};
use crate::calculus::{Budget, Halt, Strategy};
use crate::machine::{Reduction, normal_form, without_eta};
use crate::term::{Name, Term, Zipper};

/// The laws are tested up to here, and costs counted up to half of it.
pub const MOST_TESTED: u64 = 20;
pub const MOST_COUNTED: u64 = MOST_TESTED / 2;
/// A system whose numerals don't get this far is tested this far all the same.
const LEAST_TESTED: u64 = 2;
/// The work that goes into counting one operation's steps on one number.
const COUNTING_WORK: u64 = 1_000_000;

pub struct Survey {
    pub system: System,
    /// The normal forms from 0 on, as far as they are tested.
    pub numerals: Vec<Term>,
    /// Normal order's steps for each n, as far as they were counted. `None` if the operation is missing.
    pub costs: Vec<(Operation, Option<Vec<u64>>)>,
    pub findings: Vec<Finding>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Law {
    Normal,
    Distinct,
    Of(Operation),
}

pub struct Finding {
    pub law: Law,
    /// `None` if its operation is missing.
    pub verdict: Option<Verdict>,
}

impl Law {
    pub fn statement(self) -> &'static str {
        match self {
            Self::Normal | Self::Of(Operation::Succ) => "numerals have normal forms",
            Self::Distinct => "numerals are distinct",
            Self::Of(Operation::Pred) => "pred (succ n) = n",
            Self::Of(Operation::IsZero) => "is-zero n tells 0 from the rest",
            Self::Of(Operation::Add) => "add m n = m + n",
            Self::Of(Operation::Mul) => "mul m n = m × n",
        }
    }
}

/// Normal forms from 0 on. Each comes from the one before.
struct Numerals<'a> {
    system: &'a System,
    known: Vec<Term>,
    /// The outcome for the first numeral that is not known, once that has been tried.
    next: Option<Value>,
}

impl Numerals<'_> {
    fn reaches(&mut self, number: u64, budget: &Budget) -> Result<bool, Halt> {
        while self.next.is_none() && self.known.len() as u64 <= number {
            let next = self.known.last().map_or_else(
                || self.system.numeral(0),
                |last| self.system.call(Operation::Succ, [last.clone()]),
            );
            match Side::of(next, &self.system.scope, budget)?.value {
                Value::Normal(numeral) => self.known.push(numeral),
                other => self.next = Some(other),
            }
        }
        Ok(number < self.known.len() as u64)
    }
}

impl Survey {
    pub fn of(system: System, budget: &mut Budget) -> Result<Self, Halt> {
        let mut numerals = Numerals { system: &system, known: Vec::new(), next: None };
        numerals.reaches(MOST_TESTED, budget)?;
        let first = numerals.known.clone();
        let mut findings = vec![
            Finding { law: Law::Normal, verdict: Some(have_normal_forms(&numerals)) },
            Finding { law: Law::Distinct, verdict: Some(are_distinct(&system, &first, budget)?) },
        ];
        let mut costs = Vec::new();
        for operation in Operation::ALL {
            let is_there = system.has(operation);
            costs.push((
                operation,
                is_there.then(|| count_steps(&system, operation, &first, budget)).transpose()?,
            ));
            if operation != Operation::Succ {
                let verdict = is_there.then(|| is_right(operation, &mut numerals, budget)).transpose()?;
                findings.push(Finding { law: Law::Of(operation), verdict });
            }
        }
        Ok(Self { system, numerals: first, costs, findings })
    }

    pub fn counterexamples(&self) -> impl Iterator<Item = &Counterexample> {
        self.findings.iter().filter_map(|finding| finding.verdict.as_ref()?.counterexample())
    }

    /// The largest n that was tested.
    pub fn reach(&self) -> u64 {
        reach(&self.numerals)
    }
}

fn reach(numerals: &[Term]) -> u64 {
    (numerals.len() as u64).saturating_sub(1).clamp(LEAST_TESTED, MOST_TESTED)
}

fn have_normal_forms(Numerals { system, known, next }: &Numerals<'_>) -> Verdict {
    let count = known.len() as u64;
    let case = vec![(Name::new("n"), count)];
    match next {
        Some(Value::Endless) => Verdict::Fails(Counterexample {
            case,
            sides: vec![Side { term: system.numeral(count), value: Value::Endless }],
        }),
        Some(Value::Unknown(halt)) => Verdict::Undecided { case, limit: Some(*halt) },
        Some(Value::Large) if count <= LEAST_TESTED => {
            Verdict::Undecided { case, limit: Some(Halt::OutOfMemory) }
        }
        _ => Verdict::Holds { cases: count, needs_eta: false },
    }
}

/// Numerals that are equal by η can't be told apart by any term.
fn are_distinct(system: &System, numerals: &[Term], budget: &mut Budget) -> Result<Verdict, Halt> {
    let [m, n] = ["m", "n"].map(Name::new);
    let mut seen: Vec<Term> = Vec::new();
    for (later, numeral) in (0..).zip(numerals) {
        let budget = &mut budget.renewed();
        let shortest = without_eta(&normal_form(numeral, &Default::default(), budget)?, budget)?;
        if let Some(earlier) = seen.iter().position(|other| other.alpha_eq(&shortest)) {
            let side = |number: usize| Side {
                term: system.numeral(number),
                value: Value::Normal(numerals[number].clone()),
            };
            let case = vec![(m, earlier as u64), (n, later as u64)];
            return Ok(Verdict::Fails(Counterexample { case, sides: vec![side(earlier), side(later)] }));
        }
        seen.push(shortest);
    }
    Ok(match seen.len() as u64 {
        count @ ..=LEAST_TESTED => Verdict::Undecided { case: vec![(n, count)], limit: None },
        cases => Verdict::Holds { cases, needs_eta: false },
    })
}

fn is_right(operation: Operation, numerals: &mut Numerals<'_>, budget: &mut Budget) -> Result<Verdict, Halt> {
    let (system, reach) = (numerals.system, reach(&numerals.known));
    let names = ["m", "n"].map(Name::new);
    let ranges: Vec<_> = names[2 - operation.arity()..].iter().map(|&name| (name, 0..=reach)).collect();
    let [x, y] = ["x", "y"].map(Name::new);
    test(&ranges, &system.scope, budget, |numbers, budget| {
        let call = |arguments: &[u64]| {
            system.call(operation, arguments.iter().map(|&number| system.numeral(number)))
        };
        let result = match (operation, numbers) {
            (Operation::Add, [m, n]) => m + n,
            (Operation::Mul, [m, n]) => m * n,
            (Operation::Pred, &[n]) => return Ok(Some([call(&[n + 1]), system.numeral(n)])),
            _ => {
                let truth =
                    Term::lambda(x, Term::lambda(y, Term::variable(if numbers == [0] { x } else { y })));
                return Ok(Some([call(numbers), truth]));
            }
        };
        Ok((result <= reach || numerals.reaches(result, budget)?)
            .then(|| [call(numbers), system.numeral(result)]))
    })
}

/// The arguments are in normal form, so that only the operation's own steps count.
fn count_steps(
    system: &System,
    operation: Operation,
    numerals: &[Term],
    budget: &Budget,
) -> Result<Vec<u64>, Halt> {
    let mut counts = Vec::new();
    for numeral in numerals.iter().take(MOST_COUNTED as usize + 1) {
        let site = Zipper::new(system.call(operation, vec![numeral.clone(); operation.arity()]));
        let reduction = Reduction { site: &site, scope: &system.scope, strategy: Strategy::NORMAL };
        let mut budget = budget.renewed();
        match budget.attempt(COUNTING_WORK, |budget| reduction.by_steps(&mut |_, _| Ok(()), budget)) {
            Ok(Some(_)) => counts.push(budget.steps()),
            Err(Halt::Stopped) => return Err(Halt::Stopped),
            _ => break,
        }
    }
    Ok(counts)
}
