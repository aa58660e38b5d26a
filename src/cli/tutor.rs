//! `lamenv tutor`: exercises, with their answers kept.

use std::path::PathBuf;

use super::input::{self, Input};
use super::limits::Memory;
use super::problem::{Exit, Problem};
use super::{demo, screen};
use crate::editor::file::disk::resolve;
use crate::syntax::encoding::reason;
use crate::tools::lessons::{Answers, Progress, TUTOR};
use crate::tui::Audience;

/// Learn the keys and the calculus by exercises, in about twenty minutes
///
/// It keeps your answers, and starts where you stopped last time.
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "Examples:
  lamenv tutor
  lamenv tutor church
  lamenv tutor week-2.demo --answers mine.lam")]
pub struct Arguments {
    /// A teacher's own exercises, or the name of a built-in lecture for its sheet
    #[arg(value_name = "NAME|FILE")]
    sheet: Option<String>,

    /// Keep every answer in this file, which can be handed in [default: one in the state folder]
    #[arg(long, value_name = "FILE")]
    answers: Option<PathBuf>,

    /// Start again. An old answer stays in the file, as a comment once there is a new one
    #[arg(long)]
    restart: bool,

    /// The buttons and keys: a built-in layout, or a TOML file [default: lecture]
    #[arg(long, value_name = "NAME|FILE")]
    layout: Option<String>,

    #[command(flatten)]
    memory: Memory,
}

pub fn run(Arguments { sheet, answers, restart, layout, memory }: &Arguments) -> Result<(), Problem> {
    let input = sheet.as_deref().map_or_else(|| Ok(Input::new("tutor", TUTOR)), demo::find_sheet)?;
    if input
        .path
        .as_deref()
        .zip(answers.as_deref())
        .is_some_and(|(sheet, answers)| resolve(sheet) == resolve(answers))
    {
        return Err(Problem::with_help(
            Exit::WrongCall,
            "the answers would overwrite the sheet",
            Some("give --answers another file"),
        ));
    }
    let (layout, settings) = screen::configure(layout.as_deref().or(Some("lecture")), Audience::One)?;
    let (mut workspace, mistakes) = demo::rehearse(&input, layout, Some(memory))?;
    demo::report(&input, &mistakes)?;
    // A file of answers shows by itself how far its writer is.
    let (lesson, folder) = (workspace.lesson(), input::state_folder().filter(|_| answers.is_none()));
    let mut progress = folder.as_deref().map(Progress::in_folder).unwrap_or_default();
    if *restart {
        let unforgotten =
            |error| Problem::new(Exit::WrongCall, format!("can't forget the progress: {}", reason(&error)));
        progress.forget(&lesson.sheet.title).map_err(unforgotten)?;
    }
    if let Some(path) = answers.clone().or(folder.map(|folder| lesson.sheet.usual_path(&folder))) {
        let (name, opened) = (
            path.display().to_string(),
            Answers::open(path, answers.is_none(), *restart, lesson.sheet.clone()),
        );
        // A state folder that can't be used must not keep anyone from the exercises.
        lesson.answers = opened.map(Some).or_else(|error| {
            if answers.is_some() { Err(Problem::unreadable(&name, &error)) } else { Ok(None) }
        })?;
    }
    screen::show_lesson(workspace, settings, progress, "`lamenv demo NAME --transcript`")
}
