//! Proofs that the machine never ends: it is in a state that it was in before, or its result holds itself.

use rustc_hash::FxHashMap;

use super::run::Machine;
use super::word::{Address, Frame, Tag, link};

/// Larger states are not compared; they meet a limit instead.
const MOST_FRAME_WORDS: usize = 512;
const MOST_OBJECTS: usize = 1024;

/// Brent's method over the states at successive collections.
#[derive(Default)]
pub struct LoopFinder {
    kept: Option<(Outline, Vec<u32>)>,
    collections: u64,
}

/// What must agree before two states are worth describing.
#[derive(Clone, Copy, PartialEq)]
struct Outline {
    header: u32,
    top: usize,
    written: usize,
}

impl LoopFinder {
    /// The machine is about to enter `entry`.
    pub fn has_seen(&mut self, machine: &Machine, entry: Address, written: usize) -> bool {
        self.collections += 1;
        let outline = Outline {
            header: machine.heap.header(machine.heap.resolve(entry)).0,
            top: machine.stack.top,
            written,
        };
        if let Some((kept, description)) = &self.kept
            && *kept == outline
            && describe(machine, entry).as_ref() == Some(description)
        {
            return true;
        }
        if self.collections.is_power_of_two() {
            self.kept = describe(machine, entry).map(|description| (outline, description));
        }
        false
    }
}

/// Whether a neutral term that is being read back has a part that holds itself, as `Y f` does.
pub fn is_result_endless(machine: &Machine, neutral: Address) -> bool {
    let (heap, mut path, mut pending) = (&machine.heap, Vec::new(), vec![(neutral, 0)]);
    for _ in 0..MOST_OBJECTS / 4 {
        let Some((address, depth)) = pending.pop() else { break };
        let address = heap.resolve(address);
        path.truncate(depth);
        if path.contains(&address) {
            return true;
        }
        path.push(address);
        if heap.header(address).is(Tag::Applied) {
            pending.extend([0, 1].map(|index| (heap.field(address, index), depth + 1)));
        }
    }
    false
}

/// Everything that the current evaluation can reach, with objects numbered as they are found.
fn describe(Machine { heap, stack, program, .. }: &Machine, entry: Address) -> Option<Vec<u32>> {
    let (mut numbers, mut order) = (FxHashMap::<Address, u32>::default(), Vec::new());
    let mut number = |address: Address, order: &mut Vec<Address>| {
        let address = heap.resolve(address);
        *numbers.entry(address).or_insert_with(|| {
            order.push(address);
            order.len() as u32 - 1
        })
    };
    let (mut words, mut top, mut base) = (vec![number(entry, &mut order)], stack.top, stack.base);
    while base > 0 {
        if stack.top - base > MOST_FRAME_WORDS {
            return None;
        }
        words.push((top - base) as u32);
        words.extend(stack.words[base..top].iter().map(|&argument| number(argument, &mut order)));
        let Some(thunk) = Frame(stack.words[base - 1]).as_update() else { break };
        words.push(number(thunk, &mut order));
        (top, base) = (base - 2, link(stack.words[base - 2]) as usize);
    }
    for next in 0..MOST_OBJECTS {
        let Some(&address) = order.get(next) else { return Some(words) };
        let header = heap.header(address);
        words.push(header.0);
        words.extend(
            (0..header.fields(&program.code)).map(|index| number(heap.field(address, index), &mut order)),
        );
    }
    None
}
