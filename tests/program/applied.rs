use std::fs;

use tempfile::TempDir;

use super::{Output, eval, first_lines, lamenv};

fn alce(program: &str, options: &[&str], input: &str) -> Output {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("a.alce");
    fs::write(&path, program).unwrap();
    lamenv(&[&["run", path.to_str().unwrap()], options].concat(), input)
}

#[test]
fn the_examples_run_and_some_only_by_name() {
    let run = |name: &str, strategy: &str| {
        let output = lamenv(&["run", &format!("examples/{name}"), "--strategy", strategy], "4 30 10 40 20");
        (output.code, output.out.replace('\n', " "))
    };
    for (name, by_name, by_value) in [
        ("sort.delta", "1234 ", (0, "1234 ")),
        ("stream.delta", "610 ", (0, "610 ")),
        ("strategies.delta", "42 216 ", (3, "216 ")),
        ("sort.alce", "10 20 30 40 ", (0, "10 20 30 40 ")),
        ("strategies.alce", "42 ", (3, "42 ")),
    ] {
        assert_eq!(run(name, "call-by-name"), (0, by_name.to_owned()), "{name}");
        assert_eq!(run(name, "call-by-value"), (by_value.0, by_value.1.to_owned()), "{name}");
    }
}

#[test]
fn an_endless_program_streams() {
    assert_eq!(first_lines(&["run", "examples/stream.alce"], 6), "2 3 5 7 11 13");
}

#[test]
fn effects_happen_from_left_to_right_and_return_their_argument() {
    let output = alce("put - put get beep get", &[], "7.5\n60");
    assert_eq!((output.code, output.out.as_str()), (0, "7.5\n-52.5\n"));
    assert!(output.err.contains("♪ C4 (60)"), "{}", output.err);
    assert_eq!(alce("do put 1 put 2", &["--strategy", "call-by-name"], "").out, "1\n2\n");
    assert_eq!(alce("* 6 7", &[], "").out, "42\n");
}

#[test]
fn run_time_errors_are_clear() {
    for (program, input, cause) in [
        ("+ get get", "1", "the input has ended"),
        ("get", "one", r#"the input has "one""#),
        ("/ 1 - 2 2", "", "division by zero"),
        ("car 1", "", "expected a pair, found 1"),
    ] {
        let output = alce(program, &[], input);
        assert!(
            output.code == 1 && output.err.contains(cause) && output.err.contains("a.alce:1:1"),
            "{}",
            output.err
        );
    }
    let stuck = lamenv(&["eval", "--lang", "delta", "-e", "1 + true"], "");
    assert!(stuck.code == 1 && stuck.err.contains("expected an integer, found true"), "{}", stuck.err);
    assert_eq!(alce("1", &["--strategy", "normal"], "").code, 2);
}

#[test]
fn the_delta_button_works_without_the_screen() {
    assert_eq!(
        eval(&["--lang", "delta", "-e", "(1 + 1) * (2 + 2)", "--apply", "delta", "--at", "1"]),
        "(1 + 1) * 4\n"
    );
}

#[test]
fn a_melody_is_written_at_its_pitches() {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("a.wav");
    assert_eq!(alce("do beep 69 beep 81", &["--wav", path.to_str().unwrap()], "").code, 0);
    let samples: Vec<i16> = hound::WavReader::open(&path).unwrap().samples().map(Result::unwrap).collect();
    let waves = |note: &[i16]| note.windows(2).filter(|pair| pair[0] <= 0 && pair[1] > 0).count();
    // A quarter of a second of 440 and of 880 Hz.
    assert_eq!(samples.chunks(samples.len() / 2).map(waves).collect::<Vec<_>>(), [110, 220]);
    assert_eq!(
        lamenv(&["run", "examples/melody.alce", "--wav", path.to_str().unwrap()], "")
            .err
            .matches('♪')
            .count(),
        16
    );
}
