//! Limits on long work, its progress, and the flag that stops it.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::time::{Duration, Instant};

use super::Strategy;
use super::console::Console;
use super::journal::Equation;
use crate::term::{NODE_BYTES, Name, Term, Zipper, ledger, spelling};

/// `None` lifts a limit.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    pub steps: Option<u64>,
    pub time: Option<Duration>,
    pub bytes: Option<u64>,
}

impl Default for Limits {
    fn default() -> Self {
        Self { steps: None, time: None, bytes: Some(2 << 30) }
    }
}

/// Why work ended without a result.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halt {
    Stopped,
    Steps(u64),
    Time(Duration),
    Memory(u64),
    /// The system refused memory, or there are more nodes than can be numbered.
    OutOfMemory,
    /// The term came back to itself under this strategy.
    Endless(Strategy),
    /// A name was reached that must have a definition, and has none.
    Undefined(Name),
    /// An integer would have more than [`crate::term::MOST_BITS`].
    HugeInteger,
    /// The term has constants, which the machine doesn't know.
    Impure,
    /// The console has failed, and knows why; or there is none.
    Console,
    /// The console can't go on just now. A whole reduction ends here, with what it has so far.
    Paused,
    /// The allowance of [`Budget::attempt`] ran out. That function catches this, so no user sees it.
    Allowance,
}

/// What another thread can see of running work, and its way to stop it.
#[derive(Default)]
pub struct Progress {
    steps: AtomicU64,
    stop: Arc<AtomicBool>,
}

impl Progress {
    pub fn stopped_by(flag: Arc<AtomicBool>) -> Self {
        Self { stop: flag, ..Self::default() }
    }

    pub fn steps(&self) -> u64 {
        self.steps.load(Relaxed)
    }

    pub fn stop(&self) {
        self.stop.store(true, Relaxed);
    }
}

/// Meters one piece of work. It belongs to the thread that made it, whose memory it watches.
pub struct Budget {
    limits: Limits,
    progress: Arc<Progress>,
    started: Instant,
    opening_balance: i64,
    steps: u64,
    work: u64,
    next_poll: u64,
    allowance: u64,
    console: Option<Box<dyn Console>>,
    effects: u64,
    journal: Option<Vec<Equation>>,
}

/// Work between two looks at the clock: a fraction of a millisecond.
const POLL_INTERVAL: u64 = 4096;
/// A node's own bytes cover a name of this length.
const SHORT_NAME: usize = 20;
/// Text is held in a buffer that doubles as it grows, and is then copied.
const TEXT_OVERHEAD: u64 = 4;
/// A journal this long stops the work, since nobody would read more.
const MOST_EQUATIONS: usize = 500;

impl Budget {
    pub fn new(limits: Limits) -> Self {
        Self::watched(limits, Arc::default())
    }

    pub fn watched(limits: Limits, progress: Arc<Progress>) -> Self {
        Self {
            limits,
            progress,
            started: Instant::now(),
            opening_balance: ledger::balance(),
            steps: 0,
            work: 0,
            next_poll: POLL_INTERVAL,
            allowance: u64::MAX,
            console: None,
            effects: 0,
            journal: None,
        }
    }

    /// The same limits anew, for another piece of the same work.
    pub fn renewed(&self) -> Self {
        Self::watched(self.limits, self.progress.clone())
    }

    pub fn connect(&mut self, console: impl Console + 'static) {
        self.console = Some(Box::new(console));
    }

    /// Waiting for a user is no part of the work, so that time doesn't count.
    pub fn waiting<T>(&mut self, wait: impl FnOnce() -> T) -> T {
        let (began, result) = (Instant::now(), wait());
        self.started += began.elapsed();
        result
    }

    pub fn on_console<T>(
        &mut self,
        effect: impl FnOnce(&mut dyn Console) -> Result<T, Halt>,
    ) -> Result<T, Halt> {
        self.poll(0)?;
        let mut console = self.console.take().ok_or(Halt::Console)?;
        let result = self.waiting(|| effect(&mut *console));
        self.console = Some(console);
        self.effects += 1;
        result
    }

    pub fn effects(&self) -> u64 {
        self.effects
    }

    /// Runs `task`, and gives the equations that it applied. If they are too many, it is stopped.
    pub fn journalled<T>(mut self, task: impl FnOnce(&mut Self) -> T) -> (T, Vec<Equation>) {
        self.journal = Some(Vec::new());
        (task(&mut self), self.journal.expect("`unnoted` puts back the journal that it takes"))
    }

    /// Runs `task` with the journal closed.
    pub fn unnoted<T>(&mut self, task: impl FnOnce(&mut Self) -> T) -> T {
        let journal = self.journal.take();
        let result = task(self);
        self.journal = journal;
        result
    }

    #[inline]
    pub fn keeps_journal(&self) -> bool {
        self.journal.is_some()
    }

    #[inline]
    pub fn note(&mut self, equation: impl FnOnce() -> Equation) {
        match &mut self.journal {
            None => {}
            Some(journal) if journal.len() < MOST_EQUATIONS => journal.push(equation()),
            Some(_) => {
                self.progress.stop();
                self.next_poll = 0;
            }
        }
    }

    /// Limits the steps, unless they have a limit already.
    pub fn or_within_steps(mut self, steps: u64) -> Self {
        self.limits.steps.get_or_insert(steps);
        self
    }

    pub fn within(mut self, time: Duration) -> Self {
        self.limits.time = Some(time);
        self
    }

    pub fn steps(&self) -> u64 {
        self.steps
    }

    /// Accounts for work, in units of one node visited or built.
    #[inline]
    pub fn spend(&mut self, work: u64) -> Result<(), Halt> {
        self.work += work;
        if self.work < self.next_poll {
            return Ok(());
        }
        self.next_poll = self.work + POLL_INTERVAL;
        if self.work > self.allowance { Err(Halt::Allowance) } else { self.poll(0) }
    }

    pub fn count_steps(&mut self, steps: u64) -> Result<(), Halt> {
        self.steps += steps;
        match self.limits.steps {
            Some(limit) if self.steps > limit => Err(Halt::Steps(limit)),
            _ => Ok(()),
        }
    }

    /// Checks the stop flag, the clock and the memory, of which `other_bytes` are not in terms.
    #[cold]
    pub fn poll(&mut self, other_bytes: usize) -> Result<(), Halt> {
        self.progress.steps.store(self.steps, Relaxed);
        if self.progress.stop.load(Relaxed) {
            return Err(Halt::Stopped);
        }
        if let Some(limit) = self.limits.time.filter(|&limit| self.started.elapsed() > limit) {
            return Err(Halt::Time(limit));
        }
        let term_bytes = (ledger::balance() - self.opening_balance).max(0) as u64;
        self.admit_bytes(term_bytes + other_bytes as u64)
    }

    /// Refuses a result that would not fit in memory if nothing in it were shared, or if it were printed.
    /// Every term that is kept passes here, so a walk over one always ends.
    pub fn admit_result(&self, result: &Zipper) -> Result<(), Halt> {
        self.admit_spelling(result.whole_size(), 1, || result.root().spelled_bytes(SHORT_NAME))
    }

    /// [`Self::admit_result`] for several terms together, of which `copies` are to be held.
    pub fn admit_terms<'a>(
        &self,
        terms: impl IntoIterator<Item = &'a Term> + Clone,
        copies: u32,
    ) -> Result<(), Halt> {
        let nodes = terms.clone().into_iter().map(Term::size).fold(0, u32::saturating_add);
        self.admit_spelling(nodes, copies, || {
            terms.into_iter().map(|term| term.spelled_bytes(SHORT_NAME)).fold(0, u64::saturating_add)
        })
    }

    pub fn admit_term(&self, term: &Term) -> Result<(), Halt> {
        self.admit_terms([term], 1)
    }

    /// Refuses more things than a 32-bit index with two spare bits can number.
    pub fn admit_count(&self, count: usize) -> Result<(), Halt> {
        if count >= 1 << 30 { Err(Halt::OutOfMemory) } else { Ok(()) }
    }

    pub fn admit_nodes(&self, nodes: u32) -> Result<(), Halt> {
        self.admit_bytes(u64::from(nodes) * NODE_BYTES as u64)?;
        if nodes > i32::MAX as u32 { Err(Halt::OutOfMemory) } else { Ok(()) }
    }

    /// `long_bytes` walks the terms, so it is asked only if the longest name there is could matter.
    fn admit_spelling(&self, nodes: u32, copies: u32, long_bytes: impl FnOnce() -> u64) -> Result<(), Halt> {
        self.admit_nodes(nodes.saturating_mul(copies))?;
        let admit = |long_bytes: u64| {
            let one_copy =
                long_bytes.saturating_mul(TEXT_OVERHEAD).saturating_add(u64::from(nodes) * NODE_BYTES as u64);
            self.admit_bytes(one_copy.saturating_mul(copies.into()))
        };
        let at_most = spelling::longest().saturating_sub(SHORT_NAME as u64).saturating_mul(nodes.into());
        admit(at_most).or_else(|_| admit(long_bytes()))
    }

    fn admit_bytes(&self, bytes: u64) -> Result<(), Halt> {
        match self.limits.bytes {
            Some(limit) if bytes > limit => Err(Halt::Memory(limit)),
            _ => Ok(()),
        }
    }

    /// Runs `task` for at most this much work. `None` if that is too little,
    /// and then its steps don't count.
    pub fn attempt<T>(
        &mut self,
        work: u64,
        task: impl FnOnce(&mut Self) -> Result<T, Halt>,
    ) -> Result<Option<T>, Halt> {
        let (steps, outer) = (self.steps, self.allowance);
        self.allowance = outer.min(self.work.saturating_add(work));
        self.next_poll = self.work + POLL_INTERVAL.min(work);
        let result = task(self);
        self.allowance = outer;
        match result {
            Err(Halt::Allowance) if self.work <= outer => {
                self.steps = steps;
                Ok(None)
            }
            other => other.map(Some),
        }
    }
}
