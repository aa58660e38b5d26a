//! lci: aliases, operators, numbers and lists over the pure calculus. `docs/lci.md` describes it.

mod aliases;
mod display;
mod evaluate;
mod group;
mod interpreter;
mod names;
mod operators;
mod order;
mod parse;
mod screen;
mod system;
#[cfg(test)]
mod tests;
mod written;

pub use aliases::without_recursion;
pub use evaluate::{Evaluation, Value};
pub use interpreter::{Event, Interpreter, Mistake, Text};
pub use names::is_variable;
pub use operators::Operators;
pub use parse::{COMMENTS, parse_commands, parse_name};
pub use screen::{definition_text, parse_entries, parse_file, parse_term, rewrite};
pub use system::{COMMANDS, HELP};
