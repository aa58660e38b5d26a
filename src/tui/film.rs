//! A demo as an animated SVG picture, made of the frames that the screen draws.

use std::fmt::Write;
use std::time::Duration;

use ratatui::buffer::Cell;
use ratatui::layout::Rect;
use ratatui::style::{Color, Modifier};
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::theme::Theme;
use super::{App, Settings};
use crate::syntax::xml_text;
use crate::tools::lessons::{Lessons, Progress};
use crate::workspace::Workspace;

const SCREEN: Rect = Rect::new(0, 0, 80, 20);
/// A cell, in pixels.
const WIDTH: usize = 9;
const HEIGHT: usize = 18;
const FOREGROUND: &str = "#e4e4e4";
const BACKGROUND: &str = "#16181d";
const MOTION_FRAME: Duration = Duration::from_millis(100);
/// How long a slide stays, and how much longer for each character of a new caption.
const SLIDE: Duration = Duration::from_millis(1_200);
const CHARACTER: Duration = Duration::from_millis(35);

/// Each distinct row stands once, and a frame is a list of them.
#[derive(Default)]
struct Reel {
    rows: FxHashMap<String, usize>,
    definitions: String,
    frames: Vec<(String, Duration)>,
}

pub fn film(workspace: Workspace) -> String {
    let captions: Vec<String> = workspace
        .tools
        .get::<Lessons>()
        .lesson
        .iter()
        .flat_map(|lesson| &lesson.slides)
        .map(|slide| slide.caption.to_string())
        .collect();
    let settings = Settings {
        theme: Theme::named("dark").expect("it is built in"),
        captures_mouse: false,
        is_ascii: false,
        has_italics: true,
    };
    let (mut app, mut reel) = (
        App::new(workspace, settings, |workspace| workspace.start_lesson(Progress::default())),
        Reel::default(),
    );
    for (position, caption) in captions.iter().enumerate() {
        while app.player.is_animating() {
            reel.shoot(&mut app, MOTION_FRAME);
            app.tick(app.player.now() + MOTION_FRAME);
        }
        let is_new = captions[..position].last() != Some(caption);
        reel.shoot(&mut app, SLIDE + CHARACTER * if is_new { caption.width() as u32 } else { 0 });
        app.execute(Lessons::SKIP.into());
    }
    reel.to_svg()
}

impl Reel {
    fn shoot(&mut self, app: &mut App, time: Duration) {
        app.await_refresh();
        let mut frame = String::new();
        for (y, cells) in app.draw(SCREEN).cells.content.chunks(SCREEN.width.into()).enumerate() {
            let next = self.rows.len();
            let id = self.rows.entry(row(cells)).or_insert_with_key(|row| {
                let _ = writeln!(self.definitions, r#"<g id="r{next}">{row}</g>"#);
                next
            });
            let _ = write!(frame, r##"<use href="#r{id}" y="{}"/>"##, y * HEIGHT);
        }
        match self.frames.last_mut().filter(|(last, _)| *last == frame) {
            Some((_, shown)) => *shown += time,
            None => self.frames.push((frame, time)),
        }
    }

    /// The frames lie side by side, and the strip of them jumps along.
    fn to_svg(&self) -> String {
        let (width, height) = (usize::from(SCREEN.width) * WIDTH, usize::from(SCREEN.height) * HEIGHT);
        let length: Duration = self.frames.iter().map(|&(_, time)| time).sum();
        let (mut keyframes, mut strip, mut start) = (String::new(), String::new(), Duration::ZERO);
        for (index, (frame, time)) in self.frames.iter().enumerate() {
            let _ = write!(
                keyframes,
                "{:.3}%{{transform:translateX(-{}px)}}",
                100.0 * start.div_duration_f64(length),
                index * width
            );
            let _ = writeln!(strip, r#"<g transform="translate({})">{frame}</g>"#, index * width);
            start += *time;
        }
        let last = self.frames.len().saturating_sub(1) * width;
        format!(
            r#"<svg xmlns="http://www.w3.org/2000/svg" width="{0}" height="{1}" font-family="DejaVu Sans Mono,Menlo,Consolas,monospace" font-size="15" fill="{FOREGROUND}">
<style>text{{white-space:pre}}#strip{{animation:play {2:.1}s step-end infinite}}@keyframes play{{{keyframes}100%{{transform:translateX(-{last}px)}}}}</style>
<rect width="100%" height="100%" rx="8" fill="{BACKGROUND}"/>
<defs>
{3}</defs>
<svg x="12" y="12" width="{width}" height="{height}"><g id="strip">
{strip}</g></svg>
</svg>
"#,
            width + 24,
            height + 24,
            length.as_secs_f64(),
            self.definitions
        )
    }
}

fn row(cells: &[Cell]) -> String {
    let (mut text, mut column) = (String::new(), 0);
    for run in cells.chunk_by(|a, b| a.style() == b.style()) {
        let (first, words) = (&run[0], run.iter().map(Cell::symbol).collect::<String>());
        if let Some(fill) = colour(first.bg) {
            let _ = write!(
                text,
                r#"<rect x="{}" width="{}" height="{HEIGHT}" fill="{fill}"/>"#,
                column * WIDTH,
                run.len() * WIDTH
            );
        }
        let looks = [
            (Modifier::BOLD, r#" font-weight="bold""#),
            (Modifier::ITALIC, r#" font-style="italic""#),
            (Modifier::UNDERLINED, r#" text-decoration="underline""#),
        ];
        let looks: String = looks
            .into_iter()
            .filter(|&(look, _)| first.modifier.contains(look))
            .map(|(_, words)| words)
            .collect();
        let fill = colour(first.fg).map(|fill| format!(r#" fill="{fill}""#)).unwrap_or_default();
        let (lead, trail) = (words.len() - words.trim_start().len(), words.len() - words.trim_end().len());
        if let Some(cells) = run.len().checked_sub(lead + trail).filter(|&cells| cells > 0) {
            let (x, length) = ((column + lead) * WIDTH, cells * WIDTH);
            let _ = write!(
                text,
                r#"<text x="{x}" y="14" textLength="{length}"{fill}{looks}>{}</text>"#,
                xml_text(words.trim())
            );
        }
        column += run.len();
    }
    text
}

/// The theme has only the colours of xterm's cube and its greys.
fn colour(colour: Color) -> Option<String> {
    let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
    let [red, green, blue] = match colour {
        Color::Indexed(index @ 16..=231) => {
            [(index - 16) / 36, (index - 16) / 6 % 6, (index - 16) % 6].map(level)
        }
        Color::Indexed(index @ 232..) => [8 + 10 * (index - 232); 3],
        _ => return None,
    };
    Some(format!("#{red:02x}{green:02x}{blue:02x}"))
}
