//! lamenv is a structural editor for the λ-calculus. This library is a small door to
//! its core: parse, print, step and normalise.
//!
//! ```
//! let term: lamenv::Term = r"(\f x. f (f x)) (\y. y)".parse()?;
//! assert_eq!(term.normalise(1_000)?.to_string(), "λx. x");
//! # Ok::<(), lamenv::Error>(())
//! ```

#![deny(unsafe_code)]

mod api;
mod calculus;
mod cli;
mod editor;
mod lang;
mod machine;
mod spec;
mod syntax;
mod term;
#[cfg(test)]
mod testing;
mod tools;
mod tui;
mod workspace;

pub use api::{Error, Term};
/// The `lamenv` program itself, which is no part of the library's interface.
#[doc(hidden)]
pub use cli::main;
#[cfg(fuzzing)]
#[doc(hidden)]
pub use tui::exercise;
