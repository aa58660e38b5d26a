//! Derivations follow their definitions, and undo undoes what was done last.

use super::*;

const FILE: &str = "id = \\x. x\nk = \\x y. x\n\nf (id a) (k b)\nk a\n";

impl Screen {
    /// Gives a definition a new body, and goes back to pane 1.
    pub(super) fn redefine(&mut self, name: &str, body: &str) -> &mut Self {
        self.command(&format!("definition {name}")).press("j c").enter(body).press("1")
    }
}

#[test]
fn the_same_buttons_are_pressed_at_the_same_places() {
    let mut screen = open(FILE);
    screen.press("2 = 1 j l x b g").holds("f (id a) (λy. b)");
    screen.command("definition k").press("j c").enter(r"\x y. y x").shows("2 panes took their steps again");
    screen.press("2").holds("λy. y a").press("1").holds("f (id a) (λy. y b)").lacks("outdated");
    screen.redefine("id", r"\z. z z").lacks("again").press("g x r").holds("f (a a) (λy. y b)");
}

#[test]
fn the_old_steps_stay_as_an_outdated_branch_that_is_not_exported() {
    let mut screen = open(FILE);
    screen.press("x r").redefine("id", r"\x. x x").holds("f (a a) (λy. b)");
    screen.press("H [").holds("f a (λy. b)").shows("1 outdated").shows("2 outdated β*");
    screen
        .command("export markdown")
        .shows("Step 1 no longer holds")
        .press("Esc Ctrl-S")
        .shows("outdated steps");
    screen
        .relaunch()
        .shows("took its steps again")
        .lacks("outdated")
        .command("export markdown")
        .shows("Copied 2 steps");
}

#[test]
fn undone_steps_are_taken_again_too() {
    let mut screen = open(FILE);
    screen.press("x r u u").redefine("id", r"\x. x x").holds("f (id a) (k b)");
    screen.press("Ctrl-R Ctrl-R").holds("f (a a) (λy. b)").lacks("outdated");
}

#[test]
fn a_derivation_stops_where_a_step_no_longer_applies_and_goes_on_once_it_does() {
    let mut screen = open(FILE);
    screen.press("j j l x b g x r").command("definition id").press("j c").enter("q");
    screen.shows("Pane 1 stops at step 1: the next one no longer applies.").press("1").shows("1 stopped");
    screen
        .holds("f (q a) (k b)")
        .relaunch()
        .redefine("id", r"\x. x x")
        .holds("f (a a) (λy. b)")
        .lacks("stopped");
}

#[test]
fn an_endless_step_stops_at_the_limits() {
    let mut screen = open(FILE);
    screen.limit().press("=").command("definition id").press("j c").enter(r"(\x. x x x) (\x. x x x)");
    screen.shows("Pane 1 stops at step 0.").shows("limit").press("1").holds("f (id a) (k b)");
}

#[test]
fn a_files_own_steps_are_taken_again_with_no_state() {
    let mut screen = open(FILE);
    screen.press("x s s 2 w w Ctrl-S");
    let mut screen = screen.elsewhere();
    screen.redefine("k", r"\x y. x x").holds("f a (λy. b b)").press("2").holds("λy. a a").press("Ctrl-S");
    assert_eq!(screen.faults_in_file(), 0);
}

#[test]
fn a_proofs_pressed_steps_are_taken_again_and_its_goal_stays() {
    let mut screen = open_as("work.lc", usual(), "let f = \\x -> x x\n\nconf one :\n  f a\n  =d> a\n");
    screen
        .press("x s")
        .holds("a a")
        .shows("goal not reached")
        .redefine("f", r"\x -> x")
        .holds("a")
        .shows("one ✓");
}

#[test]
fn literals_follow_their_system() {
    let mut screen = open("n-zero = z\nn-succ = s\n2\n");
    screen
        .press("x")
        .holds("λf x. f (f x)")
        .press("@")
        .enter("n")
        .holds("s (s z)")
        .redefine("n-zero", "o")
        .holds("s (s o)");
}

#[test]
fn editing_a_definition_does_not_narrow_expand_but_asking_does() {
    let mut screen = open(FILE);
    screen.redefine("id", r"\z. z").shows("all in force").press("x").holds("f ((λz. z) a) ((λx y. x) b)");
    screen.press("u").command("narrow k").shows("only k").press("x").holds("f (id a) ((λx y. x) b)");
    screen.press("x").shows("Only \"k\" is in force: :narrow").command("narrow");
    screen.redefine("k", "q").holds("f (id a) (q b)");
}

#[test]
fn undo_and_redo_go_through_terms_and_definitions_in_the_order_of_time() {
    let mut screen = open(FILE);
    screen
        .press("c")
        .enter("id b")
        .press("x o")
        .enter("new: n")
        .press("s u")
        .holds("(λx. x) b")
        .shows("new: n");
    screen.press("u").lacks("new:").holds("(λx. x) b").press("u").holds("id b");
    screen.press("Ctrl-R").lacks("new:").press("Ctrl-R").shows("new: n").press("Ctrl-R").holds("b");
    screen.redefine("id", "q").press("u").holds("b").lacks("outdated");
}

#[test]
fn a_rename_keeps_the_derivations_and_is_one_undo() {
    let mut screen = open(FILE);
    screen.press("2 x 1 w").command("definition k").press("R").enter("const").press("1 Ctrl-S");
    let saved = screen.saved();
    assert!(saved.contains("(const b)\n  =d> f ((\\x. x) a) (const b)\nconst a\n  =d>"), "{saved}");
    screen.press("u").lacks("const:").holds("f ((λx. x) a) (k b)").press("Ctrl-R Ctrl-S");
    assert_eq!(screen.saved(), saved);
}

#[test]
fn naming_the_focus_is_one_undo() {
    open("f (g a)").press("j l D").enter("n").holds("f n").press("u").holds("f (g a)").lacks("n:");
}
