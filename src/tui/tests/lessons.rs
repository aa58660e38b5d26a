use proptest::prelude::*;

use super::random::{FILE, any_event};
use super::*;
use crate::editor::{Command, Workbook};
use crate::testing::seeded;
use crate::tools::lessons::{DEMOS, Lessons, Progress, Script, TUTOR};

fn playing(text: &str) -> Screen {
    let layout = Layout::built_in("lecture", table()).unwrap();
    let (workspace, mistakes) = Workspace::of_lesson(
        Script::parse(text, "test", crate::syntax::Access::Nowhere, &layout).unwrap(),
        layout,
        Default::default(),
    );
    assert_eq!(mistakes, [], "{text}");
    Screen::new(
        app_of(workspace, |workspace| workspace.start_lesson(Progress::default())),
        TempDir::new().unwrap(),
    )
}

/// The terms, foci and settings.
fn summary(work: &Workbook) -> String {
    let panes =
        work.panes.iter().map(|pane| format!("{:?} {} {:?}", pane.zipper, pane.strategy, pane.system));
    let definitions = work.definitions.list.iter().map(|own| format!("{}: {}", own.name, show(&own.body)));
    format!(
        "{:?} {:?} {:#?}",
        work.active,
        work.definitions.cursor.position(),
        panes.chain(definitions).collect::<Vec<_>>()
    )
}

impl Screen {
    fn is_solved(&self) -> bool {
        self.app.workspace.tools.get::<Lessons>().lesson.as_ref().unwrap().is_solved
    }

    /// Ends the recording, and plays it to its end.
    fn plays_back(&mut self) -> String {
        self.app.execute(Lessons::RECORD.into());
        let text = std::fs::read_to_string(self.path("made.demo")).unwrap();
        let mut played = playing(&text);
        let last = played.app.workspace.tools.get::<Lessons>().lesson.as_ref().unwrap().slides.len();
        played.command(&format!("slide {last}"));
        assert_eq!(
            summary(&played.app.workspace.editor.workbook),
            summary(&self.app.workspace.editor.workbook),
            "{text}"
        );
        text
    }

    fn record(&mut self) -> &mut Self {
        let path = self.path("made.demo");
        self.press("Q").enter(&path).shows("Recording.")
    }
}

#[test]
fn a_lecture_looks_as_it_should() {
    insta::assert_snapshot!(
        "lecture",
        playing(DEMOS[0].1).press("Space Space Space Space Space Space Space").text()
    );
}

#[test]
fn a_clicker_goes_on_and_back_exactly() {
    for (_, text) in DEMOS.iter().filter(|(name, _)| !name.ends_with("-sheet")) {
        let mut screen = playing(text);
        let count = screen.app.workspace.tools.get::<Lessons>().lesson.as_ref().unwrap().slides.len();
        let mut seen = Vec::new();
        for key in ["Space", "Right", "PageDown"].into_iter().cycle().take(count - 1) {
            screen.app.player.cut_short();
            seen.push(screen.redraw().cells.clone());
            screen.press(key);
        }
        screen.shows(&format!("{count} of {count}"));
        for (key, cells) in ["Backspace", "Left", "PageUp"].into_iter().cycle().zip(seen.into_iter().rev()) {
            assert_eq!(screen.press(key).cells, cells);
        }
    }
}

#[test]
fn the_lecturer_takes_the_keys_and_returns_to_the_script() {
    let mut screen = playing("term (\\x. x) ((\\y. y) a)\n\n> Second\n:beta\n\n> Third\n:beta");
    let second = screen.press("Space").shows("b Beta").text();
    screen.press("j Right").shows("Your keys").press("c").enter("b c").holds("(λy. y) (b c)");
    assert_eq!(screen.press("Esc").text(), second);
    screen.press("Right").shows("Third").holds("a");
    assert!(screen.press("d q").has_quit());
}

#[test]
fn each_exercise_accepts_right_answers_and_no_wrong_one() {
    // Keys between spaces, and then text for the field: a wrong answer, and a right one that is not the script's.
    let answers = [
        (("j", ""), ("j l j k", "")),
        (("j j j", ""), ("/", "g x")),
        (("j j l", ""), ("N", "")),
        (("b", ""), ("j l s", "")),
        (("s", ""), ("s s s s", "")),
        (("=", ""), ("c", "(f a) a")),
        (("b", ""), ("j j R", "w")),
        (("c", r"\y. y y"), ("c", r"\w. w y")),
        (("e", ""), ("j j j l e g e", "")),
        (("x", ""), ("j l c", r"\a b. a")),
        (("=", ""), ("c", "false")),
        (("c", r"\f x. f (x x)"), ("c", r"\g y. g (g y)")),
        ((". c", "p q false"), (". c", "q q p")),
        (("o", r"succ: \n f x. n f x"), ("o", r"succ: \n f x. n f (f x)")),
        (("o", "my-zero: 0\nmy-succ: \\n f x. f (n f x)"), ("o", "my-zero: \\x. x\nmy-succ: \\n x. n x x")),
    ];
    let mut screen = playing(TUTOR);
    assert!(screen.app.workspace.start_lesson(Progress::in_folder(screen.folder.path())).is_ok());
    screen
        .press("Space Space")
        .press("Space")
        .shows("Not solved yet.")
        .press("*")
        .shows("Hint:")
        .press("*")
        .shows("↓, then →");
    assert_eq!(
        screen.app.workspace.tools.get::<Lessons>().lesson.as_ref().unwrap().score(),
        (0, answers.len())
    );
    for (wrong, right) in answers {
        for ((keys, text), is_right) in [(wrong, false), (right, true)] {
            screen.command("resume").press(keys);
            if !text.is_empty() {
                screen.give(Input::Paste(text.to_owned())).press("Enter");
            }
            assert_eq!(screen.is_solved(), is_right, "{keys} {text} in\n{}", screen.text());
        }
        screen.shows("✓ Right.").press("Space");
    }
    screen.shows("That is all.").shows("15/15 solved");
    screen
        .press("Backspace")
        .shows("✓ Right.")
        .shows("my-succ: λn x. n x x")
        .press("q")
        .shows("y save · n discard · Esc");

    let mut later = playing(TUTOR);
    assert!(later.app.workspace.start_lesson(Progress::in_folder(screen.folder.path())).is_ok());
    later.redraw().shows("That is all.");
}

#[test]
fn a_wrong_behaviour_is_shown_by_a_counterexample() {
    let mut screen = playing("exercise Double\nterm \\n. ?\ngoal law it n = church-add n n for n in 0..5");
    screen.press(". c").enter(r"\f. n (n f)").shows("Not yet. It fails at n = ");
}

#[test]
fn a_term_that_has_gone_astray_is_told_so() {
    playing("exercise A\nterm (\\x y. y x) y\ngoal \\z. z y")
        .press("c")
        .enter(r"\y. y y")
        .shows("Not yet. The term is λy. y y, which");
}

#[test]
fn a_recording_reads_like_a_script() {
    let mut screen = open("(let (i: \\x. x))\ni (i a)");
    screen.record().press("\"").enter("Expand the argument.").press("j l x e b");
    let text = screen.plays_back();
    assert!(text.contains("\n> Expand the argument.\n:child\n\n:next\n\n:expand\n\n:beta\n"), "{text}");
    assert!(text.ends_with("expect exactly i a\n") && !text.contains(":eta"), "{text}");
    let path = screen.path("made.demo");
    screen.press("Q").enter(&path).shows("exists");
}

#[test]
fn recordings_of_other_languages_play_back() {
    for (name, text, keys) in [
        ("a.alce", "put + get 1", "I 4 Enter w w"),
        ("a.delta", "(\\x. x * x) (1 + 2)", "V w w W"),
        ("a.lci", "Two = 2; ? Two + 1", "x s j"),
        ("a.lc", "let i = \\x -> x\nconf a :\n  i i", "x b u"),
    ] {
        open_as(name, usual(), text).record().press(keys).plays_back();
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 500, ..seeded(60) })]

    #[test]
    fn whatever_is_recorded_plays_back_to_the_same_state(
        before in prop::collection::vec(any_event(), 0..40),
        during in prop::collection::vec(any_event(), 0..80),
    ) {
        let mut screen = open(FILE);
        screen.limit().take(before).resize(80, 24).press("Esc Esc");
        let path = screen.path("made.demo");
        screen.app.execute(Command::Run(Lessons::RECORD, Some(path)));
        screen.take(during).press("Esc Esc").plays_back();
    }
}
