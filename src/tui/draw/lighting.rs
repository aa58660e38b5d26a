//! The style of each bit of a term: what it is, and how it stands to the focus.

use ratatui::layout::Rect;
use ratatui::style::Style;

use super::canvas::Canvas;
use crate::calculus::{Scope, Strategy};
use crate::syntax::pretty::{Fragment, Line, Role};
use crate::term::{Extent, Kind, Name, Zipper};
use crate::tui::theme::{Ink, Theme};
use crate::workspace::Target;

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
            Kind::Application(..) | Kind::Hole => None,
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

    fn style(&self, fragment: &Fragment, theme: &Theme) -> Style {
        let is_changed = self.marks.iter().any(|&mark| fragment.is_in(mark));
        let ink = match fragment.role {
            Role::Hole => Ink::Hole,
            Role::Bracket | Role::Ellipsis => Ink::Dim,
            Role::Sign => Ink::Text,
            Role::Variable(name) if fragment.place.binder.is_none() => {
                self.scope.resolve(name).map_or(Ink::Free, |_| Ink::Defined)
            }
            Role::Binder | Role::Variable(_) => Ink::Bound,
        };
        let when = |condition: bool, ink: Ink| if condition { theme[ink] } else { Style::new() };
        let is_leaf_in_focus =
            self.focus.is_some_and(|(focus, _)| focus.size == 1 && focus == fragment.place.extent);
        let style = match self.focus.filter(|(focus, _)| fragment.is_in(*focus)) {
            Some((_, focus)) => {
                let inner = match ink {
                    Ink::Free | Ink::Hole => Ink::FocusFree,
                    Ink::Defined => Ink::FocusDefined,
                    _ => focus,
                };
                // Inside the focus a partner keeps the focus's background, so that the focus stays one piece.
                let is_partner = self.is_partner(fragment) && !is_leaf_in_focus;
                let style = theme[focus].patch(theme[inner]).patch(when(is_changed, Ink::FocusChanged));
                style.patch(when(is_partner, Ink::FocusPartner))
            }
            None if self.is_partner(fragment) => theme[Ink::Partner],
            None => theme[ink].patch(when(is_changed, Ink::Changed)),
        };
        style.patch(when(self.next_redex.is_some_and(|redex| fragment.is_in(redex)), Ink::Redex))
    }

    /// Paints a line. `target` says what a click on a subterm selects.
    pub fn paint(&self, canvas: &mut Canvas<'_>, row: Rect, line: &Line, target: impl Fn(Extent) -> Target) {
        for fragment in line {
            let taken = canvas.put(row, fragment.column, fragment.text, self.style(fragment, canvas.theme));
            canvas.on_click(taken, crate::workspace::Command::Select(target(fragment.place.extent)));
        }
    }
}
