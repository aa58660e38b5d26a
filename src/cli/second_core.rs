//! Lets a second core evaluate part of a long file, with the output and the messages of one core.
//!
//! The terms are taken in runs, and a helper thread works ahead on every other run. It stops at the first term
//! that is slow, fails or has a message. The first core prints what the helper has, and does the rest itself.

use std::ops::Range;
use std::sync::mpsc;
use std::thread;
use std::time::{Duration, Instant};

use super::output;
use super::problem::{Problem, each};
use crate::calculus::Limits;

/// How many terms a run has.
const RUN: usize = 256;
/// The helper gives up a term after this long, and starts no term in a run that is this old.
/// It is short, since the output waits for the helper.
const PATIENCE: Duration = Duration::from_millis(50);
/// The most memory for one of the helper's terms, and for the output of one of its runs.
const MOST_BYTES: u64 = 8 << 20;

enum Job {
    Print(Vec<u8>),
    Evaluate(usize),
}

/// The limits for the helper.
pub fn tightened(limits: Limits) -> Limits {
    Limits {
        time: Some(limits.time.map_or(PATIENCE, |time| time.min(PATIENCE))),
        bytes: Some(limits.bytes.map_or(MOST_BYTES, |bytes| bytes.min(MOST_BYTES))),
        ..limits
    }
}

/// As [`each`] on the positions below `count`. The helper calls `evaluate_ahead`.
pub fn each_with_help(
    count: usize,
    evaluate: impl Fn(usize) -> Result<(), Problem>,
    evaluate_ahead: impl Fn(usize) -> Result<(), Problem> + Send,
) -> Result<(), Problem> {
    let runs = move || (0..count).step_by(RUN).map(move |start| start..count.min(start + RUN));
    thread::scope(|scope| {
        let (sender, helped) = mpsc::sync_channel(2);
        // If the system gives no thread, the channel closes, and every run is left whole.
        let _ = thread::Builder::new().spawn_scoped(scope, move || {
            runs().skip(1).step_by(2).try_for_each(|run| sender.send(work_ahead(run, &evaluate_ahead)))
        });
        let jobs = runs().enumerate().flat_map(move |(number, run)| {
            let (printed, left) =
                (number % 2 == 1).then(|| helped.recv().ok()).flatten().unwrap_or((Vec::new(), run));
            [Job::Print(printed)].into_iter().chain(left.map(Job::Evaluate))
        });
        each(jobs, |job| match job {
            Job::Print(printed) => output::print_withheld(&printed),
            Job::Evaluate(position) => evaluate(position),
        })
    })
}

/// The output of the run's first terms, and the terms that are left.
fn work_ahead(
    mut run: Range<usize>,
    evaluate: impl Fn(usize) -> Result<(), Problem>,
) -> (Vec<u8>, Range<usize>) {
    let (started, mut printed) = (Instant::now(), Vec::new());
    while !run.is_empty()
        && started.elapsed() < PATIENCE
        && (printed.len() as u64) < MOST_BYTES
        && output::withheld(&mut printed, || evaluate(run.start))
    {
        run.start += 1;
    }
    (printed, run)
}
