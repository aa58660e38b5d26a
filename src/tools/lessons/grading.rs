//! Judges a class's files against a sheet of exercises, or against a template of proofs.

use std::path::Path;

use super::answers::Sheet;
use crate::calculus::{Budget, Limits};
use crate::lang::Program;
use crate::lang::proof::{Fault, Note, Proof, check_proofs};
use crate::syntax::encoding::{self, ReadError};
use crate::syntax::{Access, Diagnostic, Document, Origin, sentence};
use crate::term::{Name, Term};

/// No homework is larger, and reading a file is outside the limits.
const MOST_BYTES: u64 = 2 << 20;

pub enum Key {
    Sheet(Box<Sheet>),
    /// Its proofs have their questions and goals, and a definition that mentions `TODO` is to be written.
    Template(Box<Program>),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Mark {
    Pass,
    /// With the counterexample or the wrong step.
    Fail(String),
    Missing,
}

pub struct Grade {
    /// One for each exercise, in the sheet's order.
    pub marks: Vec<Mark>,
    /// What concerns the whole file.
    pub remark: Option<String>,
}

impl Grade {
    pub fn passed(&self) -> usize {
        self.marks.iter().filter(|mark| **mark == Mark::Pass).count()
    }
}

fn at_its_line(error: &Diagnostic, text: &str) -> String {
    format!("Line {}: {}", error.position(text).0, error.sentence())
}

impl Key {
    pub fn names(&self) -> Vec<&str> {
        match self {
            Self::Sheet(sheet) => sheet.tasks.iter().map(|task| &*task.name).collect(),
            Self::Template(program) => {
                program.proofs.iter().map(|(proof, _)| proof.heading.name.as_str()).collect()
            }
        }
    }

    /// Each exercise has the limits anew.
    pub fn grade(&self, path: &Path, limits: Limits) -> Grade {
        let graded = text_of(path).and_then(|text| match self {
            Self::Sheet(sheet) => by_sheet(sheet, &text, path, limits),
            Self::Template(template) => by_template(template, &text, path, limits),
        });
        graded.unwrap_or_else(|remark| Grade {
            marks: vec![Mark::Missing; self.names().len()],
            remark: Some(remark),
        })
    }
}

fn text_of(path: &Path) -> Result<String, String> {
    if path.metadata().is_ok_and(|own| own.len() > MOST_BYTES) {
        return Err("The file is larger than the limit of 2 MiB.".to_owned());
    }
    let text =
        encoding::read_text(path).map_err(|error: ReadError| format!("Can't read the file: {error}."))?;
    if text.trim_start_matches('\u{feff}').trim().is_empty() {
        Err("The file is empty.".to_owned())
    } else {
        Ok(text)
    }
}

fn by_sheet(sheet: &Sheet, text: &str, path: &Path, limits: Limits) -> Result<Grade, String> {
    let file = sheet.answers_in(text, path);
    file.check_opening().map_err(|error| at_its_line(&error, text))?;
    let marks = sheet.tasks.iter().map(|task| match file.answer(task) {
        None => Mark::Missing,
        Some(Err(error)) => Mark::Fail(at_its_line(&error, text)),
        Some(Ok(answer)) => task
            .judge(&answer, &mut Budget::new(limits))
            .map_or_else(|unmet| Mark::Fail(sentence(&unmet.words)), |()| Mark::Pass),
    });
    let remark = match file.unknown_names(&sheet.tasks).first() {
        _ if file.names().next().is_none() => Some("The file has no line \"%% exercise: NAME\".".to_owned()),
        unknown => unknown.map(|name| format!("The sheet has no exercise \"{name:.60}\".")),
    };
    Ok(Grade { marks: marks.collect(), remark })
}

fn by_template(template: &Program, text: &str, path: &Path, limits: Limits) -> Result<Grade, String> {
    let origin = Origin::new(Some(path.to_owned()), Access::beside(path));
    let program = template.language.read(text, &origin).map_err(|error| at_its_line(&error, text))?;
    let Document { definitions, outline, .. } = &program.document;
    let at_fault =
        std::iter::successors(program.language.forbidden_definition(definitions, 0), |(index, ..)| {
            program.language.forbidden_definition(definitions, index + 1)
        });
    let faults: Vec<(usize, Fault)> = at_fault.map(|(index, fault, _)| (index, fault)).collect();
    let in_words = |&(index, fault): &(usize, Fault)| {
        at_its_line(&Diagnostic::error(outline.definitions[index].name.clone(), fault.to_string()), text)
    };
    // A definition that is still to be written fails only the proofs that use it.
    let fault = faults.iter().find(|(_, fault)| !matches!(fault, Fault::Unbound(..))).map(in_words);
    if let Some(words) = changed_definition(template, &program).or(fault) {
        return Ok(Grade { marks: vec![Mark::Fail(words); template.proofs.len()], remark: None });
    }
    let mark = |(wanted, _): &(Proof, _)| {
        let Some(own) = program.proofs.iter().find(|(own, _)| own.heading.name == wanted.heading.name) else {
            return Mark::Missing;
        };
        let change = match &own.0 {
            own if own.heading != wanted.heading => Some("claim"),
            own if !own.start.alpha_eq(&wanted.start) => Some("question"),
            own => {
                (!wanted.steps.is_empty() && !is_to_do(wanted.last()) && !own.last().alpha_eq(wanted.last()))
                    .then_some("goal")
            }
        };
        if let Some(part) = change {
            return Mark::Fail(format!("The {part} is not the template's."));
        }
        let used = definitions.used_by(own.0.terms());
        if let Some(fault) = faults.iter().find(|(index, _)| used.contains(index)) {
            return Mark::Fail(in_words(fault));
        }
        // Each step has the limits anew, so many steps must share the time.
        let time =
            limits.time.map(|time| time / own.0.steps.len().clamp(1, u32::MAX as usize).div_ceil(10) as u32);
        let reports =
            check_proofs(std::slice::from_ref(own), definitions, &Budget::new(Limits { time, ..limits }));
        reports.into_iter().next().map_or(Mark::Pass, |report| {
            let what = match report.fault {
                Fault::Unfinished(_) => "the last term can be reduced further",
                Fault::Undecided(..) => "the step is undecided within the limits",
                _ => "the step is wrong",
            };
            Mark::Fail(
                format!(
                    "{} {}",
                    at_its_line(&Diagnostic::error(report.span, what), text),
                    Note::in_one_line(&report.notes)
                )
                .trim_end()
                .to_owned(),
            )
        })
    };
    Ok(Grade { marks: template.proofs.iter().map(mark).collect(), remark: None })
}

fn is_to_do(term: &Term) -> bool {
    term.free_names().iter().any(|name| name.as_str().eq_ignore_ascii_case("todo"))
}

/// The first given definition that is gone or different, or else a new one for a variable of the questions.
fn changed_definition(template: &Program, program: &Program) -> Option<String> {
    let (given, own) = (&template.document.definitions, program.document.definitions.all());
    let is_fixed = |name: Name, body: &Term| !is_to_do(body) && !is_to_do(&Term::variable(name));
    let changed = given
        .iter()
        .filter(|old| is_fixed(old.name, &old.body))
        .find(|old| own.resolve(old.name).is_none_or(|index| !own.get(index).body.alpha_eq(&old.body)));
    // By custom a name to define has a capital, or is what a question calls.
    let is_variable = |proof: &Proof, name: Name| {
        given.all().resolve(name).is_none()
            && !name.as_str().starts_with(char::is_uppercase)
            && !proof.start.spine()[0].is_variable(name)
    };
    let variables = template.proofs.iter().flat_map(|(proof, _)| {
        proof.terms().flat_map(Term::free_names).filter(move |&name| is_variable(proof, name))
    });
    let captured = || variables.into_iter().find(|&name| own.resolve(name).is_some());
    (changed.map(|old| format!("The definition of {} is not the template's.", old.name))).or_else(|| {
        Some(format!("An answer can't define \"{}\", which a question uses as a variable.", captured()?))
    })
}
