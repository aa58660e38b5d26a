//! Types, combinators and graphs.

use proptest::prelude::*;

use super::combinators::to_combinators;
use super::expand::expand;
use super::graph::{Bounds, Graph, Steps};
use super::reduce::Stepper;
use super::types::{Typing, principal_type};
use super::{Order, Scope, Strategy};
use crate::syntax::Flavour;
use crate::term::{Term, Zipper};
use crate::testing::{any_term, budget, definitions, seeded, show, term};

fn typed(term: &Term) -> String {
    match principal_type(term, &mut budget()).unwrap() {
        Typing::Typed { own, assumed } => {
            assumed.into_iter().fold(own, |text, (name, own)| format!("{text}; {name}: {own}"))
        }
        Typing::Circular { at, types } => format!("{}: {} in {}", show(&at), types[0], types[1]),
        Typing::Clash { types, .. } => format!("{} is not {}", types[0], types[1]),
        Typing::Beyond(constant) => constant.to_string(),
    }
}

fn reduced(term: &Term) -> Option<Term> {
    let stepper = Stepper::new(Zipper::new(term.clone()), Strategy { order: Order::Normal, eta: true });
    budget()
        .attempt(50_000, |budget| stepper.run(&mut |_, _| Ok(()), budget))
        .ok()?
        .map(|zipper| zipper.root())
}

fn graph(text: &str, nodes: usize) -> Graph {
    let steps = Steps { scope: &Scope::default(), with_eta: false };
    Graph::explore(&Zipper::new(term(text)), steps, Bounds { nodes, work: 1 << 20 }, &mut budget())
        .unwrap()
        .unwrap()
}

#[test]
fn a_term_has_its_principal_type_or_a_reason_for_none() {
    for (text, expected) in [
        (r"\x y z. x z (y z)", "(a → b → c) → (a → b) → a → c"),
        (r"\f x. f (f x)", "(a → a) → a → a"),
        (r"\x x. x", "a → b → b"),
        (r"f (\x. x)", "a; f: (b → b) → a"),
        (r"\y x. x x", "x x: a in a → b"),
        (r"\n. if n <= 1 then n else 2", "Int → Int"),
        ("1 + true", "Int is not Bool"),
    ] {
        assert_eq!(typed(&Flavour::Applied.parse_term(text).unwrap().0), expected);
    }
}

#[test]
fn well_known_terms_have_their_well_known_combinators() {
    for (text, expected) in
        [(r"\f x. f (f x)", "S (S (K S) K) I"), (r"\x. x x", "S I I"), (r"\S K. S", "K"), (r"\x. K", "K K'")]
    {
        assert_eq!(show(&to_combinators(&term(text), &mut budget()).unwrap()), expected);
    }
}

#[test]
fn a_graph_merges_alpha_equal_terms_and_marks_cycles_and_the_normal_form() {
    let marks = |graph: Graph| -> Vec<_> {
        let targets = |node: &super::graph::Node| node.edges.iter().map(|edge| edge.to).collect::<Vec<_>>();
        graph.nodes.iter().map(|node| (targets(node), node.is_on_cycle, node.is_normal())).collect()
    };
    assert_eq!(
        marks(graph(r"(\x. x) ((\y. y) a)", 9)),
        [(vec![1, 1], false, false), (vec![2], false, false), (vec![], false, true)]
    );
    assert_eq!(
        marks(graph(r"(\x. a) ((\x. x x) (\y. y y))", 9)),
        [(vec![1, 0], true, false), (vec![], false, true)]
    );
    let endless = graph(r"(\x. x x x) (\x. x x x)", 4);
    assert_eq!((endless.nodes.len(), endless.is_complete()), (8, false));
    let wide = graph(r"f ((\x. x) a) ((\x. x) b) ((\x. x) c) ((\x. x) d)", 4);
    assert!(!wide.is_complete() && wide.nodes.iter().any(|node| node.is_normal()));
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn combinators_are_equal_to_their_term(term in any_term()) {
        let translated = to_combinators(&term, &mut budget()).unwrap();
        prop_assert!(!show(&translated).contains('λ'));
        let scope = definitions(r"(let (S: \x y z. x z (y z)) (K: \x y. x) (I: \x. x))").all();
        if let (Some(ours), Some(theirs)) = (reduced(&expand(&translated, &scope, &mut budget()).unwrap()), reduced(&term)) {
            prop_assert!(ours.alpha_eq(&theirs));
        }
    }

    #[test]
    fn a_typed_term_has_a_normal_form_that_is_typed(term in any_term()) {
        let is_typed = |term: &Term| matches!(principal_type(term, &mut budget()), Ok(Typing::Typed { .. }));
        prop_assert!(!is_typed(&term) || reduced(&term).is_some_and(|normal| is_typed(&normal)));
    }

    #[test]
    fn a_graph_has_at_most_one_normal_form(term in any_term()) {
        prop_assert!(graph(&show(&term), 12).nodes.iter().filter(|node| node.is_normal()).count() <= 1);
    }
}
