//! Recursion without recursive definitions: through a fixed-point combinator.

use std::sync::LazyLock;

use petgraph::algo::kosaraju_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::expand_at_once::replace_names;
use super::substitute::{fresh, substitute_sparingly};
use super::{Block, Budget, Definition, Definitions, Halt};
use crate::term::{Name, NameMap, NameSet, Term};

/// A selector is as long as its tuple, so a large knot gets tuples of tuples, and not a quadratic size.
const WIDEST_TUPLE: usize = 16;

/// `λf. (λx. f (x x)) (λx. f (x x))`
pub fn y_combinator() -> Term {
    let (f, x) = (Name::new("f"), Name::new("x"));
    let doubled = Term::apply(Term::variable(x), Term::variable(x));
    let half = Term::lambda(x, Term::apply(Term::variable(f), doubled));
    Term::lambda(f, Term::apply(half.clone(), half))
}

/// `λf. (λx. f (λv. x x v)) (λx. f (λv. x x v))`, which ends by value too.
pub fn z_combinator() -> Term {
    let [f, x, v] = ["f", "x", "v"].map(Name::new);
    let delayed =
        Term::lambda(v, [x, v].map(Term::variable).into_iter().fold(Term::variable(x), Term::apply));
    let half = Term::lambda(x, Term::apply(Term::variable(f), delayed));
    Term::lambda(f, Term::apply(half.clone(), half))
}

/// Splits the definitions into *knots*: mutually recursive groups, or single definitions.
/// A group comes after those that it uses.
pub fn knots(definitions: &[Definition]) -> Vec<Vec<&Definition>> {
    let mut graph = DiGraph::<(), ()>::new();
    let nodes: NameMap<NodeIndex> =
        definitions.iter().map(|definition| (definition.name, graph.add_node(()))).collect();
    for (user, definition) in definitions.iter().enumerate() {
        let mut used: Vec<_> =
            definition.body.free_names().iter().filter_map(|name| nodes.get(name)).collect();
        used.sort_unstable();
        graph.extend_with_edges(used.into_iter().map(|&used| (NodeIndex::new(user), used)));
    }
    let members = |mut knot: Vec<NodeIndex>| {
        knot.sort_unstable();
        knot.into_iter().map(|node| &definitions[node.index()]).collect()
    };
    kosaraju_scc(&graph).into_iter().map(members).collect()
}

pub fn is_recursive(knot: &[&Definition]) -> bool {
    knot.len() > 1 || knot.iter().any(|only| only.body.has_free(only.name))
}

/// Unties recursive definitions with the combinator of this name. Several become the parts of
/// one tuple, which gets a name that is not `taken` and comes first.
pub fn untie(
    knot: &[&Definition],
    combinator: Name,
    taken: &mut NameSet,
    budget: &mut Budget,
) -> Result<Vec<Definition>, Halt> {
    let unused =
        |name: &str| fresh(Name::new(name), |name| knot.iter().any(|member| member.body.has_free(name)));
    let (me, pick) = (unused("_me"), unused("y"));
    let fixed = |body| Term::apply(Term::variable(combinator), Term::lambda(me, body));
    if let [only] = knot {
        let body = fixed(substitute_sparingly(&only.body, &Term::variable(me), only.name, budget)?);
        return Ok(vec![Definition { body, ..(*only).clone() }]);
    }
    let depth = (knot.len() - 1).ilog(WIDEST_TUPLE) + 1;
    let part = |tuple: Name, index: usize| {
        let mut within = knot.len();
        (0..depth).rev().fold(Term::variable(tuple), |tuple, level| {
            let size = WIDEST_TUPLE.pow(level);
            let (position, count) = (index / size % WIDEST_TUPLE, within.div_ceil(size));
            within = size.min(within - position * size);
            Term::apply(tuple, selector(position, count))
        })
    };
    let calls: NameMap<Term> =
        knot.iter().enumerate().map(|(index, member)| (member.name, part(me, index))).collect();
    let mut parts: Vec<Term> =
        knot.iter().map(|member| with_calls(&member.body, &calls, me, budget)).collect::<Result<_, _>>()?;
    for _ in 0..depth {
        let tuple = |parts: &[Term]| {
            Term::lambda(pick, parts.iter().cloned().fold(Term::variable(pick), Term::apply))
        };
        parts = parts.chunks(WIDEST_TUPLE).map(tuple).collect();
    }
    // A name that any language can read: no quotes, no primes, and a capital if the first member has one.
    let words =
        knot.iter().map(|member| member.name.stem()).filter(|word| word.starts_with(char::is_alphabetic));
    let mut joined = Some(words.take(4).collect::<Vec<_>>().join("_"))
        .filter(|text| !text.is_empty())
        .unwrap_or("Knot".to_owned());
    while taken.contains(&Name::new(&joined)) {
        joined += &if joined.ends_with('_') { taken.len().to_string() } else { "_".to_owned() };
    }
    let name = Name::new(&joined);
    taken.insert(name);
    let tuple = Definition { name, body: fixed(parts.remove(0)), block: knot[0].block };
    let members = knot
        .iter()
        .enumerate()
        .map(|(index, &member)| Definition { body: part(name, index), ..member.clone() });
    Ok([tuple].into_iter().chain(members).collect())
}

/// `λx0 x1 …. x{position}`, with `count` variables.
fn selector(position: usize, count: usize) -> Term {
    static SELECTORS: LazyLock<Vec<Vec<Term>>> = LazyLock::new(|| {
        let params: Vec<Name> = (0..WIDEST_TUPLE).map(|index| Name::new(&format!("x{index}"))).collect();
        let of = |params: &[Name]| {
            let picking =
                |&own| params.iter().rfold(Term::variable(own), |body, &param| Term::lambda(param, body));
            params.iter().map(picking).collect()
        };
        (0..=WIDEST_TUPLE).map(|count| of(&params[..count])).collect()
    });
    SELECTORS[count][position].clone()
}

/// The body with each member of its knot replaced by its call, in which only `me` is free.
fn with_calls(body: &Term, calls: &NameMap<Term>, me: Name, budget: &mut Budget) -> Result<Term, Halt> {
    let is_in_the_way =
        |node: &Term| node.as_lambda().is_some_and(|(param, _)| param == me || calls.contains_key(&param));
    if !body.distinct_nodes(|_| true).any(is_in_the_way) {
        return replace_names(body, |name| calls.get(&name), budget);
    }
    let mut used = body.free_names().into_iter().filter_map(|name| calls.get_key_value(&name));
    used.try_fold(body.clone(), |body, (&name, call)| substitute_sparingly(&body, call, name, budget))
}

/// Every name that the definitions define or leave free.
pub fn names_in(definitions: &[Definition]) -> NameSet {
    definitions
        .iter()
        .flat_map(|definition| definition.body.free_names().into_iter().chain([definition.name]))
        .collect()
}

/// The same definitions with `let` for `letrec`. `Y` is defined where it is first needed, unless it is there.
pub fn without_letrec(definitions: &Definitions, y: &Term, budget: &mut Budget) -> Result<Definitions, Halt> {
    let (mut list, mut taken, mut combinator) = (Vec::new(), names_in(definitions), None);
    for members in definitions.chunk_by(|a, b| a.block == b.block) {
        let block = Block::Let(members[0].block.number());
        if !members[0].block.is_recursive() {
            list.extend_from_slice(members);
            continue;
        }
        for knot in knots(members) {
            if !is_recursive(&knot) {
                list.extend(knot.into_iter().map(|member| Definition { block, ..member.clone() }));
                continue;
            }
            let name = *combinator
                .get_or_insert_with(|| find_or_add_y(y.clone(), &mut list, definitions, block, &mut taken));
            list.extend(
                untie(&knot, name, &mut taken, budget)?.into_iter().map(|new| Definition { block, ..new }),
            );
        }
    }
    Ok(Definitions::new(list))
}

fn find_or_add_y(
    body: Term,
    list: &mut Vec<Definition>,
    all: &[Definition],
    block: Block,
    taken: &mut NameSet,
) -> Name {
    let is_unique = |name: Name| all.iter().filter(|other| other.name == name).count() == 1;
    if let Some(known) = list.iter().find(|known| known.body.alpha_eq(&body) && is_unique(known.name)) {
        return known.name;
    }
    let name = fresh(Name::new("Y"), |name| taken.contains(&name));
    taken.insert(name);
    list.push(Definition { name, body, block });
    name
}
