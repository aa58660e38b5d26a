//! The list of keys, made from the layout and the table of commands.

use ratatui::layout::{Constraint, Layout as Split, Rect};

use super::canvas::Canvas;
use crate::tui::theme::Ink;
use crate::workspace::{Command, Layout, TABLE, Verb, Workspace};

const COLUMN_WIDTH: u16 = 38;
const KEY_WIDTH: u16 = 8;

const LEGEND: [(&str, Ink, &str); 7] = [
    ("focus", Ink::Focus, "What keys and buttons act on"),
    ("x", Ink::Bound, "A bound variable"),
    ("y", Ink::Free, "A free variable"),
    ("succ", Ink::Defined, "A defined name"),
    ("x", Ink::Partner, "Belongs with the focus"),
    ("f a", Ink::Changed, "Changed by the last step"),
    ("redex", Ink::Redex, "The next step's redex"),
];

/// A key, or a heading if there is no summary.
struct Item {
    key: String,
    ink: Ink,
    summary: String,
}

impl Item {
    fn heading(text: &str) -> Self {
        Self { key: text.to_owned(), ink: Ink::Accent, summary: String::new() }
    }

    fn of(layout: &Layout, command: Command, summary: &str) -> Self {
        let mut keys: Vec<String> = layout.keys_for(&command).map(|key| key.to_string()).collect();
        keys.truncate(if keys.concat().chars().count() < usize::from(KEY_WIDTH) { 2 } else { 1 });
        let key = if keys.is_empty() { layout.shortcut(command) } else { keys.join(" ") };
        Self { key, ink: Ink::Defined, summary: summary.to_owned() }
    }
}

fn groups(workspace: &Workspace) -> Vec<Vec<Item>> {
    let layout = &workspace.layout;
    let buttons = layout.buttons_for(workspace.file.language());
    let buttons = buttons.map(|(index, button)| {
        Item::of(layout, Command::Press(index), &format!("{}: {}", button.name, button.summary))
    });
    let mut groups = vec![[Item::heading("Buttons")].into_iter().chain(buttons).collect::<Vec<_>>()];
    for entries in TABLE.chunk_by(|a, b| a.group == b.group) {
        let items = entries.iter().map(|entry| Item::of(layout, entry.verb.into(), entry.summary));
        groups.push([Item::heading(entries[0].group)].into_iter().chain(items).collect());
    }
    let is_digit = |key: &crate::workspace::Key, line: &str| line == format!("pane {key}");
    let own = layout.bindings().iter().filter(|(_, command)| matches!(command, Command::Run(_, Some(_))));
    let own =
        own.map(|(key, command)| (key, layout.spell(command))).filter(|(key, line)| !is_digit(key, line));
    let own: Vec<Item> = own
        .map(|(key, line)| Item { key: key.to_string(), ink: Ink::Defined, summary: format!(":{line}") })
        .collect();
    if !own.is_empty() {
        groups.insert(1, [Item::heading("Your own")].into_iter().chain(own).collect());
    }
    let legend = LEGEND.iter().map(|&(key, ink, summary)| Item {
        key: key.to_owned(),
        ink,
        summary: summary.to_owned(),
    });
    groups.push([Item::heading("On screen")].into_iter().chain(legend).collect());
    groups
}

/// An item's lines. A key that is too long for its column pushes the summary along.
fn lines_of(canvas: &Canvas<'_>, item: Item, width: u16) -> Vec<Item> {
    let indent = canvas.width(&item.key).saturating_add(1).max(KEY_WIDTH);
    let mut key = Some(item.key);
    let line = |summary| Item { key: key.take().unwrap_or_default(), ink: item.ink, summary };
    canvas.wrap(&item.summary, width.saturating_sub(indent)).into_iter().map(line).collect()
}

pub fn draw(canvas: &mut Canvas<'_>, workspace: &Workspace, first_line: &mut usize, screen: Rect) {
    let count = (screen.width.saturating_sub(4) / COLUMN_WIDTH).clamp(1, 3);
    let width = (screen.width.saturating_sub(3) / count).min(54);
    let mut columns: Vec<Vec<Item>> = (0..count).map(|_| Vec::new()).collect();
    for group in groups(workspace) {
        let Some(column) = columns.iter_mut().min_by_key(|column| column.len()) else { break };
        column.extend((!column.is_empty()).then(|| Item::heading("")));
        column.extend(group.into_iter().flat_map(|item| lines_of(canvas, item, width.saturating_sub(1))));
    }
    let length = columns.iter().map(Vec::len).max().unwrap_or(0);
    let area = screen.centered(Constraint::Length(width * count + 4), Constraint::Length(length as u16 + 2));
    canvas.clear(area);
    let mut frame = canvas.frame(area, true);
    let height = usize::from(frame.inside.height);
    *first_line = (*first_line).min(length.saturating_sub(height));

    let areas = Split::horizontal(vec![Constraint::Length(width); count.into()])
        .split(Rect { width: frame.inside.width + 1, ..frame.inside }.intersection(screen));
    for (column, area) in columns.iter().zip(areas.iter()) {
        for (item, mut row) in column.iter().skip(*first_line).zip(area.rows()) {
            let key = canvas.write(&mut row, &item.key, item.ink);
            canvas.write(&mut row, &" ".repeat(KEY_WIDTH.saturating_sub(key.width).max(1).into()), Ink::Text);
            canvas.write(&mut row, &item.summary, Ink::Text);
        }
    }
    canvas.mark_overflow(&mut frame, *first_line > 0, *first_line + height < length);
    canvas.label(&mut frame.top, " Keys ", Ink::Accent);
    let [save, quit] = [Verb::Save, Verb::Quit].map(|verb| workspace.layout.shortcut(verb));
    let scrolling = if length > height { "↓ ↑ Space scroll · " } else { "" };
    canvas.label(
        &mut frame.bottom,
        &format!(" {scrolling}Esc closes · then {save} saves, {quit} quits "),
        Ink::Dim,
    );
}
