//! The options that limit a reduction, and what to say when it meets one.

use std::ops::Range;
use std::time::Duration;

use super::problem::{Exit, Problem};
use super::{hang_up, output};
use crate::calculus::{Halt, Limits, Order};
use crate::lang::words::{bytes, counted};
use crate::syntax::{Diagnostic, Severity, memory};

/// A script must not hang. At a terminal there is progress to see, and Ctrl-C.
const UNATTENDED: Duration = Duration::from_secs(60);

#[derive(clap::Args)]
#[group(skip)]
#[command(next_help_heading = "Limits on each term (0 lifts one)")]
pub struct Arguments {
    /// Stop after this many steps [default: no limit]
    #[arg(long, value_name = "N")]
    max_steps: Option<u64>,
    /// Stop after this long [default: 60, or no limit at a terminal]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    /// Use at most this much memory, such as 500M or 8G [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,
}

impl Arguments {
    pub fn time_or(&self, default: Option<Duration>) -> Option<Duration> {
        self.timeout.or(default).filter(|time| !time.is_zero())
    }

    pub fn memory_or(&self, default: u64) -> Option<u64> {
        memory_limit(self.max_memory.or(Some(default)))
    }

    /// A test of many cases has a limit on steps of its own, so `0` must be kept as a choice.
    pub fn limits_for_cases(&self) -> Limits {
        Limits {
            steps: self.max_steps.map(|steps| if steps == 0 { u64::MAX } else { steps }),
            ..self.limits()
        }
    }

    pub fn limits(&self) -> Limits {
        if self.timeout.is_none() {
            hang_up::limit_unwatched(UNATTENDED);
        }
        Limits {
            steps: self.max_steps.filter(|&steps| steps > 0),
            time: self.time_or((!output::is_stderr_terminal()).then_some(UNATTENDED)),
            bytes: memory_limit(self.max_memory),
        }
    }
}

/// For the screen, where Esc is the limit on time.
#[derive(clap::Args)]
#[group(skip)]
pub struct Memory {
    /// The most memory for a reduction, such as 500M or 8G; 0 lifts the limit [default: 2G]
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    max_memory: Option<u64>,
}

impl Memory {
    pub fn limit(&self) -> Option<u64> {
        memory_limit(self.max_memory)
    }
}

/// Every command reads, also one that has no `--max-memory`.
pub fn limit_reading(matches: &clap::ArgMatches) {
    let own = matches.subcommand().map_or(matches, |(_, own)| own);
    memory::limit_reading(memory_limit(own.try_get_one("max_memory").ok().flatten().copied()));
}

fn memory_limit(option: Option<u64>) -> Option<u64> {
    option
        .or([Limits::default().bytes, half_of_the_cap()].into_iter().flatten().min())
        .filter(|&bytes| bytes > 0)
}

pub fn is_memory_capped() -> bool {
    half_of_the_cap().is_some()
}

/// At the system's cap the process would be ended with no message, so the limit stays well below that.
fn half_of_the_cap() -> Option<u64> {
    #[cfg(target_os = "linux")]
    {
        use rustix::process::{Resource, getrlimit};
        let cap = [Resource::As, Resource::Data]
            .into_iter()
            .filter_map(|resource| getrlimit(resource).current)
            .min();
        cap.map(|bytes| (bytes >> 21).max(1) << 20)
    }
    #[cfg(not(target_os = "linux"))]
    None
}

fn parse_seconds(text: &str) -> Result<Duration, &'static str> {
    let seconds = text.strip_suffix('s').unwrap_or(text).parse().ok();
    seconds
        .and_then(|seconds| Duration::try_from_secs_f64(seconds).ok())
        .ok_or("give a number of seconds, such as 10 or 0.5")
}

fn parse_size(text: &str) -> Result<u64, &'static str> {
    let number = text.trim_end_matches(char::is_alphabetic);
    let shift = match text[number.len()..].to_lowercase().as_str() {
        "" | "b" => Some(0),
        "k" | "kb" | "kib" => Some(10),
        "m" | "mb" | "mib" => Some(20),
        "g" | "gb" | "gib" => Some(30),
        "t" | "tb" | "tib" => Some(40),
        _ => None,
    };
    let number = number.trim().parse::<f64>().ok().filter(|number| number.is_finite() && *number >= 0.0);
    let size = number.zip(shift).map(|(number, shift)| (number * (1_u64 << shift) as f64).ceil() as u64);
    size.ok_or("give a size, such as 500M or 8G")
}

/// What stopped the term that stands at `span`.
pub fn diagnostic(span: Range<usize>, halt: Halt) -> Diagnostic {
    let (cause, help) = explain(halt);
    let severity = if matches!(halt, Halt::Undefined(_) | Halt::Impure | Halt::Console) {
        Severity::Error
    } else {
        Severity::Limit
    };
    Diagnostic { severity, ..Diagnostic::error(span, cause).with_help(help) }
}

pub fn problem(halt: Halt) -> Problem {
    let (cause, help) = explain(halt);
    Problem::with_help(Exit::Limit, cause, Some(help))
}

/// The cause, and the way out.
pub fn explain(halt: Halt) -> (String, &'static str) {
    match halt {
        Halt::Steps(limit) => (
            format!("no result within the limit of {}", counted(limit, "step")),
            "raise --max-steps, or lift it with 0",
        ),
        Halt::Time(limit) => (
            format!("no result within the time limit of {} s", limit.as_secs_f64()),
            "raise --timeout, or lift it with 0",
        ),
        Halt::Memory(limit) => (
            format!("no result within the memory limit of {}", bytes(limit)),
            "raise --max-memory, or lift it with 0",
        ),
        Halt::OutOfMemory => {
            ("there is not enough memory for the result".to_owned(), "the term may have no normal form")
        }
        Halt::Endless(strategy) if strategy.order == Order::Normal => (
            "the term has no normal form: its reduction comes back to itself".to_owned(),
            "`lamenv eval --trace` shows the steps",
        ),
        Halt::Endless(strategy) => (
            format!("the {strategy} reduction comes back to itself, and never ends"),
            if strategy.order == Order::CallByValue {
                "by name it may end"
            } else {
                "`lamenv eval --trace` shows the steps"
            },
        ),
        Halt::Undefined(name) => (format!("{name} is not defined"), "check its spelling, or define it"),
        Halt::HugeInteger => {
            ("an integer passes the limit of 2^22 bits".to_owned(), "that is about 1.2 million digits")
        }
        Halt::Console | Halt::Paused => ("the term has input or output".to_owned(), "use `lamenv run`"),
        Halt::Impure => ("the term needs more than the pure calculus".to_owned(), "use `lamenv run`"),
        Halt::Stopped | Halt::Allowance => ("the reduction was stopped".to_owned(), "run it again"),
    }
}
