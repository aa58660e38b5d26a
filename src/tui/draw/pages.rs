//! Pages over the whole screen, one at a time, with their titles as tabs.

use ratatui::layout::{Constraint, Rect};

use super::canvas::Canvas;
use crate::tui::browsing::{Line, Page};
use crate::tui::theme::Ink;

use crate::tui::help::WIDTH;

const LEAST_LINES: u16 = 22;

pub fn draw(canvas: &mut Canvas<'_>, pages: &[Page], shown: usize, first_line: &mut usize, screen: Rect) {
    let Some(page) = pages.get(shown) else { return };
    let tallest = pages.iter().map(|page| page.lines.len()).max().unwrap_or(0);
    let area =
        screen.centered(Constraint::Length(WIDTH), Constraint::Length((tallest as u16).max(LEAST_LINES) + 2));
    canvas.clear(area);
    let mut panel = canvas.panel(area, true);
    let last_first = page.lines.len().saturating_sub(panel.inside.height.into());
    *first_line = (*first_line).min(last_first);
    draw_lines(canvas, &page.lines[*first_line..], panel.inside);
    canvas.mark_overflow(&mut panel, *first_line > 0, *first_line < last_first);
    let widths = pages[..=shown].iter().rev().scan(0_u16, |used, page| {
        *used = used.saturating_add(canvas.width(&page.title) + 2);
        Some(*used)
    });
    let fitting = widths.take_while(|&used| used <= panel.top.width).count().max(1);
    for (index, tab) in pages.iter().enumerate().skip(shown + 1 - fitting) {
        canvas.label(
            &mut panel.top,
            &format!(" {} ", tab.title),
            if index == shown { Ink::Button } else { Ink::Dim },
        );
    }
    let hints =
        [(pages.len() > 1, "←/→ other pages · "), (last_first > 0, "↓/↑ scroll · "), (true, "Esc closes ")];
    let hints: String = hints.into_iter().filter(|&(applies, _)| applies).map(|(_, hint)| hint).collect();
    canvas.label(&mut panel.bottom, &format!(" {hints}"), Ink::Dim);
}

/// As much of one page as fits, on a slide.
pub fn draw_one(canvas: &mut Canvas<'_>, page: &Page, area: Rect) {
    let mut panel = canvas.panel(area, false);
    draw_lines(canvas, &page.lines, panel.inside);
    canvas.label(&mut panel.top, &format!(" {} ", page.title), Ink::Accent);
}

fn draw_lines(canvas: &mut Canvas<'_>, lines: &[Line], area: Rect) {
    for (line, mut row) in lines.iter().zip(area.rows()) {
        line.iter().for_each(|(text, ink)| _ = canvas.write(&mut row, text, *ink));
    }
}
