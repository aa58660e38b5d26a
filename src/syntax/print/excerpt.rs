//! The part of a term around one place, so that showing a huge term costs only what fits on screen.

use std::ops::Range;

use super::pieces::{Leaf, Node};
use crate::term::{Extent, Form, Kind, Level, Name, NameMap, Part, Production, Term, Zipper, spelling};

const MOST_NAME_BYTES: usize = 2 << 20;
/// In characters.
const SHORTENED_NAME: usize = 60;

/// Where a shown node stands in the whole term.
#[derive(Clone, Copy, Debug)]
pub struct Place {
    pub extent: Extent,
    /// For a bound variable, where its lambda starts; for a lambda, where it starts itself.
    pub binder: Option<u32>,
}

pub struct Excerpt {
    pub(super) nodes: Vec<(Node, Place)>,
    /// The subterm that is shown, and the nodes of the whole term that it was cut to.
    pub top: Extent,
    pub(super) window: Range<u32>,
    anchor: Extent,
    pub whole_size: u32,
}

enum Task {
    Visit(Term, u32),
    Skip(Extent),
    Unbind(Name, Option<Option<u32>>),
}

impl Excerpt {
    pub fn whole(term: &Term) -> Self {
        Self::cut(&Zipper::new(term.clone()), term.size(), &[])
    }

    /// About `reach` nodes from the start of `anchor`'s focus, and half as many before it; more near the end.
    /// Each of the `collapsed` subterms counts as one.
    pub fn around(anchor: &Zipper, reach: u32, collapsed: &[Extent]) -> Self {
        Self::cut(anchor, reach, collapsed).with_names_within(MOST_NAME_BYTES)
    }

    /// A long name that stands many times would take long to lay out, so if all names together
    /// have more bytes than this, only their starts are shown.
    pub fn with_names_within(mut self, bytes: usize) -> Self {
        if spelling::longest() * self.nodes.len() as u64 <= bytes as u64 {
            return self;
        }
        let names = self.nodes.iter_mut().filter_map(|(node, _)| match node {
            Node::Lambda(Some(name), _) | Node::Leaf(Leaf::Variable(name) | Leaf::Literal(name)) => {
                Some(name)
            }
            _ => None,
        });
        let names: Vec<&mut Name> = names.collect();
        if names.iter().map(|name| name.as_str().len()).sum::<usize>() > bytes {
            for name in names {
                if let Some((end, _)) = name.as_str().char_indices().nth(SHORTENED_NAME) {
                    *name = Name::new(&format!("{}…", &name.as_str()[..end]));
                }
            }
        }
        self
    }

    fn cut(anchor: &Zipper, reach: u32, collapsed: &[Extent]) -> Self {
        let centre = anchor.extent().start;
        let before = (reach / 2).max(reach.saturating_sub(anchor.whole_size() - centre));
        let window = widened(centre.saturating_sub(before)..centre.saturating_add(reach), centre, collapsed);
        let mut top = anchor.clone();
        let end = window.end.min(anchor.whole_size());
        let highest = anchor.depth().saturating_sub(reach);
        // A module's node may end in words, which must be seen after its last child.
        let is_needed = |top: &Zipper| {
            top.extent().start >= window.start
                || top.extent().end() < end
                || top.parent_production().is_some()
        };
        while top.depth() > highest && is_needed(&top) {
            top.up();
        }
        let mut excerpt = Self {
            nodes: Vec::new(),
            top: top.extent(),
            window,
            anchor: anchor.extent(),
            whole_size: anchor.whole_size(),
        };
        excerpt.gather(&top, collapsed);
        excerpt
    }

    /// This excerpt with de Bruijn indices. A variable whose lambda is very far above it keeps its name.
    pub fn nameless(mut self, anchor: &Zipper) -> Self {
        const MOST_BINDERS: usize = 20_000;
        let outside = anchor.binders().map(|(_, lambda)| lambda).filter(|&lambda| !self.top.contains(lambda));
        let mut lambdas: Vec<Extent> = outside.take(MOST_BINDERS).collect();
        lambdas.reverse();
        for (node, place) in &mut self.nodes {
            while lambdas.pop_if(|lambda| !lambda.contains(place.extent)).is_some() {}
            match node {
                Node::Lambda(param, _) => {
                    *param = None;
                    lambdas.push(place.extent);
                }
                Node::Leaf(leaf) => {
                    let level = place
                        .binder
                        .and_then(|start| lambdas.binary_search_by_key(&start, |lambda| lambda.start).ok());
                    *leaf = level.map_or(leaf.beside_indices(), |level| {
                        Leaf::Index(Level(level as u32).to_index(Level::under(&lambdas)))
                    });
                }
                Node::Application(_) | Node::Production(..) => {}
            }
        }
        self
    }

    pub fn is_cut_before(&self) -> bool {
        self.window.start > 0 || self.top.start > 0
    }

    pub fn is_cut_after(&self) -> bool {
        self.window.end.min(self.top.end()) < self.whole_size
    }

    /// Whether a subterm begins too early to be shown, and doesn't lead to the anchor.
    fn is_passed(&self, subterm: Extent) -> bool {
        subterm.start < self.window.start && subterm.end() <= self.anchor.start
    }

    fn gather(&mut self, top: &Zipper, collapsed: &[Extent]) {
        let mut binders: NameMap<Option<u32>> = NameMap::default();
        let mut tasks = vec![Task::Visit(top.focus().clone(), self.top.start)];
        while let Some(task) = tasks.pop() {
            let (term, start) = match task {
                Task::Visit(term, start) => (term, start),
                Task::Skip(extent) => {
                    self.nodes.push((Node::Leaf(Leaf::Ellipsis), Place { extent, binder: None }));
                    continue;
                }
                Task::Unbind(name, outer) => {
                    match outer {
                        Some(outer) => binders.insert(name, outer),
                        None => binders.remove(&name),
                    };
                    continue;
                }
            };
            let extent = Extent::of(&term, start);
            let binder = match term.kind() {
                _ if start >= self.window.end || collapsed.contains(&extent) => {
                    tasks.push(Task::Skip(extent));
                    continue;
                }
                Kind::Application(..) => {
                    self.gather_spine(&term, start, collapsed, &mut tasks);
                    continue;
                }
                Kind::Node(production, _) => {
                    self.gather_node(&term, *production, start, &mut tasks);
                    continue;
                }
                Kind::Lambda(param, body) => {
                    tasks.push(Task::Unbind(*param, binders.insert(*param, Some(start))));
                    tasks.push(Task::Visit(body.clone(), start + 1));
                    Some(start)
                }
                Kind::Variable(name) => {
                    *binders.entry(*name).or_insert_with(|| top.binder_of(*name).map(|lambda| lambda.start))
                }
                Kind::Constant(_) | Kind::Hole => None,
            };
            self.nodes.push((term.label().into(), Place { extent, binder }));
        }
    }

    /// A module's node. The elements of a list that are outside the window become one ellipsis at each end.
    fn gather_node(&mut self, term: &Term, production: Production, start: u32, tasks: &mut Vec<Task>) {
        let (whole, children) = (Extent::of(term, start), term.placed_children());
        let (place, visible) = (Place { extent: whole, binder: None }, self.window.end.saturating_sub(start));
        let between = |start: u32, end: u32| Task::Skip(Extent { start, size: end - start });
        // In `a + b + … + z` the start of the text is far down, and all the operators on the way are out of sight.
        let shortened =
            term.leading_child().filter(|child| child.size() >= visible).map(|_| term.shortened_to(visible));
        if let Some(shortened) = shortened.filter(|own| own.size() + self.window.len() as u32 <= whole.size) {
            self.nodes.push((Node::Production(Production::of(Form::List(Part::literal(""))), 2), place));
            return tasks
                .extend([between(start + shortened.size() + 1, whole.end()), Task::Visit(shortened, start)]);
        }
        let extent_of = |(child, offset): &(Term, u32)| Extent::of(child, start + offset);
        let first = children.partition_point(|child| extent_of(child).end() <= self.window.start);
        let last = children.partition_point(|child| extent_of(child).start < self.window.end).max(first);
        let earlier = tasks.len();
        let skip = |run: &[(Term, u32)]| match run {
            [first, .., last] if production.is_list() => {
                vec![between(extent_of(first).start, extent_of(last).end())]
            }
            _ => run.iter().map(extent_of).map(Task::Skip).collect(),
        };
        tasks.extend(skip(&children[..first]));
        tasks.extend(
            children[first..last].iter().map(|(child, offset)| Task::Visit(child.clone(), start + offset)),
        );
        tasks.extend(skip(&children[last..]));
        tasks[earlier..].reverse();
        self.nodes.push((Node::Production(production, (tasks.len() - earlier) as u32), place));
    }

    /// A function with its arguments. Those outside the window become one ellipsis at each end.
    fn gather_spine(&mut self, spine: &Term, start: u32, collapsed: &[Extent], tasks: &mut Vec<Task>) {
        let (whole, visible) = (Extent::of(spine, start), self.window.end.saturating_sub(start));
        let is_too_long = spine.as_application().is_some_and(|(function, _)| function.size() >= visible);
        let shortened = is_too_long.then(|| spine.shortened_to(visible));
        let mut term = shortened.as_ref().unwrap_or(spine);
        let application =
            |term: &Term| (term.label().into(), Place { extent: Extent::of(term, start), binder: None });
        let shown = Extent::of(term, start);
        if shown != whole {
            self.nodes.push(application(spine));
            tasks.push(Task::Skip(Extent { start: shown.end() + 1, size: whole.size - shown.size - 1 }));
        }
        while let Some((function, argument)) = term.as_application()
            && !self.is_passed(Extent::of(argument, start + function.size() + 1))
            && !collapsed.contains(&Extent::of(term, start))
        {
            self.nodes.push(application(term));
            // An argument's opening bracket fills a cell, just as a node does.
            if argument.size() > 1 && start > self.anchor.start && self.window.end < self.whole_size {
                self.window.end -= 1;
            }
            tasks.push(Task::Visit(argument.clone(), start + function.size() + 1));
            term = function;
        }
        let is_cut = self.is_passed(Extent::of(term, start)) && term.size() > 1;
        tasks.push(if is_cut {
            Task::Skip(Extent::of(term, start))
        } else {
            Task::Visit(term.clone(), start)
        });
    }
}

fn widened(mut window: Range<u32>, centre: u32, collapsed: &[Extent]) -> Range<u32> {
    let mut hidden = collapsed.to_vec();
    hidden.sort_by_key(|extent| extent.start);
    for extent in hidden.iter().filter(|extent| extent.start >= centre) {
        if extent.start < window.end {
            window.end = window.end.saturating_add(extent.size);
        }
    }
    for extent in hidden.iter().rev().filter(|extent| extent.start < centre) {
        if extent.end() > window.start {
            window.start = window.start.saturating_sub(extent.size);
        }
    }
    window
}
