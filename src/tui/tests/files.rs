use std::fs;

use super::*;

#[test]
fn saving_changes_only_what_was_edited_and_undo_restores_the_bytes() {
    let file = "%% mine\r\n(let (id :  lambda x . x))  -- odd spaces\r\n\r\nid  a\r\nid  b\r\n";
    let mut screen = open(file);
    screen.press("x").shows("●").press("Ctrl-S").lacks("●");
    assert_eq!(screen.saved(), file.replace("id  a", "id  a\r\n  =d> (lambda x . x) a"));
    assert_eq!(screen.press("u").shows("●").press("Ctrl-S").saved(), file);
}

#[test]
fn holes_are_saved_and_opened() {
    let mut screen = open("f a");
    assert_eq!(screen.press("j d Ctrl-S").saved(), "? a");
    open(&screen.saved()).press(".").focuses("?");
}

#[test]
fn someone_elses_change_is_overwritten_only_on_request() {
    let mut screen = open("a");
    fs::write(screen.path("work.lam"), "theirs").unwrap();
    assert_eq!(screen.press(") Ctrl-S").shows("was changed by someone else").press("Esc").saved(), "theirs");
    assert_eq!(screen.press("Ctrl-S y").saved(), "a ?");
}

#[test]
fn a_save_that_fails_keeps_the_work() {
    let mut screen = open("a");
    let nowhere = screen.path("no/such.lam");
    screen
        .press(") :")
        .enter(&format!("save-as {nowhere}"))
        .shows("its folder doesn't exist")
        .press("Esc")
        .holds("a ?")
        .shows("●");
}

#[test]
fn a_term_too_deep_to_open_again_is_not_saved() {
    let file = r"(\t f x. t t t t f (t t t t f x)) (\f x. f (f x))";
    assert_eq!(
        open(file).press("r").command("adopt").press("Ctrl-S").shows("would not open again").saved(),
        file
    );
}

#[cfg(unix)]
#[test]
fn saving_follows_a_link_and_keeps_permissions() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let mut screen = open("a");
    fs::rename(screen.path("work.lam"), screen.path("real.lam")).unwrap();
    fs::set_permissions(screen.path("real.lam"), PermissionsExt::from_mode(0o640)).unwrap();
    symlink("real.lam", screen.path("work.lam")).unwrap();
    screen.press(") Ctrl-S");
    assert!(fs::symlink_metadata(screen.path("work.lam")).unwrap().is_symlink());
    assert_eq!(fs::read_to_string(screen.path("real.lam")).unwrap(), "a ?");
    assert_eq!(fs::metadata(screen.path("real.lam")).unwrap().permissions().mode() & 0o777, 0o640);
}

#[test]
fn the_starter_asks_for_a_name_and_then_quits() {
    let mut screen = starter();
    let path = screen.path("work.lam");
    assert!(!screen.press("= q").shows("unsaved work").has_quit());
    assert!(screen.press("y").enter(&path).has_quit());
    assert!(screen.saved().contains("\n  =~> λf x. f (f x)\n") && screen.states("json").len() == 1);
}

#[test]
fn definitions_are_imported_and_files_are_opened() {
    let mut screen = open("one");
    let library = screen.path("library.lam");
    fs::write(&library, NUMERALS).unwrap();
    screen
        .command(&format!("import {library}"))
        .shows("Imported 3 definitions")
        .press("=")
        .holds("λf x. f x");
    let own = screen.path("work.lam");
    screen.command(&format!("open {library}")).shows("is kept").holds("?");
    screen.command(&format!("open {own}")).shows("Recovered").holds("λf x. f x");
}

#[test]
fn a_term_keeps_its_place_when_it_becomes_what_another_was() {
    for (name, before, after) in [
        ("a.lam", "%% 1\n(\\x. x) a\n%% 2\n(\\y. (\\x. x) y) a\n", "%% 1\na\n%% 2\n(\\x. x) a\n"),
        ("a.alce", "+ 1 2;\n@ \\x. + x 2 1", "3;\n+ 1 2"),
        ("a.lci", "(\\x.x) a;\nSet showpar on;\n(\\x.x) ((\\x.x) a);", "? a;\nSet showpar on;\n? (\\x.x) a;"),
    ] {
        assert_eq!(
            open_as(name, usual(), before)
                .press("1 s")
                .command("adopt")
                .press("2 s")
                .command("adopt")
                .press("Ctrl-S")
                .saved(),
            after
        );
    }
}

#[test]
fn a_closed_pane_leaves_no_debris_and_reopens_in_its_place() {
    let mut screen = open("a; b; c -- three\nd; e\n");
    assert_eq!(screen.press("2 - Ctrl-S").saved(), "a; c -- three\nd; e\n");
    assert_eq!(screen.press("4 - 3 - Ctrl-S").saved(), "a; c -- three\n");
    for _ in 0..3 {
        screen.command("reopen");
    }
    assert_eq!(screen.press("Ctrl-S").saved(), "a; b; c -- three\nd; e\n");
}

#[test]
fn a_comment_after_a_blocks_bracket_stays_with_the_last_definition() {
    let file = "(let (a: x) -- one\n     (b: y)) -- two\n";
    let added = open(file).press("o").enter("c: z -- mine").press("Ctrl-S").saved();
    assert_eq!(added, "(let (a: x) -- one\n     (b: y) -- two\n     (c: z))  -- mine\n");
    let moved = open(file).press("0 j l K Ctrl-S").saved();
    let line = |name: &str| moved.lines().find(|line| line.contains(name)).unwrap().to_owned();
    assert!(line("(a:").ends_with("-- one") && line("(b:").ends_with("-- two"), "{moved}");
}

#[test]
fn renaming_a_definition_changes_only_its_name_in_the_text() {
    let file =
        "(let (two: x)\n     (b: f two -- no two\n         two-b))\nlet a = two in  -- local\n  a   two\n";
    let mut screen = open(file);
    let renamed = file.replace("two", "deux").replace("no deux", "no two").replace("deux-b", "two-b");
    assert_eq!(screen.press("0 j R").enter("deux").lacks("not defined").press("Ctrl-S").saved(), renamed);
    screen.press("u").lacks("deux:").shows("b: f two two-b");
    screen.press("d").shows("\"two\" is not defined, but is used in \"b\", pane 1.");
}

#[test]
fn literals_keep_their_system_when_they_are_imported_or_sent() {
    let mut screen = open("f 2\n1");
    let library = screen.path("library.lam");
    fs::write(&library, "(numerals w) (let (dos: 2))").unwrap();
    screen.command(&format!("import {library}")).press("=").holds("f (λf x. f (f x))");
    screen.press("c").enter("dos").press("=").holds("λy y y x. x").press("u u u");
    screen.press("2 @").enter("w").press(">").enter("1").press("=").holds("λy y x. x");
    screen.press("u u =").holds("f (λf x. f (f x))");
}

#[test]
fn a_key_from_a_layout_asks_before_it_overwrites_another_file() {
    let elsewhere = TempDir::new().unwrap();
    for (command, name) in [("save!", "notes"), ("wq!", "notes"), ("export!", "notes.md")] {
        let notes = elsewhere.path().join(name);
        fs::write(&notes, "mine").unwrap();
        let layout = layout_of(&format!("[keys]\nDown = '{command} {}'", notes.display()));
        let mut screen = open_with(layout, "a");
        screen.press("Down").shows("already exists").press("Esc");
        assert_eq!(fs::read_to_string(&notes).unwrap(), "mine");
        screen.press("Down y");
        assert_ne!(fs::read_to_string(&notes).unwrap(), "mine");
    }
}

#[test]
fn a_long_name_counts_against_the_limits_wherever_it_stands() {
    let file = format!("2 2 2 2 {} x", "n".repeat(40_000));
    open(&file).press("=").shows("memory limit");
    let mut screen = open(&file);
    screen.app.workspace.editor.limits.bytes = None;
    screen
        .press("=")
        .shows("nnn…")
        .command("adopt")
        .press("Ctrl-S")
        .shows("too large for the limit of 64 MiB");
    screen.app.workspace.editor.limits.bytes = Some(2 << 30);
    screen.command("export markdown").shows("memory limit").press("Esc");
    assert_eq!(screen.press("y").shows("too much for the system's clipboard").saved(), file);
}

#[test]
fn a_copy_is_capped_by_its_bytes() {
    let mut screen = open(&format!("f {}", "n".repeat(80_000)));
    assert_eq!(screen.press("y").shows("too much for the system's clipboard").app.requests, []);
    assert_eq!(screen.press("j y").app.requests, [Request::Copy("f".to_owned())]);
}
