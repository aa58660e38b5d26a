//! What a whole process costs. GNU `time` measures the memory.

use std::fs::{self, File};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

use tempfile::NamedTempFile;

pub const LAMENV: &str = env!("CARGO_BIN_EXE_lamenv");

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
}

/// Runs `words` under `ulimit`, from one file into another. Gives the exit code too.
pub fn measure(ulimit: &str, words: &[&str], input: &Path, output: &Path) -> (Option<i32>, Cost) {
    let memory = NamedTempFile::new().unwrap();
    let mut command = Command::new("sh");
    command.arg("-c").arg(format!("ulimit {ulimit}; exec time -q -f %M -o \"$0\" \"$@\""));
    command.arg(memory.path()).args(words);
    command.stdin(File::open(input).unwrap()).stdout(File::create(output).unwrap()).stderr(Stdio::null());
    let started = Instant::now();
    let code = command.status().unwrap().code();
    let seconds = started.elapsed().as_secs_f64();
    let kilobytes: f64 = fs::read_to_string(memory.path()).unwrap().trim().parse().unwrap();
    (code, Cost { seconds, megabytes: kilobytes / 1e3 })
}

pub fn median(mut costs: Vec<Cost>) -> Cost {
    costs.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
    costs[costs.len() / 2]
}
