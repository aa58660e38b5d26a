use std::collections::HashSet;
use std::process::Command;

use proptest::prelude::*;
use proptest::sample::Index;

use super::parse::parse_term;
use super::rewrite::rewrite;
use super::*;
use crate::calculus::convert::{alpha, beta, eta, eta_expand};
use crate::calculus::expand::expand_focus;
use crate::calculus::fold::fold;
use crate::calculus::rename::capturer;
use crate::calculus::{Budget, Halt, Limits};
use crate::lang::proof::judge::contract;
use crate::lang::proof::operator::Relation;
use crate::lang::proof::{Derivation, Note, Report, Taken, check_proofs, reach};
use crate::machine::Reduction;
use crate::syntax::{Notation, print};
use crate::term::{Label, Name, Term, Zipper};
use crate::testing::{any_term, budget, definitions, samples, seeded, term};

const PRELUDE: &str = r"let id = \x -> x let k = \x y -> x let two = \f x -> f (f x)
    let omega = (\x -> x x) (\x -> x x) let fix = \f -> (\x -> f (x x)) (\x -> f (x x))";

fn check(script: &Script, budget: &Budget) -> Vec<Report> {
    let proofs: Vec<_> = script.proofs.iter().cloned().zip(script.spans.iter().cloned()).collect();
    declarations::declaration_fault(script)
        .map_or_else(|| check_proofs(&proofs, &script.document.definitions, budget), |fault| vec![fault])
}

fn reports(text: &str) -> Vec<Report> {
    check(&parse_file(text).unwrap(), &Budget::new(Limits { steps: Some(20_000), ..Limits::default() }))
}

fn faults(text: &str) -> Vec<String> {
    reports(text).iter().map(|report| report.fault.to_string()).collect()
}

#[track_caller]
fn verdict(steps: &str) -> &'static str {
    match reports(&format!("{PRELUDE} conf p : {steps}")).first().map(|report| report.fault) {
        None => "right",
        Some(Fault::Invalid(_)) => "wrong",
        Some(Fault::Undecided(..)) => "undecided",
        Some(fault) => panic!("{fault}"),
    }
}

#[test]
fn each_operator_accepts_what_it_says() {
    for steps in [
        r"\x -> x =a> \y -> y =d> \y -> y =a> \x -> x =d> id =a:s> id",
        r"(\x y -> x) a =b> \y -> a <b= (\z y -> z) a =b:s> \q -> a",
        r"\x -> id x =e> id <e= \y -> id y =e:h> \q -> q",
        r"k a (id b) =n> (\y -> a) (id b) =p> (\y -> a) b <p= (\y -> a) (id b) <n= k a (id b)",
        r"k a (id b) =p*> (\y -> a) b <*= k a (id b) =n*:s> a <n*= id a <p*= id (id a)",
        r"two two =~> \f x -> f (f (f (f x)))",
        r"id (\x -> id x) =*:w> \x -> id x =*:h> id",
        r"fix f =*> f (f ((\x -> f (x x)) (\x -> f (x x))))",
        r"k (id a) omega =*> k a omega",
        r"(\x -> x x x) (\x -> x x x) (id a) =*> (\x -> x x x) (\x -> x x x) (\x -> x x x) a",
    ] {
        assert_eq!(verdict(steps), "right", "{steps}");
    }
}

#[test]
fn each_operator_refuses_what_it_does_not_say() {
    for steps in [
        r"id =a> \x -> x",
        r"id a =b> a",
        r"id =d> \y -> y",
        r"(\x y -> x) y =b> \y -> y",
        r"(\x y -> x) y =b> \z -> y",
        r"(\x y -> x) y (id a) =n> (\x y -> x) y a",
        r"\x -> x x =e> x",
        r"id (id a) =n> id (id a)",
        r"k a (id b) =n*> k a b",
        r"k a omega =p*> a",
        r"id (id a) =b:s> id a",
        r"f (id (id a)) =*:w> f (id a)",
        r"id (\x -> id x) =*:h> \x -> id x",
        r"\a -> w =~> \w -> w",
        r"\a b -> a =~> \v v -> v",
        r"id a =~> id a",
        r"omega =*> a",
        r"fix f =*> f (fix f)",
        r"fix f =~> f x",
        r"id a =*> id (id a)",
        r"a =*> ?",
    ] {
        assert_eq!(verdict(steps), "wrong", "{steps}");
    }
}

#[test]
fn a_step_past_the_limit_is_neither_right_nor_wrong() {
    let grows = r"(\x -> x x x) (\x -> x x x)";
    assert_eq!(verdict(&format!("{grows} =~> id")), "undecided");
    assert_eq!(verdict(&format!("{grows} =~> id =b> id")), "wrong");
    assert_eq!(verdict(&format!("f ({grows}) (id a) =*> f omega (id id)")), "wrong");
}

#[test]
fn an_eval_must_end_in_a_normal_form_and_every_proof_is_judged() {
    let text = r"eval a : i b eval b : \q -> (\p q -> p) q conf c : i b eval d : x =b> x let i = \x -> x";
    assert_eq!(
        faults(text),
        ["a can be further reduced!", "b can be further reduced!", "d has an invalid reduction!"]
    );
}

#[test]
fn definitions_are_closed_and_use_only_earlier_ones() {
    let text = r"let a = \b -> b let c = (\d -> d) a d let d = a";
    let report = &reports(text)[0];
    assert_eq!((report.fault.to_string(), report.span.start), ("c has an unbound variable d".to_owned(), 36));
    assert_eq!(faults(r"let a = \x -> a"), ["a has an unbound variable a"]);
    assert_eq!(faults(r"let a = \x -> x let a = a"), ["Definition a has already been declared"]);
    assert_eq!(faults("eval a : x conf a : x"), ["Evaluation a has already been declared"]);
}

#[test]
fn a_wrong_step_is_explained() {
    for (steps, words) in [
        (r"(\x -> x) ((\y -> y) a) =b> a", "This is two β-steps"),
        (r"id a =b> (\x -> x) a", "This is a =d> step"),
        (r"a =b> (\x -> x) a", "This is a <b= step"),
        (r"(\x -> x) a <b= a", "This is a =b> step"),
        (
            r"(\x y -> x) y =b> \y -> y",
            "Rename \"y\" first, with =a>, or it is captured.\n  =a>        (\\x y' -> x) y",
        ),
        (r"(\x y -> x) a =b> \z -> a", "also renames"),
        (
            r"(\f -> (\x -> f (x x)) (\x -> f (x x))) g =*> g ((\f -> (\x -> f (x x)) (\x -> f (x x))) g)",
            "both reduce to a third",
        ),
        (r"id a =b> a", "doesn't expand or fold"),
        (r"k a (id b) =n> k a b", "not the one that normal order takes"),
        (r"k a (id b) =n*> k a b", "=*> reaches this term, but normal order doesn't"),
        (r"(\x -> f x x) a =b> f a b", "written    f a b\n                 ^\n  right      f a a"),
        (
            r"(\x -> x) a ((\x -> x) b) =b> c",
            "reaches:\n             a ((\\x -> x) b)\n             (\\x -> x) a b",
        ),
        (r"id (id a) =~> id a", "this redex is left"),
        (r"two two =~> two", "differs from the normal form"),
        (r"id a =*> id b", "different normal forms"),
        (r"a =*> id (id a)", "write <*="),
        (r"id a =*> k a a", "no steps lead"),
    ] {
        let report = &reports(&format!("{PRELUDE} conf p : {steps}"))[0];
        let explanation = report.notes.iter().flat_map(Note::lines).collect::<Vec<_>>().join("\n");
        assert!(explanation.contains(words), "{steps}:\n{explanation}");
    }
}

#[test]
fn syntax_errors_have_a_place_and_a_cause() {
    for (text, place, words) in [
        (r"let a = (\x -> x eval", "(", "never closed"),
        (r"let a = \x -> x)", ")", "closes nothing"),
        (r"let a = \x. x", ".", "\"->\""),
        (r"eval a : f \x -> x", "\\", "needs brackets"),
        ("eval a : x =c> y", "=c>", "no step"),
        ("eval a : x <d= y", "<d=", "no step"),
        ("eval a x", "x", "\":\""),
        ("let eval = x", "eval", "a name"),
        ("eval a : 2", "2", "starts with a letter"),
        ("eval a : x {- y", "{-", "never closed"),
        ("x y", "x", "let, eval, conf"),
    ] {
        let Err(error) = parse_file(text) else { panic!("{text}") };
        assert_eq!(&text[error.span.clone()], place, "{text}");
        assert!(error.sentence().contains(words), "{text}: {}", error.sentence());
    }
    assert_eq!(parse_term(r"f \x. x#1 let' é").unwrap(), parse_term(r"f (\x -> x#1 let' é)").unwrap());
}

#[test]
fn a_deep_proof_needs_no_deep_stack() {
    let deep = |inner: &str| format!("{}{inner}{}", "f (".repeat(30_000), ")".repeat(30_000));
    let steps = format!("{} =*> {} =n> {}", deep("id (id a)"), deep("id a"), deep("a"));
    assert_eq!(verdict(&steps), "right");
}

/// Every term that this one reduces to, if there are few.
fn reducts(term: &Term) -> Option<Vec<Term>> {
    let (mut all, mut seen, mut next) = (vec![term.clone()], HashSet::new(), 0);
    let nameless = |term: &Term| print::collect(|text| print::write_de_bruijn(text, term.tokens()));
    seen.insert(nameless(term));
    while let Some(term) = all.get(next).cloned() {
        for redex in Checker::default().redexes(Relation::Beta, &term, &mut budget()).unwrap() {
            let reduct = contract(redex, &mut budget()).unwrap().term;
            if reduct.size() > 200 || all.len() > 300 {
                return None;
            }
            all.extend(seen.insert(nameless(&reduct)).then_some(reduct));
        }
        next += 1;
    }
    Some(all)
}

/// Presses buttons at random places, in a file whose names and definitions Elsa may not have.
fn any_derivation() -> impl Strategy<Value = (&'static str, Derivation)> {
    let files = vec![
        "",
        r"(let (z: \x y. x) (f: \y. z y z))",
        r"(let (eval: \x-1 _y. x-1) (2: \x. eval x) (z: 2 eval) (x_1: z) (f: x_1))",
        r"(let (z: \x. x y) (z: z z) (f: \y. z y))",
    ];
    let presses = prop::collection::vec((0..9_usize, "[01]{0,4}", any::<Index>()), 0..12);
    (prop::sample::select(files), any_term(), presses).prop_map(|(file, start, presses)| {
        let (scope, mut steps) = (definitions(file).all(), Vec::new());
        for (button, path, choice) in presses {
            let mut site = Zipper::new(steps.last().map_or(&start, |(_, term)| term).clone());
            path.chars().for_each(|digit| _ = site.follow(&digit.to_string()));
            let (focus, budget) =
                (site.focus(), &mut Budget::new(Limits { steps: Some(30), ..Limits::default() }));
            let strategy = *choice.get(&crate::calculus::Strategy::all().collect::<Vec<_>>());
            let result = match button {
                0 => alpha(focus, budget).ok().map(|term| site.replaced(term)),
                1..=3 => beta(focus, budget).ok().map(|term| site.replaced(term)),
                4 => eta(focus).ok().map(|term| site.replaced(term)),
                5 => Some(site.replaced(eta_expand(focus))),
                6 => expand_focus(&site, &scope, budget).ok(),
                7 => fold(&site, &scope, &scope, budget).ok(),
                _ => Reduction { site: &site, scope: &scope, strategy }
                    .by_steps(&mut |_, _| Ok(()), budget)
                    .ok(),
            };
            let taken = Taken::Pressed { focus: site.extent(), conversions: budget.steps() + 1 };
            steps.extend(result.map(|zipper| (taken, zipper.root())).filter(|(_, term)| term.size() < 500));
        }
        (file, Derivation { start, steps })
    })
}

impl std::fmt::Debug for Derivation {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        formatter.debug_list().entries(self.terms().map(crate::testing::show)).finish()
    }
}

fn exported((file, derivation): (&str, Derivation)) -> String {
    let shown = format!("{file} {derivation:?}");
    export(&definitions(file), &[(Name::new("my-proof"), &derivation)], &mut budget()).expect(&shown)
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn any_steps_reach_what_a_full_search_does(start in any_term(), from: Index, to: Index) {
        let Some(all) = reducts(&start) else { return Ok(()) };
        let (from, to) = (from.get(&all), to.get(&all));
        let expected = reducts(from).unwrap().iter().any(|reduct| reduct.alpha_eq(to));
        prop_assert_eq!(reach::reaches(from, None, to, &mut budget()), Ok::<_, Halt>(expected));
        prop_assert_eq!(reach::reaches(&start, None, to, &mut budget()), Ok(true));
    }

    #[test]
    fn a_derivation_exports_to_a_proof_that_fails_if_a_step_is_spoiled(derivation in any_derivation(), step: Index) {
        let text = exported(derivation);
        prop_assert_eq!(faults(&text), Vec::<String>::new(), "{}", text);

        let mut script = parse_file(&text).unwrap();
        if script.proofs[0].steps.is_empty() {
            return Ok(());
        }
        let index = step.index(script.proofs[0].steps.len());
        let spoiled = &mut script.proofs[0].steps[index].term;
        *spoiled = Term::apply(spoiled.clone(), term("stray"));
        let reports = check(&script, &budget());
        prop_assert_eq!(reports[0].fault, Fault::Invalid(Name::new("my_proof")));
        prop_assert_eq!(&reports[0].span, &script.spans[0].steps[index].operator);
        prop_assert!(!reports[0].notes.is_empty());
    }

    #[test]
    fn no_text_makes_the_parser_panic(words in prop::collection::vec(prop::sample::select(vec![
        "let ", "eval ", "conf ", "a", " ", "=", ":", "=b>", "<", "(", ")", "\\", "->", ".", "?", "{-", "-}", "--", "\r\n", "é\u{301}", "→",
    ]), 0..16)) {
        let text = words.concat();
        match parse_file(&text) {
            Ok(script) => prop_assert!(check(&script, &budget()).iter().all(|report| text.get(report.span.clone()).is_some())),
            Err(error) => prop_assert!(text.get(error.span).is_some()),
        }
    }
}

#[test]
fn saving_changes_only_the_steps_and_definitions_that_differ() {
    let text = "let i = \\x->x -- one\r\n{- two -}\r\neval a :  i  y\r\n\t=b> {- three -} y -- four\r\n\t=a>  y\r\nconf b : z";
    let Script { document, mut proofs, .. } = parse_file(text).unwrap();
    let saved = |proofs: &[Proof]| {
        let proofs: Vec<_> =
            proofs.iter().cloned().enumerate().map(|(index, proof)| (Some(index), proof)).collect();
        rewrite(text, &document.definitions, &proofs).unwrap()
    };
    assert_eq!(saved(&proofs), text);
    proofs[0].steps.insert(0, Step { operator: Relation::Definition.forward(), term: term(r"(\x. x) y") });
    assert_eq!(saved(&proofs), text.replace("y\r\n\t=b>", "y\r\n\t=d> (\\x -> x) y\r\n\t=b>"));
    proofs[0].steps.clear();
    let cleared = saved(&proofs[..1]);
    assert!(["one", "two", "three", "four"].iter().all(|comment| cleared.contains(comment)), "{cleared}");
    assert!(!cleared.contains("=b>") && !cleared.contains("conf"), "{cleared}");
}

/// Elsa's messages about a text.
fn peers_faults(peer: &str, text: &str) -> Vec<String> {
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, text).unwrap();
    let output = Command::new(peer).arg("--json").arg(file.path()).env("LANG", "C.UTF-8").output().unwrap();
    let result = String::from_utf8(output.stderr).unwrap();
    let errors: Vec<serde_json::Value> =
        serde_json::from_str(result.trim_start_matches("RESULT")).expect(text);
    errors.iter().map(|error| error["message"].as_str().unwrap().to_owned()).collect()
}

#[test]
#[ignore = "needs Elsa's binary in LAMENV_ELSA"]
fn elsa_itself_accepts_what_is_exported() {
    let peer = std::env::var("LAMENV_ELSA").expect("LAMENV_ELSA names Elsa's binary");
    for text in samples(any_derivation(), 500).into_iter().map(exported) {
        assert_eq!(peers_faults(&peer, &text), Vec::<String>::new(), "{text}");
    }
}

/// Whether `docs/elsa.md` lists a reason for Elsa to judge this step otherwise.
fn may_differ(from: &Term, operator: Operator, to: &Term, we_accept: bool) -> bool {
    let is_blocked = |term: &Term| term.distinct_nodes(|_| true).any(|node| capturer(node).is_some());
    let mut names = HashSet::<Name>::from_iter(from.free_names().into_iter().chain(to.free_names()));
    let reuses_name =
        to.labels().any(|label| matches!(label, Label::Lambda(param, _) if !names.insert(param)));
    // Elsa first gives every binder a name of its own, so only a lambda that is copied can need a renaming.
    let copies = || {
        reducts(from).unwrap().iter().any(|term| {
            let mut redexes = term.distinct_nodes(|_| true).filter_map(Term::as_beta_redex);
            redexes.any(|(param, body, _)| {
                body.labels().filter(|&label| label == Label::Variable(param)).count() > 1
            })
        })
    };
    match operator.relation {
        Relation::NormalForm => !we_accept && reuses_name,
        Relation::NormalStep | Relation::ApplicativeStep => !we_accept && is_blocked(from),
        Relation::AnySteps => we_accept && copies(),
        Relation::NormalSteps | Relation::ApplicativeSteps => copies(),
        _ => false,
    }
}

#[test]
#[ignore = "needs Elsa's binary in LAMENV_ELSA"]
fn elsa_itself_differs_only_as_the_manual_says() {
    let peer = std::env::var("LAMENV_ELSA").expect("LAMENV_ELSA names Elsa's binary");
    let prelude = "let z = \\x y -> x\nlet f = \\x -> z x\n";
    let checker = Checker::new(&parse_file(prelude).unwrap().document.definitions, &mut budget()).unwrap();
    let (mut compared, mut accepted, mut differing) = (0, 0, 0);
    for (from, choice) in samples((any_term(), any::<Index>()), 200) {
        let expanded = checker.expand(&from, &mut budget()).unwrap();
        let Some(all) = reducts(&expanded)
            .filter(|all| all.iter().all(|term| !term.has(crate::term::Facts::BETA) || all.len() > 1))
        else {
            continue;
        };
        let single = [Relation::Beta, Relation::Eta, Relation::NormalStep, Relation::ApplicativeStep]
            .into_iter()
            .flat_map(|relation| {
                let redexes = checker.redexes(relation, &from, &mut budget()).unwrap().take(2);
                redexes.map(|redex| contract(redex, &mut budget()).unwrap().term)
            });
        let far = [from.clone(), expanded.clone(), choice.get(&all).clone(), all[all.len() - 1].clone()];
        let targets: Vec<Term> = single.chain(far).collect();
        let blurred = targets.iter().map(|term| term.with_names(|name| Name::new(name.stem())));
        let targets: Vec<Term> =
            blurred.filter(|term| !targets.contains(term)).chain(targets.clone()).collect();
        let steps: Vec<(Operator, &Term)> =
            Operator::all().flat_map(|operator| targets.iter().map(move |to| (operator, to))).collect();
        let proofs = steps.iter().enumerate().map(|(index, &(operator, to))| {
            let [first, second] = if operator.is_backward { [to, &from] } else { [&from, to] }
                .map(|term| print::to_string(term, Notation::Elsa));
            format!("conf p{index} : {first}\n {operator} {second}\n")
        });
        let text = prelude.to_owned() + &proofs.collect::<String>();
        let (ours, theirs) = (faults(&text), peers_faults(&peer, &text));
        for (index, (operator, to)) in steps.into_iter().enumerate() {
            let name = format!("p{index} ");
            let [we_accept, they_accept] =
                [&ours, &theirs].map(|faults| !faults.iter().any(|fault| fault.starts_with(&name)));
            let differs = we_accept != they_accept;
            let to = checker.expand(to, &mut budget()).unwrap();
            assert!(!differs || may_differ(&expanded, operator, &to, we_accept), "p{index} in\n{text}");
            (compared, accepted, differing) =
                (compared + 1, accepted + u32::from(we_accept), differing + u32::from(differs));
        }
    }
    println!("{compared} steps compared, {accepted} of them right, {differing} judged otherwise by Elsa");
}
