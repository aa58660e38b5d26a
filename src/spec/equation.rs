//! A conditional equation, and which of its variables are bound where.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Kind, NodeId, Signature, Symbol, Tree, Variable};

#[derive(Clone)]
pub struct Equation {
    pub tag: Arc<str>,
    /// Whether it applies only after all others have failed.
    pub is_default: bool,
    /// Where it is written: a position in [`Sources::files`](super::Sources::files), and a span of that text.
    pub place: (usize, Range<usize>),
    /// It holds the nodes below.
    pub tree: Arc<Tree>,
    pub conditions: Vec<Condition>,
    pub lhs: NodeId,
    pub rhs: NodeId,
}

#[derive(Clone, Copy)]
pub struct Condition {
    pub sides: [NodeId; 2],
    /// `=`, and not `!=`.
    pub is_equality: bool,
}

/// Why an equation can't be run from left to right.
pub struct Flaw {
    pub node: NodeId,
    pub message: String,
    pub help: &'static str,
}

impl Equation {
    pub fn flaw(&self) -> Option<Flaw> {
        let tree = &*self.tree;
        let mut bound: FxHashSet<Variable> = tree.variables(self.lhs).map(|(_, variable)| variable).collect();
        let new_in = |side: NodeId, bound: &FxHashSet<Variable>| {
            tree.variables(side).find(|(_, own)| !bound.contains(own))
        };
        let unbound = |(node, variable): (NodeId, Variable), help: &'static str| Flaw {
            node,
            message: format!("nothing binds the variable {} in [{}]", variable.name, self.tag),
            help,
        };
        for Condition { sides, is_equality } in &self.conditions {
            match sides.map(|side| new_in(side, &bound)) {
                [Some(new), _] | [_, Some(new)] if !is_equality => {
                    return Some(unbound(
                        new,
                        "!= binds nothing; bind it on the left side, or in an earlier = condition",
                    ));
                }
                [Some(_), Some(new)] => {
                    return Some(unbound(new, "only one side of a condition may have new variables"));
                }
                _ => bound.extend(
                    sides.iter().flat_map(|&side| tree.variables(side)).map(|(_, variable)| variable),
                ),
            }
        }
        new_in(self.rhs, &bound).map(|new| unbound(new, "use it on the left side, or bind it in a condition"))
    }
}

/// For each function, the positions of the equations that may apply to it.
pub fn by_function(signature: &Signature, equations: &[Equation]) -> Vec<Vec<usize>> {
    let mut all = vec![Vec::new(); signature.functions().len()];
    for (index, equation) in equations.iter().enumerate() {
        match equation.tree.symbol(equation.lhs) {
            // A left side that is just a variable matches every function of its sort.
            Symbol::Variable(variable) => (all.iter_mut().zip(signature.functions()))
                .filter(|(_, function)| function.sort == variable.sort && function.kind != Kind::Hole)
                .for_each(|(own, _)| own.push(index)),
            Symbol::Function(function) => all[function.0 as usize].push(index),
            // Only a lexical constructor has characters, and it keeps them as they are.
            Symbol::Char(_) | Symbol::List => {}
        }
    }
    all
}
