//! The console of the pane that was last active: what it has read, printed and played.

use ratatui::layout::Rect;

use super::canvas::Canvas;
use crate::editor::{Command, Exchange, TermPane, Verb};
use crate::tui::theme::Ink;
use crate::workspace::Workspace;

pub fn draw(canvas: &mut Canvas<'_>, workspace: &Workspace, pane: &TermPane, area: Rect) {
    canvas.on_click(area, Command::from(Verb::INPUT));
    let mut panel = canvas.panel(area, false);
    let height = usize::from(panel.inside.height);
    let mut latest: Vec<Exchange> = pane.exchanges().take(height + 1).collect();
    canvas.mark_overflow(&mut panel, latest.len() > height, false);
    latest.truncate(height);
    for (mut row, exchange) in panel.inside.rows().zip(latest.into_iter().rev()) {
        let (text, ink) = match exchange {
            Exchange::Got(number) => (format!("> {number}"), Ink::Dim),
            Exchange::Put(number) => (number.to_string(), Ink::Text),
            Exchange::Beep(note) => (format!("♪ {note}"), Ink::Constant),
        };
        canvas.write(&mut row, &text, ink);
    }
    canvas.label(&mut panel.top, " Console ", Ink::Text);
    let unread: Vec<String> =
        pane.unread().iter().take(panel.bottom.width.into()).map(ToString::to_string).collect();
    let input = match unread.is_empty() {
        true => format!(" {} gives input ", workspace.editor.layout.shortcut(Verb::INPUT)),
        false => format!(" to read: {} ", unread.join(" ")),
    };
    canvas.label(&mut panel.bottom, &input, Ink::Dim);
}
