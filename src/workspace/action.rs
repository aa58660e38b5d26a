//! What a button does: the calculus's functions, composed as in the paper's Figure 12.

use super::step::{Rule, Rules};
use crate::calculus::convert::{alpha, beta, eta_expand, noted_eta};
use crate::calculus::delta::delta;
use crate::calculus::expand::{Unfoldings, expand_focus, may_expand};
use crate::calculus::fold::fold;
use crate::calculus::reduce::Stepper;
use crate::calculus::{Budget, Failure, Halt, NotApplicable, Scope, Strategy};
use crate::machine::{Normalised, Reduction};
use crate::term::{Extent, Facts, Zipper};

/// Functions in the order in which they are applied: the innermost first.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action(pub Vec<Function>);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Function {
    Alpha,
    Beta,
    Eta,
    Delta,
    EtaExpand,
    /// The strategy's next step, where replacing a name by its definition is one too.
    Advance,
    /// With no strategy of their own, these two follow the pane's.
    Step(Option<Strategy>),
    Reduce(Option<Strategy>),
    Expand(Using),
    Fold(Using),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Using {
    /// `definitions`
    All,
    /// `definitions.focus`
    Focused,
}

/// A focus, with all that an action can know about it.
#[derive(Clone)]
pub struct Site {
    pub zipper: Zipper,
    pub definitions: Scope,
    pub focused_definitions: Scope,
    pub strategy: Strategy,
}

impl Site {
    /// With all the definitions in force.
    pub fn new(zipper: Zipper, definitions: Scope, strategy: Strategy) -> Self {
        Self { zipper, focused_definitions: definitions.clone(), definitions, strategy }
    }

    pub fn scope(&self, using: Using) -> &Scope {
        match using {
            Using::All => &self.definitions,
            Using::Focused => &self.focused_definitions,
        }
    }
}

/// How much of a reduction is wanted.
pub enum Pace<'a> {
    /// Only its result.
    Fastest,
    /// Each term on the way, with the step's result in focus.
    Stepwise(&'a mut dyn FnMut(&Zipper) -> Result<(), Halt>),
}

pub struct Applied {
    pub result: Normalised,
    pub rules: Rules,
    /// Where the redex was, if the whole action was one contraction.
    pub redex: Option<Extent>,
}

impl Action {
    /// Expand, then reduce.
    pub fn evaluate() -> Self {
        Self(vec![Function::Expand(Using::All), Function::Reduce(None)])
    }

    /// Whether it would do something. This never walks the term.
    pub fn applies(&self, site: &Site) -> bool {
        let focus = site.zipper.focus();
        self.0.iter().any(|function| match *function {
            Function::Alpha => focus.as_lambda().is_some_and(|(param, body)| body.may_have_free(param)),
            Function::Beta => focus.is_beta_redex(),
            Function::Eta => focus.has(Facts::IS_ETA),
            Function::Delta => focus.has(Facts::IS_DELTA),
            Function::Advance => site.strategy.can_step(focus) || may_expand(&site.zipper, &site.definitions),
            Function::EtaExpand => true,
            Function::Step(own) | Function::Reduce(own) => own.unwrap_or(site.strategy).can_step(focus),
            Function::Expand(using) => may_expand(&site.zipper, site.scope(using)),
            Function::Fold(using) => !site.scope(using).is_empty(),
        })
    }

    /// A function that doesn't apply leaves the term as it is, and the action fails only if none applies.
    pub fn apply(&self, site: &Site, pace: &mut Pace<'_>, budget: &mut Budget) -> Result<Applied, Failure> {
        let mut applied = Applied {
            result: Normalised::Stepped(site.zipper.clone()),
            rules: Rules::default(),
            redex: None,
        };
        let mut refusal = NotApplicable::Finished;
        let (mut rest, no_definitions) = (&self.0[..], Scope::default());
        while let [function, later @ ..] = rest {
            let zipper = applied.result.into_zipper(budget)?;
            let mut stage = Stage { site, zipper: &zipper, pace, budget };
            rest = later;
            let outcome = match (*function, later) {
                // Together, so that `letrec` names unfold as often as the reduction needs.
                (Function::Expand(using), [Function::Reduce(own), later @ ..]) => {
                    rest = later;
                    stage.reduce(site.scope(using), *own)
                }
                (Function::Reduce(own), _) => stage.reduce(&no_definitions, own),
                (single, _) => stage.take_one_step(single),
            };
            applied = match outcome {
                Ok(next) => Applied {
                    redex: next.redex.filter(|_| applied.rules.is_empty()),
                    rules: applied.rules.then(next.rules),
                    result: next.result,
                },
                Err(Failure::NotApplicable(reason)) => {
                    refusal = reason;
                    Applied { result: Normalised::Stepped(zipper), ..applied }
                }
                Err(halted) => return Err(halted),
            };
        }
        if applied.rules.is_empty() { Err(refusal.into()) } else { Ok(applied) }
    }
}

/// One function of an action, about to be applied to `zipper`.
struct Stage<'a, 'p> {
    site: &'a Site,
    zipper: &'a Zipper,
    pace: &'a mut Pace<'p>,
    budget: &'a mut Budget,
}

impl Stage<'_, '_> {
    fn take_one_step(&mut self, function: Function) -> Result<Applied, Failure> {
        let Self { site, zipper, .. } = *self;
        let (focus, here, budget) = (zipper.focus(), Some(zipper.extent()), &mut *self.budget);
        let (rule, result, redex) = match function {
            Function::Alpha => (Rule::Alpha, zipper.replaced(alpha(focus, budget)?), None),
            Function::Beta => (Rule::Beta, zipper.replaced(beta(focus, budget)?), here),
            Function::Eta => (Rule::Eta, zipper.replaced(noted_eta(focus, budget)?), here),
            Function::Delta => (Rule::Delta, zipper.replaced(delta(focus, budget)?), here),
            Function::EtaExpand => (Rule::Eta, zipper.replaced(eta_expand(focus)), None),
            Function::Expand(using) => {
                (Rule::Definition, expand_focus(zipper, site.scope(using), budget)?, None)
            }
            Function::Fold(using) => {
                let folded =
                    budget.unnoted(|budget| fold(zipper, site.scope(using), &site.definitions, budget))?;
                (Rule::Definition, folded, None)
            }
            Function::Step(own) | Function::Reduce(own) => {
                take_step(Stepper::new(zipper.clone(), own.unwrap_or(site.strategy)), budget)?
            }
            Function::Advance => {
                let mut marked = zipper.clone();
                let unfoldings = Unfoldings::mark_all(&mut marked, &site.definitions, budget)?;
                take_step(Stepper::unfolding(marked, site.strategy, unfoldings), budget)?
            }
        };
        if rule != Rule::Definition && !matches!(function, Function::Step(_) | Function::Advance) {
            budget.count_steps(1)?;
        }
        budget.admit_result(&result)?;
        if let Pace::Stepwise(observe) = self.pace {
            observe(&result)?;
        }
        Ok(Applied { result: Normalised::Stepped(result), rules: Rules::one(rule), redex })
    }

    fn reduce(&mut self, scope: &Scope, own: Option<Strategy>) -> Result<Applied, Failure> {
        let (strategy, steps_before) = (own.unwrap_or(self.site.strategy), self.budget.steps());
        let reduction = Reduction { site: self.zipper, scope, strategy };
        let result = match self.pace {
            Pace::Fastest => reduction.fastest(self.budget)?,
            Pace::Stepwise(observe) => {
                Normalised::Stepped(reduction.by_steps(&mut |_, zipper| observe(zipper), self.budget)?)
            }
        };
        if matches!(&result, Normalised::Stepped(zipper) if zipper.focus().is(self.zipper.focus())) {
            return Err(NotApplicable::Finished.into());
        }
        if let Normalised::Stepped(zipper) | Normalised::Shared(zipper) = &result {
            self.budget.admit_result(zipper)?;
        }
        let mut rules = Rules::default();
        rules.add_if(Rule::Definition, may_expand(self.zipper, scope));
        rules.steps = self.budget.steps() - steps_before;
        rules.shared = !matches!(result, Normalised::Stepped(_));
        rules.add_if(Rule::Beta, rules.steps > 0);
        rules.add_if(Rule::Delta, rules.steps > 0 && self.zipper.focus().has(Facts::CONSTANT));
        rules.add_if(Rule::Eta, rules.steps > 0 && strategy.eta);
        Ok(Applied { result, rules, redex: None })
    }
}

fn take_step(mut stepper: Stepper, budget: &mut Budget) -> Result<(Rule, Zipper, Option<Extent>), Failure> {
    let step = stepper.step(budget)?.ok_or(NotApplicable::Finished)?;
    Ok((step.contraction.into(), stepper.finish(budget)?, Some(step.redex)))
}
