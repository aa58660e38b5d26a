//! What keys mean in the help, in reports and on the reduction graph.

use super::app::{App, Input, Mode};
use crate::workspace::{Command, Key, Report, Verb};

impl App {
    /// How many lines down an input scrolls, if it does.
    fn scrolling(&self, input: &Input) -> Option<isize> {
        let page = self.views.help_height() as isize;
        Some(match input {
            Input::Key(Key::Down | Key::Char('j')) => 1,
            Input::Key(Key::Up | Key::Char('k')) => -1,
            Input::Key(Key::PageDown | Key::Char(' ')) => page,
            Input::Key(Key::PageUp) => -page,
            Input::Wheel(_, lines) => *lines,
            _ => return None,
        })
    }

    pub(super) fn handle_in_help(&mut self, first_line: usize, input: Input) {
        if let Some(lines) = self.scrolling(&input) {
            self.mode = Mode::Help { first_line: first_line.saturating_add_signed(lines) };
        }
    }

    /// Any other key closes them.
    pub(super) fn handle_in_reports(
        &mut self,
        reports: Vec<Report>,
        shown: usize,
        first_line: usize,
        input: Input,
    ) {
        let choices = reports.get(shown).map_or(&[][..], |report| &report.choices);
        let (shift, first_line) = match (&input, self.scrolling(&input)) {
            (_, Some(lines)) => (0, first_line.saturating_add_signed(lines)),
            (Input::Key(Key::Right | Key::Tab | Key::Char('l')), _) => (1, first_line),
            (Input::Key(Key::Left | Key::BackTab | Key::Char('h')), _) => {
                (reports.len().saturating_sub(1), first_line)
            }
            (Input::Key(key), _) => {
                let opens_first = *key == Key::Enter
                    || self.workspace.layout.command_for(*key) == Some(&Verb::Counterexample.into());
                let chosen = choices.iter().find(|choice| opens_first || *key == Key::Char(choice.key));
                return chosen.into_iter().for_each(|choice| self.execute(choice.command.clone()));
            }
            _ => return,
        };
        self.mode = Mode::Reports { shown: (shown + shift) % reports.len().max(1), reports, first_line };
    }

    /// Any other input leaves the graph, and does its usual job.
    pub(super) fn handle_in_graph(&mut self, node: usize, input: Input) {
        match (&input, self.scrolling(&input)) {
            (_, Some(lines)) => self.mode = Mode::Picking { node: node.saturating_add_signed(lines) },
            (Input::Key(Key::Enter), _) => self.execute(Command::Run(Verb::Graph, Some(node.to_string()))),
            (Input::Key(key), _)
                if *key == Key::Esc
                    || self.workspace.layout.command_for(*key) == Some(&Verb::Graph.into()) =>
            {
                self.execute(Command::Run(Verb::View, Some("none".to_owned())))
            }
            _ => self.handle(input),
        }
    }
}
