//! The paper's modules, a file each, and the reduction strategies.
//! One step at a time, with the user's names. Labels such as `[s6]` are the paper's.

pub mod basis;
mod budget;
pub mod combinators;
pub mod console;
pub mod convert;
mod definitions;
pub mod delta;
pub mod expand;
mod expand_at_once;
pub mod fixed_point;
pub mod fold;
pub mod graph;
pub mod journal;
mod library;
pub mod reduce;
mod refusal;
pub mod rename;
mod strategy;
pub mod substitute;
mod substitute_stack;
#[cfg(test)]
mod tests;
pub mod types;
#[cfg(test)]
mod views_tests;

pub use budget::{Budget, Halt, Limits, Progress};
pub use definitions::{Block, Definition, Definitions, Scope};
pub use library::{Library, iterated};
pub use refusal::{Failure, NotApplicable};
pub use strategy::{Order, Strategy};
