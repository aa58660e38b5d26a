//! The button bar and the status line.

use std::time::Duration;

use ratatui::layout::{Margin, Rect};

use super::canvas::{Canvas, row_of};
use crate::editor::{Command, Job, Keeping, Lag, Tone, Verb, describe_focus};
use crate::lang::words::counted;
use crate::tools::lessons::{Lesson, Lessons};
use crate::tools::readings::Readings;
use crate::tui::app::{App, Mode};
use crate::tui::theme::Ink;
use crate::workspace::Workspace;

/// Draws the bar at the bottom of the screen, on as many rows as it needs, and gives what is left above it.
pub fn draw_buttons(canvas: &mut Canvas<'_>, workspace: &Workspace, screen: Rect) -> Rect {
    let layout = &workspace.editor.layout;
    let is_barred = |index: usize| {
        workspace
            .tools
            .get::<Lessons>()
            .lesson
            .as_ref()
            .is_some_and(|own| own.bars(&Command::Press(index), layout))
    };
    let key_of =
        |command: &Command| layout.keys_for(command).next().map_or_else(String::new, |key| format!("{key} "));
    let buttons = layout.buttons_for(workspace.editor.file.language.name()).map(|(index, button)| {
        (Command::Press(index), &*button.name, workspace.editor.is_lit(index) && !is_barred(index))
    });
    let labels: Vec<_> = buttons
        .map(|(command, name, is_lit)| (format!("{}{name}", key_of(&command)), command, is_lit))
        .collect();
    let help = Command::from(App::HELP);
    let help_labels = [format!("{}Help", key_of(&help)), key_of(&help)];
    // The padding goes before the bar takes a second row.
    let padded: u16 =
        labels.iter().map(|(label, ..)| canvas.width(label).saturating_add(3)).fold(0, u16::saturating_add);
    let (padding, gap) = if padded.saturating_add(canvas.width(&help_labels[0])) <= screen.width + 1 {
        (" ", " ")
    } else {
        ("", "│")
    };
    let (mut rows, mut used) = (vec![Vec::new()], 0_u16);
    for (label, command, is_lit) in labels {
        let label = format!("{padding}{label}{padding}");
        if used > 0 && used.saturating_add(canvas.width(&label)) >= screen.width + canvas.width(padding) {
            rows.push(Vec::new());
            used = 0;
        }
        used = used.saturating_add(canvas.width(&label) + canvas.width(gap));
        rows.last_mut().into_iter().for_each(|row| row.push((label.clone(), command.clone(), is_lit)));
    }
    let height = (rows.len() as u16).min(screen.height / 6);
    let bar = Rect { y: screen.bottom() - height, height, ..screen };
    let mut rest = Rect::ZERO;
    for (area, row) in bar.rows().zip(rows) {
        rest = area;
        for (label, command, is_lit) in row {
            let gap = if rest.x > bar.x {
                gap
            } else if padding.is_empty() {
                " "
            } else {
                ""
            };
            canvas.write(&mut rest, gap, Ink::Dim);
            let taken = canvas.write(&mut rest, &label, if is_lit { Ink::Button } else { Ink::Dim });
            canvas.on_click(taken, command);
        }
    }
    if let Some(label) =
        help_labels.iter().find(|label| canvas.width(label) < rest.width + canvas.width(padding))
    {
        let taken = canvas.write_at_end(&mut rest, label, Ink::Accent);
        canvas.on_click(taken, help);
    }
    Rect { height: screen.height - height, ..screen }
}

pub struct Status {
    lines: Vec<String>,
    ink: Ink,
    /// What the focus can be read as.
    readings: String,
    /// Says, for as long as it is so, that unsaved work is not being kept, or that the file is not being followed.
    alarm: &'static str,
}

impl Status {
    pub fn new(canvas: &Canvas<'_>, app: &App, width: u16) -> Self {
        let (App { workspace, mode, player, .. }, (text, ink)) = (app, status(app));
        let is_at_rest =
            matches!(mode, Mode::Keys) && workspace.editor.job().is_none() && !player.is_animating();
        let readings =
            if is_at_rest { workspace.tools.get::<Readings>().known().join(" · ") } else { String::new() };
        let alarm = match (&workspace.editor.recovery.keeping, &workspace.editor.lag) {
            (Keeping::Failing(_), _) => " not kept ",
            (Keeping::TakenOver, _) => " taken over ",
            (Keeping::Kept, Some(Lag::Broken(..))) => " file broken ",
            (Keeping::Kept, Some(Lag::Conflict)) if !matches!(mode, Mode::Choice { .. }) => {
                " conflict: :merge "
            }
            (Keeping::Kept, _) if workspace.editor.has_broken_module() => " module broken ",
            (Keeping::Kept, _) => "",
        };
        Self {
            lines: canvas.wrap(&text, width.saturating_sub(2 + canvas.width(alarm))),
            ink,
            readings,
            alarm,
        }
    }

    pub fn height(&self) -> u16 {
        self.lines.len().min(6) as u16
    }

    /// A message that is taller than the area grows upwards, over the panes. Readings come later than
    /// the rest, so they move nothing: they go at the right, or else on the bare edge of the panes above.
    pub fn draw(&self, canvas: &mut Canvas<'_>, workspace: &Workspace, area: Rect) {
        let height = if area.is_empty() { 0 } else { self.height().min(area.bottom()) };
        let area = Rect { y: area.bottom() - height, height, ..area };
        canvas.clear(area);
        let mut last_row = row_of(area, usize::from(height).saturating_sub(1));
        canvas.write_at_end(&mut last_row, self.alarm, Ink::Mistake);
        let area = Rect { width: last_row.width, ..area };
        let mut rest = Rect::ZERO;
        for (line, row) in self.lines.iter().zip(area.inner(Margin::new(1, 0)).rows()) {
            rest = row;
            canvas.write(&mut rest, line, self.ink);
        }
        let [name, readings] = [corner(workspace), format!("  {}", self.readings)];
        let is_marked =
            workspace.tools.get::<Lessons>().lesson.is_none() && workspace.editor.workbook.is_modified();
        let fits = self.readings.is_empty() || canvas.width(&readings) <= rest.width;
        let needed =
            canvas.width(&name) + if fits && !self.readings.is_empty() { canvas.width(&readings) } else { 0 };
        if height == 1 && needed <= rest.width {
            canvas.write_at_end(&mut rest, &name, Ink::Dim);
        } else if is_marked && height > 0 {
            canvas.write_at_end(&mut row_of(area, usize::from(height) - 1), "●", Ink::Dim);
        }
        if fits {
            canvas.write_at_end(&mut rest, &readings, Ink::Constant);
        } else if area.y > 0 && !area.is_empty() {
            let label = format!(" {} ", self.readings);
            let mut edge = canvas.bare_edge(area.y - 1, canvas.width(&label));
            canvas.label(&mut edge, &label, Ink::Constant);
        }
    }
}

fn corner(workspace: &Workspace) -> String {
    let mark = if workspace.editor.workbook.is_modified() { " ●" } else { "" };
    match workspace.tools.get::<Lessons>().lesson.as_ref().map(Lesson::score) {
        Some((_, 0)) => String::new(),
        Some((solved, all)) => format!("  {solved}/{all} solved"),
        None if workspace.tools.get::<Lessons>().is_recording() => {
            format!("  recording · {}{mark}", workspace.editor.file.name())
        }
        None => format!("  {}{mark}", workspace.editor.file.name()),
    }
}

fn status(App { workspace, mode, player, message, waiting, .. }: &App) -> (String, Ink) {
    match (mode, workspace.editor.job(), message) {
        (Mode::Choice { question, choices }, ..) => {
            let choices = choices.iter().map(|choice| format!("{} {} · ", choice.key, choice.label));
            (format!("{question} {}Esc cancel", choices.collect::<String>()), Ink::Warning)
        }
        (Mode::Field(field), _, message) => {
            match (&field.error, message.as_ref().filter(|message| message.tone == Tone::Warning)) {
                (Some(error), _) => (error.text.clone(), Ink::Error),
                (None, Some(message)) => (message.text.clone(), Ink::Warning),
                (None, None) if field.takes_lines() => {
                    ("Enter commits · Esc cancels · Tab completes · Ctrl-J new line".to_owned(), Ink::Dim)
                }
                (None, None) => ("Enter commits · Esc cancels · Tab completes".to_owned(), Ink::Dim),
            }
        }
        (Mode::Picking { .. }, ..) => {
            ("↓/↑ pick a node · Enter takes the pane there · Esc leaves".to_owned(), Ink::Accent)
        }
        (_, Some(job), _) => (progress(job, workspace, waiting.len()), Ink::Accent),
        _ if player.is_playing => {
            let [pause, slower, faster] =
                [App::PLAY, App::SLOWER, App::FASTER].map(|verb| workspace.editor.layout.shortcut(verb));
            let caption =
                player.caption().filter(|_| player.speed() <= 2.0).map(|caption| format!(" · {caption}"));
            (
                format!(
                    "{pause} pauses · {slower} {}× {faster}{}",
                    player.speed(),
                    caption.unwrap_or_default()
                ),
                Ink::Accent,
            )
        }
        _ if player.is_animating() => (player.caption().unwrap_or_default().to_owned(), Ink::Accent),
        (_, _, Some(message)) => (message.text.clone(), message.tone.into()),
        _ => (describe_focus(&workspace.editor), Ink::Dim),
    }
}

fn progress(job: &Job, workspace: &Workspace, waiting: usize) -> String {
    let (steps, time) = (job.progress.steps(), job.started.elapsed());
    let parts = [
        Some(format!("{}…", job.name)),
        (steps > 0).then(|| counted(steps, "step")),
        (time > Duration::from_millis(200)).then(|| format!("{:.1} s", time.as_secs_f64())),
        (waiting > 0).then(|| format!("{} waiting", counted(waiting as u64, "key"))),
        job.can_be_stopped.then(|| format!("{} stops it", workspace.editor.layout.shortcut(Verb::STOP))),
    ];
    parts.into_iter().flatten().collect::<Vec<_>>().join(" · ")
}
