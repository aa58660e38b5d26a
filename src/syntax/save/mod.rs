//! Saving patches the file's text, so that what didn't change keeps its layout and its comments.

mod changes;
pub mod patch;
mod patch_list;
mod questions;
mod respell;
mod rewrite;
mod weave;

pub use patch_list::{Moved, Placed};
pub use rewrite::{blocks_to_string, rewrite, unfaithful};
