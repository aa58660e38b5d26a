//! The cells of one frame, and what a click on each would do. Whatever doesn't fit is cut off.

use ratatui::buffer::Buffer;
use ratatui::layout::Rect;
use ratatui::style::{Modifier, Style};
use ratatui::widgets::{Block, BorderType, Clear, Widget};
use unicode_width::UnicodeWidthStr;

use crate::editor::Command;
use crate::syntax::pretty::Page;
use crate::syntax::{Notation, printable};
use crate::tui::theme::{Ink, Theme};
use crate::tui::{Settings, ascii};

pub struct Canvas<'a> {
    pub cells: Buffer,
    pub theme: &'a Theme,
    is_ascii: bool,
    has_italics: bool,
    hits: Vec<(Rect, Command)>,
}

/// One row of an area; an empty one if it has no such row.
pub fn row_of(area: Rect, row: usize) -> Rect {
    area.rows().nth(row).unwrap_or_default()
}

impl<'a> Canvas<'a> {
    pub fn new(screen: Rect, settings: &'a Settings) -> Self {
        Self {
            cells: Buffer::empty(screen),
            theme: &settings.theme,
            is_ascii: settings.is_ascii,
            has_italics: settings.has_italics,
            hits: Vec::with_capacity(screen.area() as usize),
        }
    }

    pub fn finish(mut self) -> (Buffer, Vec<(Rect, Command)>) {
        if self.is_ascii {
            ascii::flatten(&mut self.cells);
        }
        if !self.has_italics {
            self.cells.content.iter_mut().for_each(|cell| cell.modifier.remove(Modifier::ITALIC));
        }
        (self.cells, self.hits)
    }

    pub fn page(&self, notation: Notation, width: u16) -> Page {
        let notation =
            if self.is_ascii && notation == Notation::Unicode { Notation::Ascii } else { notation };
        Page { notation, width: width.into(), first_column: 0, indent: 2, cuts_words: true }
    }

    /// Our own words as this terminal can show them.
    fn words(&self, text: &str) -> String {
        if self.is_ascii { ascii::spell(&printable(text)) } else { printable(text).into_owned() }
    }

    pub fn width(&self, text: &str) -> u16 {
        self.words(text).width().try_into().unwrap_or(u16::MAX)
    }

    /// Puts text at a column of a row, and gives the cells that it took. No control character gets past this.
    pub fn put(&mut self, row: Rect, column: usize, text: &str, style: Style) -> Rect {
        let room = usize::from(row.width).saturating_sub(column);
        if room == 0 || row.height == 0 {
            return Rect::ZERO;
        }
        let x = row.x + column as u16;
        // Most of a term is single characters, which need no measuring.
        if let [b' '..=b'~'] = text.as_bytes() {
            self.cells[(x, row.y)].set_symbol(text).set_style(style);
            return Rect::new(x, row.y, 1, 1);
        }
        let (end, _) = self.cells.set_stringn(x, row.y, printable(text), room, style);
        Rect::new(x, row.y, end - x, 1)
    }

    /// Writes words at the start of a row, and takes their cells from it.
    pub fn write(&mut self, row: &mut Rect, text: &str, ink: Ink) -> Rect {
        let words = self.words(text);
        let taken = self.put(*row, 0, &words, self.theme[ink]);
        if words.width() > usize::from(row.width) && row.width > 1 {
            self.put(*row, usize::from(row.width) - 1, "…", self.theme[ink]);
        }
        (row.x, row.width) = (row.x + taken.width, row.width - taken.width);
        taken
    }

    /// The same at the end of a row, if they fit whole.
    pub fn write_at_end(&mut self, row: &mut Rect, text: &str, ink: Ink) -> Rect {
        let Some(column) = row.width.checked_sub(self.width(text)) else { return Rect::ZERO };
        let taken = self.put(*row, column.into(), &self.words(text), self.theme[ink]);
        row.width = column;
        taken
    }

    /// Breaks words into lines.
    pub fn wrap(&self, text: &str, width: u16) -> Vec<String> {
        let words = self.words(text);
        textwrap::wrap(&words, usize::from(width).max(1)).into_iter().map(Into::into).collect()
    }

    pub fn on_click(&mut self, area: Rect, command: Command) {
        self.hits.push((area, command));
    }

    pub fn clear(&mut self, area: Rect) {
        Clear.render(area, &mut self.cells);
        // Half of a wide character can't be shown.
        for row in area.rows().filter(|row| row.x > 0) {
            if let Some(cell) =
                self.cells.cell_mut((row.x - 1, row.y)).filter(|cell| cell.symbol().width() > 1)
            {
                cell.reset();
            }
        }
    }

    /// Draws a box, if there is room for one and something in it.
    pub fn panel(&mut self, area: Rect, is_active: bool) -> Panel {
        if area.height < 3 || area.width < 8 {
            return Panel { top: Rect::ZERO, inside: area, bottom: Rect::ZERO };
        }
        let (kind, ink) =
            if is_active { (BorderType::Thick, Ink::Accent) } else { (BorderType::Rounded, Ink::Dim) };
        Block::bordered().border_type(kind).border_style(self.theme[ink]).render(area, &mut self.cells);
        let edge = |y| Rect::new(area.x + 1, y, area.width - 2, 1);
        Panel {
            top: edge(area.y),
            inside: Rect::new(area.x + 2, area.y + 1, area.width - 4, area.height - 2),
            bottom: edge(area.bottom() - 1),
        }
    }

    /// Writes on a box's edge, in nothing of the edge's style.
    pub fn label(&mut self, edge: &mut Rect, text: &str, ink: Ink) {
        self.clear(Rect { width: self.width(text).min(edge.width), ..*edge });
        self.write(edge, text, ink);
    }

    pub fn label_at_end(&mut self, edge: &mut Rect, text: &str, ink: Ink) {
        if let Some(column) = edge.width.checked_sub(self.width(text)) {
            self.label(&mut Rect { x: edge.x + column, width: edge.width - column, ..*edge }, text, ink);
            edge.width = column;
        }
    }

    /// The last cells of a row, up to this many, that hold only the lines of boxes. Its two ends are left alone.
    pub fn bare_edge(&self, y: u16, width: u16) -> Rect {
        let columns: Vec<u16> = (1..self.cells.area.width.saturating_sub(1)).collect();
        let is_written = |&x: &u16| !matches!(self.cells[(x, y)].symbol().parse(), Ok('─'..='╿'));
        let run = columns.split(is_written).max_by_key(|run| run.len().min(width.into())).unwrap_or_default();
        let run = &run[run.len().saturating_sub(width.into())..];
        Rect::new(run.first().copied().unwrap_or(0), y, run.len() as u16, 1)
    }

    /// Says on a box's edges that there is more above or below.
    pub fn mark_overflow(&mut self, panel: &mut Panel, above: bool, below: bool) {
        for (edge, sign, has_more) in [(&mut panel.top, " ▲ ", above), (&mut panel.bottom, " ▼ ", below)]
        {
            if has_more {
                self.label_at_end(edge, sign, Ink::Accent);
            }
        }
    }
}

/// The parts of a box: what is left of its edges to write on, and its inside.
pub struct Panel {
    pub top: Rect,
    pub inside: Rect,
    pub bottom: Rect,
}
