//! The lines of a script that bring the panes to where they are now, however they got there.

use super::script::VERSION;
use crate::editor::{Cursor, Editor, Layout, PaneIndex};
use crate::syntax::{Lines, Notation, print};
use crate::term::{Term, Zipper};

/// The file as it was opened, and a first slide that brings the panes to where they are.
pub fn opening(editor: &Editor, player: &Layout) -> String {
    let (workbook, language) = (&editor.workbook, &editor.file.language);
    let mut lines = vec![
        format!("version {VERSION}"),
        format!("title {}", editor.file.name()),
        format!("language {}", language.name()),
        String::new(),
    ];
    lines.extend(Lines::of(editor.file.text.trim_end()).iter().map(|(_, line)| format!("| {line}")));
    lines.extend([String::new(), format!("> {}", editor.file.name())]);
    let own_text =
        language.generated().map(|own| &own.loaded.texts[0]).filter(|text| text.text != text.stored);
    lines.extend(own_text.map(|source| format!(":source {}", source.text.trim_end())));
    lines.extend(
        Notation::ALL[1..]
            .contains(&editor.display.notation)
            .then(|| format!(":notation {}", editor.display.notation.name())),
    );
    lines.extend(
        restated_definitions(editor).into_iter().filter(|_| !workbook.definitions.history.is_empty()),
    );
    let opened = language
        .read(&editor.file.text, &editor.file.origin())
        .map_or(0, |program| program.document.terms.len())
        .max(player.panes.len());
    lines.extend(
        (workbook.panes.len()..opened)
            .flat_map(|_| [format!(":pane {}", workbook.panes.len() + 1), ":close-pane".to_owned()]),
    );
    for (index, pane) in workbook.panes.iter().enumerate() {
        let is_new = index >= opened;
        let is_untouched =
            pane.history.is_empty() && if is_new { pane.is_empty() } else { pane.id.0 as usize == index };
        let mut own: Vec<String> = (!is_untouched)
            .then(|| format!("term {}", written(editor, &pane.zipper.root())))
            .into_iter()
            .collect();
        own.extend(
            (pane.strategy != workbook.usual_strategy).then(|| format!(":strategy {}", pane.strategy.name())),
        );
        own.extend(pane.system.map(|system| format!(":system {system}")));
        let input: Vec<String> = pane.unread().iter().map(ToString::to_string).collect();
        own.extend((!input.is_empty()).then(|| format!(":input {}", input.join(" "))));
        own.extend(path_to(&pane.zipper));
        match (is_new, own.is_empty()) {
            (true, _) => lines.extend([format!(":pane {index}"), ":new-pane".to_owned()]),
            (false, false) => lines.push(format!(":pane {}", index + 1)),
            (false, true) => {}
        }
        lines.extend(own);
    }
    lines.extend((workbook.definitions.narrows && !editor.layout.is_generated).then(|| ":narrow".to_owned()));
    lines.extend(editor.display.side_view.map(|view| format!(":view {}", view.name)));
    lines.extend(restated_focus(editor, workbook.definitions.cursor.position().is_some()));
    lines.iter().map(|line| indented(line)).collect()
}

pub fn written(editor: &Editor, term: &Term) -> String {
    print::to_string(term, editor.file.language.notation(editor.display.notation.plain()))
}

pub fn restated_definitions(editor: &Editor) -> Vec<String> {
    let text = editor
        .file
        .language
        .definitions_text(&editor.workbook.definitions.list, editor.display.notation.plain());
    let all = text.lines().filter(|line| !line.trim().is_empty()).collect::<Vec<_>>().join("\n");
    vec![
        ":pane 0".to_owned(),
        ":whole".to_owned(),
        if all.is_empty() { ":delete".to_owned() } else { format!(":replace {all}") },
    ]
}

pub fn restated_focus(editor: &Editor, with_definitions: bool) -> Vec<String> {
    let mut lines = Vec::new();
    if with_definitions || editor.workbook.active == PaneIndex::Definitions {
        lines.extend(
            (editor.workbook.active == PaneIndex::Definitions)
                .then(|| format!(":pane {}", editor.workbook.recent + 1)),
        );
        lines.extend(match &editor.workbook.definitions.cursor {
            Cursor::All => vec![":pane 0".to_owned(), ":whole".to_owned()],
            Cursor::On(index) => vec![format!(":definition {}", index + 1)],
            Cursor::Inside(index, zipper) => {
                vec![format!(":definition {}", index + 1), path_to(zipper).unwrap_or(":child".to_owned())]
            }
        });
    }
    if let PaneIndex::Term(index) = editor.workbook.active {
        lines.extend([
            format!(":pane {}", index + 1),
            path_to(&editor.workbook.panes[index].zipper).unwrap_or(":whole".to_owned()),
        ]);
    }
    lines
}

/// A line that goes on is indented, and an empty one would end the slide.
pub fn indented(line: &str) -> String {
    line.lines().filter(|part| !part.trim().is_empty()).collect::<Vec<_>>().join("\n  ") + "\n"
}

/// The command that goes to the focus, unless that is the whole term.
fn path_to(zipper: &Zipper) -> Option<String> {
    (zipper.depth() > 0).then(|| format!(":at {}", zipper.path()))
}
