//! For each place in a rule, the terminals that can come next. With these the parser drops most dead ends at once.

use super::grammar::{Dot, Element, NonterminalId, Rule, TerminalId};

/// A set of terminals for each of some things.
#[derive(Clone)]
struct Sets {
    bits: Vec<u64>,
    /// Words for each set.
    width: usize,
}

pub struct Lookahead(Sets);

impl Sets {
    fn new(count: usize, terminals: usize) -> Self {
        let width = terminals.div_ceil(64);
        Self { bits: vec![0; count * width], width }
    }

    fn get(&self, set: usize) -> &[u64] {
        &self.bits[set * self.width..][..self.width]
    }

    /// True if the set has grown.
    fn add(&mut self, set: usize, more: &[u64]) -> bool {
        let words = self.bits[set * self.width..].iter_mut().zip(more);
        words.fold(false, |has_grown, (own, more)| std::mem::replace(own, *own | more) != *own || has_grown)
    }

    fn insert(&mut self, set: usize, terminal: TerminalId) {
        self.bits[set * self.width + terminal.index() / 64] |= 1 << (terminal.index() % 64);
    }

    /// Adds each set to those that its edges lead to, until none grows.
    fn spread(&mut self, edges: &[Vec<usize>]) {
        let (mut pending, mut is_pending): (Vec<usize>, _) =
            ((0..edges.len()).collect(), vec![true; edges.len()]);
        let mut source = Vec::new();
        while let Some(from) = pending.pop() {
            is_pending[from] = false;
            self.get(from).clone_into(&mut source);
            for &to in &edges[from] {
                if self.add(to, &source) && !std::mem::replace(&mut is_pending[to], true) {
                    pending.push(to);
                }
            }
        }
    }
}

fn nullable(elements: &[Element], rules: &[Vec<Rule>]) -> Vec<bool> {
    let mut nullable = vec![false; rules.len()];
    loop {
        let mut has_grown = false;
        for (nonterminal, rules) in rules.iter().enumerate().rev() {
            let is_empty = |rule: &Rule| {
                let is_solid =
                    |own: &&Element| !matches!(own, Element::Nonterminal(own) if nullable[own.index()]);
                matches!(elements[rule.start as usize..].iter().find(is_solid), Some(Element::End(..)))
            };
            if !nullable[nonterminal] && rules.iter().any(is_empty) {
                (nullable[nonterminal], has_grown) = (true, true);
            }
        }
        if !has_grown {
            return nullable;
        }
    }
}

impl Lookahead {
    /// There is a set for each dot, and then one for each nonterminal.
    pub fn new(elements: &[Element], rules: &[Vec<Rule>], terminals: usize) -> Self {
        let (nullable, count) = (nullable(elements, rules), elements.len() + rules.len());
        let of = |nonterminal: NonterminalId| elements.len() + nonterminal.index();
        // First, what each nonterminal and each rest of a rule can start with.
        let (mut sets, mut starts, mut follows) =
            (Sets::new(count, terminals), vec![Vec::new(); count], vec![Vec::new(); count]);
        for (dot, &element) in elements.iter().enumerate() {
            match element {
                Element::Terminal(terminal) => sets.insert(dot, terminal),
                Element::Nonterminal(own) => {
                    starts[of(own)].push(dot);
                    follows[dot + 1].push(of(own));
                    if nullable[own.index()] {
                        starts[dot + 1].push(dot);
                        follows[dot + 1].push(dot);
                    }
                }
                Element::End(own, _) => follows[of(own)].push(dot),
            }
        }
        for (nonterminal, rules) in rules.iter().enumerate() {
            rules.iter().for_each(|rule| starts[rule.start as usize].push(elements.len() + nonterminal));
        }
        sets.spread(&starts);
        // Then what can follow each nonterminal, which is also what can come at the end of its rules.
        sets.bits[elements.len() * sets.width..].fill(0);
        sets.insert(of(NonterminalId::START), TerminalId::END);
        sets.spread(&follows);
        Self(sets)
    }

    #[inline]
    pub fn admits(&self, dot: Dot, terminal: TerminalId) -> bool {
        self.0.bits[dot as usize * self.0.width + terminal.index() / 64] & 1 << (terminal.index() % 64) != 0
    }
}
