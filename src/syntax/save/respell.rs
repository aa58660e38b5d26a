//! Gives a name another spelling in a term's text, so that its layout, comments and `let`s stay.

use crate::syntax::{Comments, Dialect, Flavour};
use crate::term::Term;

/// The text of `old`, changed to be that of `new`, if all the uses of one name are their only difference.
pub fn respelled(text: &str, old: &Term, new: &Term, dialect: Dialect<'_>) -> Option<String> {
    let mut pairs = old.labels().zip(new.labels()).filter(|_| old.size() == new.size());
    let (from, to) = pairs.find(|(old, new)| old != new)?;
    let (from, to) = (from.name()?.as_str(), to.name()?.as_str());
    let is_in_word = |c: char| c.is_alphanumeric() && c != 'λ' || "_'".contains(c);
    let (mut changed, mut rest) = (String::new(), text);
    while let Some(first) = rest.chars().next() {
        let is_hyphen = |at: usize| {
            dialect.flavour == Flavour::Pure
                && at > 0
                && rest[at..].strip_prefix('-').is_some_and(|after| after.starts_with(is_in_word))
        };
        let word = || {
            rest.char_indices()
                .find(|&(at, c)| !is_in_word(c) && !is_hyphen(at))
                .map_or(rest.len(), |(at, _)| at)
        };
        let piece;
        (piece, rest) =
            rest.split_at(Comments::LAM.length_at(rest).unwrap_or_else(word).max(first.len_utf8()));
        changed += if piece == from { to } else { piece };
    }
    dialect.parse_term(&changed).is_ok_and(|read| read.terms[0] == *new).then_some(changed)
}
