//! A file keeps its questions, with their derivations where its language has room for those.

use std::fs;

use proptest::prelude::*;

use super::random::{COMMENTED, any_event};
use super::*;
use crate::calculus::{Budget, Limits};
use crate::syntax::Origin;
use crate::testing::seeded;

const TWICE: &str = "twice = \\f x. f (f x)\n\ntwice g a\n";
const WORKED: &str = "twice = \\f x. f (f x)\n\ntwice g a\n  =d> (\\f x. f (f x)) g a\n  =b> (\\x. g (g x)) a\n  =b> g (g a)\n";

impl Screen {
    /// Opens the saved file as another machine would, with no state.
    pub(super) fn elsewhere(&self) -> Self {
        open_as(self.name, usual(), &self.saved())
    }

    /// How many terms `lamenv check` would find a step wrong or undecided under.
    pub(super) fn faults_in_file(&self) -> usize {
        let program =
            lang::usual().read(&self.saved(), &Origin::of(Path::new(&self.path(self.name)))).unwrap();
        let budget = Budget::new(Limits::default());
        (0..program.document.terms.len())
            .filter_map(|position| program.check_lines(position, &budget))
            .count()
    }

    /// Each pane's question and its current term.
    fn terms(&self) -> Vec<[String; 2]> {
        let panes = self.app.workspace.editor.workbook.filled_panes();
        let mut terms: Vec<_> =
            panes.map(|pane| [pane.question(), pane.zipper.root()].map(|term| show(&term))).collect();
        // New proofs go to the end of their file.
        if self.app.workspace.editor.features().proofs {
            terms.sort();
        }
        terms
    }
}

#[test]
fn saving_writes_the_derivation_under_its_question_and_any_machine_gets_it_back() {
    let mut screen = open(TWICE);
    assert_eq!(screen.press("x s s Ctrl-S").saved(), WORKED);
    let mut screen = screen.elsewhere();
    screen.holds("g (g a)").press("H").shows("✓ =d>").lacks("●").press("u u u").holds("twice g a");
    assert_eq!(screen.press("Ctrl-R Ctrl-S").saved(), WORKED.split("  =b>").next().unwrap());
}

#[test]
fn an_edit_makes_a_new_question_and_so_does_adopt() {
    let mut screen = open(WORKED);
    assert!(screen.press("j c").enter("h").press("Ctrl-S").saved().ends_with("\n\nh (g a)\n"));
    assert!(
        screen
            .press("u u")
            .command("adopt")
            .press("s Ctrl-S")
            .saved()
            .ends_with("\n\n(\\x. g (g x)) a\n  =b> g (g a)\n")
    );
    assert_eq!(screen.press("u u [ [ u").command("step 0").press("Ctrl-S").saved(), TWICE);
    screen.command("adopt").shows("the question already");
}

#[test]
fn other_branches_and_the_focus_come_back_after_a_save_and_a_quit() {
    let mut screen = open(TWICE);
    assert!(screen.press("x s u r j l Ctrl-S q").has_quit());
    screen.relaunch().shows("Everything was saved").focuses("g a").press("[").holds("(λx. g (g x)) a");
    assert!(screen.press("s q n").has_quit());
    screen.relaunch().focuses("g a").press("[").holds("(λx. g (g x)) a");
}

#[test]
fn a_huge_term_is_written_as_how_to_compute_it_and_a_long_run_is_joined() {
    let mut screen = open("f (2 2 2 2)\nloop\n(letrec (loop: (\\x. x) loop))\n(\\x. x x) (\\x. x x)\n");
    screen.press("j l = 3").press(&"s ".repeat(150)).press("Ctrl-S");
    let saved = screen.saved();
    assert!(saved.starts_with("f (2 2 2 2)\n  =~> {lm-red(expand(focus, definitions)); at 1}\n"), "{saved}");
    assert!(saved.ends_with("\n  =*> {lm-step(focus); 150 times} (\\x. x x) (\\x. x x)\n"), "{saved}");
    let mut other = screen.elsewhere();
    assert_eq!((other.lacks("●").terms(), screen.faults_in_file()), (screen.terms(), 0));
    assert_eq!(other.press("Ctrl-S").saved(), saved);
}

#[test]
fn a_step_that_cannot_be_computed_stays_in_the_file() {
    let file = "f a\n  =b> {beta(focus)}\n  =a> g\n";
    let mut screen = open(file);
    screen.shows("1 stopped").shows("stops at step 0").holds("f a").press("2 c").enter("b");
    assert_eq!(screen.press("Ctrl-S").relaunch().shows("1 stopped").saved(), format!("{file}b\n"));
}

#[test]
fn a_wrong_step_is_marked_explained_and_not_exported() {
    let mut screen = open(&WORKED.replace("=b> (\\x. g (g x)) a", "=b> (\\x. g x) a"));
    screen.shows("Step 2 of pane 1 is wrong").shows("1 ✗").press("!").shows("first differs");
    screen.command("export markdown").shows("Step 2 is wrong").press("Esc u r Ctrl-S").lacks("1 ✗");
    assert_eq!(screen.faults_in_file(), 0);
}

#[test]
fn another_tools_file_keeps_its_queries_and_the_state_keeps_their_steps() {
    for (name, text, result) in [
        ("a.lci", "Id = \\x.x;\nId 0;\n", "λf x. x"),
        ("a.alce", "+ 1 2\n", "3"),
        ("a.delta", "1 + 2\n", "3"),
    ] {
        let mut screen = open_as(name, usual(), text);
        screen.press("=").lacks("●").press("Ctrl-S q");
        assert_eq!(screen.relaunch().holds(result).saved(), text);
    }
}

#[test]
fn a_goal_stays_until_it_is_reached_or_removed() {
    let file = "let T = \\x y -> x\nlet F = \\x y -> y\nlet AND = \\a b -> a b F\n\neval and :\n  AND T F\n  =d> F\n";
    let mut screen = open_as("work.lc", usual(), file);
    screen.shows("goal not reached").press("x s Ctrl-S").shows("goal not reached");
    assert!(screen.saved().contains("=b>") && screen.saved().ends_with("\n  =d> F\n"));
    screen.elsewhere().shows("goal not reached");
    assert!(screen.press("r Ctrl-S").shows("and ✓").saved().ends_with("\\x y -> y\n  =d> F\n"));
    assert!(!screen.press("u").command("cut").press("Ctrl-S").saved().contains("=d> F"));
}

#[test]
fn typed_comments_are_saved_and_those_inside_a_definition_stay_in_place() {
    let file = "(let (s: \\n f x.  %% one more\n          f (n f x)))\n";
    let mut screen = open(file);
    assert_eq!(
        screen.press("0 j j j j j j c").enter("g").press("Ctrl-S").saved(),
        file.replace("f (n", "g (n")
    );
    screen.press("g o").give(Input::Paste("%% the identity\ni: \\x. x".into())).press("Enter 1 c");
    screen.give(Input::Paste("i -- the function\n a %% a test".into())).press("Enter Ctrl-S Ctrl-S");
    let saved = screen.saved();
    assert!(
        saved.ends_with("     %% the identity\n     (i: \\x. x))\n\ni -- the function\n a  %% a test\n"),
        "{saved}"
    );
    assert!(!screen.press("u Ctrl-S").saved().contains("a test"));
    screen.press("c").enter("b").press("Ctrl-S Enter").enter(" -- only a comment").shows("●");
    assert!(screen.press("Ctrl-S").saved().ends_with("\nb  -- only a comment\n"));
}

#[test]
fn a_panes_numeral_system_is_saved() {
    let mut screen = open("2\n2\n");
    assert_eq!(screen.press("@").enter("wadsworth").shows("●").press("Ctrl-S").saved(), "(in w) 2\n2\n");
    screen.elsewhere().shows("in w").press("x").holds("λy y y x. x").press("2 x").holds("λf x. f (f x)");
    assert_eq!(screen.press("@").enter("church").press("Ctrl-S").saved(), "2\n2\n");
}

#[test]
fn plain_definitions_keep_their_style() {
    let mut screen = open("a = x  -- one\nb = a\nletrec r = r\nb\n");
    screen.press("0 j o").enter("c: y").press("K g o").enter("letrec q: q").press("Ctrl-S");
    assert_eq!(screen.saved(), "c = y\na = x  -- one\nb = a\nletrec r = r\n\nletrec q = q\nb\n");
}

#[test]
fn state_of_version_2_opens_whole() {
    let mut screen = open(include_str!("../../../tests/samples/state-2.lam"));
    screen.press(")").app.workspace.editor.leave_work().unwrap();
    fs::write(&screen.states("json")[0], include_str!("../../../tests/samples/state-2.json")).unwrap();
    screen.app = screen.another_instance();
    screen.redraw().holds("g a").press("u").shows("Undid the change to \"twice\"").holds("g (g a)");
    assert!(screen.press("Ctrl-R Ctrl-S").saved().contains("%% only once"));
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 150, ..seeded(40) })]

    #[test]
    fn any_keys_then_a_save_reopen_as_the_same_questions_and_terms(events in prop::collection::vec(any_event(), 0..80)) {
        for (name, text) in COMMENTED.into_iter().chain([("b.lam", WORKED), ("c.lam", random::FILE)]) {
            let mut screen = open_as(name, usual(), text);
            screen.limit().take(events.clone()).press("Esc Esc Ctrl-S");
            let said = screen.app.message.clone().unwrap().text;
            if said.contains("must be closed") {
                continue;
            }
            let terms = screen.terms();
            prop_assert_eq!(&screen.press("q").relaunch().terms(), &terms, "{}", name);
            prop_assert!(!screen.app.workspace.editor.workbook.is_modified(), "{}", name);
            let afresh = screen.elsewhere().terms();
            if name.ends_with(".lam") {
                prop_assert_eq!(&afresh, &terms, "{}", screen.saved());
                let is_stuck = screen.app.workspace.editor.workbook.panes.iter().any(|pane| pane.unreached.is_some());
                prop_assert!(said.contains("outdated") || is_stuck || screen.faults_in_file() == 0, "{}", screen.saved());
            } else {
                // lci has no primes, so its files spell those names otherwise.
                let questions = |terms: &[[String; 2]]| {
                    let mut all: Vec<String> = terms.iter().map(|[question, _]| question.clone()).collect();
                    all.retain(|question| !question.contains('\''));
                    all
                };
                let (before, after) = (questions(&terms), questions(&afresh));
                prop_assert!(before == after || before.len() < terms.len(), "{:?} {}", before, screen.saved());
            }
        }
    }
}

#[test]
fn choosing_a_numeral_system_is_undone_like_any_change() {
    let mut screen = open("f 1\n");
    screen.press("x Ctrl-S @").enter("scott").shows("in scott");
    screen.press("u").shows("Undid the choice of numerals").holds("f (λf x. f x)").lacks("●");
    screen.press("Ctrl-R").shows("in scott");
}

#[test]
fn a_definition_that_is_edited_and_moved_takes_its_comments_along() {
    for (name, [first, second]) in [
        ("work.lam", ["p = a -- one", "i = b"]),
        ("work.lc", ["let p = \\a -> a -- one", "let i = \\b -> b"]),
    ] {
        let mut screen = open_as(name, usual(), &format!("{first}\n{second}\n"));
        screen.command("definition p").press("j c").enter("\\z -> z").press("k J Ctrl-S");
        let saved = screen.saved();
        assert!(saved.find("i = ") < saved.find("-- one"), "{saved}");
    }
}

#[test]
fn a_typed_comment_stays_on_its_line() {
    let mut screen = open("p = a -- old\ni = b\n");
    screen.command("definition p").press("Enter Ctrl-E").enter(" -- mine").press("Ctrl-S");
    assert_eq!(screen.saved(), "p = a -- old  -- mine\ni = b\n");
}

#[test]
fn a_wrong_proof_is_not_exported_and_a_goal_is_left_out() {
    let proof =
        |steps: &str| open_as("work.lc", usual(), &format!("let id = \\x -> x\neval w :\n  id a\n{steps}"));
    proof("  =b> z\n  =a> z\n").command("export markdown").shows("Step 1 is wrong");
    proof("  =d> (\\x -> x) a\n  =b> z\n").command("export markdown").shows("1 step, without the goal,");
}
