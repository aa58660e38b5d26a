use proptest::prelude::*;

use super::*;
use crate::testing::reference::plain;
use crate::testing::{any_name, any_term, any_zipper, at, church, seeded, term};

fn subterms(term: &Term, direction: Direction) -> Vec<Zipper> {
    let first = Zipper::find_in(term.clone(), direction, &|_| true, &|_| true);
    std::iter::successors(first, |zipper| zipper.find_next(direction, &|_| true, &|_| true)).collect()
}

proptest! {
    #![proptest_config(seeded(1_000))]

    #[test]
    fn going_down_and_up_again_changes_nothing(zipper in any_zipper()) {
        for side in [Side::Body, Side::Function, Side::Argument] {
            let mut moved = zipper.clone();
            if moved.down(side) {
                prop_assert_eq!(moved.side(), Some(side));
                prop_assert!(moved.up());
            }
            prop_assert!(moved.focus().is(zipper.focus()) && moved.extent() == zipper.extent());
        }
    }

    #[test]
    fn what_is_put_in_focus_is_found_there_and_nothing_else_moves(zipper in any_zipper(), new in any_term()) {
        let replaced = zipper.replaced(new.clone());
        prop_assert_eq!(replaced.whole_size() as usize, plain(&replaced.root()).size());
        let mut again = Zipper::new(replaced.root());
        prop_assert!(again.go_to(replaced.extent()));
        prop_assert_eq!(again.focus(), &new);
        prop_assert_eq!(again.replaced(zipper.focus().clone()).root(), zipper.root());
    }

    #[test]
    fn a_search_meets_every_subterm_once_in_either_direction(term in any_term()) {
        let extents = |direction| subterms(&term, direction).iter().map(Zipper::extent).collect::<Vec<_>>();
        let (forward, mut backward) = (extents(Direction::Forward), extents(Direction::Backward));
        backward.reverse();
        prop_assert_eq!(&forward, &backward);
        prop_assert_eq!(forward.iter().collect::<std::collections::HashSet<_>>().len(), plain(&term).size());
    }

    #[test]
    fn free_variables_agree_with_the_reference(term in any_term(), name in any_name()) {
        let expected = plain(&term).has_free(name.as_str());
        prop_assert_eq!(term.has_free(name), expected);
        prop_assert_eq!(term.free_names().contains(&name), expected);
    }

    #[test]
    fn free_variables_are_right_when_too_many_to_list(zipper in any_zipper(), name in any_name()) {
        let many = (0..70).fold(zipper.focus().clone(), |spine, n| Term::apply(spine, Term::variable(Name::new(&format!("v{n}")))));
        let term = zipper.replaced(many).root();
        let expected = plain(&term).has_free(name.as_str());
        prop_assert_eq!((term.has_free(name), term.free_names().contains(&name)), (expected, expected));
    }

    #[test]
    fn alpha_equality_agrees_with_the_reference(term in any_term()) {
        let parts = subterms(&term, Direction::Forward);
        for (left, right) in parts.iter().flat_map(|left| parts.iter().map(move |right| (left.focus(), right.focus()))) {
            prop_assert_eq!(left.alpha_eq(right), plain(left) == plain(right));
        }
    }
}

#[test]
fn a_variable_belongs_to_the_nearest_lambda_of_its_name() {
    let (text, x) = (r"\x y. (\x. x) x", Name::new("x"));
    assert_eq!(at(text, "0000").binder_of(x), Some(at(text, "000").extent()));
    assert_eq!(at(text, "001").binder_of(x), Some(at(text, "").extent()));
    assert_eq!(at(text, "").binder_of(x), None);
}

#[test]
fn differences_are_the_largest_parts_that_differ() {
    let new = r"f (\y. y) b";
    assert_eq!(term(new).differences(&term("f a b"), 0, 9), [at(new, "01").extent()]);
}

#[test]
fn five_million_levels_can_be_compared_walked_and_dropped() {
    let (deep, other) = (church(5_000_000), church(5_000_000));
    assert!(deep == other && deep.alpha_eq(&other));
    drop(other);
    let mut zipper = Zipper::new(deep);
    assert!(zipper.go_to(Extent { start: zipper.whole_size() - 1, size: 1 }));
    assert_eq!(zipper.depth(), 5_000_002);
}

#[test]
fn a_spine_is_shortened_alike_with_and_without_its_short_cuts() {
    let argument = |index: u32| crate::testing::church(index * index % 7 * (index % 97 / 96 * 200 + 1));
    let spine = (0..3_000).fold(Term::hole(), |function, index| Term::apply(function, argument(index)));
    let functions = || std::iter::successors(Some(&spine), |term| Some(term.as_application()?.0));
    for top in functions().step_by(701) {
        for size in (0..top.size()).step_by(997) {
            let expected = functions().take_while(|function| function.size() >= size).last().unwrap();
            assert!(top.shortened_to(size).is(expected), "{size} of {}", top.size());
        }
    }
}
