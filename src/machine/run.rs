//! The evaluator: call-by-need to weak head normal form. This is the hot loop.

use super::Sizes;
use super::cell::{Address, Cell, Head, StackFrame, Tag};
use super::compile::Instruction;
use super::heap::{Heap, STEP_CELLS};
use super::stack::{CAPACITY, FULL, Stack};
use crate::calculus::{Budget, Halt};
use crate::term::{Index, Level, Name};

pub struct Machine {
    pub code: Vec<Instruction>,
    pub heap: Heap,
    pub stack: Stack,
    pub position: u32,
    /// The environment; while a neutral term gathers its arguments, the list of them.
    pub environment: Address,
    /// β-steps since the last collection.
    pub steps: u64,
}

/// Why the evaluator stopped.
pub enum Pause {
    /// The nursery or the stack is full.
    Full,
    /// The lambda at `position` has no argument at hand.
    Lambda,
    /// The head is the variable of this level; `environment` lists its arguments so far.
    Neutral(Level),
    /// A thunk needs its own value.
    Loop,
    Force,
    Undefined(Name),
    Input,
}

impl Machine {
    pub fn new(code: Vec<Instruction>, constants: &[Cell], sizes: Sizes) -> Self {
        let (heap, stack) = (Heap::new(constants, sizes), Stack::new(sizes.stack_slice));
        Self { code, environment: heap.nil, heap, stack, position: 0, steps: 0 }
    }

    /// Makes room in the nursery and on the stack. `other_bytes` is what the driver holds.
    pub fn collect(&mut self, other_bytes: usize, budget: &mut Budget) -> Result<(), Halt> {
        let other_bytes = other_bytes + self.bytes_beside_heap();
        self.heap.collect(&mut self.environment, &mut self.stack, other_bytes, budget)?;
        self.stack.spill()
    }

    /// Charges the steps so far, and checks the limits.
    pub fn account(&mut self, other_bytes: usize, budget: &mut Budget) -> Result<(), Halt> {
        let steps = std::mem::take(&mut self.steps);
        budget.count_steps(steps)?;
        // A shared step costs a small part of what a node of a named term does.
        budget.spend(steps / 8)?;
        budget.poll(other_bytes + self.heap.bytes() + self.bytes_beside_heap())
    }

    fn bytes_beside_heap(&self) -> usize {
        size_of_val(&self.stack.spilled[..]) + size_of_val(&self.code[..])
    }

    pub fn is_full(&self) -> bool {
        self.heap.free_cells < STEP_CELLS || self.stack.top >= FULL
    }

    /// Applies a variable to the frames above the read-back frame, and gives that frame's depth.
    /// `None` if there must be a collection first.
    #[inline(always)]
    pub fn gather_arguments(&mut self, level: Level) -> Option<Level> {
        while !self.is_full() {
            let Self { heap, stack, environment: arguments, .. } = self;
            let frame = stack.peek();
            if let Some(argument) = frame.as_argument() {
                *arguments = heap.allocate(Cell::link(argument, *arguments));
            } else if let Some(thunk) = frame.as_update() {
                heap.write(thunk, Cell { head: Head::neutral(level), tail: *arguments });
            } else if let Some(depth) = frame.as_read_back() {
                stack.top -= 1;
                return Some(depth);
            } else {
                stack.refill();
                continue;
            }
            stack.top -= 1;
        }
        None
    }

    /// Evaluates the cell at `entry`, or else goes on at `position`.
    #[inline(always)]
    pub fn run(&mut self, mut entry: Option<Address>) -> Pause {
        // Locals, so that the compiler keeps them in registers.
        let (code, cells) = (&self.code[..], &mut self.heap.cells[..]);
        let (frames, written, nil) = (&mut *self.stack.at_hand, &mut self.heap.written, self.heap.nil);
        let (mut position, mut environment) = (self.position as usize, self.environment);
        let (mut top, mut free_cells, mut steps) = (self.stack.top, self.heap.free_cells, self.steps);

        let pause = 'run: loop {
            let mut address = match entry.take() {
                Some(address) => address,
                None => loop {
                    if free_cells < STEP_CELLS || top >= FULL {
                        break 'run Pause::Full;
                    }
                    let pushed = match code[position] {
                        Instruction::Enter(index) => break look_up(cells, environment, index),
                        Instruction::EnterConstant(address) => break address,
                        Instruction::Push(index) => look_up(cells, environment, index),
                        Instruction::PushConstant(address) => address,
                        Instruction::PushClosure(head) => {
                            allocate(cells, &mut free_cells, Cell { head, tail: environment })
                        }
                        Instruction::PushClosed(head) => {
                            allocate(cells, &mut free_cells, Cell { head, tail: nil })
                        }
                        instruction @ (Instruction::Bind(_) | Instruction::Discard(_)) => {
                            let frame = frames[top % CAPACITY];
                            if let Some(argument) = frame.as_argument() {
                                if matches!(instruction, Instruction::Bind(_)) {
                                    environment =
                                        allocate(cells, &mut free_cells, Cell::link(argument, environment));
                                }
                                position += 1;
                                steps += 1;
                            } else if let Some(thunk) = frame.as_update() {
                                let head = Head::new(Tag::Lambda, position as u32);
                                cells[thunk as usize] = Cell { head, tail: environment };
                                if thunk >= nil {
                                    written.push(thunk);
                                }
                            } else {
                                break 'run Pause::Lambda;
                            }
                            top -= 1;
                            continue;
                        }
                        Instruction::Input => break 'run Pause::Input,
                        Instruction::Force => break 'run Pause::Force,
                        Instruction::Undefined(name) => break 'run Pause::Undefined(name),
                        Instruction::Recur => {
                            let itself = free_cells - 2;
                            let tail = allocate(cells, &mut free_cells, Cell::link(itself, environment));
                            let head = Head::new(Tag::Thunk, position as u32 + 1);
                            steps += 1;
                            break allocate(cells, &mut free_cells, Cell { head, tail });
                        }
                    };
                    top += 1;
                    frames[top % CAPACITY] = StackFrame::argument(pushed);
                    position += 1;
                },
            };

            let cell = loop {
                let cell = cells[address as usize];
                if cell.head.is(Tag::Lambda) {
                    break cell;
                } else if cell.head.is(Tag::Thunk) {
                    // A thunk in tail position borrows the frame of the one that it continues.
                    if let Some(outer) = frames[top % CAPACITY].as_update() {
                        cells[address as usize] = Cell { head: Head::new(Tag::Alias, 0), tail: outer };
                        if address >= nil {
                            written.push(address);
                        }
                    } else {
                        cells[address as usize] = Cell { head: Head::new(Tag::Running, 0), tail: nil };
                        top += 1;
                        frames[top % CAPACITY] = StackFrame::update(address);
                    }
                    break cell;
                } else if cell.head.is(Tag::Alias) {
                    address = cell.tail;
                } else if cell.head.is(Tag::Neutral) {
                    environment = cell.tail;
                    break 'run Pause::Neutral(Level(cell.head.payload()));
                } else if cell.head.is(Tag::Sealed) {
                    break cell;
                } else {
                    break 'run Pause::Loop;
                }
            };
            (position, environment) = (cell.head.payload() as usize, cell.tail);
        };

        (self.position, self.environment) = (position as u32, environment);
        (self.stack.top, self.heap.free_cells, self.steps) = (top, free_cells, steps);
        pause
    }
}

#[inline(always)]
fn look_up(cells: &[Cell], mut environment: Address, index: Index) -> Address {
    for _ in 0..index.0 {
        environment = cells[environment as usize].tail;
    }
    cells[environment as usize].head.item()
}

#[inline(always)]
fn allocate(cells: &mut [Cell], free_cells: &mut u32, cell: Cell) -> Address {
    *free_cells -= 1;
    cells[*free_cells as usize] = cell;
    *free_cells
}
