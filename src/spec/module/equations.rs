//! Reads a module's equations, with the module's own grammar and the notation of equations added to it.

use std::ops::Range;
use std::sync::Arc;

use crate::calculus::Budget;
use crate::spec::parser::{BAR, Extension, ParseError, Parsed, Parser, Passage, Syntax};
use crate::spec::{
    Condition, Equation, Function, FunctionId, Kind, NodeId, Part, Signature, Sort, Sources, Tree,
};
use crate::syntax::mistake::unclosed;
use crate::syntax::{Diagnostic, Lines};

/// After this many, more errors would only hide the first.
const MOST_ERRORS: usize = 10;

const TAG: &str = r"\[[ \t]*[a-zA-Z0-9_'.\-]*[ \t]*\]([ \t\n]*otherwise[ \t]*:)?";

/// What a text in the notation of equations holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Form {
    /// Any number of equations, each with its tag.
    Section,
    /// One equation with no tag.
    Law,
}

/// The functions by which an equation's tree is taken apart.
pub struct Notation {
    /// `[tag] L = R when C` and `[tag] C ===> L = R`.
    conditional: [FunctionId; 2],
    inequality: Sort,
}

/// What is added to a module's syntax. No text can spell the names of these sorts.
pub fn notation(syntax: &Syntax, form: Form, signature: &mut Signature) -> (Notation, Extension) {
    let [tag, bar, equality, inequality, condition, equation, section] = [
        "a tag such as [1]",
        "a bar such as ====",
        "L = R",
        "L != R",
        "a condition",
        "an equation",
        "the equations",
    ]
    .map(Sort::named);
    let mut functions = Vec::new();
    let mut add = |parts: Vec<Part>, sort: Sort| {
        let function = signature.declare(Function { parts, sort, kind: Kind::Notation }, None);
        functions.push(function);
        function
    };
    for &sort in &syntax.sorts {
        for (sign, result) in [("=", equality), ("!=", inequality)] {
            add(vec![Part::Sort(sort), Part::literal(sign), Part::Sort(sort)], result);
        }
    }
    let conditions = Part::List { element: condition, separator: Some(",".into()), may_be_empty: false };
    let (tagged, conclusion) = (Part::Sort(tag), Part::Sort(equality));
    add(vec![Part::Sort(equality)], condition);
    add(vec![Part::Sort(inequality)], condition);
    add(vec![tagged.clone(), conclusion.clone()], equation);
    add(vec![Part::List { element: equation, separator: None, may_be_empty: true }], section);
    let conditional = [
        add(vec![tagged.clone(), conclusion.clone(), Part::literal("when"), conditions.clone()], equation),
        add(vec![tagged, conditions, Part::Sort(bar), conclusion], equation),
    ];
    let (start, tokens) = match form {
        Form::Section => (section, vec![(tag, TAG), (bar, BAR)]),
        Form::Law => {
            add(Vec::new(), tag);
            (equation, vec![(bar, BAR)])
        }
    };
    (Notation { conditional, inequality }, Extension { starts: vec![start], functions, tokens })
}

impl Notation {
    /// The equation at this node of a parsed text.
    pub fn equation(
        &self,
        tree: &Arc<Tree>,
        node: NodeId,
        place: (usize, Range<usize>),
        signature: &Signature,
    ) -> Equation {
        let function_of = |node: NodeId| tree.function(node).expect("the notation has only functions");
        let sides = |equality: NodeId| [0, 1].map(|index| tree.children(equality)[index]);
        let condition = |&node: &NodeId| {
            let inner = tree.children(node)[0];
            Condition {
                sides: sides(inner),
                is_equality: signature[function_of(inner)].sort != self.inequality,
            }
        };
        let parts = tree.children(node);
        let (conclusion, conditions) = match self.conditional.map(|form| form == function_of(node)) {
            [true, _] => (parts[1], tree.children(parts[2])),
            [_, true] => (parts[3], tree.children(parts[1])),
            _ => (parts[1], &[][..]),
        };
        let written = (!tree.children(parts[0]).is_empty()).then(|| tree.token_text(parts[0])).flatten();
        let (tag, after) = written.as_deref().and_then(|text| text[1..].split_once(']')).unwrap_or(("", ""));
        let (tag, [lhs, rhs]) = (tag.trim(), sides(conclusion));
        let is_default = tag == "default" || tag.starts_with("default-") || !after.is_empty();
        let conditions = conditions.iter().map(condition).collect();
        Equation { tag: tag.into(), is_default, place, tree: tree.clone(), conditions, lhs, rhs }
    }
}

pub struct Reader<'a> {
    pub signature: &'a Signature,
    pub parser: &'a Parser,
    pub notation: Notation,
    pub file: usize,
}

impl Reader<'_> {
    /// After a mistake it goes on at the next line that starts with a bracket, to find more.
    pub fn read(&self, mut span: Range<usize>, sources: &mut Sources, budget: &mut Budget) -> Vec<Equation> {
        let text = sources.files[self.file].text.clone();
        for _ in 0..MOST_ERRORS {
            let errors = match self.parser.parse_in(
                Passage { text: &text[..span.end], start: span.start, slot: None },
                self.signature,
                budget,
            ) {
                Ok(parsed) => return self.equations(parsed, sources),
                Err(halted @ ParseError::Halted(_)) => vec![halted.into_diagnostic(span.clone())],
                Err(ParseError::Ambiguous(errors)) => errors,
                Err(ParseError::Syntax(error)) => {
                    let next = next_equation(&text[..span.end], error.span.start);
                    sources.report(
                        self.file,
                        unclosed_before(&text[..span.end], span.start, &error).unwrap_or(error),
                    );
                    let Some(next) = next else { break };
                    span.start = next;
                    continue;
                }
            };
            errors.into_iter().for_each(|error| sources.report(self.file, error));
            break;
        }
        Vec::new()
    }

    fn equations(&self, Parsed { tree, spans }: Parsed, sources: &mut Sources) -> Vec<Equation> {
        let tree = Arc::new(tree);
        let mut equations = Vec::new();
        for &node in tree.children(tree.children(tree.root())[0]) {
            let equation =
                self.notation.equation(&tree, node, (self.file, spans[node.index()].clone()), self.signature);
            match equation.flaw() {
                Some(flaw) => {
                    let error = Diagnostic::error(
                        spans[flaw.node.index()].clone(),
                        flaw.message + ", so it is never used",
                    );
                    sources.tolerate(self.file, error.with_help(flaw.help));
                }
                None => equations.push(equation),
            }
        }
        equations
    }
}

/// An equation that lacks a `)` runs on into the next one's tag, and only there does the parser fail.
fn unclosed_before(text: &str, start: usize, error: &Diagnostic) -> Option<Diagnostic> {
    let line = text[..error.span.start].rfind('\n')?;
    let is_in_tag =
        next_equation(text, line) == Some(line + 1) && !text[line..error.span.start].contains(']');
    let mut open = Vec::new();
    for (at, bracket) in text.get(start..line).filter(|_| is_in_tag)?.match_indices(['(', ')']) {
        if bracket == "(" { open.push(start + at) } else { _ = open.pop() }
    }
    Some(unclosed(text, open.pop()?))
}

/// Where the first line that surely starts an equation is, from `offset` on.
fn next_equation(text: &str, offset: usize) -> Option<usize> {
    let has_tag = |line: &str| {
        let inside = line.trim_start().strip_prefix('[').and_then(|rest| rest.split_once(']'));
        inside.is_some_and(|(tag, _)| {
            tag.contains(|own: char| own.is_ascii_digit()) && !tag.trim().contains([' ', ','])
        })
    };
    Lines::of(text).iter().find(|&(start, line)| start > offset && has_tag(line)).map(|(start, _)| start)
}
