//! Everything that a user can do. Help, completion and the default keys come from this table.

use super::PaneId;
use super::history::StepId;
use crate::lang::lambda::Module;
use crate::term::Extent;

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Command {
    /// The layout's button with this index.
    Press(usize),
    /// A verb that needs an argument and has none asks for it.
    Run(Verb, Option<String>),
    Select(Target),
}

impl From<Verb> for Command {
    fn from(verb: Verb) -> Self {
        Self::Run(verb, None)
    }
}

impl Command {
    /// The same command, but asking before it overwrites a file other than the open one.
    pub fn unforced(self) -> Self {
        match self {
            Self::Run(Verb::Overwrite, path @ Some(_)) => Self::Run(Verb::Save, path),
            Self::Run(Verb::OverwriteQuit, path @ Some(_)) => Self::Run(Verb::SaveQuit, path),
            Self::Run(Verb::ExportOver, path) => Self::Run(Verb::Export, path),
            other => other,
        }
    }

    /// Whether a demo may have it: it reads and writes no file, and leaves the terminal and the lesson alone.
    pub fn is_scriptable(&self) -> bool {
        match self {
            Self::Press(_) => true,
            Self::Select(_) => false,
            Self::Run(Verb::Import, name) => {
                name.as_deref().and_then(|name| Module::named(name.trim())).is_some()
            }
            Self::Run(verb, _) => {
                !verb.is_for_screen() && !matches!(verb.entry().group, "Files" | "Lessons" | "General")
            }
        }
    }
}

/// What a click points at.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Pane(PaneId),
    Subterm { pane: usize, place: Extent },
    Definition { index: usize, place: Option<Extent> },
    Step(StepId),
}

/// What may follow a verb. It decides what the text field completes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Argument {
    Nothing,
    Term,
    Name,
    File,
    Pane,
    Number,
    Path,
    Action,
    Strategy,
    Notation,
    Theme,
    Operator,
    Example,
    View,
    System,
    Text,
}

pub struct Entry {
    pub verb: Verb,
    pub group: &'static str,
    /// The name, then its short forms.
    pub names: &'static [&'static str],
    /// The keys that it has unless a layout says otherwise.
    pub keys: &'static [&'static str],
    pub argument: Argument,
    pub summary: &'static str,
}

macro_rules! commands {
    ($($group:literal { $($verb:ident $names:tt $keys:tt $argument:ident $summary:literal)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Verb { $($($verb,)*)* }

        pub const TABLE: &[Entry] = &[$($(Entry {
            verb: Verb::$verb,
            group: $group,
            names: &$names,
            keys: &$keys,
            argument: Argument::$argument,
            summary: $summary,
        },)*)*];
    };
}

commands! {
    "Move" {
        Parent         ["parent"]          ["Up", "k"]     Nothing  "Up to the parent"
        Child          ["child"]           ["Down", "j"]   Nothing  "Down to the first child"
        Previous       ["previous"]        ["Left", "h"]   Nothing  "To the previous sibling"
        Next           ["next"]            ["Right", "l"]  Nothing  "To the next sibling"
        Whole          ["whole"]           ["g"]           Nothing  "To the whole term"
        NextRedex      ["next-redex"]      ["n"]           Nothing  "To the next redex"
        PreviousRedex  ["previous-redex"]  ["N"]           Nothing  "To the previous redex"
        NextHole       ["next-hole"]       ["."]           Nothing  "To the next hole"
        PreviousHole   ["previous-hole"]   [","]           Nothing  "To the previous hole"
        Binder         ["binder"]          ["t"]           Nothing  "To the binder or definition"
        Back           ["back"]            ["T"]           Nothing  "Back from there"
        Search         ["search"]          ["/"]           Term     "Find a name or a term"
        SearchAgain    ["search-again"]    [";"]           Nothing  "Find it again"
        At             ["at"]              []              Path     "Down a path of 0s and 1s"
    }
    "Edit" {
        Edit           ["edit"]            ["Enter"]       Term     "Edit the focus as text"
        Replace        ["replace"]         ["c"]           Term     "Replace it by new text"
        Undo           ["undo"]            ["u"]           Nothing  "Undo"
        Redo           ["redo"]            ["Ctrl-R"]      Nothing  "Redo"
        Copy           ["copy"]            ["y"]           Nothing  "Copy the focus"
        Paste          ["paste"]           ["p"]           Nothing  "Paste over the focus"
        Variable       ["variable"]        ["v"]           Name     "Make the focus a variable"
        Lambda         ["lambda"]          ["\\"]          Name     "Wrap the focus in a lambda"
        Apply          ["apply"]           [")"]           Nothing  "Apply the focus to a hole"
        Pass           ["pass"]            ["("]           Nothing  "Pass the focus to a hole"
        Delete         ["delete"]          ["d"]           Nothing  "Delete the focus"
        Raise          ["raise"]           ["^"]           Nothing  "Raise it over its parent"
        Rename         ["rename"]          ["R"]           Name     "Rename a binder or definition"
        EtaExpand      ["eta-expand"]      ["E"]           Nothing  "η-expand: f becomes λx. f x"
        Fold           ["fold"]            ["f"]           Nothing  "Fold definitions into names"
        Do             ["do"]              []              Action   "Run an action, written as in a layout"
    }
    "Definitions" {
        Add            ["add"]             ["o"]           Term     "Add a definition"
        Definition     ["definition"]      []              Name     "Go to a definition by name or number"
        Define         ["define"]          ["D"]           Name     "Name the focus"
        MoveUp         ["move-up"]         ["K"]           Nothing  "Move the definition up"
        MoveDown       ["move-down"]       ["J"]           Nothing  "Move the definition down"
        Letrec         ["letrec"]          []              Nothing  "Switch the definition between let and letrec"
        FixedPoint     ["fixed-point"]     []              Nothing  "Replace recursion by the combinator Y"
        Import         ["import"]          []              File     "Add definitions from the library or a file"
    }
    "History" {
        History        ["history"]         ["H"]           Nothing  "Show or hide the derivation"
        PreviousBranch ["previous-branch"] ["["]           Nothing  "Go to the previous branch"
        NextBranch     ["next-branch"]     ["]"]           Nothing  "Go to the next branch"
        Step           ["step"]            ["#"]           Number   "Go to a step by its number"
    }
    "Watch" {
        Play           ["play"]            ["Space"]       Nothing  "Play the reduction, or pause it"
        Watch          ["watch"]           ["w"]           Nothing  "Show one step in motion"
        Rewind         ["rewind"]          ["W"]           Nothing  "Go one step back"
        Faster         ["faster"]          ["}"]           Nothing  "Play faster"
        Slower         ["slower"]          ["{"]           Nothing  "Play slower"
        Animate        ["animate"]         ["A"]           Nothing  "Animate the buttons, or don't"
        Race           ["race"]            ["V"]           Strategy "Two strategies side by side"
        Input          ["input"]           ["I"]           Number   "Give the program input"
    }
    "Understand" {
        NextView       ["next-view"]       ["m"]           Nothing  "Next view: tree, diagram, …"
        PreviousView   ["previous-view"]   ["M"]           Nothing  "Previous view"
        View           ["view"]            []              View     "Choose a view by name"
        Graph          ["graph"]           ["G"]           Number   "Pick a node of the reduction graph"
        Inspect        ["inspect"]         ["F"]           Nothing  "Facts and type of the focus"
        Why            ["why"]             ["Y"]           Nothing  "Why? The paper's equations"
    }
    "Numerals" {
        Numerals       ["numerals"]        ["U"]           System   "Chart and test numeral systems"
        Test           ["test"]            ["L"]           Term     "Test a law of your own"
        Counterexample ["counterexample"]  ["O"]           Number   "Open the counterexample"
        System         ["system"]          ["@"]           System   "Choose the system of literals"
    }
    "Lessons" {
        GoOn           ["go-on"]           []              Nothing  "Next slide, as Space does in a demo"
        Skip           ["skip"]            []              Nothing  "Next slide, even if an exercise is unsolved"
        GoBack         ["go-back"]         []              Nothing  "Previous slide"
        Slide          ["slide"]           []              Number   "Go to a slide by its number"
        Resume         ["resume"]          []              Nothing  "Put the slide back as the script has it"
        Hint           ["hint"]            ["*"]           Nothing  "A hint for the exercise"
        Record         ["record"]          ["Q"]           File     "Record a demo, or end the recording"
        Caption        ["caption"]         ["\""]          Text     "Caption the next slide of a recording"
    }
    "Proofs" {
        NextWrong      ["next-wrong"]      ["!"]           Nothing  "To the next wrong proof"
        Claim          ["claim"]           ["C"]           Operator "Give a step another operator"
        Start          ["start"]           []              Term     "Give the proof another first term"
        Cut            ["cut"]             []              Nothing  "End the proof at this step"
    }
    "Panes" {
        NextPane       ["next-pane"]       ["Tab"]         Nothing  "Next pane"
        PreviousPane   ["previous-pane"]   ["Shift-Tab"]   Nothing  "Previous pane"
        Pane           ["pane"]            []              Pane     "Go to a pane, as 1 to 9 do; 0 is Definitions"
        NewPane        ["new-pane"]        ["+"]           Nothing  "Add a pane"
        ClosePane      ["close-pane"]      ["-"]           Nothing  "Close the pane"
        Reopen         ["reopen"]          []              Nothing  "Bring back the pane that was closed last"
        Zoom           ["zoom"]            ["Z"]           Nothing  "Zoom the pane in or out"
        Send           ["send"]            [">"]           Pane     "Send the focus to a pane"
        Compare        ["compare"]         ["~"]           Pane     "Are two panes equal by α, β or βη?"
        Strategy       ["strategy"]        ["S"]           Strategy "Choose the pane's strategy"
    }
    "Screen" {
        Collapse       ["collapse"]        ["z"]           Nothing  "Collapse the focus, or open it"
        PageUp         ["page-up"]         ["PageUp"]      Nothing  "Scroll up"
        PageDown       ["page-down"]       ["PageDown"]    Nothing  "Scroll down"
        Notation       ["notation"]        []              Notation "Show terms in another notation"
        Theme          ["theme"]           []              Theme    "Choose the colours"
        Mouse          ["mouse"]           []              Nothing  "Turn mouse capture off or on"
        Redraw         ["redraw"]          ["Ctrl-L"]      Nothing  "Redraw the screen"
    }
    "Files" {
        Save           ["save", "w"]       ["Ctrl-S"]      File     "Save"
        SaveAs         ["save-as"]         []              File     "Save under another name"
        Overwrite      ["save!", "w!"]     []              File     "Save even over someone else's changes"
        Open           ["open", "e"]       []              File     "Open a file; unsaved work is kept for later"
        Example        ["example"]         ["X"]           Example  "Open an example"
        Export         ["export"]          []              File     "Export as Elsa, LaTeX, Markdown, dot or SVG"
        ExportOver     ["export!"]         []              File     "Export even over a file that exists"
        Discard        ["discard"]         []              Nothing  "Discard unsaved work and read the file again"
        Recover        ["recover"]         []              Nothing  "Go to other unsaved work on this file"
        TakeOver       ["recover!"]        []              Nothing  "Take unsaved work over from another lamenv"
        Quit           ["quit", "q"]       ["q"]           Nothing  "Quit"
        SaveQuit       ["save-quit", "wq"] []              File     "Save and quit"
        OverwriteQuit  ["save-quit!", "wq!"] []            File     "Save over any changes, and quit"
        KeepQuit       ["keep-quit"]       []              Nothing  "Quit; unsaved work comes back next time"
        DiscardQuit    ["quit!", "q!"]     []              Nothing  "Quit and discard unsaved work"
    }
    "General" {
        Stop           ["stop"]            ["Esc", "Ctrl-C"] Nothing "Stop a running reduction"
        CommandLine    ["command-line"]    [":"]           Nothing  "Type any command by name"
        Help           ["help"]            ["?"]           Nothing  "The keys and commands, a page at a time"
        Suspend        ["suspend"]         ["Ctrl-Z"]      Nothing  "Suspend to the shell"
    }
}

impl Verb {
    pub fn entry(self) -> &'static Entry {
        &TABLE[self as usize]
    }

    pub fn name(self) -> &'static str {
        self.entry().names[0]
    }

    pub fn named(name: &str) -> Option<Self> {
        TABLE.iter().find(|entry| entry.names.contains(&name)).map(|entry| entry.verb)
    }

    /// Whether only a screen can carry it out.
    pub fn is_for_screen(self) -> bool {
        use Verb::*;
        matches!(
            self,
            Play | Faster | Slower | Animate | PageUp | PageDown | Theme | Mouse | Redraw | Help | Suspend
        )
    }

    /// Whether it leaves the panes alone, and so need not wait for running work.
    pub fn is_harmless(self) -> bool {
        use Verb::*;
        matches!(
            self,
            Stop | Faster
                | Slower
                | Play
                | Help
                | Redraw
                | Suspend
                | PageUp
                | PageDown
                | Zoom
                | History
                | NextPane
                | PreviousPane
                | Quit
        )
    }
}
