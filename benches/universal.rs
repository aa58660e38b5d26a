//! Programs with input and output, beside John Tromp's `uni`. `docs/performance.md` has the method.
//!
//! `LAMENV_UNI` is the peer's binary. `LAMENV_AIT` and `LAMENV_LAMBDALISP` are checkouts of tromp/AIT and
//! woodrush/lambdalisp.

mod process;

use std::path::{Path, PathBuf};
use std::{env, fs};

use process::{Cost, LAMENV, measure, median};
use tempfile::TempDir;

/// The peer reads its program from the start of its input, eight bits to a byte.
fn packed(program: &Path) -> Vec<u8> {
    let bytes = fs::read(program).unwrap();
    let byte = |bits: &[u8]| (0..8).fold(0, |byte, at| byte << 1 | bits.get(at).map_or(0, |bit| bit & 1));
    if program.extension().is_some() { bytes.trim_ascii().chunks(8).map(byte).collect() } else { bytes }
}

fn main() {
    let variable = |name: &str| env::var(name).unwrap_or_else(|_| panic!("set {name}"));
    let (uni, [ait, lisp]) =
        (variable("LAMENV_UNI"), ["LAMENV_AIT", "LAMENV_LAMBDALISP"].map(variable).map(PathBuf::from));
    let example = |name: &str| fs::read(lisp.join(format!("examples/{name}.lisp"))).unwrap();
    let (interpreter, larger_heap) = (lisp.join("bin/lambdalisp.blc"), &["-x", "-x", "-x"][..]);
    let folder = TempDir::new().unwrap();
    let [given, whole, own, other] = ["given", "whole", "own", "other"].map(|name| folder.path().join(name));
    println!("{:<16} {:^17}   {:^17}   time  memory", "", "lamenv", "uni");
    for (name, program, input, options) in [
        ("metacircular", &interpreter, example("metacircular"), larger_heap),
        ("object-oriented", &interpreter, example("object-oriented"), larger_heap),
        ("hilbert", &ait.join("hilbert"), b"12345678".to_vec(), &[]),
    ] {
        fs::write(&given, &input).unwrap();
        fs::write(&whole, [packed(program), input].concat()).unwrap();
        let calls =
            [vec![LAMENV, "run", program.to_str().unwrap(), "--io", "bytes"], [&[&*uni], options].concat()];
        let run = |_| {
            (
                measure("-s unlimited", &calls[0], &given, &own).1,
                measure("-s unlimited", &calls[1], &whole, &other).1,
            )
        };
        let (ours, theirs): (Vec<Cost>, Vec<Cost>) = (0..5).map(run).unzip();
        let (ours, theirs, output) = (median(ours), median(theirs), fs::read(&own).unwrap());
        assert!(!output.is_empty() && output == fs::read(&other).unwrap(), "the outputs for {name} differ");
        println!(
            "{name:<16} {:>6.3} s {:>5.0} MB   {:>6.3} s {:>5.0} MB   {:>5.2} {:>6.2}",
            ours.seconds,
            ours.megabytes,
            theirs.seconds,
            theirs.megabytes,
            ours.seconds / theirs.seconds,
            ours.megabytes / theirs.megabytes
        );
    }
}
