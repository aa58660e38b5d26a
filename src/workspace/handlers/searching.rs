//! Moving the focus to the next redex, hole or match. Every search wraps around.

use crate::calculus::Definitions;
use crate::syntax::print;
use crate::term::{Direction, Facts, Kind, Name, Term, Zipper};
use crate::workspace::{Cursor, Outcome, PaneId, Question, Refusal, Tone, Verb, Workspace};

enum Sought {
    Beta,
    BetaOrEta,
    Hole,
    /// A name that holds this text.
    Name(&'static str),
    Term(Term),
}

impl Sought {
    fn may_be_in(&self, term: &Term) -> bool {
        match self {
            Self::Beta => term.has(Facts::BETA),
            Self::BetaOrEta => term.has(Facts::BETA | Facts::ETA),
            Self::Hole => term.has(Facts::HOLE),
            Self::Name(_) => true,
            Self::Term(sought) => term.size() > sought.size(),
        }
    }

    fn is_name(&self, name: Name) -> bool {
        matches!(self, Self::Name(text) if name.as_str().contains(text))
    }

    fn is(&self, term: &Term) -> bool {
        match (self, term.kind()) {
            (Self::Beta, _) => term.is_beta_redex() || term.has(Facts::IS_DELTA),
            (Self::BetaOrEta, _) => term.is_beta_redex() || term.has(Facts::IS_DELTA | Facts::IS_ETA),
            (Self::Hole, _) => term.is_hole(),
            (Self::Term(sought), _) => term.alpha_eq(sought),
            (Self::Name(_), Kind::Variable(name) | Kind::Lambda(name, _)) => self.is_name(*name),
            (Self::Name(_), _) => false,
        }
    }

    fn after(&self, zipper: &Zipper, direction: Direction) -> Option<Zipper> {
        zipper.find_next(direction, &|term| self.may_be_in(term), &|term| self.is(term))
    }

    fn within(&self, term: Term, direction: Direction) -> Option<Zipper> {
        Zipper::find_in(term, direction, &|term| self.may_be_in(term), &|term| self.is(term))
    }

    fn in_definitions(&self, list: &Definitions, cursor: &Cursor, direction: Direction) -> Option<Cursor> {
        let is_forward = direction == Direction::Forward;
        let in_body =
            |index: usize| Some(Cursor::Inside(index, self.within(list[index].body.clone(), direction)?));
        let nearby = match cursor {
            Cursor::Inside(index, zipper) => {
                self.after(zipper, direction).map(|found| Cursor::Inside(*index, found))
            }
            Cursor::On(index) if is_forward => in_body(*index),
            _ => None,
        };
        let count = list.len();
        let start = cursor.index().map_or(0, |index| index + usize::from(is_forward));
        let mut others = (0..count)
            .map(|passed| if is_forward { start + passed } else { start + count - 1 - passed } % count);
        nearby.or_else(|| {
            others.find_map(|index| {
                if self.is_name(list[index].name) { Some(Cursor::On(index)) } else { in_body(index) }
            })
        })
    }
}

impl Workspace {
    /// η-redexes count if the pane's strategy takes them, or when no β-redex is left.
    pub(super) fn find_redex(&mut self, direction: Direction) -> Outcome {
        let takes_eta = self.work.site().is_some_and(|site| site.strategy.eta);
        let sought = if takes_eta { vec![Sought::BetaOrEta] } else { vec![Sought::Beta, Sought::BetaOrEta] };
        let has_names = self
            .work
            .site()
            .is_some_and(|site| crate::calculus::expand::may_expand(&site.zipper, &site.definitions));
        let advice = if has_names { " until the names are expanded" } else { "" };
        self.find(sought, direction, "redex", format!("There is no redex{advice}."))
    }

    pub(super) fn find_hole(&mut self, direction: Direction) -> Outcome {
        self.find(vec![Sought::Hole], direction, "hole", "There is no hole left in this pane.".to_owned())
    }

    pub(super) fn search(&mut self, text: Option<&str>) -> Outcome {
        let Some(text) = text else {
            return Question::new(Verb::Search, "Find", "part of a name, or a whole term").ask();
        };
        if !text.trim().is_empty() {
            self.memory.search = Some(self.file.dialect.parse_term(text)?.0);
        }
        self.search_again()
    }

    pub(super) fn search_again(&mut self) -> Outcome {
        let nothing_yet =
            || Refusal::new(format!("Press {} to say what to find.", self.layout.shortcut(Verb::Search)));
        let term = self.memory.search.clone().ok_or_else(nothing_yet)?;
        let absent = format!("\"{}\" is not in this pane.", print::to_string(&term, self.notation));
        let sought = term.as_variable().map_or(Sought::Term(term), |name| Sought::Name(name.as_str()));
        self.find(vec![sought], Direction::Forward, "match", absent)
    }

    /// Looks for each of `sought` in turn, until one is there.
    fn find(
        &mut self,
        sought: Vec<Sought>,
        direction: Direction,
        noun: &'static str,
        absent: String,
    ) -> Outcome {
        let only = move |workspace: &mut Self, has_moved: bool| match has_moved {
            true => Ok(None),
            false => workspace.say(Tone::Plain, format!("This is the only {noun}.")),
        };
        let PaneId::Term(index) = self.work.active else {
            let (list, cursor) = (self.work.definitions.list.clone(), self.work.definitions.cursor.clone());
            let position = cursor.position();
            return self.over_nodes(
                list.iter().fold(0, |nodes: u32, definition| nodes.saturating_add(definition.body.size())),
                move |_| sought.iter().find_map(|sought| sought.in_definitions(&list, &cursor, direction)),
                move |workspace, found| {
                    workspace.work.definitions.focus_on(found.ok_or_else(|| Refusal::new(absent))?);
                    only(workspace, workspace.work.definitions.cursor.position() != position)
                },
            );
        };
        let zipper = self.work.panes[index].zipper.clone();
        let place = zipper.extent();
        self.over_nodes(
            zipper.whole_size(),
            move |_| {
                sought.iter().find_map(|sought| {
                    sought.after(&zipper, direction).or_else(|| sought.within(zipper.root(), direction))
                })
            },
            move |workspace, found| {
                workspace.work.panes[index].focus_on(found.ok_or_else(|| Refusal::new(absent))?);
                only(workspace, workspace.work.panes[index].zipper.extent() != place)
            },
        )
    }
}
