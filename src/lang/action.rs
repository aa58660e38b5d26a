//! What a button does: named functions of the focus, composed as in the paper's Figure 12.

use std::sync::Arc;

use super::generated::ModuleAction;
use super::{Language, Rules};
use crate::calculus::{Budget, Failure, Halt, NotApplicable, Scope, Strategy};
use crate::machine::Normalised;
use crate::syntax::Diagnostic;
use crate::term::{Extent, Name, Zipper};

/// A tree such as `lm-red(expand(focus, definitions))`. Its nodes are in postfix order, so that
/// nothing recurses over it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Action(pub(super) Vec<Node<Name>>);

/// An action whose names a language has turned into functions.
#[derive(Clone)]
pub struct ResolvedAction(Vec<Node<Arc<dyn Function>>>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) enum Node<F> {
    Focus,
    Definitions(Using),
    /// With the number of its arguments.
    Call(F, usize),
    /// A term of a module. It is the whole action.
    Module(Arc<ModuleAction>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Using {
    /// `definitions`
    All,
    /// `definitions.focus`
    Focused,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Parameter {
    Term,
    Definitions,
}

pub trait Function: Send + Sync {
    /// The first is the term that it rewrites.
    fn parameters(&self) -> &[Parameter] {
        &[Parameter::Term]
    }

    /// Whether it would do something to the focus. It lights a button, so it may not walk the term.
    fn applies(&self, context: &Context, definitions: &Scope) -> bool;

    fn apply(&self, call: Call<'_, '_>) -> Result<Applied, Failure>;

    /// One function that does better than this one applied to the result of `inner`, and takes `inner`'s arguments.
    fn fused_with(&self, _inner: &str) -> Option<Arc<dyn Function>> {
        None
    }
}

/// A function's arguments, and what it works with.
pub struct Call<'a, 'p> {
    pub terms: &'a [Zipper],
    /// Empty if it takes none.
    pub definitions: &'a Scope,
    pub context: &'a Context,
    pub pace: &'a mut Pace<'p>,
    pub budget: &'a mut Budget,
}

/// A focus, with all that an action can know about it.
#[derive(Clone)]
pub struct Context {
    pub zipper: Zipper,
    pub definitions: Scope,
    pub focused_definitions: Scope,
    pub strategy: Strategy,
}

/// How much of a reduction is wanted.
pub enum Pace<'a> {
    /// Only its result.
    Fastest,
    /// Each term on the way, with the step's result in focus.
    Stepwise(&'a mut dyn FnMut(&Zipper) -> Result<(), Halt>),
}

pub struct Applied {
    pub result: Normalised,
    pub rules: Rules,
    /// Where the redex was, if the whole action was one contraction.
    pub redex: Option<Extent>,
}

impl Context {
    /// With all the definitions in force.
    pub fn new(zipper: Zipper, definitions: Scope, strategy: Strategy) -> Self {
        Self { zipper, focused_definitions: definitions.clone(), definitions, strategy }
    }

    fn scope(&self, using: Using) -> &Scope {
        match using {
            Using::All => &self.definitions,
            Using::Focused => &self.focused_definitions,
        }
    }
}

impl Action {
    /// `function(focus)`, or `function(focus, definitions)`.
    pub fn of(function: &str, definitions: Option<Using>) -> Self {
        Self(vec![Node::Focus]).then(function, definitions)
    }

    /// The same with this action in the place of `focus`.
    pub fn then(mut self, function: &str, definitions: Option<Using>) -> Self {
        self.0.extend(definitions.map(Node::Definitions));
        self.0.push(Node::Call(Name::new(function), 1 + usize::from(definitions.is_some())));
        self
    }

    /// Expand, then reduce.
    pub fn evaluate() -> Self {
        Self::of("expand", Some(Using::All)).then("lm-red", None)
    }

    /// Whether it has `definitions.focus`.
    pub fn uses_focused(&self) -> bool {
        self.0.contains(&Node::Definitions(Using::Focused))
            || self.in_module().is_some_and(ModuleAction::uses_focused)
    }

    pub fn in_module(&self) -> Option<&ModuleAction> {
        if let [Node::Module(action)] = &self.0[..] { Some(action) } else { None }
    }

    /// The name of the function that it applies last.
    pub fn last_function(&self) -> Option<&'static str> {
        if let Some(Node::Call(name, _)) = self.0.last() { Some(name.as_str()) } else { None }
    }

    /// The name of its function, if it calls just one.
    pub fn sole_function(&self) -> Option<&'static str> {
        let mut calls =
            self.0.iter().filter_map(|node| if let Node::Call(name, _) = node { Some(name) } else { None });
        calls.next().filter(|_| calls.next().is_none()).map(|name| name.as_str())
    }

    pub fn resolve(&self, language: &dyn Language) -> Result<ResolvedAction, Diagnostic> {
        let (mut nodes, mut inner) = (Vec::new(), None::<(Name, usize)>);
        for node in &self.0 {
            let previous = inner.take();
            nodes.push(match *node {
                Node::Module(ref action) => {
                    return Ok(ResolvedAction(vec![Node::Focus, Node::Call(action.resolve(language)?, 1)]));
                }
                Node::Focus => Node::Focus,
                Node::Definitions(using) => Node::Definitions(using),
                Node::Call(name, count) => {
                    let function = language.function(name.as_str());
                    let function = function
                        .filter(|function| function.parameters().len() == count)
                        .ok_or_else(|| {
                            Diagnostic::error(0..0, format!("{} has no function \"{name}\"", language.name()))
                        })?;
                    inner = Some((name, count));
                    let fused =
                        previous.and_then(|(name, count)| Some((function.fused_with(name.as_str())?, count)));
                    match fused {
                        Some((fused, count)) => {
                            nodes.truncate(nodes.len() - 1);
                            nodes.push(Node::Call(fused, count));
                            continue;
                        }
                        None => Node::Call(function, count),
                    }
                }
            });
        }
        Ok(ResolvedAction(nodes))
    }
}

impl From<ModuleAction> for Action {
    fn from(action: ModuleAction) -> Self {
        Self(vec![Node::Module(Arc::new(action))])
    }
}

/// An argument that waits for its function.
enum Value {
    Term(Applied),
    Definitions(Using),
}

impl ResolvedAction {
    /// Whether it would do something. This never walks the term.
    pub fn applies(&self, context: &Context) -> bool {
        let none = Scope::default();
        self.0.windows(2).any(|pair| match pair {
            [Node::Definitions(using), Node::Call(function, _)] => {
                function.applies(context, context.scope(*using))
            }
            [_, Node::Call(function, _)] => function.applies(context, &none),
            _ => false,
        })
    }

    /// A function that doesn't apply leaves its term as it is, and the action fails only if none applies.
    pub fn apply(
        &self,
        context: &Context,
        pace: &mut Pace<'_>,
        budget: &mut Budget,
    ) -> Result<Applied, Failure> {
        let untouched = |zipper: Zipper| Applied {
            result: Normalised::Stepped(zipper),
            rules: Rules::default(),
            redex: None,
        };
        let (mut values, mut refusal, none) = (Vec::new(), NotApplicable::Finished, Scope::default());
        for node in &self.0 {
            let value = match node {
                Node::Module(_) => unreachable!("it is resolved to a call"),
                Node::Focus => Value::Term(untouched(context.zipper.clone())),
                Node::Definitions(using) => Value::Definitions(*using),
                Node::Call(function, count) => {
                    let (mut terms, mut definitions, mut rules, mut redex) =
                        (Vec::new(), &none, Rules::default(), None);
                    for argument in values.drain(values.len() - count..) {
                        match argument {
                            Value::Definitions(using) => definitions = context.scope(using),
                            Value::Term(applied) => {
                                terms.push(applied.result.into_zipper(budget)?);
                                (rules, redex) = (rules.then(applied.rules), applied.redex);
                            }
                        }
                    }
                    Value::Term(
                        match function.apply(Call { terms: &terms, definitions, context, pace, budget }) {
                            Ok(next) => Applied {
                                redex: next.redex.filter(|_| rules.is_empty()),
                                rules: rules.then(next.rules),
                                result: next.result,
                            },
                            Err(Failure::NotApplicable(reason)) => {
                                refusal = reason;
                                Applied { rules, redex, ..untouched(terms.swap_remove(0)) }
                            }
                            Err(halted) => return Err(halted),
                        },
                    )
                }
            };
            values.push(value);
        }
        match values.pop() {
            Some(Value::Term(applied)) if !applied.rules.is_empty() => Ok(applied),
            _ => Err(refusal.into()),
        }
    }
}
