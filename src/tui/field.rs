//! The text field: an editor for a command's argument, with completion and earlier entries.

use std::ops::Range;

use ratatui::style::Style;
use ratatui_textarea::{CursorMove, DataCursor, Input, Key as AreaKey, TextArea, WrapMode};

use super::commands::{complete_argument, table};
use crate::editor::{Argument, Completion, Draft, Key, Question, Refusal, Verb};
use crate::syntax::printable;
use crate::workspace::Workspace;

use super::App;

pub struct Field {
    pub verb: Verb,
    pub title: String,
    pub hint: String,
    pub area: TextArea<'static>,
    pub completion: Completion,
    /// The candidate that Tab put in last.
    pub chosen: Option<usize>,
    pub error: Option<Refusal>,
    /// How many entries back ↑ has gone, and what was typed before that.
    recalled: Option<(usize, String)>,
    initial: String,
}

impl Field {
    pub fn new(Question { verb, title, text, hint }: Question, workspace: &Workspace) -> Self {
        let mut area = TextArea::default();
        area.set_wrap_mode(WrapMode::WordOrGlyph);
        area.set_cursor_line_style(Style::new());
        area.set_cursor_style(Style::new());
        let completion = Completion::default();
        let mut field = Self {
            verb,
            title,
            hint,
            area,
            completion,
            chosen: None,
            error: None,
            recalled: None,
            initial: text.clone(),
        };
        field.paste(&text, workspace);
        field
    }

    pub fn from_draft(Draft { command, title, text }: Draft, workspace: &Workspace) -> Option<Self> {
        let mut field = Self::new(Question::new(table().named(&command)?, title, ""), workspace);
        field.paste(&text, workspace);
        Some(field)
    }

    /// What would be lost with this field.
    pub fn draft(&self) -> Option<Draft> {
        let text = Some(self.text()).filter(|text| *text != self.initial)?;
        Some(Draft { command: self.verb.name().to_owned(), title: self.title.clone(), text })
    }

    pub fn text(&self) -> String {
        self.area.lines().join("\n")
    }

    /// A refused command or file is seldom mended by more typing, and the field would swallow the next keys. ↑ recalls it.
    pub fn keeps_refused_text(&self) -> bool {
        self.verb != App::COMMAND_LINE && self.verb.entry().argument != Argument::File
    }

    pub fn takes_lines(&self) -> bool {
        self.verb.entry().argument == Argument::Term
    }

    /// Where a position is in [`Field::text`].
    pub fn offset_of(&self, DataCursor(row, column): DataCursor) -> usize {
        let lines = self.area.lines();
        let within = lines[row].char_indices().nth(column).map_or(lines[row].len(), |(offset, _)| offset);
        lines[..row].iter().map(|line| line.len() + 1).sum::<usize>() + within
    }

    pub fn paste(&mut self, text: &str, workspace: &Workspace) {
        let text = text.replace("\r\n", "\n").replace('\r', "\n");
        let lines: Vec<_> = text.trim_end_matches('\n').split('\n').map(printable).collect();
        self.area.insert_str(lines.join(if self.takes_lines() { "\n" } else { " " }));
        self.error = None;
        self.offer(workspace);
    }

    /// Any key but those that end the field. `earlier` are this verb's entries, oldest first.
    pub fn press(&mut self, key: Key, earlier: &[&str], workspace: &Workspace) {
        let is_finding = self.verb == App::COMMAND_LINE
            && self.recalled.is_none()
            && (key == Key::Down || self.chosen.is_some());
        let is_listing = self.verb.entry().argument == Argument::Choice || is_finding;
        let is_one_row = self.area.lines().len() == 1 && self.area.screen_cursor().row == 0;
        let is_recalling = self.recalled.is_some();
        let has_changed = match key {
            Key::Tab => return self.choose(1, workspace),
            Key::BackTab => return self.choose(-1, workspace),
            Key::Down if is_listing => return self.choose(1, workspace),
            Key::Up if is_listing => return self.choose(-1, workspace),
            Key::Up if is_one_row || is_recalling => return self.recall(1, earlier, workspace),
            Key::Down if is_recalling => return self.recall(-1, earlier, workspace),
            Key::Ctrl('j') => self.takes_lines() && self.area.insert_str("\n"),
            Key::Ctrl('u') => self.area.delete_line_by_head(),
            Key::Char(character) => self.area.insert_str(printable(character.encode_utf8(&mut [0; 4]))),
            key => self.area.input(area_input(key)),
        };
        self.recalled = None;
        self.error.take_if(|_| has_changed);
        self.offer(workspace);
    }

    fn offer(&mut self, workspace: &Workspace) {
        let DataCursor(row, column) = self.area.cursor();
        let before: String = self.area.lines()[row].chars().take(column).collect();
        (self.completion, self.chosen) = (complete_argument(workspace, self.verb, &before), None);
    }

    /// Whether to show the candidates. While a term is typed they wait for Tab.
    pub fn shows_candidates(&self) -> bool {
        self.error.is_none() && (self.chosen.is_some() || !self.takes_lines())
    }

    fn choose(&mut self, shift: isize, workspace: &Workspace) {
        let count = self.completion.candidates.len();
        if count == 0 {
            return;
        }
        let from = self.chosen.map_or(if shift > 0 { -1 } else { 0 }, |chosen| chosen as isize);
        self.pick((from + shift).rem_euclid(count as isize) as usize, workspace);
    }

    /// Puts the cursor at this row and column of what is shown.
    pub fn click(&mut self, row: usize, column: usize, workspace: &Workspace) {
        let DataCursor(row, column) =
            self.area.screen_to_data(row + usize::from(self.area.scroll_offset().0), column);
        if let (Ok(row), Ok(column)) = (row.try_into(), column.try_into()) {
            self.area.move_cursor(CursorMove::Jump(row, column));
        }
        self.offer(workspace);
    }

    /// Puts a candidate into the text.
    pub fn pick(&mut self, chosen: usize, workspace: &Workspace) {
        let count = self.completion.candidates.len();
        if chosen >= count {
            return;
        }
        let DataCursor(row, column) = self.area.cursor();
        let start = self.area.lines()[row]
            .get(..self.completion.start)
            .map_or(column, |before| before.chars().count());
        (start..column).for_each(|_| _ = self.area.delete_char());
        self.area.insert_str(printable(&self.completion.candidates[chosen].text));
        (self.chosen, self.error) = (Some(chosen), None);
        if count == 1 {
            self.offer(workspace);
        }
    }

    fn recall(&mut self, shift: isize, earlier: &[&str], workspace: &Workspace) {
        let (back, typed) = self.recalled.take().unwrap_or_else(|| (0, self.text()));
        let back = back.saturating_add_signed(shift).min(earlier.len());
        self.area.clear();
        self.paste(earlier.get(earlier.len() - back).copied().unwrap_or(&typed), workspace);
        self.recalled = (back > 0).then_some((back, typed));
    }

    /// Shows why the text was refused. The refusal's span counts from `offset`.
    pub fn reject(&mut self, refusal: Refusal, offset: usize) {
        let text = self.text();
        let span = refusal
            .span
            .map(|span| span.start + offset..span.end + offset)
            .filter(|span| text.get(span.clone()).is_some());
        if let Some(span) = span.as_ref().filter(|span| span.len() < text.len()) {
            let before = &text[..span.start];
            let column = before.rsplit('\n').next().unwrap_or_default().chars().count();
            if let (Ok(row), Ok(column)) = (before.matches('\n').count().try_into(), column.try_into()) {
                // An unclosed bracket is mended further on, so the cursor stays there.
                if &text[span.clone()] != "(" {
                    self.area.move_cursor(CursorMove::Jump(row, column));
                }
            }
        }
        self.error = Some(Refusal { span, ..refusal });
    }

    /// The bracket before or under the cursor, and the one that matches it.
    pub fn brackets(&self) -> Option<[Range<usize>; 2]> {
        let (text, cursor) = (self.text(), self.offset_of(self.area.cursor()));
        let bytes = text.as_bytes();
        let at = [cursor.checked_sub(1), Some(cursor)]
            .into_iter()
            .flatten()
            .find(|&at| matches!(bytes.get(at), Some(b'(' | b')')))?;
        let mut depth = 0;
        let is_match = |other: &usize| {
            depth += i32::from(bytes[*other] == b'(') - i32::from(bytes[*other] == b')');
            depth == 0
        };
        let other =
            if bytes[at] == b'(' { (at..bytes.len()).find(is_match) } else { (0..=at).rev().find(is_match) }?;
        Some([at..at + 1, other..other + 1])
    }
}

fn area_input(key: Key) -> Input {
    let area_key = match key {
        Key::Ctrl(letter @ ('a' | 'b' | 'd' | 'e' | 'f' | 'h' | 'k' | 'w' | 'y')) => AreaKey::Char(letter),
        Key::Up => AreaKey::Up,
        Key::Down => AreaKey::Down,
        Key::Left => AreaKey::Left,
        Key::Right => AreaKey::Right,
        Key::Backspace => AreaKey::Backspace,
        Key::Delete => AreaKey::Delete,
        Key::Home => AreaKey::Home,
        Key::End => AreaKey::End,
        Key::PageUp => AreaKey::PageUp,
        Key::PageDown => AreaKey::PageDown,
        _ => AreaKey::Null,
    };
    Input { key: area_key, ctrl: matches!(key, Key::Ctrl(_)), alt: false, shift: false }
}
