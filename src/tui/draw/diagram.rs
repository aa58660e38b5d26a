//! A Tromp diagram in line-drawing characters. Only the cells that are in view are worked out.

use unicode_width::UnicodeWidthStr;

use crate::syntax::diagram::Diagram;
use crate::syntax::pretty::{Fragment, Line, Role};
use crate::syntax::{Excerpt, Place};
use crate::term::{Extent, Zipper};

/// Terms up to this size are drawn whole, so that the picture keeps still.
const WHOLE: u32 = 2_000;

#[derive(Clone, Copy, Default)]
struct Cell {
    up: bool,
    down: bool,
    left: bool,
    right: bool,
    is_bar: bool,
    place: Option<Place>,
}

impl Cell {
    fn sign(self) -> &'static str {
        match (self.is_bar, self.up, self.down, self.left, self.right) {
            (true, true, ..) => "┿",
            (true, _, true, ..) => "┯",
            (true, ..) => "━",
            (_, true, true, true, true) => "┼",
            (_, true, true, _, true) => "├",
            (_, true, _, true, _) => "╯",
            (_, true, ..) => "│",
            _ => "─",
        }
    }
}

/// The part of the diagram's cells that is in view.
struct Window {
    left: usize,
    top: usize,
    width: usize,
    rows: Vec<Vec<Cell>>,
}

impl Window {
    /// Changes each cell from one corner to another, and tells it its column and row.
    fn paint(
        &mut self,
        [left, top]: [usize; 2],
        [right, bottom]: [usize; 2],
        change: impl Fn(&mut Cell, usize, usize),
    ) {
        for row in top.max(self.top)..(bottom + 1).min(self.top + self.rows.len()) {
            for column in left.max(self.left)..(right + 1).min(self.left + self.width) {
                change(&mut self.rows[row - self.top][column - self.left], column, row);
            }
        }
    }
}

pub fn lay_out(zipper: &Zipper, width: usize, height: usize) -> Vec<Line> {
    let reach = if zipper.whole_size() <= WHOLE { WHOLE } else { 2 * width as u32 };
    let diagram = Diagram::of(&Excerpt::around(zipper, reach.max(1), &[]));
    let pitch = if diagram.wires.len() * 4 <= width + 1 { 4 } else { 2 };
    let (offsets, overhang) = (diagram.offsets(pitch, |label| label.width() + pitch / 2), pitch / 4);
    let x = |column: usize| offsets[column] + overhang;
    let [left, top] = corner(&diagram, zipper.extent(), &offsets, [width, height]);
    let mut window = Window {
        left,
        top,
        width,
        rows: vec![vec![Cell::default(); width]; height.min(diagram.height - top)],
    };
    for bar in &diagram.bars {
        let ends = [x(bar.columns.start) - overhang, x(bar.columns.end - 1) + overhang];
        window.paint([ends[0], bar.row], [ends[1], bar.row], |cell, _, _| {
            (cell.is_bar, cell.place) = (true, Some(bar.place))
        });
    }
    for (column, wire) in diagram.wires.iter().enumerate() {
        window.paint(
            [x(column), wire.top + usize::from(wire.label.is_some())],
            [x(column), wire.bottom],
            |cell, _, row| {
                (cell.up, cell.down) = (row > wire.top, row < wire.bottom);
                cell.place = cell.place.or(Some(wire.place));
            },
        );
    }
    for link in &diagram.links {
        let (from, to) = (x(link.function), x(link.argument));
        // Below a link, the function's wire is the application's.
        window.paint([from, link.row], [from, diagram.wires[link.function].bottom], |cell, _, _| {
            cell.place = Some(link.place)
        });
        window.paint([from, link.row], [to, link.row], |cell, column, _| {
            (cell.left, cell.right, cell.place) = (column > from, column < to, Some(link.place));
        });
    }
    let fragment = |(column, cell): (usize, &Cell)| {
        let place = cell.place?;
        // A bar and its wires light up together, as a binder and its variables do.
        Some(Fragment {
            text: cell.sign(),
            role: if place.binder.is_some() { Role::Binder } else { Role::Sign },
            place,
            column,
        })
    };
    let mut lines: Vec<Line> =
        window.rows.iter().map(|row| row.iter().enumerate().filter_map(fragment).collect()).collect();
    for (column, wire) in diagram.wires.iter().enumerate() {
        let line = wire.top.checked_sub(top).and_then(|row| lines.get_mut(row));
        if let (Some(line), Some(column), Some((text, role))) =
            (line, x(column).checked_sub(left), wire.label)
        {
            line.push(Fragment { text, role, place: wire.place, column });
        }
    }
    lines
}

/// The first column and row to show, so that the focus starts well inside the view.
fn corner(diagram: &Diagram, focus: Extent, offsets: &[usize], room: [usize; 2]) -> [usize; 2] {
    let column = diagram.wires.iter().position(|wire| focus.contains(wire.place.extent)).unwrap_or(0);
    let bars = diagram.bars.iter().filter(|bar| focus.contains(bar.place.extent)).map(|bar| bar.row);
    let links = diagram.links.iter().filter(|link| focus.contains(link.place.extent)).map(|link| link.row);
    let start = [offsets[column], bars.chain(links).min().unwrap_or(diagram.wires[column].top)];
    let whole = [offsets[diagram.wires.len()], diagram.height];
    [0, 1].map(|axis| {
        start[axis].saturating_sub(room[axis] / 2).min(whole[axis].saturating_sub(room[axis].max(1)))
    })
}
