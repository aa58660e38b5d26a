use super::*;
use crate::calculus::Strategy;
use crate::testing::budget;

fn exported(format: Format, language: &str, text: &str) -> String {
    let program = crate::lang::named(language).unwrap().read(text, &Default::default()).unwrap();
    let context =
        Context::new(Zipper::new(program.document.terms[0].clone()), program.scope(), Strategy::NORMAL);
    let mut item = Item::new(Name::new("term_1"), context);
    item.derive(&mut budget()).unwrap();
    export(format, vec![item], &*program.language, &mut budget()).unwrap()
}

#[test]
fn each_format_looks_as_it_should() {
    let text = "(let (id_1: \\é. é) (unused: a))\nid_1 ((\\π 漢'. π 漢') 1)";
    for format in Format::ALL {
        insta::assert_snapshot!(format.name(), exported(format, "lambda", text));
    }
}

#[test]
fn no_name_can_be_taken_for_markup() {
    let name = r#"'}$%#\end"<b>&```'"#;
    let of = |format| exported(format, "lci", &format!("{name} = \\x.x; ? y (\\z.{name})"));
    let latex = of(Format::Latex);
    assert!(latex.is_ascii() && latex.matches(r"\end").count() == 1 && !latex.contains('&'), "{latex}");
    assert_eq!(latex.matches('{').count(), latex.matches('}').count());
    assert!(of(Format::Markdown).contains("````text\n"));

    let picture = |format| {
        let context =
            Context::new(Zipper::new(Term::variable(Name::new(name))), Default::default(), Strategy::NORMAL);
        export(format, vec![Item::new(Name::new("t"), context)], &*crate::lang::usual(), &mut budget())
            .unwrap()
    };
    assert!(picture(Format::Dot).contains(r#"label="'}$%#\\end\"<b>&amp;```'\l""#));
    assert!(picture(Format::Svg).contains(r#">'}$%#\end"&lt;b&gt;&amp;```'</text>"#));
}
