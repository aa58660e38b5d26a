//! What each thing on screen looks like.

use std::env;
use std::ops::Index;

use ratatui::style::{Color, Modifier, Style};

use crate::editor::Tone;

macro_rules! inks {
    ($($ink:ident $name:literal $full:literal $ansi:literal $mono:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Ink { $($ink,)* }

        /// Each ink's name, and its style in 256 colours, in 16 and in none.
        const INKS: &[(&str, [&str; 3])] = &[$(($name, [$full, $ansi, $mono]),)*];
    };
}

// The 256-colour inks are mid-tones or bring their own background, so they suit dark and light terminals.
inks! {
    Text         "text"          ""                  ""                     ""
    Dim          "dim"           "244"               "dim"                  "dim"
    Accent       "accent"        "bold 32"           "bold cyan"            "bold"
    Bound        "bound"         ""                  ""                     ""
    Free         "free"          "italic 168"        "italic magenta"       "italic"
    Defined      "defined"       "32"                "cyan"                 "bold"
    Constant     "constant"      "136"               "yellow"               ""
    Hole         "hole"          "bold 166"          "bold yellow"          "bold"
    Changed      "changed"       "bold 34"           "bold green"           "bold italic"
    Redex        "redex"         "underline"         "underline"            "underline"
    Partner      "partner"       "16 on 221"         "black on yellow"      "bold underline"
    Focus        "focus"         "231 on 24"         "white on blue"        "reverse"
    FocusFree    "focus-free"    "italic 218"        "italic light-magenta" "italic"
    FocusDefined "focus-defined" "123"               "light-cyan"           "bold"
    FocusChanged "focus-changed" "bold 156"          "bold light-green"     "bold italic"
    FocusPartner "focus-partner" "bold 221"          "bold light-yellow"    "bold"
    IdleFocus    "idle-focus"    "231 on 241"        "black on gray"        "underline"
    Button       "button"        "bold 231 on 24"    "bold white on blue"   "bold reverse"
    Success      "success"       "34"                "green"                ""
    Warning      "warning"       "166"               "yellow"               "bold"
    Error        "error"         "bold 167"          "bold red"             "bold"
    Mistake      "mistake"       "bold 231 on 160"   "bold white on red"    "reverse"
}

const DARK: [(Ink, &str); 8] = [
    (Ink::Dim, "246"),
    (Ink::Accent, "bold 75"),
    (Ink::Free, "italic 211"),
    (Ink::Defined, "75"),
    (Ink::Changed, "bold 114"),
    (Ink::Success, "114"),
    (Ink::Warning, "215"),
    (Ink::Error, "bold 210"),
];

const LIGHT: [(Ink, &str); 14] = [
    (Ink::Dim, "242"),
    (Ink::Accent, "bold 25"),
    (Ink::Free, "italic 125"),
    (Ink::Defined, "25"),
    (Ink::Changed, "bold 28"),
    (Ink::Success, "28"),
    (Ink::Warning, "130"),
    (Ink::Error, "bold 124"),
    (Ink::Focus, "16 on 153"),
    (Ink::FocusFree, "italic 125"),
    (Ink::FocusDefined, "19"),
    (Ink::FocusChanged, "bold 22"),
    (Ink::FocusPartner, "bold 130"),
    (Ink::IdleFocus, "16 on 252"),
];

/// For a projector, on any background: nothing is faint, and the focus is black on yellow.
const CONTRAST: [(Ink, &str); 13] = [
    (Ink::Dim, ""),
    (Ink::Accent, "bold"),
    (Ink::Free, "italic"),
    (Ink::Defined, "bold"),
    (Ink::Constant, "bold"),
    (Ink::Partner, "black on light-cyan"),
    (Ink::Focus, "black on light-yellow"),
    (Ink::FocusFree, "italic"),
    (Ink::FocusDefined, "bold"),
    (Ink::FocusChanged, ""),
    (Ink::FocusPartner, "bold underline"),
    (Ink::Button, "bold reverse"),
    (Ink::Warning, "bold"),
];

#[derive(Clone)]
pub struct Theme(Vec<Style>);

#[derive(Clone, Copy)]
enum Depth {
    Full,
    Ansi,
    Mono,
}

impl Theme {
    pub const NAMES: [&str; 7] = ["auto", "256", "dark", "light", "contrast", "16", "mono"];

    pub fn named(name: &str) -> Option<Self> {
        let (depth, changes): (Depth, &[(Ink, &str)]) = match name {
            "auto" => (detect_depth(), &[]),
            "256" => (Depth::Full, &[]),
            "dark" => (Depth::Full, &DARK),
            "light" => (Depth::Full, &LIGHT),
            "contrast" => (Depth::Ansi, &CONTRAST),
            "16" => (Depth::Ansi, &[]),
            "mono" => (Depth::Mono, &[]),
            _ => return None,
        };
        let mut theme = Self::of_depth(depth);
        for &(ink, style) in changes {
            theme.0[ink as usize] = parse_style(style)?;
        }
        Some(theme)
    }

    pub fn for_projector() -> Self {
        Self::named("contrast").filter(|_| !matches!(detect_depth(), Depth::Mono)).unwrap_or_default()
    }

    fn of_depth(depth: Depth) -> Self {
        Self(
            INKS.iter()
                .map(|(_, styles)| {
                    parse_style(styles[depth as usize]).expect("the tests read every built-in style")
                })
                .collect(),
        )
    }

    pub fn ink_names() -> impl Iterator<Item = &'static str> {
        INKS.iter().map(|&(name, _)| name)
    }

    pub fn style_mut(&mut self, name: &str) -> Option<&mut Style> {
        self.0.get_mut(Self::ink_names().position(|own| own == name)?)
    }
}

impl From<Tone> for Ink {
    fn from(tone: Tone) -> Self {
        match tone {
            Tone::Plain => Self::Text,
            Tone::Success => Self::Success,
            Tone::Warning => Self::Warning,
            Tone::Refusal => Self::Error,
            Tone::Heading => Self::Accent,
            Tone::Quiet => Self::Dim,
        }
    }
}

impl Default for Theme {
    fn default() -> Self {
        Self::of_depth(detect_depth())
    }
}

impl Index<Ink> for Theme {
    type Output = Style;

    fn index(&self, ink: Ink) -> &Style {
        &self.0[ink as usize]
    }
}

pub fn is_colour_unwanted() -> bool {
    env::var_os("NO_COLOR").is_some_and(|value| !value.is_empty())
}

fn detect_depth() -> Depth {
    let term = env::var("TERM").unwrap_or_default();
    let is_modern = ["256", "direct", "kitty", "alacritty", "foot", "ghostty", "wezterm"]
        .iter()
        .any(|sign| term.contains(sign));
    match () {
        () if is_colour_unwanted() || term.starts_with("vt") || term.ends_with("-mono") => Depth::Mono,
        () if is_modern || env::var("COLORTERM").is_ok_and(|kind| kind == "truecolor" || kind == "24bit") => {
            Depth::Full
        }
        () => Depth::Ansi,
    }
}

/// Words such as `bold yellow on 24`.
pub fn parse_style(text: &str) -> Option<Style> {
    let mut words = text.split_whitespace();
    let mut style = Style::new();
    while let Some(word) = words.next() {
        style = match word {
            "bold" => style.add_modifier(Modifier::BOLD),
            "dim" => style.add_modifier(Modifier::DIM),
            "italic" => style.add_modifier(Modifier::ITALIC),
            "underline" => style.add_modifier(Modifier::UNDERLINED),
            "reverse" => style.add_modifier(Modifier::REVERSED),
            "on" => style.bg(words.next()?.parse::<Color>().ok()?),
            colour => style.fg(colour.parse::<Color>().ok()?),
        };
    }
    Some(style)
}
