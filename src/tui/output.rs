//! The bytes that turn one frame into the next. They are few, since they may cross a slow line.

use std::fmt::Write;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::Position;
use ratatui::style::{Color, Modifier};

/// A terminal that knows these shows a frame only when it is complete.
const BEGIN_FRAME: &str = "\x1b[?2026h";
const END_FRAME: &str = "\x1b[?2026l";

#[derive(Clone, PartialEq)]
pub struct Frame {
    pub cells: Buffer,
    pub cursor: Option<Position>,
}

/// Nothing at all if the frames are the same. With no old one, the screen is cleared first.
pub fn difference(old: Option<&Frame>, new: &Frame) -> String {
    let old = old.filter(|old| old.cells.area == new.cells.area);
    let mut text = String::from(if old.is_some() { "" } else { "\x1b[m\x1b[2J" });
    let blank = old.is_none().then(|| Buffer::empty(new.cells.area));
    let (mut pen, mut position) = (&Cell::EMPTY, None);
    for (x, y, cell) in
        old.map(|old| &old.cells).or(blank.as_ref()).unwrap_or(&new.cells).diff_iter(&new.cells)
    {
        if position != Some(Position { x, y }) {
            move_to(&mut text, Position { x, y });
        }
        if (pen.fg, pen.bg, pen.modifier) != (cell.fg, cell.bg, cell.modifier) {
            set_style(&mut text, cell);
            pen = cell;
        }
        text += cell.symbol();
        position = has_sure_width(cell.symbol()).then(|| Position { x: x + 1, y });
    }
    let old_cursor = old.and_then(|old| old.cursor);
    if text.is_empty() && old_cursor == new.cursor {
        return text;
    }
    new.cursor.into_iter().for_each(|cursor| move_to(&mut text, cursor));
    let (hide, show) = (
        if old_cursor.is_some() { "\x1b[?25l" } else { "" },
        if new.cursor.is_some() { "\x1b[?25h" } else { "" },
    );
    format!("{BEGIN_FRAME}{hide}{text}\x1b[m{show}{END_FRAME}")
}

/// Terminals disagree on the width of other characters, so after one the cursor is placed anew.
fn has_sure_width(symbol: &str) -> bool {
    symbol.parse().is_ok_and(|character| matches!(character, ' '..='~' | 'α'..='ω' | '─'..='╿' | '·'))
}

fn move_to(text: &mut String, Position { x, y }: Position) {
    let _ = write!(text, "\x1b[{};{}H", u32::from(y) + 1, u32::from(x) + 1);
}

fn set_style(text: &mut String, cell: &Cell) {
    const MODIFIERS: [(Modifier, &str); 5] = [
        (Modifier::BOLD, ";1"),
        (Modifier::DIM, ";2"),
        (Modifier::ITALIC, ";3"),
        (Modifier::UNDERLINED, ";4"),
        (Modifier::REVERSED, ";7"),
    ];
    *text += "\x1b[0";
    text.extend(
        MODIFIERS.iter().filter(|(modifier, _)| cell.modifier.contains(*modifier)).map(|(_, code)| *code),
    );
    set_colour(text, cell.fg, 30);
    set_colour(text, cell.bg, 40);
    text.push('m');
}

/// crossterm writes even the basic colours as 256-colour codes, which a 16-colour terminal doesn't know.
fn set_colour(text: &mut String, colour: Color, base: usize) {
    use Color::*;
    const BASIC: [Color; 16] = [
        Black,
        Red,
        Green,
        Yellow,
        Blue,
        Magenta,
        Cyan,
        Gray,
        DarkGray,
        LightRed,
        LightGreen,
        LightYellow,
        LightBlue,
        LightMagenta,
        LightCyan,
        White,
    ];
    let _ = match (colour, BASIC.iter().position(|&basic| basic == colour)) {
        (_, Some(index)) => write!(text, ";{}", base + index % 8 + index / 8 * 60),
        (Indexed(index), _) => write!(text, ";{};5;{index}", base + 8),
        (Rgb(red, green, blue), _) => write!(text, ";{};2;{red};{green};{blue}", base + 8),
        _ => Ok(()),
    };
}
