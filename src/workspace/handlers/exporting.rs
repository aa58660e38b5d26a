//! Writing the active pane's derivation for another tool.

use crate::lang::Language;
use crate::lang::elsa::{self, ExportError};
use crate::syntax::sentence;
use crate::term::Name;
use crate::workspace::explain::{cause, counted};
use crate::workspace::file::{user_path, why_unwritten, write_atomically};
use crate::workspace::{Choice, Command, Effect, Outcome, PaneId, Question, Refusal, Tone, Verb, Workspace};

impl Workspace {
    /// A format's name copies the text, and a file's name writes it.
    pub(super) fn export(&mut self, verb: Verb, typed: Option<&str>) -> Outcome {
        let PaneId::Term(index) = self.work.active else {
            return Err(Refusal::new("Only a term pane has a derivation to export."));
        };
        if !matches!(self.file.language(), Language::Lambda | Language::Elsa) {
            return Err(self.unexported(&ExportError::OtherLanguage));
        }
        let Some(typed) = typed.map(str::trim) else {
            return Question::new(
                verb,
                "Export the derivation to",
                "a file such as proof.lc, or elsa to copy it",
            )
            .ask();
        };
        let path = (typed != "elsa").then(|| user_path(typed));
        match &path {
            Some(path) if Language::of(path) != Language::Elsa => {
                return Err(Refusal::new("Give a file that ends in .lc, or elsa to copy the proof."));
            }
            Some(path) if self.file.is_at(path) => {
                return Err(Refusal::new("That is the open file. Choose another."));
            }
            Some(path) if path.exists() && verb == Verb::Export => {
                let command = Command::Run(Verb::ExportOver, Some(typed.to_owned()));
                let choices = vec![Choice { key: 'y', label: "overwrite it", command }];
                return Ok(Some(Effect::Choose {
                    question: format!("{} already exists.", path.display()),
                    choices,
                }));
            }
            _ => {}
        }
        let (pane, definitions) = (self.work.panes[index].clone(), self.work.definitions.list.clone());
        let name = pane
            .proof
            .as_ref()
            .map_or_else(|| Name::new(&format!("pane_{}", index + 1)), |proof| proof.heading.name);
        let line = pane.line();
        let since = if line[0] == Default::default() { "" } else { " since the last edit" };
        let what = format!("the {}{since}", counted(line.len() as u64 - 1, "step"));
        self.in_background(
            "Export",
            move |budget| elsa::export(&definitions, &[pane.derivation(name, &line)], budget),
            move |workspace, text| {
                let text = text.map_err(|error| workspace.unexported(&error))?;
                let Some(path) = path else {
                    workspace.say(Tone::Success, format!("Copied {what} as an Elsa proof."))?;
                    return Ok(Some(Effect::Copy(text)));
                };
                write_atomically(&path, text.as_bytes()).map_err(|error| {
                    Refusal::new(format!("Can't write {}: {}.", path.display(), why_unwritten(&error)))
                })?;
                workspace.say(Tone::Success, format!("Wrote {what} to {}.", path.display()))
            },
        )
    }

    fn unexported(&self, error: &ExportError) -> Refusal {
        Refusal::new(match error {
            ExportError::Halted(halt) => cause(*halt),
            ExportError::Recursive(_) => {
                let command = self.layout.shortcut(Verb::FixedPoint);
                format!("{} Use {command}, and then take the steps.", sentence(&error.to_string()))
            }
            _ => sentence(&error.to_string()),
        })
    }
}
