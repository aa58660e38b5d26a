//! One step of a term's derivation, kept as the smallest part that it changed.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::Exchange;
use super::history::Way;
use crate::calculus::reduce::Contraction;
use crate::lang::elsa::Operator;
use crate::term::{Extent, Side, Term, Zipper};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Rule {
    Alpha,
    Beta,
    Eta,
    Delta,
    Definition,
    Edit,
    /// A proof gets another first term.
    Start,
}

impl From<Contraction> for Rule {
    fn from(contraction: Contraction) -> Self {
        match contraction {
            Contraction::Beta => Self::Beta,
            Contraction::Eta => Self::Eta,
            Contraction::Delta => Self::Delta,
            Contraction::Unfolding => Self::Definition,
        }
    }
}

/// What justifies a step.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Rules {
    used: Vec<Rule>,
    /// How many conversions it stands for.
    pub steps: u64,
    /// Whether the machine took them, with sharing.
    pub shared: bool,
}

impl Rules {
    pub fn one(rule: Rule) -> Self {
        let is_conversion = matches!(rule, Rule::Alpha | Rule::Beta | Rule::Eta | Rule::Delta);
        Self { used: vec![rule], steps: u64::from(is_conversion), shared: false }
    }

    pub fn is_empty(&self) -> bool {
        self.used.is_empty()
    }

    pub fn used(&self) -> &[Rule] {
        &self.used
    }

    pub fn has(&self, rule: Rule) -> bool {
        self.used.contains(&rule)
    }

    pub fn add_if(&mut self, rule: Rule, condition: bool) {
        if condition && !self.has(rule) {
            self.used.push(rule);
        }
    }

    pub fn then(mut self, next: Self) -> Self {
        next.used.iter().for_each(|&rule| self.add_if(rule, true));
        Self { steps: self.steps + next.steps, shared: self.shared || next.shared, ..self }
    }
}

/// `β`, `def`, or `def β*` for a whole reduction.
impl fmt::Display for Rules {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let signs = self.used.iter().map(|rule| match rule {
            Rule::Alpha => "α",
            Rule::Beta => "β",
            Rule::Eta => "η",
            Rule::Delta => "δ",
            Rule::Definition => "def ",
            Rule::Edit => "edit ",
            Rule::Start => "start",
        });
        let star = if self.steps > 1 { "*" } else { "" };
        formatter.pad(&format!("{}{star}", signs.collect::<String>().trim_end()))
    }
}

#[derive(Clone, Debug)]
pub struct Rewrite {
    pub rules: Rules,
    /// What the rule was applied to, in the term before.
    pub redex: Extent,
    /// The part that differs starts here.
    pub start: u32,
    pub before: Term,
    pub after: Term,
    pub focus_before: Extent,
    pub focus_after: Extent,
    /// What it claims, if it is a step that an Elsa file has.
    pub written: Option<Operator>,
    pub exchanges: Vec<Exchange>,
}

/// A step, with the term that it leads to and the parts of that to mark.
pub struct Change {
    pub rewrite: Rewrite,
    pub zipper: Zipper,
    pub marks: Vec<Extent>,
}

const MOST_MARKS: usize = 256;

impl Change {
    /// The step from `old` to `new`. `redex` is given if it was one contraction.
    pub fn between(old: &Zipper, new: Zipper, rules: Rules, redex: Option<Extent>) -> Self {
        let (mut outer_old, mut outer_new) = (old.clone(), new.clone());
        while !outer_old.has_context_of(&outer_new) {
            if outer_old.depth() > outer_new.depth() {
                outer_old.up()
            } else {
                outer_new.up()
            };
        }
        let (start, before, after) = narrowed(outer_old.extent().start, outer_old.focus(), outer_new.focus());
        let marks = match redex {
            Some(redex) => vec![redex.resized(redex.size + new.whole_size() - old.whole_size())],
            None if rules.steps > 1 => vec![new.extent()],
            None => after.differences(before, start, MOST_MARKS),
        };
        let rewrite = Rewrite {
            rules,
            redex: redex.unwrap_or(old.extent()),
            start,
            before: before.clone(),
            after: after.clone(),
            focus_before: old.extent(),
            focus_after: new.extent(),
            written: None,
            exchanges: Vec::new(),
        };
        Self { rewrite, zipper: new, marks }
    }
}

/// Goes down both terms for as long as they differ in one child only.
fn narrowed<'a>(mut start: u32, mut old: &'a Term, mut new: &'a Term) -> (u32, &'a Term, &'a Term) {
    while old.label() == new.label() {
        let mut differing = [Side::Body, Side::Function, Side::Argument]
            .into_iter()
            .filter_map(|side| old.child(side).zip(new.child(side)))
            .filter(|((old, _), (new, _))| !old.is(new));
        let (Some(((old_child, offset), (new_child, _))), None) = (differing.next(), differing.next()) else {
            break;
        };
        (start, old, new) = (start + offset, old_child, new_child);
    }
    (start, old, new)
}

impl Rewrite {
    /// The part that is there before it is taken this way, and the one that is there after.
    pub fn parts(&self, way: Way) -> (&Term, &Term) {
        match way {
            Way::Back => (&self.after, &self.before),
            Way::Forward => (&self.before, &self.after),
        }
    }

    /// Takes the step or takes it back, and leaves the focus on the part that changed.
    pub fn take(&self, way: Way, zipper: &mut Zipper) {
        let (from, to) = self.parts(way);
        if zipper.go_to(Extent::of(from, self.start)) {
            zipper.replace(to.clone());
        }
    }

    pub fn focus(&self, way: Way) -> Extent {
        match way {
            Way::Back => self.focus_before,
            Way::Forward => self.focus_after,
        }
    }
}
