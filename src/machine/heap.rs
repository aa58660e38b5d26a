//! The cells, and their two-generation copying collector.
//!
//! One vector holds the nursery, then the constants, then the old generation.

use std::mem;

use super::cell::{Address, Cell, Head, PAYLOAD_LIMIT, Tag};
use super::stack::Stack;
use super::{Sizes, reserve};
use crate::calculus::{Budget, Halt};

pub struct Heap {
    pub cells: Vec<Cell>,
    /// The nursery fills downwards from its end, so that running out is a test against a constant.
    pub free_cells: u32,
    /// The end of the nursery, which is also the address that ends every list.
    pub nil: Address,
    /// Cells outside the nursery that were written to since the last collection.
    pub written: Vec<Address>,
    constants_end: Address,
    next_major: usize,
    old_growth: usize,
    /// The previous old generation, kept while it is small to spare the system's page faults.
    spare: Vec<Cell>,
}

/// No step of the machine allocates more cells than this.
pub const STEP_CELLS: u32 = 2;
/// Cells copied between two looks at the budget.
const COPY_SLICE: usize = 1 << 18;

impl Heap {
    pub fn new(constants: &[Cell], sizes: Sizes) -> Self {
        let nil = sizes.nursery;
        let mut cells = vec![Cell::link(0, 0); nil as usize];
        cells.extend_from_slice(constants);
        Self {
            free_cells: nil,
            nil,
            written: Vec::new(),
            constants_end: cells.len() as Address,
            next_major: cells.len() + sizes.old_growth,
            old_growth: sizes.old_growth,
            spare: Vec::new(),
            cells,
        }
    }

    #[inline(always)]
    pub fn allocate(&mut self, cell: Cell) -> Address {
        self.free_cells -= 1;
        self.cells[self.free_cells as usize] = cell;
        self.free_cells
    }

    #[inline(always)]
    pub fn write(&mut self, address: Address, cell: Cell) {
        self.cells[address as usize] = cell;
        if address >= self.nil {
            self.written.push(address);
        }
    }

    pub fn bytes(&self) -> usize {
        (self.cells.len() + self.spare.len()) * size_of::<Cell>()
    }

    /// Empties the nursery. `other_bytes` is what the rest of the machine takes.
    pub fn collect(
        &mut self,
        register: &mut Address,
        stack: &mut Stack,
        other_bytes: usize,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        self.collect_young(register, stack)?;
        if self.cells.len() >= self.next_major {
            self.collect_old(register, stack, other_bytes, budget)?;
        }
        if self.cells.len() + self.nil as usize >= PAYLOAD_LIMIT {
            return Err(Halt::OutOfMemory);
        }
        Ok(())
    }

    fn collect_young(&mut self, register: &mut Address, stack: &mut Stack) -> Result<(), Halt> {
        reserve(&mut self.cells, self.nil as usize)?;
        let (cells, nil) = (&mut self.cells, self.nil);
        let mut scan = cells.len();
        *register = promote(cells, nil, *register);
        for frame in stack.frames_at_hand() {
            *frame = frame.relocated(|address| promote(cells, nil, address));
        }
        for address in self.written.drain(..) {
            cells[address as usize].tail = promote(cells, nil, cells[address as usize].tail);
        }
        while let Some(&cell) = cells.get(scan) {
            cells[scan] = relocated(cell, |address| promote(cells, nil, address));
            scan += 1;
        }
        self.free_cells = nil;
        Ok(())
    }

    fn collect_old(
        &mut self,
        register: &mut Address,
        stack: &mut Stack,
        other_bytes: usize,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let fixed = self.constants_end;
        let mut from = mem::replace(&mut self.cells, mem::take(&mut self.spare));
        let to = &mut self.cells;
        let mut scan = self.nil as usize;
        to.truncate(scan);
        reserve(to, from.len())?;
        to.extend_from_slice(&from[to.len()..fixed as usize]);
        let mut check = |cells: usize| budget.poll(other_bytes + cells * size_of::<Cell>());

        *register = evacuate(&mut from, to, fixed, *register);
        let (at_hand, spilled) = (&mut stack.at_hand[1..=stack.top], stack.spilled.chunks_mut(COPY_SLICE));
        for frames in [at_hand].into_iter().chain(spilled) {
            for frame in frames {
                *frame = frame.relocated(|address| evacuate(&mut from, to, fixed, address));
            }
            check(from.len() + to.len())?;
        }
        while let Some(&cell) = to.get(scan) {
            to[scan] = relocated(cell, |address| evacuate(&mut from, to, fixed, address));
            scan += 1;
            if scan.is_multiple_of(COPY_SLICE) {
                check(from.len() + to.len())?;
            }
        }

        // Growing by what this collection cost keeps all of them linear in the allocation.
        let cost = to.len() - self.nil as usize + stack.spilled.len() / 2;
        self.next_major = to.len() + if self.old_growth == 0 { 0 } else { self.old_growth.max(cost) };
        if from.len() < 4 * self.old_growth {
            self.spare = from;
        }
        Ok(())
    }
}

#[inline(always)]
fn relocated(cell: Cell, mut relocate: impl FnMut(Address) -> Address) -> Cell {
    if cell.head.is(Tag::Link) {
        Cell::link(relocate(cell.head.item()), relocate(cell.tail))
    } else {
        Cell { head: cell.head, tail: relocate(cell.tail) }
    }
}

const MOVED: Head = Head::new(Tag::Moved, 0);

/// Moves a cell out of the nursery, once.
#[inline(always)]
fn promote(cells: &mut Vec<Cell>, nursery_end: Address, address: Address) -> Address {
    if address >= nursery_end {
        return address;
    }
    let cell = cells[address as usize];
    if cell.head == MOVED {
        return cell.tail;
    }
    let moved = cells.len() as Address;
    cells.push(cell);
    cells[address as usize] = Cell { head: MOVED, tail: moved };
    moved
}

/// Moves a cell of the old generation into the new one, once.
#[inline(always)]
fn evacuate(from: &mut [Cell], to: &mut Vec<Cell>, constants_end: Address, address: Address) -> Address {
    if address < constants_end {
        return address;
    }
    let cell = from[address as usize];
    if cell.head == MOVED {
        return cell.tail;
    }
    let moved = to.len() as Address;
    to.push(cell);
    from[address as usize] = Cell { head: MOVED, tail: moved };
    moved
}
