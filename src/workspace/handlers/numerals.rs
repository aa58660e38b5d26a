//! Numeral systems: choosing one, surveying them, and testing a law.

use std::cmp::Reverse;

use crate::calculus::expand::expand;
use crate::calculus::substitute::substitute_sparingly;
use crate::calculus::{Budget, Halt, Limits, Scope};
use crate::lang::Language;
use crate::lang::lambda::conjecture::Conjecture;
use crate::lang::lambda::laws::Counterexample;
use crate::lang::lambda::survey::Survey;
use crate::lang::lambda::{Operation, System};
use crate::syntax::Notation;
use crate::term::{Name, Term};
use crate::workspace::explain::cause;
use crate::workspace::survey_text::{side_words, survey_lines, verdict_words};
use crate::workspace::{
    Choice, Command, Effect, Outcome, PaneId, Question, Refusal, Report, TermPane, Tone, Verb, Workspace,
};

/// A counterexample that waits to be opened.
#[derive(Clone)]
pub struct Failure {
    term: Term,
    scope: Scope,
    words: String,
}

impl Workspace {
    pub(super) fn choose_system(&mut self, text: Option<&str>) -> Outcome {
        let (PaneId::Term(index), Language::Lambda) = (self.work.active, self.file.language()) else {
            return Err(Refusal::new("Only a term pane of a .lam file has a numeral system of its own."));
        };
        let scope = self.site()?.definitions;
        let current = scope.system().map_or("", Name::as_str);
        let Some(name) = text.map(str::trim) else {
            return Question::new(Verb::System, "Numeral system", current).ask();
        };
        let prefix = System::named(if name.is_empty() { current } else { name }, &scope)?.prefix;
        self.work.panes[index].system = Some(prefix);
        self.say(
            Tone::Plain,
            format!(
                "Literals in this pane are in {prefix}. In the file, (numerals {prefix}) says so for good."
            ),
        )
    }

    /// The file's systems, or else the built-in ones.
    pub(super) fn survey_numerals(&mut self, name: Option<&str>) -> Outcome {
        let (scope, notation) = (self.work.definitions.all(), self.notation.plain());
        let named = name.map(|name| System::named(name.trim(), &scope)).transpose()?;
        self.in_background(
            "Testing the numerals",
            move |budget| {
                let mut systems = named.map_or_else(|| System::to_survey(&scope), |system| vec![system]);
                // The one that was defined last is the one being worked on.
                systems.sort_by_key(|system| Reverse(scope.resolve(system.name_of(Operation::Succ))));
                let (mut reports, mut failures) = (Vec::new(), Vec::new());
                for system in systems {
                    let survey = Survey::of(system, budget)?;
                    let mut choices = Vec::new();
                    for (key, counterexample) in ('1'..='9').zip(survey.counterexamples()) {
                        failures.push(Failure::new(
                            counterexample,
                            &survey.system,
                            &survey.system.scope,
                            notation,
                        ));
                        let command = Command::Run(Verb::Counterexample, Some(failures.len().to_string()));
                        choices.push(Choice { key, label: "opens it", command });
                    }
                    let lines =
                        survey_lines(&survey, notation, |position| format!(" · {} opens it", position + 1));
                    reports.push(Report { title: survey.system.prefix.to_string(), lines, choices });
                }
                Ok((reports, failures))
            },
            |workspace, surveyed: Result<_, Halt>| {
                let reports;
                (reports, workspace.memory.failures) = surveyed.map_err(|halt| Refusal::new(cause(halt)))?;
                Ok(Some(Effect::Show(reports)))
            },
        )
    }

    pub(super) fn test_law(&mut self, text: Option<&str>) -> Outcome {
        Conjecture::admit(self.file.language())?;
        let Some(text) = text else {
            return Question::new(Verb::Test, "Test a law", "w-pred (w-succ n) = n for n in 0..50").ask();
        };
        let scope = self.work.term_site(self.work.recent).definitions;
        let (conjecture, notation) = (Conjecture::parse(text, self.file.dialect, &scope)?, self.notation);
        self.in_background(
            "Testing",
            move |budget| {
                let verdict = conjecture.test(budget)?;
                let failure = verdict
                    .counterexample()
                    .map(|found| Failure::new(found, &conjecture.system, &conjecture.scope, notation));
                Ok((verdict_words(&conjecture, &verdict, notation), failure))
            },
            |workspace, tested: Result<_, Halt>| {
                let ((tone, words), failure) = tested.map_err(|halt| Refusal::new(cause(halt)))?;
                let offer = failure
                    .as_ref()
                    .map(|_| format!(" {} opens it.", workspace.layout.shortcut(Verb::Counterexample)));
                workspace.memory.failures = failure.into_iter().collect();
                workspace.say(tone, words + &offer.unwrap_or_default())
            },
        )
    }

    pub(super) fn open_counterexample(&mut self, number: Option<&str>) -> Outcome {
        let index = number.map_or(Some(0), |number| number.trim().parse::<usize>().ok()?.checked_sub(1));
        let Failure { mut term, scope, words } =
            index.and_then(|index| self.memory.failures.get(index)).cloned().ok_or_else(|| {
                let [numerals, test] = [Verb::Numerals, Verb::Test].map(|verb| self.layout.shortcut(verb));
                Refusal::new(format!("There is no such counterexample. {numerals} and {test} test laws."))
            })?;
        // The test may have used more of the library than the file imports.
        let (own, budget) = (self.work.definitions.all(), &mut Budget::new(Limits::default()));
        let differs = |&name: &Name| {
            own.resolve(name).is_none() && own.in_library(name) != scope.in_library(name)
                || !own.defines(name)
        };
        for name in term.free_names().into_iter().filter(differs) {
            term =
                substitute_sparingly(&term, &expand(&Term::variable(name), &scope, budget)?, name, budget)?;
        }
        let pane = self.work.new_pane();
        self.add_pane(TermPane { strategy: pane.strategy, ..TermPane::new(pane.id, term) })?;
        self.say(Tone::Plain, words)
    }
}

impl Failure {
    fn new(counterexample: &Counterexample, system: &System, scope: &Scope, notation: Notation) -> Self {
        let term = counterexample.sides.first().map_or_else(Term::hole, |side| side.term.clone());
        Self {
            term,
            scope: scope.clone(),
            words: side_words(counterexample, system, notation).join("; ") + ".",
        }
    }
}
