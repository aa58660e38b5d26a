//! Saving, opening and quitting.

use std::path::{Path, PathBuf};

use super::Memory;
use crate::calculus::Definitions;
use crate::syntax::encoding::{Encoding, MOST_BYTES, reason};
use crate::syntax::{Document, Notation, Severity, rewrite};
use crate::term::{Term, Zipper};
use crate::workspace::file::{fingerprint, user_path, write_atomically};
use crate::workspace::{
    Choice, Command, Effect, OpenError, OpenFile, Outcome, Question, Refusal, Tone, Verb, Work, Workspace,
};

impl Workspace {
    pub(super) fn save(&mut self, verb: Verb, typed: Option<&str>) -> Outcome {
        let path = match (typed.map(str::trim), &self.file.path) {
            (Some(""), _) => return Err(Refusal::new("A file name is needed.")),
            (Some(typed), _) => user_path(typed),
            (None, Some(path)) if verb != Verb::SaveAs => path.clone(),
            (None, _) => return Question::new(verb, "Save as", "a file name, such as work.lam").ask(),
        };
        let (file, definitions, notation) =
            (self.file.clone(), self.work.definitions.list.clone(), self.layout.notation);
        let zippers: Vec<Zipper> = self.work.filled_panes().map(|pane| pane.zipper.clone()).collect();
        let typed = typed.map(str::to_owned);
        self.in_background(
            "Saving",
            move |_| render(&file, &definitions, &zippers, notation),
            move |workspace, rendered| {
                let rendered = rendered?;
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

    fn write(&mut self, path: PathBuf, (bytes, encoding): (Vec<u8>, Encoding)) -> Outcome {
        write_atomically(&path, &bytes).map_err(|error| {
            let cause = if error.kind() == std::io::ErrorKind::NotFound {
                "its folder doesn't exist".to_owned()
            } else {
                reason(&error)
            };
            let save_as = self.layout.shortcut(Verb::SaveAs);
            Refusal::new(format!(
                "Can't save {}: {cause}. Your work is still here, and {save_as} can put it elsewhere.",
                path.display()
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
            self.file.path = Some(path);
            self.keep_afresh();
        }
        (self.file.fingerprint, self.file.encoding) = (Some(fingerprint(&bytes)), encoding);
        self.work.saved = self.work.mark();
        self.say(Tone::Success, report)
    }

    pub(super) fn read_existing(&self, typed: &str) -> Result<(OpenFile, Document), Refusal> {
        let path = user_path(typed.trim());
        Some(read(Some(&path))?)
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
        let (opened, left, is_kept) = (read(Some(&path))?, self.file.name(), self.work.is_modified());
        if is_kept {
            self.keep_or_refuse()?
        } else {
            self.forget_work()
        }
        self.start_on(opened);
        self.recover();
        if is_kept {
            let news = self.message.take().map(|message| message.text + " ").unwrap_or_default();
            self.say(
                Tone::Warning,
                format!("{news}Unsaved work on {left} is kept, and comes back when you open that again."),
            )?;
        }
        Ok(None)
    }

    pub(super) fn discard(&mut self) -> Outcome {
        let opened = read(self.file.path.as_deref())?;
        self.forget_work();
        self.start_on(opened);
        self.keep_afresh();
        self.say(Tone::Plain, format!("Read {} afresh.", self.file.name()))
    }

    fn start_on(&mut self, (file, document): (OpenFile, Document)) {
        self.message = file.greeting(&document, &self.layout);
        (self.file, self.work) = (file, Work::new(document, &self.layout));
        self.openings += 1;
        self.memory = Memory { jumps: Vec::new(), ..std::mem::take(&mut self.memory) };
    }

    pub(super) fn quit(&mut self) -> Outcome {
        self.job = None;
        if !self.work.is_modified() {
            return self.quit_forgetting();
        }
        let choices = vec![
            Choice { key: 'y', label: "save", command: Verb::SaveQuit.into() },
            Choice { key: 'n', label: "discard", command: Verb::DiscardQuit.into() },
            Choice { key: 'k', label: "keep for later", command: Verb::KeepQuit.into() },
        ];
        Ok(Some(Effect::Choose { question: "There is unsaved work.".to_owned(), choices }))
    }

    fn keep_or_refuse(&mut self) -> Result<(), Refusal> {
        self.leave_work().map_err(|error| {
            Refusal::new(format!(
                "Unsaved work can't be kept: {}. Save it or discard it first.",
                reason(&error)
            ))
        })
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

fn read(path: Option<&Path>) -> Result<(OpenFile, Document), Refusal> {
    let name = path.unwrap_or(Path::new("")).display();
    OpenFile::open(path).map_err(|error| {
        Refusal::new(match error {
            OpenError::Read(error) => format!("Can't read {name}: {error}."),
            OpenError::Syntax { error, text } => {
                let (line, column) = error.position(&text);
                format!("{name}:{line}:{column}: {}", error.sentence())
            }
        })
    })
}

/// The file's new bytes, which are sure to open again.
fn render(
    file: &OpenFile,
    definitions: &Definitions,
    zippers: &[Zipper],
    notation: Notation,
) -> Result<(Vec<u8>, Encoding), Refusal> {
    let refuse = |cause: &str| {
        Refusal::new(format!(
            "Not saved: {cause}, so the file would not open again. Undo the step that made it, or close its pane."
        ))
    };
    let too_large = || refuse("a term is too large for the limit of 64 MiB");
    let terms: Vec<Term> = zippers.iter().map(Zipper::root).collect();
    let bodies = definitions.iter().map(|definition| &definition.body);
    if bodies.chain(&terms).map(|term| term.size() as usize).sum::<usize>() > MOST_BYTES {
        return Err(too_large());
    }
    let notation = if file.encoding == Encoding::Windows1252 { Notation::Ascii } else { notation };
    let text = rewrite(&file.text, definitions, &terms, notation).map_err(|error| match error.severity {
        Severity::Limit => refuse("a term nests deeper than 100,000 levels"),
        _ => Refusal::new(format!("Not saved: {}.", error.message)),
    })?;
    let (bytes, encoding) = file
        .encoding
        .encode(&text)
        .map_or_else(|| (text.into_bytes(), Encoding::Utf8), |bytes| (bytes, file.encoding));
    if bytes.len() > MOST_BYTES { Err(too_large()) } else { Ok((bytes, encoding)) }
}
