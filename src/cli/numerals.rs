//! `lamenv numerals`: compares and tests numeral systems, and tests a user's own laws.

use std::path::PathBuf;

use serde_json::{Value as Json, json};

use super::input::{self, Input, LanguageOption};
use super::output::{print_line, print_phrase, tell};
use super::problem::{Exit, Problem};
use super::{interrupt, limits, progress};
use crate::calculus::{Budget, Halt};
use crate::editor::Tone;
use crate::lang::Program;
use crate::lang::lambda::conjecture::Conjecture;
use crate::lang::lambda::laws::{Case, Value, Verdict};
use crate::lang::lambda::survey::Survey;
use crate::lang::lambda::verdict_text::verdict_words;
use crate::lang::lambda::{MOST_NODES, System};
use crate::syntax::{Notation, print};
use crate::term::Term;
use crate::tools::numerals::survey_text::{survey_lines, tone_of};

const SHOWN_NUMERALS: usize = 6;

/// Compare and test numeral systems
///
/// Any prefix P with P-zero and P-succ is a system; P-pred, P-is-zero, P-add and P-mul are optional.
#[derive(clap::Args)]
#[group(skip)]
#[command(after_help = "Each case has 10,000,000 steps unless --max-steps says otherwise.

Examples:
  lamenv numerals
  lamenv numerals mine.lam --json
  lamenv numerals --test 'w-pred (w-succ n) = n for n in 0..50'")]
pub struct Arguments {
    /// A file with systems of its own [default: the built-in ones]
    file: Option<PathBuf>,
    /// Only the system with this prefix; may be given many times
    #[arg(long = "system", value_name = "NAME")]
    systems: Vec<String>,
    /// Test this law instead: LEFT = RIGHT [for m, n in 0..20 [as SYSTEM]]
    #[arg(long = "test", value_name = "LAW", conflicts_with = "systems")]
    laws: Vec<String>,
    /// Print one JSON array
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    language: LanguageOption,
    #[command(flatten)]
    limits: limits::Arguments,
}

pub fn run(arguments: &Arguments) -> Result<(), Problem> {
    let input = arguments.file.as_deref().map_or(Ok(Input::default()), Input::read)?;
    let program = input.program(
        &*arguments.language.of(arguments.file.as_deref())?,
        &arguments.file.clone().unwrap_or_default(),
    )?;
    let (entries, verdicts) = if arguments.laws.is_empty() {
        survey_all(arguments, &input, &program)?
    } else {
        test_all(arguments, &program)?
    };
    if arguments.json {
        print_line(&Json::from(entries).to_string())?;
    }
    match () {
        () if verdicts.iter().any(|verdict| matches!(verdict, Verdict::Fails(_))) => {
            Err(Problem::silent(Exit::WrongInput))
        }
        () if verdicts.iter().any(|verdict| matches!(verdict, Verdict::Undecided { .. })) => {
            Err(Problem::silent(Exit::Limit))
        }
        () => Ok(()),
    }
}

fn watched<T>(
    arguments: &Arguments,
    work: impl FnOnce(&mut Budget) -> Result<T, Halt>,
) -> Result<T, Problem> {
    let progress = interrupt::progress();
    let mut budget = Budget::watched(arguments.limits.limits_for_cases(), progress.clone());
    progress::showing(&progress, || work(&mut budget)).map_err(limits::problem)
}

fn survey_all(
    arguments: &Arguments,
    input: &Input,
    program: &Program,
) -> Result<(Vec<Json>, Vec<Verdict>), Problem> {
    let scope = program.scope();
    let systems = match &arguments.systems[..] {
        [] => System::to_survey(&scope),
        names => names.iter().map(|name| input::system(name, &scope)).collect::<Result<_, _>>()?,
    };
    if arguments.file.is_some() && arguments.systems.is_empty() && System::all_in(&scope).is_empty() {
        let lack = input.lack("prefix P with both P-zero and P-succ");
        tell(&format!("{} {lack}, so these are the built-in systems", input.origin));
    }
    let (mut entries, mut verdicts) = (Vec::new(), Vec::new());
    for system in systems {
        let survey = watched(arguments, |budget| Survey::of(system, budget))?;
        if !arguments.json {
            (!entries.is_empty()).then(|| print_line("")).transpose()?;
            print_phrase(&vec![(
                format!("{:─<76}", format!("── {} ", survey.system.title())),
                Tone::Heading,
            )])?;
            survey_lines(&survey, Notation::Unicode, |_| String::new()).iter().try_for_each(print_phrase)?;
        }
        entries.push(survey_json(&survey));
        verdicts.extend(survey.findings.into_iter().filter_map(|finding| finding.verdict));
    }
    Ok((entries, verdicts))
}

fn test_all(arguments: &Arguments, program: &Program) -> Result<(Vec<Json>, Vec<Verdict>), Problem> {
    let (mut entries, mut verdicts) = (Vec::new(), Vec::new());
    for law in &arguments.laws {
        let typed = Input::new("--test", law);
        let conjecture = typed.parse(|text| Conjecture::parse(text, &*program.language, &program.scope()))?;
        let verdict = watched(arguments, |budget| conjecture.test(budget))?;
        if !arguments.json {
            print_phrase(&vec![(
                verdict_words(&conjecture, &verdict, Notation::Unicode),
                tone_of(&verdict),
            )])?;
        }
        entries.push(verdict_json(law, Some(&verdict)));
        verdicts.push(verdict);
    }
    Ok((entries, verdicts))
}

fn text(term: &Term) -> String {
    print::to_string(term, Notation::Unicode)
}

fn survey_json(survey: &Survey) -> Json {
    json!({
        "system": survey.system.prefix.as_str(),
        "numerals": survey.numerals.iter().take(SHOWN_NUMERALS).map(text).collect::<Json>(),
        "sizes": survey.numerals.iter().map(Term::size).collect::<Json>(),
        "steps": survey.costs.iter().map(|(operation, counts)| (operation.name(), counts.clone())).collect::<Json>(),
        "tested_up_to": survey.reach(),
        "size_limit": MOST_NODES,
        "laws": survey.findings.iter().map(|finding| verdict_json(finding.law.statement(), finding.verdict.as_ref())).collect::<Json>(),
    })
}

fn verdict_json(law: &str, verdict: Option<&Verdict>) -> Json {
    let at = |case: &Case| case.iter().map(|&(name, number)| (name.as_str(), number)).collect::<Json>();
    match verdict {
        None => json!({ "law": law, "verdict": "missing" }),
        Some(Verdict::Holds { cases, needs_eta }) => {
            json!({ "law": law, "verdict": "holds", "cases": cases, "needs_eta": needs_eta })
        }
        Some(Verdict::Undecided { case, .. }) => {
            json!({ "law": law, "verdict": "undecided", "at": at(case) })
        }
        Some(Verdict::Fails(counterexample)) => {
            let sides = counterexample.sides.iter().map(|side| {
                let normal_form = if let Value::Normal(term) = &side.value { Some(text(term)) } else { None };
                json!({ "term": text(&side.term), "normal_form": normal_form })
            });
            json!({ "law": law, "verdict": "fails", "at": at(&counterexample.case), "sides": sides.collect::<Json>() })
        }
    }
}
