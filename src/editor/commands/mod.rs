//! The editor's own commands: their rows of the table, and a file of functions for each group.

pub mod buttons;
mod defining;
mod editing;
mod files;
pub mod following;
mod importing;
mod input;
pub mod moving;
mod naming;
pub mod panes;
pub mod reading;
mod recovering;
pub mod retaking;
mod saving;
mod searching;
pub mod source;
pub mod structure;
pub mod travelling;

pub use files::open_or_stand_in;
pub use recovering::{admit_writing, resume, taken_over};

use std::sync::Arc;

use self::buttons::Press;
use super::workbook::definitions_pane::Position;
use super::workbook::merge::Winner;
use super::{Command, Editor, Outcome, PaneId, PaneIndex, Verb, Way, commands, done};
use crate::calculus::Definition;
use crate::lang::{Action, Using};
use crate::term::{Direction, Extent, Side, Term};

use crate::syntax::Convention;

pub fn execute(editor: &mut Editor, command: &Command) -> Option<Outcome> {
    source::execute(editor, command).or_else(|| match command {
        Command::Press(button) => Some(buttons::press(editor, *button)),
        Command::Select(target) => Some(moving::select(editor, *target)),
        Command::Run(verb, text) => Verb::dispatch(*verb, editor, text.as_deref()),
    })
}

commands! {
    impl Verb;
    fn dispatch(verb, editor: &mut Editor, text: Option<&str>);
    "Move" {
        PARENT ["parent"] ["Up", "k"] Nothing [Demo] "Up to the parent" => moving::go_up(editor);
        CHILD ["child"] ["Down", "j"] Nothing [Demo] "Down to the first child" => moving::go_down(editor);
        PREVIOUS ["previous"] ["Left", "h"] Nothing [Demo] "To the previous sibling"
            => moving::go_across(editor, Direction::Backward);
        NEXT ["next"] ["Right", "l"] Nothing [Demo] "To the next sibling"
            => moving::go_across(editor, Direction::Forward);
        WHOLE ["whole"] ["g"] Nothing [Demo] "To the whole term" => moving::go_to_whole(editor);
        NEXT_REDEX ["next-redex"] ["n"] Nothing [Demo] "To the next redex"
            => searching::find_redex(editor, Direction::Forward);
        PREVIOUS_REDEX ["previous-redex"] ["N"] Nothing [Demo] "To the previous redex"
            => searching::find_redex(editor, Direction::Backward);
        NEXT_HOLE ["next-hole"] ["."] Nothing [Demo] "To the next hole"
            => searching::find_hole(editor, Direction::Forward);
        PREVIOUS_HOLE ["previous-hole"] [","] Nothing [Demo] "To the previous hole"
            => searching::find_hole(editor, Direction::Backward);
        BINDER ["binder"] ["t"] Nothing [Demo, Lambda] "To the binder or definition" => moving::go_to_binder(editor);
        BACK ["back"] ["T"] Nothing [Demo, Unrepeatable, Lambda] "Back from there" => moving::go_back(editor);
        SEARCH ["search"] ["/"] Term [Demo] "Find a name or a term" => searching::search(editor, text);
        SEARCH_AGAIN ["search-again"] [";"] Nothing [Demo, Unrepeatable] "Find it again"
            => searching::search_again(editor);
        AT ["at"] [] Text [Demo, Unrepeatable] "Down a path of 0s and 1s" => moving::go_along(editor, text);
    }
    "Edit" {
        EDIT ["edit"] ["Enter"] Term [Demo] "Edit the focus as text" => editing::edit(editor, verb, text);
        REPLACE ["replace"] ["c"] Term [Demo] "Replace it by new text" => editing::edit(editor, verb, text);
        UNDO ["undo"] ["u"] Nothing [Demo] "Undo" => travelling::take_step(editor, Way::Back);
        REDO ["redo"] ["Ctrl-R"] Nothing [Demo] "Redo" => travelling::take_step(editor, Way::Forward);
        COPY ["copy"] ["y"] Nothing [Demo, AfterTakeover] "Copy the focus" => editing::copy(editor);
        PASTE ["paste"] ["p"] Nothing [Demo, Unrepeatable] "Paste over the focus" => editing::paste(editor);
        VARIABLE ["variable"] ["v"] Text [Demo, Lambda] "Make the focus a variable"
            => editing::make_variable(editor, text);
        LAMBDA ["lambda"] ["\\"] Text [Demo, Lambda] "Wrap the focus in a lambda"
            => editing::wrap_in_lambda(editor, text);
        APPLY ["apply"] [")"] Nothing [Demo, Lambda] "Apply the focus to a hole"
            => editing::wrap_in_application(editor, Side::Argument);
        PASS ["pass"] ["("] Nothing [Demo, Lambda] "Pass the focus to a hole"
            => editing::wrap_in_application(editor, Side::Function);
        DELETE ["delete"] ["d"] Nothing [Demo] "Delete the focus" => editing::delete(editor);
        RAISE ["raise"] ["^"] Nothing [Demo] "Raise it over its parent" => editing::raise(editor);
        RENAME ["rename"] ["R"] Text [Demo, Lambda] "Rename a binder or definition"
            => naming::rename_in_focus(editor, text);
        ETA_EXPAND ["eta-expand"] ["E"] Nothing [Demo, Lambda] "η-expand: f becomes λx. f x"
            => buttons::act(editor, "η-expansion", Action::of("eta-expand", None));
        FOLD ["fold"] ["f"] Nothing [Demo, Lambda] "Fold definitions into names"
            => buttons::act(editor, "Fold", Action::of("fold", Some(Using::Focused)));
        LETTERS ["letters"] ["_"] Nothing [Demo, Lambda] "Read λfx.fx again, a letter a variable" => reading::choose_convention(editor, Some(Convention::Letters.name()));
        READ ["read"] [] Choice [Demo, Lambda] "Read text as letters, de Bruijn indices or bits" => reading::choose_convention(editor, text);
        ADOPT ["adopt"] [] Nothing [Demo] "Make the current term the question" => editing::adopt(editor);
        DO ["do"] [] Text [Demo, TakesAnyStep] "Run an action, written as in a layout"
            => buttons::act_as_written(editor, text);
    }
    "Definitions" {
        ADD ["add"] ["o"] Term [Demo, Lambda] "Add a definition" => defining::add_definitions(editor, text);
        DEFINITION ["definition"] [] Text [Demo, Lambda] "Go to a definition by name or number"
            => moving::go_to_definition(editor, text);
        NARROW ["narrow"] [] Text [Demo, Lambda] "Let Expand use one definition only, or all"
            => moving::narrow(editor, text);
        DEFINE ["define"] ["D"] Text [Demo, Lambda] "Name the focus" => naming::define(editor, text);
        MOVE_UP ["move-up"] ["K"] Nothing [Demo] "Move the definition or list element up"
            => move_item(editor, Direction::Backward);
        MOVE_DOWN ["move-down"] ["J"] Nothing [Demo] "Move it down"
            => move_item(editor, Direction::Forward);
        LETREC ["letrec"] [] Nothing [Demo, Lambda] "Switch the definition between let and letrec"
            => defining::toggle_letrec(editor);
        FIXED_POINT ["fixed-point"] [] Nothing [Demo, Lambda] "Replace recursion by the combinator Y"
            => defining::remove_recursion(editor);
        IMPORT ["import"] [] File [Demo, Unrepeatable, Lambda, TakesWords] "Add definitions from the library or a file"
            => importing::import(editor, text);
    }
    "Modules" {
        FILL ["fill"] ["v"] Choice [Demo, Module] "Pick a production" => structure::fill(editor, text);
        ADD_AFTER ["add-after"] ["o"] Term [Demo, Module] "Add a list element or a line after this"
            => structure::add_element(editor, Direction::Forward);
        ADD_BEFORE ["add-before"] ["O"] Term [Demo, Module] "Add one before this"
            => structure::add_element(editor, Direction::Backward);
        SOURCE ["source"] ["E"] Term [Demo, Module] "Edit the module's whole text" => source::edit_whole(editor, text);
    }
    "History" {
        HISTORY ["history"] ["H"] Nothing [Demo, Harmless, KeepsMarks] "Show or hide the derivation"
            => travelling::toggle_history(editor);
        PREVIOUS_BRANCH ["previous-branch"] ["["] Nothing [Demo] "Go to the previous branch"
            => travelling::switch_branch(editor, Way::Back);
        NEXT_BRANCH ["next-branch"] ["]"] Nothing [Demo] "Go to the next branch"
            => travelling::switch_branch(editor, Way::Forward);
        STEP ["go-to-step", "step"] ["#"] Text [Demo] "Go to a step by its number" => travelling::go_to_step(editor, text);
    }
    "Watch" {
        INPUT ["input"] ["I"] Text [Demo, Lambda] "Give the program input" => input::input(editor, text);
    }
    "Panes" {
        NEXT_PANE ["next-pane"] ["Tab"] Nothing [Demo, Harmless] "Next pane"
            => panes::cycle_panes(editor, Direction::Forward);
        PREVIOUS_PANE ["previous-pane"] ["Shift-Tab"] Nothing [Demo, Harmless] "Previous pane"
            => panes::cycle_panes(editor, Direction::Backward);
        PANE ["pane"] [] Text [Demo] "Go to a pane, as 1 to 9 do; 0 is Definitions"
            => panes::go_to_pane(editor, text);
        NEW_PANE ["new-pane"] ["+"] Nothing [Demo] "Add a pane" => panes::add_empty_pane(editor);
        CLOSE_PANE ["close-pane"] ["-"] Nothing [Demo] "Close the pane" => panes::close_pane(editor);
        REOPEN ["reopen"] [] Nothing [Demo, Unrepeatable] "Bring back the pane that was closed last"
            => panes::reopen_pane(editor);
        ZOOM ["zoom"] ["Z"] Nothing [Demo, Harmless, KeepsMarks] "Zoom the pane in or out"
            => toggle(&mut editor.display.is_zoomed);
        SEND ["send"] [">"] Text [Demo] "Send the focus to a pane" => panes::send(editor, text);
        COMPARE ["compare"] ["~"] Text [Demo, Lambda] "Are two panes equal by α, β or βη?"
            => panes::compare_panes(editor, text);
        STRATEGY ["strategy"] ["S"] Choice [Demo, Lambda] "Choose the pane's strategy"
            => panes::choose_strategy(editor, text);
    }
    "Screen" {
        COLLAPSE ["collapse"] ["z"] Nothing [Demo] "Collapse the focus, or open it"
            => moving::collapse(editor);
        NOTATION ["notation"] [] Choice [Demo, Lambda] "Show terms in another notation"
            => panes::choose_notation(editor, text);
    }
    "Files" {
        SAVE ["save", "w"] ["Ctrl-S"] File [] "Save" => saving::save(editor, verb, text);
        SAVE_AS ["save-as"] [] File [] "Save under another name" => saving::save(editor, verb, text);
        OVERWRITE ["save!", "w!"] [] File [Forces("save")] "Save even over someone else's changes"
            => saving::save(editor, verb, text);
        OPEN ["open", "e"] [] File [LeavesFile] "Open a file; unsaved work is kept for later"
            => files::open(editor, text);
        EXAMPLE ["example"] ["X"] Choice [LeavesFile] "Open an example" => files::open_example(editor, text);
        RELOAD ["reload", "e!"] [] Nothing [LeavesFile] "Read the file again; undo takes it back"
            => following::follow(editor, Some(Winner::File));
        MERGE ["merge"] [] Choice [LeavesFile] "Settle a conflict with the file: mine or theirs"
            => following::merge(editor, text);
        DISCARD ["discard"] [] Nothing [LeavesFile] "Discard unsaved work and all histories"
            => files::ask_to_discard(editor);
        DISCARD_UNASKED ["discard!"] [] Nothing [LeavesFile, Forces("discard")] "The same, without asking"
            => files::discard(editor);
        RECOVER ["recover"] [] Nothing [LeavesFile, AfterTakeover] "Go to other unsaved work on this file"
            => recovering::recover(editor, verb);
        TAKE_OVER ["recover!"] [] Nothing [LeavesFile, AfterTakeover] "Take unsaved work over from another lamenv"
            => recovering::recover(editor, verb);
        QUIT ["quit", "q"] ["q"] Nothing [Harmless] "Quit" => files::quit(editor);
        SAVE_QUIT ["save-quit", "wq"] [] File [] "Save and quit" => saving::save(editor, verb, text);
        OVERWRITE_QUIT ["save-quit!", "wq!"] [] File [Forces("save-quit")] "Save over any changes, and quit"
            => saving::save(editor, verb, text);
        KEEP_QUIT ["keep-quit"] [] Nothing [AfterTakeover] "Quit; unsaved work comes back next time"
            => files::quit_keeping(editor);
        DISCARD_QUIT ["quit!", "q!"] [] Nothing [AfterTakeover] "Quit and discard unsaved work"
            => files::quit_forgetting(editor);
    }
    "General" {
        STOP ["stop"] ["Esc", "Ctrl-C"] Nothing [Harmless] "Stop a running reduction"
            => buttons::stop(editor);
    }
}

fn toggle(flag: &mut bool) -> Outcome {
    *flag = !*flag;
    done()
}

/// What commands remember for one another.
#[derive(Clone, Default)]
pub struct Memory {
    register: Option<Clip>,
    search: Option<Term>,
    doubted: Option<reading::Doubted>,
    jumps: Vec<Jump>,
    /// The panes that wait for input, and the named action that they go on with.
    waiting: Option<(Vec<PaneIndex>, String, Action)>,
    pub last_press: Option<Arc<Press>>,
}

impl Memory {
    pub fn forget_panes(&mut self) {
        (self.jumps, self.waiting, self.last_press, self.doubted) = (Vec::new(), None, None, None);
    }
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
    term: Option<(PaneId, Extent)>,
    definitions: Position,
}

fn move_item(editor: &mut Editor, direction: Direction) -> Outcome {
    match editor.file.language.generated() {
        Some(_) => structure::shift_element(editor, direction),
        None => defining::move_definition(editor, direction),
    }
}
