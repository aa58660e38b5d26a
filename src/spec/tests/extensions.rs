//! Each specification that extends the paper's, against something that shares no code with it.

use std::sync::LazyLock;

use proptest::prelude::*;

use super::load;
use crate::calculus::types::{Typing, principal_type};
use crate::calculus::{Budget, Limits, Order};
use crate::spec::Engine;
use crate::syntax::{Notation, print};
use crate::term::{Name, Term, Token};
use crate::testing::reference::plain;
use crate::testing::{any_name, any_term, budget, seeded, stepped, term};

static ENGINES: LazyLock<[Engine; 5]> = LazyLock::new(|| {
    ["Strategies", "Typed", "DeBruijn", "Sigma", "While"]
        .map(|name| Engine::new(load(&format!("imports {name}"))).unwrap())
});

/// `None` if it takes too long.
fn result(engine: usize, text: &str) -> Option<String> {
    let (engine, limits) = (&ENGINES[engine], Limits { steps: Some(20_000), ..Limits::default() });
    let term = engine.parse(text, None, &mut budget()).unwrap();
    let result = engine.normal_form(&term, None, &mut Budget::new(limits)).ok()?;
    Some(print::to_string(&result, engine.notation))
}

fn paper(term: &Term) -> String {
    print::to_string(term, Notation::Paper)
}

fn closed(term: Term) -> Term {
    let mut names = term.free_names();
    names.sort_by_key(|name| name.as_str());
    names.into_iter().fold(term, |body, name| Term::lambda(name, body))
}

/// In λσ's syntax, where the index n is `1[^ o … o ^]` with n shifts.
fn in_sigma<'a>(tokens: &mut impl Iterator<Item = Token<'a>>) -> String {
    match tokens.next().unwrap() {
        Token::Lambda(_) => format!("(\\ {})", in_sigma(tokens)),
        Token::Application(_) => format!("({} {})", in_sigma(tokens), in_sigma(tokens)),
        Token::Bound(index) if index.0 > 0 => format!("1[{}]", vec!["^"; index.0 as usize].join(" o ")),
        _ => "1".to_owned(),
    }
}

/// A term with types on its binders, the same without them, and its type if it has one.
#[derive(Clone, Debug)]
enum Typed {
    Variable(Name),
    Lambda(Name, &'static str, Box<Typed>),
    Application(Box<[Typed; 2]>),
}

impl Typed {
    fn text(&self, has_types: bool) -> String {
        match self {
            Self::Variable(name) => name.to_string(),
            Self::Lambda(name, own, body) if has_types => {
                format!("(lambda {name} : {own} . {})", body.text(true))
            }
            Self::Lambda(name, _, body) => format!("(lambda {name} . {})", body.text(false)),
            Self::Application(parts) => {
                format!("({} {})", parts[0].text(has_types), parts[1].text(has_types))
            }
        }
    }

    /// With brackets around every arrow.
    fn type_in(&self, context: &[(Name, &str)]) -> Option<String> {
        match self {
            Self::Variable(name) => {
                context.iter().rfind(|(own, _)| own == name).map(|(_, own)| own.to_string())
            }
            Self::Lambda(name, own, body) => {
                Some(format!("({own} -> {})", body.type_in(&[context, &[(*name, own)]].concat())?))
            }
            Self::Application(parts) => {
                let (function, argument) = (parts[0].type_in(context)?, parts[1].type_in(context)?);
                Some(function.strip_prefix(&format!("({argument} -> "))?.strip_suffix(')')?.to_owned())
            }
        }
    }
}

fn any_typed() -> impl Strategy<Value = Typed> {
    let any_type = || prop::sample::select(vec!["A", "A", "(A -> A)", "(A -> B)"]);
    let body = prop::sample::select(vec!["x", "f"])
        .prop_map(|name| Typed::Variable(Name::new(name)))
        .prop_recursive(3, 6, 2, move |inner| {
            prop_oneof![
                (any_name(), any_type(), inner.clone()).prop_map(|(name, own, body)| Typed::Lambda(
                    name,
                    own,
                    body.into()
                )),
                [inner.clone(), inner].prop_map(|parts| Typed::Application(parts.into())),
            ]
        });
    (body, any_type()).prop_map(|(body, own)| {
        Typed::Lambda(Name::new("f"), own, Typed::Lambda(Name::new("x"), "A", body.into()).into())
    })
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn the_strategies_take_the_steps_of_the_built_in_ones(start in any_term()) {
        let orders = [("by-name", Order::CallByName), ("by-value", Order::CallByValue), ("head", Order::Head), ("innermost", Order::Applicative)];
        for (name, order) in orders {
            let specified = result(0, &format!("step({name}, {})", paper(&start))).unwrap();
            prop_assert_eq!(term(&specified), stepped(&start, order).unwrap_or(start.clone()), "{}", name);
        }
    }

    #[test]
    fn the_type_checker_agrees_with_a_plain_one_and_with_inference(typed in any_typed()) {
        let found = result(1, &format!("type({{}}, {})", typed.text(true))).unwrap();
        match typed.type_in(&[]) {
            Some(expected) => {
                prop_assert_eq!(found, result(1, &expected).unwrap());
                let erased = term(&result(1, &format!("erase({})", typed.text(true))).unwrap());
                prop_assert_eq!(&erased, &term(&typed.text(false)));
                prop_assert!(matches!(principal_type(&erased, &mut budget()), Ok(Typing::Typed { .. })), "{}", paper(&erased));
            }
            None => prop_assert!(found.contains("applied(") || found.contains("type("), "{}", found),
        }
    }

    #[test]
    fn indices_are_the_built_in_ones_and_names_come_back(start in any_term()) {
        let indices = result(2, &format!("indices({})", paper(&start))).unwrap();
        let expected = print::collect(|text| print::write_de_bruijn(text, start.tokens()));
        let solid = |text: &str| text.replace('λ', "\\").replace("\\ ", "\\");
        prop_assert_eq!(solid(&indices), solid(&expected));
        prop_assert_eq!(plain(&term(&result(2, &format!("names({indices})")).unwrap())), plain(&start));
    }

    #[test]
    fn sigma_reaches_the_normal_form(start in any_term().prop_map(closed)) {
        let steps: Vec<Term> = std::iter::successors(Some(start.clone()), |own| stepped(own, Order::Applicative)).take(15).collect();
        prop_assume!(steps.len() < 15 && steps.iter().all(|own| own.size() < 200));
        let [found, expected] = [&start, steps.last().unwrap()].map(|own| result(3, &in_sigma(&mut own.tokens())));
        prop_assert_eq!(found.unwrap(), expected.unwrap());
    }

    #[test]
    fn while_computes_as_the_processor_does(a in 0..400_u64, b in 0..60_u64, rounds in 0..4_u64) {
        let program = format!("begin a := {a}; n := {rounds}; while n do if a - {b} then a := a - {b} else a := a * {b} + 7 fi; n := n - 1 od end");
        let expected = (0..rounds).fold(a, |a, _| if a > b { a - b } else { a * b + 7 });
        prop_assert_eq!(result(4, &format!("run({program}, [])")).unwrap(), format!("[a : {expected}, n : 0]"));
    }
}
