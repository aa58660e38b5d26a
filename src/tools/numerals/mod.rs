//! Numeral systems: choosing one, surveying them, and testing a law.

pub mod survey_text;

use std::cmp::Reverse;

use self::survey_text::{survey_lines, tone_of};
use super::{Tool, Toolbox};
use crate::calculus::expand::expand;
use crate::calculus::substitute::substitute_sparingly;
use crate::calculus::{Budget, Halt, Limits, Scope};
use crate::editor::{
    Choice, Command, Completion, DefinitionsPane, Editor, Effect, Outcome, PaneIndex, Question, Refusal,
    Reply, Report, Rows, TermPane, Tone, Verb, commands, say,
};
use crate::lang::lambda::conjecture::Conjecture;
use crate::lang::lambda::laws::Counterexample;
use crate::lang::lambda::survey::Survey;
use crate::lang::lambda::verdict_text::{side_words, verdict_words};
use crate::lang::lambda::{Operation, System};
use crate::lang::words::cause;
use crate::syntax::Notation;
use crate::term::{Name, Term};

#[derive(Clone, Default)]
pub struct Numerals {
    /// The counterexamples of the last test.
    failures: Vec<Failure>,
    /// The definitions as they were before a command that may write some.
    earlier: Option<Scope>,
}

commands! {
    impl Numerals;
    fn dispatch(verb, tool: &Self, editor: &mut Editor, text: Option<&str>);
    "Numerals" before "next-pane" {
        NUMERALS ["numerals"] ["U"] Choice [Demo, Lambda] "Chart and test numeral systems"
            => survey_numerals(editor, text);
        TEST ["test"] ["L"] Term [Demo] "Test a law of your own" => test_law(editor, text);
        COUNTEREXAMPLE ["counterexample"] ["O"] Text [Demo, Unrepeatable, Lambda] "Open the counterexample"
            => open_counterexample(editor, &tool.failures, text);
        SYSTEM ["system"] ["@"] Choice [Demo, Lambda] "Choose the system of literals" => choose_system(editor, text);
    }
}

impl Tool for Numerals {
    fn rows(&self) -> &'static [Rows] {
        Self::ROWS
    }

    fn run(
        &mut self,
        editor: &mut Editor,
        _: &mut Toolbox,
        verb: Verb,
        text: Option<&str>,
    ) -> Option<Outcome> {
        Self::dispatch(verb, self, editor, text)
    }

    fn complete(&self, editor: &Editor, _: &Toolbox, verb: Verb, typed: &str) -> Option<Completion> {
        [Self::NUMERALS, Self::SYSTEM].contains(&verb).then(|| {
            let systems = System::all_known(&editor.workbook.definitions.all());
            Completion::among(
                typed,
                0,
                systems.iter().map(|system| (system.prefix.to_string(), String::new())),
            )
        })
    }

    fn before(&mut self, editor: &mut Editor, command: &Command) -> Option<Outcome> {
        let may_define = command
            .verb()
            .is_some_and(|verb| [Verb::ADD, Verb::EDIT, Verb::REPLACE, Verb::PASTE].contains(&verb));
        self.earlier = may_define.then(|| editor.workbook.definitions.all());
        None
    }

    fn after(&mut self, editor: &mut Editor, outcome: &mut Outcome) {
        let (earlier, Ok(reply)) = (self.earlier.take(), outcome) else { return };
        if let Some(failures) = reply.take_parcel().or(reply.opened.map(|_| Vec::new())) {
            self.failures = failures;
        }
        if let Some(message) = reply.message.as_mut().filter(|message| message.tone == Tone::Plain)
            && let Some(prefix) =
                earlier.and_then(|earlier| new_system(&editor.workbook.definitions, &earlier))
        {
            let key = editor.layout.shortcut(Self::NUMERALS);
            message.text += &format!(" Now {prefix} is a numeral system: {key} charts and tests it.");
        }
    }

    fn copy(&self) -> Option<Box<dyn Tool>> {
        Some(Box::new(self.clone()))
    }
}

/// The prefix of a system that the definitions which were just written have completed.
fn new_system(pane: &DefinitionsPane, earlier: &Scope) -> Option<&'static str> {
    let written = pane.list[pane.marks.0.clone()].iter().map(|definition| definition.name.as_str());
    let mut prefixes = written.filter_map(|name| name.strip_suffix("-zero").or(name.strip_suffix("-succ")));
    prefixes.find(|prefix| {
        System::of(prefix, &pane.list.all()).is_some() && System::of(prefix, earlier).is_none()
    })
}

/// A counterexample that waits to be opened.
#[derive(Clone)]
pub struct Failure {
    term: Term,
    scope: Scope,
    words: String,
}

pub fn choose_system(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let (PaneIndex::Term(index), true) = (editor.workbook.active, editor.features().library) else {
        return Err(Refusal::new("Only a term pane of a .lam file has a numeral system of its own."));
    };
    let scope = editor.context()?.definitions;
    let current = scope.system().map_or("", Name::as_str);
    let Some(name) = text.map(str::trim) else {
        return Question::new(Numerals::SYSTEM, "Numeral system", current).ask();
    };
    let prefix = System::named(if name.is_empty() { current } else { name }, &scope)?.prefix;
    let usual = editor.workbook.definitions.all().system();
    editor.workbook.choose_system(index, Some(prefix).filter(|&prefix| Some(prefix) != usual));
    say(Tone::Plain, format!("Literals in this pane are in {prefix}."))
}

/// The file's systems, or else the built-in ones.
pub fn survey_numerals(editor: &mut Editor, name: Option<&str>) -> Outcome {
    let (scope, notation) = (editor.workbook.definitions.all(), editor.display.notation.plain());
    let named = name.map(|name| System::named(name.trim(), &scope)).transpose()?;
    editor.in_background(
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
                    let command = Command::Run(Numerals::COUNTEREXAMPLE, Some(failures.len().to_string()));
                    choices.push(Choice { key, label: "opens it", command });
                }
                let lines =
                    survey_lines(&survey, notation, |position| format!(" · {} opens it", position + 1));
                reports.push(Report { title: survey.system.title(), lines, choices });
            }
            Ok((reports, failures))
        },
        |_, surveyed: Result<_, Halt>| {
            let (reports, failures) = surveyed.map_err(|halt| Refusal::new(cause(halt)))?;
            Ok(Reply::from(Effect::Show(reports)).with_parcel(failures))
        },
    )
}

pub fn test_law(editor: &mut Editor, text: Option<&str>) -> Outcome {
    Conjecture::admit(&*editor.file.language)?;
    let Some(text) = text else {
        return Question::new(Numerals::TEST, "Test a law", "w-pred (w-succ n) = n for n in 0..50").ask();
    };
    let scope = editor.workbook.term_context(editor.workbook.recent).definitions;
    let (conjecture, notation) =
        (Conjecture::parse(text, &*editor.file.language, &scope)?, editor.display.notation);
    editor.in_background(
        "Testing",
        move |budget| {
            let verdict = conjecture.test(budget)?;
            let failure = verdict
                .counterexample()
                .map(|found| Failure::new(found, &conjecture.system, &conjecture.scope, notation));
            Ok((tone_of(&verdict), verdict_words(&conjecture, &verdict, notation), failure))
        },
        |editor, tested: Result<_, Halt>| {
            let (tone, mut words, failure) = tested.map_err(|halt| Refusal::new(cause(halt)))?;
            if failure.is_some() {
                words += &format!(" {} opens it.", editor.layout.shortcut(Numerals::COUNTEREXAMPLE));
            }
            Ok(Reply::saying(tone, words).with_parcel(Vec::from_iter(failure)))
        },
    )
}

pub fn open_counterexample(editor: &mut Editor, failures: &[Failure], number: Option<&str>) -> Outcome {
    let index = number.map_or(Some(0), |number| number.trim().parse::<usize>().ok()?.checked_sub(1));
    let Failure { mut term, scope, words } =
        index.and_then(|index| failures.get(index)).cloned().ok_or_else(|| {
            let [numerals, test] =
                [Numerals::NUMERALS, Numerals::TEST].map(|verb| editor.layout.shortcut(verb));
            Refusal::new(format!("There is no such counterexample. {numerals} and {test} test laws."))
        })?;
    // The test may have used more of the library than the file imports.
    let (own, budget) = (editor.workbook.definitions.all(), &mut Budget::new(Limits::default()));
    let differs = |&name: &Name| {
        own.resolve(name).is_none() && own.in_library(name) != scope.in_library(name) || !own.defines(name)
    };
    for name in term.free_names().into_iter().filter(differs) {
        term = substitute_sparingly(&term, &expand(&Term::variable(name), &scope, budget)?, name, budget)?;
    }
    let pane = editor.workbook.new_pane();
    editor.workbook.add_pane(TermPane { strategy: pane.strategy, ..TermPane::new(pane.id, term) });
    say(Tone::Plain, words)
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
