use insta::assert_snapshot;
use ratatui::style::{Color, Modifier};

use super::*;
use crate::tui::output::{Frame, difference};

#[test]
fn the_screens_look_as_they_should() {
    assert_snapshot!("starter", starter().text());
    assert_snapshot!("help", starter().press("?").text());
    assert_snapshot!("derivation", starter().press("x s s H").text());
    assert_snapshot!("large", starter().resize(200, 60).press("3 x s s s H :").write("sa").text());
    assert_snapshot!("tiny", starter().resize(30, 8).press("x").text());
    assert_snapshot!(
        "paper",
        open_with(Layout::built_in("paper", table()).unwrap(), &format!("{NUMERALS}\none")).press("x").text()
    );
}

#[test]
fn the_help_has_every_command_and_no_page_outgrows_the_screen() {
    let pages_of = |screen: &mut Screen| -> String {
        ["?"]
            .into_iter()
            .chain(["Right"; 9])
            .map(|key| screen.press(key).lacks("▼").lacks("… ┃").text())
            .collect()
    };
    let pages = pages_of(&mut starter()) + &pages_of(starter().press("X").enter("sigma.term"));
    for entry in table().verbs().iter().map(|verb| verb.0) {
        assert!(
            pages.contains(&format!(":{} ", entry.names[0])) && pages.contains(entry.summary),
            "{}",
            entry.names[0]
        );
    }
}

#[test]
fn the_readme_shows_the_real_screen() {
    let readme = include_str!("../../../README.md");
    let mut screen = starter();
    (0..4).fold(screen.resize(80, 22).press("3"), |screen, _| screen.click("w Step"));
    let screen = screen.text();
    assert!(readme.contains(&screen), "the README should show\n{screen}");
}

#[test]
fn the_focus_is_lit_exactly() {
    open(r"\x y. f a b").focuses("λx y. f a b").press("j").focuses("y. f a b").press("j j").focuses("f a");
    open("f (g a)").press("j l").focuses("g a");
    open("漢字 e\u{301}\u{323} 語").press("j j").focuses("漢字").press("k l").focuses("語");
}

#[test]
fn bound_free_and_defined_names_differ_and_partners_light_up() {
    let mut screen = open("(let (d: λi. i))\n?\nλx. d x y (λx. x) x");
    screen.marks(Ink::Free, "y");
    assert_eq!(screen.runs(Ink::Defined, 17..18), "d");
    screen.press("2 j j l").marks(Ink::Partner, "x|x").press("h j j j").marks(Ink::Partner, "d");
}

#[test]
fn what_a_step_changed_is_marked_until_the_next_key() {
    open(r"f ((\x. x x) a) b")
        .press("s")
        .marks(Ink::FocusChanged, "a a")
        .press("g")
        .marks(Ink::FocusChanged, "");
}

#[test]
fn without_utf8_every_screen_is_ascii() {
    let mut screen = open("(let (é: λx. 漢))\n(λx. x) é");
    screen.app.settings.is_ascii = true;
    for keys in ["g", "b", "b", "H", "?", "Esc m", "m", "m", "m", "m", "m", "m", "m", "U", "Esc :"] {
        assert!(screen.press(keys).text().is_ascii(), "{}", screen.text());
    }
}

#[test]
fn the_bytes_of_each_frame_give_that_frame() {
    let mut screen = open("(let (漢字: λx. x))\n漢字 (漢字 語)\nf a");
    let (mut terminal, mut shown) = (vt100::Parser::default(), None::<Frame>);
    for key in "x s j ? Esc : s Esc H u u Z c Esc".split(' ') {
        let frame = screen.press(key).app.draw(Rect::new(0, 0, 80, 24));
        terminal.process(difference(shown.as_ref(), &frame).as_bytes());
        let rows: String =
            terminal.screen().rows(0, 80).map(|row| row.trim_end().to_owned() + "\n").collect();
        assert_eq!(rows, screen.text(), "after {key}");
        for place in frame.cells.area.positions().filter(|&place| frame.cells[place].symbol() != " ") {
            let (ours, theirs) = (&frame.cells[place], terminal.screen().cell(place.y, place.x).unwrap());
            let colours = [ours.fg, ours.bg].map(|colour| {
                if let Color::Indexed(index) = colour {
                    vt100::Color::Idx(index)
                } else {
                    vt100::Color::Default
                }
            });
            assert_eq!(
                (colours, ours.modifier.contains(Modifier::BOLD)),
                ([theirs.fgcolor(), theirs.bgcolor()], theirs.bold())
            );
        }
        assert_eq!(difference(Some(&frame), &frame), "");
        shown = Some(frame);
    }
}

#[test]
fn a_long_name_leaves_room_for_its_body_and_a_short_derivation_is_shown_whole() {
    open(r"(let (a-name-that-is-far-too-long-for-the-pane: \x. x))").shows("…: λx. x");
    starter().press("3 x s H").lacks("…");
}

#[test]
fn readings_hide_no_label_and_the_unsaved_mark_always_shows() {
    let mut screen = open(r"(let (false: \x y. y)) a; b; c; d");
    screen.press("c").enter("false").shows("0 in church").shows("1 more pane").shows("●");
}
