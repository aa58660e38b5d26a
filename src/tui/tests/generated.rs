//! The editor that a module gives.

use proptest::prelude::*;
use proptest::sample::select;

use super::random::{Event, any_event};
use super::*;
use crate::editor::Editor;
use crate::lang::generated::{Generated, Location};
use crate::syntax::print;
use crate::testing::seeded;

const LISTS: &str = r#"module Lists
imports Booleans
exports
  sorts NAT LIST
  context-free syntax
    "0" -> NAT
    s(NAT) -> NAT
    NAT "+" NAT -> NAT {left}
    "(" NAT ")" -> NAT {bracket}
    NAT "<" NAT -> BOOL
    "[" {NAT ","}* "]" -> LIST
    sort(LIST) -> LIST
  variables
    [MN] -> NAT
    "Ns" [12] -> {NAT ","}*
equations
  [zero] M + 0 = M
  [left] 0 + N = N
  [more] M + s(N) = s(M + N)
  [less] 0 < s(N) = true
  [both] s(M) < s(N) = M < N
  [swap] sort([Ns1, M, N, Ns2]) = sort([Ns1, N, M, Ns2]) when N < M = true
"#;

fn start(location: Location, file: Option<&Path>, folder: &Path) -> App {
    let Ok((file, program)) = open_or_stand_in(file, &Generated::open(location), None) else {
        panic!("it doesn't open")
    };
    app_of(Workspace::new(usual(), file, program), |workspace| workspace.start(Some(folder.join("state"))))
}

fn open_in(module: &str, terms: &str) -> Screen {
    let folder = TempDir::new().unwrap();
    let [module_path, file] = ["Lists.asfsdf", "work.term"].map(|name| folder.path().join(name));
    std::fs::write(&module_path, module).unwrap();
    std::fs::write(&file, terms).unwrap();
    let mut screen = Screen {
        name: "work.term",
        ..Screen::new(start(Location::File(module_path), Some(&file), folder.path()), folder)
    };
    screen.resize(120, 36);
    screen
}

fn lists(terms: &str) -> Screen {
    open_in(LISTS, terms)
}

impl Screen {
    #[track_caller]
    fn has(&mut self, expected: &str) -> &mut Self {
        let Editor { workbook, display, .. } = &self.app.workspace.editor;
        assert_eq!(
            print::to_string(&workbook.panes[workbook.recent].zipper.root(), display.notation),
            expected,
            "in\n{}",
            self.text()
        );
        self
    }

    fn again(&mut self) -> &mut Self {
        self.app.workspace.editor.leave_work().unwrap();
        self.app = start(
            Location::File(self.path("Lists.asfsdf").into()),
            Some(self.path(self.name).as_ref()),
            self.folder.path(),
        );
        self.redraw()
    }

    fn module_text(&self) -> String {
        std::fs::read_to_string(self.path("Lists.asfsdf")).unwrap()
    }
}

#[test]
fn steps_have_their_tags_and_the_module_marks_the_equation() {
    let mut screen = lists("s(0) + (s(0) + 0)");
    screen.press("s").has("s(0) + s(0)").marks(Ink::Partner, "[zero] M + 0 = M");
    screen.press("r").has("s(s(0))").shows("2 rewrites").press("H").shows("1 [zero]").shows("2 rewrite*");
    screen.press("s").shows("No equation applies anywhere").press("u u").has("s(0) + (s(0) + 0)");
    screen.press("n").focuses("s(0) + 0").press("b").has("s(0) + s(0)");
}

#[test]
fn several_equations_at_the_focus_are_a_choice() {
    let mut screen = lists("0 + s(0 + 0)");
    screen.press("b").shows("1 [left]").shows("2 [more]").press("Down Down Enter").has("s(0 + (0 + 0))");
    screen.press("u").command("equation left").has("s(0 + 0)");
}

#[test]
fn a_term_is_built_from_productions_and_typed_at_its_sort() {
    let mut screen = lists("");
    screen.press("v").enter("sort(<LIST>)").focuses("<LIST>").shows("Hole of sort LIST");
    screen.press("v").shows("[<NAT>]").lacks("<NAT> + <NAT>").press("Down Enter").focuses("<NAT>");
    screen.press("Enter").enter("true").shows("Expected").press("Ctrl-U").enter("s(0)");
    screen.press("o Enter").enter("0").press("v").enter("<NAT> + <NAT>").has("sort([s(0), 0 + <NAT>])");
    screen.press("K").has("sort([0 + <NAT>, s(0)])").press("y O p").has("sort([0 + <NAT>, 0 + <NAT>, s(0)])");
    screen
        .press("d d")
        .has("sort([s(0)])")
        .press("d")
        .has("sort([])")
        .focuses("·")
        .press("o")
        .has("sort([<NAT>])");
    screen
        .press("k k p")
        .shows("only LIST can stand here")
        .press("k j j c")
        .enter("0, s(0)")
        .has("sort([0, s(0)])");
}

#[test]
fn injections_are_no_stops_for_the_focus() {
    let mut screen = starter();
    screen
        .press("X")
        .enter("while.term")
        .press("2 j j j")
        .focuses("a")
        .press("l")
        .focuses("84")
        .shows("NAT as EXP");
    screen.press("j k").focuses("a := 84").press("/").enter("b").focuses("b").press("; ;").shows("ID as EXP");
    screen.press("g =").has("[a : 12, b : 12]").press("u m").shows("Syntax tree").shows("begin end");
    insta::assert_snapshot!(screen.press("M 0 - Z").text());
}

#[test]
fn why_opens_level_by_level_and_says_what_is_stuck() {
    let mut screen = lists("sort([s(s(0)), s(0)])");
    screen
        .press("s Y")
        .shows("[swap] sort([Ns1, M, N, Ns2])")
        .shows("M is s(s(0))")
        .shows("since s(0) < s(s(0)) = true ▸");
    screen
        .lacks("N is s(0)\n")
        .shows("No equation applies to sort([s(0), s(s(0))])")
        .shows("that gives s(0) < 0 and true");
    screen.press("Y").shows("gives 0 < s(0)").lacks("▸").press("Y").lacks("since");
}

#[test]
fn a_law_is_tested_on_screen() {
    lists("").press("L").enter("M + N = M").shows("It fails at M = 0, N = s(0)");
}

#[test]
fn a_change_to_the_module_is_followed_undone_kept_and_saved() {
    let mut screen = lists("s(0) + 0\n");
    screen.press("s").has("s(0)").press("0 c").enter("[zero] M + 0 = s(M)").has("s(s(0))").shows("●");
    screen.press("1 u").shows("Undid the change to the module").has("s(0)").press("Ctrl-R").has("s(s(0))");
    screen.again().has("s(s(0))").shows("M + 0 = s(M)");
    assert_eq!(screen.module_text(), LISTS);
    screen.press("Ctrl-S").shows("Saved Lists.asfsdf").lacks("●");
    assert_eq!(
        (screen.module_text(), screen.saved()),
        (LISTS.replace("0 = M", "0 = s(M)"), "s(0) + 0\n".into())
    );
    screen.outside_writes("Lists.asfsdf", LISTS).shows("Lists.asfsdf has changed").has("s(0)").lacks("●");
}

#[test]
fn an_unsaved_module_is_not_lost_to_a_change_outside() {
    let mut screen = lists("0");
    screen.press("0 o").enter("%% mine").outside_writes("Lists.asfsdf", &format!("%% theirs\n{LISTS}"));
    screen.shows("%% theirs").lacks("mine").press("u").shows("%% mine").shows("●");
}

#[test]
fn a_broken_module_leaves_the_last_good_one_in_force() {
    let mut screen = lists("s(0) + 0");
    screen
        .outside_writes("Lists.asfsdf", &LISTS.replace("M + 0 = M", "M + = M"))
        .shows("not in force")
        .shows("Lists.asfsdf:17:");
    screen.press("s").has("s(0)").outside_writes("Lists.asfsdf", LISTS).lacks("not in force");
    open_in("module", "0").shows("not in force").shows("doesn't parse");
}

#[test]
fn a_term_that_no_longer_parses_is_kept() {
    let text = "%% first\ns(0) + 0\n%% ---\ndouble(0) %% later\n";
    let mut screen = lists(text);
    screen.shows("doesn't parse").press("s Ctrl-S");
    assert_eq!(screen.saved(), text);
    let other = LISTS.replace("s(", "succ(").replace("    sort(LIST)", "double(NAT) -> NAT sort(LIST)");
    screen
        .outside_writes("Lists.asfsdf", &other)
        .has("s(0)")
        .shows("doesn't parse")
        .press("2 j")
        .focuses("0")
        .press("Ctrl-S");
    assert_eq!(screen.saved(), text);
    screen.outside_writes("Lists.asfsdf", LISTS).press("1 u").has("s(0) + 0").lacks("1 doesn't");
}

#[test]
fn saving_keeps_comments_and_separators_in_order() {
    let mut screen = lists("%% one\n0\n%% ---\n[0, %% inside\n 0]\n%% ---\ntrue\n");
    screen.press("- j j c").enter("s(0)").press("+ c").enter("false").press("Ctrl-S").shows("Saved");
    assert_eq!(screen.saved(), "%% one\n[s(0), %% inside\n 0]\n%% ---\nfalse\n%% ---\ntrue\n");
    screen.command("export markdown").shows("Copied").command("export svg").shows("LaTeX or Markdown");
}

#[test]
fn only_the_commands_that_apply_are_shown() {
    let mut screen = lists("0");
    screen.lacks("Alpha").press("x").shows("does nothing here").command("eta-expand").shows("is for λ-terms");
    screen.press("Esc ?").lacks("definition").shows("Equation: apply one here");
    starter().command("source").shows("is for the terms of a module");
}

#[test]
fn a_long_list_and_a_long_chain_are_shown_around_the_focus() {
    let mut screen = lists(&format!("[{}s(0)]\n%% ---\ns(0){}", "0, ".repeat(5_000), " + 0".repeat(5_000)));
    screen
        .shows("[0, 0, 0,")
        .shows("s(0) + 0 + 0")
        .press("/")
        .enter("s(0)")
        .shows("0, 0, s(0)]")
        .press("h d")
        .shows("element 5000");
    screen.press("2 j l").shows("0 + 0 + 0").focuses("0").press("g s").shows("s(0) + 0");
}

fn any_generated_event() -> impl Strategy<Value = Event> {
    let texts = vec![
        "0",
        "s(0) + 0",
        "[0, s(0), 0]",
        "sort([s(0), 0])",
        "true",
        "<NAT> < 0",
        "M = M",
        "%% c",
        "x := 1",
        "exports",
    ];
    let keys = "v o O K J d b s r n j j l l k Down Enter u y p ^"
        .split(' ')
        .map(|key| Event::Input(Input::Key(key.parse().unwrap())));
    prop_oneof![4 => any_event(), 5 => select(keys.collect::<Vec<_>>()), 1 => select(texts).prop_map(Event::Typed)]
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 300, ..seeded(20) })]

    #[test]
    fn random_use_never_panics_and_is_recovered_whole(events in prop::collection::vec(any_generated_event(), 0..300), is_while: bool) {
        let mut screen = match is_while {
            true => open_in("imports While", include_str!("../../../examples/while.term")),
            false => lists("sort([s(0), 0 + 0, 0])\n%% ---\n0 < s(0) + 0\n%% ---\nwhat?"),
        };
        screen.resize(80, 24).limit().take(events).press("Esc Esc");
        prop_assert_eq!(crate::tui::exercise::fault_in_saving(&screen.app.workspace.editor), None);
        let terms = |screen: &Screen| screen.app.workspace.editor.workbook.filled_panes().map(|pane| pane.zipper.root()).collect::<Vec<_>>();
        let before = terms(&screen);
        prop_assert_eq!(terms(screen.again()), before);
    }
}

#[test]
fn the_modules_text_can_be_searched() {
    let mut screen = lists("s(0) + 0");
    screen.press("0 /").enter("[zero]").press("c").enter("[zero] M + 0 = s(M)").press("1 s").has("s(s(0))");
    screen
        .press("Ctrl-S")
        .shows("Saved Lists.asfsdf")
        .press("0 /")
        .enter("absent")
        .shows("is not in this pane");
}
