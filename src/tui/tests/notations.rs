//! Text in other people's notations, typed and opened.

use super::{open, open_as, usual};

#[test]
fn one_key_reads_typed_text_again_as_letters() {
    let mut screen = open("TWICE = λf x. f (f x)\n");
    screen
        .press("c")
        .enter("TWICE(λu.uu)a")
        .shows("\"uu\" is one name, and is free here. _ reads it as letters.");
    screen.press("_").holds("TWICE (λu. u u) a").shows("now read as letters");
    screen.press("o").enter("K = λxy.x").shows("K: λx y. x");
    screen.command("read names").press("1 c").enter("λacc. acc").holds("λacc. acc");
    // An edit leaves the names whole that the focus had.
    screen.command("read letters").press("Enter").enter(" pq").holds("λacc. acc p q");
}

#[test]
fn the_same_key_reads_a_file_again_and_the_save_says_so() {
    let mut screen = open("# Church\nTWO := λfx.f(fx)\nTWO gy\n");
    screen.shows("Line 2: \"fx\" is one name, so \"f\" is free here. _ reads it as letters.");
    screen.press("_").shows("TWO: λf x. f (f x)").holds("TWO g y").press("Ctrl-S");
    assert_eq!(screen.saved(), "(read letters)\n# Church\nTWO := λfx.f(fx)\nTWO gy\n");
    screen.press("u").shows("TWO: λfx. f fx").press("Ctrl-S").shows("Saved");
    open(&screen.saved()).shows("TWO: λfx. f fx").shows("TWO gy");
}

#[test]
fn a_long_name_is_saved_whole_in_a_file_of_letters() {
    let mut screen = open("(read letters)\n%% mine\nλxy.x\n");
    screen.command("read names").press("c").enter("λacc. acc").press("Ctrl-S");
    assert!(screen.saved().contains("%% mine"));
    open(&screen.saved()).holds("λacc. acc");
}

#[test]
fn indices_and_bits_are_typed_once_they_are_chosen() {
    let mut screen = open("");
    screen.press("c").enter("λ λ 1 0").shows(":read de-bruijn reads").press("Esc");
    screen.command("read de-bruijn").press("c").enter("λ λ 1 0").holds("λx y. x y");
    screen.command("read names").press("c").enter("0010").command("read blc").holds("λx. x");
}

#[test]
fn a_file_of_bits_opens_and_is_never_overwritten_with_text() {
    let mut screen = open_as("id.blc8", usual(), " ");
    screen.holds("λx. x").press(")").press("Ctrl-S").shows("holds only bits");
    assert_eq!(screen.saved(), " ");
    let copy = screen.path("id.lam");
    screen.command(&format!("save-as {copy}"));
    open(&std::fs::read_to_string(copy).unwrap()).holds("(λx. x) ?");
}

#[test]
fn a_typo_in_a_definition_and_a_literal_of_another_system_are_pointed_out() {
    let mut screen =
        open("true = λx y. x\nq-zero = true\nq-succ = λn s. s n\nq-add = λa b. a\nempty? = λl. l\n");
    screen.press("o").enter("fst: λp. p ture").shows("\"ture\" is not defined. Did you mean true?");
    screen
        .press("1 c")
        .enter("q-add 1 2")
        .shows("2 is a numeral of church here, but q-add is of q. @ chooses q");
    screen.press("c").enter("empty? p").press("x r").holds("p");
}
