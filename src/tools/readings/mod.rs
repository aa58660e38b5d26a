//! Reads the focus back on a thread of its own, so that no key waits for that.

use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::thread;

use super::Tool;
use crate::calculus::{Budget, Limits, Progress, Scope};
use crate::editor::{Editor, Waker};
use crate::lang::Context;
use crate::lang::lambda::reading::Reader;
use crate::term::{Extent, Zipper, lower_priority};

#[derive(Default)]
pub struct Readings {
    /// Whether to leave out the numeral systems that the file doesn't have.
    pub is_narrowed: bool,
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

impl Readings {
    /// What the focus can be read as, as far as that is known by now.
    pub fn known(&self) -> &[String] {
        self.latest.as_ref().map_or(&[], |asked| &asked.readings)
    }

    /// Waits for the answer to the last request.
    pub fn wait(&mut self) {
        self.latest.iter_mut().for_each(|asked| asked.readings.extend(asked.answer.iter().flatten()));
    }
}

impl Tool for Readings {
    /// Asks for the focus's readings if it is new, and takes in an answer that has come.
    fn refresh(&mut self, editor: &Editor) {
        let context = editor.workbook.context().filter(|_| !editor.features().primitives);
        let Some(Context { zipper, definitions, .. }) = context else { return self.latest = None };
        let (focus, scope) = ((zipper.focus().address(), zipper.extent()), definitions.widened());
        match &mut self.latest {
            Some(asked) if asked.focus == focus && asked.scope.is(&scope) => {
                asked.readings.extend(asked.answer.try_iter().flatten())
            }
            _ => {
                let ((sender, answer), progress) = (mpsc::channel(), Arc::<Progress>::default());
                let request =
                    Request { zipper, scope: scope.clone(), progress: progress.clone(), answer: sender };
                self.latest = Some(Asked { focus, scope, progress, answer, readings: Vec::new() });
                let _ = self
                    .requests
                    .get_or_insert_with(|| start(editor.waker.clone(), self.is_narrowed))
                    .send(request);
            }
        }
    }
}

/// If no thread can be had, there are no readings.
fn start(wake: Waker, is_narrowed: bool) -> Sender<Request> {
    let (sender, requests) = mpsc::channel::<Request>();
    let _ = thread::Builder::new().spawn(move || {
        lower_priority();
        let (mut reader, mut _kept) = (None::<Reader>, None);
        while let Ok(first) = requests.recv() {
            let Request { zipper, scope, progress, answer } = requests.try_iter().last().unwrap_or(first);
            reader.take_if(|reader| !reader.scope.is(&scope));
            let mut budget = Budget::watched(Limits::default(), progress);
            let read = reader
                .get_or_insert_with(|| {
                    if is_narrowed { Reader::new(scope).narrowed() } else { Reader::new(scope) }
                })
                .read(&zipper, &mut budget);
            if let Ok(readings) = read
                && !readings.is_empty()
                && answer.send(readings).is_ok()
            {
                wake();
            }
            _kept = Some(zipper);
        }
    });
    sender
}
