//! Thousands of seeded keys, clicks and resizes.

use proptest::prelude::*;
use proptest::sample::select;

use super::*;
use crate::testing::{parse_file, seeded};
use crate::workspace::{PaneId, Verb};

pub const FILE: &str = "%% note\n(let (zero: λf x. x) (succ: λn f x. n f (f x)))\n(letrec (loop: λx. x loop))
succ (succ zero)\n(λx. x x) (λy. 漢 y ?)\nλx. (λy x. y x) x\nloop (λa. a)";

#[derive(Clone, Debug)]
pub enum Event {
    Input(Input),
    Typed(&'static str),
    Resize(u16, u16),
}

pub fn any_event() -> impl Strategy<Value = Event> {
    // Every key but those that reach the disk, leave the file or end the run.
    let layout = Layout::default();
    let keys = layout.bindings().iter().filter(|(_, command)| {
        ![Verb::Save, Verb::Quit, Verb::CommandLine, Verb::Example, Verb::Record]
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
        (self.app.workspace.limits.steps, self.app.workspace.limits.bytes) = (Some(200), Some(1 << 20));
        self
    }

    pub fn take(&mut self, events: Vec<Event>) -> &mut Self {
        for event in events {
            match event {
                Event::Input(input) => self.give(input),
                Event::Typed(text) => self.give(Input::Paste(text.to_owned())).press("Enter"),
                Event::Resize(width, height) => self.resize(width, height),
            };
            assert!(
                self.app.workspace.message.as_ref().is_none_or(|message| !message.text.contains("fault"))
            );
        }
        self
    }
}

proptest! {
    #![proptest_config(ProptestConfig { max_shrink_iters: 300, ..seeded(20) })]

    #[test]
    fn random_use_never_panics_and_undoes_back_to_the_start(events in prop::collection::vec(any_event(), 0..1_000)) {
        let mut screen = open(FILE);
        screen.limit().take(events);
        let workspace = &mut screen.press("Esc Esc").app.workspace;
        prop_assert_eq!(workspace.unsavable(), None);

        while !screen.app.workspace.work.closed.is_empty() {
            screen.press(":").enter("reopen");
        }
        let panes = (0..screen.app.workspace.work.panes.len()).map(PaneId::Term);
        for pane in panes.chain([PaneId::Definitions]) {
            screen.app.workspace.work.active = pane;
            while !screen.press("u").app.workspace.message.as_ref().unwrap().text.starts_with("Nothing to undo") {}
        }
        let (work, original) = (&screen.app.workspace.work, parse_file(FILE).unwrap());
        // A race's panes start from a term of their own.
        let mut panes: Vec<_> = work.filled_panes().filter(|pane| pane.id < 4).collect();
        panes.sort_by_key(|pane| pane.id);
        prop_assert_eq!(panes.iter().map(|pane| pane.zipper.root()).collect::<Vec<_>>(), original.terms);
        prop_assert_eq!(&work.definitions.list[..], &original.definitions[..]);
    }
}
