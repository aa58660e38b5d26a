//! The reduction graph: every term that steps lead to, the nearest first, with α-equal ones merged.

use petgraph::algo::tarjan_scc;
use petgraph::graph::DiGraph;

use super::convert::{beta, eta};
use super::delta::delta;
use super::expand::{expand_focus, expanded};
use super::reduce::{Contraction, Step};
use super::{Budget, Failure, Halt, NotApplicable, Scope};
use crate::term::{Direction, Facts, Zipper};

pub struct Graph {
    /// The first node is the term that the graph starts from.
    pub nodes: Vec<Node>,
}

pub struct Node {
    /// The focus is the node's term. It has the names that the first way found to it gives.
    pub zipper: Zipper,
    hash: u64,
    /// One for each redex, in reading order.
    pub edges: Vec<Edge>,
    /// The last step of the first way found here, and the node that it starts from.
    reached_by: Option<(usize, Step)>,
    /// Whether it has steps that are not among its edges.
    pub is_open: bool,
    pub is_on_cycle: bool,
}

#[derive(Clone, Copy)]
pub struct Edge {
    pub to: usize,
    pub contraction: Contraction,
}

/// Which steps there are besides β and δ: names that are left to unfold, and perhaps η.
#[derive(Clone, Copy)]
pub struct Steps<'a> {
    pub scope: &'a Scope,
    pub with_eta: bool,
}

/// Where the exploring stops.
#[derive(Clone, Copy)]
pub struct Bounds {
    pub nodes: usize,
    pub work: u64,
}

impl Node {
    pub fn is_normal(&self) -> bool {
        !self.is_open && self.edges.is_empty()
    }
}

impl Graph {
    /// The graph starts from the focus with its definitions expanded. `None` if even that is out of bounds.
    pub fn explore(
        site: &Zipper,
        steps: Steps<'_>,
        bounds: Bounds,
        budget: &mut Budget,
    ) -> Result<Option<Self>, Halt> {
        let mut graph = Self { nodes: Vec::new() };
        budget.attempt(bounds.work, |budget| {
            budget.spend(site.reach())?;
            graph.node_for(expanded(site, steps.scope, budget)?, None, 1, budget)?;
            let mut next = 0;
            while next < graph.nodes.len() {
                graph.add_edges(next, steps, [bounds.nodes; 2], budget)?;
                next += 1;
            }
            Ok(())
        })?;
        // The normal form is seldom among the nearest terms, so normal order may go further.
        budget.attempt(bounds.work, |budget| {
            let (mut next, mut passed) = (0, Vec::new());
            while !passed.contains(&next) && next < graph.nodes.len() {
                passed.push(next);
                if graph.nodes[next].is_open {
                    graph.add_edges(next, steps, [2 * bounds.nodes, 0], budget)?;
                }
                next = graph.nodes[next].edges.first().map_or(next, |edge| edge.to);
            }
            Ok(())
        })?;
        graph.mark_cycles();
        Ok(Some(graph).filter(|graph| !graph.nodes.is_empty()))
    }

    /// `most_nodes` is how many nodes there may be: for the first redex, and for the others.
    fn add_edges(
        &mut self,
        from: usize,
        steps: Steps<'_>,
        most_nodes: [usize; 2],
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let (mut place, mut edges, mut is_open) = (self.nodes[from].zipper.clone(), Vec::new(), false);
        let (whole, floor) = (place.extent(), place.depth());
        loop {
            match steps.at(&place, budget) {
                Ok((contraction, mut result)) => {
                    result.up_to(floor);
                    let (step, most_nodes) = (
                        Step { contraction, redex: place.extent() },
                        most_nodes[usize::from(is_open || !edges.is_empty())],
                    );
                    match self.node_for(result, Some((from, step)), most_nodes, budget)? {
                        Some(to) => edges.push(Edge { to, contraction }),
                        None => is_open = true,
                    }
                }
                Err(Failure::NotApplicable(_)) => {}
                // An effect can't be tried out.
                Err(Failure::Halted(Halt::Console | Halt::HugeInteger)) => is_open = true,
                Err(Failure::Halted(halt)) => return Err(halt),
            }
            match place.find_next(Direction::Forward, &|_| true, &|_| true) {
                Some(next) if whole.contains(next.extent()) => place = next,
                _ => break,
            }
        }
        (self.nodes[from].edges, self.nodes[from].is_open) = (edges, is_open);
        Ok(())
    }

    /// The node for a term. `None` if the term is new, and the graph has `most_nodes` already.
    fn node_for(
        &mut self,
        zipper: Zipper,
        reached_by: Option<(usize, Step)>,
        most_nodes: usize,
        budget: &mut Budget,
    ) -> Result<Option<usize>, Halt> {
        budget.spend(zipper.reach())?;
        let hash = zipper.focus().alpha_hash();
        let is_it = |node: &Node| node.hash == hash && node.zipper.focus().alpha_eq(zipper.focus());
        Ok(self.nodes.iter().position(is_it).or_else(|| {
            (self.nodes.len() < most_nodes).then(|| {
                self.nodes.push(Node {
                    zipper,
                    hash,
                    reached_by,
                    edges: Vec::new(),
                    is_open: true,
                    is_on_cycle: false,
                });
                self.nodes.len() - 1
            })
        }))
    }

    fn mark_cycles(&mut self) {
        let edges = (0..)
            .zip(&self.nodes)
            .flat_map(|(from, node)| node.edges.iter().map(move |edge| (from, edge.to as u32)));
        for component in tarjan_scc(&DiGraph::<(), ()>::from_edges(edges)) {
            for member in component.iter().map(|member| member.index()) {
                let node = &mut self.nodes[member];
                node.is_on_cycle = component.len() > 1 || node.edges.iter().any(|edge| edge.to == member);
            }
        }
    }

    pub fn is_complete(&self) -> bool {
        !self.nodes.iter().any(|node| node.is_open)
    }

    /// The steps of the first way found to a node, each with the term that it leads to.
    pub fn way_to(&self, target: usize) -> Vec<(Step, &Zipper)> {
        let nodes =
            std::iter::successors(self.nodes.get(target), |node| Some(&self.nodes[node.reached_by?.0]));
        let mut way: Vec<_> = nodes.filter_map(|node| Some((node.reached_by?.1, &node.zipper))).collect();
        way.reverse();
        way
    }
}

impl Steps<'_> {
    /// The step whose redex is the focus itself.
    fn at(self, place: &Zipper, budget: &mut Budget) -> Result<(Contraction, Zipper), Failure> {
        let focus = place.focus();
        // A `let` name that is left after the start was used too early, and stays free.
        let is_left_to_unfold = |name| self.scope.resolve(name) == self.scope.resolve_recursive(name);
        let (contraction, result) = match () {
            () if focus.is_beta_redex() => (Contraction::Beta, beta(focus, budget)?),
            () if focus.has(Facts::IS_DELTA) => (Contraction::Delta, delta(focus, budget)?),
            () if focus.has(Facts::IS_ETA) && self.with_eta => (Contraction::Eta, eta(focus)?),
            () if focus.as_variable().is_some_and(is_left_to_unfold) => {
                return Ok((Contraction::Unfolding, expand_focus(place, self.scope, budget)?));
            }
            () => return Err(NotApplicable::NoRedex.into()),
        };
        Ok((contraction, place.replaced(result)))
    }
}
