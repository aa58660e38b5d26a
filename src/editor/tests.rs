use super::layout::{BUILT_IN, default_keys};
use super::*;
use crate::lang::generated::Generated;
use crate::lang::{Action, EXAMPLES};
use crate::tui::table;

#[test]
fn no_default_key_has_two_commands_or_is_unknown() {
    let keys = default_keys(table());
    assert_eq!(
        keys.len(),
        Layout::usual(table()).verbs().map(|verb| verb.entry().keys.len()).sum::<usize>() + 10
    );
    assert_eq!(keys.iter().map(|(key, _)| key).collect::<std::collections::HashSet<_>>().len(), keys.len());
    for (name, _) in BUILT_IN {
        let layout = Layout::built_in(name, table()).unwrap();
        let example = EXAMPLES.iter().find(|example| example.layout == Some(name));
        let layout = example.map_or(layout.clone(), |example| layout.for_language(&*example.language()));
        let commands = layout.verbs().filter(|verb| !verb.entry().keys.is_empty()).map(Command::from);
        for command in commands.chain((0..layout.buttons.len()).map(Command::Press)) {
            assert!(layout.keys_for(&command).next().is_some(), "in {name}, {command:?} has lost its key");
        }
    }
}

#[test]
fn every_command_is_read_as_it_is_spelt() {
    let layout = Layout::usual(table());
    for command in
        table().verbs().iter().map(|&verb| verb.into()).chain((0..layout.buttons.len()).map(Command::Press))
    {
        assert_eq!(layout.parse_command(&layout.spell(&command)), Ok(command));
    }
}

#[test]
fn an_action_is_read_as_it_is_written() {
    let text = "fold(call-by-value-eta-red(expand(focus, definitions.focus)), definitions)";
    assert_eq!(text.parse::<Action>().unwrap().to_string(), text);
}

#[test]
fn a_mistake_in_a_layout_has_its_line() {
    let button = |name: &str, key: &str, action: &str| {
        format!("[[button]]\nname = \"{name}\"\nkey = \"{key}\"\naction = \"{action}\"\n")
    };
    let beta = button("Beta", "b", "beta(focus)");
    for (text, position, words) in [
        (
            button("A", "a", "lm-red(expnad(focus, definitions))"),
            (4, 18),
            "Unknown function \"expnad\". Did you mean expand?",
        ),
        (button("A", "a", "expand(focus)"), (4, 23), "Expected \", definitions\""),
        (button("A", "Ctrl-I", "eta(focus)"), (3, 7), "Terminals send it as Tab"),
        (
            beta.clone() + &button("Eta", "b", "eta(focus)"),
            (7, 7),
            "The key \"b\" is used twice. It is already the key of Beta.",
        ),
        (beta.clone() + "[keys]\nb = \"undo\"", (6, 1), "used twice"),
        (beta.clone() + "[keys]\nU = \"udno\"", (6, 6), "Did you mean undo?"),
        (beta + "colour = 1", (5, 1), "Unknown field \"colour\""),
        ("[keys]\nq = \"none\"\n\":\" = \"none\"".to_owned(), (3, 1), "No key is left to quit with"),
        ("[[pane]]\nkind = \"definitions\"".to_owned(), (1, 1), "no term pane"),
        ("version = 3\nnovelty = true".to_owned(), (1, 11), "the file is newer"),
    ] {
        let error = Layout::parse(&text, table()).err().unwrap();
        assert!(error.sentence().contains(words), "{}", error.sentence());
        assert_eq!(error.position(&text), position, "{words}");
    }
}

#[test]
fn a_layout_of_version_1_opens_whole() {
    let layout = Layout::parse(include_str!("../../tests/samples/layout-1.toml"), table()).unwrap();
    let bound = |key: &str| layout.command_for(key.parse().unwrap()).map(|command| layout.spell(command));
    assert_eq!(
        (layout.definitions.as_deref(), layout.panes[1].title.as_deref()),
        (Some("Library"), Some("By value"))
    );
    assert_eq!(layout.panes[1].strategy.unwrap().name(), "call-by-value-eta");
    assert_eq!(
        ["Space", "F5", "d", "u"].map(bound),
        [Some("run"), Some("strategy head"), None, Some("undo")].map(|line| line.map(str::to_owned))
    );
}

#[test]
fn the_manual_lists_every_key_and_command() {
    let (manual, layout) = (include_str!("../../docs/keys.md"), Layout::usual(table()));
    let row = |command: Command, names: &[&str], summary: &str| {
        let own = if command.has(Trait::Module) {
            layout.for_language(&*Generated::blank())
        } else {
            layout.clone()
        };
        let keys: Vec<String> = own.keys_for(&command).map(|key| format!("`{key}`")).collect();
        format!("| {} | `:{}` | {summary} |\n", keys.join(" "), names.join("` `:"))
    };
    let section = |title: &str, rows: String| {
        format!("\n## {title}\n\n| Key | Command | Action |\n| --- | --- | --- |\n{rows}")
    };
    let buttons = layout.buttons.iter().enumerate();
    let buttons = buttons.map(|(index, button)| {
        row(Command::Press(index), &[&button.command_name()], &format!("{}: {}", button.name, button.summary))
    });
    let groups = table().verbs().chunk_by(|a, b| a.entry().group == b.entry().group).map(|verbs| {
        section(
            verbs[0].entry().group,
            verbs.iter().map(|&verb| row(verb.into(), verb.entry().names, verb.entry().summary)).collect(),
        )
    });
    let tables: String = [section("Buttons", buttons.collect())].into_iter().chain(groups).collect();
    assert!(manual.ends_with(&tables), "docs/keys.md should end with\n{tables}END");
}

#[test]
fn the_manuals_layout_is_right() {
    let shown =
        include_str!("../../docs/layouts.md").split("```toml\n").nth(1).unwrap().split("```").next().unwrap();
    assert_eq!(Layout::parse(shown, table()).unwrap().buttons.last().unwrap().name, "Tidy");
}
