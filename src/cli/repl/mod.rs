//! `lamenv repl`: a prompt for any language.

mod lines;
mod sessions;

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::sync::Arc;
use std::{env, process};

use self::lines::{Line, Lines};
use self::sessions::Session;
use super::input::{Input, LanguageOption, reading_as, state_folder};
use super::interrupt;
use super::options::Options;
use super::output::{self, print_line, tell};
use super::problem::{Exit, Problem};
use crate::editor::OpenFile;
use crate::editor::recovery::slot::Found;
use crate::lang::Language;
use crate::syntax::encoding::reason;
use crate::syntax::{Origin, Source, suggestion};

use crate::syntax::Comments;

const COMMANDS: [&str; 5] = [":open", ":load", ":read", ":help", ":quit"];
/// In bytes. To parse a longer one anew at each line would take quadratic time, so that is left out
/// while a bracket is open, and in a proof, which goes on until the next item.
const SHORT_ENTRY: usize = 2_000;
const HELP: &str = "
  :open                    Open the last term full-screen
  :load FILE               Run a file, and keep its definitions
  :read letters            Read λfx.fx; or de-bruijn, de-bruijn-1, blc, names
  :help, :quit

Tab completes a name. A line that is unfinished goes on in the next. Ctrl-C stops a reduction.";

/// A prompt with history and completion; it also reads a pipe
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "Examples:
  lamenv repl
  lamenv repl --lang lci
  lamenv repl examples/starter.lam --trace")]
pub struct Arguments {
    /// A file to load first
    file: Option<PathBuf>,
    #[command(flatten)]
    language: LanguageOption,
    #[command(flatten)]
    options: Options,
}

pub fn run(arguments: &Arguments) -> Result<(), Problem> {
    let language = arguments.language.of(arguments.file.as_deref())?;
    let is_interactive = io::stdin().is_terminal();
    if is_interactive {
        interrupt::catch();
        tell(&format!(
            "lamenv {}, {}. :help says more, and Ctrl-D ends.",
            env!("CARGO_PKG_VERSION"),
            language.name()
        ));
        if has_waiting_work(&*language) {
            tell("Unsaved work from an earlier :open waits. :open brings it back.");
        }
    }
    let mut repl = Repl {
        session: sessions::start(&language, &arguments.options)?,
        language: language.clone(),
        failure: None,
        has_quit: false,
    };
    if let Some(file) = &arguments.file {
        let loaded = repl.session.enter(Input::read(file)?, Some(file));
        repl.note(loaded)?;
    }
    let mut lines = Lines::open(&*language)?;
    while !repl.has_quit && !repl.session.has_quit() {
        let Some(text) = repl.read_entry(&mut lines)? else { break };
        let done = repl.carry_out(&text);
        repl.note(done)?;
    }
    // A mistake at a terminal has been seen and mended. One in a script must show in its exit code.
    repl.failure.filter(|_| !is_interactive).map_or(Ok(()), |exit| Err(Problem::silent(exit)))
}

/// Brackets that this line opens, minus those that it closes.
fn brackets_opened(line: &str) -> isize {
    let comment = Comments::LAM.line.iter().filter_map(|sign| line.find(sign)).min();
    let code = &line[..comment.unwrap_or(line.len())];
    code.chars().map(|sign| isize::from("([".contains(sign)) - isize::from(")]".contains(sign))).sum()
}

struct Repl<'a> {
    session: Box<dyn Session + 'a>,
    language: Arc<dyn Language>,
    failure: Option<Exit>,
    has_quit: bool,
}

impl Repl<'_> {
    /// Reports a problem, and goes on unless the output is gone.
    fn note(&mut self, result: Result<(), Problem>) -> Result<(), Problem> {
        match result {
            Err(problem) if problem.exit == Exit::ClosedPipe => return Err(problem),
            Err(problem) => {
                self.failure = Some(problem.exit.graver(self.failure));
                problem.report();
            }
            Ok(()) => {}
        }
        Ok(())
    }

    /// Lines, until they are complete or one is empty. `None` at the end of the input.
    fn read_entry(&self, lines: &mut Lines) -> Result<Option<String>, Problem> {
        lines.offer(|| self.session.names().into_iter().chain(COMMANDS).collect());
        let (mut text, mut open) = (String::new(), 0);
        loop {
            match lines.read(!text.is_empty())? {
                Line::Cancelled => (text, open) = (String::new(), 0),
                Line::Ended => return Ok(Some(text).filter(|text| !text.is_empty())),
                Line::Text(line) if line.trim().is_empty() && text.is_empty() => {}
                Line::Text(line) if !text.is_empty() && self.session.starts_anew(&line) => {
                    lines.put_back(line);
                    break;
                }
                Line::Text(line) => {
                    text.extend([if text.is_empty() { "" } else { "\n" }, &line]);
                    open += brackets_opened(&line);
                    let goes_on = || {
                        // What follows a term that reads may be its input.
                        lines.is_continued && !self.language.features().console
                            || text.len() > SHORT_ENTRY && (open > 0 || self.language.features().proofs)
                            || self.session.is_unfinished(&text)
                    };
                    if line.trim().is_empty() || text.trim_start().starts_with(':') || !goes_on() {
                        break;
                    }
                }
            }
        }
        lines.remember(text.trim_end());
        Ok(Some(text))
    }

    fn carry_out(&mut self, text: &str) -> Result<(), Problem> {
        let (command, argument) = text.trim().split_once(char::is_whitespace).unwrap_or((text.trim(), ""));
        let command = Source::new(command);
        let command = command.plain();
        match (command, Path::new(argument.trim())) {
            _ if !command.starts_with(':') => self.session.enter(Input::new("<input>", text), None),
            (":help" | ":h" | ":?", _) => print_line(&format!("{}{HELP}", self.language.hints().prompt)),
            (":quit" | ":q", _) => {
                self.has_quit = true;
                Ok(())
            }
            (":read", _) => {
                let convention =
                    argument.parse().map_err(|error| Problem::new(Exit::WrongInput, format!("{error}")))?;
                reading_as(&self.language, convention).map(|language| self.session.read_as(language))
            }
            (":open" | ":o", _) => self.open(),
            (":load" | ":l", _) if argument.is_empty() => {
                Err(Problem::new(Exit::WrongInput, "write :load FILE"))
            }
            (":load" | ":l", path) => self.session.enter(Input::read(path)?, Some(path)),
            _ => {
                let help = suggestion(command, COMMANDS)
                    .map_or(":help lists them".to_owned(), |near| format!("did you mean {near}?"));
                Err(Problem::with_help(
                    Exit::WrongInput,
                    format!("there is no command {command}"),
                    Some(&help),
                ))
            }
        }
    }

    /// The screen runs as a process of its own, so that it leaves the terminal and the keyboard as they were.
    /// It reads the text from a pipe, so there is no file to leave behind.
    fn open(&self) -> Result<(), Problem> {
        let text =
            self.session.last_as_file().or_else(|| has_waiting_work(&*self.language).then(String::new));
        let text = text.ok_or_else(|| Problem::new(Exit::WrongInput, "there is no term to open yet"))?;
        if !io::stdin().is_terminal() || !output::is_stdout_terminal() {
            return Err(Problem::new(Exit::WrongCall, "the full-screen environment needs a terminal"));
        }
        let show = || {
            let mut command = process::Command::new(env::current_exe()?);
            let mut screen =
                command.args(["--lang", self.language.name(), "-"]).stdin(Stdio::piped()).spawn()?;
            let written = screen.stdin.take().map_or(Ok(()), |mut pipe| pipe.write_all(text.as_bytes()));
            screen.wait().and(written)
        };
        show().map_err(|error| {
            Problem::new(Exit::WrongCall, format!("can't start the screen: {}", reason(&error)))
        })
    }
}

/// Whether an earlier `:open` left unsaved work.
fn has_waiting_work(language: &dyn Language) -> bool {
    let nameless = OpenFile::of_text("", Origin::default(), language).ok();
    nameless
        .is_some_and(|(file, _)| Found::in_folder(state_folder().as_deref(), &file, None).has_unsaved_work())
}
