//! Makes terms of a sort. The terms of each size are counted and numbered, so they can be taken in order or at random.

use std::rc::Rc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::parser::Atom;
use super::{Function, FunctionId, Kind, NodeId, Part, Sort, Specification, Symbol, Tree};
use crate::syntax::nesting::with_stack_for;

/// Of each lexical sort: the shortest tokens, and then some that are one piece longer.
const SHORT_TOKENS: usize = 2;
const LONGER_TOKENS: usize = 4;
const MOST_CANDIDATES: usize = 20_000;
/// The characters that are tried first for a class, since they read best.
const FAMILIAR: &str = "xyzabXYZAB012";

/// A set of sequences of trees: a position in [`Generator::shapes`].
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ShapeId(usize);

#[derive(Clone)]
enum Shape {
    Nothing,
    /// With its size.
    Token(FunctionId, Rc<str>, u32),
    Either(Rc<[ShapeId]>),
    Then(ShapeId, ShapeId),
    /// A function adds one to the size, and a list nothing.
    Node(Symbol, ShapeId),
}

pub struct Generator<'a> {
    specification: &'a Specification,
    functions: Vec<FunctionId>,
    shapes: Vec<Shape>,
    of_parts: FxHashMap<Part, ShapeId>,
    counts: FxHashMap<(ShapeId, u32), u128>,
}

/// The functions that normal forms are made of: those with no equations, and those that equations take apart.
pub fn constructors(specification: &Specification) -> Vec<FunctionId> {
    let (mut defined, mut matched) = (FxHashSet::default(), FxHashSet::default());
    for equation in &specification.equations {
        let mut functions =
            equation.tree.preorder(equation.lhs).filter_map(|node| equation.tree.function(node));
        defined.extend(functions.next());
        matched.extend(functions);
    }
    let is_constructor = |id: &FunctionId| {
        specification.signature[*id].kind == Kind::Plain && (matched.contains(id) || !defined.contains(id))
    };
    specification.syntax.functions.iter().copied().filter(is_constructor).collect()
}

impl<'a> Generator<'a> {
    /// A sort that has none of these functions, and no tokens, is made with all its functions.
    pub fn new(specification: &'a Specification, functions: Vec<FunctionId>) -> Self {
        let (of_parts, counts) = Default::default();
        Self { specification, functions, shapes: vec![Shape::Nothing], of_parts, counts }
    }

    fn add(&mut self, shape: Shape) -> ShapeId {
        self.shapes.push(shape);
        ShapeId(self.shapes.len() - 1)
    }

    /// One tree for each of these arguments.
    pub fn shape_of<'p>(&mut self, parts: impl IntoIterator<Item = &'p Part>) -> ShapeId {
        parts.into_iter().fold(ShapeId(0), |before, part| {
            let next = with_stack_for(1, || self.shape_of_part(part));
            self.add(Shape::Then(before, next))
        })
    }

    fn shape_of_part(&mut self, part: &Part) -> ShapeId {
        if let Some(&known) = self.of_parts.get(part) {
            return known;
        }
        // It gets its number first, since it may be a part of itself.
        let own = self.add(Shape::Nothing);
        self.of_parts.insert(part.clone(), own);
        self.shapes[own.0] = match *part {
            Part::Literal(_) => Shape::Nothing,
            Part::Sort(sort) => Shape::Either(self.alternatives(sort).into()),
            Part::List { element, may_be_empty, .. } => {
                let (element, any) = (self.shape_of_part(&Part::Sort(element)), self.add(Shape::Nothing));
                let some = self.add(Shape::Then(element, any));
                self.shapes[any.0] = Shape::Either([ShapeId(0), some].into());
                Shape::Node(Symbol::List, if may_be_empty { any } else { some })
            }
        };
        own
    }

    fn alternatives(&mut self, sort: Sort) -> Vec<ShapeId> {
        let Specification { signature, syntax, .. } = self.specification;
        let mut shapes = self.tokens(sort);
        let of_sort = |all: &[FunctionId]| -> Vec<FunctionId> {
            all.iter()
                .copied()
                .filter(|&id| signature[id].sort == sort && signature[id].kind == Kind::Plain)
                .collect()
        };
        let mut functions = of_sort(&self.functions);
        if functions.is_empty() && shapes.is_empty() {
            functions = of_sort(&syntax.functions);
        }
        for function in functions {
            let arguments = self.shape_of(signature[function].arguments());
            shapes.push(Shape::Node(Symbol::Function(function), arguments));
        }
        shapes.into_iter().map(|shape| self.add(shape)).collect()
    }

    /// A few tokens. They use the characters that equations mention, as a prime, since faults hide there.
    fn tokens(&self, sort: Sort) -> Vec<Shape> {
        let Specification { signature, parser, equations, .. } = self.specification;
        let Some(constructor) = signature.exported(&Function::token(sort)) else { return Vec::new() };
        let nodes =
            equations.iter().flat_map(|own| own.tree.preorder(own.rhs).map(|node| own.tree.symbol(node)));
        let mentioned =
            nodes.filter_map(|symbol| if let Symbol::Char(own) = symbol { Some(own) } else { None });
        let (mut pieces, mut seen) = (self.pieces(sort), FxHashSet::default());
        let first_pieces = pieces.clone();
        pieces.splice(0..0, mentioned.map(String::from));
        pieces.retain(|piece| seen.insert(piece.clone()));
        let longer = |texts: &[String]| -> Vec<String> {
            let extended =
                pieces.iter().flat_map(|piece| texts.iter().map(move |text| format!("{text}{piece}")));
            extended.take(MOST_CANDIDATES).collect()
        };
        let candidates =
            std::iter::successors(Some(first_pieces), |texts| Some(longer(texts))).take(5).flatten();
        let mut seen = FxHashSet::default();
        let valid = parser.tokens_among(candidates, sort).filter(|text| seen.insert(text.clone()));
        let mut tokens: Vec<String> = valid.take(SHORT_TOKENS + 1).collect();
        let extended = longer(&tokens[..tokens.len().min(SHORT_TOKENS)]).into_iter();
        tokens.extend(
            parser
                .tokens_among(extended, sort)
                .filter(|text| seen.insert(text.clone()))
                .take(LONGER_TOKENS - 1),
        );
        let shape = |(index, text): (usize, String)| {
            Shape::Token(constructor, text.into(), 1 + u32::from(index >= SHORT_TOKENS))
        };
        tokens.into_iter().enumerate().map(shape).collect()
    }

    /// The literals of a lexical sort's rules, and some characters of each class in them.
    fn pieces(&self, sort: Sort) -> Vec<String> {
        let (mut pending, mut seen, mut pieces) = (vec![sort], FxHashSet::default(), Vec::new());
        while let Some(sort) = pending.pop() {
            let rules = self.specification.syntax.lexical.get(&sort).filter(|_| seen.insert(sort));
            for (atom, _) in rules.into_iter().flatten().flatten() {
                match atom {
                    Atom::Sort(inner) => pending.push(*inner),
                    Atom::Literal(text) => pieces.push(text.clone()),
                    Atom::Class { ranges, is_complement } => {
                        let has = |own: &char| {
                            ranges.iter().any(|[first, last]| (first..=last).contains(&own)) != *is_complement
                        };
                        let own = ranges.iter().flat_map(|&[first, last]| (first..=last).take(3));
                        pieces.extend(FAMILIAR.chars().chain(own).filter(has).take(3).map(String::from));
                    }
                }
            }
        }
        pieces
    }

    /// How many there are of this size. `u128::MAX` stands for that many or more.
    pub fn count(&mut self, shape: ShapeId, size: u32) -> u128 {
        if let Some(&known) = self.counts.get(&(shape, size)) {
            return known;
        }
        let count = match self.shapes[shape.0].clone() {
            Shape::Nothing => u128::from(size == 0),
            Shape::Token(.., own) => u128::from(size == own),
            Shape::Either(all) => all.iter().map(|&own| self.count(own, size)).fold(0, u128::saturating_add),
            Shape::Then(first, next) => (0..=size)
                .map(|own| self.pairs([first, next], [own, size - own]))
                .fold(0, u128::saturating_add),
            Shape::Node(symbol, children) => size
                .checked_sub(u32::from(symbol != Symbol::List))
                .map_or(0, |rest| with_stack_for(1, || self.count(children, rest))),
        };
        self.counts.insert((shape, size), count);
        count
    }

    fn pairs(&mut self, [first, next]: [ShapeId; 2], sizes: [u32; 2]) -> u128 {
        // An element has a size of at least one, so asking for it first ends the recursion of a list.
        match self.count(first, sizes[0]) {
            0 => 0,
            count => count.saturating_mul(self.count(next, sizes[1])),
        }
    }

    /// Adds to `tree` the trees with this number, which is below [`Self::count`].
    pub fn make(&mut self, shape: ShapeId, size: u32, mut number: u128, tree: &mut Tree) -> Vec<NodeId> {
        // The number lies in the first group that it is not beyond.
        let mut is_among = |count: u128| number.checked_sub(count).inspect(|&rest| number = rest).is_none();
        match self.shapes[shape.0].clone() {
            Shape::Nothing => Vec::new(),
            Shape::Token(constructor, text, _) => vec![tree.add_token(constructor, &text)],
            Shape::Either(all) => {
                let chosen =
                    all.iter().find(|&&own| is_among(self.count(own, size))).expect("the counts add up");
                self.make(*chosen, size, number, tree)
            }
            Shape::Then(first, next) => {
                let own = (0..=size)
                    .find(|&own| is_among(self.pairs([first, next], [own, size - own])))
                    .expect("the counts add up");
                let count = self.count(next, size - own);
                [
                    self.make(first, own, number / count, tree),
                    self.make(next, size - own, number % count, tree),
                ]
                .concat()
            }
            Shape::Node(symbol, children) => {
                let children = self.make(children, size - u32::from(symbol != Symbol::List), number, tree);
                vec![tree.add(symbol, children)]
            }
        }
    }
}

/// SplitMix64. The same seed gives the same terms on every machine.
pub struct Random(pub u64);

impl Random {
    pub fn below(&mut self, bound: u128) -> u128 {
        let mut next = || {
            self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
            let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
            let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
            u128::from(mixed ^ mixed >> 31)
        };
        (next() << 64 | next()) % bound
    }
}
