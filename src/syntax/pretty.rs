//! Breaks an excerpt into lines, and says which subterm each bit of text belongs to.
//!
//! Arguments fill a line. One that is too long for any line starts its own, unless it
//! comes last: then it stays where it is, so that `f (f (f …` flows as a paragraph.

use std::convert::Infallible;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::pieces::{self, Gap, Leaf, Piece};
use super::{Excerpt, Notation, Place};
use crate::term::{Extent, Name, Term};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Bracket,
    /// The lambda sign, the dot, or a space.
    Sign,
    Binder,
    Variable(Name),
    Hole,
    Ellipsis,
}

#[derive(Clone, Copy, Debug)]
pub struct Fragment {
    pub text: &'static str,
    pub role: Role,
    pub place: Place,
    pub column: usize,
}

impl Fragment {
    /// Whether this is part of a subterm's text. Its own brackets are not.
    pub fn is_in(&self, subterm: Extent) -> bool {
        subterm.contains(self.place.extent) && (self.role != Role::Bracket || self.place.extent != subterm)
    }
}

pub type Line = Vec<Fragment>;

#[derive(Clone, Copy, PartialEq)]
pub struct Page {
    pub notation: Notation,
    pub width: usize,
    /// Where the first line starts, and the others.
    pub first_column: usize,
    pub indent: usize,
    /// Whether text that is too long for a line is cut anywhere, as on a screen, or runs over.
    pub cuts_words: bool,
}

/// A term as indented lines of text. A huge one goes on a single line, where it is smallest.
pub fn to_string(term: &Term, page: Page, line_end: &str) -> String {
    if term.size() > 20_000 {
        return super::print::to_string(term, page.notation);
    }
    let lines = lay_out(&Excerpt::whole(term), page).into_iter().enumerate().map(|(number, line)| {
        let indent = line.first().filter(|_| number > 0).map_or(0, |fragment| fragment.column);
        line.iter().fold(" ".repeat(indent), |text, fragment| text + fragment.text)
    });
    lines.collect::<Vec<_>>().join(line_end)
}

pub fn lay_out(excerpt: &Excerpt, page: Page) -> Vec<Line> {
    let items = measure(excerpt, page.notation);
    let root = Group { indent: page.indent, operand_indent: page.indent, operand_line: 0, first_line: 0 };
    let mut writer = Writer {
        page,
        lines: Vec::new(),
        line: Vec::new(),
        column: page.first_column,
        group: root,
        outer: Vec::new(),
    };
    let beyond = |start| {
        Item::new(
            Piece::Leaf(Leaf::Ellipsis),
            Place { extent: Extent { start, size: 1 }, binder: None },
            page.notation,
        )
    };
    if excerpt.top.start > 0 {
        writer.text(&beyond(excerpt.top.start - 1));
    }
    items.iter().for_each(|item| writer.write(item));
    if excerpt.top.end() < excerpt.whole_size {
        writer.text(&beyond(excerpt.top.end()));
    }
    writer.lines.push(writer.line);
    writer.lines
}

struct Item {
    piece: Piece,
    place: Place,
    text: &'static str,
    width: usize,
    /// After a gap: the width of the whole operand, and of its first word.
    operand: usize,
    word: usize,
}

impl Item {
    fn new(piece: Piece, place: Place, notation: Notation) -> Self {
        let text = match piece {
            Piece::Begin | Piece::End => "",
            Piece::Open => "(",
            Piece::Close => ")",
            Piece::Lambda => notation.lambda(),
            Piece::Dot => notation.dot(),
            Piece::Gap(_) => " ",
            Piece::Binder(name) | Piece::Leaf(Leaf::Variable(name)) => name.as_str(),
            Piece::Leaf(Leaf::Hole | Leaf::Index(_)) => "?",
            Piece::Leaf(Leaf::Ellipsis) => "…",
        };
        let width = if text.is_ascii() { text.len() } else { text.width() };
        Self { piece, place, text, width, operand: 0, word: 0 }
    }

    fn role(&self) -> Role {
        match self.piece {
            Piece::Open | Piece::Close => Role::Bracket,
            Piece::Binder(_) => Role::Binder,
            Piece::Leaf(Leaf::Variable(name)) => Role::Variable(name),
            Piece::Leaf(Leaf::Hole) => Role::Hole,
            Piece::Leaf(Leaf::Ellipsis) => Role::Ellipsis,
            _ => Role::Sign,
        }
    }
}

fn measure(excerpt: &Excerpt, notation: Notation) -> Vec<Item> {
    let mut items = Vec::with_capacity(4 * excerpt.nodes.len());
    let Ok(()) = pieces::write::<_, Infallible>(excerpt.nodes.iter().copied(), |piece, place| {
        items.push(Item::new(piece, place, notation));
        Ok(())
    });
    // From the end: the widths that remain after the next gap, and after the next at this level or outside it.
    let (mut remaining, mut at_word_end, mut at_operand_end) = (0, 0, 0);
    let mut outer = Vec::new();
    for item in items.iter_mut().rev() {
        match item.piece {
            Piece::End => outer.push(at_operand_end),
            Piece::Begin => at_operand_end = outer.pop().unwrap_or(0),
            Piece::Gap(_) => {
                (item.word, item.operand) = (remaining - at_word_end, remaining - at_operand_end);
                (at_word_end, at_operand_end) = (remaining + 1, remaining + 1);
            }
            _ => {}
        }
        remaining += item.width;
    }
    items
}

#[derive(Clone, Copy)]
struct Group {
    indent: usize,
    first_line: usize,
    /// The indent inside the operand that is being written, and the line on which it began.
    operand_indent: usize,
    operand_line: usize,
}

struct Writer {
    page: Page,
    lines: Vec<Line>,
    line: Line,
    column: usize,
    group: Group,
    outer: Vec<Group>,
}

impl Writer {
    fn write(&mut self, item: &Item) {
        match item.piece {
            Piece::Begin => {
                let (indent, line) = (self.group.operand_indent.min(self.page.width / 2), self.lines.len());
                self.outer.push(self.group);
                self.group =
                    Group { indent, first_line: line, operand_indent: indent + 2, operand_line: line };
            }
            Piece::End => self.group = self.outer.pop().unwrap_or(self.group),
            Piece::Gap(gap) => self.gap(gap, item),
            _ => self.text(item),
        }
    }

    fn gap(&mut self, gap: Gap, item: &Item) {
        let Group { indent, first_line, operand_line, .. } = self.group;
        let fits_here = |width: usize| self.column + 1 + width <= self.page.width;
        let follows_tall_operand = operand_line < self.lines.len();
        let flows = gap != Gap::Argument
            && indent + item.operand > self.page.width
            && (first_line == self.lines.len() || gap == Gap::Body);
        // Nothing is gained by a new line for a word that will be cut anyway.
        let word = if self.page.cuts_words && indent + item.word > self.page.width { 1 } else { item.word };
        let stays =
            if flows { fits_here(word) } else { fits_here(item.operand) && !follows_tall_operand };
        if stays || self.column < indent.min(self.page.width / 2) {
            self.text(item);
        } else {
            self.new_line();
        }
        self.group.operand_indent = if flows { indent } else { indent + 2 };
        self.group.operand_line = self.lines.len();
    }

    fn text(&mut self, item: &Item) {
        let mut fragment =
            Fragment { text: item.text, role: item.role(), place: item.place, column: self.column };
        if !self.page.cuts_words || self.column + item.width <= self.page.width {
            self.line.push(fragment);
            self.column += item.width;
            return;
        }
        for grapheme in item.text.graphemes(true) {
            if self.column + grapheme.width() > self.page.width && !self.line.is_empty() {
                self.new_line();
            }
            (fragment.text, fragment.column) = (grapheme, self.column);
            self.line.push(fragment);
            self.column += grapheme.width();
        }
    }

    fn new_line(&mut self) {
        self.lines.push(std::mem::take(&mut self.line));
        self.column = self.group.indent.min(self.page.width / 2);
    }
}
