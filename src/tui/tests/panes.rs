use super::*;

#[test]
fn each_pane_has_its_own_focus_and_history() {
    open("f a\ng b")
        .press("j d Tab j l d Shift-Tab u")
        .holds("f a")
        .press("Tab")
        .holds("g ?")
        .press("u Ctrl-R")
        .holds("g ?");
}

#[test]
fn terms_beyond_the_third_stay_reachable() {
    open("t1\nt2\nt3\nt4\nt5")
        .shows("2 more panes")
        .lacks("t5")
        .press("5")
        .focuses("t5")
        .press("Tab Tab")
        .focuses("t1");
}

#[test]
fn a_new_step_after_undo_keeps_the_other_branch() {
    let mut screen = open(r"(\x. a) ((\y. y) b)");
    screen.press("n b g b u u g b H").holds("a").shows("1 β 2/2 a");
    screen.press("[").shows("1 β 1/2 (λx. a) b").shows("▸ 2 β a").press("#").enter("1").holds("(λx. a) b");
    screen.click(" 0 ").holds("(λx. a) ((λy. y) b)").press("]").holds("a");
}

#[test]
fn the_derivation_marks_each_steps_redex() {
    open(r"f ((\x. x) a) (\y. g y)").press("s n e g H").marks(Ink::Redex, "(λx. x) a|λy. g y");
}

#[test]
fn panes_are_added_closed_and_zoomed() {
    let mut screen = open("first\nsecond");
    screen
        .press("+ c")
        .enter("new")
        .press("Z")
        .lacks("first")
        .lacks("Definitions")
        .press("Z - -")
        .lacks("second");
    screen.command("reopen").focuses("second").press("Ctrl-S");
    assert_eq!(screen.saved().lines().collect::<Vec<_>>(), ["first", "second"]);
}

#[test]
fn the_focus_is_sent_to_another_pane_and_compared() {
    let mut screen = open(r"\x. (\y. y) f x");
    screen
        .press("> Enter ~ Enter")
        .shows("Panes 2 and 1 are equal by α.")
        .press("r ~ Enter")
        .shows("equal by β, but not by α");
    screen
        .press("e ~")
        .enter("1")
        .shows("equal by βη")
        .press("c")
        .enter("g")
        .press("~ Enter")
        .shows("are not equal");
}

#[test]
fn a_click_sets_the_focus_or_presses_a_button() {
    open("a\nf (λx. g x) b").click("λx").focuses("λx. g x").click("e Eta").holds("f g b");
}

#[test]
fn the_wheel_scrolls_a_huge_term_to_its_end_and_the_focus_brings_it_back() {
    let names: Vec<String> = (0..3_000).map(|number| format!("a{number}")).collect();
    let mut screen = open(&names.join(" "));
    let place = screen.find("a0");
    for lines in [3, -3] {
        let mut seen = std::collections::HashSet::new();
        for _ in 0..200 {
            seen.extend(screen.text().split([' ', '…']).map(str::to_owned));
            screen.give(Input::Wheel(place, lines));
        }
        assert_eq!(names.iter().find(|name| !seen.contains(*name)), None);
    }
    screen.press("j l").focuses("a2999").press("g").shows("a0 a1");
}

#[test]
fn the_definitions_scroll_with_their_focus() {
    let members: String = (0..500).map(|number| format!("(d{number}: a)")).collect();
    open(&format!("(let {members})\nd400"))
        .lacks("d400:")
        .press("t")
        .focuses("d400: a")
        .press("PageDown")
        .lacks("d399:");
}
