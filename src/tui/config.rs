//! A user's own defaults, from `config.toml` in the XDG config folder.

use std::collections::BTreeMap;

use serde::Deserialize;
use toml::Spanned;

use super::ascii;
use super::clipboard::may_be_in_gnu_screen;
use super::theme::{Theme, is_colour_unwanted, parse_style};
use crate::editor::layout::{KeyTable, parse_toml};
use crate::syntax::Diagnostic;

const VERSION: u32 = 1;

#[derive(Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Config {
    #[serde(rename = "version")]
    _version: Option<u32>,
    /// A built-in layout's name, or a file.
    pub layout: Option<String>,
    pub keys: KeyTable,
    theme: Option<Spanned<String>>,
    colors: BTreeMap<Spanned<String>, Spanned<String>>,
    mouse: Option<bool>,
}

/// How the screen is to look and behave.
#[derive(Clone)]
pub struct Settings {
    pub(super) theme: Theme,
    pub(super) captures_mouse: bool,
    pub(super) is_ascii: bool,
    /// GNU screen shows italics in reverse, which looks like a focus.
    pub(super) has_italics: bool,
}

/// Who looks at the screen.
#[derive(Clone, Copy, PartialEq)]
pub enum Audience {
    One,
    Class,
}

impl Config {
    pub fn parse(text: &str) -> Result<Self, Diagnostic> {
        parse_toml(text, VERSION)
    }

    pub fn settings(&self, audience: Audience) -> Result<Settings, Diagnostic> {
        let mut theme = match &self.theme {
            Some(name) => Theme::named(name.get_ref()).ok_or_else(|| unknown_theme(name.span()))?,
            None if audience == Audience::Class => Theme::for_projector(),
            None => Theme::default(),
        };
        for (ink, text) in &self.colors {
            let style = theme.style_mut(ink.get_ref()).ok_or_else(|| {
                let names: Vec<_> = Theme::ink_names().collect();
                Diagnostic::error(ink.span(), "nothing on screen has this name")
                    .with_help(format!("the names are {}", names.join(", ")))
            })?;
            *style = parse_style(text.get_ref()).ok_or_else(|| {
                Diagnostic::error(text.span(), "this is no style")
                    .with_help("write, say, \"bold yellow on 24\" or \"underline #ff8800\"")
            })?;
        }
        let theme = if is_colour_unwanted() { Theme::default() } else { theme };
        Ok(Settings {
            theme,
            captures_mouse: self.mouse.unwrap_or(true),
            is_ascii: ascii::is_needed(),
            has_italics: !may_be_in_gnu_screen(),
        })
    }
}

pub(super) fn unknown_theme(span: std::ops::Range<usize>) -> Diagnostic {
    Diagnostic::error(span, "unknown theme").with_help(format!("the themes are {}", Theme::NAMES.join(", ")))
}
