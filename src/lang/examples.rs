//! The examples that are built in.

use std::path::Path;
use std::sync::Arc;

use super::Language;

pub struct Example {
    /// Its file in `examples/`.
    pub name: &'static str,
    pub text: &'static str,
    pub summary: &'static str,
}

macro_rules! examples {
    ($($name:literal $summary:literal)*) => {
        pub const EXAMPLES: &[Example] =
            &[$(Example { name: $name, text: include_str!(concat!("../../examples/", $name)), summary: $summary },)*];
    };
}

examples! {
    "starter.lam"      "Church's and Wadsworth's numerals"
    "workbook.lam"     "Questions, with their derivations"
    "proofs.lc"        "Three proofs in Elsa"
    "queens.lci"       "The n queens problem in lci"
    "sort.delta"       "Insertion sort, with lists as functions"
    "stream.delta"     "A Fibonacci number, from an endless stream"
    "strategies.delta" "A term that only call-by-name finishes"
    "sort.alce"        "Reads numbers, and prints them in order"
    "stream.alce"      "Prints the primes, for ever"
    "melody.alce"      "Plays a tune"
    "strategies.alce"  "A program that only call-by-name finishes"
}

impl Example {
    pub const STARTER: &Self = &EXAMPLES[0];

    pub fn language(&self) -> Arc<dyn Language> {
        super::of_path(Path::new(self.name))
    }
}
