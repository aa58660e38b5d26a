//! What keys and clicks mean, given what is on screen.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use ratatui::layout::Position;

use super::browsing::Page;
use super::config::Settings;
use super::draw::Viewports;
use super::field::Field;
use super::player::Player;
use super::terminal::Stop;
use crate::editor::{Choice, Command, Effect, Key, Message, Outcome, Reply, Tone, Trait, Verb};
use crate::tools::lessons::{Lesson, Lessons};
use crate::tools::readings::Readings;
use crate::tools::watch::Watch;
use crate::workspace::Workspace;

use super::finding::find;

/// Keys that come sooner after a job began were typed ahead, and are meant for its result.
const TYPE_AHEAD: Duration = Duration::from_millis(250);

#[derive(Clone, Debug)]
pub enum Input {
    Key(Key),
    Paste(String),
    Click(Position),
    /// Lines down, or up if negative.
    Wheel(Position, isize),
}

/// What only the terminal can do.
#[derive(Debug, PartialEq, Eq)]
pub enum Request {
    Copy(String),
    Bell,
    Reset,
    Suspend(Stop),
    Quit,
}

pub(super) enum Mode {
    Keys,
    Field(Box<Field>),
    Choice {
        question: String,
        choices: Vec<Choice>,
    },
    Pages {
        pages: Vec<Page>,
        shown: usize,
        first_line: usize,
    },
    /// The keys are on a node of the reduction graph.
    Picking {
        verb: Verb,
        node: usize,
    },
}

pub struct App {
    pub workspace: Workspace,
    pub(super) settings: Settings,
    pub(super) mode: Mode,
    pub(super) viewports: Viewports,
    /// What the last command had to say.
    pub(super) message: Option<Message>,
    pub(super) player: Player,
    /// Whether the command in hand is one whose step is shown in motion.
    is_watching: bool,
    /// Input that waits for running work.
    pub(super) waiting: VecDeque<Input>,
    pub(super) requests: Vec<Request>,
    /// The field whose text is being carried out, and where the argument starts in that.
    submitted: Option<(Box<Field>, usize)>,
    entries: Vec<(Verb, String)>,
}

impl App {
    /// `start` is the workspace's first command.
    pub fn new(
        mut workspace: Workspace,
        settings: Settings,
        start: impl FnOnce(&mut Workspace) -> Outcome,
    ) -> Self {
        let started = start(&mut workspace);
        let mut app = Self {
            workspace,
            settings,
            mode: Mode::Keys,
            viewports: Viewports::default(),
            message: None,
            player: Player::new(Instant::now()),
            is_watching: false,
            waiting: VecDeque::new(),
            requests: Vec::new(),
            submitted: None,
            entries: Vec::new(),
        };
        app.conclude(started);
        app
    }

    fn say(&mut self, tone: Tone, text: impl Into<String>) {
        self.message = Some(Message { tone, text: text.into() });
    }

    /// Does what is due to keep the work and to follow the file, and works out what the next frame shows.
    /// True if it has looked at the file.
    pub(super) fn refresh(&mut self) -> bool {
        self.message = self.workspace.editor.keep_if_due().or(self.message.take());
        // A field, a question or a page is about the panes as they are, so the file waits for its end.
        let outcome = matches!(self.mode, Mode::Keys).then(|| self.workspace.follow_file()).flatten();
        let has_followed = outcome.map(|outcome| self.conclude(outcome)).is_some();
        self.workspace.refresh();
        has_followed
    }

    /// The same, but it waits for what is worked out in the background.
    pub(super) fn await_refresh(&mut self) {
        if self.refresh() {
            while self.workspace.editor.job().is_some() {
                self.catch_up(Duration::MAX);
            }
            self.refresh();
        }
        self.workspace.tools.get_mut::<Readings>().wait();
    }

    fn resume_draft(&mut self) {
        if let Some(field) = self
            .workspace
            .editor
            .workbook
            .draft
            .clone()
            .and_then(|draft| Field::from_draft(draft, &self.workspace))
        {
            self.mode = Mode::Field(Box::new(field));
        }
    }

    /// Moves the animations on, and takes the next step if it is playing and that is due.
    pub(super) fn tick(&mut self, now: Instant) {
        self.player.set_time(now);
        let is_due = self.next_frame().is_some_and(|due| due <= now);
        if is_due && self.player.is_playing && !self.player.is_animating() {
            self.execute(Watch::WATCH.into());
        }
    }

    /// Playing waits for running work, and for an answer to any question.
    pub(super) fn next_frame(&self) -> Option<Instant> {
        let is_free = self.workspace.editor.job().is_none() && matches!(self.mode, Mode::Keys);
        self.player.next_frame().filter(|_| is_free || self.player.is_animating())
    }

    pub(super) fn receive(&mut self, input: Input) {
        self.player.cut_short();
        self.catch_up(Duration::ZERO);
        let Some(job) = self.workspace.editor.job().filter(|_| matches!(self.mode, Mode::Keys)) else {
            return self.handle(input);
        };
        let is_prompt = self.waiting.is_empty() && job.started.elapsed() > TYPE_AHEAD;
        match &input {
            Input::Key(key) => match &self.workspace.command_for(*key) {
                Some(command) if *command == Verb::STOP.into() => {
                    self.waiting.clear();
                    self.handle(input);
                }
                Some(command) if is_prompt && self.workspace.can_execute(command) => self.handle(input),
                _ => self.waiting.push_back(input),
            },
            Input::Paste(_) => self.waiting.push_back(input),
            Input::Wheel(..) => self.handle(input),
            // What it points at may be gone by the time that the work ends.
            Input::Click(_) => {}
        }
    }

    /// Takes in work that has ended, and the input that waited for it. True if there was any.
    pub(super) fn catch_up(&mut self, patience: Duration) -> bool {
        let Some(outcome) = self.workspace.wait(patience) else { return false };
        self.conclude(outcome);
        while self.workspace.editor.job().is_none()
            && let Some(input) = self.waiting.pop_front()
        {
            self.handle(input);
        }
        true
    }

    pub(super) fn handle(&mut self, input: Input) {
        if self.requests.contains(&Request::Quit) {
            return;
        }
        match (std::mem::replace(&mut self.mode, Mode::Keys), input) {
            (Mode::Field(field), input) => self.handle_in_field(field, input),
            (Mode::Pages { pages, shown, first_line }, input) => {
                self.handle_in_pages(pages, shown, first_line, input)
            }
            (Mode::Picking { verb, node }, input) => self.handle_in_graph(verb, node, input),
            (Mode::Choice { question, choices }, input) => match input {
                Input::Key(Key::Esc | Key::Ctrl('c')) => self.submitted = None,
                Input::Key(Key::Char(key)) => {
                    match choices.iter().find(|choice| choice.key == key.to_ascii_lowercase()) {
                        Some(choice) => self.execute(choice.command.clone()),
                        None if key.eq_ignore_ascii_case(&'n') => self.submitted = None,
                        None => self.mode = Mode::Choice { question, choices },
                    }
                }
                _ => self.mode = Mode::Choice { question, choices },
            },
            (Mode::Keys, Input::Key(key)) => match self.workspace.command_for(key) {
                Some(command) => self.execute(command),
                None => {
                    let help = self.workspace.editor.layout.shortcut(App::HELP);
                    self.say(Tone::Plain, format!("{key} does nothing here. {help} lists the keys."));
                }
            },
            (Mode::Keys, Input::Paste(text)) => {
                self.execute(
                    if self.workspace.editor.workbook.context().is_some() {
                        Verb::REPLACE
                    } else {
                        Verb::ADD
                    }
                    .into(),
                );
                if let Mode::Field(field) = &mut self.mode {
                    field.paste(&text, &self.workspace);
                }
            }
            (Mode::Keys, Input::Click(position)) => {
                self.viewports.command_at(position).into_iter().for_each(|command| self.execute(command))
            }
            (Mode::Keys, Input::Wheel(position, lines)) => self.viewports.scroll_at(position, lines),
        }
        self.workspace.editor.set_draft(if let Mode::Field(field) = &self.mode {
            field.draft()
        } else {
            None
        });
    }

    fn handle_in_field(&mut self, mut field: Box<Field>, input: Input) {
        match input {
            Input::Key(Key::Enter) => return self.submit(field),
            Input::Key(Key::Esc | Key::Ctrl('c')) => {
                self.message = None;
                self.player.is_playing = false;
                return self.remember(&field);
            }
            Input::Key(Key::Backspace) if field.verb == App::COMMAND_LINE && field.area.is_empty() => return,
            Input::Key(key) => match self.workspace.editor.layout.command_for(key) {
                Some(command)
                    if matches!(key, Key::Ctrl(_))
                        && [App::SUSPEND.into(), App::REDRAW.into()].contains(command) =>
                {
                    self.execute(command.clone())
                }
                Some(command) if key == Key::Ctrl('s') && command.verb() == Some(Verb::SAVE) => {
                    self.say(
                        Tone::Warning,
                        "Not saved: first commit this text with Enter, or cancel it with Esc.",
                    );
                }
                _ => {
                    let earlier = self.entries.iter().filter(|(verb, _)| *verb == field.verb);
                    field.press(
                        key,
                        &earlier.map(|(_, text)| text.as_str()).collect::<Vec<_>>(),
                        &self.workspace,
                    );
                }
            },
            Input::Paste(text) => field.paste(&text, &self.workspace),
            Input::Click(position) => {
                let (places, workspace) = (&self.viewports.field, &self.workspace);
                match places.candidates.iter().find(|(row, _)| row.contains(position)) {
                    Some(&(_, index)) => field.pick(index, workspace),
                    None if places.text.contains(position) => field.click(
                        (position.y - places.text.y).into(),
                        (position.x - places.text.x).into(),
                        workspace,
                    ),
                    None => {}
                }
            }
            Input::Wheel(..) => {}
        }
        self.mode = Mode::Field(field);
    }

    fn remember(&mut self, field: &Field) {
        let entry = (field.verb, field.text());
        self.entries.retain(|earlier| *earlier != entry);
        self.entries.extend(Some(entry).filter(|(_, text)| !text.trim().is_empty()));
    }

    fn submit(&mut self, mut field: Box<Field>) {
        self.remember(&field);
        let text = field.text();
        let command = match field.verb == App::COMMAND_LINE {
            true if text.trim().is_empty() => return,
            true => self.workspace.editor.layout.parse_command(&text),
            false => Ok(Command::Run(field.verb, Some(text.clone()))),
        };
        match command {
            Ok(command) => {
                if let Command::Run(_, Some(argument)) = &command {
                    let offset = if field.verb == App::COMMAND_LINE {
                        text.trim_end().len() - argument.len()
                    } else {
                        0
                    };
                    self.submitted = Some((field, offset));
                }
                self.execute(command);
            }
            Err(mut error) => {
                // The search knows better what was meant than spelling alone does.
                if let Some(best) = find(&self.workspace, &text).into_iter().next() {
                    error = error.with_help(format!("did you mean {}? Tab puts it in", best.line));
                }
                field.reject(error.into(), 0);
                self.mode = Mode::Field(field);
            }
        }
    }

    pub(super) fn execute(&mut self, command: Command) {
        let is = |verb: Verb| command.verb() == Some(verb);
        let keeps_playing =
            is(Watch::WATCH) || is(Verb::INPUT) || command.has(Trait::Harmless) && !is(Verb::STOP);
        let was_playing = self.player.is_playing;
        self.player.is_playing &= keeps_playing;
        if was_playing && is(Verb::STOP) && self.workspace.editor.job().is_none() {
            return;
        }
        self.is_watching = is(Watch::WATCH) || is(Verb::INPUT) && self.is_watching;
        self.workspace.editor.set_draft(None);
        self.message = None;
        let own = if let Command::Run(verb, text) = &command {
            Self::dispatch(*verb, self, text.as_deref())
        } else {
            None
        };
        let outcome = own.unwrap_or_else(|| self.workspace.execute(&command));
        self.conclude(outcome);
    }

    /// An argument with a mistake goes back into its field.
    fn conclude(&mut self, outcome: Outcome) {
        self.player.is_playing &= outcome.is_ok() || self.submitted.is_some();
        let is_done = outcome.is_err() || self.workspace.editor.job().is_none();
        match (outcome, self.submitted.take_if(|_| is_done)) {
            (Err(refusal), Some((mut field, offset)))
                if refusal.span.is_some() || field.keeps_refused_text() =>
            {
                field.reject(refusal, offset);
                self.mode = Mode::Field(field);
            }
            (Err(refusal), _) => self.say(Tone::Refusal, refusal.text),
            (Ok(reply), _) => self.carry_out(reply),
        }
    }

    fn carry_out(&mut self, Reply { message, effect, stepped, opened, .. }: Reply) {
        self.message = message.or(self.message.take());
        let is_scripted =
            self.workspace.tools.get::<Lessons>().lesson.as_ref().is_some_and(Lesson::is_watched);
        if !stepped.is_empty() && (self.is_watching || self.player.animates_buttons || is_scripted) {
            self.player.show_steps(&self.workspace.editor.workbook, &stepped);
        }
        match effect {
            Some(Effect::Ask(question)) => {
                self.mode = Mode::Field(Box::new(Field::new(question, &self.workspace)))
            }
            Some(Effect::Choose { question, choices }) => self.mode = Mode::Choice { question, choices },
            Some(Effect::Pick(verb)) => self.mode = Mode::Picking { verb, node: 0 },
            Some(Effect::Show(reports)) => {
                let shown = reports.iter().position(|report| !report.choices.is_empty()).unwrap_or(0);
                self.mode = Mode::Pages {
                    pages: reports.into_iter().map(Page::from).collect(),
                    shown,
                    first_line: 0,
                };
            }
            Some(Effect::Copy(text)) => self.requests.push(Request::Copy(text)),
            Some(Effect::Bell) => self.requests.push(Request::Bell),
            Some(Effect::Quit) => self.requests.push(Request::Quit),
            None if opened.is_some() => self.resume_draft(),
            None => {}
        }
    }
}
