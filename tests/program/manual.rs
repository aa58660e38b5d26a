//! The examples that the README, the manual and the help show.

use std::fs;
use std::path::Path;

use super::{Output, lamenv};

/// The fenced blocks of one kind.
fn blocks(kind: &str) -> Vec<String> {
    let pages = fs::read_dir("docs").unwrap().map(|entry| entry.unwrap().path());
    let pages = pages.chain(["README.md".into()]).filter(|path| path.extension().unwrap() == "md");
    let of_page = |text: String| -> Vec<String> {
        text.split(&format!("```{kind}\n"))
            .skip(1)
            .map(|rest| rest.split_once("```").unwrap().0.to_owned())
            .collect()
    };
    let found: Vec<String> = pages.flat_map(|path| of_page(fs::read_to_string(path).unwrap())).collect();
    assert!(!found.is_empty(), "no {kind} block");
    found
}

#[cfg(unix)]
#[test]
fn each_command_prints_what_the_manual_shows() {
    let folder = Path::new(env!("CARGO_BIN_EXE_lamenv")).parent().unwrap();
    let path = format!("{}:{}", folder.display(), std::env::var("PATH").unwrap());
    for block in blocks("console") {
        for example in format!("\n{}", block.trim_end()).split("\n$ ").skip(1) {
            let (line, expected) = example.split_once('\n').unwrap_or((example, ""));
            let mut shell = assert_cmd::Command::new("sh");
            let output = Output::of(shell.args(["-c", line]).env("PATH", &path).env("HOME", "/nonexistent"));
            let with_errors = format!("{}{}", output.out, output.err);
            assert!(
                [&output.out, &with_errors].map(|text| text.trim_end()).contains(&expected),
                "{line}\n{with_errors}"
            );
        }
    }
}

#[test]
fn each_file_that_the_manual_shows_is_right() {
    for (kind, call) in
        [("lam", &["numerals", "-"][..]), ("demo", &["demo", "-", "--transcript"]), ("elsa", &["check", "-"])]
    {
        for block in blocks(kind) {
            let output = lamenv(call, &block);
            assert_eq!(output.code, 0, "{block}\n{}", output.err);
        }
    }
}

#[test]
fn each_module_that_the_manual_shows_is_an_example() {
    for block in blocks("asfsdf") {
        let name = block.split_whitespace().nth(1).unwrap();
        assert_eq!(fs::read_to_string(format!("examples/{name}.asfsdf")).unwrap(), block);
    }
}

#[test]
fn the_manuals_links_lead_somewhere() {
    for (folder, name) in fs::read_dir("docs")
        .unwrap()
        .map(|entry| ("docs", entry.unwrap().file_name()))
        .chain([(".", "README.md".into())])
    {
        let text = fs::read_to_string(Path::new(folder).join(&name)).unwrap();
        for link in text
            .split("](")
            .skip(1)
            .map(|rest| rest.split(')').next().unwrap())
            .filter(|link| !link.contains("://"))
        {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target =
                Path::new(folder).join(if file.is_empty() { name.as_os_str() } else { file.as_ref() });
            let has_heading = || {
                let page = fs::read_to_string(&target)
                    .unwrap()
                    .to_lowercase()
                    .replace(['`', '\'', ','], "")
                    .replace(' ', "-");
                page.lines().any(|line| line.trim_start_matches('#').strip_prefix('-') == Some(anchor))
            };
            assert!(target.exists() && (anchor.is_empty() || has_heading()), "{link} in {name:?}");
        }
    }
}

#[test]
fn each_subcommand_has_examples_completions_and_a_section_in_the_manual_page() {
    let (help, page, script) =
        (lamenv(&["--help"], "").out, lamenv(&["man"], "").out, lamenv(&["completions", "fish"], "").out);
    let listed = help.split("Commands:\n").nth(1).unwrap().lines().take_while(|line| !line.is_empty());
    let names: Vec<&str> =
        listed.filter_map(|line| line.split_whitespace().next()).filter(|&name| name != "help").collect();
    assert_eq!(names.len(), 11);
    for name in names {
        assert!(lamenv(&[name, "--help"], "").out.contains(&format!("\n  lamenv {name}")), "{name}");
        assert!(page.contains(&format!("LAMENV {}", name.to_uppercase())) && script.contains(name), "{name}");
    }
}
