//! What the editor and the command line need of a language.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;

use super::proof::{Checker, Line};

use super::generated::Generated;
use super::interpreter::Interpreter;
use super::proof::{Derivation, Fault, Heading, Proof, ProofSpan, Report};
use super::{Function, Setting, functions};
use crate::calculus::fixed_point::{without_letrec, y_combinator};
use crate::calculus::{Block, Budget, Definition, Definitions, Halt, Library, Scope, Strategy};
use crate::syntax::encoding::MOST_BYTES;
use crate::syntax::{self, Comments, Diagnostic, Directives, Document, Notation, Origin, Placed};
use crate::term::{Name, Term};

/// The methods with a body say what holds for the plain λ-calculus.
pub trait Language: Send + Sync {
    /// As `--lang` takes it. It is also stored, so it may never change.
    fn name(&self) -> &'static str;

    fn extension(&self) -> &'static str {
        self.name()
    }

    fn features(&self) -> Features;

    fn hints(&self) -> Hints {
        Hints::USUAL
    }

    /// All that only a language from a user's module has: sorts, templates, and the module's own text.
    fn generated(&self) -> Option<&Generated> {
        None
    }

    /// What its reading depends on, if anything does. [`super::adjusted`] changes it.
    fn setting(&self) -> Option<&Setting> {
        None
    }

    fn with_setting(&self, _setting: Setting) -> Option<Arc<dyn Language>> {
        None
    }

    // Whole files.

    fn read(&self, text: &str, origin: &Origin) -> Result<Program, Diagnostic>;

    /// The same for a text whose imports may be gone or broken, where only its own content is wanted.
    fn read_alone(&self, text: &str, origin: &Origin) -> Result<Program, Diagnostic> {
        self.read(text, origin)
    }

    /// The `original` text, changed as little as it takes to hold `content`.
    fn write(&self, content: &Content, original: &str, budget: &mut Budget) -> Result<Written, SaveError>;

    /// Whether the text is right in this language, and has something that is typical of it.
    fn is_evident_in(&self, text: &str) -> bool;

    // The parts that are typed and shown on screen.

    /// A single term, and the warnings about it.
    fn parse_term(&self, text: &str) -> Result<(Term, Vec<Diagnostic>), Diagnostic>;

    /// The error is the rule for names, in words.
    fn parse_name(&self, text: &str, role: Role) -> Result<Name, &'static str>;

    /// With the warnings about them. Those outside any block go into `loose`, and blocks are numbered from `first_block`.
    fn parse_definitions(
        &self,
        text: &str,
        loose: Block,
        first_block: u32,
    ) -> Result<(Vec<Definition>, Vec<Diagnostic>), Diagnostic>;

    /// What [`Language::parse_definitions`] reads as these.
    fn definitions_text(&self, definitions: &[Definition], plain: Notation) -> String {
        syntax::blocks_to_string(definitions, self.notation(plain))
    }

    /// Its own way to write a term, with the lambdas of `plain` if it has a choice.
    fn notation(&self, plain: Notation) -> Notation {
        plain
    }

    fn comments(&self) -> Comments {
        Comments::LAM
    }

    // Reduction.

    /// What a button's action calls by this name.
    fn function(&self, name: &str) -> Option<Arc<dyn Function>> {
        functions::named(name)
    }

    fn usual_strategy(&self) -> Strategy {
        Strategy::NORMAL
    }

    /// What a strategy's name means here, or why it can't be used.
    fn meaning_of(&self, strategy: Strategy) -> Result<Strategy, &'static str> {
        Ok(strategy)
    }

    /// Why a term that can take no step is no value, if it isn't.
    fn why_stuck(&self, _term: &Term, _notation: Notation) -> Option<String> {
        None
    }

    /// A warning about a result that is right, but was probably not meant.
    fn doubt(&self, _result: &Term, _scope: &Scope) -> Option<Diagnostic> {
        None
    }

    // Definitions.

    /// The names that a text with these directives can use without defining them.
    fn library(
        &self,
        _directives: &Directives,
        _origin: &Origin,
    ) -> Result<Option<Arc<dyn Library>>, Diagnostic> {
        Ok(None)
    }

    /// The same definitions, with a fixed-point combinator for their recursion.
    fn without_recursion(
        &self,
        definitions: &Definitions,
        budget: &mut Budget,
    ) -> Result<Vec<Definition>, Halt> {
        Ok(without_letrec(definitions, &y_combinator(), budget)?.to_vec())
    }

    /// The first definition from `from` on that the language forbids: its position, its fault and the way out.
    fn forbidden_definition(
        &self,
        _definitions: &Definitions,
        _from: usize,
    ) -> Option<(usize, Fault, &'static str)> {
        None
    }

    /// For a language whose programs are commands, to be run in order. Reading a file may take `time`.
    fn interpreter(&self, _time: Option<Duration>) -> Option<Box<dyn Interpreter>> {
        None
    }
}

impl dyn Language + '_ {
    /// [`Language::parse_name`], with its refusal as a message about the text.
    pub fn name_in(&self, text: &str, role: Role) -> Result<Name, Diagnostic> {
        self.parse_name(text, role).map_err(|rule| {
            let problem = match text.trim() {
                "" => "a name is needed".to_owned(),
                text => format!("\"{text}\" can't be a name here"),
            };
            Diagnostic::error(0..text.len(), problem).with_help(rule)
        })
    }
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Features {
    pub definitions: DefinitionStyle,
    /// Literals and primitives, which only the language's own notation can write.
    pub primitives: bool,
    /// Programs read and write, and a console shows that.
    pub console: bool,
    /// The standard library, with its numeral systems.
    pub library: bool,
    /// A file holds each term's steps too, and any step can be written as a step of a proof.
    pub derivations: bool,
    /// Each term of a file starts a named proof.
    pub proofs: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum DefinitionStyle {
    /// In `let` and `letrec` blocks.
    #[default]
    Blocks,
    /// One list, in which each may use those before it.
    Ordered,
    /// One list, in which each may use any.
    Recursive,
    None,
}

impl DefinitionStyle {
    /// The one block that all definitions stand in, if there are no others.
    pub fn only_block(self) -> Option<Block> {
        match self {
            Self::Blocks | Self::None => None,
            Self::Ordered => Some(Block::Let(0)),
            Self::Recursive => Some(Block::Letrec(0)),
        }
    }

    /// What stands between a definition's name and its body.
    pub fn sign(self) -> &'static str {
        if self.only_block().is_some() { " = " } else { ": " }
    }
}

/// What to tell someone who types in the language.
#[derive(Clone, Copy)]
pub struct Hints {
    pub term: &'static str,
    /// The form of a definition; or, if there are none, what to do instead.
    pub definition: &'static str,
    /// The start of the prompt's help.
    pub prompt: &'static str,
    /// The words with which a line at the prompt starts a new entry, however the last one ended.
    pub openers: &'static [&'static str],
}

impl Hints {
    pub const USUAL: Self = Self {
        term: "a term, such as (\\x. x x) y",
        definition: "name: term, or letrec name: term",
        prompt: "A term is reduced, with its definitions expanded.\n
  name = term              Define a name
  letrec name = term       Define a recursive one",
        openers: &[],
    };
}

/// What a name is for.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Binder,
    Definition,
    Any,
}

/// What a file holds.
pub struct Program {
    /// As this file speaks it, with any operators that it declares.
    pub language: Arc<dyn Language>,
    pub document: Document,
    pub library: Option<Arc<dyn Library>>,
    /// The proof that starts from each term, if the language has proofs.
    pub proofs: Vec<(Proof, ProofSpan)>,
    /// The steps under a term, by the term's position, if the language has workbooks.
    pub lines: FxHashMap<usize, Vec<Line>>,
    /// A declaration that leaves the proofs without a meaning.
    pub fault: Option<Report>,
}

impl Program {
    pub fn new(language: impl Language + 'static, document: Document) -> Self {
        Self {
            language: Arc::new(language),
            document,
            library: None,
            proofs: Vec::new(),
            lines: FxHashMap::default(),
            fault: None,
        }
    }

    pub fn scope(&self) -> Scope {
        self.document.definitions.all().with_library(self.library.clone())
    }

    /// The scope of the term at this position.
    pub fn scope_of(&self, position: usize) -> Scope {
        self.scope().with_system(self.document.system_of(position))
    }

    /// The first wrong or undecided step under the term at this position.
    pub fn check_lines(&self, position: usize, budget: &Budget) -> Option<Report> {
        let spans = self.document.steps_of(position).iter().map(|(_, spans)| spans.operator.clone());
        let (lines, question) =
            (self.lines.get(&position)?.iter().zip(spans), &self.document.terms[position]);
        let checker = Checker::for_workbook(self.scope_of(position));
        checker.check_lines((self.name_of(position), question), lines, &*self.language, budget)
    }

    /// What messages call the term at this position.
    pub fn name_of(&self, position: usize) -> Name {
        let own = self.proofs.get(position).map(|(proof, _)| proof.heading.name);
        own.unwrap_or_else(|| Name::new(&format!("term {}", position + 1)))
    }
}

/// What a file is to hold.
pub struct Content {
    pub definitions: Definitions,
    pub items: Vec<Item>,
    /// For new text, if the file shows no notation of its own.
    pub notation: Notation,
    pub origin: Origin,
    /// Where the new text goes. A step names its module by the path from there.
    pub destination: Origin,
    /// The original text as it was read, which saves reading it again.
    pub opened: Option<Arc<Document>>,
}

/// One term of a file, with its steps.
pub struct Item {
    /// Which of the original text's terms it continues.
    pub position: Option<usize>,
    pub heading: Option<Heading>,
    /// Its steps are there only for a language that has proofs. Any other gets them as `lines`.
    pub derivation: Derivation,
    pub lines: Vec<Line>,
    pub system: Option<Name>,
}

impl Content {
    /// Each item's first term, with the lines under it.
    pub(super) fn terms(&self) -> Vec<Placed> {
        self.items
            .iter()
            .map(|item| Placed {
                origin: item.position.unwrap_or(usize::MAX),
                term: item.derivation.start.clone(),
                system: item.system,
                steps: item.lines.iter().map(|line| line.text(&self.destination)).collect(),
            })
            .collect()
    }
}

pub struct Written {
    pub text: String,
    /// Why the file may not do what the screen does.
    pub warning: Option<String>,
}

impl From<String> for Written {
    fn from(text: String) -> Self {
        Self { text, warning: None }
    }
}

#[derive(Debug)]
pub enum SaveError {
    /// The file would pass the limit on its size.
    TooLarge,
    Text(Diagnostic),
    Halted(Halt),
}

impl SaveError {
    /// Refuses terms that no file has room for, before any text is made of them.
    pub fn admit<'a>(terms: impl Iterator<Item = &'a Term>) -> Result<(), Self> {
        let bytes = terms.map(|term| term.spelled_bytes(1).saturating_add(term.size().into()));
        if bytes.fold(0, u64::saturating_add) > MOST_BYTES as u64 { Err(Self::TooLarge) } else { Ok(()) }
    }
}

impl From<Diagnostic> for SaveError {
    fn from(error: Diagnostic) -> Self {
        Self::Text(error)
    }
}

impl From<Halt> for SaveError {
    fn from(halt: Halt) -> Self {
        Self::Halted(halt)
    }
}
