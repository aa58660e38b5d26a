//! Pages over the whole screen, such as the help; and what keys mean there and on the reduction graph.

use super::app::{App, Input, Mode};
use super::theme::Ink;
use crate::editor::{Choice, Command, Key, Report, Verb};
use crate::tools::numerals::Numerals;
use crate::tools::views::Views;

pub type Line = Vec<(String, Ink)>;

pub struct Page {
    pub title: String,
    pub lines: Vec<Line>,
    pub choices: Vec<Choice>,
}

impl Page {
    pub fn new(title: &str, lines: Vec<Line>) -> Self {
        Self { title: title.to_owned(), lines, choices: Vec::new() }
    }

    /// The last part of a line that is too long goes on under its own start.
    pub fn wrapped(self, width: usize) -> Self {
        let wrap = |mut line: Line| {
            let Some((text, ink)) = line.pop() else { return vec![line] };
            let indent: usize = line.iter().map(|(text, _)| text.chars().count()).sum();
            let parts = textwrap::wrap(&text, width.saturating_sub(indent).max(12));
            let starts = [line].into_iter().chain(std::iter::repeat(vec![(" ".repeat(indent), ink)]));
            starts.zip(parts).map(|(start, part)| [start, vec![(part.into_owned(), ink)]].concat()).collect()
        };
        Self { lines: self.lines.into_iter().flat_map(wrap).collect(), ..self }
    }
}

impl From<Report> for Page {
    fn from(Report { title, lines, choices }: Report) -> Self {
        let lines =
            lines.into_iter().map(|line| line.into_iter().map(|(text, tone)| (text, tone.into())).collect());
        Self { title, lines: lines.collect(), choices }
    }
}

impl App {
    /// How many lines down an input scrolls, if it does.
    fn scrolling(&self, input: &Input) -> Option<isize> {
        let page = self.viewports.page_height() as isize;
        Some(match input {
            Input::Key(Key::Down | Key::Char('j')) => 1,
            Input::Key(Key::Up | Key::Char('k')) => -1,
            Input::Key(Key::PageDown | Key::Char(' ')) => page,
            Input::Key(Key::PageUp) => -page,
            Input::Wheel(_, lines) => *lines,
            _ => return None,
        })
    }

    /// Any other key closes them.
    pub(super) fn handle_in_pages(
        &mut self,
        pages: Vec<Page>,
        shown: usize,
        first_line: usize,
        input: Input,
    ) {
        let choices = pages.get(shown).map_or(&[][..], |page| &page.choices);
        let (shift, first_line) = match (&input, self.scrolling(&input)) {
            (Input::Key(Key::Char(' ')), _) if pages.len() > 1 => (1, 0),
            (_, Some(lines)) => (0, first_line.saturating_add_signed(lines)),
            (Input::Key(Key::Right | Key::Tab | Key::Char('l')), _) => (1, first_line),
            (Input::Key(Key::Left | Key::BackTab | Key::Char('h')), _) => {
                (pages.len().saturating_sub(1), first_line)
            }
            (Input::Key(key), _) => {
                let opens_first = *key == Key::Enter
                    || self.workspace.editor.layout.command_for(*key)
                        == Some(&Numerals::COUNTEREXAMPLE.into());
                let chosen = choices.iter().find(|choice| opens_first || *key == Key::Char(choice.key));
                return chosen.into_iter().for_each(|choice| self.execute(choice.command.clone()));
            }
            _ => return,
        };
        self.mode = Mode::Pages { shown: (shown + shift) % pages.len().max(1), pages, first_line };
    }

    /// Any other input leaves the graph, and does its usual job.
    pub(super) fn handle_in_graph(&mut self, verb: Verb, node: usize, input: Input) {
        match (&input, self.scrolling(&input)) {
            (_, Some(lines)) => self.mode = Mode::Picking { verb, node: node.saturating_add_signed(lines) },
            (Input::Key(Key::Enter), _) => self.execute(Command::Run(verb, Some(node.to_string()))),
            (Input::Key(key), _)
                if *key == Key::Esc
                    || self.workspace.editor.layout.command_for(*key) == Some(&verb.into()) =>
            {
                self.execute(Command::Run(Views::VIEW, Some("none".to_owned())))
            }
            _ => self.handle(input),
        }
    }
}
