//! The real binary, as a script runs it and as a terminal does.

mod check;
mod eval;
#[cfg(unix)]
mod pty;
mod shared_cases;
#[cfg(unix)]
mod terminal;

struct Output {
    code: i32,
    out: String,
    err: String,
}

fn lamenv(arguments: &[&str], input: &str) -> Output {
    let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_lamenv"));
    let output = command
        .args(arguments)
        .env("XDG_CONFIG_HOME", "/nonexistent")
        .env_remove("CLICOLOR_FORCE")
        .write_stdin(input)
        .output()
        .unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Output { code: output.status.code().unwrap(), out, err }
}

/// What `lamenv eval` prints, when it succeeds.
#[track_caller]
fn eval(arguments: &[&str]) -> String {
    let output = lamenv(&[&["eval"], arguments].concat(), "");
    assert_eq!(output.code, 0, "{}", output.err);
    output.out
}
