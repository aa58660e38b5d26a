//! The immutable, shared term; names; the zipper; α-equality.
//!
//! Nothing here recurses over a large term: depth costs heap, not stack.

mod constant;
mod de_bruijn;
mod disposal;
mod extent;
mod facts;
mod free;
mod landmarks;
pub mod ledger;
mod name;
mod node;
mod packed;
mod production;
mod search;
pub mod spelling;
mod stream;
#[cfg(test)]
mod tests;
mod zipper;

pub use constant::{Constant, Float, MOST_BITS, Primitive};
pub use de_bruijn::{Index, Level};
pub use disposal::{discard, lower_priority};
pub use extent::{Extent, Side};
pub use facts::{Facts, Passing};
pub use name::{Name, NameFilter, NameMap, NameSet};
pub use node::{Kind, NODE_BYTES, Term};
pub use packed::Terms;
pub use production::{Form, Part, Production, Sort};
pub use search::Direction;
pub use stream::{Label, Token};
pub use zipper::Zipper;
