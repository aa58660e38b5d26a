//! What each command does, a file for each group of the table.

mod buttons;
mod defining;
mod editing;
mod exporting;
mod files;
mod importing;
mod moving;
mod naming;
mod numerals;
mod panes;
mod proving;
mod searching;
mod travelling;
mod viewing;
mod watching;

pub(super) use self::proving::Round;
pub(super) use self::watching::Race;
use super::action::{Action, Function, Site, Using};
use super::definitions_pane::Position;
use super::history::Way;
use super::why::Press;
use super::{Command, Effect, Outcome, PaneId, Question, Refusal, Verb, View, Workspace, explain};
use crate::calculus::{Definition, Halt};
use crate::term::{Direction, Extent, Side, Term};

/// What commands remember for one another.
#[derive(Clone, Default)]
pub struct Memory {
    register: Option<Clip>,
    search: Option<Term>,
    jumps: Vec<Jump>,
    /// The panes that wait for input, and the named action that they go on with.
    waiting: Option<(Vec<PaneId>, String, Action)>,
    pub(super) last_press: Option<Press>,
    /// The counterexamples of the last test.
    failures: Vec<numerals::Failure>,
}

#[derive(Clone)]
enum Clip {
    Term(Term),
    Definitions(Vec<Definition>),
}

/// Where the focus was before it went to a binder or a definition.
#[derive(Clone)]
struct Jump {
    /// The id of the term pane, if it was in one, and its focus.
    term: Option<(u32, Extent)>,
    definitions: Position,
}

impl From<Halt> for Refusal {
    fn from(halt: Halt) -> Self {
        Self::new(explain::halt(halt))
    }
}

impl Workspace {
    pub(super) fn dispatch(&mut self, command: Command) -> Outcome {
        let (verb, argument) = match command {
            Command::Press(button) => return self.press(button),
            Command::Select(target) => return self.select(target),
            Command::Run(verb, argument) => (verb, argument),
        };
        let text = argument.as_deref();
        match verb {
            Verb::Parent => self.go_up(),
            Verb::Child => self.go_down(),
            Verb::Previous => self.go_across(Side::Argument, Side::Function),
            Verb::Next => self.go_across(Side::Function, Side::Argument),
            Verb::Whole => self.go_to_whole(),
            Verb::At => self.go_along(text),
            Verb::Binder => self.go_to_binder(),
            Verb::Back => self.go_back(),
            Verb::Collapse => self.collapse(),
            Verb::NextRedex => self.find_redex(Direction::Forward),
            Verb::PreviousRedex => self.find_redex(Direction::Backward),
            Verb::NextHole => self.find_hole(Direction::Forward),
            Verb::PreviousHole => self.find_hole(Direction::Backward),
            Verb::Search => self.search(text),
            Verb::SearchAgain => self.search_again(),

            Verb::Edit | Verb::Replace => self.edit(verb, text),
            Verb::Copy => self.copy(),
            Verb::Paste => self.paste(),
            Verb::Variable => self.make_variable(text),
            Verb::Lambda => self.wrap_in_lambda(text),
            Verb::Apply => self.wrap_in_application(Side::Argument),
            Verb::Pass => self.wrap_in_application(Side::Function),
            Verb::Delete => self.delete(),
            Verb::Raise => self.raise(),
            Verb::Rename => self.rename(text),
            Verb::EtaExpand => self.act("η-expansion", Action(vec![Function::EtaExpand])),
            Verb::Fold => self.act("Fold", Action(vec![Function::Fold(Using::Focused)])),
            Verb::Do => self.act_as_written(text),

            Verb::Add => self.add_definitions(text),
            Verb::Definition => self.go_to_definition(text),
            Verb::Define => self.define(text),
            Verb::MoveUp => self.move_definition(Direction::Backward),
            Verb::MoveDown => self.move_definition(Direction::Forward),
            Verb::Letrec => self.toggle_letrec(),
            Verb::FixedPoint => self.remove_recursion(),
            Verb::Import => self.import(text),

            Verb::Undo => self.take_step(Way::Back),
            Verb::Redo => self.take_step(Way::Forward),
            Verb::PreviousBranch => self.switch_branch(Way::Back),
            Verb::NextBranch => self.switch_branch(Way::Forward),
            Verb::Step => self.go_to_step(text),
            Verb::History => self.toggle_history(),

            Verb::NextView => self.cycle_views(Direction::Forward),
            Verb::PreviousView => self.cycle_views(Direction::Backward),
            Verb::View => self.choose_view(text),
            Verb::Graph => self.go_to_node(text),
            Verb::Inspect => self.toggle_view(View::Inspector),
            Verb::Why => self.toggle_view(View::Why),

            Verb::Numerals => self.survey_numerals(text),
            Verb::Test => self.test_law(text),
            Verb::Counterexample => self.open_counterexample(text),
            Verb::System => self.choose_system(text),

            Verb::Watch => self.watch(),
            Verb::Rewind => self.rewind(),
            Verb::Race => self.start_race(text),
            Verb::Input => {
                self.memory.waiting.take_if(|_| text.is_none());
                self.give_input(text)
            }

            Verb::GoOn | Verb::Skip | Verb::GoBack | Verb::Slide | Verb::Resume => self.turn(verb, text),
            Verb::Hint => self.give_hint(),
            Verb::Record => self.record(text),
            Verb::Caption => self.caption(text),

            Verb::NextWrong => self.go_to_next_wrong(),
            Verb::Claim => self.claim(text),
            Verb::Start => self.restart_proof(text),
            Verb::Cut => self.cut_proof(),
            Verb::Export | Verb::ExportOver => self.export(verb, text),

            Verb::NextPane => self.cycle_panes(Direction::Forward),
            Verb::PreviousPane => self.cycle_panes(Direction::Backward),
            Verb::Pane => self.go_to_pane(text),
            Verb::NewPane => self.add_pane(self.work.new_pane()),
            Verb::ClosePane => self.close_pane(),
            Verb::Reopen => self.reopen_pane(),
            Verb::Zoom => toggle(&mut self.is_zoomed),
            Verb::Send => self.send(text),
            Verb::Compare => self.compare(text),
            Verb::Strategy => self.choose_strategy(text),
            Verb::Notation => self.choose_notation(text),

            Verb::Save | Verb::SaveAs | Verb::Overwrite | Verb::SaveQuit | Verb::OverwriteQuit => {
                self.save(verb, text)
            }
            Verb::Open | Verb::Example | Verb::Discard | Verb::Recover | Verb::TakeOver
                if self.lesson.is_some() || self.is_recording() =>
            {
                Err(Refusal::new("A demo stays with its file, while it is played or recorded."))
            }
            Verb::Open => self.open(text),
            Verb::Example => self.open_example(text),
            Verb::Discard => self.discard(),
            Verb::Recover | Verb::TakeOver => self.recover(verb),
            Verb::Quit => self.quit(),
            Verb::KeepQuit => self.quit_keeping(),
            Verb::DiscardQuit => self.quit_forgetting(),

            Verb::Stop => self.stop(),
            Verb::CommandLine => Question::new(verb, "Command", "").ask(),
            Verb::Theme if text.is_none() => Question::new(verb, "Theme", "").ask(),
            Verb::Play
            | Verb::Faster
            | Verb::Slower
            | Verb::Animate
            | Verb::PageUp
            | Verb::PageDown
            | Verb::Theme
            | Verb::Mouse
            | Verb::Redraw
            | Verb::Help
            | Verb::Suspend => Ok(Some(Effect::Screen(verb, argument))),
        }
    }

    /// The term under the focus, for a command that needs one.
    fn site(&self) -> Result<Site, Refusal> {
        self.work.site().ok_or_else(|| {
            let (key, way_out) = match self.work.definitions.list.is_empty() {
                true => (Verb::Add, "add a definition"),
                false => (Verb::Child, "go to one definition"),
            };
            Refusal::new(format!(
                "That needs a term in focus: press {} to {way_out}.",
                self.layout.shortcut(key)
            ))
        })
    }
}

fn toggle(flag: &mut bool) -> Outcome {
    *flag = !*flag;
    Ok(None)
}
