//! Thousands of seeded keys, clicks and resizes.

use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::editor::{PaneIndex, Verb};
use crate::testing::{parse_file, seeded};
use crate::tools::lessons::Lessons;

pub const FILE: &str = "%% note\n(let (zero: λf x. x) (succ: λn f x. n f (f x)))\n(letrec (loop: λx. x loop))
succ (succ zero)\n(λx. x x) (λy. 漢 y ?)\nλx. (λy x. y x) x\nloop (λa. a)";

pub const COMMENTED: [(&str, &str); 5] = [
    (
        "a.lam",
        "%% §1\n(let (i: \\x. x) -- §2\n     (k: i i)) -- §3\nk a; i -- §4\n(letrec (r: r)) %% §5\ni\n  (i b) -- §6",
    ),
    (
        "a.delta",
        "-- §1\n(let (i: \\x. x + 1)) -- §2\n-- §3\ni 2; not true -- §4\nif true -- §5\n  then 1 else 2 -- §6\n",
    ),
    ("a.lci", "# §1\nA = \\x.x; # §2\nA 2; DefOp '<>' 30 xfy; # §3\nB = A<>2*3; # §4\n? [A, # §5\n B] # §6"),
    ("a.alce", "# §1\n+ 1 2; # §2\n# §3\n@ \\x. # §4\n  x 3; 4 # §5\n# §6"),
    (
        "a.lc",
        "-- §1\nlet i = \\x -> x -- §2\neval a : i y -- §3\n  =b> y {- §4 -}\n  =d> y -- §5\nconf b : i (i z) -- §6",
    ),
];

#[derive(Clone, Debug)]
pub enum Event {
    Input(Input),
    Typed(&'static str),
    Resize(u16, u16),
}

pub fn any_event() -> impl Strategy<Value = Event> {
    // Every key but those that reach the disk, leave the file or end the run.
    let layout = usual();
    let keys = layout.bindings().iter().filter(|(_, command)| {
        ![Verb::SAVE, Verb::QUIT, App::COMMAND_LINE, Verb::EXAMPLE, Lessons::RECORD]
            .map(Into::into)
            .contains(command)
    });
    let editing = [
        Key::Enter,
        Key::Enter,
        Key::Esc,
        Key::Esc,
        Key::Down,
        Key::Down,
        Key::Backspace,
        Key::Home,
        Key::Ctrl('j'),
        Key::Ctrl('w'),
    ];
    let keys: Vec<Key> = keys.map(|&(key, _)| key).chain(editing).collect();
    let place = (0..90_u16, 0..30_u16).prop_map(Position::from);
    prop_oneof![
        40 => select(keys).prop_map(|key| Event::Input(Input::Key(key))),
        4 => select(vec!["x", "succ", "2", "0", "head-eta", "n: λx. 語 n", "letrec r: r", "(λx. x x x) (λx. x x x)", "é\u{301}\n\t("]).prop_map(Event::Typed),
        3 => place.clone().prop_map(|place| Event::Input(Input::Click(place))),
        1 => (place, -9..9_isize).prop_map(|(place, lines)| Event::Input(Input::Wheel(place, lines))),
        1 => (1..160_u16, 1..50_u16).prop_map(|(width, height)| Event::Resize(width, height)),
        1 => (1..12_u16, 1..9_u16).prop_map(|(width, height)| Event::Resize(width, height)),
    ]
}

impl Screen {
    pub fn limit(&mut self) -> &mut Self {
        (self.app.workspace.editor.limits.steps, self.app.workspace.editor.limits.bytes) =
            (Some(200), Some(1 << 20));
        self
    }

    pub fn take(&mut self, events: Vec<Event>) -> &mut Self {
        for event in events {
            match event {
                Event::Input(input) => self.give(input),
                Event::Typed(text) => self.give(Input::Paste(text.to_owned())).press("Enter"),
                Event::Resize(width, height) => self.resize(width, height),
            };
            assert!(self.app.message.as_ref().is_none_or(|message| !message.text.contains("fault")));
        }
        self
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 300, ..seeded(20) })]

    #[test]
    fn whatever_is_done_can_be_saved_with_every_comment(spells in prop::collection::vec(prop::collection::vec(any_event(), 0..40), 3)) {
        for (name, text) in COMMENTED {
            let mut screen = open_as(name, usual(), text);
            for events in spells.clone() {
                screen.limit().take(events).press("Esc Esc Ctrl-S");
                let (said, saved) = (screen.app.message.clone().unwrap().text, screen.saved());
                prop_assert!(said.starts_with("Saved") || said.contains("must be closed"), "{}: {}", name, said);
                prop_assert!((1..=6).all(|number| saved.matches(&format!("§{number}")).count() == 1), "{}", saved);
            }
        }
    }

    #[test]
    fn random_use_never_panics_and_undoes_back_to_the_start(events in prop::collection::vec(any_event(), 0..1_000)) {
        let mut screen = open(FILE);
        screen.limit().take(events);
        let workspace = &mut screen.press("Esc Esc").app.workspace;
        prop_assert_eq!(crate::tui::exercise::fault_in_saving(&workspace.editor), None);

        while !screen.app.workspace.editor.workbook.closed.is_empty() {
            screen.command("reopen");
        }
        let panes = (0..screen.app.workspace.editor.workbook.panes.len()).map(PaneIndex::Term);
        for pane in panes.chain([PaneIndex::Definitions]) {
            screen.app.workspace.editor.workbook.activate(pane);
            while !screen.press("u").app.message.as_ref().unwrap().text.starts_with("Nothing to undo") {}
        }
        let (work, original) = (&screen.app.workspace.editor.workbook, parse_file(FILE).unwrap());
        // A race's panes start from a term of their own.
        let mut panes: Vec<_> = work.filled_panes().filter(|pane| pane.id.0 < 4).collect();
        panes.sort_by_key(|pane| pane.id);
        prop_assert_eq!(panes.iter().map(|pane| pane.zipper.root()).collect::<Vec<_>>(), original.terms.to_vec());
        prop_assert_eq!(&work.definitions.list[..], &original.definitions[..]);
    }
}
