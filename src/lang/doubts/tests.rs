use crate::lang::{self, EXAMPLES};
use crate::syntax::Origin;

fn said(text: &str) -> String {
    match lang::usual().read(text, &Origin::default()) {
        Ok(program) => program
            .document
            .warnings
            .iter()
            .map(|own| format!("{}: {}", &text[own.span.clone()], own.sentence()))
            .collect(),
        Err(error) => format!("Refused. {}", error.sentence()),
    }
}

#[test]
fn a_likely_misreading_is_named_with_its_way_out() {
    for (text, start, advice) in [
        ("(λu.uu)(λu.uu)", "uu: ", "--read letters"),
        ("λfx.f(fx)", "fx: ", "--read letters"),
        ("λxy.z", "xy: ", "--read letters"),
        ("λx.xy", "xy: ", "--read letters"),
        ("(import combinators) SKK", "SKK: ", "--read letters"),
        ("false: \\xy. y", "xy: ", "--read letters"),
        ("true = \\x y. x\nfst: \\p. p ture", "ture: ", "Did you mean true?"),
        ("fst = \\p. p true", "true: ", "(import booleans)"),
        ("S K K", "S: ", "(import combinators)"),
        ("print (f x)", "print: ", "not a command"),
        ("  f a\n  g b\n", "g b: ", "at the margin"),
        ("\\lambda f. f \\lam x. x", "Refused", "\\lam means nothing"),
        ("(\\lambda f. f \\circ f) g", "Refused", "\\circ means nothing"),
        ("0010", "0010: ", "--read blc"),
        ("yes = \\x y. x\nflip yes = yes\nnot yes = \\x y. y", "not: ", "no patterns"),
        ("(import scott) scott-add 1 2", "2: ", "(in scott)"),
        ("a ; the rest", ";: ", "starts no comment"),
        ("id = \\x. x ; the identity", "Refused", "starts no comment"),
        ("; old = \\x. x", "Refused", "starts no comment"),
        ("const id = \\x. x", "Refused", "another tool's keyword"),
    ] {
        assert!(said(text).starts_with(start) && said(text).contains(advice), "{text}: {}", said(text));
    }
}

#[test]
fn what_is_right_gets_no_warning() {
    let examples =
        EXAMPLES.iter().filter(|example| example.name.ends_with(".lam")).map(|example| example.text);
    for text in examples.chain([
        "(λacc xs ns. acc) p foo",
        "λf. f foo; A B C; const first second",
        "const x y = x; twice f x = f (f x); twice 2",
        "(import scott) (in scott) scott-add 1 2; church 10",
        "(read letters) (import booleans) not (λxy.x)",
        "(import booleans) f\n; not true",
    ]) {
        assert_eq!(said(text), "", "{text}");
    }
}

#[test]
fn a_late_term_of_a_long_file_is_read_and_doubted_like_the_first() {
    for text in
        ["λx.xy", "S K K", "0010", "print (f x)", "a ; the rest", "\\x x", "\\x (\\y. y)", "\\lambda x. x"]
    {
        let [late, first] = [format!("{}{text}", "(\\x. x) a\n".repeat(2000)), text.to_owned()];
        assert_eq!(said(&late), said(&first));
    }
}
