//! Large and bad files in each language. `docs/performance.md` has the method.

mod process;

use std::fs;

use process::{Cost, LAMENV, measure, median};
use tempfile::TempDir;

/// How to write each kind of input in one language.
struct Language {
    extension: &'static str,
    subcommand: &'static str,
    /// The definition with this number. ALCE has no definitions.
    definition: Option<fn(usize) -> String>,
    /// A small term that takes a few steps.
    term: fn(usize) -> String,
    /// A function applied to this many arguments. In ALCE that nests as many levels, and is refused.
    spine: Option<fn(usize) -> String>,
    /// What must stand before a term.
    lead: &'static str,
}

const LANGUAGES: [Language; 5] = [
    Language {
        extension: "lam",
        subcommand: "eval",
        definition: Some(|n| format!("(let (d{n}: \\f x. f (f x)))\n")),
        term: |n| format!("(\\x y. y x) a{n} (\\z. z)\n"),
        spine: Some(|n| format!("\\f. f{}", " f".repeat(n))),
        lead: "",
    },
    Language {
        extension: "delta",
        subcommand: "run",
        definition: Some(|n| format!("(let (d{n}: \\f x. f (x + 1)))\n")),
        term: |n| format!("(\\x y. y x) {n} (\\z. z + 1)\n"),
        spine: Some(|n| format!("\\f. f{}", " f".repeat(n))),
        lead: "",
    },
    Language {
        extension: "lci",
        subcommand: "run",
        definition: Some(|n| format!("D{n} = \\f.\\x.f (f x);\n")),
        term: |n| format!("(\\x.\\y.y x) a{n} (\\z.z);\n"),
        spine: Some(|n| format!("\\f.f{}", " f".repeat(n))),
        lead: "",
    },
    Language {
        extension: "lc",
        subcommand: "check",
        definition: Some(|n| format!("let d{n} = \\f x -> f (f x)\n")),
        term: |n| format!("eval e{n} : (\\x y -> y x) a (\\z -> z) =~> a\n"),
        spine: Some(|n| format!("eval e : \\f -> f{}", " f".repeat(n))),
        lead: "eval e : ",
    },
    Language {
        extension: "alce",
        subcommand: "run",
        definition: None,
        term: |n| format!("@ @ \\x.\\y. @ y x {n} \\z. + z 1;\n"),
        spine: None,
        lead: "",
    },
];

impl Language {
    fn cost(&self, text: &str, gigabytes: f64) -> (Option<i32>, Cost) {
        let folder = TempDir::new().unwrap();
        let file = folder.path().join("input").with_extension(self.extension);
        fs::write(&file, text).unwrap();
        let (cap, words) =
            (format!("-v {}", gigabytes * 1e6), [LAMENV, self.subcommand, file.to_str().unwrap()]);
        let (codes, costs): (Vec<Option<i32>>, Vec<Cost>) =
            (0..3).map(|_| measure(&cap, &words, &file, &folder.path().join("output"))).unzip();
        (codes[0], median(costs))
    }

    fn growth(&self, what: &str, size: usize, text: impl Fn(usize) -> String) {
        let [(_, small), (code, large)] = [size / 10, size].map(|size| self.cost(&text(size), 8.0));
        self.report(what, code, large);
        let (time, memory) = (large.seconds / small.seconds, large.megabytes / small.megabytes);
        println!("   {time:>4.1} and {memory:>4.1} times a tenth of it");
    }

    fn refusal(&self, what: &str, text: &str) {
        let (code, cost) = self.cost(&format!("{}{text}", self.lead), 0.5);
        self.report(what, code, cost);
        println!();
    }

    fn report(&self, what: &str, code: Option<i32>, Cost { seconds, megabytes }: Cost) {
        print!(
            "{:<6} {what:<22} exit {} {seconds:>6.2} s {megabytes:>5.0} MB",
            self.extension,
            code.unwrap()
        );
    }

    fn terms(&self, bytes: usize) -> String {
        let terms = (0..).map(self.term).scan(0, |length, term| {
            *length += term.len();
            (*length <= bytes).then_some(term)
        });
        terms.collect()
    }
}

fn main() {
    for language in LANGUAGES {
        if let Some(definition) = language.definition {
            language.growth("100,000 definitions", 100_000, |count| {
                (0..count).map(definition).chain([(language.term)(0)]).collect()
            });
        }
        language.growth("10 MB of terms", 10_000_000, |bytes| language.terms(bytes));
        if let Some(spine) = language.spine {
            language.growth("500,000 arguments", 500_000, spine);
        }
        language.refusal("60 unclosed brackets", &"(".repeat(60));
        language.refusal("100,001 levels", &format!("{}x{}", "(".repeat(100_001), ")".repeat(100_001)));
        language.refusal("65 MiB", &"x ".repeat(65 << 19));
    }
}
