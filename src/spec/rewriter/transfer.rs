//! Trees into the heap, and back out of it.

use rustc_hash::FxHashMap;

use super::Rewrite;
use super::code::Firing;
use super::compile::header;
use super::heap::{ARRAY, CHAR, LIST, LIST_WORDS, Value};
use super::run::Machine;
use crate::calculus::Halt;
use crate::spec::{FunctionId, NodeId, Symbol, Tree, Variable, Width};

/// Past this many, one more level of conditions is not worth counting.
const MOST_DEPTH: usize = 20;

/// A tree that is being read from the heap. What is shared there is shared here.
#[derive(Default)]
struct Reading {
    tree: Tree,
    nodes: FxHashMap<Value, NodeId>,
}

impl Machine<'_, '_> {
    /// Rewrites each node of the term after its arguments, from left to right.
    pub fn normal_form(mut self, term: &Tree) -> Result<Tree, Halt> {
        let (mut tasks, mut top) = (vec![(term.root(), false)], 0);
        while let Some((node, has_arguments)) = tasks.pop() {
            let children = term.children(node);
            if !has_arguments {
                tasks.push((node, true));
                tasks.extend(children.iter().rev().map(|&child| (child, false)));
                continue;
            }
            self.budget.spend(1)?;
            self.extend_stack(top + 1 + self.program.frame_size)?;
            let base = top - children.len();
            match term.function(node).and_then(|function| self.program.entries[function.0 as usize]) {
                Some(entry) => self.call(entry, base)?,
                None => self.construct(term.symbol(node), base, top)?,
            }
            top = base + 1;
        }
        self.report()?;
        let mut reading = Reading::default();
        self.read(self.stack[0], &mut reading)?;
        Ok(reading.tree)
    }

    /// Makes a cell of the values from `base` to `top`, and leaves it at `base`.
    fn construct(&mut self, symbol: Symbol, base: usize, top: usize) -> Result<(), Halt> {
        self.make_room(1 + top - base + LIST_WORDS, top)?;
        self.extend_stack(top + 1)?;
        let (length, children) = ((top - base) as u32, self.stack[base..top].iter().copied());
        self.stack[base] = match symbol {
            Symbol::List => {
                let array = self.heap.add_cell(ARRAY + length, children);
                self.heap.add([LIST, array, 0, length])
            }
            _ => self.heap.add_cell(header(symbol), children),
        };
        Ok(())
    }

    fn read(&mut self, value: Value, Reading { tree, nodes }: &mut Reading) -> Result<NodeId, Halt> {
        let (heap, mut tasks, mut read) = (&self.heap, vec![(value, false)], Vec::new());
        while let Some((value, has_children)) = tasks.pop() {
            let children = &heap.words[heap.children(value, &self.program.arities)];
            if !has_children {
                match nodes.get(&value) {
                    Some(&node) => read.push(node),
                    None => tasks.extend(
                        [(value, true)].into_iter().chain(children.iter().rev().map(|&child| (child, false))),
                    ),
                }
                continue;
            }
            let symbol = match heap.header(value) {
                LIST => Symbol::List,
                header if header >= CHAR => {
                    Symbol::Char(char::from_u32(header - CHAR).expect("it was made from one"))
                }
                header => Symbol::Function(FunctionId(header)),
            };
            let node = tree.add(symbol, read.drain(read.len() - children.len()..));
            nodes.insert(value, node);
            read.push(node);
            if node.0.is_multiple_of(1 << 12) || children.len() > 1 << 12 {
                self.budget.poll(
                    heap.bytes() + 2 * tree.bytes() + 2 * nodes.capacity() * size_of::<(Value, NodeId)>(),
                )?;
            }
        }
        Ok(read[0])
    }

    /// Tells the observer, if there is one, of the rewrite in the frame at `base`.
    #[cold]
    pub fn tell(&mut self, firing: u32, base: usize) -> Result<(), Halt> {
        if self.observer.is_none() {
            return Ok(());
        }
        let (program, mut reading) = (self.program, Reading::default());
        let Firing { equation, function, variables } = &program.firings[firing as usize];
        let mut read = |register: usize| self.read(self.stack[base + register], &mut reading);
        let arguments: Vec<NodeId> =
            (0..program.arities[function.0 as usize] as usize).map(&mut read).collect::<Result<_, _>>()?;
        let values = variables.iter().map(|&(variable, register)| Ok((variable, read(register.into())?)));
        let values: FxHashMap<Variable, NodeId> = values.collect::<Result<_, Halt>>()?;
        let (equation, mut tree) = (&program.equations[*equation], reading.tree);
        let redex = tree.add(Symbol::Function(*function), arguments);
        let reduct = instantiate(&equation.tree, equation.rhs, &values, &mut tree);
        let conditions =
            self.returns.iter().filter(|&&(address, _)| program.is_in_condition[address as usize - 1]);
        let rewrite = Rewrite { equation, tree, redex, reduct, depth: conditions.take(MOST_DEPTH).count() };
        self.observer.as_mut().map_or(Ok(()), |observer| observer(rewrite))
    }
}

/// Adds a pattern to a tree, with the values in the place of its variables.
fn instantiate(
    pattern: &Tree,
    root: NodeId,
    values: &FxHashMap<Variable, NodeId>,
    tree: &mut Tree,
) -> NodeId {
    let (mut tasks, mut made) = (vec![(root, None)], Vec::new());
    while let Some((node, first)) = tasks.pop() {
        match (pattern.symbol(node), first) {
            (Symbol::Variable(variable), _) if variable.width == Width::One => made.push(values[&variable]),
            (Symbol::Variable(variable), _) => made.extend(tree.children(values[&variable])),
            (symbol, Some(first)) => {
                let node = tree.add(symbol, made.drain(first..));
                made.push(node);
            }
            (_, None) => {
                tasks.push((node, Some(made.len())));
                tasks.extend(pattern.children(node).iter().rev().map(|&child| (child, None)));
            }
        }
    }
    made[0]
}
