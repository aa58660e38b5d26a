//! Gives any bytes to one of the readers, and uses what comes out. The fuzzer calls this, and so do
//! the tests, with the inputs that it has found.

use std::time::Duration;

use ratatui::layout::Rect;

use super::app::Input;
use super::{App, Audience, Config, table};
use crate::calculus::{Budget, Limits};
use crate::editor::file::render::render;
use crate::editor::{Editor, Layout, OpenFile, Outcome};
use crate::lang;
use crate::lang::lambda::conjecture::Conjecture;
use crate::lang::{Language, SaveError};
use crate::spec::module::{self, Location};
use crate::spec::parser::Printer;
use crate::spec::rec::{self, Competition};
use crate::spec::rewriter::Rewriter;
use crate::spec::{Equation, Signature, Sources, Tree};
use crate::syntax::{Access, Diagnostic, Lines, Origin, Severity, encoding};
use crate::tools::lessons::{Lessons, Script, transcript};
use crate::workspace::Workspace;

const LIMITS: Limits =
    Limits { steps: Some(100), time: Some(Duration::from_millis(50)), bytes: Some(4 << 20) };

/// `reader` is a language's name, `layout`, `config`, `law`, `demo`, `state`, `module` or `rec`. It panics if it finds a fault.
pub fn exercise(reader: &str, bytes: &[u8]) {
    let Ok((text, _)) = encoding::decode(bytes) else { return };
    let result = match reader {
        "layout" => {
            Layout::parse(&text, table()).map(|layout| _ = press(opened("a b", layout), start, "? Esc Tab"))
        }
        "config" => Config::parse(&text)
            .and_then(|config| config.settings(Audience::One).and(usual().rebind(&config.keys))),
        "law" => lang::usual()
            .read("", &Origin::default())
            .and_then(|program| Conjecture::parse(&text, &*program.language, &program.scope()))
            .map(|law| _ = law.test(&mut Budget::new(LIMITS))),
        "demo" => Script::parse(&text, "demo", Access::Nowhere, &usual()).map(|script| {
            let (workspace, mistakes) = Workspace::of_lesson(script, usual(), LIMITS);
            mistakes.iter().for_each(|mistake| report(mistake, &text));
            workspace
                .tools
                .get::<Lessons>()
                .lesson
                .iter()
                .for_each(|lesson| _ = transcript(lesson, &workspace.editor));
            press(
                workspace,
                |workspace| workspace.start_lesson(Default::default()),
                "Space * PageDown x Backspace",
            );
        }),
        "state" => return recover(bytes),
        "module" | "rec" => return rewrite(reader, &text),
        name => open(&*lang::named(name).expect("there is no such reader"), &text),
    };
    result.unwrap_or_else(|error| report(&error, &text));
}

fn report(error: &Diagnostic, text: &str) {
    let words = error.render("input", &Lines::of(text)).without_colours();
    assert!(!words.contains(|c: char| c.is_control() && c != '\n'), "{words:?}");
}

/// Each line of a module that starts with `%%` is tried as a term.
fn rewrite(reader: &str, text: &str) {
    let (mut sources, budget) = (Sources::default(), || Budget::new(LIMITS));
    let run = |signature: &Signature, equations: &[Equation], printer: &Printer<'_>, terms: Vec<Tree>| {
        let Ok(rewriter) = Rewriter::new(signature, equations) else { return };
        for term in terms {
            let _ = rewriter
                .normal_form(&term, None, &mut budget())
                .map(|result| printer.print(&result, &mut budget()));
        }
    };
    if reader == "rec" {
        sources.add("input".to_owned(), None, text);
        if let Some(Competition { signature, equations, terms }) = rec::load(&mut sources) {
            run(
                &signature,
                &equations,
                &Printer::new(&signature, None),
                terms.into_iter().map(|(term, _)| term).collect(),
            );
        }
    } else if let Ok(Some(module)) =
        module::load(&Location::Text(text.to_owned()), &mut sources, &mut budget())
    {
        let parse = |line: &str| {
            let parsed = module.parser.parse(line, None, &module.signature, &mut budget());
            parsed.map_err(|error| report(&error.into_diagnostic(0..line.len()), line)).ok()
        };
        let terms = text.lines().filter_map(|line| parse(line.strip_prefix("%%")?)).collect();
        run(&module.signature, &module.equations, &module.printer(), terms);
    }
    sources
        .mistakes
        .iter()
        .for_each(|mistake| report(&mistake.diagnostic, &sources.files[mistake.file].text));
}

fn usual() -> Layout {
    Layout::usual(table())
}

fn start(workspace: &mut Workspace) -> Outcome {
    workspace.start(None)
}

fn opened(text: &str, layout: Layout) -> Workspace {
    let (file, program) = OpenFile::of_text(text, Origin::default(), &*lang::usual()).expect("it is a term");
    Workspace::new(layout, file, program)
}

fn open(language: &dyn Language, text: &str) -> Result<(), Diagnostic> {
    let (file, program) = OpenFile::of_text(text, Origin::new(None, Access::Nowhere), language)?;
    program.document.warnings.iter().for_each(|warning| report(warning, text));
    let mut app = press(Workspace::new(usual(), file, program), start, "x j s");
    assert_eq!(fault_in_saving(&app.workspace.editor), None);
    app.draw(Rect::new(0, 0, 30, 8));
    Ok(())
}

/// A save may be refused for a limit, but never for a text that doesn't read back.
pub fn fault_in_saving(editor: &Editor) -> Option<Diagnostic> {
    match render(
        &editor.file,
        editor.file.origin(),
        &editor.workbook,
        editor.display.notation,
        &mut Budget::new(editor.limits),
    ) {
        Err(SaveError::Text(error)) if error.severity == Severity::Fault => Some(error),
        _ => None,
    }
}

fn recover(state: &[u8]) {
    let Ok(folder) = tempfile::TempDir::new() else { return };
    let _ = std::fs::write(folder.path().join("untitled.1.json"), state);
    let start = |workspace: &mut Workspace| workspace.start(Some(folder.path().to_owned()));
    press(opened("", usual()), start, "Esc H u u Ctrl-R ] s 0 u u Ctrl-R ] j 2 u z");
}

fn press(mut workspace: Workspace, start: impl FnOnce(&mut Workspace) -> Outcome, keys: &str) -> App {
    let settings = Config::default().settings(Audience::One).expect("the defaults are sound");
    workspace.editor.limits = LIMITS;
    let mut app = App::new(workspace, settings, start);
    for key in keys.split(' ').filter_map(|key| key.parse().ok()) {
        app.receive(Input::Key(key));
        while app.workspace.editor.job().is_some() {
            app.catch_up(Duration::from_secs(1));
        }
        app.refresh();
        let cells = app.draw(Rect::new(0, 0, 60, 14)).cells.content;
        assert!(!cells.iter().any(|cell| cell.symbol().contains(char::is_control)));
    }
    app
}
