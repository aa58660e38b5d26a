//! What keys and clicks mean, given what is on screen.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use ratatui::layout::Position;

use super::browsing::Page;
use super::config::{Settings, unknown_theme};
use super::draw::Views;
use super::field::Field;
use super::help;
use super::player::Player;
use super::terminal::Stop;
use super::theme::Theme;
use crate::workspace::lesson::Lesson;
use crate::workspace::{Choice, Command, Effect, Key, Outcome, Question, Refusal, Tone, Verb, Workspace};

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
        node: usize,
    },
}

pub struct App {
    pub workspace: Workspace,
    pub(super) settings: Settings,
    pub(super) mode: Mode,
    pub(super) views: Views,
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
    pub fn new(workspace: Workspace, settings: Settings) -> Self {
        Self {
            workspace,
            settings,
            mode: Mode::Keys,
            views: Views::default(),
            player: Player::new(Instant::now()),
            is_watching: false,
            waiting: VecDeque::new(),
            requests: Vec::new(),
            submitted: None,
            entries: Vec::new(),
        }
    }

    /// Brings back the unsaved work that is in the state folder, and checks any proofs.
    pub fn start(&mut self, state_folder: Option<PathBuf>) {
        let offer = self.workspace.start(state_folder);
        self.conclude(Ok(offer));
    }

    fn resume_draft(&mut self) {
        if let Some(field) =
            self.workspace.work.draft.clone().and_then(|draft| Field::from_draft(draft, &self.workspace))
        {
            self.mode = Mode::Field(Box::new(field));
        }
    }

    /// Moves the animations on, and takes the next step if it is playing and that is due.
    pub(super) fn tick(&mut self, now: Instant) {
        self.player.set_time(now);
        let is_due = self.next_frame().is_some_and(|due| due <= now);
        if is_due && self.player.is_playing && !self.player.is_animating() {
            self.execute(Verb::Watch.into());
        }
    }

    /// Playing waits for running work, and for an answer to any question.
    pub(super) fn next_frame(&self) -> Option<Instant> {
        let is_free = self.workspace.job().is_none() && matches!(self.mode, Mode::Keys);
        self.player.next_frame().filter(|_| is_free || self.player.is_animating())
    }

    pub(super) fn receive(&mut self, input: Input) {
        self.player.cut_short();
        self.catch_up(Duration::ZERO);
        let Some(job) = self.workspace.job().filter(|_| matches!(self.mode, Mode::Keys)) else {
            return self.handle(input);
        };
        let is_prompt = self.waiting.is_empty() && job.started.elapsed() > TYPE_AHEAD;
        match &input {
            Input::Key(key) => match &self.workspace.command_for(*key) {
                Some(Command::Run(Verb::Stop, _)) => {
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
        while self.workspace.job().is_none()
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
            (Mode::Picking { node }, input) => self.handle_in_graph(node, input),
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
                    let help = self.workspace.layout.shortcut(Verb::Help);
                    let _ = self
                        .workspace
                        .say(Tone::Plain, format!("{key} does nothing here. {help} lists the keys."));
                }
            },
            (Mode::Keys, Input::Paste(text)) => {
                self.execute(
                    if self.workspace.work.site().is_some() { Verb::Replace } else { Verb::Add }.into(),
                );
                if let Mode::Field(field) = &mut self.mode {
                    field.paste(&text, &self.workspace);
                }
            }
            (Mode::Keys, Input::Click(position)) => {
                self.views.command_at(position).into_iter().for_each(|command| self.execute(command))
            }
            (Mode::Keys, Input::Wheel(position, lines)) => self.views.scroll_at(position, lines),
        }
        self.workspace.set_draft(if let Mode::Field(field) = &self.mode { field.draft() } else { None });
    }

    fn handle_in_field(&mut self, mut field: Box<Field>, input: Input) {
        match input {
            Input::Key(Key::Enter) => return self.submit(field),
            Input::Key(Key::Esc | Key::Ctrl('c')) => {
                self.workspace.message = None;
                self.player.is_playing = false;
                return self.remember(&field);
            }
            Input::Key(Key::Backspace) if field.verb == Verb::CommandLine && field.area.is_empty() => return,
            Input::Key(key) => match self.workspace.layout.command_for(key) {
                Some(command @ Command::Run(Verb::Suspend | Verb::Redraw, _))
                    if matches!(key, Key::Ctrl(_)) =>
                {
                    self.execute(command.clone())
                }
                Some(Command::Run(Verb::Save, _)) if matches!(key, Key::Ctrl('s')) => {
                    let _ = self.workspace.say(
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
            Input::Click(_) | Input::Wheel(..) => {}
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
        let command = match field.verb {
            Verb::CommandLine if text.trim().is_empty() => return,
            Verb::CommandLine => self.workspace.layout.parse_command(&text),
            verb => Ok(Command::Run(verb, Some(text.clone()))),
        };
        match command {
            Ok(command) => {
                if let Command::Run(_, Some(argument)) = &command {
                    let offset = if field.verb == Verb::CommandLine {
                        text.trim_end().len() - argument.len()
                    } else {
                        0
                    };
                    self.submitted = Some((field, offset));
                }
                self.execute(command);
            }
            Err(error) => {
                field.reject(error.into(), 0);
                self.mode = Mode::Field(field);
            }
        }
    }

    pub(super) fn execute(&mut self, command: Command) {
        let verb = if let Command::Run(verb, _) = command { Some(verb) } else { None };
        let keeps_playing = verb.is_some_and(|verb| {
            matches!(verb, Verb::Watch | Verb::Input) || verb.is_harmless() && verb != Verb::Stop
        });
        let was_playing = self.player.is_playing;
        self.player.is_playing &= keeps_playing;
        if was_playing && verb == Some(Verb::Stop) && self.workspace.job().is_none() {
            return;
        }
        self.is_watching = verb == Some(Verb::Watch) || verb == Some(Verb::Input) && self.is_watching;
        self.workspace.set_draft(None);
        let outcome = self.workspace.execute(command);
        self.conclude(outcome);
    }

    fn conclude(&mut self, outcome: Outcome) {
        let is_scripted = self.workspace.lesson.as_ref().is_some_and(Lesson::is_watched);
        if self.is_watching || self.player.animates_buttons || is_scripted {
            self.player.show_steps(&self.workspace);
        }
        self.player.is_playing &= outcome.is_ok() || self.submitted.is_some();
        let result = outcome.and_then(|effect| effect.map_or(Ok(()), |effect| self.carry_out(effect)));
        match (result, self.submitted.take_if(|_| self.workspace.job().is_none())) {
            (Err(refusal), Some((mut field, offset))) => {
                self.workspace.message = None;
                field.reject(refusal, offset);
                self.mode = Mode::Field(field);
            }
            (Err(refusal), None) => drop(self.workspace.say(Tone::Refusal, refusal.text)),
            (Ok(()), _) => self.resume_draft(),
        }
    }

    fn carry_out(&mut self, effect: Effect) -> Result<(), Refusal> {
        match effect {
            Effect::Ask(question) => self.ask(question),
            Effect::Choose { question, choices } => self.mode = Mode::Choice { question, choices },
            Effect::Copy(text) => self.requests.push(Request::Copy(text)),
            Effect::Show(reports) => {
                let shown = reports.iter().position(|report| !report.choices.is_empty()).unwrap_or(0);
                self.mode = Mode::Pages {
                    pages: reports.into_iter().map(Page::from).collect(),
                    shown,
                    first_line: 0,
                };
            }
            Effect::Screen(Verb::Graph, _) => self.mode = Mode::Picking { node: 0 },
            Effect::Bell => self.requests.push(Request::Bell),
            Effect::Screen(Verb::Play, _) => self.player.is_playing ^= true,
            Effect::Screen(verb @ (Verb::Faster | Verb::Slower), _) => {
                self.player.change_speed(if verb == Verb::Faster { 1 } else { -1 });
                self.workspace.say(Tone::Plain, format!("Speed {}×.", self.player.speed()))?;
            }
            Effect::Screen(Verb::Animate, _) => {
                self.player.animates_buttons ^= true;
                let manner = if self.player.animates_buttons { "shown in motion" } else { "instant" };
                self.workspace.say(Tone::Plain, format!("The buttons' steps are {manner}."))?;
            }
            Effect::Quit => self.requests.push(Request::Quit),
            Effect::Screen(Verb::Help, _) => {
                self.mode = Mode::Pages {
                    pages: help::pages(&self.workspace, self.settings.is_ascii),
                    shown: 0,
                    first_line: 0,
                }
            }
            Effect::Screen(Verb::PageUp, _) => self.views.turn_page(self.workspace.work.active, -1),
            Effect::Screen(Verb::PageDown, _) => self.views.turn_page(self.workspace.work.active, 1),
            Effect::Screen(Verb::Suspend, _) => self.requests.push(Request::Suspend(Stop::Job)),
            Effect::Screen(Verb::Theme, Some(name)) => {
                self.settings.theme =
                    Theme::named(name.trim()).ok_or_else(|| unknown_theme(0..name.len()))?;
            }
            Effect::Screen(Verb::Mouse, _) => {
                self.settings.captures_mouse ^= true;
                self.requests.push(Request::Reset);
                let report = if self.settings.captures_mouse {
                    "Mouse capture is on."
                } else {
                    "Mouse capture is off: the terminal selects text."
                };
                self.workspace.say(Tone::Plain, report)?;
            }
            Effect::Screen(..) => self.requests.push(Request::Reset),
        }
        Ok(())
    }

    fn ask(&mut self, question: Question) {
        self.mode = Mode::Field(Box::new(Field::new(question, &self.workspace)));
    }
}
