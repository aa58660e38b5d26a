use proptest::prelude::{Strategy as _, prop_assert, prop_assert_eq, proptest};

use super::*;
use crate::calculus::{Limits, Strategy};
use crate::term::Zipper;
use crate::testing::reference::plain;
use crate::testing::{any_term, at, budget, church, definitions, seeded, show, term};

/// Both collectors run every step or two.
const TINY: Sizes = Sizes { fuel: 0, old_growth: 0 };

const NUMERALS: &str = r"
(let (two: \f x. f (f x)) (three: \f x. f (f (f x))) (times: \m n f. m (n f))
     (true: \a b. a) (false: \a b. b) (is-zero: \n. n (\_. false) true)
     (pred: \n f x. n (\g h. h (g f)) (\_. x) (\u. u))
     (Y: \f. (\x. f (x x)) (\x. f (x x))))
(letrec (fact: \n. is-zero n (\f. f) (times n (fact (pred n))))
        (even: \n. is-zero n true (odd (pred n)))
        (odd: \n. is-zero n false (even (pred n))))";

fn run(term: &Term, scope: &Scope, sizes: Sizes, limits: Limits) -> Result<Term, Halt> {
    let budget = &mut Budget::new(limits);
    read_back::normal_form(compile::compile(term, scope, budget)?, sizes, &mut |_| Ok(()), budget)?
        .to_term(budget)
}

fn computed(text: &str) -> Result<String, Halt> {
    let scope = definitions(NUMERALS).all();
    let [tuned, tiny] = [Sizes::TUNED, TINY]
        .map(|sizes| run(&term(text), &scope, sizes, Limits::default()).map(|term| show(&term)));
    assert_eq!(tuned, tiny);
    tuned
}

#[test]
fn a_shared_argument_is_one_step_and_going_under_a_lambda_is_none() {
    for (text, steps) in [
        (r"\a b c. a", 0),
        (r"(\x y z. x) a", 1),
        (r"(\p. k (p a) (p b) (p c)) ((\i. i) (\x y. x) w)", 6),
        (r"(\p. k p p) ((\i. i) (\x y z. x) v w)", 4),
    ] {
        for sizes in [Sizes::TUNED, TINY] {
            let budget = &mut budget();
            let program = compile::compile(&term(text), &Scope::default(), budget).unwrap();
            read_back::normal_form(program, sizes, &mut |_| Ok(()), budget).unwrap();
            assert_eq!(budget.steps(), steps, "{text}");
        }
    }
}

/// Random terms seldom copy a function, so these are built around some that do.
fn any_program() -> impl proptest::strategy::Strategy<Value = Term> {
    let shapes = vec![
        r"\a b. a",
        r"\a b. a b b",
        r"\a b. (\f x. f (f (f x))) a b",
        r"\a b. (\s. s (s b) (s a)) (a b)",
        r"\a b. (\f. (\x. f (x x)) (\x. f (x x))) a b",
        r"\a b. (\x. x x) (\x. a (x x)) b",
        r"\a b. (\x. x x) (\x y. a y (\z. x x z)) b",
        r"\a b. (\Y. Y (\r y. a r y) b) (\f. (\x. f (x x)) (\x. f (x x)))",
        r"\a b. (\p. p (p a) (p b a)) ((\u v w x y. y x w v u) a b a)",
    ];
    (proptest::sample::select(shapes), any_term(), any_term())
        .prop_map(|(shape, a, b)| Term::apply(Term::apply(term(shape), a), b))
}

proptest! {
    #![proptest_config(seeded(2_000))]

    #[test]
    fn the_machine_agrees_with_the_stepper_and_the_reference(term in any_program()) {
        if let Some(expected) = plain(&term).normal_form() {
            let reduction = Reduction { site: &Zipper::new(term.clone()), scope: &Scope::default(), strategy: Strategy::NORMAL };
            let stepped = reduction.by_steps(&mut |_, _| Ok(()), &mut budget()).unwrap();
            prop_assert_eq!(&plain(stepped.focus()), &expected);
            for sizes in [Sizes::TUNED, TINY] {
                let result = run(&term, &Scope::default(), sizes, Limits::default()).unwrap();
                prop_assert!(result.alpha_eq(stepped.focus()), "{} for {}", show(&result), show(&term));
            }
        }
    }

    #[test]
    fn a_term_in_normal_form_keeps_every_name(term in any_term()) {
        if plain(&term).step(Strategy::NORMAL).is_none() {
            prop_assert_eq!(run(&term, &Scope::default(), TINY, Limits::default()), Ok(term));
        }
    }
}

#[test]
fn binders_are_primed_only_where_they_would_capture() {
    assert_eq!(computed(r"(\x y. x) y").unwrap(), "λy'. y");
    assert_eq!(computed(r"(\x y. y) y").unwrap(), "λy. y");
    assert_eq!(computed("two two").unwrap(), "λx x'. x (x (x (x x')))");
}

#[test]
fn recursive_definitions_unfold_on_demand() {
    assert!(term(&computed("fact (two two)").unwrap()).alpha_eq(&church(24)));
    assert_eq!(computed("even (three three)").unwrap(), "λa b. b");
    assert_eq!(computed(r"Y (\loop n. is-zero n done (loop (pred n))) three").unwrap(), "done");
}

#[test]
fn a_term_that_comes_back_to_itself_is_endless() {
    for text in [r"(\x. x x) (\x. x x)", r"Y (\x. x)", "Y f", r"\y. y ((\x. x x) (\x. x x))"] {
        assert_eq!(computed(text), Err(Halt::Endless(Strategy::NORMAL)), "{text}");
    }
}

#[test]
fn a_result_that_is_small_only_when_shared_meets_the_memory_limit() {
    let limits = Limits { bytes: Some(16 << 20), ..Limits::default() };
    for text in [r"two (three two) (\t. n t t) leaf", r"Y (\r x. r)"] {
        assert_eq!(
            run(&term(text), &definitions(NUMERALS).all(), Sizes::TUNED, limits),
            Err(Halt::Memory(16 << 20))
        );
    }
}

#[test]
fn small_work_is_stepped_and_large_work_is_shared() {
    let scope = definitions(NUMERALS).all();
    let fastest = |site| {
        Reduction { site: &site, scope: &scope, strategy: Strategy::NORMAL }.fastest(&mut budget()).unwrap()
    };
    assert!(matches!(fastest(at("fact three", "")), Normalised::Stepped(_)));
    let Normalised::Shared(result) =
        fastest(at(r"\two. g (times (three three) (three (three three)) (\i. i) two)", "01"))
    else {
        panic!("stepped")
    };
    assert_eq!(show(&result.root()), "λtwo. g two");
}

#[test]
fn terms_are_equal_by_the_weakest_rule_that_will_do() {
    let scope = definitions(NUMERALS).all();
    for (left, right, expected) in [
        (r"\x. x", r"\y. y", Equality::Alpha),
        ("true", r"\x y. x", Equality::Definitions),
        ("times two three", "fact three", Equality::Beta),
        ("Y f", "f (Y f)", Equality::Beta),
        (r"\x. f x", "f", Equality::BetaEta),
        ("two", "three", Equality::DifferentNormalForms),
        ("two", r"(\x. x x) (\x. x x)", Equality::OnlyOneEnds),
        (r"(\x. x x) (\x. x x)", r"(\x. x x) (\x. x x) y", Equality::Unknown),
    ] {
        assert_eq!(
            compare(&term(left), &term(right), &scope, &mut budget()),
            Ok(expected),
            "{left} and {right}"
        );
    }
}
