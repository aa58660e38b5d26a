//! Homework: set, done in the tutor, handed in and graded.

use std::fs;

use super::*;
use crate::editor::{Command, Verb};
use crate::syntax::Access;
use crate::tools::lessons::grading::{Key, Mark};
use crate::tools::lessons::{Answers, DEMOS, Lessons, Progress, Script, TUTOR, handout};

fn rehearsed(text: &str) -> Result<(Workspace, Vec<crate::syntax::Diagnostic>), crate::syntax::Diagnostic> {
    let layout = Layout::for_lessons(table());
    Ok(Workspace::of_lesson(
        Script::parse(text, "test", Access::Nowhere, &layout)?,
        layout,
        Default::default(),
    ))
}

fn tutor(sheet: &str, folder: TempDir, is_private: bool) -> Screen {
    let (mut workspace, mistakes) = rehearsed(sheet).unwrap();
    assert_eq!(mistakes, []);
    let lesson = workspace.lesson();
    lesson.answers =
        Some(Answers::open(folder.path().join("work.lam"), is_private, false, lesson.sheet.clone()).unwrap());
    Screen::new(app_of(workspace, |workspace| workspace.start_lesson(Progress::default())), folder)
}

fn marks(sheet: &str, screen: &Screen) -> Vec<Mark> {
    let key = Key::Sheet(rehearsed(sheet).unwrap().0.into_lesson().sheet.into());
    key.grade(Path::new(&screen.path("work.lam")), Default::default()).marks
}

const SHEET: &str = "version 2\ntitle Week 1\n(let (id: \\x. x))\n
exercise Reduce\nterm id (id a)\ngoal a\n
exercise Define\nterm twice f a\ngoal law twice f a = f (f a)\nsolution :add twice: \\f x. f (f x)\n
exercise Use it\nterm ?\ngoal law it f a = f (f (f (f a)))\nsolution :replace twice twice\n
exercise Point\nterm f (g a)\ngoal focus g a\n
exercise Head\nterm (\\x. x x) b\nbar lm-reduce step\nsteps\ngoal b b";

#[test]
fn every_sheet_is_solved_by_its_own_solutions_from_its_handout_and_a_wrong_answer_fails() {
    let sheets = DEMOS.iter().filter(|(name, _)| name.ends_with("-sheet")).chain([&("tutor", TUTOR)]);
    for &(name, sheet) in sheets {
        let whole = rehearsed(sheet).unwrap().0.into_lesson();
        let handed = handout(sheet, &whole, |text| {
            rehearsed(text).map(|(own, mistakes)| (own.into_lesson(), mistakes))
        })
        .unwrap();
        assert!(!handed.contains("\nsolution"), "{name}");
        let mut screen = tutor(&handed, TempDir::new().unwrap(), false);
        for (position, slide) in whole.slides.iter().enumerate() {
            let commands = slide
                .exercise
                .iter()
                .flat_map(|exercise| &exercise.solution)
                .map(|(command, _)| command.clone());
            for command in
                [Command::Run(Lessons::SLIDE, Some((position + 1).to_string()))].into_iter().chain(commands)
            {
                screen.app.execute(command);
                while screen.app.catch_up(Duration::MAX) {}
            }
        }
        assert!(
            marks(sheet, &screen).iter().all(|mark| *mark == Mark::Pass),
            "{name}: {:?}\n{}",
            marks(sheet, &screen),
            screen.saved()
        );
        let wrong: String = whole
            .sheet
            .tasks
            .iter()
            .map(|task| format!("%% exercise: {}\nwrong answer\n", task.name))
            .collect();
        fs::write(screen.path("work.lam"), wrong).unwrap();
        assert!(marks(sheet, &screen).iter().all(|mark| matches!(mark, Mark::Fail(_))), "{name}");
    }
}

#[test]
fn all_answers_go_to_one_workbook_and_come_back() {
    let mut screen = tutor(SHEET, TempDir::new().unwrap(), false);
    screen
        .press("w w = Space o")
        .enter("twice: \\g y. g (g y)")
        .shows("✓ Right")
        .press("Space c")
        .enter("twice (twice");
    screen.press("Ctrl-U").enter("twice twice").press("Space Down Right Space b q");
    assert!(screen.has_quit());
    assert_eq!(marks(SHEET, &screen), vec![Mark::Pass; 5]);
    insta::assert_snapshot!(screen.saved());
    open(&screen.saved()).shows("twice: λg y. g (g y)").shows("step 3");

    let mut later = tutor(SHEET, screen.folder, false);
    later
        .shows("Welcome back")
        .shows("1 ✓ =b> b b")
        .command("slide 1")
        .shows("5/5 solved")
        .shows("✓ Right")
        .shows("step 3")
        .holds("a");
    // Playing on with a solved exercise, or starting it again, loses nothing.
    let before = later.saved();
    later.press("u").command("resume").press("c").enter("b");
    assert_eq!(later.saved(), before);
}

#[test]
fn an_unfinished_answer_is_kept_and_one_from_another_editor_is_not_overwritten() {
    let mut screen = tutor(SHEET, TempDir::new().unwrap(), false);
    screen.press("w");
    fs::write(
        screen.path("work.lam"),
        screen.saved().replace("id (id a)", "id (id a) %% mine") + "\n%% exercise: Point\ng (\n",
    )
    .unwrap();
    screen.press("w");
    assert!(
        screen.saved().contains("%% was: id (id a) %% mine") && screen.saved().contains("=b> id a\n"),
        "{}",
        screen.saved()
    );
    let mut later = tutor(SHEET, screen.folder, false);
    later.holds("id a").command("slide 4").shows("Your answer doesn't read. Line");
}

#[test]
fn the_tutor_goes_on_at_an_exercise_that_was_begun() {
    let sheet = SHEET.replace("exercise Reduce", "> A slide before it.\n\nexercise Reduce");
    let mut screen = tutor(&sheet, TempDir::new().unwrap(), false);
    screen.press("Space w");
    tutor(&sheet, screen.folder, false).shows("Welcome back").holds("(λx. x) (id a)");
}

#[test]
fn a_name_of_ones_own_meets_no_goal() {
    for goal in ["normal", "no-capture"] {
        let sheet = format!("exercise A\nterm (\\x y. x) y\ngoal {goal}");
        let mut screen = tutor(&sheet, TempDir::new().unwrap(), false);
        screen.press("D").enter("own").shows("hides behind").lacks("✓ Right");
    }
}

#[test]
fn saving_gives_the_kept_answers_a_file_to_hand_in() {
    let mut screen = tutor(SHEET, TempDir::new().unwrap(), true);
    let named = screen.path("mine.lam");
    screen
        .press("= Ctrl-S")
        .shows("Save all answers as")
        .enter(&named)
        .press("Space o")
        .enter("twice: \\f. f");
    let text = fs::read_to_string(named).unwrap();
    assert!(text.contains("%% exercise: Reduce") && text.contains("twice: λf. f"), "{text}");
    screen.app.execute(Verb::SAVE.into());
    screen.redraw().shows("All answers are in");
}

#[test]
fn an_exercise_bars_buttons_asks_for_each_step_and_keeps_its_definitions() {
    let mut screen = tutor(SHEET, TempDir::new().unwrap(), false);
    screen
        .press("o")
        .enter("id: \\x. a")
        .press("=")
        .shows("An answer can't define \"id\"")
        .command("slide 5");
    for key in ["r", "=", "w"] {
        screen.press(key).shows("is barred in this exercise").holds("(λx. x x) b");
    }
    screen
        .command("do lm-red(focus)")
        .shows("is barred")
        .press("c")
        .enter("b c")
        .shows("Not yet. Step 1 is wrong.");
    screen.press("u c").enter("b b").shows("✓ Right");
    tutor(TUTOR, TempDir::new().unwrap(), false)
        .command("slide 8")
        .shows("in your head")
        .press("r")
        .shows("LMReduce is barred");
}

#[test]
fn a_slide_shows_what_it_defines() {
    tutor("> One more.\nterm a\n:add keep: \\x y. x", TempDir::new().unwrap(), false).shows("keep: λx y. x");
}
