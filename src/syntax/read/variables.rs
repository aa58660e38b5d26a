//! What a word of `.lam` text stands for: one name, several letters, an index or the bits of a term.

use std::ops::Range;

use rustc_hash::FxHashSet;
use unicode_normalization::char::is_combining_mark;

use super::dialect::{Convention, Dialect};
use super::omissions::NAMELESS;
use super::tokens::{Kind, Tokens};
use super::{bits, lowering, nesting};
use crate::syntax::Diagnostic;
use crate::term::{Name, NameSet, Term};

/// The variables of a word that is read as letters. Each has its primes and its subscript, and a number stays whole.
pub fn letters(word: &str) -> Vec<&str> {
    let (mut pieces, mut start, mut previous) = (Vec::new(), 0, '_');
    for (at, next) in word.char_indices().take_while(|_| !word.contains('-')) {
        if next.is_alphabetic() && !is_combining_mark(next) && previous != '_' {
            pieces.push(&word[std::mem::replace(&mut start, at)..at]);
        }
        previous = next;
    }
    pieces.push(&word[start..]);
    pieces
}

/// Names for nameless lambdas: one for each depth, and none that the text has.
pub(super) struct BinderNames<'a> {
    text: &'a str,
    words: Option<FxHashSet<&'a str>>,
    names: Vec<Name>,
    tried: usize,
}

impl BinderNames<'_> {
    pub fn at(&mut self, depth: usize) -> Name {
        const LETTERS: &str = "xyzuvwabcdefghjkmnpqrst";
        let words = || {
            Tokens::of(self.text).filter(|token| token.kind == Kind::Word).map(|token| token.text).collect()
        };
        let words = self.words.get_or_insert_with(words);
        while self.names.len() <= depth {
            let (round, letter) = (self.tried / LETTERS.len(), &LETTERS[self.tried % LETTERS.len()..][..1]);
            let name = if round == 0 { letter.to_owned() } else { format!("{letter}{round}") };
            self.names.extend((!words.contains(name.as_str())).then(|| Name::new(&name)));
            self.tried += 1;
        }
        self.names[depth]
    }
}

pub(super) struct Variables<'a> {
    pub dialect: Dialect<'a>,
    nodes: lowering::Variables<'a>,
    spare: BinderNames<'a>,
    /// The lambdas around the place that is being read, each with its name if an index may refer to it.
    binders: Vec<Option<Name>>,
    /// The names that the text defines, as far as it has been read.
    pub defined: NameSet,
    /// The words that were taken apart, since nothing was known to define them.
    pub split: NameSet,
    pub warnings: Vec<Diagnostic>,
}

impl<'a> Variables<'a> {
    pub fn new(text: &'a str, dialect: Dialect<'a>, defined: NameSet) -> Self {
        let spare = BinderNames { text, words: None, names: Vec::new(), tried: 0 };
        Self {
            dialect,
            nodes: Default::default(),
            spare,
            binders: Vec::new(),
            defined,
            split: NameSet::default(),
            warnings: Vec::new(),
        }
    }

    fn stays_whole(&mut self, word: &str) -> bool {
        let name = Name::new(word);
        let is_known = self.defined.contains(&name) || (self.dialect.is_known)(name);
        self.split.extend((!is_known).then_some(name));
        is_known
    }

    /// The word's letters, if it is to be read as several.
    fn pieces(&mut self, word: &'a str) -> Option<Vec<&'a str>> {
        (self.dialect.convention == Convention::Letters)
            .then(|| letters(word))
            .filter(|own| own.len() > 1 && !self.stays_whole(word))
    }

    /// The variables that a word after a lambda binds. Each one's scope lasts until [`Self::leave`].
    pub fn bind(&mut self, word: &'a str) -> Vec<Name> {
        if word == NAMELESS && self.dialect.convention.first_index().is_some() {
            let name = self.spare.at(self.binders.len());
            self.binders.push(Some(name));
            return vec![name];
        }
        self.defined.extend(word.ends_with('?').then(|| Name::new(word)));
        let names = self
            .pieces(word)
            .map_or_else(|| vec![Name::new(word)], |own| own.into_iter().map(Name::new).collect());
        self.binders.extend(names.iter().map(|_| None));
        names
    }

    pub fn leave(&mut self) {
        self.binders.pop();
    }

    /// Gives `add` each term that a word stands for.
    pub fn read(
        &mut self,
        word: &'a str,
        span: Range<usize>,
        add: &mut impl FnMut(Term),
    ) -> Result<(), Diagnostic> {
        let is_number = word.bytes().all(|byte| byte.is_ascii_digit());
        match (self.dialect.convention, word.strip_suffix('?')) {
            (_, Some(_)) if self.stays_whole(word) => add(self.nodes.get(word)),
            (_, Some(stem)) => {
                let warning = Diagnostic::warning(
                    span.clone(),
                    format!("\"{word}\" is not defined, so it is \"{stem}\" and a hole"),
                );
                self.warnings.push(warning.with_help(
                    "a name ends in ? only if it is defined so; for a hole, put a space before the ?",
                ));
                self.read(stem, span.start..span.end - 1, add)?;
                add(Term::hole());
            }
            (Convention::Blc, _) if word.starts_with(['0', '1']) => {
                let unbound = |at: usize| {
                    Diagnostic::error(
                        span.start + at..span.start + at + 1,
                        "no lambda binds the variable that starts here",
                    )
                };
                add(bits::decode(word, &mut self.spare).map_err(unbound)?)
            }
            (convention, _) if is_number && let Some(first) = convention.first_index() => {
                add(self.indexed(word, first, span)?)
            }
            _ => {
                nesting::admit_numeral(word, span)?;
                match self.pieces(word) {
                    Some(pieces) => pieces.into_iter().for_each(|piece| add(self.nodes.get(piece))),
                    None => add(self.nodes.get(word)),
                }
            }
        }
        Ok(())
    }

    fn indexed(&self, digits: &str, first: usize, span: Range<usize>) -> Result<Term, Diagnostic> {
        let index = digits.parse::<usize>().ok().and_then(|number| number.checked_sub(first));
        let help = match index.and_then(|index| self.binders.iter().nth_back(index)) {
            Some(&Some(name)) => return Ok(Term::variable(name)),
            Some(None) => "that lambda has a variable, so use its name",
            None if digits == "0" && first == 1 => "for indices from 0, use --read de-bruijn",
            None if first == 0 && index == Some(self.binders.len()) => {
                "for indices from 1, use --read de-bruijn-1"
            }
            None if digits.len() > 1 => "put spaces between indices",
            None => "give a free variable a name",
        };
        Err(Diagnostic::error(span, format!("no nameless lambda binds the index {digits}")).with_help(help))
    }
}
