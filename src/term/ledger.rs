//! Counts the bytes of the terms that each thread has made and not yet freed,
//! so that a reduction can be held to a memory limit.

use std::cell::Cell;

thread_local! {
    static BALANCE: Cell<i64> = const { Cell::new(0) };
}

/// Only differences mean something: a thread may free what another made.
pub fn balance() -> i64 {
    BALANCE.get()
}

pub(super) fn allocated(bytes: usize) {
    BALANCE.set(BALANCE.get() + bytes as i64);
}

pub(super) fn freed(bytes: usize) {
    BALANCE.set(BALANCE.get() - bytes as i64);
}
