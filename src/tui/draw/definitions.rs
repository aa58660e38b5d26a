//! The Definitions pane. Only the definitions on screen are laid out.

use std::iter;

use ratatui::layout::Rect;
use rustc_hash::FxHashMap;
use unicode_width::UnicodeWidthStr;

use super::canvas::{Canvas, row_of};
use super::lighting::{Lighting, Partners};
use crate::editor::{Command, Cursor, DefinitionsPane, PaneIndex, StepId, Target, Verb};
use crate::lang::DefinitionStyle;
use crate::syntax::pretty::Page;
use crate::term::{Extent, Name, Zipper};
use crate::tui::sheet::{Content, Setting, Sheet};
use crate::tui::theme::Ink;
use crate::workspace::Workspace;

#[derive(Default)]
pub struct DefinitionsView {
    sheets: FxHashMap<usize, Sheet>,
    first: Row,
    followed: Option<(usize, Option<Extent>, StepId, Rect)>,
    pub pending_scroll: isize,
}

/// A row of a definition. The first of a block has its heading as row 0.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    index: usize,
    row: usize,
}

/// The definitions as one long column of rows.
struct Rows<'a> {
    pane: &'a DefinitionsPane,
    sheets: &'a mut FxHashMap<usize, Sheet>,
    style: DefinitionStyle,
    page: Page,
    height: usize,
}

impl Rows<'_> {
    fn heading_rows(&self, index: usize) -> usize {
        let starts_block = index == 0 || self.pane.list[index - 1].block != self.pane.list[index].block;
        usize::from(starts_block && self.style.only_block().is_none())
    }

    fn sheet(&mut self, index: usize) -> &Sheet {
        let definition = &self.pane.list[index];
        let setting = Setting {
            content: Content::Body(definition.body.address()),
            page: Page {
                first_column: name_width(definition.name, self.page.width) + self.style.sign().len(),
                ..self.page
            },
            height: self.height,
            has_indices: false,
            collapsed: self
                .pane
                .collapsed
                .iter()
                .filter(|(own, _)| *own == index)
                .map(|&(_, hidden)| hidden)
                .collect(),
        };
        let anchor = match &self.pane.cursor {
            Cursor::Inside(own, zipper) if *own == index => zipper.clone(),
            _ => Zipper::new(definition.body.clone()),
        };
        if self
            .sheets
            .get(&index)
            .is_some_and(|sheet| sheet.setting != setting || !sheet.covers(anchor.extent()))
        {
            self.sheets.remove(&index);
        }
        self.sheets.entry(index).or_insert_with(|| Sheet::new(anchor, setting))
    }

    fn last_of(&mut self, index: usize) -> Row {
        Row { index, row: self.heading_rows(index) + self.sheet(index).lines.len() - 1 }
    }

    fn next(&mut self, at: Row) -> Option<Row> {
        match at < self.last_of(at.index) {
            true => Some(Row { row: at.row + 1, ..at }),
            false => (at.index + 1 < self.pane.list.len()).then_some(Row { index: at.index + 1, row: 0 }),
        }
    }

    fn previous(&mut self, at: Row) -> Option<Row> {
        match at.row {
            0 => Some(self.last_of(at.index.checked_sub(1)?)),
            row => Some(Row { row: row - 1, ..at }),
        }
    }

    fn moved(&mut self, from: Row, by: isize) -> Row {
        let walk = iter::successors(Some(from), |&at| if by < 0 { self.previous(at) } else { self.next(at) });
        walk.take(by.unsigned_abs() + 1).last().unwrap_or(from)
    }

    /// The first row of the screenful that ends with `last`.
    fn ending_with(&mut self, last: Row) -> Row {
        self.moved(last, 1 - self.height as isize)
    }

    /// The first and last row of a definition, or of a subterm of it.
    fn span(&mut self, index: usize, place: Option<Extent>) -> (Row, Row) {
        let heading = self.heading_rows(index);
        match place.and_then(|place| self.sheet(index).lines_of(place)) {
            Some(lines) => {
                (Row { index, row: heading + lines.start }, Row { index, row: heading + lines.end - 1 })
            }
            None => (Row { index, row: 0 }, self.last_of(index)),
        }
    }
}

impl DefinitionsView {
    pub fn draw(&mut self, canvas: &mut Canvas<'_>, workspace: &Workspace, area: Rect) {
        let (pane, is_active) = (
            &workspace.editor.workbook.definitions,
            workspace.editor.workbook.active == PaneIndex::Definitions,
        );
        canvas.on_click(area, Command::Select(Target::Pane(PaneIndex::Definitions)));
        let mut panel = canvas.panel(area, is_active);
        if pane.list.is_empty() {
            canvas.write(
                &mut row_of(panel.inside, 0),
                &format!("{} adds a definition", workspace.editor.layout.shortcut(Verb::ADD)),
                Ink::Dim,
            );
        } else if !panel.inside.is_empty() {
            let has_more = self.draw_rows(canvas, workspace, panel.inside);
            canvas.mark_overflow(&mut panel, self.first != Row::default(), has_more);
        }
        let title: String =
            workspace.editor.layout.definitions.iter().map(|title| format!(" {title} ")).collect();
        canvas.label(&mut panel.top, &title, if is_active { Ink::Accent } else { Ink::Text });
        match pane.only() {
            Some(index) => {
                canvas.label(&mut panel.top, &format!("· only {} ", pane.list[index].name), Ink::Warning)
            }
            None if pane.list.is_empty() => {}
            None => canvas.label(&mut panel.top, "· all in force ", Ink::Dim),
        }
    }

    /// True if there are more rows below.
    fn draw_rows(&mut self, canvas: &mut Canvas<'_>, workspace: &Workspace, inside: Rect) -> bool {
        let pane = &workspace.editor.workbook.definitions;
        let page = canvas.page(workspace.editor.display.notation, inside.width);
        let mut rows = Rows {
            pane,
            sheets: &mut self.sheets,
            style: workspace.editor.features().definitions,
            page,
            height: inside.height.into(),
        };
        let last = pane.list.len() - 1;
        let (index, place) = pane.cursor.position().unwrap_or((pane.recent.min(last), None));
        let mut first = self.first.min(rows.last_of(self.first.index.min(last)));
        let wanted = Some((index, place, pane.history.current(), inside));
        if std::mem::replace(&mut self.followed, wanted) != wanted {
            let (start, end) = rows.span(index, place);
            first = first.max(rows.ending_with(end)).min(start);
        }
        first = rows.moved(first, std::mem::take(&mut self.pending_scroll));
        let bottom = rows.moved(first, inside.height as isize - 1);
        self.first = rows.ending_with(bottom);

        let mut at = Some(self.first);
        for area in inside.rows() {
            let Some(row) = at else { break };
            let heading = rows.heading_rows(row.index);
            match row.row.checked_sub(heading) {
                Some(line) => draw_line(canvas, workspace, row.index, (rows.sheet(row.index), line), area),
                None => drop(canvas.write(&mut area.clone(), pane.list[row.index].block.keyword(), Ink::Dim)),
            }
            at = rows.next(row);
        }
        self.sheets.retain(|index, _| (self.first.index..=bottom.index).contains(index));
        at.is_some()
    }
}

/// A long name is cut, so that its body can start beside it.
fn name_width(name: Name, line: usize) -> usize {
    const LEFT_OVER: usize = 10;
    name.as_str().width().min(line.saturating_sub(LEFT_OVER).max(line / 2))
}

fn draw_line(
    canvas: &mut Canvas<'_>,
    workspace: &Workspace,
    index: usize,
    (sheet, line): (&Sheet, usize),
    area: Rect,
) {
    let (pane, is_active) =
        (&workspace.editor.workbook.definitions, workspace.editor.workbook.active == PaneIndex::Definitions);
    let (definition, scope) = (&pane.list[index], pane.visible_in(index));
    let whole = [Extent::of(&definition.body, 0)];
    let (is_changed, parts) = (pane.marks.0.contains(&index), &pane.marks.1[..]);
    let marks = if !is_changed {
        &[]
    } else if parts.is_empty() {
        &whole[..]
    } else {
        parts
    };
    let mut lighting = Lighting { marks, ..Lighting::plain(&scope) };
    let focus_ink = if is_active { Ink::Focus } else { Ink::IdleFocus };
    let mut name_ink = if is_changed && parts.is_empty() { Ink::Changed } else { Ink::Defined };
    match &pane.cursor {
        Cursor::On(own) if *own == index => {
            (lighting.focus, name_ink) = (Some((whole[0], focus_ink)), focus_ink)
        }
        Cursor::On(own) if is_active && scope.resolve(pane.list[*own].name) == Some(*own) => {
            lighting.partners = Some(Partners::Free(pane.list[*own].name));
        }
        Cursor::Inside(own, zipper) if *own == index && is_active => {
            lighting = lighting.active(zipper, workspace.editor.workbook.usual_strategy)
        }
        Cursor::Inside(own, zipper) if *own == index => lighting.focus = Some((zipper.extent(), focus_ink)),
        _ => {}
    }
    if workspace.editor.workbook.definition_named_in_focus() == Some(index) && name_ink != focus_ink {
        name_ink = Ink::Partner;
    }
    canvas.on_click(area, Command::Select(Target::Definition { index, place: None }));
    if line == 0 {
        let width = name_width(definition.name, area.width.into()) as u16;
        canvas.write(&mut Rect { width, ..area }, definition.name.as_str(), name_ink);
        let mut rest = Rect { x: area.x + width, width: area.width - width, ..area };
        canvas.write(
            &mut rest,
            workspace.editor.file.language.features().definitions.sign(),
            if name_ink == focus_ink { focus_ink } else { Ink::Dim },
        );
    }
    lighting
        .paint(canvas, area, &sheet.lines[line], |place| Target::Definition { index, place: Some(place) });
}
