//! Finds commands by what they do: by their names, their summaries and their arguments.

use super::commands::complete_argument;
use crate::editor::{Argument, Command, Trait, Verb};
use crate::syntax::suggestion;
use crate::tools::lessons::Lessons;
use crate::workspace::Workspace;

/// Words that share this many letters at their start are taken for forms of one word.
const STEM: usize = 5;

pub struct Found {
    /// As it is typed after the colon.
    pub line: String,
    /// Empty if it has none.
    pub key: String,
    pub summary: String,
    applies: bool,
}

/// How well a command fits what was typed, the best first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Fit {
    Exact,
    NameStart,
    NameWord,
    SummaryWord,
    /// Part of a word, or another form of it.
    Like,
    Slip,
}

/// The best first. Among those that fit as well, those come first that apply to the focus.
pub fn find(workspace: &Workspace, typed: &str) -> Vec<Found> {
    let typed = typed.trim().to_lowercase();
    let fitting = all(workspace, &typed).into_iter().filter_map(|found| Some((fit(&found, &typed)?, found)));
    let mut found: Vec<(Fit, Found)> = fitting.collect();
    // A slip is only a guess, and would crowd out what does fit.
    if found.iter().any(|(fit, _)| *fit < Fit::Slip) {
        found.retain(|(fit, _)| *fit < Fit::Slip);
    }
    found.sort_by_key(|(fit, found)| (*fit != Fit::Exact, !found.applies, *fit));
    found.into_iter().map(|(_, found)| found).collect()
}

fn all(workspace: &Workspace, typed: &str) -> Vec<Found> {
    let (editor, layout) = (&workspace.editor, &workspace.editor.layout);
    let found = |command: Command, line: String, summary: &str, applies: bool| {
        let key = layout.keys_for(&command).next().map_or_else(String::new, |key| key.to_string());
        Found { line, key, summary: summary.to_owned(), applies }
    };
    let buttons = layout.buttons_for(editor.file.language.name());
    let mut all: Vec<Found> = buttons
        .map(|(index, own)| {
            found(Command::Press(index), own.command_name(), &own.summary, editor.is_lit(index))
        })
        .collect();
    for verb in layout.verbs() {
        let (entry, applies) = (verb.entry(), applies(workspace, verb));
        let name = entry.names.iter().copied().find(|&name| name == typed).unwrap_or(verb.name());
        all.push(found(verb.into(), name.to_owned(), entry.summary, applies));
        if !typed.is_empty()
            && (entry.argument == Argument::Choice || entry.traits.contains(&Trait::TakesWords))
        {
            let words = complete_argument(workspace, verb, "")
                .candidates
                .into_iter()
                .filter(|own| !own.note.is_empty() || entry.argument == Argument::Choice);
            all.extend(words.map(|own| {
                found(
                    Command::Run(verb, Some(own.text.clone())),
                    format!("{} {}", verb.name(), own.text),
                    &own.note,
                    applies,
                )
            }));
        }
    }
    all
}

fn applies(workspace: &Workspace, verb: Verb) -> bool {
    let has = |wanted: Trait| verb.entry().traits.contains(&wanted);
    (!has(Trait::InLesson) || workspace.tools.get::<Lessons>().lesson.is_some())
        && (!has(Trait::InProof) || workspace.editor.features().proofs)
}

fn fit(Found { line, summary, .. }: &Found, typed: &str) -> Option<Fit> {
    let words = |text: &str| {
        text.to_lowercase().split(|c: char| !c.is_alphanumeric()).map(str::to_owned).collect::<Vec<_>>()
    };
    let is_like = |own: &String, word: &String| {
        own.starts_with(word) || own.get(..STEM).is_some_and(|stem| word.starts_with(stem))
    };
    let (verb, argument) = line.split_once(' ').unwrap_or((line, ""));
    let of_word = |word: &String| match () {
        () if words(line).contains(word) => Some(Fit::NameWord),
        () if word.len() > 2 && words(summary).contains(word) => Some(Fit::SummaryWord),
        () if words(line).iter().any(|own| is_like(own, word)) => Some(Fit::Like),
        () if word.len() > 2 && words(summary).iter().any(|own| is_like(own, word)) => Some(Fit::Like),
        () => suggestion(word, words(line)).map(|_| Fit::Slip),
    };
    let is_about_verb = |word: &String| {
        words(verb).iter().any(|own| is_like(own, word)) || suggestion(word, words(verb)).is_some()
    };
    let asked: Vec<String> = words(typed).into_iter().filter(|word| !word.is_empty()).collect();
    match () {
        // Its arguments are listed once the command is typed.
        () if !argument.is_empty() && asked.iter().all(is_about_verb) && !argument.starts_with(typed) => None,
        () if line == typed => Some(Fit::Exact),
        () if line.starts_with(typed) => Some(Fit::NameStart),
        () => asked.iter().map(of_word).collect::<Option<Vec<_>>>()?.into_iter().max(),
    }
}
