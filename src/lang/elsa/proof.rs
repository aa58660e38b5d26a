//! What an Elsa text holds, and where each part stands in it.

use std::ops::Range;

use super::Proof;
pub(super) use crate::lang::proof::{ProofSpan, StepSpan};
use crate::syntax::Document;

#[derive(Default)]
pub struct Script {
    /// The definitions, and the term that each proof starts from.
    pub document: Document,
    pub proofs: Vec<Proof>,
    pub(super) spans: Vec<ProofSpan>,
    /// For each definition, where its variables stand, in reading order.
    pub(super) variables: Vec<Vec<Range<usize>>>,
}
