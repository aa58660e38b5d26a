//! A term over a signature, as it goes between the parser, the rewriter and the printer.

use super::{FunctionId, Sort};
use crate::term::Name;

/// Its nodes lie in one array, each after its children, so nothing need recurse. A node may have several parents.
#[derive(Clone, Debug, Default)]
pub struct Tree {
    /// Each node's symbol, and where its children end.
    nodes: Vec<(Symbol, u32)>,
    children: Vec<NodeId>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct NodeId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Symbol {
    Function(FunctionId),
    List,
    Char(char),
    Variable(Variable),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Variable {
    pub name: Name,
    /// Its own, or that of its elements.
    pub sort: Sort,
    pub width: Width,
}

/// How many elements of a list a variable stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Width {
    One,
    Any,
    AtLeastOne,
}

impl NodeId {
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Tree {
    pub fn add(&mut self, symbol: Symbol, children: impl IntoIterator<Item = NodeId>) -> NodeId {
        self.children.extend(children);
        self.nodes.push((symbol, self.children.len() as u32));
        self.root()
    }

    pub fn add_token(&mut self, constructor: FunctionId, text: &str) -> NodeId {
        let first = self.nodes.len() as u32;
        text.chars().for_each(|character| _ = self.add(Symbol::Char(character), []));
        let characters = self.add(Symbol::List, (first..self.nodes.len() as u32).map(NodeId));
        self.add(Symbol::Function(constructor), [characters])
    }

    /// Copies a node of another tree. `replace` may give, for any node of that, the nodes to put in its place.
    pub fn graft(
        &mut self,
        other: &Self,
        root: NodeId,
        mut replace: impl FnMut(&mut Self, NodeId) -> Option<Vec<NodeId>>,
    ) -> NodeId {
        let (mut tasks, mut made) = (vec![(root, None)], Vec::new());
        while let Some((node, first)) = tasks.pop() {
            if let Some(first) = first {
                let copy = self.add(other.symbol(node), made.drain(first..));
                made.push(copy);
            } else if let Some(nodes) = replace(self, node) {
                made.extend(nodes);
            } else {
                tasks.push((node, Some(made.len())));
                tasks.extend(other.children(node).iter().rev().map(|&child| (child, None)));
            }
        }
        made[0]
    }

    /// Copies a pattern of another tree, with the values in the place of its variables. A list variable's value is a list.
    pub fn instantiate(
        &mut self,
        pattern: &Self,
        root: NodeId,
        value: impl Fn(Variable) -> NodeId,
    ) -> NodeId {
        self.graft(pattern, root, |tree, node| match pattern.symbol(node) {
            Symbol::Variable(variable) if variable.width == Width::One => Some(vec![value(variable)]),
            Symbol::Variable(variable) => Some(tree.children(value(variable)).to_vec()),
            _ => None,
        })
    }

    /// One of its nodes as a tree of its own.
    pub fn subtree(&self, root: NodeId) -> Self {
        let mut tree = Self::default();
        tree.graft(self, root, |_, _| None);
        tree
    }

    /// The node that was added last.
    #[inline]
    pub fn root(&self) -> NodeId {
        NodeId(self.nodes.len() as u32 - 1)
    }

    pub fn ids(&self) -> impl ExactSizeIterator<Item = NodeId> + use<> {
        (0..self.nodes.len() as u32).map(NodeId)
    }

    #[inline]
    pub fn symbol(&self, node: NodeId) -> Symbol {
        self.nodes[node.index()].0
    }

    #[inline]
    pub fn function(&self, node: NodeId) -> Option<FunctionId> {
        if let Symbol::Function(function) = self.symbol(node) { Some(function) } else { None }
    }

    #[inline]
    pub fn children(&self, node: NodeId) -> &[NodeId] {
        let start = node.index().checked_sub(1).map_or(0, |previous| self.nodes[previous].1);
        &self.children[start as usize..self.nodes[node.index()].1 as usize]
    }

    /// The node and all below it, in the order of the text.
    pub fn preorder(&self, node: NodeId) -> impl Iterator<Item = NodeId> {
        let mut pending = vec![node];
        std::iter::from_fn(move || {
            pending.pop().inspect(|&node| pending.extend(self.children(node).iter().rev()))
        })
    }

    pub fn variables(&self, node: NodeId) -> impl Iterator<Item = (NodeId, Variable)> {
        self.preorder(node).filter_map(|node| match self.symbol(node) {
            Symbol::Variable(variable) => Some((node, variable)),
            _ => None,
        })
    }

    /// The text of a token, given its constructor's node, unless it has a variable.
    pub fn token_text(&self, token: NodeId) -> Option<String> {
        let character =
            |&node: &NodeId| if let Symbol::Char(own) = self.symbol(node) { Some(own) } else { None };
        self.children(self.children(token)[0]).iter().map(character).collect()
    }

    pub fn is_same(&self, node: NodeId, other: &Self, other_node: NodeId) -> bool {
        let shape = |tree: &Self, node: NodeId| (tree.symbol(node), tree.children(node).len());
        self.preorder(node)
            .map(|node| shape(self, node))
            .eq(other.preorder(other_node).map(|node| shape(other, node)))
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.nodes[..]) + size_of_val(&self.children[..])
    }
}
