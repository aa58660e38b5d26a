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
    let key_of =
        |command: &Command| layout.keys_for(command).next().map_or_else(String::new, |key| format!("{key} "));
    let buttons = layout
        .buttons_for(workspace.editor.file.language.name())
        .map(|(index, button)| (Command::Press(index), &*button.name, Some(workspace.editor.is_lit(index))));
    let mut rows: Vec<Vec<_>> = vec![Vec::new()];
    let mut used = 0_u16;
    for (command, name, is_lit) in buttons.chain([(App::HELP.into(), "Help", None)]) {
        let padding = if is_lit.is_some() { " " } else { "" };
        let mut label = format!("{padding}{}{name}{padding}", key_of(&command));
        // The word isn't worth a row of its own.
        if is_lit.is_none() && used.saturating_add(canvas.width(&label)) > screen.width {
            label = key_of(&command);
        }
        let width = canvas.width(&label).saturating_add(u16::from(used > 0 && is_lit.is_some()));
        if used > 0 && used.saturating_add(width) > screen.width {
            rows.push(Vec::new());
            used = 0;
        }
        used = used.saturating_add(width);
        rows.last_mut().into_iter().for_each(|row| row.push((command.clone(), label.clone(), is_lit)));
    }
    let height = screen.height.min(rows.len() as u16).min(screen.height / 6);
    let bar = Rect { y: screen.bottom() - height, height, ..screen };
    for (mut area, row) in bar.rows().zip(rows) {
        for (command, label, is_lit) in row {
            let needs_gap = area.x > bar.x && is_lit.is_some();
            canvas.write(&mut area, if needs_gap { " " } else { "" }, Ink::Text);
            let taken = match is_lit {
                Some(is_lit) => canvas.write(&mut area, &label, if is_lit { Ink::Button } else { Ink::Dim }),
                None => canvas.write_at_end(&mut area, &label, Ink::Accent),
            };
            canvas.on_click(taken, command);
        }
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
