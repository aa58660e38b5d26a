//! The principal simple type of a term, by unification.

use std::fmt::Write;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Budget, Halt};
use crate::term::{Constant, Kind, Name, NameMap, Primitive, Term};

/// A type may be exponentially long, so its text is cut here.
const MOST_BYTES: usize = 400;

pub enum Typing {
    /// With the types of the free variables.
    Typed { own: String, assumed: Vec<(Name, String)> },
    /// In this application, a type would have to be equal to another that contains it.
    Circular { at: Term, types: [String; 2] },
    /// In this application, two different types would have to be equal.
    Clash { at: Term, types: [String; 2] },
    /// It has a constant that simple types don't describe.
    Beyond(Constant),
}

/// An index into [`Types`].
type Id = usize;

#[derive(Clone, Copy, PartialEq)]
enum Type {
    Unknown,
    Same(Id),
    Base(&'static str),
    Arrow(Id, Id),
}

#[derive(Default)]
struct Types {
    all: Vec<Type>,
    letters: FxHashMap<Id, usize>,
}

enum Task<'a> {
    Visit(&'a Term),
    /// Leave a lambda with this parameter's type, and uncover the binder that it shadowed.
    Abstract(Name, Id, Option<Id>),
    Apply(&'a Term),
}

pub fn principal_type(term: &Term, budget: &mut Budget) -> Result<Typing, Halt> {
    let (mut types, mut bound, mut free) = (Types::default(), NameMap::default(), NameMap::default());
    let (mut tasks, mut done) = (vec![Task::Visit(term)], Vec::new());
    while let Some(task) = tasks.pop() {
        budget.spend(1)?;
        let own = match task {
            Task::Visit(term) => match term.kind() {
                Kind::Variable(name) => match bound.get(name) {
                    Some(&own) => own,
                    None => *free.entry(*name).or_insert_with(|| types.add(Type::Unknown)),
                },
                Kind::Hole | Kind::Node(..) => types.add(Type::Unknown),
                Kind::Constant(constant) => match types.of_constant(constant) {
                    Some(own) => own,
                    None => return Ok(Typing::Beyond(constant.clone())),
                },
                Kind::Lambda(param, body) => {
                    let own = types.add(Type::Unknown);
                    tasks.extend([Task::Abstract(*param, own, bound.insert(*param, own)), Task::Visit(body)]);
                    continue;
                }
                Kind::Application(function, argument) => {
                    tasks.extend([Task::Apply(term), Task::Visit(argument), Task::Visit(function)]);
                    continue;
                }
            },
            Task::Abstract(param, own, outer) => {
                match outer {
                    Some(outer) => bound.insert(param, outer),
                    None => bound.remove(&param),
                };
                types.add(Type::Arrow(own, pop_type(&mut done)))
            }
            Task::Apply(at) => {
                let (argument, function) = (pop_type(&mut done), pop_type(&mut done));
                let result = types.add(Type::Unknown);
                let needed = types.add(Type::Arrow(argument, result));
                if let Some(pair) = types.unify(function, needed, budget)? {
                    let is_circular = types.all[pair[0]] == Type::Unknown;
                    let (at, types) = (at.clone(), pair.map(|side| types.text(side)));
                    return Ok(if is_circular {
                        Typing::Circular { at, types }
                    } else {
                        Typing::Clash { at, types }
                    });
                }
                result
            }
        };
        done.push(own);
    }
    let mut free: Vec<(Name, Id)> = free.into_iter().collect();
    free.sort_by_key(|&(_, first_use)| first_use);
    let own = types.text(pop_type(&mut done));
    Ok(Typing::Typed { own, assumed: free.into_iter().map(|(name, id)| (name, types.text(id))).collect() })
}

fn pop_type(done: &mut Vec<Id>) -> Id {
    done.pop().expect("each subterm that was visited has left its type")
}

impl Types {
    fn add(&mut self, new: Type) -> Id {
        self.all.push(new);
        self.all.len() - 1
    }

    fn of_constant(&mut self, constant: &Constant) -> Option<Id> {
        use Primitive::*;
        let [integer, boolean, any] =
            [Type::Base("Int"), Type::Base("Bool"), Type::Unknown].map(|new| self.add(new));
        let (arguments, result): (&[Id], Id) = match constant {
            Constant::Integer(_) => (&[], integer),
            Constant::Boolean(_) => (&[], boolean),
            Constant::Primitive(Add | Subtract | Multiply) => (&[integer, integer], integer),
            Constant::Primitive(Less | LessOrEqual | Greater | GreaterOrEqual) => {
                (&[integer, integer], boolean)
            }
            Constant::Primitive(Equal | Unequal) => (&[any, any], boolean),
            Constant::Primitive(And | Or) => (&[boolean, boolean], boolean),
            Constant::Primitive(Not) => (&[boolean], boolean),
            Constant::Primitive(If) => (&[boolean, any, any], any),
            Constant::Primitive(_) | Constant::Float(_) => return None,
        };
        Some(arguments.iter().rfold(result, |result, &argument| self.add(Type::Arrow(argument, result))))
    }

    fn resolve(&mut self, start: Id) -> Id {
        let mut id = start;
        while let Type::Same(other) = self.all[id] {
            id = other;
        }
        if id != start {
            self.all[start] = Type::Same(id);
        }
        id
    }

    /// Makes the types equal, or gives two parts that can't be; an unknown one first.
    fn unify(&mut self, left: Id, right: Id, budget: &mut Budget) -> Result<Option<[Id; 2]>, Halt> {
        let (mut pending, mut seen) = (vec![[left, right]], FxHashSet::default());
        while let Some(pair) = pending.pop() {
            budget.spend(1)?;
            let [left, right] = pair.map(|side| self.resolve(side));
            match (self.all[left], self.all[right]) {
                _ if left == right || !seen.insert([left, right]) => {}
                (Type::Unknown, _) if self.occurs(left, right, budget)? => return Ok(Some([left, right])),
                (Type::Unknown, _) => self.all[left] = Type::Same(right),
                (_, Type::Unknown) => pending.push([right, left]),
                (Type::Arrow(a, b), Type::Arrow(c, d)) => pending.extend([[b, d], [a, c]]),
                (first, second) if first == second => {}
                _ => return Ok(Some([left, right])),
            }
        }
        Ok(None)
    }

    fn occurs(&mut self, unknown: Id, within: Id, budget: &mut Budget) -> Result<bool, Halt> {
        let (mut pending, mut seen) = (vec![within], FxHashSet::default());
        while let Some(id) = pending.pop().map(|id| self.resolve(id)) {
            budget.spend(1)?;
            match self.all[id] {
                _ if id == unknown => return Ok(true),
                Type::Arrow(from, to) if seen.insert(id) => pending.extend([from, to]),
                _ => {}
            }
        }
        Ok(false)
    }

    /// Unknowns get their letters in the order in which they are first written.
    fn text(&mut self, id: Id) -> String {
        enum Part {
            Sign(&'static str),
            Type { id: Id, is_left: bool },
        }
        let (mut text, mut parts) = (String::new(), vec![Part::Type { id, is_left: false }]);
        while let Some(part) = parts.pop() {
            if text.len() > MOST_BYTES {
                return text + "…";
            }
            let (id, is_left) = match part {
                Part::Type { id, is_left } => (self.resolve(id), is_left),
                Part::Sign(sign) => {
                    text += sign;
                    continue;
                }
            };
            match self.all[id] {
                Type::Base(name) => text += name,
                Type::Arrow(from, to) => {
                    let [open, close] = if is_left { ["(", ")"] } else { ["", ""] }.map(Part::Sign);
                    let [from, to] =
                        [(from, true), (to, false)].map(|(id, is_left)| Part::Type { id, is_left });
                    parts.extend([close, to, Part::Sign(" → "), from, open]);
                }
                Type::Unknown | Type::Same(_) => {
                    let next = self.letters.len();
                    let number = *self.letters.entry(id).or_insert(next);
                    text.push(char::from(b'a' + (number % 26) as u8));
                    let _ = (number >= 26).then(|| write!(text, "{}", number / 26));
                }
            }
        }
        text
    }
}
