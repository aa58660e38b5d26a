//! Keeps the parse of a long chain to the right linear.
//!
//! In `a ^ b ^ c ^ …` each name ends a power for every name before it. If another `^` follows, all
//! those powers lead nowhere. That is found out once for each of them, and remembered.

use std::ops::Range;

use super::earley::Sets;
use super::grammar::{Element, Grammar, NonterminalId, TerminalId};
use super::scanner::Token;

#[derive(Default)]
pub struct DeadEnds {
    /// The terminals that have been asked about. Each has a bit in [`Mark::dead`], as long as those last.
    terminals: Vec<TerminalId>,
    /// For each run of items that wait for the same nonterminal, at the position of its first.
    marks: Vec<Mark>,
    reached: Vec<Range<usize>>,
}

#[derive(Clone, Copy, Default)]
struct Mark {
    /// The terminals that can't come after the nonterminal there.
    dead: u32,
    /// The number of sets that there were when a token last could.
    viable_at: u32,
}

impl DeadEnds {
    /// Whether one of the tokens can be read next, once the `waiting` items have got their nonterminal.
    pub fn can_go_on(
        &mut self,
        waiting: Range<usize>,
        tokens: &[Token],
        grammar: &Grammar,
        sets: &Sets,
    ) -> bool {
        self.marks.resize(sets.waiting.len() + 1, Mark::default());
        waiting.is_empty()
            || self.marks[waiting.start].viable_at as usize == sets.bounds.len()
            || tokens.iter().any(|token| self.can_read(token.terminal, waiting.clone(), grammar, sets))
    }

    fn can_read(
        &mut self,
        terminal: TerminalId,
        waiting: Range<usize>,
        grammar: &Grammar,
        sets: &Sets,
    ) -> bool {
        let position = self.terminals.iter().position(|&own| own == terminal).unwrap_or_else(|| {
            self.terminals.push(terminal);
            self.terminals.len() - 1
        });
        let Some(bit) = 1_u32.checked_shl(position as u32) else { return true };
        let (mut is_viable, mut next) = (false, 0);
        self.reached.clear();
        self.reach(waiting, bit);
        while let Some(waiting) = self.reached.get(next).filter(|_| !is_viable).cloned() {
            for (_, item) in &sets.waiting[waiting] {
                match grammar.elements[item.dot as usize + 1] {
                    _ if !grammar.lookahead.admits(item.dot + 1, terminal) => {}
                    Element::End(outer, _) if outer != NonterminalId::START => {
                        self.reach(sets.waiting_for(outer, item.origin), bit)
                    }
                    _ => is_viable = true,
                }
            }
            next += 1;
        }
        for waiting in self.reached.iter().filter(|_| is_viable) {
            let mark = &mut self.marks[waiting.start];
            *mark = Mark { dead: mark.dead & !bit, viable_at: sets.bounds.len() as u32 };
        }
        is_viable
    }

    /// The items count as a dead end from here on, unless this search finds a way out.
    fn reach(&mut self, waiting: Range<usize>, bit: u32) {
        let mark = &mut self.marks[waiting.start];
        if mark.dead & bit == 0 {
            mark.dead |= bit;
            self.reached.push(waiting);
        }
    }
}
