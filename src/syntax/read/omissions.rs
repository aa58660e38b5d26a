//! Puts back what other tools leave out, so that one grammar reads it all:
//! the dot of Tromp's `\x x`, the variable of a nameless lambda, and the `in` that a top-level `let` lacks.

use std::ops::Range;

use super::bits::Demand;
use super::dialect::Convention;
use super::source::Fold;
use super::tokens::{Kind, Token, Tokens, blanks};
use crate::syntax::Diagnostic;

/// What the text is to be.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Unit {
    File,
    Definitions,
    Term,
}

/// The variable that a nameless lambda gets until it is lowered. No de Bruijn text has a number for a name.
pub(super) const NAMELESS: &str = "0";

/// The convention that a `(read …)` in the text may ask for. Only the parser knows whether it is a directive.
pub(super) fn likely_convention(text: &str) -> Option<Convention> {
    text.contains("read").then_some(())?;
    let mut tokens = Tokens::of(text);
    while let Some(token) = tokens.next() {
        let mut next = tokens.ahead().map(|token| token.text);
        if token.text == "("
            && next.next() == Some("read")
            && let Some(Ok(convention)) = next.next().map(str::parse)
        {
            return Some(convention);
        }
    }
    None
}

/// The folds, and the warnings about them.
pub(super) fn folds(
    text: &str,
    unit: Unit,
    convention: Convention,
) -> Result<(Vec<Fold>, Vec<Diagnostic>), Diagnostic> {
    let (mut folds, mut warnings, mut tokens) = (Vec::new(), Vec::new(), Tokens::of(text));
    let (mut lets, mut dots, mut starts_item) = (Lets::default(), Dots::default(), true);
    while let Some(token) = tokens.next() {
        match token.text {
            "\n" if matches!(convention, Convention::Names | Convention::Letters) => tokens.skip_plain_line(),
            "(" | "[" => lets.brackets.push(lets.open.len()),
            ")" | "]" => lets.close_bracket(),
            "let" | "letrec" => lets.open(&token, &tokens, starts_item),
            "in" => folds.extend(lets.close()),
            _ if token.is_lambda() => match Head::after(&token, &tokens) {
                head if convention.first_index().is_some() => folds.extend(head.as_nameless(&token)),
                head => dots.note(&head, &token),
            },
            bits if convention == Convention::Blc && bits.starts_with(['0', '1']) => {
                warnings.extend(join_bits(&token, &mut tokens, &mut folds)?)
            }
            _ => {}
        }
        starts_item = matches!(token.kind, Kind::LineEnd | Kind::Sign(';')) || starts_item && token.is_gap();
    }
    if unit != Unit::Term {
        folds.extend(lets.open.into_iter().filter_map(|own| own.as_definition));
    }
    if let (Unit::File, Some(first)) = (unit, dots.first) {
        folds.extend(dots.places.into_iter().map(|at| (at..at, ".".into())));
        let warning = Diagnostic::warning(
            first,
            "this lambda has no dot, so it binds one variable, as in Tromp's programs",
        );
        warnings.push(warning.with_help("if the dot was forgotten, write λx y. M"));
    }
    folds.sort_by_key(|(span, _)| (span.start, span.end));
    Ok((folds, warnings))
}

/// The `let`s that wait for their `in`.
#[derive(Default)]
struct Lets {
    open: Vec<Let>,
    /// For each open bracket, how many of them are outside it.
    brackets: Vec<usize>,
}

/// How to fold a `let` if it gets no `in`, and how if it does.
struct Let {
    as_definition: Option<Fold>,
    as_local: Option<Fold>,
}

impl Lets {
    fn open(&mut self, word: &Token<'_>, after: &Tokens<'_>, starts_item: bool) {
        let mut next = after.ahead();
        // Anything else starts a block.
        let Some(name) = next.next().filter(Token::is_name) else { return };
        let is_rec = word.text == "let" && name.text == "rec" && next.next().is_some_and(|own| own.is_name());
        let keyword = word.start..if is_rec { name.end() } else { word.end() };
        let as_definition = match is_rec || word.text == "letrec" {
            true => is_rec.then(|| (keyword.clone(), "letrec".into())),
            false => Some((word.start..name.start, "".into()))
                .filter(|_| name.start == word.end() + blanks(after.rest())),
        };
        self.open.push(Let {
            as_definition: as_definition.filter(|_| starts_item && self.brackets.is_empty()),
            // Every local definition may use its own name.
            as_local: (keyword.len() > "let".len()).then(|| (keyword, "let".into())),
        });
    }

    fn close(&mut self) -> Option<Fold> {
        let is_inside = self.open.len() > self.brackets.last().copied().unwrap_or(0);
        self.open.pop_if(|_| is_inside)?.as_local
    }

    fn close_bracket(&mut self) {
        self.brackets.pop().into_iter().for_each(|outside| self.open.truncate(outside));
    }
}

/// The names after a lambda, and what follows them.
#[derive(Clone)]
struct Head<'a> {
    first: Option<Token<'a>>,
    names: usize,
    has_commas: bool,
    next: Option<Token<'a>>,
}

impl<'a> Head<'a> {
    /// Without a dot, it ends where a line is not indented.
    fn after(lambda: &Token<'a>, tokens: &Tokens<'a>) -> Self {
        let mut head = Self { first: None, names: 0, has_commas: false, next: None };
        let (mut end, mut on_its_lines) = (lambda.end(), None);
        for token in tokens.ahead() {
            if head.names > 1 && tokens.starts_line(&token) {
                on_its_lines.get_or_insert_with(|| head.clone());
            }
            match token.text {
                _ if token.is_name() => head.names += 1,
                "," => head.has_commas = true,
                "?" if token.start == end && head.names > 0 => {}
                _ => {
                    head.next = Some(token);
                    break;
                }
            }
            end = token.end();
            head.first.get_or_insert(token);
        }
        on_its_lines.filter(|_| !head.has_dot()).unwrap_or(head)
    }

    fn has_dot(&self) -> bool {
        self.next.as_ref().is_some_and(|next| matches!(next.text, "." | "-"))
    }

    fn starts_with_number(&self) -> bool {
        self.first.as_ref().is_some_and(|first| first.text.bytes().all(|byte| byte.is_ascii_digit()))
    }

    fn as_nameless(&self, lambda: &Token<'_>) -> Option<Fold> {
        let variable = match (self.has_dot(), self.names) {
            (true, 0) => format!(" {NAMELESS}"),
            (true, _) => return None,
            (false, _) => format!(" {NAMELESS}."),
        };
        Some((lambda.end()..lambda.end(), variable.into()))
    }
}

/// Where the dots go, if the text has a lambda that can't be read without one.
#[derive(Default)]
struct Dots {
    first: Option<Range<usize>>,
    places: Vec<usize>,
}

impl Dots {
    fn note(&mut self, head: &Head<'_>, lambda: &Token<'_>) {
        let Some(variable) =
            head.first.as_ref().filter(|_| !head.has_dot() && !head.has_commas && !head.starts_with_number())
        else {
            return;
        };
        let next = head.next.as_ref().map_or("", |next| next.text);
        // `\x:T. M` and `\x => M` are other notations, which get their own messages.
        if matches!(next, ":" | "=") {
            return;
        }
        self.places.push(variable.end());
        let is_before_lambda = head.next.as_ref().is_some_and(Token::is_lambda);
        if !is_before_lambda && (head.names > 1 || matches!(next, "(" | "[" | "let")) {
            self.first.get_or_insert(lambda.start..variable.end());
        }
    }
}

/// Makes one word of a term's bits, which may have spaces and line ends between them. Gives a warning if more bits follow at once.
fn join_bits(
    first: &Token<'_>,
    tokens: &mut Tokens<'_>,
    folds: &mut Vec<Fold>,
) -> Result<Option<Diagnostic>, Diagnostic> {
    let is_bit = |byte: &u8| b"01".contains(byte);
    tokens.at = first.start;
    let (mut demand, mut gap) = (Demand::default(), None);
    while !demand.is_met() {
        match tokens.rest().bytes().next() {
            Some(bit) if is_bit(&bit) => {
                folds.extend(gap.take().map(|start| (start..tokens.at, "".into())));
                demand.take(bit == b'1');
                tokens.at += 1;
            }
            _ => match tokens.next() {
                Some(token) if token.is_gap() => gap = gap.or(Some(token.start)),
                Some(token) => {
                    return Err(Diagnostic::error(token.span(), "the bits end before their term does"));
                }
                None => {
                    return Err(
                        Diagnostic::error(first.span(), "the bits end before their term does").unfinished()
                    );
                }
            },
        }
    }
    let input = tokens.at..tokens.at + tokens.rest().bytes().take_while(is_bit).count();
    tokens.at = input.end;
    folds.extend((!input.is_empty()).then(|| (input.clone(), "".into())));
    let warning = Diagnostic::warning(input.clone(), "these bits come after a whole term, and are left out");
    Ok((!input.is_empty())
        .then(|| warning.with_help("`lamenv run --io` gives them to the term as its input")))
}
