//! A user's home folder, and what a test does to a terminal in it.

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use portable_pty::{CommandBuilder, PtySize};
use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;
use vt100::{Color, MouseProtocolMode};

use super::pty::{LAMENV, Pty, command};

pub struct Home(pub TempDir);

impl Home {
    pub fn with(text: &str) -> Self {
        let home = Self(TempDir::new().unwrap());
        home.write("work.lam", text);
        home
    }

    pub fn write(&self, name: &str, text: &str) {
        let path = self.0.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    pub fn saved(&self) -> String {
        fs::read_to_string(self.0.path().join("work.lam")).unwrap()
    }

    pub fn state_files(&self) -> Vec<PathBuf> {
        let entries = fs::read_dir(self.0.path().join(".local/state/lamenv")).into_iter().flatten().flatten();
        entries.map(|entry| entry.path()).collect()
    }

    pub fn state_holds(&self, text: &str) -> bool {
        let mut states = self
            .state_files()
            .into_iter()
            .filter(|path| path.extension().is_some_and(|extension| extension == "json"));
        states.any(|path| fs::read_to_string(path).is_ok_and(|state| state.contains(text)))
    }

    pub fn open_as(&self, words: &[&str], adjust: impl FnOnce(&mut CommandBuilder)) -> Pty {
        let mut command = command(self.0.path(), words);
        adjust(&mut command);
        let mut pty = Pty::start(command, 80, 24);
        pty.shows("? Help");
        pty
    }

    pub fn open(&self) -> Pty {
        self.open_as(&[LAMENV, "work.lam"], |_| ())
    }
}

impl Pty {
    pub fn exit_code(&mut self) -> u32 {
        self.until("the exit", |pty| pty.child.try_wait().unwrap().is_some());
        while self.read(Duration::ZERO) {}
        self.child.wait().unwrap().exit_code()
    }

    pub fn signal(&mut self, signal: Signal) -> &mut Self {
        kill_process(Pid::from_raw(self.child.process_id().unwrap() as i32).unwrap(), signal).unwrap();
        self
    }

    pub fn has_sent(&mut self, text: &str) -> bool {
        String::from_utf8_lossy(&self.bytes).contains(text)
    }

    pub fn is_restored(&mut self) -> bool {
        let screen = self.screen();
        let has_mode_on = screen.alternate_screen() || screen.hide_cursor() || screen.bracketed_paste();
        !has_mode_on && screen.mouse_protocol_mode() == MouseProtocolMode::None
    }

    pub fn echoes(&self) -> bool {
        use rustix::termios::{LocalModes, tcgetattr};
        tcgetattr(&self.line.as_ref().unwrap().1)
            .unwrap()
            .local_modes
            .contains(LocalModes::ECHO | LocalModes::ICANON)
    }

    pub fn resize(&mut self, cols: u16, rows: u16) -> &mut Self {
        self.screen().set_size(rows.try_into().unwrap(), cols.try_into().unwrap());
        self.line.as_ref().unwrap().0.resize(PtySize { rows, cols, ..PtySize::default() }).unwrap();
        self
    }

    pub fn text_on(&mut self, background: Color) -> String {
        let screen = &*self.screen();
        let cells = (0..22).flat_map(|row| (0..80).filter_map(move |column| screen.cell(row, column)));
        cells.filter(|cell| cell.bgcolor() == background).map(vt100::Cell::contents).collect()
    }
}
