//! What the text field offers for the word before the cursor.

use std::collections::BTreeSet;
use std::fs;

use super::commands::structure;
use super::file::disk::user_path;
use super::{Argument, Editor, Verb};
use crate::calculus::Strategy;
use crate::lang::lambda::MODULES;
use crate::lang::{EXAMPLES, function_names};
use crate::syntax::{Notation, print};
use crate::term::Name;

use crate::syntax::Convention;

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

/// Completes an argument as far as the editor knows what it may be.
pub fn complete(editor: &Editor, verb: Verb, typed: &str) -> Completion {
    let plain = |text: &str| (text.to_owned(), String::new());
    match verb.entry().argument {
        _ if verb == Verb::FILL => structure::templates(editor, typed),
        Argument::Term => complete_name(editor, typed),
        Argument::File if verb == Verb::IMPORT && editor.features().library => complete_path(
            typed,
            MODULES.iter().map(|module| (module.name.to_owned(), module.summary.to_owned())),
        ),
        Argument::File => complete_path(typed, []),
        _ if [Verb::VARIABLE, Verb::DEFINITION, Verb::NARROW].contains(&verb) => complete_name(editor, typed),
        _ if verb == Verb::STRATEGY => Completion::among(
            typed,
            typed.rfind(' ').map_or(0, |space| space + 1),
            Strategy::all()
                .filter_map(|strategy| editor.file.language.meaning_of(strategy).ok())
                .map(|strategy| (strategy.name(), format!("to {}", strategy.goal()))),
        ),
        _ if verb == Verb::READ => Completion::among(
            typed,
            0,
            Convention::ALL.map(|own| (own.name().to_owned(), own.example().to_owned())),
        ),
        _ if verb == Verb::MERGE => Completion::among(typed, 0, ["mine", "theirs"].map(plain)),
        _ if verb == Verb::NOTATION => {
            Completion::among(typed, 0, Notation::ALL.map(Notation::name).map(plain))
        }
        _ if verb == Verb::EXAMPLE => Completion::among(
            typed,
            0,
            EXAMPLES.iter().map(|example| (example.name.to_owned(), example.summary.to_owned())),
        ),
        _ if verb == Verb::DO => Completion::among(
            typed,
            word_start(typed),
            function_names().chain(["focus", "definitions"]).map(plain),
        ),
        Argument::Nothing | Argument::Choice | Argument::Text => Completion::default(),
    }
}

fn complete_name(editor: &Editor, typed: &str) -> Completion {
    let start = word_start(typed);
    let definitions = editor.workbook.definitions.all();
    let zipper = editor.workbook.zipper();
    let bound: BTreeSet<&str> =
        zipper.iter().flat_map(|zipper| zipper.binders().take(MOST)).map(|(name, _)| name.as_str()).collect();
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
        Some(body) if body.size() <= SHOWN_NODES => print::to_string(&body, editor.display.notation),
        _ => String::new(),
    };
    Completion::among(typed, start, names.into_iter().map(|name| (name.to_owned(), note(name))))
}

/// Where the name starts that the text ends in.
pub fn word_start(typed: &str) -> usize {
    typed.trim_end_matches(|c: char| c.is_alphanumeric() && c != 'λ' || "_'-".contains(c)).len()
}

/// `words` are offered before the files.
pub fn complete_path(typed: &str, words: impl IntoIterator<Item = (String, String)>) -> Completion {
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
    let files = names.collect::<BTreeSet<_>>().into_iter().map(|name| (name, String::new()));
    let mut completion = Completion::among(typed, start, files);
    completion.candidates.splice(..0, Completion::among(typed, 0, words).candidates);
    completion
}
