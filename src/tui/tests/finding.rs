//! Finding a command by what it does, and the help on a topic.

use super::*;

fn offered(screen: &mut Screen, typed: &str) -> Vec<String> {
    screen.press(":").write(typed);
    let super::super::app::Mode::Field(field) = &screen.app.mode else { panic!("no field") };
    let lines = field.completion.candidates.iter().map(|candidate| candidate.text.clone()).collect();
    screen.press("Esc");
    lines
}

#[test]
fn names_summaries_and_arguments_are_searched_and_what_applies_comes_first() {
    let mut screen = open("(λx. x) a");
    for (typed, first) in [
        ("reduce", "lm-reduce"),
        ("tree", "view tree"),
        ("latex", "export latex"),
        ("type", "inspect"),
        ("bate", "beta"),
        ("copy latex", "export latex"),
        ("w", "w"),
        ("colours", "theme"),
        ("lists", "import lists"),
    ] {
        assert_eq!(offered(&mut screen, typed)[0], first, "{typed}");
    }
    assert_eq!(offered(&mut starter(), "reduce")[0], "evaluate");
    screen.press(":").write("contract").shows("beta b contract the redex").press("Esc");
    screen.command("tree").shows("Did you mean view tree?").press("Tab Enter").shows("Syntax tree");
}

#[test]
fn help_on_a_topic_has_its_commands_and_the_manuals_words() {
    let mut screen = starter();
    screen.command("help letters").shows("_ :letters").press("Right").shows("λfx.f(fx)").press("Esc");
    screen.command("help numerals").press("Right").lacks("](").press("Esc");
    screen.command("help qqqq").shows("The help has nothing on \"qqqq\"");
    screen.resize(60, 15).press("? PageDown PageDown").shows("Edit the focus as text");
}

#[test]
fn a_refusal_that_is_no_typing_mistake_closes_the_field_and_clicks_work_in_it() {
    let mut screen = open("(λx. x) a");
    screen.command("export nonsense").shows("Give a file that ends in").press("b").holds("a");
    screen
        .press("c")
        .write("first third")
        .click("third")
        .write("second ")
        .press("Enter")
        .holds("first second third");
    screen.press(":").write("view").write(" ").click("diagram").press("Enter").shows("Tromp diagram");
}
