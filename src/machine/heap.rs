//! The objects, and their two-generation copying collector.
//!
//! One vector holds the nursery, then the constants, then the old generation.

use super::reserve;
use super::stack::Stack;
use super::word::{ADDRESS_LIMIT, Address, Header, relocated};
use crate::calculus::{Budget, Halt};

pub struct Heap {
    pub words: Vec<u32>,
    /// Where the next object goes.
    pub next: usize,
    pub nursery_end: Address,
    /// Thunks outside the nursery that have got their values since the last collection.
    pub written: Vec<Address>,
    constants_end: Address,
    next_major: usize,
    old_growth: usize,
    /// The previous old generation, kept while it is small to spare the system's page faults.
    spare: Vec<u32>,
}

/// Words copied between two looks at the budget.
const COPY_SLICE: usize = 1 << 19;

impl Heap {
    pub fn new(constants: &[Header], nursery: usize, old_growth: usize) -> Self {
        let mut words = vec![0; nursery];
        words.extend(constants.iter().map(|header| header.0));
        let constants_end = words.len();
        Self {
            words,
            next: 0,
            nursery_end: nursery as Address,
            written: Vec::new(),
            constants_end: constants_end as Address,
            next_major: constants_end + old_growth,
            old_growth,
            spare: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn header(&self, address: Address) -> Header {
        Header(self.words[address as usize])
    }

    #[inline(always)]
    pub fn field(&self, address: Address, index: usize) -> Address {
        self.words[address as usize + 1 + index]
    }

    /// The object that a chain of evaluated thunks leads to.
    #[inline(always)]
    pub fn resolve(&self, mut address: Address) -> Address {
        while let Some(value) = self.header(address).as_indirect() {
            address = value;
        }
        address
    }

    #[inline(always)]
    pub fn allocate<const FIELDS: usize>(&mut self, header: Header, fields: [Address; FIELDS]) -> Address {
        let object = &mut self.words[self.next..=self.next + FIELDS];
        object[0] = header.0;
        object[1..].copy_from_slice(&fields);
        self.next += 1 + FIELDS;
        (self.next - 1 - FIELDS) as Address
    }

    #[inline(always)]
    pub fn update(&mut self, thunk: Address, value: Address) {
        self.words[thunk as usize] = Header::indirect(value).0;
        if thunk >= self.nursery_end {
            self.written.push(thunk);
        }
    }

    pub fn bytes(&self) -> usize {
        (self.words.len() + self.spare.len()) * size_of::<u32>()
    }

    /// Empties the nursery. The stack has all the roots, and `other_bytes` is what the rest of the machine takes.
    pub fn collect(
        &mut self,
        stack: &mut Stack,
        code: &[u32],
        other_bytes: usize,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        reserve(&mut self.words, self.next)?;
        self.collect_young(stack, code);
        if self.words.len() >= self.next_major {
            self.collect_old(stack, code, other_bytes, budget)?;
        }
        if self.words.len() + self.nursery_end as usize >= ADDRESS_LIMIT {
            Err(Halt::OutOfMemory)
        } else {
            Ok(())
        }
    }

    fn collect_young(&mut self, stack: &mut Stack, code: &[u32]) {
        let (words, end) = (&mut self.words, self.nursery_end);
        let mut scan = words.len();
        // A frame's word is larger than any address, so a frame keeps no young thunk alive.
        for word in stack.words[stack.low..stack.top].iter_mut().filter(|word| **word < end) {
            *word = promote(words, end, code, *word);
        }
        for thunk in self.written.drain(..) {
            words[thunk as usize] = promote(words, end, code, words[thunk as usize]);
        }
        // A header is larger than any address, so it passes through as an old address does.
        while let Some(&word) = words.get(scan) {
            if word < end {
                words[scan] = promote(words, end, code, word);
            }
            scan += 1;
        }
        stack.retain_updates(|thunk| {
            if thunk < end { Header(words[thunk as usize]).as_indirect() } else { Some(thunk) }
        });
        (self.next, stack.low) = (0, stack.top);
    }

    fn collect_old(
        &mut self,
        stack: &mut Stack,
        code: &[u32],
        other_bytes: usize,
        budget: &mut Budget,
    ) -> Result<(), Halt> {
        let (fixed, mut scan) = (self.constants_end, self.nursery_end as usize);
        let mut from = std::mem::replace(&mut self.words, std::mem::take(&mut self.spare));
        let to = &mut self.words;
        to.truncate(scan);
        reserve(to, from.len())?;
        to.resize(scan, 0);
        to.extend_from_slice(&from[scan..fixed as usize]);
        let mut check = |words: usize| budget.poll(other_bytes + words * size_of::<u32>());
        for slice in stack.words[..stack.top].chunks_mut(COPY_SLICE) {
            for word in slice {
                *word = relocated(*word, |address| evacuate(&mut from, to, fixed, code, address));
            }
            check(from.len() + to.len())?;
        }
        // An evaluated constant is an address too.
        while let Some(&word) = to.get(scan) {
            if let Some(address) = Header(word).as_indirect() {
                to[scan] = evacuate(&mut from, to, fixed, code, address);
            }
            scan += 1;
            if scan.is_multiple_of(COPY_SLICE) {
                check(from.len() + to.len())?;
            }
        }
        // Growing by more than this collection cost keeps all of them linear in the allocation.
        let cost = to.len() - self.nursery_end as usize + stack.top;
        self.next_major =
            to.len() + if self.old_growth == 0 { 0 } else { self.old_growth.max(cost + cost / 2) };
        if from.len() < 4 * self.old_growth {
            self.spare = from;
        }
        Ok(())
    }
}

/// Moves an object out of the nursery, once. What is left there leads to it, as an evaluated thunk does.
#[inline(always)]
fn promote(words: &mut Vec<u32>, nursery_end: Address, code: &[u32], mut address: Address) -> Address {
    while address < nursery_end {
        let (start, moved) = (address as usize, words.len() as Address);
        let header = Header(words[start]);
        address = header.as_indirect().unwrap_or_else(|| {
            (start..=start + header.fields(code)).for_each(|at| words.push(words[at]));
            words[start] = Header::indirect(moved).0;
            moved
        });
    }
    address
}

/// Moves an object of the old generation into the new one, once. Evaluated thunks are left out.
#[inline(always)]
fn evacuate(
    from: &mut [u32],
    to: &mut Vec<u32>,
    constants_end: Address,
    code: &[u32],
    mut address: Address,
) -> Address {
    while address >= constants_end {
        let (start, header) = (address as usize, Header(from[address as usize]));
        if let Some(moved) = header.as_moved() {
            return moved;
        }
        let Some(value) = header.as_indirect() else {
            let moved = to.len() as Address;
            from[start..=start + header.fields(code)].iter().for_each(|&word| to.push(word));
            from[start] = Header::moved(moved).0;
            return moved;
        };
        address = value;
    }
    address
}
