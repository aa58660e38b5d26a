//! Inputs of a kind that once met a fault, in a folder for each reader.

use crate::tui::exercise;

#[test]
fn no_input_that_once_met_a_fault_does_so_again() {
    for folder in std::fs::read_dir("tests/fuzzed").unwrap().map(Result::unwrap) {
        for input in std::fs::read_dir(folder.path()).unwrap().map(Result::unwrap) {
            println!("{}", input.path().display());
            exercise(folder.file_name().to_str().unwrap(), &std::fs::read(input.path()).unwrap());
        }
    }
}
