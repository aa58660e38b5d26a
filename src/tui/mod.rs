//! Events to commands, and the workspace to cells.
//!
//! [`App`] does both without a terminal; [`run`] connects it to one.

mod animation;
mod app;
mod ascii;
mod browsing;
mod clipboard;
mod config;
mod draw;
mod events;
mod field;
mod output;
mod player;
mod run;
mod sheet;
mod terminal;
#[cfg(test)]
mod tests;
mod theme;

pub use app::App;
pub use config::{Config, Settings};
pub use run::{Ending, run};
