//! Compiles what is left of an equation once the trie has matched it: repeated variables, searches in
//! lists, conditions, and the right side.

use rustc_hash::FxHashMap;

use super::code::{Address, Few, Firing, Instruction, Register, Step};
use super::compile::{Compiler, Demand, Frame, Label, Overflow, Pattern, Row, header, list_variable};
use super::heap::{ARRAY, Header, LIST, Value};
use crate::spec::{Condition, Equation, NodeId, Symbol, Tree, Variable, Width};
use crate::syntax::nesting::with_stack_for;

/// One equation while it is compiled.
struct Attempt<'a> {
    tree: &'a Tree,
    frame: Frame,
    variables: FxHashMap<Variable, Register>,
    /// Where a failure goes: to the latest search, or else to the next equation.
    fail: Label,
    /// The frame before the first thing that can fail. The next equation finds it so.
    certain: Option<Frame>,
    /// For each node that has been looked at, its value if it is a term that no equation can touch.
    constants: FxHashMap<NodeId, Option<Value>>,
}

impl Attempt<'_> {
    fn failure(&mut self) -> Label {
        self.certain.get_or_insert_with(|| self.frame.clone());
        self.fail
    }
}

impl Compiler<'_> {
    /// The equations have the same left side, but for their variables. What one's first condition has computed, the next reuses.
    pub fn try_in_turn(&mut self, rows: Vec<Row>, mut frame: Frame, fail: Label) -> Result<(), Overflow> {
        for (remaining, row) in (0..rows.len()).rev().zip(rows) {
            let next = if remaining == 0 { fail } else { self.label() };
            let Equation { tree, conditions, rhs, .. } = &self.equations[row.equation];
            let (variables, constants) = Default::default();
            let mut attempt = Attempt { tree, frame, variables, fail: next, certain: None, constants };
            row.variables
                .into_iter()
                .for_each(|(variable, register)| self.bind(variable, register, &mut attempt));
            for (pattern, register) in row.searches {
                self.match_pattern(pattern, register, &mut attempt)?;
            }
            self.is_in_condition = true;
            for &condition in conditions {
                self.condition(condition, &mut attempt)?;
            }
            self.is_in_condition = false;
            let variables =
                attempt.variables.iter().map(|(&variable, &register)| (variable, register)).collect();
            let start = self.program.code.len();
            self.program.firings.insert(
                start as Address,
                Firing { equation: row.equation, function: self.function, variables },
            );
            self.result(*rhs, &mut attempt)?;
            self.program.code[start].fires = true;
            // If it can't fail, no later equation is ever tried.
            let Some(certain) = attempt.certain else { break };
            frame = certain;
            if remaining > 0 {
                self.place(next);
            }
        }
        Ok(())
    }

    fn bind(&mut self, variable: Variable, register: Register, attempt: &mut Attempt<'_>) {
        match *attempt.variables.entry(variable).or_insert(register) {
            earlier if earlier != register => self.emit(Instruction::Compare {
                left: earlier,
                right: register,
                is_equal: true,
                otherwise: attempt.failure().0,
            }),
            _ if variable.width == Width::AtLeastOne => self.emit(Instruction::TestEmpty {
                from: register,
                is_empty: false,
                otherwise: attempt.failure().0,
            }),
            _ => {}
        }
    }

    fn match_pattern(
        &mut self,
        pattern: Pattern,
        subject: Register,
        attempt: &mut Attempt<'_>,
    ) -> Result<(), Overflow> {
        let (tree, mut pending) = (attempt.tree, vec![(pattern, subject)]);
        while let Some((pattern, subject)) = pending.pop() {
            match (pattern.variable(tree), pattern.demand(tree), pattern) {
                (Some(variable), ..) => self.bind(variable, subject, attempt),
                (_, Demand::Search, Pattern::Elements(list, from)) => {
                    let rest = self.cut(&tree.children(list)[from..], subject, attempt)?;
                    pending.push((Pattern::Elements(list, from + 1), rest));
                }
                (_, demand, _) => {
                    let fail = attempt.failure();
                    let parts = self.test(demand, subject, &mut attempt.frame, fail)?;
                    pending.extend(pattern.parts(tree).into_iter().zip(parts).rev());
                }
            }
        }
        Ok(())
    }

    /// Binds the list variable that the elements start with, and gives the register of the list after it.
    fn cut(
        &mut self,
        elements: &[NodeId],
        from: Register,
        attempt: &mut Attempt<'_>,
    ) -> Result<Register, Overflow> {
        let widths = elements
            .iter()
            .map(|&node| list_variable(attempt.tree, node).map_or(Width::One, |own| own.width));
        let kept = u16::try_from(widths.clone().skip(1).filter(|&own| own != Width::Any).count())
            .map_err(|_| Overflow)?;
        let variable = list_variable(attempt.tree, elements[0]).expect("a search starts at a list variable");
        let (otherwise, to) = (attempt.failure().0, self.reserve(&mut attempt.frame, 3)?);
        if widths.skip(1).all(|own| own == Width::One) {
            self.emit(Instruction::CutEnd { from, to, kept, otherwise });
        } else {
            self.emit(Instruction::StartCuts { to, length: u16::from(variable.width == Width::AtLeastOne) });
            attempt.fail = self.label();
            self.place(attempt.fail);
            self.emit(Instruction::CutNext { from, to, kept, otherwise });
        }
        self.bind(variable, to, attempt);
        Ok(to + 1)
    }

    fn condition(
        &mut self,
        Condition { sides, is_equality }: Condition,
        attempt: &mut Attempt<'_>,
    ) -> Result<(), Overflow> {
        let tree = attempt.tree;
        let has_new =
            |&side: &NodeId| tree.variables(side).any(|(_, own)| !attempt.variables.contains_key(&own));
        // A constant that no equation rewrites is quicker to match than to compare.
        let is_plain = |&side: &NodeId| {
            tree.children(side).is_empty()
                && tree.function(side).is_some_and(|own| self.entry(own.0).is_none())
        };
        match sides.iter().position(has_new).or(sides.iter().rposition(is_plain).filter(|_| is_equality)) {
            Some(pattern) => {
                let subject = self.evaluate(sides[1 - pattern], attempt)?;
                self.match_pattern(Pattern::Node(sides[pattern]), subject, attempt)
            }
            None => {
                let (left, right) = (self.evaluate(sides[0], attempt)?, self.evaluate(sides[1], attempt)?);
                self.emit(Instruction::Compare {
                    left,
                    right,
                    is_equal: is_equality,
                    otherwise: attempt.failure().0,
                });
                Ok(())
            }
        }
    }

    fn entry(&self, head: Header) -> Option<Label> {
        self.entries.get(head as usize).copied().flatten()
    }

    fn result(&mut self, node: NodeId, attempt: &mut Attempt<'_>) -> Result<(), Overflow> {
        let start = self.program.code.len();
        let register = self.evaluate(node, attempt)?;
        use Instruction::*;
        let written = &mut self.program.code[start..];
        let fused = match written.last().map(|last| last.instruction) {
            Some(Constant { to, value }) if to == register => ReturnConstant(value),
            Some(Build1 { to, head, arguments }) if to == register => Return1 { free: to, head, arguments },
            Some(Build2 { to, head, arguments }) if to == register => Return2 { free: to, head, arguments },
            Some(Call { to, entry, arguments }) if to == register => match written {
                [.., Step { instruction: Pass { to: passed, .. }, .. }, _] if *passed == to => {
                    *passed = 0;
                    TailCall { entry, arguments: [0, 1, 2] }
                }
                _ => TailCall { entry, arguments },
            },
            _ => {
                self.emit(Return(register));
                return Ok(());
            }
        };
        self.program.code.last_mut().expect("it is the one that was fused").instruction = fused;
        Ok(())
    }

    /// Gives the register that will hold the node's normal form. An equal subterm is computed once.
    fn evaluate(&mut self, node: NodeId, attempt: &mut Attempt<'_>) -> Result<Register, Overflow> {
        let tree = attempt.tree;
        if let Some(variable) = Pattern::of(tree, node).variable(tree) {
            return Ok(attempt.variables[&variable]);
        }
        if let Some(value) = self.constant(node, attempt) {
            return self.load(value, &mut attempt.frame);
        }
        let is_list = tree.symbol(node) == Symbol::List;
        let mut operands = Vec::new();
        for &child in tree.children(node) {
            operands.push(with_stack_for(1, || self.evaluate(child, attempt))?);
            operands.extend(is_list.then(|| Register::from(list_variable(tree, child).is_some())));
        }
        let key = (if is_list { LIST } else { header(tree.symbol(node)) }, operands);
        if let Some(&register) = attempt.frame.known.get(&key) {
            return Ok(register);
        }
        Register::try_from(key.1.len()).map_err(|_| Overflow)?;
        let register = match self.entry(key.0) {
            Some(entry) => {
                let to = self.reserve(&mut attempt.frame, 1)?;
                let arguments = self.arguments(&key.1, to, &attempt.frame)?;
                self.emit(Instruction::Call { to, entry: entry.0, arguments });
                to
            }
            None => self.construct(key.0, &key.1, &mut attempt.frame)?,
        };
        attempt.frame.known.insert(key, register);
        Ok(register)
    }

    /// `to` is where the callee's frame starts.
    fn arguments(&mut self, registers: &[Register], to: Register, frame: &Frame) -> Result<Few, Overflow> {
        if registers.len() <= Few::default().len() {
            return Ok(std::array::from_fn(|index| registers.get(index).copied().unwrap_or(0)));
        }
        self.reserve(&mut Frame { size: frame.size, ..Frame::default() }, registers.len())?;
        let arguments = self.program.add_operands(registers);
        self.emit(Instruction::Pass { to, arguments });
        Ok([to, to + 1, to + 2])
    }

    /// Builds a cell, and tries no equation on it.
    pub fn construct(
        &mut self,
        head: Header,
        operands: &[Register],
        frame: &mut Frame,
    ) -> Result<Register, Overflow> {
        let to = self.reserve(frame, 1)?;
        let instruction = match *operands {
            _ if head == LIST => Instruction::BuildList { to, parts: self.program.add_operands(operands) },
            [first] => Instruction::Build1 { to, head, arguments: [first] },
            [first, second] => Instruction::Build2 { to, head, arguments: [first, second] },
            _ => Instruction::Build { to, head, arguments: self.program.add_operands(operands) },
        };
        self.emit(instruction);
        Ok(to)
    }

    fn load(&mut self, value: Value, frame: &mut Frame) -> Result<Register, Overflow> {
        // No head has this header, so the key is the constant's alone.
        let key = (ARRAY + value, Vec::new());
        if let Some(&register) = frame.known.get(&key) {
            return Ok(register);
        }
        let to = self.reserve(frame, 1)?;
        self.emit(Instruction::Constant { to, value });
        frame.known.insert(key, to);
        Ok(to)
    }

    /// The ready-made value of a term that has no variable, and no function with equations.
    fn constant(&mut self, node: NodeId, attempt: &mut Attempt<'_>) -> Option<Value> {
        if let Some(&known) = attempt.constants.get(&node) {
            return known;
        }
        let (tree, symbol) = (attempt.tree, attempt.tree.symbol(node));
        let is_inert = !matches!(symbol, Symbol::Variable(_))
            && tree.function(node).is_none_or(|own| self.entry(own.0).is_none());
        let child = |&child: &NodeId| with_stack_for(1, || self.constant(child, attempt));
        let children: Option<Vec<Value>> =
            is_inert.then(|| tree.children(node).iter().map(child).collect()).flatten();
        let value = children.map(|children| match symbol {
            Symbol::List => {
                let length = children.len() as u32;
                let array = self.ready_made(ARRAY + length, children);
                self.ready_made(LIST, vec![array, 0, length])
            }
            _ => self.ready_made(header(symbol), children),
        });
        attempt.constants.insert(node, value);
        value
    }

    fn ready_made(&mut self, header: Header, mut cell: Vec<u32>) -> Value {
        cell.insert(0, header);
        *self.constants.entry(cell).or_insert_with_key(|cell| {
            self.program.constants.extend(cell);
            (self.program.constants.len() - cell.len()) as Value
        })
    }
}
