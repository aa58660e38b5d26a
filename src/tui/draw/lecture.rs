//! A lesson's screen: the title and position, a caption, one pane, and the derivation so far.

use ratatui::layout::{Constraint, Layout, Margin, Rect};

use super::canvas::{Canvas, row_of};
use super::lighting::Lighting;
use super::{Viewports, console, derivation, pages};
use crate::editor::{Command, PaneIndex, Shape, Target, Verb};
use crate::syntax::Excerpt;
use crate::syntax::pretty::{self, Page};
use crate::term::Zipper;
use crate::tools::lessons::{Lesson, Lessons};
use crate::tools::views::Views;
use crate::tui::player::Player;
use crate::tui::theme::Ink;
use crate::workspace::Workspace;

use super::room;

/// Longer lines are hard to read from the back of a room.
const CAPTION_WIDTH: u16 = 110;
/// With fewer rows, no empty one follows the heading.
const ROOMY: u16 = 16;
const MOST_COMMANDS: usize = 4;

impl Viewports {
    pub(super) fn draw_lesson(
        &mut self,
        canvas: &mut Canvas<'_>,
        workspace: &Workspace,
        lesson: &Lesson,
        player: &Player,
        picked: Option<&mut usize>,
        area: Rect,
    ) {
        self.areas.clear();
        let width = area.width.saturating_sub(2).min(CAPTION_WIDTH);
        let lines = caption(canvas, lesson, width);
        // The panes keep still from slide to slide, unless a hint needs more room.
        let tallest = *self.caption_height.get_or_insert_with(|| {
            lesson.slides.iter().map(|slide| canvas.wrap(&slide.caption, width).len()).max().unwrap_or(0)
        });
        let (heading_height, height) =
            (if area.height < ROOMY { 1 } else { 2 }, (tallest.max(lines.len()) as u16).min(area.height / 2));
        let [heading, caption_area, rest] = Layout::vertical([
            Constraint::Length(heading_height),
            Constraint::Length(height),
            Constraint::Fill(1),
        ])
        .areas(area);
        draw_heading(canvas, workspace, lesson, row_of(heading, 0));
        for ((line, ink), mut row) in lines.iter().zip(caption_area.inner(Margin::new(1, 0)).rows()) {
            canvas.write(&mut row, line, *ink);
        }
        if lines.len() > usize::from(height) {
            canvas.write_at_end(
                &mut row_of(caption_area, usize::from(height).saturating_sub(1)),
                "▼",
                Ink::Accent,
            );
        }
        if !lesson.has_keys && !lesson.slide().reports.is_empty() {
            return pages::draw_one(canvas, &lesson.slide().reports[0].clone().into(), rest);
        }
        if workspace.editor.paired_panes().is_some() {
            return self.draw_panes(canvas, workspace, player, picked, rest);
        }

        let is_tall = workspace.editor.display.side_view.is_some_and(|view| view.shape == Shape::Picture);
        let shares = match workspace.editor.workbook.active {
            _ if is_tall => [1, 1],
            // The term comes first, and its keys need an edge to stand on.
            _ if rest.height < 8 && workspace.editor.display.side_view.is_none() => [1, 0],
            // A module needs more lines than its terms do.
            PaneIndex::Term(_) if workspace.editor.layout.is_generated => [1, 4],
            PaneIndex::Definitions if workspace.editor.layout.is_generated => [1, 0],
            _ => [2, 3],
        };
        let mut halves = shares.map(Constraint::Fill);
        if rest.height * shares[0] < room::LEAST * (shares[0] + shares[1]) && !is_tall {
            halves[0] = Constraint::Length(room::LEAST);
        }
        let [main, lower] =
            if is_tall { Layout::horizontal(halves) } else { Layout::vertical(halves) }.areas(rest);
        match workspace.editor.workbook.active {
            PaneIndex::Term(index) => self.draw_term(canvas, workspace, player, (index, 0), main),
            PaneIndex::Definitions => self.draw_definitions(canvas, workspace, main),
        }
        if main.height >= room::LEAST {
            draw_keys(canvas, workspace, lesson, row_of(main, usize::from(main.height) - 1));
        }
        if lower.is_empty() {
            return;
        }
        if let Some(view) = workspace.editor.display.side_view {
            return self.view.draw(canvas, workspace, view, picked, lower);
        }
        let (used, has_console) = (used_definitions(workspace, lesson), workspace.editor.features().console);
        let has_source = workspace.editor.layout.is_generated
            && workspace.editor.workbook.active != PaneIndex::Definitions;
        let share = if has_source {
            58
        } else if has_console || !used.is_empty() {
            45
        } else {
            0
        };
        let [side, history] =
            Layout::horizontal([Constraint::Percentage(share), Constraint::Fill(1)]).areas(lower);
        if has_console {
            console::draw(
                canvas,
                workspace,
                &workspace.editor.workbook.panes[workspace.editor.workbook.recent],
                side,
            );
        } else if has_source {
            self.draw_definitions(canvas, workspace, side);
        } else if !side.is_empty() {
            draw_used(canvas, workspace, &used, side);
        }
        derivation::draw(canvas, workspace, workspace.editor.workbook.active, history);
    }
}

/// Whether a lesson has just the one pane, which then needs no number.
pub fn is_lone_slide(workspace: &Workspace) -> bool {
    workspace.tools.get::<Lessons>().lesson.is_some() && workspace.editor.workbook.panes.len() == 1
}

fn caption(canvas: &Canvas<'_>, lesson: &Lesson, width: u16) -> Vec<(String, Ink)> {
    let slide = lesson.slide();
    let parts = match (&slide.exercise, &lesson.hint) {
        (Some(exercise), _) if lesson.is_solved => {
            vec![(format!("✓ Right. {}", exercise.afterword), Ink::Success)]
        }
        (_, Some(hint)) => vec![(slide.caption.to_string(), Ink::Text), (hint.clone(), Ink::Accent)],
        _ => vec![(slide.caption.to_string(), Ink::Text)],
    };
    parts
        .into_iter()
        .flat_map(|(text, ink)| canvas.wrap(&text, width).into_iter().map(move |line| (line, ink)))
        .collect()
}

fn draw_heading(canvas: &mut Canvas<'_>, workspace: &Workspace, lesson: &Lesson, mut row: Rect) {
    let [hint, quit] = [Lessons::HINT, Verb::QUIT].map(|verb| workspace.editor.layout.shortcut(verb));
    let exercise = lesson.slide().exercise.as_ref();
    let keys = match exercise {
        Some(_) if !lesson.is_solved => format!("{hint} hint · PageDown skips"),
        None if lesson.has_keys => "Your keys · Esc returns to the script".to_owned(),
        _ if lesson.position + 1 == lesson.slides.len() => format!("The end · {quit} quits"),
        _ => "Space goes on".to_owned(),
    };
    canvas.write_at_end(
        &mut row,
        &format!(" {} of {} ", lesson.position + 1, lesson.slides.len()),
        Ink::Button,
    );
    let taken = canvas.write_at_end(
        &mut row,
        &format!(" {keys} "),
        if lesson.is_solved { Ink::Success } else { Ink::Dim },
    );
    canvas.on_click(taken, Lessons::GO_ON.into());
    canvas.write(
        &mut row,
        &format!(" {}", exercise.map_or(&lesson.sheet.title, |exercise| &exercise.name)),
        Ink::Accent,
    );
}

/// The keys that were just pressed, on the pane's lower edge.
fn draw_keys(canvas: &mut Canvas<'_>, workspace: &Workspace, lesson: &Lesson, edge: Rect) {
    let (layout, mut edge) = (&workspace.editor.layout, edge.inner(Margin::new(2, 0)));
    let closing_view = Command::Run(Views::VIEW, Some("none".to_owned()));
    for command in lesson
        .pressed
        .iter()
        .rev()
        .take(MOST_COMMANDS)
        .rev()
        .filter(|command| !matches!(command, Command::Select(_)) && **command != closing_view)
    {
        let bare =
            if let Command::Run(verb, Some(_)) = command { Command::from(*verb) } else { command.clone() };
        let key = layout.keys_for(command).chain(layout.keys_for(&bare)).next();
        canvas.label(
            &mut edge,
            &format!(" {} ", key.map_or(":".to_owned(), |key| key.to_string())),
            Ink::Button,
        );
        canvas.label(
            &mut edge,
            &format!(" {} ", layout.title_of(command).lines().next().unwrap_or("")),
            Ink::Accent,
        );
    }
}

/// Those that the slide's term used at its start or uses now, and those that were added since.
fn used_definitions(workspace: &Workspace, lesson: &Lesson) -> Vec<usize> {
    let (list, workbook) = (&workspace.editor.workbook.definitions.list, &workspace.editor.workbook);
    let focus = workbook.panes[workbook.recent].zipper.focus();
    let mut used = list.used_by(
        [&lesson.slide().start, focus]
            .into_iter()
            .filter(|term| term.listed_free().is_some() || term.size() < 2_000),
    );
    used.extend(lesson.slide().given_definitions.min(list.len())..list.len());
    used.into_iter().collect()
}

/// If they don't all fit, the last ones matter most.
fn draw_used(canvas: &mut Canvas<'_>, workspace: &Workspace, used: &[usize], area: Rect) {
    let (pane, mut panel) = (&workspace.editor.workbook.definitions, canvas.panel(area, false));
    let height = usize::from(panel.inside.height);
    let mut rows = Vec::new();
    for &index in &used[used.len().saturating_sub(height)..] {
        let opening = format!(
            "{}{}",
            pane.list[index].name,
            workspace.editor.file.language.features().definitions.sign()
        );
        let page = Page {
            first_column: canvas.width(&opening).into(),
            ..canvas.page(workspace.editor.display.notation, panel.inside.width)
        };
        let lines =
            pretty::lay_out(&Excerpt::around(&Zipper::new(pane.list[index].body.clone()), 200, &[]), page);
        let mut opening = Some(opening);
        rows.extend(lines.into_iter().map(|line| (index, opening.take(), line)));
    }
    let first = rows.len().saturating_sub(height);
    for ((index, opening, line), row) in rows[first..].iter().zip(panel.inside.rows()) {
        canvas.write(&mut row.clone(), opening.as_deref().unwrap_or_default(), Ink::Defined);
        Lighting::plain(&pane.visible_in(*index))
            .paint(canvas, row, line, |_| Target::Definition { index: *index, place: None });
    }
    canvas.mark_overflow(&mut panel, first > 0 || used.len() > height, false);
    canvas.label(&mut panel.top, " Definitions ", Ink::Text);
}
