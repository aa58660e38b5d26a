//! A module's terms on screen and in files: which text belongs to which node, and where lines may break.

use std::sync::{Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::brackets::{Bracketing, Need, Needs};
use super::print::spacing;
use crate::spec::{
    Function, FunctionId, Kind, NodeId, Priorities, Signature, Specification, Symbol, Tree, Variable,
    Vocabulary, Width,
};
use crate::syntax::pieces::{Gap, Leaf, Node, Piece};
use crate::syntax::pretty::Role;
use crate::syntax::shaped::{self, Parts, Precedence, Shaper};
use crate::syntax::{Notation, printable};
use crate::term::{Form, Name, Part, Production, Sort};

/// A list of statements with more nodes than this has a line for each.
const MOST_NODES_IN_A_LINE: u32 = 8;

struct Grammar {
    signature: Signature,
    priorities: Priorities,
    functions: FxHashMap<Production, FunctionId>,
}

/// A notation lives as long as the process, so modules with the same syntax share one.
pub fn notation_of(specification: &Specification, vocabulary: &Vocabulary) -> Notation {
    static ALL: Mutex<Vec<&'static Grammar>> = Mutex::new(Vec::new());
    let Specification { signature, syntax, .. } = specification;
    let mut all = ALL.lock().unwrap_or_else(PoisonError::into_inner);
    let is_same = |own: &&Grammar| {
        (own.signature.functions(), &own.priorities, &own.functions)
            == (signature.functions(), &syntax.priorities, &vocabulary.functions)
    };
    Notation::Shaped(all.iter().copied().find(is_same).unwrap_or_else(|| {
        let (priorities, functions) = (syntax.priorities.clone(), vocabulary.functions.clone());
        all.push(Box::leak(Box::new(Grammar { signature: signature.clone(), priorities, functions })));
        all[all.len() - 1]
    }))
}

enum Task {
    /// By its position.
    Node(usize),
    /// A word, the node that it belongs to, and whether a space may go before and after it.
    Word(Piece, usize, [bool; 2]),
    /// A node's text begins. Unless it goes on with a chain such as `a + b + c`, its lines are indented together.
    Begin(usize, bool),
    End,
    /// The next space is this one.
    Break(Gap, usize),
}

/// The nodes that are shown, as a tree that [`Bracketing`] can judge. It has them from the last to the first.
struct Writer<'a> {
    nodes: &'a [Node],
    tree: Tree,
    sizes: Vec<u32>,
    signature: &'a Signature,
    bracketing: Bracketing<'a>,
    needs: Needs,
    tasks: Vec<Task>,
    /// The operands that go on with their parent's chain.
    chained: FxHashSet<usize>,
}

impl Shaper for Grammar {
    fn name(&self) -> &'static str {
        "module"
    }

    fn shape(&self, shown: &shaped::Tree<'_>, _: usize, _: Precedence, parts: &mut Parts) {
        let (nodes, mut tree, mut done, mut sizes) = (shown.nodes(), Tree::default(), Vec::new(), Vec::new());
        // A node that the module no longer has is written all the same, with no priority.
        let mut signature = std::borrow::Cow::Borrowed(&self.signature);
        let holes = sorts_of_holes(nodes);
        for (at, node) in nodes.iter().enumerate().rev() {
            let (form, count) = if let Node::Production(own, count) = node {
                (Some(*own), *count as usize)
            } else {
                (None, 0)
            };
            let leaf = |sort: Sort| Symbol::Variable(Variable { name: sort.0, sort, width: Width::One });
            let symbol = match form.map(|own| (own, own.form())) {
                Some((own, Form::Function { parts, sort, .. })) => {
                    Symbol::Function(self.functions.get(&own).copied().unwrap_or_else(|| {
                        signature
                            .to_mut()
                            .declare(Function { parts: parts.clone(), sort: *sort, kind: Kind::Plain }, None)
                    }))
                }
                Some((_, Form::Token(sort, _))) => leaf(*sort),
                _ => holes.get(&at).copied().map_or(Symbol::List, leaf),
            };
            let children: Vec<NodeId> = done.drain(done.len() - count..).rev().collect();
            sizes.push(1 + children.iter().map(|child| sizes[child.index()]).sum::<u32>());
            done.push(tree.add(symbol, children));
        }
        let bracketing = Bracketing::new(&signature, Some(&self.priorities));
        let (needs, tasks) = (bracketing.needs(&tree), vec![Task::Node(0)]);
        Writer {
            nodes,
            tree,
            sizes,
            signature: &signature,
            bracketing,
            needs,
            tasks,
            chained: FxHashSet::default(),
        }
        .write(parts);
    }
}

/// By the holes' positions.
fn sorts_of_holes(nodes: &[Node]) -> FxHashMap<usize, Sort> {
    // The children that are still to come, each as its parent and its position there.
    let (mut slots, mut sorts) = (Vec::<(Production, u32)>::new(), FxHashMap::default());
    for (at, node) in nodes.iter().enumerate() {
        match (node, slots.pop()) {
            (&Node::Production(own, count), _) => slots.extend((0..count).rev().map(|index| (own, index))),
            (Node::Leaf(Leaf::Hole), Some((parent, index))) => {
                sorts.extend(parent.slot(index as usize).and_then(|slot| Some((at, slot.sort()?))))
            }
            _ => {}
        }
    }
    sorts
}

fn word(text: &'static str) -> Piece {
    let is_keyword = text.starts_with(char::is_alphabetic);
    Piece::Word(shown(text), if is_keyword { Role::Keyword } else { Role::Sign })
}

fn shown(text: &'static str) -> &'static str {
    if text.contains(char::is_control) { Name::new(&printable(text)).as_str() } else { text }
}

impl Writer<'_> {
    fn id(&self, at: usize) -> NodeId {
        NodeId((self.nodes.len() - 1 - at) as u32)
    }

    fn children(&self, at: usize) -> Vec<usize> {
        self.tree.children(self.id(at)).iter().map(|child| self.nodes.len() - 1 - child.index()).collect()
    }

    /// A space is written late, once the word after it is known, but it goes before the groups that begin there.
    fn write(mut self, parts: &mut Parts) {
        let (mut wants_space, mut gap, mut begun, mut owners) = (None, None, Vec::new(), vec![(0, false)]);
        while let Some(task) = self.tasks.pop() {
            match task {
                Task::Node(at) => {
                    let earlier = self.tasks.len();
                    self.push_node(at);
                    self.tasks[earlier..].reverse();
                }
                Task::Break(own, at) => gap = Some((own, at)),
                Task::Begin(at, is_group) => begun.push((at, is_group)),
                Task::End => owners
                    .pop()
                    .filter(|&(_, is_group)| is_group)
                    .into_iter()
                    .for_each(|(at, _)| parts.piece(Piece::End, at)),
                Task::Word(piece, at, [before, after]) => {
                    let (owner, _) = *owners.last().expect("the whole term owns what no group does");
                    match (gap.take().filter(|_| wants_space.is_some()), wants_space == Some(true) && before)
                    {
                        (Some((gap, owner)), _) => parts.piece(Piece::Gap(gap), owner),
                        // A line may end in an operator, but doesn't start with one.
                        (None, true)
                            if begun.is_empty()
                                && at == owner
                                && matches!(piece, Piece::Word(_, Role::Sign)) =>
                        {
                            parts.piece(Piece::Sign(" "), owner)
                        }
                        (None, true) => parts.piece(Piece::Gap(Gap::LastArgument), owner),
                        (None, false) => {}
                    }
                    begun
                        .iter()
                        .filter(|(_, is_group)| *is_group)
                        .for_each(|&(at, _)| parts.piece(Piece::Begin, at));
                    owners.append(&mut begun);
                    parts.piece(piece, at);
                    wants_space = Some(after);
                }
            }
        }
    }

    fn push_word(&mut self, piece: Piece, at: usize) {
        self.tasks.push(Task::Word(piece, at, [true; 2]));
    }

    fn push_node(&mut self, at: usize) {
        let production = match (self.nodes[at], self.tree.symbol(self.id(at))) {
            (Node::Production(production, _), _) => production,
            (Node::Leaf(Leaf::Hole), Symbol::Variable(Variable { sort, .. })) => {
                return self.push_word(Piece::Word(Name::new(&format!("<{sort}>")).as_str(), Role::Hole), at);
            }
            (Node::Leaf(leaf), _) => return self.push_word(Piece::Leaf(leaf), at),
            (Node::Lambda(..) | Node::Application(_), _) => unreachable!("a module's term has no λ-node"),
        };
        match production.form() {
            Form::Token(_, text) => self.push_word(Piece::Word(shown(text.as_str()), Role::Constant), at),
            Form::Char(character) => self.push_word(
                Piece::Word(shown(Name::new(&format!("\"{character}\"")).as_str()), Role::Constant),
                at,
            ),
            Form::Text(text) => {
                let lines = text.as_str().lines().map(|line| line.split("%%").next().unwrap_or(line));

                lines
                    .flat_map(str::split_whitespace)
                    .for_each(|own| self.push_word(Piece::Word(shown(own), Role::Hole), at));
            }
            Form::List(_) => self.push_list(at, Gap::Line),
            Form::Function { parts, .. } => self.push_function(at, parts),
        }
    }

    /// The list that is all the text of this node, if it is one of statements and too large for a line.
    fn tall_list(&self, mut at: usize) -> Option<usize> {
        loop {
            let Node::Production(production, count) = self.nodes[at] else { return None };
            match production.form() {
                Form::Function { parts, .. } if parts.len() == 1 && count == 1 => at += 1,
                Form::List(Part::List { separator, .. }) => {
                    let size = self.sizes[self.id(at).index()];
                    let has_statements =
                        separator.as_deref().is_none_or(|own| own == ";") && size > 3 * count + 1;
                    return (has_statements && size > MOST_NODES_IN_A_LINE * if count > 1 { 1 } else { 2 })
                        .then_some(at);
                }
                _ => return None,
            }
        }
    }

    /// `line` comes between the elements of a tall list.
    fn push_list(&mut self, at: usize, line: Gap) {
        let Node::Production(production, _) = self.nodes[at] else { return };
        let separator = match production.form() {
            Form::List(Part::List { separator, .. }) => separator.as_deref(),
            _ => None,
        };
        let (elements, is_tall) = (self.children(at), self.tall_list(at).is_some());
        if elements.is_empty() {
            self.push_word(Piece::Nothing, at);
        }
        for (index, element) in elements.into_iter().enumerate() {
            let sign = separator
                .filter(|_| index > 0)
                .map(|own| Task::Word(word(own), at, [!matches!(own, "," | ";"), true]));
            self.tasks.extend(
                sign.into_iter().chain(
                    (index > 0).then_some(Task::Break(if is_tall { line } else { Gap::Argument }, at)),
                ),
            );
            self.tasks.push(Task::Node(element));
        }
    }

    fn push_function(&mut self, at: usize, parts: &'static [Part]) {
        let (id, children) = (self.id(at), self.children(at));
        match parts {
            [] => return self.push_word(Piece::Nothing, at),
            [only] if only.text().is_none() => return self.tasks.push(Task::Node(children[0])),
            _ => self.tasks.push(Task::Begin(at, !self.chained.contains(&at))),
        }
        let mut index = 0;
        for (position, part) in parts.iter().enumerate() {
            if let Part::Literal(text) = part {
                self.tasks.push(Task::Word(word(text), at, spacing(parts, position)));
                continue;
            }
            let (child, need) = (children[index], self.bracketing.need(&self.tree, &self.needs, id, index));
            index += 1;
            match self.tall_list(child).filter(|_| need == Need::None) {
                Some(list) => {
                    self.tasks.extend((position > 0).then_some(Task::Break(Gap::IndentedLine, at)));
                    self.push_list(list, if position > 0 { Gap::IndentedLine } else { Gap::Line });
                    self.tasks.extend((position + 1 < parts.len()).then_some(Task::Break(Gap::Line, at)));
                }
                None => {
                    let is_chain = need == Need::None
                        && self.is_infix(at)
                        && self.is_infix(child)
                        && (position == 0 || self.tree.symbol(id) == self.tree.symbol(self.id(child)));
                    self.chained.extend(is_chain.then_some(child));
                    self.push_argument(child, need)
                }
            }
        }
        self.tasks.push(Task::End);
    }

    fn is_infix(&self, at: usize) -> bool {
        matches!(self.nodes[at], Node::Production(own, _) if matches!(own.parts(), [Part::Sort(_), .., Part::Sort(_)]))
    }

    fn push_argument(&mut self, at: usize, need: Need) {
        let functions = self
            .bracketing
            .through_injections(&self.tree, self.id(at))
            .filter_map(|node| self.tree.function(node));
        let bracket =
            functions.into_iter().find_map(|own| self.bracketing.brackets.get(&self.signature[own].sort));
        if need == Need::None {
            return self.tasks.push(Task::Node(at));
        }
        let round = [Part::literal("("), Part::Sort(Sort::layout()), Part::literal(")")];
        let parts = match (bracket, need) {
            (Some(&own), _) => &self.signature[own].parts[..],
            (None, Need::Priority) => &round,
            (None, _) => &round[1..2],
        };
        for (position, part) in parts.iter().enumerate() {
            self.tasks.push(match part.text() {
                Some(text) => Task::Word(
                    Piece::Word(shown(Name::new(text).as_str()), Role::Bracket),
                    at,
                    spacing(parts, position),
                ),
                None => Task::Node(at),
            });
        }
    }
}
