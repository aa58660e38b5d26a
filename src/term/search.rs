//! Finding subterms in reading order: a term before its parts, a function before its argument.

use super::{Term, Zipper};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Direction {
    Forward,
    Backward,
}

impl Zipper {
    /// The nearest other subterm that `wanted` accepts, up to the term's end or start.
    /// It looks inside only those subterms that `promising` accepts.
    pub fn find_next(
        &self,
        direction: Direction,
        promising: &impl Fn(&Term) -> bool,
        wanted: &impl Fn(&Term) -> bool,
    ) -> Option<Self> {
        let mut zipper = self.clone();
        loop {
            let moved = match direction {
                Direction::Forward => zipper.advance(promising),
                Direction::Backward => zipper.retreat(promising),
            };
            if !moved {
                return None;
            }
            if wanted(zipper.focus()) {
                return Some(zipper);
            }
        }
    }

    /// The first or last subterm of `term` that `wanted` accepts.
    pub fn find_in(
        term: Term,
        direction: Direction,
        promising: &impl Fn(&Term) -> bool,
        wanted: &impl Fn(&Term) -> bool,
    ) -> Option<Self> {
        let mut zipper = Self::new(term);
        if direction == Direction::Backward {
            zipper.descend_to_last(promising);
        }
        if wanted(zipper.focus()) { Some(zipper) } else { zipper.find_next(direction, promising, wanted) }
    }

    fn advance(&mut self, promising: &impl Fn(&Term) -> bool) -> bool {
        if promising(self.focus()) && self.down_first() {
            return true;
        }
        while !self.across(Direction::Forward) {
            if !self.up() {
                return false;
            }
        }
        true
    }

    fn retreat(&mut self, promising: &impl Fn(&Term) -> bool) -> bool {
        if self.across(Direction::Backward) {
            self.descend_to_last(promising);
            return true;
        }
        self.up()
    }

    fn descend_to_last(&mut self, promising: &impl Fn(&Term) -> bool) {
        while promising(self.focus()) && self.focus().sides().next_back().is_some_and(|side| self.down(side))
        {
        }
    }
}
