//! `lamenv demo`: plays a demo, or prints it.

use std::path::Path;

use super::input::{self, Input};
use super::limits::Memory;
use super::output::print_line;
use super::problem::{Exit, Problem};
use super::screen;
use crate::calculus::Limits;
use crate::editor::Layout;
use crate::syntax::{Access, Diagnostic, suggestion};
use crate::tools::lessons::{COMMAND_TIME, DEMOS, Lessons, Script, transcript};
use crate::tools::lessons::{TUTOR, handout};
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
  lamenv demo lesson.demo --transcript > notes.txt
  lamenv demo week-2.demo --handout > for-students.demo")]
pub struct Arguments {
    /// A built-in demo, a file, or - for standard input [default: list the built-in ones]
    #[arg(value_name = "NAME|FILE")]
    demo: Option<String>,
    /// Print the built-in demos, one a line
    #[arg(long, conflicts_with_all = ["demo", "transcript", "svg", "handout"])]
    list: bool,
    /// Print the captions and terms as text; exit 1 if an expect fails
    #[arg(long, requires = "demo")]
    transcript: bool,
    /// Print the screens as an animated SVG picture
    #[arg(long, requires = "demo", conflicts_with = "transcript")]
    svg: bool,
    /// Print a sheet of exercises without its solutions, as a sheet that the tutor still runs
    #[arg(long, requires = "demo", conflicts_with_all = ["transcript", "svg"])]
    handout: bool,

    /// The buttons and keys: a built-in layout, or a TOML file [default: lecture]
    #[arg(long, value_name = "NAME|FILE")]
    layout: Option<String>,

    #[command(flatten)]
    memory: Memory,
}

pub fn run(arguments: &Arguments) -> Result<(), Problem> {
    let (Some(name), layout, memory) =
        (&arguments.demo, arguments.layout.as_deref(), Some(&arguments.memory))
    else {
        return list();
    };
    let input = if arguments.handout { find_sheet(name)? } else { find(name)? };
    if !(arguments.transcript || arguments.svg || arguments.handout) {
        let (layout, settings) = screen::configure(layout.or(Some("lecture")), Audience::Class)?;
        let (workspace, mistakes) = rehearse(&input, layout, memory)?;
        report(&input, &mistakes)?;
        return screen::show_lesson(workspace, settings, Default::default(), "--transcript");
    }
    let layout = plain_layout(layout)?;
    let (workspace, mistakes) = rehearse(&input, layout.clone(), memory)?;
    let text = match workspace.tools.get::<Lessons>().lesson.as_ref().filter(|_| !arguments.svg) {
        Some(lesson) if arguments.handout => {
            report(&input, &mistakes)?;
            let again = |text: &str| {
                rehearse_text(text, &input, layout.clone(), memory)
                    .map(|(own, mistakes)| (own.into_lesson(), mistakes))
            };
            let unfit = |error: Diagnostic| {
                Problem::with_help(
                    Exit::WrongInput,
                    format!("without its solutions the sheet doesn't run: {}", error.message),
                    error.help.as_deref(),
                )
            };
            handout(&input.text, lesson, again).map_err(unfit)?
        }
        Some(lesson) => transcript(lesson, &workspace.editor),
        None => tui::film(workspace),
    };
    print_line(text.trim_end())?;
    report(&input, &mistakes)
}

/// With none of the user's own keys, for work that needs no screen.
pub fn plain_layout(name: Option<&str>) -> Result<Layout, Problem> {
    name.map_or_else(
        || Ok(Layout::for_lessons(tui::table())),
        |name| input::layout(Some(name), Path::new("")),
    )
}

/// A built-in lecture's name stands for its sheet.
pub fn find_sheet(name: &str) -> Result<Input, Problem> {
    let sheet = format!("{name}-sheet");
    match name {
        "tutor" if !Path::new(name).is_file() => Ok(Input::new(name, TUTOR)),
        _ if DEMOS.iter().any(|&(own, _)| own == sheet) && !Path::new(name).is_file() => find(&sheet),
        _ => find(name),
    }
}

fn list() -> Result<(), Problem> {
    DEMOS.iter().try_for_each(|&(name, text)| {
        let title = Input::new(name, text)
            .parse(|text| Script::parse(text, name, Access::Nowhere, &Layout::for_lessons(tui::table())))?
            .title;
        print_line(&format!("{name:<17} {title}"))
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
    memory: Option<&Memory>,
) -> Result<(Workspace, Vec<Diagnostic>), Problem> {
    input.parse(|text| rehearse_text(text, input, layout, memory))
}

/// `input` says what the text is called, and which files it may read.
fn rehearse_text(
    text: &str,
    input: &Input,
    layout: Layout,
    memory: Option<&Memory>,
) -> Result<(Workspace, Vec<Diagnostic>), Diagnostic> {
    let name = Path::new(&input.origin).file_stem().unwrap_or_default().to_string_lossy();
    let access = input.path.as_deref().map_or(Access::Nowhere, Access::beside);
    let limits = Limits {
        time: Some(COMMAND_TIME),
        steps: None,
        bytes: memory.map_or(Limits::default().bytes, Memory::limit),
    };
    Ok(Workspace::of_lesson(Script::parse(text, &name, access, &layout)?, layout, limits))
}

pub fn report(input: &Input, mistakes: &[Diagnostic]) -> Result<(), Problem> {
    input.warn(mistakes);
    if mistakes.is_empty() { Ok(()) } else { Err(Problem::silent(Exit::WrongInput)) }
}
