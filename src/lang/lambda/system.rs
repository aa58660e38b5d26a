//! A numeral system: any prefix `P` for which `P-zero` and `P-succ` are defined.

use std::convert::Infallible;

use super::{MODULES, Module};
use crate::calculus::expand::expand;
use crate::calculus::{Budget, Limits, Scope, iterated};
use crate::machine::normal_form_within;
use crate::syntax::{Diagnostic, suggestion};
use crate::term::{Label, Name, Passing, Term};

/// The largest numeral that is written out or tested.
pub const MOST_NODES: usize = 10_000;
/// The work that goes into a literal's normal form: about a millisecond's worth.
const LITERAL_WORK: u64 = 50_000;

#[derive(Clone)]
pub struct System {
    pub prefix: Name,
    /// The scope that defines the system's names.
    pub scope: Scope,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operation {
    Succ,
    Pred,
    IsZero,
    Add,
    Mul,
}

impl Operation {
    pub const ALL: [Self; 5] = [Self::Succ, Self::Pred, Self::IsZero, Self::Add, Self::Mul];

    pub fn name(self) -> &'static str {
        ["succ", "pred", "is-zero", "add", "mul"][self as usize]
    }

    pub fn arity(self) -> usize {
        if matches!(self, Self::Add | Self::Mul) { 2 } else { 1 }
    }
}

impl System {
    pub fn of(prefix: &str, scope: &Scope) -> Option<Self> {
        let is_defined = |part: &str| scope.defines(Name::new(&format!("{prefix}-{part}")));
        (is_defined("zero") && is_defined("succ"))
            .then(|| Self { prefix: Name::new(prefix), scope: scope.clone() })
    }

    fn of_module(module: &Module) -> Option<Self> {
        Self::of(module.prefix?, &module.definitions().all())
    }

    pub fn built_in() -> impl Iterator<Item = Self> {
        MODULES.iter().filter_map(Self::of_module)
    }

    /// The systems that the scope defines or imports.
    pub fn all_in(scope: &Scope) -> Vec<Self> {
        let own = scope.indices().filter(|&index| scope.resolve(scope.get(index).name) == Some(index));
        let names = own.map(|index| scope.get(index).name).chain(scope.library_names());
        names.filter_map(|name| Self::of(name.as_str().strip_suffix("-succ")?, scope)).collect()
    }

    /// The scope's systems, or else the built-in ones.
    pub fn to_survey(scope: &Scope) -> Vec<Self> {
        Some(Self::all_in(scope)).filter(|own| !own.is_empty()).unwrap_or_else(|| Self::built_in().collect())
    }

    /// The scope's systems, and then the built-in ones with other prefixes.
    pub fn all_known(scope: &Scope) -> Vec<Self> {
        let own = Self::all_in(scope);
        let others: Vec<Self> =
            Self::built_in().filter(|other| own.iter().all(|own| own.prefix != other.prefix)).collect();
        [own, others].concat()
    }

    /// Finds a system by its prefix or its module's name. One of the scope's comes before a built-in one.
    pub fn named(name: &str, scope: &Scope) -> Result<Self, Diagnostic> {
        let module = || MODULES.iter().find(|module| module.name == name || module.prefix == Some(name));
        let found = Self::of(name, scope)
            .or_else(|| Self::of(module()?.prefix?, scope))
            .or_else(|| Self::of_module(module()?));
        found.ok_or_else(|| {
            let known = Self::all_known(scope).into_iter().map(|system| system.prefix.as_str());
            let has_part =
                ["zero", "succ"].iter().any(|part| scope.defines(Name::new(&format!("{name}-{part}"))));
            let help = suggestion(name, known).filter(|_| !has_part).map_or_else(
                || format!("define {name}-zero and {name}-succ"),
                |near| format!("did you mean {near}?"),
            );
            Diagnostic::error(0..name.len(), format!("there is no numeral system \"{name}\"")).with_help(help)
        })
    }

    /// Its prefix, with the name of the built-in system that it is, if the prefix doesn't say that: `w (Wadsworth's)`.
    pub fn title(&self) -> String {
        let is_same = |module: &&Module| {
            module.prefix == Some(self.prefix.as_str())
                && Self::of_module(module).is_some_and(|own| own.has_numerals_of(self))
        };
        match MODULES.iter().filter(|module| module.name != self.prefix.as_str()).find(is_same) {
            Some(module) => {
                format!("{} ({}{}'s)", self.prefix, module.name[..1].to_uppercase(), &module.name[1..])
            }
            None => self.prefix.to_string(),
        }
    }

    /// As far as the first three show.
    pub fn has_numerals_of(&self, other: &Self) -> bool {
        ["0", "1", "2"].iter().all(|digits| {
            self.literal(digits).zip(other.literal(digits)).is_some_and(|(a, b)| a.alpha_eq(&b))
        })
    }

    fn part(&self, part: &str) -> Name {
        Name::new(&format!("{}-{part}", self.prefix))
    }

    pub fn name_of(&self, operation: Operation) -> Name {
        self.part(operation.name())
    }

    pub fn has(&self, operation: Operation) -> bool {
        self.scope.defines(self.name_of(operation))
    }

    pub fn call(&self, operation: Operation, arguments: impl IntoIterator<Item = Term>) -> Term {
        arguments.into_iter().fold(Term::variable(self.name_of(operation)), Term::apply)
    }

    /// `P-succ (… P-zero)`
    pub fn numeral(&self, number: impl ToString) -> Term {
        iterated(&number.to_string(), &self.call(Operation::Succ, []), Term::variable(self.part("zero")), 100)
    }

    /// The same term for a reader: each `P-succ (… P-zero)` in it is a number.
    pub fn with_numbers(&self, term: &Term) -> Term {
        let (zero, succ) =
            (Label::Variable(self.part("zero")), Label::Variable(self.name_of(Operation::Succ)));
        let mut labels = Vec::new();
        for label in term.labels() {
            let mut number = 0;
            while label == zero && labels.ends_with(&[Label::Application(Passing::Plain), succ]) {
                labels.truncate(labels.len() - 2);
                number += 1;
            }
            labels.push(if label == zero { Label::Variable(Name::new(&number.to_string())) } else { label });
        }
        let Ok(term) = Term::from_labels::<Infallible>(labels.into_iter(), || Ok(()));
        term
    }

    /// The numeral's normal form if that is small and quickly found, and else the way to it, with no name left.
    pub fn literal(&self, digits: &str) -> Option<Term> {
        let (numeral, mut budget) = (self.numeral(digits), Budget::new(Limits::default()));
        match budget
            .attempt(LITERAL_WORK, |budget| normal_form_within(&numeral, &self.scope, MOST_NODES, budget))
        {
            Ok(Some(Some(form))) => form.to_term(&mut budget).ok(),
            _ => expand(&numeral, &self.scope, &mut budget).ok(),
        }
    }
}
