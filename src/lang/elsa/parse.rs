//! From Elsa text to definitions and proofs.

use std::mem;
use std::ops::Range;

use pest::Parser;

use super::proof::{ProofSpan, StepSpan};
use super::{Claim, Heading, Operator, Proof, Script, Step, mistake};
use crate::calculus::{Block, Definition, Definitions};
use crate::syntax::lowering::{self, Lower, OpenTerm, Variables};
use crate::syntax::{Comments, DefinitionSpan, Diagnostic, Source, nesting};
use crate::term::{Name, Term};

#[derive(pest_derive::Parser)]
#[grammar = "lang/elsa/grammar.pest"]
struct Grammar;

pub const COMMENTS: Comments = Comments { line: &["--"], blocks: &[["{-", "-}"]] };

pub fn parse_file(text: &str) -> Result<Script, Diagnostic> {
    parse(Rule::file, text)
}

/// A term as it is typed on screen.
pub fn parse_term(text: &str) -> Result<Term, Diagnostic> {
    Ok(parse(Rule::one_term, text)?.document.terms.last().cloned().unwrap_or_else(Term::hole))
}

/// Definitions as they are typed on screen, where a single one needs no `let`.
pub fn parse_entries(text: &str) -> Result<Vec<Definition>, Diagnostic> {
    Ok(parse(Rule::entries, text)?.document.definitions.to_vec())
}

pub fn parse_name(text: &str) -> Option<Name> {
    let source = Source::new(text.trim());
    Grammar::parse(Rule::one_name, source.plain()).ok().map(|_| Name::new(source.plain()))
}

fn parse(rule: Rule, text: &str) -> Result<Script, Diagnostic> {
    let source = Source::within_limit(text)?;
    let mut lowering = Lowering::new(&source, rule == Rule::file);
    let levels = |text: &str| nesting::brackets(text, |rest| COMMENTS.length_at(rest));
    lowering::lower::<Grammar, _>(rule, &source, COMMENTS, levels, &mut lowering)?;
    lowering.script.document.definitions = Definitions::new(lowering.definitions);
    Ok(lowering.script)
}

struct Lowering<'a> {
    source: &'a Source<'a>,
    /// Whether only Elsa's own spelling will do.
    is_strict: bool,
    /// Where each open bracket stands.
    brackets: Vec<usize>,
    open: Vec<OpenTerm>,
    known: Variables<'a>,
    /// The term that ended last, for the rule around it.
    finished: Option<(Term, Range<usize>)>,
    /// The variables of the current outermost term, and the stretch from its first name to its last.
    variables: Vec<Range<usize>>,
    names: Option<Range<usize>>,
    declared: Option<(Name, Range<usize>)>,
    claim: Option<Claim>,
    operator: Option<Operator>,
    proof: Option<(Proof, ProofSpan)>,
    definitions: Vec<Definition>,
    script: Script,
}

impl<'a> Lowering<'a> {
    fn new(source: &'a Source<'a>, is_strict: bool) -> Self {
        Self {
            source,
            is_strict,
            brackets: Vec::new(),
            open: Vec::new(),
            known: Variables::default(),
            finished: None,
            variables: Vec::new(),
            names: None,
            declared: None,
            claim: None,
            operator: None,
            proof: None,
            definitions: Vec::new(),
            script: Script::default(),
        }
    }

    fn in_term(&mut self, change: impl FnOnce(&mut OpenTerm)) {
        if let Some(term) = self.open.last_mut() {
            change(term);
        }
    }

    fn note_name(&mut self, span: Range<usize>) {
        self.names.get_or_insert(span.clone()).end = span.end;
    }

    fn end_term(&mut self, span: Range<usize>) {
        let term = self.open.pop().expect("`start` opened this term").close(Term::lambda);
        match (self.open.is_empty(), self.claim.take_if(|_| self.open.is_empty()), &self.declared) {
            (true, Some(claim), Some((name, name_span))) => {
                let [name_span, start] = [name_span.clone(), span].map(|span| self.source.locate(span));
                let proof = Proof { heading: Heading { claim, name: *name }, start: term, steps: Vec::new() };
                self.proof = Some((proof, ProofSpan { name: name_span, start, ..ProofSpan::default() }));
            }
            (true, _, None) => self.script.document.terms.push(term),
            _ => self.finished = Some((term, span)),
        }
    }

    fn end_definition(&mut self, whole: Range<usize>) {
        if let (Some((name, name_span)), Some((body, body_span))) =
            (self.declared.take(), self.finished.take())
        {
            self.definitions.push(Definition { name, body, block: Block::Let(0) });
            let [whole, name, body] = [whole, name_span, body_span].map(|span| self.source.locate(span));
            self.script.document.outline.definitions.push(DefinitionSpan { whole, name, body });
            self.script.variables.push(mem::take(&mut self.variables));
        }
    }

    fn end_step(&mut self, whole: Range<usize>) {
        if let (Some(operator), Some((term, span)), Some((proof, spans))) =
            (self.operator, self.finished.take(), &mut self.proof)
        {
            proof.steps.push(Step { operator, term });
            let [operator, whole] = [whole.start..span.start, whole].map(|span| self.source.locate(span));
            spans.steps.push(StepSpan { whole, operator });
        }
    }

    fn end_proof(&mut self, whole: Range<usize>) {
        if let Some((proof, spans)) = self.proof.take() {
            let last_names = self.names.clone().unwrap_or(whole.clone());
            let [whole, last_names] = [whole, last_names].map(|span| self.source.locate(span));
            self.script.document.terms.push(proof.start.clone());
            self.script.document.outline.terms.push(spans.start.clone());
            self.script.proofs.push(proof);
            self.script.spans.push(ProofSpan { whole, last_names, ..spans });
        }
    }
}

impl Lower<Rule> for Lowering<'_> {
    const MORE: Rule = Rule::more;

    fn start(&mut self, rule: Rule, offset: usize) -> Result<(), Diagnostic> {
        match rule {
            Rule::term => {
                if self.open.is_empty() {
                    self.variables.clear();
                    self.names = None;
                }
                self.open.push(OpenTerm::default());
            }
            Rule::group => self.brackets.push(offset),
            _ => mistake::explain(rule, self.source.plain(), offset, self.brackets.last().copied())
                .map_or(Ok(()), Err)?,
        }
        Ok(())
    }

    fn end(&mut self, rule: Rule, span: Range<usize>) -> Result<(), Diagnostic> {
        let text = &self.source.plain()[span.clone()];
        match rule {
            Rule::variable => {
                let variable = self.known.get(text);
                self.in_term(|term| term.add(variable));
                self.variables.push(self.source.locate(span.clone()));
                self.note_name(span);
            }
            Rule::hole => {
                self.in_term(|term| term.add(Term::hole()));
                self.note_name(span);
            }
            Rule::parameter => {
                self.in_term(|term| term.open(Name::new(text)));
                self.note_name(span);
            }
            Rule::lambda if self.is_strict && self.open.last().is_some_and(OpenTerm::has_function) => {
                return Err(Diagnostic::error(span, "in Elsa, a lambda as an argument needs brackets")
                    .with_help("write f (\\x -> M)"));
            }
            Rule::dot if self.is_strict => {
                return Err(Diagnostic::error(span, "in Elsa, \"->\" follows a lambda's variables")
                    .with_help("write \\x y -> M"));
            }
            Rule::group => {
                self.brackets.pop();
                if let Some((inner, _)) = self.finished.take() {
                    self.in_term(|term| term.add(inner));
                }
            }
            Rule::operator => {
                let unknown =
                    |known| Diagnostic::error(span, format!("\"{text}\" is no step")).with_help(known);
                self.operator = Some(text.parse().map_err(|known| unknown(format!("{known}")))?);
            }
            Rule::declared_name => self.declared = Some((Name::new(text), span)),
            Rule::eval => self.claim = Some(Claim::Eval),
            Rule::conf => self.claim = Some(Claim::Conf),
            Rule::term => self.end_term(span),
            Rule::definition | Rule::entry => self.end_definition(span),
            Rule::step => self.end_step(span),
            Rule::proof => self.end_proof(span),
            _ => {}
        }
        Ok(())
    }
}
