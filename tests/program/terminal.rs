//! The full-screen environment in a pseudo-terminal.

use rustix::process::Signal;
use tempfile::TempDir;
use vt100::{Color, MouseProtocolMode};

use super::home::Home;
use super::pty::{LAMENV, Pty, command};

const WADSWORTH: &str = "%% §4.2\n(let (cK : lambda x y . x) (cI : lambda x . x) (w-zero : cK cI) (w-succ : cK))\nw-succ (w-succ w-zero)\n";
const COUNTS_FOR_EVER: &str = r"(\f. f f (\s z. z)) (\f n. f f (\s z. s (n s z)))";

#[test]
fn the_papers_example_is_reduced_saved_and_left() {
    let home = Home::with(WADSWORTH);
    let mut pty = home.open();
    pty.send("xr").shows("λy y y x. x").send("q").shows("unsaved work");
    assert!(!pty.echoes() && home.saved() == WADSWORTH);
    assert_eq!(pty.send("y").exit_code(), 0);
    assert!(home.saved().starts_with(WADSWORTH) && home.saved().ends_with("\n  =~> lambda y y y x . x\n"));
    assert!(pty.is_restored() && pty.echoes());
}

#[test]
fn the_starter_needs_no_file() {
    let home = Home(TempDir::new().unwrap());
    home.open_as(&[LAMENV], |_| ())
        .shows("Try it")
        .send("=")
        .shows("λf x. f (f x)")
        .send("\x13mine.lam\r")
        .shows("Saved mine.lam");
}

#[test]
fn editing_history_and_panes_work_from_the_keys() {
    let home = Home::with("");
    let mut pty = home.open();
    pty.send("oid: \\a. a\r\\x\r)vid\r.vx\r").shows("λx. id x").send("gRy\r").shows("λy. id y");
    pty.send(">\r=~1\r").shows("equal by β").send("ueH").shows("2/2").send("[f").shows("Fold");
    pty.send("\x1b[200~f\n  (g q)\x1b[201~").shows("(g q)").send("\r:wq\r");
    assert_eq!(
        (pty.exit_code(), home.saved().as_str()),
        (0, "(let (id: λa. a))\n\nλx. id x\n  =a> λy. id y\n\nf (g q)\n")
    );
}

#[test]
fn an_endless_reduction_shows_progress_and_stops() {
    for stop in ["\x1b", "\x03"] {
        let home = Home::with(COUNTS_FOR_EVER);
        let mut pty = home.open();
        pty.send("r").shows(" steps · ").send(stop).shows("The term is as it was");
        assert_eq!(pty.send("q").exit_code(), 0);
    }
}

#[test]
fn a_tiny_window_and_back_leaves_the_screen_whole() {
    let home = Home::with(WADSWORTH);
    let mut pty = home.open();
    pty.resize(2, 2)
        .send("j?jk:\x03")
        .resize(120, 40)
        .until("the bar on row 40", |pty| pty.screen().rows(0, 120).last().unwrap().contains("Alpha"));
}

#[test]
fn work_comes_back_after_any_signal() {
    for signal in [Signal::HUP, Signal::TERM, Signal::KILL] {
        let home = Home::with("f a");
        let mut pty = home.open();
        pty.send("jlcprecious\r").shows("f precious");
        if signal == Signal::KILL {
            pty.until("the state", |_| home.state_holds("\"precious\""));
        }
        pty.signal(signal).exit_code();
        assert!(signal == Signal::KILL || pty.is_restored() && pty.echoes());
        home.open().shows("Recovered").send("d").shows("f ?").send("uu").shows("f a");
        assert_eq!(home.saved(), "f a");
    }
}

#[test]
fn a_dead_terminal_ends_the_program_with_or_without_sighup() {
    for is_controlling in [true, false] {
        let home = Home::with(COUNTS_FOR_EVER);
        let mut pty =
            home.open_as(&[LAMENV, "work.lam"], |command| command.set_controlling_tty(is_controlling));
        pty.send(")vlate\rgr").shows("Esc stops").line = None;
        assert_eq!(pty.exit_code(), 129);
        home.open().shows("Recovered").shows("late");
    }
}

#[test]
fn a_full_disk_leaves_the_file_and_the_work() {
    let home = Home::with("a");
    let mut pty = home.open_as(&["sh", "-c", "ulimit -f 0; exec \"$0\" work.lam", LAMENV], |_| ());
    pty.send(")").shows("can't be kept").send("\x13").shows("Can't save work.lam").shows("a ?");
    assert_eq!(home.saved(), "a");
}

#[test]
fn ctrl_z_gives_the_terminal_to_the_shell_and_takes_it_back() {
    let home = Home::with(WADSWORTH);
    let script = "set -m; \"$0\" work.lam; echo in the shell; read line; fg";
    let mut pty = home.open_as(&["bash", "-c", script, LAMENV], |_| ());
    assert!(pty.send("x\x1a").shows("in the shell").is_restored() && pty.echoes());
    pty.send("\n").shows("Definitions").send("r").shows("λy y y x. x");
    assert_eq!(pty.send("qn").exit_code(), 0);
}

#[test]
fn copy_reaches_the_terminal_and_does_not_wait_for_a_display() {
    let home = Home::with("f a");
    let mut pty = home.open_as(&[LAMENV, "work.lam"], |command| {
        command.env("SSH_TTY", "/dev/pts/0");
        command.env("DISPLAY", ":77");
        command.env("TMUX", home.0.path().join("absent,1,0"));
    });
    pty.send("yjp").shows("f a a");
    assert!(pty.has_sent("\x1b]52;c;ZiBh") && pty.has_sent("\x1bPtmux;\x1b\x1b]52;c;ZiBh"));
}

#[test]
fn a_plain_terminal_gets_ascii_and_sixteen_colours() {
    let home = Home::with(WADSWORTH);
    let mut pty = home.open_as(&[LAMENV, "work.lam"], |command| {
        command.env("LANG", "C");
        command.env("TERM", "xterm");
    });
    pty.send("xr").shows(r"\y y y x. x").send("b").shows("Beta needs").send("?").shows("Keys");
    assert!(pty.bytes.is_ascii() && !pty.has_sent(";5;") && pty.has_sent(";44"));
}

#[test]
fn wide_and_combining_characters_keep_the_focus_aligned() {
    let home = Home::with("漢字 q\u{323} (語 x)");
    let mut pty = home.open();
    pty.send("jl").until("the focus", |pty| pty.text_on(Color::Idx(24)) == "語 x");
    pty.send("hjl").until("the focus", |pty| pty.text_on(Color::Idx(24)) == "q\u{323}");
}

#[test]
fn the_mouse_clicks_until_it_is_turned_off() {
    let home = Home::with(WADSWORTH);
    let mut pty = home.open();
    let click = |column: u16, row: u16| format!("\x1b[<0;{column};{row}M\x1b[<0;{column};{row}m");
    pty.send(&click(54, 2)).send(&click(68, 24)).shows("w-succ (w-succ (λy x. x))");
    pty.send(":mouse\r")
        .until("no capture", |pty| pty.screen().mouse_protocol_mode() == MouseProtocolMode::None);
}

#[test]
fn a_configuration_of_version_1_sets_layout_keys_theme_and_mouse() {
    let home = Home::with(r"(\x. x) (\y. y)");
    home.write(".config/lamenv/config.toml", include_str!("../samples/config-1.toml"));
    let mut pty = home.open();
    pty.send(" ").until("the focus", |pty| pty.text_on(Color::Idx(2)) == "lambda y . y");
    assert_eq!(pty.screen().mouse_protocol_mode(), MouseProtocolMode::None);
}

#[test]
fn the_prompt_completes_remembers_traces_on_ctrl_c_and_opens_the_screen() {
    let home = Home::with("");
    let start = || Pty::start(command(home.0.path(), &[LAMENV, "repl", "--lang", "lci"]), 80, 24);
    let mut pty = start();
    pty.shows("lci>")
        .send("Twice = \\f.\\x.\r")
        .shows("...")
        .send("f (f x)\r")
        .shows("f (f x)\nlci>")
        .send("Twi\t Succ 5\r")
        .shows("7\n(");
    pty.send("Count = \\n.IsZero n Loop (Count n+1); Count 1\r")
        .shows("Reducing")
        .send("\x03")
        .shows("(a)bort?");
    pty.send("a").shows("abort\nlci>").send("Twice Succ [2*3]\r:open\r").shows("? Help");
    pty.shows("Twice Succ [2*3]")
        .shows("Twice = \\f.\\x.f (f x)")
        .send("q")
        .shows(":open\nlci>")
        .send("\x04");
    assert!(pty.child.wait().unwrap().success());
    start().shows("lci>").send("\x1b[A\x1b[A").shows("lci> Twice Succ [2*3]");
}

#[test]
fn get_reads_words_from_a_terminal_until_ctrl_c() {
    let home = Home::with("");
    let mut pty = Pty::start(command(home.0.path(), &[LAMENV, "repl", "--lang", "alce"]), 80, 24);
    pty.shows("alce>").send("do put 5 do put * get get get\r").shows("get\n5").send("6 7\r").shows("42");
    pty.send("\x03").shows("run it again\nalce>").send("\x04");
    assert!(pty.child.wait().unwrap().success());
}

#[test]
fn a_demo_follows_a_clicker_and_the_tutor_remembers() {
    let home = Home::with("");
    home.open_as(&[LAMENV, "demo", "capture"], |_| ())
        .send("\x1b[6~\x1b[C")
        .shows("3 of")
        .send("\x1b[5~")
        .shows("2 of");
    home.open_as(&[LAMENV, "tutor"], |_| ()).send("  jl").shows("Right.").shows("1/15 solved");
    home.open_as(&[LAMENV, "tutor"], |_| ()).shows("Find your way in");
    home.open_as(&[LAMENV, "tutor", "--restart"], |_| ()).shows("0/15 solved");
}

#[test]
fn work_is_taken_over_from_a_stopped_process() {
    let home = Home::with("f a");
    let mut old = home.open();
    old.send("cprecious\r").until("the state", |_| home.state_holds("\"precious\"")).signal(Signal::STOP);
    let mut new = home.open();
    new.shows("take it over").send("y").shows("precious");
    old.send("d\x13").signal(Signal::CONT).shows("has taken over this work");
    assert_eq!((old.send("q").exit_code(), home.saved().as_str()), (0, "f a"));
    assert_eq!((new.send(":wq\r").exit_code(), home.saved().as_str()), (0, "precious"));
}

#[test]
fn work_in_the_prompts_open_comes_back_and_leaves_no_file() {
    let home = Home::with("");
    let start = || {
        let mut command = command(home.0.path(), &[LAMENV, "repl"]);
        command.env("TMPDIR", home.0.path());
        Pty::start(command, 80, 24)
    };
    let mut pty = start();
    pty.shows("lambda>").send("f a\r:open\r").shows("? Help").send(")vprecious\r").shows("f a precious");
    pty.until("the state", |_| home.state_holds("\"precious\"")).line = None;
    pty.exit_code();
    let lock =
        |path: &std::path::PathBuf| std::fs::File::open(path.with_extension("lock")).unwrap().lock().unwrap();
    home.state_files().iter().filter(|path| path.extension().unwrap() == "json").for_each(lock);

    let mut pty = start();
    pty.shows(":open brings it back.\nlambda>").send("b\r:open\r").shows(":recover goes there");
    pty.send("q").shows(":open\nlambda>").send("\x04").exit_code();
    let mut pty = start();
    pty.shows("lambda>").send(":open\r").shows("f a precious").send("qn").shows(":open\nlambda>");
    assert!(!home.state_holds(""));
    assert_eq!(std::fs::read_dir(home.0.path()).unwrap().count(), 2, "work.lam and .local");
}

#[test]
fn a_long_burst_of_input_needs_no_further_key() {
    let home = Home::with("");
    home.open().send(&format!("c{}the-end", "a ".repeat(1_500))).shows("the-end");
}

#[test]
fn gnu_screen_gets_a_copy_in_short_strings_and_no_italics() {
    let home = Home::with(&"free ".repeat(200));
    let mut pty = home.open_as(&[LAMENV, "work.lam"], |command| command.env("TERM", "screen.xterm-256color"));
    pty.send("y").shows("Copied").until("the copy", |pty| pty.has_sent("\x07\x1b\\"));
    let sent = String::from_utf8(pty.bytes.clone()).unwrap();
    let strings: Vec<&str> =
        sent.split("\x1bP").skip(1).map(|rest| rest.split("\x1b\\").next().unwrap()).collect();
    assert!(strings.iter().all(|string| string.len() < 256) && sent.matches("]52;").count() == 1);
    assert!(strings.concat().starts_with("\x1b]52;c;ZnJlZSBm") && strings.concat().len() == 7 + 1_332 + 1);
    assert!(
        !pty.screen().cell(1, 36).unwrap().italic() && home.open().screen().cell(1, 36).unwrap().italic()
    );
}

#[test]
fn with_no_locale_the_screen_is_ascii() {
    let home = Home::with(WADSWORTH);
    assert!(home.open_as(&[LAMENV, "work.lam"], |command| command.env_remove("LANG")).bytes.is_ascii());
}

#[test]
fn sigtstp_gives_the_terminal_back() {
    let home = Home::with(WADSWORTH);
    let mut pty = home.open();
    pty.signal(Signal::TSTP).until("the usual screen", |pty| pty.is_restored() && pty.echoes());
    pty.until("the screen again", |pty| pty.signal(Signal::CONT).screen().alternate_screen());
    pty.send("xr").shows("λy y y x. x");
}

#[test]
fn an_endless_run_ends_with_its_terminal_although_sighup_is_ignored() {
    let home = Home::with(COUNTS_FOR_EVER);
    let words = ["sh", "-c", "trap '' HUP; exec \"$0\" run --max-memory 0 work.lam", LAMENV];
    let mut pty = Pty::start(command(home.0.path(), &words), 80, 24);
    pty.shows("Reducing").line = None;
    assert_eq!(pty.exit_code(), 129);
}
