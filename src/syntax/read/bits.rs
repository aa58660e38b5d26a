//! Binary λ-calculus: `00` is a lambda, `01` an application, and `1…10` a variable, by its index plus one.

use std::convert::Infallible;

use super::variables::BinderNames;
use crate::term::{Label, Passing, Term};

/// Follows a term's bits, to tell where the term ends.
pub(super) struct Demand {
    /// How many subterms are still to come.
    terms: usize,
    first_bit: Option<bool>,
}

impl Default for Demand {
    fn default() -> Self {
        Self { terms: 1, first_bit: None }
    }
}

impl Demand {
    pub fn is_met(&self) -> bool {
        self.terms == 0
    }

    pub fn take(&mut self, bit: bool) {
        match (self.first_bit.take(), bit) {
            (None, _) | (Some(true), true) => self.first_bit = Some(bit),
            (Some(false), _) => self.terms += usize::from(bit),
            (Some(true), false) => self.terms -= 1,
        }
    }
}

/// How many of the bits the first term takes, if they hold a whole one.
pub fn term_length(mut bits: impl Iterator<Item = bool>) -> Option<usize> {
    let mut demand = Demand::default();
    let last = bits.position(|bit| {
        demand.take(bit);
        demand.is_met()
    });
    Some(last? + 1)
}

/// The bits of each byte, the highest first.
pub fn unpacked(bytes: &[u8]) -> impl Iterator<Item = bool> {
    bytes.iter().flat_map(|byte| (0..8).rev().map(move |place| byte >> place & 1 == 1))
}

/// The term that these digits spell, which must be a whole one. The error is the position of a variable that nothing binds.
pub(super) fn decode(digits: &str, names: &mut BinderNames<'_>) -> Result<Term, usize> {
    // The depth of each subterm that is still to come.
    let (mut labels, mut depths, mut at) = (Vec::new(), vec![0_usize], 0);
    while let Some(depth) = depths.pop() {
        let ones = digits[at..].bytes().take_while(|&digit| digit == b'1').count();
        labels.push(if ones > 0 {
            Label::Variable(names.at(depth.checked_sub(ones).ok_or(at)?))
        } else if digits[at..].starts_with("00") {
            depths.push(depth + 1);
            Label::Lambda(names.at(depth), Passing::Plain)
        } else {
            depths.extend([depth; 2]);
            Label::Application(Passing::Plain)
        });
        at += 1 + ones.max(1);
    }
    let Ok(term) = Term::from_labels::<Infallible>(labels.into_iter(), || Ok(()));
    Ok(term)
}
