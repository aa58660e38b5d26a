//! Terms to text: on one line, broken into lines, as a tree or as a diagram.

mod bracketed;
pub mod diagram;
mod excerpt;
mod notation;
mod one_line;
pub mod pieces;
pub mod pretty;
pub mod shaped;
pub mod tree;

pub use bracketed::ALL_BRACKETS;
pub use excerpt::{Excerpt, Place};
pub use notation::Notation;
pub use one_line::{collect, to_string, write_blc, write_de_bruijn, write_named};
