//! Reads the format of the Rewrite Engines Competition, as a signature and equations for the same rewriter.

mod terms;

use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use pest::Parser;
use pest::error::InputLocation;
use pest::iterators::Pair;
use rustc_hash::{FxHashMap, FxHashSet};

use self::terms::Terms;
use super::{Equation, Function, FunctionId, Kind, Part, Signature, Sort, Sources, Tree};
use crate::syntax::mistake::Found;
use crate::syntax::{Comments, Diagnostic, memory};

#[derive(pest_derive::Parser)]
#[grammar = "spec/rec/grammar.pest"]
struct Grammar;

#[derive(Default)]
pub struct Competition {
    pub signature: Signature,
    pub equations: Vec<Equation>,
    /// The terms to evaluate, each with its place in the first file.
    pub terms: Vec<(Tree, Range<usize>)>,
}

/// What the files have declared.
#[derive(Default)]
struct Names {
    functions: FxHashMap<String, Vec<FunctionId>>,
    /// For each file, the sorts of its variables.
    variables: Vec<FxHashMap<String, Sort>>,
}

fn span_of(pair: &Pair<'_, Rule>) -> Range<usize> {
    pair.as_span().start()..pair.as_span().end()
}

/// Reads the first file of `sources`, and those that it names. `None` if `sources` has got a mistake.
pub fn load(sources: &mut Sources) -> Option<Competition> {
    read(sources).map_err(|(file, error)| sources.report(file, error)).ok()
}

fn read(sources: &mut Sources) -> Result<Competition, (usize, Diagnostic)> {
    let (mut competition, mut names, mut seen) =
        (Competition::default(), Names::default(), FxHashSet::default());
    seen.extend(sources.files[0].path.clone());
    // A file may use what a later one declares, so all declarations are read before any rule.
    while let Some(source) = sources.files.get(names.variables.len()) {
        let (file, text, path) = (names.variables.len(), source.text.clone(), source.path.clone());
        for (name, span) in
            declare(&text, &mut names, &mut competition.signature).map_err(|error| (file, error))?
        {
            let imported = path
                .clone()
                .unwrap_or_else(|| PathBuf::from("-"))
                .with_file_name(name.to_lowercase() + ".rec");
            if seen.insert(imported.clone()) {
                let unread = |error| {
                    (file, Diagnostic::error(span, format!("can't read {}: {error}", imported.display())))
                };
                sources.read(&imported).map_err(unread)?;
            }
        }
    }
    for file in (1..sources.files.len()).chain([0]) {
        let mut read_section = |section: Pair<'_, Rule>| {
            let (rule, mut terms) =
                (section.as_rule(), Terms::new(section, file, &names, &competition.signature));
            match rule {
                Rule::rules => competition.equations.extend(terms.rules(competition.equations.len())?),
                Rule::terms if file == 0 => competition.terms.extend(terms.closed_terms()?),
                _ => {}
            }
            Ok(())
        };
        parse(&sources.files[file].text)
            .and_then(|mut pairs| pairs.try_for_each(&mut read_section))
            .map_err(|error| (file, error))?;
    }
    Ok(competition)
}

fn parse(text: &str) -> Result<impl Iterator<Item = Pair<'_, Rule>>, Diagnostic> {
    memory::admit_whole(text, Comments { line: &["#", "%"], blocks: &[] })?;
    Grammar::parse(Rule::file, text).map_err(|error| {
        let (InputLocation::Pos(offset) | InputLocation::Span((offset, _))) = error.location;
        let start = text.len() - text[offset..].trim_start().len();
        Found::at(text, start)
            .instead_of(if text[..offset].contains("REC-SPEC") {
                "a declaration, a section or END-SPEC"
            } else {
                "REC-SPEC"
            })
            .with_help("a file is REC-SPEC Name, then SORTS, CONS, OPNS, VARS, RULES and EVAL, then END-SPEC")
    })
}

/// Gives the names of the files that the text includes.
fn declare(
    text: &str,
    names: &mut Names,
    signature: &mut Signature,
) -> Result<Vec<(String, Range<usize>)>, Diagnostic> {
    let (mut imports, mut variables) = (Vec::new(), FxHashMap::default());
    for pair in parse(text)? {
        let (rule, span) = (pair.as_rule(), span_of(&pair));
        match (rule, &pair.clone().into_inner().map(|word| word.as_str()).collect::<Vec<_>>()[..]) {
            (Rule::import, _) => imports.push((pair.as_str().to_owned(), span)),
            (Rule::meta, _) => {
                return Err(Diagnostic::error(
                    span.start..span.start + "META".len(),
                    "a META block is not supported",
                )
                .with_help("it is an AWK program; put the terms that it prints under EVAL"));
            }
            (Rule::variables, [all @ .., sort]) => {
                variables.extend(all.iter().map(|&name| (name.to_owned(), Sort::named(sort))))
            }
            (Rule::operation, [name, arguments @ .., sort]) => {
                let signs = ["("].into_iter().chain(std::iter::repeat(",")).map(Part::literal);
                let inside =
                    signs.zip(arguments).flat_map(|(sign, sort)| [sign, Part::Sort(Sort::named(sort))]);
                let parts = [Part::literal(name)]
                    .into_iter()
                    .chain(inside)
                    .chain(arguments.first().map(|_| Part::literal(")")));
                let id = signature.declare(
                    Function { parts: parts.collect(), sort: Sort::named(sort), kind: Kind::Plain },
                    None,
                );
                names.functions.entry((*name).to_owned()).or_default().push(id);
            }
            _ => {}
        }
    }
    names.variables.push(variables);
    Ok(imports)
}

/// Rules have no tags, so each is called by its number.
fn tag(index: usize) -> Arc<str> {
    (index + 1).to_string().into()
}
