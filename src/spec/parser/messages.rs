//! Words for a text that has no parse, or several.

use std::ops::Range;

use super::grammar::{Spelling, TerminalId};
use super::{Parser, Passage, Printer, earley};
use crate::calculus::{Budget, Halt};
use crate::spec::{Signature, Sort, Tree};
use crate::syntax::mistake::Found;
use crate::syntax::{Diagnostic, suggestion};

const MOST_LISTED: usize = 12;
const MOST_CHARACTERS: usize = 300;

/// Parses the text again, up to the `offset` where it got stuck, to learn what could come there.
pub fn syntax_error(
    parser: &Parser,
    passage: Passage<'_>,
    offset: usize,
    budget: &mut Budget,
) -> Result<Diagnostic, Halt> {
    let mut expected = earley::parse(parser, passage, Some(offset), budget)?
        .err()
        .map_or_else(Vec::new, |stuck| stuck.expected);
    expected.sort_unstable();
    expected.dedup();
    let spelling = |terminal: &TerminalId| &parser.grammar.terminals[terminal.index()].spelling;
    // Signs come first: they tell most about where the parser is.
    let mut words: Vec<(u8, String)> =
        expected.iter().filter_map(|terminal| described(spelling(terminal))).collect();
    words.sort();
    words.dedup();
    let more = words.split_off(words.len().min(MOST_LISTED)).len();
    let mut words: Vec<String> =
        words.into_iter().map(|(_, words)| words).chain((more > 0).then(|| format!("{more} more"))).collect();
    let Some(last) = words.pop() else {
        return Ok(Diagnostic::error(offset..offset, "the module has no term that starts so")
            .with_help("declare a constant or a token"));
    };
    let found = Found::at(passage.text, offset);
    let literals = expected
        .iter()
        .filter_map(|own| if let Spelling::Literal(text) = spelling(own) { Some(&**text) } else { None });
    let near = suggestion(found.word, literals).filter(|near| found.word.len() > 2 && *near != found.word);
    let error =
        found.instead_of(&if words.is_empty() { last } else { format!("{} or {last}", words.join(", ")) });
    Ok(near.iter().fold(error, |error, near| error.with_help(format!("did you mean {near}?"))))
}

fn described(spelling: &Spelling) -> Option<(u8, String)> {
    Some(match spelling {
        Spelling::Literal(text) if !text.starts_with(char::is_alphanumeric) => (0, format!("\"{text}\"")),
        Spelling::Expression(sort, _) if *sort == Sort::char() => (1, "a character in quotes".to_owned()),
        Spelling::Sort(sort) | Spelling::Expression(sort, _) => (1, sort.to_string()),
        Spelling::Variable(_) => (1, "a variable".to_owned()),
        Spelling::End => (2, "the end".to_owned()),
        Spelling::Literal(text) => (3, format!("\"{text}\"")),
        Spelling::Constructor(text) if &**text == ")" => (0, format!("\"{text}\"")),
        Spelling::Constructor(_) | Spelling::Hole(_) => return None,
    })
}

pub fn ambiguity(
    span: Range<usize>,
    readings: &[Tree],
    signature: &Signature,
    budget: &mut Budget,
) -> Result<Diagnostic, Halt> {
    let printer = Printer::new(signature, None);
    let mut shown = |with_sorts: bool| -> Result<Vec<String>, Halt> {
        readings.iter().map(|tree| printer.with_all_brackets(tree, with_sorts, budget)).collect()
    };
    let plain = shown(false)?;
    let differ_in_sorts = plain.iter().enumerate().any(|(index, text)| plain[..index].contains(text));
    let mut texts = if differ_in_sorts { shown(true)? } else { plain };
    texts.sort();
    let abridged = |text: &String| {
        text.char_indices()
            .nth(MOST_CHARACTERS)
            .map_or_else(|| text.clone(), |(end, _)| format!("{}…", &text[..end]))
    };
    let message = format!(
        "this is ambiguous: it reads as {}",
        texts.iter().map(abridged).collect::<Vec<_>>().join(" or as ")
    );
    let help = if differ_in_sorts {
        "make the productions or the tokens differ"
    } else {
        "add brackets, or a priority or {left} in the module"
    };
    Ok(Diagnostic::error(span, message).with_help(help))
}
