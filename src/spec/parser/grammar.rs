//! A module's syntax as a plain context-free grammar.
//!
//! Priorities are compiled away. An argument's nonterminal is its sort together with the functions
//! that may not stand there, so a tree with a conflict is never built.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lookahead::Lookahead;
use super::{Extension, Syntax};
use crate::spec::{Function, FunctionId, Kind, Part, Signature, Sort, Width};

/// A character in a lexical constructor. It has no escapes.
const QUOTED_CHARACTER: &str = r#""[^\n]""#;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct TerminalId(pub u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct NonterminalId(pub u32);

/// A place in a rule: a position in [`Grammar::elements`].
pub type Dot = u32;

pub struct Grammar {
    pub terminals: Vec<Terminal>,
    /// The right sides of all rules, each followed by its end.
    pub elements: Vec<Element>,
    /// For each nonterminal, its rules.
    pub rules: Vec<Vec<Rule>>,
    pub lookahead: Lookahead,
    /// For each nonterminal, whether it is only some elements of a list.
    is_partial: Vec<bool>,
    /// What each rule of the start symbol reads: first the sorts, and then the lists.
    starts: Vec<Part>,
}

#[derive(Clone, Copy)]
pub struct Rule {
    pub start: Dot,
    /// Its first terminal, if something comes before that. Where the text lacks it, the rule need not be tried.
    pub infix: Option<TerminalId>,
}

#[derive(Clone, Copy)]
pub enum Element {
    Terminal(TerminalId),
    Nonterminal(NonterminalId),
    End(NonterminalId, Meaning),
}

/// What a rule makes of the trees of its parts.
#[derive(Clone, Copy, PartialEq)]
pub enum Meaning {
    /// It leaves them as they are.
    Pass,
    Apply(FunctionId),
    List,
}

pub struct Terminal {
    pub spelling: Spelling,
    pub value: Value,
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Spelling {
    End,
    Literal(Arc<str>),
    /// A literal of a lexical constructor, which reserves no word.
    Constructor(Arc<str>),
    /// `<SORT>`, which stands for a term that is still to be filled in.
    Hole(Sort),
    Sort(Sort),
    Expression(Sort, &'static str),
    /// With its sort or its list sort.
    Variable(Part),
}

/// The tree of a token.
#[derive(Clone, Copy)]
pub enum Value {
    Nothing,
    Token(FunctionId),
    Hole(FunctionId),
    Char,
    Variable(Sort, Width),
}

#[derive(Clone, PartialEq, Eq, Hash)]
enum Nonterminal {
    Start,
    /// A sort, without these functions. They are in ascending order.
    Sort(Sort, Vec<FunctionId>),
    Function(FunctionId),
    List(Part),
    /// One or more elements with their separators.
    Elements(Sort, Option<Arc<str>>),
}

impl TerminalId {
    pub const END: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl NonterminalId {
    pub const START: Self = Self(0);

    pub fn index(self) -> usize {
        self.0 as usize
    }
}

struct Builder<'a> {
    syntax: &'a Syntax,
    signature: &'a Signature,
    has_variables: bool,
    functions: FxHashMap<Sort, Vec<FunctionId>>,
    /// The terminals that are a whole term of each sort.
    leaves: FxHashMap<Sort, Vec<TerminalId>>,
    terminals: Vec<Terminal>,
    terminal_ids: FxHashMap<Spelling, TerminalId>,
    nonterminals: Vec<Nonterminal>,
    nonterminal_ids: FxHashMap<Nonterminal, NonterminalId>,
    elements: Vec<Element>,
    rules: Vec<Vec<Rule>>,
}

impl Grammar {
    pub fn new(syntax: &Syntax, extension: Option<&Extension>, signature: &mut Signature) -> Self {
        let own_tokens = syntax.token_sorts.iter().map(|&sort| (sort, Spelling::Sort(sort)));
        let more_tokens = extension
            .iter()
            .flat_map(|own| &own.tokens)
            .map(|&(sort, text)| (sort, Spelling::Expression(sort, text)));
        let tokens: Vec<_> = own_tokens
            .chain(more_tokens)
            .map(|(sort, spelling)| (signature.declare(Function::token(sort), None), spelling))
            .collect();
        let holes: Vec<_> =
            syntax.sorts.iter().map(|&sort| (sort, signature.declare(Function::hole(sort), None))).collect();
        let mut builder = Builder {
            syntax,
            signature,
            has_variables: extension.is_some(),
            functions: FxHashMap::default(),
            leaves: FxHashMap::default(),
            terminals: Vec::new(),
            terminal_ids: FxHashMap::default(),
            nonterminals: Vec::new(),
            nonterminal_ids: FxHashMap::default(),
            elements: Vec::new(),
            rules: Vec::new(),
        };
        builder.terminal(Spelling::End, Value::Nothing);
        builder.nonterminal(Nonterminal::Start);
        let constructors =
            tokens.iter().take(syntax.token_sorts.len()).filter(|_| extension.is_some()).map(|(id, _)| id);
        for &id in
            syntax.functions.iter().chain(extension.iter().flat_map(|own| &own.functions)).chain(constructors)
        {
            builder.functions.entry(signature[id].sort).or_default().push(id);
        }
        tokens
            .into_iter()
            .for_each(|(id, spelling)| builder.add_leaf(signature[id].sort, spelling, Value::Token(id)));
        holes
            .into_iter()
            .for_each(|(sort, id)| builder.add_leaf(sort, Spelling::Hole(sort), Value::Hole(id)));
        if extension.is_some() {
            builder.add_leaf(Sort::char(), Spelling::Expression(Sort::char(), QUOTED_CHARACTER), Value::Char);
            for (_, part) in &syntax.variables {
                if let &Part::Sort(sort) = part {
                    builder.add_leaf(
                        sort,
                        Spelling::Variable(part.clone()),
                        Value::Variable(sort, Width::One),
                    );
                }
            }
        }
        let mut start: Vec<Part> =
            extension.map_or(&syntax.sorts[..], |own| &own.starts).iter().copied().map(Part::Sort).collect();
        let parts =
            syntax.functions.iter().filter(|_| extension.is_none()).flat_map(|&id| &signature[id].parts);
        for list in parts.filter(|part| matches!(part, Part::List { .. })) {
            start.extend((!start.contains(list)).then(|| list.clone()));
        }
        while let Some(nonterminal) = builder.nonterminals.get(builder.rules.len()).cloned() {
            builder.rules.push(Vec::new());
            builder.define(nonterminal, &start);
        }
        let Builder { terminals, elements, rules, nonterminals, .. } = builder;
        let is_partial = nonterminals.iter().map(|own| matches!(own, Nonterminal::Elements(..))).collect();
        Self {
            lookahead: Lookahead::new(&elements, &rules, terminals.len()),
            terminals,
            elements,
            rules,
            is_partial,
            starts: start,
        }
    }

    /// The rules that make a whole text a term for this slot, or with none, a term of any sort.
    pub fn start_rules(&self, slot: Option<&Part>) -> &[Rule] {
        let rules = &self.rules[NonterminalId::START.index()];
        match slot {
            Some(slot) => {
                self.starts.iter().position(|own| own == slot).map_or(&[], |index| &rules[index..=index])
            }
            None => &rules[..self.starts.partition_point(|own| matches!(own, Part::Sort(_)))],
        }
    }

    /// Whether the dot ends a rule that gives one tree.
    pub fn is_whole_term(&self, dot: Dot) -> bool {
        matches!(self.elements[dot as usize], Element::End(own, _) if !self.is_partial[own.index()])
    }
}

impl Builder<'_> {
    fn terminal(&mut self, spelling: Spelling, value: Value) -> TerminalId {
        *self.terminal_ids.entry(spelling).or_insert_with_key(|spelling| {
            self.terminals.push(Terminal { spelling: spelling.clone(), value });
            TerminalId(self.terminals.len() as u32 - 1)
        })
    }

    fn add_leaf(&mut self, sort: Sort, spelling: Spelling, value: Value) {
        if !self.terminal_ids.contains_key(&spelling) {
            let terminal = self.terminal(spelling, value);
            self.leaves.entry(sort).or_default().push(terminal);
        }
    }

    fn literal(&mut self, text: &Arc<str>) -> Element {
        Element::Terminal(self.terminal(Spelling::Literal(text.clone()), Value::Nothing))
    }

    fn nonterminal(&mut self, nonterminal: Nonterminal) -> Element {
        Element::Nonterminal(*self.nonterminal_ids.entry(nonterminal).or_insert_with_key(|nonterminal| {
            self.nonterminals.push(nonterminal.clone());
            NonterminalId(self.nonterminals.len() as u32 - 1)
        }))
    }

    /// Only the functions that injections can bring to this sort make a difference.
    fn sort_without(&mut self, sort: Sort, forbidden: impl Iterator<Item = FunctionId>) -> Element {
        let mut forbidden: Vec<FunctionId> = forbidden.collect();
        if !forbidden.is_empty() {
            let (mut pending, mut reached) = (vec![sort], FxHashSet::default());
            while let Some(sort) = pending.pop() {
                let functions = reached.insert(sort).then(|| self.functions.get(&sort)).flatten();
                pending
                    .extend(functions.into_iter().flatten().filter_map(|&id| self.signature[id].injected()));
            }
            forbidden.retain(|&id| reached.contains(&self.signature[id].sort));
            forbidden.sort_unstable();
            forbidden.dedup();
        }
        self.nonterminal(Nonterminal::Sort(sort, forbidden))
    }

    /// Adds a rule for the nonterminal that is being defined.
    fn rule(&mut self, elements: impl IntoIterator<Item = Element>, meaning: Meaning) {
        let (start, own) = (self.elements.len(), self.rules.len() - 1);
        self.elements.extend(elements);
        let terminal = |element: &Element| {
            if let Element::Terminal(terminal) = element { Some(*terminal) } else { None }
        };
        let infix =
            self.elements[start..].iter().enumerate().find_map(|(index, own)| Some((index, terminal(own)?)));
        self.rules[own].push(Rule {
            start: start as Dot,
            infix: infix.filter(|&(index, _)| index > 0).map(|(_, own)| own),
        });
        self.elements.push(Element::End(NonterminalId(own as u32), meaning));
    }

    fn define(&mut self, nonterminal: Nonterminal, start: &[Part]) {
        match nonterminal {
            Nonterminal::Start => start.iter().for_each(|part| {
                let whole = match *part {
                    Part::Sort(sort) => self.sort_without(sort, [].into_iter()),
                    _ => self.nonterminal(Nonterminal::List(part.clone())),
                };
                self.rule([whole], Meaning::Pass)
            }),
            Nonterminal::Sort(sort, forbidden) => self.define_sort(sort, &forbidden),
            Nonterminal::Function(id) => self.define_function(id),
            Nonterminal::List(Part::List { element, separator, may_be_empty }) => {
                let elements = self.nonterminal(Nonterminal::Elements(element, separator));
                self.rule([elements], Meaning::List);
                may_be_empty.then(|| self.rule([], Meaning::List));
            }
            Nonterminal::List(_) => unreachable!("only a list's part is made a list"),
            Nonterminal::Elements(sort, separator) => self.define_elements(sort, separator),
        }
    }

    fn define_sort(&mut self, sort: Sort, forbidden: &[FunctionId]) {
        for terminal in self.leaves.get(&sort).cloned().into_iter().flatten() {
            self.rule([Element::Terminal(terminal)], Meaning::Pass);
        }
        let (syntax, functions) = (self.syntax, self.functions.get(&sort).cloned());
        for id in functions.into_iter().flatten().filter(|id| forbidden.binary_search(id).is_err()) {
            // An injection doesn't shield its argument from the function above.
            let (inner, meaning) = match self.signature[id].injected() {
                Some(inner) => {
                    let forbidden = forbidden.iter().copied().chain(syntax.priorities.forbidden(id, 0, 1));
                    (self.sort_without(inner, forbidden), Meaning::Apply(id))
                }
                None => (self.nonterminal(Nonterminal::Function(id)), Meaning::Pass),
            };
            self.rule([inner], meaning);
        }
    }

    fn define_function(&mut self, id: FunctionId) {
        let (function, syntax, mut index) = (&self.signature[id], self.syntax, 0);
        let mut elements = Vec::new();
        for part in &function.parts {
            elements.push(match part {
                Part::Literal(text) if function.kind == Kind::Token => {
                    Element::Terminal(self.terminal(Spelling::Constructor(text.clone()), Value::Nothing))
                }
                Part::Literal(text) => self.literal(text),
                Part::Sort(sort) => {
                    let forbidden = syntax.priorities.forbidden(id, index, function.arity());
                    self.sort_without(*sort, forbidden.filter(|_| function.kind != Kind::Bracket))
                }
                Part::List { .. } => self.nonterminal(Nonterminal::List(part.clone())),
            });
            index += usize::from(part.text().is_none());
        }
        self.rule(elements, if function.kind == Kind::Bracket { Meaning::Pass } else { Meaning::Apply(id) });
    }

    fn define_elements(&mut self, sort: Sort, separator: Option<Arc<str>>) {
        let mut kinds = vec![self.sort_without(sort, [].into_iter())];
        for (may_be_empty, width) in [(true, Width::Any), (false, Width::AtLeastOne)] {
            let list = Part::List { element: sort, separator: separator.clone(), may_be_empty };
            if self.has_variables && self.syntax.variables.iter().any(|(_, own)| *own == list) {
                kinds.push(Element::Terminal(
                    self.terminal(Spelling::Variable(list), Value::Variable(sort, width)),
                ));
            }
        }
        let before = [
            Some(self.nonterminal(Nonterminal::Elements(sort, separator.clone()))),
            separator.map(|text| self.literal(&text)),
        ];
        for kind in kinds {
            self.rule([kind], Meaning::Pass);
            self.rule(before.into_iter().flatten().chain([kind]), Meaning::Pass);
        }
    }
}
