use super::*;
use crate::calculus::Limits;
use crate::syntax::{Access, Lines};
use crate::tui::table;
use crate::workspace::Workspace;

fn rehearsed(text: &str) -> Result<(Workspace, Vec<Diagnostic>), Diagnostic> {
    let layout = Layout::built_in("lecture", table()).unwrap();
    Ok(Workspace::of_lesson(
        Script::parse(text, "test", Access::Nowhere, &layout)?,
        layout,
        Limits::default(),
    ))
}

fn lesson_of(workspace: &Workspace) -> &Lesson {
    workspace.tools.get::<Lessons>().lesson.as_ref().unwrap()
}

#[test]
fn every_built_in_lesson_plays_and_its_captions_fit_a_small_screen() {
    assert_eq!(std::fs::read_dir("demos").unwrap().count(), DEMOS.len() + 1);
    for (name, text) in DEMOS.iter().chain([&("tutor", TUTOR)]) {
        let (workspace, mistakes) = rehearsed(text).unwrap();
        assert_eq!(mistakes, [], "{name}");
        assert!(text.contains("\nexpect ") || text.contains("\ngoal "), "{name}");
        for slide in &lesson_of(&workspace).slides {
            assert!((1..=3).contains(&textwrap::wrap(&slide.caption, 78).len()), "{name}: {}", slide.caption);
        }
    }
}

#[test]
fn a_mistake_in_a_script_has_its_line() {
    for (text, line, words) in [
        ("> a\ntrem x", 2, "Did you mean term?"),
        ("> a\n(\\x. x) y", 2, "term M"),
        ("term f\n  (a", 2, "never closed"),
        ("term x\n\n(let (a: b)\n  (c d))", 4, "Expected \":\""),
        ("term x\r\n:bate", 2, "Did you mean beta?"),
        ("term x\n:beta\n\n> on", 2, "Beta needs"),
        ("term x\n:eta\nexpect refusal\nexpect y", 4, "The term is x"),
        ("term \\x. x\nexpect \\y. y\nexpect exactly \\y. y", 3, "The term is λx. x"),
        ("term x\nexpect refusal", 2, "not refused"),
        ("term 2\nexpect law it = 3", 2, "It fails"),
        ("term x\ngoal y", 2, "exercise NAME"),
        ("exercise A\nterm x", 1, "needs a line \"goal"),
        ("exercise A\nterm x\ngoal x", 1, "solved before it starts"),
        ("exercise A\nterm x\ngoal y\nsolution :replace z", 3, "doesn't reach"),
        ("exercise A\ngoal y\n\nexercise A\ngoal z", 4, "a name of its own"),
        ("term a\n:add p-zero: \\x. x\n:add p-succ: \\n. n\nexpect new-system", 4, "distinct"),
        ("\nversion 3\nnovelty", 2, "Upgrade"),
        ("language cobol", 1, "The languages are"),
        ("%% nothing", 1, "no slide"),
    ] {
        let error = rehearsed(text).map_or_else(|error| error, |(_, mistakes)| mistakes[0].clone());
        assert!(error.sentence().contains(words), "{text}: {}", error.sentence());
        assert_eq!(Lines::of(text).position(error.span.start).0, line, "{text}");
    }
}

#[test]
fn a_script_can_touch_no_file_and_run_nothing() {
    for line in [
        "save x.lam",
        "w!",
        "wq",
        "export x.md",
        "export! x.md",
        "record x.demo",
        "open x",
        "import x.lam",
        "suspend",
        "quit",
    ] {
        let error = rehearsed(&format!("term x\n:{line}")).err().unwrap();
        assert_eq!(error.message, "a demo can't have this command", "{line}");
    }
    assert_eq!(rehearsed("term I\n:import combinators\n:expand\nexpect \\x. x").unwrap().1, []);
}

#[test]
fn a_script_of_version_1_plays_whole() {
    let (workspace, mistakes) = rehearsed(include_str!("../../../tests/samples/demo-1.demo")).unwrap();
    assert_eq!(mistakes, []);
    insta::assert_snapshot!(transcript(lesson_of(&workspace), &workspace.editor));
}

#[test]
fn progress_of_version_1_opens_whole_and_a_newer_one_is_left_alone() {
    let folder = tempfile::TempDir::new().unwrap();
    let path = folder.path().join("tutor.json");
    std::fs::write(&path, include_str!("../../../tests/samples/tutor-1.json")).unwrap();
    let (mut workspace, _) = rehearsed(TUTOR).unwrap();
    assert!(workspace.start_lesson(Progress::in_folder(folder.path())).is_ok());
    let lesson = lesson_of(&workspace);
    assert_eq!(
        (lesson.score().0, lesson.slide().exercise.as_ref().unwrap().name.as_str()),
        (2, "Find a redex")
    );

    for newer in [r#"{"version":2}"#, r#"{"version":2,"solved":[1]}"#] {
        std::fs::write(&path, newer).unwrap();
        Progress::in_folder(folder.path()).add("a", "b".to_owned()).unwrap();
        assert_eq!(std::fs::read_to_string(&path).unwrap(), newer);
    }
}
