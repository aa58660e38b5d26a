//! The style of each bit of a term: what it is, and how it stands to the focus.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::Canvas;
use crate::calculus::{Scope, Strategy};
use crate::editor::{Command, Target};
use crate::syntax::pretty::{Fragment, Line, Role};
use crate::term::{Extent, Kind, Name, Zipper};
use crate::tui::theme::{Ink, Theme};

/// A redex that is further below the focus than this is not on screen anyway.
const REDEX_REACH: usize = 10_000;

pub struct Lighting<'a> {
    pub scope: &'a Scope,
    pub focus: Option<(Extent, Ink)>,
    pub partners: Option<Partners>,
    pub marks: &'a [Extent],
    pub next_redex: Option<Extent>,
}

/// The names that belong with the one in focus.
#[derive(Clone, Copy)]
pub enum Partners {
    /// A lambda that starts here, and its variables.
    BoundAt(u32),
    Free(Name),
}

impl<'a> Lighting<'a> {
    pub fn plain(scope: &'a Scope) -> Self {
        Self { scope, focus: None, partners: None, marks: &[], next_redex: None }
    }

    /// For the term that has the keys.
    pub fn active(self, zipper: &Zipper, strategy: Strategy) -> Self {
        let (focus, place) = (zipper.focus(), zipper.extent());
        let partners = match focus.kind() {
            Kind::Lambda(..) => Some(Partners::BoundAt(place.start)),
            Kind::Variable(name) => Some(
                zipper
                    .binder_of(*name)
                    .map_or(Partners::Free(*name), |lambda| Partners::BoundAt(lambda.start)),
            ),
            Kind::Application(..) | Kind::Constant(_) | Kind::Hole | Kind::Node(..) => None,
        };
        let next_redex = strategy.next_redex(focus, place.start, REDEX_REACH);
        Self { focus: Some((place, Ink::Focus)), partners, next_redex, ..self }
    }

    fn is_partner(&self, fragment: &Fragment) -> bool {
        match (self.partners, fragment.role) {
            (Some(Partners::BoundAt(lambda)), Role::Binder | Role::Variable(_)) => {
                fragment.place.binder == Some(lambda)
            }
            (Some(Partners::Free(name)), Role::Variable(own)) => {
                own == name && fragment.place.binder.is_none()
            }
            _ => false,
        }
    }

    pub fn style(&self, fragment: &Fragment, theme: &Theme) -> Style {
        let (outside, inside) = match fragment.role {
            Role::Hole => (Ink::Hole, Some(Ink::FocusFree)),
            Role::Bracket | Role::Ellipsis => (Ink::Dim, None),
            Role::Constant => (Ink::Constant, None),
            Role::Sign => (Ink::Text, None),
            Role::Keyword => (Ink::Defined, Some(Ink::FocusDefined)),
            Role::Binder => (Ink::Bound, None),
            Role::Variable(_) if fragment.place.binder.is_some() => (Ink::Bound, None),
            Role::Variable(name) if self.scope.defines(name) => (Ink::Defined, Some(Ink::FocusDefined)),
            Role::Variable(_) => (Ink::Free, Some(Ink::FocusFree)),
        };
        let is_changed = self.marks.iter().any(|&mark| fragment.is_in(mark));
        let is_partner = self.is_partner(fragment);
        let (base, layers) = match self.focus.filter(|(focus, _)| fragment.is_in(*focus)) {
            // Inside the focus everything keeps its background, so that it stays one piece.
            Some((focus, ink)) => {
                let partner = (is_partner && focus.size > 1).then_some(Ink::FocusPartner);
                (ink, [inside, is_changed.then_some(Ink::FocusChanged), partner])
            }
            None if is_partner => (Ink::Partner, [None; 3]),
            None => (outside, [is_changed.then_some(Ink::Changed), None, None]),
        };
        let mut style = theme[base];
        for ink in layers.iter().flatten() {
            style = style.patch(theme[*ink]);
        }
        if self.next_redex.is_some_and(|redex| fragment.is_in(redex)) {
            style.patch(theme[Ink::Redex])
        } else {
            style
        }
    }

    /// Paints a line. `target` says what a click on a subterm selects.
    pub fn paint(&self, canvas: &mut Canvas<'_>, row: Rect, line: &Line, target: impl Fn(Extent) -> Target) {
        for fragment in line {
            let taken = canvas.put(row, fragment.column, fragment.text, self.style(fragment, canvas.theme));
            canvas.on_click(taken, Command::Select(target(fragment.place.extent)));
        }
    }
}
