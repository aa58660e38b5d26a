//! Everything that a user can do is a [`Command`]. The editor, each tool and the screen declare their
//! own rows, and help, completion and the default keys come from the [`Table`] of them all.

use std::fmt;

use super::{PaneIndex, StepId};
use crate::term::Extent;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    /// The layout's button with this index.
    Press(usize),
    /// A verb that needs an argument and has none asks for it.
    Run(Verb, Option<String>),
    Select(Target),
}

impl From<Verb> for Command {
    fn from(verb: Verb) -> Self {
        Self::Run(verb, None)
    }
}

impl Command {
    pub fn verb(&self) -> Option<Verb> {
        if let Self::Run(verb, _) = self { Some(*verb) } else { None }
    }

    pub fn has(&self, wanted: Trait) -> bool {
        self.verb().is_some_and(|verb| verb.entry().traits.contains(&wanted))
    }
}

/// What a click points at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Pane(PaneIndex),
    Subterm {
        pane: usize,
        place: Extent,
    },
    Definition {
        index: usize,
        place: Option<Extent>,
    },
    Step(StepId),
    /// In the module's text.
    Line(usize),
}

/// A named command: one row of the table.
#[derive(Clone, Copy)]
pub struct Verb(pub &'static Entry);

pub struct Entry {
    pub group: &'static str,
    /// The name, then its short forms.
    pub names: &'static [&'static str],
    /// The keys that it has unless a layout says otherwise.
    pub keys: &'static [&'static str],
    pub argument: Argument,
    pub traits: &'static [Trait],
    pub summary: &'static str,
}

/// What may follow a verb. It decides what the text field completes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    Nothing,
    Term,
    File,
    /// One of a few words, which the arrows pick from.
    Choice,
    Text,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Trait {
    /// A demo may have it: it touches no file, and leaves the terminal and the lesson alone.
    Demo,
    /// It is only for λ-terms, or only for the terms of a module.
    Lambda,
    Module,
    /// It depends on what happened earlier, so a recording has its result instead.
    Unrepeatable,
    /// It changes no pane, and so need not wait for running work.
    Harmless,
    /// What the last step changed stays marked.
    KeepsMarks,
    /// It still works once another instance has taken the work over.
    AfterTakeover,
    /// It puts other panes in the place of these.
    LeavesFile,
    /// It does what a button of this one function does, which therefore shows its key.
    Presses(&'static str),
    /// It can do what any button does.
    TakesAnyStep,
    /// Besides files it takes some words, by which it can be found.
    TakesWords,
    /// It is of use only in a lesson, or only in a proof.
    InLesson,
    InProof,
    /// It overwrites a file unasked, where the verb of this name asks.
    Forces(&'static str),
}

impl Verb {
    pub fn entry(self) -> &'static Entry {
        self.0
    }

    pub fn name(self) -> &'static str {
        self.0.names[0]
    }
}

impl PartialEq for Verb {
    fn eq(&self, other: &Self) -> bool {
        self.name() == other.name()
    }
}

impl Eq for Verb {}

impl fmt::Debug for Verb {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// Rows that stand together in the help.
pub struct Rows {
    /// The name of the row that they come before. With none, or if there is no such row, they come last.
    pub before: Option<&'static str>,
    pub verbs: &'static [Verb],
}

/// Every verb, in the order of the help.
#[derive(Default)]
pub struct Table(Vec<Verb>);

impl Table {
    pub fn with(mut self, all_rows: &[Rows]) -> Self {
        for Rows { before, verbs } in all_rows {
            let at = self.0.iter().position(|verb| Some(verb.name()) == *before).unwrap_or(self.0.len());
            self.0.splice(at..at, verbs.iter().copied());
        }
        self
    }

    pub fn verbs(&self) -> &[Verb] {
        &self.0
    }

    pub fn named(&self, name: &str) -> Option<Verb> {
        self.0.iter().copied().find(|verb| verb.entry().names.contains(&name))
    }

    /// The verb that asks before it overwrites a file, where this one doesn't.
    pub fn unforced(&self, verb: Verb) -> Verb {
        let asking = |own: &Trait| if let Trait::Forces(name) = own { self.named(name) } else { None };
        verb.entry().traits.iter().find_map(asking).unwrap_or(verb)
    }
}

/// Declares a type's commands. A row is `CONSTANT [names] [keys] Argument [traits] "summary" => what it does;`.
///
/// It gives the type a constant for each row, `ROWS`, and the function whose head is written first,
/// which gives `None` for someone else's verb.
macro_rules! commands {
    (
        impl $owner:ty;
        fn $dispatch:ident($verb:ident $(, $parameter:ident: $type:ty)*);
        $($group:literal $(before $anchor:literal)? {
            $($constant:ident $names:tt $keys:tt $argument:ident $traits:tt $summary:literal => $body:expr;)*
        })*
    ) => {
        impl $owner {
            $($(pub const $constant: $crate::editor::Verb = $crate::editor::Verb(&$crate::editor::Entry {
                group: $group,
                names: &$names,
                keys: &$keys,
                argument: $crate::editor::Argument::$argument,
                traits: {
                    #[allow(unused_imports)]
                    use $crate::editor::Trait::*;
                    &$traits
                },
                summary: $summary,
            });)*)*

            pub const ROWS: &[$crate::editor::Rows] = &[$($crate::editor::Rows {
                before: commands!(@anchor $($anchor)?),
                verbs: &[$(Self::$constant),*],
            }),*];

            pub fn $dispatch($verb: $crate::editor::Verb $(, $parameter: $type)*) -> Option<$crate::editor::Outcome> {
                $($(if $verb == Self::$constant {
                    return Some($body);
                })*)*
                None
            }
        }
    };
    (@anchor) => { None };
    (@anchor $anchor:literal) => { Some($anchor) };
}

pub(crate) use commands;
