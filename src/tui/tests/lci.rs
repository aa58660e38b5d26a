use super::*;

fn program(text: &str) -> Screen {
    open_as("work.lci", usual(), text)
}

#[test]
fn operators_numbers_and_lists_are_shown_as_written_and_take_the_focus() {
    let mut screen = program("Twice = \\f.\\x.f (f x);\n? Map (Twice Succ) [2*3+1, 4] ++ 1..2");
    screen.shows(r"Twice = \f.\x.f (f x)").focuses("Map (Twice Succ) [2*3+1, 4] ++ 1..2");
    screen.press("j l j l").focuses("1..2").press("h j l").focuses("[2*3+1, 4]");
    screen
        .press("j j l")
        .focuses("2*3+1")
        .press("j")
        .focuses("2*3+")
        .press("j")
        .focuses("+")
        .press("l")
        .focuses("2*3");
    screen.press("= Z").shows(r"[(\f.\x.f (f (f (f (f (f x))))))+1, 4]");
}

#[test]
fn expand_opens_one_level_of_sugar_or_alias() {
    let mut screen = program("[2]");
    screen
        .press("x")
        .focuses("(Succ (Succ 0)):Nil")
        .press("j j x")
        .focuses("Cons")
        .press("x")
        .focuses(r"\x.\y.\s.s x y");
}

#[test]
fn steps_mind_an_argument_by_value() {
    let mut screen = program(r"(\x.y) ~ ((\z.z) a)");
    screen
        .press("s")
        .focuses(r"(\x.y) ~ a")
        .relaunch()
        .focuses(r"(\x.y) ~ a")
        .press("c")
        .enter(r"(\x.y) ~ Loop");
    screen
        .press("=")
        .shows("No normal form")
        .press("c")
        .enter("Lenght []")
        .press("=")
        .shows("Did you mean Length?");
}

#[test]
fn edits_are_read_and_saved_as_lci() {
    let mut screen = program("Set readable off;  # mine\nFact = \\n.IsZero n 1 n*(Fact n-1);\n? Fact 3;\n");
    screen.press("o").enter("lower = 2").shows("An alias starts with a capital").press("Esc");
    screen.press("j l D").enter("Three").command("fixed-point").press("Ctrl-S");
    let saved = "Set readable off;  # mine\nThree = 3;\nFact = Y (\\_me.\\n.IsZero n 1 n*(_me n-1));\n? Fact Three;\n";
    assert_eq!(screen.saved(), saved);
    screen.press("g =").focuses(r"\f.\x.f (f (f (f (f (f x)))))");
}

#[test]
fn no_alias_is_saved_after_a_term_that_needs_it_without_a_warning() {
    let mut screen = program("A = I;\nB = I;\nB a;\nC = I;\nC b");
    assert_eq!(screen.press("0 j l l K K l d Ctrl-S").saved(), "C = I;\nB = I;\nB a;\nC b");
    let warning = "Line 2: This term uses the B that is defined after it";
    program("A = I;\nA a;\nB = I;").lacks("Line").press("0 j j c").enter("B").press("Ctrl-S").shows(warning);
    program("B = 2;\nB;\nB = 3;").shows(warning);
}

#[test]
fn what_is_saved_still_runs_or_gets_a_warning() {
    let mut screen = program("A = 1;\nDefOp '<>' 30 xfy;\nB = 2<>3*4;\nShowAlias A;\nB;\nC = B;\n");
    let saved = screen.press("+ c").enter("C").press("0 j l K Ctrl-S").lacks("Line").saved();
    assert!(
        saved.starts_with("B = '*' ('<>' 2 3) 4;\nA = 1;") && saved.ends_with("C = B;\n? C;\n"),
        "{saved}"
    );
    screen.press("l R").enter("D").press("Ctrl-S").shows("There is no alias A to show");
}

#[test]
fn an_alias_that_is_not_closed_is_named_as_the_obstacle_to_saving() {
    let mut screen = program("A = \\x.x;");
    assert_eq!(screen.press("0 j j j ^ Ctrl-S").shows("\"x\" is free in the alias A").saved(), "A = \\x.x;");
}
