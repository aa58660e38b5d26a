//! What a `.lam` text holds, and where each part stands in it.

use std::ops::Range;
use std::path::PathBuf;

use rustc_hash::FxHashMap;

use super::{Convention, memory};
use crate::calculus::{Block, Definitions};
use crate::syntax::Diagnostic;
use crate::term::{Name, NameSet, Term, Terms};

#[derive(Clone, Default)]
pub struct Document {
    pub definitions: Definitions,
    pub terms: Terms,
    /// What is written around a term, by the term's position. Most terms have nothing.
    pub annotations: FxHashMap<usize, Annotation>,
    pub directives: Directives,
    pub warnings: Vec<Diagnostic>,
    pub outline: Outline,
    /// The words that were read as letters, or as a name and a hole, since nothing was known to define them.
    pub split_words: NameSet,
}

/// A term's own numeral system, and the steps under it.
#[derive(Clone, Default)]
pub struct Annotation {
    /// The prefix, and the span of all of `(in prefix)`.
    pub system: Option<(Name, Range<usize>)>,
    pub steps: Vec<(StepText, StepSpans)>,
}

/// A line of a derivation. What its operator and its recipe mean is for the language to say.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct StepText {
    pub operator: Name,
    /// What stands between braces.
    pub recipe: Option<String>,
    pub term: Option<Term>,
}

#[derive(Clone, Default)]
pub struct StepSpans {
    pub whole: Range<usize>,
    pub operator: Range<usize>,
    pub recipe: Range<usize>,
}

/// What `(import …)`, `(numerals …)` and `(read …)` name. They hold for the whole text, wherever they stand.
#[derive(Clone, Default)]
pub struct Directives {
    pub imports: Vec<(Name, Range<usize>)>,
    pub files: Vec<(PathBuf, Range<usize>)>,
    pub system: Option<(Name, Range<usize>)>,
    pub convention: Option<(Convention, Range<usize>)>,
}

impl Directives {
    pub fn is_empty(&self) -> bool {
        self.imports.is_empty() && self.files.is_empty() && self.system.is_none() && self.convention.is_none()
    }

    /// The imports and the numeral system, as the first lines of a new file.
    pub fn to_lines(&self, line_end: &str) -> String {
        let files = self.files.iter().map(|(path, _)| format!(" \"{}\"", path.display()));
        let imports: String = self.imports.iter().map(|(name, _)| format!(" {name}")).chain(files).collect();
        let imports = (!imports.is_empty()).then(|| format!("(import{imports}){line_end}"));
        imports
            .into_iter()
            .chain(self.system.iter().map(|(name, _)| format!("(numerals {name}){line_end}")))
            .collect()
    }
}

/// Spans of the text as it was written.
#[derive(Clone, Default)]
pub struct Outline {
    pub blocks: Vec<BlockSpan>,
    pub definitions: Vec<DefinitionSpan>,
    pub terms: Vec<Range<usize>>,
    /// The `x y` of `keep x y = x`, and where the last one ends, by the definition's position.
    pub arguments: FxHashMap<usize, (Vec<Name>, usize)>,
}

impl Outline {
    /// The block that a definition of a `.lam` text stands in.
    pub fn block_of(&self, definition: usize) -> &BlockSpan {
        &self.blocks[self.blocks.partition_point(|block| block.members.end <= definition)]
    }
}

#[derive(Clone)]
pub struct BlockSpan {
    pub block: Block,
    /// Whether it is a run of `name = term` lines, with no brackets.
    pub is_plain: bool,
    pub whole: Range<usize>,
    /// Indices of its definitions.
    pub members: Range<usize>,
}

#[derive(Clone)]
pub struct DefinitionSpan {
    pub whole: Range<usize>,
    pub name: Range<usize>,
    pub body: Range<usize>,
}

/// The warning for a name that `user` uses before or inside its own `let` definition.
pub fn early_use_warning(span: Range<usize>, user: Name, used: Name) -> Diagnostic {
    if user == used {
        Diagnostic::warning(span, format!("\"{used}\" stays free inside its own definition"))
            .with_help("for recursion, use letrec")
    } else {
        Diagnostic::warning(span, format!("\"{used}\" stays free in \"{user}\", which comes before it"))
            .with_help("define it earlier, or use letrec")
    }
}

impl Document {
    /// The first warning about its text, with its line.
    pub fn warning_in_words(&self, text: &str) -> Option<String> {
        self.warnings.first().map(|first| format!("Line {}: {}", first.position(text).0, first.sentence()))
    }

    /// Refuses to have all the terms at once, each with this many bytes more, if that would pass the memory limit.
    pub fn admit_all(&self, bytes_per_term: usize) -> Result<(), Diagnostic> {
        memory::admit((self.terms.unpacked_bytes() + self.terms.len() * bytes_per_term) as u64, 0..0)
    }

    /// A term's span, with its numeral system and its steps.
    pub fn whole_span(&self, position: usize) -> Range<usize> {
        let term = self.outline.terms[position].clone();
        let Some(Annotation { system, steps }) = self.annotations.get(&position) else { return term };
        let start = system.as_ref().map_or(term.start, |(_, span)| span.start);
        start..steps.last().map_or(term.end, |(_, spans)| spans.whole.end)
    }

    /// The numeral system of a term's literals, if that is not the text's.
    pub fn system_of(&self, position: usize) -> Option<Name> {
        self.annotations.get(&position)?.system.as_ref().map(|&(prefix, _)| prefix)
    }

    pub fn steps_of(&self, position: usize) -> &[(StepText, StepSpans)] {
        self.annotations.get(&position).map_or(&[], |annotation| &annotation.steps)
    }

    /// Checks what the grammar can't.
    pub(super) fn check(&mut self, is_known: &dyn Fn(Name) -> bool) -> Result<(), Diagnostic> {
        let span = |index: usize| self.outline.definitions[index].name.clone();
        if let Some((_, second)) = self.definitions.ambiguous_letrec() {
            let message = format!("\"{}\" is defined twice", self.definitions[second].name);
            return Err(Diagnostic::error(span(second), message)
                .with_help("a letrec name must be the only one of its spelling"));
        }
        let early = self.definitions.early_uses().filter(|&(_, used)| !is_known(used));
        self.warnings.extend(
            early.map(|(index, used)| early_use_warning(span(index), self.definitions[index].name, used)),
        );
        self.warnings.sort_by_key(|warning| warning.span.start);
        Ok(())
    }
}
