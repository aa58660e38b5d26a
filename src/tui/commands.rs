//! The commands that only a screen can carry out.

use std::sync::LazyLock;

use super::app::{App, Mode, Request};
use super::config::unknown_theme;
use super::help;
use super::terminal::Stop;
use super::theme::Theme;
use crate::editor::{Completion, Outcome, Question, Table, Tone, Verb, commands, done, say};
use crate::workspace::Workspace;

use super::finding::{Found, find};
use super::manual;
use crate::editor::{Argument, Candidate};

/// Every command that there is.
pub fn table() -> &'static Table {
    static TABLE: LazyLock<Table> = LazyLock::new(|| Workspace::table().with(App::ROWS));
    &TABLE
}

commands! {
    impl App;
    fn dispatch(verb, screen: &mut Self, text: Option<&str>);
    "Watch" before "watch" {
        PLAY ["play"] ["Space"] Nothing [Harmless] "Play the reduction, or pause it" => screen.toggle_play();
    }
    "Watch" before "race" {
        FASTER ["faster"] ["}"] Nothing [Harmless] "Play faster" => screen.change_speed(1);
        SLOWER ["slower"] ["{"] Nothing [Harmless] "Play slower" => screen.change_speed(-1);
        ANIMATE ["animate"] ["A"] Nothing [Lambda] "Animate the buttons, or don't" => screen.toggle_animation();
    }
    "Screen" before "notation" {
        PAGE_UP ["page-up"] ["PageUp"] Nothing [Harmless] "Scroll up" => screen.turn_page(-1);
        PAGE_DOWN ["page-down"] ["PageDown"] Nothing [Harmless] "Scroll down" => screen.turn_page(1);
    }
    "Screen" before "save" {
        THEME ["theme"] [] Choice [] "Choose the colours" => screen.choose_theme(text);
        MOUSE ["mouse"] [] Nothing [] "Turn mouse capture off or on" => screen.toggle_mouse();
        REDRAW ["redraw"] ["Ctrl-L"] Nothing [Harmless] "Redraw the screen" => screen.request(Request::Reset);
    }
    "General" {
        COMMAND_LINE ["command-line"] [":"] Nothing [] "Find any command"
            => Question::new(verb, "Command", "").ask();
        HELP ["help"] ["?"] Text [Harmless] "The keys, or what there is on a topic" => screen.show_help(text);
        SUSPEND ["suspend"] ["Ctrl-Z"] Nothing [Harmless] "Suspend to the shell"
            => screen.request(Request::Suspend(Stop::Job));
    }
}

impl App {
    fn toggle_play(&mut self) -> Outcome {
        self.player.is_playing ^= true;
        done()
    }

    fn change_speed(&mut self, by: isize) -> Outcome {
        self.player.change_speed(by);
        say(Tone::Plain, format!("Speed {}×.", self.player.speed()))
    }

    fn toggle_animation(&mut self) -> Outcome {
        self.player.animates_buttons ^= true;
        let manner = if self.player.animates_buttons { "shown in motion" } else { "instant" };
        say(Tone::Plain, format!("The buttons' steps are {manner}."))
    }

    fn turn_page(&mut self, pages: isize) -> Outcome {
        self.viewports.turn_page(self.workspace.editor.workbook.active, pages);
        done()
    }

    fn choose_theme(&mut self, name: Option<&str>) -> Outcome {
        let Some(name) = name else { return Question::new(Self::THEME, "Theme", "").ask() };
        self.settings.theme = Theme::named(name.trim()).ok_or_else(|| unknown_theme(0..name.len()))?;
        done()
    }

    fn toggle_mouse(&mut self) -> Outcome {
        self.settings.captures_mouse ^= true;
        self.requests.push(Request::Reset);
        let state = if self.settings.captures_mouse { "on" } else { "off: the terminal selects text" };
        say(Tone::Plain, format!("Mouse capture is {state}."))
    }

    fn show_help(&mut self, topic: Option<&str>) -> Outcome {
        let width = usize::from(self.viewports.screen_width().clamp(24, help::WIDTH)) - 4;
        let pages = match topic.map(str::trim).filter(|topic| !topic.is_empty()) {
            Some(topic) => help::on_topic(&self.workspace, topic, width)?,
            None => help::pages(&self.workspace.editor, self.settings.is_ascii, width),
        };
        self.mode = Mode::Pages { pages, shown: 0, first_line: 0 };
        done()
    }

    fn request(&mut self, request: Request) -> Outcome {
        self.requests.push(request);
        done()
    }
}

/// Completes the argument of any command, or on the `:` line the command itself.
pub fn complete_argument(workspace: &Workspace, verb: Verb, typed: &str) -> Completion {
    if verb == App::THEME {
        return Completion::among(typed, 0, Theme::NAMES.map(|name| (name.to_owned(), String::new())));
    }
    if verb == App::HELP {
        return Completion::among(typed, 0, manual::topics());
    }
    if verb != App::COMMAND_LINE {
        return workspace.complete(verb, typed);
    }
    let (name, rest) = typed.trim_start().split_once(' ').unzip();
    let verb =
        name.and_then(|name| table().named(name)).filter(|&verb| verb.entry().argument != Argument::Nothing);
    let Some((verb, rest)) = verb.zip(rest) else {
        let candidate = |Found { line, key, summary, .. }: Found| Candidate {
            text: line,
            note: format!("{key:<7}{summary}"),
        };
        return Completion {
            start: typed.len() - typed.trim_start().len(),
            candidates: find(workspace, typed).into_iter().map(candidate).collect(),
        };
    };
    let completion = complete_argument(workspace, verb, rest.trim_start());
    Completion { start: completion.start + typed.len() - rest.trim_start().len(), ..completion }
}
