//! How a step was taken, so that it can be taken again: a button's action, and its settings.

use std::sync::Arc;

use super::{Action, Context, Language, Pace, Rules};
use crate::calculus::{Budget, Failure, NotApplicable, Scope, Strategy};
use crate::syntax::{Diagnostic, Origin};
use crate::term::{Extent, Name, Zipper};

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Recipe {
    pub action: Action,
    pub strategy: Strategy,
    /// The one definition that `definitions.focus` stands for, if not all.
    pub only: Option<Name>,
    /// How often the button is pressed.
    pub times: u32,
}

/// A recipe with the focus that it starts from. It is written `ACTION; at PATH; by STRATEGY; only NAME; N times`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Computation {
    pub recipe: Arc<Recipe>,
    /// As [`Zipper::follow`] takes it.
    pub path: String,
}

/// What came of a recipe.
pub struct Reached {
    pub zipper: Zipper,
    pub rules: Rules,
    /// Where the redex was, if it was one contraction.
    pub redex: Option<Extent>,
}

impl Recipe {
    pub fn of(action: Action) -> Self {
        Self { action, strategy: Strategy::NORMAL, only: None, times: 1 }
    }

    /// Presses the button at the focus.
    pub fn take(
        &self,
        zipper: &Zipper,
        scope: &Scope,
        language: &dyn Language,
        budget: &mut Budget,
    ) -> Result<Reached, Failure> {
        let action = self
            .action
            .resolve(language)
            .map_err(|error| NotApplicable::Stuck(Name::new(&error.sentence())))?;
        let mut context = Context::new(zipper.clone(), scope.clone(), self.strategy);
        if let Some(name) = self.only {
            context.focused_definitions = scope.only(name).ok_or(NotApplicable::NoDefinedName)?;
        }
        let (mut rules, mut redex) = (Rules::default(), None);
        for _ in 0..self.times {
            budget.poll(0)?;
            budget.spend(1)?;
            let applied = action.apply(&context, &mut Pace::Fastest, budget)?;
            (rules, redex) = (rules.then(applied.rules), applied.redex.filter(|_| self.times == 1));
            context.zipper = applied.result.into_zipper(budget)?;
        }
        Ok(Reached { zipper: context.zipper, rules, redex })
    }
}

impl Computation {
    /// The same term with its focus at the end of the path, if there is such a place.
    pub fn start_in(&self, zipper: &Zipper) -> Option<Zipper> {
        let mut start = Zipper::new(zipper.root());
        start.follow(&self.path).ok().map(|()| start)
    }

    pub fn parse(text: &str, origin: &Origin) -> Result<Self, Diagnostic> {
        let mut parts = text.split(';');
        let action = parts.next().expect("a split has a first part");
        let (mut recipe, mut path, mut start) =
            (Recipe::of(Action::parse(action, origin)?), String::new(), action.len() + 1);
        for part in parts {
            let wrong = || {
                Diagnostic::error(start..start + part.len(), "this says nothing about how to take the step")
                    .with_help("write at 01, by call-by-value, only NAME or 20 times")
            };
            match part.split_whitespace().collect::<Vec<_>>()[..] {
                ["at", digits]
                    if digits.bytes().all(|digit| digit.is_ascii_digit() || b"()".contains(&digit)) =>
                {
                    path = digits.into()
                }
                ["by", strategy] => recipe.strategy = strategy.parse().map_err(|_| wrong())?,
                ["only", name] => recipe.only = Some(Name::new(name)),
                [number, "times"] => {
                    recipe.times = number.parse().ok().filter(|&times| times > 0).ok_or_else(wrong)?
                }
                _ => return Err(wrong()),
            }
            start += part.len() + 1;
        }
        Ok(Self { recipe: Arc::new(recipe), path })
    }
}

impl Computation {
    /// As a file at `origin` has it. With none, a module's path is absolute.
    pub fn text_in(&self, origin: Option<&Origin>) -> String {
        let Recipe { action, strategy, only, times } = &*self.recipe;
        let parts = [
            (!self.path.is_empty()).then(|| format!("at {}", self.path)),
            (*strategy != Strategy::NORMAL).then(|| format!("by {}", strategy.name())),
            only.map(|name| format!("only {name}")),
            (*times > 1).then(|| format!("{times} times")),
        ];
        let action = action.in_module().map_or_else(|| action.to_string(), |own| own.text_in(origin));
        parts.into_iter().flatten().fold(action, |text, part| format!("{text}; {part}"))
    }
}
