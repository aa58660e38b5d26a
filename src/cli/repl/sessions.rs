//! What an entry at the prompt means in each language, and what it leaves for the next.

use std::path::Path;

use crate::calculus::{Block, Definition, Definitions, Scope};
use crate::cli::check;
use crate::cli::evaluator::{Evaluator, Subject};
use crate::cli::input::Input;
use crate::cli::lci::Runner;
use crate::cli::options::Options;
use crate::cli::problem::{Exit, Problem};
use crate::lang::lambda::Standard;
use crate::lang::{Dialect, Language, elsa, lci};
use crate::syntax::{
    Diagnostic, Directives, Document, Flavour, Notation, Origin, Severity, early_use_warning, print,
};
use crate::term::{Name, Term};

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

    fn help(&self) -> &'static str;

    /// A file that holds the last term, and the definitions.
    fn last_as_file(&self) -> Option<String>;

    fn has_quit(&self) -> bool {
        false
    }
}

pub fn start(language: Language, options: &Options) -> Result<Box<dyn Session + '_>, Problem> {
    let plain = |dialect| {
        let evaluator = Evaluator::new(options, dialect, Scope::default())?;
        Ok::<_, Problem>(Box::new(Plain {
            dialect,
            options,
            evaluator,
            definitions: Definitions::default(),
            directives: Directives::default(),
            last: None,
        }))
    };
    Ok(match language {
        Language::Lambda => plain(Dialect::Lambda)?,
        Language::Elsa => plain(Dialect::Elsa)?,
        Language::Delta => plain(Dialect::Delta)?,
        Language::Alce => plain(Dialect::Alce)?,
        Language::Lci => Box::new(Runner::start(options)?),
    })
}

impl Session for Runner {
    fn enter(&mut self, input: Input, path: Option<&Path>) -> Result<(), Problem> {
        self.run(input, path).and_then(|()| self.ending())
    }

    fn is_unfinished(&self, text: &str) -> bool {
        lci::parse_commands(text).is_err_and(|error| error.severity == Severity::Unfinished)
    }

    fn names(&self) -> Vec<&'static str> {
        let aliases = self.interpreter.names().into_iter().map(|name| name.as_str());
        aliases.filter(|name| name.starts_with(char::is_alphabetic)).chain(lci::COMMANDS).collect()
    }

    fn help(&self) -> &'static str {
        lci::HELP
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
    dialect: Dialect,
    options: &'a Options,
    evaluator: Evaluator<'a>,
    definitions: Definitions,
    directives: Directives,
    last: Option<Last>,
}

enum Last {
    Term(Term),
    Proof(elsa::Proof),
}

impl Plain<'_> {
    /// A term; or what a file would hold; or definitions as they are typed on screen.
    fn parse(&self, text: &str) -> Result<Document, Diagnostic> {
        let next = self.definitions.last().map_or(0, |last| last.block.number().saturating_add(1));
        let as_term = || {
            let (term, warnings) = self.dialect.parse_term(text)?;
            let mut document = Document { terms: vec![term], warnings, ..Document::default() };
            document.outline.terms.push(0..text.len());
            Ok(document)
        };
        let as_entries = || {
            let definitions = Definitions::new(self.dialect.parse_entries(
                text,
                Block::Let(next),
                next.saturating_add(1),
            )?);
            Ok(Document { definitions, ..Document::default() })
        };
        let as_file = self.dialect.language().read(text, &Origin::default()).map(|program| program.document);
        // An import that fails is no application of "import".
        if as_file.is_err()
            && matches!(self.dialect, Dialect::Lambda)
            && Flavour::Pure.parse_file(text).is_ok()
        {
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
        let is_elsa = self.dialect.language() == Language::Elsa;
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
        // A letrec name must be the only one of its spelling, as must any name of Elsa's.
        let ousts = |new: &Definition, old: &Definition| {
            new.name == old.name && (is_elsa || new.block.is_recursive() || old.block.is_recursive())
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
                    Some(index) if is_elsa => list[index] = definition,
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
        let fault = is_elsa.then(|| elsa::definition_fault(&self.definitions, unchanged)).flatten();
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
        let user = self.definitions.all().users(name).find(is_user).filter(|_| entry.warnings.is_empty())?;
        Some(early_use_warning(0..input.text.len(), self.definitions[user].name, name))
    }

    fn scope(&self) -> Scope {
        let library = matches!(self.dialect, Dialect::Lambda).then(|| Standard::of(&self.directives).ok());
        self.definitions.all().with_library(library.flatten())
    }

    fn script(&self, text: &str) -> Option<elsa::Script> {
        let script = (self.dialect.language() == Language::Elsa).then(|| elsa::parse_file(text))?;
        script.ok().filter(|script| !script.proofs.is_empty())
    }
}

impl Session for Plain<'_> {
    fn enter(&mut self, input: Input, _: Option<&Path>) -> Result<(), Problem> {
        let document = input.parse(|text| self.parse(text))?;
        if !document.definitions.is_empty() {
            self.define(&document.definitions)?;
        }
        let early_use = self.early_use(&document, &input);
        self.directives.imports.extend(document.directives.imports);
        self.directives.system = document.directives.system.or(self.directives.system.take());
        self.last = document.terms.last().cloned().map(Last::Term).or(self.last.take());
        if let Some(mut script) = self.script(&input.text) {
            let checked = check::check_under(&input, &script, &self.definitions, &self.options.limits);
            self.last = script.proofs.pop().map(Last::Proof);
            return checked;
        }
        if self.dialect.language() != Language::Elsa {
            input.warn(&document.warnings);
            input.warn(early_use.as_slice());
        }
        let terms = document.terms.into_iter().zip(document.outline.terms);
        let subjects: Vec<_> = terms.map(|(term, span)| Subject { term, input: &input, span }).collect();
        self.evaluator.use_scope(self.scope());
        let evaluated = self.evaluator.evaluate_all(&subjects);
        // While it shares the definitions, one more would copy them all.
        self.evaluator.use_scope(Scope::default());
        evaluated
    }

    /// A proof can always take another step, so it ends at an empty line or where something else begins.
    fn is_unfinished(&self, text: &str) -> bool {
        self.parse(text)
            .map_or_else(|error| error.severity == Severity::Unfinished, |_| self.script(text).is_some())
    }

    fn starts_anew(&self, line: &str) -> bool {
        let is_item = ["let ", "eval ", "conf "].iter().any(|word| line.trim_start().starts_with(word));
        self.dialect.language() == Language::Elsa && is_item || line.starts_with(":q")
    }

    fn names(&self) -> Vec<&'static str> {
        self.scope().names().into_iter().map(Name::as_str).collect()
    }

    fn help(&self) -> &'static str {
        match self.dialect.language() {
            Language::Elsa => {
                "A term is reduced to its normal form.\n
  let name = term          Define a name
  eval name : term steps   Check a proof, which ends at an empty line"
            }
            Language::Alce => "A term is run.\n",
            _ => {
                "A term is reduced, with its definitions expanded.\n
  name = term              Define a name
  letrec name = term       Define a recursive one"
            }
        }
    }

    fn last_as_file(&self) -> Option<String> {
        let notation = self.dialect.notation(Notation::Unicode);
        let last = match self.last.as_ref()? {
            Last::Proof(proof) => elsa::proof_text(proof, "\n"),
            Last::Term(term) if self.dialect.language() == Language::Elsa => {
                format!("conf last :\n  {}", print::to_string(term, notation))
            }
            Last::Term(term) => print::to_string(term, notation),
        };
        let (directives, definitions) =
            (self.directives.to_lines("\n"), self.dialect.entries_text(&self.definitions, notation));
        Some(format!("{directives}{definitions}\n\n{last}\n").trim_start().to_owned())
    }
}
