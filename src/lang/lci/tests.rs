use std::process::Command;

use proptest::prelude::*;
use proptest::sample::select;

use super::names::{alias, unlisted};
use super::screen::{parse_entries, parse_file, parse_term, rewrite};
use super::*;
use crate::calculus::{Budget, Halt, Limits, Scope, Strategy as Reduce};
use crate::lang::interpreter::{Event, Interpreter as _, Mistake, Text};
use crate::machine::{Reduction, normal_form};
use crate::syntax::{Notation, print};
use crate::term::{Name, Passing, Term, Zipper};
use crate::testing::{any_term, budget, placed, samples, seeded};

/// A line for each result, output or error.
fn run(program: &str) -> Vec<String> {
    let mut interpreter = Interpreter::with_prelude();
    let mut lines = Vec::new();
    let told = |mistake: &Mistake| {
        format!("{}: {}", &mistake.text.text[mistake.error.span.clone()], mistake.error.sentence())
    };
    if let Err(mistake) = interpreter.load(Text::new(String::new(), program.to_owned(), Default::default())) {
        return vec![told(&mistake)];
    }
    while let Some(event) = interpreter.next() {
        let budget = &mut Budget::new(Limits { bytes: Some(64 << 20), ..Limits::default() });
        lines.push(match event {
            Ok(Event::Evaluate(evaluation)) => match evaluation.value(budget) {
                Ok(value) => value.text,
                Err(Halt::Undefined(name)) => told(&interpreter.undefined(name).unwrap()),
                Err(Halt::Endless(_)) => "endless".to_owned(),
                Err(_) => "limit".to_owned(),
            },
            Ok(Event::Output(text)) => text,
            Ok(Event::Notice(_)) => continue,
            Ok(Event::Quit) => break,
            Err(mistake) => told(&mistake),
        });
    }
    lines
}

#[track_caller]
fn gives(cases: &[(&str, &str)]) {
    for (program, expected) in cases {
        assert_eq!(run(program).join("; "), *expected, "{program}");
    }
}

const TRUE: &str = r"\x.\y.x";

#[test]
fn the_manuals_examples_are_right() {
    gives(&[
        ("3+5*2; Sum 1..10; Length 1..10 ++ 4:5:Nil", "13; 55; 12"),
        ("Take 10 (Nats 5)", "[5, 6, 7, 8, 9, 10, 11, 12, 13, 14]"),
        (r"Map (Add 3) 1..5; Map (\n -> n**2) 1..5", "[4, 5, 6, 7, 8]; [I, 4, 9, 16, 25]"),
        (
            "Filter (Leq 6) 3:6:10:11:Nil; (Member 3 1..10) && (Length 3:4:5:Nil) >= 3",
            r"[6, 10, 11]; \x.\y.x",
        ),
        (
            "FixedPoint; ShowAlias Sum; Sum 1..10",
            r"Sum = Y \_me.\l.If (IsNil l) 0 (+ (Head l) (_me (Tail l))); 55",
        ),
        ("Consult 'examples/queens.lci'", "[[3, I, 4, 2], [2, 4, I, 3]]; 92"),
    ]);
}

const PRELUDE_CASES: [(&str, &str); 11] = [
    ("[9-4, 4-9, 7/2, 6/3, 2/5, 3*4, 2**5, Pred 3, Pred 0, Series 4]", "[5, 0, 3, 2, 0, 12, 32, 2, 0, 10]"),
    (
        "Map (\\b.b 2 0) [2<3, 3<3, 3<=3, 4<=3, 4>3, 3>3, 3>=3, 2>=3, 3==3, 3!=3]",
        "[2, 0, 2, 0, 2, 0, 2, 0, 2, 0]",
    ),
    ("[Ack 2 2, Ack2 2 2, Compose Succ Succ 2, Theta (\\me.5), Y (\\me.6)]", "[7, 7, 4, 5, 6]"),
    (
        "Map (\\b.b 2 0) [BoolEqual False False, BoolEqual True False, False || True, True && False]",
        "[2, 0, 2, 0]",
    ),
    ("[FoldL Monus 9 [2,3], FoldLS Monus 9 [2,3], FoldR Monus 2 [9,5]]", "[4, 4, 6]"),
    ("Reverse [2,3] ++ [4]", "[4, 3, 2]"),
    ("Map (\\p.(Fst p)*(Snd p)) (Combine [2,3] [4,5])", "[8, 10, 12, 15]"),
    ("Map Snd (Zip (Nats 0) [5,6])", "[5, 6]"),
    ("[Take 3 [5], Take 0 Loop, 2..2]", "[[5], [], [2]]"),
    ("(All IsZero [0,0]) && (Any IsZero [2,0]) && (Not (Any IsZero [])) && (ListEqual [2,3] [2,3])", TRUE),
    ("(ListEqual [2] [2,3]) || (ListEqual [2,3] [2]) || (ListEqual [2] [3]) || (Member 4 [2,3]) 3 2", "2"),
];

#[test]
fn the_prelude_works_with_any_numerals_and_without_recursive_aliases() {
    let scott = r"'0' = \s.\z.z; Succ = \n.\s.\z.s n; Pred = \n.n I 0; IsZero = \n.n (\p.False) True;";
    for (program, expected) in PRELUDE_CASES {
        for before in ["", scott, "FixedPoint;", &format!("FixedPoint; {scott}")] {
            gives(&[(&format!("{before} {program}"), expected)]);
        }
    }
}

#[test]
fn operators_group_as_they_were_declared_at_that_point() {
    gives(&[
        ("Print (f a+b*c d:e:g)", "f (+ a (* b c)) (: d (: e g))"),
        ("Print (a b $ c); DefOp '$' 110 xfy; Print (a b $ c $ d e)", "$ (a b) c; $ (a b) ($ c (d e))"),
        ("Print (a b % c d); Print (f ~ a b ~ c)", "% (a b) c d; f ~ a b ~ c"),
        (
            "Print (f x, g y); Print [a+b, \\x.x y, f c]",
            "f (, x (g y)); : (+ a b) (: (\\x.x y) (: (f c) Nil))",
        ),
        ("Print (let x = let y = a in b in let z ~= c in d x)", "(\\x.(\\z.d x) ~ c) ((\\y.b) a)"),
        ("Print a:\\x->x y", ": a \\x.x y"),
        (
            "a < b == c; 2",
            "==: \"==\" can't follow \"<\" without brackets. They have the same precedence, and don't associate.; 2",
        ),
    ]);
}

#[test]
fn aliases_are_resolved_late_and_an_undefined_one_is_an_error_where_it_is_reached() {
    gives(&[
        ("A = B; B = 2; A; B = 3; A; 'an alias' = A; 'an alias'", "2; 3; 3"),
        ("(\\x.y) Absent; Lenght [2]", "y; Lenght: The alias Lenght is not defined. Did you mean Length?"),
        ("F = \\n.Iff n (F n); F (2**14)", "Iff: The alias Iff is not defined. Did you mean If?"),
        (
            "IsZero (Sum 1..60) 2 Absent_",
            "Absent_: The alias Absent_ is not defined. Define it: Absent_ = term.",
        ),
        ("2 +++ 3", "+++: The operator +++ is not defined. Did you mean ++?"),
        ("A = \\x.y", "y: \"y\" is free in the alias A. An alias must be closed: bind it with a lambda."),
    ]);
}

#[test]
fn an_argument_by_value_must_have_a_normal_form() {
    let slowly = |term: &str| format!("IsZero (Sum 1..60)-2000 ({term}) Loop");
    for (term, expected) in [
        (r"(\x.y) ~ ((\x.x x) (\x.x x))", "endless"),
        (r"(\x.y) ~ (\z.z Loop)", "endless"),
        (r"(\x.y) ~ [2, Loop]", "endless"),
        (r"(\x.y) ~ (Y (Cons 2))", "limit"),
        (r"(\x.y) ~ ((\z.2) Loop)", "y"),
        (r"let k ~= 2+2 in FoldLS Add k [k, k]", "12"),
    ] {
        gives(&[(term, expected), (&slowly(term), expected)]);
    }
}

#[test]
fn results_are_printed_as_lci_prints_them() {
    gives(&[
        (
            r"(\x.\y.y x) y; (2, 3); f (\x.x x) (g \x.x x) \x.x x",
            r"\a.a y; \z.z 2 3; f (\x.x x) (g (\x.x x)) \x.x x",
        ),
        (
            "Set readable off; [2]; Print 2; Set showpar on; Print (f 2)",
            r"\s.s (\f.\x.f (f x)) \x.\x.\y.x; Succ (Succ 0); (f (Succ (Succ 0)))",
        ),
        (r"Print (f 0 3); \s.s s []; \f.\f.f f", r"f 0 (3); \s.s s []; \f.\f.f f"),
        (r"IsZero (Sum 1..60) a ((\x.\y.y x) y)", r"\a.a y"),
    ]);
}

#[test]
fn a_literal_has_no_ceiling_but_the_limits() {
    gives(&[(
        "10000; 123045+1; If True 0 1000000000000000000000000000000; 99999999999999999999",
        "10000; 123046; 0; limit",
    )]);
}

#[test]
fn mutual_recursion_goes_through_one_tuple() {
    let parity = r"Even = \n.IsZero n 2 (Odd n-1); Odd = \n.IsZero n 3 (Even n-1); FixedPoint;";
    gives(&[(&format!("{parity} Even 5; Odd 5; ShowAlias Odd"), "3; 2; Odd = Even_Odd 0")]);
}

#[test]
fn a_large_knot_goes_through_tuples_of_tuples() {
    for count in [16, 17, 257, 300] {
        let ring: String = (0..count).map(|n| format!(r"R{n} = \x.x {n} R{};", (n + 1) % count)).collect();
        let program = format!("{ring} FixedPoint; R2 True; R15 False True; R{} False True", count - 1);
        gives(&[(&program, &format!("2; {}; 0", 16 % count))]);
    }
}

#[test]
fn a_wrong_text_or_command_has_its_place_and_its_cause() {
    for (program, start) in [
        ("2; (a [b)", "): Expected \",\" or \"]\""),
        ("[a, b", "[: This bracket is never closed"),
        ("A = x\nB = y", "=: Expected \";\""),
        ("let x = a; b", ";: Expected \"in\""),
        ("a in b", "in: This \"in\" belongs to no let"),
        ("\\X.a", "X: Expected a variable"),
        ("2 +", ": Expected a term, but the text ends"),
        ("(a, b, c)", ",: \",\" can't follow \",\""),
        ("DefOp '+' 256 yfx", "DefOp '+' 256 yfx: This command has the wrong arguments"),
        ("Set tarce on", "Set tarce on: This command"),
        ("Consult 'no such file'", "Consult 'no such file': Can't read"),
    ] {
        assert!(run(program)[0].starts_with(start), "{program}: {:?}", run(program));
    }
}

fn operators() -> &'static Operators {
    let text = "DefOp '$' 110 xfy; DefOp '<+' 60 yfx; DefOp '@' 100 xfx; DefOp '!' 0 xfy; DefOp '%' 100 yfx;";
    let mut interpreter = Interpreter::with_prelude();
    assert!(interpreter.enter(Text::new(String::new(), text.to_owned(), Origin::default())).is_ok());
    assert_eq!(interpreter.by_ref().count(), 0);
    screen::keep(interpreter.operators)
}

#[test]
fn a_term_is_shown_as_it_was_written() {
    for text in [
        "Filter (Leq 6) 3:6:10:11:Nil",
        r"If (IsZero n) 1 n*(Fact n-1)",
        "(Member 3 1..10) && (Length [3, [], [f 4]]) >= 3",
        r"(\x.\y.x ~ y) (2, f a) ('+' 2) 2-(3-4)",
    ] {
        let operators = operators();
        assert_eq!(
            print::to_string(&parse_term(text, operators).unwrap(), Notation::Shaped(operators)),
            text
        );
    }
}

#[test]
fn saving_keeps_the_other_commands_and_writes_only_what_lci_reads() {
    let text = "# mine\nDefOp '<>' 45 xfy;\n'<>' =   Add;  # odd\nSet readable off;\n? 2 <> 3";
    let (program, operators) =
        (parse_file(text, &Default::default()).unwrap(), screen::keep(Operators::default()));
    let saved = |more: &str, terms: &[Term]| {
        let definitions =
            [program.document.definitions.to_vec(), parse_entries(more, operators).unwrap()].concat();
        rewrite((text, &Default::default()), &definitions, &placed(terms), operators).unwrap()
    };
    assert_eq!(saved("", &program.document.terms), text);
    let terms = [program.document.terms[0].clone(), parse_term(r"\a.\a'.[a']", operators).unwrap()];
    assert_eq!(saved("B = 2", &terms), text.replace("odd\n", "odd\nB = 2;\n") + ";\n? \\a.\\b.[b];\n");
}

fn any_sugared_term() -> impl Strategy<Value = Term> {
    let signs =
        || select(vec!["+", "*", ":", "++", ",", "==", "$", "<+", "@", "!", "%", "^^"]).prop_map(alias);
    let operator = prop_oneof![4 => signs(), 1 => Just(Name::new("[:]"))];
    let leaf = prop_oneof![
        8 => select(vec!["x", "y", "Succ", "0", "12", "[]", "[:]"]).prop_map(Name::new).prop_map(Term::variable),
        1 => signs().prop_map(Term::variable),
        1 => Just(Term::hole()),
    ];
    leaf.prop_recursive(6, 40, 2, move |inner| {
        prop_oneof![
            1 => inner.clone().prop_map(|body| Term::lambda(Name::new("x"), body)),
            2 => (inner.clone(), inner.clone(), select(vec![Passing::Plain, Passing::Plain, Passing::ByValue]))
                .prop_map(|(function, argument, passing)| Term::apply(function, argument).passed(passing)),
            5 => (operator.clone(), inner.clone(), inner)
                .prop_map(|(name, left, right)| Term::apply(Term::apply(Term::variable(name), left), right)),
        ]
    })
}

/// The same term with some of its applications by value.
fn partly_by_value(term: &Term, choices: u64) -> Term {
    let labels = term.labels().zip((0..64).cycle()).map(|(label, bit)| match label {
        crate::term::Label::Application(_) if choices >> bit & 1 == 1 => {
            crate::term::Label::Application(Passing::ByValue)
        }
        other => other,
    });
    Term::from_labels::<()>(labels, || Ok(())).unwrap()
}

proptest! {
    #![proptest_config(seeded(1_000))]

    #[test]
    fn what_is_shown_reads_back(term in any_sugared_term()) {
        static OPERATORS: std::sync::LazyLock<&Operators> = std::sync::LazyLock::new(operators);
        let text = print::to_string(&term, Notation::Shaped(*OPERATORS));
        let read = parse_term(&text, &OPERATORS).map(|term| term.with_names(unlisted));
        prop_assert_eq!(read, Ok(term.with_names(unlisted)), "{}", text);
    }

    #[test]
    fn the_machine_and_the_stepper_agree_on_arguments_by_value(term in any_term(), choices: u64) {
        let (term, scope) = (partly_by_value(&term, choices), Scope::default());
        let limited = || Budget::new(Limits { steps: Some(2_000), bytes: Some(32 << 20), ..Limits::default() });
        let site = Zipper::new(term.clone());
        let stepped = Reduction { site: &site, scope: &scope, strategy: Reduce::NORMAL }.by_steps(&mut |_, _| Ok(()), &mut limited());
        match (stepped, normal_form(&term, &scope, &mut limited())) {
            (Ok(stepped), Ok(form)) => prop_assert!(partly_by_value(&form.to_term(&mut budget()).unwrap(), u64::MAX).alpha_eq(&partly_by_value(&stepped.root(), u64::MAX))),
            (stepped, form) => prop_assert!(stepped.is_err() && form.is_err()),
        }
    }

    #[test]
    fn no_text_makes_the_interpreter_panic(words in prop::collection::vec(select(vec![
        "let ", " in ", "x", "A", "'", "'é'", " ", "=", "~=", "~", "+", "==", ",", ";", "(", ")", "[", "]", "\\", ".", "?", "2", "#", "\r\n",
        "Print ", "DefOp ", "ShowAlias ",
    ]), 0..12)) {
        let text = words.concat();
        if let Err(error) = parse_file(&text, &Default::default()) {
            prop_assert!(text.get(error.span).is_some());
        }
    }
}

/// Arithmetic, lists and logic over small numbers, and pure terms with free variables.
fn any_program() -> impl Strategy<Value = String> {
    let fill = |(pattern, parts): (&str, Vec<String>)| {
        parts.iter().fold(pattern.to_owned(), |text, part| text.replacen('_', &format!("({part})"), 1))
    };
    let number = (0..5_u8).prop_map(|number| number.to_string()).prop_recursive(2, 6, 3, move |inner| {
        let patterns = vec![
            "_+_*_",
            "_-_-_",
            "_/(Succ _)",
            "If _<_ 2 _",
            "If _==_ || _>2 3 4",
            "Sum [_, _]",
            "Length 0.._",
            "Fst (_, _)",
            "let k = _ in k+k",
            "let k ~= _ in k*_",
            "FoldR Monus _ [_, _]",
            "FoldLS Add _ _:Nil",
            "Pred _",
            "Series _",
        ];
        (select(patterns), prop::collection::vec(inner, 3)).prop_map(fill)
    });
    let patterns = vec![
        "_",
        "[_, _] ++ _:Nil",
        "Map (Add _) _.._",
        "Filter (Leq _) [_, 2, _]",
        "Reverse (Take _ (Nats _))",
        "Zip [_, _] [_]",
        "Combine [_] [_, _]",
        "Member _ [_, _]",
        "_ != _ && _ >= 2",
        "All IsZero [_, _]",
        "(_, [_])",
        "Print _+_",
    ];
    let pure = (
        any_term(),
        any::<u64>(),
        select(vec!["", "Set showpar on; ", "Set readable off; Set greeklambda on; "]),
    );
    let pure = pure.prop_map(|(term, choices, setting)| {
        let term = partly_by_value(
            &term.with_names(|name| Name::new(&name.as_str().replace('\'', "1"))),
            choices & choices >> 9,
        );
        setting.to_owned() + &print::to_string(&term, Notation::Shaped(screen::keep(Operators::default())))
    });
    prop_oneof![(select(patterns), prop::collection::vec(number, 3)).prop_map(fill), pure]
}

/// `LAMENV_LCI` is the binary, with its own `.lcirc` beside it.
#[test]
#[ignore = "needs lci itself: set LAMENV_LCI to its binary"]
fn lci_itself_gives_the_same_results() {
    let peer = std::env::var("LAMENV_LCI").expect("set LAMENV_LCI to the path of lci's binary");
    let (file, mut finished, mut differing) = (tempfile::NamedTempFile::new().unwrap(), 0, Vec::new());
    for program in samples(any_program(), 1_000) {
        std::fs::write(&file, &program).unwrap();
        let folder = std::path::Path::new(&peer).parent().unwrap();
        let output = Command::new("timeout")
            .args(["0.5", &peer])
            .arg(file.path())
            .current_dir(folder)
            .output()
            .unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        if let Some(theirs) = text.lines().find(|line| !line.is_empty()).filter(|_| output.status.success()) {
            finished += 1;
            differing.extend(
                (run(&program) != [theirs])
                    .then(|| format!("{program}\n  {theirs}\n  {}", run(&program).concat())),
            );
        }
    }
    println!("lci finished {finished} programs");
    assert!(finished > 500 && differing.is_empty(), "{}", differing.join("\n"));
}
