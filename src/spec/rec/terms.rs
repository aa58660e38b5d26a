//! The rules and the terms of a competition file, from its flat run of names and signs.

use std::iter::Peekable;
use std::ops::Range;
use std::sync::Arc;

use pest::iterators::{Pair, Pairs};

use super::{Names, Rule, span_of, tag};
use crate::spec::{Condition, Equation, NodeId, Part, Signature, Sort, Symbol, Tree, Variable, Width};
use crate::syntax::{Diagnostic, suggestion};
use crate::term::Name;

pub struct Terms<'a> {
    tokens: Peekable<Pairs<'a, Rule>>,
    /// Where the token ends that was taken last.
    end: usize,
    file: usize,
    names: &'a Names,
    signature: &'a Signature,
    tree: Tree,
    /// Each node's sort, and the place of its name.
    nodes: Vec<(Sort, Range<usize>)>,
}

impl<'a> Terms<'a> {
    pub fn new(section: Pair<'a, Rule>, file: usize, names: &'a Names, signature: &'a Signature) -> Self {
        let (end, tokens) = (span_of(&section).start, section.into_inner().peekable());
        Self { tokens, end, file, names, signature, tree: Tree::default(), nodes: Vec::new() }
    }

    fn takes(&mut self, sign: &str) -> bool {
        let token = self.tokens.next_if(|token| token.as_rule() == Rule::sign && token.as_str() == sign);
        token.inspect(|token| self.end = span_of(token).end).is_some()
    }

    fn expected(&mut self, what: &str) -> Diagnostic {
        match self.tokens.peek() {
            Some(token) => {
                Diagnostic::error(span_of(token), format!("expected {what}, found \"{}\"", token.as_str()))
            }
            None => Diagnostic::error(self.end..self.end, format!("expected {what}, but the section ends")),
        }
    }

    pub fn closed_terms(&mut self) -> Result<Vec<(Tree, Range<usize>)>, Diagnostic> {
        let mut terms = Vec::new();
        while let Some(start) = self.tokens.peek().map(|token| span_of(token).start) {
            let term = self.term()?;
            if let Some((node, variable)) = self.tree.variables(term).next() {
                let message = format!("{} is a variable, which only a rule may have", variable.name);
                return Err(Diagnostic::error(self.nodes[node.index()].1.clone(), message));
            }
            terms.push((std::mem::take(&mut self.tree), start..self.end));
            self.nodes.clear();
        }
        Ok(terms)
    }

    /// `earlier` is how many rules there are already.
    pub fn rules(&mut self, earlier: usize) -> Result<Vec<Equation>, Diagnostic> {
        let mut rules = Vec::new();
        while let Some(start) = self.tokens.peek().map(|token| span_of(token).start) {
            let lhs = self.term()?;
            if !self.takes("->") {
                return Err(self.expected("\"->\""));
            }
            let (rhs, mut conditions) = (self.term_like(lhs)?, Vec::new());
            while self.takes(if conditions.is_empty() { "if" } else { "and-if" }) {
                let (left, is_equality) = (self.term()?, self.takes("="));
                if !is_equality && !self.takes("<>") {
                    return Err(self.expected("\"=\" or \"<>\""));
                }
                conditions.push(Condition { sides: [left, self.term_like(left)?], is_equality });
            }
            let (tree, nodes) = (Arc::new(std::mem::take(&mut self.tree)), std::mem::take(&mut self.nodes));
            let rule = Equation {
                tag: tag(earlier + rules.len()),
                is_default: false,
                place: (self.file, start..self.end),
                tree,
                conditions,
                lhs,
                rhs,
            };
            if let Some(flaw) = rule.flaw() {
                return Err(
                    Diagnostic::error(nodes[flaw.node.index()].1.clone(), flaw.message).with_help(flaw.help)
                );
            }
            rules.push(rule);
        }
        Ok(rules)
    }

    /// A term of the same sort as the other.
    fn term_like(&mut self, other: NodeId) -> Result<NodeId, Diagnostic> {
        let term = self.term()?;
        let ((wanted, _), (sort, span)) = (&self.nodes[other.index()], &self.nodes[term.index()]);
        if sort == wanted {
            Ok(term)
        } else {
            Err(Diagnostic::error(
                span.clone(),
                format!("this is of sort {sort}, and the other side of {wanted}"),
            ))
        }
    }

    fn term(&mut self) -> Result<NodeId, Diagnostic> {
        // The functions whose bracket is open, each with its arguments so far.
        let mut open: Vec<(Pair<'a, Rule>, Vec<NodeId>)> = Vec::new();
        loop {
            let Some(name) = self.tokens.next_if(|token| token.as_rule() == Rule::name) else {
                return Err(self.expected("a name"));
            };
            self.end = span_of(&name).end;
            if self.takes("(") {
                open.push((name, Vec::new()));
                continue;
            }
            let mut node = self.add(&name, Vec::new())?;
            loop {
                let Some((_, arguments)) = open.last_mut() else { return Ok(node) };
                arguments.push(node);
                if self.takes(",") || self.takes(";") {
                    break;
                }
                if !self.takes(")") {
                    return Err(self.expected("\",\" or \")\""));
                }
                let (name, arguments) = open.pop().expect("one is open");
                node = self.add(&name, arguments)?;
            }
        }
    }

    fn add(&mut self, token: &Pair<'_, Rule>, arguments: Vec<NodeId>) -> Result<NodeId, Diagnostic> {
        let (name, span, Names { functions, variables }) = (token.as_str(), span_of(token), self.names);
        let sorts = || arguments.iter().map(|argument| self.nodes[argument.index()].0);
        let variable = |file: usize| {
            let sort = *variables[file].get(name).filter(|_| arguments.is_empty())?;
            Some((Symbol::Variable(Variable { name: Name::new(name), sort, width: Width::One }), sort))
        };
        let mut namesakes = functions.get(name).into_iter().flatten().map(|&id| (id, &self.signature[id]));
        let function = namesakes.find(|(_, own)| own.arguments().filter_map(Part::sort).eq(sorts()));
        let found = variable(self.file)
            .or(function.map(|(id, own)| (Symbol::Function(id), own.sort)))
            .or_else(|| (0..variables.len()).find_map(variable));
        let Some((symbol, sort)) = found else {
            let given: Vec<String> = sorts().map(|sort| sort.to_string()).collect();
            return Err(match functions.contains_key(name) {
                true => Diagnostic::error(
                    span,
                    format!("{name} is not declared for the arguments ({})", given.join(", ")),
                ),
                false => Diagnostic::error(span, format!("{name} is not declared")).with_help(
                    suggestion(name, functions.keys())
                        .map_or("declare it under CONS, OPNS or VARS".to_owned(), |near| {
                            format!("did you mean {near}?")
                        }),
                ),
            });
        };
        self.nodes.push((sort, span));
        Ok(self.tree.add(symbol, arguments))
    }
}
