//! Earley's algorithm, over tokens that may overlap. It builds a forest that holds every parse.
//!
//! There is one *set* for each place where a token starts. An *item* is a rule with a dot in it, and
//! the set in which the rule began. The forest has a *vertex* for each token, for each item that has
//! read something, and for each nonterminal that was found between two sets.

use std::collections::BTreeMap;
use std::ops::Range;

use rustc_hash::FxHashMap;

use super::dead_ends::DeadEnds;
use super::grammar::{Dot, Element, Grammar, NonterminalId, Rule, Spelling, TerminalId};
use super::scanner::Token;
use super::{Parser, Passage};
use crate::calculus::{Budget, Halt};

/// In a longer text, a rule is tried only if its first literal is still to come. Otherwise a postfix
/// operator with no priority would make every part of `a b c …` a possible operand.
const SHORT_TEXT: usize = 2_000;
/// After a set with more, the text may have a long chain to the right, and dead ends are looked for.
const MANY_COMPLETIONS: usize = 256;
const NONE: u32 = u32::MAX;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct VertexId(u32);

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct LinkId(u32);

pub struct Forest {
    vertices: Vec<Vertex>,
    links: Vec<Link>,
    pub root: VertexId,
}

struct Vertex {
    start: u32,
    end: u32,
    /// Its terminal, if it is a token.
    terminal: u32,
    first_link: u32,
}

/// One way to get a vertex: an item, and what it read next.
#[derive(Clone, Copy)]
pub struct Link {
    /// The place in the rule after that.
    pub dot: Dot,
    parts: [u32; 2],
    next: u32,
}

/// Where no parse could go on.
pub struct Stuck {
    pub offset: usize,
    /// What could have come there. It is complete only at the place that was probed.
    pub expected: Vec<TerminalId>,
}

#[derive(Clone, Copy)]
pub struct Item {
    pub dot: Dot,
    pub origin: u32,
    /// `NONE` if it has read nothing.
    vertex: u32,
}

impl Forest {
    pub fn span(&self, vertex: VertexId) -> Range<usize> {
        let Vertex { start, end, .. } = self.vertices[vertex.0 as usize];
        start as usize..end.max(start) as usize
    }

    pub fn terminal(&self, vertex: VertexId) -> Option<TerminalId> {
        Some(self.vertices[vertex.0 as usize].terminal).filter(|&own| own != NONE).map(TerminalId)
    }

    pub fn links(&self, vertex: VertexId) -> impl Iterator<Item = LinkId> + Clone {
        let some = |link: u32| (link != NONE).then_some(LinkId(link));
        std::iter::successors(some(self.vertices[vertex.0 as usize].first_link), move |&link| {
            some(self.link(link).next)
        })
    }

    pub fn link(&self, link: LinkId) -> Link {
        self.links[link.0 as usize]
    }

    pub fn bytes(&self) -> usize {
        size_of_val(&self.vertices[..]) + size_of_val(&self.links[..])
    }

    fn add_vertex(&mut self, start: u32, end: u32, terminal: u32) -> u32 {
        self.vertices.push(Vertex { start, end, terminal, first_link: NONE });
        self.vertices.len() as u32 - 1
    }
}

impl Link {
    pub fn parts(self) -> impl DoubleEndedIterator<Item = VertexId> {
        self.parts.into_iter().filter(|&part| part != NONE).map(VertexId)
    }
}

/// At `probe`, an offset, it takes every token to be possible, so as to learn which are.
pub fn parse(
    parser: &Parser,
    Passage { text, start, slot }: Passage<'_>,
    probe: Option<usize>,
    budget: &mut Budget,
) -> Result<Result<Forest, Stuck>, Halt> {
    let (grammar, mut scan) = (&parser.grammar, parser.scanner.scan());
    let last_start = |spelling: &Spelling| match spelling {
        Spelling::Literal(own) if text.len() - start > SHORT_TEXT => {
            text[start..].rfind(&**own).map(|at| start + at)
        }
        _ => Some(usize::MAX),
    };
    let mut chart = Chart {
        grammar,
        start_rules: grammar.start_rules(slot),
        last_starts: grammar.terminals.iter().map(|terminal| last_start(&terminal.spelling)).collect(),
        forest: Forest { vertices: Vec::new(), links: Vec::new(), root: VertexId(NONE) },
        sets: Sets::default(),
        tokens: Vec::new(),
        dead_ends: None,
        arrivals: BTreeMap::from([(start, Vec::new())]),
        current: Current { waiting: vec![Vec::new(); grammar.rules.len()], ..Current::default() },
    };
    let mut offset = start;
    while let Some((place, mut arrivals)) = chart.arrivals.pop_first() {
        offset = scan.tokens_at(text.as_bytes(), place, &mut chart.tokens, budget)?;
        // A token may end inside the layout after another. Each place in that layout is tried in its turn.
        if chart.arrivals.first_key_value().is_some_and(|(&other, _)| other <= offset) && place < offset {
            chart.arrivals.entry(offset).or_default().append(&mut arrivals);
            continue;
        }
        if probe == Some(offset) {
            chart.tokens = (0..grammar.terminals.len() as u32)
                .map(|own| Token { terminal: TerminalId(own), end: offset })
                .collect();
        }
        let root = chart.fill_set(offset, place, arrivals, budget)?;
        if probe == Some(offset) {
            let read = chart.arrivals.get(&offset).into_iter().flatten();
            let expected = read.filter_map(|&(_, token)| chart.forest.terminal(VertexId(token)));
            return Ok(Err(Stuck {
                offset,
                expected: expected.chain(root.map(|_| TerminalId::END)).collect(),
            }));
        }
        if let Some(root) = root.filter(|_| offset == text.len()) {
            return Ok(Ok(Forest { root, ..chart.forest }));
        }
    }
    Ok(Err(Stuck { offset, expected: Vec::new() }))
}

#[derive(Default)]
pub struct Sets {
    /// Each set's offset, and where its part of `waiting` ends.
    pub bounds: Vec<(u32, u32)>,
    /// The items of finished sets that wait for a nonterminal, in the order of those.
    pub waiting: Vec<(NonterminalId, Item)>,
}

impl Sets {
    /// The positions in `waiting` of a finished set's items that wait for the nonterminal.
    pub fn waiting_for(&self, nonterminal: NonterminalId, set: u32) -> Range<usize> {
        let start = set.checked_sub(1).map_or(0, |previous| self.bounds[previous as usize].1) as usize;
        let items = &self.waiting[start..self.bounds[set as usize].1 as usize];
        let first = items.partition_point(|&(own, _)| own < nonterminal);
        start + first
            ..start + first + items[first..].iter().take_while(|&&(own, _)| own == nonterminal).count()
    }
}

struct Chart<'a> {
    grammar: &'a Grammar,
    start_rules: &'a [Rule],
    /// For each terminal, the last offset at which it may start.
    last_starts: Vec<Option<usize>>,
    forest: Forest,
    sets: Sets,
    tokens: Vec<Token>,
    /// The items that have read a token, each with its vertex, by where it ends.
    arrivals: BTreeMap<usize, Vec<(Item, u32)>>,
    dead_ends: Option<DeadEnds>,
    current: Current,
}

/// The set that is being filled.
#[derive(Default)]
struct Current {
    offset: u32,
    /// Where the token before it ends.
    end: u32,
    /// The vertices of items, by dot and origin, and of nonterminals, by origin.
    items: FxHashMap<(Dot, u32), u32>,
    found: FxHashMap<(NonterminalId, u32), u32>,
    waiting: Vec<Vec<Item>>,
    predicted: Vec<NonterminalId>,
    /// The nonterminals that were found here with no text, each with its vertex.
    empty: Vec<(NonterminalId, u32)>,
    /// The vertex of each token, once it has one.
    token_vertices: Vec<u32>,
    tasks: Vec<Task>,
    completions: usize,
}

enum Task {
    Continue(Item),
    Advance(Item, u32),
    /// A nonterminal was found, from this set on.
    Complete(NonterminalId, u32, u32),
    Predict(NonterminalId),
}

impl Chart<'_> {
    /// Gives the vertex of a whole parse that ends here.
    fn fill_set(
        &mut self,
        offset: usize,
        end: usize,
        arrivals: Vec<(Item, u32)>,
        budget: &mut Budget,
    ) -> Result<Option<VertexId>, Halt> {
        (self.current.offset, self.current.end) = (offset as u32, end as u32);
        self.current.token_vertices.clear();
        self.current.token_vertices.resize(self.tokens.len(), NONE);
        self.sets.bounds.push((offset as u32, 0));
        if self.sets.bounds.len() == 1 {
            self.current.tasks.push(Task::Predict(NonterminalId::START));
        }
        arrivals.into_iter().for_each(|(item, token)| self.advance(item, token));
        let mut next_poll = (self.forest.links.len() | 0xFFFF) + 1;
        while let Some(task) = self.current.tasks.pop() {
            match task {
                Task::Continue(item) => self.go_on(item),
                Task::Advance(item, vertex) => self.advance(item, vertex),
                Task::Complete(nonterminal, origin, vertex) => self.complete(nonterminal, origin, vertex),
                Task::Predict(nonterminal) => self.predict(nonterminal),
            }
            budget.spend(1)?;
            if self.forest.links.len() >= next_poll {
                next_poll = (self.forest.links.len() | 0xFFFF) + 1;
                budget.admit_count(self.forest.links.len().max(self.forest.vertices.len()))?;
                // A growing array takes up to twice its size.
                budget.poll(2 * (self.forest.bytes() + size_of_val(&self.sets.waiting[..])))?;
            }
        }
        let root = self.current.found.get(&(NonterminalId::START, 0)).copied().map(VertexId);
        self.close_set();
        Ok(root)
    }

    fn close_set(&mut self) {
        let Current { items, found, waiting, predicted, empty, completions, .. } = &mut self.current;
        *completions = 0;

        empty.clear();
        predicted.sort_unstable();
        for nonterminal in predicted.drain(..) {
            self.sets.waiting.extend(waiting[nonterminal.index()].drain(..).map(|item| (nonterminal, item)));
        }
        self.sets.bounds.last_mut().expect("a set is being filled").1 = self.sets.waiting.len() as u32;
        // Clearing costs a table's capacity, so one large set must not leave its tables to all the others.
        let sizes = (items.len(), found.len());
        items.clear();
        items.shrink_to(64 + 4 * sizes.0);
        found.clear();
        found.shrink_to(64 + 4 * sizes.1);
    }

    fn can_go_on(&self, dot: Dot) -> bool {
        self.tokens.iter().any(|token| self.grammar.lookahead.admits(dot, token.terminal))
    }

    fn predict(&mut self, nonterminal: NonterminalId) {
        let origin = self.sets.bounds.len() as u32 - 1;
        let rules = if nonterminal == NonterminalId::START {
            self.start_rules
        } else {
            &self.grammar.rules[nonterminal.index()]
        };
        for rule in rules {
            let is_to_come =
                |infix: TerminalId| self.last_starts[infix.index()] >= Some(self.current.offset as usize);
            if !self.can_go_on(rule.start) || !rule.infix.is_none_or(is_to_come) {
                continue;
            }
            match self.grammar.elements[rule.start as usize] {
                Element::End(..) => self.reach(rule.start, origin, [NONE; 2]),
                _ => self.go_on(Item { dot: rule.start, origin, vertex: NONE }),
            }
        }
    }

    /// Lets an item read its token, or wait for its nonterminal.
    fn go_on(&mut self, item: Item) {
        match self.grammar.elements[item.dot as usize] {
            Element::Terminal(terminal) => {
                let Some(index) = self.tokens.iter().position(|token| token.terminal == terminal) else {
                    return;
                };
                let (end, vertex) = (self.tokens[index].end, &mut self.current.token_vertices[index]);
                if *vertex == NONE {
                    *vertex = self.forest.add_vertex(self.current.offset, end as u32, terminal.0);
                }
                self.arrivals.entry(end).or_default().push((item, *vertex));
            }
            Element::Nonterminal(nonterminal) => {
                let waiting = &mut self.current.waiting[nonterminal.index()];
                if waiting.is_empty() {
                    self.current.predicted.push(nonterminal);
                    self.current.tasks.push(Task::Predict(nonterminal));
                }
                waiting.push(item);
                // It may have been found already, with no text.
                if let Some(&empty) =
                    self.current.empty.iter().find(|(own, _)| *own == nonterminal).map(|(_, vertex)| vertex)
                {
                    self.current.tasks.push(Task::Advance(item, empty));
                }
            }
            Element::End(..) => unreachable!("an item at its end becomes a nonterminal"),
        }
    }

    fn complete(&mut self, nonterminal: NonterminalId, origin: u32, vertex: u32) {
        if origin as usize == self.sets.bounds.len() - 1 {
            let waiting = self.current.waiting[nonterminal.index()].iter();
            self.current.tasks.extend(waiting.map(|&item| Task::Advance(item, vertex)));
            return self.current.empty.push((nonterminal, vertex));
        }
        self.current.completions += 1;
        if self.current.completions > MANY_COMPLETIONS {
            self.dead_ends.get_or_insert_default();
        }
        let waiting = self.sets.waiting_for(nonterminal, origin);
        let (grammar, sets, tokens) = (self.grammar, &self.sets, &self.tokens);
        if self.dead_ends.as_mut().is_none_or(|own| own.can_go_on(waiting.clone(), tokens, grammar, sets)) {
            waiting.for_each(|index| self.advance(self.sets.waiting[index].1, vertex));
        }
    }

    fn advance(&mut self, item: Item, read: u32) {
        if self.can_go_on(item.dot + 1) {
            self.reach(item.dot + 1, item.origin, [item.vertex, read]);
        }
    }

    /// Notes one way to get to this dot. Only the first way leads to more work.
    fn reach(&mut self, dot: Dot, origin: u32, parts: [u32; 2]) {
        let (Current { items, found, tasks, end, .. }, forest) = (&mut self.current, &mut self.forest);
        let mut new_vertex = || forest.add_vertex(self.sets.bounds[origin as usize].0, *end, NONE);
        let vertex = match self.grammar.elements[dot as usize] {
            Element::End(nonterminal, _) => *found.entry((nonterminal, origin)).or_insert_with(|| {
                let vertex = new_vertex();
                tasks.push(Task::Complete(nonterminal, origin, vertex));
                vertex
            }),
            _ => *items.entry((dot, origin)).or_insert_with(|| {
                let vertex = new_vertex();
                tasks.push(Task::Continue(Item { dot, origin, vertex }));
                vertex
            }),
        };
        let next =
            std::mem::replace(&mut forest.vertices[vertex as usize].first_link, forest.links.len() as u32);
        forest.links.push(Link { dot, parts, next });
    }
}
