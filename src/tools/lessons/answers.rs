//! Keeps a learner's answers in their file, as they are given.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::answer_file::{AnswerFile, language_for};
use super::condition::LIMITS;
use super::task::Task;
use crate::calculus::basis::fingerprint;
use crate::calculus::{Budget, Scope};
use crate::editor::file::disk::{why_unwritten, write_safely};
use crate::editor::recovery::private;
use crate::editor::workbook::question::Entry;
use crate::editor::{Editor, Refusal, TermPane};
use crate::lang::{Language, Rule, Rules};
use crate::syntax::encoding::{self, ReadError};
use crate::syntax::{Access, Directives, Origin};

pub struct Answers {
    pub path: PathBuf,
    /// Whether it is in the state folder, and not a file that the learner has named.
    pub is_private: bool,
    /// Whether the last answer could not be written.
    pub has_failed: bool,
    sheet: Sheet,
    /// The text of each answer as it was last read or written here. Any other is someone else's, and is not overwritten.
    seen: FxHashMap<String, String>,
}

/// What the answers to a sheet are read with.
#[derive(Clone)]
pub struct Sheet {
    pub title: String,
    pub language: Arc<dyn Language>,
    pub given: Scope,
    pub directives: Directives,
    pub tasks: Vec<Arc<Task>>,
}

impl Sheet {
    /// An answer may read only the files of its own folder.
    pub fn answers_in<'a>(&self, text: &'a str, path: &Path) -> AnswerFile<'a> {
        AnswerFile::new(
            text,
            Origin::new(Some(path.to_owned()), Access::beside(path)),
            &self.language,
            &self.given,
        )
    }

    /// Where its answers are kept if the learner names no file.
    pub fn usual_path(&self, state_folder: &Path) -> PathBuf {
        let words = self
            .title
            .to_lowercase()
            .split(|c: char| !c.is_ascii_alphanumeric())
            .filter(|word| !word.is_empty())
            .take(6)
            .collect::<Vec<_>>()
            .join("-");
        let hash = fingerprint(self.title.as_bytes()) as u32;
        state_folder
            .join(format!("answers-{words:.60}-{hash:08x}.{}", language_for(&self.language).extension()))
    }
}

impl Answers {
    /// It is an error if the file is there and can't be read. With `is_fresh` its answers are not taken up.
    pub fn open(path: PathBuf, is_private: bool, is_fresh: bool, sheet: Sheet) -> Result<Self, ReadError> {
        let mut answers = Self { path, is_private, has_failed: false, sheet, seen: FxHashMap::default() };
        let text = answers.text()?;
        let file = answers.sheet.answers_in(&text, &answers.path);
        let bodies = answers
            .sheet
            .tasks
            .iter()
            .filter_map(|task| Some((task.name.clone(), file.body(&task.name)?.trim().to_owned())));
        answers.seen = bodies.filter(|_| !is_fresh).collect();
        Ok(answers)
    }

    /// It is read anew each time, since another editor may have it open too.
    fn text(&self) -> Result<String, ReadError> {
        match encoding::read_text(&self.path) {
            Err(ReadError::Io(error)) if error.kind() == ErrorKind::NotFound => Ok(String::new()),
            other => other,
        }
    }

    /// Whether the exercise has an answer, right or not.
    pub fn has(&self, name: &str) -> bool {
        self.seen.contains_key(name)
    }

    /// The names of the exercises whose answers are right.
    pub fn solved(&self) -> Vec<String> {
        let text = self.text().unwrap_or_default();
        let file = self.sheet.answers_in(&text, &self.path);
        let is_right = |task: &&Arc<Task>| {
            let answer = file.answer(task).filter(|_| self.seen.contains_key(&task.name));
            answer.is_some_and(|own| own.is_ok_and(|own| task.judge(&own, &mut Budget::new(LIMITS)).is_ok()))
        };
        self.sheet.tasks.iter().filter(is_right).map(|task| task.name.clone()).collect()
    }

    /// Gives the exercise on screen the learner's earlier definitions, and `with_answer` its own answer too.
    /// The error is why that doesn't read.
    pub fn bring(&mut self, task: &Task, editor: &mut Editor, with_answer: bool) -> Result<(), String> {
        let text = self.text().map_err(|error| format!("Can't read {}: {error}.", self.path.display()))?;
        let file = self.sheet.answers_in(&text, &self.path);
        let answer =
            file.answer(task).filter(|_| with_answer && self.seen.contains_key(&task.name)).transpose();
        let answer = answer.map_err(|error| {
            format!("Your answer doesn't read. Line {}: {}", error.position(&text).0, error.sentence())
        })?;
        let own = answer.as_ref().map_or_else(|| file.brought_to(task), |own| own.definitions.clone());
        let workbook = &mut editor.workbook;
        if !own.is_empty() {
            workbook.definitions.record(
                task.definitions_with(&own).map_err(|unmet| unmet.words)?,
                Rules::one(Rule::Edit),
                None,
            );
        }
        if let Some(answer) = answer {
            self.seen.extend(file.body(&task.name).map(|body| (task.name.clone(), body.trim().to_owned())));
            let (pane, entry) =
                (&mut workbook.panes[workbook.recent], Entry { heading: None, ..answer.entry });
            match entry.question == pane.zipper.root() {
                true => *pane = TermPane { strategy: pane.strategy, ..TermPane::of_entry(pane.id, 0, entry) },
                false => pane.reload(entry),
            }
            // A path that leads nowhere leaves the focus as far as it got.
            let _ = pane.zipper.follow(&answer.focus);
        }
        Ok(())
    }

    pub fn keep(&mut self, task: &Task, editor: &Editor) -> Result<(), String> {
        self.has_failed = true;
        let budget = &mut Budget::new(LIMITS);
        let answer = task.answer_in(editor, budget).map_err(|unmet| unmet.words)?;
        let text = self.text_or_opening()?;
        let file = self.sheet.answers_in(&text, &self.path);
        let is_foreign =
            file.body(&task.name).map(str::trim) != self.seen.get(&task.name).map(String::as_str);
        let new =
            file.with_answer(task, answer, is_foreign, budget).map_err(|error| Refusal::from(error).text)?;
        self.write(&new)?;
        self.seen.extend(
            self.sheet
                .answers_in(&new, &self.path)
                .body(&task.name)
                .map(|body| (task.name.clone(), body.trim().to_owned())),
        );
        self.has_failed = false;
        Ok(())
    }

    /// Goes on in another file, with all the answers so far.
    pub fn move_to(&mut self, path: PathBuf) -> Result<(), String> {
        let (text, old) = (
            self.text_or_opening()?,
            (std::mem::replace(&mut self.path, path), std::mem::take(&mut self.is_private)),
        );
        self.write(&text).inspect_err(|_| (self.path, self.is_private) = old)
    }

    fn text_or_opening(&self) -> Result<String, String> {
        let text = self.text().map_err(|error| format!("Can't read {}: {error}.", self.path.display()))?;
        let is_new = text.trim().is_empty();
        Ok(if is_new {
            self.sheet.answers_in("", &self.path).opening(&self.sheet.title, &self.sheet.directives)
        } else {
            text
        })
    }

    fn write(&self, text: &str) -> Result<(), String> {
        // The new file gets the permissions of the one that is there.
        let prepare = || {
            if self.is_private {
                private::make_folder_for(&self.path).and_then(|()| private::open(&self.path).map(drop))
            } else {
                Ok(())
            }
        };
        let written = prepare().and_then(|()| write_safely(&self.path, text.as_bytes()));
        written.map_err(|error| format!("Can't write {}: {}.", self.path.display(), why_unwritten(&error)))
    }
}
