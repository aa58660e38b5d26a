//! Gives a normal form's binders the user's names, in linear time.
//!
//! A lambda may keep its name unless the variable that now has that name is used in its body.

use super::normal_form::{NormalForm, Unpacked};
use crate::calculus::substitute::fresh;
use crate::term::{Label, Level, Name, NameMap, Passing};

const NEVER: u32 = u32::MAX;

/// A free variable, or a lambda whose body is being read.
struct Variable {
    name: Option<Name>,
    next_use: u32,
    scope_end: u32,
    /// The variable that had this name before.
    shadowed: Option<Level>,
}

pub struct Namer<'a> {
    form: &'a NormalForm,
    /// For a lambda, its variable's first use; for a variable, its next.
    next_uses: Vec<u32>,
    /// Where each lambda's body ends, in reading order.
    scope_ends: std::vec::IntoIter<u32>,
    variables: Vec<Variable>,
    /// The variable that has each name now.
    holders: NameMap<Level>,
    position: usize,
}

impl<'a> Namer<'a> {
    pub fn new(form: &'a NormalForm) -> Self {
        let (next_uses, first_free_uses, scope_ends) = survey(form);
        let variables = form.free.iter().zip(first_free_uses);
        let variables =
            variables.map(|(&name, next_use)| Variable { name, next_use, scope_end: NEVER, shadowed: None });
        let holders =
            (0..).zip(&form.free).filter_map(|(level, name)| Some(((*name)?, Level(level)))).collect();
        Self {
            form,
            next_uses,
            scope_ends: scope_ends.into_iter(),
            variables: variables.collect(),
            holders,
            position: 0,
        }
    }

    fn leave_scopes(&mut self) {
        while let Some(left) = self.variables.pop_if(|variable| variable.scope_end as usize <= self.position)
        {
            match (left.name, left.shadowed) {
                (Some(name), Some(level)) => self.holders.insert(name, level),
                (name, _) => name.and_then(|name| self.holders.remove(&name)),
            };
        }
    }

    fn bind(&mut self, wanted: Name) -> Option<Label<'static>> {
        let scope_end = self.scope_ends.next()?;
        let is_used = |name| {
            self.holders
                .get(&name)
                .is_some_and(|&level| self.variables[level.position()].next_use < scope_end)
        };
        let name = fresh(wanted, is_used);
        let shadowed = self.holders.insert(name, Level::under(&self.variables));
        self.variables.push(Variable {
            name: Some(name),
            next_use: self.next_uses[self.position],
            scope_end,
            shadowed,
        });
        Some(Label::Lambda(name, Passing::Plain))
    }

    fn mention(&mut self, level: Level) -> Label<'static> {
        let variable = &mut self.variables[level.position()];
        variable.next_use = self.next_uses[self.position];
        variable.name.map_or(Label::Hole, Label::Variable)
    }
}

impl Iterator for Namer<'_> {
    type Item = Label<'static>;

    fn next(&mut self) -> Option<Label<'static>> {
        let node = self.form.nodes.get(self.position)?;
        self.leave_scopes();
        let label = match node.unpack() {
            Unpacked::Application => Label::Application(Passing::Plain),
            Unpacked::Lambda(code) => self.bind(self.form.params[code as usize])?,
            Unpacked::Bound(index) => self.mention(index.to_level(Level::under(&self.variables))),
            Unpacked::Free(level) => self.mention(level),
        };
        self.position += 1;
        Some(label)
    }
}

/// Chains each variable's uses together, and finds where each lambda ends.
fn survey(form: &NormalForm) -> (Vec<u32>, Vec<u32>, Vec<u32>) {
    /// A lambda ends when this many subterms are left to read.
    struct Open {
        unread: u32,
        ordinal: usize,
    }
    // The free variables' chains start in extra slots after the nodes.
    let length = form.nodes.len();
    let mut next_uses = vec![NEVER; length + form.free.len()];
    let mut last_uses: Vec<usize> = (length..next_uses.len()).collect();
    let (mut open, mut scope_ends) = (Vec::new(), Vec::new());
    let mut unread = 1;
    for (position, node) in form.nodes.iter().enumerate() {
        let level = match node.unpack() {
            Unpacked::Application => {
                unread += 1;
                continue;
            }
            Unpacked::Lambda(_) => {
                open.push(Open { unread: unread - 1, ordinal: scope_ends.len() });
                scope_ends.push(NEVER);
                last_uses.push(position);
                continue;
            }
            Unpacked::Bound(index) => index.to_level(Level::under(&last_uses)),
            Unpacked::Free(level) => level,
        };
        next_uses[last_uses[level.position()]] = position as u32;
        last_uses[level.position()] = position;
        unread -= 1;
        while let Some(lambda) = open.pop_if(|lambda| lambda.unread == unread) {
            scope_ends[lambda.ordinal] = position as u32 + 1;
            last_uses.pop();
        }
    }
    let first_free_uses = next_uses.split_off(length);
    (next_uses, first_free_uses, scope_ends)
}
