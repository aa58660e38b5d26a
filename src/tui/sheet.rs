//! The lines of a term around one place. They are kept between frames, and are made
//! again only when the term changes or the view nears their end.

use std::ops::Range;

use crate::editor::{PaneId, StepId};
use crate::syntax::Excerpt;
use crate::syntax::pretty::{self, Line, Page};
use crate::term::{Extent, Term, Zipper, discard};

/// Terms up to this size are laid out whole, so that their lines never shift.
const WHOLE: u32 = 2_000;

/// All that the lines depend on, besides the place.
#[derive(Clone, PartialEq)]
pub struct Setting {
    pub content: Content,
    pub page: Page,
    pub height: usize,
    pub collapsed: Vec<Extent>,
    pub has_indices: bool,
}

/// Tells one term from another in constant time.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    /// By the pane's id.
    Pane(PaneId, StepId),
    /// A definition's body by its address, which the sheet's anchor keeps from being used again.
    Body(usize),
    /// What a view shows at this revision of the workspace.
    Revision(u64),
}

pub struct Sheet {
    pub setting: Setting,
    pub lines: Vec<Line>,
    pub is_cut_before: bool,
    pub is_cut_after: bool,
    anchor: Zipper,
    top: Extent,
    /// Places that have enough laid out on either side.
    safe: Range<u32>,
}

impl Sheet {
    pub fn new(anchor: Zipper, setting: Setting) -> Self {
        // A node takes a cell at least, so this many fill the pane.
        let screenful = (setting.page.width * setting.height).max(100) as u32;
        let reach = if anchor.whole_size() <= WHOLE { WHOLE } else { screenful + screenful / 8 };
        let excerpt = Excerpt::around(&anchor, reach, &setting.collapsed);
        let excerpt = if setting.has_indices { excerpt.nameless(&anchor) } else { excerpt };
        let (is_cut_before, is_cut_after) = (excerpt.is_cut_before(), excerpt.is_cut_after());
        let start = if is_cut_before { anchor.extent().start.saturating_sub(screenful / 12) } else { 0 };
        let end = if is_cut_after { anchor.extent().start + screenful / 12 } else { u32::MAX };
        let lines = pretty::lay_out(&excerpt, setting.page);
        Self { setting, lines, is_cut_before, is_cut_after, anchor, top: excerpt.top, safe: start..end }
    }

    pub fn covers(&self, place: Extent) -> bool {
        self.safe.contains(&place.start) && (self.top.contains(place) || self.top.start == place.start)
    }

    /// The lines on which a subterm stands, as far as it is laid out.
    pub fn lines_of(&self, place: Extent) -> Option<Range<usize>> {
        let shows = |line: &Line| line.iter().any(|fragment| fragment.is_in(place));
        Some(self.lines.iter().position(shows)?..self.lines.iter().rposition(shows)? + 1)
    }

    /// The line at the top after scrolling from `first`. Near an end that is cut, the sheet moves along.
    pub fn scroll(&mut self, first: usize, by: isize) -> usize {
        let height = self.setting.height;
        let nears_cut = if by < 0 {
            self.is_cut_before && first <= by.unsigned_abs()
        } else {
            self.is_cut_after && first + by.unsigned_abs() + height >= self.lines.len()
        };
        let row = if by < 0 { first } else { first + height.saturating_sub(1) }.min(self.lines.len() - 1);
        let leaf = self.lines[row]
            .iter()
            .map(|fragment| fragment.place.extent)
            .find(|extent| extent.size == 1 && self.top.contains(*extent));
        let mut first = first;
        if let Some(leaf) = leaf.filter(|_| nears_cut) {
            let mut anchor = self.anchor.clone();
            anchor.go_to(leaf);
            *self = Self::new(anchor, self.setting.clone());
            first =
                self.lines_of(leaf).map_or(0, |lines| lines.start).saturating_sub(row.saturating_sub(first));
        }
        first.saturating_add_signed(by).min(self.lines.len().saturating_sub(height))
    }
}

impl Drop for Sheet {
    fn drop(&mut self) {
        discard(self.anchor.whole_size(), std::mem::replace(&mut self.anchor, Zipper::new(Term::hole())));
    }
}

/// The first line to show so that `wanted` is in view, or its start if it is too tall.
pub fn scrolled_to(first: usize, wanted: Range<usize>, height: usize) -> usize {
    first.max(wanted.end.saturating_sub(height)).min(wanted.start)
}
