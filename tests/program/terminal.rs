//! The full-screen environment in a pseudo-terminal.

use std::fs;
use std::time::Duration;

use portable_pty::{CommandBuilder, PtySize};
use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;
use vt100::{Color, MouseProtocolMode};

use super::pty::{LAMENV, Pty, command};

const WADSWORTH: &str = "%% §4.2\n(let (cK : lambda x y . x) (cI : lambda x . x) (w-zero : cK cI) (w-succ : cK))\nw-succ (w-succ w-zero)\n";
const COUNTS_FOR_EVER: &str = r"(\f. f f (\s z. z)) (\f n. f f (\s z. s (n s z)))";

struct Home(TempDir);

impl Home {
    fn with(text: &str) -> Self {
        let home = Self(TempDir::new().unwrap());
        home.write("work.lam", text);
        home
    }

    fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn saved(&self) -> String {
        fs::read_to_string(self.0.path().join("work.lam")).unwrap()
    }

    fn state_holds(&self, text: &str) -> bool {
        let entries = fs::read_dir(self.0.path().join(".local/state/lamenv")).into_iter().flatten().flatten();
        let mut states = entries
            .map(|entry| entry.path())
            .filter(|path| path.extension().is_some_and(|extension| extension == "json"));
        states.any(|path| fs::read_to_string(path).is_ok_and(|state| state.contains(text)))
    }

    fn open_as(&self, words: &[&str], adjust: impl FnOnce(&mut CommandBuilder)) -> Pty {
        let mut command = command(self.0.path(), words);
        adjust(&mut command);
        let mut pty = Pty::start(command, 80, 24);
        pty.shows("? Help");
        pty
    }

    fn open(&self) -> Pty {
        self.open_as(&[LAMENV, "work.lam"], |_| ())
    }
}

impl Pty {
    fn exit_code(&mut self) -> u32 {
        self.until("the exit", |pty| pty.child.try_wait().unwrap().is_some());
        while self.read(Duration::ZERO) {}
        self.child.wait().unwrap().exit_code()
    }

    fn signal(&mut self, signal: Signal) -> &mut Self {
        kill_process(Pid::from_raw(self.child.process_id().unwrap() as i32).unwrap(), signal).unwrap();
        self
    }

    fn has_sent(&mut self, text: &str) -> bool {
        String::from_utf8_lossy(&self.bytes).contains(text)
    }

    fn is_restored(&mut self) -> bool {
        let screen = self.screen();
        let has_mode_on = screen.alternate_screen() || screen.hide_cursor() || screen.bracketed_paste();
        !has_mode_on && screen.mouse_protocol_mode() == MouseProtocolMode::None
    }

    fn echoes(&self) -> bool {
        use rustix::termios::{LocalModes, tcgetattr};
        tcgetattr(&self.line.as_ref().unwrap().1)
            .unwrap()
            .local_modes
            .contains(LocalModes::ECHO | LocalModes::ICANON)
    }

    fn resize(&mut self, cols: u16, rows: u16) -> &mut Self {
        self.screen().set_size(rows.try_into().unwrap(), cols.try_into().unwrap());
        self.line.as_ref().unwrap().0.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        self
    }

    fn text_on(&mut self, background: Color) -> String {
        let screen = &*self.screen();
        let cells = (0..22).flat_map(|row| (0..80).filter_map(move |column| screen.cell(row, column)));
        cells.filter(|cell| cell.bgcolor() == background).map(vt100::Cell::contents).collect()
    }
}

#[test]
fn the_papers_example_is_reduced_saved_and_left() {
    let home = Home::with(WADSWORTH);
    let mut pty = home.open();
    pty.send("xr").shows("λy y y x. x").send("q").shows("unsaved work");
    assert!(!pty.echoes() && home.saved() == WADSWORTH);
    assert_eq!(pty.send("y").exit_code(), 0);
    assert_eq!(home.saved(), WADSWORTH.replace("w-succ (w-succ w-zero)", "lambda y y y x . x"));
    assert!(pty.is_restored() && pty.echoes() && !home.state_holds(""));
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
    assert_eq!((pty.exit_code(), home.saved().as_str()), (0, "(let (id: λa. a))\n\nλy. id y\nf (g q)\n"));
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
    let start = || {
        let mut command = command(home.0.path(), &[LAMENV, "repl", "--lang", "lci"]);
        command.env("TMPDIR", home.0.path());
        Pty::start(command, 80, 24)
    };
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
        .shows(".lci.\nlci>")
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
