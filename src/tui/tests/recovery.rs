//! Unsaved work: how it is kept, and how it comes back.

use std::fs;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::*;
use crate::lang;
use crate::testing::seeded;

impl Screen {
    /// Ends this instance as a hang-up does, and runs the same command again.
    pub(super) fn relaunch(&mut self) -> &mut Self {
        if !self.has_quit() {
            self.app.workspace.editor.leave_work().unwrap();
        }
        self.app = self.another_instance();
        self.redraw()
    }

    pub(super) fn another_instance(&self) -> App {
        launch(usual(), Some(Path::new(&self.path(self.name))), self.folder.path())
    }

    pub(super) fn states(&self, extension: &str) -> Vec<std::path::PathBuf> {
        let entries = fs::read_dir(self.path("state")).into_iter().flatten();
        entries
            .map(|entry| entry.unwrap().path())
            .filter(|path| path.extension().unwrap() == extension)
            .collect()
    }
}

#[test]
fn unsaved_terms_foci_histories_and_typing_come_back() {
    let mut screen = open(&format!("{NUMERALS}\nsucc zero"));
    screen.press("x u = o").enter("two: succ one").press("j j j c").write("half a ter");
    screen
        .relaunch()
        .shows("Recovered unsaved work. :discard")
        .shows("two: succ one")
        .enter("m")
        .holds("λf x. half a term x");
    screen.press("u [").holds("(λn f x. n f (f x)) (λf x. x)").press("0 u").lacks("two:");
    assert_eq!(screen.saved(), format!("{NUMERALS}\nsucc zero"));
    screen.command("discard").shows("for good?").press("y").holds("succ zero").relaunch().lacks("Recovered");
}

#[test]
fn recovered_work_does_not_silently_overwrite_a_newer_file() {
    let mut screen = open("a");
    fs::write(screen.press(")").path("work.lam"), "newer").unwrap();
    screen
        .relaunch()
        .shows("Edited both here and in work.lam: pane 1.")
        .press("Esc")
        .holds("a ?")
        .press("Ctrl-S")
        .shows("changed by someone else");
}

#[test]
fn two_instances_keep_their_own_work() {
    let mut screen = open("a");
    screen.press(")").app.workspace.editor.keep_now();
    let second = screen.another_instance();
    let mut first = std::mem::replace(&mut screen.app, second);
    screen.redraw().shows("Another lamenv").holds("a").press("n ( q n");
    first.workspace.editor.leave_work().unwrap();
    screen.app = screen.another_instance();
    screen.redraw().holds("a ?");
}

#[test]
fn damaged_state_is_set_aside_and_newer_state_is_left_alone() {
    for (content, message, extension) in
        [("{\"version\":1,", "damaged", "damaged"), ("{\"version\":99}", "newer lamenv", "json")]
    {
        let mut screen = open("a");
        screen.press(")").app.workspace.editor.leave_work().unwrap();
        fs::write(&screen.states("json")[0], content).unwrap();
        screen.app = screen.another_instance();
        screen.redraw().shows(message).holds("a").press("q");
        assert_eq!(fs::read_to_string(&screen.states(extension)[0]).unwrap(), content);
    }
}

#[test]
fn state_of_version_1_opens_whole() {
    let mut screen = open(include_str!("../../../tests/samples/state-1.lam"));
    screen.press(")").app.workspace.editor.leave_work().unwrap();
    fs::write(&screen.states("json")[0], include_str!("../../../tests/samples/state-1.json")).unwrap();
    screen.app = screen.another_instance();
    screen
        .redraw()
        .shows("Recovered unsaved work. :discard")
        .shows("two: succ one")
        .shows("call-by-name")
        .enter("m");
    screen
        .holds("λf x. half a term x")
        .press("u [")
        .holds("(λn f x. n f (f x)) (λf x. x)")
        .press("0 u")
        .lacks("two:");
    screen.command("reopen").holds("closed ?");
}

#[test]
fn state_of_version_1_keeps_numbers_effects_and_systems() {
    let recovered = |name, text, state: &str| {
        let mut screen = open_as(name, usual(), text);
        screen.press(")").app.workspace.editor.leave_work().unwrap();
        fs::write(&screen.states("json")[0], state).unwrap();
        screen.app = screen.another_instance();
        screen
    };
    let mut screen = recovered(
        "a.alce",
        "@ !x. put + x get beep 60\n",
        include_str!("../../../tests/samples/state-1-alce.json"),
    );
    screen
        .redraw()
        .shows("♪ C4 (60)")
        .shows("> 2.5")
        .shows("to read: 7")
        .press("u u u")
        .shows("!x.")
        .lacks("> 2.5");
    recovered("a.lam", "2\n", include_str!("../../../tests/samples/state-1-system.json"))
        .press("u x")
        .holds("λy y y x. x");
}

impl Screen {
    /// Starts another instance, and gives the one that was on screen, which lives on.
    fn run_again(&mut self) -> App {
        self.app.workspace.editor.keep_now();
        let new = self.another_instance();
        let old = std::mem::replace(&mut self.app, new);
        self.redraw();
        old
    }
}

#[test]
fn work_is_taken_over_with_one_key_and_the_old_instance_writes_nothing_more() {
    let mut screen = open("a");
    let mut old = screen.press(")").run_again();
    screen
        .shows("y take it over")
        .press("y")
        .holds("a ?")
        .press("v")
        .enter("new")
        .app
        .workspace
        .editor
        .keep_now();

    std::mem::swap(&mut screen.app, &mut old);
    assert_eq!(screen.press("v").enter("old").press("Ctrl-S").shows("has taken over this work").saved(), "a");
    screen.press("d").holds("a old").shows("taken over").app.workspace.editor.keep_now();
    let [state] = &screen.states("json")[..] else { panic!("there is not just one state") };
    assert!(!fs::read_to_string(state).unwrap().contains("\"old\""));

    screen.command("recover!").holds("a new").lacks("taken over").press("Ctrl-S");
    std::mem::swap(&mut screen.app, &mut old);
    assert!(screen.press("u q").has_quit());
    assert_eq!((screen.saved().as_str(), screen.states("lock").len()), ("a new", 1));
}

#[test]
fn of_several_states_the_unsaved_one_opens_and_the_others_are_told() {
    let mut screen = open("a");
    let mut first = screen.press("c").enter("first").run_again();
    let mut second = screen.press("n c").enter("second").run_again();
    screen.press("n c").enter("third").press("u");
    first.workspace.editor.leave_work().unwrap();
    second.workspace.editor.leave_work().unwrap();
    screen.relaunch().shows("Recovered unsaved work").shows("1 other version").lacks("Everything was saved");
    let shown = |screen: &mut Screen| show(&screen.app.workspace.editor.workbook.zipper().unwrap().root());
    let mut both = [shown(&mut screen), shown(screen.command("recover"))];
    both.sort();
    assert_eq!(both, ["first", "second"]);
    screen.press("q n").run_again();
    screen.shows("Recovered").lacks("other version");
    screen.command("recover").shows("No other unsaved work");
}

#[test]
fn text_on_the_command_line_comes_back() {
    open("a").press(":").write("replace half a ter").relaunch().enter("m").holds("half a term");
}

#[test]
fn work_comes_back_although_the_file_no_longer_opens() {
    for (broken, fault) in [("a\n(b", "work.lam:2:1"), ("\0\0\0", "binary file")] {
        let mut screen = open("a");
        fs::write(screen.press(")").path("work.lam"), broken).unwrap();
        screen.resize(200, 24).relaunch().shows("Recovered unsaved work").shows(fault).holds("a ?");
        assert_eq!(screen.press("Ctrl-S").shows("changed by someone else").press("Esc").saved(), broken);
    }
}

#[test]
fn a_mark_lasts_for_as_long_as_work_cannot_be_kept() {
    let keep = |screen: &mut Screen| {
        screen.app.workspace.editor.keep_now();
        screen.redraw();
    };
    let mut screen = open("a");
    fs::write(screen.path("state"), "in the way").unwrap();
    keep(screen.press(")"));
    screen.shows("can't be kept").press("k").lacks("can't be kept").shows("not kept");
    screen.press("b").shows("not kept").press("c").shows("not kept").press("Esc");
    fs::remove_file(screen.path("state")).unwrap();
    keep(&mut screen);
    screen.lacks("not kept");
}

/// In each language: names, numbers and comments, into which odd text is put.
const TEXTS: [(&str, &str); 5] = [
    ("a.lam", "(let (ab: \\x'. x' 12)) -- c\nab é-f ?"),
    ("a.delta", "(let (ab: \\x. x + 12)) -- c\nif true then ab -3 else cd"),
    ("a.lci", "'ab' = \\x.x; DefOp '<>' 30 xfy; # c\n? 'ab' <> [12, 'cd'] 'ef';"),
    ("a.alce", "let ab 1.5 @ !x. + x ab 1e308 # c"),
    ("a.lc", "let ab = \\x -> x -- c\neval cd : ab y =d> (\\x -> x) y {- c -}"),
];

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn whatever_a_reader_accepts_can_be_stored(
        place in any::<Index>(),
        odd in select(vec![
            "\t", "\r", "\u{1b}[2J", "\u{7f}", "\u{85}", "\u{a0}", "\u{200b}", "\u{202e}", "\u{feff}", "\u{301}", "\u{10ffff}",
            "\"", "\\", "'", "#", "-", "9", "e9", "漢", " ",
        ]),
    ) {
        for (name, text) in TEXTS {
            let at = text.floor_char_boundary(place.index(text.len()));
            let text = [&text[..at], odd, &text[at..]].concat();
            if lang::of_path(Path::new(name)).read(&text, &Default::default()).is_ok() {
                let content = |screen: &Screen| {
                    let work = &screen.app.workspace.editor.workbook;
                    (work.definitions.list.to_vec(), work.panes.iter().map(|pane| pane.zipper.root()).collect::<Vec<_>>())
                };
                let mut screen = open_as(name, usual(), &text);
                let before = content(screen.press(")"));
                prop_assert_eq!(before, content(screen.relaunch()), "{:?}", text);
            }
        }
    }
}

#[test]
fn a_name_with_a_tab_comes_back() {
    let mut screen = open_as("a.lci", usual(), "'a\tb' = \\x.x; ? 'a\tb'");
    screen.press(")").relaunch().shows("Recovered").shows("'a b' ?");
}
