//! Words for why something didn't work: the cause, and then the way out.

use super::action::{Function, Site, Using};
use super::{Layout, Verb};
use crate::calculus::expand::may_expand;
use crate::calculus::{Halt, NotApplicable, Order, Scope};
use crate::syntax::suggestion;
use crate::term::{Facts, Name, Term};

/// How far down a spine to look for its head.
const REACH: usize = 10_000;

pub fn thousands(number: u64) -> String {
    let digits = number.to_string();
    let groups: Vec<_> = digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect();
    groups.join(",")
}

/// `1 step`, `1,000 steps`.
pub fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", thousands(number), if number == 1 { "" } else { "s" })
}

pub fn bytes(count: u64) -> String {
    let mut units = [(30, "GiB"), (20, "MiB"), (10, "KiB")].into_iter();
    match units.find(|(shift, _)| count.trailing_zeros() >= *shift) {
        Some((shift, unit)) => format!("{} {unit}", count >> shift),
        None => counted(count, "byte"),
    }
}

/// Why work on screen ended early.
pub(super) fn halt(halt: Halt) -> String {
    format!("{} The term is as it was.", cause(halt))
}

pub(super) fn cause(halt: Halt) -> String {
    match halt {
        Halt::Stopped | Halt::Allowance => "Stopped.".to_owned(),
        Halt::Steps(limit) => format!("That passes the limit of {}.", counted(limit, "step")),
        Halt::Time(limit) => format!("That passes the limit of {} s.", limit.as_secs_f64()),
        Halt::Memory(limit) => {
            format!("That passes the memory limit of {}; --max-memory raises it.", bytes(limit))
        }
        Halt::Undefined(name) => format!("{name} is not defined."),
        Halt::HugeInteger => "An integer would pass the limit of 2^22 bits.".to_owned(),
        Halt::Impure => "That can't be decided for terms with numbers or primitives.".to_owned(),
        Halt::Console | Halt::Paused => "That would have to use the console.".to_owned(),
        Halt::OutOfMemory => "There is not enough memory for that.".to_owned(),
        Halt::Endless(strategy) if strategy.order == Order::Normal => {
            "No normal form: the reduction comes back to itself.".to_owned()
        }
        Halt::Endless(strategy) => {
            format!("The {strategy} reduction comes back to itself, and never ends.")
        }
    }
}

pub(super) fn undefined(name: Name, scope: &Scope) -> String {
    let near = suggestion(name.as_str(), scope.names().into_iter().map(Name::as_str));
    cause(Halt::Undefined(name)) + &near.map(|near| format!(" Did you mean {near}?")).unwrap_or_default()
}

pub(super) struct Advisor<'a> {
    pub layout: &'a Layout,
    pub site: &'a Site,
}

impl Advisor<'_> {
    pub fn explain(&self, button: &str, reason: NotApplicable) -> String {
        let focus = self.site.zipper.focus();
        let (cause, advice) = match reason {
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
                Some(format!("Press {} to give it another name.", self.layout.shortcut(Verb::Rename))),
            ),
            NotApplicable::Finished => (
                format!("has nothing to do: the focus is in {}", self.site.strategy.goal()),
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
        self.site.definitions.defines(name) && !self.site.zipper.binds(name)
    }

    fn expandable(&self, name: Option<Name>) -> Option<String> {
        let name = name.filter(|&name| self.is_defined(name))?;
        Some(format!(
            "\"{name}\" is a definition: press {} to expand it.",
            self.layout.shortcut_to(Function::Expand(Using::Focused))
        ))
    }

    fn first_defined(&self, focus: &Term) -> Option<Name> {
        let defined = focus.listed_free()?.iter().copied().filter(|&name| self.is_defined(name));
        head(focus).filter(|&name| self.is_defined(name)).or_else(|| defined.min_by_key(|name| name.as_str()))
    }

    fn if_hole(&self, focus: &Term) -> Option<String> {
        focus
            .is_hole()
            .then(|| format!("This is a hole: press {} to write a term.", self.layout.shortcut(Verb::Edit)))
    }

    fn towards_lambda(&self, focus: &Term) -> Option<String> {
        let binder = focus.as_variable().filter(|&name| self.site.zipper.binds(name));
        self.expandable(focus.as_variable()).or_else(|| self.if_hole(focus)).or_else(|| {
            Some(match binder {
                Some(name) => {
                    format!("Press {} for the one that binds \"{name}\".", self.layout.shortcut(Verb::Binder))
                }
                None if focus.is_beta_redex() => {
                    format!("Press {} for the one in this redex.", self.layout.shortcut(Verb::Child))
                }
                None => "Move the focus to one.".to_owned(),
            })
        })
    }

    fn towards_redex(&self, focus: &Term) -> Option<String> {
        if focus.is_beta_redex() || focus.has(Facts::IS_DELTA) {
            let (sign, function) =
                if focus.is_beta_redex() { ("β", Function::Beta) } else { ("δ", Function::Delta) };
            return Some(format!("This is a {sign}-redex: press {}.", self.layout.shortcut_to(function)));
        }
        if focus.has(Facts::BETA) {
            return Some(format!(
                "There is one inside: press {} to go to it.",
                self.layout.shortcut(Verb::NextRedex)
            ));
        }
        self.towards_work(focus).or_else(|| Some("The focus is in normal form.".to_owned()))
    }

    fn towards_eta(&self, focus: &Term) -> Option<String> {
        focus.has(Facts::ETA).then(|| {
            format!(
                "A lambda further in has that shape: press {} to go down.",
                self.layout.shortcut(Verb::Child)
            )
        })
    }

    fn towards_work(&self, focus: &Term) -> Option<String> {
        self.expandable(self.first_defined(focus)).or_else(|| self.if_hole(focus)).or_else(|| {
            if focus.has(Facts::BETA) {
                Some(format!(
                    "Other redexes are left: press {} to go to one.",
                    self.layout.shortcut(Verb::NextRedex)
                ))
            } else if focus.has(Facts::IS_ETA) {
                Some(format!("It is an η-redex: press {}.", self.layout.shortcut_to(Function::Eta)))
            } else {
                (self.site.zipper.depth() > 0)
                    .then(|| format!("Press {} for the whole term.", self.layout.shortcut(Verb::Whole)))
            }
        })
    }

    fn only_one_in_force(&self) -> Option<String> {
        let (all, focused) = (&self.site.definitions, &self.site.focused_definitions);
        (all.indices() != focused.indices()).then(|| {
            let name = focused.get(focused.indices().start).name;
            let pane = self.layout.shortcut(super::Command::Run(Verb::Pane, Some("0".to_owned())));
            format!(
                "Only \"{name}\" is in force: press {pane} then {} for all definitions.",
                self.layout.shortcut(Verb::Whole)
            )
        })
    }

    fn towards_definition(&self, focus: &Term) -> Option<String> {
        let Site { zipper, definitions, .. } = self.site;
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
                self.layout.shortcut(Verb::Add)
            ),
        })
    }
}

fn head(term: &Term) -> Option<Name> {
    std::iter::successors(Some(term), |term| term.children().next()).take(REACH).last()?.as_variable()
}
