//! Shared machines, and files that someone else wrote.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::path::Path;

use super::home::Home;
use super::pty::{self, LAMENV, Pty};
use super::{Output, command, lamenv};

const NOBODY: u32 = 65_534;

fn mode(path: &Path) -> u32 {
    path.metadata().unwrap().mode() & 0o777
}

fn set_mode(path: &Path, mode: u32) {
    fs::set_permissions(path, fs::Permissions::from_mode(mode)).unwrap();
}

impl Home {
    fn run(&self, arguments: &[&str]) -> Output {
        Output::of(command(arguments, "").current_dir(self.0.path()))
    }

    /// Root may write anything, so then the screen runs as another user, from a copy that this one can reach.
    fn open_unprivileged(&self) -> Pty {
        if !rustix::process::geteuid().is_root() {
            return self.open();
        }
        fs::create_dir(self.0.path().join(".local")).unwrap();
        fs::copy(LAMENV, self.0.path().join(".local/lamenv")).unwrap();
        ["", ".local"].iter().for_each(|name| chown(self.0.path().join(name), Some(NOBODY), None).unwrap());
        let words = "setpriv --reuid=65534 --regid=65534 --clear-groups .local/lamenv work.lam";
        self.open_as(&words.split(' ').collect::<Vec<_>>(), |_| ())
    }
}

#[test]
fn the_state_folder_is_made_and_mended_as_private() {
    let home = Home::with("secret");
    let folder = home.0.path().join(".local/state/lamenv");
    let is_private = || mode(&folder) == 0o700 && home.state_files().iter().all(|file| mode(file) == 0o600);
    let mut repl = Pty::start(pty::command(home.0.path(), &[LAMENV, "repl"]), 80, 24);
    repl.shows("lambda>").send("a\r").shows("a\nlambda>");
    home.open().send(")qk").exit_code();
    home.open_as(&[LAMENV, "tutor"], |_| ()).send("  jl").shows("Right.");
    assert!(is_private() && home.state_files().len() == 5);

    set_mode(&folder, 0o755);
    home.state_files().iter().for_each(|file| set_mode(file, 0o644));
    home.open_as(&[LAMENV], |_| ());
    assert!(is_private());
}

#[test]
fn a_file_that_the_user_may_not_write_is_replaced_only_on_request() {
    let home = Home::with("a");
    // For anyone but root, the only way to have such a file is to make it so.
    set_mode(
        &home.0.path().join("work.lam"),
        if rustix::process::geteuid().is_root() { 0o644 } else { 0o464 },
    );
    let mut pty = home.open_unprivileged();
    pty.send(")\x13").shows("you may not write it");
    assert_eq!(home.saved(), "a");
    pty.send("y").shows("Saved");
}

#[test]
fn a_writable_file_is_saved_in_a_read_only_folder_and_a_new_one_blames_the_folder() {
    let home = Home::with("some name");
    set_mode(&home.0.path().join("work.lam"), 0o666);
    let mut pty = home.open_unprivileged();
    set_mode(home.0.path(), 0o555);
    pty.send(")\x13").shows("Saved");
    assert_eq!(home.saved(), "some name ?");
    pty.send("gcb\r\x13").until("the shorter text", |_| home.saved() == "b");
    pty.send(":save-as new.lam\r").shows("you may not write in its folder");
    set_mode(home.0.path(), 0o755);
}

#[test]
fn wav_replaces_only_sound() {
    let home = Home::with("");
    home.write("a.alce", "beep 60");
    home.write("b.alce", "beep 62");
    let refused = home.run(&["run", "--wav", "a.alce", "b.alce"]);
    assert!(refused.code == 2 && refused.err.contains("is no sound file"), "{}", refused.err);
    assert_eq!(fs::read_to_string(home.0.path().join("a.alce")).unwrap(), "beep 60");
    assert_eq!([0, 0], [(); 2].map(|()| home.run(&["run", "--wav", "a.wav", "b.alce"]).code));
}

#[test]
fn a_demo_consults_only_the_files_of_its_own_folder() {
    let home = Home::with("");
    ["secret.lci", "course/own.lci", "course/.hidden.lci"]
        .iter()
        .for_each(|name| home.write(name, "A = \\found.found found;"));
    home.write("course/onward.lci", "Consult 'secret.lci';");
    home.write(".lcirc", "Consult 'secret.lci';");
    symlink("../secret.lci", home.0.path().join("course/link.lci")).unwrap();
    let finds = |file: &str| {
        home.write("course/a.demo", &format!("language lci\n| Consult '{file}';\nterm A\n:expand"));
        home.run(&["demo", "course/a.demo", "--transcript"]).out.contains("found")
    };
    assert!(finds("own.lci") && finds("course/own.lci"));
    let absolute = home.0.path().join("secret.lci").display().to_string();
    for file in ["secret.lci", "../secret.lci", &absolute, "link.lci", "onward.lci", ".hidden.lci"] {
        assert!(!finds(file), "{file}");
    }
}

#[test]
fn consult_refuses_a_pipe_and_stops_at_a_limit() {
    let home = Home::with("");
    assert!(std::process::Command::new("mkfifo").arg(home.0.path().join("pipe")).status().unwrap().success());
    for file in ["pipe", "/dev/stdin", "/dev/zero"] {
        home.write("a.lci", &format!("Consult '{file}';"));
        let output = home.run(&["run", "a.lci"]);
        assert!(output.code == 2 && output.err.contains("not a regular file"), "{}", output.err);
    }
    (0..40).for_each(|n| home.write(&format!("{n}.lci"), &format!("Consult '{}.lci';", n + 1).repeat(2)));
    home.write("40.lci", "A = I;");
    let output = home.run(&["run", "0.lci"]);
    assert!(output.code == 3 && output.err.contains("limit of 1,000 files"), "{}", output.err);
    assert_eq!(home.run(&["eval", "0.lci", "-e", "A"]).code, 0);
}

#[test]
fn no_escape_sequence_of_an_input_reaches_the_terminal() {
    let home = Home::with("a");
    let evil = "\x1b]0;title\x07\u{9b}2J\x1b[8m";
    home.write("a.lci", &format!("'{evil}' = \\x.x; ? y (\\z.'{evil}'); ? '{evil}!';"));
    let (name, option) = (format!("{evil}.lc"), format!("--{evil}"));
    home.write(&name, "eval a : x =b> y");
    for arguments in [
        &["eval", "a.lci", "--trace"][..],
        &["run", "a.lci", "--trace"],
        &["export", "a.lci", "--to", "markdown"],
        &["eval", "work.lam", &name],
        &["eval", &option],
        &["eval", "work.lam", "--numerals", evil],
        &["eval", "work.lam", "--strategy", evil],
        &["eval", "work.lam", "--apply", evil],
        &["check", &name, "--json"],
        &["check", &name],
        &["demo", evil],
    ] {
        let output = Output::of(command(arguments, "").current_dir(home.0.path()).env("CLICOLOR_FORCE", "1"));
        let all = output.out + &output.err;
        assert!(all.contains("title"), "{arguments:?}: {all:?}");
        assert!(
            !["\x1b]", "\x07", "\u{9b}", "\x1b[8m"].iter().any(|raw| all.contains(raw)),
            "{arguments:?}: {all:?}"
        );
    }
}

#[test]
fn the_memory_limit_counts_long_names() {
    let program = format!("2 2 2 2 {} x", "n".repeat(40_000));
    let output = lamenv(&["run", "--lang", "lci", "--max-memory", "50M", "-"], &program);
    assert!(output.code == 3 && output.err.contains("memory limit of 50 MiB"), "{}", output.code);
    let traced = format!("(\\f. {}) {}", "f ".repeat(2_000), "n".repeat(40_000));
    for format in ["latex", "markdown", "elsa"] {
        let output = lamenv(&["export", "--to", format, "--max-memory", "50M", "-"], &traced);
        assert!(output.code == 3 && output.err.contains("memory limit of 50 MiB"), "{format}");
    }
}

#[test]
fn checking_a_file_with_no_proof_warns() {
    for arguments in [&["check", "-"][..], &["check", "--json", "-"]] {
        let output = lamenv(arguments, "let a = \\x -> x");
        assert!(
            output.code == 0 && output.err.starts_with("warning: <stdin> has no proof"),
            "{}",
            output.err
        );
    }
}
