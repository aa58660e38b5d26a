//! Where the prompt's lines come from: a line editor at a terminal, or a pipe.

use std::collections::VecDeque;
use std::io::{self, BufRead, IsTerminal};
use std::path::PathBuf;
use std::time::Duration;

use rustyline::completion::{Completer, FilenameCompleter, Pair};
use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::{Behavior, CompletionType, Config, Context, Editor, Helper, highlight, hint, validate};

use crate::cli::input::state_folder;
use crate::cli::interrupt;
use crate::cli::problem::{Exit, Problem};
use crate::editor::recovery::private;
use crate::editor::word_start;
use crate::lang::Language;
use crate::syntax::encoding::{self, MOST_BYTES, ReadError};
use crate::syntax::{Source, printable};

pub enum Line {
    Text(String),
    /// Ctrl-C: what was typed so far is dropped.
    Cancelled,
    Ended,
}

pub struct Lines {
    editor: Option<Editor<Completion, FileHistory>>,
    prompt: String,
    history: Option<PathBuf>,
    put_back: Option<String>,
    /// What is left of a UTF-16 pipe, as UTF-8.
    transcoded: VecDeque<u8>,
    /// Whether the line after the last one from a pipe is there, and is indented.
    pub is_continued: bool,
}

impl Lines {
    pub fn open(language: &dyn Language) -> Result<Self, Problem> {
        let mut lines = Self {
            editor: None,
            prompt: format!("{}> ", language.name()),
            history: None,
            put_back: None,
            transcoded: VecDeque::new(),
            is_continued: false,
        };
        if io::stdin().is_terminal() {
            let config =
                Config::builder().completion_type(CompletionType::List).behavior(Behavior::PreferTerm);
            let mut editor = Editor::with_config(config.max_history_size(1_000).map_err(unusable)?.build())
                .map_err(unusable)?;
            editor.set_helper(Some(Completion::default()));
            lines.history = state_folder().map(|folder| folder.join(format!("{}.history", language.name())));
            lines.history.iter().for_each(|path| _ = editor.load_history(path));
            lines.editor = Some(editor);
        }
        Ok(lines)
    }

    /// The words that Tab completes.
    pub fn offer(&mut self, words: impl FnOnce() -> Vec<&'static str>) {
        if let Some(completion) = self.editor.as_mut().and_then(Editor::helper_mut) {
            completion.words = words();
            completion.words.sort_unstable();
            completion.words.dedup();
        }
    }

    pub fn read(&mut self, is_continued: bool) -> Result<Line, Problem> {
        if let Some(line) = self.put_back.take() {
            return Ok(Line::Text(line));
        }
        let Some(editor) = &mut self.editor else {
            let line;
            (line, self.is_continued) =
                self.read_pipe().map_err(|error| Problem::unreadable("<stdin>", &error))?;
            return Ok(line);
        };
        let dots = format!("{:>1$}", "... ", self.prompt.len());
        match editor.readline(if is_continued { &dots } else { &self.prompt }) {
            Ok(line) => Ok(Line::Text(line)),
            Err(ReadlineError::Interrupted) => Ok(Line::Cancelled),
            Err(ReadlineError::Eof) => Ok(Line::Ended),
            Err(error) => Err(unusable(error)),
        }
    }

    /// UTF-16 can't be cut into lines at a byte, so such a pipe is read whole.
    fn read_pipe(&mut self) -> Result<(Line, bool), ReadError> {
        let mut stdin = io::stdin().lock();
        if self.transcoded.is_empty() && encoding::is_utf16(stdin.fill_buf()?) {
            self.transcoded = encoding::decode(&encoding::read_all(&mut stdin)?)?.0.into_bytes().into();
        }
        if self.transcoded.is_empty() { next_line(stdin) } else { next_line(&mut self.transcoded) }
    }

    pub fn put_back(&mut self, line: String) {
        self.put_back = Some(line);
    }

    /// History is a convenience, so a failure to keep it is not worth a message.
    pub fn remember(&mut self, entry: &str) {
        let Some(editor) = &mut self.editor else { return };
        let _ = editor.add_history_entry(entry);
        if let Some(path) = &self.history {
            let _ = private::make_folder_for(path).and_then(|()| private::open(path));
            let _ = editor.append_history(path);
        }
    }
}

/// Also says if an indented line follows. It waits only a moment for that, since the writer may wait for an answer.
fn next_line(mut pipe: impl BufRead) -> Result<(Line, bool), ReadError> {
    let (mut bytes, mut has_more) = (Vec::new(), false);
    while !bytes.ends_with(b"\n") && bytes.len() <= MOST_BYTES {
        let buffer = pipe.fill_buf()?;
        let length = if bytes.ends_with(b"\r") {
            usize::from(buffer.starts_with(b"\n"))
        } else {
            buffer.iter().position(|byte| b"\n\r".contains(byte)).map_or(buffer.len(), |end| end + 1)
        };
        has_more = length < buffer.len();
        if length == 0 {
            break;
        }
        bytes.extend(&buffer[..length]);
        pipe.consume(length);
    }
    let line = match bytes.len() {
        0 => return Ok((Line::Ended, false)),
        length if length > MOST_BYTES => return Err(ReadError::TooLarge),
        _ => Line::Text(encoding::decode(&bytes)?.0.trim_end_matches(['\n', '\r']).to_owned()),
    };
    let has_next = has_more || interrupt::has_input_within(Duration::from_millis(10)) == Some(true);
    Ok((line, has_next && is_indented(pipe.fill_buf()?)))
}

fn is_indented(bytes: &[u8]) -> bool {
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(8)]);
    Source::new(&start).plain().starts_with([' ', '\t'])
}

fn unusable(error: ReadlineError) -> Problem {
    Problem::new(Exit::WrongCall, format!("can't use the terminal: {error}"))
}

#[derive(Default)]
struct Completion {
    words: Vec<&'static str>,
    files: FilenameCompleter,
}

impl Completer for Completion {
    type Candidate = Pair;

    fn complete(&self, line: &str, cursor: usize, _: &Context<'_>) -> rustyline::Result<(usize, Vec<Pair>)> {
        let typed = &line[..cursor];
        if typed.starts_with(":load ") {
            // The line editor prints a candidate as it is.
            let (start, mut files) = self.files.complete_path(line, cursor)?;
            files.retain(|file| printable(&file.replacement) == file.replacement);
            return Ok((start, files));
        }
        let start = if typed.starts_with(':') { 0 } else { word_start(typed) };
        let fitting = self.words.iter().filter(|word| word.starts_with(&typed[start..]));
        Ok((
            start,
            fitting.map(|&word| Pair { display: word.to_owned(), replacement: word.to_owned() }).collect(),
        ))
    }
}

impl hint::Hinter for Completion {
    type Hint = String;
}

impl highlight::Highlighter for Completion {}
impl validate::Validator for Completion {}
impl Helper for Completion {}
