//! Between the editor's terms, whose nodes describe themselves, and trees over one signature.

use rustc_hash::FxHashMap;

use super::{Function, FunctionId, Kind, NodeId, Signature, Symbol, Tree, Variable};
use crate::calculus::{Budget, Halt};
use crate::term::{Form, Name, Part, Production, Sort, Term};

pub struct Vocabulary {
    pub functions: FxHashMap<Production, FunctionId>,
    tokens: FxHashMap<Sort, FunctionId>,
    holes: FxHashMap<Sort, FunctionId>,
    /// For each function, its production and its kind.
    productions: Vec<(Production, Kind)>,
}

/// Why a term is no tree over the signature.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unknown {
    /// The signature lacks one of its nodes.
    Node,
    Halted(Halt),
}

impl From<Halt> for Unknown {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

impl Vocabulary {
    pub fn of(signature: &Signature) -> Self {
        let mut entries: Vec<_> = signature.entries().collect();
        entries.sort_by_key(|&(id, ..)| id);
        let (functions, tokens, holes, productions) = Default::default();
        let mut vocabulary = Self { functions, tokens, holes, productions };
        for (id, Function { parts, sort, kind }, hidden_in) in entries {
            let production = Production::of(Form::Function { parts: parts.clone(), sort: *sort, hidden_in });
            vocabulary.productions.push((production, *kind));
            match kind {
                Kind::Plain => vocabulary.functions.insert(production, id),
                Kind::Token => vocabulary.tokens.insert(*sort, id),
                Kind::Hole => vocabulary.holes.insert(*sort, id),
                Kind::Bracket | Kind::Notation => None,
            };
        }
        vocabulary
    }

    pub fn production(&self, function: FunctionId) -> Production {
        self.productions[function.0 as usize].0
    }

    /// The function at the top of a term. A token's is its lexical constructor.
    pub fn function(&self, term: &Term) -> Option<FunctionId> {
        match term.production()?.form() {
            Form::Token(sort, _) => self.tokens.get(sort).copied(),
            _ => self.functions.get(&term.production()?).copied(),
        }
    }

    /// Whether the signature has all of the term's nodes.
    pub fn covers(&self, term: &Term) -> bool {
        let is_known =
            |node: &Term| node.production().is_none_or(Production::is_list) || self.function(node).is_some();
        term.distinct_nodes(|_| true).all(is_known)
    }

    /// Adds a term to a tree. `sort` is the term's own, if it is a hole.
    pub fn add(
        &self,
        term: &Term,
        sort: Option<Sort>,
        tree: &mut Tree,
        budget: &mut Budget,
    ) -> Result<NodeId, Unknown> {
        let (mut tasks, mut made, mut shared) = (vec![(term, sort, false)], Vec::new(), FxHashMap::default());
        while let Some((term, sort, has_children)) = tasks.pop() {
            budget.spend(1)?;
            let Some(production) = term.production() else {
                let hole = sort.and_then(|sort| self.holes.get(&sort)).filter(|_| term.is_hole());
                made.push(tree.add(Symbol::Function(*hole.ok_or(Unknown::Node)?), []));
                continue;
            };
            let children = term.placed_children();
            if let Some(&node) = term.is_shared().then(|| shared.get(&term.address())).flatten() {
                made.push(node);
            } else if !has_children && !children.is_empty() {
                tasks.push((term, sort, true));
                let sort_of = |index: usize, child: &Term| {
                    child.is_hole().then(|| production.slot(index)?.sort()).flatten()
                };
                tasks.extend(
                    children
                        .iter()
                        .enumerate()
                        .rev()
                        .map(|(index, (child, _))| (child, sort_of(index, child), false)),
                );
            } else {
                let (function, children) =
                    (self.function(term).ok_or(Unknown::Node), made.drain(made.len() - children.len()..));
                let node = match production.form() {
                    Form::List(_) => tree.add(Symbol::List, children),
                    Form::Char(character) => tree.add(Symbol::Char(*character), children),
                    Form::Token(_, text) => {
                        drop(children);
                        tree.add_token(function?, text.as_str())
                    }
                    Form::Function { .. } | Form::Text(_) => tree.add(Symbol::Function(function?), children),
                };
                shared.extend(term.is_shared().then(|| (term.address(), node)));
                made.push(node);
            }
        }
        Ok(made[0])
    }

    /// A node of a tree as a term. `slot` is needed if it is a list. `value` gives the terms for a variable.
    pub fn term(
        &self,
        (tree, root): (&Tree, NodeId),
        slot: Option<&Part>,
        value: impl Fn(Variable) -> Vec<Term>,
        budget: &mut Budget,
    ) -> Result<Term, Halt> {
        // A list becomes a term only with its parent, which knows its separator. Until then it is its elements.
        let (mut tasks, mut made) = (vec![(root, false)], FxHashMap::<NodeId, Term>::default());
        let term_at = |node: NodeId, slot: Option<Part>, made: &FxHashMap<NodeId, Term>| {
            let terms = |&node: &NodeId| match tree.symbol(node) {
                Symbol::Variable(variable) => value(variable),
                _ => vec![made[&node].clone()],
            };
            match slot.filter(|_| tree.symbol(node) == Symbol::List) {
                Some(list) => {
                    Term::node(Production::of(Form::List(list)), tree.children(node).iter().flat_map(terms))
                }
                None => terms(&node).swap_remove(0),
            }
        };
        while let Some((node, has_children)) = tasks.pop() {
            budget.spend(1)?;
            let term = match tree.symbol(node) {
                _ if made.contains_key(&node) => continue,
                Symbol::Variable(_) => continue,
                Symbol::Char(character) => Term::node(Production::of(Form::Char(character)), []),
                Symbol::Function(function) => match (self.productions[function.0 as usize], has_children) {
                    ((_, Kind::Hole), _) => Term::hole(),
                    ((production, Kind::Token), _) => {
                        let characters = tree.children(tree.children(node)[0]).iter().flat_map(|&own| {
                            match tree.symbol(own) {
                                Symbol::Char(character) => vec![character],
                                Symbol::Variable(variable) => {
                                    value(variable).iter().filter_map(character_of).collect()
                                }
                                Symbol::Function(_) | Symbol::List => Vec::new(),
                            }
                        });
                        let sort = production.sort().expect("a constructor has a sort");
                        Term::node(
                            Production::of(Form::Token(sort, Name::new(&characters.collect::<String>()))),
                            [],
                        )
                    }
                    (_, false) => {
                        tasks.push((node, true));
                        tasks.extend(tree.children(node).iter().map(|&child| (child, false)));
                        continue;
                    }
                    ((production, _), true) => {
                        let slot = |index: usize, child: NodeId| {
                            (tree.symbol(child) == Symbol::List).then(|| production.slot(index)).flatten()
                        };
                        let children = tree.children(node).iter().enumerate();
                        Term::node(
                            production,
                            children.map(|(index, &child)| term_at(child, slot(index, child), &made)),
                        )
                    }
                },
                Symbol::List => {
                    tasks.extend(tree.children(node).iter().map(|&child| (child, false)));
                    continue;
                }
            };
            made.insert(node, term);
        }
        let term = term_at(root, slot.cloned(), &made);
        budget.admit_term(&term).map(|()| term)
    }

    /// The same for a whole tree with no variable.
    pub fn closed_term(&self, tree: &Tree, slot: Option<&Part>, budget: &mut Budget) -> Result<Term, Halt> {
        self.term((tree, tree.root()), slot, |_| unreachable!("the tree has no variable"), budget)
    }
}

fn character_of(term: &Term) -> Option<char> {
    if let Form::Char(character) = term.production()?.form() { Some(*character) } else { None }
}
