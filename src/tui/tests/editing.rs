use super::*;

#[test]
fn a_term_is_built_from_holes() {
    let mut screen = open("");
    screen.press("\\").enter("f x").press(") v").enter("f").press(". )").holds("λf x. f (? ?)");
    screen
        .press("v")
        .enter("f")
        .press(". v")
        .enter("x")
        .holds("λf x. f (f x)")
        .press(".")
        .shows("no hole left");
}

#[test]
fn the_focus_is_wrapped_deleted_and_raised() {
    for (keys, result) in [
        (")", "f (a ?)"),
        ("(", "f (? a)"),
        ("\\ Enter", "f (λx. a)"),
        ("d", "f ?"),
        ("^", "a"),
        ("E", "f (λx. a x)"),
    ] {
        open("f a").press("j l").press(keys).holds(result).press("u").holds("f a").focuses("a");
    }
}

#[test]
fn a_syntax_error_is_shown_in_place_and_the_text_is_kept() {
    let mut screen = open("f a");
    screen
        .press("Enter")
        .enter(" ) b")
        .marks(Ink::Mistake, ")")
        .shows("f a ) b")
        .shows("This bracket closes nothing");
    screen.press("Delete Enter").holds("f a b");
}

#[test]
fn cancelled_text_can_be_recalled() {
    open("a").press("c").write("long term").press("Esc").holds("a").press("c Up Enter").holds("long term");
}

#[test]
fn the_field_completes_names_and_matches_brackets() {
    let mut screen = open(NUMERALS);
    screen
        .press("c")
        .write("su")
        .press("Tab")
        .write(" (z")
        .press("Tab")
        .write(")")
        .marks(Ink::Partner, "(|)");
    screen.press("Enter").holds("succ zero");
}

#[test]
fn a_paste_is_text_and_never_keys() {
    let mut screen = open("a");
    screen.give(Input::Paste("\\q.\r\n  q \x1b d\r\n".to_owned())).holds("a").lacks("\x1b").press("Esc");
    screen.give(Input::Paste("\\q.\r\nq d\r\n".to_owned())).press("Enter").holds("λq. q d");
}

#[test]
fn a_rename_that_would_capture_is_refused() {
    let mut screen = open(r"\x. x y");
    screen
        .press("R")
        .enter("y")
        .shows("would capture")
        .holds("λx. x y")
        .press("Backspace")
        .enter("z")
        .holds("λz. z y");
    screen.press("j j R").enter("w").holds("λw. w y");
}

#[test]
fn renaming_a_definition_renames_its_uses() {
    let mut screen = open(&format!("{NUMERALS}\nzero (\\zero. zero)"));
    screen.press("0 j R").enter("nil").shows("one: succ nil").press("1").holds("nil (λzero. zero)");
    screen.press("j R").enter("succ").shows("already means something");
}

#[test]
fn the_focus_is_named_and_folded() {
    let mut screen = open(r"f (\x. x) (\y. y)");
    screen.press("j l D").enter("id").shows("id: λy. y").holds("f (λx. x) id").press("g f").holds("f id id");
    open(r"\x. f x").press("j D").shows("which a lambda above it binds");
}

#[test]
fn a_variable_leads_to_its_binder_or_definition_and_back() {
    let mut screen = open(&format!("{NUMERALS}\n\\x. one x"));
    screen.press("j j l t").focuses("λx. one x").press("T").focuses("x");
    screen.press("h t").focuses("one: succ zero").press("T").focuses("one").shows("all in force");
}

#[test]
fn a_search_wraps_and_crosses_definitions() {
    open(r"f (\a. a) g (\b. b)")
        .press("/")
        .enter(r"\z. z")
        .focuses("λa. a")
        .press(";")
        .focuses("λb. b")
        .press(";")
        .focuses("λa. a");
    open(NUMERALS)
        .press("0 /")
        .enter("zero")
        .focuses("zero: λf x. x")
        .press(";")
        .focuses("zero")
        .press("k k")
        .focuses("one: succ zero");
}

#[test]
fn collapsing_changes_only_the_display() {
    open("f (g a) b")
        .press("j j l z")
        .shows("f … b")
        .holds("f (g a) b")
        .press("g Ctrl-S")
        .shows("f … b")
        .press("j j l j")
        .focuses("g");
}

#[test]
fn definitions_are_added_changed_moved_and_removed() {
    let mut screen = open("");
    screen.press("o").enter(r"id: \x. x").press("o").enter("twice = id id").shows("all in force");
    screen
        .press("0 j h Enter")
        .enter(" x")
        .shows("id: λx. x x")
        .press("J")
        .shows("\"id\" stays free in \"twice\"");
    screen.press("K d").lacks("id: λ").press("u Ctrl-S");
    assert_eq!(screen.saved(), "(let (id: λx. x x)\n     (twice: id id))\n");
}

#[test]
fn a_recursive_let_points_to_letrec() {
    let mut screen = open("");
    screen
        .press("o")
        .enter("loop: f loop")
        .shows("use letrec")
        .press("0 j :")
        .enter("letrec")
        .press("Ctrl-S");
    assert_eq!(screen.saved(), "(letrec (loop: f loop))\n");
}

#[test]
fn copy_fills_the_register_and_the_clipboard() {
    let mut screen = open(r"f (\x. x)");
    screen.press("j l y h p").holds("(λx. x) (λx. x)");
    assert_eq!(screen.app.requests, [Request::Copy("λx. x".to_owned())]);
}

#[test]
fn the_command_line_describes_completes_and_corrects() {
    let mut screen = open(r"f ((\x. x) a)");
    screen
        .press(":")
        .write("next-r")
        .shows("next-redex n To the next redex")
        .press("Tab Enter :")
        .enter("beta")
        .holds("f a");
    screen
        .command("udno")
        .shows("Did you mean undo?")
        .press("Esc :")
        .enter("replace a )")
        .marks(Ink::Mistake, ")");
}

#[test]
fn the_field_says_what_it_joins_and_why_it_does_not_save() {
    let mut screen = open("a");
    screen.give(Input::Paste("f a\ng b".to_owned())).press("Ctrl-S").shows("Not saved");
    screen.press("Enter").holds("f a g b").shows("read as one term");
}
