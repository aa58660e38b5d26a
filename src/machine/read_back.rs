//! Drives the evaluator under lambdas and into arguments, writing the normal form as it goes.
//!
//! The work list is the machine's own stack: once a variable is written, the arguments on its read-back
//! frame are still to be read. So the collector needs no other roots.

use super::code::{Operand, Program, Trap, field};
use super::force::{SILENT, TRAP};
use super::loops::{LoopFinder, is_result_endless};
use super::normal_form::{NormalForm, Packed};
use super::run::{Machine, Pause};
use super::word::{Address, Frame, Header, Tag};
use super::{Sizes, reserve};
use crate::calculus::{Budget, Halt, Strategy};
use crate::term::Level;

/// A callback that sees the result so far at each check of the budget, and may end the work.
pub type Watcher<'a> = dyn FnMut(&[Packed]) -> Result<(), Halt> + 'a;

/// `main` is the program's constant that is to be read.
pub fn normal_form(
    (program, main): (Program, Operand),
    sizes: Sizes,
    watch: &mut Watcher<'_>,
    budget: &mut Budget,
) -> Result<NormalForm, Halt> {
    let (free, mut machine) = (Level::under(&program.free), Machine::new(program, sizes)?);
    machine.stack.push_frame(Frame::read_back(free));
    let mut reader = Reader {
        machine,
        budget,
        watch,
        free,
        nodes: Vec::new(),
        next_check: 0,
        silent_tasks: 0,
        loops: LoopFinder::default(),
    };
    reader.read(reader.machine.address_of(main))?;
    reader.budget.count_steps(reader.machine.uncharged_steps())?;
    Ok(NormalForm {
        nodes: reader.nodes,
        params: reader.machine.program.params,
        free: reader.machine.program.free,
    })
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
const ENDLESS: Halt = Halt::Endless(Strategy::NORMAL);

impl Reader<'_, '_> {
    fn read(&mut self, mut entry: Address) -> Result<(), Halt> {
        loop {
            entry = match self.machine.run(entry) {
                (Pause::Collect, address) => {
                    let address = self.collect(address)?;
                    if self.loops.has_seen(&self.machine, address, self.nodes.len() + self.silent_tasks) {
                        return Err(ENDLESS);
                    }
                    address
                }
                (Pause::Function, function) => self.enter_lambdas(function)?,
                (Pause::Neutral, address) => {
                    if self.machine.heap.header(address) == Header::new(Tag::Variable, TRAP.0) {
                        match self.machine.trap_at(address) {
                            Some(Trap::Undefined(name)) => return Err(Halt::Undefined(name)),
                            _ => self.machine.start_forcing(),
                        }
                    } else {
                        self.write_neutral(address)?;
                    }
                    let Some(next) = self.next_task()? else { return Ok(()) };
                    next
                }
                (Pause::Loop, _) => return Err(ENDLESS),
            }
        }
    }

    #[inline(always)]
    fn depth(&self) -> Level {
        self.machine.stack.frame().as_read_back().expect("no thunk waits here")
    }

    /// Writes the lambdas that a function lacks arguments for, and gives it new variables for those.
    #[inline(always)]
    fn enter_lambdas(&mut self, function: Address) -> Result<Address, Halt> {
        let (mut depth, Machine { program, heap, stack, .. }) = (self.depth(), &mut self.machine);
        let block = &program.code[heap.header(function).payload() as usize..][..field::COUNT];
        let (arity, first_param, given, base) =
            (block[field::ARITY] as usize, block[field::PARAMS], stack.arguments(), stack.base);
        if given > 0 {
            stack.words.copy_within(base..base + given, base + arity - given);
        }
        (stack.top, stack.low) = (base + arity, stack.low.min(base));
        self.machine.fuel -= 2 * (arity - given) as isize;
        // Going under a lambda is no β-step.
        self.machine.steps -= (arity - given) as i64;
        for param in given..arity {
            self.machine.stack.words[base + arity - 1 - param] =
                self.machine.heap.allocate(Header::new(Tag::Variable, depth.0), []);
            if depth != SILENT {
                self.write(Packed::lambda(first_param + param as u32))?;
                depth = depth.next();
            }
        }
        self.machine.stack.words[base - 1] = Frame::read_back(depth).0;
        Ok(function)
    }

    /// Writes the applications and the variable, and leaves all its arguments on the frame.
    #[inline(always)]
    fn write_neutral(&mut self, mut neutral: Address) -> Result<(), Halt> {
        neutral = loop {
            match self.machine.unwind(neutral) {
                Ok(whole) => break whole,
                Err(so_far) => neutral = self.collect(so_far)?,
            }
        };
        let depth = self.depth();
        if self.nodes.len() + 64 >= self.next_check
            && depth != SILENT
            && is_result_endless(&self.machine, neutral)
        {
            return Err(ENDLESS);
        }
        while self.machine.heap.header(neutral).is(Tag::Applied) {
            if self.machine.fuel < 0 {
                neutral = self.collect(neutral)?;
            }
            self.machine.stack.push(self.machine.heap.field(neutral, 1));
            (neutral, self.machine.fuel) = (self.machine.heap.field(neutral, 0), self.machine.fuel - 1);
        }
        if depth != SILENT {
            (0..self.machine.stack.arguments()).try_for_each(|_| self.write(Packed::APPLICATION))?;
            let level = Level(self.machine.heap.header(neutral).payload());
            self.write(if level < self.free {
                Packed::free(level)
            } else {
                Packed::bound(level.to_index(depth))
            })?;
        }
        if self.machine.stack.arguments() == 0 {
            self.machine.stack.pop_frame();
        }
        Ok(())
    }

    /// The next object on the work list, with a frame of its own. `None` at the end of the list.
    #[inline(always)]
    fn next_task(&mut self) -> Result<Option<Address>, Halt> {
        while self.machine.stack.base > 0 {
            let (depth, argument) = (self.depth(), self.machine.stack.pop());
            if depth < SILENT {
                // The last argument takes the frame over.
                if self.machine.stack.arguments() > 0 {
                    self.machine.stack.push_frame(Frame::read_back(depth));
                    self.machine.fuel -= 2;
                }
                return Ok(Some(argument));
            }
            self.silent_tasks += 1;
            // Sealed parts are passed over without burning fuel, so nothing else would look at the budget.
            if self.silent_tasks.is_multiple_of(NODES_PER_CHECK) {
                self.check()?;
            }
            if let Some(entry) = self.machine.do_silent_task(depth, argument) {
                return Ok(Some(entry));
            }
        }
        Ok(None)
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
        let more = self.nodes.len().clamp(256, NODES_PER_CHECK);
        self.next_check = self.nodes.len() + more;
        self.check()?;
        self.budget.spend(more as u64 / 8)?;
        if self.next_check + self.free.position() >= SILENT.position() {
            return Err(Halt::OutOfMemory);
        }
        reserve(&mut self.nodes, more)
    }

    #[inline(never)]
    fn collect(&mut self, address: Address) -> Result<Address, Halt> {
        let address = self.machine.collect(address, self.next_check * size_of::<Packed>(), self.budget)?;
        self.check().map(|()| address)
    }

    fn check(&mut self) -> Result<(), Halt> {
        (self.watch)(&self.nodes)?;
        self.machine.account(self.next_check * size_of::<Packed>(), self.budget)
    }
}
