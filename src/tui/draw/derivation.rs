//! A pane's derivation, with each step's redex marked.

use ratatui::layout::Rect;

use super::canvas::{Canvas, row_of};
use super::lecture::is_lone_slide;
use super::lighting::Lighting;
use crate::editor::workbook::derivation::{Row, Shown};
use crate::editor::workbook::proof::Standing;
use crate::editor::{Command, PaneIndex, Target, Verb};
use crate::lang::proof::Note;
use crate::lang::words::counted;
use crate::syntax::Excerpt;
use crate::syntax::pretty::{self, Line, Page};
use crate::term::{Extent, Zipper};
use crate::tools::lessons::Lessons;
use crate::tui::theme::Ink;
use crate::workspace::Workspace;

/// A term may always have this many lines, and more if all the rows fit.
const USUAL_LINES: usize = 3;

struct Entry<'a> {
    row: &'a Row,
    lines: Vec<Line>,
    redex: Option<Extent>,
    is_cut: bool,
    /// Why the step is wrong.
    notes: Vec<String>,
}

pub fn draw(canvas: &mut Canvas<'_>, workspace: &Workspace, pane: PaneIndex, area: Rect) {
    let mut panel = canvas.panel(area, false);
    let height = usize::from(panel.inside.height);
    let rows = workspace.editor.workbook.derivation(pane, height);
    let gutter =
        rows.iter().map(|row| canvas.width(&label(row))).max().unwrap_or(0).min(panel.inside.width / 2);
    let page = canvas.page(workspace.editor.display.notation, panel.inside.width - gutter);
    let most_lines = lines_for_each(&rows, page, height);

    // The current step, then up to a third of the box of later ones, then earlier ones, then later ones again.
    let current = rows.iter().position(|row| row.is_current).unwrap_or(0);
    let (mut later, mut earlier) =
        (rows[current..].iter().peekable(), rows[..current].iter().rev().peekable());
    let (mut entries, mut used) = (std::collections::VecDeque::new(), 0);
    for (is_later, limit) in [(true, height / 3 + 1), (false, height), (true, height)] {
        while used < limit
            && let Some(row) = if is_later { later.peek() } else { earlier.peek() }
        {
            let mut entry = Entry::new(row, page, most_lines);
            if is_later && entries.len() <= 1 {
                entry.explain(canvas, page.width as u16, height.saturating_sub(used + entry.lines.len()));
            }
            if used + entry.height() > height && used > 0 {
                break;
            }
            used += entry.height();
            if is_later {
                entries.push_back(entry)
            } else {
                entries.push_front(entry)
            }
            if is_later {
                later.next()
            } else {
                earlier.next()
            };
        }
    }

    let mut top = 0;
    for entry in &entries {
        let area =
            Rect { height: entry.height() as u16, ..row_of(panel.inside, top) }.intersection(panel.inside);
        entry.draw(canvas, workspace, area, gutter);
        top += entry.height();
    }
    canvas.mark_overflow(
        &mut panel,
        entries.front().is_some_and(|entry| entry.row.number > 0),
        later.peek().is_some(),
    );
    // A step belongs to the active pane, so here a click only goes to the pane.
    if pane != workspace.editor.workbook.active {
        canvas.on_click(area, Command::Select(Target::Pane(pane)));
    }
    let title = match pane {
        PaneIndex::Term(_) if is_lone_slide(workspace) => " Derivation ".to_owned(),
        PaneIndex::Term(index) => format!(" Derivation of {} ", index + 1),
        PaneIndex::Definitions => " Changes to the definitions ".to_owned(),
    };
    canvas.label(&mut panel.top, &title, Ink::Text);
    if workspace.tools.get::<Lessons>().lesson.is_some() {
        return;
    }
    let [undo, redo, previous, next] = [Verb::UNDO, Verb::REDO, Verb::PREVIOUS_BRANCH, Verb::NEXT_BRANCH]
        .map(|verb| workspace.editor.layout.shortcut(verb));
    canvas.label(&mut panel.bottom, &format!(" {undo} {redo} walk · {previous} {next} branches "), Ink::Dim);
}

/// A proof needs the room for its explanations, and a large term would not fit anyway.
fn lines_for_each(rows: &[Row], page: Page, height: usize) -> usize {
    const MOST_ROWS: usize = 12;
    const MOST_NODES: u32 = 400;
    let is_small =
        |row: &Row| matches!(&row.shown, Shown::Whole { term, .. } if term.whole_size() <= MOST_NODES);
    if rows.len() > MOST_ROWS || rows.iter().any(|row| row.standing > Some(Standing::Right) || !is_small(row))
    {
        return USUAL_LINES;
    }
    let wanted: Vec<usize> = rows.iter().map(|row| Entry::new(row, page, height).height()).collect();
    let fits = |&most: &usize| wanted.iter().map(|&lines| lines.min(most)).sum::<usize>() <= height;
    (USUAL_LINES..=height).rfind(fits).unwrap_or(USUAL_LINES)
}

pub fn standing_mark(standing: Standing) -> (&'static str, Ink) {
    match standing {
        Standing::Right => ("✓", Ink::Success),
        Standing::Undecided => ("?", Ink::Warning),
        Standing::Unfinished => ("unfinished", Ink::Warning),
        Standing::Wrong => ("✗", Ink::Error),
    }
}

fn label(row: &Row) -> String {
    let rules = match &row.claims[..] {
        [] => row.rules.as_ref().map(|rules| format!("{rules} ")).unwrap_or_default(),
        [only] => format!("{only} "),
        [first, second] => format!("{first}{second} "),
        [first, ..] => format!("{first}… "),
    };
    let mark = match row.standing {
        _ if row.is_outdated => Some("outdated"),
        _ if row.is_goal => Some("goal"),
        standing => standing.map(|standing| standing_mark(standing).0),
    };
    let rules = mark.map_or(String::new(), |mark| format!("{mark} ")) + &rules;
    let branch = if row.branch.1 > 1 { format!("{}/{} ", row.branch.0, row.branch.1) } else { String::new() };
    format!("{}{:>2} {rules}{branch}", if row.is_current { "▸" } else { " " }, row.number)
}

impl<'a> Entry<'a> {
    fn new(row: &'a Row, page: Page, most_lines: usize) -> Self {
        let (zipper, has_redex, is_part) = match &row.shown {
            Shown::Whole { term, has_redex } => (term.clone(), *has_redex, false),
            Shown::Part { term, is_redex } => (Zipper::new(term.clone()), *is_redex, true),
            Shown::Names(_) | Shown::Size(_) => {
                return Self { row, lines: vec![Line::new()], redex: None, is_cut: false, notes: Vec::new() };
            }
        };
        let page = Page { first_column: if is_part { 2 } else { 0 }, ..page };
        let mut lines =
            pretty::lay_out(&Excerpt::around(&zipper, (page.width * most_lines).max(1) as u32, &[]), page);
        let redex_line =
            lines.iter().position(|line| line.iter().any(|fragment| fragment.is_in(zipper.extent())));
        let is_cut = lines.len() > most_lines;
        lines.drain(..redex_line.unwrap_or(0).min(lines.len().saturating_sub(most_lines)));
        lines.truncate(most_lines);
        Self { row, lines, redex: has_redex.then(|| zipper.extent()), is_cut, notes: Vec::new() }
    }

    fn height(&self) -> usize {
        self.lines.len() + self.notes.len()
    }

    /// Takes as many whole notes as there is room for.
    fn explain(&mut self, canvas: &Canvas<'_>, width: u16, room: usize) {
        for note in self.row.verdict.iter().flat_map(|verdict| &verdict.notes) {
            let lines = match note {
                Note::Words(words) => canvas.wrap(words, width),
                _ => note.lines_within(width.into()),
            };
            if self.notes.len() + lines.len() > room {
                self.notes.pop_if(|last| last.ends_with(':'));
                return;
            }
            self.notes.extend(lines);
        }
    }

    fn draw(&self, canvas: &mut Canvas<'_>, workspace: &Workspace, area: Rect, gutter: u16) {
        if area.is_empty() {
            return;
        }
        canvas.on_click(area, Command::Select(Target::Step(self.row.id)));
        let margin = Rect { width: gutter, ..area };
        let ink = match self.row.standing {
            _ if self.row.is_outdated || self.row.is_goal => Ink::Warning,
            Some(Standing::Wrong) => Ink::Mistake,
            _ if self.row.is_current => Ink::Accent,
            standing => standing.map_or(Ink::Dim, |standing| standing_mark(standing).1),
        };
        canvas.write(&mut row_of(margin, 0), label(self.row).trim_end(), ink);
        if self.is_cut {
            canvas.write_at_end(&mut row_of(margin, self.lines.len().saturating_sub(1)), "… ", Ink::Dim);
        }
        let body = Rect { x: area.x + gutter, width: area.width - gutter, ..area };
        match &self.row.shown {
            Shown::Names(names) => {
                let names: Vec<&str> = names.iter().map(|name| name.as_str()).collect();
                canvas.write(
                    &mut row_of(body, 0),
                    &match (names.is_empty(), self.row.number) {
                        (true, 0) => "as opened".to_owned(),
                        (true, _) if workspace.editor.layout.is_generated => "the module".to_owned(),
                        (true, _) => "only terms".to_owned(),
                        (false, _) => names.join(", "),
                    },
                    Ink::Text,
                );
            }
            Shown::Part { .. } => drop(canvas.put(body, 0, "…", canvas.theme[Ink::Dim])),
            Shown::Size(size) => drop(canvas.write(
                &mut row_of(body, 0),
                &format!("… {}", counted((*size).into(), "node")),
                Ink::Dim,
            )),
            Shown::Whole { .. } => {}
        }
        for (mut row, note) in body.rows().skip(self.lines.len()).zip(&self.notes) {
            canvas.write(&mut row, note, Ink::Warning);
        }
        let scope = workspace.editor.workbook.definitions.all();
        let lighting = Lighting { next_redex: self.redex, ..Lighting::plain(&scope) };
        for (row, line) in body.rows().zip(&self.lines) {
            lighting.paint(canvas, row, line, |_| Target::Step(self.row.id));
        }
    }
}
