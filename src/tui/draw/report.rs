//! Reports over the whole screen, one at a time, with their titles as tabs.

use ratatui::layout::{Constraint, Rect};

use super::canvas::Canvas;
use crate::tui::theme::Ink;
use crate::workspace::{Phrase, Report};

const WIDTH: u16 = 80;

pub fn draw(canvas: &mut Canvas<'_>, reports: &[Report], shown: usize, first_line: &mut usize, screen: Rect) {
    let Some(report) = reports.get(shown) else { return };
    let tallest = reports.iter().map(|report| report.lines.len()).max().unwrap_or(0);
    let area = screen.centered(Constraint::Length(WIDTH), Constraint::Length(tallest as u16 + 2));
    canvas.clear(area);
    let mut frame = canvas.frame(area, true);
    let last_first = report.lines.len().saturating_sub(frame.inside.height.into());
    *first_line = (*first_line).min(last_first);
    draw_lines(canvas, &report.lines[*first_line..], frame.inside);
    canvas.mark_overflow(&mut frame, *first_line > 0, *first_line < last_first);
    let widths = reports[..=shown].iter().rev().scan(0_u16, |used, report| {
        *used = used.saturating_add(canvas.width(&report.title) + 2);
        Some(*used)
    });
    let fitting = widths.take_while(|&used| used <= frame.top.width).count().max(1);
    for (index, tab) in reports.iter().enumerate().skip(shown + 1 - fitting) {
        canvas.label(
            &mut frame.top,
            &format!(" {} ", tab.title),
            if index == shown { Ink::Button } else { Ink::Dim },
        );
    }
    let hints =
        [(reports.len() > 1, "← → others · "), (last_first > 0, "↓ ↑ scroll · "), (true, "Esc closes ")];
    let hints: String = hints.into_iter().filter(|&(applies, _)| applies).map(|(_, hint)| hint).collect();
    canvas.label(&mut frame.bottom, &format!(" {hints}"), Ink::Dim);
}

/// As much of one report as fits, on a slide.
pub fn draw_page(canvas: &mut Canvas<'_>, report: &Report, area: Rect) {
    let mut frame = canvas.frame(area, false);
    draw_lines(canvas, &report.lines, frame.inside);
    canvas.label(&mut frame.top, &format!(" {} ", report.title), Ink::Accent);
}

fn draw_lines(canvas: &mut Canvas<'_>, lines: &[Phrase], area: Rect) {
    for (line, mut row) in lines.iter().zip(area.rows()) {
        line.iter().for_each(|(text, tone)| _ = canvas.write(&mut row, text, Ink::from(*tone)));
    }
}
