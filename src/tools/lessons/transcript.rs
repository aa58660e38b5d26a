//! A lesson as a handout.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::{Lesson, Slide};
use crate::calculus::{Budget, Limits};
use crate::editor::{Editor, Tone};
use crate::lang::lambda::reading::Reader;
use crate::syntax::pretty::{self, Page};
use crate::syntax::{Excerpt, Notation};
use crate::term::Zipper;

const WIDTH: usize = 78;
/// Of a larger term, the part around the focus is shown.
const SHOWN_NODES: u32 = 2_000;
const INDENT: &str = "      ";

pub fn transcript(lesson: &Lesson, editor: &Editor) -> String {
    let mut text = format!("{}\n{}\n", lesson.sheet.title, "=".repeat(lesson.sheet.title.width()));
    let first = &lesson.slides[0].scene;
    let definitions = &first.workbook.definitions.list;
    if !definitions.is_empty() {
        let _ = writeln!(
            text,
            "\n{}",
            editor.file.language.definitions_text(definitions, first.display.notation.plain())
        );
    }
    let (mut previous, mut number) = (None::<&Slide>, 0);
    for slide in &lesson.slides {
        if previous.is_none_or(|previous| previous.caption != slide.caption) {
            let task = slide
                .exercise
                .as_ref()
                .map(|exercise| format!("Exercise: {}. ", exercise.name))
                .unwrap_or_default();
            number += 1;
            let opening = format!("{number:>2}. ");
            let options = textwrap::Options::new(WIDTH).initial_indent(&opening).subsequent_indent("    ");
            let _ = writeln!(text, "\n{}", textwrap::fill(&(task + &slide.caption), options).trim_end());
        }
        if !slide.commands.is_empty() || previous.is_none_or(|previous| !previous.start.is(&slide.start)) {
            text += "\n";
            write_scene(editor, &mut text, slide, previous);
        }
        previous = Some(slide);
    }
    text
}

fn write_scene(
    editor: &Editor,
    text: &mut String,
    Slide { commands, reports, start, scene, .. }: &Slide,
    previous: Option<&Slide>,
) {
    if !commands.is_empty() {
        if previous.is_none_or(|previous| !previous.start.is(start)) {
            write_term(text, &Zipper::new(start.clone()), scene.display.notation);
        }
        let _ = writeln!(
            text,
            "    [{}]",
            commands.iter().map(|command| editor.layout.title_of(command)).collect::<Vec<_>>().join(", ")
        );
    }
    let context =
        scene.workbook.context().unwrap_or_else(|| scene.workbook.term_context(scene.workbook.recent));
    write_term(text, &context.zipper, scene.display.notation);
    let readings =
        (context.zipper.depth() == 0 && !editor.file.language.features().primitives && !commands.is_empty())
            .then(|| {
                Reader::new(context.definitions.widened())
                    .narrowed()
                    .read(&context.zipper, &mut Budget::new(Limits::default()))
                    .ok()
            });
    let reading = readings
        .flatten()
        .filter(|all| !all.is_empty())
        .map(|all| format!("That reads as: {}.", all.join(" · ")));
    let message = scene
        .message
        .as_ref()
        .filter(|message| message.tone != Tone::Plain)
        .map(|message| message.text.clone());
    if let Some(note) = message.or(reading) {
        let _ = writeln!(
            text,
            "{}",
            textwrap::fill(
                &note,
                textwrap::Options::new(WIDTH).initial_indent("    ").subsequent_indent("    ")
            )
        );
    }
    for line in reports.iter().flat_map(|report| &report.lines) {
        let _ = writeln!(
            text,
            "{}",
            format!("    {}", line.iter().map(|(words, _)| words.as_str()).collect::<String>()).trim_end()
        );
    }
}

/// A term that fits a page's width twice over stays on one line. Carets mark a focus that is not all of it.
fn write_term(text: &mut String, zipper: &Zipper, notation: Notation) {
    let page = Page { width: 2 * WIDTH, ..Page::of_file(notation, 0, 2) };
    for line in pretty::lay_out(&Excerpt::around(zipper, SHOWN_NODES, &[]), page) {
        let _ = writeln!(
            text,
            "{INDENT}{}",
            pretty::text_of(&line, line.first().map_or(0, |first| first.column))
        );
        let lit: Vec<_> =
            line.iter().filter(|fragment| zipper.depth() > 0 && fragment.is_in(zipper.extent())).collect();
        if let (Some(first), Some(last)) = (lit.first(), lit.last()) {
            let _ = writeln!(
                text,
                "{INDENT}{}{}",
                " ".repeat(first.column),
                "^".repeat(last.column + last.text.width() - first.column)
            );
        }
    }
}
