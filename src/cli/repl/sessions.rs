//! What an entry at the prompt means in each language, and what it leaves for the next.

use std::path::Path;
use std::sync::Arc;

use crate::calculus::{Block, Budget, Definition, Definitions, Library, Scope};
use crate::cli::check;
use crate::cli::evaluator::Evaluator;
use crate::cli::input::Input;
use crate::cli::options::Options;
use crate::cli::problem::{Exit, Problem};
use crate::cli::runner::Runner;
use crate::lang::proof::{Claim, Derivation, Heading};
use crate::lang::{Content, DefinitionStyle, Item, Language, Program};
use crate::syntax::{
    Diagnostic, Directives, Document, Flavour, Notation, Origin, Severity, early_use_warning,
};
use crate::term::Name;

use crate::lang::{self, Setting};

pub trait Session {
    /// `path` is given if the text is a file's.
    fn enter(&mut self, input: Input, path: Option<&Path>) -> Result<(), Problem>;

    /// Whether more lines may complete it.
    fn is_unfinished(&self, text: &str) -> bool;

    /// Whether the line can't be the rest of an entry.
    fn starts_anew(&self, line: &str) -> bool {
        line.starts_with(':') && line[1..].starts_with(char::is_alphabetic)
    }

    fn names(&self) -> Vec<&'static str>;

    /// A file that holds the last term, and the definitions.
    fn last_as_file(&self) -> Option<String>;

    fn has_quit(&self) -> bool {
        false
    }

    /// Goes on in the same language, which reads text in another way.
    fn read_as(&mut self, _language: Arc<dyn Language>) {}
}

pub fn start<'a>(
    language: &Arc<dyn Language>,
    options: &'a Options,
) -> Result<Box<dyn Session + 'a>, Problem> {
    if let Some(runner) = Runner::start(&**language, options)? {
        return Ok(Box::new(runner));
    }
    Ok(Box::new(Plain {
        language: language.clone(),
        options,
        evaluator: Evaluator::new(options, language.clone(), Scope::default())?,
        definitions: Definitions::default(),
        directives: Directives::default(),
        library: language.library(&Directives::default(), &Origin::default()).expect("nothing is imported"),
        last: None,
    }))
}

impl Session for Runner {
    fn enter(&mut self, input: Input, path: Option<&Path>) -> Result<(), Problem> {
        self.run(input, path).and_then(|()| self.ending())
    }

    fn is_unfinished(&self, text: &str) -> bool {
        self.interpreter.is_unfinished(text)
    }

    fn names(&self) -> Vec<&'static str> {
        self.interpreter.words()
    }

    fn last_as_file(&self) -> Option<String> {
        self.interpreter.last_as_program()
    }

    fn has_quit(&self) -> bool {
        self.has_quit
    }
}

/// For a language that is just definitions and terms, or proofs.
struct Plain<'a> {
    language: Arc<dyn Language>,
    options: &'a Options,
    evaluator: Evaluator<'a>,
    definitions: Definitions,
    directives: Directives,
    library: Option<Arc<dyn Library>>,
    last: Option<(Option<Heading>, Derivation)>,
}

impl Plain<'_> {
    /// A term; or what a file would hold; or definitions as they are typed on screen.
    fn parse(&self, text: &str, origin: &Origin) -> Result<Document, Diagnostic> {
        let next = self.definitions.last().map_or(0, |last| last.block.number().saturating_add(1));
        let language = lang::adjusted(&self.language, |setting| {
            setting.scope = self.scope().with_system(self.options.numerals.as_deref().map(Name::new))
        });
        let as_term = || {
            let (term, warnings) = language.parse_term(text)?;
            let mut document =
                Document { terms: [term].into_iter().collect(), warnings, ..Document::default() };
            document.outline.terms.push(0..text.len());
            Ok(document)
        };
        let as_entries = || {
            let (list, warnings) =
                language.parse_definitions(text, Block::Let(next), next.saturating_add(1))?;
            Ok(Document { definitions: Definitions::new(list), warnings, ..Document::default() })
        };
        let as_file = language.read(text, origin).map(|program| program.document);
        // An import that fails is no application of "import", and a comment is no term.
        if as_file.is_err() && self.language.features().library && Flavour::Pure.parse_file(text).is_ok() {
            return as_file;
        }
        // The reading that got furthest knows best what is wrong.
        let further = |a: Diagnostic, b: Diagnostic| {
            std::cmp::max_by_key(b, a, |error| (error.severity == Severity::Unfinished, error.span.start))
        };
        as_file.or_else(|first| as_term().map_err(|second| further(first, second))).or_else(|first| {
            as_entries()
                .map_err(|second| if text.contains([':', '=']) { further(first, second) } else { first })
        })
    }

    fn define(&mut self, new: &Definitions) -> Result<(), Problem> {
        let is_ordered = self.language.features().definitions == DefinitionStyle::Ordered;
        if let Some(clash) = new.iter().find(|new| self.scope().library_reserves(new.name)) {
            let cause = format!("\"{}\" is a letrec name of an imported file", clash.name);
            return Err(Problem::with_help(Exit::WrongInput, cause, Some("choose another name")));
        }
        let last = self.definitions.last().map(|last| last.block);
        // Plain definitions share a block, so that `:open` shows them as one.
        let joins = !new[0].block.is_recursive() && last.is_some_and(|block| !block.is_recursive());
        let first = last.map_or(0, |block| block.number().saturating_add(u32::from(!joins)));
        let blocks = new.chunk_by(|a, b| a.block == b.block).zip(first..);
        let new: Vec<Definition> = blocks
            .flat_map(|(block, number)| {
                block.iter().map(move |one| Definition { block: one.block.numbered(number), ..one.clone() })
            })
            .collect();
        // A letrec name must be the only one of its spelling, as must any name of an ordered list.
        let ousts = |new: &Definition, old: &Definition| {
            new.name == old.name && (is_ordered || new.block.is_recursive() || old.block.is_recursive())
        };
        let known = self.definitions.len();
        let is_ousting = |new: &Definition| {
            self.definitions.all().resolve(new.name).is_some_and(|old| ousts(new, &self.definitions[old]))
        };
        let before = new.iter().any(is_ousting).then(|| self.definitions.clone());
        if before.is_some() {
            let mut list = self.definitions.to_vec();
            for definition in new {
                match list.iter().position(|old| ousts(&definition, old)) {
                    Some(index) if is_ordered => list[index] = definition,
                    _ => {
                        list.retain(|old| !ousts(&definition, old));
                        list.push(definition);
                    }
                }
            }
            self.definitions = Definitions::new(list);
        } else {
            self.definitions.append(new);
        }
        let unchanged = if before.is_some() { 0 } else { known };
        let fault = self.language.forbidden_definition(&self.definitions, unchanged);
        let Some((_, fault, advice)) = fault else { return Ok(()) };
        self.definitions = before.unwrap_or_else(|| Definitions::new(self.definitions[..known].to_vec()));
        Err(Problem::with_help(Exit::WrongInput, fault, Some(advice)))
    }

    /// For a single new definition, whose name it or an earlier one has used.
    fn early_use(&self, entry: &Document, input: &Input) -> Option<Diagnostic> {
        let [Definition { name, block: Block::Let(_), .. }] = entry.definitions[..] else { return None };
        let is_user = |&user: &usize| {
            self.definitions[user].body.has_free(name)
                && self.definitions.visible_in(user).resolve(name).is_none()
        };
        let user = self
            .definitions
            .all()
            .users(name)
            .find(is_user)
            .filter(|&user| user + 1 < self.definitions.len() || entry.warnings.is_empty())?;
        Some(early_use_warning(0..input.text.len(), self.definitions[user].name, name))
    }

    /// Adds an entry's directives to the earlier ones. A file that is imported again is read again.
    fn direct(&mut self, new: &Directives, origin: &Origin) -> Result<(), Diagnostic> {
        if let Some((convention, _)) = new.convention.clone().filter(|_| origin.path.is_none()) {
            self.language = lang::adjusted(&self.language, |setting| setting.read_as(convention));
        }
        if new.is_empty() {
            return Ok(());
        }
        let mut all = self.directives.clone();
        // Their places are in an earlier text.
        all.files.iter_mut().for_each(|(_, span)| *span = 0..0);
        all.imports.extend(new.imports.iter().cloned());
        for (path, span) in &new.files {
            let located = origin.locate_beside(path).ok().and_then(|path| std::path::absolute(path).ok());
            all.files.push((located.unwrap_or(path.clone()), span.clone()));
        }
        all.system = new.system.clone().or(all.system);
        self.library = self.language.library(&all, &Origin::default())?;
        self.directives = all;
        Ok(())
    }

    fn scope(&self) -> Scope {
        self.definitions.all().with_library(self.library.clone())
    }

    /// The text as a file, if it is one with proofs.
    fn with_proofs(&self, text: &str) -> Option<Program> {
        let program =
            self.language.features().proofs.then(|| self.language.read(text, &Origin::default()))?;
        program.ok().filter(|program| !program.proofs.is_empty())
    }
}

impl Session for Plain<'_> {
    fn read_as(&mut self, language: Arc<dyn Language>) {
        self.language = language;
    }

    fn enter(&mut self, input: Input, path: Option<&Path>) -> Result<(), Problem> {
        let (origin, input) = (path.map_or_else(Origin::default, Origin::of), input.under(self.options));
        let document = input.parse(|text| self.parse(text, &origin))?;
        input.parse(|_| self.direct(&document.directives, &origin))?;
        if !document.definitions.is_empty() {
            self.define(&document.definitions)?;
        }
        let early_use = self.early_use(&document, &input);
        self.last =
            document.terms.last().map(|term| (None, Derivation::new(term.clone()))).or(self.last.take());
        if let Some(program) = self.with_proofs(&input.text) {
            let checked = check::check_under(&input, &program, &self.definitions, &self.options.limits);
            self.last = program.proofs.last().map(|(proof, _)| (Some(proof.heading), proof.into()));
            return checked;
        }
        if !self.language.features().proofs {
            input.warn(&document.warnings);
            input.warn(early_use.as_slice());
        }
        self.evaluator.use_scope(self.scope());
        let evaluated = self.evaluator.evaluate_file(&document, &input);
        // While it shares the definitions, one more would copy them all.
        self.evaluator.use_scope(Scope::default());
        evaluated
    }

    /// A proof can always take another step, so it ends at an empty line or where something else begins.
    fn is_unfinished(&self, text: &str) -> bool {
        self.parse(text, &Origin::default())
            .map_or_else(|error| error.severity == Severity::Unfinished, |_| self.with_proofs(text).is_some())
    }

    fn starts_anew(&self, line: &str) -> bool {
        self.language.hints().openers.iter().any(|word| line.trim_start().starts_with(word))
            || line.starts_with(":q")
    }

    fn names(&self) -> Vec<&'static str> {
        self.scope().names().into_iter().map(Name::as_str).collect()
    }

    fn last_as_file(&self) -> Option<String> {
        let (heading, derivation) = self.last.clone()?;
        let heading = heading.or(Some(Heading { claim: Claim::Conf, name: Name::new("last") }));
        let content = Content {
            definitions: self.definitions.clone(),
            items: vec![Item { position: None, heading, derivation, lines: Vec::new(), system: None }],
            notation: Notation::Unicode,
            origin: Origin::default(),
            destination: Origin::default(),
            opened: None,
        };
        let budget = &mut Budget::new(self.options.limits.limits());
        // Names are written whole, however they were typed.
        let language = lang::adjusted(&self.language, |setting| *setting = Setting::default());
        Some(language.write(&content, &self.directives.to_lines("\n"), budget).ok()?.text)
    }
}
