//! Reads the focus back on a thread of its own, so that no key waits for that.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use super::{Waker, Workspace};
use crate::calculus::{Budget, Limits, Progress, Scope};
use crate::lang::lambda::reading::Reader;
use crate::term::{Extent, Zipper, lower_priority};

#[derive(Default)]
pub struct Readings {
    requests: Option<Sender<Request>>,
    latest: Option<Asked>,
}

struct Request {
    zipper: Zipper,
    scope: Scope,
    progress: Arc<Progress>,
    answer: Sender<Vec<String>>,
}

struct Asked {
    /// The focus's address and place. The thread keeps the term, so that the address is not used again.
    focus: (usize, Extent),
    scope: Scope,
    progress: Arc<Progress>,
    answer: Receiver<Vec<String>>,
    readings: Vec<String>,
}

impl Drop for Asked {
    fn drop(&mut self) {
        self.progress.stop();
    }
}

impl Workspace {
    /// What the focus can be read as, as far as that is known by now.
    pub fn readings(&self) -> &[String] {
        self.readings.latest.as_ref().map_or(&[], |asked| &asked.readings)
    }

    /// Asks for the focus's readings if it is new, and takes in an answer that has come. Call it before drawing.
    pub fn update_readings(&mut self) {
        let site = self.work.site().filter(|_| !self.file.language().is_applied());
        let Some(site) = site else { return self.readings.latest = None };
        let (focus, scope) =
            ((site.zipper.focus().address(), site.zipper.extent()), site.definitions.widened());
        match &mut self.readings.latest {
            Some(asked) if asked.focus == focus && asked.scope.is(&scope) => {
                asked.readings.extend(asked.answer.try_iter().flatten())
            }
            _ => {
                let ((sender, answer), progress) = (mpsc::channel(), Arc::<Progress>::default());
                let request = Request {
                    zipper: site.zipper,
                    scope: scope.clone(),
                    progress: progress.clone(),
                    answer: sender,
                };
                self.readings.latest = Some(Asked { focus, scope, progress, answer, readings: Vec::new() });
                let _ = self
                    .readings
                    .requests
                    .get_or_insert_with(|| start(self.waker.clone(), self.lesson.is_some()))
                    .send(request);
            }
        }
    }

    pub fn await_readings(&mut self) {
        self.update_readings();
        self.readings
            .latest
            .iter_mut()
            .for_each(|asked| asked.readings.extend(asked.answer.iter().flatten()));
    }
}

/// If no thread can be had, there are no readings.
fn start(wake: Waker, is_for_lesson: bool) -> Sender<Request> {
    let (sender, requests) = mpsc::channel::<Request>();
    let _ = thread::Builder::new().spawn(move || {
        lower_priority();
        let (mut reader, mut _kept) = (None::<Reader>, None);
        while let Ok(first) = requests.recv() {
            let Request { zipper, scope, progress, answer } = requests.try_iter().last().unwrap_or(first);
            reader.take_if(|reader| !reader.scope.is(&scope));
            let mut budget = Budget::watched(Limits::default(), progress);
            let readings = reader
                .get_or_insert_with(|| {
                    if is_for_lesson { Reader::new(scope).narrowed() } else { Reader::new(scope) }
                })
                .read(&zipper, &mut budget)
                .unwrap_or_default();
            if !readings.is_empty() && answer.send(readings).is_ok() {
                wake();
            }
            _kept = Some(zipper);
        }
    });
    sender
}
