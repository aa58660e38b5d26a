//! The file is also open in another editor.

use std::fs;

use proptest::prelude::*;
use proptest::sample::{Index, select};

use super::random::any_event;
use super::*;
use crate::testing::seeded;

const FILE: &str = "id = \\x. x\nk = \\x y. x\n\nid a\nk b c\n";

impl Screen {
    pub fn outside_writes(&mut self, name: &str, text: &str) -> &mut Self {
        fs::write(self.path(name), text).unwrap();
        self.app.workspace.editor.watcher.raise();
        self.redraw()
    }

    fn outside_saves(&mut self, text: &str) -> &mut Self {
        self.outside_writes(self.name, text)
    }
}

#[test]
fn unsaved_steps_are_not_displaced_by_a_change_to_their_question() {
    let mut screen = open(FILE);
    screen.press("x s").outside_saves(&FILE.replace("id a", "id b")).shows("Edited both here");
    screen.press("m Ctrl-S");
    assert!(
        screen.saved().contains("id a\n  =d>") && screen.saved().contains("id b\n"),
        "{}",
        screen.saved()
    );
    open(FILE).press("x s").outside_saves(&FILE.replace("id a\n", "")).holds("a").shows("●");
}

#[test]
fn new_definitions_and_terms_come_in_and_the_rest_keeps_its_focus_and_history() {
    let mut screen = open(FILE);
    let new = "%% note\nid = \\x. x x\nk = \\x y. x\n\nfirst\nid a\nk b c\n";
    screen.press("x s 2 x j l").outside_saves(new).shows("work.lam has changed: \"id\" and 1 term.");
    screen.focuses("c").shows("┏ 3").press("2").holds("a a").press("1").holds("first").press("Ctrl-S");
    let steps = ("id a\n  =d> (\\x. x x) a\n  =b> a a\n", "k b c\n  =d> (\\x y. x) b c\n");
    assert_eq!(screen.saved(), new.replace("id a\n", steps.0).replace("k b c\n", steps.1));
}

#[test]
fn a_change_outside_is_no_unsaved_work_and_is_one_undo() {
    let mut screen = open(FILE);
    screen.outside_saves("id = q\n\nid b\n").lacks("●").lacks("k b").holds("id b");
    assert_eq!(
        screen.press("u").shows("●").shows("k b c").holds("id a").press("Ctrl-S").elsewhere().text(),
        open(FILE).text()
    );
}

#[test]
fn edits_to_different_items_are_both_kept() {
    let mut screen = open(FILE);
    screen.redefine("id", "mine").press("c").enter("id z").press("o").enter("new: n -- typed");
    screen.outside_saves(&FILE.replace("y. x", "y. y").replace("b c", "d")).lacks("both").press("Ctrl-S");
    assert_eq!(screen.saved(), "id = mine\nk = \\x y. y\nnew = n  -- typed\n\nid z\nk d\n");
}

#[test]
fn an_item_that_was_edited_in_both_places_is_asked_about_and_neither_is_lost() {
    let conflict = || {
        let mut screen = open(FILE);
        screen.redefine("id", "mine").press("c").enter("own");
        screen.outside_saves(&FILE.replace("\\x. x", "theirs").replace("id a", "other"));
        screen.shows("Edited both here and in work.lam: \"id\" and pane 1.");
        screen
    };
    conflict()
        .press("t")
        .shows("id: theirs")
        .holds("other")
        .lacks("●")
        .press("u")
        .shows("id: mine")
        .holds("own");
    conflict().press("m").shows("id: mine").holds("own").shows("other").press("u").shows("id: theirs");
    let mut screen = conflict();
    screen.press("Esc j").shows("conflict").press("Ctrl-S").shows("changed by someone else").press("Esc");
    screen.command("merge").press("t").shows("id: theirs").lacks("conflict");
}

#[test]
fn a_broken_or_missing_file_leaves_the_panes_alone() {
    let mut screen = open(FILE);
    screen
        .press("x")
        .outside_saves("id = (\\x.")
        .shows("work.lam:1:")
        .press("s")
        .shows("file broken")
        .holds("a");
    screen.outside_saves(&FILE.replace("b c", "d")).lacks("file broken").shows("k d").holds("a");
    fs::remove_file(screen.path("work.lam")).unwrap();
    screen.outside_writes("other", "").shows("work.lam is gone").holds("a").press("Ctrl-S").shows("Saved");
}

#[test]
fn a_field_is_not_disturbed() {
    let mut screen = open(FILE);
    screen.press("2 c").write("mine").outside_saves(&format!("first\n{FILE}")).lacks("first").press("Enter");
    screen.shows("first").holds("mine");
}

#[test]
fn reload_takes_the_whole_file_as_one_step() {
    for command in ["reload", "e!"] {
        let mut screen = open(FILE);
        screen.press("x o").enter("new: n").press("3 c").enter("extra").press("1").command(command);
        screen.holds("id a").lacks("new:").lacks("extra").lacks("●");
        screen.press("u").holds("(λx. x) a").shows("new: n").shows("extra");
    }
}

#[test]
fn a_file_that_changed_while_it_was_closed_keeps_its_histories() {
    let mut screen = open_as("a.lci", usual(), "Id = \\x.x;\nId a;\n");
    screen.press("= q");
    fs::write(screen.path("a.lci"), "Id = \\x.x x;\nId a;\n").unwrap();
    screen.relaunch().holds("a a").shows("a.lci has changed");
}

#[test]
fn a_proof_is_followed_by_its_name() {
    let proofs = ["conf a : (\\x -> x) y =b> y\n", "conf b : (\\x -> x) z\n"];
    let mut screen = open_as("a.lc", usual(), &proofs.concat());
    screen
        .press("2 s")
        .outside_saves(&format!("{}conf c : q\n", proofs[1]))
        .shows("1 b ✓")
        .holds("z")
        .lacks(" a ✓");
    assert_eq!(screen.press("Ctrl-S").saved(), "conf b : (\\x -> x) z\n  =b> z\nconf c : q\n");
}

#[test]
fn an_imported_file_is_followed() {
    let mut screen = open("f a\n");
    screen.outside_saves("(import \"base.lam\")\nf a\n").shows("Can't import base.lam").shows("file broken");
    screen.outside_writes("base.lam", "f = \\x. x\nletrec r = r\n").lacks("broken").press("x s").holds("a");
    screen.press("o").enter("r: x").shows("letrec name of an imported file").press("Esc");
    screen.outside_writes("base.lam", "f = \\x. x x\n").shows("base.lam has changed.").holds("a a");
    screen.outside_writes("base.lam", "f = (").shows("base.lam:1:").holds("a a");
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 150, ..seeded(150) })]

    #[test]
    fn whatever_is_done_in_both_places_a_reload_gives_the_file_and_a_merge_saves(
        rounds in prop::collection::vec((
            prop::collection::vec(any_event(), 0..25),
            prop::collection::vec(any::<Index>(), 0..7),
            select(vec!["m", "t"]),
        ), 1..4),
        is_proof: bool,
    ) {
        let (name, items): (_, &[&str]) = match is_proof {
            false => ("a.lam", &["i = \\x. x", "i = \\x. x x", "k = i i", "(letrec (r: r i) (s: r))", "i a", "k\n  =d> i i", "?", "(in w) 2 -- c"]),
            true => ("a.lc", &["let i = \\x -> x", "let k = \\x -> x x", "conf a : i y =d> y", "conf a : k", "eval b : i z", "conf c : ?"]),
        };
        let mut screen = open_as(name, usual(), &[items[0], items[2], items[4]].join("\n"));
        for (events, mut picks, answer) in rounds {
            screen.limit().take(events).press("Esc Esc").resize(80, 24);
            picks.sort_by_key(|pick| pick.index(items.len()) > 1 && is_proof);
            let mut seen = Vec::new();
            picks.retain(|pick| !seen.contains(pick.get(items)) && { seen.push(*pick.get(items)); true });
            screen.outside_saves(&seen.join("\n"));
            if screen.text().contains("Edited both") {
                screen.press(answer);
            }
            prop_assert_eq!(crate::tui::exercise::fault_in_saving(&screen.app.workspace.editor), None);
            screen.relaunch().lacks("damaged");
        }
        screen.command("reload");
        let questions = |screen: &Screen| {
            let workbook = &screen.app.workspace.editor.workbook;
            (workbook.filled_panes().map(|pane| pane.question()).collect::<Vec<_>>(), workbook.definitions.list.to_vec())
        };
        prop_assert_eq!(questions(&screen), questions(&screen.elsewhere()), "{}", screen.saved());
    }
}

#[test]
fn steps_that_were_added_in_both_places_are_asked_about() {
    let mut screen = open("id = \\x. x\n\nid b\n");
    screen.press("x s").outside_saves("id = \\x. x\n\nid b\n  =~> b\n").shows("Edited both here and in");
    screen.press("m Ctrl-S");
    assert!(screen.saved().contains("=b> b") && screen.saved().contains("=~> b"), "{}", screen.saved());
}

#[test]
fn discarding_after_a_change_outside_keeps_the_saved_histories() {
    let mut screen = open("id = \\x. x\n\nid (id b)\n");
    screen.press("x s u j l b Ctrl-S");
    let text = screen.saved().replace("\\x. x\n", "\\y. y\n");
    screen.outside_saves(&text).press("g s q n");
    screen.app = launch(usual(), Some(screen.path("work.lam").as_ref()), screen.folder.path());
    screen.press("H").shows("2/2").lacks("✗");
}
