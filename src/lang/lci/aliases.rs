//! What an alias, a number or a list's part means: the library under a program's own definitions.

use super::names::{self, KNOWN};
use crate::calculus::fixed_point::{is_recursive, knots, names_in, untie};
use crate::calculus::{Block, Budget, Definition, Halt, Library, Scope, iterated};
use crate::term::{Name, NameMap, NameSet, Term};

/// Up to here a number is written out. A larger one is built from its digits.
const MOST_WRITTEN_OUT: u16 = 9_999;
const ENCODING: [&str; 4] = ["0", "Succ", "Pred", "IsZero"];

#[derive(Clone, Default)]
pub struct Aliases {
    bodies: NameMap<Term>,
    /// The aliases that the program has defined or redefined.
    own: NameSet,
    /// For each prelude alias that needs Church numerals, a body that works with any numerals.
    pub(super) for_any_numerals: NameMap<Term>,
}

impl Aliases {
    pub fn define(&mut self, name: Name, body: Term) {
        self.bodies.insert(name, body);
        self.own.insert(name);
    }

    pub fn is_own(&self, name: Name) -> bool {
        self.own.contains(&name)
    }

    /// Makes the definitions so far the prelude.
    pub(super) fn seal(&mut self) {
        self.own.clear();
    }

    /// In the order of their names.
    pub fn definitions(&self) -> Vec<Definition> {
        let in_force = |&name: &Name| {
            Some(Definition { name, body: self.meaning(name, &Scope::default())?, block: Block::Letrec(0) })
        };
        let mut all: Vec<Definition> = self.bodies.keys().filter_map(in_force).collect();
        all.sort_by_key(|definition| definition.name.as_str());
        all
    }

    /// The `FixedPoint` command. It gives the number of recursive groups that there were.
    pub fn remove_recursion(&mut self, budget: &mut Budget) -> Result<usize, Halt> {
        let (list, count) = without_recursion(&self.definitions(), budget)?;
        for Definition { name, body, .. } in list {
            if self.meaning(name, &Scope::default()).is_none_or(|old| !old.is(&body)) {
                // A tuple of the user's aliases is the user's too.
                self.own.extend((!self.bodies.contains_key(&name)).then_some(name));
                self.bodies.insert(name, body);
            }
        }
        Ok(count)
    }
}

/// The same aliases in their order, with `Y` for their recursion; and how many knots they had.
pub fn without_recursion(
    definitions: &[Definition],
    budget: &mut Budget,
) -> Result<(Vec<Definition>, usize), Halt> {
    let (mut taken, mut untied, mut count) = (names_in(definitions), NameMap::default(), 0);
    for knot in knots(definitions).into_iter().filter(|knot| is_recursive(knot)) {
        let mut new = untie(&knot, KNOWN.fixed_point, &mut taken, budget)?;
        untied.extend(
            new.split_off(new.len() + 1 - knot.len()).into_iter().map(|later| (later.name, vec![later])),
        );
        untied.insert(knot[0].name, new);
        count += 1;
    }
    let list = definitions
        .iter()
        .flat_map(|old| untied.get(&old.name).cloned().unwrap_or_else(|| vec![old.clone()]));
    Ok((list.collect(), count))
}

impl Library for Aliases {
    fn claims(&self, name: Name) -> bool {
        name.as_str().starts_with(|first: char| {
            first.is_ascii_uppercase() || first.is_ascii_digit() || "'[".contains(first)
        })
    }

    fn defines(&self, name: Name) -> bool {
        self.bodies.contains_key(&name) || names::unlisted(name) != name || names::digits(name).is_some()
    }

    fn meaning(&self, name: Name, scope: &Scope) -> Option<Term> {
        if names::unlisted(name) != name {
            return Some(Term::variable(names::unlisted(name)));
        }
        let is_redefined = |name: Name| self.own.contains(&name) || scope.resolve(name).is_some();
        let is_outdated = || !is_redefined(name) && ENCODING.map(Name::new).into_iter().any(is_redefined);
        let body =
            self.for_any_numerals.get(&name).filter(|_| is_outdated()).or_else(|| self.bodies.get(&name));
        body.cloned().or_else(|| names::digits(name).map(number))
    }

    fn names(&self) -> Vec<Name> {
        self.bodies.keys().copied().collect()
    }

    fn is_recursive(&self) -> bool {
        true
    }
}

/// `Succ` applied that often to `0`.
fn number(digits: &str) -> Term {
    iterated(digits, &Term::variable(KNOWN.succ), Term::variable(KNOWN.zero), MOST_WRITTEN_OUT)
}
