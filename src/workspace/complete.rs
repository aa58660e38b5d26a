//! What the text field offers for the word before the cursor.

use std::collections::BTreeSet;
use std::fs;

use super::action::Function;
use super::disk::user_path;
use super::examples::EXAMPLES;
use super::export::Format;
use super::{Argument, Command, TABLE, Verb, View, Workspace};
use crate::calculus::Strategy;
use crate::lang::Language;
use crate::lang::elsa::Operator;
use crate::lang::lambda::{MODULES, System};
use crate::syntax::{Notation, print};
use crate::term::Name;

const MOST: usize = 200;
/// A definition is described by its body, if that is this small.
const SHOWN_NODES: u32 = 60;

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Completion {
    /// Where the word starts that a candidate replaces.
    pub start: usize,
    pub candidates: Vec<Candidate>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Candidate {
    pub text: String,
    pub note: String,
}

impl Completion {
    pub fn among(typed: &str, start: usize, all: impl IntoIterator<Item = (String, String)>) -> Self {
        let fitting = all.into_iter().filter(|(text, _)| text.starts_with(&typed[start..]));
        Self { start, candidates: fitting.take(MOST).map(|(text, note)| Candidate { text, note }).collect() }
    }
}

impl Workspace {
    /// Completes the argument of `verb`. `themes` are the names that only the screen knows.
    pub fn complete(&self, verb: Verb, typed: &str, themes: &[&str]) -> Completion {
        let plain = |text: String| (text, String::new());
        if verb == Verb::CommandLine {
            let Some((name, rest)) = typed.trim_start().split_once(' ') else {
                return self.complete_command(typed);
            };
            let Some(verb) = Verb::named(name).filter(|&verb| verb != Verb::CommandLine) else {
                return Completion::default();
            };
            let completion = self.complete(verb, rest.trim_start(), themes);
            return Completion {
                start: completion.start + typed.len() - rest.trim_start().len(),
                ..completion
            };
        }
        match verb.entry().argument {
            Argument::Term => self.complete_name(typed),
            Argument::Name if matches!(verb, Verb::Variable | Verb::Definition) => self.complete_name(typed),
            Argument::File => {
                let mut completion = complete_path(typed);
                let words: Vec<(String, String)> = match verb {
                    Verb::Import if self.file.language() == Language::Lambda => MODULES
                        .iter()
                        .map(|module| (module.name.to_owned(), module.summary.to_owned()))
                        .collect(),
                    Verb::Export | Verb::ExportOver => Format::ALL
                        .map(|format| (format.name().to_owned(), format!("Copy {}", format.summary())))
                        .into(),
                    _ => Vec::new(),
                };
                completion.candidates.splice(..0, Completion::among(typed, 0, words).candidates);
                completion
            }
            Argument::View => {
                let views = View::ALL.map(|view| (view.name().to_owned(), view.title().to_owned()));
                Completion::among(typed, 0, views.into_iter().chain([plain("none".to_owned())]))
            }
            Argument::System => {
                let systems = System::all_known(&self.work.definitions.all());
                Completion::among(typed, 0, systems.iter().map(|system| plain(system.prefix.to_string())))
            }
            Argument::Strategy => Completion::among(
                typed,
                typed.rfind(' ').map_or(0, |space| space + 1),
                Strategy::all()
                    .filter_map(|strategy| self.file.language().meaning_of(strategy).ok())
                    .map(|strategy| (strategy.name(), format!("to {}", strategy.goal()))),
            ),
            Argument::Notation => {
                Completion::among(typed, 0, Notation::ALL.map(|notation| plain(notation.name().to_owned())))
            }
            Argument::Operator => Completion::among(
                typed,
                0,
                Operator::all().map(|operator| (operator.to_string(), operator.meaning())),
            ),
            Argument::Example => Completion::among(
                typed,
                0,
                EXAMPLES.iter().map(|example| (example.name.to_owned(), example.summary.to_owned())),
            ),
            Argument::Theme => {
                Completion::among(typed, 0, themes.iter().map(|&theme| plain(theme.to_owned())))
            }
            Argument::Action => {
                let words =
                    Function::all().map(Function::name).chain(["focus", "definitions"].map(str::to_owned));
                Completion::among(typed, word_start(typed), words.map(plain))
            }
            Argument::Nothing
            | Argument::Name
            | Argument::Pane
            | Argument::Number
            | Argument::Path
            | Argument::Text => Completion::default(),
        }
    }

    fn complete_command(&self, typed: &str) -> Completion {
        let note = |command: Command, summary: &str| match self.layout.keys_for(&command).next() {
            Some(key) => format!("{summary} ({key})"),
            None => summary.to_owned(),
        };
        let buttons = self.layout.buttons.iter().enumerate();
        let buttons = buttons
            .map(|(index, button)| (button.command_name(), note(Command::Press(index), &button.summary)));
        let verbs = TABLE.iter().map(|entry| {
            let name = entry.names.iter().find(|&&name| name == typed.trim()).unwrap_or(&entry.names[0]);
            ((*name).to_owned(), note(entry.verb.into(), entry.summary))
        });
        let mut completion =
            Completion::among(typed, typed.len() - typed.trim_start().len(), buttons.chain(verbs));
        completion.candidates.sort_by_key(|candidate| candidate.text != typed.trim());
        completion
    }

    fn complete_name(&self, typed: &str) -> Completion {
        let start = word_start(typed);
        let definitions = self.work.definitions.all();
        let zipper = self.work.zipper();
        let bound: BTreeSet<&str> = zipper
            .iter()
            .flat_map(|zipper| zipper.binders().take(MOST))
            .map(|(name, _)| name.as_str())
            .collect();
        let defined = definitions.names().into_iter().map(Name::as_str);
        let names: BTreeSet<&str> = defined
            .chain(bound.iter().copied())
            .filter(|name| name.starts_with(&typed[start..]))
            .take(MOST)
            .collect();
        let body = |name| {
            definitions
                .resolve(name)
                .map(|index| definitions.get(index).body.clone())
                .or_else(|| definitions.in_library(name))
        };
        let note = |name: &str| match body(Name::new(name)) {
            _ if bound.contains(name) => "bound above the focus".to_owned(),
            Some(body) if body.size() <= SHOWN_NODES => print::to_string(&body, self.notation),
            _ => String::new(),
        };
        Completion::among(typed, start, names.into_iter().map(|name| (name.to_owned(), note(name))))
    }
}

/// Where the name starts that the text ends in.
pub fn word_start(typed: &str) -> usize {
    typed.trim_end_matches(|c: char| c.is_alphanumeric() && c != 'λ' || "_'-".contains(c)).len()
}

fn complete_path(typed: &str) -> Completion {
    let start = typed.rfind(std::path::is_separator).map_or(0, |slash| slash + 1);
    let entries = fs::read_dir(user_path(if start == 0 { "." } else { &typed[..start] }))
        .into_iter()
        .flatten()
        .flatten();
    let names = entries.filter_map(|entry| {
        let name = entry.file_name().into_string().ok()?;
        let is_wanted = name.starts_with(&typed[start..]) && (!name.starts_with('.') || start < typed.len());
        is_wanted.then(|| if entry.path().is_dir() { name + "/" } else { name })
    });
    Completion::among(
        typed,
        start,
        names.collect::<BTreeSet<_>>().into_iter().map(|name| (name, String::new())),
    )
}
