//! Whole processes on the files of the Rewrite Engines Competition, beside Maude. `docs/performance.md` has the method.
//!
//! `LAMENV_MERC` is a checkout of MERCorg/merc, and `LAMENV_MAUDE` is Maude's binary. With names as
//! arguments, only those files run, with no limit on Maude's time.

mod process;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::{env, fs};

use process::{Cost, LAMENV, measure, median};
use tempfile::TempDir;

/// The words of a file, by section. Those of the files that it includes come first.
fn read(path: &Path, seen: &mut Vec<PathBuf>, sections: &mut Vec<(String, Vec<String>)>) {
    seen.push(path.to_owned());
    let text = fs::read_to_string(path).unwrap();
    let mut own: Vec<(String, Vec<String>)> = Vec::new();
    for line in text.lines().map(|line| line.split(['#', '%']).next().unwrap()) {
        let spaced = ["(", ")", ",", ";", ":", "->", "<>", "="]
            .iter()
            .fold(line.to_owned(), |line, sign| line.replace(sign, &format!(" {sign} ")));
        for word in spaced.split_whitespace().map(str::to_owned) {
            match ["REC-SPEC", "SORTS", "CONS", "OPNS", "VARS", "RULES", "EVAL", "END-SPEC"]
                .contains(&&word[..])
            {
                true => own.push((word, Vec::new())),
                false => own.last_mut().unwrap().1.push(word),
            }
        }
    }
    for name in own[0].1.iter().skip(2) {
        let included = path.with_file_name(name.to_lowercase() + ".rec");
        if !seen.contains(&included) {
            read(&included, seen, sections);
        }
    }
    sections.extend(own.into_iter().filter(|(name, _)| name != "EVAL" || seen[0] == path));
}

/// A name that means nothing special to Maude.
fn plain(name: &str) -> String {
    name.chars().fold("x".to_owned(), |text, own| {
        text + &if own.is_alphanumeric() { own.to_string() } else { format!("-{}", own as u32) }
    })
}

/// The same specification as a functional module of Maude, with a `red` for each term.
fn for_maude(path: &Path) -> String {
    let (mut sections, mut variables) = (Vec::new(), HashMap::new());
    read(path, &mut Vec::new(), &mut sections);
    let (mut module, mut commands) = (String::new(), String::new());
    for (section, words) in &sections {
        let mut rest = &words[..];
        let mut take = |until: &str| {
            let (taken, after) = rest.split_at(rest.iter().position(|word| word == until)? + 2);
            rest = after;
            Some(taken)
        };
        match &section[..] {
            "SORTS" => words.iter().for_each(|sort| module += &format!("sort {} .\n", plain(sort))),
            "CONS" | "OPNS" => {
                while let Some(words) = take("->") {
                    let word =
                        |word: &String| if word == ":" || word == "->" { word.clone() } else { plain(word) };
                    module += &format!("op {} .\n", words.iter().map(word).collect::<Vec<_>>().join(" "));
                }
            }
            "VARS" => {
                while let Some([names @ .., _, sort]) = take(":") {
                    variables.extend(
                        names.iter().map(|name| (name.clone(), format!("{}:{}", plain(name), plain(sort)))),
                    );
                }
            }
            "RULES" | "EVAL" => {
                let is_name =
                    |word: &str| !["(", ")", ",", ";", "->", "=", "<>", "if", "and-if"].contains(&word);
                for item in words.chunk_by(|a, b| !((is_name(a) || a == ")") && is_name(b))) {
                    let word = |word: &String| match &word[..] {
                        "->" => "=".to_owned(),
                        "<>" => "=/=".to_owned(),
                        "and-if" => "/\\".to_owned(),
                        ";" => ",".to_owned(),
                        name if is_name(name) => variables.get(name).cloned().unwrap_or_else(|| plain(name)),
                        sign => sign.to_owned(),
                    };
                    let text = item.iter().map(word).collect::<Vec<_>>().join(" ");
                    match &section[..] {
                        "EVAL" => commands += &format!("red {text} .\n"),
                        _ => {
                            module +=
                                &format!("{} {text} .\n", if text.contains(" if ") { "ceq" } else { "eq" })
                        }
                    }
                }
            }
            _ => {}
        }
    }
    format!("set show command off .\nfmod REC is\n{module}endfm\n{commands}quit\n")
}

fn solid(text: &str) -> String {
    text.split_whitespace().collect()
}

/// Maude's results, with the names as they were.
fn results_of_maude(output: &str) -> String {
    let results = output.lines().filter_map(|line| Some(line.strip_prefix("result ")?.split_once(": ")?.1));
    let names = results.flat_map(|result| result.split_inclusive(['(', ')', ',', ' ']));
    let names: String = names.map(|word| word.strip_prefix('x').unwrap_or(word)).collect();
    solid(
        &['_', '\'', '"', '-']
            .iter()
            .fold(names, |text, &own| text.replace(&format!("-{}", own as u32), &own.to_string())),
    )
}

fn main() {
    let merc = PathBuf::from(env::var("LAMENV_MERC").expect("set LAMENV_MERC"));
    let (maude, scratch) = (env::var("LAMENV_MAUDE").expect("set LAMENV_MAUDE"), TempDir::new().unwrap());
    let [input, output] = ["input", "output"].map(|name| scratch.path().join(name));
    let snapshots = merc.join("crates/rec-tests/tests/snapshot");
    let mut names: Vec<String> = env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let patience = if names.is_empty() { "10" } else { "0" };
    if names.is_empty() {
        let files =
            fs::read_dir(&snapshots).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap());
        names.extend(
            files.filter_map(|file| Some(file.strip_prefix("result_")?.strip_suffix(".txt")?.to_owned())),
        );
        names.sort();
    }
    let mut rows: Vec<[Cost; 2]> = Vec::new();
    for name in names {
        let path = merc.join(format!("examples/REC/rec/{name}.rec"));
        fs::write(&input, for_maude(&path)).unwrap();
        let peer = ["timeout", patience, &maude, "-no-banner", "-no-advise", "-no-wrap", "-batch"];
        let (code, _) = measure("-s unlimited", &peer, &input, &output);
        if code != Some(0) {
            println!("{name:<28} Maude doesn't finish");
            continue;
        }
        let expected = results_of_maude(&fs::read_to_string(&output).unwrap());
        let own = [LAMENV, "run", path.to_str().unwrap(), "--max-memory", "8G"];
        // They take turns, so that a busy spell of the machine slows both.
        let run = |_| {
            (measure("-s unlimited", &peer, &input, &output).1, measure("-s 8192", &own, &input, &output).1)
        };
        let (theirs, ours): (Vec<Cost>, Vec<Cost>) = (0..3).map(run).unzip();
        let (theirs, ours) = (median(theirs), median(ours));
        let result = solid(&fs::read_to_string(&output).unwrap());
        let recorded =
            fs::read_to_string(snapshots.join(format!("result_{name}.txt"))).map(|text| solid(&text));
        let recorded = recorded.ok().filter(|text| !text.is_empty());
        assert!(result == *recorded.as_ref().unwrap_or(&expected), "{name} has a wrong result");
        let note = if result == expected { "" } else { "  Maude's result differs" };
        println!(
            "{name:<28} {:>6.3} s {:>5.0} MB   Maude {:>6.3} s {:>5.0} MB   {:.2}{note}",
            ours.seconds,
            ours.megabytes,
            theirs.seconds,
            theirs.megabytes,
            ours.seconds / theirs.seconds
        );
        rows.push([ours, theirs]);
    }
    for (which, least) in [("All", 0.0), ("Where Maude takes over half a second", 0.5)] {
        let logarithms: Vec<f64> = rows
            .iter()
            .filter(|[_, theirs]| theirs.seconds > least)
            .map(|[a, b]| (a.seconds / b.seconds).ln())
            .collect();
        let mean = (logarithms.iter().sum::<f64>() / logarithms.len() as f64).exp();
        println!("{which}: {} files, a geometric mean of {mean:.2}", logarithms.len());
    }
}
