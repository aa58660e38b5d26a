//! Stories: open this, press these keys, see this.

mod applied;
mod course;
mod editing;
mod files;
mod finding;
mod following;
mod fuzzed;
mod generated;
mod lci;
mod lessons;
mod live;
mod looks;
mod module_buttons;
mod notations;
mod numerals;
mod panes;
mod proofs;
mod random;
mod recovery;
mod reducing;
mod room;
mod views;
mod watching;
mod workbooks;

use std::path::Path;
use std::time::Duration;

use ratatui::buffer::{Buffer, Cell};
use ratatui::layout::{Position, Rect};
use tempfile::TempDir;
use unicode_width::UnicodeWidthStr;

use super::app::{Input, Request};
use super::theme::{Ink, Theme};
use super::{App, Settings, table};
use crate::editor::commands::open_or_stand_in;
use crate::editor::{Key, Layout, Outcome};
use crate::lang;
use crate::testing::show;
use crate::workspace::Workspace;

const NUMERALS: &str = r"(let (zero: \f x. x) (succ: \n f x. n f (f x)) (one: succ zero))";

struct Screen {
    app: App,
    area: Rect,
    cells: Buffer,
    folder: TempDir,
    name: &'static str,
}

fn open(text: &str) -> Screen {
    open_with(usual(), text)
}

fn open_with(layout: Layout, text: &str) -> Screen {
    open_as("work.lam", layout, text)
}

fn open_as(name: &'static str, layout: Layout, text: &str) -> Screen {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join(name), text).unwrap();
    Screen { name, ..Screen::new(launch(layout, Some(&folder.path().join(name)), folder.path()), folder) }
}

fn starter() -> Screen {
    let folder = TempDir::new().unwrap();
    Screen::new(launch(usual(), None, folder.path()), folder)
}

fn usual() -> Layout {
    Layout::usual(table())
}

fn layout_of(text: &str) -> Layout {
    Layout::parse(text, table()).unwrap()
}

fn launch(layout: Layout, file: Option<&Path>, folder: &Path) -> App {
    let (language, state) = (file.map_or_else(lang::usual, lang::of_path), folder.join("state"));
    let Ok((file, program)) = open_or_stand_in(file, &*language, Some(&state)) else {
        panic!("the file doesn't open")
    };
    app_of(Workspace::new(layout, file, program), |workspace| workspace.start(Some(state)))
}

fn app_of(workspace: Workspace, start: impl FnOnce(&mut Workspace) -> Outcome) -> App {
    let theme = Theme::named("256").unwrap();
    let mut app = App::new(
        workspace,
        Settings { theme, captures_mouse: true, is_ascii: false, has_italics: true },
        start,
    );
    while app.workspace.editor.job().is_some() {
        app.catch_up(Duration::from_secs(1));
    }
    app
}

impl Screen {
    fn new(app: App, folder: TempDir) -> Self {
        let mut screen = Self { app, area: Rect::ZERO, cells: Buffer::default(), folder, name: "work.lam" };
        screen.resize(80, 24);
        screen
    }

    fn resize(&mut self, width: u16, height: u16) -> &mut Self {
        self.area = Rect::new(0, 0, width, height);
        self.redraw()
    }

    fn redraw(&mut self) -> &mut Self {
        self.app.await_refresh();
        self.cells = self.app.draw(self.area).cells;
        self
    }

    fn give(&mut self, input: Input) -> &mut Self {
        self.app.receive(input);
        while self.app.workspace.editor.job().is_some() {
            self.app.catch_up(Duration::from_secs(1));
        }
        self.redraw()
    }

    /// Keys by their names, between spaces.
    fn press(&mut self, keys: &str) -> &mut Self {
        keys.split_whitespace().fold(self, |screen, key| screen.give(Input::Key(key.parse().unwrap())))
    }

    fn write(&mut self, text: &str) -> &mut Self {
        text.chars().fold(self, |screen, character| screen.give(Input::Key(Key::Char(character))))
    }

    fn enter(&mut self, text: &str) -> &mut Self {
        self.write(text).press("Enter")
    }

    fn command(&mut self, line: &str) -> &mut Self {
        self.press(":").enter(line)
    }

    fn find(&self, text: &str) -> Position {
        let found = self
            .text()
            .lines()
            .zip(0..)
            .find_map(|(line, y)| Some(Position::new(line[..line.find(text)?].width() as u16, y)));
        found.unwrap_or_else(|| panic!("no {text:?} in\n{}", self.text()))
    }

    fn click(&mut self, text: &str) -> &mut Self {
        self.give(Input::Click(self.find(text)))
    }

    /// Each row's cells, without the second halves of wide characters.
    fn rows(&self) -> impl Iterator<Item = Vec<&Cell>> {
        self.cells.content.chunks(usize::from(self.area.width)).map(|row| {
            let is_covered = |x: usize| x > 0 && row[x - 1].symbol().width() > 1;
            row.iter().enumerate().filter(|&(x, _)| !is_covered(x)).map(|(_, cell)| cell).collect()
        })
    }

    fn text(&self) -> String {
        self.rows()
            .map(|row| row.into_iter().map(Cell::symbol).collect::<String>().trim_end().to_owned() + "\n")
            .collect()
    }

    /// The runs of text that are in an ink, between bars. `rows` leaves out the button bar or takes only that.
    fn runs(&self, ink: Ink, rows: std::ops::Range<usize>) -> String {
        let style = self.app.settings.theme[ink];
        let has_ink = |cell: &Cell| match (style.bg, style.fg) {
            (Some(background), _) => cell.bg == background,
            (None, Some(colour)) => cell.fg == colour && cell.modifier.contains(style.add_modifier),
            (None, None) => cell.modifier.contains(style.add_modifier),
        };
        let mut runs = Vec::new();
        for row in self.rows().take(rows.end).skip(rows.start) {
            let inked = row.split(|cell| !has_ink(cell)).filter(|run| !run.is_empty());
            runs.extend(
                inked.map(|run| run.iter().map(|cell| cell.symbol()).collect::<String>().trim().to_owned()),
            );
        }
        runs.join("|")
    }

    #[track_caller]
    fn marks(&mut self, ink: Ink, expected: &str) -> &mut Self {
        assert_eq!(
            self.runs(ink, 0..usize::from(self.area.height) - 2),
            expected,
            "{ink:?} in\n{}",
            self.text()
        );
        self
    }

    #[track_caller]
    fn focuses(&mut self, expected: &str) -> &mut Self {
        self.marks(Ink::Focus, expected)
    }

    /// The words may be broken over lines.
    #[track_caller]
    fn shows(&mut self, words: &str) -> &mut Self {
        let screen = self.text().split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(screen.contains(words), "no {words:?} in\n{}", self.text());
        self
    }

    #[track_caller]
    fn lacks(&mut self, words: &str) -> &mut Self {
        assert!(!self.text().contains(words), "{words:?} in\n{}", self.text());
        self
    }

    /// The active pane's whole term.
    #[track_caller]
    fn holds(&mut self, expected: &str) -> &mut Self {
        assert_eq!(
            show(&self.app.workspace.editor.workbook.zipper().unwrap().root()),
            expected,
            "in\n{}",
            self.text()
        );
        self
    }

    fn has_quit(&self) -> bool {
        self.app.requests.contains(&Request::Quit)
    }

    fn path(&self, name: &str) -> String {
        self.folder.path().join(name).display().to_string()
    }

    fn saved(&self) -> String {
        std::fs::read_to_string(self.path(self.name)).unwrap()
    }
}
