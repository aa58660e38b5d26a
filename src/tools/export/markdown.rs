//! Derivations as Markdown. Terms stand in code blocks, where no character means anything.

use unicode_width::UnicodeWidthStr;

use super::{Item, Label};
use crate::calculus::Definition;
use crate::syntax::pretty::{self, Page};
use crate::syntax::{Notation, printable};
use crate::term::Term;

const WIDTH: usize = 88;

pub fn document(definitions: &[Definition], items: &[Item], notation: Notation) -> String {
    let line = |opening: String, term: &Term, indent: usize| {
        let page = Page { width: WIDTH, ..Page::of_file(notation, opening.width(), indent) };
        opening + &pretty::to_string(term, page, "\n") + "\n"
    };
    let listed: String =
        definitions.iter().map(|Definition { name, body, .. }| line(format!("{name} = "), body, 4)).collect();
    let mut sections: Vec<String> =
        (!listed.is_empty()).then(|| section("Definitions", &listed)).into_iter().collect();
    for item in items {
        let sign = |label: Option<&Label>| match label {
            Some(Label::Claimed(operator)) => operator.to_string(),
            Some(Label::Used(rules)) => format!("={rules}"),
            None => String::new(),
        };
        let gap = |label: Option<&Label>| {
            label.map_or(0, |label| if matches!(label, Label::Claimed(_)) { 2 } else { 1 })
        };
        let gutter = item.rows().map(|row| sign(row.label).width() + gap(row.label)).max().unwrap_or(0);
        let rows = item.rows().map(|row| line(format!("{:<gutter$}", sign(row.label)), row.term, gutter + 2));
        sections.push(section(item.title(), &rows.collect::<String>()));
    }
    sections.join("\n")
}

fn section(title: &str, code: &str) -> String {
    let escaped = |c: char| if c.is_ascii_punctuation() { format!("\\{c}") } else { c.to_string() };
    let longest_run = code.split(|c| c != '`').map(str::len).max().unwrap_or(0);
    let fence = "`".repeat(longest_run.max(2) + 1);
    let code: String = code.lines().map(|line| printable(line) + "\n").collect();
    format!("## {}\n\n{fence}text\n{code}{fence}\n", title.chars().map(escaped).collect::<String>())
}
