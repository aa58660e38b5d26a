//! Numbers for a program to read.

use super::buttons::act_in;
use crate::calculus::console::parse_input;
use crate::editor::{Editor, Outcome, PaneIndex, Question, Verb, done};
use crate::syntax::Diagnostic;
use crate::syntax::mistake::quoted;

pub fn ask_for_input() -> Outcome {
    Question::new(Verb::INPUT, "Input", "numbers, with spaces between them").ask()
}

/// Then whatever was waiting for it goes on.
pub fn input(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let Some(text) = text else {
        editor.memory.waiting = None;
        return ask_for_input();
    };
    let number = |word: &str| {
        let start = word.as_ptr().addr() - text.as_ptr().addr();
        parse_input(word).ok_or_else(|| {
            Diagnostic::error(start..start + word.len(), format!("{} is no number", quoted(word)))
        })
    };
    let numbers = text.split_whitespace().map(number).collect::<Result<Vec<_>, _>>()?;
    for pane in editor.panes_in_step() {
        if let PaneIndex::Term(index) = pane {
            editor.workbook.panes[index].input.extend(&numbers);
        }
    }
    editor
        .memory
        .waiting
        .take()
        .map_or_else(done, |(panes, name, action)| act_in(editor, panes, &name, action))
}
