//! The examples that are built in.

use std::path::Path;
use std::sync::Arc;

use super::Language;
use super::generated::{Generated, Location};

pub struct Example {
    /// Its file in `examples/`.
    pub name: &'static str,
    pub text: &'static str,
    pub summary: &'static str,
    /// The built-in layout whose buttons it adds.
    pub layout: Option<&'static str>,
    /// The built-in module whose terms it has.
    module: Option<&'static str>,
}

macro_rules! examples {
    ($($name:literal $summary:literal $(with $layout:literal $(in $module:literal)?)?)*) => {
        pub const EXAMPLES: &[Example] = &[$(Example {
            name: $name,
            text: include_str!(concat!("../../examples/", $name)),
            summary: $summary,
            layout: [$(Some($layout),)? None][0],
            module: [$($(Some($module),)?)? None][0],
        },)*];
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
    "reverse.lam"      "A program for `lamenv run --io`"
    "strategies.lam"   "Four strategies, as buttons made of equations" with "strategies"
    "typed.term"       "The simply typed λ-calculus, and its checker"  with "typed" in "Typed"
    "de-bruijn.term"   "To de Bruijn indices, and back"                with "de-bruijn" in "DeBruijn"
    "sigma.term"       "λσ: explicit substitutions"                    with "sigma" in "Sigma"
    "while.term"       "A small language with statements"              with "while" in "While"
}

impl Example {
    pub const STARTER: &Self = &EXAMPLES[0];

    pub fn language(&self) -> Arc<dyn Language> {
        match self.module.and_then(Location::built_in) {
            Some(location) => Arc::new(Generated::open(location)),
            None => super::of_path(Path::new(self.name)),
        }
    }
}
