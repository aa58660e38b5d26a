//! One module as it is written: its declarations, and where its equations stand.

use std::ops::Range;

use pest::Parser;
use pest::iterators::Pair;

use super::refusals;
use crate::spec::parser::{Atom, Pattern, Repeat};
use crate::spec::{Associativity, Function, Kind, Part, Sort};
use crate::syntax::{Comments, Diagnostic, memory};

#[derive(pest_derive::Parser)]
#[grammar = "spec/module/grammar.pest"]
struct Grammar;

pub type Placed<T> = (T, Range<usize>);

#[derive(Default)]
pub struct ModuleText {
    pub name: Option<Placed<String>>,
    pub imports: Vec<Placed<String>>,
    pub exports: Declarations,
    pub hiddens: Declarations,
    pub chains: Vec<Vec<Rank>>,
    /// Each mention of a sort outside `sorts`.
    pub mentions: Vec<Placed<Sort>>,
    pub equations: Option<Range<usize>>,
}

#[derive(Default)]
pub struct Declarations {
    pub sorts: Vec<Sort>,
    pub lexical: Vec<Placed<(Pattern, Sort)>>,
    pub productions: Vec<(Function, Option<Associativity>)>,
    /// Each with its sort or its list sort.
    pub variables: Vec<(Pattern, Part)>,
}

/// One place in a chain of priorities.
pub struct Rank {
    /// Whether it binds tighter than the place before it.
    pub is_higher: bool,
    pub associativity: Option<Associativity>,
    /// Each member's symbols, with its sort unless it is an abbreviation.
    pub members: Vec<Placed<(Vec<Part>, Option<Sort>)>>,
}

fn span_of(pair: &Pair<'_, Rule>) -> Range<usize> {
    pair.as_span().start()..pair.as_span().end()
}

/// The modules of one text.
pub fn read(text: &str) -> Result<Vec<ModuleText>, Diagnostic> {
    memory::admit_whole(text, Comments::MODULE)?;
    let pairs = Grammar::parse(Rule::file, text).map_err(|_| refusals::stray(text, 0))?;
    let pairs = pairs.filter(|pair| pair.as_rule() != Rule::EOI);
    let module = |pair: Pair<'_, Rule>| match pair.as_rule() {
        Rule::stray => Err(refusals::stray(text, span_of(&pair).start)),
        _ => module(pair),
    };
    pairs.map(module).collect()
}

fn module(whole: Pair<'_, Rule>) -> Result<ModuleText, Diagnostic> {
    let (mut module, mut is_hidden) = (ModuleText::default(), false);
    for pair in whole.into_inner() {
        let (text, span) = (pair.as_str(), span_of(&pair));
        let mentions = pair.clone().into_inner().flatten().filter(|inner| inner.as_rule() == Rule::sort);
        let mentions = mentions.filter(|_| pair.as_rule() != Rule::chain);
        module.mentions.extend(mentions.map(|sort| (Sort::named(sort.as_str()), span_of(&sort))));
        let own = if is_hidden { &mut module.hiddens } else { &mut module.exports };
        match pair.as_rule() {
            Rule::module_name => module.name = Some((text.to_owned(), span)),
            Rule::import => module.imports.push((text.to_owned(), span)),
            Rule::exports | Rule::hiddens => is_hidden = pair.as_rule() == Rule::hiddens,
            Rule::declared_sort => own.sorts.push(Sort::named(text)),
            Rule::lexical_rule => {
                let (pattern, result) = pattern(pair);
                own.lexical.push(((pattern, result.sort().expect("it ends in a sort")), span));
            }
            Rule::variable_rule => own.variables.push(pattern(pair)),
            Rule::production => own.productions.push(production(pair)?),
            Rule::chain => module.chains.push(chain(pair)?),
            Rule::equation_text => module.equations = Some(span),
            rule => unreachable!("{rule:?} is no part of a module"),
        }
    }
    Ok(module)
}

/// A lexical or variable pattern, and what stands after its arrow.
fn pattern(rule: Pair<'_, Rule>) -> (Pattern, Part) {
    let (mut pairs, mut pattern) = (rule.into_inner(), Pattern::new());
    let result = part(pairs.next_back().expect("a rule has a result"));
    for pair in pairs {
        let text = pair.as_str();
        let atom = match pair.as_rule() {
            Rule::repeat => {
                let (_, repeat) = pattern.last_mut().expect("a sign follows what it repeats");
                *repeat = if text == "*" { Repeat::Any } else { Repeat::AtLeastOnce };
                continue;
            }
            Rule::class => Atom::Class { ranges: class(text), is_complement: false },
            Rule::complement => {
                Atom::Class { ranges: class(pair.into_inner().as_str()), is_complement: true }
            }
            Rule::sort => Atom::Sort(Sort::named(text)),
            Rule::quoted => Atom::Literal(unquoted(text)),
            _ => Atom::Literal(text.to_owned()),
        };
        pattern.push((atom, Repeat::Once));
    }
    (pattern, result)
}

/// The characters between a text's first and last, each with whether it was escaped.
fn characters(text: &str) -> Vec<(char, bool)> {
    let (mut inside, mut all) = (text.chars(), Vec::new());
    let _ = (inside.next(), inside.next_back());
    while let Some(character) = inside.next() {
        let octal =
            inside.as_str().get(..3).filter(|digits| digits.bytes().all(|digit| digit.is_ascii_digit()));
        all.push(match (character, octal.and_then(|digits| u8::from_str_radix(digits, 8).ok())) {
            ('\\', Some(code)) => {
                inside.nth(2);
                (char::from(code), true)
            }
            ('\\', None) => match inside.next() {
                Some('n') => ('\n', true),
                Some('t') => ('\t', true),
                Some('r') => ('\r', true),
                other => (other.unwrap_or(character), true),
            },
            _ => (character, false),
        });
    }
    all
}

fn unquoted(text: &str) -> String {
    characters(text).into_iter().map(|(character, _)| character).collect()
}

fn class(text: &str) -> Vec<[char; 2]> {
    let (all, mut ranges) = (characters(text), Vec::new());
    let mut rest = &all[..];
    while let [(first, _), others @ ..] = rest {
        let last;
        (last, rest) =
            if let [('-', false), (last, _), after @ ..] = others { (last, after) } else { (first, others) };
        ranges.push([*first, *last]);
    }
    ranges
}

fn part(pair: Pair<'_, Rule>) -> Part {
    match pair.as_rule() {
        Rule::sort => Part::Sort(Sort::named(pair.as_str())),
        Rule::quoted => Part::literal(unquoted(pair.as_str()).trim()),
        Rule::list => {
            let (may_be_empty, mut inner) = (pair.as_str().ends_with('*'), pair.into_inner());
            let element = Sort::named(inner.next().expect("a list has a sort").as_str());
            let separator = inner.find(|pair| pair.as_rule() != Rule::repeat).map(part);
            let separator = separator.as_ref().and_then(Part::text).filter(|text| !text.is_empty());
            Part::List { element, separator: separator.map(Into::into), may_be_empty }
        }
        _ => Part::literal(pair.as_str()),
    }
}

fn parts<'a>(pairs: impl IntoIterator<Item = Pair<'a, Rule>>) -> Vec<Part> {
    pairs.into_iter().map(part).filter(|part| part.text() != Some("")).collect()
}

fn associativity(attribute: &Pair<'_, Rule>) -> Result<Associativity, Diagnostic> {
    match attribute.as_str() {
        "left" | "assoc" => Ok(Associativity::Left),
        "right" => Ok(Associativity::Right),
        "non-assoc" => Ok(Associativity::None),
        other => Err(refusals::attribute(other, span_of(attribute))),
    }
}

fn production(whole: Pair<'_, Rule>) -> Result<(Function, Option<Associativity>), Diagnostic> {
    let (attributes, symbols): (Vec<_>, Vec<_>) =
        whole.into_inner().partition(|pair| pair.as_rule() == Rule::attribute);
    let mut parts = parts(symbols);
    let sort = parts.pop().and_then(|result| result.sort()).expect("a production has a sort");
    let (mut function, mut side) = (Function { parts, sort, kind: Kind::Plain }, None);
    for attribute in attributes {
        match attribute.as_str() {
            "bracket" if function.parts.len() > 1 && function.arguments().eq([&Part::Sort(sort)]) => {
                function.kind = Kind::Bracket
            }
            "bracket" => {
                return Err(Diagnostic::error(
                    span_of(&attribute),
                    "a bracket has literals around one term of its own sort",
                )
                .with_help(format!("write \"(\" {sort} \")\" -> {sort} {{bracket}}")));
            }
            "constructor" | "incremental" => {}
            _ => side = Some(associativity(&attribute)?),
        }
    }
    Ok((function, side))
}

fn chain(whole: Pair<'_, Rule>) -> Result<Vec<Rank>, Diagnostic> {
    let (mut ranks, mut is_higher) = (Vec::new(), false);
    for pair in whole.into_inner() {
        if pair.as_rule() == Rule::order {
            is_higher = pair.as_str() == "<";
            continue;
        }
        let mut rank = Rank { is_higher, associativity: None, members: Vec::new() };
        for member in pair.into_inner() {
            let span = span_of(&member);
            match member.as_rule() {
                Rule::attribute => rank.associativity = Some(associativity(&member)?),
                Rule::abbreviation => rank.members.push(((parts(member.into_inner()), None), span)),
                _ => {
                    let (Function { parts, sort, .. }, _) = production(member)?;
                    rank.members.push(((parts, Some(sort)), span));
                }
            }
        }
        ranks.push(rank);
    }
    Ok(ranks)
}
