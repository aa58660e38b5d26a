//! Moving the focus through the structure.

use super::Jump;
use crate::term::{Extent, Name, Side, Zipper};
use crate::workspace::{Cursor, Outcome, PaneId, Question, Refusal, Target, Tone, Verb, Workspace};

impl Workspace {
    /// The Definitions pane's cursor, if that pane is active.
    pub(super) fn cursor(&self) -> Option<&Cursor> {
        (self.work.active == PaneId::Definitions).then_some(&self.work.definitions.cursor)
    }

    fn put_cursor(&mut self, cursor: Cursor) -> Outcome {
        self.work.definitions.focus_on(cursor);
        Ok(None)
    }

    /// One level's move, which costs the same in any term.
    fn step_focus(&mut self, step: impl FnOnce(&mut Zipper) -> bool) -> Outcome {
        if let Some(mut zipper) = self.work.zipper()
            && step(&mut zipper)
        {
            self.work.focus_on(self.work.active, zipper);
        }
        Ok(None)
    }

    /// A move that may pass many levels.
    fn move_far(&mut self, place: Extent) -> Outcome {
        let (mut zipper, pane) = (self.site()?.zipper, self.work.active);
        self.over_nodes(
            zipper.whole_size(),
            move |_| {
                zipper.go_to(place);
                zipper
            },
            move |workspace, zipper| {
                workspace.work.focus_on(pane, zipper);
                Ok(None)
            },
        )
    }

    pub(super) fn go_up(&mut self) -> Outcome {
        match self.cursor() {
            Some(Cursor::On(_)) => self.put_cursor(Cursor::All),
            Some(&Cursor::Inside(index, ref zipper)) if zipper.depth() == 0 => {
                self.put_cursor(Cursor::On(index))
            }
            _ => self.step_focus(Zipper::up),
        }
    }

    pub(super) fn go_down(&mut self) -> Outcome {
        match self.cursor() {
            Some(Cursor::All) => {
                self.work.definitions.go_to(Some((self.work.definitions.recent, None)));
                Ok(None)
            }
            Some(Cursor::On(_)) => self.step_focus(|_| true),
            _ => self.step_focus(Zipper::down_first),
        }
    }

    pub(super) fn go_across(&mut self, from: Side, to: Side) -> Outcome {
        match self.cursor() {
            Some(Cursor::All) => self.go_down(),
            Some(&Cursor::On(index)) => {
                let neighbour = if to == Side::Argument { index + 1 } else { index.saturating_sub(1) };
                self.work.definitions.go_to(Some((neighbour, None)));
                Ok(None)
            }
            _ => self.step_focus(|zipper| zipper.across(from, to)),
        }
    }

    pub(super) fn go_to_whole(&mut self) -> Outcome {
        match self.work.active {
            PaneId::Definitions => self.put_cursor(Cursor::All),
            PaneId::Term(index) => {
                self.move_far(Extent { start: 0, size: self.work.panes[index].zipper.whole_size() })
            }
        }
    }

    pub(super) fn go_along(&mut self, path: Option<&str>) -> Outcome {
        let mut zipper = Zipper::new(self.site()?.zipper.root());
        let Some(path) = path else {
            return Question::new(
                Verb::At,
                "Path from the whole term",
                "0 goes into a body or function, 1 into an argument",
            )
            .ask();
        };
        zipper.follow(path.trim_end()).map_err(|offset| Refusal {
            text: "The path leads nowhere from here: 0 goes into a body or function, 1 into an argument."
                .to_owned(),
            span: Some(offset..path.len()),
        })?;
        self.work.focus_on(self.work.active, zipper);
        Ok(None)
    }

    /// By its number, or else by its name.
    pub(super) fn go_to_definition(&mut self, text: Option<&str>) -> Outcome {
        let Some(text) = text.map(str::trim) else {
            return Question::new(Verb::Definition, "Go to definition", "its name or number").ask();
        };
        let list = &self.work.definitions.list;
        let numbered = text
            .parse::<usize>()
            .ok()
            .and_then(|number| number.checked_sub(1))
            .filter(|&index| index < list.len());
        let index =
            numbered.or_else(|| list.all().resolve(Name::new(text))).filter(|_| self.has_definitions_pane());
        self.select(Target::Definition {
            index: index.ok_or_else(|| Refusal::new("There is no such definition."))?,
            place: None,
        })
    }

    pub(super) fn select(&mut self, target: Target) -> Outcome {
        match target {
            Target::Pane(pane) => self.work.activate(pane),
            Target::Subterm { pane, place } => {
                self.work.activate(PaneId::Term(pane));
                return self.move_far(place);
            }
            Target::Definition { index, place } => {
                self.work.activate(PaneId::Definitions);
                self.work.definitions.go_to(Some((index, place)));
            }
            Target::Step(step) => return self.travel(step),
        }
        Ok(None)
    }

    pub(super) fn go_to_binder(&mut self) -> Outcome {
        let site = self.site()?;
        let name = site.zipper.focus().as_variable().ok_or_else(|| {
            Refusal::new("Only a variable has a binder or a definition: move the focus to one.")
        })?;
        let jump = Jump {
            term: self
                .cursor()
                .is_none()
                .then(|| (self.work.panes[self.work.recent].id, site.zipper.extent())),
            definitions: self.work.definitions.cursor.position(),
        };
        if let Some(lambda) = site.zipper.binder_of(name) {
            self.memory.jumps.push(jump);
            return self.move_far(lambda);
        }
        let definition = site.definitions.resolve(name).filter(|_| self.has_definitions_pane());
        let index = definition.ok_or_else(|| {
            Refusal::new(match site.definitions.defines(name) {
                true => format!("\"{name}\" is not defined in this file. Expand shows what it stands for."),
                false => format!("\"{name}\" is free here: no lambda binds it, and it has no definition."),
            })
        })?;
        self.memory.jumps.push(jump);
        self.select(Target::Definition { index, place: None })?;
        self.say(
            Tone::Plain,
            format!("The definition of \"{name}\". {} goes back.", self.layout.shortcut(Verb::Back)),
        )
    }

    pub(super) fn go_back(&mut self) -> Outcome {
        let Some(Jump { term, definitions }) = self.memory.jumps.pop() else {
            return Err(Refusal::new(format!(
                "There is nowhere to go back to. {} goes to a name's binder or definition.",
                self.layout.shortcut(Verb::Binder)
            )));
        };
        self.work.definitions.go_to(definitions);
        let Some((id, place)) = term else { return self.select(Target::Pane(PaneId::Definitions)) };
        let pane = self
            .work
            .panes
            .iter()
            .position(|pane| pane.id == id)
            .ok_or_else(|| Refusal::new("That pane has been closed."))?;
        self.select(Target::Subterm { pane, place })
    }

    pub(super) fn collapse(&mut self) -> Outcome {
        let focus = self.site()?.zipper.extent();
        if focus.size == 1 {
            return Err(Refusal::new("Only a lambda or an application can be collapsed."));
        }
        match (self.work.active, self.work.definitions.cursor.index()) {
            (PaneId::Term(index), _) => toggle_member(&mut self.work.panes[index].collapsed, focus),
            (PaneId::Definitions, index) => {
                toggle_member(&mut self.work.definitions.collapsed, (index.unwrap_or_default(), focus))
            }
        }
        Ok(None)
    }
}

fn toggle_member<T: PartialEq>(set: &mut Vec<T>, member: T) {
    match set.iter().position(|other| *other == member) {
        Some(position) => drop(set.swap_remove(position)),
        None => set.push(member),
    }
}
