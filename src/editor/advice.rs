//! Words for why a button didn't apply: the cause, and then the way out.

use super::{Command, Layout, Verb};
use crate::calculus::NotApplicable;
use crate::calculus::expand::may_expand;
use crate::lang::{Action, Context, Using};
use crate::syntax::suggestion;
use crate::term::{Facts, Name, Term};

/// How far down a spine to look for its head.
const REACH: usize = 10_000;

pub struct Advisor<'a> {
    pub layout: &'a Layout,
    pub context: &'a Context,
}

impl Advisor<'_> {
    pub fn explain(&self, button: &str, reason: NotApplicable) -> String {
        let focus = self.context.zipper.focus();
        let (cause, advice) = match reason {
            NotApplicable::Stuck(cause) => {
                return format!("{cause} {} says why.", self.layout.shortcut_named("why"));
            }
            NotApplicable::Unchanged => ("leaves the focus as it is".to_owned(), None),
            NotApplicable::NoLambda => ("needs a lambda, λx. …".to_owned(), self.towards_lambda(focus)),
            NotApplicable::NoRedex => {
                ("needs (λx. …) applied to an argument".to_owned(), self.towards_redex(focus))
            }
            NotApplicable::NoDeltaRedex => {
                ("needs a primitive with values for its arguments".to_owned(), self.towards_redex(focus))
            }
            NotApplicable::BodyIsNoApplication => (
                "needs λx. f x, and this lambda's body is no application".to_owned(),
                self.towards_eta(focus),
            ),
            NotApplicable::LastArgumentIsNot(param) => (
                format!("needs λ{param}. f {param}, and the last argument here is not \"{param}\""),
                self.towards_eta(focus),
            ),
            NotApplicable::StillUsed(param) => (
                format!("can't drop \"{param}\": the function before it uses it too"),
                self.towards_eta(focus),
            ),
            NotApplicable::Unused(param) => (
                format!("keeps \"{param}\", since the body doesn't use it"),
                Some(format!("Press {} to give it another name.", self.layout.shortcut(Verb::RENAME))),
            ),
            NotApplicable::Finished if self.first_defined(focus).is_some() => {
                ("finds no redex".to_owned(), self.towards_work(focus))
            }
            NotApplicable::Finished => (
                format!("has nothing to do: the focus is in {}", self.context.strategy.goal()),
                self.towards_work(focus),
            ),
            NotApplicable::NoDefinedName => {
                ("finds no name to expand".to_owned(), self.towards_definition(focus))
            }
            NotApplicable::NothingToFold => {
                ("finds nothing here that is α-equal to a definition".to_owned(), self.only_one_in_force())
            }
        };
        format!("{button} {cause}.{}", advice.map(|advice| format!(" {advice}")).unwrap_or_default())
    }

    fn is_defined(&self, name: Name) -> bool {
        self.context.definitions.defines(name) && !self.context.zipper.binds(name)
    }

    fn expandable(&self, name: Option<Name>) -> Option<String> {
        let name = name.filter(|&name| self.is_defined(name))?;
        let expand = self.layout.shortcut_to(&Action::of("expand", Some(Using::Focused)));
        Some(match self.layout.step_key() {
            Some(step) => format!("\"{name}\" is a name: {step} unfolds one at a time, {expand} all."),
            None => format!("\"{name}\" is a definition: press {expand} to expand it."),
        })
    }

    fn first_defined(&self, focus: &Term) -> Option<Name> {
        let defined = focus.listed_free()?.iter().copied().filter(|&name| self.is_defined(name));
        head(focus).filter(|&name| self.is_defined(name)).or_else(|| defined.min_by_key(|name| name.as_str()))
    }

    fn if_hole(&self, focus: &Term) -> Option<String> {
        focus
            .is_hole()
            .then(|| format!("This is a hole: press {} to write a term.", self.layout.shortcut(Verb::EDIT)))
    }

    fn towards_lambda(&self, focus: &Term) -> Option<String> {
        let binder = focus.as_variable().filter(|&name| self.context.zipper.binds(name));
        self.expandable(focus.as_variable()).or_else(|| self.if_hole(focus)).or_else(|| {
            Some(match binder {
                Some(name) => {
                    format!("Press {} for the one that binds \"{name}\".", self.layout.shortcut(Verb::BINDER))
                }
                None if focus.is_beta_redex() => {
                    format!("Press {} for the one in this redex.", self.layout.shortcut(Verb::CHILD))
                }
                None => "Move the focus to one.".to_owned(),
            })
        })
    }

    fn towards_redex(&self, focus: &Term) -> Option<String> {
        if focus.is_beta_redex() || focus.has(Facts::IS_DELTA) {
            let (sign, function) = if focus.is_beta_redex() { ("β", "beta") } else { ("δ", "delta") };
            return Some(format!(
                "This is a {sign}-redex: press {}.",
                self.layout.shortcut_to(&Action::of(function, None))
            ));
        }
        if focus.has(Facts::BETA) {
            return Some(format!(
                "There is one inside: press {} to go to it.",
                self.layout.shortcut(Verb::NEXT_REDEX)
            ));
        }
        self.towards_work(focus).or_else(|| Some("The focus is in normal form.".to_owned()))
    }

    fn towards_eta(&self, focus: &Term) -> Option<String> {
        focus.has(Facts::ETA).then(|| {
            format!(
                "A lambda further in has that shape: press {} to go down.",
                self.layout.shortcut(Verb::CHILD)
            )
        })
    }

    fn towards_work(&self, focus: &Term) -> Option<String> {
        self.expandable(self.first_defined(focus)).or_else(|| self.if_hole(focus)).or_else(|| {
            if focus.has(Facts::BETA) {
                Some(format!(
                    "Other redexes are left: press {} to go to one.",
                    self.layout.shortcut(Verb::NEXT_REDEX)
                ))
            } else if focus.has(Facts::IS_ETA) {
                Some(format!(
                    "It is an η-redex: press {}.",
                    self.layout.shortcut_to(&Action::of("eta", None))
                ))
            } else {
                (self.context.zipper.depth() > 0)
                    .then(|| format!("Press {} for the whole term.", self.layout.shortcut(Verb::WHOLE)))
            }
        })
    }

    fn only_one_in_force(&self) -> Option<String> {
        let (all, focused) = (&self.context.definitions, &self.context.focused_definitions);
        (all.indices() != focused.indices()).then(|| {
            let name = focused.get(focused.indices().start).name;
            if !self.layout.narrows {
                return format!(
                    "Only \"{name}\" is in force: {} brings all back.",
                    self.layout.shortcut(Verb::NARROW)
                );
            }
            let pane = self.layout.shortcut(Command::Run(Verb::PANE, Some("0".to_owned())));
            format!(
                "Only \"{name}\" is in force: press {pane} then {} for all definitions.",
                self.layout.shortcut(Verb::WHOLE)
            )
        })
    }

    fn towards_definition(&self, focus: &Term) -> Option<String> {
        let Context { zipper, definitions, .. } = self.context;
        if may_expand(zipper, definitions) {
            return self.only_one_in_force();
        }
        let names = focus.listed_free()?;
        if let Some(name) = names.iter().find(|&&name| definitions.resolve(name).is_some()) {
            return Some(format!("\"{name}\" is bound by a lambda above, so here it is no definition."));
        }
        let name = names
            .iter()
            .copied()
            .filter(|&name| !zipper.binds(name))
            .max_by_key(|name| (name.as_str().len(), name.as_str()))?;
        let known = definitions.names().into_iter().map(Name::as_str);
        Some(match suggestion(name.as_str(), known).filter(|_| name.as_str().len() > 2) {
            Some(near) => format!("\"{name}\" is not defined here. Did you mean \"{near}\"?"),
            None => format!(
                "\"{name}\" is not defined here: press {} to add a definition.",
                self.layout.shortcut(Verb::ADD)
            ),
        })
    }
}

fn head(term: &Term) -> Option<Name> {
    std::iter::successors(Some(term), |term| term.children().next()).take(REACH).last()?.as_variable()
}
