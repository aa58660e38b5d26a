//! Writing the active pane's derivation, or a picture of its focus, for another tool.

use crate::lang::elsa::ExportError;
use crate::syntax::sentence;
use crate::term::Name;
use crate::workspace::disk::{user_path, why_unwritten, write_safely};
use crate::workspace::explain::{cause, counted};
use crate::workspace::export::{Format, Item, export};
use crate::workspace::outcome::MOST_COPIED_BYTES;
use crate::workspace::{Choice, Command, Effect, Outcome, PaneId, Question, Refusal, Tone, Verb, Workspace};

impl Workspace {
    /// A format's name copies the text, and a file's name writes it.
    pub(super) fn export(&mut self, verb: Verb, typed: Option<&str>) -> Outcome {
        let PaneId::Term(index) = self.work.active else {
            return Err(Refusal::new("Only a term pane has something to export."));
        };
        let Some(typed) = typed.map(str::trim) else {
            return Question::new(verb, "Export to", "a file such as steps.tex, or a format to copy it")
                .ask();
        };
        let named = Format::ALL.into_iter().find(|format| format.name() == typed);
        let path = named.is_none().then(|| user_path(typed));
        let format = named.or_else(|| Format::of(path.as_deref()?)).ok_or_else(|| {
            let extensions = Format::ALL.map(|format| format!(".{}", format.extension())).join(", ");
            Refusal::new(format!(
                "Give a file that ends in one of {extensions}, or a format's name to copy it."
            ))
        })?;
        match &path {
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
        let (pane, site, dialect) = (self.work.panes[index].clone(), self.site()?, self.file.dialect);
        let name = pane
            .proof
            .as_ref()
            .map_or_else(|| Name::new(&format!("pane_{}", index + 1)), |proof| proof.heading.name);
        let line = pane.line();
        let since = if line[0] == Default::default() { "" } else { " since the last edit" };
        let steps = format!("{}{since}", counted(line.len() as u64 - 1, "step"));
        let what = format.summary().replace("the derivation", &steps);
        self.in_background(
            "Export",
            move |budget| {
                let mut item = Item::of_pane(name, site, &pane, &line);
                item.title = pane.proof.is_none().then(|| "Derivation".to_owned());
                match format.needs_steps().then(|| item.outdated_step(budget)).flatten() {
                    Some(step) => Err(ExportError::Outdated(step + pane.history.depth(line[0]))),
                    None => export(format, vec![item], dialect, budget),
                }
            },
            move |workspace, text| {
                let text = text.map_err(|error| workspace.unexported(&error))?;
                let Some(path) = path else {
                    if text.len() > MOST_COPIED_BYTES {
                        return Err(Refusal::new(
                            "That is too much for the system's clipboard. Export it to a file.",
                        ));
                    }
                    workspace.say(Tone::Success, format!("Copied {what}."))?;
                    return Ok(Some(Effect::Copy(text)));
                };
                workspace.admit_writing()?;
                write_safely(&path, text.as_bytes()).map_err(|error| {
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
