//! A module's equations as buttons in λ panes.

use super::*;

const SWAP: &str = "module Swap\nimports Lambda\nexports context-free syntax swap(L-EXP) -> L-EXP\nequations\n[1] swap(E1 E2) = E2 E1\n";
const LAYOUT: &str =
    "extends = 'default'\n[[button]]\nname = 'Swap'\nkey = 'B'\nmodule = 'Swap'\naction = 'swap(focus)'";

fn with_swap(text: &str) -> Screen {
    let folder = TempDir::new().unwrap();
    for (name, text) in [("work.lam", text), ("Swap.asfsdf", SWAP)] {
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let origin = crate::syntax::Origin::of(&folder.path().join("swap.toml"));
    let layout = Layout::parse_onto(LAYOUT, Some(usual()), table(), &origin).unwrap();
    Screen::new(launch(layout, Some(&folder.path().join("work.lam")), folder.path()), folder)
}

fn is_lit(screen: &mut Screen, name: &str) -> bool {
    screen.runs(Ink::Button, 0..24).contains(name)
}

#[test]
fn a_button_is_lit_where_it_applies_and_is_undone() {
    let mut screen = with_swap("true (\\Über_1 漢. Über_1 ?)\n");
    assert!(is_lit(&mut screen, "Swap"));
    screen.press("B").holds("(λÜber_1 漢. Über_1 ?) true").press("u j");
    assert!(!is_lit(&mut screen, "Swap"));
    screen.press("B").shows("No equation matches swap(true).").holds("true (λÜber_1 漢. Über_1 ?)");
    screen.press("Y").shows("true doesn't match E1 E2");
    screen.press("Esc g").command("do swap(swap(focus) focus)").shows("step 1");
    screen.command("do is-beta-redex?(focus) with Lambda").shows("which is no λ-term");
}

#[test]
fn its_steps_are_saved_and_follow_the_module() {
    let mut screen = with_swap("f a\n");
    screen.press("B Ctrl-S");
    assert_eq!(screen.saved(), "f a\n  =*> {swap(focus) with \"Swap.asfsdf\"} a f\n");
    screen
        .outside_writes("Swap.asfsdf", &SWAP.replace("E2 E1", "E2 E2"))
        .shows("Swap.asfsdf has changed")
        .holds("a a");
    screen
        .outside_writes("Swap.asfsdf", &SWAP.replace("E2 E1", "E2 ("))
        .shows("Swap.asfsdf:")
        .press("u B")
        .holds("a a");
    screen.outside_writes("Swap.asfsdf", SWAP).holds("a f");
    // Elsewhere, and with no such button.
    screen.app =
        launch(usual(), Some(screen.path("work.lam").as_ref()), &screen.folder.path().join("elsewhere"));
    screen.press("H").holds("a f").shows("1 ✓ swap").lacks("✗");
}

#[test]
fn a_module_that_does_not_load_takes_no_step_from_the_file() {
    let mut screen = with_swap("f a\n");
    screen.press("B Ctrl-S");
    let saved = screen.saved();
    let copy = TempDir::new().unwrap();
    std::fs::write(copy.path().join("work.lam"), &saved).unwrap();
    std::fs::write(copy.path().join("Swap.asfsdf"), SWAP.replace("E2 E1", "(E2 E1")).unwrap();
    let mut later = Screen::new(launch(usual(), Some(&copy.path().join("work.lam")), copy.path()), copy);
    later.shows("module broken").holds("a f").press("Ctrl-S");
    assert_eq!(later.saved(), saved);
    later
        .outside_writes("Swap.asfsdf", &SWAP.replace("E2 E1", "E2 E2"))
        .shows("1 ✗ swap")
        .lacks("module broken");
}

#[test]
fn a_button_tells_of_an_equation_that_is_never_used() {
    let mut screen = with_swap("f a\n");
    screen
        .outside_writes("Swap.asfsdf", &SWAP.replace("E2 E1", "E3"))
        .press("B")
        .shows("binds the variable E3");
    screen.press("Y").shows("The module has no equation for that.");
}

#[test]
fn a_step_finds_its_module_from_another_folder() {
    let mut screen = with_swap("f a\n");
    let moved = screen.path("inner/moved.lam");
    std::fs::create_dir(screen.path("inner")).unwrap();
    screen.press("B Ctrl-S").command(&format!("save-as {moved}")).shows("Saved");
    assert!(std::fs::read_to_string(moved).unwrap().contains("with \"../Swap.asfsdf\""));
}

#[test]
fn the_generated_layout_does_what_the_papers_does() {
    let text = format!("{NUMERALS}\nsucc one\n");
    let [mut written, mut generated] =
        ["paper", "generated"].map(|name| open_with(Layout::built_in(name, table()).unwrap(), &text));
    for keys in ["x", "s", "a", "n b", "g r", "e", "u u u u u", "0 j 1 x"] {
        let expected = show(&written.press(keys).app.workspace.editor.workbook.zipper().unwrap().root());
        generated.press(keys).holds(&expected);
    }
}

#[test]
fn a_wrong_button_has_its_place_in_the_layout() {
    let error = |module: &str, action: &str| {
        let text = format!("[[button]]\nname = 'X'\nmodule = '{module}'\naction = '{action}'");
        let error = Layout::parse(&text, table()).err().unwrap();
        format!("{} | {}", &text[error.span.clone()], error.message)
    };
    assert!(error("Lambda", "beta(focus").contains("| expected"));
    assert!(error("Absent", "focus").starts_with("Absent | can't read the module Absent"));
}
