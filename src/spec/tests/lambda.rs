//! The built-in specification and the hand-written calculus check each other.

use std::sync::LazyLock;

use proptest::prelude::*;

use super::load;
use crate::calculus::{Budget, Failure, Limits, Strategy as Order};
use crate::lang::{self, Action, Context, Pace, Using};
use crate::spec::Specification;
use crate::spec::rewriter::Rewriter;
use crate::syntax::{Notation, print};
use crate::term::{Term, Zipper};
use crate::testing::reference::plain;
use crate::testing::{any_name, any_term, budget, definitions, seeded, term};

static LAMBDA: LazyLock<(Specification, Rewriter)> = LazyLock::new(|| {
    let module = load("imports Lambda");
    let rewriter = Rewriter::new(&module.signature, &module.equations).unwrap();
    (module, rewriter)
});

fn text(term: &Term) -> String {
    print::to_string(term, Notation::Paper)
}

fn specified(call: &str) -> Term {
    let (module, rewriter) = &*LAMBDA;
    let call = module.parser.parse(call, None, &module.signature, &mut budget()).unwrap();
    let result = rewriter.normal_form(&call, None, &mut budget()).unwrap();
    term(&module.printer().print(&result, &mut budget()).unwrap())
}

/// `None` if it takes more than a few steps.
fn pressed(action: &Action, focus: &Term, block: &str) -> Option<Term> {
    let context = Context::new(Zipper::new(focus.clone()), definitions(block).all(), Order::NORMAL);
    let mut budget = Budget::new(Limits { steps: Some(12), ..Limits::default() });
    match action.resolve(&*lang::usual()).unwrap().apply(
        &context,
        &mut Pace::Stepwise(&mut |_| Ok(())),
        &mut budget,
    ) {
        Ok(applied) => Some(applied.result.into_zipper(&mut budget).unwrap().root()),
        Err(Failure::NotApplicable(_)) => Some(focus.clone()),
        Err(_) => None,
    }
}

proptest! {
    #![proptest_config(seeded(1_000))]

    #[test]
    fn five_buttons_agree_with_it_letter_for_letter(focus in any_term()) {
        for function in ["alpha", "beta", "eta", "lm-step", "lm-red"] {
            if let Some(expected) = pressed(&Action::of(function, None), &focus, "").filter(|own| own.size() < 300) {
                prop_assert_eq!(text(&specified(&format!("{function}({})", text(&focus)))), text(&expected), "{}", function);
            }
        }
    }

    #[test]
    fn expand_agrees_with_it_letter_for_letter(
        focus in any_term(),
        entries in prop::collection::vec((any_name(), any_term()), 1..3),
    ) {
        let entries: Vec<String> = entries.iter().map(|(name, body)| format!("({name} : {})", text(body))).collect();
        let block = format!("(let {})", entries.join(" "));
        let expected = pressed(&Action::of("expand", Some(Using::All)), &focus, &block).unwrap();
        prop_assume!(expected.size() < 500);
        let result = specified(&format!("expand({}, {block})", text(&focus)));
        // With no name to replace the button refuses, where [s6] may still rename a binder.
        match expected.is(&focus) {
            true => prop_assert_eq!(plain(&result), plain(&focus)),
            false => prop_assert_eq!(text(&result), text(&expected)),
        }
    }
}
