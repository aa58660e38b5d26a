use super::*;

const HOMEWORK: &str = "-- homework
let id = \\x -> x

eval fine : id =d> \\x -> x

eval broken :
  id (id a)
  =b> (\\x -> x) (id a) -- wrong
  =b> id a
  =*>  a

eval todo :
  (\\x y -> x) y
";

fn homework() -> Screen {
    open_as("work.lc", usual(), HOMEWORK)
}

#[test]
fn a_file_opens_at_its_first_wrong_step() {
    let mut screen = homework();
    screen.holds("id (id a)").marks(Ink::Mistake, "1 ✗ =b>").shows("This is a =d> step").shows("2 ✓ =b>");
    screen.shows(r"id = \x -> x").shows("broken ✗").lacks("●");
    insta::assert_snapshot!(screen.text());
    screen.press("!").shows("todo unfinished").press("!").shows("Step 1 is wrong");
}

#[test]
fn walking_through_a_proof_changes_nothing() {
    let mut screen = homework();
    assert_eq!(screen.press("Ctrl-R Ctrl-R").holds("id a").lacks("●").press("Ctrl-S").saved(), HOMEWORK);
}

#[test]
fn a_button_replaces_the_wrong_step_and_the_files_later_steps_go_on() {
    let mut screen = homework();
    screen.press("j x").shows("broken ✓").shows("●").press("Ctrl-S");
    assert_eq!(screen.saved(), HOMEWORK.replace("=b> (", "=d> ("));
    screen.press("u").shows("broken ✓").lacks("●").relaunch().shows("broken ✓").lacks("●");
}

#[test]
fn a_capturing_step_is_saved_with_its_renaming() {
    let mut screen = homework();
    screen.press("! b").shows("✓ =a>=b>").shows("todo ✓").press("Ctrl-S");
    assert_eq!(screen.saved(), format!("{HOMEWORK}  =a> (\\x y' -> x) y\n  =b> \\y' -> y\n"));
}

#[test]
fn a_wrong_step_is_mended_by_its_operator_or_by_editing() {
    let mut screen = homework();
    assert_eq!(
        screen.press("C").enter("=d>").shows("broken ✓").press("Ctrl-S").saved(),
        HOMEWORK.replace("=b> (", "=d> (")
    );
    let mut screen = homework();
    screen.press("! c").enter(r"\y. y").shows("todo ✗").shows("Rename \"y\" first");
    assert!(
        screen
            .press("c")
            .enter(r"\z. y")
            .shows("todo ✓")
            .press("Ctrl-S")
            .saved()
            .ends_with("y\n  =~> \\z -> y\n")
    );
}

#[test]
fn a_proof_can_be_cut_short() {
    let mut screen = homework();
    let saved = screen.command("cut").shows("broken unfinished").press("Ctrl-S").saved();
    assert!(saved.contains("-- wrong") && !saved.contains("=b>"), "{saved}");
}

#[test]
fn changing_a_definition_judges_the_proofs_again() {
    let mut screen = homework();
    screen
        .press("1")
        .shows("fine ✓")
        .press("0 j j c")
        .enter(r"\y -> y")
        .shows("fine ✗")
        .press("u")
        .shows("fine ✓");
    screen.press("o").enter("k#1 = \\x y -> z").shows("unbound variable z").press("Ctrl-S");
    assert!(screen.saved().starts_with("-- homework\nlet id = \\x -> x\nlet k#1 = \\x y -> z\n\n"));
}

#[test]
fn a_new_pane_becomes_a_new_proof_and_all_of_it_is_recovered() {
    let mut screen = homework();
    screen
        .press("j x + c")
        .enter("id b")
        .press("x b")
        .relaunch()
        .shows("Recovered")
        .press("2")
        .shows("broken ✓");
    let added = "\neval proof_4 :\n  id b\n  =d> (\\x -> x) b\n  =b> b\n";
    assert_eq!(screen.press("Ctrl-S").saved(), HOMEWORK.replace("=b> (", "=d> (") + added);
}

#[test]
fn any_panes_derivation_exports_as_a_proof() {
    let mut screen = open(&format!("{NUMERALS} a"));
    let path = screen.path("out.lc");
    screen
        .press("c")
        .enter("w-x one")
        .press("x r :")
        .enter(&format!("export {path}"))
        .shows("2 steps since the last edit");
    let text = std::fs::read_to_string(&path).unwrap();
    assert!(
        text.contains("eval pane_1 :\n  w_x one\n  =d> ") && text.ends_with("=~> w_x (\\f x -> f x)\n"),
        "{text}"
    );
    screen.command(&format!("export {path}")).shows("already exists").press("Esc :");
    screen.enter(&format!("save-as {path}")).shows("would be read as elsa");
}

#[test]
fn letrec_becomes_let_with_a_fixed_point() {
    let mut screen =
        open(r"(letrec (even: \n. n yes odd) (odd: \n. n no even) (id: \x. x)) even (\z s. s (\z s. z))");
    screen
        .command("export elsa")
        .shows("recursive")
        .press("Esc :")
        .enter("fixed-point")
        .press("=")
        .holds("no");
    let saved = screen.press("Ctrl-S").saved();
    assert!(saved.contains("(even_odd: Y (") && !saved.contains("letrec"), "{saved}");
}

#[test]
fn a_proof_gets_another_first_term_and_keeps_its_steps() {
    let file = "eval one :\n  (\\x -> x) b -- typo\n  =b> a\n";
    let mut screen = open_as("work.lc", usual(), file);
    screen.shows("one ✗").command(r"start (\x -> x) a").shows("one ✓").relaunch().shows("one ✓");
    assert_eq!(screen.press("Ctrl-S").saved(), file.replace(") b", ") a"));
    assert_eq!(screen.press("[ Ctrl-S").shows("one ✗").saved(), file);
}

#[test]
fn the_step_that_is_saved_is_the_one_that_was_taken() {
    let file = "eval q : (\\x -> x) ((\\y -> y) a)\n";
    let saved = open_as("work.lc", usual(), file).press("j l b Ctrl-S").saved();
    assert_eq!(saved, format!("{file}  =b> (\\x -> x) a\n"));
}

#[test]
fn a_wrong_definition_comes_before_any_proof() {
    let mut screen = open_as("work.lc", usual(), "let f = \\x -> y\neval one : f a =*> y");
    screen
        .shows("refuses this file: f has an unbound")
        .press("!")
        .shows("f has an unbound")
        .focuses("f = \\x -> y");
}

#[test]
fn steps_that_were_saved_are_walked_like_the_files_own() {
    let mut screen = open_as("work.lc", usual(), "let id = \\x -> x\neval q : id (id a)\n");
    screen.press("x s s u").shows("q unfinished").shows("2 ✓ =b>").shows("3 =b>");
    let saved = screen.press("Ctrl-R Ctrl-S").saved();
    assert_eq!(screen.press("u u").shows("q ✓").lacks("●").press("Ctrl-S").saved(), saved);
    assert!(!screen.command("cut").press("Ctrl-S").saved().contains("=b>"));
    assert_eq!(screen.press("[ Ctrl-S").saved(), saved);
}
