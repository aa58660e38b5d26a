//! A term with a focus. Moving one level and replacing the focus take constant time.

use std::iter;
use std::sync::Arc;

use super::{Direction, Extent, Kind, Name, NameFilter, Production, Side, Term, ledger};

#[derive(Clone)]
pub struct Zipper {
    focus: Term,
    above: Option<Arc<Crumb>>,
}

/// A breadcrumb: one step of the path from the root to the focus. Zippers share them, so cloning is free.
struct Crumb {
    /// The parent as it was on the way down: its child on `side` may since have been replaced.
    parent: Term,
    side: Side,
    /// The nearest crumb above this one that enters a lambda.
    binder: Option<Arc<Crumb>>,
    above: Option<Arc<Crumb>>,
    depth: u32,
    /// Where the child starts, and how many nodes lie outside it.
    start: u32,
    outside: u32,
    bound: NameFilter,
}

const CRUMB_BYTES: usize = size_of::<Crumb>() + 3 * size_of::<usize>();

impl Zipper {
    pub fn new(term: Term) -> Self {
        Self { focus: term, above: None }
    }

    pub fn focus(&self) -> &Term {
        &self.focus
    }

    pub fn depth(&self) -> u32 {
        self.above.as_ref().map_or(0, |crumb| crumb.depth)
    }

    pub fn extent(&self) -> Extent {
        Extent::of(&self.focus, self.above.as_ref().map_or(0, |crumb| crumb.start))
    }

    /// The size of the whole term.
    pub fn whole_size(&self) -> u32 {
        self.focus.size().saturating_add(self.above.as_ref().map_or(0, |crumb| crumb.outside))
    }

    /// The nodes of the focus and of the way down to it: all that work on the focus may visit.
    pub fn reach(&self) -> u64 {
        u64::from(self.focus.size()) + u64::from(self.depth())
    }

    /// Which child the focus is; `None` at the root.
    pub fn side(&self) -> Option<Side> {
        self.above.as_ref().map(|crumb| crumb.side)
    }

    /// That of the focus's parent, if it is a module's node.
    pub fn parent_production(&self) -> Option<Production> {
        self.above.as_ref()?.parent.production()
    }

    /// Whether both came down by the very same steps, so that only their foci can differ.
    pub fn has_context_of(&self, other: &Self) -> bool {
        self.above.as_ref().map(Arc::as_ptr) == other.above.as_ref().map(Arc::as_ptr)
    }

    pub fn replace(&mut self, term: Term) {
        self.focus = term;
    }

    pub fn replaced(&self, term: Term) -> Self {
        Self { focus: term, above: self.above.clone() }
    }

    /// Moves to a child, if there is one on that side.
    pub fn down(&mut self, side: Side) -> bool {
        let Some((child, offset)) = self.focus.child(side) else { return false };
        let child = child.clone();
        let mut bound = self.above.as_ref().map_or_else(NameFilter::default, |crumb| crumb.bound);
        if let Some((param, _)) = self.focus.as_lambda() {
            bound = bound | NameFilter::of(param);
        }
        ledger::allocated(CRUMB_BYTES);
        self.above = Some(Arc::new(Crumb {
            side,
            bound,
            depth: self.depth() + 1,
            start: self.extent().start.saturating_add(offset),
            outside: self.whole_size() - child.size(),
            binder: self.nearest_binder().cloned(),
            above: self.above.take(),
            parent: std::mem::replace(&mut self.focus, child),
        }));
        true
    }

    /// Moves to the first child, if there is one.
    pub fn down_first(&mut self) -> bool {
        self.focus.sides().next().is_some_and(|side| self.down(side))
    }

    /// Moves to the parent, if there is one.
    pub fn up(&mut self) -> bool {
        let Some(crumb) = self.above.take() else { return false };
        let (focus, rebuilt) = (&self.focus, |kind| Term::marked(kind, crumb.parent.passing()));
        self.focus = match (crumb.parent.kind(), crumb.side) {
            (Kind::Lambda(param, body), _) if !body.is(focus) => rebuilt(Kind::Lambda(*param, focus.clone())),
            (Kind::Application(function, argument), Side::Function) if !function.is(focus) => {
                rebuilt(Kind::Application(focus.clone(), argument.clone()))
            }
            (Kind::Application(function, argument), Side::Argument) if !argument.is(focus) => {
                rebuilt(Kind::Application(function.clone(), focus.clone()))
            }
            (Kind::Node(production, children), Side::Child(index))
                if !children[index as usize].0.is(focus) =>
            {
                let child =
                    |(own, (child, _)): (u32, &(Term, u32))| if own == index { focus } else { child }.clone();
                Term::node(*production, (0..).zip(children).map(child))
            }
            _ => crumb.parent.clone(),
        };
        self.above.clone_from(&crumb.above);
        true
    }

    /// Moves to the next or the previous child of the same parent, if there is one.
    pub fn across(&mut self, direction: Direction) -> bool {
        let side = self.above.as_ref().and_then(|crumb| {
            crumb.side.beside(direction).filter(|&side| crumb.parent.child(side).is_some())
        });
        side.is_some_and(|side| self.up() && self.down(side))
    }

    pub fn up_to(&mut self, depth: u32) {
        while self.depth() > depth {
            self.up();
        }
    }

    /// The subterm above the focus at that depth.
    pub fn ancestor(&self, depth: u32) -> Term {
        let mut zipper = self.clone();
        zipper.up_to(depth);
        zipper.focus
    }

    pub fn root(&self) -> Term {
        self.ancestor(0)
    }

    /// Moves to the subterm at `target`. If there is none, it ends somewhere near.
    pub fn go_to(&mut self, target: Extent) -> bool {
        while !self.extent().contains(target) && self.up() {}
        while self.extent() != target && self.extent().contains(target) && self.down_towards(target) {}
        self.extent() == target
    }

    /// Follows digits down: `0` into a body or function, `1` into an argument, and so on in a module's node.
    /// A position past 9 is in brackets. The error is the offset of the first one that leads nowhere.
    pub fn follow(&mut self, path: &str) -> Result<(), usize> {
        let mut rest = path;
        while let Some(first) = rest.chars().next() {
            let bracketed = rest.strip_prefix('(').and_then(|inside| inside.split_once(')'));
            let (number, after) = bracketed.unwrap_or(rest.split_at(first.len_utf8()));
            let side = number.parse().ok().and_then(|position| self.focus.sides().nth(position));
            side.filter(|&side| self.down(side)).ok_or(path.len() - rest.len())?;
            rest = after;
        }
        Ok(())
    }

    /// The digits that [`Zipper::follow`] takes from the root to this focus.
    pub fn path(&self) -> String {
        let crumbs = iter::successors(self.above.as_deref(), |crumb| crumb.above.as_deref());
        let positions: Vec<usize> = crumbs.map(|crumb| crumb.side.position()).collect();
        positions.into_iter().rfold(String::new(), |mut path, position| {
            match char::from_digit(position as u32, 10) {
                Some(digit) => path.push(digit),
                None => path += &format!("({position})"),
            }
            path
        })
    }

    /// Moves one level closer to a subterm of the focus.
    pub fn down_towards(&mut self, target: Extent) -> bool {
        self.down(self.focus.side_towards(target.start.saturating_sub(self.extent().start)))
    }

    fn nearest_binder(&self) -> Option<&Arc<Crumb>> {
        let crumb = self.above.as_ref()?;
        if crumb.side == Side::Body { Some(crumb) } else { crumb.binder.as_ref() }
    }

    /// The lambdas above the focus, innermost first: each one's variable and extent.
    pub fn binders(&self) -> impl Iterator<Item = (Name, Extent)> {
        self.binder_crumbs().filter_map(|crumb| self.binder_at(crumb))
    }

    fn binder_crumbs(&self) -> impl Iterator<Item = &Arc<Crumb>> {
        iter::successors(self.nearest_binder(), |crumb| crumb.binder.as_ref())
    }

    fn binder_at(&self, crumb: &Crumb) -> Option<(Name, Extent)> {
        let (param, _) = crumb.parent.as_lambda()?;
        let size = (self.whole_size() - crumb.outside).saturating_add(1);
        Some((param, Extent { start: crumb.start - 1, size }))
    }

    /// The lambda above the focus that binds this name there.
    pub fn binder_of(&self, name: Name) -> Option<Extent> {
        self.binder_crumbs()
            .take_while(|crumb| crumb.bound.may_meet(NameFilter::of(name)))
            .filter_map(|crumb| self.binder_at(crumb))
            .find_map(|(param, extent)| (param == name).then_some(extent))
    }

    pub fn binds(&self, name: Name) -> bool {
        self.binder_of(name).is_some()
    }
}

impl Drop for Crumb {
    fn drop(&mut self) {
        ledger::freed(CRUMB_BYTES);
        // `binder` is one of the crumbs above, and would keep the rest of the chain alive.
        self.binder = None;
        let mut next = self.above.take();
        while let Some(mut crumb) = next.and_then(Arc::into_inner) {
            next = crumb.above.take();
        }
    }
}
