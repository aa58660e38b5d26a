//! The manual's sections as pages, for `:help TOPIC`.

use super::browsing::{Line, Page};
use super::theme::Ink;
use crate::lang::manual::CHAPTERS;

const MOST_PAGES: usize = 6;

/// Each chapter's name and title.
pub fn topics() -> impl Iterator<Item = (String, String)> {
    CHAPTERS.iter().map(|&(name, text)| {
        (name.to_owned(), plain(text.lines().next().unwrap_or(name).trim_start_matches(['#', ' '])))
    })
}

/// The chapter of that name, or else the sections that are about the topic: by their headings first.
pub fn pages(topic: &str, width: usize) -> Vec<Page> {
    let topic = topic.to_lowercase();
    let sections = |text: &'static str| {
        text.split("\n## ")
            .map(|section| section.trim_start_matches(['#', ' ']).split_once('\n').unwrap_or((section, "")))
    };
    let mut found: Vec<(&str, &str)> =
        CHAPTERS.iter().filter(|(name, _)| *name == topic).flat_map(|(_, text)| sections(text)).collect();
    if found.is_empty() {
        let mentions = |text: &str| text.to_lowercase().matches(&topic).count();
        found = CHAPTERS
            .iter()
            .flat_map(|(_, text)| sections(text))
            .filter(|(title, body)| mentions(title) + mentions(body) > 0)
            .collect();
        found.sort_by_cached_key(|(title, body)| std::cmp::Reverse((mentions(title), mentions(body))));
        found.truncate(MOST_PAGES);
    }
    found.retain(|(_, body)| !body.trim().is_empty());
    found.into_iter().map(|(title, body)| Page::new(&plain(title), lines(body)).wrapped(width)).collect()
}

/// A line for each paragraph, item, row of a table or line of code.
fn lines(markdown: &str) -> Vec<Line> {
    let mut lines = Vec::new();
    for (part, is_code) in
        format!("\n{}", markdown.trim()).split("\n```").zip([false, true].into_iter().cycle())
    {
        if is_code {
            lines.extend(
                part.lines()
                    .skip(1)
                    .map(|line| vec![("  ".to_owned(), Ink::Text), (line.to_owned(), Ink::Defined)]),
            );
            lines.push(Line::new());
            continue;
        }
        for paragraph in part.split("\n\n").map(str::trim).filter(|own| !own.is_empty()) {
            match paragraph.starts_with('|') {
                true => lines.extend(paragraph.lines().skip(2).flat_map(table_row)),
                false => lines.extend(
                    paragraph.replace("\n- ", "\0- ").split('\0').map(|item| vec![(plain(item), Ink::Text)]),
                ),
            }
            lines.push(Line::new());
        }
    }
    lines
}

fn table_row(row: &str) -> Vec<Line> {
    const COLUMN: usize = 18;
    let mut cells = row.trim_matches('|').split(" | ").map(plain);
    let (first, rest) = (
        cells.next().unwrap_or_default(),
        cells.filter(|cell| !cell.is_empty()).collect::<Vec<_>>().join(" · "),
    );
    match first.chars().count() < COLUMN {
        true => vec![vec![(format!("{first:<COLUMN$}"), Ink::Defined), (rest, Ink::Text)]],
        false => vec![vec![(first, Ink::Defined)], vec![(" ".repeat(COLUMN), Ink::Text), (rest, Ink::Text)]],
    }
}

/// On one line, without Markdown's marks and the targets of its links.
fn plain(markdown: &str) -> String {
    let mut text = String::new();
    for piece in markdown.split("](") {
        match (text.rfind('[').filter(|_| !text.is_empty()), piece.split_once(')')) {
            (Some(start), Some((_target, rest))) => {
                text.remove(start);
                text += rest;
            }
            _ => text += piece,
        }
    }
    text.replace('`', "").replace("\\|", "|").split_whitespace().collect::<Vec<_>>().join(" ")
}
