//! An expression pane.

use ratatui::layout::Rect;

use super::canvas::{Canvas, Panel, row_of};
use super::derivation::standing_mark;
use super::lecture::is_lone_slide;
use super::lighting::Lighting;
use super::scene::SceneView;
use crate::calculus::Strategy;
use crate::editor::workbook::proof::Standing;
use crate::editor::{Command, PaneIndex, Target, TermPane, Verb};
use crate::lang::words::counted;
use crate::term::{Extent, Zipper};
use crate::tools::watch::Watch;
use crate::tui::animation::Scene;
use crate::tui::sheet::{Content, Setting, Sheet, scrolled_to};
use crate::tui::theme::Ink;
use crate::workspace::Workspace;

use crate::syntax::pretty::Page;

#[derive(Default)]
pub struct TermView {
    sheet: Option<Sheet>,
    first_line: usize,
    /// The focus that was last brought into view. Until it moves, the user may scroll away.
    followed: Option<Extent>,
    pub pending_scroll: isize,
    /// How many lines the term takes in this setting.
    lines: Option<(Setting, u16)>,
}

impl TermView {
    /// `hidden` is how many other panes to say that there are.
    pub fn draw(
        &mut self,
        canvas: &mut Canvas<'_>,
        workspace: &Workspace,
        (index, hidden): (usize, usize),
        scene: Option<(&Scene, f32)>,
        area: Rect,
    ) {
        let (pane, is_active) = (
            &workspace.editor.workbook.panes[index],
            workspace.editor.workbook.active == PaneIndex::Term(index),
        );
        canvas.on_click(area, Command::Select(Target::Pane(PaneIndex::Term(index))));
        let mut panel = canvas.panel(area, is_active);
        let (inside, height) = (panel.inside, usize::from(panel.inside.height));
        let setting = Setting {
            content: Content::Pane(pane.id, pane.history.current()),
            page: canvas.page(workspace.editor.display.notation, inside.width),
            height,
            collapsed: pane.collapsed.clone(),
            has_indices: false,
        };
        let scope = workspace.editor.workbook.definitions.all();
        if let Some((scene, progress)) = scene {
            let scene_view = SceneView {
                area: inside,
                setting: Setting { collapsed: Vec::new(), ..setting },
                scope: &scope,
                first_line: self.first_line,
            };
            self.first_line = scene_view.draw(canvas, scene, progress);
            return draw_labels(canvas, &mut panel, workspace, index);
        }
        let (sheet, first_line) = self.follow(&pane.zipper, &pane.marks, setting);

        let mut lighting = Lighting { marks: &pane.marks, ..Lighting::plain(&scope) };
        if is_active {
            lighting = lighting.active(&pane.zipper, pane.strategy);
        } else if pane.zipper.depth() > 0 {
            lighting.focus = Some((pane.zipper.extent(), Ink::IdleFocus));
        }
        for (row, line) in inside.rows().zip(&sheet.lines[first_line..]) {
            lighting.paint(canvas, row, line, |place| Target::Subterm { pane: index, place });
        }
        if pane.is_empty() && is_active {
            let hint = format!("  {} writes a term", workspace.editor.layout.shortcut(Verb::EDIT));
            let row = row_of(inside, 0);
            canvas.write(
                &mut Rect { x: row.x + 1, width: row.width.saturating_sub(1), ..row },
                &hint,
                Ink::Dim,
            );
        }

        let has_more_below = sheet.is_cut_after || first_line + height < sheet.lines.len();
        canvas.mark_overflow(&mut panel, sheet.is_cut_before || first_line > 0, has_more_below);
        draw_labels(canvas, &mut panel, workspace, index);
        if hidden > 0 {
            let more = format!(" {} ", counted(hidden as u64, "more pane"));
            canvas.label_at_end(&mut panel.bottom, &more, Ink::Dim);
        }
    }

    /// A large term is not laid out for this: it wants all the lines that it can get.
    pub fn lines_wanted(&mut self, pane: &TermPane, page: Page) -> u16 {
        const MOST_NODES: u32 = 2_000;
        let setting = Setting {
            content: Content::Pane(pane.id, pane.history.current()),
            page,
            height: 0,
            collapsed: pane.collapsed.clone(),
            has_indices: false,
        };
        self.lines.take_if(|(known, _)| *known != setting);
        let count = || match pane.zipper.whole_size() {
            ..=MOST_NODES => {
                Sheet::new(pane.zipper.clone(), setting.clone()).lines.len().try_into().unwrap_or(u16::MAX)
            }
            _ => u16::MAX,
        };
        self.lines.get_or_insert_with(|| (setting.clone(), count())).1
    }

    /// The lines around the focus, and the first of them to show.
    pub fn follow(&mut self, zipper: &Zipper, marks: &[Extent], setting: Setting) -> (&Sheet, usize) {
        let (focus, height) = (zipper.extent(), setting.height);
        let is_new_term = self.sheet.as_ref().is_some_and(|sheet| sheet.setting.content != setting.content);
        let has_moved = self.followed.replace(focus) != Some(focus);
        self.sheet.take_if(|sheet| sheet.setting != setting || has_moved && !sheet.covers(focus));
        let must_follow = has_moved || self.sheet.is_none();
        let sheet = self.sheet.get_or_insert_with(|| Sheet::new(zipper.clone(), setting));
        if must_follow && let Some(lines) = sheet.lines_of(focus) {
            // In a focus that is taller than the pane, what a step changed matters most.
            let change = marks
                .first()
                .filter(|_| is_new_term && lines.len() > height)
                .and_then(|&mark| sheet.lines_of(mark));
            self.first_line = scrolled_to(self.first_line, change.unwrap_or(lines), height);
        }
        self.first_line = self.first_line.min(sheet.lines.len().saturating_sub(height.max(1)));
        while self.pending_scroll != 0 && height > 0 {
            let lines = self.pending_scroll.clamp(-(height as isize), height as isize);
            self.first_line = sheet.scroll(self.first_line, lines);
            self.pending_scroll -= lines;
        }
        (sheet, self.first_line)
    }
}

/// Whether the module lacks some of the term's syntax. A large term is not searched.
fn is_foreign(workspace: &Workspace, pane: &TermPane) -> bool {
    const MOST_NODES: u32 = 2_000;
    let language =
        workspace.editor.file.language.generated().filter(|_| pane.zipper.whole_size() <= MOST_NODES);
    language.is_some_and(|own| !own.engine().vocabulary.covers(&pane.zipper.root()))
}

fn draw_labels(canvas: &mut Canvas<'_>, panel: &mut Panel, workspace: &Workspace, index: usize) {
    let (pane, is_active) =
        (&workspace.editor.workbook.panes[index], workspace.editor.workbook.active == PaneIndex::Term(index));
    let count = workspace.tools.get::<Watch>().race_count(&workspace.editor, pane);
    let name = pane.proof.as_ref().map(|proof| proof.heading.name.as_str());
    let title = name.or(pane.title.as_deref()).map(|title| format!("{title} ")).unwrap_or_default();
    if !is_lone_slide(workspace) {
        canvas.label(
            &mut panel.top,
            &format!(" {} {title}", index + 1),
            if is_active { Ink::Accent } else { Ink::Text },
        );
    }
    let mark = match pane.standing() {
        _ if is_foreign(workspace, pane) => Some(("doesn't parse", Ink::Warning)),
        _ if pane.is_outdated(pane.history.current()) => Some(("outdated", Ink::Warning)),
        _ if pane.has_stopped() => Some(("stopped", Ink::Warning)),
        _ if pane.is_short_of_goal() => Some(("✗ goal not reached", Ink::Warning)),
        // That a workbook's steps are right is no news.
        Some(Standing::Right) if pane.proof.is_none() => None,
        standing => standing.map(standing_mark),
    };
    if let Some((mark, ink)) = mark {
        canvas.label(&mut panel.top, &format!("{mark} "), ink);
    }
    let step = pane.history.depth(pane.history.current());
    if let Some(count) = &count {
        canvas.label(&mut panel.bottom, &format!(" {count} "), Ink::Text);
    } else if step > 0 {
        canvas.label_at_end(&mut panel.top, &format!(" step {step} "), Ink::Dim);
    }
    if let Some(system) = pane.system {
        canvas.label_at_end(&mut panel.top, &format!(" in {system} "), Ink::Text);
    }
    if pane.strategy != Strategy::NORMAL || count.is_some() {
        canvas.label_at_end(&mut panel.top, &format!(" {} ", pane.strategy), Ink::Text);
    }
}
