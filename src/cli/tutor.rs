//! `lamenv tutor`: exercises, and a memory of which are solved.

use std::path::PathBuf;

use super::input::{self, Input};
use super::limits::Memory;
use super::problem::{Exit, Problem};
use super::{demo, screen};
use crate::syntax::encoding::reason;
use crate::tools::lessons::{Lessons, Progress, TUTOR};
use crate::tui::Audience;

/// Learn the keys and the calculus by exercises, in about twenty minutes
///
/// It starts where you stopped last time.
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "Examples:
  lamenv tutor
  lamenv tutor week-2.demo --restart")]
pub struct Arguments {
    /// A teacher's own exercises, written as a demo is
    file: Option<PathBuf>,
    /// Forget which exercises are solved
    #[arg(long)]
    restart: bool,
    #[command(flatten)]
    memory: Memory,
}

pub fn run(Arguments { file, restart, memory }: &Arguments) -> Result<(), Problem> {
    let input = file.as_deref().map_or_else(|| Ok(Input::new("tutor", TUTOR)), Input::read)?;
    let (layout, settings) = screen::configure(Some("lecture"), Audience::One)?;
    let (workspace, mistakes) = demo::rehearse(&input, layout, memory)?;
    demo::report(&input, &mistakes)?;
    let mut progress = input::state_folder().map(|folder| Progress::in_folder(&folder)).unwrap_or_default();
    if let Some(lesson) = workspace.tools.get::<Lessons>().lesson.as_ref().filter(|_| *restart) {
        let forgotten = progress.forget(&lesson.title);
        forgotten.map_err(|error| {
            Problem::new(Exit::WrongCall, format!("can't forget the progress: {}", reason(&error)))
        })?;
    }
    screen::show_lesson(workspace, settings, progress, "`lamenv demo NAME --transcript`")
}
