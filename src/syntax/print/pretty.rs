//! Breaks an excerpt into lines, and says which subterm each bit of text belongs to.
//!
//! Arguments fill a line. One that is too long for any line starts its own, unless it
//! comes last after a short function, or is very long: then it stays where it is, so that
//! `f (f (f …` flows as a paragraph.

use std::convert::Infallible;

use unicode_segmentation::UnicodeSegmentation;
use unicode_width::UnicodeWidthStr;

use super::pieces::{self, Gap, Leaf, Piece};
use crate::syntax::{Excerpt, Notation, Place};
use crate::term::{Extent, Name, NameMap, Term, Zipper};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Bracket,
    /// The lambda sign, the dot, or a space.
    Sign,
    Binder,
    Variable(Name),
    Constant,
    /// A literal of a module's production that is a word.
    Keyword,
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

impl Page {
    pub fn unbroken(notation: Notation) -> Self {
        Self { width: UNBROKEN, ..Self::of_file(notation, 0, 0) }
    }

    pub fn of_file(notation: Notation, first_column: usize, indent: usize) -> Self {
        Self { notation, width: 100, first_column, indent, cuts_words: false }
    }
}

/// A term as indented lines of text. A huge one goes on a single line, where it is smallest.
pub fn to_string(term: &Term, page: Page, line_end: &str) -> String {
    if term.size() > 20_000 {
        return super::to_string(term, page.notation);
    }
    let lines = lay_out(&Excerpt::whole(term), page).into_iter().enumerate().map(|(number, line)| {
        text_of(&line, line.first().filter(|_| number > 0).map_or(0, |fragment| fragment.column))
    });
    lines.collect::<Vec<_>>().join(line_end)
}

pub fn text_of(line: &Line, indent: usize) -> String {
    line.iter().fold(" ".repeat(indent), |text, fragment| text + fragment.text)
}

/// The start of a term, on one line.
pub fn abridged(term: &Term, notation: Notation, nodes: u32) -> String {
    let lines = lay_out(&Excerpt::around(&Zipper::new(term.clone()), nodes, &[]), Page::unbroken(notation));
    let cut = |text: &'static str| {
        text.char_indices().nth(40).map_or(text.to_owned(), |(end, _)| format!("{}…", &text[..end]))
    };
    lines.iter().flatten().map(|fragment| cut(fragment.text)).collect()
}

pub fn lay_out(excerpt: &Excerpt, page: Page) -> Vec<Line> {
    let mut speller =
        Speller { notation: page.notation, is_on_screen: page.cuts_words, names: NameMap::default() };
    let mut aheads = look_ahead(excerpt, &mut speller);
    let root = Group {
        indent: page.indent,
        operand_indent: page.indent,
        operand_line: 0,
        first_line: 0,
        first_column: page.first_column,
        margin: page.first_column.min(page.indent),
    };
    let mut writer = Writer {
        page,
        lines: Vec::new(),
        line: Vec::new(),
        column: page.first_column,
        group: root,
        outer: Vec::new(),
    };
    let beyond = |start| Item {
        piece: Piece::Leaf(Leaf::Ellipsis),
        place: Place { extent: Extent { start, size: 1 }, binder: None },
        text: "…",
        width: 1,
        ahead: Ahead::default(),
    };
    if excerpt.top.start > 0 {
        writer.text(&beyond(excerpt.top.start - 1));
    }
    // After the cut come only closing brackets, perhaps thousands, unless the language puts parts in another order.
    let is_in_order = !matches!(page.notation, Notation::Shaped(_));
    let is_cut = pieces::write(page.notation, excerpt.nodes.iter().copied(), |piece, place| {
        let ahead = match piece {
            Piece::Gap(_) => aheads.pop().expect("`look_ahead` met the same gaps"),
            _ => Ahead::default(),
        };
        writer.write(&speller.item(piece, place, ahead));
        if is_in_order
            && matches!(piece, Piece::Leaf(Leaf::Ellipsis))
            && place.extent.start >= excerpt.window.end
        {
            Err(())
        } else {
            Ok(())
        }
    })
    .is_err();
    if !is_cut && excerpt.top.end() < excerpt.whole_size {
        writer.text(&beyond(excerpt.top.end()));
    }
    writer.lines.push(writer.line);
    writer.lines
}

/// A piece with its text, and what the line breaker needs to know of the text after it.
struct Item {
    piece: Piece,
    place: Place,
    text: &'static str,
    width: usize,
    ahead: Ahead,
}

/// After a gap: the width of the whole operand, and of its first word.
#[derive(Clone, Copy, Default)]
struct Ahead {
    operand: usize,
    word: usize,
}

/// Gives pieces their text. Names repeat, so each is looked up and measured once.
struct Speller {
    notation: Notation,
    is_on_screen: bool,
    names: NameMap<(&'static str, usize)>,
}

impl Speller {
    #[inline]
    fn spell(&mut self, piece: Piece) -> (&'static str, usize) {
        let measured = |text: &'static str| (text, text.width());
        match piece {
            Piece::Begin | Piece::End => ("", 0),
            Piece::Open => ("(", 1),
            Piece::Close => (")", 1),
            Piece::Gap(_) => (" ", 1),
            Piece::Sign(text) | Piece::Spelled(_, text) | Piece::Word(text, _) => measured(text),
            Piece::Nothing => measured(if self.is_on_screen { "·" } else { "" }),
            Piece::Lambda => measured(self.notation.lambda()),
            Piece::Dot => measured(self.notation.dot()),
            Piece::Binder(name) | Piece::Leaf(Leaf::Variable(name) | Leaf::Literal(name)) => {
                *self.names.entry(name).or_insert_with(|| measured(name.as_str()))
            }
            Piece::Leaf(leaf) => measured(leaf.text()),
        }
    }

    fn item(&mut self, piece: Piece, place: Place, ahead: Ahead) -> Item {
        let (text, width) = self.spell(piece);
        Item { piece, place, text, width, ahead }
    }
}

impl Item {
    fn role(&self) -> Role {
        match self.piece {
            Piece::Open | Piece::Close => Role::Bracket,
            Piece::Binder(_) => Role::Binder,
            Piece::Spelled(name, _) => Role::Variable(name),
            Piece::Leaf(leaf) => leaf.role(),
            Piece::Word(_, role) => role,
            Piece::Nothing => Role::Ellipsis,
            _ => Role::Sign,
        }
    }
}

/// What lies ahead of each gap, the last gap first.
fn look_ahead(excerpt: &Excerpt, speller: &mut Speller) -> Vec<Ahead> {
    let mut pieces = Vec::with_capacity(3 * excerpt.nodes.len());
    let Ok(()) = pieces::write::<_, Infallible>(
        speller.notation,
        excerpt.nodes.iter().map(|&(node, _)| (node, ())),
        |piece, ()| {
            pieces.push(piece);
            Ok(())
        },
    );
    // From the end: the widths that remain after the next gap, and after the next at this level or outside it.
    let (mut remaining, mut at_word_end, mut at_operand_end) = (0, 0, 0);
    let (mut outer, mut aheads) = (Vec::new(), Vec::new());
    for piece in pieces.into_iter().rev() {
        match piece {
            Piece::End => outer.push(at_operand_end),
            Piece::Begin => at_operand_end = outer.pop().unwrap_or(0),
            Piece::Gap(_) => {
                aheads.push(Ahead { word: remaining - at_word_end, operand: remaining - at_operand_end });
                (at_word_end, at_operand_end) = (remaining + 1, remaining + 1);
            }
            _ => {}
        }
        remaining += speller.spell(piece).1;
    }
    aheads
}

#[derive(Clone, Copy)]
struct Group {
    indent: usize,
    first_line: usize,
    first_column: usize,
    /// The indent of its first line.
    margin: usize,
    /// The indent inside the operand that is being written, and the line on which it began.
    operand_indent: usize,
    operand_line: usize,
}

const UNBROKEN: usize = 1 << 30;
const SHORT_FUNCTION: usize = 14;
const MANY_LINES: usize = 4;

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
                self.group = Group {
                    indent,
                    first_line: line,
                    first_column: self.column,
                    margin: self.line.first().map_or(self.column, |first| first.column),
                    operand_indent: indent + 2,
                    operand_line: line,
                };
            }
            Piece::End => self.group = self.outer.pop().unwrap_or(self.group),
            Piece::Gap(gap @ (Gap::Line | Gap::IndentedLine)) if self.page.width < UNBROKEN => {
                self.new_line();
                self.column =
                    (self.group.margin + if gap == Gap::Line { 0 } else { 2 }).min(self.page.width / 2);
                (self.group.operand_indent, self.group.operand_line) = (self.column + 2, self.lines.len());
            }
            Piece::Gap(gap) => self.gap(gap, item),
            _ => self.text(item),
        }
    }

    fn gap(&mut self, gap: Gap, item: &Item) {
        let Group { indent, first_line, first_column, operand_line, .. } = self.group;
        let fits_here = |width: usize| self.column + 1 + width <= self.page.width;
        let follows_tall_operand = operand_line < self.lines.len();
        let is_chain = || {
            gap == Gap::Binder
                || self.column <= first_column + SHORT_FUNCTION
                || item.ahead.operand > MANY_LINES * self.page.width
                || matches!(self.page.notation, Notation::Shaped(_))
        };
        let flows = gap != Gap::Argument
            && indent + item.ahead.operand > self.page.width
            && (first_line == self.lines.len() && is_chain() || gap == Gap::Body);
        // Nothing is gained by a new line for a word that will be cut anyway.
        let word = if self.page.cuts_words && indent + item.ahead.word > self.page.width {
            1
        } else {
            item.ahead.word
        };
        let stays =
            if flows { fits_here(word) } else { fits_here(item.ahead.operand) && !follows_tall_operand };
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
        let next = Vec::with_capacity(self.line.len());
        self.lines.push(std::mem::replace(&mut self.line, next));
        self.column = self.group.indent.min(self.page.width / 2);
    }
}
