//! A sheet without its solutions, which the tutor still runs.

use std::ops::Range;

use super::Lesson;
use super::condition::{Condition, seal};
use super::script::items_of;
use crate::syntax::patch::Patch;
use crate::syntax::{Comments, Diagnostic, Lines, Notation, print};

/// `rehearse` gives a script's lesson and mistakes. The first lesson is that of the whole sheet.
pub fn handout(
    text: &str,
    whole: &Lesson,
    rehearse: impl Fn(&str) -> Result<(Lesson, Vec<Diagnostic>), Diagnostic>,
) -> Result<String, Diagnostic> {
    let mut text = without_solutions(text, whole)?;
    // What went on from a solution may now be refused, or not be as expected.
    loop {
        let (lesson, mistakes) = rehearse(&text)?;
        let items = items_of(&text)?;
        let is_mistaken = |(word, lines): &&(&str, Range<usize>)| {
            matches!(*word, ":" | "expect") && mistakes.iter().any(|own| lines.contains(&own.span.start))
        };
        let mut edits: Vec<(Range<usize>, String)> =
            items.iter().filter(is_mistaken).map(|(_, lines)| (lines.clone(), String::new())).collect();
        if edits.is_empty() {
            edits.extend(lost_start(&lesson, whole, &items));
        }
        if edits.is_empty() {
            return mistakes.into_iter().next().map_or(Ok(text), Err);
        }
        text = edited(&text, edits);
    }
}

fn without_solutions(text: &str, whole: &Lesson) -> Result<String, Diagnostic> {
    let comments = Lines::of(text)
        .iter()
        .filter(|(_, line)| Comments::MODULE.starts(line))
        .map(|(start, line)| start..text.len().min(start + line.len() + 1))
        .collect::<Vec<_>>();
    let items = items_of(text)?;
    let mut edits: Vec<_> = items
        .iter()
        .filter(|(word, _)| matches!(*word, "solution" | "then" | "defines"))
        .map(|(_, lines)| lines.clone())
        .chain(comments)
        .map(|lines| (lines, String::new()))
        .collect();
    let lines_at = |span: &Range<usize>| {
        items.iter().find(|(_, lines)| lines.contains(&span.start)).map(|(_, lines)| lines.clone())
    };
    for (exercise, task) in
        whole.slides.iter().filter_map(|slide| slide.exercise.as_ref().zip(slide.task.as_ref()))
    {
        let mut names: Vec<&str> = task.defines.iter().flatten().map(|name| name.as_str()).collect();
        names.sort();
        edits.extend(
            lines_at(&exercise.span)
                .filter(|_| !names.is_empty())
                .map(|lines| (lines.end..lines.end, format!("defines {}\n", names.join(" ")))),
        );
        for (goal, span) in exercise.goals.iter().filter(|_| task.language.generated().is_none()) {
            if let (Condition::Term(term), Some(lines)) = (goal, lines_at(span)) {
                edits.push((lines, format!("goal sealed {:016x}\n", seal(term))));
            }
        }
    }
    Ok(edited(text, edits))
}

/// A line that gives its term to the first exercise that went on from a solution.
fn lost_start(
    lesson: &Lesson,
    whole: &Lesson,
    items: &[(&str, Range<usize>)],
) -> Option<(Range<usize>, String)> {
    lesson.slides.iter().zip(&whole.slides).find_map(|(own, old)| {
        let (exercise, task, wanted) =
            (own.exercise.as_ref()?, own.task.as_ref()?, old.task.as_ref()?.start.zipper.root());
        let (_, goal) = items.iter().find(|(_, lines)| lines.contains(&exercise.goals[0].1.start))?;
        let line = format!("term {}\n", print::to_string(&wanted, task.language.notation(Notation::Unicode)));
        // Once is enough: a command after that line may change the term again.
        let has_one = items.iter().any(|(word, lines)| *word == "term" && lines.end == goal.start);
        (task.start.zipper.root() != wanted && !has_one).then_some((goal.start..goal.start, line))
    })
}

fn edited(text: &str, edits: Vec<(Range<usize>, String)>) -> String {
    let mut patch = Patch::new(text, Comments { line: &[], blocks: &[] });
    edits.into_iter().for_each(|(span, new)| patch.overwrite(span, &new));
    patch.apply()
}
