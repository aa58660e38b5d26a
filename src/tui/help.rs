//! The help's pages, made from the layout and the table of commands. Each fits a screen of 80×24, and wraps on a smaller one.

use super::ascii;
use super::browsing::{Line, Page};
use super::theme::Ink;
use crate::editor::{Command, Editor, Layout};

use super::finding::find;
use super::manual;
use crate::editor::Refusal;
use crate::workspace::Workspace;

/// The smallest usual screen is covered whole.
pub const WIDTH: u16 = 80;
const COLUMN_WIDTH: usize = 38;
const KEY_WIDTH: usize = 8;
const NAME_WIDTH: usize = 17;

/// Each page's title, and the groups of commands on it.
const PAGES: [(&str, &[&str]); 10] = [
    ("Move", &["Move"]),
    ("Edit", &["Edit"]),
    ("Define", &["Definitions", "Numerals"]),
    ("Module", &["Modules"]),
    ("Steps", &["History", "Watch", "Proofs"]),
    ("Views", &["Understand", "Screen"]),
    ("Panes", &["Panes"]),
    ("Lessons", &["Lessons"]),
    ("Files", &["Files"]),
    ("Other", &["General"]),
];

const LEGEND: [(&str, Ink, &str); 7] = [
    ("focus", Ink::Focus, "What keys and buttons act on"),
    ("x", Ink::Bound, "A bound variable"),
    ("y", Ink::Free, "A free variable"),
    ("succ", Ink::Defined, "A defined name"),
    ("x", Ink::Partner, "Belongs with the focus"),
    ("f a", Ink::Changed, "Changed by the last step"),
    ("redex", Ink::Redex, "The next step's redex"),
];

pub fn pages(editor: &Editor, is_ascii: bool, width: usize) -> Vec<Page> {
    let layout = &editor.layout;
    let group = |name: &&str| {
        let entries = layout.verbs().filter(|verb| verb.entry().group == *name);
        let lines = entries.map(|verb| {
            let (command, name, entry) = (verb.into(), format!(":{}", verb.name()), verb.entry());
            [
                key(&keys(layout, &command, is_ascii), Ink::Defined),
                vec![(format!("{name:<NAME_WIDTH$}"), Ink::Dim), (entry.summary.to_owned(), Ink::Text)],
            ]
            .concat()
        });
        [heading(name)].into_iter().chain(lines).collect::<Vec<Line>>()
    };
    let mut pages = vec![Page::new("Keys", first_page(editor, is_ascii, width))];
    for (title, groups) in PAGES {
        let groups: Vec<Vec<Line>> = groups.iter().map(group).filter(|lines| lines.len() > 1).collect();
        pages.extend((!groups.is_empty()).then(|| Page::new(title, groups.join(&Line::new()))));
    }
    pages.last_mut().into_iter().for_each(|last| last.lines.extend(own_keys(layout)));
    pages.into_iter().map(|page| page.wrapped(width)).collect()
}

/// The commands that have to do with it, and what the manual says. They come first only if it is in one's name.
pub fn on_topic(workspace: &Workspace, topic: &str, width: usize) -> Result<Vec<Page>, Refusal> {
    let line = |found: super::finding::Found| {
        [
            key(&found.key, Ink::Defined),
            vec![(format!(":{:<1$} ", found.line, NAME_WIDTH - 2), Ink::Dim), (found.summary, Ink::Text)],
        ]
        .concat()
    };
    let found = find(workspace, topic);
    let is_command = found.iter().any(|own| own.line.contains(topic));
    let commands: Vec<Line> = found.into_iter().map(line).collect();
    let commands = (!commands.is_empty()).then(|| Page::new("Commands", commands).wrapped(width));
    let mut pages = manual::pages(topic, width);
    let place =
        if !is_command || manual::topics().any(|(chapter, _)| chapter == topic) { pages.len() } else { 0 };
    pages.splice(place..place, commands);
    if pages.is_empty() {
        Err(Refusal::new(format!("The help has nothing on \"{topic}\". Tab after :help lists the topics.")))
    } else {
        Ok(pages)
    }
}

/// What a newcomer needs, in two columns if there is room.
fn first_page(editor: &Editor, is_ascii: bool, width: usize) -> Vec<Line> {
    let layout = &editor.layout;
    let item = |command: Command, summary: &str| {
        let keys = Some(keys(layout, &command, is_ascii))
            .filter(|keys| !keys.is_empty())
            .unwrap_or_else(|| layout.shortcut(command));
        [key(&keys, Ink::Defined), vec![(summary.to_owned(), Ink::Text)]].concat()
    };
    let verbs = |title: &str, names: &[&str]| -> Vec<Line> {
        [heading(title)]
            .into_iter()
            .chain(
                names
                    .iter()
                    .filter_map(|name| layout.table.named(name))
                    .filter(|&verb| layout.offers(verb))
                    .map(|verb| item(verb.into(), verb.entry().summary)),
            )
            .collect()
    };
    let buttons = layout.buttons_for(editor.file.language.name());
    let buttons = buttons
        .map(|(index, button)| item(Command::Press(index), &format!("{}: {}", button.name, button.summary)));
    let legend = LEGEND
        .map(|(sample, ink, summary)| [key(sample, ink), vec![(summary.to_owned(), Ink::Text)]].concat());
    let left = [
        [heading("Buttons")].into_iter().chain(buttons).collect(),
        verbs("Move", &["parent", "child", "previous", "next", "next-redex", "next-pane"]),
        verbs("Leave", &["save", "quit"]),
    ];
    let right = [
        verbs(
            "Edit and look",
            &[
                "whole",
                "edit",
                "replace",
                "add",
                "fill",
                "undo",
                "redo",
                "history",
                "next-view",
                "why",
                "example",
                "command-line",
            ],
        ),
        [heading("On screen")]
            .into_iter()
            .chain(
                legend
                    .into_iter()
                    .enumerate()
                    .filter(|(row, _)| !layout.is_generated || [0, 5].contains(row))
                    .map(|(_, line)| line),
            )
            .collect(),
    ];
    let (left, right) = (left.join(&Line::new()), right.join(&Line::new()));
    if width < 2 * COLUMN_WIDTH {
        return [left, right].join(&Line::new());
    }
    let row = |index: usize| {
        let mut line = left.get(index).cloned().unwrap_or_default();
        let used: usize = line.iter().map(|(text, _)| text.chars().count()).sum();
        line.push((" ".repeat(COLUMN_WIDTH.saturating_sub(used).max(1)), Ink::Text));
        [line, right.get(index).cloned().unwrap_or_default()].concat()
    };
    (0..left.len().max(right.len())).map(row).collect()
}

/// The keys that a layout has given a command with its argument.
fn own_keys(layout: &Layout) -> Vec<Line> {
    let bound = layout.bindings().iter().filter(|(_, command)| matches!(command, Command::Run(_, Some(_))));
    let own = bound
        .map(|(own, command)| (own, layout.spell(command)))
        .filter(|(own, line)| *line != format!("pane {own}"));
    let lines: Vec<Line> = own
        .map(|(own, line)| {
            [key(&own.to_string(), Ink::Defined), vec![(format!(":{line}"), Ink::Text)]].concat()
        })
        .collect();
    if lines.is_empty() { lines } else { [vec![Line::new(), heading("Your own")], lines].concat() }
}

fn heading(text: &str) -> Line {
    vec![(text.to_owned(), Ink::Accent)]
}

/// A command's keys, as many as fit their column.
fn keys(layout: &Layout, command: &Command, is_ascii: bool) -> String {
    let mut keys: Vec<String> = layout
        .keys_for(command)
        .map(|key| if is_ascii { ascii::spell(&key.to_string()) } else { key.to_string() })
        .collect();
    keys.truncate(if keys.concat().chars().count() + 1 < KEY_WIDTH { 2 } else { 1 });
    keys.join(" ")
}

fn key(text: &str, ink: Ink) -> Line {
    vec![
        (text.to_owned(), ink),
        (" ".repeat(KEY_WIDTH.saturating_sub(text.chars().count()).max(1)), Ink::Text),
    ]
}
