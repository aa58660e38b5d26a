//! Finds names that are probably several variables, as in a textbook's `λfx.f(fx)`.

use std::ops::Range;

use super::Doubts;
use crate::syntax::{Convention, Diagnostic, Flavour, Remedy, letters};
use crate::term::{Name, NameMap, Term};

const MOST_LETTERS: usize = 5;

enum Task<'t> {
    Visit(&'t Term),
    Leave(Name),
}

/// How many lambdas around a place bind each name, and how many have it among their letters.
#[derive(Default)]
struct Bound {
    whole: NameMap<i32>,
    as_letter: NameMap<i32>,
}

fn has(counts: &NameMap<i32>, name: Name) -> bool {
    counts.get(&name).is_some_and(|&count| count > 0)
}

impl Doubts<'_> {
    fn letters_of(&mut self, name: Name) -> Option<&[Name]> {
        if !name.as_str().chars().skip(1).any(char::is_alphabetic) {
            return None;
        }
        let split = || {
            let pieces = letters(name.as_str());
            (pieces.len() > 1 && pieces.len() <= 2 * MOST_LETTERS)
                .then(|| pieces.into_iter().map(Name::new).collect())
        };
        self.letters.entry(name).or_insert_with(split).as_deref()
    }

    /// Warns of the first such name, and says whether there is one.
    pub(super) fn check_letters(&mut self, term: &Term, span: Range<usize>) -> bool {
        let Some((name, message)) = self.run_together(term) else { return false };
        let flavour = self.flavour;
        self.warn((span, name), message, |own: Diagnostic| match flavour {
            Flavour::Pure => own.with_remedy(Remedy::Read(Convention::Letters)),
            Flavour::Applied => own.with_help("put spaces between variables"),
        });
        true
    }

    fn run_together(&mut self, term: &Term) -> Option<(Name, String)> {
        // Most terms have no long name at all, and that is quickly seen.
        term.labels().filter_map(|label| label.name()).find(|&name| self.letters_of(name).is_some())?;
        let (mut tasks, mut bound) = (vec![Task::Visit(term)], Bound::default());
        while let Some(task) = tasks.pop() {
            let (param, change) = match task {
                Task::Leave(param) => (param, -1),
                Task::Visit(part) if let Some((param, body)) = part.as_lambda() => {
                    if let Some(message) = self.doubt_of_binder(param, body, &bound) {
                        return Some((param, message));
                    }
                    tasks.extend([Task::Leave(param), Task::Visit(body)]);
                    (param, 1)
                }
                Task::Visit(part) => {
                    if let Some(name) = part.as_variable().filter(|&name| self.is_free_run(name, &bound)) {
                        return Some((name, format!("\"{name}\" is one name, and is free here")));
                    }
                    tasks.extend(
                        part.as_application()
                            .into_iter()
                            .flat_map(|(function, argument)| [argument, function].map(Task::Visit)),
                    );
                    continue;
                }
            };
            *bound.whole.entry(param).or_default() += change;
            for &letter in self.letters_of(param).filter(|own| is_usual_run(own)).unwrap_or_default() {
                *bound.as_letter.entry(letter).or_default() += change;
            }
        }
        None
    }

    fn doubt_of_binder(&mut self, param: Name, body: &Term, bound: &Bound) -> Option<String> {
        let pieces = self.letters_of(param).filter(|own| own.len() <= MOST_LETTERS)?.to_vec();
        let (is_used, is_usual) = (body.may_have_free(param), is_usual_run(&pieces));
        let is_free = |&&letter: &&Name| {
            body.listed_free().is_some_and(|free| free.contains(&letter))
                && !has(&bound.whole, letter)
                && !self.knows(letter)
        };
        match pieces.iter().find(is_free) {
            Some(letter) if is_usual || !is_used => {
                Some(format!("\"{param}\" is one name, so \"{letter}\" is free here"))
            }
            // With no free letter to go by, only the commonest runs count: `rs` is more likely a list.
            _ => (is_usual
                && !is_used
                && param.as_str().starts_with(['a', 'm', 'p', 'u', 'x'])
                && !self.knows(param))
            .then(|| format!("\"{param}\" is one name, which is never used")),
        }
    }

    fn is_free_run(&mut self, name: Name, bound: &Bound) -> bool {
        let Some(pieces) = self.letters_of(name).filter(|_| !has(&bound.whole, name)).map(<[Name]>::to_vec)
        else {
            return false;
        };
        let is_given = |&letter: &Name| {
            has(&bound.whole, letter)
                || has(&bound.as_letter, letter)
                || !letter.as_str().starts_with(char::is_numeric) && self.knows(letter)
        };
        // Books leave the last letters of the alphabet free.
        let is_plausible = |letter: &Name| {
            is_given(letter) || letter.as_str().starts_with(|c: char| ('u'..='z').contains(&c))
        };
        !self.knows(name) && pieces.iter().any(is_given) && pieces.iter().all(is_plausible)
    }
}

/// Whether books bind these letters together: they follow the alphabet, as `xyz` does, but may end in `fx` or `sz`.
fn is_usual_run(letters: &[Name]) -> bool {
    let word: String = letters.iter().filter_map(|letter| letter.as_str().chars().next()).collect();
    let start =
        ["fx", "sz", "fgx", "fghx"].into_iter().rev().find_map(|end| word.strip_suffix(end)).unwrap_or(&word);
    let follows = |(a, b): (char, char)| a as u32 + 1 == b as u32 || a == b && letters[0].as_str().len() > 1;
    start.chars().zip(start.chars().skip(1)).all(follows)
        && !matches!(start, "st" | "no" | "op" | "hi" | "def" | "de" | "nop")
}
