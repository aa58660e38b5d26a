//! How aliases, numbers and lists are names in a term.
//!
//! An alias is spelled as a program would write it: `Succ`, `'+'`, `0`. So it is never taken for a
//! variable. A number and the two parts of `[a, b]` are names that stand for what they are sugar for.

use std::sync::LazyLock;

use crate::calculus::substitute::first_letters;
use crate::term::{Label, Name, NameMap, NameSet, Term};

pub struct Known {
    pub zero: Name,
    pub succ: Name,
    pub colon: Name,
    pub comma: Name,
    pub nil: Name,
    pub list_cell: Name,
    pub list_end: Name,
    pub fixed_point: Name,
}

pub static KNOWN: LazyLock<Known> = LazyLock::new(|| Known {
    zero: alias("0"),
    succ: alias("Succ"),
    colon: alias(":"),
    comma: alias(","),
    nil: alias("Nil"),
    list_cell: Name::new("[:]"),
    list_end: Name::new("[]"),
    fixed_point: alias("Y"),
});

/// The alias that has this text between its quotes.
pub fn alias(text: &str) -> Name {
    let is_word = text.starts_with(|first: char| first.is_ascii_uppercase())
        && text.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_');
    if is_word || text == "0" { Name::new(text) } else { Name::new(&format!("'{text}'")) }
}

pub fn number(digits: &str) -> Name {
    let digits = digits.trim_start_matches('0');
    Name::new(if digits.is_empty() { "0" } else { digits })
}

pub fn unquoted(name: Name) -> &'static str {
    let text = name.as_str();
    text.strip_prefix('\'').and_then(|text| text.strip_suffix('\'')).unwrap_or(text)
}

pub fn is_variable(name: Name) -> bool {
    name.as_str().starts_with(|first: char| first.is_ascii_lowercase() || first == '_')
}

/// The digits of a number other than `0`, which is an alias like any other.
pub fn digits(name: Name) -> Option<&'static str> {
    Some(name.as_str()).filter(|text| text.starts_with(|first| matches!(first, '1'..='9')))
}

/// What a list's part stands for.
pub fn unlisted(name: Name) -> Name {
    match name {
        _ if name == KNOWN.list_cell => KNOWN.colon,
        _ if name == KNOWN.list_end => KNOWN.nil,
        _ => name,
    }
}

/// lci can't read a prime, so each primed variable gets the first letters that are not in use.
pub fn without_primes(term: &Term) -> Term {
    let mut taken = NameSet::default();
    let names = term.distinct_nodes(|_| true).map(Term::label).filter_map(Label::name);
    let distinct: Vec<Name> = names.filter(|&name| taken.insert(name)).collect();
    let mut letters = NameMap::default();
    for name in distinct.into_iter().filter(|&name| is_variable(name) && name.as_str().ends_with('\'')) {
        let new = first_letters(|name| taken.contains(&name));
        taken.insert(new);
        letters.insert(name, new);
    }
    if letters.is_empty() {
        term.clone()
    } else {
        term.with_names(|name| letters.get(&name).copied().unwrap_or(name))
    }
}
