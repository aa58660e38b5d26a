//! The tokens that start at a place in a text. There may be several, of different lengths.

use regex_automata::hybrid::dfa::{Cache, DFA};
use regex_automata::nfa::thompson::{self, WhichCaptures};
use regex_automata::util::start;
use regex_automata::{Anchored, MatchKind};
use regex_syntax::hir::{Class, ClassUnicode, ClassUnicodeRange, Hir, Repetition};

use super::Syntax;
use super::grammar::{Spelling, Terminal, TerminalId};
use crate::calculus::{Budget, Halt};
use crate::spec::Sort;
use crate::syntax::Diagnostic;

/// It holds whatever a module's own layout is.
const USUAL_LAYOUT: &str = r"[ \t\n]|%%[^\n]*";
/// What stands between conditions and their conclusion.
pub const BAR: &str = "==+>?";
/// Of one pattern, with the sorts in it written out.
const MOST_ATOMS: usize = 10_000;
const MOST_DEPTH: usize = 50;

pub type Pattern = Vec<(Atom, Repeat)>;

#[derive(Clone)]
pub enum Atom {
    Literal(String),
    Class { ranges: Vec<[char; 2]>, is_complement: bool },
    Sort(Sort),
}

#[derive(Clone, Copy)]
pub enum Repeat {
    Once,
    Any,
    AtLeastOnce,
}

/// What is wrong with a lexical sort's rules. The place is still to be found.
pub struct PatternError {
    pub sort: Sort,
    pub diagnostic: Diagnostic,
}

/// One automaton, which has a pattern for each terminal and then one for layout.
pub struct Scanner {
    automaton: DFA,
    strengths: Vec<Strength>,
}

/// What a token does to the others that start at the same place.
#[derive(Clone, Copy, PartialEq)]
enum Strength {
    /// It removes those of the same length that yield, as a keyword does to a name.
    Reserves,
    Yields,
    /// It removes all shorter ones, so that no `=` is found inside the bar `====`.
    Swallows,
    Stays,
}

#[derive(Clone, Copy)]
pub struct Token {
    pub terminal: TerminalId,
    pub end: usize,
}

/// A scanner at work.
pub struct Scan<'a> {
    scanner: &'a Scanner,
    cache: Cache,
    /// For each pattern that has matched at the current place, its position in the list of tokens.
    positions: Vec<usize>,
}

struct Inliner<'a> {
    syntax: &'a Syntax,
    /// The sorts that are being written out.
    open: Vec<Sort>,
    atoms: usize,
}

impl Inliner<'_> {
    fn sort(&mut self, sort: Sort) -> Result<Hir, PatternError> {
        if self.open.contains(&sort) {
            let diagnostic = Diagnostic::error(0..0, format!("the lexical sort {sort} is defined by itself"));
            return Err(PatternError {
                sort,
                diagnostic: diagnostic.with_help("use * or +, or context-free syntax"),
            });
        }
        if self.open.len() > MOST_DEPTH || self.atoms > MOST_ATOMS {
            let message =
                format!("the lexical sort {} is too large, with the sorts in it written out", self.open[0]);
            return Err(PatternError { sort: self.open[0], diagnostic: Diagnostic::limit(0..0, message) });
        }
        self.open.push(sort);
        let patterns = self.syntax.lexical.get(&sort).into_iter().flatten();
        let alternatives = patterns.map(|pattern| self.pattern(pattern)).collect::<Result<_, _>>()?;
        self.open.pop();
        Ok(Hir::alternation(alternatives))
    }

    fn pattern(&mut self, pattern: &Pattern) -> Result<Hir, PatternError> {
        self.atoms += pattern.len();
        let repeated = |(atom, repeat): &(Atom, Repeat)| {
            let sub = match atom {
                Atom::Literal(text) => Hir::literal(text.as_bytes()),
                Atom::Sort(sort) => self.sort(*sort)?,
                Atom::Class { ranges, is_complement } => {
                    let mut class = ClassUnicode::new(
                        ranges.iter().map(|&[first, last]| ClassUnicodeRange::new(first, last)),
                    );
                    is_complement.then(|| class.negate());
                    Hir::class(Class::Unicode(class))
                }
            };
            let at_least = |min: u32, sub: Hir| {
                Hir::repetition(Repetition { min, max: None, greedy: true, sub: Box::new(sub) })
            };
            Ok(match repeat {
                Repeat::Once => sub,
                Repeat::Any => at_least(0, sub),
                Repeat::AtLeastOnce => at_least(1, sub),
            })
        };
        pattern.iter().map(repeated).collect::<Result<_, _>>().map(Hir::concat)
    }
}

fn expression(text: &str) -> Hir {
    regex_syntax::parse(text).expect("the tests use every built-in expression")
}

impl Scanner {
    pub fn new(terminals: &[Terminal], syntax: &Syntax) -> Result<Self, PatternError> {
        let inliner = || Inliner { syntax, open: Vec::new(), atoms: 0 };
        let (mut patterns, mut strengths) = (Vec::new(), Vec::new());
        for Terminal { spelling, .. } in terminals {
            let (pattern, strength) = match spelling {
                Spelling::End => (Hir::fail(), Strength::Stays),
                Spelling::Literal(text) => (Hir::literal(text.as_bytes()), Strength::Reserves),
                Spelling::Constructor(text) => (Hir::literal(text.as_bytes()), Strength::Stays),
                Spelling::Hole(sort) => (Hir::literal(format!("<{sort}>").into_bytes()), Strength::Stays),
                Spelling::Sort(sort) => (inliner().sort(*sort)?, Strength::Yields),
                Spelling::Expression(_, BAR) => (expression(BAR), Strength::Swallows),
                Spelling::Expression(_, text) => (expression(text), Strength::Stays),
                Spelling::Variable(result) => {
                    let own = syntax.variables.iter().filter(|(_, part)| part == result);
                    let alternatives =
                        own.map(|(pattern, _)| inliner().pattern(pattern)).collect::<Result<_, _>>()?;
                    (Hir::alternation(alternatives), Strength::Reserves)
                }
            };
            patterns.push(pattern);
            strengths.push(strength);
        }
        patterns.push(Hir::alternation(vec![inliner().sort(Sort::layout())?, expression(USUAL_LAYOUT)]));
        let too_large = || PatternError {
            sort: Sort::layout(),
            diagnostic: Diagnostic::limit(0..0, "the lexical syntax is too large"),
        };
        let settings =
            thompson::Config::new().which_captures(WhichCaptures::None).nfa_size_limit(Some(256 << 20));
        let nfa = thompson::Compiler::new()
            .configure(settings)
            .build_many_from_hir(&patterns)
            .map_err(|_| too_large())?;
        let settings =
            DFA::config().match_kind(MatchKind::All).skip_cache_capacity_check(true).cache_capacity(16 << 20);
        let automaton = DFA::builder().configure(settings).build_from_nfa(nfa).map_err(|_| too_large())?;
        Ok(Self { automaton, strengths })
    }

    pub fn scan(&self) -> Scan<'_> {
        let positions = vec![0; self.strengths.len() + 1];
        Scan { scanner: self, cache: self.automaton.create_cache(), positions }
    }
}

impl Scan<'_> {
    /// Skips the layout at `offset`, and gives where the `tokens` start.
    pub fn tokens_at(
        &mut self,
        text: &[u8],
        mut offset: usize,
        tokens: &mut Vec<Token>,
        budget: &mut Budget,
    ) -> Result<usize, Halt> {
        let (strengths, layout) = (&self.scanner.strengths, TerminalId(self.scanner.strengths.len() as u32));
        loop {
            budget.spend(1 + self.longest_matches(text, offset, tokens) as u64 / 16)?;
            let skipped = tokens
                .iter()
                .position(|token| token.terminal == layout)
                .map(|index| tokens.remove(index).end);
            match skipped.filter(|&end| tokens.iter().all(|token| token.end < end)) {
                Some(end) => offset = end,
                None => break,
            }
        }
        for index in (0..tokens.len()).rev() {
            let Token { terminal, end } = tokens[index];
            let removes = |other: &Token| match strengths[other.terminal.index()] {
                Strength::Reserves => other.end == end && strengths[terminal.index()] == Strength::Yields,
                Strength::Swallows => other.end > end,
                Strength::Yields | Strength::Stays => false,
            };
            if tokens.iter().any(removes) {
                tokens.remove(index);
            }
        }
        tokens.extend((offset == text.len()).then_some(Token { terminal: TerminalId::END, end: offset }));
        Ok(offset)
    }

    /// Each pattern's longest match that is not empty. Gives the number of bytes that it looked at.
    fn longest_matches(&mut self, text: &[u8], start: usize, tokens: &mut Vec<Token>) -> usize {
        const NEVER_GIVES_UP: &str = "the automaton is set never to give up";
        let (automaton, cache) = (&self.scanner.automaton, &mut self.cache);
        let mut state = automaton
            .start_state(cache, &start::Config::new().anchored(Anchored::Yes))
            .expect(NEVER_GIVES_UP);
        tokens.clear();
        // The automaton reports a match one byte after its end.
        for end in start..=text.len() {
            state = match text.get(end) {
                Some(&byte) => automaton.next_state(cache, state, byte).expect(NEVER_GIVES_UP),
                None => automaton.next_eoi_state(cache, state).expect(NEVER_GIVES_UP),
            };
            if state.is_dead() {
                return end - start;
            }
            for index in
                0..if state.is_match() && end > start { automaton.match_len(cache, state) } else { 0 }
            {
                let terminal = TerminalId(automaton.match_pattern(cache, state, index).as_u32());
                match tokens
                    .get_mut(self.positions[terminal.index()])
                    .filter(|token| token.terminal == terminal)
                {
                    Some(token) => token.end = end,
                    None => {
                        self.positions[terminal.index()] = tokens.len();
                        tokens.push(Token { terminal, end });
                    }
                }
            }
        }
        text.len() - start
    }
}
