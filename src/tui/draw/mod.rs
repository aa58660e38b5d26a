//! The workspace as cells: where the panes go, and what is remembered of each between frames.

mod bars;
mod canvas;
mod console;
mod definitions;
mod derivation;
mod diagram;
mod graph;
mod lecture;
mod lighting;
mod pages;
mod prompt;
mod room;
mod scene;
mod source;
mod term_pane;
mod view;

use ratatui::layout::{Constraint, Layout, Position, Rect};
use rustc_hash::FxHashMap;

use self::bars::Status;
use self::canvas::Canvas;
use self::definitions::DefinitionsView;
use self::term_pane::TermView;
use self::view::ViewBox;
use super::app::{App, Mode};
use super::output::Frame;
use super::player::Player;
use crate::editor::{Command, PaneId, PaneIndex, Shape};
use crate::tools::lessons::Lessons;
use crate::workspace::Workspace;

use crate::editor::{Editor, TermPane};

const TWO_COLUMNS: u16 = 56;
const THREE_COLUMNS: u16 = 140;

/// What is remembered between frames: where each pane was, and how far it is scrolled.
#[derive(Default)]
pub struct Viewports {
    /// Which of the files that were opened these views are of.
    opening: u32,
    definitions: DefinitionsView,
    source: source::SourceView,
    /// By the pane's id, for those on screen.
    terms: FxHashMap<PaneId, TermView>,
    first_term: usize,
    /// The most rows that the active pane's term has wanted since it was typed, so that its derivation doesn't bob.
    tallest: Option<(PaneId, u16)>,
    pub field: prompt::Places,
    view: ViewBox,
    /// Where the view is, if it has lines to scroll.
    view_area: Option<Rect>,
    /// Each pane on screen, with its id if it holds a term.
    areas: Vec<(PaneIndex, Option<PaneId>, Rect)>,
    hits: Vec<(Rect, Command)>,
    /// That of a lesson's tallest caption, on this screen.
    caption_height: Option<usize>,
    screen: Rect,
}

impl Viewports {
    pub fn command_at(&self, position: Position) -> Option<Command> {
        self.hits.iter().rfind(|(area, _)| area.contains(position)).map(|(_, command)| command.clone())
    }

    pub fn scroll_at(&mut self, position: Position, lines: isize) {
        match self.areas.iter().find(|(.., area)| area.contains(position)) {
            Some(&(pane, ..)) => self.scroll(pane, lines),
            None if self.view_area.is_some_and(|area| area.contains(position)) => {
                self.view.pending_scroll += lines
            }
            None => {}
        }
    }

    /// It takes effect in the next frame.
    fn scroll(&mut self, pane: PaneIndex, lines: isize) {
        match self.areas.iter().find(|(shown, ..)| *shown == pane) {
            Some(&(_, Some(id), _)) => self.terms.entry(id).or_default().pending_scroll += lines,
            Some(_) => {
                (self.definitions.pending_scroll, self.source.pending_scroll) =
                    (self.definitions.pending_scroll + lines, self.source.pending_scroll + lines)
            }
            None => {}
        }
    }

    /// A view with lines of its own takes the keys from the pane.
    pub fn turn_page(&mut self, pane: PaneIndex, pages: isize) {
        let lines = |area: Rect| pages * area.height.saturating_sub(3).max(1) as isize;
        match (self.view_area, self.areas.iter().find(|(shown, ..)| *shown == pane)) {
            (Some(area), _) => self.view.pending_scroll += lines(area),
            (None, Some(&(.., area))) => self.scroll(pane, lines(area)),
            (None, None) => {}
        }
    }

    pub fn screen_width(&self) -> u16 {
        self.screen.width
    }

    pub fn page_height(&self) -> u16 {
        self.screen.height.saturating_sub(3)
    }

    fn draw_panes(
        &mut self,
        canvas: &mut Canvas<'_>,
        workspace: &Workspace,
        player: &Player,
        picked: Option<&mut usize>,
        area: Rect,
    ) {
        self.areas.clear();
        let has_console = workspace.editor.features().console;
        let columns = match workspace.editor.paired_panes().filter(|_| {
            !workspace.editor.display.is_zoomed
                && !workspace.editor.display.shows_history
                && workspace.editor.display.side_view.is_none()
        }) {
            Some(both) => {
                let halves: [Rect; 2] = Layout::horizontal([Constraint::Fill(1); 2]).areas(area);
                for (index, half) in both.into_iter().zip(halves) {
                    let console_height = Constraint::Percentage(if has_console { 30 } else { 0 });
                    let [term, console] = Layout::vertical([Constraint::Fill(1), console_height]).areas(half);
                    self.draw_term(canvas, workspace, player, (index, 0), term);
                    console::draw(canvas, workspace, &workspace.editor.workbook.panes[index], console);
                }
                Columns::default()
            }
            None => Columns::of(workspace, area),
        };
        match columns.definitions {
            Some(area) if has_console => console::draw(
                canvas,
                workspace,
                &workspace.editor.workbook.panes[workspace.editor.workbook.recent],
                area,
            ),
            Some(area) => {
                let [list, changes] = Layout::vertical([
                    Constraint::Fill(1),
                    Constraint::Length(changes_height(workspace, area)),
                ])
                .areas(area);
                self.draw_definitions(canvas, workspace, list);
                if !changes.is_empty() {
                    derivation::draw(canvas, workspace, PaneIndex::Definitions, changes);
                }
            }
            None => {}
        }
        if let Some(area) = columns.terms {
            self.draw_terms(canvas, workspace, player, area, columns.is_single);
        }
        match (columns.history, workspace.editor.display.side_view) {
            (Some(area), Some(view)) => self.view.draw(canvas, workspace, view, picked, area),
            (Some(area), None) => derivation::draw(canvas, workspace, workspace.editor.workbook.active, area),
            (None, _) => {}
        }
        self.view_area = columns
            .history
            .filter(|_| workspace.editor.display.side_view.is_some_and(|view| view.shape != Shape::Picture));
        self.terms.retain(|id, _| self.areas.iter().any(|(_, shown, _)| *shown == Some(*id)));
    }

    fn draw_definitions(&mut self, canvas: &mut Canvas<'_>, workspace: &Workspace, area: Rect) {
        match workspace.editor.layout.is_generated {
            true => self.source.draw(canvas, &workspace.editor, area),
            false => self.definitions.draw(canvas, workspace, area),
        }
        self.areas.push((PaneIndex::Definitions, None, area));
    }

    fn draw_terms(
        &mut self,
        canvas: &mut Canvas<'_>,
        workspace: &Workspace,
        player: &Player,
        area: Rect,
        is_single: bool,
    ) {
        let workbook = &workspace.editor.workbook;
        let room = if is_single { 1 } else { room::most_panes(area.height) };
        let count = workbook.slots.min(workbook.panes.len()).min(room);
        let first = super::sheet::scrolled_to(self.first_term, workbook.recent..workbook.recent + 1, count)
            .min(workbook.panes.len() - count);
        self.first_term = first;
        let Editor { display, .. } = &workspace.editor;
        let page = canvas.page(display.notation, area.width.saturating_sub(4));
        let wanted = |pane: &TermPane| {
            self.terms.entry(pane.id).or_default().lines_wanted(pane, page).saturating_add(2)
        };
        let wanted: Vec<u16> = workbook.panes[first..first + count].iter().map(wanted).collect();
        let heights = room::heights(&wanted, workbook.recent - first, area.height);
        let rows = Layout::vertical(heights.into_iter().map(Constraint::Length)).split(area);
        for (index, &area) in (first..).zip(rows.iter()) {
            let (pane, hidden) = (
                &workbook.panes[index],
                if index + 1 == first + count { workbook.panes.len() - count } else { 0 },
            );
            let is_beside = display.shows_history && workbook.active != PaneIndex::Definitions
                || display.side_view.is_some();
            let below =
                match index == workbook.recent && !pane.is_unused() && !is_beside && !display.is_zoomed {
                    true => room::for_derivation(self.tallest_of(pane, wanted[index - first]), area.height),
                    false => 0,
                };
            let [term, steps] =
                Layout::vertical([Constraint::Fill(1), Constraint::Length(below)]).areas(area);
            self.draw_term(canvas, workspace, player, (index, hidden), term);
            if below > 0 {
                derivation::draw(canvas, workspace, PaneIndex::Term(index), steps);
            }
        }
    }

    fn tallest_of(&mut self, pane: &TermPane, wanted: u16) -> u16 {
        let is_question =
            pane.history.step(pane.history.current()).is_none_or(|step| step.rules.start_anew());
        let earlier =
            self.tallest.filter(|&(id, _)| id == pane.id && !is_question).map_or(0, |(_, rows)| rows);
        self.tallest.insert((pane.id, wanted.max(earlier))).1
    }

    /// `hidden` is how many other panes to say that there are.
    fn draw_term(
        &mut self,
        canvas: &mut Canvas<'_>,
        workspace: &Workspace,
        player: &Player,
        (index, hidden): (usize, usize),
        area: Rect,
    ) {
        let id = workspace.editor.workbook.panes[index].id;
        self.terms.entry(id).or_default().draw(canvas, workspace, (index, hidden), player.scene(index), area);
        self.areas.push((PaneIndex::Term(index), Some(id), area));
    }
}

/// The history of the definitions goes under them, with a row for each change.
fn changes_height(workspace: &Workspace, area: Rect) -> u16 {
    let Editor { workbook, display, .. } = &workspace.editor;
    let is_shown =
        display.shows_history && display.side_view.is_none() && workbook.active == PaneIndex::Definitions;
    let most = area.height / 2;
    if is_shown {
        most.min(workbook.derivation(PaneIndex::Definitions, most.into()).len() as u16 + 2)
    } else {
        0
    }
}

#[derive(Default)]
struct Columns {
    definitions: Option<Rect>,
    terms: Option<Rect>,
    /// For the derivation or a view.
    history: Option<Rect>,
    /// Whether there is room for the active pane only.
    is_single: bool,
}

impl Columns {
    fn of(workspace: &Workspace, area: Rect) -> Self {
        let split = |percent| Layout::horizontal([Constraint::Percentage(percent), Constraint::Fill(1)]);
        let in_definitions = workspace.editor.workbook.active == PaneIndex::Definitions;
        let is_single = workspace.editor.display.is_zoomed || area.width < TWO_COLUMNS;
        let has_console = workspace.editor.features().console;
        let is_generated = workspace.editor.layout.is_generated;
        let has_left = if is_generated {
            workspace.editor.workbook.source.is_shown
        } else {
            workspace.editor.layout.definitions.is_some() || has_console
        };
        let has_both = !is_single && has_left;
        let has_three = has_both && area.width >= THREE_COLUMNS;
        // A proof is read with its definitions at hand, and its explanations need the width.
        let needs_width = match workspace.editor.display.side_view {
            Some(view) => workspace.editor.display.is_zoomed || view.shape == Shape::WideText,
            None => workspace.editor.features().proofs,
        };
        let (is_stacked, has_side) = (
            needs_width && !has_three,
            workspace.editor.display.shows_history && !in_definitions
                || workspace.editor.display.side_view.is_some(),
        );
        let [area, history] = match () {
            () if !has_side => [area, Rect::ZERO],
            () if has_three => {
                split(if needs_width && workspace.editor.display.side_view.is_some() { 50 } else { 66 })
                    .areas(area)
            }
            () if is_stacked => {
                let share = if workspace.editor.display.is_zoomed { 20 } else { 38 };
                Layout::vertical([Constraint::Percentage(share), Constraint::Fill(1)]).areas(area)
            }
            () if area.width < TWO_COLUMNS => Layout::vertical([Constraint::Fill(1); 2]).areas(area),
            () if in_definitions => split(50).areas(area),
            // The history takes the Definitions pane's side, so the terms stay where they were.
            () => {
                let [history, area] = split(50).areas(area);
                [area, history]
            }
        };
        let [definitions, terms] = match () {
            () if has_three || has_both && (is_stacked || !has_side) => split(if has_console {
                25
            } else if is_generated {
                54
            } else {
                42
            })
            .areas(area),
            () if in_definitions => [area, Rect::ZERO],
            () => [Rect::ZERO, area],
        };
        let [definitions, terms, history] =
            [definitions, terms, history].map(|area| (!area.is_empty()).then_some(area));
        Self {
            definitions,
            terms,
            history,
            is_single: is_single || is_stacked && workspace.editor.display.side_view.is_some(),
        }
    }
}

impl App {
    pub(super) fn draw(&mut self, screen: Rect) -> Frame {
        if self.viewports.opening != self.workspace.editor.openings {
            self.viewports = Viewports { opening: self.workspace.editor.openings, ..Viewports::default() };
        }
        let mut canvas = Canvas::new(screen, &self.settings);
        let above_buttons = bars::draw_buttons(&mut canvas, &self.workspace, screen);
        let status = Status::new(&canvas, self, screen.width);
        // The panes keep still under a long message, but the field must stay in sight.
        let status_height =
            if matches!(self.mode, Mode::Field(_)) { status.height() } else { 1 }.min(screen.height / 2);
        let [panes, status_area] =
            Layout::vertical([Constraint::Fill(1), Constraint::Length(status_height)]).areas(above_buttons);
        let field_height = if let Mode::Field(field) = &self.mode { prompt::height(field, panes) } else { 0 };
        let [panes, field_area] =
            Layout::vertical([Constraint::Fill(1), Constraint::Length(field_height)]).areas(panes);

        let picked = if let Mode::Picking { node, .. } = &mut self.mode { Some(node) } else { None };
        self.viewports.caption_height.take_if(|_| self.viewports.screen != screen);
        match &self.workspace.tools.get::<Lessons>().lesson {
            Some(lesson) => {
                self.viewports.draw_lesson(&mut canvas, &self.workspace, lesson, &self.player, picked, panes)
            }
            None => self.viewports.draw_panes(&mut canvas, &self.workspace, &self.player, picked, panes),
        }
        let cursor = if let Mode::Field(field) = &self.mode {
            prompt::draw(&mut canvas, field, field_area, &mut self.viewports.field)
        } else {
            None
        };
        status.draw(&mut canvas, &self.workspace, status_area);
        if let Mode::Pages { pages, shown, first_line } = &mut self.mode {
            pages::draw(&mut canvas, pages, *shown, first_line, screen);
        }
        let cells;
        (cells, self.viewports.hits) = canvas.finish();
        self.viewports.screen = screen;
        Frame { cells, cursor }
    }
}
