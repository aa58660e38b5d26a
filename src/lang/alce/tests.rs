use proptest::prelude::*;

use super::rewrite::rewrite;
use super::{Alce, NOTATION};
use crate::calculus::Order;
use crate::lang::Language;
use crate::syntax::print;
use crate::term::{Constant, Float, Primitive, Term};
use crate::testing::{any_applied_term, assert_resumes_rightly, placed, seeded, stepped};

const BY_NAME: Order = Order::WeakNormal;
const BY_VALUE: Order = Order::CallByValue;

fn term(text: &str) -> Term {
    Alce.parse_term(text).unwrap().0
}

fn show(term: &Term) -> String {
    print::to_string(term, NOTATION)
}

/// The last term, and the number of steps to it.
fn run(order: Order, text: &str) -> (String, usize) {
    let terms: Vec<Term> =
        std::iter::successors(Some(term(text)), |term| stepped(term, order)).take(99).collect();
    (show(terms.last().unwrap()), terms.len() - 1)
}

#[test]
fn each_primitive_computes() {
    for (text, value) in [
        ("+ 1 2", "3"),
        ("- 1 2", "(-1)"),
        ("* 6 7", "42"),
        ("/ 1 4", "0.25"),
        ("% 7 4", "3"),
        ("< 1 2", "1"),
        ("<= 2 1", "0"),
        ("> 1 2", "0"),
        (">= 2 2", "1"),
        ("== 2 2", "1"),
        ("<> 2 2", "0"),
        ("& 2 0", "0"),
        ("| 2 0", "1"),
        ("not 0", "1"),
        ("if 2 3 4", "3"),
        ("if 0 3 4", "4"),
        ("pair : 1 2", "1"),
        ("pair \\x.x", "0"),
        ("car : 1 2", "1"),
        ("cdr : 1 2", "2"),
    ] {
        assert_eq!(
            [run(BY_NAME, text), run(BY_VALUE, text)],
            [(); 2].map(|()| (value.to_owned(), 1)),
            "{text}"
        );
    }
}

#[test]
fn the_strategy_sets_only_what_a_backslash_means() {
    let steps = |lambda| [BY_VALUE, BY_NAME].map(|order| run(order, &format!("@ {lambda}x. * x x + 1 2")).1);
    assert_eq!(["\\", "!", "$"].map(steps), [[3, 4], [3, 3], [4, 4]]);
}

#[test]
fn a_pair_and_a_lambda_reduce_nothing_inside() {
    assert_eq!(run(BY_VALUE, ": + 1 2 \\x. + 3 4"), (r": (+ 1 2) (\x. + 3 4)".to_owned(), 0));
    assert_eq!(run(BY_VALUE, "@@ cons + 1 2 0").0, ": 3 0");
    assert_eq!(run(BY_NAME, "@@ cons + 1 2 0").0, ": (+ 1 2) 0");
}

#[test]
fn let_do_and_the_arrow_are_applications() {
    assert_eq!(run(BY_NAME, "let x + 1 2 * x x"), ("9".to_owned(), 4));
    assert_eq!(run(BY_NAME, "do + 1 2 5"), ("5".to_owned(), 2));
    assert_eq!(run(BY_NAME, "=> + 1 2 !x. * x x"), ("9".to_owned(), 3));
    let program = r"let x 1 do (put x) => get !y. @@ x y (\z. z)";
    assert_eq!(show(&term(program)), program);
}

#[test]
fn mistakes_are_named() {
    for (text, words) in
        [("+ 1", "\"+\""), ("1 2", "complete already"), ("\\x x", "\".\""), ("(+ 1 2", "never closed")]
    {
        let error = Alce.parse_term(text).err().unwrap().sentence();
        assert!(error.contains(words), "{text}: {error}");
    }
}

#[test]
fn saving_keeps_comments_and_unchanged_terms() {
    let text = "# mine\n+ 1   2\n";
    assert_eq!(rewrite(text, &placed(&[term("+ 1 2")])).unwrap(), text);
    assert_eq!(rewrite(text, &placed(&[term("3")])).unwrap(), "# mine\n3\n");
    let both = rewrite(text, &placed(&[term("+ 1 2"), term("4")])).unwrap();
    assert!(both.starts_with("# mine\n+ 1   2;\n") && both.trim_end().ends_with("4;"), "{both}");
}

fn any_term() -> impl Strategy<Value = Term> {
    use Primitive::*;
    any_applied_term(
        [-1.5, 0.0, 2.0].map(|number| Constant::Float(Float::new(number))).to_vec(),
        vec![Add, Subtract, Divide, Less, Equal, Unequal, Both, Not, If, Cons, IsPair, Car, Cdr],
    )
}

proptest! {
    #![proptest_config(seeded(2000))]

    #[test]
    fn what_is_printed_reads_back(original in any_term()) {
        prop_assert_eq!(&term(&show(&original)), &original, "{}", show(&original));
    }

    #[test]
    fn a_reduction_takes_the_steps_that_single_steps_take(original in any_term()) {
        assert_resumes_rightly(&original, BY_NAME);
        assert_resumes_rightly(&original, BY_VALUE);
    }
}
