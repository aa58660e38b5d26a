//! The module's pane: its text, with the equation that just fired or its mistake marked.

use ratatui::layout::Rect;

use super::canvas::{Canvas, row_of};
use crate::editor::commands::source::lines_of;
use crate::editor::{Command, Editor, PaneIndex, Target};
use crate::spec::module::KEYWORDS;
use crate::syntax::printable;
use crate::tui::theme::Ink;

#[derive(Default)]
pub struct SourceView {
    first_line: usize,
    /// The text and the line that were last brought into view. Until they change, the user may scroll away.
    followed: Option<(usize, usize, Rect)>,
    pub pending_scroll: isize,
}

/// A line as rows. Those after the first are indented, and columns of spaces go before a line is broken.
fn rows_of(canvas: &Canvas<'_>, line: &str, width: u16) -> Vec<String> {
    let line = printable(&line.replace('\t', "  ")).into_owned();
    if canvas.width(&line) <= width {
        return vec![line];
    }
    let (indent, words) = (
        line.chars().take_while(|&own| own == ' ').count().min(4),
        line.split_whitespace().collect::<Vec<_>>().join(" "),
    );
    let fits = usize::from(canvas.width(&words)) + indent <= width.into();
    let rows =
        if fits { vec![words] } else { canvas.wrap(&words, width.saturating_sub(indent as u16 + 2).max(4)) };
    rows.into_iter()
        .enumerate()
        .map(|(row, text)| " ".repeat(indent + if row > 0 { 2 } else { 0 }) + &text)
        .collect()
}

impl SourceView {
    pub fn draw(&mut self, canvas: &mut Canvas<'_>, editor: &Editor, area: Rect) {
        let (Some(source), Some(language)) = (editor.shown_source(), editor.file.language.generated()) else {
            return;
        };
        let (pane, loaded, is_active) =
            (&editor.workbook.source, &language.loaded, editor.workbook.active == PaneIndex::Definitions);
        canvas.on_click(area, Command::Select(Target::Pane(PaneIndex::Definitions)));
        let mut panel = canvas.panel(area, is_active);
        let (inside, lines) = (panel.inside, source.text.lines().collect::<Vec<_>>());
        let mistake = loaded.mistake.as_ref().filter(|own| loaded.texts[own.file].name == source.name);
        let mut complaint = mistake
            .filter(|_| loaded.is_broken())
            .map_or_else(Vec::new, |own| canvas.wrap(&own.diagnostic.sentence(), inside.width));
        complaint.truncate(usize::from(inside.height) / 2);
        let height = usize::from(inside.height) - complaint.len();
        let wrong = mistake.map_or(0..0, |own| lines_of(&source.text, own.diagnostic.span.clone()));
        let fired = pane
            .fired
            .as_ref()
            .filter(|(_, text, _)| *text == pane.text)
            .map_or(0..0, |(.., lines)| lines.clone());
        let focus = pane.line.min(lines.len().saturating_sub(1));
        let rows = |canvas: &Canvas<'_>, line: usize| {
            lines.get(line).map_or_else(Vec::new, |own| rows_of(canvas, own, inside.width))
        };
        // The first line of the screenful that ends with a given one.
        let ending_with = |canvas: &Canvas<'_>, last: usize| {
            let mut used = 0;
            (0..=last)
                .rev()
                .take_while(|&line| {
                    used += rows(canvas, line).len();
                    used <= height
                })
                .last()
                .unwrap_or(last)
        };
        if self.followed.replace((pane.text, focus, inside)) != self.followed {
            let last = if fired.start == focus { fired.end.max(focus + 1) - 1 } else { focus };
            self.first_line = self.first_line.max(ending_with(canvas, last)).min(focus);
        }
        let last_first = ending_with(canvas, lines.len().saturating_sub(1));
        self.first_line =
            self.first_line.saturating_add_signed(std::mem::take(&mut self.pending_scroll)).min(last_first);
        let mut top = 0;
        for (number, line) in lines.iter().enumerate().skip(self.first_line).take(height) {
            let ink = match line.split_whitespace().next() {
                _ if is_active && number == focus => Ink::Focus,
                _ if wrong.contains(&number) => {
                    if loaded.is_broken() {
                        Ink::Error
                    } else {
                        Ink::Warning
                    }
                }
                _ if fired.contains(&number) => Ink::Partner,
                Some(word) if word.starts_with("%%") => Ink::Dim,
                Some(word) if KEYWORDS.contains(&word) => Ink::Defined,
                _ => Ink::Text,
            };
            for text in rows(canvas, number).into_iter().take(height - top) {
                let mut row = row_of(inside, top);
                canvas.on_click(row, Command::Select(Target::Line(number)));
                let words = if text.trim().is_empty() { " " } else { text.trim_start() };
                canvas.write(&mut row, &text[..text.len().saturating_sub(words.len())], Ink::Text);
                canvas.write(&mut row, words, ink);
                top += 1;
            }
        }
        complaint
            .iter()
            .enumerate()
            .for_each(|(row, text)| _ = canvas.write(&mut row_of(inside, height + row), text, Ink::Error));
        canvas.mark_overflow(&mut panel, self.first_line > 0, self.first_line < last_first);
        let title = source.title().trim_matches(['<', '>']);
        canvas.label(
            &mut panel.top,
            &format!(" {} ", printable(title)),
            if is_active { Ink::Accent } else { Ink::Text },
        );
        let is_unsaved = source.path.is_some() && pane.unsaved().any(|edit| edit.name == source.name);
        canvas.label(&mut panel.top, if is_unsaved { "● " } else { "" }, Ink::Dim);
        canvas.label(&mut panel.top, if loaded.is_broken() { "✗ not in force " } else { "" }, Ink::Error);
    }
}
