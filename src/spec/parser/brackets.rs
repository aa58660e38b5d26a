//! Which arguments need brackets, so that their text parses as the same tree.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::spec::{Function, FunctionId, Kind, NodeId, Part, Priorities, Signature, Sort, Symbol, Tree};

#[derive(Clone, Copy, PartialEq)]
pub enum Need {
    None,
    /// Without brackets there would be a second parse.
    Clarity,
    /// Without brackets the priorities would forbid this parse.
    Priority,
}

#[derive(Clone, Copy, PartialEq)]
enum Side {
    Left,
    Right,
}

/// What is known of a signature's brackets and injections.
pub struct Bracketing<'a> {
    signature: &'a Signature,
    priorities: Option<&'a Priorities>,
    pub brackets: FxHashMap<Sort, FunctionId>,
    /// Each pair of a sort and one that it is injected into, directly or not.
    injections: FxHashSet<[Sort; 2]>,
    /// For each function, whether its text starts, and whether it ends, with an argument.
    open_ends: Vec<[bool; 2]>,
}

/// For each node, what its first and its last argument need. Others need brackets only by priority.
pub struct Needs(Vec<[Need; 2]>);

impl<'a> Bracketing<'a> {
    pub fn new(signature: &'a Signature, priorities: Option<&'a Priorities>) -> Self {
        let functions = (0..).map(FunctionId).zip(signature.functions());
        let (mut brackets, mut wider) = (FxHashMap::default(), FxHashMap::<Sort, Vec<Sort>>::default());
        for (id, function) in functions {
            if function.kind == Kind::Bracket {
                brackets.entry(function.sort).or_insert(id);
            }
            function
                .injected()
                .into_iter()
                .for_each(|inner| wider.entry(inner).or_default().push(function.sort));
        }
        let mut injections = FxHashSet::default();
        for (&inner, direct) in &wider {
            let mut pending = direct.clone();
            while let Some(outer) = pending.pop() {
                pending.extend(
                    injections
                        .insert([inner, outer])
                        .then(|| wider.get(&outer))
                        .flatten()
                        .into_iter()
                        .flatten(),
                );
            }
        }
        let is_open = |part: Option<&Part>| matches!(part, Some(Part::Sort(_)));
        let ends = |own: &Function| {
            [own.parts.first(), own.parts.last()].map(|part| is_open(part) && own.parts.len() > 1)
        };
        Self {
            signature,
            priorities,
            brackets,
            injections,
            open_ends: signature.functions().iter().map(ends).collect(),
        }
    }

    /// The node, and those that it is injected from.
    pub fn through_injections(&self, tree: &Tree, node: NodeId) -> impl Iterator<Item = NodeId> {
        let inner = move |&node: &NodeId| {
            self.signature[tree.function(node)?].injected().map(|_| tree.children(node)[0])
        };
        std::iter::successors(Some(node), inner)
    }

    fn core(&self, tree: &Tree, node: NodeId) -> NodeId {
        self.through_injections(tree, node).last().unwrap_or(node)
    }

    /// Whether its text has an argument or a list at an end, and more than that.
    pub fn is_compound(&self, tree: &Tree, node: NodeId) -> bool {
        let core = self.core(tree, node);
        tree.function(core).is_some_and(|function| match &self.signature[function].parts[..] {
            [Part::List { .. }] => tree.children(tree.children(core)[0]).len() > 1,
            [first, .., last] => first.text().is_none() || last.text().is_none(),
            _ => false,
        })
    }

    fn forbids(
        &self,
        tree: &Tree,
        (parent, index, arity): (FunctionId, usize, usize),
        child: NodeId,
    ) -> bool {
        let mut functions = self.through_injections(tree, child).filter_map(|node| tree.function(node));
        self.priorities
            .is_some_and(|priorities| functions.any(|child| priorities.forbids(parent, index, arity, child)))
    }

    pub fn needs(&self, tree: &Tree) -> Needs {
        let mut needs = Needs(Vec::with_capacity(tree.ids().len()));
        for node in tree.ids().take_while(|_| self.priorities.is_some()) {
            let at = |side: Side| self.need_at_end(tree, node, side, &needs).unwrap_or(Need::None);
            needs.0.push([Side::Left, Side::Right].map(at));
        }
        needs
    }

    pub fn need(&self, tree: &Tree, needs: &Needs, node: NodeId, index: usize) -> Need {
        let (Some(function), Some(ends), children) =
            (tree.function(node), needs.0.get(node.index()), tree.children(node))
        else {
            return Need::None;
        };
        match *ends {
            _ if self.forbids(tree, (function, index, children.len()), children[index]) => Need::Priority,
            [first, _] if index == 0 && first != Need::None => first,
            [_, last] if index + 1 == children.len() => last,
            _ => Need::None,
        }
    }

    /// The position and the sort of the argument at that end of a node's text, if one is there.
    fn end(&self, tree: &Tree, node: NodeId, side: Side) -> Option<((FunctionId, usize, usize), Sort)> {
        let (function, arity) = (
            tree.function(node).filter(|own| self.open_ends[own.0 as usize][side as usize])?,
            tree.children(node).len(),
        );
        let parts = &self.signature[function].parts;
        let (index, part) = if side == Side::Left { (0, parts.first()) } else { (arity - 1, parts.last()) };
        Some(((function, index, arity), part?.sort()?))
    }

    /// In `a + b * c` with `a + b` as the first argument, `*` could take `b` instead, unless a priority
    /// or a sort forbids that. This looks for such an operand along the edge of the argument.
    fn need_at_end(&self, tree: &Tree, node: NodeId, side: Side, needs: &Needs) -> Option<Need> {
        let (place @ (function, index, _), wanted) = self.end(tree, node, side)?;
        let (argument, facing) =
            (tree.children(node)[index], if side == Side::Left { Side::Right } else { Side::Left });
        if self.forbids(tree, place, argument) {
            return Some(Need::Priority);
        }
        let (priorities, fits) = (self.priorities?, |inner: Sort, outer: Sort| {
            inner == outer || self.injections.contains(&[inner, outer])
        });
        let mut inner = self.core(tree, argument);
        // A prefix shields nothing: in `if c then - a ^ b`, the `^` could take `if c then - a`.
        while self.end(tree, inner, facing).is_none() {
            let ((prefix, index, _), _) = self.end(tree, inner, side)?;
            // The same function has been asked the same question there.
            if prefix == function || needs.0[inner.index()][side as usize] != Need::None {
                return None;
            }
            inner = self.core(tree, tree.children(inner)[index]);
        }
        loop {
            let ((other, other_index, arity), room) = self.end(tree, inner, facing)?;
            let (operand, is_bracketed) = (
                self.core(tree, tree.children(inner)[other_index]),
                needs.0[inner.index()][facing as usize] != Need::None,
            );
            let sort = match tree.symbol(operand) {
                Symbol::Function(own) => self.signature[own].sort,
                Symbol::Variable(variable) => variable.sort,
                Symbol::List | Symbol::Char(_) => return None,
            };
            let can_move_in = fits(self.signature[function].sort, room)
                && !priorities.forbids(other, other_index, arity, function);
            // An operand that it may not have as it is, it can still take in part.
            if can_move_in && fits(sort, wanted) {
                return Some(Need::Clarity);
            }
            inner = Some(operand).filter(|_| !is_bracketed)?;
        }
    }
}
