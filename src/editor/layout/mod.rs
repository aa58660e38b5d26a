//! The panes, buttons and keys on screen: the paper's user-interface description (§4.3).

mod file;

use std::sync::Arc;

use super::{Argument, Command, Key, Table, Verb};
use crate::calculus::Strategy;
use crate::editor::{OpenFile, Trait};
use crate::lang::{Action, Language};
use crate::syntax::{Access, Diagnostic, Notation, Origin, suggestion};

pub use file::{BUILT_IN, KeyTable, parse_toml};

/// The key, the name and the summary of each button that every module has.
const MODULE_BUTTONS: [(char, &str, &str); 3] =
    [('b', "Equation", "apply one here"), ('s', "Step", "the next rewrite"), ('r', "Reduce", "all rewrites")];

#[derive(Clone)]
pub struct Layout {
    /// The commands that keys and the `:` line can name.
    pub table: &'static Table,
    pub notation: Notation,
    /// The Definitions pane's title, if there is such a pane.
    pub definitions: Option<String>,
    /// Whether the focus in that pane narrows `definitions.focus` from the start.
    pub narrows: bool,
    /// At least one.
    pub panes: Vec<PaneSetting>,
    pub buttons: Vec<Button>,
    pub keys: Vec<(Key, Command)>,
    /// Whether it is for the terms of a module, and not for λ-terms.
    pub is_generated: bool,
}

#[derive(Clone, Default)]
pub struct PaneSetting {
    pub title: Option<Arc<str>>,
    pub strategy: Option<Strategy>,
}

#[derive(Clone)]
pub struct Button {
    pub name: String,
    pub action: Action,
    pub summary: String,
    /// The names of the languages in which it is on the bar; `None` for all.
    pub languages: Option<Vec<String>>,
}

/// Names of buttons ignore case and hyphens.
pub fn same_name(a: &str, b: &str) -> bool {
    let letters = |name: &str| name.replace(['-', '_', ' '], "").to_lowercase();
    letters(a) == letters(b)
}

fn own_keys(verb: Verb) -> impl Iterator<Item = (Key, Command)> {
    verb.entry().keys.iter().filter_map(move |key| Some((key.parse().ok()?, verb.into())))
}

/// Those for λ-terms.
pub fn default_keys(table: &Table) -> Vec<(Key, Command)> {
    let named = table
        .verbs()
        .iter()
        .filter(|&&verb| !Command::from(verb).has(Trait::Module))
        .flat_map(|&verb| own_keys(verb));
    let digits =
        ('0'..='9').map(|digit| (Key::Char(digit), Command::Run(Verb::PANE, Some(digit.to_string()))));
    named.chain(digits).collect()
}

impl Button {
    /// Its name as a command: `LMStep` is `lm-step`.
    pub fn command_name(&self) -> String {
        let letters: Vec<char> = self.name.replace(' ', "-").chars().collect();
        let starts_word = |at: usize| {
            let is_lower = |at: usize| letters.get(at).is_some_and(|letter| letter.is_lowercase());
            at > 0
                && letters[at].is_uppercase()
                && letters[at - 1] != '-'
                && (is_lower(at - 1) || is_lower(at + 1))
        };
        let hyphenated =
            (0..letters.len()).flat_map(|at| starts_word(at).then_some('-').into_iter().chain([letters[at]]));
        hyphenated.collect::<String>().to_lowercase()
    }
}

impl Layout {
    /// With an example's own buttons, and for the file's language.
    pub fn for_file(&self, file: &OpenFile) -> Self {
        let text =
            file.example.and_then(|example| BUILT_IN.iter().find(|(name, _)| Some(*name) == example.layout));
        let extended = text.and_then(|(_, text)| {
            Self::parse_onto(text, Some(self.clone()), self.table, &Origin::new(None, Access::Nowhere)).ok()
        });
        extended.as_ref().unwrap_or(self).for_language(&*file.language)
    }

    /// For a module's terms, the buttons and keys that are for λ-terms give way to those that every module has.
    pub fn for_language(&self, language: &dyn Language) -> Self {
        if language.generated().is_none() || self.is_generated {
            return self.clone();
        }
        let mut layout = Self { is_generated: true, buttons: Vec::new(), keys: Vec::new(), ..self.clone() };
        let mut defaults = Vec::new();
        for (key, name, summary) in MODULE_BUTTONS {
            defaults.push((Key::Char(key), Command::Press(layout.buttons.len())));
            let action = Action::of(&name.to_lowercase(), None);
            layout.buttons.push(Button {
                name: name.to_owned(),
                action,
                summary: summary.to_owned(),
                languages: None,
            });
        }
        for (index, button) in
            self.buttons.iter().enumerate().filter(|(_, own)| own.action.in_module().is_some())
        {
            layout.keys.extend(
                self.keys_for(&Command::Press(index)).map(|key| (key, Command::Press(layout.buttons.len()))),
            );
            layout.buttons.push(button.clone());
        }
        let kept =
            self.keys.iter().filter(|(_, command)| command.verb().is_some_and(|verb| layout.offers(verb)));
        let own = self
            .table
            .verbs()
            .iter()
            .filter(|&&verb| Command::from(verb).has(Trait::Module))
            .flat_map(|&verb| own_keys(verb));
        for (key, command) in kept.cloned().chain(defaults).chain(own).collect::<Vec<_>>() {
            layout.keys.extend(layout.command_for(key).is_none().then_some((key, command)));
        }
        layout
    }

    /// Whether the command applies to this kind of term.
    pub fn offers(&self, verb: Verb) -> bool {
        !Command::from(verb).has(if self.is_generated { Trait::Lambda } else { Trait::Module })
    }

    pub fn lack_of(&self, verb: Verb) -> Diagnostic {
        let kind = if self.is_generated { "λ-terms" } else { "the terms of a module" };
        Diagnostic::error(0..0, format!("the command {} is for {kind}", verb.name()))
    }

    /// The commands that apply to this kind of term.
    pub fn verbs(&self) -> impl Iterator<Item = Verb> {
        self.table.verbs().iter().copied().filter(|&verb| self.offers(verb))
    }

    pub fn command_for(&self, key: Key) -> Option<&Command> {
        self.keys.iter().find(|(bound, _)| *bound == key).map(|(_, command)| command)
    }

    /// With their indices.
    pub fn buttons_for(&self, language: &'static str) -> impl Iterator<Item = (usize, &Button)> {
        self.buttons.iter().enumerate().filter(move |(_, button)| {
            button.languages.as_ref().is_none_or(|own| own.iter().any(|name| name == language))
        })
    }

    pub fn bindings(&self) -> &[(Key, Command)] {
        &self.keys
    }

    pub fn keys_for(&self, command: &Command) -> impl Iterator<Item = Key> {
        self.keys.iter().filter(move |(_, bound)| self.does(bound, command)).map(|&(key, _)| key)
    }

    /// Whether a command is this other one, or presses it.
    pub fn does(&self, command: &Command, other: &Command) -> bool {
        let function = if let Command::Press(button) = other {
            self.buttons[*button].action.sole_function()
        } else {
            None
        };
        command == other || function.is_some_and(|function| command.has(Trait::Presses(function)))
    }

    /// The key of the button that takes a step as a textbook does, if there is such a button.
    pub fn step_key(&self) -> Option<String> {
        self.button("advance").map(|button| self.shortcut(Command::Press(button)))
    }

    /// A button by its name, or by that of its one function.
    pub fn button(&self, name: &str) -> Option<usize> {
        let is_function =
            |button: &Button| button.action.sole_function().is_some_and(|function| same_name(function, name));
        let position = |test: &dyn Fn(&Button) -> bool| self.buttons.iter().position(test);
        position(&|button| same_name(&button.name, name)).or_else(|| position(&is_function))
    }

    /// A line of the `:` language.
    pub fn parse_command(&self, line: &str) -> Result<Command, Diagnostic> {
        let start = line.len() - line.trim_start().len();
        let (name, rest) = line.trim().split_once(char::is_whitespace).unwrap_or((line.trim(), ""));
        let argument = Some(rest.trim_start()).filter(|rest| !rest.is_empty());
        let (span, after) = (
            start..start + name.len(),
            line.trim_end().len() - rest.trim_start().len()..line.trim_end().len(),
        );
        match (self.table.named(name), self.button(name)) {
            (_, Some(button)) if argument.is_none() => Ok(Command::Press(button)),
            (Some(verb), _) if argument.is_none() || verb.entry().argument != Argument::Nothing => {
                Ok(Command::Run(verb, argument.map(str::to_owned)))
            }
            (None, None) => {
                let known = self
                    .buttons
                    .iter()
                    .map(Button::command_name)
                    .chain(self.verbs().map(|verb| verb.name().to_owned()));
                let error = Diagnostic::error(span, format!("unknown command \"{name}\""));
                Err(suggestion(name, known)
                    .into_iter()
                    .fold(error, |error, near| error.with_help(format!("did you mean {near}?"))))
            }
            _ => Err(Diagnostic::error(after, format!("{name} takes no argument"))),
        }
    }

    /// The line that [`Layout::parse_command`] reads as this command.
    pub fn spell(&self, command: &Command) -> String {
        match command {
            Command::Press(button) => self.buttons[*button].command_name(),
            Command::Run(verb, None) => verb.name().to_owned(),
            Command::Run(verb, Some(argument)) => format!("{} {argument}", verb.name()),
            Command::Select(_) => String::new(),
        }
    }

    /// A command's first key, or else its name on the `:` line.
    pub fn shortcut(&self, command: impl Into<Command>) -> String {
        let command = command.into();
        self.keys_for(&command)
            .next()
            .map_or_else(|| format!(":{}", self.spell(&command)), |key| key.to_string())
    }

    /// A button's name, or a command's with its argument.
    pub fn title_of(&self, command: &Command) -> String {
        if let Command::Press(button) = command {
            self.buttons[*button].name.clone()
        } else {
            self.spell(command).replace('\n', "\n     ")
        }
    }

    /// What to press and type for a command.
    pub fn keystrokes(&self, command: &Command) -> String {
        match command {
            Command::Run(verb, Some(argument)) if self.keys_for(command).next().is_none() => {
                format!("{} {argument} Enter", self.shortcut(*verb))
            }
            _ => self.shortcut(command.clone()),
        }
    }

    /// That of the command with this name, which may be a tool's.
    pub fn shortcut_named(&self, name: &str) -> String {
        self.table.named(name).map_or_else(|| format!(":{name}"), |verb| self.shortcut(verb))
    }

    /// That of the button whose one function is this action's.
    pub fn shortcut_to(&self, action: &Action) -> String {
        match self.buttons.iter().position(|button| button.action.sole_function() == action.sole_function()) {
            Some(button) => self.shortcut(Command::Press(button)),
            None => format!(":do {action}"),
        }
    }
}
