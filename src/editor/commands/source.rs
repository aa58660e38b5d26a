//! The module beside its terms: moving in its text and editing that, and keeping the language in step with it.

use std::ops::Range;
use std::sync::Arc;

use crate::editor::workbook::source_pane::Edit;
use crate::editor::{Command, Editor, Outcome, PaneIndex, Question, Refusal, Reply, Tone, Verb, done, say};
use crate::lang::generated::Generated;
use crate::lang::{Language, Rule};
use crate::spec::{Source, plain_text};
use crate::term::{Name, Term};

impl Editor {
    /// The module's text that its pane shows, if a module defines the language.
    pub fn shown_source(&self) -> Option<&Source> {
        let texts = &self.file.language.generated()?.loaded.texts;
        texts.get(self.workbook.source.text).or(texts.first())
    }

    /// Makes the language follow the edits, which an undo may have changed, and the pane the equation that fired.
    pub fn follow_source(&mut self) {
        let Some(language) = self.file.language.generated() else { return };
        if language.loaded.edits != self.workbook.source.texts() {
            self.adopt_language(language.reloaded(self.workbook.source.texts()));
        }
        let (loaded, workbook) =
            (&self.file.language.generated().expect("it stays so").loaded, &mut self.workbook);
        let (history, pane) = (&workbook.panes[workbook.recent].history, &mut workbook.source);
        let equation = history.step(history.current()).and_then(|step| step.rules.fired?.equation);
        (pane.is_shown, workbook.grammar) =
            (pane.is_shown || workbook.active == PaneIndex::Definitions, loaded.module.fingerprint);
        if pane.fired.as_ref().map(|(own, ..)| *own) != equation {
            pane.fired = equation.and_then(|hash| {
                loaded
                    .place_of(hash)
                    .map(|(text, span)| (hash, text, lines_of(&loaded.texts[text].text, span)))
            });
            if let Some((_, text, lines)) =
                pane.fired.as_ref().filter(|_| workbook.active != PaneIndex::Definitions)
            {
                (pane.text, pane.line) = (*text, lines.start);
            }
        }
    }

    /// Puts a new version of the module in force. A term with syntax that it lacks is read again, or else stays as it is.
    pub fn adopt_language(&mut self, language: Generated) {
        let (old_notation, workbook) = (self.display.notation, &mut self.workbook);
        for index in 0..workbook.panes.len() {
            let Some(term) = language.reread(&workbook.panes[index].question(), old_notation) else {
                continue;
            };
            let old = workbook.mark_of(&workbook.panes[index]);
            workbook.panes[index].replace_question(term, Rule::Reload);
            let new = workbook.mark_of(&workbook.panes[index]);
            workbook.saved.panes.iter_mut().filter(|mark| **mark == old).for_each(|mark| *mark = new);
        }
        if let Some(mistake) = language.loaded.mistake.as_ref().filter(|_| language.loaded.is_broken()) {
            let line =
                lines_of(&language.loaded.texts[mistake.file].text, mistake.diagnostic.span.clone()).start;
            (workbook.source.text, workbook.source.line, workbook.source.is_shown) =
                (mistake.file, line, true);
        }
        (workbook.grammar, workbook.source.fired) = (language.loaded.module.fingerprint, None);
        self.display.notation = language.notation(old_notation);
        self.file.language = Arc::new(language);
    }
}

/// The lines that a span is on, counted from 0.
pub fn lines_of(text: &str, span: Range<usize>) -> Range<usize> {
    let line = |offset: usize| text[..offset].matches('\n').count();
    line(span.start)..line(span.end) + 1
}

/// Carries out a command that means something of its own while the module's pane is active.
pub fn execute(editor: &mut Editor, command: &Command) -> Option<Outcome> {
    let (Command::Run(verb, typed), PaneIndex::Definitions) = (command, editor.workbook.active) else {
        return None;
    };
    let (source, count) =
        (editor.shown_source()?.clone(), editor.file.language.generated()?.loaded.texts.len());
    let (lines, pane) = (source.text.lines().collect::<Vec<_>>(), &mut editor.workbook.source);
    let line = pane.line.min(lines.len().saturating_sub(1));
    let (own, after) = (lines.get(line).copied().unwrap_or(""), lines.len().min(line + 1));
    let indent = &own[..own.len() - own.trim_start().len()];
    let (range, title, start) = match *verb {
        verb if verb == Verb::EDIT => (line..after, "Edit the line", own),
        verb if verb == Verb::REPLACE => (line..after, "Replace the line", indent),
        verb if verb == Verb::ADD_AFTER => (after..after, "New line", indent),
        verb if verb == Verb::ADD_BEFORE => (line..line, "New line", indent),
        verb if verb == Verb::SEARCH && typed.is_some() || verb == Verb::SEARCH_AGAIN => {
            return Some(search(editor, &lines, typed.as_deref()));
        }
        verb if verb == Verb::DELETE => return Some(splice(editor, &source, line..after, None)),
        _ => {
            (pane.text, pane.line) = match *verb {
                verb if verb == Verb::PARENT => (pane.text, line.saturating_sub(1)),
                verb if verb == Verb::CHILD => (pane.text, (line + 1).min(lines.len().saturating_sub(1))),
                verb if verb == Verb::WHOLE => (0, 0),
                verb if verb == Verb::NEXT => ((pane.text + 1) % count, 0),
                verb if verb == Verb::PREVIOUS => ((pane.text + count - 1) % count, 0),
                verb if verb == Verb::CLOSE_PANE => {
                    pane.is_shown = false;
                    editor.workbook.activate(PaneIndex::Term(editor.workbook.recent));
                    return Some(done());
                }
                _ => return None,
            };
            return Some(done());
        }
    };
    Some(match typed {
        Some(text) => splice(editor, &source, range, Some(text)),
        None => admit_editing(&source)
            .and_then(|()| Question::new(*verb, title, "").starting_with(start.to_owned()).ask()),
    })
}

/// Goes to the next line that has the text, or the one that was last looked for.
fn search(editor: &mut Editor, lines: &[&str], typed: Option<&str>) -> Outcome {
    let typed =
        typed.map(str::trim).filter(|text| !text.is_empty()).map(|text| Term::variable(Name::new(text)));
    editor.memory.search = typed.or(editor.memory.search.take());
    let sought = editor.memory.search.as_ref().and_then(Term::as_variable);
    let (sought, pane) =
        (sought.ok_or_else(|| Refusal::new("Say what to find."))?, &mut editor.workbook.source);
    let mut order = (1..=lines.len()).map(|distance| (pane.line + distance) % lines.len());
    pane.line = order
        .find(|&line| lines[line].contains(sought.as_str()))
        .ok_or_else(|| Refusal::new(format!("\"{sought}\" is not in this pane.")))?;
    done()
}

fn admit_editing(source: &Source) -> Result<(), Refusal> {
    match source.name.starts_with("<built-in") {
        true => Err(Refusal::new("This module is built in. To change it, copy it from specs/ to a file.")),
        false => Ok(()),
    }
}

fn splice(editor: &mut Editor, source: &Source, range: Range<usize>, text: Option<&str>) -> Outcome {
    let mut lines: Vec<&str> = source.text.lines().collect();
    editor.workbook.source.line = range.start;
    lines.splice(range, text);
    retype(editor, source.clone(), &lines.iter().flat_map(|line| [line, "\n"]).collect::<String>())
}

pub fn edit_whole(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let language =
        editor.file.language.generated().ok_or_else(|| Refusal::new("That is for the terms of a module."))?;
    let source = editor
        .shown_source()
        .filter(|_| editor.workbook.active == PaneIndex::Definitions)
        .unwrap_or(&language.loaded.texts[0])
        .clone();
    admit_editing(&source)?;
    match text {
        Some(text) => retype(editor, source, &format!("{}\n", text.trim_end())),
        None => Question::new(Verb::SOURCE, format!("Edit {}", source.title()), "module Name")
            .starting_with(source.text.to_string())
            .ask(),
    }
}

fn retype(editor: &mut Editor, source: Source, text: &str) -> Outcome {
    admit_editing(&source)?;
    let (text, language): (Arc<str>, _) =
        (plain_text(text).into(), editor.file.language.generated().expect("it has a source").clone());
    let mut edits = editor.workbook.source.texts();
    match edits.iter_mut().find(|(name, _)| *name == source.name) {
        Some((_, own)) => *own = text.clone(),
        None => edits.push((source.name.clone(), text.clone())),
    }
    editor.in_background(
        "Reading the module",
        move |_| language.reloaded(edits),
        move |editor, language| {
            editor.workbook.retype(&source, text, Rule::Edit);
            let said = verdict(&language, "The module is in force.");
            editor.adopt_language(language);
            editor.workbook.source.is_shown = true;
            said
        },
    )
}

/// `news`, or else the module's mistake.
fn verdict(language: &Generated, news: &str) -> Outcome {
    match language.loaded.complaint() {
        Some(complaint) if language.loaded.is_broken() => {
            say(Tone::Refusal, format!("{complaint} The last good module stays in force."))
        }
        Some(complaint) => say(Tone::Warning, complaint),
        None => say(Tone::Plain, news),
    }
}

/// The language as the disk now has it, if that differs. A text that has changed there takes the place of an edit.
pub fn language_on_disk(language: &Generated, editor_edits: &[Edit], is_forced: bool) -> Option<Generated> {
    let is_seen =
        |text: &Source| editor_edits.iter().all(|edit| edit.name != text.name || edit.seen == text.stored);
    if !is_forced && !language.loaded.may_be_behind() && language.loaded.texts.iter().all(is_seen) {
        return None;
    }
    let now = language.reloaded(language.loaded.edits.clone());
    let mut edits = now.loaded.edits.clone();
    for (name, own) in &mut edits {
        let changed =
            now.loaded.texts.iter().find(|text| text.name == *name && (is_forced || !is_seen(text)));
        changed.into_iter().for_each(|text| *own = text.stored.clone());
    }
    Some(if edits == now.loaded.edits { now } else { language.reloaded(edits) })
}

/// Takes in what [`language_on_disk`] has found, as a step that can be undone where a text was edited here.
pub fn take_in(editor: &mut Editor, language: Generated) -> Outcome {
    let old =
        editor.file.language.generated().expect("only a module's language is read again").loaded.clone();
    let (mut changed, mut was_unsaved) = (None, false);
    for source in &language.loaded.texts {
        let edit = editor
            .workbook
            .source
            .edit_of(&source.name)
            .map(|edit| (edit.text.clone(), std::mem::replace(&mut edit.seen, source.stored.clone())));
        if let Some((text, seen)) = edit.filter(|(text, _)| *text != source.text) {
            was_unsaved |= text != seen;
            editor.workbook.retype(source, source.text.clone(), Rule::Reload);
        }
        let is_new = old.texts.iter().all(|own| (&own.name, &own.text) != (&source.name, &source.text));
        changed = changed.or(is_new.then(|| source.title().to_owned()));
    }
    editor.workbook.note_sources_saved();
    let Some(name) = changed else {
        editor.file.language = Arc::new(language);
        return done();
    };
    let said = verdict(&language, &format!("{name} has changed."));
    editor.adopt_language(language);
    let undo = format!("{} brings your unsaved text back.", editor.layout.shortcut(Verb::UNDO));
    said.map(|reply: Reply| if was_unsaved { reply.warning(&undo) } else { reply })
}

/// What the status line says in the module's pane.
pub fn describe(editor: &Editor) -> String {
    let [edit, add, delete, next, close] =
        [Verb::EDIT, Verb::ADD_AFTER, Verb::DELETE, Verb::NEXT, Verb::CLOSE_PANE]
            .map(|verb| editor.layout.shortcut(verb));
    format!("{edit} edits the line · {add} adds one · {delete} deletes · {next} imports · {close} hides")
}
