//! Tries a law, `LEFT = RIGHT when CONDITIONS`, on generated terms.
//!
//! The law becomes two more equations, so the rewriter does all the work:
//! `case(X, Y) = differ(LEFT, RIGHT) when CONDITIONS` and `differ(Z, Z) = agree`.

use std::fmt;
use std::sync::Arc;

use super::generator::{Generator, Random, constructors};
use super::module::{Form, notation};
use super::parser::{Parser, Passage, Printer};
use super::rewriter::Rewriter;
use super::{
    Condition, Equation, Function, FunctionId, Kind, NodeId, Part, Signature, Sort, Specification, Symbol,
    Tree, Variable, Width,
};
use crate::calculus::{Budget, Halt};
use crate::syntax::Diagnostic;
use crate::term::Name;

/// First this many of the smallest cases are tried, and then that many larger ones at random.
const SMALLEST_CASES: u64 = 20_000;
const RANDOM_CASES: u64 = 5_000;
/// The nodes of all of a case's terms together.
const LARGEST: u32 = 40;
/// For one case, unless the user gives a limit.
const MOST_STEPS: u64 = 100_000;
/// After this many cases with no result, more would only take time.
const MOST_UNDECIDED: u64 = 200;

pub struct Law<'a> {
    specification: &'a Specification,
    /// The module's, with the three functions above.
    signature: Signature,
    rewriter: Rewriter,
    /// The variables that get generated values. The conditions bind any others.
    variables: Vec<Variable>,
    case: FunctionId,
    differ: FunctionId,
}

#[derive(Debug, PartialEq)]
pub enum Verdict {
    /// `undecided` cases met a limit.
    Holds { cases: u64, undecided: u64 },
    /// The variables' values, and what the two sides come to.
    Fails { values: Vec<(Name, String)>, sides: [String; 2] },
    /// No case met the conditions and had a result.
    Untested { undecided: u64 },
}

enum Finding {
    Agrees,
    /// The tree's root has the two results as its children.
    Differs(Tree),
    Excluded,
    Undecided,
}

impl<'a> Law<'a> {
    pub fn parse(
        text: &str,
        specification: &'a Specification,
        budget: &mut Budget,
    ) -> Result<Self, Diagnostic> {
        let (mut signature, whole) = (specification.signature.clone(), 0..text.len());
        let (notation, extension) = notation(&specification.syntax, Form::Law, &mut signature);
        let parser = Parser::new(&specification.syntax, Some(extension), &mut signature)
            .map_err(|error| error.diagnostic)?;
        let parsed = parser.parse_in(Passage { text, start: 0, slot: None }, &signature, budget);
        let tree = Arc::new(parsed.map_err(|error| error.into_diagnostic(whole.clone()))?.tree);
        let law = notation.equation(&tree, tree.root(), (0, 0..0), &signature);
        let variables = free_variables(&law, &constructors(specification));
        if variables.iter().any(|variable| variable.sort == Sort::char()) {
            return Err(Diagnostic::error(whole, "characters can't be generated")
                .with_help("use a variable for the whole token"));
        }

        let any = Sort::named("a part of a law");
        let [case, differ, agree] =
            [("case", variables.len()), ("differ", 2), ("agree", 0)].map(|(name, arity)| {
                let parts = [Part::literal(name)].into_iter().chain(vec![Part::Sort(any); arity]).collect();
                signature.declare(Function { parts, sort: any, kind: Kind::Notation }, None)
            });
        let mut tree = Tree::clone(&tree);
        let argument = |&variable: &Variable| match tree.add(Symbol::Variable(variable), []) {
            node if variable.width == Width::One => node,
            node => tree.add(Symbol::List, [node]),
        };
        let arguments: Vec<NodeId> = variables.iter().map(argument).collect();
        let same = tree.add(Symbol::Variable(Variable { name: any.0, sort: any, width: Width::One }), []);
        let sides =
            [(case, arguments), (differ, vec![law.lhs, law.rhs]), (differ, vec![same; 2]), (agree, vec![])];
        let [cases, results, alike, agreed] =
            sides.map(|(function, children)| tree.add(Symbol::Function(function), children));
        let law = Equation { tree: Arc::new(tree), lhs: cases, rhs: results, ..law };
        let more = [Equation { conditions: Vec::new(), lhs: alike, rhs: agreed, ..law.clone() }, law];
        let rewriter = Rewriter::new(&signature, &[&specification.equations[..], &more].concat());
        let rewriter = rewriter
            .map_err(|_| Diagnostic::limit(whole, "an equation passes the limit of 65,535 subterms"))?;
        Ok(Self { specification, signature, rewriter, variables, case, differ })
    }

    pub fn test(&self, budget: &mut Budget) -> Result<Verdict, Halt> {
        let mut generator = Generator::new(self.specification, constructors(self.specification));
        let part = |variable: &Variable| match variable.width {
            Width::One => Part::Sort(variable.sort),
            width => {
                Part::List { element: variable.sort, separator: None, may_be_empty: width == Width::Any }
            }
        };
        let shape = generator.shape_of(&self.variables.iter().map(part).collect::<Vec<_>>());
        let counts: Vec<(u32, u128)> = (0..=LARGEST)
            .map(|size| (size, generator.count(shape, size)))
            .filter(|&(_, count)| count > 0)
            .collect();
        let smallest = counts.iter().flat_map(|&(size, count)| (0..count).map(move |number| (size, number)));
        let mut plan: Vec<(u32, u128)> = smallest.take(SMALLEST_CASES as usize).collect();
        let larger: Vec<_> = counts
            .iter()
            .filter(|_| plan.len() as u64 == SMALLEST_CASES)
            .filter(|(size, _)| *size >= plan[plan.len() - 1].0)
            .collect();
        let mut random = Random(1992);
        // The sizes go up, so that a counterexample is small.
        plan.extend(
            larger
                .iter()
                .flat_map(|&&own| vec![own; RANDOM_CASES as usize / larger.len()])
                .map(|(size, count)| (size, random.below(count))),
        );
        let (mut cases, mut undecided) = (0, 0);
        for &(size, number) in &plan {
            let mut case = Tree::default();
            let values = generator.make(shape, size, number, &mut case);
            case.add(Symbol::Function(self.case), values);
            match self.finding(&case, budget)? {
                Finding::Agrees => cases += 1,
                Finding::Differs(results) => return self.counterexample(case, results, budget),
                Finding::Excluded => {}
                Finding::Undecided if undecided == MOST_UNDECIDED => break,
                Finding::Undecided => undecided += 1,
            }
        }
        Ok(if cases == 0 { Verdict::Untested { undecided } } else { Verdict::Holds { cases, undecided } })
    }

    fn finding(&self, case: &Tree, budget: &mut Budget) -> Result<Finding, Halt> {
        budget.poll(0)?;
        match self.rewriter.normal_form(case, None, &mut budget.renewed().or_within_steps(MOST_STEPS)) {
            Ok(result) if result.function(result.root()) == Some(self.case) => Ok(Finding::Excluded),
            Ok(result) if result.function(result.root()) == Some(self.differ) => Ok(Finding::Differs(result)),
            Ok(_) => Ok(Finding::Agrees),
            Err(Halt::Stopped) => Err(Halt::Stopped),
            Err(_) => Ok(Finding::Undecided),
        }
    }

    /// Makes the case smaller for as long as it still fails.
    fn counterexample(
        &self,
        mut case: Tree,
        mut results: Tree,
        budget: &mut Budget,
    ) -> Result<Verdict, Halt> {
        'shrinking: loop {
            for smaller in self.smaller_than(&case) {
                if let Finding::Differs(own) = self.finding(&smaller, budget)? {
                    (case, results) = (smaller, own);
                    continue 'shrinking;
                }
            }
            break;
        }
        let printer = Printer::new(&self.signature, Some(&self.specification.parser));
        let mut texts = |tree: &Tree| -> Result<Vec<String>, Halt> {
            tree.children(tree.root()).iter().map(|&child| printer.abridged(tree, child, budget)).collect()
        };
        let values = self.variables.iter().map(|variable| variable.name).zip(texts(&case)?).collect();
        Ok(Verdict::Fails { values, sides: texts(&results)?.try_into().expect("a law has two sides") })
    }

    /// The case with one term replaced by a part of it of the same sort, or with one element less in a list.
    fn smaller_than(&self, case: &Tree) -> Vec<Tree> {
        let signature = &self.specification.signature;
        let sort = |node: NodeId| case.function(node).map(|function| signature[function].sort);
        let mut edits = Vec::new();
        for node in case.preorder(case.root()).skip(1) {
            let parts =
                case.preorder(node).skip(1).filter(|&part| sort(node).is_some() && sort(part) == sort(node));
            edits.extend(parts.map(|part| (node, Some(part))));
            if let (Symbol::List, elements @ [first, _, ..]) = (case.symbol(node), case.children(node)) {
                edits.extend(
                    elements.iter().filter(|_| sort(*first).is_some()).map(|&element| (element, None)),
                );
            }
        }
        let edited = |(old, new): (NodeId, Option<NodeId>)| {
            let mut tree = Tree::default();
            let replace = |tree: &mut Tree, node: NodeId| {
                (node == old).then(|| new.map(|new| tree.graft(case, new, |_, _| None)).into_iter().collect())
            };
            tree.graft(case, case.root(), replace);
            tree
        };
        edits.into_iter().map(edited).collect()
    }
}

/// The variables that no condition binds. One side of `=` binds its new variables if it has only constructors.
fn free_variables(law: &Equation, constructors: &[FunctionId]) -> Vec<Variable> {
    let (tree, mut free, mut known) = (&*law.tree, Vec::new(), Vec::new());
    let is_pattern = |side: NodeId| {
        tree.preorder(side).filter_map(|node| tree.function(node)).all(|own| constructors.contains(&own))
    };
    let mut sides = Vec::new();
    for &Condition { sides: [left, right], is_equality } in &law.conditions {
        let [value, other] =
            if is_pattern(left) && !is_pattern(right) { [right, left] } else { [left, right] };
        sides.extend([(value, false), (other, is_equality && is_pattern(other) && !is_pattern(value))]);
    }
    for (side, binds) in sides.into_iter().chain([(law.lhs, false), (law.rhs, false)]) {
        for (_, variable) in tree.variables(side) {
            if !known.contains(&variable) {
                known.push(variable);
                free.extend((!binds).then_some(variable));
            }
        }
    }
    free.sort_by_key(|variable| variable.name.as_str());
    free
}

impl fmt::Display for Verdict {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cases = |count: u64| format!("{count} case{}", if count == 1 { "" } else { "s" });
        let stopped = |count: u64| match count {
            0 => String::new(),
            _ => format!(" {} had no result within the limits.", cases(count)),
        };
        match self {
            Self::Holds { cases: count, undecided } => {
                write!(formatter, "It holds so far: {}.{}", cases(*count), stopped(*undecided))
            }
            Self::Fails { values, sides: [left, right] } => {
                let values: Vec<String> =
                    values.iter().map(|(name, value)| format!("{name} = {value}")).collect();
                let at = if values.is_empty() { String::new() } else { format!(" at {}", values.join(", ")) };
                write!(formatter, "It fails{at}: the left side gives {left}, and the right side {right}.")
            }
            Self::Untested { undecided: 0 } => {
                write!(formatter, "It is untested: no generated case meets its conditions.")
            }
            Self::Untested { undecided } => write!(formatter, "It is untested.{}", stopped(*undecided)),
        }
    }
}
