//! The text field, with its mistake or its brackets marked, and its candidates above it.

use ratatui::layout::{Position, Rect};
use ratatui::widgets::Widget;
use unicode_width::UnicodeWidthStr;

use super::canvas::{Canvas, row_of};
use crate::tui::field::Field;
use crate::tui::sheet::scrolled_to;
use crate::tui::theme::Ink;

const MOST_CANDIDATES: usize = 10;

/// The field grows with its text, up to two thirds of the room.
pub fn height(field: &Field, room: Rect) -> u16 {
    // Lines break at words, which wastes a little of each.
    let width = usize::from(room.width.saturating_sub(4));
    let rows_of =
        |line: &String| if line.width() < width { 1 } else { line.width() / (width * 5 / 6).max(1) + 1 };
    let rows: usize = field.area.lines().iter().take(room.height.into()).map(rows_of).sum();
    ((rows + 2).min(usize::from(room.height * 2 / 3).max(3)) as u16).min(room.height)
}

/// Where the field's parts were drawn, for clicks.
#[derive(Default)]
pub struct Places {
    pub text: Rect,
    pub candidates: Vec<(Rect, usize)>,
}

/// Gives the cursor's place.
pub fn draw(canvas: &mut Canvas<'_>, field: &Field, area: Rect, places: &mut Places) -> Option<Position> {
    let mut panel = canvas.panel(area, true);
    *places = Places { text: panel.inside, candidates: Vec::new() };
    canvas.label(&mut panel.top, &format!(" {} ", field.title), Ink::Accent);
    let inside = Some(panel.inside).filter(|inside| !inside.is_empty())?;
    field.area.render(inside, &mut canvas.cells);
    if field.area.is_empty() {
        canvas.write(&mut row_of(inside, 0), &field.hint, Ink::Dim);
    }
    draw_marks(canvas, field, inside);
    if field.shows_candidates() {
        draw_candidates(canvas, field, area, places);
    }
    let (cursor, (top, _)) = (field.area.screen_cursor(), field.area.scroll_offset());
    let row = row_of(inside, cursor.row.checked_sub(top.into())?);
    (!row.is_empty()).then(|| Position::new(row.x + cursor.col.min(usize::from(row.width) - 1) as u16, row.y))
}

fn draw_marks(canvas: &mut Canvas<'_>, field: &Field, inside: Rect) {
    let marks = match field.error.as_ref().and_then(|error| error.span.clone()) {
        Some(span) => vec![(span.start..span.end.max(span.start + 1), Ink::Mistake)],
        None => field.brackets().into_iter().flatten().map(|bracket| (bracket, Ink::Partner)).collect(),
    };
    if marks.is_empty() {
        return;
    }
    let mut previous = None;
    for (row, area) in (usize::from(field.area.scroll_offset().0)..).zip(inside.rows()) {
        for (column, cell) in area.columns().enumerate() {
            let offset = field.offset_of(field.area.screen_to_data(row, column));
            // The cells past the end of a line all give that end.
            if previous.is_none_or(|previous| previous < offset)
                && let Some((_, ink)) = marks.iter().find(|(span, _)| span.contains(&offset))
            {
                canvas.cells.set_style(cell, canvas.theme[*ink]);
            }
            previous = previous.max(Some(offset));
        }
    }
}

fn draw_candidates(canvas: &mut Canvas<'_>, field: &Field, field_area: Rect, places: &mut Places) {
    let candidates = &field.completion.candidates;
    let count = candidates.len().min(MOST_CANDIDATES).min(field_area.y.saturating_sub(2).into());
    if count == 0 {
        return;
    }
    let height = count as u16 + 2;
    let area = Rect { y: field_area.y - height, height, ..field_area };
    canvas.clear(area);
    let mut panel = canvas.panel(area, false);
    let first = field.chosen.map_or(0, |chosen| scrolled_to(0, chosen..chosen + 1, count));
    let column =
        candidates.iter().map(|candidate| canvas.width(&candidate.text)).max().unwrap_or(0).saturating_add(2);
    for ((index, candidate), row) in candidates.iter().enumerate().skip(first).zip(panel.inside.rows()) {
        places.candidates.push((row, index));
        canvas.write(
            &mut row.clone(),
            &candidate.text,
            if field.chosen == Some(index) { Ink::Focus } else { Ink::Text },
        );
        if column < row.width {
            canvas.write(
                &mut Rect { x: row.x + column, width: row.width - column, ..row },
                &candidate.note,
                Ink::Dim,
            );
        }
    }
    canvas.mark_overflow(&mut panel, first > 0, first + count < candidates.len());
}
