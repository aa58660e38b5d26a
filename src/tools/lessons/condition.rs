//! What `expect` and `goal` ask of the active pane. Only terms are judged, and never the keys that led to them.

use std::time::Duration;

use crate::calculus::rename::capturer;
use crate::calculus::{Budget, Limits};
use crate::editor::{Editor, SMALL};
use crate::lang::lambda::conjecture::Conjecture;
use crate::lang::lambda::laws::Verdict;
use crate::lang::lambda::reading::Reader;
use crate::lang::lambda::survey::Survey;
use crate::lang::lambda::verdict_text::verdict_words;
use crate::lang::lambda::{Operation, System};
use crate::lang::words::cause;
use crate::lang::{Context, Language};
use crate::machine::{Equality, compare};
use crate::spec::law::{self, Law};
use crate::syntax::{Diagnostic, pretty};
use crate::term::{Facts, Name, Term, Zipper};

/// A learner's answer is judged between two keys.
const LIMITS: Limits =
    Limits { steps: Some(200_000), time: Some(Duration::from_secs(2)), bytes: Some(64 << 20) };

#[derive(Clone)]
pub enum Condition {
    /// The whole term, up to α.
    Term(Term),
    Exactly(Term),
    Focus(Term),
    Normal,
    NoCapture,
    Reads(String),
    /// It is read only when it is judged, since the learner may have to define its names.
    Law(String),
    NewSystem,
    /// The command before it was refused.
    Refusal,
}

/// Why a condition doesn't hold.
pub struct Unmet {
    pub words: String,
    /// Whether the words tell a learner something, and don't just give the answer away.
    pub is_feedback: bool,
}

impl Condition {
    pub fn parse(text: &str, language: &dyn Language) -> Result<Self, Diagnostic> {
        let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        // Spaces in the word's place keep the offsets.
        let term = || {
            language.parse_term(&format!("{:1$}{rest}", "", text.len() - rest.len())).map(|(term, _)| term)
        };
        Ok(match (word, rest.trim()) {
            ("normal", "") => Self::Normal,
            ("no-capture", "") => Self::NoCapture,
            ("new-system", "") => Self::NewSystem,
            ("refusal", "") => Self::Refusal,
            (_, "") => Self::Term(language.parse_term(text)?.0),
            ("exactly", _) => Self::Exactly(term()?),
            ("focus", _) => Self::Focus(term()?),
            ("reads", reading) => Self::Reads(reading.to_owned()),
            ("law", law) => Self::Law(law.to_owned()),
            _ => Self::Term(language.parse_term(text)?.0),
        })
    }

    pub fn judge(&self, editor: &Editor) -> Result<(), Unmet> {
        let workbook = &editor.workbook;
        let Context { zipper, definitions, strategy, .. } =
            workbook.context().unwrap_or_else(|| workbook.term_context(workbook.recent));
        let (whole, budget) = (zipper.root(), &mut Budget::new(LIMITS));
        let shown = |term: &Term| pretty::abridged(term, editor.display.notation, 200);
        let check = |holds: bool, words: &dyn Fn() -> String| {
            holds.then_some(()).ok_or_else(|| Unmet { words: words(), is_feedback: false })
        };
        match self {
            Self::Term(term) if whole.core().alpha_eq(term) => Ok(()),
            Self::Term(term) => {
                let is_plain =
                    whole.size() <= SMALL && !whole.has(Facts::HOLE) && whole.production().is_none();
                let is_astray = is_plain
                    && compare(&whole, term, &definitions, budget) == Ok(Equality::DifferentNormalForms);
                let lead = if is_astray { ", which is not equal to the one that is wanted" } else { "" };
                Err(Unmet { words: format!("The term is {}{lead}.", shown(&whole)), is_feedback: is_astray })
            }
            Self::Exactly(term) => check(whole.core() == term, &|| format!("the term is {}", shown(&whole))),
            Self::Focus(term) => check(zipper.focus().core().alpha_eq(term), &|| {
                format!("the focus is {}", shown(zipper.focus()))
            }),
            Self::Normal if let Some(language) = editor.file.language.generated() => {
                let next = language.engine().next_rewrite(&Zipper::new(whole.clone()), budget);
                check(matches!(next, Ok(None)), &|| format!("{} is not in normal form", shown(&whole)))
            }
            Self::Law(law) if let Some(language) = editor.file.language.generated() => {
                let law =
                    Law::parse(law, &language.engine().specification, budget).map_err(|error| error.message);
                match law.and_then(|law| law.test(budget).map_err(cause)) {
                    Ok(law::Verdict::Holds { .. }) => Ok(()),
                    verdict => Err(Unmet {
                        is_feedback: verdict.is_ok(),
                        words: verdict.map_or_else(|words| words, |own| own.to_string()),
                    }),
                }
            }
            Self::Normal => check(!strategy.can_step(&whole), &|| {
                format!("{} is not in {}", shown(&whole), strategy.goal())
            }),
            Self::NoCapture => {
                let binder = whole
                    .distinct_nodes(|term| term.has(Facts::BETA))
                    .take(SMALL as usize)
                    .find_map(capturer);
                check(binder.is_none(), &|| "a binder would capture a variable".to_owned())
            }
            Self::Reads(reading) => {
                let readings = Reader::new(definitions.widened()).read(&zipper, budget);
                let readings = readings.map_err(|halt| Unmet { words: cause(halt), is_feedback: false })?;
                check(readings.contains(reading), &|| {
                    format!("the focus's readings are: {}", readings.join(" · "))
                })
            }
            Self::Law(law) => judge_law(law, editor, budget),
            Self::NewSystem => judge_systems(editor, budget),
            Self::Refusal => check(false, &|| "the command before it was not refused".to_owned()),
        }
    }
}

/// `it` is the term of the pane that is or was last active.
fn judge_law(law: &str, editor: &Editor, budget: &mut Budget) -> Result<(), Unmet> {
    let Context { zipper, definitions, .. } = editor.workbook.term_context(editor.workbook.recent);
    let quiet = |words: String| Unmet { words, is_feedback: false };
    let mut conjecture =
        Conjecture::parse(law, &*editor.file.language, &definitions).map_err(|error| quiet(error.message))?;
    let it = zipper.root();
    if conjecture.uses(Name::new("it")) && (it.has(Facts::HOLE) || it.size() > SMALL) {
        return Err(quiet("the term has a hole, or is too large".to_owned()));
    }
    conjecture.given.push((Name::new("it"), it));
    match conjecture.test(budget) {
        Ok(Verdict::Holds { .. }) => Ok(()),
        Ok(verdict) => Err(Unmet {
            words: verdict_words(&conjecture, &verdict, editor.display.notation),
            is_feedback: true,
        }),
        Err(halt) => Err(quiet(cause(halt))),
    }
}

fn judge_systems(editor: &Editor, budget: &mut Budget) -> Result<(), Unmet> {
    let is_same = |a: &System, b: &System| {
        ["0", "1", "2"]
            .iter()
            .all(|digits| a.literal(digits).zip(b.literal(digits)).is_some_and(|(a, b)| a.alpha_eq(&b)))
    };
    let mut unmet = Unmet { words: "no new prefix has both -zero and -succ".to_owned(), is_feedback: false };
    let scope = editor.workbook.definitions.all();
    for system in System::all_in(&scope)
        .into_iter()
        .filter(|system| scope.resolve(system.name_of(Operation::Succ)).is_some())
    {
        let words = match System::built_in().find(|known| is_same(known, &system)) {
            Some(known) => format!("These are the numerals of {}, which is built in.", known.prefix),
            None => {
                let Ok(survey) = Survey::of(system, budget) else { continue };
                let is_unkept = |verdict: &Option<Verdict>| {
                    matches!(verdict, Some(Verdict::Fails(_) | Verdict::Undecided { .. }))
                };
                let Some(finding) = survey.findings.iter().find(|finding| is_unkept(&finding.verdict)) else {
                    return Ok(());
                };
                let key = editor.layout.shortcut_named("numerals");
                format!(
                    "In {} it doesn't hold that {}: {key} shows why.",
                    survey.system.prefix,
                    finding.law.statement()
                )
            }
        };
        unmet = Unmet { words, is_feedback: true };
    }
    Err(unmet)
}
