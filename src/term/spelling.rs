//! How much text a term is. A long name or number is stored once, but printed wherever it stands.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use rustc_hash::FxHashMap;

use super::{Constant, Form, Kind, Part, Term};

/// The bytes of the longest name or number that any term has had.
static LONGEST: AtomicUsize = AtomicUsize::new(0);

pub(super) fn note(bytes: usize) {
    if bytes > LONGEST.load(Relaxed) {
        LONGEST.fetch_max(bytes, Relaxed);
    }
}

/// No node of any term is spelled with more bytes. This spares most terms the walk of [`Term::spelled_bytes`].
pub fn longest() -> u64 {
    LONGEST.load(Relaxed) as u64
}

/// An estimate, which is never too low for an integer: a digit holds more than three bits.
pub(super) fn of_constant(constant: &Constant) -> usize {
    if let Constant::Integer(integer) = constant { 1 + integer.bits() as usize / 3 } else { 1 }
}

impl Term {
    /// The bytes of the term's names and numbers as printed, not counting the first `free` bytes of each.
    /// It saturates.
    pub fn spelled_bytes(&self, free: usize) -> u64 {
        let mut known: FxHashMap<usize, u64> = FxHashMap::default();
        // A term is popped twice: first to enter it, and then with the total from before it was entered.
        let (mut pending, mut total) = (vec![(self, None)], 0_u64);
        while let Some((term, before)) = pending.pop() {
            if let Some(before) = before {
                known.insert(term.address(), total - before);
            } else if let Some(&bytes) = known.get(&term.address()) {
                total = total.saturating_add(bytes);
            } else {
                pending.extend(term.is_shared().then_some((term, Some(total))));
                pending.extend(term.children().map(|child| (child, None)));
                let own = match term.kind() {
                    Kind::Variable(name) | Kind::Lambda(name, _) => name.as_str().len(),
                    Kind::Constant(constant) => of_constant(constant),
                    Kind::Node(production, _) => match production.form() {
                        Form::Token(_, text) | Form::Text(text) => text.as_str().len(),
                        _ => production.parts().iter().filter_map(Part::text).map(str::len).sum(),
                    },
                    Kind::Application(..) | Kind::Hole => 0,
                };
                total = total.saturating_add(own.saturating_sub(free) as u64);
            }
        }
        total
    }
}
