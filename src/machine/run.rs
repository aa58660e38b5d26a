//! The evaluator: call-by-need to weak head normal form. This is the hot loop.

use super::Sizes;
use super::code::{Operand, Program, Trap, field};
use super::heap::Heap;
use super::stack::Stack;
use super::window::{Window, copy};
use super::word::{Address, Frame, Header, Tag, link};
use crate::calculus::{Budget, Halt};

/// What a driver may take from the nursery and the stack between two looks at the fuel.
const SPARE_WORDS: usize = 32;

pub struct Machine {
    pub program: Program,
    pub heap: Heap,
    pub stack: Stack,
    /// The addresses of the constants, the last one first, and then the registers.
    values: Vec<Address>,
    /// How many more words the nursery and the stack may grow by. Each block burns some, so no loop goes on unseen.
    pub fuel: isize,
    full_fuel: usize,
    /// β-steps since they were last charged. A call adds one for each parameter, so those that are no new step
    /// are taken off before it, and this may be negative meanwhile.
    pub steps: i64,
}

/// Why the evaluator stopped at an object.
pub enum Pause {
    /// The fuel has run out.
    Collect,
    /// It is a function, and the top frame is a read-back frame with too few arguments for it.
    Function,
    /// It is a variable, or one that is applied.
    Neutral,
    /// It is a thunk that needs its own value.
    Loop,
}

impl Machine {
    pub fn new(program: Program, sizes: Sizes) -> Result<Self, Halt> {
        let (full_fuel, count) = (sizes.fuel.max(program.most_fuel), program.constants.len());
        let heap =
            Heap::new(&program.constants, full_fuel + program.most_fuel + SPARE_WORDS, sizes.old_growth);
        let mut values: Vec<Address> = (heap.nursery_end..).take(count).collect();
        values.reverse();
        values.resize(count + program.registers, 0);
        let mut stack = Stack::new();
        stack.make_room(heap.nursery_end as usize)?;
        Ok(Self { program, heap, stack, values, fuel: full_fuel as isize, full_fuel, steps: 0 })
    }

    pub fn address_of(&self, constant: Operand) -> Address {
        self.heap.nursery_end + constant.as_constant().expect("only a block has registers") as Address
    }

    pub fn trap_at(&self, address: Address) -> Option<Trap> {
        self.program
            .traps
            .iter()
            .find(|&&(constant, _)| self.address_of(constant) == address)
            .map(|&(_, trap)| trap)
    }

    /// Makes room and refuels. Gives the new address of the one object that is not on the stack.
    /// `other_bytes` is what the driver holds.
    pub fn collect(
        &mut self,
        address: Address,
        other_bytes: usize,
        budget: &mut Budget,
    ) -> Result<Address, Halt> {
        let other_bytes = other_bytes + self.bytes_beside_heap();
        self.stack.push(address);
        self.heap.collect(&mut self.stack, &self.program.code, other_bytes, budget)?;
        self.stack.make_room(self.heap.nursery_end as usize)?;
        self.fuel = self.full_fuel as isize;
        Ok(self.stack.pop())
    }

    /// Charges the steps so far, and checks the limits.
    pub fn account(&mut self, other_bytes: usize, budget: &mut Budget) -> Result<(), Halt> {
        let steps = self.uncharged_steps();
        self.steps = self.steps.min(0);
        budget.count_steps(steps)?;
        // A shared step costs a small part of what a node of a named term does.
        budget.spend(steps / 8)?;
        budget.poll(other_bytes + self.heap.bytes() + self.bytes_beside_heap())
    }

    pub fn uncharged_steps(&self) -> u64 {
        self.steps.max(0) as u64
    }

    fn bytes_beside_heap(&self) -> usize {
        (self.stack.top + self.program.code.len()) * size_of::<u32>()
    }

    /// Gives a neutral term to the thunks that wait for it, with the arguments on the way.
    /// The error is the term so far, if the fuel runs out before a read-back frame is on top.
    #[inline(always)]
    pub fn unwind(&mut self, mut neutral: Address) -> Result<Address, Address> {
        while let Some(thunk) = self.stack.frame().as_update() {
            while self.stack.arguments() > 0 {
                if self.fuel < 0 {
                    return Err(neutral);
                }
                neutral = self.heap.allocate(Header::new(Tag::Applied, 0), [neutral, self.stack.pop()]);
                self.fuel -= 3;
            }
            self.heap.update(thunk, neutral);
            self.stack.pop_frame();
        }
        Ok(neutral)
    }

    /// Evaluates the object at `entry`, applied to the top frame's arguments. Gives the object that it stops at.
    #[inline(never)]
    #[allow(unsafe_code)]
    pub fn run(&mut self, entry: Address) -> (Pause, Address) {
        // SAFETY: the compiler writes every position in the code and every operand, and counts the registers.
        // An address is always that of an object, which has as many fields as its header says. No more is taken
        // from the nursery and the stack than the fuel allows, and one block more, for which both have room.
        let (code, mut heap, mut stack, mut values) = unsafe {
            (
                Window::new(&mut self.program.code, 0),
                Window::new(&mut self.heap.words, 0),
                Window::new(&mut self.stack.words, 0),
                Window::new(&mut self.values, self.program.constants.len()),
            )
        };
        // Locals, so that the compiler keeps them in registers.
        let (mut address, mut next, mut fuel) = (entry as usize, self.heap.next, self.fuel);
        let (mut top, mut base, mut low) = (self.stack.top, self.stack.base, self.stack.low);
        let (nursery_end, written) = (self.heap.nursery_end as usize, &mut self.heap.written);
        let read = |position: usize| code.get(position) as usize;
        let operand = |position: usize| code.get(position) as i32 as usize;

        // The arguments that a partial call holds count as steps only in the call that made it.
        let mut held_arguments = 0;

        let pause = loop {
            let header = Header(heap.get(address));
            let block = header.payload() as usize;
            if let Some(value) = header.as_indirect() {
                address = value as usize;
                continue;
            } else if fuel < 0 {
                break Pause::Collect;
            }
            let mut register;
            if header.is_function() {
                let (arity, given) = (read(block + field::ARITY), top - base);
                if given < arity {
                    // The thunk's value is the function, with the arguments that it has so far.
                    let Some(thunk) = Frame(stack.get(base - 1)).as_update() else { break Pause::Function };
                    let (below, mut value) = (link(stack.get(base - 2)) as usize, address);
                    if given > 0 {
                        (value, next, fuel) = (next, next + 2 + given, fuel - 2 - given as isize);
                        heap.set(value, Header::new(Tag::Partial, given as u32).0);
                        heap.set(value + 1, address as u32);
                        for index in 0..given {
                            let argument = stack.get_singly(base + index);
                            heap.set(value + 2 + index, argument);
                            stack.set(base - 2 + index, argument);
                        }
                    }
                    heap.set(thunk as usize, Header::indirect(value as Address).0);
                    if thunk as usize >= nursery_end {
                        written.push(thunk);
                    }
                    (top, low, base) = (top - 2, low.min(base - 2), below);
                    continue;
                }
                register = read(block + field::CAPTURED);
                copy(
                    register,
                    |index| heap.get_singly(address + 1 + index),
                    |index, word| values.set(index, word),
                );
                copy(
                    arity,
                    |index| stack.get_singly(top - 1 - index),
                    |index, word| values.set(register + index, word),
                );
                (register, top) = (register + arity, top - arity);
                low = low.min(top);
            } else if header.is(Tag::Thunk) {
                register = read(block + field::CAPTURED);
                copy(
                    register,
                    |index| heap.get_singly(address + 1 + index),
                    |index, word| values.set(index, word),
                );
                match Frame(stack.get(base - 1)).as_update().filter(|_| top == base) {
                    // A thunk in tail position borrows the frame of the one that it continues.
                    Some(outer) => {
                        heap.set(address, Header::indirect(outer).0);
                        if address >= nursery_end {
                            written.push(address as Address);
                        }
                    }
                    None => {
                        heap.set(address, Header::new(Tag::Running, 0).0);
                        stack.set(top, link(base as u32));
                        stack.set(top + 1, Frame::update(address as Address).0);
                        (top, base) = (top + 2, top + 2);
                    }
                }
            } else if header.is_partial() {
                held_arguments += block;
                copy(
                    block,
                    |index| heap.get_singly(address + 2 + index),
                    |index, word| stack.set(top + index, word),
                );
                (top, fuel, address) = (top + block, fuel - block as isize, heap.get(address + 1) as usize);
                continue;
            } else {
                break if header.is(Tag::Running) { Pause::Loop } else { Pause::Neutral };
            }

            fuel -= read(block + field::FUEL) as isize;
            self.steps += read(block + field::STEPS) as i64;
            let mut position = block + field::COUNT;
            for _ in 0..read(block + field::CLOSURES) {
                let captured = read(position + 1);
                values.set(register, next as Address);
                heap.set(next, code.get(position));
                copy(
                    captured,
                    |index| values.get(operand(position + 2 + index)),
                    |index, word| heap.set(next + 1 + index, word),
                );
                (register, next, position) = (register + 1, next + 1 + captured, position + 2 + captured);
            }
            // Most heads are in the first register. With a branch of its own, that read need not wait for the code.
            address = match operand(block + field::HEAD) {
                0 => values.get_singly(0),
                head => values.get(head),
            } as usize;
            let arguments = read(block + field::ARGUMENTS);
            copy(
                arguments,
                |index| values.get(operand(position + index)),
                |index, word| stack.set(top + index, word),
            );
            top += arguments;
        };

        self.steps -= held_arguments as i64;
        (self.heap.next, self.fuel) = (next, fuel);
        (self.stack.top, self.stack.base, self.stack.low) = (top, base, low);
        (pause, address as Address)
    }
}
