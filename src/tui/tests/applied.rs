use super::*;
use crate::lang::EXAMPLES;

fn alce(text: &str) -> Screen {
    open_as("work.alce", usual(), text)
}

impl Screen {
    /// The console's lines, between bars.
    #[track_caller]
    fn has_console(&mut self, expected: &str) -> &mut Self {
        let text = self.text();
        let lines = text.lines().filter_map(|line| Some(line.strip_prefix('│')?.split('│').next()?.trim()));
        assert_eq!(
            lines.filter(|line| !line.is_empty()).collect::<Vec<_>>().join("|"),
            expected,
            "in\n{text}"
        );
        self
    }
}

#[test]
fn delta_contracts_the_redex_under_the_focus() {
    let mut screen = open_as("work.delta", usual(), "(let (n: 4))\n(1 + 2) * (n - 1)\n");
    screen
        .shows("= Evaluate ?")
        .shows("? Help")
        .shows("i Delta")
        .lacks("Eta")
        .press("i")
        .shows("Delta needs");
    screen.press("n").focuses("1 + 2").press("i").focuses("3").shows("δ-step");
    screen.press("Ctrl-S");
    assert_eq!(screen.saved(), "(let (n: 4))\n(1 + 2) * (n - 1)\n");
    screen.press("g =").focuses("9").relaunch().focuses("9").press("u").focuses("3 * (n - 1)");
}

#[test]
fn a_stuck_term_says_what_was_expected() {
    let mut screen = open_as("work.delta", usual(), "1 + (1 <= 2)");
    screen.press("r").focuses("1 + true").shows(r#""1 + true" is stuck: expected an integer, found true"#);
    alce("/ 1 0").press("s").shows("division by zero");
}

#[test]
fn an_effect_happens_once_and_undo_takes_it_back() {
    let mut screen = alce("do put 1 do beep 60 put 2");
    screen.press("s").has_console("1").press("u").has_console("").press("Ctrl-R").has_console("1");
    assert!(screen.app.requests.is_empty());
    screen.press("r").has_console("1|♪ C4 (60)|2").focuses("2");
    assert_eq!(screen.app.requests, [Request::Bell]);
    screen.relaunch().has_console("1|♪ C4 (60)|2").press("u").has_console("1");
}

#[test]
fn get_asks_for_input_and_undo_gives_it_back() {
    let mut screen = alce("put - get get");
    screen.press("r").enter("7 x").shows(r#""x" is no number"#).press("Delete Enter");
    screen.has_console("> 7").shows("Input").enter("2").has_console("> 7|> 2|5");
    screen.press("u u").has_console("").shows("to read: 7 2").relaunch().press("r").has_console("> 7|> 2|5");
}

#[test]
fn an_endless_program_pauses_to_show_its_output() {
    alce(r"@@ \f. @ f f \f. \n. do put n @@ f f + n 1 1").press("r").shows("a pause").shows("│ 1000 ");
}

#[test]
fn alce_has_only_the_strategies_that_keep_its_effects_in_order() {
    alce("1").press("S").enter("normal").shows("only call-by-value and call-by-name");
}

#[test]
fn the_picker_lists_and_opens_every_example() {
    starter().press("X").shows("melody.alce").shows("Plays a tune");
    for example in EXAMPLES {
        let mut screen = starter();
        screen.press("X").enter(example.name);
        assert_eq!(screen.app.workspace.editor.file.language.name(), example.language().name());
        assert!(screen.app.workspace.editor.workbook.filled_panes().count() > 0, "{}", example.name);
    }
    let mut files: Vec<_> =
        std::fs::read_dir("examples").unwrap().map(|entry| entry.unwrap().file_name()).collect();
    files.retain(|file| EXAMPLES.iter().all(|example| file != example.name));
    // The manual shows these modules and layouts.
    files.retain(|file| [".asfsdf", ".toml"].iter().all(|end| !file.to_string_lossy().ends_with(end)));
    assert_eq!(files, [""; 0]);
}
