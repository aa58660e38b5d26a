//! A key, as layouts name it. Only keys that every terminal sends are here.

use std::fmt;
use std::str::FromStr;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Key {
    Char(char),
    Ctrl(char),
    Function(u8),
    Up,
    Down,
    Left,
    Right,
    Enter,
    Tab,
    BackTab,
    Esc,
    Backspace,
    Delete,
    Home,
    End,
    PageUp,
    PageDown,
}

const NAMED: [(Key, &str); 19] = [
    (Key::Up, "↑"),
    (Key::Down, "↓"),
    (Key::Left, "←"),
    (Key::Right, "→"),
    (Key::Up, "Up"),
    (Key::Down, "Down"),
    (Key::Left, "Left"),
    (Key::Right, "Right"),
    (Key::Char(' '), "Space"),
    (Key::Enter, "Enter"),
    (Key::Tab, "Tab"),
    (Key::BackTab, "Shift-Tab"),
    (Key::Esc, "Esc"),
    (Key::Backspace, "Backspace"),
    (Key::Delete, "Delete"),
    (Key::Home, "Home"),
    (Key::End, "End"),
    (Key::PageUp, "PageUp"),
    (Key::PageDown, "PageDown"),
];

#[derive(Debug, thiserror::Error)]
pub enum KeyError {
    #[error("write one character, or a name such as Enter, Up, Space, Shift-Tab, Ctrl-X or F5")]
    Unknown,
    #[error("terminals send it as {0}")]
    SentAs(Key),
}

impl FromStr for Key {
    type Err = KeyError;

    fn from_str(text: &str) -> Result<Self, KeyError> {
        let lower = text.to_lowercase();
        if let Some(&(key, _)) = NAMED.iter().find(|(_, name)| name.eq_ignore_ascii_case(text)) {
            return Ok(key);
        }
        if let Ok(character) = text.parse::<char>() {
            return if character.is_control() { Err(KeyError::Unknown) } else { Ok(Self::Char(character)) };
        }
        match lower.strip_prefix("ctrl-").and_then(|letter| letter.parse().ok()) {
            Some('i') => Err(KeyError::SentAs(Self::Tab)),
            Some('m') => Err(KeyError::SentAs(Self::Enter)),
            Some(letter @ 'a'..='z') => Ok(Self::Ctrl(letter)),
            _ => match lower.strip_prefix('f').and_then(|number| number.parse().ok()) {
                Some(number @ 1..=12) => Ok(Self::Function(number)),
                _ => Err(KeyError::Unknown),
            },
        }
    }
}

impl fmt::Display for Key {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (NAMED.iter().find(|(key, _)| key == self), self) {
            (Some((_, name)), _) => formatter.write_str(name),
            (None, Self::Char(character)) => write!(formatter, "{character}"),
            (None, Self::Ctrl(letter)) => write!(formatter, "Ctrl-{}", letter.to_ascii_uppercase()),
            (None, Self::Function(number)) => write!(formatter, "F{number}"),
            (None, other) => write!(formatter, "{other:?}"),
        }
    }
}
