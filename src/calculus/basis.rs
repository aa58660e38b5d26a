//! A hash of what some names mean, which tells whether a step that used them still holds.

use std::fmt::Write;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::Scope;
use crate::term::{Label, Name, NameMap, NameSet, Term};

/// It is stored. If the way to compute it changes, stored steps are only taken once more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Basis(u64);

impl Basis {
    /// With the hash of some equations that the step used too.
    pub fn and(self, equations: u64) -> Self {
        Self(self.0.wrapping_add(equations))
    }
}

/// FNV-1a. Its results are stored, so the function may never change.
pub fn fingerprint(bytes: &[u8]) -> u64 {
    bytes
        .iter()
        .fold(0xcbf2_9ce4_8422_2325, |hash, &byte| (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3))
}

fn combined(parts: [u64; 3]) -> u64 {
    fingerprint(parts.map(u64::to_le_bytes).as_flattened())
}

/// Computes bases in one scope, and remembers its work.
pub struct Bases {
    scope: Scope,
    of_names: NameMap<u64>,
    /// By address. Each term is held, so that its address is not used again.
    of_terms: FxHashMap<usize, (u64, Term)>,
}

impl Bases {
    pub fn new(scope: Scope) -> Self {
        Self { scope, of_names: NameMap::default(), of_terms: FxHashMap::default() }
    }

    /// Of the names that are free in these terms. Their order doesn't matter.
    pub fn of(&mut self, terms: [&Term; 2]) -> Basis {
        let names: NameSet = terms.into_iter().flat_map(Term::free_names).collect();
        Basis(names.into_iter().map(|name| self.of_name(name)).fold(0, u64::wrapping_add))
    }

    /// The sum over every definition that the name leads to.
    fn of_name(&mut self, name: Name) -> u64 {
        if let Some(&hash) = self.of_names.get(&name) {
            return hash;
        }
        let (mut pending, mut sum) = (vec![(name, self.scope.resolve(name))], 0_u64);
        let mut seen = rustc_hash::FxHashSet::default();
        while let Some((name, index)) = pending.pop() {
            if !seen.insert((name, index)) {
                continue;
            }
            let (body, visible, is_recursive) = match index.map(|index| (index, self.scope.get(index))) {
                Some((index, own)) => {
                    (Some(own.body.clone()), self.scope.visible_in(index), own.block.is_recursive())
                }
                None => (self.scope.in_library(name), Scope::default(), false),
            };
            let Some(body) = body else { continue };
            let resolve = |used: Name| visible.resolve(used).or(self.scope.resolve_recursive(used));
            pending.extend(body.free_names().into_iter().map(|used| (used, resolve(used))));
            let parts = [fingerprint(name.as_str().as_bytes()), self.of_term(&body), is_recursive.into()];
            sum = sum.wrapping_add(combined(parts));
        }
        self.of_names.insert(name, sum);
        sum
    }

    /// A part that is shared is walked once.
    fn of_term(&mut self, term: &Term) -> u64 {
        let (mut tasks, mut hashes, mut text) = (vec![(term, false)], Vec::new(), String::new());
        while let Some((term, has_children)) = tasks.pop() {
            if !has_children {
                match self.of_terms.get(&term.address()) {
                    Some(&(hash, _)) => hashes.push(hash),
                    None => tasks.extend(
                        [(term, true)].into_iter().chain(term.children().map(|child| (child, false))),
                    ),
                }
                continue;
            }
            text.clear();
            let written = match term.label() {
                Label::Variable(name) | Label::Lambda(name, _) => {
                    write!(text, "{name} {}", term.passing() as u8)
                }
                other => write!(text, "{other:?}"),
            };
            written.expect("writing to a string can't fail");
            let mut parts = [fingerprint(text.as_bytes()), 0, 0];
            parts[1..=term.label().arity()]
                .fill_with(|| hashes.pop().expect("children come before their parent"));
            hashes.push(combined(parts));
            if term.is_shared() {
                self.of_terms.insert(term.address(), (combined(parts), term.clone()));
            }
        }
        hashes.pop().expect("the term itself comes last")
    }
}
