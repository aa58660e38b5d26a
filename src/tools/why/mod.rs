//! Why the last button did what it did: its equations, a level at a time.

mod paper;

use crate::editor::{Command, Editor, Outcome, Rows, Shape, SideView, Tone, Verb, commands, done};
use crate::lang::generated::{Explanation, explain};
use crate::spec::explain::Line;

use super::{Tool, Toolbox};

#[derive(Default)]
pub struct Why {
    /// That of the last press in the active pane, while the view is open.
    pub rows: Vec<Row>,
    pub has_closed_level: bool,
    /// How many levels are open.
    levels: usize,
    /// The editor's revision that the rows are of.
    made_for: Option<u64>,
}

pub struct Row {
    /// How many equations it serves.
    pub depth: usize,
    /// An equation's tag, if it starts one.
    pub label: String,
    pub text: String,
    pub tone: Tone,
}

commands! {
    impl Why;
    fn dispatch(verb, tool: &mut Self, editor: &mut Editor);
    "Understand" before "next-pane" {
        WHY ["why"] ["Y"] Nothing [Demo] "Why? The equations" => tool.open_further(editor);
    }
}

impl Why {
    pub const VIEW: SideView =
        SideView { name: "why", title: "Why: the last button's equations", shape: Shape::WideText };

    /// While a level is closed, the key opens that. After the last it closes the view.
    fn open_further(&mut self, editor: &mut Editor) -> Outcome {
        self.refresh(editor);
        let has_more = self.has_closed_level;
        self.levels = if has_more { self.levels + 1 } else { 0 };
        if has_more { done() } else { editor.display.toggle_side_view(Self::VIEW) }
    }
}

impl Tool for Why {
    fn rows(&self) -> &'static [Rows] {
        Self::ROWS
    }

    fn run(&mut self, editor: &mut Editor, _: &mut Toolbox, verb: Verb, _: Option<&str>) -> Option<Outcome> {
        Self::dispatch(verb, self, editor)
    }

    fn before(&mut self, editor: &mut Editor, command: &Command) -> Option<Outcome> {
        let closes = command.verb() == Some(Verb::STOP)
            && editor.job().is_none()
            && editor.display.side_view == Some(Self::VIEW);
        closes.then(|| editor.display.toggle_side_view(Self::VIEW))
    }

    fn refresh(&mut self, editor: &Editor) {
        if editor.display.side_view != Some(Self::VIEW) {
            return *self = Self::default();
        }
        if self.made_for.replace(editor.revision) != Some(editor.revision) {
            let press = editor
                .memory
                .last_press
                .as_deref()
                .filter(|press| press.subject.pane == editor.workbook.active);
            let (language, focus) = (&*editor.file.language, editor.workbook.zipper());
            let explanation = explain(
                press.map(|own| (&own.action, &own.subject.context)),
                focus.as_ref(),
                language,
                self.levels,
            );
            let row = |Line { depth, label, text }: Line| Row {
                depth,
                tone: if label.is_empty() { Tone::Warning } else { Tone::Plain },
                label,
                text,
            };
            (self.rows, self.has_closed_level) = match (explanation, press) {
                (Some(Explanation { lines, has_closed_level }), _) => {
                    (lines.into_iter().map(row).collect(), has_closed_level)
                }
                (None, Some(press)) => paper::explain(press, language, editor.display.notation, self.levels),
                (None, None) => (Vec::new(), false),
            };
        }
    }

    fn side_views(&self) -> Vec<SideView> {
        vec![Self::VIEW]
    }
}
