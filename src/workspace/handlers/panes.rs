//! Going between panes, making and closing them, and what takes two of them.

use crate::calculus::Halt;
use crate::calculus::expand::expand;
use crate::lang::lambda::carried_over;
use crate::machine::{Equality, compare};
use crate::syntax::{Diagnostic, Notation};
use crate::term::{Direction, Facts, Zipper};
use crate::workspace::step::{Change, Rule, Rules};
use crate::workspace::{Outcome, PaneId, Question, Refusal, Site, TermPane, Tone, Verb, Workspace};

impl Workspace {
    pub(super) fn cycle_panes(&mut self, direction: Direction) -> Outcome {
        let last = self.work.panes.len() - 1;
        let around = |other_end| {
            if self.has_definitions_pane() { PaneId::Definitions } else { PaneId::Term(other_end) }
        };
        self.work.activate(match (self.work.active, direction) {
            (PaneId::Definitions, Direction::Forward) => PaneId::Term(0),
            (PaneId::Definitions, Direction::Backward) => PaneId::Term(last),
            (PaneId::Term(index), Direction::Forward) => {
                if index < last {
                    PaneId::Term(index + 1)
                } else {
                    around(0)
                }
            }
            (PaneId::Term(index), Direction::Backward) => {
                index.checked_sub(1).map_or(around(last), PaneId::Term)
            }
        });
        Ok(None)
    }

    fn numbered_pane(&self, text: &str) -> Result<usize, Refusal> {
        let count = self.work.panes.len();
        let index = text
            .trim()
            .parse::<usize>()
            .ok()
            .and_then(|number| number.checked_sub(1))
            .filter(|&index| index < count);
        index.ok_or_else(|| {
            let panes = if count == 1 {
                "there is only pane 1".to_owned()
            } else {
                format!("the panes are 1 to {count}")
            };
            Diagnostic::error(0..text.len(), panes)
                .with_help(format!("press {} to add one", self.layout.shortcut(Verb::NewPane)))
                .into()
        })
    }

    pub(super) fn go_to_pane(&mut self, text: Option<&str>) -> Outcome {
        let pane = match text.map(str::trim) {
            None => return Question::new(Verb::Pane, "Go to pane", "its number; 0 is Definitions").ask(),
            Some("0") if self.has_definitions_pane() => PaneId::Definitions,
            Some(text) => PaneId::Term(self.numbered_pane(text)?),
        };
        self.work.activate(pane);
        Ok(None)
    }

    pub(super) fn add_pane(&mut self, pane: TermPane) -> Outcome {
        self.insert_pane(self.work.recent + 1, pane)
    }

    fn insert_pane(&mut self, index: usize, pane: TermPane) -> Outcome {
        self.work.panes.insert(index, pane);
        self.work.slots += 1;
        self.work.activate(PaneId::Term(index));
        Ok(None)
    }

    fn active_term_pane(&self, otherwise: &str) -> Result<usize, Refusal> {
        match self.work.active {
            PaneId::Term(index) => Ok(index),
            PaneId::Definitions => Err(Refusal::new(otherwise)),
        }
    }

    pub(super) fn close_pane(&mut self) -> Outcome {
        let index = self.active_term_pane("The Definitions pane stays.")?;
        if self.work.panes.len() == 1 {
            return Err(Refusal::new(format!(
                "The last pane stays. {} empties the focus.",
                self.layout.shortcut(Verb::Delete)
            )));
        }
        let pane = self.work.panes.remove(index);
        self.work.slots = (self.work.slots - 1).max(self.layout.panes.len()).min(self.work.panes.len());
        self.work.activate(PaneId::Term(index.min(self.work.panes.len() - 1)));
        if pane.is_empty() && pane.history.is_empty() {
            return Ok(None);
        }
        self.work.closed.push(pane);
        self.say(Tone::Plain, format!("Closed. {} brings it back.", self.layout.shortcut(Verb::Reopen)))
    }

    pub(super) fn reopen_pane(&mut self) -> Outcome {
        let pane = self.work.closed.pop().ok_or_else(|| Refusal::new("No pane has been closed."))?;
        // The file's terms keep their order.
        let before = self.work.panes.iter().rposition(|other| other.id < pane.id);
        self.insert_pane(before.map_or(0, |before| before + 1), pane)
    }

    /// The focus becomes the other pane's whole term, as a step that can be undone there.
    pub(super) fn send(&mut self, text: Option<&str>) -> Outcome {
        let Site { zipper, definitions: from, .. } = self.site()?;
        let system = self.work.panes[self.work.recent].system.filter(|_| self.cursor().is_none());
        let is_free =
            |(index, pane): &(usize, &TermPane)| pane.is_empty() && self.work.active != PaneId::Term(*index);
        let free = self.work.panes.iter().enumerate().find(is_free).map(|(index, _)| index);
        let index = match (text.map(str::trim), free) {
            (None, _) => {
                let default = free.map_or_else(|| "a new one".to_owned(), |index| (index + 1).to_string());
                return Question::new(Verb::Send, "Send the focus to pane", default).ask();
            }
            (Some(""), Some(index)) => index,
            (Some(""), None) => {
                self.add_pane(self.work.new_pane())?;
                self.work.recent
            }
            (Some(text), _) => self.numbered_pane(text)?,
        };
        // A pane that has had a term keeps its numeral system, which its history is in.
        let pane = &mut self.work.panes[index];
        if pane.is_empty() && pane.history.is_empty() {
            pane.system = system;
        }
        let Site { zipper: old, definitions: to, .. } = self.work.term_site(index);
        self.over_nodes(
            old.whole_size().max(zipper.focus().size()),
            move |budget| {
                let term = carried_over(zipper.focus(), &from, &to, budget)?;
                Ok(Change::between(&old, Zipper::new(term), Rules::one(Rule::Edit), None))
            },
            move |workspace, change: Result<_, Halt>| {
                workspace.work.record(PaneId::Term(index), change?);
                workspace.work.activate(PaneId::Term(index));
                workspace.say(Tone::Plain, format!("Sent to pane {}.", index + 1))
            },
        )
    }

    /// Takes one number, to compare with the active pane, or two.
    pub(super) fn compare(&mut self, text: Option<&str>) -> Outcome {
        let (own, count) = (self.work.recent, self.work.panes.len());
        let next =
            (1..count).map(|shift| (own + shift) % count).find(|&index| !self.work.panes[index].is_empty());
        let numbers: Option<Vec<&str>> = text.map(|text| text.split_whitespace().collect());
        let [left, right] = match (numbers.as_deref(), next) {
            (None | Some([]), None) => return Err(Refusal::new("There is no other term to compare with.")),
            (None, Some(next)) => {
                return Question::new(
                    Verb::Compare,
                    format!("Compare pane {} with pane", own + 1),
                    (next + 1).to_string(),
                )
                .ask();
            }
            (Some([]), Some(next)) => [own, next],
            (Some([other]), _) => [own, self.numbered_pane(other)?],
            (Some([left, right]), _) => [self.numbered_pane(left)?, self.numbered_pane(right)?],
            _ => return Err(Refusal::new("Give one or two pane numbers.")),
        };
        let (panes, scope) =
            ([left, right].map(|index| &self.work.panes[index]), self.work.definitions.all());
        let sides = panes.map(|pane| (pane.zipper.clone(), scope.clone().with_system(pane.system)));
        self.in_background(
            "Compare",
            move |budget| {
                // A pane with a numeral system of its own opens its literals first.
                let [first, second] = sides.map(|(zipper, own)| {
                    if own.system() == scope.system() {
                        Ok(zipper.root())
                    } else {
                        expand(&zipper.root(), &own, budget)
                    }
                });
                let has_hole = [&first, &second].into_iter().flatten().any(|term| term.has(Facts::HOLE));
                (!has_hole).then(|| compare(&first?, &second?, &scope, budget))
            },
            move |workspace, equality| {
                let (tone, verdict) = match equality
                    .ok_or_else(|| Refusal::new("A term with holes can't be compared: fill them first."))?
                {
                    Ok(Equality::Alpha) => (Tone::Success, "are equal by α"),
                    Ok(Equality::Definitions) => {
                        (Tone::Success, "are equal by α, once definitions are expanded")
                    }
                    Ok(Equality::Beta) => (Tone::Success, "are equal by β, but not by α"),
                    Ok(Equality::BetaEta) => (Tone::Success, "are equal by βη, but not by β"),
                    Ok(Equality::DifferentNormalForms) => {
                        (Tone::Warning, "are not equal: their βη-normal forms differ")
                    }
                    Ok(Equality::OnlyOneEnds) => (Tone::Warning, "are not equal: only one has a normal form"),
                    Ok(Equality::Unknown) => (
                        Tone::Warning,
                        "are undecided: neither has a normal form, and no common reduct was found",
                    ),
                    Err(halt @ (Halt::Undefined(_) | Halt::Impure | Halt::Console)) => {
                        return Err(halt.into());
                    }
                    Err(_) => {
                        (Tone::Warning, "are undecided: a normal form was not found within the memory limit")
                    }
                };
                workspace.say(tone, format!("Panes {} and {} {verdict}.", left + 1, right + 1))
            },
        )
    }

    pub(super) fn choose_strategy(&mut self, text: Option<&str>) -> Outcome {
        let index = self.active_term_pane("Only a term pane has a strategy of its own.")?;
        let Some(text) = text else {
            return Question::new(Verb::Strategy, "Strategy", self.work.panes[index].strategy.name()).ask();
        };
        if !text.trim().is_empty() {
            self.work.panes[index].strategy = self.strategy_named(text)?;
        }
        let pane = &self.work.panes[index];
        let report = format!("Strategy: {}. It reduces to {}.", pane.strategy, pane.strategy.goal());
        self.say(Tone::Plain, report)
    }

    pub(super) fn choose_notation(&mut self, text: Option<&str>) -> Outcome {
        let Some(text) = text else { return Question::new(Verb::Notation, "Notation", "").ask() };
        let own = self.file.dialect.notation(self.layout.notation);
        let notation = Notation::ALL.into_iter().chain([own]).find(|notation| notation.name() == text.trim());
        let notation = notation.map(|plain| {
            if self.file.language().is_applied() { self.file.dialect.notation(plain) } else { plain }
        });
        self.notation = notation.ok_or_else(|| {
            Diagnostic::error(0..text.len(), "the notations are unicode, ascii, paper and elsa")
        })?;
        Ok(None)
    }
}
