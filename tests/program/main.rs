//! The real binary, as a script runs it and as a terminal does.

mod applied;
mod check;
mod eval;
mod grade;
#[cfg(unix)]
mod home;
mod input;
mod layers;
mod lessons;
mod manual;
mod notations;
mod numerals;
#[cfg(unix)]
mod others_files;
#[cfg(unix)]
mod pty;
mod run;
mod shared_cases;
mod specifications;
#[cfg(unix)]
mod terminal;
mod workbooks;

struct Output {
    code: i32,
    out: String,
    err: String,
}

impl Output {
    fn of(command: &mut assert_cmd::Command) -> Self {
        let output = command.output().unwrap();
        let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Self { code: output.status.code().unwrap(), out, err }
    }
}

fn command(arguments: &[&str], input: &str) -> assert_cmd::Command {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_lamenv"));
    command.args(arguments).envs(["HOME", "XDG_CONFIG_HOME"].map(|name| (name, "/nonexistent")));
    command.env_remove("CLICOLOR_FORCE").write_stdin(input);
    command
}

fn lamenv(arguments: &[&str], input: &str) -> Output {
    Output::of(&mut command(arguments, input))
}

/// Runs a program that never ends, reads its first lines and closes the pipe. It must then end quietly.
fn first_lines(arguments: &[&str], count: usize) -> String {
    use std::io::{BufRead, BufReader};
    use std::process::{Command, Stdio};
    let mut command = Command::new(env!("CARGO_BIN_EXE_lamenv"));
    let mut child = command.args(arguments).stdout(Stdio::piped()).stderr(Stdio::piped()).spawn().unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines().take(count);
    let read = lines.map(Result::unwrap).collect::<Vec<_>>().join(" ");
    assert_eq!(child.wait_with_output().unwrap().stderr, b"");
    read
}

/// What `lamenv eval` prints, when it succeeds.
#[track_caller]
fn eval(arguments: &[&str]) -> String {
    let output = lamenv(&[&["eval"], arguments].concat(), "");
    assert_eq!(output.code, 0, "{}", output.err);
    output.out
}
