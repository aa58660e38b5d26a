//! The box that shows the focus in another way.

use ratatui::layout::Rect;
use unicode_width::UnicodeWidthStr;

use super::canvas::{Canvas, Frame};
use super::lighting::Lighting;
use super::term_pane::TermView;
use super::{diagram, graph};
use crate::calculus::graph::Graph;
use crate::syntax::pretty::Line;
use crate::syntax::{ALL_BRACKETS, Notation, tree};
use crate::term::{Extent, Zipper};
use crate::tui::sheet::{Content, Setting, scrolled_to};
use crate::tui::theme::Ink;
use crate::workspace::{PaneId, Site, Target, Verb, View, Workspace};

#[derive(Default)]
pub struct ViewBox {
    text: TermView,
    /// With the revision that it is of.
    graph: Option<(u64, Option<Graph>)>,
    /// What was shown last. For anything new, the box scrolls back to its top.
    shown: Option<(View, u64)>,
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
        view: View,
        picked: Option<&mut usize>,
        area: Rect,
    ) {
        let mut frame = canvas.frame(area, picked.is_some());
        canvas.label(
            &mut frame.top,
            &format!(" {} ", view.title()),
            if picked.is_some() { Ink::Accent } else { Ink::Text },
        );
        if self.shown.replace((view, workspace.revision)) != self.shown && self.pending_scroll == 0 {
            self.first_line = 0;
        }
        let (width, height) = (usize::from(frame.inside.width), usize::from(frame.inside.height));
        match (view, workspace.work.site()) {
            _ if frame.inside.is_empty() => {}
            (View::Why, _) => self.draw_entries(canvas, &mut frame, why(workspace, width)),
            (_, None) => self.say(canvas, &mut frame, "This needs a term in focus."),
            (View::Tree, Some(site)) => {
                paint(canvas, workspace, &site, &tree::lay_out(&site.zipper, width, height), frame.inside)
            }
            (View::Diagram, Some(site)) => {
                paint(canvas, workspace, &site, &diagram::lay_out(&site.zipper, width, height), frame.inside)
            }
            (View::DeBruijn | View::Brackets, Some(site)) => {
                let notation = if view == View::Brackets { ALL_BRACKETS } else { Notation::Unicode };
                let lines =
                    self.lines(canvas, &mut frame, &site.zipper, (notation, view, content(workspace)));
                paint(canvas, workspace, &site, lines, frame.inside);
            }
            (View::Combinators, Some(site)) => match site.in_combinators() {
                Some(term) => {
                    let form = (Notation::Unicode, view, Content::Revision(workspace.revision));
                    for (row, line) in
                        frame.inside.rows().zip(self.lines(canvas, &mut frame, &Zipper::new(term), form))
                    {
                        line.iter().for_each(|part| {
                            _ = canvas.put(row, part.column, part.text, canvas.theme[Ink::Text])
                        });
                    }
                }
                None => {
                    self.say(canvas, &mut frame, "The focus is too large to translate. Move it to a part.")
                }
            },
            (View::Inspector, Some(site)) => {
                let entry = |(heading, text)| Entry { margin: format!("{heading:<9}"), text, ink: Ink::Text };
                self.draw_entries(
                    canvas,
                    &mut frame,
                    workspace.inspect(&site).into_iter().map(entry).collect(),
                );
            }
            (View::Graph, Some(site)) => self.draw_graph(canvas, &mut frame, workspace, &site, picked),
        }
        self.pending_scroll = 0;
        let [next, previous] =
            [Verb::NextView, Verb::PreviousView].map(|verb| workspace.layout.shortcut(verb));
        canvas.label_at_end(&mut frame.bottom, &format!(" {next} {previous} other views "), Ink::Dim);
    }

    fn lines(
        &mut self,
        canvas: &mut Canvas<'_>,
        frame: &mut Frame,
        zipper: &Zipper,
        (notation, view, content): (Notation, View, Content),
    ) -> &[Line] {
        let (page, height) = (canvas.page(notation, frame.inside.width), frame.inside.height.into());
        self.text.pending_scroll = self.pending_scroll;
        let setting =
            Setting { content, page, height, collapsed: Vec::new(), has_indices: view == View::DeBruijn };
        let (sheet, first) = self.text.follow(zipper, &[], setting);
        canvas.mark_overflow(
            frame,
            sheet.is_cut_before || first > 0,
            sheet.is_cut_after || first + height < sheet.lines.len(),
        );
        &sheet.lines[first..]
    }

    fn scroll(&mut self, canvas: &mut Canvas<'_>, frame: &mut Frame, length: usize) -> usize {
        let last_first = length.saturating_sub(frame.inside.height.into());
        self.first_line = self.first_line.saturating_add_signed(self.pending_scroll).min(last_first);
        canvas.mark_overflow(frame, self.first_line > 0, self.first_line < last_first);
        self.first_line
    }

    fn say(&mut self, canvas: &mut Canvas<'_>, frame: &mut Frame, words: &str) {
        self.draw_entries(
            canvas,
            frame,
            vec![Entry { margin: String::new(), text: words.to_owned(), ink: Ink::Dim }],
        );
    }

    fn draw_entries(&mut self, canvas: &mut Canvas<'_>, frame: &mut Frame, entries: Vec<Entry>) {
        let mut lines = Vec::new();
        for Entry { mut margin, text, ink } in entries {
            let indent = canvas.width(&margin);
            for text in canvas.wrap(&text, frame.inside.width.saturating_sub(indent).max(8)) {
                lines.push(Entry {
                    margin: std::mem::replace(&mut margin, " ".repeat(indent.into())),
                    text,
                    ink,
                });
            }
        }
        let first = self.scroll(canvas, frame, lines.len());
        for (mut row, Entry { margin, text, ink }) in frame.inside.rows().zip(&lines[first..]) {
            canvas.write(&mut row, margin, Ink::Defined);
            canvas.write(&mut row, text, *ink);
        }
    }

    fn draw_graph(
        &mut self,
        canvas: &mut Canvas<'_>,
        frame: &mut Frame,
        workspace: &Workspace,
        site: &Site,
        picked: Option<&mut usize>,
    ) {
        let kept = self.graph.take().filter(|(revision, _)| *revision == workspace.revision);
        let (revision, graph) = kept.unwrap_or_else(|| (workspace.revision, site.graph()));
        match &graph {
            Some(graph) => {
                let picked = picked.map(|picked| {
                    *picked = (*picked).min(graph.nodes.len() - 1);
                    self.first_line =
                        scrolled_to(self.first_line, *picked..*picked + 1, frame.inside.height.into());
                    *picked
                });
                let first = self.scroll(canvas, frame, graph.nodes.len());
                graph::draw(canvas, graph, (first, picked), workspace.notation, frame.inside);
                canvas.label(&mut frame.top, &format!("· {} ", graph::summary(graph)), Ink::Dim);
                let hint = format!(" {} picks a node ", workspace.layout.shortcut(Verb::Graph));
                canvas.label(&mut frame.bottom, if picked.is_none() { &hint } else { "" }, Ink::Dim);
            }
            None => self.say(canvas, frame, "The term is too large for a graph."),
        }
        self.graph = Some((revision, graph));
    }
}

/// What tells the active pane's whole term from any other.
fn content(workspace: &Workspace) -> Content {
    let work = &workspace.work;
    match (work.active, work.definitions.cursor.index()) {
        (PaneId::Term(index), _) => Content::Pane(work.panes[index].id, work.panes[index].history.current()),
        (PaneId::Definitions, index) => {
            Content::Body(work.definitions.list[index.unwrap_or(0)].body.address())
        }
    }
}

/// Lines of the active pane's term, lit as they are there. A click moves the focus.
fn paint(canvas: &mut Canvas<'_>, workspace: &Workspace, site: &Site, lines: &[Line], area: Rect) {
    let target = |place: Extent| match workspace.work.active {
        PaneId::Term(pane) => Target::Subterm { pane, place },
        PaneId::Definitions => {
            Target::Definition { index: workspace.work.definitions.recent, place: Some(place) }
        }
    };
    let mut lighting = Lighting {
        next_redex: None,
        ..Lighting::plain(&site.definitions).active(&site.zipper, site.strategy)
    };
    // A picture that is all lit shows nothing more than one that is not.
    lighting.focus.take_if(|_| site.zipper.depth() == 0);
    for (row, line) in area.rows().zip(lines) {
        lighting.paint(canvas, row, line, target);
    }
}

fn why(workspace: &Workspace, width: usize) -> Vec<Entry> {
    let plain = |text: String, ink| Entry { margin: String::new(), text, ink };
    let Some(why) = workspace.why() else {
        return vec![plain("Press a button in this pane, and its equations show here.".to_owned(), Ink::Dim)];
    };
    let ending = match (&why.result, why.lines.is_empty()) {
        (Some(result), true) => {
            plain(format!("{} used none of the paper's equations, and gave {result}", why.button), Ink::Dim)
        }
        (Some(result), false) => plain(format!("So {} gave {result}", why.button), Ink::Success),
        (None, _) => plain(format!("{} went on, but the rest is too long to show.", why.button), Ink::Dim),
    };
    let lines = why.lines.into_iter().flat_map(|line| {
        let margin = format!("{}{} ", " ".repeat(line.depth.min(width / 3)), line.label);
        let (indent, whole) = (margin.width(), line.sides.join(" "));
        let texts = if indent + whole.width() <= width { vec![whole] } else { line.sides.into() };
        [margin, " ".repeat(indent)].into_iter().zip(texts).map(|(margin, text)| Entry {
            margin,
            text,
            ink: Ink::Text,
        })
    });
    lines.chain([ending]).collect()
}
