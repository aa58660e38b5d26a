//! `get`, `put` and `beep` on the standard streams, as they happen.

use std::collections::VecDeque;
use std::f64::consts::TAU;
use std::fs::File;
use std::io::{self, BufRead, BufWriter, IsTerminal, Read};
use std::path::Path;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use hound::{SampleFormat, WavSpec, WavWriter};

use super::interrupt;
use super::output::{self, tell};
use super::problem::{Exit, Problem};
use crate::calculus::Halt;
use crate::calculus::console::{Console, Note, parse_input};
use crate::syntax::encoding::reason;
use crate::syntax::mistake::quoted;
use crate::term::Float;

const NOTE_LENGTH: Duration = Duration::from_millis(250);
const SAMPLE_RATE: u32 = 22_050;
/// An hour's worth, so that an endless melody doesn't fill the disk.
const MOST_NOTES: u32 = 14_400;
const LONGEST_WORD: usize = 400;

/// Its clones are one console.
#[derive(Clone, Default)]
pub struct Streams(Arc<Mutex<State>>);

#[derive(Default)]
struct State {
    has_put: bool,
    failure: Option<Failure>,
    melody: Option<WavWriter<BufWriter<File>>>,
    notes: u32,
    /// The rest of a line that was typed for `get`.
    typed: VecDeque<String>,
}

/// Why the console ended a reduction.
pub enum Failure {
    /// The program's input is at fault.
    Input(String),
    Other(Problem),
}

impl Streams {
    /// With a file, the melody is written there as sound.
    pub fn open(wav: Option<&Path>) -> Result<Self, Problem> {
        let create = |path: &Path| {
            if holds_something_else(path) {
                let message = format!("{} exists and is no sound file, so it is left alone", path.display());
                return Err(Problem::with_help(
                    Exit::WrongCall,
                    message,
                    Some("write --wav melody.wav, and then the program"),
                ));
            }
            let spec = WavSpec {
                channels: 1,
                sample_rate: SAMPLE_RATE,
                bits_per_sample: 16,
                sample_format: SampleFormat::Int,
            };
            let created =
                WavWriter::create(path, spec).and_then(|mut writer| writer.flush().map(|()| writer));
            created.map_err(|error| unwritable(&path.display().to_string(), error))
        };
        Ok(Self(Arc::new(Mutex::new(State { melody: wav.map(create).transpose()?, ..State::default() }))))
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Since this was last asked.
    pub fn has_put(&self) -> bool {
        std::mem::take(&mut self.state().has_put)
    }

    pub fn failure(&self) -> Option<Failure> {
        self.state().failure.take()
    }

    fn fail(&self, failure: Failure) -> Halt {
        self.state().failure = Some(failure);
        Halt::Console
    }
}

impl Console for Streams {
    fn get(&mut self) -> Result<Float, Halt> {
        let word = if io::stdin().is_terminal() { self.state().typed_word()? } else { piped_word() };
        parse_input(word.trim_start_matches('\u{feff}')).ok_or_else(|| {
            self.fail(Failure::Input(match &*word {
                "" => "get needs a number, but the input has ended".to_owned(),
                word => format!("get needs a number, but the input has {}", quoted(word)),
            }))
        })
    }

    fn put(&mut self, number: Float) -> Result<(), Halt> {
        self.state().has_put = true;
        output::print_line(&number.to_string()).map_err(|problem| self.fail(Failure::Other(problem)))
    }

    fn beep(&mut self, note: Note) -> Result<(), Halt> {
        tell(&format!("♪ {note}"));
        let recorded = self.state().record(note);
        if recorded.is_none() && output::is_stderr_terminal() {
            output::ring_bell();
            std::thread::sleep(NOTE_LENGTH);
        }
        recorded.unwrap_or(Ok(())).map_err(|error| self.fail(Failure::Other(unwritable("the sound", error))))
    }
}

/// Whether writing sound there would destroy a file that is not sound.
fn holds_something_else(path: &Path) -> bool {
    let mut start = [0; 12];
    let is_sound = |start: &[u8]| start.starts_with(b"RIFF") && start.ends_with(b"WAVE");
    path.metadata().is_ok_and(|metadata| metadata.is_file() && metadata.len() > 0)
        && !File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok_and(|()| is_sound(&start))
}

fn piped_word() -> String {
    let bytes = io::stdin().lock().bytes().map_while(Result::ok).skip_while(u8::is_ascii_whitespace);
    let word: Vec<u8> = bytes.take_while(|byte| !byte.is_ascii_whitespace()).take(LONGEST_WORD).collect();
    String::from_utf8_lossy(&word).into_owned()
}

impl State {
    /// Whole lines are read, so that the wait for the next can be stopped. It is empty at the end of the input.
    fn typed_word(&mut self) -> Result<String, Halt> {
        while self.typed.is_empty() {
            let mut line = Vec::new();
            if !interrupt::await_input() {
                return Err(Halt::Stopped);
            } else if io::stdin().lock().read_until(b'\n', &mut line).unwrap_or(0) == 0 {
                break;
            }
            self.typed.extend(String::from_utf8_lossy(&line).split_whitespace().map(str::to_owned));
        }
        Ok(self.typed.pop_front().unwrap_or_default())
    }

    /// The file is whole after each note, however the program ends.
    fn record(&mut self, note: Note) -> Option<hound::Result<()>> {
        let (writer, length) = (self.melody.as_mut()?, NOTE_LENGTH.as_secs_f64());
        self.notes = self.notes.saturating_add(1);
        if self.notes == MOST_NOTES + 1 {
            tell("The sound file has reached an hour, and ends here.");
        }
        // What is too high for the sample rate is a rest.
        let hertz = Some(note.hertz()).filter(|&hertz| hertz < f64::from(SAMPLE_RATE) / 2.0).unwrap_or(0.0);
        let count = if self.notes <= MOST_NOTES { (f64::from(SAMPLE_RATE) * length) as u32 } else { 0 };
        let mut samples = (0..count).map(|index| {
            let time = f64::from(index) / f64::from(SAMPLE_RATE);
            // A quick rise and a slow fall, so that there is no click and repeated notes stay apart.
            let loudness = (time / 0.005).min(1.0) * (1.0 - time / length);
            ((TAU * hertz * time).sin() * loudness * 0.6 * f64::from(i16::MAX)) as i16
        });
        Some(samples.try_for_each(|sample| writer.write_sample(sample)).and_then(|()| writer.flush()))
    }
}

fn unwritable(what: &str, error: hound::Error) -> Problem {
    let cause = if let hound::Error::IoError(error) = &error { reason(error) } else { error.to_string() };
    Problem::new(Exit::WrongCall, format!("can't write {what}: {cause}"))
}
