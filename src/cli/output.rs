//! The one way out to the standard streams. A name or a path may hold an escape sequence, so all
//! text is cleaned here. `clippy.toml` keeps other code from the streams.

#![allow(clippy::disallowed_methods)]

use std::cell::RefCell;
use std::io::{self, BufWriter, IsTerminal, Write};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::Duration;

use clap::builder::styling::{AnsiColor, Style};

use super::problem::Problem;
use crate::editor::{Phrase, Tone};
use crate::syntax::{Styled, may_be_unprintable, printable_lines};

/// Standard output, for text that is written in pieces. Each piece must be whole characters.
pub struct Stdout;

impl Write for Stdout {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match may_be_unprintable(bytes) {
            true => write_clean(printable_lines(&String::from_utf8_lossy(bytes)).as_bytes())?,
            false => write_clean(bytes)?,
        }
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        if is_withholding() || batch().is_some() { Ok(()) } else { io::stdout().flush() }
    }
}

/// What waits to be written, during [`in_batches`].
fn batch() -> MutexGuard<'static, Option<BufWriter<io::Stdout>>> {
    static BATCH: Mutex<Option<BufWriter<io::Stdout>>> = Mutex::new(None);
    BATCH.lock().unwrap_or_else(PoisonError::into_inner)
}

/// What a thread would have written, during [`withheld`].
#[derive(Default)]
struct Withheld {
    output: Vec<u8>,
    has_told: bool,
}

thread_local! {
    static WITHHELD: RefCell<Option<Withheld>> = const { RefCell::new(None) };
}

fn is_withholding() -> bool {
    WITHHELD.with_borrow(Option::is_some)
}

/// Runs `work` with its output added to `output`, and not written. If it fails, or has anything to
/// tell on standard error, nothing is added and this is false.
pub fn withheld(output: &mut Vec<u8>, work: impl FnOnce() -> Result<(), Problem>) -> bool {
    let length = output.len();
    WITHHELD.set(Some(Withheld { output: std::mem::take(output), has_told: false }));
    let (result, withheld) = (work(), WITHHELD.take().expect("calls of `withheld` don't nest"));
    let is_quiet = result.is_ok() && !withheld.has_told;
    *output = withheld.output;
    if !is_quiet {
        output.truncate(length);
    }
    is_quiet
}

/// Writes what [`withheld`] has gathered, which is clean already.
pub fn print_withheld(output: &[u8]) -> Result<(), Problem> {
    write_clean(output).map_err(Problem::unwritable)
}

fn write_clean(bytes: &[u8]) -> io::Result<()> {
    WITHHELD.with_borrow_mut(|withheld| match withheld {
        Some(withheld) => withheld.output.write_all(bytes),
        None => {
            batch().as_mut().map_or_else(|| io::stdout().write_all(bytes), |batch| batch.write_all(bytes))
        }
    })
}

/// If it can't be written, the next write says so.
fn flush_batch() {
    let _ = batch().as_mut().map(Write::flush);
}

/// While `work` runs, its output is gathered, and written twenty times a second.
pub fn in_batches(work: impl FnOnce() -> Result<(), Problem>) -> Result<(), Problem> {
    let (working, ended) = mpsc::channel::<()>();
    let timer = thread::Builder::new().spawn(move || {
        while ended.recv_timeout(Duration::from_millis(50)) == Err(RecvTimeoutError::Timeout) {
            flush_batch();
        }
    });
    *batch() = timer.ok().map(|_| BufWriter::with_capacity(1 << 16, io::stdout()));
    let result = work();
    drop(working);
    let flushed = batch().take().map_or(Ok(()), |mut batch| batch.flush());
    flushed.map_err(Problem::unwritable).and(result)
}

pub fn print_text(text: &str) -> Result<(), Problem> {
    Stdout.write_all(text.as_bytes()).map_err(Problem::unwritable)
}

/// Takes a program's own bytes. They go to a pipe or a file as they are, but a terminal gets only
/// clean text, and so the start of a character may stay behind until `is_last`.
pub fn print_bytes(bytes: &mut Vec<u8>, is_last: bool) -> Result<(), Problem> {
    let mut out = Stdout;
    let (written, kept) = if is_stdout_terminal() {
        let started = bytes.utf8_chunks().last().map_or(0, |chunk| chunk.invalid().len());
        let kept = if is_last { 0 } else { started };
        (out.write_all(String::from_utf8_lossy(&bytes[..bytes.len() - kept]).as_bytes()), kept)
    } else {
        (write_clean(bytes), 0)
    };
    bytes.drain(..bytes.len() - kept);
    written.and_then(|()| out.flush()).map_err(Problem::unwritable)
}

pub fn print_line(text: &str) -> Result<(), Problem> {
    writeln!(Stdout, "{text}").map_err(Problem::unwritable)
}

/// In colour, if standard output is a terminal.
pub fn print_phrase(phrase: &Phrase) -> Result<(), Problem> {
    let coloured = |(text, tone): &(String, Tone)| {
        let style = match tone {
            Tone::Plain => Style::new(),
            Tone::Success => AnsiColor::Green.on_default(),
            Tone::Warning => AnsiColor::Yellow.on_default(),
            Tone::Refusal => AnsiColor::Red.on_default().bold(),
            Tone::Heading => AnsiColor::Cyan.on_default().bold(),
            Tone::Quiet => Style::new().dimmed(),
        };
        format!("{style}{}{style:#}", printable_lines(text))
    };
    writeln!(anstream::stdout(), "{}", phrase.iter().map(coloured).collect::<String>())
        .map_err(Problem::unwritable)
}

/// Writes a line on standard error.
pub fn tell(text: &str) {
    tell_styled(&Styled::plain(text));
}

/// The same, in colour if that is a terminal.
pub fn tell_styled(text: &Styled) {
    WITHHELD.with_borrow_mut(|withheld| match withheld {
        Some(withheld) => withheld.has_told = true,
        None => {
            flush_batch();
            let _ = writeln!(anstream::stderr(), "{}", text.as_ansi());
        }
    });
}

/// Writes on standard error, and leaves the cursor after the text.
pub fn prompt(text: &str) {
    let _ = write!(io::stderr(), "{}", printable_lines(text));
}

/// Puts the text in place of the line that the cursor is on.
pub fn replace_line(text: &str) {
    let _ = write!(io::stderr(), "\r{}\x1b[K", printable_lines(text));
}

pub fn ring_bell() {
    let _ = io::stderr().write_all(b"\x07");
}

/// Ends the program as clap does, but a message that quotes an argument is made from cleaned ones.
pub fn exit_with_usage<Arguments: clap::Parser>(error: clap::Error) -> ! {
    let cleaned = std::env::args_os().map(|word| printable_lines(&word.to_string_lossy()).into_owned());
    if let Err(cleaned) = Arguments::try_parse_from(cleaned) {
        cleaned.exit();
    }
    tell(error.to_string().trim_end());
    std::process::exit(error.exit_code())
}

pub fn is_stdout_terminal() -> bool {
    io::stdout().is_terminal()
}

pub fn is_stderr_terminal() -> bool {
    io::stderr().is_terminal()
}
