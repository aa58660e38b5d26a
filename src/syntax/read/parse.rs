//! From the rules of the `.lam` grammar to terms.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::applied::{self, Flavour};
use super::dialect::Dialect;
use super::document::{
    Annotation, BlockSpan, DefinitionSpan, Directives, Document, Outline, StepSpans, StepText,
};
use super::lowering::{Event, Lower, OpenTerm};
use super::variables::Variables;
use super::{Source, mistake, shortcut};
use crate::calculus::fixed_point::{y_combinator, z_combinator};
use crate::calculus::substitute::substitute;
use crate::calculus::{Block, Budget, Definition, Definitions, Limits};
use crate::syntax::Diagnostic;
use crate::term::{Constant, Name, NameSet, Primitive, Term, Terms};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar.pest"]
pub(super) struct Grammar;

/// In all of a text, since each substitution may double its term.
const MOST_SUBSTITUTED_NODES: u64 = 10_000_000;

/// Something whose scope runs to the end of the term that it stands in.
enum Opener {
    Lambda(Name),
    Let(Name, Term),
    /// A primitive with all its arguments but the last.
    /// Its scope ends early, at an operator that binds less tightly.
    Primitive(Primitive, Vec<Term>),
    Minus,
}

impl Opener {
    fn level(&self) -> Option<u16> {
        match self {
            Self::Primitive(primitive, _) => applied::level(*primitive),
            Self::Minus => applied::level(Primitive::Subtract),
            _ => None,
        }
    }
}

/// A name whose definition is being read.
struct Defined {
    name: Name,
    span: Range<usize>,
    /// The `x y` of `keep x y = x`, and where the last one ends.
    arguments: (Vec<Name>, usize),
}

pub(super) struct Lowering<'a> {
    source: &'a Source<'a>,
    flavour: Flavour,
    /// The condition and first branch of each `if` that is being read.
    branches: Vec<Term>,
    /// The rules that have started and not ended, with their offsets.
    rules: Vec<(Rule, usize)>,
    open: Vec<OpenTerm<Opener>>,
    /// The term that ended last, for the rule around it.
    finished: Option<(Term, Range<usize>)>,
    defined: Vec<Defined>,
    /// For each open square bracket, the variable that it replaces, if it is a substitution.
    replaced: Vec<Option<Name>>,
    /// For the substitutions of the whole text.
    budget: Budget,
    pub variables: Variables<'a>,
    block: Option<Block>,
    /// The block for typed definitions that stand in none. A file's get blocks of their own.
    loose: Option<Block>,
    next_block: u32,
    /// Whether the last thing that was read is a plain `let` definition, which the next one joins.
    is_in_plain_run: bool,

    definitions: Vec<Definition>,
    terms: Terms,
    annotations: FxHashMap<usize, Annotation>,
    directives: Directives,
    outline: Outline,
}

impl<'a> Lowering<'a> {
    /// `blocks` has the block for typed definitions, and the first free number. `defined` has the text's names, if those are known.
    pub fn new(
        source: &'a Source<'a>,
        dialect: Dialect<'a>,
        blocks: Option<(Block, u32)>,
        defined: NameSet,
    ) -> Self {
        Self {
            source,
            flavour: dialect.flavour,
            replaced: Vec::new(),
            budget: Budget::new(Limits::default()).or_within_steps(MOST_SUBSTITUTED_NODES),
            branches: Vec::new(),
            rules: Vec::new(),
            open: Vec::new(),
            finished: None,
            defined: Vec::new(),
            variables: Variables::new(source.plain(), dialect, defined),
            block: None,
            loose: blocks.map(|(loose, _)| loose),
            next_block: blocks.map_or(0, |(_, first)| first),
            is_in_plain_run: false,
            annotations: FxHashMap::default(),

            definitions: Vec::new(),
            terms: Terms::default(),
            directives: Directives::default(),
            outline: Outline::default(),
        }
    }

    fn add(&mut self, argument: Term) {
        if let Some(term) = self.open.last_mut() {
            term.add(argument);
        }
    }

    fn open(&mut self, opener: Opener) {
        if let Some(term) = self.open.last_mut() {
            term.open(opener);
        }
    }

    fn wrap(&mut self, opener: Opener, body: Term) -> Term {
        match opener {
            Opener::Lambda(param) => {
                self.variables.leave();
                Term::lambda(param, body)
            }
            Opener::Let(name, value) => local_definition(name, value, body, self.flavour),
            Opener::Primitive(primitive, earlier) => primitive.applied_to(earlier.into_iter().chain([body])),
            Opener::Minus => applied::negated(body),
        }
    }

    fn infix(&mut self, primitive: Primitive) {
        let Some(level) = applied::level(primitive) else { return };
        let Some(mut term) = self.open.pop() else { return };
        let is_tighter = |opener: &Opener| opener.level().is_some_and(|own| own <= level);
        let left = term.close_while(is_tighter, |opener, body| self.wrap(opener, body));
        term.open(Opener::Primitive(primitive, vec![left]));
        self.open.push(term);
    }

    fn end_term(&mut self, span: Range<usize>) {
        let term =
            self.open.pop().expect("`start` opened this term").close(|opener, body| self.wrap(opener, body));

        if self.rules.is_empty() {
            self.is_in_plain_run = false;
            self.terms.push(term);
            self.outline.terms.push(self.source.locate(span));
        } else if matches!(self.rules.last(), Some((Rule::conditional, _))) {
            self.branches.push(term);
        } else {
            self.finished = Some((term, span));
        }
    }

    /// The definition that has just been read, with its body under its arguments.
    fn take_defined(&mut self) -> Option<(Defined, Term, Range<usize>)> {
        let (defined, (body, span)) = self.defined.pop().zip(self.finished.take())?;
        let body =
            defined.arguments.0.iter().rfold(body, |body, &param| self.wrap(Opener::Lambda(param), body));
        Some((defined, body, span))
    }

    fn add_argument(&mut self, word: &'a str, span: Range<usize>) -> Result<(), Diagnostic> {
        let Defined { name, span: name_span, arguments: (names, end) } =
            self.defined.last_mut().expect("arguments follow a name");
        if let Some(error) = mistake::in_arguments((*name, name_span.clone()), names, word, span.clone()) {
            return Err(error);
        }
        names.extend(self.variables.bind(word));
        *end = self.source.locate(span).end;
        Ok(())
    }

    fn end_square(&mut self, span: Range<usize>) -> Result<(), Diagnostic> {
        let (Some(replaced), Some((mut term, _)), Some(open)) =
            (self.replaced.pop(), self.finished.take(), self.open.last_mut())
        else {
            return Ok(());
        };
        if let Some(name) = replaced {
            let misplaced = || {
                Diagnostic::error(span.clone(), "no term comes before this substitution")
                    .with_help("write M[N/x], or M[x := N]")
            };
            let subject = open.take_atom().ok_or_else(misplaced)?;
            let made = self
                .budget
                .count_steps(subject.size().into())
                .and_then(|()| substitute(&subject, &term, name, &mut self.budget));
            let made = made.and_then(|made| self.budget.admit_term(&made).map(|()| made));
            term = made.map_err(|_| {
                Diagnostic::limit(span, "the substitutions pass the limit of 10 million nodes")
            })?;
        } else if term.as_variable().is_some() {
            let warning = Diagnostic::warning(
                span,
                "square brackets only group, so this is no list and no abstraction",
            );
            self.variables.warnings.push(warning.with_help("a lambda is written λx. M"));
        }
        open.add(term);
        Ok(())
    }

    fn end_definition(&mut self, whole: Range<usize>) {
        if let Some((Defined { name, span: name_span, arguments }, body, body_span)) = self.take_defined() {
            self.outline
                .arguments
                .extend((!arguments.0.is_empty()).then_some((self.definitions.len(), arguments)));
            let block = self.block.or(self.loose).unwrap_or(Block::Let(self.next_block));
            self.definitions.push(Definition { name, body, block });
            let [name, body] = [name_span, body_span].map(|span| self.source.locate(span));
            self.outline.definitions.push(DefinitionSpan { whole, name, body });
        }
    }

    fn end_entry(&mut self, whole: Range<usize>) {
        let terminator = usize::from(self.source.plain()[whole.end..].starts_with(';'));
        let whole = self.source.locate_whole(whole.start..whole.end + terminator);
        if self.loose.is_some() {
            self.end_definition(whole);
            self.next_block += u32::from(self.block.take().is_some());
            return;
        }
        let (is_let, mut start) = (self.block.is_none(), whole.start);
        if let Some(run) = self.outline.blocks.pop_if(|_| is_let && self.is_in_plain_run) {
            (self.next_block, start) = (run.block.number(), run.whole.start);
        }
        self.block.get_or_insert(Block::Let(self.next_block));
        self.end_definition(whole.clone());
        self.end_block(start..whole.end, true);
        self.is_in_plain_run = is_let;
    }

    fn end_block(&mut self, whole: Range<usize>, is_plain: bool) {
        self.is_in_plain_run = false;
        if let Some(block) = self.block.take() {
            let first = self.outline.blocks.last().map_or(0, |previous| previous.members.end);
            let members = first..self.definitions.len();
            self.outline.blocks.push(BlockSpan { block, is_plain, whole, members });
            self.next_block += 1;
        }
    }

    /// The steps of the term that was read last.
    fn steps(&mut self) -> &mut Vec<(StepText, StepSpans)> {
        &mut self.annotations.entry(self.terms.len() - 1).or_default().steps
    }

    fn open_step(&mut self) -> &mut (StepText, StepSpans) {
        self.steps().last_mut().expect("a step starts with its operator")
    }

    /// `warnings` are those of the passes before the grammar.
    pub fn finish(self, mut warnings: Vec<Diagnostic>) -> Result<Document, Diagnostic> {
        let placed = |own: Diagnostic| Diagnostic { span: self.source.locate(own.span.clone()), ..own };
        warnings.extend(self.variables.warnings.into_iter().map(placed));
        let definitions = Definitions::new(self.definitions);
        let mut document = Document {
            definitions,
            terms: self.terms,
            annotations: self.annotations,
            directives: self.directives,
            warnings,
            outline: self.outline,
            split_words: self.variables.split,
        };
        document.check(self.variables.dialect.is_known)?;
        Ok(document)
    }
}

impl Lower<Rule> for Lowering<'_> {
    const MORE: Rule = Rule::more;

    fn shortcut(rule: Rule, text: &str, start: usize, events: &mut Vec<Event<Rule>>) -> Option<()> {
        (rule == Rule::file).then(|| shortcut::plain_term(text, start, events))?
    }

    fn start(&mut self, rule: Rule, offset: usize) -> Result<(), Diagnostic> {
        match rule {
            // No run of definitions may span a directive, or deleting the run would take that too.
            Rule::module | Rule::path | Rule::system | Rule::convention => self.is_in_plain_run = false,
            Rule::variable | Rule::parameter | Rule::group | Rule::binding => {}
            Rule::square => self.replaced.push(None),
            Rule::term | Rule::top_term => self.open.push(OpenTerm::default()),
            Rule::block => self.block = Some(Block::Let(self.next_block)),
            Rule::recursive => self.block = Some(Block::Letrec(self.next_block)),
            _ => {
                let is_bracket = |(rule, _): &&(Rule, usize)| {
                    matches!(rule, Rule::group | Rule::square | Rule::definition | Rule::block)
                };
                let bracket = || self.rules.iter().rfind(is_bracket).map(|&(_, offset)| offset);
                if let Some(error) = mistake::explain(rule, self.source.plain(), offset, bracket) {
                    return Err(error);
                }
            }
        }
        self.rules.push((rule, offset));
        Ok(())
    }

    fn end(&mut self, rule: Rule, span: Range<usize>) -> Result<(), Diagnostic> {
        self.rules.pop();
        let text = &self.source.plain()[span.clone()];
        match rule {
            Rule::variable => {
                let term = self.open.last_mut().expect("a variable stands in a term");
                self.variables.read(text, span, &mut |atom| term.add(atom))?
            }
            Rule::number => self.add(applied::integer(text, span)?),
            Rule::literal => {
                let primitive = Primitive::with_sign(text.trim_matches(['(', ')'])).map(Constant::Primitive);
                self.add(Term::constant(primitive.unwrap_or(Constant::Boolean(text == "true"))))
            }
            Rule::infix => Primitive::with_sign(text).into_iter().for_each(|primitive| self.infix(primitive)),
            // As an argument, a negation is a function like any other.
            Rule::negation if self.open.last().is_some_and(OpenTerm::has_function) => {
                self.add(Primitive::Not.applied_to([]))
            }
            Rule::negation => self.open(Opener::Primitive(Primitive::Not, Vec::new())),
            Rule::minus => self.open(Opener::Minus),
            Rule::conditional => {
                let earlier = self.branches.split_off(self.branches.len().saturating_sub(2));
                self.open(Opener::Primitive(Primitive::If, earlier))
            }
            Rule::module => self.directives.imports.push((Name::new(text), self.source.locate(span))),
            Rule::system if self.directives.system.is_some() => {
                return Err(Diagnostic::error(span, "a file's literals can be in one system only"));
            }
            Rule::system => self.directives.system = Some((Name::new(text), self.source.locate(span))),
            Rule::hole => self.add(Term::hole()),
            Rule::parameter => {
                self.variables.bind(text).into_iter().for_each(|name| self.open(Opener::Lambda(name)))
            }
            Rule::argument => self.add_argument(text, span)?,
            Rule::replaced => {
                *self.replaced.last_mut().expect("it stands in square brackets") = Some(Name::new(text))
            }
            Rule::square => self.end_square(span)?,
            Rule::convention if self.directives.convention.is_some() => {
                return Err(Diagnostic::error(span, "a file can be read in one way only"));
            }
            Rule::convention => {
                self.directives.convention = text.parse().ok().map(|own| (own, self.source.locate(span)))
            }
            Rule::defined_name | Rule::prefix => {
                let name = Name::new(text);
                self.variables.defined.extend((rule == Rule::defined_name).then_some(name));
                self.defined.push(Defined { name, span, arguments: Default::default() })
            }
            Rule::term | Rule::top_term => self.end_term(span),
            Rule::group => {
                if let Some((term, _)) = self.finished.take() {
                    self.add(term);
                }
            }
            Rule::binding => {
                if let Some((Defined { name, span, .. }, value, _)) = self.take_defined() {
                    if self.flavour != Flavour::Pure && !value.is_lambda() && value.has_free(name) {
                        let message = format!("\"{name}\" uses its own name, so this let is recursive");
                        let help = format!("to use an earlier {name}, give this one another name");
                        self.variables.warnings.push(Diagnostic::warning(span, message).with_help(help));
                    }
                    self.open(Opener::Let(name, value));
                }
            }
            Rule::definition => self.end_definition(self.source.locate(span)),
            Rule::entry => self.end_entry(span),
            Rule::block => self.end_block(self.source.locate(span), false),
            Rule::path => {
                let span = self.source.locate(span);
                let path = self.source.written()[span.clone()].trim_matches(['"', '“', '”']);
                self.directives.files.push((path.into(), span));
            }

            Rule::own_system => {
                let system = self.defined.pop().map(|prefix| (prefix.name, self.source.locate(span)));
                self.annotations.entry(self.terms.len()).or_default().system = system;
            }
            Rule::step_sign => {
                let spans = StepSpans { operator: self.source.locate(span), ..StepSpans::default() };
                self.steps().push((StepText { operator: Name::new(text), recipe: None, term: None }, spans));
            }
            Rule::recipe => {
                let inside = self.source.locate(span.start + 1..span.end - 1);
                let (step, spans) = self.open_step();
                (step.recipe, spans.recipe) = (Some(text[1..text.len() - 1].to_owned()), inside);
            }
            Rule::step => {
                let (term, whole) = (self.finished.take().map(|(term, _)| term), self.source.locate(span));
                let (step, spans) = self.open_step();
                (step.term, spans.whole) = (term, whole);
            }
            _ => {}
        }
        Ok(())
    }
}

/// `let name = value in body` is `(λname. body) value`, with a fixed point if the value uses the name.
fn local_definition(name: Name, mut value: Term, body: Term, flavour: Flavour) -> Term {
    if value.has_free(name) {
        let combinator = if flavour == Flavour::Pure { y_combinator() } else { z_combinator() };
        value = Term::apply(combinator, Term::lambda(name, value));
    }
    Term::apply(Term::lambda(name, body), value)
}
