//! Chooses among the parses of one stretch of text: by the multisets of their functions, then by
//! the fewest tokens, and then by the fewest injections. Only ambiguous parts of a forest come here.

use std::hash::BuildHasher;
use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Parser;
use super::earley::{Forest, LinkId, VertexId};
use super::grammar::{Element, Meaning, Value};
use crate::calculus::{Budget, Halt};
use crate::spec::{FunctionId, Kind, Signature};

/// What the filters need to know of a sequence of trees.
#[derive(Clone)]
struct Summary {
    /// How often each function occurs, in ascending order of functions.
    functions: Rc<[(FunctionId, u32)]>,
    tokens: u32,
    injections: u32,
    /// A polynomial hash, and the power of its base, so that it doesn't matter how the sequence was put together.
    hash: [u64; 2],
}

const BASE: u64 = 0x9E37_79B9_7F4A_7C15;

const HOLE_TOKENS: u32 = 10;

pub struct Choice {
    /// The best parse first. Any others are as good, and give other trees.
    pub links: Vec<LinkId>,
    summary: Summary,
}

pub struct Filters<'a> {
    forest: &'a Forest,
    parser: &'a Parser,
    text: &'a str,
    signature: &'a Signature,
    choices: FxHashMap<VertexId, Choice>,
    bytes: usize,
    nothing: Summary,
    hasher: std::hash::BuildHasherDefault<std::hash::DefaultHasher>,
}

impl Summary {
    fn then(&self, next: &Self) -> Self {
        let functions = match (self.functions.is_empty(), next.functions.is_empty()) {
            (true, _) => next.functions.clone(),
            (_, true) => self.functions.clone(),
            _ => {
                let mut all = [&self.functions[..], &next.functions[..]].concat();
                all.sort_by_key(|&(function, _)| function);
                let sum = |same: &[(FunctionId, u32)]| {
                    (same[0].0, same.iter().fold(0, |sum: u32, own| sum.saturating_add(own.1)))
                };
                all.chunk_by(|a, b| a.0 == b.0).map(sum).collect()
            }
        };
        Self {
            functions,
            tokens: self.tokens + next.tokens,
            injections: self.injections.saturating_add(next.injections),
            hash: [
                self.hash[0].wrapping_mul(next.hash[1]).wrapping_add(next.hash[0]),
                self.hash[1].wrapping_mul(next.hash[1]),
            ],
        }
    }

    /// The functions that it has more of than the other.
    fn surplus<'s>(&'s self, other: &'s Self) -> impl Iterator<Item = FunctionId> + Clone + 's {
        let count = |function: FunctionId| {
            other.functions.binary_search_by_key(&function, |own| own.0).map_or(0, |at| other.functions[at].1)
        };
        self.functions
            .iter()
            .filter(move |&&(function, own)| own > count(function))
            .map(|&(function, _)| function)
    }
}

impl<'a> Filters<'a> {
    pub fn new(forest: &'a Forest, parser: &'a Parser, text: &'a str, signature: &'a Signature) -> Self {
        let nothing = Summary { functions: Rc::new([]), tokens: 0, injections: 0, hash: [0, 1] };
        Self {
            forest,
            parser,
            text,
            signature,
            choices: FxHashMap::default(),
            bytes: 0,
            nothing,
            hasher: Default::default(),
        }
    }

    pub fn known(&self, vertex: VertexId) -> Option<&Choice> {
        self.choices.get(&vertex)
    }

    /// Chooses for the vertex and for all below it. A parse that goes round a cycle is never chosen.
    pub fn choose(&mut self, vertex: VertexId, budget: &mut Budget) -> Result<&Choice, Halt> {
        let (forest, mut tasks, mut open) = (self.forest, vec![(vertex, false)], FxHashSet::default());
        while let Some((vertex, has_parts)) = tasks.pop() {
            budget.spend(1)?;
            if has_parts {
                open.remove(&vertex);
                let choice = self.best_of(vertex, budget)?;
                self.bytes += choice
                    .as_ref()
                    .map_or(0, |own| 3 * size_of::<Choice>() + size_of_val(&own.summary.functions[..]));
                self.choices.extend(choice.map(|choice| (vertex, choice)));
                if self.choices.len().is_multiple_of(4096) {
                    budget.poll(self.bytes + forest.bytes())?;
                }
            } else if forest.terminal(vertex).is_none()
                && !self.choices.contains_key(&vertex)
                && open.insert(vertex)
            {
                tasks.push((vertex, true));
                let parts = forest.links(vertex).flat_map(|link| forest.link(link).parts());
                tasks.extend(parts.filter(|part| !self.choices.contains_key(part)).map(|part| (part, false)));
            }
        }
        Ok(self.choices.get(&vertex).expect("the first parse of any vertex has no cycle"))
    }

    fn best_of(&self, vertex: VertexId, budget: &mut Budget) -> Result<Option<Choice>, Halt> {
        let mut best: Vec<(LinkId, Summary)> = Vec::new();
        for link in self.forest.links(vertex) {
            budget.spend(1 + best.len() as u64)?;
            let Some(summary) = self.summary_of_link(link) else { continue };
            // Three readings of one kind are enough to show.
            let mut alike = best.iter().filter(|(_, own)| {
                (own.tokens, own.injections, &own.functions)
                    == (summary.tokens, summary.injections, &summary.functions)
            });
            if alike.nth(2).is_none() && !best.iter().any(|(_, own)| self.beats(own, &summary)) {
                best.retain(|(_, own)| !self.beats(&summary, own));
                let is_cheaper = |own: &Summary| own.hash == summary.hash && own.tokens <= summary.tokens;
                best.extend((!best.iter().any(|(_, own)| is_cheaper(own))).then_some((link, summary)));
            }
        }
        let Some(fewest) = best.iter().map(|(_, own)| (own.tokens, own.injections)).min() else {
            return Ok(None);
        };
        best.retain(|(_, own)| (own.tokens, own.injections) == fewest);
        Ok(Some(Choice {
            links: best.iter().map(|&(link, _)| link).collect(),
            summary: best.swap_remove(0).1,
        }))
    }

    /// Whether each function that one has more of outranks some function that the other has more of.
    fn beats(&self, one: &Summary, other: &Summary) -> bool {
        let outranks_some =
            |own: FunctionId| other.surplus(one).any(|lower| self.parser.priorities.outranks(own, lower));
        one.functions != other.functions && one.surplus(other).all(outranks_some)
    }

    fn summary_of(&self, vertex: VertexId) -> Option<Summary> {
        let Some(terminal) = self.forest.terminal(vertex) else {
            return Some(self.known(vertex)?.summary.clone());
        };
        let value = self.parser.grammar.terminals[terminal.index()].value;
        let hash = match value {
            Value::Nothing => self.nothing.hash,
            _ => [self.hasher.hash_one((terminal, &self.text[self.forest.span(vertex)])), BASE],
        };
        let summary = Summary { tokens: 1, hash, ..self.nothing.clone() };
        Some(match value {
            // If the module's own syntax can read `<S>` too, that reading wins.
            Value::Hole(hole) => Summary { functions: Rc::new([(hole, 1)]), tokens: HOLE_TOKENS, ..summary },
            _ => summary,
        })
    }

    /// `None` if a part of it has no choice yet, as in a cycle.
    fn summary_of_link(&self, link: LinkId) -> Option<Summary> {
        let link = self.forest.link(link);
        let mut summary = link
            .parts()
            .try_fold(self.nothing.clone(), |summary, part| Some(summary.then(&self.summary_of(part)?)))?;
        let function = match self.parser.grammar.elements[link.dot as usize] {
            Element::End(_, Meaning::Apply(function)) => Some(function),
            Element::End(_, Meaning::List) => None,
            _ => return Some(summary),
        };
        summary.hash = [self.hasher.hash_one((function, summary.hash)), BASE];
        Some(match function.filter(|&own| self.signature[own].kind != Kind::Notation) {
            Some(own) if self.signature[own].is_injection() => {
                Summary { injections: summary.injections.saturating_add(1), ..summary }
            }
            Some(own) => summary.then(&Summary { functions: Rc::new([(own, 1)]), ..self.nothing.clone() }),
            None => summary,
        })
    }
}
