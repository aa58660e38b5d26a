//! Gives any bytes to one of the readers, and uses what comes out. The fuzzer calls this, and so do
//! the tests, with the inputs that it has found.

use std::path::PathBuf;
use std::time::Duration;

use ratatui::layout::Rect;

use super::app::Input;
use super::{App, Audience, Config};
use crate::calculus::{Budget, Limits};
use crate::lang::lambda::conjecture::Conjecture;
use crate::lang::{Language, lambda};
use crate::syntax::{Access, Diagnostic, Lines, Origin, encoding};
use crate::workspace::lesson::Script;
use crate::workspace::{Layout, OpenError, OpenFile, Workspace};

const LIMITS: Limits =
    Limits { steps: Some(100), time: Some(Duration::from_millis(50)), bytes: Some(4 << 20) };

/// `reader` is a language's name, `layout`, `config`, `law`, `demo` or `state`. It panics if it finds a fault.
pub fn exercise(reader: &str, bytes: &[u8]) {
    let Ok((text, _)) = encoding::decode(bytes) else { return };
    let result = match reader {
        "layout" => Layout::parse(&text).map(|layout| press(opened("a b", layout), "? Esc Tab")),
        "config" => Config::parse(&text)
            .and_then(|config| config.settings(Audience::One).and(Layout::default().rebind(&config.keys))),
        "law" => lambda::parse_file("")
            .and_then(|program| Conjecture::parse(&text, program.dialect, &program.scope()))
            .map(|law| _ = law.test(&mut Budget::new(LIMITS))),
        "demo" => Script::parse(&text, "demo", Access::Nowhere, &Layout::default()).map(|script| {
            let (workspace, mistakes) = Workspace::rehearse_within(script, Layout::default(), LIMITS);
            mistakes.iter().for_each(|mistake| report(mistake, &text));
            workspace.transcript();
            press(workspace, "Space * PageDown x Backspace");
        }),
        "state" => return recover(bytes),
        name => match Language::ALL.into_iter().find(|language| language.name() == name) {
            Some(language) => open(language, &text),
            None => panic!("there is no reader {name}"),
        },
    };
    result.unwrap_or_else(|error| report(&error, &text));
}

fn report(error: &Diagnostic, text: &str) {
    let words = error.render("input", &Lines::of(text)).without_colours();
    assert!(!words.contains(|c: char| c.is_control() && c != '\n'), "{words:?}");
}

fn opened(text: &str, layout: Layout) -> Workspace {
    let Ok((file, program)) = OpenFile::of_text(text, Origin::default(), Language::Lambda) else {
        panic!("{text} doesn't open")
    };
    Workspace::new(layout, file, program)
}

fn open(language: Language, text: &str) -> Result<(), Diagnostic> {
    let (file, program) =
        match OpenFile::of_text(text, Origin { path: None, access: Access::Nowhere }, language) {
            Err(OpenError::Syntax { error, .. }) => return Err(error),
            other => other.map_err(|_| Diagnostic::error(0..0, "unreadable"))?,
        };
    program.document.warnings.iter().for_each(|warning| report(warning, text));
    let mut workspace = Workspace::new(Layout::default(), file, program);
    workspace.limits = LIMITS;
    let mut app = app_after(workspace, None, "x j s");
    assert_eq!(app.workspace.unsavable(), None);
    app.draw(Rect::new(0, 0, 30, 8));
    Ok(())
}

fn recover(state: &[u8]) {
    let Ok(folder) = tempfile::TempDir::new() else { return };
    let _ = std::fs::write(folder.path().join("untitled.1.json"), state);
    let mut workspace = opened("a", Layout::default());
    workspace.limits = LIMITS;
    app_after(workspace, Some(folder.path().to_owned()), "Esc H u u Ctrl-R ] s 0 u u Ctrl-R ] j 2 u z");
}

fn press(workspace: Workspace, keys: &str) {
    app_after(workspace, None, keys);
}

fn app_after(workspace: Workspace, state_folder: Option<PathBuf>, keys: &str) -> App {
    let Ok(settings) = Config::default().settings(Audience::One) else { panic!("there are no settings") };
    let mut app = App::new(workspace, settings);
    if app.workspace.lesson.is_none() {
        app.start(state_folder);
    }
    for key in keys.split(' ').filter_map(|key| key.parse().ok()) {
        app.receive(Input::Key(key));
        while app.workspace.job().is_some() {
            app.catch_up(Duration::from_secs(1));
        }
        let cells = app.draw(Rect::new(0, 0, 60, 14)).cells.content;
        assert!(!cells.iter().any(|cell| cell.symbol().contains(char::is_control)));
    }
    app
}
