//! In `f a1 … a9999` the head `f` is 9,999 levels down. Some nodes on the way keep a shortcut
//! (a *landmark*), so that drawing doesn't walk them all.
//!
//! A landmark is an application at which the size crosses a multiple of [`STRIDE`]. That depends on
//! the node alone, so the shortcuts between landmarks serve every term that shares them.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::node::WeakTerm;
use super::{Production, Term};

const STRIDE: u32 = 512;
/// With more shortcuts than this, the table is cleared.
const MOST_KNOWN: usize = 1 << 16;

thread_local! {
    /// For each landmark's address: the landmark itself, so that the address is not reused, and the next one down.
    static KNOWN: RefCell<FxHashMap<usize, [WeakTerm; 2]>> = RefCell::default();
}

impl Term {
    /// This application with its last arguments dropped, as many as leave it at least `size` nodes.
    pub fn shortened_to(&self, size: u32) -> Self {
        KNOWN.with_borrow_mut(|known| {
            if known.len() > MOST_KNOWN {
                known.clear();
            }
            let mut term = self.clone();
            loop {
                let next = known.get(&term.address()).and_then(|[_, next]| next.upgrade());
                let next =
                    next.filter(|next| next.size() >= size).or_else(|| term.next_landmark(size).cloned());
                let Some(next) = next else { return term };
                if term.is_landmark() && next.is_landmark() {
                    known.entry(term.address()).or_insert_with(|| [&term, &next].map(Self::downgrade));
                }
                term = next;
            }
        })
    }

    /// The child that its text starts with: an application's function, or the left operand of `a + b`.
    pub fn leading_child(&self) -> Option<&Self> {
        let leads =
            self.as_application().is_some() || self.production().is_some_and(Production::starts_with_child);
        self.children().next().filter(|_| leads)
    }

    fn is_landmark(&self) -> bool {
        self.leading_child().is_some_and(|function| function.size() / STRIDE < self.size() / STRIDE)
    }

    /// The next landmark down the spine, or else the deepest function that has at least `size` nodes.
    fn next_landmark(&self, size: u32) -> Option<&Self> {
        let mut last = None;
        while let Some(function) = last.unwrap_or(self).leading_child()
            && function.size() >= size
            && !last.is_some_and(Self::is_landmark)
        {
            last = Some(function);
        }
        last
    }
}
