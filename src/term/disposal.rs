//! Freeing a large term takes time, which nobody should wait for.

use std::thread;

/// Freeing this many nodes takes about a millisecond.
const QUICK: u32 = 20_000;

/// Lets the thread that draws go first, where a thread has a priority of its own.
pub fn lower_priority() {
    #[cfg(target_os = "linux")]
    let _ = rustix::process::nice(5);
}

/// Drops a value that may hold the last reference to this many nodes.
pub fn discard<T: Send + 'static>(nodes: u32, value: T) {
    if nodes > QUICK {
        // If no thread can be had, the value is dropped here instead.
        let _ = thread::Builder::new().spawn(move || {
            lower_priority();
            drop(value);
        });
    }
}
