//! Cases that live beside the project, in `../shared`. `.ci/run` runs them.

use std::fs;

use super::{eval, first_lines, lamenv};

#[test]
#[ignore = "reads ../shared"]
fn the_papers_equations_give_their_exact_results() {
    let cases = fs::read_to_string("../shared/cases/paper.tsv").unwrap();
    assert!(cases.lines().count() > 10);
    for case in cases.lines() {
        let [button, term, result] = case.split('\t').collect::<Vec<_>>()[..] else { panic!("{case}") };
        assert_eq!(
            eval(&["-e", term, "--apply", button, "--notation", "paper"]).trim_end(),
            result,
            "{case}"
        );
    }
}

#[test]
#[ignore = "reads ../shared"]
fn the_n_ways_corpus_gives_its_normal_forms() {
    let paths = fs::read_dir("../shared/cases/n-ways")
        .unwrap()
        .map(|entry| entry.unwrap().path().display().to_string());
    let results: Vec<String> = paths.filter(|path| path.ends_with(".nf.lam")).collect();
    assert!(results.len() > 10);
    for result in results {
        // Alpha changes nothing that de Bruijn notation shows, so this prints the file's terms as they are.
        let expected = eval(&[&result, "--apply", "alpha", "--notation", "de-bruijn"]);
        let terms = result.replace(".nf.lam", ".lam");
        assert_eq!(eval(&[&terms, "--notation", "de-bruijn"]), expected, "{terms}");
        assert_eq!(eval(&[&terms, "--notation", "de-bruijn", "--count"]), expected, "{terms}, stepped");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn lennarts_term_takes_its_known_number_of_steps() {
    assert_eq!(lamenv(&["eval", "../shared/cases/n-ways/lennart.lam", "--count"], "").err, "119697 steps\n");
}

#[test]
#[ignore = "reads ../shared"]
fn the_workloads_compute_what_they_say() {
    let bits = |name: &str| eval(&[&format!("../shared/bench/{name}.lam"), "--notation", "blc"]);
    let church = |number| format!("0000{}10\n", "01110".repeat(number));
    let tree = (0..20).fold("110".to_owned(), |half, _| format!("010110{half}{half}"));
    for (name, expected) in [
        ("factorial", "0000110\n".to_owned()),
        ("parity", "000010\n".to_owned()),
        ("queens", church(352)),
        ("numeral", church(5_000_000)),
        ("tree", format!("0000{tree}\n")),
    ] {
        assert!(bits(name) == expected, "{name}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn elsas_own_files_get_its_verdicts_and_its_first_lines() {
    let cases = fs::read_to_string("../shared/cases/elsa/verdicts.tsv").unwrap();
    assert!(cases.lines().count() > 20);
    for case in cases.lines() {
        let [file, code, expected] = case.split('\t').collect::<Vec<_>>()[..] else { panic!("{case}") };
        // Elsa times out on a step that is plainly wrong: its target is no normal form.
        let expected = if file.starts_with("timeout/") {
            "5:7-10: uu_ok_in_two_steps can be further reduced!|9:3-7: diverge_no_normal_form has an invalid reduction!"
        } else {
            expected
        };
        let path = format!("../shared/cases/elsa/{file}");
        let output = lamenv(&["check", &path], "");
        let reports = output.err.lines().filter_map(|line| line.strip_prefix(&path)?.strip_prefix(':'));
        assert_eq!(output.out.lines().chain(reports).collect::<Vec<_>>().join("|"), expected, "{file}");
        assert_eq!(output.code.to_string(), code, "{file}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn proofs_that_elsa_misjudges_get_the_verdict_in_their_name() {
    let entries = fs::read_dir("../shared/cases/elsa-soundness").unwrap();
    let paths: Vec<String> = entries.map(|entry| entry.unwrap().path().display().to_string()).collect();
    assert!(paths.len() >= 5);
    for path in paths {
        assert_eq!(lamenv(&["check", &path], "").code, i32::from(path.contains("/reject-")), "{path}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn lci_programs_print_what_lci_prints() {
    let cases = fs::read_to_string("../shared/cases/lci.tsv").unwrap();
    assert!(cases.lines().count() > 30);
    for (program, expected) in cases.lines().map(|case| case.split_once('\t').unwrap()) {
        let output = lamenv(&["run", "--lang", "lci", "-"], program);
        assert_eq!((output.code, output.out.as_str()), (0, format!("{expected}\n").as_str()), "{program}");
    }
}

#[test]
#[ignore = "reads ../shared"]
fn alces_own_programs_sort_and_stream() {
    for (strategy, steps) in [("call-by-value", "304 steps\n"), ("call-by-name", "7439 steps\n")] {
        let arguments = ["run", "../shared/cases/alce/quicksort.alce", "--count", "--strategy", strategy];
        let output = lamenv(&arguments, "4 7 9 8 6 ");
        assert!(output.out == "6\n7\n8\n9\n" && output.err.ends_with(steps), "{}{}", output.out, output.err);
    }
    let arguments = ["run", "../shared/cases/alce/fibonacci.alce", "--strategy", "call-by-name"];
    assert_eq!(first_lines(&arguments, 8), "0 1 1 2 3 5 8 13");
}

#[test]
#[ignore = "reads ../shared"]
fn the_papers_modules_give_their_results() {
    let folder = |name: &str| (name == "paper").then(|| "../shared/cases/paper-modules".into());
    assert_eq!(super::specifications::check_rows(folder), 13);
}

#[test]
#[ignore = "reads ../shared"]
fn other_peoples_notations_give_their_results_and_warnings() {
    let cases = fs::read_to_string("../shared/cases/notations.tsv").unwrap();
    assert!(cases.lines().count() > 30);
    for case in cases.lines().skip(1) {
        let [flags, text, result, mention] = case.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{case}")
        };
        let arguments: Vec<&str> = ["eval", "-"].into_iter().chain(flags.split_whitespace()).collect();
        let run = lamenv(&arguments, &text.replace('⏎', "\n"));
        assert_eq!(run.out.trim_end(), result, "{case}\n{}", run.err);
        assert!(run.err.contains(mention) && run.err.is_empty() == mention.is_empty(), "{case}\n{}", run.err);
    }
}
