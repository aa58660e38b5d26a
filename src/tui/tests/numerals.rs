use super::*;

#[test]
fn a_newcomers_system_is_read_back_charted_and_tested() {
    let mut screen = open("");
    screen.press("o").enter(r"t-zero: \x. x").lacks("numeral system");
    screen
        .press("o")
        .enter(r"t-succ: \n x. n x x")
        .shows("Now t is a numeral system: U charts and tests it.");
    screen.press("Enter").enter("t-succ (t-succ t-zero)").lacks("2 in t").press("=").shows("2 in t");
    screen
        .press("U")
        .shows("2 = λx. x x x")
        .shows("✓ numerals are distinct n ≤ 20")
        .shows("t-pred is missing");
    screen.shows("size of n 2 4 6 8").shows("█").lacks("church").press("Esc").lacks("distinct");
}

#[test]
fn one_key_opens_a_broken_laws_counterexample() {
    let mut screen = open(r"(let (t-zero: \x. x) (t-succ: \n x. n x x) (t-pred: \n. t-zero))");
    screen.press("U").shows("✗ pred (succ n) = n fails at n = 1 · 1 opens it");
    screen.press("1").holds("t-pred (t-succ (t-succ t-zero))").shows("t-pred 2 gives λx. x, 0 in t");
}

#[test]
fn with_no_system_of_its_own_a_file_shows_the_built_in_ones() {
    open("a")
        .press("U")
        .shows("church scott parigot barendregt w (Wadsworth's) binary")
        .press("Left")
        .shows("0 = λz e o. z");
}

#[test]
fn a_law_of_ones_own_is_tested() {
    let mut screen = starter();
    screen
        .press("L")
        .enter("w-pred (w-succ n) = n for n in 0..50")
        .shows("It holds so far, by β: 51 cases in w.");
    screen.press("L").enter("scott-pred n = n for n in 0..9").shows("It fails at n = 1").shows("O opens it.");
    screen.press("O =").shows("0 in scott");
    screen.press("L").enter("not true = true").shows("gives λx y. y, false; true gives λx y. x.");
    screen.press("L").enter("plsu 1 1 = 2").shows("Did you mean plus?");
}

#[test]
fn a_literal_is_in_the_panes_system() {
    let mut screen = open("2\n2");
    screen.shows("Literal in church · x expands it 2 in church").press("x").holds("λf x. f (f x)");
    screen.press("2 @").enter("wadsworth").shows("in w ┓").press("~").enter("1").shows("are not equal");
    screen.press("x").holds("λy y y x. x").shows("2 in w");
    screen.press("@").enter("scot").shows("Did you mean scott?");
}

#[test]
fn the_library_is_imported_by_name_and_directives_are_saved() {
    let mut screen = open("(import pairs)\n(numerals scott)\nfirst (pair 1 a)\n");
    screen.command("import scott").shows("Imported 9 definitions from scott.");
    screen.press("=").holds("λz s. s (λz s. z)").press("Ctrl-S");
    assert!(
        screen.saved().starts_with("(import pairs)\n(numerals scott)\n(let (true: "),
        "{}",
        screen.saved()
    );
    screen.press("c").enter(r"\p. p (\a b. a)").press("f").holds("first");
}
