//! What `expect` and `goal` ask of the active pane. Only terms are judged, and never the keys that led to them.

use std::time::Duration;

use crate::calculus::basis::fingerprint;
use crate::calculus::expand::expand;
use crate::calculus::rename::capturer;
use crate::calculus::types::{Typing, principal_type};
use crate::calculus::{Budget, Halt, Limits, Scope};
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
use crate::syntax::{Notation, print};
use crate::term::{Facts, Label, Name, Term, Zipper};

/// A learner's answer is judged between two keys.
pub const LIMITS: Limits =
    Limits { steps: Some(200_000), time: Some(Duration::from_secs(2)), bytes: Some(64 << 20) };

#[derive(Clone)]
pub enum Condition {
    /// The whole term, up to α.
    Term(Term),
    /// The same by its hash, so that a handout doesn't give it away.
    Sealed(u64),
    Exactly(Term),
    /// The principal type, with its variables named in order.
    Type(String),
    /// It is made of these names alone.
    Only(Vec<Name>),
    Focus(Term),
    /// The strategy has no step left, if defined names count as variables. It is `normal` in version 1.
    Irreducible,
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

impl From<Halt> for Unmet {
    fn from(halt: Halt) -> Self {
        Self { words: cause(halt), is_feedback: false }
    }
}

/// What a condition is about.
pub struct Situation<'a> {
    /// The active pane's.
    pub context: Context,
    /// That of the term pane that is or was last active, whose term a law calls `it`.
    pub term: Context,
    pub language: &'a dyn Language,
    pub notation: Notation,
}

impl<'a> Situation<'a> {
    pub fn of(editor: &'a Editor) -> Self {
        let term = editor.workbook.term_context(editor.workbook.recent);
        let context = editor.workbook.context().unwrap_or_else(|| term.clone());
        Self { context, term, language: &*editor.file.language, notation: editor.display.notation }
    }
}

/// The same for all terms that are α-equal, in every version of lamenv.
pub fn seal(term: &Term) -> u64 {
    fingerprint(print::collect(|out| print::write_de_bruijn(out, term.tokens())).as_bytes())
}

/// Without spaces, and with a number for each variable.
fn type_in_order(text: &str) -> String {
    let (spaced, mut seen) =
        (text.replace("->", "→").replace('→', " → ").replace('(', " ( ").replace(')', " ) "), Vec::new());
    let word = |word: &str| match word.starts_with(char::is_alphanumeric) {
        true => {
            seen.extend((!seen.contains(&word.to_owned())).then(|| word.to_owned()));
            seen.iter().take_while(|own| *own != word).count().to_string()
        }
        false => word.to_owned(),
    };
    spaced.split_whitespace().map(word).collect()
}

impl Condition {
    /// In a script of version 1, `type` and `only` start terms.
    pub fn parse(text: &str, language: &dyn Language, version: u32) -> Result<Self, Diagnostic> {
        let (word, rest) = text.split_once(char::is_whitespace).unwrap_or((text, ""));
        // Spaces in the word's place keep the offsets.
        let term = || {
            language.parse_term(&format!("{:1$}{rest}", "", text.len() - rest.len())).map(|(term, _)| term)
        };
        Ok(match (word, rest.trim()) {
            ("normal", "") if version == 1 => Self::Irreducible,
            ("normal", "") => Self::Normal,
            ("no-capture", "") => Self::NoCapture,
            ("new-system", "") => Self::NewSystem,
            ("refusal", "") => Self::Refusal,
            (_, "") => Self::Term(language.parse_term(text)?.0),
            ("sealed", digits)
                if digits.len() == 16
                    && let Ok(hash) = u64::from_str_radix(digits, 16) =>
            {
                Self::Sealed(hash)
            }
            ("type", own) if version > 1 => Self::Type(type_in_order(own)),
            ("only", names) if version > 1 => Self::Only(names.split_whitespace().map(Name::new).collect()),
            ("exactly", _) => Self::Exactly(term()?),
            ("focus", _) => Self::Focus(term()?),
            ("reads", reading) => Self::Reads(reading.to_owned()),
            ("law", law) => Self::Law(law.to_owned()),
            _ => Self::Term(language.parse_term(text)?.0),
        })
    }

    /// Whether any variable would meet it.
    pub fn is_vague(&self) -> bool {
        matches!(self, Self::Irreducible | Self::Normal | Self::NoCapture)
    }

    /// The names whose meaning it may depend on.
    pub fn names(&self) -> Vec<Name> {
        match self {
            Self::Term(term) | Self::Exactly(term) | Self::Focus(term) => term.free_names(),
            Self::Only(names) => names.clone(),
            Self::Reads(text) | Self::Law(text) => {
                let words = text.split(|c: char| !(c.is_alphanumeric() && c != 'λ' || "_'-?".contains(c)));
                words.filter(|word| !word.is_empty()).map(Name::new).collect()
            }
            _ => Vec::new(),
        }
    }

    pub fn judge(&self, situation: &Situation<'_>, budget: &mut Budget) -> Result<(), Unmet> {
        let Context { zipper, definitions, strategy, .. } = situation.context.clone();
        let whole = zipper.root();
        let shown = |term: &Term| pretty::abridged(term, situation.notation, 200);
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
                let is_extra = |name: Name| definitions.defines(name) && !term.has_free(name);
                let extra = is_plain.then(|| whole.free_names().into_iter().find(|&name| is_extra(name)));
                let lead = match extra.flatten() {
                    _ if is_astray => ", which is not equal to the one that is wanted".to_owned(),
                    Some(name) => format!(", in which {name} is still to be expanded"),
                    None => String::new(),
                };
                Err(Unmet { words: format!("The term is {}{lead}.", shown(&whole)), is_feedback: is_astray })
            }
            Self::Sealed(hash) => check(whole.size() <= SMALL && seal(&whole) == *hash, &|| {
                format!("The term is {}.", shown(&whole))
            }),
            Self::Only(names) => {
                let is_allowed = |label: Label<'_>| {
                    matches!(label, Label::Application(_))
                        || matches!(label, Label::Variable(name) if names.contains(&name))
                };
                let allowed = || names.iter().map(|name| name.as_str()).collect::<Vec<_>>().join(" and ");
                let holds = whole.size() <= SMALL && whole.labels().all(is_allowed);
                holds.then_some(()).ok_or_else(|| Unmet {
                    words: format!("Use only {}, with no lambda.", allowed()),
                    is_feedback: !whole.has(Facts::HOLE),
                })
            }
            Self::Type(wanted) => {
                let typing = expand(&whole, &definitions, budget)
                    .and_then(|term| budget.admit_term(&term).and_then(|()| principal_type(&term, budget)));
                let words = match typing {
                    _ if whole.has(Facts::HOLE) => return check(false, &|| "the term has a hole".to_owned()),
                    Ok(Typing::Typed { own, assumed })
                        if assumed.is_empty() && type_in_order(&own) == *wanted =>
                    {
                        return Ok(());
                    }
                    Ok(Typing::Typed { own, assumed }) if assumed.is_empty() => format!("Its type is {own}."),
                    Ok(Typing::Typed { assumed, .. }) => format!("\"{}\" is free in it.", assumed[0].0),
                    Ok(_) => "It has no simple type.".to_owned(),
                    Err(halt) => cause(halt),
                };
                Err(Unmet { words, is_feedback: true })
            }
            Self::Exactly(term) => check(whole.core() == term, &|| format!("the term is {}", shown(&whole))),
            Self::Focus(term) => check(zipper.focus().core().alpha_eq(term), &|| {
                format!("the focus is {}", shown(zipper.focus()))
            }),
            Self::Irreducible | Self::Normal if let Some(language) = situation.language.generated() => {
                let next = language.engine().next_rewrite(&Zipper::new(whole.clone()), budget);
                check(matches!(next, Ok(None)), &|| format!("{} is not in normal form", shown(&whole)))
            }
            Self::Law(law) if let Some(language) = situation.language.generated() => {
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
            Self::Irreducible | Self::Normal => {
                let words = || format!("{} is not in {}", shown(&whole), strategy.goal());
                check(!strategy.can_step(&whole), &words)?;
                let Self::Normal = self else { return Ok(()) };
                let expanded = expand(&whole, &definitions, budget)?;
                check(!strategy.can_step(&expanded), &|| format!("{} once its names are expanded", words()))
            }
            Self::NoCapture => {
                let binder = whole
                    .distinct_nodes(|term| term.has(Facts::BETA))
                    .take(SMALL as usize)
                    .find_map(capturer);
                check(binder.is_none(), &|| "a binder would capture a variable".to_owned())
            }
            Self::Reads(reading) => {
                let readings = Reader::new(definitions.widened()).read(&zipper, budget)?;
                check(readings.contains(reading), &|| match &readings[..] {
                    [] if zipper.focus().has(Facts::BETA) => {
                        format!("{} is not reduced", shown(zipper.focus()))
                    }
                    [] => format!("{} has no reading as it stands", shown(zipper.focus())),
                    all => format!("the focus's readings are: {}", all.join(" · ")),
                })
            }
            Self::Law(law) => judge_law(law, situation, budget),
            Self::NewSystem => judge_systems(&situation.term.definitions, budget),
            Self::Refusal => check(false, &|| "the command before it was not refused".to_owned()),
        }
    }
}

fn judge_law(law: &str, situation: &Situation<'_>, budget: &mut Budget) -> Result<(), Unmet> {
    let Context { zipper, definitions, .. } = situation.term.clone();
    let quiet = |words: String| Unmet { words, is_feedback: false };
    let mut conjecture =
        Conjecture::parse(law, situation.language, &definitions).map_err(|error| quiet(error.message))?;
    let it = zipper.root();
    if conjecture.uses(Name::new("it")) && (it.has(Facts::HOLE) || it.size() > SMALL) {
        return Err(quiet("the term has a hole, or is too large".to_owned()));
    }
    conjecture
        .give(Name::new("it"), it)
        .map_err(|error| Unmet { words: error.sentence(), is_feedback: true })?;
    match conjecture.test(budget) {
        Ok(Verdict::Holds { .. }) => Ok(()),
        Ok(verdict) => {
            Err(Unmet { words: verdict_words(&conjecture, &verdict, situation.notation), is_feedback: true })
        }
        Err(halt) => Err(quiet(cause(halt))),
    }
}

fn judge_systems(scope: &Scope, budget: &mut Budget) -> Result<(), Unmet> {
    let mut unmet = Unmet { words: "no new prefix has both -zero and -succ".to_owned(), is_feedback: false };

    for system in System::all_in(scope)
        .into_iter()
        .filter(|system| scope.resolve(system.name_of(Operation::Succ)).is_some())
    {
        let words = match System::built_in().find(|known| known.has_numerals_of(&system)) {
            Some(known) => format!("These are the numerals of {}, which is built in.", known.prefix),
            None => {
                let Ok(survey) = Survey::of(system, budget) else { continue };
                let is_unkept = |verdict: &Option<Verdict>| {
                    matches!(verdict, Some(Verdict::Fails(_) | Verdict::Undecided { .. }))
                };
                let Some(finding) = survey.findings.iter().find(|finding| is_unkept(&finding.verdict)) else {
                    return Ok(());
                };

                format!("In {} it doesn't hold that {}.", survey.system.prefix, finding.law.statement())
            }
        };
        unmet = Unmet { words, is_feedback: true };
    }
    Err(unmet)
}
