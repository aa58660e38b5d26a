//! Whole processes on the workloads, beside John Tromp's `nf`. `docs/performance.md` has the method.
//!
//! `LAMENV_WORKLOADS` is a folder of `.lam` files, and `LAMENV_NF` is the peer's binary.
//! Without the peer, only lamenv is timed.

mod process;

use std::path::{Path, PathBuf};
use std::{env, fs};

use process::{Cost, LAMENV, measure, median};
use tempfile::TempDir;

const RUNS: usize = 7;

struct Bench {
    folder: TempDir,
}

impl Bench {
    fn path(&self, name: &str) -> PathBuf {
        self.folder.path().join(name)
    }

    /// The peer recurses, so both get a stack without limit.
    fn try_run(&self, words: &[&str], input: &Path, output: &str) -> Option<Cost> {
        let (code, cost) = measure("-s unlimited", words, input, &self.path(output));
        (code == Some(0)).then_some(cost)
    }

    fn run(&self, words: &[&str], input: &Path, output: &str) -> Cost {
        self.try_run(words, input, output)
            .unwrap_or_else(|| panic!("{words:?} failed on {}", input.display()))
    }

    /// The peer overruns its usual heap on a very large result, and then needs `-x`.
    fn theirs(&self, peer: &str) -> Cost {
        let bits = self.path("bits");
        self.try_run(&[peer, "-b"], &bits, "theirs")
            .unwrap_or_else(|| self.run(&[peer, "-b", "-x"], &bits, "theirs"))
    }

    fn ours(&self, input: &Path) -> Cost {
        self.run(&[LAMENV, "eval", "-", "--notation", "blc"], input, "ours")
    }

    /// The ratio of the times, if there is a peer.
    fn compare(&self, workload: &Path, peer: Option<&str>) -> Option<f64> {
        self.run(&[LAMENV, "eval", "-", "--notation", "blc", "--apply", "expand"], workload, "bits");
        let theirs = || peer.map(|peer| self.theirs(peer));
        let (ours, theirs): (Vec<Cost>, Vec<Option<Cost>>) =
            (0..RUNS).map(|_| (self.ours(workload), theirs())).unzip();
        let (ours, name) = (median(ours), workload.file_stem().unwrap().to_string_lossy());
        print!("{name:<12} {:>6.3} s {:>5.0} MB", ours.seconds, ours.megabytes);
        let Some(theirs) = theirs.into_iter().collect::<Option<Vec<Cost>>>().map(median) else {
            println!();
            return None;
        };
        // The peer also η-reduces.
        self.run(&[LAMENV, "eval", "-", "--notation", "blc", "--eta"], workload, "ours");
        let [own, other] = ["ours", "theirs"].map(|output| fs::read_to_string(self.path(output)).unwrap());
        assert!(own.trim() == as_bits(other.trim()), "the results for {name} differ");
        let (time, memory) = (ours.seconds / theirs.seconds, ours.megabytes / theirs.megabytes);
        println!("   {:>6.3} s {:>5.0} MB   {time:>5.2} {memory:>6.2}", theirs.seconds, theirs.megabytes);
        Some(time)
    }

    fn scaling(&self, name: &str, terms: [&str; 2]) {
        const DEFINITIONS: &str = r"(let (c2: \f x. f (f x)) (c5: \f x. f (f (f (f (f x))))) (mul: \m n f. m (n f))
            (c10: mul c2 c5) (c1000: mul c10 (mul c10 c10)) (leaf: \l n. l) (twice: \t l n. n (t l n) (t l n)))";
        let [small, large] = terms.map(|term| {
            fs::write(self.path("scaled.lam"), format!("{DEFINITIONS}\n{term}")).unwrap();
            let cost = median((0..RUNS).map(|_| self.ours(&self.path("scaled.lam"))).collect());
            (cost, fs::metadata(self.path("ours")).unwrap().len() as f64)
        });
        let (size, time, memory) =
            (large.1 / small.1, large.0.seconds / small.0.seconds, large.0.megabytes / small.0.megabytes);
        println!("A {name} {size:.1} times the size: {time:.1} times the time, {memory:.1} times the memory");
    }
}

/// The peer writes a term in prefix order, with a character for each node.
fn as_bits(text: &str) -> String {
    let bits = |node: u8| match node {
        b'\\' => "00".to_owned(),
        b'`' => "01".to_owned(),
        index => "1".repeat(usize::from(index - b'0') + 1) + "0",
    };
    text.bytes().map(bits).collect()
}

fn main() {
    let bench = Bench { folder: TempDir::new().unwrap() };
    let folder = env::var("LAMENV_WORKLOADS").unwrap_or_else(|_| "benches/workloads".to_owned());
    let mut workloads: Vec<PathBuf> =
        fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    workloads.sort();
    let peer = env::var("LAMENV_NF").ok();
    println!("{:<12} {:^17}   {:^17}   time  memory", "", "lamenv", "nf");
    let ratios: Vec<f64> =
        workloads.iter().filter_map(|workload| bench.compare(workload, peer.as_deref())).collect();
    if !ratios.is_empty() {
        println!(
            "Geometric mean of the times: {:.2}",
            ratios.iter().product::<f64>().powf(1.0 / ratios.len() as f64)
        );
    }
    bench.scaling("numeral", ["mul c2 (mul c1000 c1000)", "mul c10 (mul c2 (mul c1000 c1000))"]);
    bench.scaling("tree", ["mul c2 c10 twice leaf", r"\l n. c10 (\t. n (mul c2 c10 twice leaf l n) t) l"]);
}
