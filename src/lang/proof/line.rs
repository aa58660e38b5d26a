//! The steps that a workbook has under a question: reading them, judging them, and choosing how to write them.

use std::ops::Range;
use std::sync::Arc;

use super::operator::Relation;
use super::{Checker, Fault, Note, Operator, Report};
use crate::calculus::{Budget, Failure, Halt, NotApplicable};
use crate::lang::{Computation, Language, Recipe, Rule, Rules};
use crate::syntax::{Diagnostic, Origin, StepSpans, StepText};
use crate::term::{Facts, Name, Term, Zipper};

/// A step to a larger term is written as how to compute it.
const MOST_WRITTEN_NODES: u32 = 2_000;
const MOST_WRITTEN_BYTES: u64 = 20_000;
/// More presses than this of one button at one place are joined in one line.
const MOST_REPEATS: usize = 100;
/// An operator stands alone only if so much work shows that it holds.
const CHECK_WORK: u64 = 1_000_000;

/// One step. It has a term, or how to compute that, or both.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Line {
    pub operator: Operator,
    pub computation: Option<Computation>,
    pub term: Option<Term>,
}

/// A step of a pane that is to be saved.
pub enum Made {
    /// It came from the file, and stays as it is. If it has no term, this is the one that was computed.
    Written(Line, Option<Term>),
    Pressed {
        rules: Rules,
        computation: Option<Computation>,
        term: Term,
    },
}

impl Made {
    /// `None` for a line that is still to be computed.
    pub fn term(&self) -> Option<&Term> {
        match self {
            Self::Written(line, computed) => line.term.as_ref().or(computed.as_ref()),
            Self::Pressed { term, .. } => Some(term),
        }
    }
}

impl Line {
    pub fn read(text: &StepText, spans: &StepSpans, origin: &Origin) -> Result<Self, Diagnostic> {
        let unknown = |known| {
            let error = Diagnostic::error(spans.operator.clone(), format!("unknown step {}", text.operator));
            error.with_help(format!("{known}"))
        };
        let misread = |error: Diagnostic| {
            let is_verbatim = text.recipe.as_ref().is_some_and(|recipe| recipe.len() == spans.recipe.len());
            let shifted = spans.recipe.start + error.span.start..spans.recipe.start + error.span.end;
            Diagnostic { span: if is_verbatim { shifted } else { spans.recipe.clone() }, ..error }
        };
        Ok(Self {
            operator: text.operator.as_str().parse().map_err(unknown)?,
            computation: text
                .recipe
                .as_deref()
                .map(|own| Computation::parse(own, origin))
                .transpose()
                .map_err(misread)?,
            term: text.term.clone(),
        })
    }

    pub fn text(&self, origin: &Origin) -> StepText {
        let recipe = self.computation.as_ref().map(|own| own.text_in(Some(origin)));
        StepText { operator: Name::new(&self.operator.to_string()), recipe, term: self.term.clone() }
    }
}

/// What a line comes to.
pub enum Judged {
    Right(Term),
    Wrong(Vec<Note>),
}

impl Checker {
    /// A line that says how to compute its term is judged by computing that.
    pub fn judge_line(
        &self,
        from: &Term,
        line: &Line,
        language: &dyn Language,
        budget: &mut Budget,
    ) -> Result<Judged, Halt> {
        let wrong = |words: &str| Ok(Judged::Wrong(vec![Note::words(words)]));
        let computation = match (&line.computation, &line.term) {
            (Some(computation), _) => computation,
            (None, Some(to)) if self.holds(from, line.operator, to, budget)? => {
                return Ok(Judged::Right(to.clone()));
            }
            (None, Some(to)) => {
                return Ok(Judged::Wrong(self.explain(from, line.operator, to, &mut budget.renewed())));
            }
            (None, None) => unreachable!("a line has a term or a computation"),
        };
        let Some(start) = computation.start_in(&Zipper::new(from.clone())) else {
            return wrong("The term before has no subterm at that path.");
        };
        let result = match computation.recipe.take(&start, &self.scope, language, budget) {
            Ok(reached) => reached.zipper.root(),
            Err(Failure::Halted(halt)) => return Err(halt),
            Err(Failure::NotApplicable(NotApplicable::Stuck(cause))) => return wrong(cause.as_str()),
            Err(Failure::NotApplicable(_)) => return wrong("That action doesn't apply there."),
        };
        Ok(match &line.term {
            Some(to) if !to.alpha_eq(&result) => Judged::Wrong(vec![
                Note::words("That action gives another term:"),
                Note::Term { label: "", term: result },
            ]),
            written => Judged::Right(written.clone().unwrap_or(result)),
        })
    }

    /// The first wrong step under a question, or else the first undecided one. Each has `budget`'s limits anew.
    pub fn check_lines<'a>(
        &self,
        (name, question): (Name, &Term),
        lines: impl Iterator<Item = (&'a Line, Range<usize>)>,
        language: &dyn Language,
        budget: &Budget,
    ) -> Option<Report> {
        let (mut from, mut open) = (question.clone(), None);
        for (line, span) in lines {
            from = match self.judge_line(&from, line, language, &mut budget.renewed()) {
                Ok(Judged::Right(term)) => term,
                Ok(Judged::Wrong(notes)) => return Some(Report { fault: Fault::Invalid(name), span, notes }),
                Err(halt) => {
                    open.get_or_insert(Report {
                        fault: Fault::Undecided(name, halt),
                        span,
                        notes: Vec::new(),
                    });
                    let Some(term) = &line.term else { break };
                    term.clone()
                }
            };
        }
        open
    }

    /// The lines for a pane's steps: an operator and a term wherever those are short and say it all.
    pub fn lines_for(&self, question: &Term, steps: &[Made], budget: &mut Budget) -> Result<Vec<Line>, Halt> {
        let (mut from, mut lines) = (question, Vec::new());
        for run in steps.chunk_by(|a, b| repeated(a).is_some_and(|own| Some(own) == repeated(b))) {
            let is_huge = |step: &Made| matches!(step, Made::Pressed { term, .. } if is_huge(term));
            if let [.., Made::Pressed { computation: Some(Computation { recipe, path }), term, .. }] = run
                && (run.len() > MOST_REPEATS || run.len() > 1 && run.iter().any(is_huge))
            {
                let times = recipe.times.saturating_mul(run.len().try_into().unwrap_or(u32::MAX));
                let recipe = Arc::new(Recipe { times, ..Recipe::clone(recipe) });
                lines.push(computed(Operator::ANY_STEPS, Computation { recipe, path: path.clone() }, term));
                from = term;
                continue;
            }
            for step in run {
                lines.push(match step {
                    Made::Written(line, _) => line.clone(),
                    Made::Pressed { rules, computation, term } => {
                        self.line_for(from, rules, computation.as_ref(), term, budget)?
                    }
                });
                from = step.term().unwrap_or(from);
            }
        }
        Ok(lines)
    }

    fn line_for(
        &self,
        from: &Term,
        rules: &Rules,
        computation: Option<&Computation>,
        to: &Term,
        budget: &mut Budget,
    ) -> Result<Line, Halt> {
        let is_normal =
            || !to.has(Facts::BETA) && to.free_names().iter().all(|&name| !self.scope.defines(name));
        let operator = match Operator::for_rules(rules) {
            Operator::ANY_STEPS if !rules.has(Rule::Eta) && !rules.has(Rule::Equation) && is_normal() => {
                Relation::NormalForm.forward()
            }
            Operator { relation: Relation::Eta, .. } if to.size() > from.size() => Relation::Eta.backward(),
            operator => operator,
        };
        let plain = Line { operator, computation: None, term: Some(to.clone()) };
        let Some(computation) = computation else { return Ok(plain) };
        if is_huge(to) || rules.has(Rule::Equation) {
            return Ok(computed(operator, computation.clone(), to));
        }
        match budget.renewed().attempt(CHECK_WORK, |budget| self.holds(from, operator, to, budget)) {
            Ok(Some(true)) => Ok(plain),
            Err(Halt::Stopped) => Err(Halt::Stopped),
            _ => Ok(computed(operator, computation.clone(), to)),
        }
    }
}

fn is_huge(term: &Term) -> bool {
    term.size() > MOST_WRITTEN_NODES || term.spelled_bytes(0) > MOST_WRITTEN_BYTES
}

fn computed(operator: Operator, computation: Computation, to: &Term) -> Line {
    Line { operator, computation: Some(computation), term: (!is_huge(to)).then(|| to.clone()) }
}

/// What a run of presses must share to be joined.
fn repeated(step: &Made) -> Option<&Computation> {
    if let Made::Pressed { computation, .. } = step { computation.as_ref() } else { None }
}
