//! Runs a term as Tromp's universal machine does: it maps the lazy list of its input to that of its output.
//!
//! A list is `λs. s head tail` or `false`, the bit 0 is `true`, and a byte is a list of eight bits, the highest first.
//! A value is told by applying it to two variables, and seeing which of them comes out at the head.

use super::Sizes;
use super::code::{Operand, Trap};
use super::compile::Compiler;
use super::loops::LoopFinder;
use super::run::{Machine, Pause};
use super::word::{Address, Frame, Header, Tag};
use crate::calculus::{Budget, Halt, Scope, Strategy};
use crate::term::{Level, Name, Term};

/// What a value gives when it is applied to two variables, the probes.
enum Shape {
    /// It gives the first: the bit 0.
    True,
    /// It gives the second: the bit 1, or the empty list.
    False,
    /// It applies the first to a head and a tail: a list's cell. Those two are now on the stack, the head on top.
    Cell,
    Other,
}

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
    let mut compiler = Compiler::new(scope);
    let main = compiler.compile(term, &[], budget)?;
    if let Some(&name) = compiler.program.free.first() {
        return Err(Fault::Open(name));
    }
    let data = Data::add_to(&mut compiler, unit, budget)?;
    let mut machine = Machine::new(compiler.program, Sizes::TUNED)?;
    let input = machine.heap.allocate(machine.heap.header(machine.address_of(data.input)), []);
    machine.stack.push_frame(Frame::read_back(FIRST));
    machine.stack.push(input);
    let first = Some(machine.address_of(main));
    let mut driver =
        Driver { machine, data, first, port, budget, transfers: 0, loops: LoopFinder::default() };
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

/// Constants that are added to the program.
struct Data {
    /// A thunk that reads. Each cell of the input gets a copy.
    input: Operand,
    /// `λhead tail s. s head tail`
    pair: Operand,
    empty: Operand,
    /// What each input byte becomes.
    elements: Vec<Operand>,
    /// The two variables that values are applied to.
    probes: [Operand; 2],
}

const FIRST: Level = Level::OUTERMOST;

impl Data {
    fn add_to(compiler: &mut Compiler<'_>, unit: Unit, budget: &mut Budget) -> Result<Self, Halt> {
        let [head, tail, s] = ["head", "tail", "s"].map(|name| Name::new(name).placeholder());
        let cell = Term::lambda(
            s,
            Term::apply(Term::apply(Term::variable(s), Term::variable(head)), Term::variable(tail)),
        );
        let of_two = |body: Term| Term::lambda(head, Term::lambda(tail, body));
        let trap = compiler.trap(Trap::Input);
        let mut compile = |term: &Term, given: &[(Name, Operand)]| compiler.compile(term, given, budget);
        let bits =
            [compile(&of_two(Term::variable(head)), &[])?, compile(&of_two(Term::variable(tail)), &[])?];
        // Each round puts one more bit in front of every list so far.
        let mut elements = if unit == Unit::Bits { bits.repeat(128) } else { vec![bits[1]] };
        while elements.len() < 256 {
            let longer =
                bits.iter().flat_map(|&bit| elements.iter().map(move |&rest| [(head, bit), (tail, rest)]));
            elements = longer.map(|given| compile(&cell, &given)).collect::<Result<_, _>>()?;
        }
        let (input, pair) = (compile(&Term::variable(s), &[(s, trap)])?, compile(&of_two(cell), &[])?);
        let probes =
            [FIRST, FIRST.next()].map(|level| compiler.add_constant(Header::new(Tag::Variable, level.0)));
        Ok(Self { input, pair, empty: bits[1], elements, probes })
    }
}

/// Values wait on the machine's stack, where the collector finds them.
struct Driver<'a> {
    machine: Machine,
    data: Data,
    /// The program, until it has been applied to the input.
    first: Option<Address>,
    port: &'a mut dyn Port,
    budget: &'a mut Budget,
    /// Bytes read and written. A program that does either makes progress.
    transfers: usize,
    loops: LoopFinder,
}

impl Driver<'_> {
    /// Replaces the list on top of the stack by its tail and its head. False if it is empty.
    fn open_list(&mut self, fault: Fault) -> Result<bool, Fault> {
        match self.probe()? {
            Shape::Cell => Ok(true),
            Shape::False => Ok(false),
            _ => Err(fault),
        }
    }

    fn bit(&mut self, fault: Fault) -> Result<u8, Fault> {
        match self.probe()? {
            Shape::True => Ok(0),
            Shape::False => Ok(1),
            _ => Err(fault),
        }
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

    /// Takes the value on top of the stack, and applies it to the probes.
    fn probe(&mut self) -> Result<Shape, Halt> {
        let (mut entry, probes) =
            (self.machine.stack.pop(), self.data.probes.map(|own| self.machine.address_of(own)));
        self.machine.stack.push_frame(Frame::read_back(FIRST));
        probes.into_iter().rev().for_each(|probe| self.machine.stack.push(probe));
        self.machine.fuel -= 5;
        if let Some(program) = self.first.take() {
            self.machine.stack.push(std::mem::replace(&mut entry, program));
        }
        loop {
            entry = match self.machine.run(entry) {
                (Pause::Collect, address) => {
                    let address = self.collect(address)?;
                    if self.loops.has_seen(&self.machine, address, self.transfers) {
                        return Err(Halt::Endless(Strategy::NORMAL));
                    }
                    address
                }
                (Pause::Neutral, address) => match self.machine.trap_at(address) {
                    Some(Trap::Input) => self.read()?,
                    Some(Trap::Undefined(name)) => return Err(Halt::Undefined(name)),
                    Some(Trap::Force) => return Err(Halt::Impure),
                    None => match self.machine.unwind(address) {
                        Ok(neutral) => return Ok(self.take_apart(neutral)),
                        Err(so_far) => self.collect(so_far)?,
                    },
                },
                (Pause::Function, _) => return Ok(Shape::Other),
                (Pause::Loop, _) => return Err(Halt::Endless(Strategy::NORMAL)),
            }
        }
    }

    fn take_apart(&mut self, mut neutral: Address) -> Shape {
        let Machine { heap, stack, fuel, .. } = &mut self.machine;
        while heap.header(neutral).is(Tag::Applied) && stack.arguments() < 4 {
            stack.push(heap.field(neutral, 1));
            neutral = heap.field(neutral, 0);
        }
        match (Level(heap.header(neutral).payload()), stack.arguments()) {
            (probe, 0) => {
                stack.pop_frame();
                if probe == FIRST { Shape::True } else { Shape::False }
            }
            (FIRST, 3) => {
                let (head, tail, _) = (stack.pop(), stack.pop(), stack.pop());
                stack.pop_frame();
                stack.push(tail);
                stack.push(head);
                *fuel -= 2;
                Shape::Cell
            }
            _ => Shape::Other,
        }
    }

    /// The next cell of the input's list.
    fn read(&mut self) -> Result<Address, Halt> {
        let Self { machine, data, port, budget, transfers, .. } = self;
        *transfers += 1;
        let Some(byte) = port.read(budget)? else { return Ok(machine.address_of(data.empty)) };
        let rest = machine.heap.allocate(machine.heap.header(machine.address_of(data.input)), []);
        let fields =
            [machine.address_of(data.pair), rest, machine.address_of(data.elements[usize::from(byte)])];
        machine.fuel -= 5;
        Ok(machine.heap.allocate(Header::new(Tag::Partial, 2), fields))
    }

    fn collect(&mut self, address: Address) -> Result<Address, Halt> {
        let address = self.machine.collect(address, 0, self.budget)?;
        self.machine.account(0, self.budget)?;
        self.port.tick(self.budget).map(|()| address)
    }
}
