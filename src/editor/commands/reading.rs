//! How typed text is read, and reading a text again in another way.

use std::sync::Arc;

use super::travelling;
use crate::editor::workbook::Mark;
use crate::editor::workbook::merge::{Version, Winner};
use crate::editor::{
    Command, Editor, Layout, OpenFile, Outcome, PaneIndex, Question, Refusal, Tone, Verb, Way, say,
};
use crate::lang::{self, Language};
use crate::syntax::{Convention, Diagnostic, Remedy};
use crate::term::NameSet;

/// A command whose text might read better in another way, with the content before and after it.
#[derive(Clone)]
pub struct Doubted {
    command: Command,
    pane: PaneIndex,
    before: Mark,
    after: Mark,
}

/// A message as the screen says it: with a key where the command line has an option.
pub fn advised(diagnostic: &Diagnostic, layout: &Layout) -> String {
    let help = match diagnostic.remedy {
        Some(Remedy::Read(Convention::Letters)) => {
            format!("{} reads it as letters", layout.shortcut(Verb::LETTERS))
        }
        Some(Remedy::Read(own)) => format!(":read {own} reads terms such as {}", own.example()),
        Some(Remedy::Numerals(own)) => {
            format!("{} chooses {own} for the pane", layout.shortcut_named("system"))
        }
        None => return diagnostic.sentence(),
    };
    diagnostic.clone().with_help(help).sentence()
}

impl Editor {
    /// The file's language, for text that is typed at the focus. `kept` has names that must stay whole.
    pub fn typing_language(&self, kept: NameSet) -> Arc<dyn Language> {
        lang::adjusted(&self.file.language, |setting| {
            let context = self.workbook.context();
            setting.names = kept;
            setting.names.extend(context.iter().flat_map(|own| own.zipper.binders()).map(|(name, _)| name));
            let system = context.and_then(|own| own.definitions.system());
            setting.scope = self.workbook.definitions.all().with_system(system);
            setting.is_in_definition = self.workbook.active == PaneIndex::Definitions;
        })
    }

    pub fn refusal_of(&self, error: Diagnostic) -> Refusal {
        Refusal { text: advised(&error, &self.layout), span: Some(error.span) }
    }

    /// Notes that the command, which has just changed the content from `before`, had these warnings.
    pub fn note_doubts(&mut self, command: Command, before: Mark, warnings: &[Diagnostic]) {
        let may_reread = warnings.iter().any(|own| matches!(own.remedy, Some(Remedy::Read(_))));
        self.memory.doubted = may_reread.then(|| Doubted {
            command,
            pane: self.workbook.active,
            before,
            after: self.workbook.mark(),
        });
    }
}

pub fn choose_convention(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let Some(current) =
        editor.file.language.setting().filter(|_| editor.features().library).map(|own| own.of_typing)
    else {
        return Err(Refusal::new("Only the terms of a .lam file can be read in other ways."));
    };
    let Some(text) = text else { return Question::new(Verb::READ, "Read text as", current.name()).ask() };
    let parsed = if text.trim().is_empty() { Ok(current) } else { text.parse() };
    let convention = parsed.map_err(|error| Diagnostic::error(0..text.len(), format!("{error}")))?;
    editor.file.language = lang::adjusted(&editor.file.language, |setting| setting.of_typing = convention);
    let said = format!("Text is now read as {convention}, as in {}.", convention.example());
    let said = if convention == Convention::Names { said } else { format!("{said} :read names goes back.") };
    match editor
        .memory
        .doubted
        .take()
        .filter(|own| (own.pane, &own.after) == (editor.workbook.active, &editor.workbook.mark()))
    {
        Some(Doubted { command, before, after, .. }) => {
            if before != after {
                let _ = travelling::take_step(editor, Way::Back)?;
            }
            let reply = super::execute(editor, &command).expect("the editor's own command was noted")?;
            Ok(say(Tone::Plain, said)?.and(reply))
        }
        None if is_file_in_doubt(editor, convention) => reread_file(editor, convention),
        None => say(Tone::Plain, said),
    }
}

fn is_file_in_doubt(editor: &Editor, convention: Convention) -> bool {
    let mut warnings = editor.file.document.iter().flat_map(|document| &document.warnings);
    warnings.any(|own| own.remedy == Some(Remedy::Read(convention)))
}

/// What has been edited since the file was read stays as it is.
fn reread_file(editor: &mut Editor, convention: Convention) -> Outcome {
    let (old, mut workbook, fewest) =
        (editor.file.clone(), editor.workbook.clone(), editor.layout.panes.len());
    let reread = move |_: &mut _| {
        let language = lang::adjusted(&old.language, |setting| setting.read_as(convention));
        let text = old.seen.as_deref().unwrap_or(&old.text);
        let base = old.language.read_alone(text, &old.origin())?;
        let (new, program) = OpenFile::of_text(text, old.origin(), &*language)?;
        workbook.merge(&Version::of(&base), Version::of(&program), Winner::Mine, fewest);
        // The next save says in the file how it is read.
        workbook.saved.definitions = None;
        Ok((
            OpenFile { encoding: old.encoding, fingerprint: old.fingerprint, example: old.example, ..new },
            workbook,
        ))
    };
    editor.in_background("Reading the file", reread, move |editor, read: Result<_, Diagnostic>| {
        (editor.file, editor.workbook) = read.map_err(|error| Refusal::new(error.sentence()))?;
        editor.memory.forget_panes();
        let (name, undo) = (editor.file.name(), editor.layout.shortcut(Verb::UNDO));
        say(Tone::Plain, format!("Read {name} as {convention}, as is what you type. {undo} takes it back."))
    })
}
