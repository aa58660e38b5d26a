//! A term as a stream of nodes, with names or with de Bruijn indices; and so α-equality.

use std::iter;

use super::{Kind, Name, NameMap, Term};

/// A node, in prefix order: its children follow it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Token {
    Lambda,
    Application,
    /// 0 is the nearest lambda's variable.
    Bound(u32),
    Free(Name),
    Hole,
}

/// The same, with names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Label {
    Lambda(Name),
    Application,
    Variable(Name),
    Hole,
}

enum Task<'a> {
    Visit(&'a Term),
    /// Leave a lambda, and uncover the binder that it shadowed.
    Unbind(Name, Option<u32>),
}

impl Term {
    pub fn label(&self) -> Label {
        match self.kind() {
            Kind::Lambda(param, _) => Label::Lambda(*param),
            Kind::Application(..) => Label::Application,
            Kind::Variable(name) => Label::Variable(*name),
            Kind::Hole => Label::Hole,
        }
    }

    pub fn labels(&self) -> impl Iterator<Item = Label> {
        let mut pending = vec![self];
        iter::from_fn(move || {
            let term = pending.pop()?;
            pending.extend(term.children().rev());
            Some(term.label())
        })
    }

    pub fn tokens(&self) -> impl Iterator<Item = Token> {
        let mut levels = NameMap::default();
        let mut depth = 0;
        let mut tasks = vec![Task::Visit(self)];
        iter::from_fn(move || {
            let term = loop {
                match tasks.pop()? {
                    Task::Visit(term) => break term,
                    Task::Unbind(name, Some(level)) => levels.insert(name, level),
                    Task::Unbind(name, None) => levels.remove(&name),
                };
                depth -= 1;
            };
            let token = match term.kind() {
                Kind::Variable(name) => {
                    levels.get(name).map_or(Token::Free(*name), |level| Token::Bound(depth - level))
                }
                Kind::Lambda(param, _) => {
                    depth += 1;
                    tasks.push(Task::Unbind(*param, levels.insert(*param, depth)));
                    Token::Lambda
                }
                Kind::Application(..) => Token::Application,
                Kind::Hole => Token::Hole,
            };
            tasks.extend(term.children().rev().map(Task::Visit));
            Some(token)
        })
    }

    /// Whether the terms differ at most in the names of their bound variables.
    pub fn alpha_eq(&self, other: &Self) -> bool {
        self.is(other) || self.size() == other.size() && self.tokens().eq(other.tokens())
    }
}
