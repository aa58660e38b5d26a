//! Gives a flat term its shape, by the operators that are declared at that point.

use std::mem;
use std::ops::Range;

use super::names::{KNOWN, unquoted};
use super::operators::{APPLICATION, Associativity, Fixity, Operators};
use super::parse::{Bracket, Item};
use crate::syntax::Diagnostic;
use crate::term::{Name, NameMap, Passing, Term};

/// What stands between two operands.
#[derive(Clone, Copy)]
enum Joint {
    Application(Passing),
    Operator(Name),
}

impl Joint {
    fn join(self, left: Term, right: Term) -> Term {
        match self {
            Self::Application(passing) => Term::apply(left, right).passed(passing),
            Self::Operator(name) => Term::apply(Term::apply(Term::variable(name), left), right),
        }
    }

    fn words(self) -> String {
        match self {
            Self::Application(_) => "an application".to_owned(),
            Self::Operator(name) => format!("\"{}\"", unquoted(name)),
        }
    }
}

/// Operands and joints: those that wait for their right side, and the operand that came last.
#[derive(Default)]
struct Chain {
    waiting: Vec<(Term, Joint, Fixity)>,
    last: Option<Term>,
}

impl Chain {
    fn finish(self) -> Term {
        let last = self.last.unwrap_or_else(Term::hole);
        self.waiting.into_iter().rfold(last, |right, (left, joint, _)| joint.join(left, right))
    }
}

/// The construct that encloses a chain.
enum Enclosure {
    Lambda(Name),
    LetValue(Name, Passing),
    LetBody(Name, Passing, Term),
    Round,
    /// After the comma of `(a, b)`.
    Pair,
    List(Vec<Term>),
}

struct Grouper<'a> {
    operators: &'a Operators,
    chain: Chain,
    /// The open constructs, each with the chain that it interrupted.
    enclosures: Vec<(Enclosure, Chain)>,
    variables: NameMap<Term>,
}

pub(super) fn group(items: &[(Item, Range<usize>)], operators: &Operators) -> Result<Term, Diagnostic> {
    let mut grouper =
        Grouper { operators, chain: Chain::default(), enclosures: Vec::new(), variables: NameMap::default() };
    for (item, span) in items {
        grouper.take(*item).map_err(|(earlier, later)| {
            let message = format!("{} can't follow {} without brackets", later.words(), earlier.words());
            Diagnostic::error(span.clone(), message)
                .with_help("they have the same precedence, and don't associate")
        })?;
    }
    grouper.close_scopes();
    Ok(grouper.chain.finish())
}

/// Two joints of which neither binds tighter.
type Clash = (Joint, Joint);

impl Grouper<'_> {
    fn take(&mut self, item: Item) -> Result<(), Clash> {
        let starts_operand =
            matches!(item, Item::Name(_) | Item::Hole | Item::Lambda(_) | Item::Let(..) | Item::Open(_));
        if starts_operand && self.chain.last.is_some() {
            self.join(Joint::Application(Passing::Plain))?;
        }
        match item {
            Item::Name(name) => {
                self.chain.last =
                    Some(self.variables.entry(name).or_insert_with(|| Term::variable(name)).clone())
            }
            Item::Hole => self.chain.last = Some(Term::hole()),
            Item::Lambda(param) => self.enter(Enclosure::Lambda(param)),
            Item::Let(name, passing) => self.enter(Enclosure::LetValue(name, passing)),
            Item::Open(Bracket::Round) => self.enter(Enclosure::Round),
            Item::Open(Bracket::Square) => self.enter(Enclosure::List(Vec::new())),
            Item::Operator(name) => self.join(Joint::Operator(name))?,
            Item::ByValue => self.join(Joint::Application(Passing::ByValue))?,
            Item::Comma => self.comma()?,
            Item::In => {
                self.close_scopes();
                if let Some((enclosure, _)) = self.enclosures.last_mut()
                    && let Enclosure::LetValue(name, passing) = *enclosure
                {
                    *enclosure = Enclosure::LetBody(name, passing, mem::take(&mut self.chain).finish());
                }
            }
            Item::Close => {
                self.close_scopes();
                self.leave();
            }
        }
        Ok(())
    }

    fn join(&mut self, joint: Joint) -> Result<(), Clash> {
        let own = if let Joint::Operator(name) = joint { self.operators.fixity(name) } else { APPLICATION };
        let mut operand = self.chain.last.take().unwrap_or_else(Term::hole);
        while let Some(&(_, earlier, fixity)) = self.chain.waiting.last() {
            let is_level = fixity.precedence == own.precedence && own.associativity != Associativity::Left;
            if is_level && fixity.associativity != Associativity::Right {
                return Err((earlier, joint));
            }
            let is_tighter = |_: &mut _| fixity.precedence <= own.precedence && !is_level;
            let Some((left, ..)) = self.chain.waiting.pop_if(is_tighter) else { break };
            operand = earlier.join(left, operand);
        }
        self.chain.waiting.push((operand, joint, own));
        Ok(())
    }

    /// In a list a comma ends an element.
    /// In round brackets it is an operator that takes all the rest as its right side.
    fn comma(&mut self) -> Result<(), Clash> {
        let comma = Joint::Operator(KNOWN.comma);
        let is_scope =
            |enclosure: &Enclosure| matches!(enclosure, Enclosure::Lambda(_) | Enclosure::LetBody(..));
        match self.enclosures.iter().rfind(|(enclosure, _)| !is_scope(enclosure)) {
            Some((Enclosure::Pair, _)) => return Err((comma, comma)),
            Some((Enclosure::Round, _)) => {
                self.close_scopes();
                self.join(comma)?;
                self.enter(Enclosure::Pair);
            }
            Some((Enclosure::List(_), _)) => {
                self.close_scopes();
                if let Some((Enclosure::List(elements), _)) = self.enclosures.last_mut() {
                    elements.push(mem::take(&mut self.chain).finish());
                }
            }
            _ => self.join(comma)?,
        }
        Ok(())
    }

    fn enter(&mut self, enclosure: Enclosure) {
        self.enclosures.push((enclosure, mem::take(&mut self.chain)));
    }

    /// Closes the lambdas, `let` bodies and pairs, which run as far to the right as they can.
    fn close_scopes(&mut self) {
        while matches!(
            self.enclosures.last(),
            Some((Enclosure::Lambda(_) | Enclosure::LetBody(..) | Enclosure::Pair, _))
        ) {
            self.leave();
        }
    }

    fn leave(&mut self) {
        let Some((enclosure, outer)) = self.enclosures.pop() else { return };
        let inner = mem::replace(&mut self.chain, outer);
        self.chain.last = Some(match enclosure {
            Enclosure::Lambda(param) => Term::lambda(param, inner.finish()),
            Enclosure::LetBody(name, passing, value) => {
                Term::apply(Term::lambda(name, inner.finish()), value).passed(passing)
            }
            Enclosure::List(mut elements) => {
                elements.extend(inner.last.is_some().then(|| inner.finish()));
                let cell = Joint::Operator(KNOWN.list_cell);
                elements
                    .into_iter()
                    .rfold(Term::variable(KNOWN.list_end), |rest, element| cell.join(element, rest))
            }
            Enclosure::Round | Enclosure::Pair | Enclosure::LetValue(..) => inner.finish(),
        });
    }
}
