//! The functions of the λ-calculus, by the names that actions call them.

use std::sync::{Arc, LazyLock};

use super::{Applied, Call, Context, Function, Pace, Parameter, Rule, Rules};
use crate::calculus::convert::{alpha, beta, eta_expand, noted_eta};
use crate::calculus::delta::delta;
use crate::calculus::expand::{Unfoldings, expand_focus, may_expand};
use crate::calculus::fold::fold;
use crate::calculus::reduce::Stepper;
use crate::calculus::{Budget, Failure, NotApplicable, Scope, Strategy};
use crate::machine::{Normalised, Reduction};
use crate::term::{Extent, Facts, Zipper};

#[derive(Clone, Copy)]
enum Calculus {
    Alpha,
    Beta,
    Eta,
    Delta,
    EtaExpand,
    /// The strategy's next step, where replacing a name by its definition is one too.
    Advance,
    Expand,
    Fold,
    /// With no strategy of their own, these two follow the pane's.
    Step(Option<Strategy>),
    Reduce(Option<Strategy>),
}

static FUNCTIONS: LazyLock<Vec<(String, Arc<dyn Function>)>> = LazyLock::new(|| {
    use Calculus::*;
    let plain = [
        ("alpha", Alpha),
        ("beta", Beta),
        ("eta", Eta),
        ("delta", Delta),
        ("eta-expand", EtaExpand),
        ("advance", Advance),
        ("expand", Expand),
        ("fold", Fold),
    ];
    let reductions = [None].into_iter().chain(Strategy::all().map(Some)).flat_map(|own| {
        let prefix = own.map_or_else(|| "lm".to_owned(), Strategy::name);
        [(format!("{prefix}-step"), Step(own)), (format!("{prefix}-red"), Reduce(own))]
    });
    let all = plain.into_iter().map(|(name, function)| (name.to_owned(), function)).chain(reductions);
    all.map(|(name, function)| (name, Arc::new(function) as Arc<dyn Function>)).collect()
});

pub fn function_names() -> impl Iterator<Item = &'static str> {
    FUNCTIONS.iter().map(|(name, _)| name.as_str())
}

pub(super) fn named(name: &str) -> Option<Arc<dyn Function>> {
    FUNCTIONS.iter().find(|(own, _)| own == name).map(|(_, function)| function.clone())
}

impl Function for Calculus {
    fn parameters(&self) -> &[Parameter] {
        match self {
            Self::Expand | Self::Fold => &[Parameter::Term, Parameter::Definitions],
            _ => &[Parameter::Term],
        }
    }

    fn applies(&self, context: &Context, definitions: &Scope) -> bool {
        let Context { zipper, strategy, .. } = context;
        let focus = zipper.focus();
        match *self {
            Self::Alpha => focus.as_lambda().is_some_and(|(param, body)| body.may_have_free(param)),
            Self::Beta => focus.is_beta_redex(),
            Self::Eta => focus.has(Facts::IS_ETA),
            Self::Delta => focus.has(Facts::IS_DELTA),
            Self::EtaExpand => true,
            Self::Advance => strategy.can_step(focus) || may_expand(zipper, &context.definitions),
            Self::Expand => may_expand(zipper, definitions),
            Self::Fold => !definitions.is_empty(),
            Self::Step(own) => own.unwrap_or(*strategy).can_step(focus),
            Self::Reduce(own) => own.unwrap_or(*strategy).can_step(focus) || may_expand(zipper, definitions),
        }
    }

    fn apply(&self, call: Call<'_, '_>) -> Result<Applied, Failure> {
        let Call { terms, definitions, context, pace, budget } = call;
        let zipper = &terms[0];
        let (focus, here) = (zipper.focus(), Some(zipper.extent()));
        let (rule, result, redex) = match *self {
            Self::Alpha => (Rule::Alpha, zipper.replaced(alpha(focus, budget)?), None),
            Self::Beta => (Rule::Beta, zipper.replaced(beta(focus, budget)?), here),
            Self::Eta => (Rule::Eta, zipper.replaced(noted_eta(focus, budget)?), here),
            Self::Delta => (Rule::Delta, zipper.replaced(delta(focus, budget)?), here),
            Self::EtaExpand => (Rule::Eta, zipper.replaced(eta_expand(focus)), None),
            Self::Expand => (Rule::Definition, expand_focus(zipper, definitions, budget)?, None),
            Self::Fold => {
                let folded =
                    budget.unnoted(|budget| fold(zipper, definitions, &context.definitions, budget))?;
                (Rule::Definition, folded, None)
            }
            Self::Advance => {
                let mut marked = zipper.clone();
                let unfoldings = Unfoldings::mark_all(&mut marked, &context.definitions, budget)?;
                take_step(Stepper::unfolding(marked, context.strategy, unfoldings), budget)?
            }
            Self::Step(own) => {
                take_step(Stepper::new(zipper.clone(), own.unwrap_or(context.strategy)), budget)?
            }
            Self::Reduce(own) => {
                let strategy = own.unwrap_or(context.strategy);
                return reduce(Reduction { site: zipper, scope: definitions, strategy }, pace, budget);
            }
        };
        // A stepper counts its own steps.
        if rule != Rule::Definition && !matches!(self, Self::Step(_) | Self::Advance) {
            budget.count_steps(1)?;
        }
        budget.admit_result(&result)?;
        if let Pace::Stepwise(observe) = pace {
            observe(&result)?;
        }
        Ok(Applied { result: Normalised::Stepped(result), rules: Rules::one(rule), redex })
    }

    /// A reduction takes Expand's definitions, so that `letrec` names unfold as often as it needs.
    fn fused_with(&self, inner: &str) -> Option<Arc<dyn Function>> {
        (matches!(self, Self::Reduce(_)) && inner == "expand").then(|| Arc::new(*self) as Arc<dyn Function>)
    }
}

fn take_step(mut stepper: Stepper, budget: &mut Budget) -> Result<(Rule, Zipper, Option<Extent>), Failure> {
    let step = stepper.step(budget)?.ok_or(NotApplicable::Finished)?;
    Ok((step.contraction.into(), stepper.finish(budget)?, Some(step.redex)))
}

fn reduce(reduction: Reduction<'_>, pace: &mut Pace<'_>, budget: &mut Budget) -> Result<Applied, Failure> {
    let (Reduction { site: start, scope, strategy }, steps_before) = (&reduction, budget.steps());
    let result = match pace {
        Pace::Fastest => reduction.fastest(budget)?,
        Pace::Stepwise(observe) => {
            Normalised::Stepped(reduction.by_steps(&mut |_, zipper| observe(zipper), budget)?)
        }
    };
    if matches!(&result, Normalised::Stepped(zipper) if zipper.focus().is(start.focus())) {
        return Err(NotApplicable::Finished.into());
    }
    if let Normalised::Stepped(zipper) | Normalised::Shared(zipper) = &result {
        budget.admit_result(zipper)?;
    }
    let mut rules = Rules::default();
    rules.add_if(Rule::Definition, may_expand(start, scope));
    rules.steps = budget.steps() - steps_before;
    rules.shared = !matches!(result, Normalised::Stepped(_));
    rules.add_if(Rule::Beta, rules.steps > 0);
    rules.add_if(Rule::Delta, rules.steps > 0 && start.focus().has(Facts::CONSTANT));
    rules.add_if(Rule::Eta, rules.steps > 0 && strategy.eta);
    Ok(Applied { result, rules, redex: None })
}
