//! Drives the evaluator under lambdas and into arguments, writing the normal form as it goes.
//!
//! The work list is the machine's own stack: each argument still to be read lies
//! on a read-back frame, so the collector needs no other roots.

use super::cell::{Address, Cell, Head, StackFrame};
use super::compile::{Instruction, Program};
use super::force::{Next, SILENT};
use super::loops::{LoopFinder, is_result_endless};
use super::normal_form::{NormalForm, Packed};
use super::run::{Machine, Pause};
use super::stack::FULL;
use super::{Sizes, reserve};
use crate::calculus::{Budget, Halt, Strategy};
use crate::term::Level;

/// A callback that sees the result so far at each check of the budget, and may end the work.
pub type Watcher<'a> = dyn FnMut(&[Packed]) -> Result<(), Halt> + 'a;

pub fn normal_form(
    program: Program,
    sizes: Sizes,
    watch: &mut Watcher<'_>,
    budget: &mut Budget,
) -> Result<NormalForm, Halt> {
    let machine = Machine::new(program.code, &program.constants, sizes);
    let mut reader = Reader {
        machine,
        budget,
        watch,
        free: Level::under(&program.free),
        nodes: Vec::new(),
        next_check: 0,
        silent_tasks: 0,
        loops: LoopFinder::default(),
    };
    reader.machine.stack.push(StackFrame::read_back(reader.free));
    reader.read(program.main)?;
    reader.budget.count_steps(reader.machine.steps)?;
    Ok(NormalForm::new(reader.nodes, &reader.machine.code, program.free))
}

struct Reader<'b, 'w> {
    machine: Machine,
    watch: &'b mut Watcher<'w>,
    budget: &'b mut Budget,
    /// The levels below this are the program's free variables.
    free: Level,
    nodes: Vec<Packed>,
    /// A shared result is written out without allocating, so its length needs a check of its own.
    next_check: usize,
    /// Tasks done for by-value arguments. They write nothing, but the loop finder must count them as progress.
    silent_tasks: usize,
    loops: LoopFinder,
}

const NODES_PER_CHECK: usize = 1 << 18;

impl Reader<'_, '_> {
    fn read(&mut self, main: Address) -> Result<(), Halt> {
        let mut entry = Some(main);
        loop {
            match self.machine.run(entry.take()) {
                Pause::Full => {
                    self.collect()?;
                    if self.loops.has_seen(&self.machine, self.nodes.len() + self.silent_tasks) {
                        return Err(Halt::Endless(Strategy::NORMAL));
                    }
                }
                Pause::Lambda => self.enter_lambda()?,
                Pause::Neutral(level) => {
                    let depth = loop {
                        match self.machine.gather_arguments(level) {
                            Some(depth) => break depth,
                            None => self.collect()?,
                        }
                    };
                    self.write_neutral(level, depth)?;
                    let Some(next) = self.next_task()? else { return Ok(()) };
                    entry = next;
                }
                Pause::Force => {
                    self.machine.start_forcing();
                    entry = self.next_task()?.flatten();
                }
                Pause::Input => unreachable!("only `io` writes that instruction"),
                Pause::Loop => return Err(Halt::Endless(Strategy::NORMAL)),
                Pause::Undefined(name) => return Err(Halt::Undefined(name)),
            }
        }
    }

    /// The next cell on the work list to evaluate, or none if the code goes on. `None` at the end of the list.
    #[inline(always)]
    fn next_task(&mut self) -> Result<Option<Option<Address>>, Halt> {
        loop {
            let stack = &mut self.machine.stack;
            if stack.top == 0 && !stack.refill() {
                return Ok(None);
            }
            let cell = stack.peek().as_argument();
            stack.top -= 1;
            if stack.top == 0 {
                stack.refill();
            }
            let Some((cell, task)) = cell.zip(stack.peek().as_read_back().filter(|&task| task >= SILENT))
            else {
                return Ok(Some(cell));
            };
            self.silent_tasks += 1;
            // Sealed parts are passed over without allocating, so nothing else would look at the budget.
            if self.silent_tasks.is_multiple_of(NODES_PER_CHECK) {
                self.check()?;
            }
            match self.machine.do_silent_task(task, cell) {
                Next::Enter(cell) => return Ok(Some(Some(cell))),
                Next::Resume => return Ok(Some(None)),
                Next::Again => {}
            }
        }
    }

    /// Writes a lambda, and goes on in its body with a new variable as the argument.
    #[inline(always)]
    fn enter_lambda(&mut self) -> Result<(), Halt> {
        let machine = &mut self.machine;
        let Some(depth) = machine.stack.peek().as_read_back() else {
            machine.stack.refill();
            return Ok(());
        };
        let lambda = machine.position;
        if let Instruction::Bind(_) = machine.code[lambda as usize] {
            let variable = Cell { head: Head::neutral(depth), tail: machine.heap.nil };
            let variable = machine.heap.allocate(variable);
            machine.environment = machine.heap.allocate(Cell::link(variable, machine.environment));
        }
        machine.position += 1;
        if depth == SILENT {
            return Ok(());
        }
        machine.stack.top -= 1;
        machine.stack.push(StackFrame::read_back(depth.next()));
        self.write(Packed::lambda(lambda))
    }

    /// Writes the applications and the head, and queues the arguments with the first on top.
    #[inline(always)]
    fn write_neutral(&mut self, level: Level, depth: Level) -> Result<(), Halt> {
        while self.machine.environment != self.machine.heap.nil {
            if self.machine.stack.top >= FULL {
                self.collect()?;
            }
            let link = self.machine.heap.cells[self.machine.environment as usize];
            self.machine.stack.push(StackFrame::read_back(depth));
            self.machine.stack.push(StackFrame::argument(link.head.item()));
            self.machine.environment = link.tail;
            if depth != SILENT {
                self.write(Packed::APPLICATION)?;
            }
        }
        if depth == SILENT {
            return Ok(());
        }
        self.write(if level < self.free { Packed::free(level) } else { Packed::bound(level.to_index(depth)) })
    }

    #[inline(always)]
    fn write(&mut self, node: Packed) -> Result<(), Halt> {
        if self.nodes.len() >= self.next_check {
            self.extend_result()?;
        }
        self.nodes.push(node);
        Ok(())
    }

    #[cold]
    fn extend_result(&mut self) -> Result<(), Halt> {
        let more = self.nodes.len().clamp(64, NODES_PER_CHECK);
        self.next_check = self.nodes.len() + more;
        self.check()?;
        if is_result_endless(&self.machine) {
            return Err(Halt::Endless(Strategy::NORMAL));
        }
        self.budget.spend(more as u64 / 8)?;
        if self.next_check + self.free.position() >= SILENT.position() {
            return Err(Halt::OutOfMemory);
        }
        reserve(&mut self.nodes, more)
    }

    #[inline(never)]
    fn collect(&mut self) -> Result<(), Halt> {
        self.machine.collect(self.next_check * size_of::<Packed>(), self.budget)?;
        self.check()
    }

    fn check(&mut self) -> Result<(), Halt> {
        (self.watch)(&self.nodes)?;
        self.machine.account(self.next_check * size_of::<Packed>(), self.budget)
    }
}
