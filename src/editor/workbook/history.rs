//! A tree of steps. Going back and doing something else starts a branch, and loses nothing.
//!
//! A *state* is a node of the tree, named by a [`StepId`]; the root is the state before any step.
//! Only the steps are kept, each with what it takes to go through it either way. The pane holds the
//! content of the *current* state, and gets to another by taking the steps of a [`History::route`].
//!
//! ```text
//! 0 ── 1 ── 2        After two steps, an undo and a new step, 3 is current.
//!       └── 3        Undo goes to 1, and redo back to 3, the way on that was taken last.
//! ```

use std::iter;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

/// The state after a step. The default is the state before any.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct StepId(usize);

impl StepId {
    pub const START: Self = Self(0);
}

/// When a step was made, by a count that all panes share. What one command did has one moment.
/// The default is that of the steps which a file brought.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Moment(u64);

impl Moment {
    pub fn next(self) -> Self {
        Self(self.0.saturating_add(1))
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Way {
    Back,
    Forward,
}

#[derive(Clone)]
pub struct History<T> {
    /// `StepId(n)` is the state after `nodes[n - 1]`.
    nodes: Vec<Node<T>>,
    /// For each state, the way on that was taken last.
    onward: Vec<Option<StepId>>,
    /// That of each node, but for the newest ones, which wait for [`History::stamp`].
    moments: Vec<Moment>,
    current: StepId,
}

#[derive(Clone)]
struct Node<T> {
    parent: StepId,
    depth: usize,
    /// The steps from one parent form a ring, in the order in which they were made.
    sibling: StepId,
    step: Arc<T>,
}

impl<T> Default for History<T> {
    fn default() -> Self {
        Self { nodes: Vec::new(), onward: vec![None], moments: Vec::new(), current: StepId(0) }
    }
}

impl<T> History<T> {
    pub fn current(&self) -> StepId {
        self.current
    }

    /// The state after the step that was recorded last.
    pub fn newest(&self) -> StepId {
        StepId(self.nodes.len())
    }

    pub fn is_empty(&self) -> bool {
        self.nodes.is_empty()
    }

    pub fn contains(&self, id: StepId) -> bool {
        id.0 <= self.nodes.len()
    }

    /// Every step with its parent, in the order in which they were recorded.
    pub fn steps(&self) -> impl Iterator<Item = (StepId, &T)> {
        self.nodes.iter().map(|node| (node.parent, &*node.step))
    }

    /// The states that came after this one was the newest.
    pub fn newer_than(&self, id: StepId) -> impl Iterator<Item = StepId> + use<T> {
        (id.0 + 1..=self.nodes.len()).map(StepId)
    }

    /// Gives this moment to the steps that have none yet. True if there were any.
    pub fn stamp(&mut self, moment: Moment) -> bool {
        let is_behind = self.moments.len() < self.nodes.len();
        self.moments.resize(self.nodes.len(), moment);
        is_behind
    }

    /// `None` for the start, which no step leads to.
    pub fn moment(&self, id: StepId) -> Option<Moment> {
        self.moments.get(id.0.checked_sub(1)?).copied()
    }

    pub fn children(&self, id: StepId) -> Vec<StepId> {
        self.onward(id).map_or_else(Vec::new, |child| self.branches(child))
    }

    /// The inverse of [`History::steps`]; `None` if they are no tree.
    pub fn from_steps(
        steps: impl Iterator<Item = Option<(StepId, Moment, T)>>,
        current: StepId,
    ) -> Option<Self> {
        let mut history = Self::default();
        for step in steps {
            let (parent, moment, step) = step.filter(|(parent, ..)| history.contains(*parent))?;
            history.current = parent;
            history.record(step);
            history.stamp(moment);
        }
        history.contains(current).then(|| {
            history.current = StepId(0);
            history.go_to(current);
            history
        })
    }

    /// Every state, in an order in which the routes from each to the next are short.
    pub fn tour(&self) -> Vec<StepId> {
        let (mut tour, mut pending) = (Vec::new(), vec![StepId::START]);
        while let Some(id) = pending.pop() {
            tour.push(id);
            pending.extend(self.children(id));
        }
        tour
    }

    pub fn record(&mut self, step: T) {
        let (id, parent) = (StepId(self.nodes.len() + 1), self.current);
        let newest = self.onward(parent).and_then(|child| self.branches(child).last().copied());
        let sibling =
            newest.map_or(id, |newest| std::mem::replace(&mut self.nodes[newest.0 - 1].sibling, id));
        self.nodes.push(Node { parent, depth: self.depth(parent) + 1, sibling, step: Arc::new(step) });
        self.onward[parent.0] = Some(id);
        self.onward.push(None);
        self.current = id;
    }

    fn node(&self, id: StepId) -> Option<&Node<T>> {
        self.nodes.get(id.0.checked_sub(1)?)
    }

    /// The step that led to a state.
    pub fn step(&self, id: StepId) -> Option<&T> {
        self.node(id).map(|node| &*node.step)
    }

    pub fn parent(&self, id: StepId) -> Option<StepId> {
        self.node(id).map(|node| node.parent)
    }

    pub fn onward(&self, id: StepId) -> Option<StepId> {
        self.onward[id.0]
    }

    pub fn depth(&self, id: StepId) -> usize {
        self.node(id).map_or(0, |node| node.depth)
    }

    /// The states from this one to the start, or to the end of its branch.
    pub fn walk(&self, from: StepId, way: Way) -> impl Iterator<Item = StepId> {
        iter::successors(
            Some(from),
            move |&id| if way == Way::Back { self.parent(id) } else { self.onward(id) },
        )
    }

    /// All the states that have this one's parent, oldest first.
    pub fn branches(&self, id: StepId) -> Vec<StepId> {
        let next = |&other: &StepId| self.node(other).map(|node| node.sibling).filter(|&next| next != id);
        let mut ring: Vec<StepId> = iter::successors(Some(id), next).collect();
        ring.sort_unstable_by_key(|id| id.0);
        ring
    }

    /// The end of the neighbouring branch at the nearest fork, which may be the current state.
    pub fn other_branch(&self, way: Way) -> Option<StepId> {
        let from = self.onward(self.current).unwrap_or(self.current);
        let forks = self.walk(from, Way::Back).map(|id| (id, self.branches(id)));
        let (taken, branches) = forks.into_iter().find(|(_, branches)| branches.len() > 1)?;
        let position = branches.iter().position(|&id| id == taken)?;
        let shift = if way == Way::Forward { 1 } else { branches.len() - 1 };
        self.walk(branches[(position + shift) % branches.len()], Way::Forward).last()
    }

    /// The state that is this many steps into the derivation that is shown.
    pub fn numbered(&self, number: usize) -> Option<StepId> {
        self.walk(StepId(0), Way::Forward).nth(number)
    }

    /// The states to leave backwards, and then those to enter, on the way to `target`.
    fn path(&self, start: StepId, target: StepId) -> (Vec<StepId>, Vec<StepId>) {
        let (mut from, mut to, mut back, mut forward) = (start, target, Vec::new(), Vec::new());
        while from != to {
            let (end, passed) = if self.depth(from) > self.depth(to) {
                (&mut from, &mut back)
            } else {
                (&mut to, &mut forward)
            };
            passed.push(*end);
            *end = self.parent(*end).expect("the deeper of two states is not the root");
        }
        forward.reverse();
        (back, forward)
    }

    /// The steps to take back and to take, to get to `target`.
    pub fn route(&self, target: StepId) -> Vec<(Way, Arc<T>)> {
        self.route_from(self.current, target)
    }

    pub fn route_from(&self, start: StepId, target: StepId) -> Vec<(Way, Arc<T>)> {
        let (back, forward) = self.path(start, target);
        let ways = back
            .into_iter()
            .map(|id| (Way::Back, id))
            .chain(forward.into_iter().map(|id| (Way::Forward, id)));
        ways.filter_map(|(way, id)| Some((way, self.node(id)?.step.clone()))).collect()
    }

    /// The same route, as the steps' own states.
    pub fn passed(&self, target: StepId) -> impl Iterator<Item = (Way, StepId)> + use<T> {
        let (back, forward) = self.path(self.current, target);
        back.into_iter().map(|id| (Way::Back, id)).chain(forward.into_iter().map(|id| (Way::Forward, id)))
    }

    /// Notes that the route to `target` was taken.
    pub fn go_to(&mut self, target: StepId) {
        for id in self.path(self.current, target).1 {
            self.onward[self.nodes[id.0 - 1].parent.0] = Some(id);
        }
        self.current = target;
    }
}
