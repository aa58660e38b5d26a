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

/// Nothing at all if the frames look the same. With no old one, the screen is cleared first.
pub fn difference(old: Option<&Frame>, new: &Frame) -> String {
    let old = old.filter(|old| old.cells.area == new.cells.area);
    let mut text = String::from(if old.is_some() { "" } else { "\x1b[m\x1b[2J" });
    let blank = old.is_none().then(|| Buffer::empty(new.cells.area));
    let old_cells = old.map(|old| &old.cells).or(blank.as_ref()).unwrap_or(&new.cells);
    let mut pen = Pen::default();
    for stroke in strokes(old_cells.diff_iter(&new.cells)) {
        pen.change_to(stroke.pen, &mut text);
        text += &stroke.text;
    }
    pen.change_to(Pen::default(), &mut text);
    let old_cursor = old.and_then(|old| old.cursor);
    if text.is_empty() && old_cursor == new.cursor {
        return text;
    }
    new.cursor.into_iter().for_each(|cursor| move_to(&mut text, None, cursor));
    let hide = if old_cursor.is_some() { "\x1b[?25l" } else { "" };
    let show = if new.cursor.is_some() { "\x1b[?25h" } else { "" };
    format!("{BEGIN_FRAME}{hide}{text}{show}{END_FRAME}")
}

/// All that one pen writes. In a term the style changes every cell or two,
/// and skipping a cell takes a fifth of the bytes that changing the pen does.
struct Stroke {
    pen: Pen,
    text: String,
    position: Option<Position>,
}

fn strokes<'a>(cells: impl Iterator<Item = (u16, u16, &'a Cell)>) -> Vec<Stroke> {
    let (mut strokes, mut pen) = (Vec::<Stroke>::new(), Pen::default());
    for (x, y, cell) in cells {
        pen = pen.for_cell(cell);
        let index = strokes.iter().rposition(|stroke| stroke.pen == pen).unwrap_or_else(|| {
            strokes.push(Stroke { pen, text: String::new(), position: None });
            strokes.len() - 1
        });
        let Stroke { text, position, .. } = &mut strokes[index];
        move_to(text, *position, Position { x, y });
        *text += cell.symbol();
        *position = has_sure_width(cell.symbol()).then_some(Position { x: x + 1, y });
    }
    strokes
}

/// Terminals disagree on the width of other characters, so after one the cursor is placed anew.
fn has_sure_width(symbol: &str) -> bool {
    symbol.len() == 1
        || symbol.parse().is_ok_and(|character| matches!(character, 'α'..='ω' | '─'..='╿' | '·'))
}

fn move_to(text: &mut String, from: Option<Position>, Position { x, y }: Position) {
    let _ = match from.filter(|from| from.y == y).and_then(|from| x.checked_sub(from.x)) {
        Some(0) => Ok(()),
        Some(1) => text.write_str("\x1b[C"),
        Some(columns @ 2..10) => {
            text.extend(['\x1b', '[', char::from(b'0' + columns as u8), 'C']);
            Ok(())
        }
        Some(columns) => write!(text, "\x1b[{columns}C"),
        None => write!(text, "\x1b[{};{}H", u32::from(y) + 1, u32::from(x) + 1),
    };
}

/// The style in which the terminal writes now.
#[derive(Clone, Copy, Default, PartialEq)]
struct Pen {
    foreground: Color,
    background: Color,
    modifier: Modifier,
}

impl Pen {
    /// A space shows only its background, so the rest of the pen can stay as it is.
    fn for_cell(self, cell: &Cell) -> Self {
        let is_blank = cell.symbol() == " "
            && !(cell.modifier | self.modifier).intersects(Modifier::UNDERLINED | Modifier::REVERSED);
        if is_blank && cell.bg == self.background {
            return self;
        }
        Self { foreground: cell.fg, background: cell.bg, modifier: cell.modifier }
    }

    fn change_to(&mut self, new: Self, text: &mut String) {
        const MODIFIERS: [(Modifier, &str); 5] = [
            (Modifier::BOLD, ";1"),
            (Modifier::DIM, ";2"),
            (Modifier::ITALIC, ";3"),
            (Modifier::UNDERLINED, ";4"),
            (Modifier::REVERSED, ";7"),
        ];
        if *self == new {
            return;
        }
        let start = text.len() + "\x1b[".len();
        *text += "\x1b[";
        if new == Self::default() || !new.modifier.contains(self.modifier) {
            *text += ";0";
            *self = Self::default();
        }
        text.extend(
            MODIFIERS
                .iter()
                .filter(|(modifier, _)| (new.modifier - self.modifier).contains(*modifier))
                .map(|(_, code)| *code),
        );
        for (old, new, base) in [(self.foreground, new.foreground, 30), (self.background, new.background, 40)]
        {
            if old != new {
                set_colour(text, new, base);
            }
        }
        text.remove(start);
        text.push('m');
        *self = new;
    }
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
        _ => write!(text, ";{}", base + 9),
    };
}
