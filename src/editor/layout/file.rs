//! Reads a layout from TOML. `docs/layouts.md` describes the format.

use std::collections::BTreeMap;
use std::ops::Range;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use toml::Spanned;

use super::{Button, PaneSetting, default_keys, same_name};
use crate::calculus::Strategy;
use crate::editor::{Command, Key, Layout, Table, Verb};
use crate::lang;
use crate::lang::Action;
use crate::lang::generated::{Location, ModuleAction};
use crate::syntax::{Access, Diagnostic, Notation, Origin, padded_plain, printable};

pub const BUILT_IN: [(&str, &str); 9] = [
    ("default", include_str!("../../../layouts/default.toml")),
    ("paper", include_str!("../../../layouts/paper.toml")),
    ("lecture", include_str!("../../../layouts/lecture.toml")),
    ("generated", include_str!("../../../layouts/generated.toml")),
    ("strategies", include_str!("../../../layouts/strategies.toml")),
    ("typed", include_str!("../../../layouts/typed.toml")),
    ("de-bruijn", include_str!("../../../layouts/de-bruijn.toml")),
    ("sigma", include_str!("../../../layouts/sigma.toml")),
    ("while", include_str!("../../../layouts/while.toml")),
];

const VERSION: u32 = 2;
/// No screen has room for more.
const MOST_BUTTONS: usize = 200;

/// A `[keys]` table: each key's command, or `"none"`.
pub type KeyTable = BTreeMap<Spanned<String>, Spanned<String>>;

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct LayoutFile {
    #[serde(rename = "version")]
    _version: Option<u32>,
    extends: Option<Spanned<String>>,
    notation: Option<Notation>,
    narrow: Option<bool>,
    #[serde(default)]
    pane: Vec<Spanned<PaneEntry>>,
    #[serde(default)]
    button: Vec<ButtonEntry>,
    #[serde(default)]
    keys: KeyTable,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct PaneEntry {
    kind: PaneKind,
    title: Option<String>,
    strategy: Option<Spanned<String>>,
}

#[derive(Deserialize, PartialEq)]
#[serde(rename_all = "kebab-case")]
enum PaneKind {
    Definitions,
    Term,
}

#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct ButtonEntry {
    name: Spanned<String>,
    key: Option<Spanned<String>>,
    module: Option<Spanned<String>>,
    action: Spanned<String>,
    help: Option<String>,
    languages: Option<Vec<Spanned<String>>>,
}

/// Reads one of our TOML formats, whose latest version is `latest`.
pub fn parse_toml<T: DeserializeOwned>(text: &str, latest: u32) -> Result<T, Diagnostic> {
    #[derive(Deserialize)]
    struct Versioned {
        version: Option<Spanned<u32>>,
    }
    fn parse<T: DeserializeOwned>(text: &str) -> Result<T, Diagnostic> {
        toml::from_str(text).or_else(|_| toml::from_str(&padded_plain(text))).map_err(|error| {
            let span = error.span().filter(|span| text.get(span.clone()).is_some());
            Diagnostic::error(span.unwrap_or(0..0), error.message().replace('`', "\""))
        })
    }
    match parse::<Versioned>(text)?.version {
        Some(version) if *version.get_ref() > latest => {
            let message = format!("this lamenv reads version {latest}, and the file is newer");
            Err(Diagnostic::error(version.span(), message).with_help("upgrade lamenv"))
        }
        _ => parse(text),
    }
}

/// Moves an error from a string's own text to where that stands in the file.
fn inside(string: &Spanned<String>, error: Diagnostic) -> Diagnostic {
    let Range { start, end } = string.span();
    let is_verbatim = end - start == string.get_ref().len() + 2;
    let span =
        if is_verbatim { start + 1 + error.span.start..start + 1 + error.span.end } else { start..end };
    Diagnostic { span, ..error }
}

impl Layout {
    pub fn built_in(name: &str, table: &'static Table) -> Option<Self> {
        let (_, text) = BUILT_IN.iter().find(|(own, _)| *own == name)?;
        Some(Self::parse(text, table).expect("the tests read every built-in layout"))
    }

    pub fn usual(table: &'static Table) -> Self {
        Self::built_in("default", table).expect("it is built in")
    }

    /// The one in which demos are played.
    pub fn for_lessons(table: &'static Table) -> Self {
        Self::built_in("lecture", table).expect("it is built in")
    }

    pub fn parse(text: &str, table: &'static Table) -> Result<Self, Diagnostic> {
        let base = match Self::base_of(text)? {
            Some(name) => Some(Self::built_in(name.get_ref(), table).ok_or_else(|| {
                Diagnostic::error(name.span(), format!("there is no built-in layout \"{}\"", name.get_ref()))
            })?),
            None => None,
        };
        Self::parse_onto(text, base, table, &Origin::new(None, Access::Nowhere))
    }

    /// What its `extends` names.
    pub fn base_of(text: &str) -> Result<Option<Spanned<String>>, Diagnostic> {
        Ok(parse_toml::<LayoutFile>(text, VERSION)?.extends)
    }

    /// `base` is the layout that the text extends. The paths of modules start at `origin`.
    pub fn parse_onto(
        text: &str,
        base: Option<Self>,
        table: &'static Table,
        origin: &Origin,
    ) -> Result<Self, Diagnostic> {
        let file: LayoutFile = parse_toml(text, VERSION)?;
        let base = base.unwrap_or_else(|| Self::bare(table));
        let (notation, narrows) =
            (file.notation.unwrap_or(base.notation), file.narrow.unwrap_or(base.narrows));
        let mut layout = Self { notation, narrows, ..base };
        layout.set_panes(&file.pane)?;
        let (mut taken, mut own) = (Vec::new(), Vec::new());
        for entry in &file.button {
            let button = layout.add_button(entry, &own, origin)?;
            own.push(button);
            if let Some(key) = &entry.key {
                layout.keys.retain(|(_, command)| *command != Command::Press(button));
                layout.bind(key, Some(Command::Press(button)), &mut taken)?;
            }
        }
        layout.bind_all(&file.keys, taken)?;
        // A layout may be someone else's. The user's own configuration is applied later, as it is.
        for (_, command) in &mut layout.keys {
            match command {
                // With no file named, these overwrite only the open one.
                Command::Run(verb, None) if [Verb::OVERWRITE, Verb::OVERWRITE_QUIT].contains(verb) => {}
                Command::Run(verb, _) => *verb = table.unforced(*verb),
                Command::Press(_) | Command::Select(_) => {}
            }
        }
        Ok(layout)
    }

    /// The usual panes and keys, and no button.
    fn bare(table: &'static Table) -> Self {
        Self {
            table,
            notation: Notation::default(),
            definitions: Some("Definitions".to_owned()),
            narrows: true,
            panes: vec![PaneSetting::default(); 3],
            buttons: Vec::new(),
            keys: default_keys(table),
            is_generated: false,
        }
    }

    /// Applies a user's own keys on top of the layout's, but for those of usual buttons that it lacks.
    pub fn rebind(&mut self, keys: &KeyTable) -> Result<(), Diagnostic> {
        let is_lacking =
            |name: &str| self.parse_command(name).is_err() && Self::usual(self.table).button(name).is_some();
        let mut keys = keys.clone();
        keys.retain(|_, line| !is_lacking(line.get_ref()));
        self.bind_all(&keys, Vec::new())
    }

    fn set_panes(&mut self, entries: &[Spanned<PaneEntry>]) -> Result<(), Diagnostic> {
        let Some(first) = entries.first() else { return Ok(()) };
        (self.definitions, self.panes) = (None, Vec::new());
        for entry in entries {
            let PaneEntry { kind, title, strategy } = entry.get_ref();
            let title = title.as_deref().map(printable);
            match (kind, strategy) {
                (PaneKind::Term, _) => {
                    let strategy = strategy.as_ref().map(parse_strategy).transpose()?;
                    self.panes.push(PaneSetting { title: title.map(Into::into), strategy });
                }
                (PaneKind::Definitions, Some(strategy)) => {
                    return Err(Diagnostic::error(strategy.span(), "only a term pane has a strategy"));
                }
                (PaneKind::Definitions, None) if self.definitions.is_some() => {
                    return Err(Diagnostic::error(entry.span(), "there can be only one definitions pane"));
                }
                (PaneKind::Definitions, None) => {
                    self.definitions = Some(title.unwrap_or("Definitions".into()).into())
                }
            }
        }
        if self.panes.is_empty() {
            return Err(Diagnostic::error(first.span(), "the layout has no term pane")
                .with_help("add a [[pane]] with kind = \"term\""));
        }
        Ok(())
    }

    /// It takes the place of a button of the same name, unless that is among the file's `own`. Gives its index.
    fn add_button(
        &mut self,
        entry: &ButtonEntry,
        own: &[usize],
        origin: &Origin,
    ) -> Result<usize, Diagnostic> {
        let name = printable(entry.name.get_ref()).trim().to_owned();
        if name.is_empty() {
            return Err(Diagnostic::error(entry.name.span(), "a button needs a name"));
        }
        if self.buttons.len() == MOST_BUTTONS {
            return Err(Diagnostic::error(entry.name.span(), "a layout may have 200 buttons"));
        }
        let namesake = self.buttons.iter().position(|button| same_name(&button.name, &name));
        if namesake.is_some_and(|index| own.contains(&index)) {
            let error = Diagnostic::error(entry.name.span(), format!("there is already a button \"{name}\""));
            return Err(error.with_help("names ignore case and hyphens"));
        }
        let action = parse_action(entry, origin)?;
        let summary = entry.help.as_deref().map_or_else(
            || action.in_module().map_or_else(|| action.to_string(), |own| printable(&own.text).into()),
            |help| printable(help).into(),
        );
        let languages =
            entry.languages.as_ref().map(|names| names.iter().map(parse_language).collect()).transpose()?;
        let index = namesake.unwrap_or(self.buttons.len());
        let replaced = index..index + usize::from(namesake.is_some());
        self.buttons.splice(replaced, [Button { name, action, summary, languages }]);
        Ok(index)
    }

    fn bind_all(&mut self, keys: &KeyTable, mut taken: Vec<(Key, Range<usize>)>) -> Result<(), Diagnostic> {
        let mut entries: Vec<_> = keys.iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        for (key, line) in entries {
            let command = match line.get_ref().as_str() {
                "none" => None,
                text => Some(self.parse_command(text).map_err(|error| inside(line, error))?),
            };
            self.bind(key, command, &mut taken)?;
        }
        let is_way_out = |(_, command): &(Key, Command)| {
            command.verb().is_some_and(|verb| ["quit", "command-line"].contains(&verb.name()))
        };
        match taken.last() {
            Some((_, span)) if !self.keys.iter().any(is_way_out) => {
                Err(Diagnostic::error(span.clone(), "no key is left to quit with")
                    .with_help("bind a key to \"quit\""))
            }
            _ => Ok(()),
        }
    }

    /// A default key may be given a new command, but the file may not use one key twice.
    fn bind(
        &mut self,
        name: &Spanned<String>,
        command: Option<Command>,
        taken: &mut Vec<(Key, Range<usize>)>,
    ) -> Result<(), Diagnostic> {
        let key: Key = name.get_ref().parse().map_err(|reason| {
            Diagnostic::error(name.span(), format!("\"{}\" is no key", name.get_ref()))
                .with_help(format!("{reason}"))
        })?;
        if taken.iter().any(|(other, _)| *other == key) {
            let owner = match self.command_for(key) {
                Some(Command::Press(button)) => {
                    format!("it is already the key of {}", self.buttons[*button].name)
                }
                _ => "it is already in [keys]".to_owned(),
            };
            return Err(
                Diagnostic::error(name.span(), format!("the key \"{key}\" is used twice")).with_help(owner)
            );
        }
        taken.push((key, name.span()));
        self.keys.retain(|(bound, _)| *bound != key);
        self.keys.extend(command.map(|command| (key, command)));
        Ok(())
    }
}

fn parse_action(
    ButtonEntry { module, action, .. }: &ButtonEntry,
    origin: &Origin,
) -> Result<Action, Diagnostic> {
    let Some(module) = module else { return action.get_ref().parse().map_err(|error| inside(action, error)) };
    let location = Location::named_in(module.get_ref(), origin).map_err(|error| inside(module, error))?;
    let own = ModuleAction { location, text: action.get_ref().clone() };
    own.resolve(&*lang::usual()).map_err(|error| Diagnostic { span: module.span(), ..error })?;
    own.check(&*lang::usual()).map_err(|error| inside(action, error))?;
    Ok(own.into())
}

fn parse_language(name: &Spanned<String>) -> Result<String, Diagnostic> {
    let unknown = Diagnostic::error(name.span(), format!("the languages are {}", lang::names().join(", ")));
    lang::named(name.get_ref()).map(|_| name.get_ref().clone()).ok_or(unknown)
}

fn parse_strategy(name: &Spanned<String>) -> Result<Strategy, Diagnostic> {
    name.get_ref().parse().map_err(|error| Diagnostic::error(name.span(), format!("{error}")))
}
