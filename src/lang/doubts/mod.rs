//! Warnings about `.lam` and δ text that reads, but probably not as it was meant.

mod letters;
#[cfg(test)]
mod tests;

use std::ops::Range;

use super::Setting;
use super::lambda::{MODULES, Module, Operation, System};
use crate::calculus::Scope;
use crate::syntax::{
    BlockSpan, Convention, Diagnostic, Document, Flavour, Remedy, Severity, mistake, suggestion, word_in,
};
use crate::term::{Kind, Label, Name, NameMap, Term};

/// Nobody reads more, and each suggestion looks at every name.
const MOST_DOUBTS: usize = 100;

/// With which other tools start a command.
const COMMANDS: [&str; 22] = [
    "import",
    "include",
    "load",
    "use",
    "open",
    "require",
    "print",
    "eval",
    "evaluate",
    "reduce",
    "normalize",
    "normalise",
    "nf",
    "whnf",
    "run",
    "show",
    "assert",
    "trace",
    "define",
    "def",
    "set",
    "quit",
];

/// Fair names for a function, but other tools' keywords where the name after them is never used.
const KEYWORDS: [&str; 5] = ["const", "var", "set", "eval", "term"];

pub struct Doubts<'a> {
    text: &'a str,
    flavour: Flavour,
    convention: Convention,
    /// The text's own definitions and imports.
    scope: Scope,
    setting: &'a Setting,
    /// The letters of each name that has several.
    letters: NameMap<Option<Vec<Name>>>,
    found: Vec<Diagnostic>,
}

impl<'a> Doubts<'a> {
    pub fn new(
        text: &'a str,
        flavour: Flavour,
        convention: Convention,
        scope: Scope,
        setting: &'a Setting,
    ) -> Self {
        Self { text, flavour, convention, scope, setting, letters: NameMap::default(), found: Vec::new() }
    }

    /// It is an error where no other reading is likely.
    pub fn add_to(mut self, document: &mut Document) -> Result<(), Diagnostic> {
        for (position, (definition, spans)) in
            document.definitions.iter().zip(&document.outline.definitions).enumerate()
        {
            self.check_semicolon(spans.whole.start, None, &document.outline.blocks)?;
            if let Some((arguments, _)) = document.outline.arguments.get(&position) {
                self.check_arguments(definition.name, arguments, &definition.body, spans.name.clone())?;
            }
            self.check(&definition.body, spans.name.end..spans.body.end, true);
        }
        // A file may have a million terms, and most give no cause to look at them.
        let (text, scope, spans) = (self.text, self.scope.clone(), &document.outline.terms);
        let is_suspect = |position: usize, label: Label<'_>| match label {
            _ if !text[..spans[position].start].ends_with('\n') => true,
            Label::Variable(name) if scope.resolve(name).is_some() => false,
            label => label.name().is_some_and(|name| !is_letter(name.as_str())),
        };
        for (position, term) in document.terms.one_by_one_with(is_suspect) {
            let (term, span) = (&term, &spans[position]);
            self.check_semicolon(span.start, Some(term), &document.outline.blocks)?;
            self.check(term, span.clone(), self.setting.is_in_definition);
            self.check_indentation(span.clone());
            self.check_literals(term, span.clone(), document.system_of(position));
        }
        document.warnings.append(&mut self.found);
        document.warnings.sort_by_key(|warning| warning.span.start);
        Ok(())
    }

    fn knows(&self, name: Name) -> bool {
        self.scope.defines(name) || self.setting.knows(name)
    }

    fn warn(
        &mut self,
        (part, name): (Range<usize>, Name),
        message: String,
        advise: impl FnOnce(Diagnostic) -> Diagnostic,
    ) {
        self.found.push(advise(Diagnostic::warning(word_in(self.text, part, name.as_str()), message)));
    }

    fn check(&mut self, term: &Term, span: Range<usize>, is_definition: bool) {
        if self.found.len() >= MOST_DOUBTS
            || self.convention != Convention::Letters && self.check_letters(term, span.clone())
        {
            return;
        }
        let (mut free, head) = (term.free_names(), head_of(term));
        free.retain(|&name| is_definition || head == Some(name) || is_bits(name.as_str()));
        free.sort_by_cached_key(|name| name.as_str());
        for name in free {
            let (text, place) = (name.as_str(), (span.clone(), name));
            if self.flavour == Flavour::Pure && is_bits(text) && self.scope.resolve(name).is_none() {
                let message =
                    format!("this is the number {}, not binary λ-calculus", text.trim_start_matches('0'));
                self.warn(place, message, |own| own.with_remedy(Remedy::Read(Convention::Blc)));
            } else if text.starts_with(|c: char| c.is_ascii_digit()) || self.knows(name) {
                continue;
            } else if let Some(module) = self.module_with(name).filter(|_| is_definition || is_telling(text))
            {
                let help = format!("(import {}) takes it from the library", module.name);
                self.warn(place, format!("\"{name}\" is not defined"), |own| own.with_help(help));
            } else if is_definition && self.found.len() < MOST_DOUBTS {
                let known =
                    self.scope.names().into_iter().chain(self.setting.scope.names()).map(Name::as_str);
                let near = suggestion(text, known).filter(|_| text.chars().count() > 1);
                let help = near.map_or_else(
                    || "define it, or bind it with a lambda".to_owned(),
                    |near| format!("did you mean {near}?"),
                );
                self.warn(place, format!("\"{name}\" is not defined"), |own| own.with_help(help));
            } else if COMMANDS.contains(&text) && (term.size() > 1) != (text == "quit") {
                let help = match text {
                    "import" | "include" | "load" | "use" | "open" | "require" => {
                        "a file imports with (import lists) or (import \"base.lam\"), and the screen with :import"
                    }
                    "define" | "def" | "set" => "write name = term",
                    _ => "a term alone is evaluated",
                };
                self.warn(place, format!("\"{name}\" is a free variable here, not a command"), |own| {
                    own.with_help(help)
                });
            }
        }
    }

    fn module_with(&self, name: Name) -> Option<&'static Module> {
        MODULES.iter().find(|module| self.flavour == Flavour::Pure && module.offers(name))
    }

    /// `not true = false` reads, but not as its writer meant.
    fn check_arguments(
        &mut self,
        name: Name,
        arguments: &[Name],
        body: &Term,
        span: Range<usize>,
    ) -> Result<(), Diagnostic> {
        let inner = arguments.iter().fold(body, |body, _| body.as_lambda().map_or(body, |(_, inner)| inner));
        let is_unused = |argument: Name| !inner.has_free(argument);
        if KEYWORDS.contains(&name.as_str()) && arguments.len() == 1 && is_unused(arguments[0]) {
            return Err(mistake::other_keyword(span, name, arguments[0].as_str()));
        }
        let is_pattern = |&&argument: &&Name| {
            is_unused(argument)
                && (self.knows(argument)
                    || argument.as_str().starts_with(char::is_uppercase) && argument.as_str().len() > 1)
        };
        if let Some(pattern) = arguments.iter().find(is_pattern) {
            let warning = Diagnostic::warning(
                span,
                format!("\"{pattern}\" is a new variable of \"{name}\" here, which stands for any term"),
            );
            self.found.push(warning.with_help("a definition has no patterns"));
        }
        Ok(())
    }

    /// Finds a comment in Lisp's style. `term` is `None` for a definition.
    fn check_semicolon(
        &mut self,
        start: usize,
        term: Option<&Term>,
        blocks: &[BlockSpan],
    ) -> Result<(), Diagnostic> {
        let before = self.text[..start].trim_end_matches([' ', '\t']);
        let Some(earlier) = before.strip_suffix(';').map(|own| own.trim_end_matches(';')) else {
            return Ok(());
        };
        let previous = earlier.trim_end_matches([' ', '\t', '\u{feff}']);
        let starts_line = previous.chars().next_back().is_none_or(|last| "\n\r".contains(last));
        let is_word = |&name: &Name| name.as_str().chars().count() > 2 && !self.knows(name);
        let is_set_apart = starts_line || previous.len() < earlier.len() || before.ends_with(";;");
        if !term.map_or(starts_line, |term| is_set_apart && term.free_names().iter().any(is_word)) {
            return Ok(());
        }
        let error = mistake::no_comment(earlier.len());
        let next_block = blocks.get(blocks.partition_point(|block| block.whole.end < previous.len()));
        if starts_line || next_block.is_some_and(|block| block.whole.start < start) {
            return Err(error);
        }
        // Between two terms it may well be meant.
        self.found.push(Diagnostic { severity: Severity::Warning, ..error });
        Ok(())
    }

    /// Lines that are all indented alike, as in a paste, make one term.
    fn check_indentation(&mut self, span: Range<usize>) {
        let before = self.text[..span.start].trim_end_matches([' ', '\t']);
        let margin = &self.text[before.len()..span.start];
        if margin.is_empty() || !(before.is_empty() || before.ends_with('\n')) {
            return;
        }
        let (mut depth, mut start) = (0_isize, span.start);
        for line in self.text[span].split_inclusive('\n') {
            let rest = line.strip_prefix(margin).filter(|rest| !rest.starts_with(char::is_whitespace));
            if let Some(rest) = rest.filter(|_| depth == 0 && self.found.len() < MOST_DOUBTS) {
                let place = start + margin.len()..start + margin.len() + rest.trim_end().len();
                let warning =
                    Diagnostic::warning(place, "this line is indented, so it goes on with the term above");
                return self
                    .found
                    .push(warning.with_help("start a new term at the margin, or indent this line further"));
            }
            depth += line.matches(['(', '[']).count() as isize - line.matches([')', ']']).count() as isize;
            start += line.len();
        }
    }

    /// `q-add 1 2` gives the operation of one system the literals of another.
    fn check_literals(&mut self, term: &Term, span: Range<usize>, own_system: Option<Name>) {
        let scope = if self.scope.system().is_some() { &self.scope } else { &self.setting.scope };
        let is_literal = |name: Name| {
            name.as_str().starts_with(|c: char| c.is_ascii_digit()) && scope.leaves_to_library(name)
        };
        if self.found.len() >= MOST_DOUBTS || !term.free_names().into_iter().any(is_literal) {
            return;
        }
        let system_of = |operation: Name| {
            let prefix = Operation::ALL
                .iter()
                .find_map(|own| operation.as_str().strip_suffix(own.name())?.strip_suffix('-'))?;
            Some(System::of(prefix, scope).or_else(|| System::of(prefix, &self.setting.scope))?.prefix)
        };
        let chosen = || Some(System::named(own_system.or(scope.system())?.as_str(), scope).ok()?.prefix);
        let mut pending = vec![term];
        while let Some(part) = pending.pop() {
            pending.extend(part.children());
            if let Some(literal) = part
                .as_application()
                .and_then(|(_, last)| last.as_variable())
                .filter(|&name| is_literal(name))
                && let Some(operation) = part.as_application().and_then(|(call, _)| {
                    call.as_variable().or_else(|| call.as_application()?.0.as_variable())
                })
                && let Some(meant) = system_of(operation)
                && let Some(chosen) = chosen().filter(|&chosen| chosen != meant)
            {
                let message =
                    format!("{literal} is a numeral of {chosen} here, but {operation} is of {meant}");
                return self.warn((span, literal), message, |own| own.with_remedy(Remedy::Numerals(meant)));
            }
        }
    }
}

fn head_of(mut term: &Term) -> Option<Name> {
    while let Kind::Application(function, _) = term.kind() {
        term = function;
    }
    term.as_variable()
}

/// A small letter, perhaps with primes and a subscript.
fn is_letter(name: &str) -> bool {
    let mut characters = name.chars();
    characters.next().is_some_and(char::is_lowercase) && !characters.any(char::is_alphabetic)
}

fn is_bits(word: &str) -> bool {
    word.len() >= 4
        && word.starts_with('0')
        && word.contains('1')
        && word.bytes().all(|digit| b"01".contains(&digit))
}

/// Whether a name of the library is unlikely to be meant as a free variable, as `B` and `C` are.
fn is_telling(name: &str) -> bool {
    name.len() > 1 || "SKIY".contains(name)
}
