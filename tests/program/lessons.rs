use super::lamenv;

#[test]
fn every_listed_demo_has_a_transcript() {
    let list = lamenv(&["demo", "--list"], "").out;
    assert!(list.lines().count() >= 8);
    for (name, title) in list.lines().map(|line| line.split_once(' ').unwrap()) {
        let output = lamenv(&["demo", name, "--transcript"], "");
        assert_eq!(
            (output.code, output.out.lines().next(), output.err.as_str()),
            (0, Some(title.trim()), "")
        );
    }
}

#[test]
fn a_failed_expect_gives_its_line_and_exit_1() {
    let output = lamenv(&["demo", "-", "--transcript"], "> Hello \x1b[2J\nterm (\\x. x) a\n:beta\nexpect b");
    assert_eq!(output.code, 1);
    assert!(
        output.out.contains("Hello") && !output.out.contains('\x1b') && output.err.contains("<stdin>:4:8"),
        "{}",
        output.err
    );
    assert_eq!(
        [&["demo", "captur"][..], &["demo", "capture"], &["tutor"]].map(|call| lamenv(call, "").code),
        [2; 3]
    );
}

#[test]
fn the_readmes_recording_is_of_this_program() {
    let is_current = lamenv(&["demo", "tour", "--svg"], "").out == include_str!("../../docs/tour.svg");
    assert!(is_current, "run `cargo run -- demo tour --svg > docs/tour.svg`");
}
