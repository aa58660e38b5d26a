//! A user's own law: `w-pred (w-succ n) = n for n in 0..50`.

use std::ops::{Range, RangeInclusive};

use rustc_hash::FxHashSet;

use super::laws::{self, Verdict};
use super::{MODULES, Standard, System};
use crate::calculus::substitute::substitute_sparingly;
use crate::calculus::{Budget, Halt, Scope};
use crate::lang::{Language, Role};
use crate::syntax::{Diagnostic, suggestion};
use crate::term::{Facts, Name, NameSet, Term};

const FORM: &str = "write LEFT = RIGHT, or LEFT = RIGHT for m, n in 0..20";
const MOST_VARIABLES: usize = 8;

pub struct Conjecture {
    sides: [Term; 2],
    pub ranges: Vec<(Name, RangeInclusive<u64>)>,
    /// Terms for other variables. Their own free variables are never taken for those that range.
    given: Vec<(Name, Term)>,
    /// The system that the variables and literals are in.
    pub system: System,
    /// The user's definitions, with all of the library beneath them.
    pub scope: Scope,
    /// The same with only the user's imports.
    own: Scope,
}

impl Conjecture {
    pub fn admit(language: &dyn Language) -> Result<(), Diagnostic> {
        let has_laws = language.features().derivations;
        has_laws
            .then_some(())
            .ok_or_else(|| Diagnostic::error(0..0, "only .lam and .lc files have laws to test"))
    }

    pub fn parse(text: &str, language: &dyn Language, scope: &Scope) -> Result<Self, Diagnostic> {
        Self::admit(language)?;
        let clause = last_word(text, "for").filter(|word| last_word(&text[word.end..], "in").is_some());
        let equation = &text[..clause.as_ref().map_or(text.len(), |word| word.start)];
        let sides = parse_sides(equation, language)?;
        let chosen =
            clause.as_ref().and_then(|clause| last_word(text, "as").filter(|word| word.start > clause.end));
        let ranges = match &clause {
            Some(word) => {
                parse_ranges(text, word.end..chosen.as_ref().map_or(text.len(), |word| word.start), language)?
            }
            None => Vec::new(),
        };

        let (own, systems) = (scope.clone(), System::all_in(scope));
        let is_hidden = |prefix: &str| systems.iter().any(|system| system.prefix.as_str() == prefix);
        let modules = MODULES.iter().filter(|module| !module.prefix.is_some_and(is_hidden));
        let usual = scope.system().unwrap_or_else(|| Name::new("church"));
        let scope = scope.clone().with_library(Some(Standard::importing(modules, usual, scope)));
        let system = match chosen {
            Some(word) => System::named(text[word.end..].trim(), &scope)
                .map_err(|error| Diagnostic { span: word.end..text.len(), ..error })?,
            None => {
                first_mentioned(&sides, &scope).map_or_else(|| System::named(usual.as_str(), &scope), Ok)?
            }
        };
        let conjecture = Self {
            sides,
            ranges,
            given: Vec::new(),
            scope: scope.with_system(Some(system.prefix)),
            system,
            own,
        };
        conjecture.check_names(equation)?;
        let called = conjecture.sides.iter().flat_map(Term::free_names);
        conjecture.check_imports(called.filter(|&name| conjecture.own.defines(name)).collect())?;
        Ok(conjecture)
    }

    /// Lets a variable stand for a term of the user's.
    pub fn give(&mut self, name: Name, term: Term) -> Result<(), Diagnostic> {
        self.uses(name).then(|| self.check_imports(term.free_names())).transpose()?;
        self.given.push((name, term));
        Ok(())
    }

    /// The library serves the law's own text. In the user's terms it would mend what fails everywhere else.
    fn check_imports(&self, mut names: Vec<Name>) -> Result<(), Diagnostic> {
        let mut seen = NameSet::default();
        while let Some(name) = names.pop() {
            let body = || self.own.resolve(name).map(|index| self.own.get(index).body.clone());
            if self.own.defines(name) {
                let body = seen.insert(name).then(|| body().or_else(|| self.own.in_library(name))).flatten();
                names.extend(body.iter().flat_map(Term::free_names));
            } else if let Some(module) =
                MODULES.iter().find(|own| self.scope.defines(name) && own.offers(name))
            {
                let error = Diagnostic::error(0..0, format!("\"{name}\" is used, but is not defined"));
                return Err(error.with_help(format!("(import {}) takes it from the library", module.name)));
            }
        }
        Ok(())
    }

    /// Refuses a long name with no definition: it is probably mistyped, and would fail every case.
    fn check_names(&self, text: &str) -> Result<(), Diagnostic> {
        if self.sides.iter().any(|side| side.has(Facts::HOLE)) {
            return Err(Diagnostic::error(0..text.len(), "a term with holes can't be tested"));
        }
        let is_slip = |name: &Name| {
            name.stem().chars().count() > 2
                && !self.scope.defines(*name)
                && self.ranges.iter().all(|(own, _)| own != name)
        };
        let Some(name) = self.sides.iter().flat_map(Term::free_names).find(is_slip) else { return Ok(()) };
        let span = text.find(name.as_str()).map_or(0..text.len(), |start| start..start + name.as_str().len());
        let help = suggestion(name.as_str(), self.scope.names().into_iter().map(Name::as_str)).map_or_else(
            || "a free variable here has one or two letters".to_owned(),
            |near| format!("did you mean {near}?"),
        );
        Err(Diagnostic::error(span, format!("\"{name}\" is not defined")).with_help(help))
    }

    pub fn uses(&self, name: Name) -> bool {
        self.sides.iter().any(|side| side.has_free(name))
    }

    pub fn test(&self, budget: &mut Budget) -> Result<Verdict, Halt> {
        laws::test(&self.ranges, &self.scope, budget, |numbers, budget| {
            let filled = |side: &Term, budget: &mut Budget| {
                let numerals = self
                    .ranges
                    .iter()
                    .zip(numbers)
                    .map(|(&(name, _), &number)| (name, self.system.numeral(number)));
                let mut values = numerals.chain(self.given.iter().cloned());
                values.try_fold(side.clone(), |term, (name, value)| {
                    substitute_sparingly(&term, &value, name, budget)
                })
            };
            Ok(Some([filled(&self.sides[0], budget)?, filled(&self.sides[1], budget)?]))
        })
    }
}

fn last_word(text: &str, word: &str) -> Option<Range<usize>> {
    let stands_alone = |&(start, _): &(usize, &str)| {
        text[..start].ends_with(char::is_whitespace)
            && text[start + word.len()..].starts_with(char::is_whitespace)
    };
    text.rmatch_indices(word).find(stands_alone).map(|(start, _)| start..start + word.len())
}

/// A `let` has a `=` of its own, so the first that has a whole term before it is the equation's.
fn parse_sides(text: &str, language: &dyn Language) -> Result<[Term; 2], Diagnostic> {
    const MOST_SIGNS: usize = 100;
    let mut error = None;
    for (sign, _) in text.match_indices('=').take(MOST_SIGNS) {
        match language.parse_term(&text[..sign]) {
            Ok((left, _)) => {
                let shifted = |error: Diagnostic| Diagnostic {
                    span: error.span.start + sign + 1..error.span.end + sign + 1,
                    ..error
                };
                return Ok([left, language.parse_term(&text[sign + 1..]).map_err(shifted)?.0]);
            }
            Err(unfinished) => error = Some(unfinished),
        }
    }
    Err(error.unwrap_or_else(|| Diagnostic::error(0..text.len(), "this is no equation").with_help(FORM)))
}

/// `m, n in 0..5, k in 1..2`. Both ends are included.
fn parse_ranges(
    text: &str,
    span: Range<usize>,
    language: &dyn Language,
) -> Result<Vec<(Name, RangeInclusive<u64>)>, Diagnostic> {
    let wrong = |problem: &str| Diagnostic::error(span.clone(), problem).with_help(FORM);
    let (mut ranges, mut waiting) = (Vec::new(), Vec::new());
    let spaced = text[span.clone()].replace(" ..", "..").replace(".. ", "..");
    let mut words = spaced
        .split(|c: char| c.is_whitespace() || c == ',')
        .filter(|word| !word.is_empty() && *word != "and");
    while let Some(word) = words.next() {
        if word != "in" {
            waiting.push(language.name_in(word, Role::Binder).map_err(|error| wrong(&error.message))?);
            continue;
        }
        let ends = words.next().and_then(|range| range.split_once(".."));
        let ends = ends.and_then(|(first, last)| {
            first.parse::<u32>().ok().zip(last.trim_start_matches('=').parse::<u32>().ok())
        });
        let (first, last) =
            ends.ok_or_else(|| wrong("expected a range such as 0..20, of numbers below 2^32"))?;
        if first > last {
            return Err(wrong("the range goes backwards").with_help(format!("write {last}..{first}")));
        }
        ranges.extend(waiting.drain(..).map(|name| (name, u64::from(first)..=u64::from(last))));
    }
    match () {
        () if !waiting.is_empty() || ranges.is_empty() => Err(wrong("each variable needs a range")),
        () if ranges.len() > MOST_VARIABLES => Err(wrong("there may be eight variables at most")),
        () if ranges.iter().map(|(name, _)| name).collect::<FxHashSet<_>>().len() < ranges.len() => {
            Err(wrong("a variable has two ranges"))
        }
        () => Ok(ranges),
    }
}

/// The system of the first name that has a system's prefix.
fn first_mentioned(sides: &[Term; 2], scope: &Scope) -> Option<System> {
    let systems = System::all_in(scope);
    sides.iter().flat_map(Term::labels).find_map(|label| {
        let name = label.name()?.as_str();
        let fits = |system: &&System| {
            name.strip_prefix(system.prefix.as_str()).is_some_and(|rest| rest.starts_with('-'))
        };
        systems.iter().filter(fits).max_by_key(|system| system.prefix.as_str().len()).cloned()
    })
}
