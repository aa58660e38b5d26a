//! λ-terms and definitions as terms of the paper's modules (Figures 6 and 10), and back. No text is involved,
//! so any name passes through.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

use crate::calculus::{Budget, Definition, Halt};
use crate::term::{Form, Kind, Name, Part, Passing, Production, Sort, Term};

struct Paper {
    variable: Production,
    application: Production,
    lambda: Production,
    binders: Production,
    definition: Production,
    definitions: Production,
    block: Production,
    no_block: Production,
}

pub fn expression_sort() -> Sort {
    Sort::named("L-EXP")
}

pub fn block_sort() -> Sort {
    Sort::named("LET")
}

static PAPER: LazyLock<Paper> = LazyLock::new(|| {
    let function =
        |parts: Vec<Part>, sort: Sort| Production::of(Form::Function { parts, sort, hidden_in: None });
    let some =
        |element: &str| Part::List { element: Sort::named(element), separator: None, may_be_empty: false };
    let (expression, name, word) =
        (|| Part::Sort(expression_sort()), || Part::Sort(Sort::named("ID")), Part::literal);
    Paper {
        variable: function(vec![name()], expression_sort()),
        application: function(vec![expression(), expression()], expression_sort()),
        lambda: function(vec![word("lambda"), some("ID"), word("."), expression()], expression_sort()),
        binders: Production::of(Form::List(some("ID"))),
        definition: function(vec![word("("), name(), word(":"), expression(), word(")")], Sort::named("DEF")),
        definitions: Production::of(Form::List(some("DEF"))),
        block: function(vec![word("("), word("let"), some("DEF"), word(")")], block_sort()),
        no_block: function(Vec::new(), block_sort()),
    }
});

fn token(name: Name) -> Term {
    Term::node(Production::of(Form::Token(Sort::named("ID"), name)), [])
}

fn name_of(token: &Term) -> Option<Name> {
    if let Form::Token(_, name) = token.production()?.form() { Some(*name) } else { None }
}

/// Rebuilds a term from its leaves up. `parts` gives the subterms that `build` needs the results for.
fn rebuilt<'t>(
    term: &'t Term,
    parts: impl Fn(&'t Term) -> Vec<&'t Term>,
    build: impl Fn(&Term, Vec<Term>) -> Option<Term>,
    budget: &mut Budget,
) -> Result<Option<Term>, Halt> {
    let (mut tasks, mut made, mut shared) = (vec![(term, None)], Vec::<Term>::new(), FxHashMap::default());
    while let Some((term, first)) = tasks.pop() {
        budget.spend(1)?;
        match (first, shared.get(&term.address())) {
            (None, Some(known)) => made.push(Term::clone(known)),
            (None, None) => {
                tasks.push((term, Some(made.len())));
                tasks.extend(parts(term).into_iter().rev().map(|part| (part, None)));
            }
            (Some(first), _) => {
                let Some(new) = build(term, made.split_off(first)) else { return Ok(None) };
                shared.extend(term.is_shared().then(|| (term.address(), new.clone())));
                made.push(new);
            }
        }
    }
    Ok(made.pop())
}

/// `None` if the term has a constant or a mark, which the paper's calculus lacks.
pub fn to_module(term: &Term, budget: &mut Budget) -> Result<Option<Term>, Halt> {
    let build = |term: &Term, parts: Vec<Term>| {
        Some(match term.kind() {
            _ if term.passing().in_effect() != Passing::Plain => return None,
            Kind::Variable(name) => Term::node(PAPER.variable, [token(*name)]),
            Kind::Lambda(name, _) => {
                Term::node(PAPER.lambda, [Term::node(PAPER.binders, [token(*name)])].into_iter().chain(parts))
            }
            Kind::Application(..) => Term::node(PAPER.application, parts),
            Kind::Hole => term.clone(),
            Kind::Constant(_) | Kind::Node(..) => return None,
        })
    };
    rebuilt(term, |term| term.children().collect(), build, budget)
}

/// `(let (name : body) …)`
pub fn block_of(definitions: &[Definition], budget: &mut Budget) -> Result<Option<Term>, Halt> {
    let entry = |Definition { name, body, .. }: &Definition| {
        Ok(to_module(body, budget)?.map(|body| Term::node(PAPER.definition, [token(*name), body])))
    };
    let entries: Option<Vec<Term>> = definitions.iter().map(entry).collect::<Result<_, Halt>>()?;
    Ok(entries.map(|entries| match entries.is_empty() {
        true => Term::node(PAPER.no_block, []),
        false => Term::node(PAPER.block, [Term::node(PAPER.definitions, entries)]),
    }))
}

/// `None` if it is no plain λ-term. A lone token stands for its variable.
pub fn to_lambda(term: &Term, budget: &mut Budget) -> Result<Option<Term>, Halt> {
    fn parts(term: &Term) -> Vec<&Term> {
        let is_plain = term
            .production()
            .is_some_and(|own| [PAPER.variable, PAPER.application, PAPER.lambda].contains(&own));
        term.children()
            .skip(usize::from(term.production() == Some(PAPER.lambda)))
            .filter(|_| is_plain)
            .collect()
    }
    let build = |term: &Term, mut parts: Vec<Term>| match term.production() {
        None => Some(term.clone()),
        Some(own) if own == PAPER.variable => parts.pop(),
        Some(own) if own == PAPER.application => Some(Term::apply(parts.remove(0), parts.pop()?)),
        Some(own) if own == PAPER.lambda => {
            let binders = term.children().next()?.children();
            binders.rev().try_fold(parts.pop()?, |body, binder| Some(Term::lambda(name_of(binder)?, body)))
        }
        Some(own) => name_of(term).filter(|_| own.sort() == Some(Sort::named("ID"))).map(Term::variable),
    };
    rebuilt(term, parts, build, budget)
}
