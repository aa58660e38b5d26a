//! `lamenv [FILE]`: the full-screen environment.

use std::env;
use std::io::{self, IsTerminal};
use std::path::{Path, PathBuf};

use super::input::{self, Input, LanguageOption};
use super::limits::Memory;
use super::output;
use super::problem::{Exit, Problem};
use super::specification;
use crate::editor::commands::open_or_stand_in;
use crate::editor::{Layout, OpenError, OpenFile, Outcome};
use crate::lang::Language;
use crate::lang::generated::{Generated, is_module};
use crate::syntax::encoding::reason;
use crate::syntax::{Lines, Origin};
use crate::tools::lessons::Progress;
use crate::tui::{self, Audience, Config, Ending, Settings};
use crate::workspace::Workspace;
use std::sync::Arc;

#[derive(clap::Args)]
#[group(skip)]
pub struct Arguments {
    /// The file or the module to open, or - for a pipe. A file that doesn't exist is made on the first save
    file: Option<PathBuf>,
    #[command(flatten)]
    language: LanguageOption,
    /// Edit the terms of this ASF+SDF module: a file, or a built-in one such as Lambda
    #[arg(long, value_name = "MODULE", conflicts_with_all = ["language", "convention"])]
    module: Option<PathBuf>,
    /// The panes, buttons and keys: default, paper, lecture, generated, or a TOML file
    #[arg(long, value_name = "NAME|FILE")]
    layout: Option<String>,
    #[command(flatten)]
    memory: Memory,
}

pub fn run(mut arguments: Arguments) -> Result<(), Problem> {
    let (layout, settings) = configure(arguments.layout.as_deref(), Audience::One)?;
    // A module in the file's place is open beside its terms.
    let beside = arguments.file.take_if(|path| arguments.module.is_none() && is_module(path));
    let module = beside.as_deref().or(arguments.module.as_deref()).map(specification::locate).transpose()?;
    let origin = arguments.file.as_deref().unwrap_or(Path::new("")).display().to_string();
    let language: Arc<dyn Language> = match module {
        Some(location) => Arc::new(Generated::open(location)),
        None => arguments.language.of(arguments.file.as_deref())?,
    };
    let unopened = |error: OpenError| match error {
        OpenError::Read(error) => Problem::unreadable(&origin, &error),
        OpenError::Syntax { error, text } => Problem::in_text(&error, &origin, &Lines::of(&text)),
    };
    let opened = match arguments.file.as_deref() {
        Some(path) if path == "-" && !io::stdin().is_terminal() => {
            Ok(Input::read(path)?.parse(|text| OpenFile::of_text(text, Origin::default(), &*language))?)
        }
        path => {
            expect_terminal(io::stdin().is_terminal(), "`lamenv eval`").or_else(|problem| {
                // A mistake in the file is worth more to a script than the lack of a terminal.
                OpenFile::open(path, &*language).map_err(unopened).and(Err(problem))
            })?;
            open_or_stand_in(path, &*language, input::state_folder().as_deref())
        }
    };
    let (file, program) = opened.map_err(unopened)?;
    let mut workspace = Workspace::new(layout, file, program);
    workspace.editor.workbook.source.is_shown =
        beside.is_some() || language.generated().is_some_and(|own| own.loaded.is_broken());
    workspace.editor.limits.bytes = arguments.memory.limit();
    expect_terminal(true, "`lamenv eval`")?;
    take_terminal(workspace, settings, |workspace| workspace.start(input::state_folder()))
}

/// `instead` is what to use with no terminal.
pub fn show_lesson(
    workspace: Workspace,
    settings: Settings,
    progress: Progress,
    instead: &str,
) -> Result<(), Problem> {
    expect_terminal(io::stdin().is_terminal(), instead)?;
    take_terminal(workspace, settings, |workspace| workspace.start_lesson(progress))
}

fn expect_terminal(has_keys: bool, instead: &str) -> Result<(), Problem> {
    if !has_keys || !output::is_stdout_terminal() || env::var_os("TERM").is_some_and(|term| term == "dumb") {
        let help = format!("in a script or a pipe, use {instead}; over SSH, use `ssh -t`");
        return Err(Problem::with_help(
            Exit::WrongCall,
            "the full-screen environment needs a terminal",
            Some(&help),
        ));
    }
    Ok(())
}

fn take_terminal(
    workspace: Workspace,
    settings: Settings,
    start: impl FnOnce(&mut Workspace) -> Outcome,
) -> Result<(), Problem> {
    match tui::run(workspace, settings, start) {
        Ok(Ending::Quit) => Ok(()),
        Ok(Ending::Signal(signal)) => Err(Problem::silent(Exit::Signal(signal))),
        Ok(Ending::Fault { report, kept }) => {
            let help = kept.map_or(
                "unsaved work could not be kept",
                |()| "unsaved work is kept: run the same command again",
            );
            Err(Problem::with_help(Exit::Fault, format!("lamenv has a fault: it {report}"), Some(help)))
        }
        Err(error) => {
            Err(Problem::new(Exit::WrongCall, format!("can't use the terminal: {}", reason(&error))))
        }
    }
}

/// The layout that was asked for, or else the user's usual one, with the user's own keys and colours.
pub fn configure(asked: Option<&str>, audience: Audience) -> Result<(Layout, Settings), Problem> {
    let folder = input::config_folder().unwrap_or_default();
    let path = folder.join("config.toml");
    let file = if folder.is_absolute() && path.exists() { Input::read(&path)? } else { Input::default() };
    let config = file.parse(Config::parse)?;
    let mut layout = match asked {
        Some(_) => input::layout(asked, Path::new(""))?,
        None => input::layout(config.layout.as_deref(), &folder)?,
    };
    layout.rebind(&config.keys).map_err(|error| file.problem(&error))?;
    Ok((layout, config.settings(audience).map_err(|error| file.problem(&error))?))
}
