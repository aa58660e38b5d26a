//! Compiles the left sides of each function's equations to one matching automaton.
//!
//! The automaton is a trie that reads the arguments from left to right, and looks at each place once
//! for all the equations that have a symbol there. If those all fail, it goes back to the ones with a
//! variable there. So a more specific left side is tried first. Default equations have a second trie.

use rustc_hash::FxHashMap;

use super::TooLarge;
use super::code::{Address, Case, Few, Instruction, Program, Register, Step};
use super::heap::{CHAR, Header, Value};
use crate::spec::equation::by_function;
use crate::spec::{Equation, FunctionId, NodeId, Signature, Symbol, Tree, Variable, Width};
use crate::syntax::nesting::with_stack_for;

/// From this many heads on, a table is faster than tests in a row.
const FEWEST_CASES: usize = 2;

/// A place in the code that may not have been written yet.
#[derive(Clone, Copy)]
pub struct Label(pub Address);

pub struct Compiler<'a> {
    pub equations: &'a [Equation],
    pub program: Program,
    labels: Vec<Address>,
    /// For each function, its procedure's label if it has equations.
    pub entries: Vec<Option<Label>>,
    pub constants: FxHashMap<Vec<u32>, Value>,
    pub is_in_condition: bool,
    /// The function that is being compiled.
    pub function: FunctionId,
}

/// A part of a left side: a node, or the elements of a list from some position on.
#[derive(Clone, Copy)]
pub enum Pattern {
    Node(NodeId),
    Elements(NodeId, usize),
}

/// An equation on its way through the trie.
pub struct Row {
    pub equation: usize,
    /// What is still to be matched, the next one last.
    patterns: Vec<Pattern>,
    /// The variables that have been passed, each with its register. One may occur twice.
    pub variables: Vec<(Variable, Register)>,
    /// The lists that need a search, which is left until all else has matched.
    pub searches: Vec<(Pattern, Register)>,
}

/// What a pattern asks of a term first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Demand {
    Head(Header),
    NoElement,
    FirstElement,
    /// A list variable comes first, and more follows.
    Search,
    Nothing,
}

/// The registers that are in use, and what is known of them.
#[derive(Clone, Default)]
pub struct Frame {
    pub size: Register,
    /// The register that holds the normal form of each head applied to these registers.
    pub known: FxHashMap<(Header, Vec<Register>), Register>,
}

/// The frame is full.
pub struct Overflow;

impl Pattern {
    pub fn of(tree: &Tree, node: NodeId) -> Self {
        if tree.symbol(node) == Symbol::List { Self::Elements(node, 0) } else { Self::Node(node) }
    }

    /// The variable that stands for all of it.
    pub fn variable(self, tree: &Tree) -> Option<Variable> {
        match self {
            Self::Node(node) => {
                if let Symbol::Variable(variable) = tree.symbol(node) {
                    Some(variable)
                } else {
                    None
                }
            }
            Self::Elements(list, from) => match tree.children(list)[from..] {
                [only] => list_variable(tree, only),
                _ => None,
            },
        }
    }

    pub fn demand(self, tree: &Tree) -> Demand {
        match self {
            _ if self.variable(tree).is_some() => Demand::Nothing,
            Self::Node(node) => Demand::Head(header(tree.symbol(node))),
            Self::Elements(list, from) => match tree.children(list).get(from) {
                None => Demand::NoElement,
                Some(&first) if list_variable(tree, first).is_some() => Demand::Search,
                Some(_) => Demand::FirstElement,
            },
        }
    }

    /// The patterns for the registers that meeting its demand fills.
    pub fn parts(self, tree: &Tree) -> Vec<Self> {
        match self {
            Self::Node(node) => tree.children(node).iter().map(|&child| Self::of(tree, child)).collect(),
            Self::Elements(list, from) => tree
                .children(list)
                .get(from)
                .map_or_else(Vec::new, |&first| vec![Self::Node(first), Self::Elements(list, from + 1)]),
        }
    }
}

pub fn list_variable(tree: &Tree, node: NodeId) -> Option<Variable> {
    if let Symbol::Variable(variable) = tree.symbol(node) {
        Some(variable).filter(|own| own.width != Width::One)
    } else {
        None
    }
}

pub fn header(symbol: Symbol) -> Header {
    match symbol {
        Symbol::Function(function) => function.0,
        Symbol::Char(character) => CHAR + u32::from(character),
        Symbol::List | Symbol::Variable(_) => unreachable!("{symbol:?} has no header of its own"),
    }
}

/// Of the equations that match one term, the automaton takes the one for which this is least.
pub fn specificity(equation: &Equation) -> (bool, Vec<Demand>) {
    let (tree, mut pending, mut demands) = (&*equation.tree, vec![Pattern::Node(equation.lhs)], Vec::new());
    while let Some(pattern) = pending.pop() {
        demands.push(pattern.demand(tree));
        if pattern.demand(tree) < Demand::Search {
            pending.extend(pattern.parts(tree).into_iter().rev());
        }
    }
    (equation.is_default, demands)
}

pub fn program(signature: &Signature, equations: &[Equation]) -> Result<Program, TooLarge> {
    let arities: Vec<u32> = signature.functions().iter().map(|function| function.arity() as u32).collect();
    let by_function = by_function(signature, equations);
    // An unused register holds 0, so there must be a cell there.
    let program = Program {
        arities,
        constants: vec![CHAR],
        equations: equations.to_vec(),
        frame_size: Few::default().len(),
        ..Program::default()
    };
    let (labels, entries, constants) = Default::default();
    let mut compiler = Compiler {
        equations,
        program,
        labels,
        entries,
        constants,
        is_in_condition: false,
        function: FunctionId(0),
    };
    compiler.entries = by_function.iter().map(|own| (!own.is_empty()).then(|| compiler.label())).collect();
    for (function, own) in (0..).map(FunctionId).zip(&by_function) {
        compiler.procedure(function, own).map_err(|Overflow| TooLarge(equations[own[0]].tag.to_string()))?;
    }
    Ok(compiler.finish())
}

impl Compiler<'_> {
    pub fn label(&mut self) -> Label {
        self.labels.push(0);
        Label(self.labels.len() as Address - 1)
    }

    pub fn place(&mut self, label: Label) {
        self.labels[label.0 as usize] = self.program.code.len() as Address;
    }

    pub fn emit(&mut self, instruction: Instruction) {
        self.program.code.push(Step { instruction, fires: false });
        self.program.is_in_condition.push(self.is_in_condition);
    }

    /// Gives the first of `count` new registers.
    pub fn reserve(&mut self, frame: &mut Frame, count: usize) -> Result<Register, Overflow> {
        let size = Register::try_from(usize::from(frame.size) + count).map_err(|_| Overflow)?;
        self.program.frame_size = self.program.frame_size.max(usize::from(size) + Few::default().len());
        Ok(std::mem::replace(&mut frame.size, size))
    }

    fn procedure(&mut self, function: FunctionId, equations: &[usize]) -> Result<(), Overflow> {
        let Some(entry) = self.entries[function.0 as usize] else { return Ok(()) };
        self.place(entry);
        self.function = function;
        let mut frame = Frame::default();
        self.reserve(&mut frame, self.program.arities[function.0 as usize] as usize)?;
        let arguments: Vec<Register> = (0..frame.size).collect();
        for is_default in [false, true] {
            let (mut rows, mut general) = (Vec::new(), Vec::new());
            for &equation in equations.iter().filter(|&&own| self.equations[own].is_default == is_default) {
                let Equation { tree, lhs, .. } = &self.equations[equation];
                let patterns = Pattern::Node(*lhs).parts(tree).into_iter().rev().collect();
                let row = Row { equation, patterns, variables: Vec::new(), searches: Vec::new() };
                match Pattern::Node(*lhs).variable(tree) {
                    Some(variable) => general.push((row, variable)),
                    None => rows.push(row),
                }
            }
            let next = self.label();
            self.trie(rows, arguments.iter().rev().copied().collect(), frame.clone(), next)?;
            self.place(next);
            for (row, variable) in general {
                let (mut frame, next) = (frame.clone(), self.label());
                let variables = vec![(variable, self.construct(function.0, &arguments, &mut frame)?)];
                self.try_in_turn(vec![Row { variables, ..row }], frame, next)?;
                self.place(next);
            }
        }
        let stuck = self.construct(function.0, &arguments, &mut frame)?;
        self.emit(Instruction::Stuck);
        self.emit(Instruction::Return(stuck));
        Ok(())
    }

    /// Matches the rows against the `subjects`, the next of which is last. It never falls through unless there is no row.
    fn trie(
        &mut self,
        rows: Vec<Row>,
        mut subjects: Vec<Register>,
        frame: Frame,
        fail: Label,
    ) -> Result<(), Overflow> {
        let Some(subject) = subjects.pop() else { return self.try_in_turn(rows, frame, fail) };
        let equations = self.equations;
        let mut groups = std::collections::BTreeMap::<Demand, Vec<Row>>::new();
        for mut row in rows {
            let (tree, pattern) =
                (&*equations[row.equation].tree, row.patterns.pop().expect("each subject has a pattern"));
            match (pattern.demand(tree), pattern.variable(tree)) {
                (_, Some(variable)) => row.variables.push((variable, subject)),
                (Demand::Search, _) => row.searches.push((pattern, subject)),
                _ => row.patterns.extend(pattern.parts(tree).into_iter().rev()),
            }
            groups.entry(pattern.demand(tree)).or_default().push(row);
        }
        let open: Vec<Vec<Row>> = groups.split_off(&Demand::Search).into_values().collect();
        let mut next = if open.is_empty() { fail } else { self.label() };
        with_stack_for(1, || {
            self.branches(groups.into_iter().collect(), subject, (&subjects, &frame), next)
        })?;
        for (remaining, rows) in (0..open.len()).rev().zip(open) {
            self.place(next);
            next = if remaining == 0 { fail } else { self.label() };
            with_stack_for(1, || self.trie(rows, subjects.clone(), frame.clone(), next))?;
        }
        Ok(())
    }

    /// The groups exclude one another, so a failure in one goes straight to `fail`.
    fn branches(
        &mut self,
        groups: Vec<(Demand, Vec<Row>)>,
        subject: Register,
        (subjects, frame): (&[Register], &Frame),
        fail: Label,
    ) -> Result<(), Overflow> {
        let table = match (groups.first(), groups.last()) {
            (Some(&(Demand::Head(first), _)), Some(&(Demand::Head(last), _)))
                if groups.len() >= FEWEST_CASES =>
            {
                u16::try_from(last - first + 1)
                    .ok()
                    .filter(|&count| usize::from(count) <= 64 * groups.len())
                    .map(|count| (first, count))
            }
            _ => None,
        };
        let cases = self.program.cases.len();
        if let Some((first, count)) = table {
            self.program.cases.extend((0..=count).map(|_| Case { target: fail.0, arity: 0 }));
            self.emit(Instruction::Switch {
                from: subject,
                to: frame.size,
                count,
                first,
                cases: cases as u32,
            });
        }
        for (remaining, (demand, rows)) in (0..groups.len()).rev().zip(groups) {
            let (mut frame, next) = (frame.clone(), if remaining == 0 { fail } else { self.label() });
            let parts = match (table, demand) {
                (Some((first, _)), Demand::Head(head)) => {
                    let (target, parts) = (self.label(), self.registers_for(demand, subject, &mut frame)?);
                    self.place(target);
                    self.program.cases[cases + (head - first) as usize] =
                        Case { target: target.0, arity: parts.len() as u32 };
                    parts
                }
                _ => self.test(demand, subject, &mut frame, next)?,
            };
            self.trie(rows, subjects.iter().copied().chain(parts.into_iter().rev()).collect(), frame, fail)?;
            if remaining > 0 {
                self.place(next);
            }
        }
        Ok(())
    }

    fn registers_for(
        &mut self,
        demand: Demand,
        subject: Register,
        frame: &mut Frame,
    ) -> Result<Vec<Register>, Overflow> {
        let count = match demand {
            Demand::Head(head) => self.program.arities.get(head as usize).map_or(0, |&arity| arity as usize),
            Demand::FirstElement => 2,
            _ => 0,
        };
        let parts: Vec<Register> = (self.reserve(frame, count)?..frame.size).collect();
        // A right side that has this subterm need not build it again.
        if let Demand::Head(head) = demand {
            frame.known.insert((head, parts.clone()), subject);
        }
        Ok(parts)
    }

    /// Checks one demand, and gives the registers that this fills.
    pub fn test(
        &mut self,
        demand: Demand,
        from: Register,
        frame: &mut Frame,
        fail: Label,
    ) -> Result<Vec<Register>, Overflow> {
        let (to, otherwise) = (frame.size, fail.0);
        let parts = self.registers_for(demand, from, frame)?;
        self.emit(match demand {
            Demand::Head(head) => Instruction::Test { from, to, arity: parts.len() as u16, head, otherwise },
            Demand::NoElement => Instruction::TestEmpty { from, is_empty: true, otherwise },
            Demand::FirstElement => Instruction::TakeFirst { from, to, otherwise },
            Demand::Search | Demand::Nothing => unreachable!("these are no tests"),
        });
        Ok(parts)
    }

    /// Turns the labels into addresses.
    fn finish(self) -> Program {
        let Self { mut program, labels, entries, .. } = self;
        let resolve = |label: &mut Address| *label = labels[*label as usize];
        for Step { instruction, .. } in &mut program.code {
            use Instruction::*;
            match instruction {
                Test { otherwise: label, .. }
                | Compare { otherwise: label, .. }
                | TestEmpty { otherwise: label, .. }
                | TakeFirst { otherwise: label, .. }
                | CutEnd { otherwise: label, .. }
                | CutNext { otherwise: label, .. }
                | Call { entry: label, .. }
                | TailCall { entry: label, .. } => resolve(label),
                Switch { .. }
                | StartCuts { .. }
                | Pass { .. }
                | ReturnConstant(_)
                | Return1 { .. }
                | Return2 { .. }
                | Constant { .. }
                | Build1 { .. }
                | Build2 { .. }
                | Build { .. }
                | BuildList { .. }
                | Return(_)
                | Stuck => {}
            }
        }
        program.cases.iter_mut().for_each(|case| resolve(&mut case.target));
        program.entries = entries.iter().map(|entry| entry.map(|label| labels[label.0 as usize])).collect();
        program
    }
}
