//! Trees into the heap, and back out of it.

use rustc_hash::FxHashMap;

use super::Rewrite;
use super::code::{Address, Firing};
use super::compile::header;
use super::heap::{ARRAY, CHAR, Header, LIST, LIST_WORDS, MOVED, Value};
use super::run::Machine;
use crate::calculus::Halt;
use crate::spec::{FunctionId, NodeId, Symbol, Tree, Variable};

/// Past this many, one more level of conditions is not worth counting.
const MOST_DEPTH: usize = 20;

/// A tree that is being read from the heap. What is shared there is shared here.
#[derive(Default)]
struct Reading {
    tree: Tree,
    /// A cell that has been read has its node in the place of its header. These are the old headers, if they are needed again.
    headers: Vec<(Value, Header)>,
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

    fn read(&mut self, value: Value, Reading { tree, headers }: &mut Reading) -> Result<NodeId, Halt> {
        let (heap, mut tasks, mut read) = (&mut self.heap, vec![(value, false)], Vec::new());
        while let Some((value, has_children)) = tasks.pop() {
            if let Some(node) = heap.header(value).checked_sub(MOVED) {
                read.push(NodeId(node));
                continue;
            }
            let children = heap.children(value, &self.program.arities);
            if !has_children && !children.is_empty() {
                tasks.push((value, true));
                tasks.extend(heap.words[children].iter().rev().map(|&child| (child, false)));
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
            let header = std::mem::replace(&mut heap.words[value as usize], MOVED + node.0);
            headers.extend(self.observer.is_some().then_some((value, header)));
            read.push(node);
            if node.0.is_multiple_of(1 << 12) || children.len() > 1 << 12 {
                self.budget.poll(heap.bytes() + 2 * tree.bytes())?;
            }
        }
        Ok(read[0])
    }

    /// Tells the observer, if there is one, of the rewrite in the frame at `base`.
    #[cold]
    pub fn tell(&mut self, firing: Address, base: usize) -> Result<(), Halt> {
        if self.observer.is_none() {
            return Ok(());
        }
        let (program, mut reading) = (self.program, Reading::default());
        let Firing { equation, function, variables } = &program.firings[&firing];
        let mut read = |register: usize| self.read(self.stack[base + register], &mut reading);
        let arguments: Vec<NodeId> =
            (0..program.arities[function.0 as usize] as usize).map(&mut read).collect::<Result<_, _>>()?;
        let values = variables.iter().map(|&(variable, register)| Ok((variable, read(register.into())?)));
        let values: FxHashMap<Variable, NodeId> = values.collect::<Result<_, Halt>>()?;
        reading.headers.iter().for_each(|&(value, header)| self.heap.words[value as usize] = header);
        let (equation, mut tree) = (&program.equations[*equation], reading.tree);
        let redex = tree.add(Symbol::Function(*function), arguments);
        let reduct = tree.instantiate(&equation.tree, equation.rhs, |variable| values[&variable]);
        let conditions = self.returns[..self.depth]
            .iter()
            .step_by(2)
            .filter(|&&address| program.is_in_condition[address as usize - 1]);
        let rewrite = Rewrite { equation, tree, redex, reduct, depth: conditions.take(MOST_DEPTH).count() };
        self.observer.as_mut().map_or(Ok(()), |observer| observer(rewrite))
    }
}
