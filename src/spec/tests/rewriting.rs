use super::{load, normal_form, rewritten};
use crate::calculus::{Budget, Halt, Limits};
use crate::spec::Specification;
use crate::testing::budget;

pub fn with(equations: &str) -> Specification {
    load(&format!(
        r#"exports sorts T ID lexical syntax [A-C]+ -> ID
        context-free syntax
          a -> T  b -> T  c -> T  s(T) -> T  f(T) -> T  g(T, T) -> T  h(T) -> T  "[" T* "]" -> T  ID -> T
        variables [XYZ] -> T  [LMN] -> T*  "P" -> T+  "I" -> ID  "Ch" -> CHAR  "Chs" -> CHAR*
        equations {equations}"#
    ))
}

/// Equations, a term, and its normal form.
pub const CASES: &[(&str, &str, &str)] = &[
    // The order.
    ("[1] f(X) = a [2] f(s(X)) = b", "f(s(c))", "b"),
    ("[1] g(X, b) = a [2] g(a, Y) = b", "g(a, b)", "b"),
    ("[1] g(a, b) = a [2] g(X, c) = b", "g(a, c)", "b"),
    ("[1] f(X) = a [2] f(X) = b", "f(c)", "a"),
    ("[default-1] f(s(X)) = a [2] f(X) = b", "f(s(c))", "b"),
    ("[1] otherwise: f(X) = a [2] f(X) = b when X = b", "g(f(b), f(c))", "g(b, a)"),
    ("[1] f(X) = a [2] f(h(X)) = b [3] h(X) = X", "f(h(c))", "a"),
    // Repeated variables and conditions.
    ("[1] g(X, X) = X", "[g(s(a), s(a)) g(s(a), s(b))]", "[s(a) g(s(a), s(b))]"),
    ("[1] X = s(Y), Y != a ===> f(X) = Y", "[f(s(b)) f(s(a)) f(c)]", "[b f(s(a)) f(c)]"),
    ("[1] g(X, Y) = Z when g(X, Z) = h(Y) [2] h(X) = X", "g(a, c)", "g(a, c)"),
    ("[1] X = s(Y) ==> X = Y", "f(s(s(a)))", "f(a)"),
    // Lists.
    ("[1] f([L X M]) = g([L], [M])", "f([a b c])", "g([], [b c])"),
    ("[1] f([L X M]) = g([L], [M]) when X != a", "f([a a b c])", "g([a a], [c])"),
    ("[1] g([L X M], X) = [M L]", "g([a b c], b)", "[c a]"),
    ("[1] f([P P]) = [P]", "[f([a b a b]) f([]) f([a b a])]", "[[a b] f([]) f([a b a])]"),
    ("[1] f([L [M b N] Y]) = [L M N Y]", "f([a [c b c] a])", "[a c c a]"),
    ("[1] f(X) = Y when X = [L s(Y) M], Y != a", "f([s(a) c s(b)])", "b"),
    // Tokens and injections.
    (r#"[1] f(id(Ch Chs)) = id(Chs Ch "Z")"#, "f(ABC)", "BCAZ"),
    (r#"[1] f(id("A" "B")) = a"#, "[f(AB) f(A)]", "[a f(A)]"),
    ("[1] AB = c", "f(AB)", "f(c)"),
];

#[test]
fn equations_mean_what_the_manual_says() {
    for &(equations, term, expected) in CASES {
        assert_eq!(normal_form(&with(equations), term), expected, "{equations}");
    }
}

#[test]
fn equal_subterms_of_an_equation_are_computed_once() {
    let (module, mut budget) = (with("[1] f(s(X)) = h(g(f(X), f(X))) [2] h(g(X, X)) = X"), budget());
    let term = format!("f({}a{})", "s(".repeat(50), ")".repeat(50));
    assert_eq!(rewritten(&module, &term, &mut budget).unwrap(), "f(a)");
    assert_eq!(budget.steps(), 100);
}

#[test]
fn deep_recursion_costs_heap_and_survives_collections() {
    let module = with(
        "[1] f(s(X)) = s(s(f(X))) [2] f(a) = a [3] h(s(s(X))) = s(h(X)) when [X X] = [Y L] [4] h(a) = a",
    );
    let term = format!("{}{}s(a){}", "h(".repeat(17), "f(".repeat(17), ")".repeat(34));
    assert_eq!(normal_form(&module, &term), "s(a)");
}

#[test]
fn endless_work_meets_a_limit() {
    let halt = |equations: &str, term: &str, limits: Limits| {
        rewritten(&with(equations), term, &mut Budget::new(limits)).unwrap_err()
    };
    let small = Limits { bytes: Some(1 << 20), ..Limits::default() };
    assert_eq!(halt("[1] a = a", "a", Limits { steps: Some(9), ..small }), Halt::Steps(9));
    for equations in ["[1] a = s(a)", "[1] a = f(b) [2] f(X) = f(s(X))", "[1] a = b when a = c"] {
        assert_eq!(halt(equations, "a", small), Halt::Memory(1 << 20), "{equations}");
    }
    // The result is small in the heap, where it is shared, and huge as text.
    let doubled = format!("{}a{}", "f(".repeat(60), ")".repeat(60));
    assert_eq!(halt("[1] f(X) = g(X, X)", &doubled, small), Halt::Memory(1 << 20));
    let search = "[1] f([L X M Y N Z P]) = a when [Z X] = [Y b]";
    let (module, list) = (with(search), format!("f([{}])", "a ".repeat(300)));
    let searched = budget().attempt(500_000, |budget| rewritten(&module, &list, budget));
    assert_eq!(searched, Ok(None));
}
