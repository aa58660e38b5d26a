//! From ALCE text to terms.

use std::ops::Range;

use pest::Parser;

use crate::syntax::lowering::{self, Lower, Variables};
use crate::syntax::mistake::{Found, quoted, unclosed};
use crate::syntax::{Comments, Diagnostic, Document, Severity, Source, nesting};
use crate::term::{Constant, Name, NameMap, Passing, Primitive, Term};

#[derive(pest_derive::Parser)]
#[grammar = "lang/alce/grammar.pest"]
struct Grammar;

pub const COMMENTS: Comments = Comments { line: &["#"], blocks: &[] };

/// A variable that nothing binds is a warning.
pub fn parse_file(text: &str) -> Result<Document, Diagnostic> {
    let source = Source::within_limit(text)?;
    let mut lowering = Lowering {
        source: &source,
        open: Vec::new(),
        lambda: Passing::Plain,
        parameter: None,
        bound: NameMap::default(),
        variables: Variables::default(),
        start: None,
        needs_semicolon: false,
        document: Document::default(),
    };
    lowering::lower::<Grammar, _>(Rule::file, &source, COMMENTS, |_| Ok(0), &mut lowering)?;
    Ok(lowering.document)
}

pub fn parse_name(text: &str) -> Option<Name> {
    let source = Source::new(text.trim());
    Grammar::parse(Rule::one_name, source.plain()).ok().map(|_| Name::new(source.plain()))
}

#[derive(Clone, Copy, PartialEq)]
enum Form {
    Apply,
    Lambda(Name, Passing),
    Let(Name),
    Do,
    Pipe,
    Primitive(Primitive),
    /// A bracketed term, which its closing bracket finishes.
    Group,
}

impl Form {
    fn arity(self) -> usize {
        match self {
            Self::Lambda(..) | Self::Group => 1,
            Self::Primitive(primitive) => primitive.arity(),
            Self::Apply | Self::Let(_) | Self::Do | Self::Pipe => 2,
        }
    }

    /// The name that it binds in its last part.
    fn binder(self) -> Option<Name> {
        if let Self::Lambda(name, _) | Self::Let(name) = self { Some(name) } else { None }
    }

    fn build(self, mut parts: Vec<Term>) -> Term {
        if let Self::Primitive(primitive) = self {
            return primitive.applied_to(parts);
        }
        let (last, first) = (parts.pop().unwrap_or_else(Term::hole), parts.pop());
        match (self, first) {
            (Self::Lambda(param, passing), _) => Term::lambda(param, last).passed(passing),
            (Self::Apply, Some(function)) => Term::apply(function, last),
            (Self::Let(name), Some(value)) => {
                Term::apply(Term::lambda(name, last), value).passed(Passing::Let)
            }
            // The action is passed by value, or call-by-name would never run it.
            (Self::Do, Some(action)) => {
                let unused = crate::calculus::substitute::fresh(Name::new("_"), |name| last.has_free(name));
                Term::apply(Term::lambda(unused, last).passed(Passing::ByValue), action).passed(Passing::Let)
            }
            (Self::Pipe, Some(argument)) => Term::apply(last, argument).passed(Passing::Piped),
            _ => last,
        }
    }
}

/// A form that waits for its parts.
struct Open {
    form: Form,
    parts: Vec<Term>,
    span: Range<usize>,
}

struct Lowering<'a> {
    source: &'a Source<'a>,
    open: Vec<Open>,
    lambda: Passing,
    parameter: Option<Name>,
    /// How many lambdas bind each name here.
    bound: NameMap<usize>,
    variables: Variables<'a>,
    /// Where the outermost term that is being read began.
    start: Option<usize>,
    needs_semicolon: bool,
    document: Document,
}

impl Lowering<'_> {
    /// Called before any word that starts a term.
    fn begin(&mut self, span: &Range<usize>) -> Result<(), Diagnostic> {
        let is_full =
            self.open.last().map_or(self.needs_semicolon, |open| open.parts.len() == open.form.arity());
        if is_full {
            return Err(Diagnostic::error(span.clone(), "the term before this is complete already")
                .with_help("to apply f to a, write @ f a"));
        }
        self.start.get_or_insert(span.start);
        Ok(())
    }

    fn open(&mut self, form: Form, span: Range<usize>) -> Result<(), Diagnostic> {
        if form.arity() == 0 {
            return self.leaf(form.build(Vec::new()), span);
        }
        self.begin(&span)?;
        if self.open.len() >= nesting::MOST_LEVELS {
            return Err(nesting::too_deep(span.start));
        }
        self.open.push(Open { form, parts: Vec::new(), span });
        self.enter_scope();
        Ok(())
    }

    fn enter_scope(&mut self) {
        let last = self.open.last().filter(|open| open.parts.len() + 1 == open.form.arity());
        last.and_then(|open| open.form.binder())
            .into_iter()
            .for_each(|name| *self.bound.entry(name).or_default() += 1);
    }

    fn leaf(&mut self, term: Term, span: Range<usize>) -> Result<(), Diagnostic> {
        self.begin(&span)?;
        self.add(term, span.end);
        Ok(())
    }

    /// A finished term is a part of the innermost form, and may finish that too.
    fn add(&mut self, mut term: Term, end: usize) {
        while let Some(open) = self.open.last_mut() {
            open.parts.push(term);
            let is_finished =
                |open: &mut Open| open.form != Form::Group && open.parts.len() == open.form.arity();
            let Some(Open { form, parts, .. }) = self.open.pop_if(is_finished) else {
                return self.enter_scope();
            };
            form.binder().into_iter().for_each(|name| *self.bound.entry(name).or_default() -= 1);
            term = form.build(parts);
        }
        self.document.terms.push(term);
        self.document.outline.terms.push(self.source.locate(self.start.take().unwrap_or(end)..end));
        self.needs_semicolon = true;
    }

    /// Where a term ends, no form may still wait for a part.
    fn expect_none_open(&self, severity: Severity) -> Result<(), Diagnostic> {
        let Some(Open { form, parts, span }) = self.open.last() else { return Ok(()) };
        if *form == Form::Group && !parts.is_empty() {
            return Err(unclosed(self.source.plain(), span.start));
        }
        let (word, needed) = (
            quoted(&self.source.plain()[span.clone()]),
            ["a term", "two terms", "three terms"][form.arity() - 1],
        );
        let found = ["none", "only one", "only two"][parts.len()];
        Err(Diagnostic {
            severity,
            ..Diagnostic::error(span.clone(), format!("{word} needs {needed} after it, and has {found}"))
        })
    }

    fn close(&mut self, span: Range<usize>) -> Result<(), Diagnostic> {
        match self.open.pop_if(|open| open.form == Form::Group && open.parts.len() == 1) {
            Some(Open { form, parts, .. }) => self.add(form.build(parts), span.end),
            None if self.open.iter().any(|open| open.form == Form::Group) => {
                self.expect_none_open(Severity::Error)?
            }
            None => return Err(Found::at(self.source.plain(), span.start).closes_nothing()),
        }
        Ok(())
    }
}

impl Lower<Rule> for Lowering<'_> {
    const MORE: Rule = Rule::more;

    fn start(&mut self, rule: Rule, offset: usize) -> Result<(), Diagnostic> {
        let (expected, help) = match rule {
            Rule::missing_parameter => {
                ("a variable", "a variable is small letters, and no word of the language")
            }
            Rule::missing_dot => ("\".\" after the variable", "write \\x. T"),
            Rule::stray => ("a term", "ALCE has small letters, numbers, and prefixes such as @, \\x. and +"),
            _ => return Ok(()),
        };
        Err(Found::at(self.source.plain(), offset).instead_of(expected).with_help(help))
    }

    fn end(&mut self, rule: Rule, span: Range<usize>) -> Result<(), Diagnostic> {
        let text = &self.source.plain()[span.clone()];
        let constant = |constant: Option<Constant>| constant.map_or_else(Term::hole, Term::constant);
        let bracketed = span.start.saturating_sub(1)..span.end + 1;
        match (rule, self.parameter) {
            (Rule::lambda, _) => {
                self.lambda = match text {
                    "!" => Passing::ByValue,
                    "$" => Passing::ByName,
                    _ => Passing::Plain,
                }
            }
            (Rule::parameter, _) => self.parameter = Some(Name::new(text)),
            (Rule::binder, Some(param)) => self.open(Form::Lambda(param, self.lambda), span)?,
            (Rule::binding, Some(name)) => self.open(Form::Let(name), span)?,
            (Rule::form, _) if text == "@" => self.open(Form::Apply, span)?,
            (Rule::form, _) => self.open(if text == "do" { Form::Do } else { Form::Pipe }, span)?,
            (Rule::primitive, _) => Primitive::with_sign(text)
                .map_or(Ok(()), |primitive| self.open(Form::Primitive(primitive), span))?,
            (Rule::unapplied, _) => {
                self.leaf(constant(Primitive::with_sign(text).map(Constant::Primitive)), bracketed)?
            }
            (Rule::negative, _) => self.leaf(constant(text.parse().ok().map(Constant::Float)), bracketed)?,
            (Rule::number, _) => self.leaf(constant(text.parse().ok().map(Constant::Float)), span)?,
            (Rule::hole, _) => self.leaf(Term::hole(), span)?,
            (Rule::cons, _) => {
                let [x, y] = ["x", "y"].map(Name::new);
                self.leaf(
                    Term::lambda(x, Term::lambda(y, Primitive::Cons.applied_to([x, y].map(Term::variable)))),
                    span,
                )?
            }
            (Rule::variable, _) => {
                let variable = self.variables.get(text);
                if variable
                    .as_variable()
                    .and_then(|name| self.bound.get(&name))
                    .is_none_or(|&count| count == 0)
                {
                    let warning = Diagnostic::warning(
                        self.source.locate(span.clone()),
                        format!("nothing binds \"{text}\""),
                    );
                    self.document.warnings.push(warning);
                }
                self.leaf(variable, span)?
            }
            (Rule::open, _) => self.open(Form::Group, span)?,
            (Rule::close, _) => self.close(span)?,
            (Rule::semicolon, _) => {
                self.expect_none_open(Severity::Error).map(|()| self.needs_semicolon = false)?
            }
            (Rule::EOI, _) => self.expect_none_open(Severity::Unfinished)?,
            _ => {}
        }
        Ok(())
    }
}
