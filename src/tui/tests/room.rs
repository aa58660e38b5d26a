//! The readable step, and the room that panes take.

use super::*;

#[test]
fn the_step_button_gives_a_derivation_for_the_board_and_refusals_lead_to_it() {
    let mut screen = starter();
    screen
        .shows("w Step")
        .shows("Try it: w takes a step")
        .shows("lamenv tutor")
        .press("3 s")
        .shows("w unfolds one at a time");
    screen.resize(120, 50).click("w Step");
    (0..12).for_each(|_| _ = screen.click("w Step"));
    screen
        .holds("λf x. f (f (f (f (f (f x)))))")
        .shows("0 times two three")
        .shows("3 β λf. two (three f)")
        .shows("6 in church");
}

#[test]
fn the_active_pane_takes_what_the_others_leave_and_no_pane_moves_with_a_step() {
    let mut screen = open("(import church)\nchurch-pred 2");
    let places = |screen: &Screen| ["┏ 1", "╭ 2", "╭ 3", "╭ Derivation"].map(|title| screen.find(title).y);
    let before = places(&screen);
    assert_eq!(before[..3], [0, 16, 19]);
    for _ in 0..8 {
        assert_eq!(places(screen.click("w Step")), before);
    }
    screen.press("c").enter(&"λf x. f (f (g x y) z) ".repeat(12)).lacks("Derivation").lacks("▼");
}

#[test]
fn the_changes_to_the_definitions_take_a_row_each() {
    let mut screen = starter();
    screen.press("0 H").shows("succ (succ zero)");
    assert_eq!(screen.find("Changes to the definitions").y, 19);
}
