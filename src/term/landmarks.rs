//! Short cuts down a long spine. Its head is shown first but lies deepest, so without them each
//! frame would pass all the arguments.
//!
//! A landmark is an application at which the size crosses a multiple of [`STRIDE`]. That depends on
//! the node alone, so the short cuts between landmarks serve every term that shares them.

use std::cell::RefCell;

use rustc_hash::FxHashMap;

use super::Term;
use super::node::WeakTerm;

const STRIDE: u32 = 512;
/// Past this many, all are forgotten.
const MOST_KNOWN: usize = 1 << 16;

thread_local! {
    /// By a landmark's address: itself, which keeps the address from being used again, and the next one down.
    static KNOWN: RefCell<FxHashMap<usize, [WeakTerm; 2]>> = RefCell::default();
}

impl Term {
    /// The same with as many last arguments left out as leave it at least this size.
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

    fn is_landmark(&self) -> bool {
        self.as_application().is_some_and(|(function, _)| function.size() / STRIDE < self.size() / STRIDE)
    }

    /// Or else the last function on the way that has this size.
    fn next_landmark(&self, size: u32) -> Option<&Self> {
        let mut last = None;
        while let Some((function, _)) = last.unwrap_or(self).as_application()
            && function.size() >= size
            && !last.is_some_and(Self::is_landmark)
        {
            last = Some(function);
        }
        last
    }
}
