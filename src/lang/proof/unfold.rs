//! Whether two terms are the same up to α and definitions, recursive ones too.

use std::iter;

use crate::calculus::expand::expand;
use crate::calculus::{Budget, Halt, Scope};
use crate::term::{Name, NameMap, Term, Token};

/// Reads both terms side by side, and unfolds a name only where they differ.
pub fn is_same_unfolded(terms: [&Term; 2], scope: &Scope, budget: &mut Budget) -> Result<bool, Halt> {
    let meanings = meanings_for(terms, scope, budget)?;
    // A meaning is closed but for names, so its de Bruijn indices are right wherever it is put.
    let mut sides = terms.map(|term| vec![term.tokens()]);
    let mut tokens = sides.each_mut().map(next_token);
    while tokens != [None, None] {
        budget.spend(1)?;
        if tokens[0] == tokens[1] {
            tokens = sides.each_mut().map(next_token);
            continue;
        }
        let unfolded =
            tokens.map(|token| if let Some(Token::Free(name)) = token { meanings.get(&name) } else { None });
        if unfolded.iter().all(Option::is_none) {
            return Ok(false);
        }
        for ((side, token), meaning) in sides.iter_mut().zip(&mut tokens).zip(unfolded) {
            if let Some(meaning) = meaning {
                budget.poll(size_of_val(&side[..]))?;
                side.push(meaning.tokens());
                *token = next_token(side);
            }
        }
    }
    Ok(true)
}

fn next_token<'a>(open: &mut Vec<impl Iterator<Item = Token<'a>>>) -> Option<Token<'a>> {
    iter::from_fn(|| open.last_mut()?.next().map(Some).or_else(|| open.pop().map(|_| None))).flatten().next()
}

/// What each defined name expands to that the terms have, or that those expansions have.
fn meanings_for(terms: [&Term; 2], scope: &Scope, budget: &mut Budget) -> Result<NameMap<Term>, Halt> {
    let mut pending: Vec<Name> = terms.into_iter().flat_map(Term::free_names).collect();
    let mut meanings = NameMap::default();
    while let Some(name) = pending.pop() {
        if scope.defines(name) && !meanings.contains_key(&name) {
            let meaning = expand(&Term::variable(name), scope, budget)?;
            pending.extend(meaning.free_names());
            meanings.insert(name, meaning);
        }
    }
    meanings.retain(|&name, meaning| meaning.as_variable() != Some(name));
    Ok(meanings)
}
