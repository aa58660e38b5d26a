//! The three buttons that every module has: one equation at the focus, the next rewrite, and all of them.

use std::sync::Arc;

use super::Module;
use crate::calculus::{Budget, Failure, Limits, NotApplicable, Scope};
use crate::lang::{Applied, Call, Context, Function, Pace, Rules};
use crate::machine::Normalised;
use crate::spec::{Engine, Firing, Unknown};
use crate::term::{Name, Zipper};

/// A button is lit if this much work doesn't show that it would do nothing.
pub const LIGHTING_WORK: u64 = 4_000;
/// More equations than this for one term are not offered.
const MOST_CHOICES: usize = 50;

#[derive(Clone, Copy)]
pub enum Reach {
    /// The equation at this position among those that apply to the focus itself.
    Equation(usize),
    Step,
    Reduce,
}

pub struct Rewriting {
    pub module: Arc<Module>,
    pub reach: Reach,
}

pub fn stuck(sentence: &str) -> Failure {
    NotApplicable::Stuck(Name::new(sentence)).into()
}

impl From<Unknown> for Failure {
    fn from(unknown: Unknown) -> Self {
        match unknown {
            Unknown::Node => {
                stuck("The module doesn't have all of this term's syntax. Edit the term, or the module.")
            }
            Unknown::Halted(halt) => halt.into(),
        }
    }
}

/// Whether a button should be lit, given whether it would do something.
pub fn is_lit(would_apply: impl FnOnce(&mut Budget) -> Result<bool, Unknown>) -> bool {
    let answer = Budget::new(Limits::default()).attempt(LIGHTING_WORK, |budget| match would_apply(budget) {
        Err(Unknown::Halted(halt)) => Err(halt),
        answer => Ok(answer == Ok(true)),
    });
    answer != Ok(Some(false))
}

impl Engine {
    /// The equations that apply to the text in focus, each with the node that it rewrites.
    pub fn choices(&self, focus: &Zipper, budget: &mut Budget) -> Result<Vec<(Zipper, Firing<'_>)>, Unknown> {
        let (mut node, mut choices) = (focus.clone().innermost(), Vec::new());
        loop {
            choices.extend(
                self.firings(node.focus(), MOST_CHOICES, budget)?
                    .into_iter()
                    .map(|firing| (node.clone(), firing)),
            );
            if node.depth() == focus.depth() {
                return Ok(choices);
            }
            node.up();
        }
    }
}

impl Reach {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "step" | "advance" => Self::Step,
            "reduce" => Self::Reduce,
            "equation" => Self::Equation(0),
            _ => Self::Equation(name.strip_prefix("equation-")?.parse::<usize>().ok()?.checked_sub(1)?),
        })
    }

    /// The first rewrite that it makes.
    pub fn first<'a>(
        self,
        engine: &'a Engine,
        focus: &Zipper,
        budget: &mut Budget,
    ) -> Result<Option<(Zipper, Firing<'a>)>, Unknown> {
        match self {
            Self::Equation(position) => Ok(engine.choices(focus, budget)?.into_iter().nth(position)),
            Self::Step | Self::Reduce => engine.next_rewrite(focus, budget),
        }
    }
}

impl Rewriting {
    fn refusal(&self, focus: &Zipper) -> Failure {
        match self.reach {
            _ if focus.focus().size() < 1 << 16 && !self.module.engine.vocabulary.covers(focus.focus()) => {
                Unknown::Node.into()
            }
            Reach::Equation(_) => stuck("No equation applies to the focus itself."),
            Reach::Step | Reach::Reduce => stuck("No equation applies anywhere in the focus."),
        }
    }
}

impl Function for Rewriting {
    fn applies(&self, context: &Context, _: &Scope) -> bool {
        is_lit(|budget| Ok(self.reach.first(&self.module.engine, &context.zipper, budget)?.is_some()))
    }

    fn apply(&self, Call { terms, pace, budget, .. }: Call<'_, '_>) -> Result<Applied, Failure> {
        let (focus, engine, steps_before) = (&terms[0], &self.module.engine, budget.steps());
        let (result, rules, redex) = match self.reach {
            Reach::Reduce if !focus.focus().is_hole() => {
                let result = engine.normal_form(focus.focus(), focus.slot().as_ref(), budget)?;
                budget.spend(result.size().into())?;
                if result == *focus.focus() {
                    return Err(self.refusal(focus));
                }
                (
                    focus.replaced(result),
                    Rules::by_equations("rewrite", None, budget.steps() - steps_before),
                    None,
                )
            }
            reach => {
                let (mut redex, firing) =
                    reach.first(engine, focus, budget)?.ok_or_else(|| self.refusal(focus))?;
                let (place, tag) = (redex.extent(), format!("[{}]", firing.equation.tag));
                redex.replace(firing.reduct);
                redex.up_to(focus.depth());
                budget.count_steps(1)?;
                (redex, Rules::by_equations(&tag, Some(self.module.hash_of(firing.equation)), 1), Some(place))
            }
        };
        budget.admit_result(&result)?;
        if let Pace::Stepwise(observe) = pace {
            observe(&result)?;
        }
        Ok(Applied { result: Normalised::Stepped(result), rules, redex })
    }
}
