//! What the Why view says of a module's equations.

use super::rewriting::Reach;
use crate::calculus::{Budget, Limits};
use crate::lang::{Action, Context, Language};
use crate::spec::Unknown;
use crate::spec::explain::{Explainer, Line, stuck_call};
use crate::term::Zipper;

/// What is explained within this much work is shown.
const WORK: u64 = 1_000_000;

#[derive(Default)]
pub struct Explanation {
    pub lines: Vec<Line>,
    pub has_closed_level: bool,
}

/// The rewrites of the last `press`, and then why the `focus` goes no further, if it doesn't.
/// `None` if no module has a part in that.
pub fn explain(
    press: Option<(&Action, &Context)>,
    focus: Option<&Zipper>,
    language: &dyn Language,
    levels: usize,
) -> Option<Explanation> {
    let bound =
        press.and_then(|(action, context)| Some((action.in_module()?.bound(language).ok()?, context)));
    let module = bound
        .as_ref()
        .map(|(bound, _)| &bound.module)
        .or(language.generated().map(|own| &own.loaded.module))?;
    let (engine, mut explainer) = (&module.engine, Explainer::new(&module.engine, &module.texts));
    let mut explain = |budget: &mut Budget| -> Result<(), Unknown> {
        let reach = press
            .and_then(|(action, context)| Some((Reach::named(action.sole_function()?)?, &context.zipper)));
        let last = match (&bound, reach) {
            (Some((bound, context)), _) => {
                let call = bound
                    .call(context, budget)
                    .map_err(|failure| failure.into_halt().map_or(Unknown::Node, Unknown::Halted))?;
                explainer.reduction(&call, 0, levels, budget)?;
                stuck_call(engine, &engine.normal_form(&call, None, budget)?).cloned()
            }
            (None, reach) => {
                match reach {
                    Some((Reach::Reduce, old)) => explainer.reduction(old.focus(), 0, levels, budget)?,
                    Some((reach, old)) => reach
                        .first(engine, old, budget)?
                        .iter()
                        .try_for_each(|(_, firing)| explainer.firing(firing, 0, levels, budget))?,
                    None => {}
                }
                let Some(focus) = focus.filter(|_| language.generated().is_some()) else { return Ok(()) };
                let own =
                    focus.focus().through_injections().find(|own| engine.candidates(own).next().is_some());
                let is_normal = engine.next_rewrite(focus, budget)?.is_none();
                stuck_call(engine, focus.focus()).or(own).filter(|_| is_normal).cloned()
            }
        };
        last.map_or(Ok(()), |call| explainer.refusals(&call, levels, budget))
    };
    let is_whole = Budget::new(Limits::default()).attempt(WORK, |budget| match explain(budget) {
        Err(Unknown::Halted(halt)) => Err(halt),
        _ => Ok(()),
    });
    let Explainer { mut lines, has_closed_level, .. } = explainer;
    let cut = || Line { depth: 0, label: "…".to_owned(), text: "The rest is too long to show.".to_owned() };
    let none =
        || Line { depth: 0, label: String::new(), text: "The module has no equation for that.".to_owned() };
    lines.extend((lines.is_empty() && bound.is_some() && is_whole == Ok(Some(()))).then(none));
    lines.extend((is_whole != Ok(Some(()))).then(cut));
    Some(Explanation { lines, has_closed_level })
}
