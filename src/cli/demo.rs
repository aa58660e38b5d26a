//! `lamenv demo`: plays a demo, or prints it.

use std::path::Path;

use super::input::Input;
use super::limits::Memory;
use super::output::print_line;
use super::problem::{Exit, Problem};
use super::screen;
use crate::calculus::Limits;
use crate::editor::Layout;
use crate::syntax::{Access, Diagnostic, suggestion};
use crate::tools::lessons::{COMMAND_TIME, DEMOS, Lessons, Script, transcript};
use crate::tui::{self, Audience};
use crate::workspace::Workspace;

/// Play a lesson with the space bar
///
/// Space, → and Page Down go on. Backspace, ← and Page Up go back. Any other key takes over, until Esc.
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "Examples:
  lamenv demo --list
  lamenv demo capture
  lamenv demo lesson.demo --transcript > handout.txt")]
pub struct Arguments {
    /// A built-in demo, a file, or - for standard input [default: list the built-in ones]
    #[arg(value_name = "NAME|FILE")]
    demo: Option<String>,
    /// Print the built-in demos, one a line
    #[arg(long, conflicts_with_all = ["demo", "transcript", "svg"])]
    list: bool,
    /// Print the captions and terms as a handout; exit 1 if an expect fails
    #[arg(long, requires = "demo")]
    transcript: bool,
    /// Print the screens as an animated SVG picture
    #[arg(long, requires = "demo", conflicts_with = "transcript")]
    svg: bool,
    #[command(flatten)]
    memory: Memory,
}

pub fn run(Arguments { demo, transcript: as_handout, svg, memory, .. }: &Arguments) -> Result<(), Problem> {
    let Some(name) = demo else { return list() };
    let input = find(name)?;
    if *as_handout || *svg {
        let (workspace, mistakes) = rehearse(&input, lecture_layout(), memory)?;
        let lesson = workspace.tools.get::<Lessons>().lesson.as_ref().filter(|_| !*svg);
        let handout = lesson.map(|lesson| transcript(lesson, &workspace.editor));
        print_line(handout.unwrap_or_else(|| tui::film(workspace)).trim_end())?;
        return report(&input, &mistakes);
    }
    let (layout, settings) = screen::configure(Some("lecture"), Audience::Class)?;
    let (workspace, mistakes) = rehearse(&input, layout, memory)?;
    report(&input, &mistakes)?;
    screen::show_lesson(workspace, settings, Default::default(), "--transcript")
}

fn lecture_layout() -> Layout {
    Layout::for_lessons(tui::table())
}

fn list() -> Result<(), Problem> {
    DEMOS.iter().try_for_each(|&(name, text)| {
        let title = Input::new(name, text)
            .parse(|text| Script::parse(text, name, Access::Nowhere, &lecture_layout()))?
            .title;
        print_line(&format!("{name:<11} {title}"))
    })
}

/// A built-in demo comes before a file of its name, which `./` reaches.
fn find(name: &str) -> Result<Input, Problem> {
    match DEMOS.iter().find(|&&(own, _)| own == name) {
        Some(&(_, text)) => Ok(Input::new(name, text)),
        None if name == "-" || name.contains(['.', '/']) || Path::new(name).exists() => {
            Input::read(Path::new(name))
        }
        None => {
            let near = suggestion(name, DEMOS.iter().map(|&(own, _)| own));
            let help = near.map_or_else(
                || "`lamenv demo --list` lists them".to_owned(),
                |near| format!("did you mean {near}?"),
            );
            Err(Problem::with_help(Exit::WrongCall, format!("there is no demo \"{name}\""), Some(&help)))
        }
    }
}

pub fn rehearse(
    input: &Input,
    layout: Layout,
    memory: &Memory,
) -> Result<(Workspace, Vec<Diagnostic>), Problem> {
    let name = Path::new(&input.origin).file_stem().unwrap_or_default().to_string_lossy();
    let access = input.path.as_deref().map_or(Access::Nowhere, Access::beside);
    let limits = Limits { time: Some(COMMAND_TIME), steps: None, bytes: memory.limit() };
    Ok(Workspace::of_lesson(input.parse(|text| Script::parse(text, &name, access, &layout))?, layout, limits))
}

pub fn report(input: &Input, mistakes: &[Diagnostic]) -> Result<(), Problem> {
    input.warn(mistakes);
    if mistakes.is_empty() { Ok(()) } else { Err(Problem::silent(Exit::WrongInput)) }
}
