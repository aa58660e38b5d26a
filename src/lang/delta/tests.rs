use num_bigint::BigInt;
use proptest::prelude::*;

use super::{Delta, notation};
use crate::calculus::delta::delta;
use crate::calculus::{Failure, Halt, Order, Scope};
use crate::lang::Language;
use crate::machine::Reduction;
use crate::syntax::pretty::{self, Page};
use crate::syntax::{Notation, print};
use crate::term::{Constant, MOST_BITS, Primitive, Term, Zipper};
use crate::testing::{any_applied_term, assert_resumes_rightly, budget, seeded, stepped};

const BY_NAME: Order = Order::WeakNormal;
const BY_VALUE: Order = Order::CallByValue;

fn term(text: &str) -> Term {
    Delta::default().parse_term(text).unwrap().0
}

fn show(term: &Term) -> String {
    print::to_string(term, notation(Notation::Unicode))
}

fn step(order: Order, text: &str) -> String {
    stepped(&term(text), order).map_or("no step".to_owned(), |next| show(&next))
}

fn evaluate(text: &str) -> Result<Term, Halt> {
    let (site, strategy) = (&Zipper::new(term(text)), Delta::default().usual_strategy());
    let result = Reduction { site, scope: &Scope::default(), strategy }.fastest(&mut budget())?;
    Ok(result.into_zipper(&mut budget())?.root())
}

#[track_caller]
fn both_strategies(rules: &[(&str, &str)]) {
    for (before, after) in rules {
        assert_eq!([step(BY_NAME, before), step(BY_VALUE, before)], [*after; 2], "{before}");
    }
}

#[test]
fn each_delta_rule_of_the_notes() {
    both_strategies(&[
        ("if true then 1 + 1 else 2 + 2", "1 + 1"),
        ("if false then 1 + 1 else 2 + 2", "2 + 2"),
        ("2 + 3", "5"),
        ("2 - 3", "-1"),
        ("true && 1 <= 2", "1 <= 2"),
        ("false && 1 <= 2", "false"),
        ("not true", "false"),
        ("not false", "true"),
        ("2 <= 2", "true"),
        ("3 <= 2", "false"),
    ]);
}

#[test]
fn an_operand_steps_when_its_operation_is_no_redex() {
    both_strategies(&[
        ("(1 + 1) + (2 + 2)", "2 + (2 + 2)"),
        ("2 + (2 + 2)", "2 + 4"),
        ("x + (2 + 2)", "x + 4"),
        ("(1 + 1) - (2 + 2)", "2 - (2 + 2)"),
        ("2 - (2 + 2)", "2 - 4"),
        ("1 + 1 <= 2 + 2", "2 <= 2 + 2"),
        ("2 <= 2 + 2", "2 <= 4"),
        ("not (1 <= 2)", "not true"),
    ]);
}

#[test]
fn the_two_slips_of_call_by_value_are_corrected() {
    both_strategies(&[
        ("1 <= 2 && 2 <= 3", "true && 2 <= 3"),
        ("if 1 <= 2 then 1 + 1 else 2 + 2", "if true then 1 + 1 else 2 + 2"),
    ]);
}

#[test]
fn nothing_steps_in_a_value_or_behind_an_open_condition() {
    let at_rest = ["x", "1", "true", "λx. 1 + 1", "if x then 1 + 1 else 2 + 2", "x && 1 <= 2", "x || 1 <= 2"];
    both_strategies(&at_rest.map(|text| (text, "no step")));
}

#[test]
fn the_strategies_differ_only_in_the_argument_of_a_lambda() {
    both_strategies(&[
        ("(λx. x + x) 1", "1 + 1"),
        ("(λf. f) g (1 + 1)", "g (1 + 1)"),
        ("g (1 + 1)", "g 2"),
        ("(λx y. if x then y else not x) y", "λy'. if y then y' else not y"),
    ]);
    assert_eq!(step(BY_NAME, "(λx. x + x) (1 + 1)"), "1 + 1 + (1 + 1)");
    assert_eq!(step(BY_VALUE, "(λx. x + x) (1 + 1)"), "(λx. x + x) 2");
}

#[test]
fn operators_have_the_usual_precedence_and_integers_no_bound() {
    for (text, value) in [
        ("1 + 2 * 3 - 4 - 5", "-2"),
        ("-2 * -3", "6"),
        ("1 + 1 == 2 || 1 + true", "true"),
        ("not true || 2 > 1 && 1 != 1", "false"),
        ("(λn. n-1) 5", "4"),
        ("(λf. f 6 7) (*)", "42"),
        ("let f = λn. if n <= 1 then 1 else n * f (n - 1) in f 25", "15511210043330985984000000"),
    ] {
        assert_eq!(show(&evaluate(text).unwrap()), value, "{text}");
    }
}

#[test]
fn an_integer_too_large_to_work_with_is_a_limit() {
    let half = Term::constant(Constant::Integer((BigInt::from(2) << (MOST_BITS / 2)).into()));
    let square = Primitive::Multiply.applied_to([half.clone(), half]);
    assert_eq!(delta(&square, &mut budget()).err().and_then(Failure::into_halt), Some(Halt::HugeInteger));
}

#[test]
fn a_stuck_term_names_the_subterm_and_what_was_expected() {
    for (text, cause) in [
        ("2 * (1 + true)", r#""1 + true" is stuck: expected an integer, found true"#),
        ("if 1 then 2 else 3", r#""if 1 then 2 else 3" is stuck: expected true or false, found 1"#),
        ("not (λx. x)", r#""not (λx. x)" is stuck: expected true or false, found λx. x"#),
        ("1 + 2 3", r#""2 3" is stuck: expected a function, found 2"#),
        ("true == 1", r#""true == 1" is stuck: expected true or false, found 1"#),
        ("n + 1", r#""n + 1" is stuck: expected an integer, but "n" is not defined"#),
    ] {
        let end = evaluate(text).unwrap();
        assert_eq!(Delta::default().why_stuck(&end, notation(Notation::Unicode)).as_deref(), Some(cause));
    }
    assert_eq!(Delta::default().why_stuck(&term("λx. 1 + true"), Notation::Unicode), None);
}

#[test]
fn mistakes_are_named() {
    for (text, words) in [("if a then b", "else"), ("if a b", "then"), ("1 +", "term"), ("λ1. x", "variable")]
    {
        let error = Delta::default().parse_term(text).err().unwrap().sentence();
        assert!(error.contains(words), "{text}: {error}");
    }
}

fn any_term() -> impl Strategy<Value = Term> {
    use Primitive::*;
    let integers = [-1, 0, 2].map(|number| Constant::Integer(BigInt::from(number).into()));
    any_applied_term(
        integers.into_iter().chain([true, false].map(Constant::Boolean)).collect(),
        vec![Add, Subtract, Multiply, LessOrEqual, Greater, Equal, Unequal, And, Or, Not, If],
    )
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn what_is_printed_reads_back(original in any_term(), plain in prop::sample::select(vec![Notation::Unicode, Notation::Ascii, Notation::Paper])) {
        for text in [print::to_string(&original, notation(plain)), pretty::to_string(&original, Page::of_file(notation(plain), 60, 2), "\n")] {
            prop_assert_eq!(&term(&text), &original, "{}", text);
        }
    }

    #[test]
    fn a_reduction_takes_the_steps_that_single_steps_take(original in any_term()) {
        for order in Order::ALL.into_iter().chain([BY_NAME]) {
            assert_resumes_rightly(&original, order);
        }
    }
}
