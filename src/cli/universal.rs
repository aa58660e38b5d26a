//! `lamenv run --io`: a term as a program from standard input to standard output.

use std::io::{self, BufRead, Read, StdinLock};
use std::path::Path;
use std::time::{Duration, Instant};

use super::evaluator::Subject;
use super::input::{Input, LanguageOption};
use super::options::Options;
use super::output::{self, tell};
use super::problem::{Exit, Problem};
use super::{eval, interrupt};
use crate::calculus::{Budget, Halt};
use crate::lang::words::counted;
use crate::machine::io::{self as machine, Fault, Port, Unit};
use crate::syntax::encoding::{self, reason};
use crate::syntax::{Convention, Diagnostic, bits};

/// Output is written when this much has gathered, or has waited this long.
const MOST_WAITING_BYTES: usize = 1 << 16;
const MOST_WAIT: Duration = Duration::from_millis(20);

#[derive(Clone, Copy, clap::ValueEnum)]
pub enum Mode {
    /// The digits 0 and 1
    Bits,
    /// Any bytes
    Bytes,
}

impl Mode {
    pub fn of_extension(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "blc" => Some(Self::Bits),
            "blc8" => Some(Self::Bytes),
            _ => None,
        }
    }
}

pub fn run(path: &Path, mode: Mode, language: &LanguageOption, options: &Options) -> Result<(), Problem> {
    options.admit_for_streams()?;
    let unit = if let Mode::Bits = mode { Unit::Bits } else { Unit::Bytes };
    let (mut language, (origin, bytes)) = (language.of(Some(path))?, Input::bytes_at(path)?);
    if !language.features().library {
        return Err(Problem::new(
            Exit::WrongCall,
            format!("--io runs a term of a .lam, .blc or .blc8 file, not {}", language.name()),
        ));
    }
    let (input, given) = match binary_program(&bytes, path, unit) {
        Some((digits, given)) => {
            language = super::input::reading_as(&language, Convention::Blc)?;
            (Input::new(&origin, &digits), given)
        }
        None => (Input::of_bytes(origin, &bytes, path)?.under(options), Vec::new()),
    };
    let program = input.program(&*language, path)?;
    eval::require_terms(&input, &program.document)?;
    let subject = match program.document.terms.len() {
        1 => Subject::at(0, &program.document, &input),
        count => {
            return Err(Problem::new(
                Exit::WrongInput,
                format!("--io runs one term, and {} has {count}", input.origin),
            ));
        }
    };
    let chosen =
        options.numerals.as_ref().map(|name| super::input::system(name, &program.scope())).transpose()?;
    let scope = program.scope().with_system(chosen.map(|system| system.prefix).or(subject.system));
    let mut budget = Budget::watched(options.limits.limits(), interrupt::progress());
    let mut streams = Streams {
        input: io::Cursor::new(given).chain(io::stdin().lock()),
        ready: 0,
        output: Vec::new(),
        flushed: Instant::now(),
        failure: None,
    };
    let result = machine::run(&subject.term, &scope, unit, &mut streams, &mut budget);
    let _ = streams.flush(true, &mut budget);
    streams.failure.map_or(Ok(()), Err)?;
    if options.count {
        tell(&counted(budget.steps(), "step").replace(',', ""));
    }
    let (message, help) = match result {
        Ok(()) => return Ok(()),
        Err(Fault::Halted(halt)) => return Err(input.halted(subject.span, halt)),
        Err(Fault::Open(Some(name))) => {
            (format!("a program is a closed term, and \"{name}\" is free in this one"), "define it")
        }
        Err(Fault::Open(None)) => ("this program has a hole".to_owned(), "fill it in"),
        Err(Fault::NoList) => (
            "the output is no list".to_owned(),
            "a list is λs. s head tail, or λx y. y at its end; `lamenv eval` prints any term",
        ),
        Err(Fault::NoBit) => (
            "an element of the output is no bit".to_owned(),
            "0 is λx y. x and 1 is λx y. y; for lists of eight, use --io bytes",
        ),
        Err(Fault::NoByte) => (
            "an element of the output is no byte".to_owned(),
            "a byte is a list of eight bits; for single bits, use --io bits",
        ),
    };
    Err(input.problem(&Diagnostic::error(subject.span, message).with_help(help)))
}

/// If the file is all bits, as digits or packed: the digits of its term, and the input that follows those.
fn binary_program(bytes: &[u8], path: &Path, unit: Unit) -> Option<(String, Vec<u8>)> {
    let is_packed = match Mode::of_extension(path) {
        Some(Mode::Bytes) => true,
        _ => !encoding::is_plain_text(bytes) && path.extension().is_none_or(|own| own != "lam"),
    };
    if is_packed {
        let (digits, rest) = encoding::packed_term(bytes);
        return Some((digits, rest.to_vec()));
    }
    let digits: Vec<u8> = bytes.iter().copied().filter(|byte| !byte.is_ascii_whitespace()).collect();
    let length = bits::term_length(digits.iter().map(|&digit| digit == b'1'))
        .filter(|_| digits.iter().all(|digit| b"01".contains(digit)))?;
    let packed = |byte: &[u8]| byte.iter().fold(0, |all, digit| all << 1 | digit & 1);
    let given = match unit {
        Unit::Bits => digits[length..].to_vec(),
        Unit::Bytes => digits.chunks_exact(8).skip(length.div_ceil(8)).map(packed).collect(),
    };
    Some((String::from_utf8_lossy(&digits[..length]).into_owned(), given))
}

struct Streams {
    input: io::Chain<io::Cursor<Vec<u8>>, StdinLock<'static>>,
    /// How many bytes can be read without waiting.
    ready: usize,
    output: Vec<u8>,
    flushed: Instant,
    failure: Option<Problem>,
}

impl Streams {
    fn fail(&mut self, problem: Problem) -> Halt {
        self.failure.get_or_insert(problem);
        Halt::Console
    }

    fn flush(&mut self, is_last: bool, budget: &mut Budget) -> Result<(), Halt> {
        self.flushed = Instant::now();
        budget
            .waiting(|| output::print_bytes(&mut self.output, is_last))
            .map_err(|problem| self.fail(problem))
    }
}

impl Port for Streams {
    fn read(&mut self, budget: &mut Budget) -> Result<Option<u8>, Halt> {
        if self.ready == 0 {
            self.flush(false, budget)?;
            let filled = budget.waiting(|| self.input.fill_buf().map(<[u8]>::len));
            let unreadable = |error: io::Error| {
                Problem::new(Exit::WrongCall, format!("can't read standard input: {}", reason(&error)))
            };
            self.ready = filled.map_err(|error| self.fail(unreadable(error)))?;
        }
        let mut byte = [0];
        let is_read = self.ready > 0 && self.input.read_exact(&mut byte).is_ok();
        self.ready -= usize::from(is_read);
        Ok(is_read.then_some(byte[0]))
    }

    fn write(&mut self, byte: u8, budget: &mut Budget) -> Result<(), Halt> {
        self.output.push(byte);
        if self.output.len() < MOST_WAITING_BYTES { Ok(()) } else { self.flush(false, budget) }
    }

    fn tick(&mut self, budget: &mut Budget) -> Result<(), Halt> {
        if self.output.is_empty() || self.flushed.elapsed() < MOST_WAIT {
            Ok(())
        } else {
            self.flush(false, budget)
        }
    }
}
