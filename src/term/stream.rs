//! A term as a stream of nodes, with names or with de Bruijn indices; and so α-equality.

use std::convert::Infallible;
use std::hash::{Hash, Hasher};
use std::iter;

use rustc_hash::FxHasher;

use super::{Constant, Index, Kind, Level, Name, NameMap, Passing, Production, Term};

/// A node, in prefix order: its children follow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Token<'a> {
    Lambda(Passing),
    Application(Passing),
    Bound(Index),
    Free(Name),
    Constant(&'a Constant),
    /// With the number of its children.
    Node(Production, u32),
    Hole,
}

/// A [`Token`] with names in place of de Bruijn indices.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label<'a> {
    Lambda(Name, Passing),
    Application(Passing),
    Variable(Name),
    Constant(&'a Constant),
    /// With the number of its children.
    Node(Production, u32),
    Hole,
}

impl Label<'_> {
    /// How many children follow it.
    pub fn arity(self) -> usize {
        match self {
            Self::Variable(_) | Self::Constant(_) | Self::Hole => 0,
            Self::Lambda(..) => 1,
            Self::Application(_) => 2,
            Self::Node(_, count) => count as usize,
        }
    }

    pub fn name(self) -> Option<Name> {
        match self {
            Self::Lambda(name, _) | Self::Variable(name) => Some(name),
            Self::Application(_) | Self::Constant(_) | Self::Hole | Self::Node(..) => None,
        }
    }
}

enum Task<'a> {
    Visit(&'a Term),
    /// Leave a lambda, and uncover the binder that it shadowed.
    Unbind(Name, Option<Level>),
}

impl Term {
    pub fn label(&self) -> Label<'_> {
        match self.kind() {
            Kind::Lambda(param, _) => Label::Lambda(*param, self.passing()),
            Kind::Application(..) => Label::Application(self.passing()),
            Kind::Variable(name) => Label::Variable(*name),
            Kind::Constant(constant) => Label::Constant(constant),
            Kind::Hole => Label::Hole,
            Kind::Node(production, children) => Label::Node(*production, children.len() as u32),
        }
    }

    pub fn labels(&self) -> impl Iterator<Item = Label<'_>> {
        let mut pending = vec![self];
        iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.children().rev());
            Some(term.label())
        })
    }

    /// The inverse of [`Term::labels`] for a λ-term. `pace` is called for each node, and may end the work.
    pub fn from_labels<'a, E>(
        labels: impl Iterator<Item = Label<'a>>,
        mut pace: impl FnMut() -> Result<(), E>,
    ) -> Result<Self, E> {
        enum Open {
            Lambda(Name, Passing),
            Application(Option<Term>, Passing),
        }
        let mut variables = NameMap::default();
        let mut open = Vec::new();
        let mut finished = Self::hole();
        for label in labels {
            pace()?;
            finished = match label {
                Label::Lambda(param, passing) => {
                    open.push(Open::Lambda(param, passing));
                    continue;
                }
                Label::Application(passing) => {
                    open.push(Open::Application(None, passing));
                    continue;
                }
                Label::Variable(name) => {
                    variables.entry(name).or_insert_with(|| Self::variable(name)).clone()
                }
                Label::Constant(constant) => Self::constant(constant.clone()),
                Label::Hole => Self::hole(),
                Label::Node(..) => unreachable!("only λ-terms are built from labels"),
            };
            while let Some(parent) = open.pop() {
                finished = match parent {
                    Open::Lambda(param, passing) => Self::marked(Kind::Lambda(param, finished), passing),
                    Open::Application(Some(function), passing) => {
                        Self::marked(Kind::Application(function, finished), passing)
                    }
                    Open::Application(None, passing) => {
                        open.push(Open::Application(Some(finished.clone()), passing));
                        break;
                    }
                };
                pace()?;
            }
        }
        Ok(finished)
    }

    /// The same term with every name respelled. Nothing is captured as long as no two names become one.
    pub fn with_names(&self, respell: impl Fn(Name) -> Name) -> Self {
        let labels = self.labels().map(|label| match label {
            Label::Lambda(param, passing) => Label::Lambda(respell(param), passing),
            Label::Variable(name) => Label::Variable(respell(name)),
            other => other,
        });
        let Ok(term) = Self::from_labels::<Infallible>(labels, || Ok(()));
        term
    }

    pub fn tokens(&self) -> impl Iterator<Item = Token<'_>> {
        let mut levels = NameMap::<Level>::default();
        let mut depth = Level::OUTERMOST;
        let mut tasks = vec![Task::Visit(self)];
        iter::from_fn(move || {
            let term = loop {
                match tasks.pop()? {
                    Task::Visit(term) => break term,
                    Task::Unbind(name, Some(level)) => levels.insert(name, level),
                    Task::Unbind(name, None) => levels.remove(&name),
                };
                depth.0 -= 1;
            };
            let token = match term.kind() {
                Kind::Variable(name) => {
                    levels.get(name).map_or(Token::Free(*name), |level| Token::Bound(level.to_index(depth)))
                }
                Kind::Lambda(param, _) => {
                    tasks.push(Task::Unbind(*param, levels.insert(*param, depth)));
                    depth = depth.next();
                    Token::Lambda(term.passing())
                }
                Kind::Application(..) => Token::Application(term.passing().in_effect()),
                Kind::Constant(constant) => Token::Constant(constant),
                Kind::Hole => Token::Hole,
                Kind::Node(production, children) => Token::Node(*production, children.len() as u32),
            };
            tasks.extend(term.children().rev().map(Task::Visit));
            Some(token)
        })
    }

    /// A hash that α-equal terms share.
    pub fn alpha_hash(&self) -> u64 {
        let mut hasher = FxHasher::default();
        self.tokens().for_each(|token| token.hash(&mut hasher));
        hasher.finish()
    }

    /// Whether the terms differ at most in the names of their bound variables.
    pub fn alpha_eq(&self, other: &Self) -> bool {
        self.is(other) || self.size() == other.size() && self.tokens().eq(other.tokens())
    }
}
