//! Other people's notations.

use proptest::prelude::*;

use super::{Convention, Dialect, Flavour};
use crate::syntax::{Notation, Remedy, print};
use crate::term::{Facts, Term};
use crate::testing::{any_term, parse_file, placed, rewrite, seeded, show, term};

fn read_as(convention: Convention, text: &str) -> Vec<Term> {
    Dialect { convention, ..Flavour::Pure.dialect() }.parse_file(text).unwrap().terms.to_vec()
}

fn meaning(text: &str) -> String {
    let document = parse_file(text).unwrap();
    let definitions = document.definitions.iter().map(|own| format!("{} = {}", own.name, show(&own.body)));
    definitions.chain(document.terms.iter().map(show)).collect::<Vec<_>>().join("; ")
}

proptest! {
    #![proptest_config(seeded(1_000))]

    #[test]
    fn de_bruijn_and_binary_output_read_back(open in any_term()) {
        let indices = print::collect(|out| print::write_de_bruijn(out, open.tokens()));
        prop_assert!(read_as(Convention::DeBruijn, &indices)[0].alpha_eq(&open), "{}", indices);
        if !open.has(Facts::HOLE) {
            let closed = open.free_names().into_iter().fold(open, |body, name| Term::lambda(name, body));
            let bits = print::collect(|out| print::write_blc(out, closed.tokens()));
            prop_assert!(read_as(Convention::Blc, &bits)[0].alpha_eq(&closed), "{}", bits);
        }
    }

    #[test]
    fn any_mix_of_notations_reads_or_gets_a_message_with_a_place(
        words in prop::collection::vec(prop::sample::select(vec![
            "(", ")", "[", "]", "{", "}", "λ", "\\", "\\lambda", "\\,", "\\(", "\\)", "\\mathsf{", "$", ".", "·", ",", "x", "xy", "x_{1}", "𝑥",
            "e\u{301}", "0", "01", "10", " ", "\n", "\r\n", ";", ":", "=", ":=", "≡", "/", "let ", "rec ", " in ", "#", "//", "/*", "*/", "{-", "-}",
            "?", "\"", "=b>", "\u{1b}[1m", "```", "^\\prime", "\\begin{", "(read letters)",
        ]), 0..12),
        convention in prop::sample::select(&Convention::ALL[..]),
    ) {
        let text = words.concat();
        match (Dialect { convention, ..Flavour::Pure.dialect() }).parse_file(&text) {
            Ok(document) => {
                let spans = document.warnings.iter().map(|own| &own.span).chain(&document.outline.terms);
                prop_assert!(spans.chain(document.outline.definitions.iter().map(|own| &own.whole)).all(|span| text.get(span.clone()).is_some()));
            }
            Err(error) => prop_assert!(text.get(error.span).is_some()),
        }
    }
}

#[test]
fn each_spelling_means_what_the_plain_one_does() {
    for (spelled, plain) in [
        ("a := x; b ≡ y\nc: z\nlet d = a b\nlet rec e n = e n", "a = x; b = y; c = z; d = a b; e = λn. e n"),
        ("let f x y = y x in f", "(λf. f) (λx y. y x)"),
        ("let a = x\nlet b = y\n  in a b", "a = x; (λb. a b) y"),
        ("f # one\n/* two */ g {- three\n-} h // four\n  /* five */\n  i", "f; g h i"),
        (r"\[ \left(\lambda f,x \cdot f\,x_{1}\right)\ \alpha^\prime \]", "(λf x. f x_1) α'"),
        ("$$\n\\mathsf{id} \\equiv \\lambda x.~x\n$$", "id = λx. x"),
        (r"(\left right. left) (\ x -> x)", "(λleft right. left) (λx. x)"),
        ("f x[y/x] x; (λv. u)[u := v]; [𝜆𝑢. u] p", "f y x; λv'. v; (λu. u) p"),
        ("\\f\\z z f \\x y \\w w\n\\a b. a", "λf z. z f (λx. y (λw. w)); λa b. a"),
        (r"\a b \c. a", "λa b c. a"),
        ("done? x\ndone? = \\l. l\nother? x", "done? = λl. l; done? x; other ? x"),
        ("```lambda\n\u{1b}[1;31m(λx．x)\u{1b}[0m y\n```", "(λx. x) y"),
        ("(read letters)\nADD mx₁x' 2f\nADD = λmn.nm", "ADD = λm n. n m; ADD m x1 x' 2 f"),
        ("f (read letters) xy", "f (read letters) xy"),
        ("(read de-bruijn-1)\nλ.λ2 x (λy. y 2)", "λz u. z x (λy. y u)"),
        ("(read blc)\n00 10\n0000\n110", "λx. x; λx y. x"),
    ] {
        assert_eq!(meaning(spelled), plain, "{spelled}");
    }
}

#[test]
fn what_is_still_foreign_is_named_at_its_place() {
    for (text, position, words) in [
        ("a\n;; don't, really", (2, 1), "starts no comment"),
        (":load base", (1, 1), "\":load\" is a command"),
        ("#import base", (1, 1), "\"#import\""),
        ("if #t a b", (1, 4), "\"#t\""),
        ("def id = \\x. x", (1, 1), "\"def\" is another tool's keyword"),
        ("+ = \\m n. m", (1, 1), "the operator \"+\""),
        ("fact 0 = 1", (1, 6), "no new variable"),
        ("(define id (lambda (x) x))", (1, 20), "Lisp"),
        ("λx:T. x", (1, 3), "no colon"),
        ("\\x y => x", (1, 6), "\"=>\""),
        ("f $ g $ x", (1, 3), "\"$\" is no operator"),
        ("$\\lambda x.\\, x + \\bar{3}$", (1, 19), "\\bar"),
        ("𝜆𝑥 · [y/x] x", (1, 6), "no term comes before"),
        ("(read de-bruijn)\nλ λ 2", (2, 5), "index 2"),
        ("(read blc)\n00 110", (2, 4), "no lambda binds"),
    ] {
        let error = parse_file(text).err().unwrap();
        assert!(error.position(text) == position && error.message.contains(words), "{text}: {error:?}");
    }
    assert_eq!(parse_file("λ λ 1 0").err().unwrap().remedy, Some(Remedy::Read(Convention::DeBruijn)));
    assert_eq!(parse_file("λλ2 1").err().unwrap().remedy, Some(Remedy::Read(Convention::DeBruijnFromOne)));
    // Only a file may lack its dots.
    assert!(Flavour::Pure.parse_term("\\x x").is_err());
}

#[test]
fn saving_keeps_each_files_own_style() {
    for (text, expected) in [
        ("keep x y := x;  # K\nkeep a\n", "keep x y := y;  # K\nnew := \\z. z;\nkeep a\n"),
        ("let keep = λx y. x // K\n", "let keep = λx y. y // K\nlet new = λz. z\n"),
        ("/* K */\nkeep: λx y. x\n", "/* K */\nkeep: λx y. y\nnew: λz. z\n"),
        ("keep a b ≡ a\n", "keep ≡ \\x y. y\nnew ≡ \\z. z\n"),
    ] {
        let old = parse_file(text).unwrap();
        let mut list = vec![old.definitions[0].clone(); 2];
        (list[0].body, list[1].name, list[1].body) =
            (term("λx y. y"), crate::term::Name::new("new"), term("λz. z"));
        assert_eq!(rewrite(text, &list, &placed(&old.terms), Notation::Ascii).unwrap(), expected);
    }
    assert_eq!(rewrite("let a = x;\nb\n", &[], &placed(&[term("b")]), Notation::Ascii).unwrap(), "b\n");
}
