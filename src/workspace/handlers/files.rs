//! Saving, opening and quitting.

use std::path::{Path, PathBuf};

use super::{Memory, Round};
use crate::lang::{Language, Program};
use crate::syntax::encoding::ReadError;
use crate::workspace::disk::{user_path, why_unwritten, write_safely};
use crate::workspace::examples::EXAMPLES;
use crate::workspace::file::fingerprint;
use crate::workspace::render::{Rendered, render};
use crate::workspace::{
    Choice, Command, Effect, OpenError, OpenFile, Outcome, Question, Refusal, TermPane, Tone, Verb, Work,
    Workspace, open_or_stand_in,
};

impl Workspace {
    pub(super) fn save(&mut self, verb: Verb, typed: Option<&str>) -> Outcome {
        let path = match (typed.map(str::trim), &self.file.path) {
            (Some(""), _) => return Err(Refusal::new("A file name is needed.")),
            (Some(typed), _) => user_path(typed),
            (None, Some(path)) if verb != Verb::SaveAs => path.clone(),
            (None, _) => {
                let hint = format!("a file name, such as work.{}", self.file.language().extension());
                // The name is still to be typed, so nobody has agreed to overwrite it.
                let asking = match verb {
                    Verb::Overwrite => Verb::Save,
                    Verb::OverwriteQuit => Verb::SaveQuit,
                    other => other,
                };
                return Question::new(asking, "Save as", hint).ask();
            }
        };
        let (own, other) = (self.file.language(), Language::of(&path));
        if own != other && !self.file.is_at(&path) {
            let extension = own.extension();
            return Err(Refusal::new(format!(
                "A file of that name would be read as {}, so end it in .{extension}. {} writes other formats.",
                other.name(),
                self.layout.shortcut(Verb::Export)
            )));
        }
        let (file, definitions, notation) =
            (self.file.clone(), self.work.definitions.list.clone(), self.notation.plain());
        let panes: Vec<TermPane> = self.work.filled_panes().cloned().collect();
        let typed = typed.map(str::to_owned);
        self.in_background(
            "Saving",
            move |budget| render(&file, &definitions, &panes, notation, budget),
            move |workspace, rendered| {
                let rendered = rendered?;
                workspace.admit_writing()?;
                let (forced, quits) = match verb {
                    Verb::SaveQuit | Verb::OverwriteQuit => (Verb::OverwriteQuit, true),
                    _ => (Verb::Overwrite, false),
                };
                if let Some(obstacle) = workspace.file.obstacle(&path).filter(|_| verb != forced) {
                    let choices = vec![
                        Choice { key: 'y', label: "overwrite it", command: Command::Run(forced, typed) },
                        Choice { key: 'n', label: "save under another name", command: Verb::SaveAs.into() },
                    ];
                    return Ok(Some(Effect::Choose {
                        question: format!("{} {obstacle}.", path.display()),
                        choices,
                    }));
                }
                workspace.write(path, rendered)?;
                if quits { workspace.quit_forgetting() } else { Ok(None) }
            },
        )
    }

    fn write(&mut self, path: PathBuf, Rendered { bytes, encoding, warning }: Rendered) -> Outcome {
        write_safely(&path, &bytes).map_err(|error| {
            let save_as = self.layout.shortcut(Verb::SaveAs);
            Refusal::new(format!(
                "Can't save {}: {}. Your work is still here, and {save_as} can put it elsewhere.",
                path.display(),
                why_unwritten(&error)
            ))
        })?;
        let note = if encoding == self.file.encoding {
            ""
        } else {
            " It is UTF-8 now: its old encoding lacks a character."
        };
        let report = format!("Saved {}.{note}", path.display());
        if !self.file.is_at(&path) {
            self.forget_work();
            (self.file.path, self.file.example) = (Some(path), None);
            self.keep_afresh();
        }
        (self.file.fingerprint, self.file.encoding) = (Some(fingerprint(&bytes)), encoding);
        self.work.note_saved(self.work.mark());
        match warning {
            Some(warning) => self.say(Tone::Warning, format!("{report} {warning}")),
            None => self.say(Tone::Success, report),
        }
    }

    pub(super) fn read_existing(&self, typed: &str) -> Result<(OpenFile, Program), Refusal> {
        let path = user_path(typed.trim());
        Some(read(Some(&path), Language::of(&path), None)?)
            .filter(|(file, _)| file.fingerprint.is_some())
            .ok_or_else(|| Refusal::new(format!("There is no file {}.", path.display())))
    }

    pub(super) fn open(&mut self, typed: Option<&str>) -> Outcome {
        let Some(typed) = typed.map(str::trim).filter(|typed| !typed.is_empty()) else {
            return Question::new(Verb::Open, "Open", "a file").ask();
        };
        let path = user_path(typed);
        if self.file.is_at(&path) && self.work.is_modified() {
            return Err(Refusal::new(format!(
                "That file is open. {} reads it again, without your changes.",
                self.layout.shortcut(Verb::Discard)
            )));
        }
        self.switch_to(read(Some(&path), Language::of(&path), self.recovery.folder.as_deref())?)
    }

    pub(super) fn open_example(&mut self, name: Option<&str>) -> Outcome {
        let Some(name) = name.map(str::trim) else {
            return Question::new(Verb::Example, "Example", "Tab or ↓ picks one").ask();
        };
        let example = EXAMPLES.iter().find(|example| example.name == name);
        let example = example.ok_or_else(|| Refusal::new("There is no such example. Tab or ↓ picks one."))?;
        let opened = OpenFile::of_example(example).map_err(|error| refusal(Path::new(name), error))?;
        self.switch_to(opened)
    }

    fn switch_to(&mut self, opened: (OpenFile, Program)) -> Outcome {
        let (left, is_kept) = (self.file.name(), self.work.is_modified());
        self.set_work_aside()?;
        self.start_on(opened);
        let offer = self.resume();
        if is_kept {
            let news = self.message.take().map(|message| message.text + " ").unwrap_or_default();
            self.say(
                Tone::Warning,
                format!("{news}Unsaved work on {left} is kept, and comes back when you open that again."),
            )?;
        }
        Ok(offer)
    }

    pub(super) fn discard(&mut self) -> Outcome {
        let opened = match self.file.example {
            Some(example) => {
                OpenFile::of_example(example).map_err(|error| refusal(Path::new(example.name), error))?
            }
            None if self.file.path.is_none() => {
                OpenFile::of_text(&self.file.text, self.file.origin(), self.file.language())
                    .map_err(|error| refusal(Path::new(&self.file.name()), error))?
            }
            None => read(self.file.path.as_deref(), self.file.language(), None)?,
        };
        self.forget_work();
        self.start_on(opened);
        self.keep_afresh();
        self.judge_proofs(Round::Opening);
        self.say(Tone::Plain, format!("Read {} afresh.", self.file.name()))
    }

    fn start_on(&mut self, (file, program): (OpenFile, Program)) {
        self.message = file.greeting(&program.document, &self.layout);
        self.shows_history |= !program.proofs.is_empty();
        self.forget_panes();
        // What was copied may have names that the other language can't read.
        if file.language() != self.file.language() {
            self.notation = file.dialect.notation(self.layout.notation);
            self.memory = Memory::default();
        }
        (self.file, self.work) = (file, Work::new(program, &self.layout));
    }

    /// Drops what refers to panes that are about to be replaced.
    pub(in crate::workspace) fn forget_panes(&mut self) {
        self.memory.jumps.clear();
        (self.race, self.memory.waiting, self.memory.last_press) = (None, None, None);
        self.memory.failures.clear();
        self.openings += 1;
    }

    pub(super) fn quit(&mut self) -> Outcome {
        self.job = None;
        self.end_recording()?;
        if self.admit_writing().is_err()
            || !self.work.is_modified()
            || self.lesson.is_some() && !self.has_own_definitions()
        {
            return self.quit_forgetting();
        }
        let mut choices = vec![
            Choice { key: 'y', label: "save", command: Verb::SaveQuit.into() },
            Choice { key: 'n', label: "discard", command: Verb::DiscardQuit.into() },
            Choice { key: 'k', label: "keep for later", command: Verb::KeepQuit.into() },
        ];
        // A lesson has no state of its own to come back to.
        choices.pop_if(|_| self.lesson.is_some());
        Ok(Some(Effect::Choose { question: "There is unsaved work.".to_owned(), choices }))
    }

    pub(super) fn quit_keeping(&mut self) -> Outcome {
        self.keep_or_refuse()?;
        Ok(Some(Effect::Quit))
    }

    pub(super) fn quit_forgetting(&mut self) -> Outcome {
        self.forget_work();
        Ok(Some(Effect::Quit))
    }
}

fn read(
    path: Option<&Path>,
    language: Language,
    state_folder: Option<&Path>,
) -> Result<(OpenFile, Program), Refusal> {
    let is_irregular =
        path.and_then(|path| path.metadata().ok()).is_some_and(|it| !it.is_file() && !it.is_dir());
    let opened = match is_irregular {
        true => Err(OpenError::Read(ReadError::Irregular)),
        false => open_or_stand_in(path, language, state_folder),
    };
    opened.map_err(|error| refusal(path.unwrap_or(Path::new("")), error))
}

fn refusal(path: &Path, error: OpenError) -> Refusal {
    Refusal::new(error.in_words(path))
}
