use proptest::prelude::*;
use unicode_width::UnicodeWidthStr;

use super::pretty::{self, Page};
use super::*;
use crate::calculus::{Block, Definition};
use crate::term::{Name, Term};
use crate::testing::{
    any_term, any_zipper, church, parse_file, parse_term, placed, rewrite, seeded, show, term,
};

fn page(width: usize, cuts_words: bool) -> Page {
    Page { notation: Notation::Unicode, width, first_column: 0, indent: 2, cuts_words }
}

const FILE: &str = "%% one
(let (a: lambda x . x)   -- two
     %% three
     (b:   a   a)
     (c: b %% four
         b))

-- five
(letrec (d: e) (e: d)) %% six
(let
  -- seven
  (g: c)
)
a  b %% eight
%% nine
c
  d; g
";

proptest! {
    #![proptest_config(seeded(1_000))]

    #[test]
    fn what_is_printed_parses_back(original in any_term(), width in 4..60_usize) {
        for notation in Notation::ALL {
            prop_assert_eq!(&term(&print::to_string(&original, notation)), &original);
        }
        let broken = pretty::to_string(&original, page(width, false), "\n");
        prop_assert_eq!(parse_file(&broken).unwrap().terms.to_vec(), [original]);
    }

    #[test]
    fn no_line_is_wider_than_the_page(term in any_term(), width in 1..40_usize) {
        for fragment in pretty::lay_out(&Excerpt::whole(&term), page(width, true)).iter().flatten() {
            prop_assert!(fragment.column + fragment.text.width() <= width);
        }
    }

    #[test]
    fn the_text_of_the_focus_is_exactly_the_focus(zipper in any_zipper(), width in 4..60_usize) {
        let lines = pretty::lay_out(&Excerpt::whole(&zipper.root()), page(width, true));
        let lit: String = lines.iter().flatten().filter(|fragment| fragment.is_in(zipper.extent())).map(|fragment| fragment.text).collect();
        let squeezed = |text: &str| text.trim_start_matches('λ').replace(' ', "");
        prop_assert_eq!(squeezed(&lit), squeezed(&show(zipper.focus())));
    }

    #[test]
    fn an_excerpt_shows_the_start_of_its_focus(zipper in any_zipper(), reach in 1..12_u32) {
        let lines = pretty::lay_out(&Excerpt::around(&zipper, reach, &[]), page(40, true));
        let is_start = |fragment: &pretty::Fragment| fragment.place.extent.start == zipper.extent().start && fragment.role != pretty::Role::Ellipsis;
        prop_assert!(lines.iter().flatten().any(is_start));
    }

    #[test]
    fn any_text_parses_or_gets_a_message_with_a_place(words in prop::collection::vec(prop::sample::select(vec![
        "(", ")", "λ", "\\", "lambda ", ".", "->", "x", "é", "e\u{301}", " ", "\n", "\r", ";", ":", "=", "let ", "letrec ", " in ",
        "%%", "-", "'", "?", "\u{1b}", "\u{feff}", "𝜆", "→", "漢", "\t",
    ]), 0..14)) {
        let text = words.concat();
        for result in [parse_file(&text).map(drop), parse_term(&text).map(drop), Flavour::Pure.dialect().parse_entries(&text, Block::Let(0), 1).map(drop)] {
            if let Err(error) = result {
                prop_assert!(error.render("f.lam", &Lines::of(&text)).as_ansi().contains("f.lam:"));
                prop_assert!(!error.sentence().contains(char::is_control));
            }
        }
    }

    #[test]
    fn saving_keeps_every_comment_and_every_untouched_definition(
        edits in prop::collection::vec((0..7_u8, 0..9_usize, 0..9_usize, any_term()), 1..4),
        line_end in prop::sample::select(vec!["\n", "\r\n", "\r"]),
    ) {
        let text = FILE.replace('\n', line_end);
        let old = parse_file(&text).unwrap();
        let (mut list, mut terms) = (old.definitions.to_vec(), placed(&old.terms));
        for (number, (kind, from, to, new)) in edits.into_iter().enumerate() {
            let (from, to, place, name) = (from % list.len(), to % list.len(), to % terms.len().max(1), Name::new(&format!("new{number}")));
            match kind {
                0 => list[from].body = new,
                1 => drop(list.remove(from)),
                2 => list.insert(from, Definition { name, body: new, block: list[from].block }),
                3 => {
                    let block = [list[to].block, Block::Let(9)][from % 2];
                    let moved = Definition { block, ..list.remove(from) };
                    list.insert(to, moved);
                }
                4 => terms[place].term = new,
                5 => drop(terms.remove(place)),
                _ => terms.insert(place, Placed::new(9 + number, new)),
            }
        }
        let saved = rewrite(&text, &list, &terms, Notation::Unicode).unwrap();
        prop_assert_eq!(parse_file(&saved).unwrap().terms.to_vec(), terms.into_iter().map(|placed| placed.term).collect::<Vec<_>>());
        for comment in ["%% one", "-- two", "%% three", "%% four", "-- five", "%% six", "-- seven", "%% eight", "%% nine"] {
            prop_assert_eq!(saved.matches(comment).count(), 1, "{} in\n{}", comment, saved);
        }
        for (definition, spans) in old.definitions.iter().zip(&old.outline.definitions) {
            if list.iter().any(|new| (new.name, &new.body) == (definition.name, &definition.body)) {
                prop_assert!(saved.contains(&text[spans.whole.clone()]), "{} in\n{}", definition.name, saved);
            }
        }
        prop_assert!(!saved.replace(line_end, "").contains(['\r', '\n']));
    }
}

#[test]
fn each_notation_writes_the_term_of_the_manual() {
    let term = term(r"\f\x. f (\y. y) ((\z. z) x)");
    let printed = Notation::ALL.map(|notation| print::to_string(&term, notation));
    assert_eq!(
        printed,
        [
            "λf x. f (λy. y) ((λz. z) x)",
            r"\f x. f (\y. y) ((\z. z) x)",
            "lambda f x . f (lambda y . y) ((lambda z . z) x)",
            r"\f x -> f (\y -> y) ((\z -> z) x)",
        ]
    );
    assert_eq!(print::collect(|out| print::write_de_bruijn(out, term.tokens())), "λ λ 1 (λ 0) ((λ 0) 0)");
    assert_eq!(print::collect(|out| print::write_blc(out, term.tokens())), "00000101110001001001010");
}

#[test]
fn short_forms_mean_what_the_manual_says() {
    for (short, long) in [
        (r"f \x. x y", r"f (\x. x y)"),
        ("let a = M; b = N in B", r"(\a. (\b. B) N) M"),
        ("λxλy.x", r"\x y. x"),
        ("w-succ x' π 漢字", "((w-succ x') π) 漢字"),
        ("𝜆x₁\u{a0}→ x₁′ e\u{301}", r"\x1. x1' é"),
    ] {
        assert_eq!(term(short), term(long));
    }
}

#[test]
fn a_term_ends_where_the_next_line_is_not_indented() {
    let terms = parse_file("f a\n  b\ng (c\nd); \\x.\nx\n").unwrap().terms;
    assert_eq!(terms.iter().map(show).collect::<Vec<_>>(), ["f a b", "g (c d)", "λx. x"]);
}

#[test]
fn mistakes_are_placed_and_worded_for_a_user() {
    for (text, position, message) in [
        ("a\n(λx. x", (2, 1), "this bracket is never closed"),
        ("λx. x)", (1, 6), "this bracket closes nothing"),
        ("λ. x", (1, 2), "expected a variable after the lambda, found \".\""),
        ("λx.", (1, 4), "expected a term, but the text ends"),
        ("(let (a b))", (1, 9), "expected \":\" after the name, found \"b\""),
        ("漢 + y", (1, 3), "unexpected \"+\""),
        ("(letrec (a: a))\n(let (a: b))", (2, 7), "\"a\" is defined twice"),
    ] {
        let error = parse_file(text).err().unwrap();
        assert_eq!((error.position(text), error.message.as_str()), (position, message));
    }
}

#[test]
fn likely_slips_get_a_warning() {
    let warning = |text| parse_file(text).unwrap().warnings.first().map(Diagnostic::sentence);

    assert!(warning("(let (a: f a))").unwrap().contains("letrec"));
    assert!(warning("(let (a: b) (b: c))").unwrap().contains("letrec"));
    assert_eq!(warning(r"(let (a: \xs. xs) (a: a a))"), None);
}

#[test]
fn nesting_is_read_up_to_the_limit_and_refused_past_it() {
    let deepest = church(nesting::MOST_LEVELS as u32 + 1);
    assert!(term(&show(&deepest)) == deepest);
    let lets = format!("{}x{}", "let a = ".repeat(20_000), " in a".repeat(20_000));
    assert_eq!(term(&lets).size(), 60_001);
    let deeper = Term::apply(Term::hole(), deepest);
    assert_eq!(parse_term(&show(&deeper)).unwrap_err().severity, Severity::Limit);
}

#[test]
fn text_comes_back_in_the_encoding_that_it_came_in() {
    use encoding::Encoding::*;
    use encoding_rs::*;
    for (encoding, text) in [
        (Utf8, "λx. é"),
        (Utf16Le, "\u{feff}λx. x"),
        (Utf16Be, "λx. x y z"),
        (Guessed(WINDOWS_1252), r"\é. é"),
        (Guessed(WINDOWS_1252), "%% Noël … ë\n\\x. x"),
        (Guessed(WINDOWS_1253), "%% Ένα …\nλx. x"),
        (Guessed(GBK), "λx. x"),
        (Guessed(GBK), "%% 这个位置是恒等函数\nλx. x"),
        (Guessed(SHIFT_JIS), "(λx. x) y"),
        (Guessed(SHIFT_JIS), "%% これは恒等関数です\n\\x. x"),
        (Guessed(EUC_KR), "λf x. f x"),
        (Guessed(BIG5), "λx.λy. x"),
        (Guessed(ISO_8859_7), "λx. x"),
        (Guessed(ISO_8859_7), "(λα. α) β"),
    ] {
        assert_eq!(encoding::decode(&encoding.encode(text).unwrap()).unwrap(), (text.to_owned(), encoding));
    }
}

#[test]
fn a_stray_byte_in_utf8_is_named_as_the_cause() {
    let bytes = ["λx. x\n%% caf".as_bytes(), b"\xe9\n"].concat();
    assert!(matches!(encoding::decode(&bytes), Err(encoding::ReadError::Mixed(2))));
}
