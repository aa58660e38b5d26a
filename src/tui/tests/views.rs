use insta::assert_snapshot;

use super::*;
use crate::editor::SideView;
use crate::tools::views::View;

const TERM: &str = r"\f. (\x y. f (x y)) f a";

fn viewing(text: &str, view: &str) -> Screen {
    let mut screen = open(text);
    screen.command(&format!("view {view}"));
    screen
}

#[test]
fn each_view_looks_as_it_should() {
    for SideView { name, .. } in View::ALL.map(SideView::from) {
        assert_snapshot!(name, viewing(TERM, name).resize(80, 20).press("s u").text());
    }
}

#[test]
fn views_follow_the_focus_and_a_click_moves_it() {
    viewing(TERM, "de-bruijn").press("j j j j").focuses("λ 2 (1 0)|y. f (x y)");
    viewing(TERM, "tree").click("λy").press("d").holds("λf. (λx. ?) f a");
}

#[test]
fn the_inspector_says_why_there_is_no_type() {
    viewing(r"\x. x x", "inspector")
        .resize(200, 24)
        .shows("none: in x x, the type a would have to be a → b,");
    viewing(r"\y. (\x. y x) z", "inspector")
        .resize(200, 24)
        .press("j")
        .shows("z; y (bound above)")
        .shows("1 β, 1 η");
}

#[test]
fn every_view_copes_with_a_huge_term_in_any_window() {
    let mut screen = open("100000\n(\\x. x) (100000 f)");
    screen.press("= j j j l 2 =");
    for (width, height) in [(80, 24), (9, 7), (200, 60)] {
        screen.resize(width, height).press("1 m m m m m m m m m 2 m m m m m m m m m");
    }
    screen.press("1 F").shows("Size 199,999 nodes").shows("too large to type");
}

#[test]
fn picking_a_node_of_the_graph_takes_its_steps() {
    let mut screen = open(&format!("{NUMERALS}\nsucc zero"));
    screen.press("G").shows("4 terms · ✓ normal form").press("Down Down Down Down Enter").holds("λf x. f x");
    screen.shows("3 steps").press("H").shows("1 def").shows("4 β").press("u u u u").holds("succ zero");
    open(r"(\x. x x) (\x. x x)").press("G").shows("0 ↻ to 0").press("Esc").lacks("graph");
}

#[test]
fn why_gives_the_papers_equations_for_the_last_press() {
    let mut screen = open(r"(\y' y. y) y");
    screen.press("Y").shows("Press a button").resize(120, 40).press("b");
    screen
        .shows("[b1] beta((λV. E1) E2) = E1[E2/V]")
        .shows("V = y' · E1 = λy. y · E2 = y")
        .shows("So Beta gave λy''. y''");
    screen
        .shows("▸ Worked out by")
        .lacks("E1[V''/V']")
        .press("Y")
        .shows("[s6] (λV'. E1)[E/V] = λV''. (E1[V''/V'][E/V])")
        .shows("V'' = y''");
    screen
        .press("Y")
        .shows("[g1] fresh-var(V, E)")
        .shows("[s1] V[E/V] = E")
        .press("e")
        .shows("[e2] eta(E) = E")
        .press("Esc")
        .lacks("[e2]");

    let mut screen = open("(let (i: \\x. x))\n\\z. z (i a) b");
    screen
        .resize(120, 60)
        .press("= Y")
        .shows("[e1] expand(E, (let (V: E'))) = E[E'/V]")
        .shows("The way to the redex: [l6] [l4] [l2] [l3] [l1]");
    screen
        .press("Y")
        .shows("[l3] lm-step(E1 E2) = E1 lm-step(E2)")
        .shows("E1 = z · E2 = (λx. x) a")
        .shows("[l7]");
    open("1000 1 a").press("x r Y").shows("E1 = λx. f (f (f (f (f …").press("Y Y Y Y PageDown").shows("▲");
}

#[test]
fn the_screen_exports_each_format_by_its_extension() {
    let mut screen = open(r"(\x. x) a");
    screen.press("b");
    for (name, words) in
        [("s.tex", r"\by{$\beta$}"), ("s.MD", "=β a"), ("s.gv", "peripheries=2"), ("s.svg", ">a</text>")]
    {
        let path = screen.path(name);
        screen.command(&format!("export {path}")).shows("Wrote ");
        assert!(std::fs::read_to_string(path).unwrap().contains(words), "{name}");
    }
    screen.command("export s.pdf").shows(".lc, .tex, .md, .dot, .svg");
}

#[test]
fn a_term_with_a_recursive_name_left_is_not_called_normal() {
    open(r"(letrec (ones: \c. c a ones)) ones").resize(140, 30).press("F").shows("6 nodes, with names left");
}
