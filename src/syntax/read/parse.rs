//! From `.lam` text to terms.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::document::{Annotation, StepSpans, StepText};

use pest::Parser;

use super::document::{BlockSpan, DefinitionSpan, Directives, Outline};
use super::lowering::{Lower, OpenTerm, Variables, lower};
use super::{applied, mistake, nesting};
use crate::calculus::fixed_point::{y_combinator, z_combinator};
use crate::calculus::{Block, Definition, Definitions};
use crate::syntax::{Comments, Diagnostic, Document, Flavour, Source};
use crate::term::{Constant, Name, Primitive, Term};

#[derive(pest_derive::Parser)]
#[grammar = "../grammar.pest"]
struct Grammar;

impl Flavour {
    fn either(self, pure: Rule, with_constants: Rule) -> Rule {
        if self == Self::Pure { pure } else { with_constants }
    }

    pub fn parse_file(self, text: &str) -> Result<Document, Diagnostic> {
        self.parse(self.either(Rule::file, Rule::delta_file), text, None)
    }

    /// A single term, in which line ends are plain space.
    pub fn parse_term(self, text: &str) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
        let mut document = self.parse(self.either(Rule::one_term, Rule::delta_term), text, None)?;
        Ok((document.terms.pop().unwrap_or_else(Term::hole), document.warnings))
    }

    /// Definitions as they are typed on screen. Those outside any block go into `loose`,
    /// and blocks are numbered from `first_block`.
    pub fn parse_entries(self, text: &str, loose: Block, first_block: u32) -> Result<Document, Diagnostic> {
        self.parse(self.either(Rule::entries, Rule::delta_entries), text, Some((loose, first_block)))
    }

    pub fn parse_name(self, text: &str) -> Option<Name> {
        let source = Source::new(text.trim());
        Grammar::parse(self.either(Rule::one_name, Rule::delta_name), source.plain())
            .ok()
            .map(|_| Name::new(source.plain()))
    }

    fn parse(self, rule: Rule, text: &str, blocks: Option<(Block, u32)>) -> Result<Document, Diagnostic> {
        let source = Source::new(text);
        let (loose, next_block) = blocks.unwrap_or((Block::Let(0), 0));
        let mut lowering = Lowering::new(&source, self, blocks.map(|_| loose), next_block);
        lower::<Grammar, _>(rule, &source, Comments::LAM, |text| nesting::levels(text, self), &mut lowering)?;
        lowering.finish()
    }
}

/// Something whose scope runs to the end of the term that it stands in.
enum Opener {
    Lambda(Name, Range<usize>),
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

/// A binder such as `xy` whose body uses `x`, which the writer probably took for bound.
struct RunTogether {
    param: Name,
    letter: Name,
    span: Range<usize>,
}

struct Lowering<'a> {
    source: &'a Source<'a>,
    flavour: Flavour,
    /// The condition and first branch of each `if` that is being read.
    branches: Vec<Term>,
    /// The rules that have started and not ended, with their offsets.
    rules: Vec<(Rule, usize)>,
    open: Vec<OpenTerm<Opener>>,
    /// The term that ended last, for the rule around it.
    finished: Option<(Term, Range<usize>)>,
    defined: Vec<(Name, Range<usize>)>,
    variables: Variables<'a>,
    block: Option<Block>,
    /// The block for typed definitions that stand in none. A file's get blocks of their own.
    loose: Option<Block>,
    next_block: u32,
    /// Whether the last thing that was read is a plain `let` definition, which the next one joins.
    is_in_plain_run: bool,
    suspects: Vec<RunTogether>,
    hints: Vec<RunTogether>,
    warnings: Vec<Diagnostic>,
    definitions: Vec<Definition>,
    terms: Vec<Term>,
    annotations: FxHashMap<usize, Annotation>,
    directives: Directives,
    outline: Outline,
}

impl<'a> Lowering<'a> {
    fn new(source: &'a Source<'a>, flavour: Flavour, loose: Option<Block>, next_block: u32) -> Self {
        Self {
            source,
            flavour,
            branches: Vec::new(),
            rules: Vec::new(),
            open: Vec::new(),
            finished: None,
            defined: Vec::new(),
            variables: Variables::default(),
            block: None,
            loose,
            next_block,
            is_in_plain_run: false,
            annotations: FxHashMap::default(),
            suspects: Vec::new(),
            hints: Vec::new(),
            warnings: Vec::new(),
            definitions: Vec::new(),
            terms: Vec::new(),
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
            Opener::Lambda(param, span) => {
                self.suspects.extend(run_together(param, span, &body));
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
        if self.open.is_empty() {
            self.hints.extend(self.suspects.drain(..).filter(|suspect| term.may_have_free(suspect.letter)));
        }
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

    fn end_definition(&mut self, whole: Range<usize>) {
        if let (Some((name, name_span)), Some((body, body_span))) = (self.defined.pop(), self.finished.take())
        {
            let block = self.block.or(self.loose).unwrap_or(Block::Let(self.next_block));
            self.definitions.push(Definition { name, body, block });
            let [whole, name, body] = [whole, name_span, body_span].map(|span| self.source.locate(span));
            self.outline.definitions.push(DefinitionSpan { whole, name, body });
        }
    }

    fn end_entry(&mut self, whole: Range<usize>) {
        if self.loose.is_some() {
            self.end_definition(whole);
            self.next_block += u32::from(self.block.take().is_some());
            return;
        }
        let (is_let, mut start) = (self.block.is_none(), self.source.locate(whole.clone()).start);
        if let Some(run) = self.outline.blocks.pop_if(|_| is_let && self.is_in_plain_run) {
            (self.next_block, start) = (run.block.number(), run.whole.start);
        }
        self.block.get_or_insert(Block::Let(self.next_block));
        self.end_definition(whole.clone());
        self.end_block(start..self.source.locate(whole).end, true);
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

    fn finish(self) -> Result<Document, Diagnostic> {
        let definitions = Definitions::new(self.definitions);
        let scope = definitions.all();
        let warn = |RunTogether { param, letter, span }| {
            let spaced = param.as_str().chars().map(String::from).collect::<Vec<_>>().join(" ");
            Diagnostic::warning(
                self.source.locate(span),
                format!("\"{param}\" is one name, so \"{letter}\" is free here"),
            )
            .with_help(format!("for separate variables, write λ{spaced}."))
        };
        let warnings = self
            .hints
            .into_iter()
            .filter(|hint| scope.resolve(hint.letter).is_none())
            .map(warn)
            .chain(self.warnings)
            .collect();
        let mut document = Document {
            definitions,
            terms: self.terms,
            annotations: self.annotations,
            directives: self.directives,
            warnings,
            outline: self.outline,
        };
        document.check()?;
        Ok(document)
    }
}

impl Lower<Rule> for Lowering<'_> {
    fn start(&mut self, rule: Rule, offset: usize) -> Result<(), Diagnostic> {
        match rule {
            // No run of definitions may span a directive, or deleting the run would take that too.
            Rule::module | Rule::path | Rule::system => self.is_in_plain_run = false,
            Rule::variable | Rule::parameter | Rule::group | Rule::binding => {}
            Rule::term | Rule::top_term => self.open.push(OpenTerm::default()),
            Rule::block => self.block = Some(Block::Let(self.next_block)),
            Rule::recursive => self.block = Some(Block::Letrec(self.next_block)),
            _ => {
                let is_bracket =
                    |(rule, _): &&(Rule, usize)| matches!(rule, Rule::group | Rule::definition | Rule::block);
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
                nesting::admit_numeral(text, span)?;
                let variable = self.variables.get(text);
                self.add(variable);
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
            Rule::parameter => self.open(Opener::Lambda(Name::new(text), span)),
            Rule::defined_name => self.defined.push((Name::new(text), span)),
            Rule::term | Rule::top_term => self.end_term(span),
            Rule::group => {
                if let Some((term, _)) = self.finished.take() {
                    self.add(term);
                }
            }
            Rule::binding => {
                if let (Some((name, span)), Some((value, _))) = (self.defined.pop(), self.finished.take()) {
                    if self.flavour != Flavour::Pure && !value.is_lambda() && value.has_free(name) {
                        let message = format!("\"{name}\" uses its own name, so this let is recursive");
                        let help = format!("to use an earlier {name}, give this one another name");
                        self.warnings
                            .push(Diagnostic::warning(self.source.locate(span), message).with_help(help));
                    }
                    self.open(Opener::Let(name, value));
                }
            }
            Rule::definition => self.end_definition(span),
            Rule::entry => self.end_entry(span),
            Rule::block => self.end_block(self.source.locate(span), false),
            Rule::path => {
                let span = self.source.locate(span);
                let path = self.source.written()[span.clone()].trim_matches(['"', '“', '”']);
                self.directives.files.push((path.into(), span));
            }
            Rule::prefix => self.defined.push((Name::new(text), span)),
            Rule::own_system => {
                let system = self.defined.pop().map(|(prefix, _)| (prefix, self.source.locate(span)));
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

fn run_together(param: Name, span: Range<usize>, body: &Term) -> Option<RunTogether> {
    let free = body.listed_free().filter(|free| span.len() > 1 && !free.contains(&param))?;
    let text = param.as_str();
    if !text.chars().all(char::is_alphabetic) || !(2..=5).contains(&text.chars().count()) {
        return None;
    }
    let is_letter = |name: &Name, letter: char| name.as_str().chars().eq([letter]);
    let letter = text.chars().find_map(|letter| free.iter().find(|name| is_letter(name, letter)))?;
    Some(RunTogether { param, letter: *letter, span })
}

/// `let name = value in body` is `(λname. body) value`, with a fixed point if the value uses the name.
fn local_definition(name: Name, mut value: Term, body: Term, flavour: Flavour) -> Term {
    if value.has_free(name) {
        let combinator = if flavour == Flavour::Pure { y_combinator() } else { z_combinator() };
        value = Term::apply(combinator, Term::lambda(name, value));
    }
    Term::apply(Term::lambda(name, body), value)
}
