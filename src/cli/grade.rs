//! `lamenv grade`: a row for each file of a class, and a verdict for each exercise.

use std::path::{Path, PathBuf};
use std::time::Duration;

use rayon::prelude::*;
use serde_json::json;

use super::input::Input;
use super::output::{print_line, print_phrase, print_text};
use super::problem::{Exit, Problem};
use super::{demo, limits};
use crate::calculus::Limits;
use crate::editor::Tone;
use crate::lang;
use crate::syntax::{Origin, printable};
use crate::tools::lessons::grading::{Grade, Key, Mark};

/// One endless answer must not hold up a class.
const TIME: Duration = Duration::from_secs(2);
const BYTES: u64 = 256 << 20;

/// Judge a class's answers against a sheet of exercises, or against an Elsa template
///
/// The exit code is 0 only if every answer passes.
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "Examples:
  lamenv grade week-2.demo answers/*.lam
  lamenv grade church-sheet mine.lam --json
  lamenv grade template.lc handed-in/*.lc --csv > grades.csv

Each exercise may take 2 s and 256M, unless the options say otherwise.")]
pub struct Arguments {
    /// A .demo file with exercises, a built-in sheet, or a .lc file with the questions and goals
    sheet: String,

    /// The answers, a file for each student
    #[arg(required = true)]
    files: Vec<PathBuf>,

    /// Print the grades as JSON
    #[arg(long)]
    json: bool,

    /// Print the grades as a table for a spreadsheet
    #[arg(long, conflicts_with = "json")]
    csv: bool,

    /// The layout whose buttons the sheet names [default: lecture]
    #[arg(long, value_name = "NAME|FILE")]
    layout: Option<String>,

    #[command(flatten)]
    limits: limits::Arguments,
}

pub fn run(arguments: &Arguments) -> Result<(), Problem> {
    let key = key_of(arguments)?;
    let names = key.names();
    if names.is_empty() {
        return Err(Problem::new(Exit::WrongInput, format!("{} has no exercise to grade", arguments.sheet)));
    }
    let limits = Limits {
        time: arguments.limits.time_or(Some(TIME)),
        bytes: arguments.limits.memory_or(BYTES),
        ..arguments.limits.limits()
    };
    let grades: Vec<Grade> = arguments.files.par_iter().map(|path| key.grade(path, limits)).collect();
    let rows: Vec<(String, &Grade)> =
        arguments.files.iter().map(|path| path.display().to_string()).zip(&grades).collect();
    let printed = match (arguments.json, arguments.csv) {
        (true, _) => print_line(&as_json(&names, &rows).to_string()),
        (_, true) => print_text(&as_csv(&names, &rows)),
        _ => print_table(&names, &rows),
    };
    printed.or_else(|problem| if problem.exit == Exit::ClosedPipe { Ok(()) } else { Err(problem) })?;
    if grades.iter().all(|grade| grade.passed() == names.len()) {
        Ok(())
    } else {
        Err(Problem::silent(Exit::WrongInput))
    }
}

fn key_of(Arguments { sheet, layout, .. }: &Arguments) -> Result<Key, Problem> {
    let (path, language) = (Path::new(sheet), lang::of_path(Path::new(sheet)));
    if language.features().proofs {
        return Ok(Key::Template(
            Input::read(path)?.parse(|text| language.read(text, &Origin::of(path)))?.into(),
        ));
    }
    let input = demo::find_sheet(sheet)?;
    let (workspace, mistakes) = demo::rehearse(&input, demo::plain_layout(layout.as_deref())?, None)?;
    demo::report(&input, &mistakes)?;
    Ok(Key::Sheet(workspace.into_lesson().sheet.into()))
}

fn verdict(mark: &Mark) -> (&'static str, &str) {
    match mark {
        Mark::Pass => ("pass", ""),
        Mark::Fail(reason) => ("fail", reason),
        Mark::Missing => ("missing", ""),
    }
}

/// The remark on the file, and the reason for each failure. One that all exercises share is said once.
fn reasons(names: &[&str], grade: &Grade) -> Vec<String> {
    if let [first @ Mark::Fail(reason), rest @ ..] = &grade.marks[..]
        && !rest.is_empty()
        && rest.iter().all(|mark| mark == first)
    {
        return grade.remark.iter().chain([reason]).cloned().collect();
    }
    let is_unread = grade.remark.is_some() && grade.marks.iter().all(|mark| *mark == Mark::Missing);
    let of_marks =
        names.iter().zip(&grade.marks).filter(|_| !is_unread).filter_map(|(name, mark)| match mark {
            Mark::Pass => None,
            Mark::Fail(reason) => Some(format!("{name}: {reason}")),
            Mark::Missing => Some(format!("{name}: There is no answer.")),
        });
    grade.remark.iter().cloned().chain(of_marks).collect()
}

fn print_table(names: &[&str], rows: &[(String, &Grade)]) -> Result<(), Problem> {
    let width = rows.iter().map(|(file, _)| file.chars().count()).max().unwrap_or(0);
    for (file, grade) in rows {
        let score = format!("{:<width$}  {:>2}/{} ", printable(file), grade.passed(), names.len());
        let marks = grade.marks.iter().map(|mark| match mark {
            Mark::Pass => (" ✓".to_owned(), Tone::Success),
            Mark::Fail(_) => (" ✗".to_owned(), Tone::Refusal),
            Mark::Missing => (" -".to_owned(), Tone::Quiet),
        });
        print_phrase(&[(score, Tone::Plain)].into_iter().chain(marks).collect())?;
        reasons(names, grade)
            .iter()
            .try_for_each(|reason| print_line(&format!("    {}", printable(reason))))?;
    }
    Ok(())
}

fn as_json(names: &[&str], rows: &[(String, &Grade)]) -> serde_json::Value {
    let exercise = |(name, mark): (&&str, &Mark)| {
        let (verdict, reason) = verdict(mark);
        json!({ "name": name, "verdict": verdict, "reason": reason })
    };
    let row = |(file, grade): &(String, &Grade)| {
        let exercises: Vec<_> = names.iter().zip(&grade.marks).map(exercise).collect();
        json!({ "file": file, "passed": grade.passed(), "total": names.len(), "remark": grade.remark, "exercises": exercises })
    };
    rows.iter().map(row).collect()
}

fn as_csv(names: &[&str], rows: &[(String, &Grade)]) -> String {
    let mut table = csv::Writer::from_writer(Vec::new());
    let mut write =
        |cells: Vec<String>| table.write_record(cells).expect("rows of one length go into a vector");
    write(
        ["file", "passed", "total"]
            .iter()
            .chain(names)
            .chain(&["reasons"])
            .map(|name| as_text(name))
            .collect(),
    );
    for (file, grade) in rows {
        let (start, verdicts) = (
            [as_text(file), grade.passed().to_string(), names.len().to_string()],
            grade.marks.iter().map(|mark| verdict(mark).0.to_owned()),
        );
        write(
            start.into_iter().chain(verdicts).chain([as_text(&reasons(names, grade).join(" | "))]).collect(),
        );
    }
    String::from_utf8(table.into_inner().expect("a vector takes all")).expect("the cells are text")
}

/// A spreadsheet would run a cell that starts like a formula, and turn `007` or `1-2` into a number or a date.
fn as_text(cell: &str) -> String {
    let cell = printable(cell);
    let is_numeric = cell.starts_with(|c: char| c.is_ascii_digit())
        && cell.chars().all(|c| c.is_ascii_digit() || "eE.,-/:% ".contains(c));
    if is_numeric || cell.trim_start().starts_with(['=', '+', '-', '@']) {
        format!("'{cell}")
    } else {
        cell.into_owned()
    }
}
