//! Runs a term as Tromp's universal machine does: it maps the lazy list of its input to that of its output.
//!
//! A list is `λs. s head tail` or `false`, the bit 0 is `true`, and a byte is a list of eight bits, the highest first.
//! A value is told by applying it to two variables, and seeing which of them comes out at the head.

use super::Sizes;
use super::cell::{Address, Cell, Head, StackFrame, Tag};
use super::compile::{Instruction, Program, compile};
use super::loops::LoopFinder;
use super::run::{Machine, Pause};
use crate::calculus::{Budget, Halt, Scope, Strategy};
use crate::term::{Index, Level, Name, Term};

/// What the elements of the two lists are.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unit {
    /// The lowest bit of each input byte goes in, and the digits `0` and `1` come out.
    Bits,
    Bytes,
}

pub trait Port {
    /// `None` at the end of the input. The budget is for any waiting.
    fn read(&mut self, budget: &mut Budget) -> Result<Option<u8>, Halt>;
    fn write(&mut self, byte: u8, budget: &mut Budget) -> Result<(), Halt>;
    /// It is called often while the program computes, so that what it has written need not wait.
    fn tick(&mut self, budget: &mut Budget) -> Result<(), Halt>;
}

#[derive(Debug, PartialEq, Eq)]
pub enum Fault {
    Halted(Halt),
    /// A free variable, or a hole.
    Open(Option<Name>),
    NoList,
    NoBit,
    NoByte,
}

impl From<Halt> for Fault {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}

pub fn run(
    term: &Term,
    scope: &Scope,
    unit: Unit,
    port: &mut dyn Port,
    budget: &mut Budget,
) -> Result<(), Fault> {
    let mut program = compile(term, scope, Sizes::TUNED, budget)?;
    if let Some(&name) = program.free.first() {
        return Err(Fault::Open(name));
    }
    let data = Data::add_to(&mut program, unit);
    let mut machine = Machine::new(program.code, &program.constants, Sizes::TUNED);
    let output = Cell::link(program.main, machine.heap.nil);
    let output =
        Cell { head: Head::new(Tag::Thunk, data.apply_to_input), tail: machine.heap.allocate(output) };
    let output = machine.heap.allocate(output);
    machine.stack.push(StackFrame::argument(output));
    let mut driver = Driver { machine, data, port, budget, transfers: 0, loops: LoopFinder::default() };
    while driver.open_list(Fault::NoList)? {
        let byte = match unit {
            Unit::Bits => b'0' + driver.bit(Fault::NoBit)?,
            Unit::Bytes => driver.byte()?,
        };
        driver.transfers += 1;
        driver.port.write(byte, driver.budget)?;
    }
    Ok(driver.machine.account(0, driver.budget)?)
}

/// Code and constants that are added to the program.
struct Data {
    /// `f input`, with `f` in the environment.
    apply_to_input: u32,
    input: u32,
    /// `λs. s head tail`, with the tail and then the head in the environment.
    pair: u32,
    empty: u32,
    /// What each input byte becomes.
    elements: Vec<Address>,
    /// The two variables that values are applied to.
    probes: [Address; 2],
}

const FIRST: Level = Level::OUTERMOST;

impl Data {
    fn add_to(program: &mut Program, unit: Unit) -> Self {
        use Instruction::*;
        let (name, nil) = (Name::new("x"), Sizes::TUNED.nursery);
        let mut emit = |code: &[Instruction]| {
            program.code.extend(code);
            (program.code.len() - code.len()) as u32
        };
        let input = emit(&[Input]);
        let apply_to_input = emit(&[PushClosed(Head::new(Tag::Thunk, input)), Enter(Index(0))]);
        let pair = emit(&[Bind(name), Push(Index(1)), Push(Index(2)), Enter(Index(0))]);
        let [truth, empty] = [[Bind(name), Discard(name)], [Discard(name), Bind(name)]]
            .map(|[a, b]| emit(&[a, b, Enter(Index(0))]));
        let mut constant = |cell: Cell| {
            program.constants.push(cell);
            nil + program.constants.len() as u32 - 1
        };
        let probes =
            [FIRST, FIRST.next()].map(|level| constant(Cell { head: Head::neutral(level), tail: nil }));
        let bits =
            [truth, empty].map(|code| constant(Cell { head: Head::new(Tag::Lambda, code), tail: nil }));
        let mut cons = |rest: Address, bit: usize| {
            let head = constant(Cell::link(bits[bit], nil));
            let tail = constant(Cell::link(rest, head));
            constant(Cell { head: Head::new(Tag::Lambda, pair), tail })
        };
        let element = |byte: usize| match unit {
            Unit::Bits => bits[byte & 1],
            Unit::Bytes => (0..8).fold(bits[1], |rest, place| cons(rest, byte >> place & 1)),
        };
        Self { apply_to_input, input, pair, empty, elements: (0..256).map(element).collect(), probes }
    }
}

/// Values wait on the machine's stack, where the collector finds them.
struct Driver<'a> {
    machine: Machine,
    data: Data,
    port: &'a mut dyn Port,
    budget: &'a mut Budget,
    /// Bytes read and written. A program that does either makes progress.
    transfers: usize,
    loops: LoopFinder,
}

impl Driver<'_> {
    /// Replaces the list on top of the stack by its tail and its head. False if it is empty.
    fn open_list(&mut self, fault: Fault) -> Result<bool, Fault> {
        let (head, nil) = (self.probe()?, self.machine.heap.nil);
        let Machine { heap, stack, environment, .. } = &mut self.machine;
        let links = std::iter::successors(Some(*environment), |&link| Some(heap.cells[link as usize].tail));
        let mut arguments =
            links.take_while(|&link| link != nil).map(|link| heap.cells[link as usize].head.item());
        match (head, [(); 4].map(|()| arguments.next())) {
            (Some(FIRST), [Some(_), Some(tail), Some(head), None]) => {
                [tail, head].into_iter().for_each(|part| stack.push(StackFrame::argument(part)));
                Ok(true)
            }
            (Some(second), [None, ..]) if second != FIRST => Ok(false),
            _ => Err(fault),
        }
    }

    fn bit(&mut self, fault: Fault) -> Result<u8, Fault> {
        let head = self.probe()?.filter(|_| self.machine.environment == self.machine.heap.nil);
        Ok(u8::from(head.ok_or(fault)? != FIRST))
    }

    fn byte(&mut self) -> Result<u8, Fault> {
        let (mut byte, mut length) = (0_u8, 0);
        while self.open_list(Fault::NoByte)? {
            (byte, length) = (byte << 1 | self.bit(Fault::NoByte)?, length + 1);
            if length > 8 {
                return Err(Fault::NoByte);
            }
        }
        Ok(byte)
    }

    /// Takes the value on top of the stack, and applies it to the probes. Gives the one that comes
    /// out at the head, whose arguments are then the environment; `None` for a lambda.
    fn probe(&mut self) -> Result<Option<Level>, Halt> {
        if self.machine.stack.top == 0 {
            self.machine.stack.refill();
        }
        let stack = &mut self.machine.stack;
        let mut entry = stack.peek().as_argument();
        stack.top -= 1;
        stack.push(StackFrame::read_back(FIRST));
        self.data.probes.iter().rev().for_each(|&probe| stack.push(StackFrame::argument(probe)));
        loop {
            match self.machine.run(entry.take()) {
                Pause::Full => {
                    self.collect()?;
                    if self.loops.has_seen(&self.machine, self.transfers) {
                        return Err(Halt::Endless(Strategy::NORMAL));
                    }
                }
                Pause::Input => self.read()?,
                Pause::Lambda if self.machine.stack.top == 0 => drop(self.machine.stack.refill()),
                Pause::Lambda => return Ok(None),
                Pause::Neutral(level) => {
                    while self.machine.gather_arguments(level).is_none() {
                        self.collect()?;
                    }
                    return Ok(Some(level));
                }
                Pause::Loop => return Err(Halt::Endless(Strategy::NORMAL)),
                Pause::Undefined(name) => return Err(Halt::Undefined(name)),
                Pause::Force => return Err(Halt::Impure),
            }
        }
    }

    /// Goes on as the next cell of the input's list.
    fn read(&mut self) -> Result<(), Halt> {
        if self.machine.heap.free_cells < 3 {
            self.collect()?;
        }
        self.transfers += 1;
        let Machine { heap, position, environment, .. } = &mut self.machine;
        (*position, *environment) = match self.port.read(self.budget)? {
            None => (self.data.empty, heap.nil),
            Some(byte) => {
                let head = heap.allocate(Cell::link(self.data.elements[usize::from(byte)], heap.nil));
                let rest =
                    heap.allocate(Cell { head: Head::new(Tag::Thunk, self.data.input), tail: heap.nil });
                (self.data.pair, heap.allocate(Cell::link(rest, head)))
            }
        };
        Ok(())
    }

    fn collect(&mut self) -> Result<(), Halt> {
        self.machine.collect(0, self.budget)?;
        self.machine.account(0, self.budget)?;
        self.port.tick(self.budget)
    }
}
