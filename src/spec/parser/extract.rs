//! The one tree that a forest stands for, or the places where it has several.

use super::earley::{Forest, LinkId, VertexId};
use super::filters::Filters;
use super::grammar::{Element, Meaning, Value};
use super::{ParseError, Parsed, Parser, messages};
use crate::calculus::{Budget, Halt};
use crate::spec::{NodeId, Signature, Symbol, Tree, Variable};
use crate::term::Name;

const MOST_AMBIGUITIES: usize = 10;
const MOST_READINGS: usize = 4;

struct Extractor<'a> {
    forest: &'a Forest,
    parser: &'a Parser,
    text: &'a str,
    filters: Filters<'a>,
    /// Each vertex that has several readings, after the whole term or list that it is a part of.
    ambiguities: Vec<[VertexId; 2]>,
}

enum Task {
    /// A vertex, and the nearest whole term or list that holds it.
    Visit([VertexId; 2]),
    /// Makes a node of the trees from this position on.
    Build(Symbol, usize, VertexId),
}

pub fn tree_of(
    forest: &Forest,
    parser: &Parser,
    text: &str,
    signature: &Signature,
    budget: &mut Budget,
) -> Result<Parsed, ParseError> {
    let filters = Filters::new(forest, parser, text, signature);
    let mut extractor = Extractor { forest, parser, text, filters, ambiguities: Vec::new() };
    let parsed = extractor.extract(forest.root, None, budget)?;
    let mut errors = Vec::new();
    for [whole, vertex] in std::mem::take(&mut extractor.ambiguities) {
        let links = extractor.filters.choose(vertex, budget)?.links.clone();
        let readings = links
            .into_iter()
            .take(MOST_READINGS)
            .map(|link| Ok(extractor.extract(whole, Some((vertex, link)), budget)?.tree));
        let readings: Vec<Tree> = readings.collect::<Result<_, Halt>>()?;
        errors.push(messages::ambiguity(forest.span(whole), &readings, signature, budget)?);
    }
    if errors.is_empty() { Ok(parsed) } else { Err(ParseError::Ambiguous(errors)) }
}

impl Extractor<'_> {
    /// `forced` is a vertex, and the parse to take there.
    fn extract(
        &mut self,
        root: VertexId,
        forced: Option<(VertexId, LinkId)>,
        budget: &mut Budget,
    ) -> Result<Parsed, Halt> {
        let (forest, mut parsed) = (self.forest, Parsed { tree: Tree::default(), spans: Vec::new() });
        let (mut tasks, mut trees) = (vec![Task::Visit([root; 2])], Vec::<NodeId>::new());
        while let Some(task) = tasks.pop() {
            budget.spend(1)?;
            let (node, vertex) = match task {
                Task::Build(symbol, first, vertex) => (parsed.tree.add(symbol, trees.drain(first..)), vertex),
                Task::Visit([_, vertex]) if forest.terminal(vertex).is_some() => {
                    let Some(node) = self.add_token(vertex, &mut parsed.tree) else { continue };
                    (node, vertex)
                }
                Task::Visit([mut whole, vertex]) => {
                    let (link, is_ambiguous) = match forced {
                        Some((own, link)) if own == vertex => (link, false),
                        _ => self.link_of(vertex, budget)?,
                    };
                    let link = forest.link(link);
                    let symbol = match self.parser.grammar.elements[link.dot as usize] {
                        Element::End(_, Meaning::Apply(function)) => Some(Symbol::Function(function)),
                        Element::End(_, Meaning::List) => Some(Symbol::List),
                        _ => None,
                    };
                    if symbol.is_some() || self.parser.grammar.is_whole_term(link.dot) {
                        whole = vertex;
                    }
                    tasks.extend(symbol.map(|symbol| Task::Build(symbol, trees.len(), vertex)));
                    tasks.extend(link.parts().rev().map(|part| Task::Visit([whole, part])));
                    if is_ambiguous && forced.is_none() {
                        self.note_ambiguity([whole, vertex]);
                    }
                    continue;
                }
            };
            trees.push(node);
            parsed.spans.resize(node.index() + 1, forest.span(vertex));
            // Empty productions can give a short text a huge tree.
            if node.0.is_multiple_of(1 << 16) {
                budget.admit_count(node.index())?;
                budget.poll(forest.bytes() + parsed.tree.bytes() + size_of_val(&parsed.spans[..]))?;
            }
        }
        Ok(parsed)
    }

    /// The parse to take, and whether another is as good.
    fn link_of(&mut self, vertex: VertexId, budget: &mut Budget) -> Result<(LinkId, bool), Halt> {
        let mut links = self.forest.links(vertex);
        if let (Some(only), None) = (links.next(), links.next()) {
            return Ok((only, false));
        }
        let choice = self.filters.choose(vertex, budget)?;
        Ok((choice.links[0], choice.links.len() > 1))
    }

    /// Of ambiguities inside one another only the innermost is told, since its readings are the shortest.
    fn note_ambiguity(&mut self, ambiguity: [VertexId; 2]) {
        let span = self.forest.span(ambiguity[0]);
        self.ambiguities
            .pop_if(|[outer, _]| self.forest.span(*outer).contains(&span.start) || *outer == ambiguity[0]);
        if self.ambiguities.len() < MOST_AMBIGUITIES {
            self.ambiguities.push(ambiguity);
        }
    }

    fn add_token(&self, vertex: VertexId, tree: &mut Tree) -> Option<NodeId> {
        let text = &self.text[self.forest.span(vertex)];
        Some(match self.parser.grammar.terminals[self.forest.terminal(vertex)?.index()].value {
            Value::Nothing => return None,
            Value::Token(constructor) => tree.add_token(constructor, text),
            Value::Hole(hole) => tree.add(Symbol::Function(hole), []),
            Value::Char => tree.add(Symbol::Char(text.chars().nth(1).expect("it stands between quotes")), []),
            Value::Variable(sort, width) => {
                tree.add(Symbol::Variable(Variable { name: Name::new(text), sort, width }), [])
            }
        })
    }
}
