//! The same equations run fast, a step at a time, and with an explanation. These hold the three together.

use super::rewriting::{CASES, with};
use super::{load, parsing};
use crate::calculus::{Budget, Limits};
use crate::spec::explain::Explainer;
use crate::spec::generator::{Generator, Random};
use crate::spec::module::{self, Location};
use crate::spec::{Engine, Part, Sort, Sources, Tree};
use crate::syntax::pretty::{self, Page};
use crate::term::{Term, Zipper};
use crate::testing::{budget, seeded};

/// Terms of growing sizes, with any of the module's functions.
pub fn terms(engine: &Engine, sort: &str, count: u32) -> Vec<Term> {
    let (module, mut random) = (&engine.specification, Random(11));
    let mut generator = Generator::new(module, module.syntax.functions.clone());
    let shape = generator.shape_of([&Part::Sort(Sort::named(sort))]);
    let term = |size: u32| {
        let (count, mut tree) = (Some(generator.count(shape, size)).filter(|&own| own > 0)?, Tree::default());
        generator.make(shape, size, random.below(count), &mut tree);
        Some(engine.vocabulary.closed_term(&tree, None, &mut budget()).unwrap())
    };
    (2..18).cycle().take(seeded(count).cases as usize).filter_map(term).collect()
}

/// The last term, and the tag of each step.
fn stepped(engine: &Engine, term: &Term) -> (Term, Vec<String>) {
    let (mut term, mut tags) = (term.clone(), Vec::new());
    while let Some((redex, firing)) = engine.next_rewrite(&Zipper::new(term.clone()), &mut budget()).unwrap()
    {
        tags.push(format!("[{}]", firing.equation.tag));
        term = redex.replaced(firing.reduct).root();
    }
    (term, tags)
}

#[test]
fn each_rule_of_the_manual_holds_a_step_at_a_time() {
    for &(equations, text, expected) in CASES {
        let engine = Engine::new(with(equations)).unwrap();
        let term = engine.parse(text, None, &mut budget()).unwrap();
        assert_eq!(engine.print(&stepped(&engine, &term).0, &mut budget()).unwrap(), expected, "{equations}");
    }
}

#[test]
fn steps_and_explanations_agree_with_the_compiled_rewriter() {
    for (name, sort) in [
        ("Lambda", "L-EXP"),
        ("Lambda", "BOOL"),
        ("Sigma", "TERM"),
        ("Strategies", "STEP"),
        ("While", "STORE"),
    ] {
        let mut sources = Sources::default();
        let module = module::load(&Location::built_in(name).unwrap(), &mut sources, &mut budget());
        let (engine, mut rewritten) = (Engine::new(module.unwrap().unwrap()).unwrap(), 0);
        for term in terms(&engine, sort, 400) {
            let limits = Limits { steps: Some(300), ..Limits::default() };
            let Ok(fast) = engine.normal_form(&term, None, &mut Budget::new(limits)) else { continue };
            let (last, tags) = stepped(&engine, &term);
            assert!(last == fast, "{}", engine.print(&term, &mut budget()).unwrap());
            let mut explainer = Explainer::new(&engine, &sources.files);
            explainer.reduction(&term, 0, 0, &mut budget()).unwrap();
            let explained =
                explainer.lines.iter().filter(|line| line.label.starts_with('[')).map(|line| &line.label);
            assert!(explained.eq(tags.iter().take(12)));
            rewritten += usize::from(!tags.is_empty());
        }
        assert!(rewritten > 10, "{name}");
    }
}

#[test]
fn what_the_screen_shows_parses_as_the_same_term() {
    for (text, sort) in [(parsing::ARITHMETIC, "E"), ("imports Sigma", "TERM"), ("imports While", "PROGRAM")]
    {
        let engine = Engine::new(load(text)).unwrap();
        for term in terms(&engine, sort, 500) {
            let shown =
                pretty::to_string(&term, Page { width: 20, ..Page::of_file(engine.notation, 0, 2) }, "\n");
            // Only the careful printer knows of the dangling else.
            if shown.matches("if").count() < 2 {
                let read = engine.parse(&shown, Some(&Part::Sort(Sort::named(sort))), &mut budget());
                assert!(read.is_ok_and(|read| read == term), "{shown}");
            }
        }
    }
}
