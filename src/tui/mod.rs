//! Events to commands, and the workspace to cells.
//!
//! [`App`] does both without a terminal; [`run`] connects it to one.

mod animation;
mod app;
mod ascii;
mod browsing;
mod clipboard;
mod commands;
mod config;
mod draw;
mod events;

#[cfg(any(test, fuzzing))]
mod exercise;
mod field;
mod film;
mod finding;
mod help;
mod manual;
mod output;
mod player;
mod run;
mod sheet;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;

pub use app::App;
pub use commands::table;
pub use config::{Audience, Config, Settings};
#[cfg(unix)]
pub use events::{HANG_UP, on_hang_up};
#[cfg(any(test, fuzzing))]
pub use exercise::exercise;
pub use film::film;
pub use run::{Ending, run};
