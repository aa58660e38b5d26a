//! The rules of `docs/architecture.md` on which folder may use what.

use std::fs;
use std::path::{Path, PathBuf};

const LAYERS: [&str; 11] =
    ["term", "calculus", "machine", "syntax", "spec", "lang", "editor", "tools", "workspace", "tui", "cli"];

/// Each source file in and below a folder of `src/`, without the tests.
fn sources(folder: &str) -> Vec<(PathBuf, String)> {
    let (mut pending, mut found) =
        (vec![Path::new(env!("CARGO_MANIFEST_DIR")).join("src").join(folder)], vec![]);
    while let Some(path) = pending.pop() {
        if path.file_stem().unwrap().to_string_lossy().ends_with("tests") {
            continue;
        }
        if path.is_dir() {
            pending.extend(fs::read_dir(path).unwrap().map(|entry| entry.unwrap().path()));
        } else if path.extension().is_some_and(|extension| extension == "rs") {
            found.push((path.clone(), fs::read_to_string(path).unwrap()));
        }
    }
    assert!(!found.is_empty(), "{folder} has no source");
    found
}

#[test]
fn a_folder_uses_only_those_above_it() {
    for (index, layer) in LAYERS.iter().enumerate() {
        for (path, text) in sources(layer) {
            for later in &LAYERS[index + 1..] {
                assert!(!text.contains(&format!("crate::{later}")), "{} uses {later}", path.display());
            }
        }
    }
}

#[test]
fn the_editor_and_the_screen_name_no_language() {
    for (path, text) in ["editor", "workspace", "tui"].into_iter().flat_map(sources) {
        let text = text.to_lowercase();
        let mut words = text.split(|character: char| !character.is_alphanumeric());
        assert_eq!(words.find(|word| ["elsa", "lci", "alce"].contains(word)), None, "in {}", path.display());
    }
}

#[test]
fn no_tool_uses_another() {
    let folder = fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("src/tools")).unwrap();
    let folders = folder.map(Result::unwrap).filter(|entry| entry.path().is_dir());
    let tools: Vec<String> = folders.map(|entry| entry.file_name().into_string().unwrap()).collect();
    for tool in &tools {
        for (path, text) in sources(&format!("tools/{tool}")) {
            for other in tools.iter().filter(|other| *other != tool) {
                let is_used =
                    ["tools", "super"].iter().any(|from| text.contains(&format!("{from}::{other}::")));
                assert!(!is_used, "{} uses {other}", path.display());
            }
        }
    }
}
