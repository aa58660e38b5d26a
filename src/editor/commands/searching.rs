//! Moving the focus to the next redex, hole or match. Every search wraps around.

use crate::calculus::Definitions;
use crate::calculus::{Budget, Limits};
use crate::editor::{Cursor, Editor, Outcome, PaneIndex, Question, Refusal, Tone, Verb, done, say};
use crate::lang::generated::Generated;
use crate::spec::Unknown;
use crate::syntax::print;
use crate::term::{Direction, Facts, Form, Kind, Name, Part, Term, Zipper};

enum Sought {
    Beta,
    BetaOrEta,
    Hole,
    /// A name that holds this text.
    Name(&'static str),
    Term(Term),
    /// A place where an equation of this module applies.
    Equation(Generated),
}

impl Sought {
    fn may_be_in(&self, term: &Term) -> bool {
        match self {
            Self::Beta => term.has(Facts::BETA),
            Self::BetaOrEta => term.has(Facts::BETA | Facts::ETA),
            Self::Hole => term.has(Facts::HOLE),
            Self::Name(_) | Self::Equation(_) => true,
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
            (Self::Name(_), Kind::Node(production, _)) => match production.form() {
                Form::Token(_, text) | Form::Text(text) => self.is_name(*text),
                _ => production.parts().iter().filter_map(Part::text).any(|own| self.is_name(Name::new(own))),
            },
            (Self::Equation(language), _) => {
                language.engine().candidates(term).next().is_some() && is_redex(language, term)
            }
            (Self::Name(_), _) => false,
        }
    }

    fn after(&self, zipper: &Zipper, direction: Direction) -> Option<Zipper> {
        // An injected term has the same text as the focus, and so is no next place.
        let zipper =
            if direction == Direction::Forward { zipper.clone().innermost() } else { zipper.clone() };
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

/// A condition that takes very long counts as holding.
fn is_redex(language: &Generated, term: &Term) -> bool {
    const WORK: u64 = 1_000_000;
    let applies = |budget: &mut Budget| {
        Ok(language
            .engine()
            .firings(term, 1, budget)
            .map_or_else(|error| error != Unknown::Node, |found| !found.is_empty()))
    };
    Budget::new(Limits::default()).attempt(WORK, applies) != Ok(Some(false))
}

/// η-redexes count if the pane's strategy takes them, or when no β-redex is left.
pub fn find_redex(editor: &mut Editor, direction: Direction) -> Outcome {
    if let Some(language) = editor.file.language.generated().cloned() {
        return find(
            editor,
            vec![Sought::Equation(language)],
            direction,
            "place where an equation applies",
            "No equation applies anywhere.".to_owned(),
        );
    }
    let takes_eta = editor.workbook.context().is_some_and(|context| context.strategy.eta);
    let sought = if takes_eta { vec![Sought::BetaOrEta] } else { vec![Sought::Beta, Sought::BetaOrEta] };
    let has_names = editor
        .workbook
        .context()
        .is_some_and(|context| crate::calculus::expand::may_expand(&context.zipper, &context.definitions));
    let advice = if has_names { " until the names are expanded" } else { "" };
    find(editor, sought, direction, "redex", format!("There is no redex{advice}."))
}

pub fn find_hole(editor: &mut Editor, direction: Direction) -> Outcome {
    find(editor, vec![Sought::Hole], direction, "hole", "There is no hole left in this pane.".to_owned())
}

pub fn search(editor: &mut Editor, text: Option<&str>) -> Outcome {
    let Some(text) = text else {
        return Question::new(Verb::SEARCH, "Find", "part of a name, or a whole term").ask();
    };
    if !text.trim().is_empty() {
        // In a module's terms, any text that is no whole term is looked for in the tokens and the literals.
        let (language, part) = (&editor.file.language, || Term::variable(Name::new(text.trim())));
        let term = language
            .parse_term(text)
            .map(|(term, _)| term)
            .or_else(|error| language.generated().map(|_| part()).ok_or(error))?;
        let is_token = term.production().is_some_and(|own| matches!(own.form(), Form::Token(..)));
        editor.memory.search = Some(if is_token { part() } else { term });
    }
    search_again(editor)
}

pub fn search_again(editor: &mut Editor) -> Outcome {
    let nothing_yet =
        || Refusal::new(format!("Press {} to say what to find.", editor.layout.shortcut(Verb::SEARCH)));
    let term = editor.memory.search.clone().ok_or_else(nothing_yet)?;
    let text = term
        .as_variable()
        .map_or_else(|| print::to_string(&term, editor.display.notation), |name| name.to_string());
    let absent = format!("\"{text}\" is not in this pane.");
    let sought = term.as_variable().map_or(Sought::Term(term), |name| Sought::Name(name.as_str()));
    find(editor, vec![sought], Direction::Forward, "match", absent)
}

/// Looks for each of `sought` in turn, until one is there.
fn find(
    editor: &mut Editor,
    sought: Vec<Sought>,
    direction: Direction,
    noun: &'static str,
    absent: String,
) -> Outcome {
    let only = move |has_moved: bool| match has_moved {
        true => done(),
        false => say(Tone::Plain, format!("This is the only {noun}.")),
    };
    let PaneIndex::Term(index) = editor.workbook.active else {
        let (list, cursor) =
            (editor.workbook.definitions.list.clone(), editor.workbook.definitions.cursor.clone());
        let position = cursor.position();
        return editor.over_nodes(
            list.iter().fold(0, |nodes: u32, definition| nodes.saturating_add(definition.body.size())),
            move |_| sought.iter().find_map(|sought| sought.in_definitions(&list, &cursor, direction)),
            move |editor, found| {
                editor.workbook.definitions.focus_on(found.ok_or_else(|| Refusal::new(absent))?);
                only(editor.workbook.definitions.cursor.position() != position)
            },
        );
    };
    let zipper = editor.workbook.panes[index].zipper.clone();
    let place = zipper.extent();
    editor.over_nodes(
        zipper.whole_size(),
        move |_| {
            sought.iter().find_map(|sought| {
                sought.after(&zipper, direction).or_else(|| sought.within(zipper.root(), direction))
            })
        },
        move |editor, found| {
            editor.workbook.panes[index].focus_on(found.ok_or_else(|| Refusal::new(absent))?);
            only(editor.workbook.panes[index].zipper.extent() != place)
        },
    )
}
