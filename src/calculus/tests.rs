use proptest::prelude::{prop_assert, prop_assert_eq, proptest};

use super::convert::{alpha, beta, eta};
use super::expand::{expand, expand_focus};
use super::fold::fold;
use super::reduce::Stepper;
use super::rename::{Capture, rename};
use super::substitute::{substitute, substitute_sparingly};
use super::*;
use crate::term::{Kind, Name, Term, Zipper};
use crate::testing::reference::plain;
use crate::testing::{any_name, any_term, any_zipper, at, budget, church, definitions, seeded, show, term};

/// Figure 7 as it is printed, but for the corrected [s6]. It takes no short cuts.
fn figure_7(term: &Term, value: &Term, name: Name) -> Term {
    let is_free = |term: &Term, name: Name| plain(term).has_free(name.as_str());
    match term.kind() {
        Kind::Variable(own) if *own == name => value.clone(),
        Kind::Application(function, argument) => {
            Term::apply(figure_7(function, value, name), figure_7(argument, value, name))
        }
        Kind::Lambda(param, body) if *param != name && !is_free(value, *param) => {
            Term::lambda(*param, figure_7(body, value, name))
        }
        Kind::Lambda(param, body) if *param != name => {
            let mut candidates = std::iter::successors(Some(*param), |name| Some(name.prime()));
            let fresh =
                candidates.find(|&new| new != name && !is_free(value, new) && !is_free(body, new)).unwrap();
            Term::lambda(fresh, figure_7(&figure_7(body, &Term::variable(fresh), *param), value, name))
        }
        _ => term.clone(),
    }
}

fn let_block(members: Vec<(Name, Term)>) -> Definitions {
    Definitions::new(
        members.into_iter().map(|(name, body)| Definition { name, body, block: Block::Let(0) }).collect(),
    )
}

proptest! {
    #![proptest_config(seeded(2_000))]

    #[test]
    fn substitution_agrees_with_the_reference(term in any_term(), value in any_term(), name in any_name()) {
        let expected = plain(&term).substitute(name.as_str(), &plain(&value));
        prop_assert_eq!(&plain(&substitute(&term, &value, name, &mut budget()).unwrap()), &expected);
        prop_assert_eq!(&plain(&substitute_sparingly(&term, &value, name, &mut budget()).unwrap()), &expected);
    }

    #[test]
    fn substitution_gives_the_papers_very_names(term in any_term(), value in any_term(), name in any_name()) {
        prop_assert_eq!(show(&substitute(&term, &value, name, &mut budget()).unwrap()), show(&figure_7(&term, &value, name)));
    }

    #[test]
    fn expansion_gives_the_very_names_of_figure_10(term in any_term(), members in proptest::collection::vec((any_name(), any_term()), 0..3)) {
        let expected = members.iter().rfold(term.clone(), |term, (name, body)| figure_7(&term, body, *name));
        prop_assert_eq!(show(&expand(&term, &let_block(members).all(), &mut budget()).unwrap()), show(&expected));
    }

    #[test]
    fn the_short_cut_gives_what_figure_10_does(
        term in any_term(),
        members in proptest::collection::vec((any_name(), any_term(), 0..3_u32), 1..6),
    ) {
        // Binders get names of their own, or the short cut would seldom apply.
        let apart = |term: &Term| {
            let free = term.free_names();
            term.with_names(|name| if free.contains(&name) { name } else { Name::new(&format!("b{name}")) })
        };
        let block = |kind| if kind == 0 { Block::Letrec(0) } else { Block::Let(0) };
        let list = Definitions::new(members.iter().map(|(name, body, kind)| Definition { name: *name, body: apart(body), block: block(*kind) }).collect());
        if let Some(short) = super::expand_at_once::expand_at_once(&apart(&term), &list.all(), &mut budget()).unwrap().filter(|_| list.ambiguous_letrec().is_none()) {
            prop_assert_eq!(show(&short), show(&expand(&apart(&term), &list.all(), &mut budget()).unwrap()));
        }
    }

    #[test]
    fn bodies_that_are_expanded_together_are_what_each_is_alone(
        members in proptest::collection::vec((any_name(), any_term(), 0..3_u32), 1..5),
    ) {
        let block = |kind| if kind == 0 { Block::Letrec(0) } else { Block::Let(0) };
        let list = Definitions::new(members.into_iter().map(|(name, body, kind)| Definition { name, body, block: block(kind) }).collect());
        let together = super::expand::expand_bodies(&list.all(), &mut budget()).unwrap();
        for (index, body) in together.iter().enumerate().filter(|_| list.ambiguous_letrec().is_none()) {
            prop_assert!(body.alpha_eq(&expand(&list[index].body, &list.all().before(index), &mut budget()).unwrap()));
        }
    }

    #[test]
    fn expanding_or_folding_a_part_keeps_the_meaning_of_the_whole(site in any_zipper(), body in any_term(), name in any_name()) {
        // A name that is free in its own definition would mean two things afterwards.
        if !body.has_free(name) {
            let meaning = |zipper: &Zipper| plain(&zipper.root()).substitute(name.as_str(), &plain(&body));
            let scope = let_block(vec![(name, body.clone())]).all();
            let with_body = site.replaced(Term::apply(site.focus().clone(), body.clone()));
            for (before, after) in [(&site, expand_focus(&site, &scope, &mut budget())), (&with_body, fold(&with_body, &scope, &scope, &mut budget()))] {
                if let Ok(after) = after {
                    prop_assert_eq!(meaning(&after), meaning(before));
                    prop_assert_eq!(after.depth(), before.depth());
                }
            }
        }
    }

    #[test]
    fn a_rename_is_refused_or_keeps_the_meaning(param in any_name(), body in any_term(), name in any_name()) {
        if let Ok(renamed) = rename(param, &body, name, &mut budget()).unwrap() {
            prop_assert_eq!(plain(&renamed), plain(&Term::lambda(param, body)));
        }
    }

    #[test]
    fn every_strategy_takes_the_steps_of_the_reference(site in any_zipper()) {
        for strategy in Strategy::all() {
            let (mut stepper, mut expected) = (Stepper::new(site.clone(), strategy), plain(site.focus()));
            for _ in 0..25 {
                let before = stepper.zipper().ancestor(site.depth());
                let announced = strategy.next_redex(&before, site.extent().start, usize::MAX);
                let step = stepper.step(&mut budget()).unwrap();
                prop_assert_eq!(step.map(|step| step.redex), announced, "{} in {}", strategy, show(&before));
                let next = expected.step(strategy);
                prop_assert_eq!(step.is_some(), next.is_some(), "{} in {}", strategy, show(&before));
                let Some(next) = next.filter(|next| next.size() < 500) else { break };
                expected = next;
                prop_assert_eq!(&plain(&stepper.zipper().ancestor(site.depth())), &expected, "{} in {}", strategy, show(&before));
            }
            let finished = stepper.finish(&mut budget()).unwrap();
            prop_assert!(finished.has_context_of(&site));
        }
    }
}

#[test]
fn the_fresh_name_of_s6_is_never_the_replaced_variable() {
    assert_eq!(show(&beta(&term("(lambda y' y . y) y"), &mut budget()).unwrap()), "λy''. y''");
}

#[test]
fn a_conversion_that_does_not_apply_says_why() {
    let x = Name::new("x");
    assert_eq!(eta(&term(r"\x. f x x")), Err(NotApplicable::StillUsed(x)));
    assert_eq!(eta(&term(r"\x. f y")), Err(NotApplicable::LastArgumentIsNot(x)));
    assert_eq!(beta(&term("f x"), &mut budget()), Err(NotApplicable::NoRedex.into()));
    assert_eq!(alpha(&term("x"), &mut budget()), Err(NotApplicable::NoLambda.into()));
}

fn expanded(file: &str, text: &str, path: &str) -> Result<String, Failure> {
    expand_focus(&at(text, path), &definitions(file).all(), &mut budget()).map(|zipper| show(&zipper.root()))
}

#[test]
fn a_name_that_is_bound_above_the_focus_is_no_definition() {
    let file = r"(let (id: \x. x) (k: \a b. a))";
    assert_eq!(expanded(file, r"\id. id", "0"), Err(NotApplicable::NoDefinedName.into()));
    assert_eq!(expanded(file, r"\id. id k", "0").unwrap(), "λid. id (λa b. a)");
}

#[test]
fn a_binder_above_the_focus_gives_way_to_a_definitions_free_variable() {
    assert_eq!(expanded("(let (d: y))", r"\y. d y", "00").unwrap(), "λy'. y y'");
    assert_eq!(expanded("(let (d: y))", r"\y. d y", "0").unwrap(), "λy'. y y'");
}

#[test]
fn let_is_sequential_and_letrec_unfolds_once() {
    assert_eq!(expanded("(let (a: b) (b: c))", "a b", "").unwrap(), "b c");
    assert_eq!(expanded("(let (a: f a))", "a", "").unwrap(), "f a");
    assert_eq!(expanded("(letrec (even: e odd) (odd: o even))", "even odd", "").unwrap(), "e odd (o even)");
}

#[test]
fn a_rename_names_the_kind_of_capture() {
    let renamed = |body, name| rename(Name::new("x"), &term(body), Name::new(name), &mut budget()).unwrap();
    assert_eq!(renamed("x y", "y"), Err(Capture::OfFreeVariable));
    assert_eq!(renamed(r"\y. x", "y"), Err(Capture::ByInnerBinder));
    assert_eq!(renamed(r"x (\y. y)", "y"), Ok(term(r"\y. y (\y. y)")));
}

#[test]
fn a_long_chain_of_definitions_expands_and_folds_with_work_in_proportion() {
    let chain: String = (1..5_000).map(|n| format!("(d{n}: λx. d{} x)", n - 1)).collect();
    let scope = definitions(&format!("(let {chain})")).all();
    let expanded = budget().attempt(100_000, |budget| expand(&term("d4999"), &scope, budget));
    let expanded = Zipper::new(expanded.unwrap().unwrap());
    assert_eq!(expanded.focus().size(), 14_998);
    let folded = budget().attempt(200_000, |budget| Ok(fold(&expanded, &scope, &scope, budget).ok()));
    assert_eq!(show(&folded.unwrap().flatten().unwrap().root()), "d4999");
}

#[test]
fn fold_undoes_expand() {
    let scope = definitions(r"(let (zero: \f x. x) (succ: \n f x. n f (f x)) (one: succ zero))").all();
    let site = expand_focus(&at("g one (succ one)", ""), &scope, &mut budget()).unwrap();
    assert_eq!(show(&fold(&site, &scope, &scope, &mut budget()).unwrap().root()), "g one (succ one)");
}

fn reduced(text: &str, order: Order, limits: Limits) -> Result<String, Halt> {
    let stepper = Stepper::new(at(text, ""), Strategy { order, eta: false });
    stepper.run(&mut |_, _| Ok(()), &mut Budget::new(limits)).map(|zipper| show(zipper.focus()))
}

#[test]
fn only_a_strategy_that_enters_omega_is_endless() {
    let text = r"(\x. y) ((\x. x x) (\x. x x))";
    assert_eq!(reduced(text, Order::Normal, Limits::default()).unwrap(), "y");
    assert!(matches!(reduced(text, Order::CallByValue, Limits::default()), Err(Halt::Endless(_))));
}

#[test]
fn a_growing_term_meets_whichever_limit_is_set() {
    let grows = |limits| reduced(r"(\x. x x x) (\x. x x x)", Order::Normal, limits);
    assert_eq!(grows(Limits { steps: Some(50), ..Limits::default() }), Err(Halt::Steps(50)));
    assert_eq!(grows(Limits { bytes: Some(1 << 20), ..Limits::default() }), Err(Halt::Memory(1 << 20)));
}

#[test]
fn substitution_reaches_the_bottom_of_a_deep_term() {
    let applied = Term::apply(church(1_000_000), term("g"));
    assert_eq!(beta(&applied, &mut budget()).unwrap().free_names(), [Name::new("g")]);
}
