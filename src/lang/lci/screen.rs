//! An lci file as definitions and terms, and back. Its other commands stay where they are.

use std::sync::Arc;

use super::interpreter::not_closed;
use super::names::{is_variable, unlisted, without_primes};
use super::parse::{COMMENTS, Command, parse_commands, parse_query};
use super::system::{self, System};
use super::{Interpreter, Lci, Operators, order};
use crate::calculus::{Block, Definition, Definitions};
use crate::lang::Program;
use crate::lang::interpreter::Text;
use crate::syntax::patch::Patch;
use crate::syntax::pretty::{self, Page};
use crate::syntax::{
    DefinitionSpan, Diagnostic, Document, Moved, Notation, Origin, Placed, encoding, unfaithful,
};
use crate::term::Term;

/// A notation is copied freely, so its operators must last. There is one table for each file that is opened.
pub(super) fn keep(operators: Operators) -> &'static Operators {
    Box::leak(Box::new(operators))
}

/// The prelude, and whatever the startup files or `Consult` define, lie under the file's own aliases.
pub fn parse_file(text: &str, origin: &Origin) -> Result<Program, Diagnostic> {
    let (document, interpreter, _) = outline(text, origin)?;
    let language = Lci { operators: keep(interpreter.operators) };
    Ok(Program { library: Some(interpreter.aliases), ..Program::new(language, document) })
}

/// Also gives the commands that are terms.
fn outline(text: &str, origin: &Origin) -> Result<(Document, Interpreter, Vec<Command>), Diagnostic> {
    let mut interpreter = Interpreter::with_prelude();
    let own = Text::new(String::new(), text.to_owned(), origin.clone());
    let own = interpreter.load(own).map_err(|mistake| mistake.error)?;
    let (mut document, mut definitions, mut queries) = (Document::default(), Vec::new(), Vec::new());
    for (path, access) in Interpreter::startup_files(&origin.access).into_iter().rev() {
        let Ok(text) = encoding::read_text(&path) else { continue };
        if let Err(mistake) =
            interpreter.load(Text::new(path.display().to_string(), text, Origin::new(Some(path), access)))
        {
            document
                .warnings
                .push(Diagnostic::warning(0..0, format!("{}: {}", mistake.text.name, mistake.error.message)));
        }
    }
    let (mut place, mut shown) = (0..0, Vec::new());
    while let Some((source, command)) = interpreter.next_command() {
        let (is_own, term) =
            (Arc::ptr_eq(&source, &own), Interpreter::term_of(&command, &interpreter.operators));
        if is_own {
            place = command.term.clone();
        }
        let has_effect = match (&command.alias, &term) {
            (_, Err(error)) if is_own => return Err(error.clone()),
            (Some((name, name_span)), Ok(body)) if is_own => {
                definitions.push(Definition { name: *name, body: body.clone(), block: Block::Letrec(0) });
                let spans = DefinitionSpan {
                    whole: command.whole.clone(),
                    name: name_span.clone(),
                    body: place.clone(),
                };
                document.outline.definitions.push(spans);
                false
            }
            (None, Ok(term)) => match system::recognise(term) {
                None if is_own => {
                    document.terms.push(term.clone());
                    document.outline.terms.push(place.clone());
                    queries.push(command);
                    continue;
                }
                Some(Ok(System::ShowAlias(Some(name)))) if is_own => {
                    shown.push((name, place.clone()));
                    false
                }
                other => matches!(other, Some(Ok(System::DefOp(..) | System::Consult(_)) | Err(_))),
            },
            _ => true,
        };
        if let Some(Err(mistake)) = has_effect.then(|| interpreter.execute(&source, &command)) {
            let origin = if Arc::ptr_eq(&mistake.text, &own) {
                String::new()
            } else {
                format!("{}: ", mistake.text.name)
            };
            document.warnings.push(Diagnostic::warning(place.clone(), origin + &mistake.error.message));
        }
    }
    document.definitions = Definitions::new(definitions);
    let scope = document.definitions.all().with_library(Some(interpreter.aliases.clone()));
    let unknown = shown.into_iter().filter(|&(name, _)| !scope.defines(name));
    document.warnings.extend(
        unknown.map(|(name, span)| Diagnostic::warning(span, format!("there is no alias {name} to show"))),
    );
    document.warnings.extend(order::late_alias(&document));
    Ok((document, interpreter, queries))
}

pub fn parse_term(text: &str, operators: &Operators) -> Result<Term, Diagnostic> {
    parse_query(text)?
        .first()
        .map_or_else(|| Ok(Term::hole()), |query| Interpreter::term_of(query, operators))
}

pub fn parse_entries(text: &str, operators: &Operators) -> Result<Vec<Definition>, Diagnostic> {
    let definition = |command: &Command| match command.alias {
        Some((name, _)) => {
            Ok(Definition { name, body: Interpreter::term_of(command, operators)?, block: Block::Letrec(0) })
        }
        None => {
            Err(Diagnostic::error(command.term.clone(), "this is no definition")
                .with_help("write Name = term"))
        }
    };
    parse_commands(text)?.iter().map(definition).collect()
}

fn command_text(opening: &str, term: &Term, operators: &'static Operators, line_end: &str) -> String {
    let page = Page::of_file(Notation::Shaped(operators), opening.len(), 4);
    format!("{opening}{};", pretty::to_string(&without_primes(term), page, line_end))
}

pub fn definition_text(definition: &Definition, operators: &'static Operators, line_end: &str) -> String {
    let name = if definition.name.as_str() == "0" { "'0'" } else { definition.name.as_str() };
    command_text(&format!("{name} = "), &definition.body, operators, line_end)
}

pub(super) fn query_text(term: &Term, operators: &'static Operators, line_end: &str) -> String {
    command_text("? ", term, operators, line_end)
}

/// The new text. Whatever didn't change stays byte for byte, and no comment is dropped.
pub fn rewrite(
    (text, origin): (&str, &Origin),
    definitions: &[Definition],
    terms: &[Placed],
    operators: &'static Operators,
) -> Result<String, Diagnostic> {
    let stray = |Definition { name, body, .. }: &Definition| {
        Some(not_closed(0..0, body.free_names().into_iter().find(|&free| is_variable(free))?, *name))
    };
    definitions.iter().find_map(stray).map_or(Ok(()), Err)?;
    let as_read = |term: &Term| without_primes(term).with_names(unlisted);
    let meaning = |definition: &Definition| (definition.name, as_read(&definition.body));
    let attempt = |text: &str, operators, moved| {
        let patched = patched((text, origin), definitions, terms, operators, moved)?;
        let (read, ..) = outline(&patched, origin).map_err(|error| unfaithful(Some(error)))?;
        let is_faithful = read.terms.iter().map(as_read).eq(terms.iter().map(|placed| as_read(&placed.term)))
            && read.definitions.iter().map(meaning).eq(definitions.iter().map(meaning));
        if is_faithful { Ok(patched) } else { Err(unfaithful(None)) }
    };
    // A command may lack its own ";", and an operator may be declared only after the place where it is now used.
    let mut ended = Patch::new(text, COMMENTS);
    for Command { whole, .. } in
        parse_commands(text)?.iter().filter(|command| !text[command.whole.clone()].ends_with(';'))
    {
        ended.replace(whole.end..whole.end, ";");
    }
    let ended = ended.apply();
    let plain = || keep(Operators::default());
    attempt(text, operators, Moved::OwnText)
        .or_else(|_| attempt(&ended, operators, Moved::OwnText))
        .or_else(|_| attempt(&ended, plain(), Moved::OwnText))
        .or_else(|_| attempt(&ended, plain(), Moved::NewText))
}

fn patched(
    (text, origin): (&str, &Origin),
    definitions: &[Definition],
    terms: &[Placed],
    operators: &'static Operators,
    moved: Moved,
) -> Result<String, Diagnostic> {
    let (old, _, queries) = outline(text, origin)?;
    let mut patch = Patch::new(text, COMMENTS);
    let line_end = patch.line_end();
    let spans: Vec<_> = queries.into_iter().map(|query| query.whole).collect();
    let top = spans.first().map(|first| first.start);
    patch.rewrite_definitions(&old, definitions, top, moved, |definition| {
        definition_text(definition, operators, line_end)
    });
    let text_of = |term: &Term, _| query_text(term, operators, line_end);
    // New terms at the end go after all the aliases.
    let within = terms.iter().rposition(|placed| placed.origin < spans.len()).map_or(0, |last| last + 1);
    patch.rewrite_terms(&spans, &old.terms, &terms[..within], text_of);
    for (index, placed) in terms.iter().enumerate().skip(within) {
        patch.append(&text_of(&placed.term, None), index == 0);
    }
    Ok(patch.apply())
}
