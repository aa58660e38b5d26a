//! Runs the compiled equations. Frames and return addresses are on stacks of its own, so depth costs only memory.
//!
//! `quick.rs` has the common instructions. It stops for the others, for room and for fuel, and those are here.

use super::Observer;
use super::code::{Address, Instruction, Program, Register};
use super::heap::{Heap, Value};
use super::quick::Place;
use crate::calculus::{Budget, Halt};

/// Rewrites, or failures and cuts, between two looks at the budget.
const TICKS: u32 = 2048;

pub struct Machine<'a, 'o> {
    pub program: &'a Program,
    pub heap: Heap,
    /// The frames. Every word in it is a sound value, also where no frame is, since the collector can't tell.
    pub stack: Vec<Value>,
    /// Two words for each call that is under way: where it goes on, and where its caller's frame starts.
    pub returns: Vec<u32>,
    /// How many of those words are in use.
    pub depth: usize,
    pub observer: Option<Observer<'o>>,
    pub budget: &'a mut Budget,
    /// How many more rewrites may be made before the budget is asked, and how many it had not been told of then.
    pub fuel: u32,
    granted: u32,
    ticks: u32,
    pending: Vec<[Value; 2]>,
}

impl<'a, 'o> Machine<'a, 'o> {
    pub fn new(program: &'a Program, observer: Option<Observer<'o>>, budget: &'a mut Budget) -> Self {
        let (heap, ticks) = (Heap::new(&program.constants), TICKS);
        Self {
            program,
            heap,
            stack: Vec::new(),
            returns: Vec::new(),
            observer,
            budget,
            depth: 0,
            fuel: 0,
            granted: 0,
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
        self.stack.capacity() * size_of::<Value>() + self.returns.capacity() * size_of::<u32>()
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
        let used = self.granted.saturating_sub(self.fuel);
        (self.ticks, self.granted) = (TICKS, self.granted - used);
        self.budget.count_steps(used.into())?;
        self.budget.spend(if self.observer.is_some() { 1 } else { TICKS.into() })?;
        self.budget.poll(self.heap.bytes() + self.stack_bytes())
    }

    #[inline(always)]
    pub fn tick(&mut self) -> Result<(), Halt> {
        self.ticks -= 1;
        if self.ticks == 0 { self.report() } else { Ok(()) }
    }

    /// The rewrite that is due is charged at once, so that no observer hears of one past the limit.
    fn refuel(&mut self, Place { next, base }: Place) -> Result<(), Halt> {
        self.report()?;
        self.budget.count_steps(1)?;
        self.granted = if self.observer.is_some() { 0 } else { TICKS };
        self.fuel = self.granted + 1;
        self.tell(next as Address, base)
    }

    /// Runs the procedure at `entry` on the frame at `base`, and leaves its result there.
    pub fn call(&mut self, entry: Address, base: usize) -> Result<(), Halt> {
        self.extend_stack(base + self.program.frame_size)?;
        let mut place = Place { next: entry as usize, base };
        while let Some(stopped) = self.run_quickly(place) {
            place = self.run_one(stopped)?;
            // A collection shortens the stack, and the quick loop doesn't look.
            self.extend_stack(place.base + self.program.frame_size)?;
        }
        Ok(())
    }

    /// Carries out a rare instruction, or makes the room that a common one lacks.
    fn run_one(&mut self, place @ Place { next, base }: Place) -> Result<Place, Halt> {
        use Instruction::*;
        let (program, at) = (self.program, |register: Register| base + usize::from(register));
        let step = program.code[next];
        if step.fires && self.fuel == 0 {
            return self.refuel(place).map(|()| place);
        }
        let failure = match step.instruction {
            Build1 { to, .. } | Build2 { to, .. } | Return1 { free: to, .. } | Return2 { free: to, .. } => {
                return self.make_room(3, at(to)).map(|()| place);
            }
            Call { to, .. } => {
                self.extend_stack(at(to) + program.frame_size)?;
                return self.extend_returns().map(|()| place);
            }
            Compare { left, right, is_equal, otherwise } => {
                let pair = [self.stack[at(left)], self.stack[at(right)]];
                (self.heap.are_equal(pair, &program.arities, &mut self.pending, self.budget)? != is_equal)
                    .then_some(otherwise)
            }
            TestEmpty { from, is_empty, otherwise } => {
                ((self.length(at(from)) == 0) != is_empty).then_some(otherwise)
            }
            TakeFirst { from, to, otherwise } => (!self.take_first(at(from), at(to))?).then_some(otherwise),
            CutEnd { from, to, kept, otherwise } => {
                (!self.cut_end(at(from), at(to), kept)?).then_some(otherwise)
            }
            CutNext { from, to, kept, otherwise } => {
                (!self.cut_next(at(from), at(to), kept)?).then_some(otherwise)
            }
            StartCuts { to, length } => {
                self.start_cuts(at(to), length);
                None
            }
            Build { to, head, arguments } => {
                let arguments = program.operands(arguments);
                self.make_room(1 + arguments.len(), at(to))?;
                self.stack[at(to)] =
                    self.heap.add_cell(head, arguments.iter().map(|&own| self.stack[at(own)]));
                None
            }
            BuildList { to, parts } => {
                self.build_list(program.operands(parts), base, at(to)).map(|()| None)?
            }
            Pass { to, arguments } => {
                // In a tail call they may overlap the registers that they come from.
                self.pending.clear();
                self.pending.extend(program.operands(arguments).iter().map(|&own| [self.stack[at(own)]; 2]));
                self.stack[at(to)..]
                    .iter_mut()
                    .zip(&self.pending)
                    .for_each(|(slot, [value, _])| *slot = *value);
                None
            }
            Stuck => self.tick().map(|()| None)?,
            Test { .. }
            | Switch { .. }
            | Constant { .. }
            | TailCall { .. }
            | Return(_)
            | ReturnConstant(_) => {
                unreachable!("the quick loop stops at these only for fuel")
            }
        };
        self.fuel -= u32::from(step.fires);
        Ok(Place { next: failure.map_or(next + 1, |otherwise| otherwise as usize), base })
    }

    /// A procedure with no registers can call itself without the frames growing, so this watches the memory too.
    fn extend_returns(&mut self) -> Result<(), Halt> {
        if self.depth == self.returns.len() {
            let more = 2 * (self.depth / 8 + 256);
            self.returns.try_reserve_exact(more).map_err(|_| Halt::OutOfMemory)?;
            self.returns.resize(self.depth + more, 0);
            self.budget.poll(self.heap.bytes() + self.stack_bytes())?;
        }
        Ok(())
    }
}
