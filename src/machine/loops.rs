//! Proofs that the machine never ends: it is in a state that it was in before, or its result holds itself.

use rustc_hash::FxHashMap;

use super::cell::{Address, StackFrame, Tag};
use super::run::Machine;

/// Larger states are not compared; they meet a limit instead.
const MOST_FRAMES: usize = 256;
const MOST_CELLS: usize = 1024;

/// Brent's method over the states at successive collections.
#[derive(Default)]
pub struct LoopFinder {
    kept: Option<(Outline, Vec<u32>)>,
    collections: u64,
}

/// What must agree before two states are worth describing.
#[derive(Clone, Copy, PartialEq)]
struct Outline {
    position: u32,
    frames: usize,
    written: usize,
}

impl LoopFinder {
    pub fn has_seen(&mut self, machine: &Machine, written: usize) -> bool {
        self.collections += 1;
        let frames = machine.stack.top + machine.stack.spilled.len();
        let outline = Outline { position: machine.position, frames, written };
        if let Some((kept, description)) = &self.kept
            && *kept == outline
            && describe(machine).as_ref() == Some(description)
        {
            return true;
        }
        if self.collections.is_power_of_two() {
            self.kept = describe(machine).map(|description| (outline, description));
        }
        false
    }
}

/// Whether the argument that is next to be read back has a part that holds itself, as `Y f` does.
pub fn is_result_endless(machine: &Machine) -> bool {
    let (stack, heap) = (&machine.stack, &machine.heap);
    let is_task = stack.top > 1 && stack.at_hand[stack.top - 1].as_read_back().is_some();
    let Some(next) = stack.peek().as_argument().filter(|_| is_task) else { return false };
    let (mut path, mut pending) = (Vec::new(), vec![(next, 0)]);
    for _ in 0..MOST_CELLS / 4 {
        let Some((address, depth)) = pending.pop() else { break };
        path.truncate(depth);
        if path.contains(&address) {
            return true;
        }
        path.push(address);
        let cell = heap.cells[address as usize];
        let has_tail = [Tag::Link, Tag::Neutral, Tag::Alias].into_iter().any(|tag| cell.head.is(tag));
        let parts = [cell.head.is(Tag::Link).then(|| cell.head.item()), has_tail.then_some(cell.tail)];
        pending.extend(
            parts.into_iter().flatten().filter(|&part| part != heap.nil).map(|part| (part, depth + 1)),
        );
    }
    false
}

/// Everything that the current evaluation can reach, with cells numbered as they are found.
fn describe(machine: &Machine) -> Option<Vec<u32>> {
    let at_hand = machine.stack.at_hand[1..=machine.stack.top].iter().rev();
    let frames = at_hand.chain(machine.stack.spilled.iter().rev());
    let frames: Vec<&StackFrame> =
        frames.take_while(|frame| frame.as_read_back().is_none()).take(MOST_FRAMES).collect();
    if frames.len() == MOST_FRAMES {
        return None;
    }
    let mut found = Numbering::default();
    let mut words = vec![found.number(machine.environment)];
    words.extend(frames.iter().map(|frame| frame.relocated(|address| found.number(address)).bits()));
    let mut next = 0;
    while let Some(&address) = found.order.get(next) {
        let cell = machine.heap.cells[address as usize];
        words.push(if cell.head.is(Tag::Link) { found.number(cell.head.item()) } else { cell.head.bits() });
        words.push(found.number(cell.tail));
        next += 1;
        if next > MOST_CELLS {
            return None;
        }
    }
    Some(words)
}

#[derive(Default)]
struct Numbering {
    numbers: FxHashMap<Address, u32>,
    order: Vec<Address>,
}

impl Numbering {
    fn number(&mut self, address: Address) -> u32 {
        *self.numbers.entry(address).or_insert_with(|| {
            self.order.push(address);
            self.order.len() as u32 - 1
        })
    }
}
