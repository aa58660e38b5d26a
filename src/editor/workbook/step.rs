//! One step of a term's derivation, kept as the smallest part that it changed.

use crate::editor::{Exchange, Way};
use std::sync::Arc;

use crate::lang::generated::Location;
use crate::lang::proof::Operator;
use crate::lang::proof::Relation;
use crate::lang::{Recipe, Rule, Rules};
use crate::term::{Extent, Term, Zipper};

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
    /// What it claims, if it is a step that the file has.
    pub written: Option<Operator>,
    /// How to take it again at `focus_before`, if a button took it or the file says so.
    pub recipe: Option<Arc<Recipe>>,
    /// Whether the file has only the recipe, and not the term.
    pub is_computed: bool,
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
            recipe: None,
            is_computed: false,
            exchanges: Vec::new(),
        };
        Self { rewrite, zipper: new, marks }
    }
}

/// Goes down both terms for as long as they differ in one child only.
fn narrowed<'a>(mut start: u32, mut old: &'a Term, mut new: &'a Term) -> (u32, &'a Term, &'a Term) {
    while old.label() == new.label() {
        let mut differing = old
            .sides()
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
    /// Whether a change of definitions or equations can make it false.
    pub fn uses_definitions(&self) -> bool {
        let is_literal =
            |own: Operator| own.form.is_none() && matches!(own.relation, Relation::Alpha | Relation::Beta);
        self.rules.has(Rule::Definition)
            || self.rules.has(Rule::Equation)
            || self.written.is_some_and(|own| self.recipe.is_some() || !is_literal(own))
    }

    /// The module whose term took the step, if that is not the language's own.
    pub fn module(&self) -> Option<&Location> {
        Some(&self.recipe.as_ref()?.action.in_module()?.location)
            .filter(|own| !matches!(own, Location::Text(_)))
    }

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
        assert!(
            zipper.go_to(Extent::of(from, self.start)),
            "a step is taken only from the term that it was made for"
        );
        zipper.replace(to.clone());
    }

    /// The same for a step that was read from the disk. False if it was not made for this term.
    pub fn take_if_it_fits(&self, way: Way, zipper: &mut Zipper) -> bool {
        let from = self.parts(way).0;
        let fits = zipper.go_to(Extent::of(from, self.start)) && zipper.focus() == from;
        if fits {
            self.take(way, zipper);
        }
        fits && zipper.whole_size() <= i32::MAX as u32
    }

    pub fn focus(&self, way: Way) -> Extent {
        match way {
            Way::Back => self.focus_before,
            Way::Forward => self.focus_after,
        }
    }
}
