//! Long work, off the thread that draws.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use super::{Editor, Outcome, Refusal, done};
use crate::calculus::{Budget, Limits, Progress};
use crate::term::lower_priority;

/// Tells the shell that there is something new to draw.
pub type Waker = Arc<dyn Fn() + Send + Sync>;

/// What is left to do with the editor once the work is done.
type Conclusion = Box<dyn FnOnce(&mut Editor) -> Outcome + Send>;

/// A walk over this many nodes takes a fraction of a millisecond.
pub const SMALL: u32 = 16_000;
/// Work that ends this soon is never shown as running.
const GRACE: Duration = Duration::from_millis(4);

pub struct Job {
    pub name: String,
    pub started: Instant,
    pub progress: Arc<Progress>,
    /// Work that writes to the disk is not, since the editor must learn how that ended.
    pub can_be_stopped: bool,
    conclusion: Receiver<Conclusion>,
}

impl Drop for Job {
    fn drop(&mut self) {
        self.progress.stop();
    }
}

impl Editor {
    pub fn job(&self) -> Option<&Job> {
        self.job.as_ref()
    }

    /// Does `work` on another thread, and `then` on this one. No pane changes in between.
    pub fn in_background<T: Send + 'static>(
        &mut self,
        name: &str,
        work: impl FnOnce(&mut Budget) -> T + Send + 'static,
        then: impl FnOnce(&mut Self, T) -> Outcome + Send + 'static,
    ) -> Outcome {
        self.start_job(name, true, work, then)
    }

    /// The same for work that writes to the disk.
    pub fn on_disk<T: Send + 'static>(
        &mut self,
        name: &str,
        work: impl FnOnce() -> T + Send + 'static,
        then: impl FnOnce(&mut Self, T) -> Outcome + Send + 'static,
    ) -> Outcome {
        self.start_job(name, false, |_| work(), then)
    }

    /// The same for work that takes time in proportion to `nodes`, which is done here if they are few.
    pub fn over_nodes<T: Send + 'static>(
        &mut self,
        nodes: u32,
        work: impl FnOnce(&mut Budget) -> T + Send + 'static,
        then: impl FnOnce(&mut Self, T) -> Outcome + Send + 'static,
    ) -> Outcome {
        if nodes > SMALL {
            return self.in_background("Working", work, then);
        }
        let result = work(&mut Budget::new(Limits::default()));
        then(self, result)
    }

    fn start_job<T: Send + 'static>(
        &mut self,
        name: &str,
        can_be_stopped: bool,
        work: impl FnOnce(&mut Budget) -> T + Send + 'static,
        then: impl FnOnce(&mut Self, T) -> Outcome + Send + 'static,
    ) -> Outcome {
        let (sender, conclusion) = mpsc::channel::<Conclusion>();
        let progress = Arc::<Progress>::default();
        let (watched, limits, wake) = (progress.clone(), self.limits, self.waker.clone());
        let run = move || {
            lower_priority();
            let result = work(&mut Budget::watched(limits, watched));
            // Nobody listens any more if the job was stopped.
            if sender.send(Box::new(move |editor| then(editor, result))).is_ok() {
                wake();
            }
        };
        thread::Builder::new().spawn(run).map_err(|_| Refusal::new("The system has no thread to spare."))?;
        self.job = Some(Job {
            name: name.to_owned(),
            started: Instant::now(),
            progress,
            can_be_stopped,
            conclusion,
        });
        self.conclude(GRACE).unwrap_or_else(done)
    }

    /// Gives the job that it stopped, if there was one.
    pub fn stop_job(&mut self) -> Result<Option<Job>, Refusal> {
        match &self.job {
            Some(job) if !job.can_be_stopped => {
                Err(Refusal::new(format!("{} can't be stopped halfway.", job.name)))
            }
            _ => Ok(self.job.take()),
        }
    }

    /// The outcome of the running work, if that ends in time.
    pub fn conclude(&mut self, patience: Duration) -> Option<Outcome> {
        let conclusion = match self.job.as_ref()?.conclusion.recv_timeout(patience) {
            Err(RecvTimeoutError::Timeout) => return None,
            received => received,
        };
        self.job = None;
        Some(match conclusion {
            Ok(conclusion) => conclusion(self),
            Err(_) => Err(Refusal::new("That failed through a fault in lamenv. Nothing has changed.")),
        })
    }
}
