//! How a `.lam` text is to be read, and the passes that read it.

use std::fmt;
use std::str::FromStr;

use super::lowering::lower;
use super::omissions::{self, Unit};
use super::parse::{Grammar, Lowering, Rule};
use super::{Document, Flavour, Source, nesting, spellings};
use crate::calculus::Block;
use crate::syntax::{Comments, Diagnostic, Remedy, Severity};
use crate::term::{Name, NameSet, Term};

/// After an error the text is read in other ways, for advice. That should not make it slow.
const MOST_GUESSED_BYTES: usize = 1 << 20;

/// How variables are written: what `--read` chooses.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Convention {
    #[default]
    Names,
    Letters,
    DeBruijn,
    DeBruijnFromOne,
    Blc,
}

impl Convention {
    pub const ALL: [Self; 5] = [Self::Names, Self::Letters, Self::DeBruijn, Self::DeBruijnFromOne, Self::Blc];

    pub fn name(self) -> &'static str {
        match self {
            Self::Names => "names",
            Self::Letters => "letters",
            Self::DeBruijn => "de-bruijn",
            Self::DeBruijnFromOne => "de-bruijn-1",
            Self::Blc => "blc",
        }
    }

    pub fn example(self) -> &'static str {
        match self {
            Self::Names => "λf x. f (f x)",
            Self::Letters => "λfx.f(fx)",
            Self::DeBruijn => "λ λ 1 (1 0)",
            Self::DeBruijnFromOne => "λ λ 2 (2 1)",
            Self::Blc => "0000011100111010",
        }
    }

    /// The index of the nearest lambda, if lambdas are nameless.
    pub(super) fn first_index(self) -> Option<usize> {
        match self {
            Self::DeBruijn => Some(0),
            Self::DeBruijnFromOne => Some(1),
            Self::Names | Self::Letters | Self::Blc => None,
        }
    }
}

impl fmt::Display for Convention {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

#[derive(Debug, thiserror::Error)]
#[error("text can be read as names, letters, de-bruijn, de-bruijn-1 or blc")]
pub struct UnknownConvention;

impl FromStr for Convention {
    type Err = UnknownConvention;

    fn from_str(text: &str) -> Result<Self, UnknownConvention> {
        Self::ALL.into_iter().find(|own| own.name() == text.trim()).ok_or(UnknownConvention)
    }
}

#[derive(Clone, Copy)]
pub struct Dialect<'a> {
    pub flavour: Flavour,
    /// For a text that has no `(read …)`.
    pub convention: Convention,
    /// Whether a name is defined or bound outside the text. Such a name is never taken apart.
    pub is_known: &'a dyn Fn(Name) -> bool,
}

impl Flavour {
    /// For a text that stands alone.
    pub fn dialect(self) -> Dialect<'static> {
        Dialect { flavour: self, convention: Convention::Names, is_known: &|_| false }
    }

    pub fn parse_file(self, text: &str) -> Result<Document, Diagnostic> {
        self.dialect().parse_file(text)
    }

    pub fn parse_term(self, text: &str) -> Result<(Term, Vec<Diagnostic>), Diagnostic> {
        let document = self.dialect().parse_term(text)?;
        Ok((document.terms[0].clone(), document.warnings))
    }

    /// It may end in `?` only if it is being defined or bound.
    pub fn parse_name(self, text: &str, is_defining: bool) -> Option<Name> {
        let source = Source::new(text.trim());
        let stem = source.plain().strip_suffix('?').filter(|_| is_defining).unwrap_or(source.plain());
        let rule = if self == Self::Pure { Rule::one_name } else { Rule::delta_name };
        <Grammar as pest::Parser<Rule>>::parse(rule, stem).ok().map(|_| Name::new(source.plain()))
    }
}

impl Dialect<'_> {
    pub fn parse_file(self, text: &str) -> Result<Document, Diagnostic> {
        let directed = omissions::likely_convention(text).filter(|_| self.flavour == Flavour::Pure);
        let used = Self { convention: directed.unwrap_or(self.convention), ..self };
        let document = used.parse(Unit::File, text, None)?;
        match document.directives.convention.as_ref().map_or(self.convention, |&(own, _)| own) {
            convention if convention == used.convention => Ok(document),
            convention => Self { convention, ..self }.parse(Unit::File, text, None),
        }
    }

    /// A document of a single term, in which line ends are plain space.
    pub fn parse_term(self, text: &str) -> Result<Document, Diagnostic> {
        self.parse(Unit::Term, text, None)
    }

    /// Definitions as they are typed on screen. Those outside any block go into `loose`,
    /// and blocks are numbered from `first_block`.
    pub fn parse_entries(self, text: &str, loose: Block, first_block: u32) -> Result<Document, Diagnostic> {
        self.parse(Unit::Definitions, text, Some((loose, first_block)))
    }

    fn parse(self, unit: Unit, text: &str, blocks: Option<(Block, u32)>) -> Result<Document, Diagnostic> {
        self.parse_as_it_is(unit, text, blocks).map_err(|error| {
            let is_worth_trying = (self.flavour, self.convention) == (Flavour::Pure, Convention::Names)
                && error.severity != Severity::Limit
                && text.len() <= MOST_GUESSED_BYTES
                && text.contains(|c: char| c.is_ascii_digit());
            let reads = |&convention: &Convention| {
                is_worth_trying && Self { convention, ..self }.parse_as_it_is(unit, text, blocks).is_ok()
            };
            match [Convention::DeBruijn, Convention::DeBruijnFromOne].into_iter().find(reads) {
                Some(other) => {
                    Diagnostic { severity: Severity::Error, ..error.with_remedy(Remedy::Read(other)) }
                }
                None if unit == Unit::Term && self.has_definitions(text) => {
                    error.with_help("definitions belong in the Definitions pane, or in a file")
                }
                None => error,
            }
        })
    }

    fn has_definitions(self, text: &str) -> bool {
        text.len() <= MOST_GUESSED_BYTES
            && self.parse_as_it_is(Unit::File, text, None).is_ok_and(|read| !read.definitions.is_empty())
    }

    fn parse_as_it_is(
        self,
        unit: Unit,
        text: &str,
        blocks: Option<(Block, u32)>,
    ) -> Result<Document, Diagnostic> {
        let placed = |source: &Source<'_>, own: Diagnostic| Diagnostic {
            span: source.locate(own.span.clone()),
            ..own
        };
        let source = Source::within_limit(text)?;
        let folds = spellings::folds(source.plain()).map_err(|error| placed(&source, error))?;
        let source = source.folded(folds);
        let (folds, warnings) = omissions::folds(source.plain(), unit, self.convention)
            .map_err(|error| placed(&source, error))?;
        let warnings: Vec<Diagnostic> =
            warnings.into_iter().map(|warning| placed(&source, warning)).collect();
        let source = source.folded(folds);
        let rule = match (unit, self.flavour) {
            (Unit::File, Flavour::Pure) => Rule::file,
            (Unit::File, Flavour::Applied) => Rule::delta_file,
            (Unit::Definitions, Flavour::Pure) => Rule::entries,
            (Unit::Definitions, Flavour::Applied) => Rule::delta_entries,
            (Unit::Term, Flavour::Pure) => Rule::one_term,
            (Unit::Term, Flavour::Applied) => Rule::delta_term,
        };
        let mut defined = NameSet::default();
        loop {
            let mut lowering = Lowering::new(&source, self, blocks, defined);
            lower::<Grammar, _>(
                rule,
                &source,
                Comments::FOLDED,
                |text| nesting::levels(text, self.flavour),
                &mut lowering,
            )?;
            // A word that was taken apart before its definition came must be read again.
            if lowering.variables.split.is_disjoint(&lowering.variables.defined) {
                return lowering.finish(warnings);
            }
            defined = lowering.variables.defined;
        }
    }
}
