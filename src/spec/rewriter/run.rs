//! Runs the compiled equations. Frames and return addresses are on stacks of its own, so depth costs only memory.

use super::Observer;
use super::code::{Address, Arguments, Instruction, Program, Register};
use super::heap::{Heap, Value};
use crate::calculus::{Budget, Halt};

/// Rewrites, failures and cuts between two looks at the budget.
const TICKS: u32 = 2048;

pub struct Machine<'a, 'o> {
    pub program: &'a Program,
    pub heap: Heap,
    /// The frames. Every word in it is a sound value, also where no frame is, since the collector can't tell.
    pub stack: Vec<Value>,
    /// For each call that is under way: where it goes on, and where its caller's frame starts.
    pub returns: Vec<(Address, u32)>,
    pub observer: Option<Observer<'o>>,
    pub budget: &'a mut Budget,
    /// The rewrites that the budget has not been told of.
    steps: u32,
    ticks: u32,
    pending: Vec<[Value; 2]>,
}

impl<'a, 'o> Machine<'a, 'o> {
    pub fn new(program: &'a Program, observer: Option<Observer<'o>>, budget: &'a mut Budget) -> Self {
        let (heap, ticks) = (Heap::new(&program.constants), if observer.is_some() { 1 } else { TICKS });
        Self {
            program,
            heap,
            stack: Vec::new(),
            returns: Vec::new(),
            observer,
            budget,
            steps: 0,
            ticks,
            pending: Vec::new(),
        }
    }

    /// Makes sure that the stack has this many words.
    #[inline(always)]
    pub fn extend_stack(&mut self, words: usize) -> Result<(), Halt> {
        if self.stack.len() < words { self.grow_stack(words) } else { Ok(()) }
    }

    #[cold]
    fn grow_stack(&mut self, words: usize) -> Result<(), Halt> {
        let length = words + words / 4 + 1024;
        self.budget.admit_count(length)?;
        self.budget.poll(self.heap.bytes() + self.stack_bytes())?;
        self.stack.try_reserve(length - self.stack.len()).map_err(|_| Halt::OutOfMemory)?;
        self.stack.resize(length, 0);
        Ok(())
    }

    fn stack_bytes(&self) -> usize {
        self.stack.capacity() * size_of::<Value>() + self.returns.capacity() * size_of::<(Address, u32)>()
    }

    /// Makes room in the heap. No word of the stack from `top` on is in use.
    #[inline(always)]
    pub fn make_room(&mut self, words: usize, top: usize) -> Result<(), Halt> {
        if self.heap.has_room(words) { Ok(()) } else { self.collect(words, top) }
    }

    #[cold]
    fn collect(&mut self, words: usize, top: usize) -> Result<(), Halt> {
        // What lies beyond would go stale. Growing the stack again fills it with zeros.
        self.stack.truncate(top + self.program.frame_size + 1024);
        self.stack[top..].fill(0);
        let other_bytes = self.stack_bytes();
        self.heap.collect(&mut self.stack[..top], words, &self.program.arities, other_bytes, self.budget)
    }

    #[cold]
    pub fn report(&mut self) -> Result<(), Halt> {
        self.ticks = if self.observer.is_some() { 1 } else { TICKS };
        self.budget.count_steps(std::mem::take(&mut self.steps).into())?;
        self.budget.spend(self.ticks.into())?;
        self.budget.poll(self.heap.bytes() + self.stack_bytes())
    }

    #[inline(always)]
    pub fn tick(&mut self) -> Result<(), Halt> {
        self.ticks -= 1;
        if self.ticks == 0 { self.report() } else { Ok(()) }
    }

    /// Copies a cell's first `arity` arguments to the stack.
    #[inline(always)]
    fn unpack(&mut self, cell: Value, arity: usize, to: usize) {
        let (words, cell) = (&self.heap.words, cell as usize);
        match arity {
            0 => {}
            1 => self.stack[to] = words[cell + 1],
            2 => self.stack[to..to + 2].copy_from_slice(&words[cell + 1..cell + 3]),
            _ => self.stack[to..to + arity].copy_from_slice(&words[cell + 1..cell + 1 + arity]),
        }
    }

    /// Copies registers of the frame at `base` to the stack at `to`, which may be that same frame.
    #[inline(always)]
    fn pass(&mut self, arguments: Arguments, base: usize, to: usize) {
        let get = |register: Register| self.stack[base + usize::from(register)];
        match arguments {
            Arguments::One([first]) => self.stack[to] = get(first),
            Arguments::Two(registers) => {
                let values = registers.map(get);
                self.stack[to..to + 2].copy_from_slice(&values)
            }
            Arguments::Three(registers) => {
                let values = registers.map(get);
                self.stack[to..to + 3].copy_from_slice(&values)
            }
            Arguments::Many(operands) => {
                self.pending.clear();
                self.pending.extend(
                    self.program
                        .operands(operands)
                        .iter()
                        .map(|&own| [self.stack[base + usize::from(own)]; 2]),
                );
                self.stack[to..].iter_mut().zip(&self.pending).for_each(|(slot, [value, _])| *slot = *value);
            }
        }
    }

    /// Runs the procedure at `entry` on the frame at `base`, and leaves its result there.
    pub fn call(&mut self, entry: Address, mut base: usize) -> Result<(), Halt> {
        let (program, mut next) = (self.program, entry as usize);
        self.extend_stack(base + program.frame_size)?;
        loop {
            let at = move |register: Register| base + usize::from(register);
            let instruction = &program.code[next];
            next += 1;
            let mut fail_unless = |holds: bool, otherwise: Address| {
                if !holds {
                    next = otherwise as usize;
                }
            };
            match *instruction {
                Instruction::Test { from, to, arity, head, otherwise } => {
                    let subject = self.stack[at(from)];
                    if self.heap.header(subject) == head {
                        self.unpack(subject, arity.into(), at(to));
                    } else {
                        next = otherwise as usize;
                    }
                }
                Instruction::Switch { from, to, count, first, cases } => {
                    let subject = self.stack[at(from)];
                    let case = program.cases
                        [(cases + self.heap.header(subject).wrapping_sub(first).min(count.into())) as usize];
                    self.unpack(subject, case.arity as usize, at(to));
                    next = case.target as usize;
                }
                Instruction::Compare { left, right, is_equal, otherwise } => {
                    let pair = [self.stack[at(left)], self.stack[at(right)]];
                    fail_unless(
                        self.heap.are_equal(pair, &program.arities, &mut self.pending, self.budget)?
                            == is_equal,
                        otherwise,
                    )
                }
                Instruction::TestEmpty { from, is_empty, otherwise } => {
                    fail_unless((self.length(at(from)) == 0) == is_empty, otherwise)
                }
                Instruction::TakeFirst { from, to, otherwise } => {
                    fail_unless(self.take_first(at(from), at(to))?, otherwise)
                }
                Instruction::CutEnd { from, to, kept, otherwise } => {
                    fail_unless(self.cut_end(at(from), at(to), kept)?, otherwise)
                }
                Instruction::StartCuts { to, length } => self.start_cuts(at(to), length),
                Instruction::CutNext { from, to, kept, otherwise } => {
                    fail_unless(self.cut_next(at(from), at(to), kept)?, otherwise)
                }
                Instruction::Fire(firing) => {
                    self.steps += 1;
                    self.ticks -= 1;
                    if self.ticks == 0 {
                        self.report()?;
                        self.tell(firing, base)?;
                    }
                }
                Instruction::Constant { to, value } => self.stack[at(to)] = value,
                Instruction::Build1 { to, head, arguments: [first] } => {
                    self.make_room(2, at(to))?;
                    self.stack[at(to)] = self.heap.add([head, self.stack[at(first)]]);
                }
                Instruction::Build2 { to, head, arguments: [first, second] } => {
                    self.make_room(3, at(to))?;
                    self.stack[at(to)] = self.heap.add([head, self.stack[at(first)], self.stack[at(second)]]);
                }
                Instruction::Build { to, head, arguments } => {
                    let arguments = program.operands(arguments);
                    self.make_room(1 + arguments.len(), at(to))?;
                    self.stack[at(to)] =
                        self.heap.add_cell(head, arguments.iter().map(|&own| self.stack[at(own)]));
                }
                Instruction::BuildList { to, parts } => {
                    self.build_list(program.operands(parts), base, at(to))?
                }
                Instruction::Call { to, entry, arguments } => {
                    self.extend_stack(at(to) + program.frame_size)?;
                    self.pass(arguments, base, at(to));
                    if self.returns.len() == self.returns.capacity() {
                        self.grow_returns()?;
                    }
                    self.returns.push((next as Address, base as u32));
                    (next, base) = (entry as usize, at(to));
                }
                Instruction::TailCall { entry, arguments } => {
                    self.pass(arguments, base, base);
                    next = entry as usize;
                }
                Instruction::Return(register) | Instruction::Stuck(register) => {
                    self.stack[base] = self.stack[at(register)];
                    if matches!(instruction, Instruction::Stuck(_)) {
                        self.tick()?;
                    }
                    let Some((address, caller)) = self.returns.pop() else { return Ok(()) };
                    (next, base) = (address as usize, caller as usize);
                }
            }
        }
    }

    /// A procedure with no registers can call itself without the frames growing, so this watches the memory too.
    #[cold]
    fn grow_returns(&mut self) -> Result<(), Halt> {
        self.returns.try_reserve_exact(self.returns.len() / 2 + 256).map_err(|_| Halt::OutOfMemory)?;
        self.budget.poll(self.heap.bytes() + self.stack_bytes())
    }
}
