//! The Definitions pane: a list with a focus on all of it, on one definition, or inside one.

use std::ops::Range;
use std::sync::Arc;

use super::PaneId;
use super::Remark;
use super::history::History;
use super::source_pane::Retyping;
use crate::calculus::{Definition, Definitions, Library, Scope};
use crate::editor::{Change, StepId, Way};
use crate::lang::{Rule, Rules};
use crate::term::Name;
use crate::term::{Extent, Zipper};

#[derive(Clone)]
pub struct DefinitionsPane {
    pub list: Definitions,
    pub library: Option<Arc<dyn Library>>,
    pub cursor: Cursor,
    /// Whether `definitions.focus` is just the definition in focus. If not, it is all of them.
    pub narrows: bool,
    pub history: History<Splice>,
    pub remarks: Vec<Remark>,
    /// The definition that the focus goes down to, and that is kept in view.
    pub recent: usize,
    /// What the last step changed: definitions, and if any are given, just those parts of the first.
    pub marks: (Range<usize>, Vec<Extent>),
    /// Collapsed subterms, each with the index of its definition.
    pub collapsed: Vec<(usize, Extent)>,
}

#[derive(Clone)]
pub enum Cursor {
    All,
    On(usize),
    Inside(usize, Zipper),
}

/// A cursor without its term: the definition, and the subterm of that.
pub type Position = Option<(usize, Option<Extent>)>;

/// A step of this pane: some definitions take the place of others.
#[derive(Clone, Debug)]
pub struct Splice {
    pub rules: Rules,
    pub at: usize,
    pub before: Vec<Definition>,
    pub after: Vec<Definition>,
    pub focus_before: Position,
    pub focus_after: Position,
    /// A pane whose literals get another meaning, with its numeral system before and after.
    pub system: Option<(PaneId, [Option<Name>; 2])>,
    pub source: Option<Retyping>,
}

impl Cursor {
    pub fn index(&self) -> Option<usize> {
        self.position().map(|(index, _)| index)
    }

    pub fn position(&self) -> Position {
        match self {
            Self::All => None,
            Self::On(index) => Some((*index, None)),
            Self::Inside(index, zipper) => Some((*index, Some(zipper.extent()))),
        }
    }
}

impl Splice {
    /// The step from one list to another, without what both start and end with.
    pub fn between(old: &[Definition], new: &[Definition], rules: Rules, foci: (Position, Position)) -> Self {
        let is_same = |(a, b): &(&Definition, &Definition)| {
            a.name == b.name && a.block == b.block && a.body.is(&b.body)
        };
        let at = old.iter().zip(new).take_while(is_same).count();
        let kept = old[at..].iter().rev().zip(new[at..].iter().rev()).take_while(is_same).count();
        let (before, after) = (old[at..old.len() - kept].to_vec(), new[at..new.len() - kept].to_vec());
        Self {
            rules,
            at,
            before,
            after,
            focus_before: foci.0,
            focus_after: foci.1,
            system: None,
            source: None,
        }
    }

    /// The definitions that are there before it is taken this way, and those that are there after.
    pub fn parts(&self, way: Way) -> (&[Definition], &[Definition]) {
        if way == Way::Forward { (&self.before, &self.after) } else { (&self.after, &self.before) }
    }

    /// Takes the step or takes it back, and says where the new definitions are.
    fn take(&self, way: Way, list: &mut Vec<Definition>) -> Range<usize> {
        let (from, to) = self.parts(way);
        let start = self.at.min(list.len());
        list.splice(start..(start + from.len()).min(list.len()), to.iter().cloned());
        start..start + to.len()
    }
}

impl DefinitionsPane {
    pub fn new(list: Definitions) -> Self {
        Self {
            list,
            library: None,
            cursor: Cursor::All,
            narrows: false,
            history: History::default(),
            remarks: Vec::new(),
            recent: 0,
            marks: Default::default(),
            collapsed: Vec::new(),
        }
    }

    /// `definitions`
    pub fn all(&self) -> Scope {
        self.list.all().with_library(self.library.clone())
    }

    /// What a definition's body can use.
    pub fn visible_in(&self, index: usize) -> Scope {
        self.list.visible_in(index).with_library(self.library.clone())
    }

    /// `definitions.focus`
    pub fn in_force(&self) -> Scope {
        self.only().map_or_else(|| self.all(), |index| self.list.only(index))
    }

    /// The one definition that is in force, if not all are.
    pub fn only(&self) -> Option<usize> {
        self.cursor.index().filter(|_| self.narrows)
    }

    /// The definition in focus, with the focus in its body.
    pub fn body(&self) -> Option<(usize, Zipper)> {
        match &self.cursor {
            Cursor::All => None,
            Cursor::On(index) => Some((*index, Zipper::new(self.list[*index].body.clone()))),
            Cursor::Inside(index, zipper) => Some((*index, zipper.clone())),
        }
    }

    pub fn focus_on(&mut self, cursor: Cursor) {
        if let Some((index, Some(focus))) = cursor.position() {
            self.collapsed
                .retain(|&(own, hidden)| own != index || hidden == focus || !hidden.contains(focus));
        }
        self.recent = cursor.index().unwrap_or(self.recent);
        self.cursor = cursor;
    }

    /// Goes to a position, or as near as there is one.
    pub fn go_to(&mut self, position: Position) {
        self.focus_on(match position {
            Some((index, Some(place))) if index < self.list.len() => {
                let mut zipper = Zipper::new(self.list[index].body.clone());
                zipper.go_to(place);
                Cursor::Inside(index, zipper)
            }
            Some((index, _)) if !self.list.is_empty() => Cursor::On(index.min(self.list.len() - 1)),
            _ => Cursor::All,
        });
    }

    /// Records the step to a new list, unless it is the same list.
    pub fn record(&mut self, list: Definitions, rules: Rules, focus: Position) {
        let splice = Splice::between(&self.list, &list, rules, (self.cursor.position(), focus));
        if splice.before != splice.after {
            self.show(list, splice.at..splice.at + splice.after.len(), focus);
            self.history.record(splice);
        }
    }

    /// Records the step to a file's list, and gives the names whose definitions came, went or changed.
    /// `is_needed` makes a step of no change too, for the term panes' changes to be undone with.
    pub(super) fn reload(&mut self, list: Definitions, is_needed: bool) -> Vec<Name> {
        let differs = |own: &Definition, other: &Definitions| {
            other.all().resolve(own.name).is_none_or(|index| other[index].body != own.body)
        };
        let changed = list.iter().filter(|new| differs(new, &self.list));
        let gone = self.list.iter().filter(|old| list.all().resolve(old.name).is_none());
        let names = changed.chain(gone).map(|definition| definition.name).collect();
        let position = self.cursor.position();
        let focus = position.map(|(index, place)| match list.all().resolve(self.list[index].name) {
            Some(new) => (new, place.filter(|_| list[new].body == self.list[index].body)),
            None => (index, None),
        });
        let splice = Splice::between(&self.list, &list, Rules::one(Rule::Reload), (position, focus));
        if is_needed || splice.before != splice.after {
            self.show(list, splice.at..splice.at + splice.after.len(), focus);
            self.history.record(splice);
        }
        names
    }

    /// Records a change to the body of the definition in focus.
    pub fn record_in_body(&mut self, Change { rewrite, zipper, marks }: Change) {
        let Some(index) = self.cursor.index() else { return };
        let stays_outside = matches!(self.cursor, Cursor::On(_)) && zipper.depth() == 0;
        let mut list = self.list.to_vec();
        list[index].body = zipper.root();
        self.record(
            Definitions::new(list),
            rewrite.rules,
            Some((index, (!stays_outside).then(|| zipper.extent()))),
        );
        self.marks.1 = marks;
    }

    pub fn travel(&mut self, target: StepId) {
        let mut list = self.list.to_vec();
        let (mut changed, mut focus) = (0..0, self.cursor.position());
        for (way, splice) in self.history.route(target) {
            changed = splice.take(way, &mut list);
            focus = if way == Way::Forward { splice.focus_after } else { splice.focus_before };
        }
        self.history.go_to(target);
        self.show(Definitions::new(list), changed, focus);
    }

    fn show(&mut self, list: Definitions, changed: Range<usize>, focus: Position) {
        let old = std::mem::replace(&mut self.list, list);
        let is_untouched =
            |index: usize| self.list.get(index).is_some_and(|new| new.body.is(&old[index].body));
        self.collapsed.retain(|&(index, _)| is_untouched(index));
        self.recent = changed.start.min(self.list.len().saturating_sub(1));
        self.marks = (changed, Vec::new());
        self.go_to(focus);
    }

    /// A block number that no definition has.
    pub fn new_block_number(&self) -> u32 {
        self.list.iter().map(|definition| definition.block.number().saturating_add(1)).max().unwrap_or(0)
    }
}
