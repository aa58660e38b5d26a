//! The box that shows the focus in another way.

use ratatui::layout::Rect;

use super::canvas::{Canvas, Panel};
use super::lighting::Lighting;
use super::term_pane::TermView;
use super::{diagram, graph};
use crate::calculus::graph::Graph;
use crate::editor::Tone;
use crate::editor::Verb;
use crate::editor::{PaneIndex, SideView, Target};
use crate::lang::Context;
use crate::syntax::pretty::Line;
use crate::syntax::{ALL_BRACKETS, Notation, tree};
use crate::term::{Extent, Zipper};
use crate::tools::views::{Content as Worked, View, Views};
use crate::tools::why::{Row, Why};
use crate::tui::sheet::{Content, Setting, scrolled_to};
use crate::tui::theme::Ink;
use crate::workspace::Workspace;

#[derive(Default)]
pub struct ViewBox {
    text: TermView,
    /// What was shown last. For anything new, the box scrolls back to its top.
    shown: Option<(SideView, u64)>,
    first_line: usize,
    pub pending_scroll: isize,
}

/// A heading in the margin, and text that is wrapped beside it.
struct Entry {
    margin: String,
    text: String,
    ink: Ink,
}

impl ViewBox {
    /// `picked` is the node of the graph that the keys are on.
    pub fn draw(
        &mut self,
        canvas: &mut Canvas<'_>,
        workspace: &Workspace,
        side_view: SideView,
        picked: Option<&mut usize>,
        area: Rect,
    ) {
        let mut panel = canvas.panel(area, picked.is_some());
        canvas.label(
            &mut panel.top,
            &format!(" {} ", side_view.title),
            if picked.is_some() { Ink::Accent } else { Ink::Text },
        );
        if self.shown.replace((side_view, workspace.editor.revision)) != self.shown
            && self.pending_scroll == 0
        {
            self.first_line = 0;
        }
        let (width, height) = (usize::from(panel.inside.width), usize::from(panel.inside.height));
        let (view, worked) = (View::shown_in(&workspace.editor), &workspace.tools.get::<Views>().content);
        match (view, workspace.editor.workbook.context(), worked) {
            _ if panel.inside.is_empty() => {}
            _ if side_view == Why::VIEW => self.draw_entries(canvas, &mut panel, why(workspace, width)),
            (_, None, _) => self.say(canvas, &mut panel, "This needs a term in focus."),
            (Some(View::Tree), Some(context), _) => paint(
                canvas,
                workspace,
                &context,
                &tree::lay_out(&context.zipper, width, height),
                panel.inside,
            ),
            (Some(View::Diagram), Some(context), _) => paint(
                canvas,
                workspace,
                &context,
                &diagram::lay_out(&context.zipper, width, height),
                panel.inside,
            ),
            (Some(view @ (View::DeBruijn | View::Brackets)), Some(context), _) => {
                let notation = if view == View::Brackets { ALL_BRACKETS } else { Notation::Unicode };
                let lines =
                    self.lines(canvas, &mut panel, &context.zipper, (notation, view, content(workspace)));
                paint(canvas, workspace, &context, lines, panel.inside);
            }
            (.., Some(Worked::Combinators(term))) => {
                let form =
                    (Notation::Unicode, View::Combinators, Content::Revision(workspace.editor.revision));
                for (row, line) in
                    panel.inside.rows().zip(self.lines(canvas, &mut panel, &Zipper::new(term.clone()), form))
                {
                    line.iter().for_each(|part| {
                        _ = canvas.put(row, part.column, part.text, canvas.theme[Ink::Text])
                    });
                }
            }
            (.., Some(Worked::Facts(facts))) => {
                let entry = |(heading, text): &(&str, String)| Entry {
                    margin: format!("{heading:<9}"),
                    text: text.clone(),
                    ink: Ink::Text,
                };
                self.draw_entries(canvas, &mut panel, facts.iter().map(entry).collect());
            }
            (.., Some(Worked::Graph(graph))) => self.draw_graph(canvas, &mut panel, workspace, graph, picked),
            (Some(View::Graph), ..) => self.say(canvas, &mut panel, "The term is too large for a graph."),
            _ => self.say(canvas, &mut panel, "The focus is too large to translate. Move it to a part."),
        }
        self.pending_scroll = 0;
        let [next, previous] =
            [Views::NEXT_VIEW, Views::PREVIOUS_VIEW].map(|verb| workspace.editor.layout.shortcut(verb));
        canvas.label_at_end(&mut panel.bottom, &format!(" {next} {previous} other views "), Ink::Dim);
        if workspace.tools.get::<Why>().has_closed_level {
            let [open, close] = [Why::WHY, Verb::STOP].map(|verb| workspace.editor.layout.shortcut(verb));
            canvas.label(&mut panel.bottom, &format!(" {open} opens ▸ · {close} closes "), Ink::Dim);
        }
    }

    fn lines(
        &mut self,
        canvas: &mut Canvas<'_>,
        panel: &mut Panel,
        zipper: &Zipper,
        (notation, view, content): (Notation, View, Content),
    ) -> &[Line] {
        let (page, height) = (canvas.page(notation, panel.inside.width), panel.inside.height.into());
        self.text.pending_scroll = self.pending_scroll;
        let setting =
            Setting { content, page, height, collapsed: Vec::new(), has_indices: view == View::DeBruijn };
        let (sheet, first) = self.text.follow(zipper, &[], setting);
        canvas.mark_overflow(
            panel,
            sheet.is_cut_before || first > 0,
            sheet.is_cut_after || first + height < sheet.lines.len(),
        );
        &sheet.lines[first..]
    }

    fn scroll(&mut self, canvas: &mut Canvas<'_>, panel: &mut Panel, length: usize) -> usize {
        let last_first = length.saturating_sub(panel.inside.height.into());
        self.first_line = self.first_line.saturating_add_signed(self.pending_scroll).min(last_first);
        canvas.mark_overflow(panel, self.first_line > 0, self.first_line < last_first);
        self.first_line
    }

    fn say(&mut self, canvas: &mut Canvas<'_>, panel: &mut Panel, words: &str) {
        self.draw_entries(
            canvas,
            panel,
            vec![Entry { margin: String::new(), text: words.to_owned(), ink: Ink::Dim }],
        );
    }

    fn draw_entries(&mut self, canvas: &mut Canvas<'_>, panel: &mut Panel, entries: Vec<Entry>) {
        let mut lines = Vec::new();
        for Entry { mut margin, text, ink } in entries {
            let indent = canvas.width(&margin);
            for text in canvas.wrap(&text, panel.inside.width.saturating_sub(indent).max(8)) {
                lines.push(Entry {
                    margin: std::mem::replace(&mut margin, " ".repeat(indent.into())),
                    text,
                    ink,
                });
            }
        }
        let first = self.scroll(canvas, panel, lines.len());
        for (mut row, Entry { margin, text, ink }) in panel.inside.rows().zip(&lines[first..]) {
            canvas.write(&mut row, margin, Ink::Defined);
            canvas.write(&mut row, text, *ink);
        }
    }

    fn draw_graph(
        &mut self,
        canvas: &mut Canvas<'_>,
        panel: &mut Panel,
        workspace: &Workspace,
        graph: &Graph,
        picked: Option<&mut usize>,
    ) {
        let picked = picked.map(|picked| {
            *picked = (*picked).min(graph.nodes.len() - 1);
            self.first_line = scrolled_to(self.first_line, *picked..*picked + 1, panel.inside.height.into());
            *picked
        });
        let first = self.scroll(canvas, panel, graph.nodes.len());
        graph::draw(canvas, graph, (first, picked), workspace.editor.display.notation, panel.inside);
        canvas.label(&mut panel.top, &format!("· {} ", graph::summary(graph)), Ink::Dim);
        let hint = format!(" {} picks a node ", workspace.editor.layout.shortcut(Views::GRAPH));
        canvas.label(&mut panel.bottom, if picked.is_none() { &hint } else { "" }, Ink::Dim);
    }
}

/// What tells the active pane's whole term from any other.
fn content(workspace: &Workspace) -> Content {
    let workbook = &workspace.editor.workbook;
    match (workbook.active, workbook.definitions.cursor.index()) {
        (PaneIndex::Term(index), _) => {
            Content::Pane(workbook.panes[index].id, workbook.panes[index].history.current())
        }
        (PaneIndex::Definitions, index) => {
            Content::Body(workbook.definitions.list[index.unwrap_or(0)].body.address())
        }
    }
}

/// Lines of the active pane's term, lit as they are there. A click moves the focus.
fn paint(canvas: &mut Canvas<'_>, workspace: &Workspace, context: &Context, lines: &[Line], area: Rect) {
    let target = |place: Extent| match workspace.editor.workbook.active {
        PaneIndex::Term(pane) => Target::Subterm { pane, place },
        PaneIndex::Definitions => {
            Target::Definition { index: workspace.editor.workbook.definitions.recent, place: Some(place) }
        }
    };
    let mut lighting = Lighting {
        next_redex: None,
        ..Lighting::plain(&context.definitions).active(&context.zipper, context.strategy)
    };
    // A picture that is all lit shows nothing more than one that is not.
    lighting.focus.take_if(|_| context.zipper.depth() == 0);
    for (row, line) in area.rows().zip(lines) {
        lighting.paint(canvas, row, line, target);
    }
}

fn why(workspace: &Workspace, width: usize) -> Vec<Entry> {
    let entry = |Row { depth, label, text, tone }: &Row| Entry {
        margin: format!(
            "{}{label}{}",
            "  ".repeat((*depth).min(width / 6)),
            if label.is_empty() { "" } else { " " }
        ),
        text: text.clone(),
        ink: if *tone == Tone::Heading { Ink::Constant } else { (*tone).into() },
    };
    let none = || Entry {
        margin: String::new(),
        text: "Press a button in this pane, and its equations show here.".to_owned(),
        ink: Ink::Dim,
    };
    let rows = &workspace.tools.get::<Why>().rows;
    rows.iter().map(entry).chain(rows.is_empty().then(none)).collect()
}
