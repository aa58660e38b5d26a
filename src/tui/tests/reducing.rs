use super::*;

#[test]
fn the_papers_example_reduces_to_wadsworths_two() {
    let file = "(let (cK : lambda x y . x) (cI : lambda x . x) (w-zero : cK cI) (w-succ : cK))\nw-succ (w-succ w-zero)";
    open(file).press("x r").focuses("λy y y x. x");
}

#[test]
fn each_button_rewrites_just_the_focus() {
    for (key, part, result) in [
        ("a", r"\x. x", "λx'. x'"),
        ("b", r"(\x. x x) (\y. y)", "(λy. y) (λy. y)"),
        ("e", r"\x. f x", "f"),
        ("s", r"g ((\x. x) a) ((\x. x) b)", "g a ((λx. x) b)"),
        ("r", r"g ((\x. x) a) ((\x. x) b)", "g a b"),
        ("x", "one", "(λn f x. n f (f x)) (λf x. x)"),
        ("=", "one", "λf x. f x"),
    ] {
        let expected = crate::testing::term(&format!("h ({part}) ({result})"));
        open(&format!("{NUMERALS}\nh ({part}) ({part})")).press("j l").press(key).holds(&show(&expected));
    }
}

#[test]
fn only_the_buttons_that_apply_are_lit() {
    let mut screen = open(&format!("{NUMERALS}\n(\\x. f x) one"));
    assert_eq!(screen.runs(Ink::Button, 23..24), "w Step|b Beta|s LMStep|r LMReduce|x Expand|= Evaluate");
    assert_eq!(screen.press("j").runs(Ink::Button, 23..24), "a Alpha|e Eta");
}

#[test]
fn a_button_that_does_not_apply_says_what_would_work() {
    open(&format!("{NUMERALS}\nsucc zero"))
        .press("b")
        .shows(
            "Beta needs (λx. …) applied to an argument. \"succ\" is a name: w unfolds one at a time, x all.",
        )
        .holds("succ zero");
    open(r"f ((\x. x) y)").press("b").shows("press n").press("n b").holds("f y");
    open(&format!("{NUMERALS}\nsuc")).press("x").shows("Did you mean \"succ\"?");
}

#[test]
fn in_the_papers_layout_expand_takes_the_definitions_under_that_panes_focus() {
    let mut screen =
        open_with(Layout::built_in("paper", table()).unwrap(), &format!("{NUMERALS}\nsucc zero"));
    screen.shows("all in force").press("0 j").shows("only zero").press("1 x").holds("succ (λf x. x)");
    screen
        .press("x")
        .shows("Only \"zero\" is in force")
        .press("0 g 1 x")
        .holds("(λn f x. n f (f x)) (λf x. x)");
}

#[test]
fn the_buttons_work_inside_a_definition() {
    open(NUMERALS).press("0 j l l =").shows("one: λf x. f x").press("u").shows("one: succ zero");
}

#[test]
fn evaluate_unfolds_letrec_as_often_as_it_takes() {
    let file = "(letrec (last: \\l. l (\\h t. last t) end))\nlast (\\c n. c a (\\c n. c b (\\c n. n)))";
    open(file).press("=").holds("end").press("u x r").holds("last (λc n. c b (λc n. n))");
}

#[test]
fn omega_is_reported_and_stays() {
    open(r"(\x. x x) (\x. x x)").press("r").shows("No normal form").holds("(λx. x x) (λx. x x)");
}

#[test]
fn esc_stops_a_reduction_and_the_keys_that_waited() {
    let counter = r"(\f. f f (\s z. z)) (\f n. f f (\s z. s (n s z)))";
    let mut screen = open(counter);
    screen.app.workspace.editor.limits.bytes = None;
    ['r', 'd'].into_iter().for_each(|key| screen.app.receive(Input::Key(Key::Char(key))));
    screen.redraw().shows("1 key waiting · Esc stops it").press("Esc").shows("The term is as it was");
    screen.holds(&show(&crate::testing::term(counter)));
}

#[test]
fn a_large_result_comes_with_sharing() {
    open(r"(\t. t t t t) (\f x. f (f x))").press("r").shows("with sharing").shows("131,075 nodes");
}

#[test]
fn a_panes_strategy_chooses_the_next_redex() {
    let mut screen = open(r"(\x. a) ((\y. y) b)");
    screen
        .marks(Ink::Redex, "(λx. a) ((λy. y) b)")
        .press("S")
        .enter("call-by-value")
        .marks(Ink::Redex, "(λy. y) b");
    screen.shows("call-by-value").press("s").holds("(λx. a) b");
}

#[test]
fn a_layouts_own_button_composes_the_functions() {
    let layout = "[[button]]\nname = \"Tidy\"\nkey = \"T\"\naction = \"fold(head-red(expand(focus, definitions)), definitions)\"";
    open_with(layout_of(layout), &format!("{NUMERALS}\n(\\x. x) zero"))
        .shows("T Tidy")
        .lacks("Beta")
        .press("T")
        .holds("zero");
}
